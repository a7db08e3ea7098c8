//! Compiles template rules.

use patc_ir::plan::{self, Content, Kinds, Part, Transform, unknown};

use super::compile::{Compiler, Result};
use super::{Apply, Mode, Piece, Rule};
use crate::reach::node_filter;

impl Compiler<'_> {
    /// The modes are added to the code last, so that until then their number is the place of the first.
    pub(super) fn transform(&mut self, transform: &Transform) -> Result<Piece> {
        let start = self.pieces(&transform.start)?;
        let modes = self.each(&transform.modes, |this, mode| {
            let rules = this.each(&mode.rules, Self::rule)?;
            let for_text = mode.rules.iter().position(|rule| rule.kinds().meets(Kinds::TEXT)).unwrap_or(rules.len());
            Ok(Mode { rules, for_text })
        })?;
        self.code.modes.extend(modes);
        Ok(Piece::Sequence(start))
    }

    pub(super) fn apply(&mut self, apply: &plan::Apply) -> Result<Piece> {
        Ok(Piece::Apply(Box::new(Apply {
            mode: self.code.modes.len() + apply.mode,
            node: self.set(&apply.node)?,
            position: apply.position.as_ref().map(|it| self.value(it)).transpose()?,
            last: apply.last.as_ref().map(|it| self.value(it)).transpose()?,
        })))
    }

    fn rule(&mut self, rule: &plan::Rule) -> Result<Rule> {
        let filter = node_filter(&mut self.symbols, rule.axis(), &rule.test).ok_or_else(|| unknown(self.span))?;
        let condition = match &rule.condition {
            Some(condition) => Some((self.bind_slot(&rule.var), self.test(condition)?)),
            None => None,
        };
        let (first, known) = (self.bind_slot(&rule.var), self.per_match.len());
        let body = self.pieces(&rule.content)?;
        let (slots, names) = (first..self.slots, self.per_match.split_off(known));
        let mut parts = rule.content.iter().flat_map(|content| Part::Content(content).walk());
        let applies = parts.any(|part| matches!(part, Part::Content(Content::Apply(_))));
        Ok(Rule { filter: (rule.kinds() != Kinds::ROOT).then_some(filter), condition, body, applies, slots, names })
    }
}

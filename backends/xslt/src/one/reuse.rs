//! Whether to keep a set that needs instructions in a variable, or to write its loop out at each use.
//!
//! XSLT 1.0 can turn the outcome of instructions back into a set only by searching a string for each node.

use std::collections::HashMap;

use patc_ir::plan::{Clause, Content, Expr, ExprKind, Part, Query, Var};

use super::{Binding, One};

/// How many expressions all uses of a variable may add together.
const LARGEST_EXPANSION: usize = 300;

#[derive(Default)]
pub(super) struct Uses(HashMap<usize, Use>);

#[derive(Clone, Copy, Default)]
struct Use {
    /// The number of loops around the definition.
    depth: usize,
    count: usize,
    in_loop: bool,
}

impl Uses {
    pub fn of(query: &Query) -> Self {
        let mut uses = Self::default();
        let parts = query.shared.iter().map(Part::Clause).chain(query.items.iter().map(Part::Content));
        parts.for_each(|part| uses.count(part, 0));
        uses
    }

    fn count(&mut self, part: Part, mut depth: usize) {
        let repeats = match part {
            Part::Clause(Clause::Let(var, _)) => {
                self.0.insert(var.id, Use { depth, ..Use::default() });
                false
            }
            Part::Expr(Expr { kind: ExprKind::Var(var), .. }) if let Some(used) = self.0.get_mut(&var.id) => {
                used.count += 1;
                used.in_loop |= depth > used.depth;
                false
            }
            Part::Expr(expr) => matches!(expr.kind, ExprKind::Step(..) | ExprKind::Filter(..)),
            _ => matches!(
                part,
                Part::Clause(Clause::Index(..)) | Part::Content(Content::Edited(..) | Content::Transform(_))
            ),
        };
        for child in part.children() {
            self.count(child, depth);
            depth += usize::from(repeats || matches!(child, Part::Clause(Clause::Scan(..))));
        }
    }
}

impl<'p> One<'p> {
    pub(super) fn is_cheaper_expanded(&self, var: &Var, value: &'p Expr) -> bool {
        let used = self.uses.0.get(&var.id).copied().unwrap_or_default();
        let mut start = self.expand(value);
        while let ExprKind::Step(from, ..) | ExprKind::Filter(from, _) = &start.kind {
            start = self.expand(from);
        }
        // As a set, a lookup would have to search all records.
        let is_lookup = matches!(start.kind, ExprKind::Lookup { .. });
        (is_lookup || !used.in_loop) && (used.count < 2 || used.count * self.size(value) <= LARGEST_EXPANSION)
    }

    fn size(&self, expr: &'p Expr) -> usize {
        let size = |expr: &Expr| match &expr.kind {
            ExprKind::Var(var) if let Some(Binding::Expansion(value)) = self.bindings.get(&var.id) => self.size(value),
            _ => 1,
        };
        Part::Expr(expr).exprs().map(size).sum()
    }
}

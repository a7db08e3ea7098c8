//! `matches`, `replace` and `tokenize`. A regular expression that is made of literals is checked at compile time.

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, Op, Search};
use patc_ir::plan::Function;
use patc_regex::{Flagged, Insertion};

use super::super::sequence::Sequence;
use super::super::types::Kind;
use super::super::{Lower, Result};
use super::Call;
use super::table::Special;

impl Lower<'_> {
    pub(super) fn regex(&mut self, function: Special, call: &Call<'_>) -> Result<Sequence> {
        let mut values: Vec<Id> = (0..call.arguments.len()).map(|place| self.exact_argument(call, place)).collect();
        let (action, kind) = match function {
            Special::Matches => (Search::Test, Kind::Boolean),
            Special::Replace => (Search::Replace, Kind::String),
            _ => (Search::Split, Kind::String),
        };
        let replacement = (action == Search::Replace).then(|| values.remove(2));
        let (text, regex, flags) = (values[0], values[1], values.get(2).copied().unwrap_or_else(|| self.text("")));
        let literals = [regex, flags, replacement.unwrap_or(flags)].map(|it| self.known_text(it).map(String::from));
        let result = match literals {
            [Some(regex), Some(flags), Some(replacement)] => {
                self.literal_regex(text, action, [&regex, &flags, &replacement], call)?
            }
            _ => {
                let advances = replacement.or_else(|| (action == Search::Split).then(|| self.text("")));
                let is_valid = self.call(Function::IsRegex, &[&[regex, flags], advances.as_slice()].concat());
                let fails = self.not(is_valid);
                self.raise_about(
                    &[],
                    fails,
                    (call.whole, "gets a regular expression, flags or a replacement that is not valid"),
                    regex,
                );
                let function = match action {
                    Search::Test => Function::MatchesComputed,
                    Search::Replace => Function::ReplaceComputed,
                    Search::Split => Function::SplitComputed,
                };
                self.call(function, &[&[text, regex, flags], replacement.as_slice()].concat())
            }
        };
        Ok(if action == Search::Split { Sequence::many(kind, result) } else { Sequence::one(kind, result) })
    }

    fn literal_regex(
        &mut self,
        text: Id,
        action: Search,
        [regex, flags, replacement]: [&str; 3],
        call: &Call<'_>,
    ) -> Result<Id> {
        let place = call.written[1].span();
        let flagged =
            Flagged::new(regex, flags).ok_or_else(|| call.whole.unsupported(format!("the flags \"{flags}\"")))?;
        // Some engines take more than the standard does, so this need not be the author's fault.
        let parsed = flagged
            .parse()
            .map_err(|error| call.written[1].unsupported(format!("this regular expression: {}", error.message)))?;
        if action != Search::Test && parsed.matches_empty() {
            return Err(Diagnostic::error("this regular expression can match the empty string")
                .at(place, "an empty match has no place")
                .into());
        }
        let insertions = match action {
            Search::Replace if flags.contains('q') => vec![Insertion::Text(replacement.into())],
            Search::Replace => patc_regex::replacement(replacement, parsed.groups()).map_err(|c| {
                Diagnostic::error("this replacement is not valid")
                    .at(call.written[2].span(), format!("a `{c}` stands alone"))
            })?,
            _ => Vec::new(),
        };
        let piece = |insertion| match insertion {
            Insertion::Text(text) => Some(self.text(text)),
            Insertion::Group(group) => (group <= parsed.groups()).then(|| self.op(Op::Captured(group))),
        };
        let (pieces, Flagged { pattern, ignore_case, multiline }) =
            (insertions.into_iter().filter_map(piece).collect(), flagged);
        Ok(self.op(match action {
            Search::Test if !multiline => Op::Matches { text, pattern, ignore_case },
            _ => Op::Regex { text, pattern, ignore_case, multiline, action, pieces },
        }))
    }
}

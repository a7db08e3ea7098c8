//! What a node gives that no written rule matches.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Axis, Kinds, NodeTest};
use patc_ir::{Diagnostic, Span};

use super::{Lowered, Pattern};
use crate::frontends::expressions::{Lower, Place};
use crate::suggest::did_you_mean;
use crate::syntax::ast::Word;

#[derive(Clone, Copy, PartialEq)]
pub enum Otherwise {
    Text,
    Copy,
    Drop,
}

impl Lower<'_> {
    pub(super) fn otherwise(&mut self, word: &Word) -> Option<Otherwise> {
        let all = [("text", Otherwise::Text), ("copy", Otherwise::Copy), ("drop", Otherwise::Drop)];
        all.into_iter().find(|(name, _)| *name == word.text).map(|(_, otherwise)| otherwise).or_else(|| {
            let error = Diagnostic::error("`otherwise` takes `text`, `copy` or `drop`").at(word.span, "none of them");
            self.fail(error.hints(did_you_mean(&word.text, all.map(|(name, _)| name), "")))
        })
    }

    /// The last rules of a mode, without those that a written rule always comes before.
    pub(super) fn defaults(&mut self, otherwise: Otherwise, mode: usize, span: Span) -> Vec<Lowered> {
        let mut rules = Vec::new();
        for (name, kinds, test) in [
            ("element", Kinds::ELEMENT, NodeTest::Any),
            ("text", Kinds::TEXT, NodeTest::Text),
            ("attribute", Kinds::ATTRIBUTE, NodeTest::Any),
            ("node", Kinds::COMMENT, NodeTest::Comment),
            ("node", Kinds::PROCESSING_INSTRUCTION, NodeTest::ProcessingInstruction(None)),
            ("root", Kinds::ROOT, NodeTest::Node),
        ] {
            if self.is_always_matched(mode, kinds, &test) {
                continue;
            }
            let pattern = Pattern::of_kinds(&mut self.graph, name, (kinds, test), span);
            let node = pattern.variable;
            let body = match (kinds, otherwise) {
                (Kinds::ELEMENT, Otherwise::Copy) => Some(self.shallow_copy(node, mode)),
                (Kinds::ELEMENT | Kinds::ROOT, _) => Some(self.apply_along(node, Axis::Child, mode)),
                (Kinds::TEXT, Otherwise::Text | Otherwise::Copy) | (Kinds::ATTRIBUTE, Otherwise::Text) => {
                    Some(self.nodes_as_content(node, Place::Element))
                }
                // An attribute is copied by the element around the `apply`.
                (Kinds::ATTRIBUTE, _) | (_, Otherwise::Text | Otherwise::Drop) => None,
                (_, Otherwise::Copy) => Some(self.graph.apply(Op::Copy(node))),
            };
            rules.push(Lowered { mode, pattern, body: Vec::from_iter(body) });
        }
        rules
    }

    fn shallow_copy(&mut self, element: Id, mode: usize) -> Id {
        let content = [Axis::Attribute, Axis::Child].map(|axis| self.apply_along(element, axis, mode));
        let (name, attributes) = (self.graph.apply(Op::Like(element)), self.applied_attributes(&content));
        self.graph.element(name, &attributes, &content)
    }

    fn apply_along(&mut self, node: Id, axis: Axis, mode: usize) -> Id {
        let test = if axis == Axis::Attribute { NodeTest::Any } else { NodeTest::AnyKind };
        let nodes = self.graph.step(node, axis, test, &[], self.graph.span(node));
        self.apply_to_each(nodes, mode)
    }
}

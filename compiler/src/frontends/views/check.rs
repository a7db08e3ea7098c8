//! Resolves the marks of a view, and reports those that cannot stand where they do.

use patc_ir::graph::Id;
use patc_ir::plan::{Kinds, Name};
use patc_ir::{Diagnostic, Span};

use super::hops::{self, Hop};
use super::{Block, Mark, Rename, renames};
use crate::frontends::expressions::{Env, Focus, Lower, Place};
use crate::syntax::ast::{self, Action, Expr, ExprKind, MarkKind, PathMark, Word};

/// The most ways through the unions of a path and of the `in`s around it, each of which may be written out.
const WAYS: usize = 5000;

/// What is around a block.
#[derive(Clone, Copy, Default)]
struct Around {
    /// The nearest `mark` or `copy`.
    holder: Option<MarkKind>,
    /// Whether an `in` stands between that and the block.
    indirect: bool,
    /// The `order by` of such an `in`.
    sorted: Option<Span>,
    /// The ways through the unions of those `in`s, and of copies.
    ways: Option<usize>,
}

impl<'db> Lower<'db> {
    /// The variable for the root or the roots, and the block.
    pub(super) fn top_block(&mut self, name: &Word, marks: &'db [ast::Mark], env: &Env<'db>) -> Option<(Id, Block)> {
        self.shapes.require_schema(name).map_err(|error| error.map(|error| self.report(error))).ok()?;
        let root = self.root(name.span);
        let variable = self.graph.variable("root", false, self.graph.ty(root), name.span);
        self.shapes.bind(variable, root);
        let block = self.block(marks, Some(variable), Around::default(), env)?;
        (!self.failed).then_some((variable, block))
    }

    fn block(&mut self, marks: &'db [ast::Mark], node: Option<Id>, around: Around, env: &Env<'db>) -> Option<Block> {
        let env = env.focused(node.map_or(Focus::Broken, Focus::Node));
        let mut block = Block::default();
        self.all(marks, |lower, mark| {
            match mark {
                ast::Mark::Path(mark) => block.marks.extend(lower.mark(mark, node, around, &env)?),
                ast::Mark::Add(content) => block.content.extend(lower.added(content, around, &env)?),
                ast::Mark::AddAttributes(set) => {
                    block.attributes.push(lower.added_attributes(set, node, around, &env)?)
                }
            }
            Some(())
        })?;
        Some(block)
    }

    fn added(&mut self, content: &'db Expr, around: Around, env: &Env<'db>) -> Option<Vec<Id>> {
        // Findings and files are that only directly in a result.
        let is_item = around.holder.is_none()
            && matches!(&content.kind, ExprKind::Query(query) if !matches!(query.action, Action::Return { into: None, .. }));
        self.content(content, env, if is_item { Place::Result } else { Place::Element })
    }

    fn added_attributes(&mut self, nodes: &'db Expr, node: Option<Id>, around: Around, env: &Env<'db>) -> Option<Id> {
        let set = self.attribute_set(nodes, env)?;
        let problem = match around.holder {
            None => "there is no marked element for these attributes",
            Some(MarkKind::Mark) if around.indirect && hops::trace(&self.graph, set, node?).is_none() => {
                "in the block of an `in`, attributes are added by a path from its node"
            }
            Some(_) => return Some(set),
        };
        self.fail(Diagnostic::error(problem).at(nodes.span, "").hint("put this into the block of a `mark` or a `copy`"))
    }

    /// One mark for each kind of node that the path finds.
    fn mark(&mut self, written: &'db PathMark, start: Option<Id>, around: Around, env: &Env<'db>) -> Option<Vec<Mark>> {
        let span = written.path.span;
        let set = self.lower_as(&written.path, &env.in_mark(), Self::nodes);
        if set.is_some_and(|set| self.graph.set(set).kinds.meets(Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION)) {
            let error = Diagnostic::error("a mark takes elements, attributes and text")
                .at(span, "this can find a comment or a processing instruction");
            return self
                .fail(error.hint("write `* | text()` for `node()`; `add comment()` gives the text of comments"));
        }
        let hops = set.zip(start).and_then(|(set, start)| self.downward(&written.path, set, start));
        let ways = hops.as_deref().map_or(1, hops::ways).saturating_mul(around.ways.unwrap_or(1));
        if ways > WAYS {
            return self
                .fail(Diagnostic::error(format!("the unions up to here make more than {WAYS} paths")).at(span, ""));
        }
        let node = set.filter(|_| hops.is_some()).map(|set| self.node_of(set));

        let order = self.order_by(&written.order, &env.focused(node.map_or(Focus::Broken, Focus::Node)));
        let inside = match written.kind {
            MarkKind::In => Around {
                indirect: true,
                sorted: written.order.first().map(|by| by.key.span).or(around.sorted),
                ways: Some(ways),
                ..around
            },
            // The block of a wrong mark is checked as if it were not there.
            MarkKind::Mark if around.holder == Some(MarkKind::Copy) => {
                Around { holder: around.holder, ..Around::default() }
            }
            kind => Around { holder: Some(kind), ways: (kind == MarkKind::Copy).then_some(ways), ..Around::default() },
        };
        let block = self.block(written.block.as_deref().unwrap_or_default(), node, inside, env);
        let rename = match &written.rename {
            Some(rename) => Some(self.rename(rename, env)?),
            None => None,
        };
        let (node, order, block) = (node?, order?, block?);
        let paths = match written.kind {
            MarkKind::In => vec![(self.graph.set(node).kinds, hops?)],
            _ => hops::by_kind(&mut self.graph, start?, &hops?),
        };
        let is_mixed = paths.len() > 1;
        self.all(paths, |lower, (finds, hops)| {
            let (rename, order, block) = (rename.clone(), order.clone(), block.clone());
            let mut mark = Mark { kind: written.kind, hops, finds, rename, node, order, keeps_text: None, block, span };
            if let Some(error) = misuse(&mark, written, around, is_mixed) {
                return lower.fail(error);
            }
            if mark.kind == MarkKind::Copy && around.holder != Some(MarkKind::Copy) {
                renames::rivals(&lower.graph, &mark).into_iter().for_each(|warning| lower.report(warning));
            }
            mark.keeps_text = lower.keeps_text(&mark);
            Some(mark)
        })
    }

    fn downward(&mut self, path: &Expr, set: Id, start: Id) -> Option<Vec<Hop>> {
        let hops = hops::trace(&self.graph, set, start);
        let (span, label) = match hops.as_deref().map(hops::first_not_downward) {
            Some(None) => return hops,
            Some(Some(step)) => (step, "this step does not"),
            None => (path.span, "this starts somewhere else"),
        };
        let error = Diagnostic::error("the path of a mark leads downward from the node of its block").at(span, label);
        self.fail(error.hint("`add` takes any expression, as in `add ../name`"))
    }

    fn rename(&mut self, rename: &ast::Rename, env: &Env<'db>) -> Option<Rename> {
        let name = self.name(&rename.name, "", env)?;
        if rename.attribute && name == Name::plain("xmlns") {
            return self
                .fail(Diagnostic::error("XML reserves the name `xmlns`").at(rename.name.span, "choose another"));
        }
        Some(if rename.attribute { Rename::Attribute(name) } else { Rename::Element(name) })
    }
}

/// What is wrong with a mark at its place.
fn misuse(mark: &Mark, written: &PathMark, around: Around, is_mixed: bool) -> Option<Diagnostic> {
    use MarkKind::{Copy, Drop, In, Value};
    let word = mark.kind.keyword();
    let in_copy = around.holder == Some(Copy);
    let at_word = |message: &str| Diagnostic::error(message).at(written.span, "");
    let at_path = |message: &str| Diagnostic::error(message).at(mark.span, "");
    let at_name =
        |message: &str| Diagnostic::error(message).at(written.rename.as_ref().map_or(mark.span, |it| it.name.span), "");
    let key = written.order.first().map(|by| by.key.span);
    let is_element = match &mark.rename {
        Some(rename) => matches!(rename, Rename::Element(_)),
        None => mark.finds == Kinds::ELEMENT,
    };
    let is_single_kind = [Kinds::ELEMENT, Kinds::ATTRIBUTE, Kinds::TEXT].contains(&mark.finds);
    let moves = mark.rename.is_some() && (mark.finds != Kinds::ELEMENT || !is_element);
    Some(match mark.kind {
        Drop if !in_copy => at_word("`drop` stands only in the block of a `copy`")
            .hint("`mark` gives only what is marked in its block; to leave out a few nodes, use `copy`"),
        MarkKind::Mark | Value if in_copy => at_word(&format!("`{word}` cannot stand in the block of a `copy`"))
            .hint("everything in a copy is kept: `drop` leaves nodes out, and `copy` renames or extends some"),
        In | Drop if mark.rename.is_some() => at_name(&format!("`{word}` gives nothing that could be renamed")),
        _ if in_copy && let Some(key) = key => Diagnostic::error("a copy keeps the order of the document")
            .at(key, "")
            .hint("to sort, use `mark` around this"),
        In => return None,
        Value if mark.finds == Kinds::ROOT => return None,
        _ if mark.finds.meets(Kinds::ROOT) => {
            at_path("the root of a document is no element").hint("`*` is the element in it")
        }
        _ if mark.finds == Kinds::NONE => at_path("this path can find no node"),
        _ if !is_single_kind || is_mixed && (key.is_some() || !mark.block.is_empty()) => {
            at_path("this path finds nodes of several kinds").hint("mark elements, attributes and text separately")
        }
        Drop if hops::stays(&mark.hops) && !around.indirect => {
            at_path("a copy cannot drop itself").hint("put the opposite predicate on the path of the `copy`")
        }
        Drop | Value if !mark.block.is_empty() => at_word(&format!("`{word}` takes no block")),
        _ if !is_element && !mark.block.is_empty() => at_path("only a mark that gives an element takes a block"),
        _ if mark.lifted().is_some() && around.holder.is_none() => {
            at_name("there is no marked element for this attribute").hint("put this into the block of a `mark`")
        }
        _ if mark.lifted().is_some()
            && let Some(key) = key.or(around.sorted) =>
        {
            at_name("an attribute takes the first node in the document, which `order by` cannot change")
                .at(key, "this would sort them")
                .hint("choose the node with a predicate, as in `run[@term = max(../run/@term)]`")
        }
        Copy if in_copy && moves && mark.finds == Kinds::TEXT => at_name("text in a copy cannot be renamed"),
        Copy if in_copy && moves && !hops::cuts(&mark.hops).is_some_and(|cuts| cuts.iter().all(|cut| cut.exact)) => {
            at_path("in a copy, this `as` needs a path that ends in a step to a child or an attribute")
        }
        _ if mark.stays_attribute() && hops::cuts(&mark.hops).is_none() => {
            at_path("the path of a marked attribute ends in a step with `@`")
        }
        _ => return None,
    })
}

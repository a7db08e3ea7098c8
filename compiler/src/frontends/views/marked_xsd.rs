//! An XSD with marks as a program: a `schema` that names itself, and one view.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use patc_ir::plan::Axis;
use patc_ir::{Diagnostic, Origin, Span, value};

use crate::limits;
use crate::schema::{Child, Id, Kind, Marks, Schema, Written};
use crate::suggest::{did_you_mean, one_of};
use crate::syntax::ast::{Decl, Expr, ExprKind, Mark, MarkKind, PathMark, Rename, Step, StepKind, Word};
use crate::syntax::{Embedded, words};

/// The most places on the way to all marks. A marked type that many others use occurs at very many.
const PLACES: usize = 20_000;

/// Whether a file is XML, and so no program in the language.
pub fn is_schema(path: &Path, text: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xsd"))
        || text.trim_start().starts_with('<')
}

/// The declarations of [`program`] as an author could write them: with a prefix for each namespace.
pub fn spelled(mut decls: Vec<Decl>) -> Vec<Decl> {
    fn spell(marks: &mut [Mark], prefixes: &mut Vec<(String, String)>) {
        for mark in marks {
            let Mark::Path(PathMark { path: Expr { kind: ExprKind::Path(_, steps), .. }, block, .. }) = mark else {
                continue;
            };
            if let [Step { kind: StepKind::Axis(_, test), .. }] = &mut steps[..]
                && let Some((uri, name)) = test.text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}'))
            {
                let (wish, local) = name.split_once(':').unwrap_or(("ns", name));
                let mut choices = std::iter::once(wish.to_owned()).chain((2..).map(|number| format!("{wish}{number}")));
                let prefix = choices
                    .find(|it| prefixes.iter().all(|known| known.0 != *it || known.1 == uri))
                    .unwrap_or_default();
                let declared = (prefix.clone(), uri.to_owned());
                prefixes
                    .extend((!uri.is_empty() && prefix != "xml" && !prefixes.contains(&declared)).then_some(declared));
                test.text = if uri.is_empty() { local.into() } else { format!("{prefix}:{local}") };
            }
            spell(block.as_deref_mut().unwrap_or_default(), prefixes);
        }
    }
    let declared = |decl: &Decl| {
        if let Decl::Namespace { prefix, uri } = decl { Some((prefix.text.clone(), uri.text.clone())) } else { None }
    };
    let mut prefixes: Vec<_> = decls.iter().filter_map(declared).collect();
    let (known, word) = (prefixes.len(), |text| Word { text, span: Span::default() });
    if let Some(Decl::View { marks, .. }) = decls.last_mut() {
        spell(marks, &mut prefixes);
        let new = prefixes.drain(known..).map(|(prefix, uri)| Decl::Namespace { prefix: word(prefix), uri: word(uri) });
        decls.splice(1..1, new);
    }
    decls
}

/// The declarations, if it has marks and they make a view.
pub fn program(path: &Path, schema: &Schema, root: Option<&str>) -> (Vec<Decl>, Vec<Diagnostic>) {
    let start = Span::new(Origin::of(path), 0..0);
    let mut walk = Walk::new(schema);
    let marks = walk.root(root, start).and_then(|root| {
        let marks = walk.mark(&Child::alone(root), false)?;
        walk.unused(root);
        Ok(marks)
    });
    let marks = match marks {
        Ok(marks) => marks,
        Err(error) => return (Vec::new(), [walk.diagnostics, error].concat()),
    };
    let word = |text: &str| Word { text: text.into(), span: start };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = if words::name(&stem) == stem && !stem.is_empty() { stem.into() } else { value::element_name(&stem) };
    let mut decls = vec![Decl::Schema(word(&path.file_name().unwrap_or_default().to_string_lossy()))];
    let declare = |((prefix, uri), span): (&(&str, &str), &Span)| Decl::Namespace {
        prefix: Word { text: (*prefix).into(), span: *span },
        uri: word(uri),
    };
    decls.extend(walk.prefixes.iter().map(declare));
    decls.push(Decl::View { name: word(&name), marks: marks.into_iter().collect() });
    (decls, walk.diagnostics)
}

type Walked<T> = Result<T, Vec<Diagnostic>>;

struct Walk<'a> {
    schema: &'a Schema,
    /// For each element with a mark below it, where one such mark is: outside a copy, and inside one.
    below: [BTreeMap<Id, Span>; 2],
    open: Vec<Id>,
    places: usize,
    reached: HashSet<Span>,
    prefixes: BTreeMap<(&'a str, &'a str), Span>,
    diagnostics: Vec<Diagnostic>,
}

/// What some marks ask for, outside or inside a copy.
fn kind(marks: &Marks, in_copy: bool) -> Option<MarkKind> {
    match (marks.mark.as_ref().map(|mark| mark.text.trim()), in_copy) {
        (Some("drop"), true) => Some(MarkKind::Drop),
        // All else in a copy is there anyway.
        (Some("true" | "copy"), true) => marks.rename.as_ref().map(|_| MarkKind::Copy),
        (Some("true"), false) => Some(MarkKind::Mark),
        (Some("copy"), false) => Some(MarkKind::Copy),
        (Some("value"), false) => Some(MarkKind::Value),
        _ => None,
    }
}

impl<'a> Walk<'a> {
    fn new(schema: &'a Schema) -> Self {
        let below = [false, true].map(|in_copy| {
            schema.above(|child| {
                schema.marks(child).filter(|marks| kind(marks, in_copy).is_some()).map(|marks| marks.span)
            })
        });
        let (open, reached, prefixes, diagnostics) = Default::default();
        Self { schema, below, open, places: 0, reached, prefixes, diagnostics }
    }

    fn root(&self, wanted: Option<&str>, start: Span) -> Walked<Id> {
        let schema = self.schema;
        let mut faults: Vec<Diagnostic> = schema.all_marks().filter_map(fault).collect();
        if schema.all_marks().all(|marks| marks.mark.is_none()) && faults.is_empty() {
            let hint =
                "declare `xmlns:m=\"urn:patc:marks\"` and put `m:mark=\"true\"` on a declaration, or write a view";
            faults.push(Diagnostic::warning("this schema has no marks").at(start, "").hint(hint));
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        let globals = || schema.content(Id::ROOT).children.iter().map(|child| child.id);
        let is_wanted =
            |id: &Id| wanted == Some(&schema[*id].name.local) || wanted == Some(&schema[*id].name.to_string());
        let candidates: Vec<Id> = if wanted.is_some() { globals().filter(is_wanted).collect() } else { schema.roots() };
        let choose = |ids: Vec<Id>| {
            let names: Vec<_> = ids.iter().take(12).map(|&id| format!("`--root {}`", schema[id].name)).collect();
            Some(format!("pass {}{}", one_of(&names), if ids.len() > 12 { ", or another" } else { "" }))
                .filter(|_| !ids.is_empty())
        };
        let error = match (&candidates[..], wanted) {
            ([only], _) => return Ok(*only),
            ([], Some(name)) => Diagnostic::error(format!("the schema has no global element `{name}`")).hints(
                did_you_mean(name, globals().map(|id| schema[id].name.local.as_str()), "").or(choose(schema.roots())),
            ),
            ([], None) => Diagnostic::error("every global element lies in another, so none is plainly the root")
                .hints(choose(schema.globals())),
            _ => Diagnostic::error("several global elements could be the root").hints(choose(candidates)),
        };
        Err(vec![error.at(start, "")])
    }

    /// The mark for a child, if it is marked or on the way to a mark.
    fn mark(&mut self, child: &Child, in_copy: bool) -> Walked<Option<Mark>> {
        let schema = self.schema;
        let marks = schema.marks(child);
        self.reached.extend(marks.filter(|marks| marks.mark.is_some()).map(|marks| marks.span));
        let own = marks.and_then(|marks| kind(marks, in_copy));
        let rename = marks.and_then(|marks| marks.rename.as_ref()).filter(|_| own.is_some()).map(rename).transpose()?;
        let is_leaf =
            matches!(own, Some(MarkKind::Value | MarkKind::Drop)) || rename.as_ref().is_some_and(|it| it.attribute);
        let block = if is_leaf { Vec::new() } else { self.block(child.id, in_copy || own == Some(MarkKind::Copy))? };
        if own.is_none() && block.is_empty() {
            return Ok(None);
        }
        self.reached.extend(marks.map(|marks| marks.span));

        let (component, span) = (&schema[child.id], schema[child.used].span);
        let axis = if component.kind == Kind::Attribute { Axis::Attribute } else { Axis::Child };
        // No program can spell this: a name that needs neither a prefix nor the schema.
        let test = Word { text: format!("{{{}}}{}", component.name.namespace, component.name), span };
        let mut step = Step { deep: false, kind: StepKind::Axis(axis, test), predicates: Vec::new(), span };
        let mut order = Vec::new();
        if let Some(marks) = marks {
            if let Some(condition) = &marks.condition {
                step.predicates = match parse_inside(".[", condition, "]")?.kind {
                    ExprKind::Path(_, mut steps) if steps.len() == 1 => steps.remove(0).predicates,
                    _ => return Err(vec![Diagnostic::error("expected one condition").at(condition.span, "")]),
                };
            }
            if let Some(keys) = marks.order.as_ref().filter(|_| !in_copy) {
                order = match parse_inside("{order by ", keys, " return ()}")?.kind {
                    ExprKind::Query(query) => query.order,
                    _ => return Err(vec![Diagnostic::error("expected sort keys").at(keys.span, "")]),
                };
            }
            for written in [&marks.condition, &marks.order, &marks.rename].into_iter().flatten() {
                let used = marks.namespaces.iter().filter(|(prefix, _)| written.text.contains(&format!("{prefix}:")));
                used.for_each(|(prefix, uri)| _ = self.prefixes.entry((prefix, uri)).or_insert(written.span));
            }
        }
        let path = Expr { kind: ExprKind::Path(false, vec![step]), span };
        Ok(Some(Mark::Path(PathMark {
            kind: own.unwrap_or(MarkKind::In),
            path,
            rename,
            order,
            block: Some(block),
            span,
        })))
    }

    fn block(&mut self, element: Id, in_copy: bool) -> Walked<Vec<Mark>> {
        let schema = self.schema;
        let Some(&mark) = self.below[usize::from(in_copy)].get(&element) else { return Ok(Vec::new()) };
        let (name, content) = (&schema[element].name.local, schema.content(element));
        self.places += content.children.len();
        let problem = if self.open.contains(&element) {
            Some((format!("`{name}` can contain itself, so this mark would have no end"), "recursive"))
        } else if self.places > PLACES || self.open.len() >= limits::NESTING {
            let message = format!("the marks lie at more than {PLACES} places, or {} levels deep", limits::NESTING);
            Some((message, "on the way to it"))
        } else {
            None
        };
        if let Some((message, label)) = problem {
            let hint = "in a view, `//` marks a name at any depth: `view v { mark //name }`";
            return Err(vec![Diagnostic::error(message).at(mark, "").at(schema[element].span, label).hint(hint)]);
        }
        self.open.push(element);
        let mut marks = Vec::new();
        for child in &content.children {
            self.mark(child, in_copy)?.into_iter().for_each(|mark| add(&mut marks, mark));
        }
        self.open.pop();
        Ok(marks)
    }

    fn unused(&mut self, root: Id) {
        let root = &self.schema[root].name.local;
        for marks in self.schema.all_marks().filter(|marks| kind(marks, false).or(kind(marks, true)).is_some()) {
            if !self.reached.contains(&marks.span) {
                let label = format!("it lies in a `value` or a `copy`, or not below the root element `{root}`");
                self.diagnostics.push(Diagnostic::warning("this mark has no effect").at(marks.span, label));
            }
        }
        for marks in self.schema.all_marks().filter(|it| it.mark.is_none() && !self.reached.contains(&it.span)) {
            let idle = marks.condition.iter().chain(&marks.order);
            self.diagnostics.extend(idle.map(|written| {
                Diagnostic::warning("this has no effect").at(written.span, "nothing is marked here or below")
            }));
        }
    }
}

/// Types derived from one may declare the same name, and a step cannot tell those apart. So they share one mark.
fn add(marks: &mut Vec<Mark>, new: Mark) {
    fn step(mark: &Mark) -> Option<(Axis, &str)> {
        let Mark::Path(PathMark { path: Expr { kind: ExprKind::Path(_, steps), .. }, .. }) = mark else { return None };
        if let StepKind::Axis(axis, test) = &steps.first()?.kind { Some((*axis, &test.text)) } else { None }
    }
    match (marks.iter_mut().find(|known| step(known) == step(&new)), new) {
        (Some(Mark::Path(first)), Mark::Path(mut later)) => {
            if first.kind == MarkKind::In && later.kind != MarkKind::In {
                std::mem::swap(first, &mut later);
            }
            if let (MarkKind::In | MarkKind::Mark, MarkKind::In, Some(block)) =
                (first.kind, later.kind, &mut first.block)
            {
                later.block.into_iter().flatten().for_each(|mark| add(block, mark));
            }
        }
        (_, new) => marks.push(new),
    }
}

fn fault(marks: &Marks) -> Option<Diagnostic> {
    match (&marks.mark, &marks.rename) {
        (Some(mark), _) if !["true", "false", "value", "copy", "drop"].contains(&mark.text.trim()) => Some(
            Diagnostic::error("a mark is `true`, `value`, `copy`, `drop` or `false`").at(mark.span, "none of them"),
        ),
        (None, Some(name)) => Some(Diagnostic::error("`as` needs a `mark` beside it").at(name.span, "")),
        _ => None,
    }
}

fn rename(written: &Written) -> Walked<Rename> {
    let text = written.text.trim();
    let name = text.strip_prefix('@').unwrap_or(text);
    if name.is_empty() || words::qualified_name(name) != name {
        return Err(vec![Diagnostic::error("expected a name, or `@` and a name").at(written.span, "")]);
    }
    Ok(Rename { attribute: name != text, name: Word { text: name.into(), span: written.span } })
}

/// Parses an attribute's value between two pieces of syntax.
fn parse_inside(before: &str, written: &Written, after: &str) -> Walked<Expr> {
    let start = written.span.bytes().start.saturating_sub(before.len());
    Embedded {
        text: &format!("{before}{}{after}", written.text),
        origin: written.span.origin(),
        place: &|at| start + at,
    }
    .expr()
}

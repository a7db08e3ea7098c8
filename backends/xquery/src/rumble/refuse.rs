//! What cannot have its one answer on RumbleDB.

use std::collections::{BTreeSet, HashMap};

use patc_ir::plan::{
    Axis, Clause, Comparison, Content, Expr, ExprKind, Function, NodeTest, Output, Part, Plan, Query, Summary, Type,
};
use patc_ir::{Diagnostic, Span};
use patc_regex::Regex;

use super::{DOCUMENTS, may_hold_attributes};

pub(crate) const REFUSES: &[&str] = &[
    "collections",
    "output html",
    "transforms",
    "lists from documents, `group by`, `limit` and the places of rows",
    "comments and processing instructions as nodes",
    "lower-case, upper-case, replace, file-name, codepoints-to-string and the flag m",
    "`|`, `<<` and `>>` between documents",
    "the axis `following` from an attribute",
    "back-references with the flag i",
    "a param or an input named $documents",
];

const STANDARD: &str = "`--dialect 3.1` and `patc run` can do this";

pub(super) fn refusals(plan: &Plan) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let mut refuse = |span, lack: &str, label: &str, hint: &str| {
        let refusal = Diagnostic::error(format!("RumbleDB {lack}")).at(span, label).hint(hint);
        if !found.contains(&refusal) {
            found.push(refusal);
        }
    };
    for input in plan.inputs.iter().filter(|input| input.together) {
        refuse(input.span, "keeps no order among documents", "under `--together` this needs one", STANDARD);
    }
    let declared = || plan.inputs.iter().filter(|input| !input.together);
    for input in declared().filter(|input| input.collection) {
        let hint = "join the files into one document, and make that the input";
        refuse(input.span, "keeps no order among documents", "this collection needs one", hint);
    }
    let params = plan.params.iter().map(|param| (&param.name, param.span));
    for (name, span) in params.chain(declared().map(|input| (&input.name, input.span))) {
        if name == DOCUMENTS {
            refuse(span, "finds the files by the variable `$documents`", "this has the same name", "rename it");
        }
    }
    if let (Output::Html, Some(query)) = (plan.output, plan.queries.first()) {
        refuse(query.span, "prints HTML by other rules", "`output html` applies to this", STANDARD);
    }
    for query in &plan.queries {
        if let Some((span, what)) = query.walk().find_map(|part| untranslated(query, part)) {
            refuse(span, &format!("gets no code for {what}"), "this needs that", STANDARD);
            continue;
        }
        let origins = Origins::of(query);
        for part in query.walk() {
            let Part::Expr(expr) = part else { continue };
            let sets: Vec<&Expr> = match &expr.kind {
                ExprKind::Union(sets) => sets.iter().collect(),
                ExprKind::Compare(Comparison::Before | Comparison::After, left, right) => vec![left, right],
                ExprKind::Matches { pattern, ignore_case, .. }
                    if Regex::parse(pattern, *ignore_case).is_ok_and(|regex| regex.to_rumble().is_none()) =>
                {
                    let label = "this has a back-reference and the flag `i`";
                    refuse(expr.span, "ignores case by other rules", label, STANDARD);
                    continue;
                }
                ExprKind::Step(from, Axis::Following, ..) if may_hold_attributes(from) => {
                    let hint = "step to the element first: `(../descendant::x | ../following::x)`";
                    refuse(expr.span, "misses nodes that follow an attribute", "this can start at one", hint);
                    continue;
                }
                _ => continue,
            };
            if sets.into_iter().flat_map(|set| origins.documents(set)).collect::<BTreeSet<_>>().len() > 1 {
                let hint = "match in each document by itself";
                refuse(expr.span, "keeps no order among documents", "this has nodes of several", hint);
            }
        }
    }
    found
}

/// A construct for which this dialect does not make up for RumbleDB's departures from XPath, and where it is.
fn untranslated(query: &Query, part: Part) -> Option<(Span, String)> {
    let is_list = |expr: &Expr| matches!(expr.ty, Type::List(_));
    let expr = match part {
        Part::Content(Content::Transform(_)) => return Some((query.span, "template rules".into())),
        Part::Clause(Clause::Group(_)) => return Some((query.span, "`group by`".into())),
        Part::Clause(Clause::Row(_)) => return Some((query.span, "`limit` and the places of rows".into())),
        Part::Clause(Clause::Scan(_, list) | Clause::Let(_, list)) if is_list(list) => {
            return Some((list.span, "lists".into()));
        }
        Part::Expr(expr) => expr,
        _ => return None,
    };
    let what = match &expr.kind {
        ExprKind::Concatenation(_) | ExprKind::Collect(..) => "lists".into(),
        ExprKind::Filter(..) | ExprKind::Call(Function::Distinct, _) if is_list(expr) => "lists".into(),
        ExprKind::Regex(_) => "`replace`, `tokenize` and the flag `m`".into(),
        ExprKind::Step(_, _, test, _) if !test.is_name_test() && !matches!(test, NodeTest::Text | NodeTest::Node) => {
            format!("`{test}`")
        }
        ExprKind::Call(function, _) if function.builtin().since >= 3 => {
            function.builtin().name.map_or("lists".into(), |name| format!("`{name}`"))
        }
        _ => return None,
    };
    Some((expr.span, what))
}

/// For each variable of a query, the set that its nodes come from.
struct Origins<'p>(HashMap<usize, &'p Expr>);

impl<'p> Origins<'p> {
    fn of(query: &'p Query) -> Self {
        let mut sets = HashMap::new();
        for part in query.walk() {
            match part {
                Part::Clause(Clause::Scan(var, set) | Clause::Let(var, set)) => sets.extend([(var.id, set)]),
                Part::Clause(Clause::Index(var, index)) => {
                    sets.extend([var, &index.record].map(|var| (var.id, &index.records)));
                    if let Summary::Number { group, .. } = &index.summary {
                        sets.insert(group.id, &index.records);
                    }
                }
                Part::Expr(Expr { kind: ExprKind::Filter(set, predicate), .. }) => {
                    sets.insert(predicate.var.id, set);
                }
                Part::Expr(Expr { kind: ExprKind::Step(set, _, _, predicates), .. }) => {
                    sets.extend(predicates.iter().map(|predicate| (predicate.var.id, &**set)));
                }
                Part::Content(Content::Edited(element, edits)) => {
                    sets.extend(edits.iter().flat_map(|edit| &edit.change).map(|change| (change.var.id, element)));
                }
                _ => {}
            }
        }
        Self(sets)
    }

    /// The inputs that a set can have nodes of. `None` is the main document.
    fn documents(&self, set: &'p Expr) -> BTreeSet<Option<&'p str>> {
        match &set.kind {
            ExprKind::Input(name) => [Some(name.as_str())].into(),
            ExprKind::Var(var) | ExprKind::Lookup { index: var, .. } => {
                self.0.get(&var.id).map(|set| self.documents(set)).unwrap_or_default()
            }
            ExprKind::Step(from, ..) | ExprKind::Filter(from, _) => self.documents(from),
            ExprKind::Union(sets) | ExprKind::Call(Function::Distinct, sets) => {
                sets.iter().flat_map(|set| self.documents(set)).collect()
            }
            _ => [None].into(),
        }
    }
}

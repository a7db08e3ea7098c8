//! A copy with edits: the identity template, and a rule for each edit.

use patc_ir::plan::{Change, Edit, Expr, ExprKind, NodeTest, Output};
use patc_xpath::{Code, Doc, Level, call};

use crate::content::{attributes, named, write_all};
use crate::pattern::{Definitions, Path, Step, is_same, pattern, portable};
use crate::sheet::Rule;
use crate::version::{Scan, Style, Version};
use crate::xml::{Tag, show, xsl};

pub(crate) fn copy<'p, V: Version<'p>>(version: &mut V, output: Output, element: &'p Expr, edits: &'p [Edit]) {
    let copier = Copier { output, element, rule: version.sheet().rule("copy") };
    match targets(version, element, edits) {
        Some(targets) => copier.by_rules(version, edits, targets),
        None => copier.by_tests(version, edits),
    }
}

/// For each edit a pattern, or `None` for the copied element itself. No element may meet two changes.
fn targets<'p, V: Version<'p>>(version: &mut V, element: &'p Expr, edits: &'p [Edit]) -> Option<Vec<Option<Code>>> {
    let all: Vec<Vec<Step>> =
        edits.iter().map(|edit| steps(version.definitions(), element, edit)).collect::<Option<_>>()?;
    let changes: Vec<&Vec<Step>> = all.iter().zip(edits).filter(|it| it.1.change.is_some()).map(|it| it.0).collect();
    if changes.iter().enumerate().any(|(place, one)| changes[..place].iter().any(|other| may_overlap(one, other))) {
        return None;
    }
    // A change is for elements only.
    if changes.iter().any(|steps| steps.last().is_some_and(|last| !last.test.is_name_test())) {
        return None;
    }
    let mut qualified = |step: &Step<'p>| {
        let is_plain = !matches!(step.test, NodeTest::Local(_)) && step.predicates.iter().all(|it| !it.positional);
        let predicates = is_plain.then(|| version.in_pattern(&step.predicates, &[], Some(element)))??;
        // In a pattern of libxslt, `@k` also matches `@x:k`.
        let is_loose = step.attribute && matches!(step.test, NodeTest::Name(name) if name.namespace.is_empty());
        let strict = if is_loose && V::NUMBER == "1.0" { "[not(namespace-uri())]" } else { "" };
        Some(Doc::text(format!("{}{strict}", portable(step.test))).append(predicates))
    };
    all.iter()
        .map(|steps| if steps.is_empty() { Some(None) } else { pattern(steps, &mut qualified).map(Some) })
        .collect()
}

/// Steps from the root that find, below the copied element, just what the edit finds. None find the element itself.
fn steps<'p>(definitions: &Definitions<'p>, element: &'p Expr, edit: &'p Edit) -> Option<Vec<Step<'p>>> {
    let (path, element) = (definitions.path(&edit.nodes), definitions.resolve(element));
    if path.start.kind == element.kind {
        if matches!(path.steps[..], [] | [Step { deep: true, .. }]) {
            return Some(path.steps);
        }
        return Some([anchor(definitions, element)?.steps, path.steps].concat());
    }
    // The optimiser may have put the element's own path in the place of its variable.
    if let ExprKind::Var(var) = &element.kind
        && definitions.scans.get(&var.id).is_some_and(|set| is_same(set, &edit.nodes))
        && !edit.nodes.ty.is_many()
    {
        return Some(Vec::new());
    }
    let anchor = anchor(definitions, element)?;
    (anchor.start.kind == path.start.kind && anchor.steps.len() < path.steps.len()).then_some(path.steps)
}

/// The names from the root down to the copied element, if they are the same each time.
fn anchor<'p>(definitions: &Definitions<'p>, element: &'p Expr) -> Option<Path<'p>> {
    let mut anchor = Path { start: element, steps: Vec::new() };
    while !matches!(anchor.start.kind, ExprKind::Root | ExprKind::Input(_)) {
        let ExprKind::Var(var) = &anchor.start.kind else { return None };
        let above = definitions.path(definitions.scans.get(&var.id)?);
        if above.steps.iter().any(|step| step.deep) {
            return None;
        }
        anchor.steps.splice(..0, above.steps.into_iter().map(|step| Step { predicates: Vec::new(), ..step }));
        anchor.start = above.start;
    }
    Some(anchor)
}

fn may_overlap(one: &[Step], other: &[Step]) -> bool {
    for (left, right) in one.iter().rev().zip(other.iter().rev()) {
        if matches!((left.test, right.test), (NodeTest::Name(left), NodeTest::Name(right)) if left != right) {
            return false;
        }
        if left.deep || right.deep {
            return true;
        }
    }
    one.len() == other.len()
}

struct Copier<'p> {
    output: Output,
    element: &'p Expr,
    rule: Rule,
}

impl<'p> Copier<'p> {
    fn apply(&self, select: &str) -> Tag {
        self.rule.apply(&Code::atom(select), &[])
    }

    fn identity(&self) -> Tag {
        xsl("copy").holding([self.apply("@* | node()")])
    }

    fn template(&self, pattern: &str) -> Tag {
        self.rule.template(&Code::atom(pattern))
    }

    fn by_rules<V: Version<'p>>(&self, version: &mut V, edits: &'p [Edit], targets: Vec<Option<Code>>) {
        let mut templates = vec![(self.template("@* | node()"), vec![self.identity().into()])];
        let (mut own, mut drops) = (None, 0);
        for (edit, target) in edits.iter().zip(targets) {
            match (target.map(|pattern| self.rule.template(&pattern)), &edit.change) {
                (None, change) => own = own.or(change.as_ref()),
                (Some(start), Some(change)) => {
                    templates.push((start.with("priority", "0"), version.block(|it| self.changed(it, change))));
                }
                (Some(start), None) => {
                    // A drop wins over a change, and two drops of one node must not tie.
                    drops += 1;
                    templates.push((start.with("priority", &drops.to_string()), Vec::new()));
                }
            }
        }
        version.sheet().declare(&self.rule, &[], templates);
        // The copied element itself is not offered to the rules, as a pattern might match it too.
        let whole = |version: &mut V| match own {
            Some(change) => self.changed(version, change),
            None => version.emit(self.identity()),
        };
        match show(&version.set(self.element)).as_str() {
            "." => whole(version),
            _ => version.scan(&Scan::all(None, self.element), Style::InPlace, &whole),
        }
    }

    fn changed<V: Version<'p>>(&self, version: &mut V, change: &'p Change) {
        version.in_template(&[&change.var], Some(self.element), &|version| {
            version.inside(change.name.as_ref().map_or_else(|| xsl("copy"), named), |version| {
                if change.attributes.is_empty() && change.before.is_empty() {
                    version.emit(self.apply("@* | node()"));
                } else {
                    version.emit(self.apply("@*"));
                    attributes(version, &change.attributes);
                    write_all(version, self.output, &change.before);
                    version.emit(self.apply("node()"));
                }
                write_all(version, self.output, &change.after);
            });
        });
    }

    /// Each edit's nodes are found first, and the rules ask whether their node is among them.
    fn by_tests<V: Version<'p>>(&self, version: &mut V, edits: &'p [Edit]) {
        let (mut dropped, mut changes) = (Vec::new(), Vec::new());
        for edit in edits {
            match &edit.change {
                Some(change) => changes.push((version.membership("changed", &edit.nodes), change)),
                None => dropped.push(version.membership("dropped", &edit.nodes)),
            }
        }
        let tests = dropped.iter().chain(changes.iter().map(|it| &it.0));
        let params = version.sheet().captured(&tests.map(|it| xsl("if").code("test", it).into()).collect::<Vec<_>>());
        let kept = (!dropped.is_empty()).then(|| call("not", [Code::chain(Level::Or, "or", dropped)]));
        let apply_to_kept = |select: &str, params: &[String]| match &kept {
            Some(test) => {
                let apply = xsl("if").code("test", test).holding([self.rule.apply(&Code::atom("."), params)]);
                xsl("for-each").with("select", select).holding([apply])
            }
            None => self.rule.apply(&Code::atom(select), params),
        };
        let vars: Vec<_> = changes.iter().map(|(_, change)| &change.var).collect();
        let element = version.block(|version| {
            version.in_template(&vars, Some(self.element), &|version| {
                let content = |version: &mut V| {
                    version.emit(apply_to_kept("@*", &[]));
                    for (test, change) in changes.iter().filter(|it| !it.1.attributes.is_empty()) {
                        version.only_if(test, |version| attributes(version, &change.attributes));
                    }
                    for (test, change) in changes.iter().filter(|it| !it.1.before.is_empty()) {
                        version.only_if(test, |version| write_all(version, self.output, &change.before));
                    }
                    version.emit(apply_to_kept("node()", &params));
                    for (test, change) in changes.iter().filter(|it| !it.1.after.is_empty()) {
                        version.only_if(test, |version| write_all(version, self.output, &change.after));
                    }
                };
                let content = version.block(content);
                let renamed = |(test, change): &(Code, &Change)| {
                    Some(
                        xsl("when").code("test", test).holding([named(change.name.as_ref()?).holding(content.clone())]),
                    )
                };
                let (names, same): (Vec<Tag>, _) =
                    (changes.iter().filter_map(renamed).collect(), xsl("copy").holding(content.clone()));
                version.emit(match names.is_empty() {
                    true => same,
                    false => xsl("choose").holding(names).holding([xsl("otherwise").holding([same])]),
                });
            });
        });
        let others = (self.template("@* | text() | comment() | processing-instruction()"), vec![xsl("copy").into()]);
        version.sheet().declare(&self.rule, &[], vec![others]);
        version.sheet().declare(&self.rule, &params, vec![(self.template("*"), element)]);
        let element = version.set(self.element);
        version.emit(self.rule.apply(&element, &params));
    }
}

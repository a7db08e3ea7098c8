//! A copy with edits: the identity template, and a rule for each edit.

use patc_ir::plan::{Change, Edit, Expr, ExprKind, NodeTest, Output};
use patc_xpath::{Code, Doc, Level, call};

use crate::content::{attributes, named, write_all};
use crate::pattern::{Step, pattern};
use crate::sheet::Rule;
use crate::version::{Scan, Style, Version};
use crate::xml::{Node, Tag, show, xsl};

pub(crate) fn copy<'p, V: Version<'p>>(version: &mut V, output: Output, element: &'p Expr, edits: &'p [Edit]) {
    let copier = Copier { output, element, rule: version.sheet().rule("copy") };
    match patterns(version, element, edits) {
        Some(patterns) => copier.by_rules(version, edits, patterns),
        None => copier.by_tests(version, edits),
    }
}

/// A pattern for each edit, if each has one and no element can meet two changes.
fn patterns<'p>(version: &mut impl Version<'p>, element: &'p Expr, edits: &'p [Edit]) -> Option<Vec<Code>> {
    let all: Vec<Vec<Step>> = edits.iter().map(|edit| steps(version, element, edit)).collect::<Option<_>>()?;
    let changes: Vec<&Vec<Step>> = all.iter().zip(edits).filter(|it| it.1.change.is_some()).map(|it| it.0).collect();
    if changes.iter().enumerate().any(|(place, one)| changes[..place].iter().any(|other| may_overlap(one, other))) {
        return None;
    }
    let mut qualified = |step: &Step<'p>| {
        let is_plain = !matches!(step.test, NodeTest::Local(_)) && step.predicates.iter().all(|it| !it.positional);
        let predicates = is_plain.then(|| version.in_pattern(&step.predicates, element))??;
        Some(Doc::text(step.test.to_string()).append(predicates))
    };
    all.iter().map(|steps| pattern(steps, &mut qualified)).collect()
}

/// Steps from the root that find, below the copied element, just what the edit finds.
fn steps<'p>(version: &impl Version<'p>, element: &'p Expr, edit: &'p Edit) -> Option<Vec<Step<'p>>> {
    let definitions = version.definitions();
    let (path, element) = (definitions.path(&edit.nodes), definitions.resolve(element));
    if path.start.kind != element.kind || path.steps.is_empty() {
        return None;
    }
    if let [Step { deep: true, .. }] = path.steps[..] {
        return Some(path.steps);
    }
    // Only the depth of the copied element matters, and that must be the same for all.
    let (mut steps, mut above) = (path.steps, element);
    while !matches!(above.kind, ExprKind::Root | ExprKind::Input(_)) {
        let ExprKind::Var(var) = &above.kind else { return None };
        let path = definitions.path(definitions.scans.get(&var.id)?);
        if path.steps.iter().any(|step| step.deep) {
            return None;
        }
        steps.splice(..0, path.steps.into_iter().map(|step| Step { predicates: Vec::new(), ..step }));
        above = path.start;
    }
    Some(steps)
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

    fn by_rules<V: Version<'p>>(&self, version: &mut V, edits: &'p [Edit], patterns: Vec<Code>) {
        let mut templates = vec![(self.template("@* | node()"), vec![self.identity().into()])];
        let mut drops = 0;
        for (edit, pattern) in edits.iter().zip(patterns) {
            let start = self.rule.template(&pattern);
            templates.push(match &edit.change {
                Some(change) => (start.with("priority", "0"), self.changed(version, change)),
                None => {
                    // A drop wins over a change, and two drops of one node must not tie.
                    drops += 1;
                    (start.with("priority", &drops.to_string()), Vec::new())
                }
            });
        }
        version.sheet().declare(&self.rule, &[], templates);
        // The copied element itself is not offered to the rules, as a pattern might match it too.
        let whole = |version: &mut V| version.emit(self.identity());
        match show(&version.set(self.element)).as_str() {
            "." => whole(version),
            _ => version.scan(&Scan::all(None, self.element), Style::InPlace, &whole),
        }
    }

    fn changed<V: Version<'p>>(&self, version: &mut V, change: &'p Change) -> Vec<Node> {
        let body = |version: &mut V| {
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
        };
        version.block(|version| version.in_template(&[&change.var], self.element, &body))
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
        let kept = |select: &str| match &kept {
            Some(test) => Code::new(Level::Path, Doc::text(format!("{select}[")).append(test.doc.clone()).append("]")),
            None => Code::atom(select),
        };
        let vars: Vec<_> = changes.iter().map(|(_, change)| &change.var).collect();
        let element = version.block(|version| {
            version.in_template(&vars, self.element, &|version| {
                let content = |version: &mut V| {
                    version.emit(self.rule.apply(&kept("@*"), &[]));
                    for (test, change) in changes.iter().filter(|it| !it.1.attributes.is_empty()) {
                        version.only_if(test, |version| attributes(version, &change.attributes));
                    }
                    for (test, change) in changes.iter().filter(|it| !it.1.before.is_empty()) {
                        version.only_if(test, |version| write_all(version, self.output, &change.before));
                    }
                    version.emit(self.rule.apply(&kept("node()"), &params));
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

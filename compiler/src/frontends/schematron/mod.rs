//! The frontend for Schematron.
//!
//! ```text
//! files ─ markup ─ read ─ model ─ rule, with the expressions of `xpath` ─ a query for each rule
//! ```

mod assertions;
mod embedded;
mod markup;
mod model;
mod read;
mod rule;
mod xslt;

use std::path::Path;

use patc_ir::graph::QueryGraph;
use patc_ir::{Diagnostic, Span};

use super::xpath::{Input, Lower, Problem, Variable};
use crate::db::{Db, File, Options, report};
use crate::outline::{self, Outline};
use crate::schema::Schema;
use crate::suggest::did_you_mean;
use markup::{Files, NAMESPACES};
use model::{Assertion, Pattern};
use rule::Scan;

/// A rule set in the IR.
#[derive(Default)]
pub struct RuleSet {
    pub queries: Vec<QueryGraph>,
    pub inputs: Vec<Input>,
    pub outline: Outline,
    /// An error for each assertion that is not supported.
    pub unsupported: Vec<Diagnostic>,
    /// For a rule whose context can fail on a node, which then does not match: a query with the message of each failure.
    pub failures: Vec<QueryGraph>,
    /// For each rule, a query that has a value if the rule applies to a node.
    pub applications: Vec<QueryGraph>,
}

/// Whether a file is run for its Schematron. An XSD with marks is a view, unless the options say otherwise.
#[salsa::tracked(returns(copy))]
pub fn is_rule_set(db: &dyn Db, file: File) -> bool {
    let (path, Ok(text)) = (file.path(db), file.text(db)) else { return false };
    if Options::get(db).schematron(db) || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("sch")) {
        return true;
    }
    let has_marks = || {
        let (schema, _) =
            Schema::load(path, text, Options::get(db).catalogs(db), &|path: &Path| db.file(path).text(db).clone());
        schema.is_some_and(|schema| schema.all_marks().next().is_some())
    };
    text.trim_start().starts_with('<') && NAMESPACES.iter().any(|uri| text.contains(uri)) && !has_marks()
}

pub fn lower(db: &dyn Db, file: File) -> RuleSet {
    let arena = typed_arena::Arena::new();
    let files = Files::new(db, &arena);
    let Some(root) = files.open(file.path(db), Span::default()) else { return RuleSet::default() };
    let schema = read::read(&files, root);
    let outline = Outline {
        title: schema.title.clone(),
        phase: schema.phase.clone(),
        namespaces: schema.namespaces.clone(),
        idle: schema.idle.iter().cloned().collect(),
        ..Outline::default()
    };
    let mut builder = Builder { db, set: RuleSet { outline, ..RuleSet::default() } };
    // The variables of a pattern are global too, but its own hide those of the others.
    let of_patterns: Vec<Variable> = schema.patterns.iter().flat_map(|pattern| &pattern.variables).cloned().collect();
    builder.check_variables(&schema, &[&[], &schema.variables, &of_patterns], 1);
    for pattern in &schema.patterns {
        let globals = [&pattern.variables[..], &schema.variables, &of_patterns];
        builder.check_variables(&schema, &globals, 0);
        (0..pattern.rules.len()).for_each(|place| builder.rule(&schema, &globals, pattern, place));
    }
    for stray in schema.strays.iter().filter(|_| Options::get(db).only(db).is_empty()) {
        let place = Some(stray.span).filter(|span| *span != stray.foreign);
        builder.leave_out(&stray.name, place, (stray.foreign, "this element is not in the namespace of Schematron"));
    }
    builder.check_options(&schema);
    builder.set
}

struct Builder<'db> {
    db: &'db dyn Db,
    set: RuleSet,
}

impl Builder<'_> {
    fn check_variables(&self, schema: &model::Schema, globals: &[&[Variable]], level: usize) {
        for problem in Lower::new(&schema.library, globals, &mut Vec::new()).check_globals(level) {
            if let Problem::Invalid(error) = problem {
                report(self.db, *error);
            }
        }
    }

    fn rule(&mut self, schema: &model::Schema, globals: &[&[Variable]], pattern: &Pattern, place: usize) {
        let (rule, only) = (&pattern.rules[place], Options::get(self.db).only(self.db));
        let is_chosen = |it: &&Assertion| {
            only.is_empty() || [&pattern.name, &rule.name, &it.outline.name].iter().any(|name| only.contains(name))
        };
        let (chosen, idle): (Vec<&Assertion>, Vec<_>) = rule.assertions.iter().partition(is_chosen);
        self.set.outline.idle.extend(idle.iter().map(|it| it.outline.name.clone()));
        if chosen.is_empty() {
            return;
        }
        let mut inputs = std::mem::take(&mut self.set.inputs);
        let mut lower = Lower::new(&schema.library, globals, &mut inputs);
        let mut scan = lower.bounded(|lower| Scan::new(lower, pattern, place));
        for assertion in chosen {
            let number = self.set.outline.assertions.len();
            match scan
                .as_mut()
                .map_err(|problem| problem.clone())
                .and_then(|scan| lower.bounded(|lower| scan.add(lower, assertion, number)))
            {
                Ok(()) => self.set.outline.assertions.push(assertion.outline.clone()),
                Err(Problem::Invalid(error)) => report(self.db, *error),
                Err(Problem::Unsupported(span, what)) => {
                    let test = assertion.test.span();
                    let is_inside = span.origin() == test.origin() && test.bytes().contains(&span.bytes().start);
                    let place = (!is_inside).then_some(assertion.span);
                    self.leave_out(&assertion.outline.name, place, (span, &format!("patc lacks {what}")));
                }
            }
        }
        if let Ok(scan) = scan
            && let Some(query) = scan.query(&mut lower)
        {
            self.set.queries.push(query);
            self.set.failures.extend(scan.unmatched(&mut lower));
            self.set.applications.push(scan.applies(&mut lower));
            let (pattern, role, flag) = (pattern.name.clone(), rule.role.clone(), rule.flag.clone());
            self.set.outline.rules.push(outline::Rule { pattern, context: rule.context.text(), role, flag });
        }
        self.set.inputs = inputs;
    }

    /// `place` is that of the assertion, unless the cause lies in it.
    fn leave_out(&mut self, name: &str, place: Option<Span>, (span, cause): (Span, &str)) {
        let error = Diagnostic::error(format!("the assertion `{name}` is not supported")).at(span, cause);
        let error = place.into_iter().fold(error, |error, place| error.at(place, "the assertion"));
        self.set.unsupported.push(error.hint("`--skip-unsupported` runs the other assertions"));
        self.set.outline.left_out.push(name.into());
        self.set.outline.idle.insert(name.into());
    }

    fn check_options(&self, schema: &model::Schema) {
        let options = Options::get(self.db);
        let rules = || schema.patterns.iter().flat_map(|pattern| &pattern.rules);
        let assertions = rules().flat_map(|rule| &rule.assertions).map(|it| &it.outline.name);
        let names = assertions.chain(rules().map(|rule| &rule.name)).chain(schema.patterns.iter().map(|it| &it.name));
        for name in options.only(self.db).iter().filter(|name| !names.clone().any(|known| known == *name)) {
            let error = Diagnostic::error(format!("the schema has no pattern, rule or assertion called `{name}`"));
            report(self.db, error.hints(did_you_mean(name, names.clone().map(String::as_str), "")));
        }
        if options.together(self.db) {
            report(self.db, Diagnostic::error("Schematron checks one document at a time, so it takes no `--together`"));
        }
    }
}

//! Follows each set of nodes through the schema, to resolve the names of its steps and to check them.

use patc_ir::graph::{Graph, Id};
use patc_ir::plan::{Axis, Name, NodeTest, Scalar};
use patc_ir::{Diagnostic, Severity, Span};

use super::Lower;
use super::env::Env;
use super::types::Operand;
use crate::db::{Db, File};
use crate::names::{is_std, names, sources};
use crate::schema::{Schema, Shape, Tracker, Wanted};
use crate::stages::schema_of;
use crate::syntax::ast::Word;

pub struct Shapes<'db> {
    pub schema: Option<&'db Schema>,
    tracker: Tracker,
    /// The other schemas of used files, each of which gives the names of its own file.
    others: Vec<(&'db Schema, Tracker)>,
    /// Whether the schema is the program's. If only a used file has one, it is for that file's names alone.
    everywhere: bool,
    /// That of a step which the schema does not allow.
    severity: Severity,
}

impl<'db> Shapes<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        let owner = sources(db, file).iter().copied().find(|&source| names(db, source).declared.schema.is_some());
        let schema = owner.and_then(|owner| schema_of(db, owner));
        let all = sources(db, file).iter().filter_map(|&source| schema_of(db, source));
        let others = all.filter(|other| !schema.is_some_and(|schema| std::ptr::eq(schema, *other)));
        let (tracker, others) = (Tracker::default(), others.map(|other| (other, Tracker::default())).collect());
        Self { schema, tracker, others, everywhere: owner == Some(file), severity: Severity::Warning }
    }

    /// Makes the schema binding, as it is for a view. A schema that has errors needs no further one.
    pub fn require_schema(&mut self, view: &Word) -> Result<(), Option<Diagnostic>> {
        self.severity = Severity::Error;
        if !self.everywhere {
            let error = Diagnostic::error("a view needs a schema").at(view.span, "");
            let hint = "add `schema \"file.xsd\"` at the top; `patc schema --infer DOC...` writes one from samples";
            return Err(Some(error.hint(hint)));
        }
        self.schema.map(drop).ok_or(None)
    }

    pub fn of(&mut self, graph: &Graph, set: Id) -> Shape {
        self.schema.map_or_else(Shape::unknown, |schema| self.tracker.shape(schema, graph, set))
    }

    /// Notes that a variable holds the nodes of `set`, or each of them.
    pub fn bind(&mut self, variable: Id, set: Id) {
        self.tracker.bind(variable, set);
        self.others.iter_mut().for_each(|(_, tracker)| tracker.bind(variable, set));
    }

    /// Notes where a step leads that has been looked up.
    pub fn note(&mut self, graph: &Graph, step: Option<Id>, shape: Option<&Shape>) {
        if let (Some(schema), Some(step), Some(shape)) = (self.schema, step, shape) {
            self.tracker.note(schema, graph, step, shape.clone());
        }
    }
}

impl<'db> Lower<'db> {
    /// A new variable for each node of `set`.
    pub fn node_of(&mut self, set: Id) -> Id {
        let variable = self.graph.node_of(set);
        self.shapes.bind(variable, set);
        variable
    }

    pub fn schema_in(&self, env: &Env<'db>) -> Option<&'db Schema> {
        self.shapes.schema.filter(|_| self.shapes.everywhere || names(self.db, env.file).declared.schema.is_some())
    }

    /// The test that a step means, and where it leads. With `deep`, `//` stands between `from` and the step.
    pub fn look_up(
        &mut self,
        (from, deep): (Option<Id>, bool),
        (axis, word): (Axis, &Word),
        span: Span,
        env: &Env<'db>,
    ) -> Option<(NodeTest, Option<Shape>)> {
        let test = self.node_test(axis, word, env)?;
        // A schema says nothing of comments and processing instructions.
        let schema = self.schema_in(env).filter(|_| test.is_name_test() || test == NodeTest::Text);
        let (Some(schema), Some(from)) = (schema, from) else { return Some((test, None)) };
        let has_default = axis != Axis::Attribute && names(self.db, env.file).declared.default_namespace.is_some();
        let wanted = match &test {
            NodeTest::Name(Name { local, .. }) if *local == word.text && !has_default => Wanted::Local(local),
            test => Wanted::Test(test),
        };
        let own = schema_of(self.db, env.file).unwrap_or(schema);
        let (schema, mut from, is_main) = match self.shapes.others.iter_mut().find(|it| std::ptr::eq(it.0, own)) {
            Some((_, tracker)) => (own, tracker.shape(own, &self.graph, from), false),
            None => (schema, self.shapes.of(&self.graph, from), true),
        };
        let axis = match axis {
            Axis::Child if deep => Axis::Descendant,
            _ if deep => {
                from = schema.step(&from, Axis::DescendantOrSelf, &NodeTest::Node);
                axis
            }
            _ => axis,
        };
        let resolved = schema.resolve(&from, axis, wanted, span, self.shapes.severity);
        if is_main {
            self.annotate_step(word.span, &from, axis, &resolved.shape);
        }
        if let Some(diagnostic) = resolved.diagnostic {
            let is_error = diagnostic.severity == Severity::Error;
            // The library's steps are written for any document.
            if is_error || !is_std(self.db, env.file) {
                self.report(diagnostic);
            }
            if is_error {
                return None;
            }
        }
        Some((resolved.test, is_main.then_some(resolved.shape)))
    }

    /// Whether the schema gives all nodes of a set one of the types date, time and datetime.
    pub fn declared_moment(&mut self, set: Id, env: &Env<'db>) -> Option<Scalar> {
        let schema = self.schema_in(env)?;
        let shape = self.shapes.of(&self.graph, set);
        let mut kinds = shape.places().map(|place| schema.moment_of(place));
        kinds.next()?.filter(|&first| kinds.all(|kind| kind == Some(first)))
    }

    /// Warns of sets that are about to be read as `scalar`, if the schema gives them another type of date or time.
    pub fn check_declared(&mut self, scalar: Scalar, sides: [Operand; 2], env: &Env<'db>) {
        for (side, span) in sides {
            let is_read =
                scalar != Scalar::String && self.graph.ty(side).nodes().is_some() && !is_std(self.db, env.file);
            if is_read && let Some(declared) = self.declared_moment(side, env).filter(|&it| it != scalar) {
                let warning = Diagnostic::warning(format!("this is no {}, so it is missing", scalar.name()));
                let hint = "give both sides one type; `earliest(…)` is the day of a datetime, and `year(…)` its year";
                self.report(warning.at(span, format!("the schema says that it is a {}", declared.name())).hint(hint));
            }
        }
    }

    /// Warns of an argument of which the function `name` takes the first node, if the schema allows several.
    pub fn check_single(&mut self, name: &str, (arg, span): Operand, env: &Env<'db>) {
        if self.schema_in(env).is_some()
            && !is_std(self.db, env.file)
            && self.graph.ty(arg).is_many()
            && matches!(self.shapes.of(&self.graph, arg), Shape { many: true, checked: true, .. })
        {
            let warning = Diagnostic::warning(format!("`{name}` takes only the first of these nodes"));
            let hint = "if the first is meant, say so with `(…)[1]`; to look at each, bind it with `$x in …` or use a predicate";
            self.report(warning.at(span, "the schema allows several").hint(hint));
        }
    }
}

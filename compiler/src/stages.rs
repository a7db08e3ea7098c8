//! The pipeline, one tracked query for each stage. An edit reruns only the stages, and the patterns, that it touches.

use std::sync::Arc;

use patc_ir::graph::{Population, QueryGraph};
use patc_ir::passes::Pass;
use patc_ir::plan::{Plan, VERSION};
use patc_ir::{Backend, Diagnostic, Failure, Origin, Settings, passes, versions};
use rayon::prelude::*;

use crate::db::{Db, File, Options, Reported, report};
use crate::frontends::schematron::{self, RuleSet};
use crate::frontends::{json, marked_xsd};
use crate::schema::Schema;
use crate::schema::tree::Route;
use crate::syntax::ast::Decl;
use crate::{assume_valid, files, frontends, header, limits, names, syntax};

/// One declaration. It stays the same item when others around it change or move.
#[salsa::tracked(debug)]
pub struct Item<'db> {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    pub origin: Origin,
    #[tracked]
    #[returns(ref)]
    pub decl: Decl,
    /// Whether it has no syntax error.
    #[tracked]
    #[returns(copy)]
    pub sound: bool,
    #[tracked]
    #[returns(copy)]
    pub offset: usize,
}

/// Text to declarations.
#[salsa::tracked(returns(deref))]
pub fn parse<'db>(db: &'db dyn Db, file: File) -> Vec<Item<'db>> {
    let text = file.text(db).as_deref().unwrap_or_default();
    if schematron::is_rule_set(db, file) {
        return Vec::new();
    } else if marked_xsd::is_schema(file.path(db), text) {
        let Some(schema) = schema(db, file) else { return Vec::new() };
        let (decls, diagnostics) = marked_xsd::program(file.path(db), schema, Options::get(db).root(db));
        diagnostics.into_iter().for_each(|diagnostic| report(db, diagnostic));
        return decls.into_iter().map(|decl| Item::new(db, file, Origin::of(file.path(db)), decl, true, 0)).collect();
    }
    let item = |parsed: syntax::Parsed| {
        let sound = parsed.errors.is_empty();
        parsed.errors.into_iter().for_each(|error| report(db, error));
        Item::new(db, file, parsed.origin, parsed.decl, sound, parsed.offset)
    };
    let is_json = file.text(db).is_ok() && json::is_json(file.path(db), text);
    let read = if is_json { json::program } else { syntax::parse_file };
    read(file.path(db), text).into_iter().map(item).collect()
}

/// An XSD, with all that it includes and imports, to its model.
#[salsa::tracked(returns(as_ref), no_eq)]
pub fn schema(db: &dyn Db, file: File) -> Option<Schema> {
    let read = |path: &std::path::Path| db.file(path).text(db).clone();
    let (schema, diagnostics) =
        Schema::load(file.path(db), file.text(db).as_ref().ok()?, Options::get(db).catalogs(db), &read);
    diagnostics.into_iter().for_each(|diagnostic| report(db, diagnostic));
    schema
}

/// The XSD that a program declares.
#[salsa::tracked(returns(copy))]
fn schema_file(db: &dyn Db, file: File) -> Option<File> {
    let name = names::names(db, file).declared.schema.as_ref()?;
    let found = db.file(&files::beside(file.path(db), &name.text));
    if let Err(cause) = found.text(db) {
        let error = Diagnostic::error(format!("cannot read the schema {}: {cause}", name.text)).at(name.span, "");
        let is_remote = name.text.contains("://");
        report(db, error.hints(is_remote.then(|| "patc never uses the network: save the file, and name that".into())));
    }
    Some(found)
}

pub fn schema_of(db: &dyn Db, program: File) -> Option<&Schema> {
    schema(db, schema_file(db, program)?)
}

/// Where the marks of a view lie in its schema.
#[salsa::tracked(returns(deref))]
pub fn routes<'db>(db: &'db dyn Db, item: Item<'db>) -> Vec<Route> {
    frontends::routes(db, item).unwrap_or_default()
}

/// A pattern or a view to its graph. A def or a generic pattern is only checked.
#[salsa::tracked(returns(as_ref), no_eq)]
pub fn lowered<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<QueryGraph> {
    frontends::lower(db, item)
}

/// A Schematron file to a graph for each rule.
#[salsa::tracked(returns(as_ref), no_eq)]
pub fn rule_set(db: &dyn Db, file: File) -> Option<RuleSet> {
    schematron::is_rule_set(db, file).then(|| schematron::lower(db, file))
}

/// The graphs of the chosen patterns, views or rules, as they are written.
pub fn written(db: &dyn Db, file: File) -> impl Iterator<Item = &QueryGraph> {
    let rules = rule_set(db, file).into_iter().flat_map(|rules| &rules.queries);
    header::chosen(db, file).iter().filter_map(|&item| lowered(db, item)).chain(rules)
}

/// The kinds of index that a plan may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Indexes {
    Hashed,
    /// Sorted ones too, as for `patc run`.
    Sorted,
}

impl Indexes {
    pub fn of(backend: &dyn Backend, settings: &Settings) -> Self {
        if backend.takes_sorted_indexes(settings.dialect()) { Self::Sorted } else { Self::Hashed }
    }
}

/// A graph through the passes.
#[salsa::tracked(returns(as_ref), no_eq)]
pub fn optimised<'db>(db: &'db dyn Db, item: Item<'db>, indexes: Indexes) -> Option<QueryGraph> {
    let mut query = lowered(db, item)?.clone();
    if Options::get(db).assume_valid(db)
        && let Some(schema) = schema_of(db, item.file(db))
    {
        assume_valid::run(&mut query, schema);
    }
    passes::optimise(&mut query, &chosen_passes(db, indexes));
    Some(query)
}

fn chosen_passes(db: &dyn Db, indexes: Indexes) -> Vec<Pass> {
    let all = Options::get(db).passes(db).iter().copied();
    all.filter(|&pass| pass != Pass::SortJoins || indexes == Indexes::Sorted).collect()
}

/// A rule set has a thousand assertions, so its graphs go through the passes on all cores.
fn all_optimised(db: &dyn Db, queries: &[&QueryGraph], indexes: Indexes) -> Vec<QueryGraph> {
    let chosen = chosen_passes(db, indexes);
    let optimise = |&query: &&QueryGraph| {
        let mut query = query.clone();
        passes::optimise(&mut query, &chosen);
        query
    };
    match (queries.len() > 1).then(limits::thread_pool).flatten() {
        Some(pool) => pool.install(|| queries.par_iter().with_max_len(1).map(optimise).collect()),
        None => queries.iter().map(optimise).collect(),
    }
}

#[salsa::tracked(returns(deref), no_eq)]
fn optimised_rules(db: &dyn Db, file: File, indexes: Indexes) -> Vec<QueryGraph> {
    let rules = rule_set(db, file).into_iter().flat_map(|rules| &rules.queries);
    all_optimised(db, &rules.collect::<Vec<_>>(), indexes)
}

/// The chosen patterns, views or rules of a program, optimised.
pub fn queries(db: &dyn Db, file: File, indexes: Indexes) -> Vec<&QueryGraph> {
    let declared = header::chosen(db, file).iter().filter_map(|&item| optimised(db, item, indexes));
    declared.chain(optimised_rules(db, file, indexes)).collect()
}

/// Whether any chosen pattern, view or rule gives a result.
pub fn has_queries(db: &dyn Db, file: File) -> bool {
    written(db, file).next().is_some()
}

/// A program without errors to the view that backends read.
#[salsa::tracked(returns(ref), no_eq)]
pub fn plan(db: &dyn Db, file: File, indexes: Indexes) -> Arc<Plan> {
    Arc::new(header::header(db, file).plan(&queries(db, file, indexes)))
}

/// For each chosen rule, the nodes that it looks at.
#[salsa::tracked(returns(deref), no_eq)]
pub fn populations(db: &dyn Db, file: File) -> Vec<Population> {
    let mut populations: Vec<Population> =
        header::chosen(db, file).iter().filter_map(|&item| lowered(db, item)?.population()).collect();
    populations.iter_mut().for_each(|it| passes::optimise(&mut it.query, Options::get(db).passes(db)));
    populations
}

/// The plan, with one more query for each of the [`populations`], and then so many [probes](QueryGraph::probes).
#[salsa::tracked(returns(ref), no_eq)]
pub fn plan_for_survey(db: &dyn Db, file: File) -> (Arc<Plan>, usize) {
    let patterns = header::chosen(db, file).iter().filter_map(|&item| lowered(db, item));
    let mut probes: Vec<QueryGraph> = patterns.flat_map(QueryGraph::probes).collect();
    probes.iter_mut().for_each(|probe| passes::optimise(probe, Options::get(db).passes(db)));
    let counts = populations(db, file).iter().map(|population| &population.query);
    let all: Vec<&QueryGraph> = queries(db, file, Indexes::Sorted).into_iter().chain(counts).chain(&probes).collect();
    (Arc::new(header::header(db, file).plan(&all)), probes.len())
}

/// The plan of a rule set, with its [failures](RuleSet::failures) and then its [applications](RuleSet::applications).
#[salsa::tracked(returns(ref), no_eq)]
pub fn plan_with_contexts(db: &dyn Db, file: File) -> Arc<Plan> {
    let further = rule_set(db, file).into_iter().flat_map(|rules| rules.failures.iter().chain(&rules.applications));
    let further = all_optimised(db, &further.collect::<Vec<_>>(), Indexes::Sorted);
    let all: Vec<&QueryGraph> = queries(db, file, Indexes::Sorted).into_iter().chain(&further).collect();
    Arc::new(header::header(db, file).plan(&all))
}

/// The declarations of `std`, if the program uses it.
pub fn ready_made(db: &dyn Db, file: File) -> Vec<Origin> {
    let std = names::sources(db, file).iter().filter(|&&source| names::is_std(db, source));
    std.flat_map(|&source| parse(db, source)).map(|item| item.origin(db)).collect()
}

/// A plan to code, with the backend at that place in [`Db::backends`], in the version that it was written for.
#[salsa::tracked(returns(ref))]
pub fn code(db: &dyn Db, file: File, backend: usize, settings: Settings) -> Result<String, Failure> {
    let (backend, version) = (&db.backends()[backend], db.backends()[backend].plan_version());
    if version >= VERSION {
        return backend.generate(plan(db, file, Indexes::of(&**backend, &settings)), &settings);
    }
    let (mut converted, mut refusals) = (Vec::new(), Vec::new());
    for query in queries(db, file, Indexes::Hashed) {
        match versions::convert(query, version) {
            Ok(query) => converted.push(query),
            Err(newer) => refusals.extend(newer),
        }
    }
    if !refusals.is_empty() {
        return Err(Failure::Refused(refusals));
    }
    backend.generate(&header::header(db, file).plan(&converted.iter().collect::<Vec<_>>()), &settings)
}

/// Runs every stage that can find a fault.
#[salsa::tracked]
fn check(db: &dyn Db, file: File) {
    if let Err(cause) = file.text(db) {
        return report(db, Diagnostic::error(format!("cannot read {}: {cause}", files::shown(file.path(db)))));
    }
    header::header(db, file);
    header::chosen(db, file);
    check_support(db, file);
    schema_of(db, file);
    for &source in names::sources(db, file) {
        for &item in parse(db, source) {
            if source == file || names::is_callable(item.decl(db)) && !names::is_std(db, source) {
                lowered(db, item);
            }
        }
    }
}

/// The errors for the assertions that are not supported, unless those are to be left out.
pub fn refusals(db: &dyn Db, file: File) -> &[Diagnostic] {
    rule_set(db, file).filter(|_| !Options::get(db).skip_unsupported(db)).map_or(&[], |rules| &rules.unsupported)
}

fn check_support(db: &dyn Db, file: File) {
    refusals(db, file).iter().for_each(|error| report(db, error.clone()));
    match rule_set(db, file).map(|rules| &rules.outline) {
        Some(outline)
            if Options::get(db).skip_unsupported(db)
                && let Some(omission) = outline.omission() =>
        {
            let warning = Diagnostic::warning(format!("{omission}: {}", outline.left_out.join(", ")));
            report(db, warning.hint("without `--skip-unsupported`, patc says what each of them needs"));
        }
        None if Options::get(db).phase(db).is_some() => report(db, Diagnostic::error("only Schematron has phases")),
        _ => {}
    }
}

/// What is wrong with a program.
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    check::accumulated::<Reported>(db, file).into_iter().map(|reported| reported.0.clone()).collect()
}

/// The same for a file that may also be an XSD without marks, which is no program and needs none.
pub fn own_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let is_xsd = file.text(db).as_ref().is_ok_and(|text| marked_xsd::is_schema(file.path(db), text));
    let is_sch = file.path(db).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sch"));
    if !is_xsd || is_sch || has_marks(db, file) {
        return diagnostics(db, file);
    }
    schema::accumulated::<Reported>(db, file).into_iter().map(|reported| reported.0.clone()).collect()
}

/// Whether an XSD is a program too.
pub fn has_marks(db: &dyn Db, file: File) -> bool {
    schema(db, file).is_some_and(|schema| schema.all_marks().next().is_some())
}

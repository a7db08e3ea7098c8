//! Finds the names that match nothing because of a namespace or a slip, the commonest reasons for an empty result.

use std::collections::{BTreeMap, BTreeSet};

use patc_ir::{Diagnostic, Span};
use patc_xml::{Document, Kind, Name, Symbol};

use super::similar::are_similar;
use super::{Shown, Sites, Spot};
use crate::Program;
use crate::reach::{NameStep, NameUse};

/// For each name in a program, whether any document so far has it, has it in another namespace, or has a similar one.
#[derive(Clone, Debug, Default)]
pub(super) struct NameSurvey(Vec<Seen>);

#[derive(Clone, Debug, Default)]
struct Seen {
    matched: bool,
    /// From a document in which the name matched nothing.
    namesake: Option<Box<Namesake>>,
    /// By the number of the step that has the name.
    slips: BTreeMap<usize, Slip>,
}

/// A similar name, where a step looks for its own.
#[derive(Clone, Debug)]
struct Slip {
    /// With `@` if an attribute has it.
    local: String,
    spot: Spot,
    documents: usize,
}

#[derive(Clone, Debug)]
struct Namesake {
    file: String,
    prefix: String,
    namespace: String,
    /// Whether no element name of the program matched in that file, which so passed unchecked.
    file_missed: bool,
}

impl NameSurvey {
    pub fn of_all(program: &Program<'_>, sites: &Sites, documents: &[Document]) -> Self {
        let mut all = Self::default();
        documents.iter().for_each(|document| all.merge(Self::of(program, sites, document)));
        all
    }

    /// The survey of one main document or input.
    fn of(program: &Program<'_>, sites: &Sites, document: &Document) -> Self {
        let all = &program.reach.names;
        let known: Vec<&Name> = document.names().iter().filter(|name| name.local_symbol != Symbol::default()).collect();
        let namesakes = |wanted: &NameUse| {
            let (kind, local, here) = (wanted.kind, wanted.test.local, wanted.role == document.role());
            let used = move |name: &Name| if kind == Kind::Element { name.on_element } else { name.on_attribute };
            known.iter().filter(move |name| here && Some(name.local_symbol) == local && used(name))
        };
        let matched: Vec<bool> = all.iter().map(|it| namesakes(it).any(|name| it.test.accepts(name))).collect();
        let file_missed = !all.iter().zip(&matched).any(|(wanted, matched)| *matched && wanted.kind == Kind::Element);
        let seen = all.iter().zip(matched).map(|(wanted, matched)| {
            // A program that also asks for the other name knows of it.
            let alike = all.iter().filter(|other| (other.role, other.kind) == (wanted.role, wanted.kind));
            let overlooked = |name: &Name| name.prefix() != "xmlns" && !alike.clone().any(|it| it.test.accepts(name));
            let namesake = namesakes(wanted).find(|name| !matched && overlooked(name)).map(|name| Namesake {
                file: document.file().into(),
                prefix: name.prefix().into(),
                namespace: (*name.namespace).into(),
                file_missed: file_missed && wanted.kind == Kind::Element,
            });
            let may_be_slip = !matched && namesake.is_none() && wanted.role == document.role();
            let slips = if may_be_slip { slips(program, sites, wanted, document) } else { BTreeMap::new() };
            Seen { matched, namesake: namesake.map(Box::new), slips }
        });
        Self(seen.collect())
    }

    /// Adds what further documents showed.
    pub fn merge(&mut self, later: Self) {
        self.0.resize(self.0.len().max(later.0.len()), Seen::default());
        let weight = |seen: &Seen| seen.namesake.as_ref().map(|namesake| namesake.file_missed);
        for (seen, later) in self.0.iter_mut().zip(later.0) {
            seen.matched |= later.matched;
            if later.matched {
                continue;
            }
            if weight(&later) > weight(seen) {
                seen.namesake = later.namesake;
            }
            for (step, slip) in later.slips {
                let documents = slip.documents;
                seen.slips.entry(step).or_insert(Slip { documents: 0, ..slip }).documents += documents;
            }
        }
    }

    pub fn explains(&self, program: &Program<'_>, span: Span) -> bool {
        program.reach.names.iter().zip(&self.0).filter(|(_, seen)| !seen.matched).any(|(wanted, seen)| {
            let mut steps = wanted.steps.iter().enumerate();
            steps.any(|(at, step)| step.span == span && (seen.namesake.is_some() || seen.slips.contains_key(&at)))
        })
    }

    /// A warning with the line to add, once for each namespace that the program has missed, and one for each slip.
    ///
    /// A name that matches in some documents gets one only for a document in which no element name matches.
    pub fn warnings(&self, program: &Program<'_>, shown: Shown<'_>) -> Vec<Diagnostic> {
        let uses = || program.reach.names.iter().zip(&self.0);
        let plain_elements_match = uses()
            .any(|(wanted, seen)| seen.matched && wanted.kind == Kind::Element && wanted.name.namespace.is_empty());
        let mut told = BTreeSet::new();
        let warning = |(wanted, seen): (&NameUse, &Seen)| {
            let found = seen.namesake.as_deref().filter(|found| found.file_missed || !seen.matched)?;
            let is_new = told.insert((found.namespace.clone(), wanted.kind == Kind::Element));
            is_new.then(|| warning(wanted, found, seen.matched, plain_elements_match))
        };
        let slips = uses().filter(|(_, seen)| !seen.matched).flat_map(|(wanted, seen)| {
            seen.slips.iter().map(move |(&step, slip)| slip_warning(wanted, &wanted.steps[step], slip, shown))
        });
        uses().filter_map(warning).chain(slips).collect()
    }
}

/// For a name that a document lacks: the similar names at the places where its steps look.
fn slips(program: &Program<'_>, sites: &Sites, wanted: &NameUse, document: &Document) -> BTreeMap<usize, Slip> {
    let (local, projection) = (wanted.name.local.as_str(), &program.reach.projection);
    let is_near = |name: &Name| *name.local == *local || are_similar(local, &name.local);
    let steps = || wanted.steps.iter().enumerate().filter(|(_, step)| !sites.is_ready_made(step.span));
    if steps().next().is_none() || !document.names().iter().any(is_near) {
        return BTreeMap::new();
    }
    let slip = |step: &NameStep| {
        // A pattern that also asks for the other name knows of it.
        let is_known = |kind, name: &Name| {
            let mut alike = program.reach.names.iter().filter(|it| it.kind == kind && it.test.accepts(name));
            alike.any(|it| it.steps.iter().any(|other| other.query == step.query && !sites.is_ready_made(other.span)))
        };
        let places = step.paths.iter().filter_map(|&path| projection.before(path));
        let found = places.flat_map(|(from, deep)| {
            document.names_below(from, deep).filter(move |found| match found.kind == wanted.kind {
                true => are_similar(local, &found.name.local),
                false => !deep && *found.name.local == *local,
            })
        });
        let first = found
            .filter(|it| it.name.prefix() != "xmlns" && !is_known(it.kind, it.name))
            .min_by_key(|it| (!it.name.local.eq_ignore_ascii_case(local), it.offset))?;
        let local = format!("{}{}", sign(first.kind), first.name.local);
        Some(Slip { local, spot: Spot::new(document, document.line_at(first.offset)), documents: 1 })
    };
    steps().filter_map(|(at, step)| Some((at, slip(step)?))).collect()
}

fn sign(kind: Kind) -> &'static str {
    if kind == Kind::Element { "" } else { "@" }
}

fn slip_warning(wanted: &NameUse, step: &NameStep, slip: &Slip, shown: Shown<'_>) -> Diagnostic {
    let Slip { local, spot, documents } = slip;
    let have = if *documents == 1 { "1 document has".into() } else { format!("{documents} documents have") };
    Diagnostic::warning(format!(
        "`{}{}` matches nothing, but {have} `{local}` there",
        sign(wanted.kind),
        wanted.name.local
    ))
    .at(step.span, format!("{} has `{local}`", spot.describe(shown)))
    .hint(format!("did you mean `{local}`?"))
}

/// A default namespace is no cure if other names without a prefix do match.
fn warning(wanted: &NameUse, found: &Namesake, matches_elsewhere: bool, plain_elements_match: bool) -> Diagnostic {
    let (name, local, file) = (&wanted.name, &wanted.name.local, &found.file);
    let uri = format!("\"{}\"", found.namespace.replace('"', "\"\""));
    let is_element = wanted.kind == Kind::Element;
    let (what, sign) = if is_element { ("element", "") } else { ("attribute", "@") };
    let prefix = if found.prefix.is_empty() { "n" } else { &found.prefix };
    let hint = match (found.namespace.as_str(), name.namespace.is_empty()) {
        _ if matches_elsewhere => format!("it matches in other documents; `*:{local}` matches in any namespace"),
        ("", _) if is_element => format!("write `*:{local}`, or `{local}` in a program without a default namespace"),
        ("", _) => format!("write `@{local}`"),
        (patc_ir::plan::Name::XML, _) => format!("write `{sign}xml:{local}`"),
        (_, true) if is_element && !plain_elements_match => format!("add this line: default namespace {uri}"),
        (_, true) => format!("write `{sign}{prefix}:{local}`, and add this line: namespace {prefix} = {uri}"),
        (_, false) => format!("the program looks for it in \"{}\"; declare {uri} instead", name.namespace),
    };
    let place = if found.namespace.is_empty() { "no namespace".into() } else { format!("the namespace {uri}") };
    let scope = if matches_elsewhere { format!(" of {file}") } else { String::new() };
    let warning = Diagnostic::warning(format!("no {what}{scope} matches the name `{local}`"));
    warning.at(wanted.steps[0].span, format!("{file} has `{local}` in {place}")).hint(hint)
}

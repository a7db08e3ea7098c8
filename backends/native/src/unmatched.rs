//! Finds the names that match nothing because of a namespace, the commonest reason for an empty result.

use std::collections::BTreeSet;

use patc_ir::Diagnostic;
use patc_xml::{Document, Kind, Name, Symbol};

use crate::Program;
use crate::reach::NameUse;

/// For each name in a program, whether any document so far has it, or has it in another namespace.
#[derive(Clone, Debug, Default)]
pub struct NameSurvey(Vec<Seen>);

#[derive(Clone, Debug, Default)]
struct Seen {
    matched: bool,
    /// From a document in which the name matched nothing.
    namesake: Option<Box<Namesake>>,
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
    /// The survey of one main document or input.
    pub fn of(program: &Program<'_>, document: &Document) -> Self {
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
            Seen { matched, namesake: namesake.map(Box::new) }
        });
        Self(seen.collect())
    }

    /// Adds what further documents showed.
    pub fn merge(&mut self, later: Self) {
        self.0.resize(self.0.len().max(later.0.len()), Seen::default());
        let weight = |seen: &Seen| seen.namesake.as_ref().map(|namesake| namesake.file_missed);
        for (seen, later) in self.0.iter_mut().zip(later.0) {
            seen.matched |= later.matched;
            if weight(&later) > weight(seen) {
                seen.namesake = later.namesake;
            }
        }
    }

    /// A warning with the line to add, once for each namespace that the program has missed.
    ///
    /// A name that matches in some documents gets one only for a document in which no element name matches.
    pub fn warnings(&self, program: &Program<'_>) -> Vec<Diagnostic> {
        let uses = || program.reach.names.iter().zip(&self.0);
        let plain_elements_match = uses()
            .any(|(wanted, seen)| seen.matched && wanted.kind == Kind::Element && wanted.name.namespace.is_empty());
        let mut told = BTreeSet::new();
        let warning = |(wanted, seen): (&NameUse, &Seen)| {
            let found = seen.namesake.as_deref().filter(|found| found.file_missed || !seen.matched)?;
            let is_new = told.insert((found.namespace.clone(), wanted.kind == Kind::Element));
            is_new.then(|| warning(wanted, found, seen.matched, plain_elements_match))
        };
        uses().filter_map(warning).collect()
    }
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
    warning.at(wanted.span, format!("{file} has `{local}` in {place}")).hint(hint)
}

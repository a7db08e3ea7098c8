//! Finds the names that match nothing because of a namespace, the commonest reason for an empty result.

use std::collections::BTreeSet;

use patc_ir::Diagnostic;

use crate::document::{Kind, Name};
use crate::reach::Sought;
use crate::{Document, Program};

/// For each name in a program, whether any document so far has it, or has it in another namespace.
#[derive(Clone, Debug, Default)]
pub struct NameSurvey(Vec<Seen>);

#[derive(Clone, Debug, Default)]
enum Seen {
    #[default]
    Never,
    Elsewhere(Box<Namesake>),
    Exactly,
}

#[derive(Clone, Debug)]
struct Namesake {
    file: String,
    prefix: String,
    namespace: String,
}

impl NameSurvey {
    /// The survey of one main document or input.
    pub fn of(program: &Program<'_>, document: &Document) -> Self {
        let all = &program.reach.sought;
        let seen = all.iter().map(|sought| {
            let used = |name: &&Name| if sought.kind == Kind::Element { name.on_element } else { name.on_attribute };
            let same_local = |name: &&Name| Some(name.local_symbol) == sought.test.local;
            let mut namesakes = document.names.iter().filter(same_local).filter(used);
            if sought.role != document.role {
                return Seen::Never;
            }
            if namesakes.clone().any(|name| sought.test.accepts(name)) {
                return Seen::Exactly;
            }
            // A program that also asks for the other name knows of it.
            let asked_for = |name: &Name| {
                all.iter()
                    .any(|other| (other.role, other.kind) == (sought.role, sought.kind) && other.test.accepts(name))
            };
            namesakes.find(|name| !asked_for(name) && !name.written.starts_with("xmlns")).map_or(Seen::Never, |name| {
                let (file, prefix, namespace) = (document.file.clone(), name.prefix().into(), (*name.namespace).into());
                Seen::Elsewhere(Box::new(Namesake { file, prefix, namespace }))
            })
        });
        Self(seen.collect())
    }

    /// Adds what further documents showed.
    pub fn merge(&mut self, later: Self) {
        self.0.resize(self.0.len().max(later.0.len()), Seen::Never);
        for (seen, later) in self.0.iter_mut().zip(later.0) {
            if matches!((&seen, &later), (Seen::Never, _) | (_, Seen::Exactly)) {
                *seen = later;
            }
        }
    }

    /// A warning with the line to add, once for each namespace that the program has missed.
    pub fn warnings(&self, program: &Program<'_>) -> Vec<Diagnostic> {
        let sought = || program.reach.sought.iter().zip(&self.0);
        let plain_elements_match = sought().any(|(sought, seen)| {
            matches!(seen, Seen::Exactly) && sought.kind == Kind::Element && sought.name.namespace.is_empty()
        });
        let mut told = BTreeSet::new();
        let warning = |(sought, seen): (&Sought, &Seen)| match seen {
            Seen::Elsewhere(found) if told.insert((found.namespace.clone(), sought.kind == Kind::Element)) => {
                Some(warning(sought, found, plain_elements_match))
            }
            _ => None,
        };
        sought().filter_map(warning).collect()
    }
}

/// A default namespace is no cure if other names without a prefix do match.
fn warning(sought: &Sought, found: &Namesake, plain_elements_match: bool) -> Diagnostic {
    let (name, local, file) = (&sought.name, &sought.name.local, &found.file);
    let uri = format!("\"{}\"", found.namespace.replace('"', "\"\""));
    let is_element = sought.kind == Kind::Element;
    let (what, sign) = if is_element { ("element", "") } else { ("attribute", "@") };
    let prefix = if found.prefix.is_empty() { "n" } else { &found.prefix };
    let hint = match (found.namespace.as_str(), name.namespace.is_empty()) {
        ("", _) if is_element => format!("write `*:{local}`, or `{local}` in a program without a default namespace"),
        ("", _) => format!("write `@{local}`"),
        (patc_ir::plan::Name::XML, _) => format!("write `{sign}xml:{local}`"),
        (_, true) if is_element && !plain_elements_match => format!("add this line: default namespace {uri}"),
        (_, true) => format!("write `{sign}{prefix}:{local}`, and add this line: namespace {prefix} = {uri}"),
        (_, false) => format!("the program looks for it in \"{}\"; declare {uri} instead", name.namespace),
    };
    let place = if found.namespace.is_empty() { "no namespace".into() } else { format!("the namespace {uri}") };
    let warning = Diagnostic::warning(format!("no {what} matches the name `{local}`"));
    warning.at(sought.span, format!("{file} has `{local}` in {place}")).hint(hint)
}

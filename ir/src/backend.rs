//! What a target language implements.

use std::collections::BTreeMap;

use crate::Diagnostic;
use crate::plan::Plan;

/// A printer from a [`Plan`] to the code of one target language.
pub trait Backend: Send + Sync {
    /// The word after `--backend`.
    fn name(&self) -> &'static str;

    /// The variants of the target, at least one. The first is the default.
    fn dialects(&self) -> Vec<Dialect>;

    /// The command-line options that only this backend has.
    fn options(&self) -> Vec<BackendOption> {
        Vec::new()
    }

    /// The [version](crate::plan::VERSION) of the plan that it was written for. It gets no plan of a later one.
    fn plan_version(&self) -> u32 {
        1
    }

    /// Whether a dialect can sort records once and then search them, as [`Summary::Running`](crate::plan::Summary::Running)
    /// asks. If not, a join on `<` stays a loop in a loop, and `patc explain` says so.
    fn takes_sorted_indexes(&self, _dialect: &str) -> bool {
        false
    }

    /// The code for `plan`: the same bytes on every run.
    fn generate(&self, plan: &Plan, settings: &Settings) -> Result<String, Failure>;
}

/// A variant of a target language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dialect {
    /// The word after `--dialect`.
    pub name: &'static str,
    /// The constructs that it cannot express, in the user's words.
    pub refuses: &'static [&'static str],
}

impl Dialect {
    /// A dialect that expresses all but `refuses`.
    pub fn new(name: &'static str, refuses: &'static [&'static str]) -> Self {
        Self { name, refuses }
    }
}

/// A command-line option of one backend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BackendOption {
    /// The word after `--`.
    pub name: &'static str,
    /// What `--help` calls its value, if it takes one.
    pub value: Option<&'static str>,
    /// Its line in `--help`.
    pub help: &'static str,
}

impl BackendOption {
    /// An option that is on or off.
    pub fn switch(name: &'static str, help: &'static str) -> Self {
        Self { name, value: None, help }
    }

    /// An option with a value.
    pub fn value(name: &'static str, value: &'static str, help: &'static str) -> Self {
        Self { name, value: Some(value), help }
    }
}

/// The dialect and the backend's own options that the user chose.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Settings {
    dialect: String,
    options: BTreeMap<String, String>,
}

impl Settings {
    /// A dialect, with no option given.
    pub fn new(dialect: impl Into<String>) -> Self {
        Self { dialect: dialect.into(), options: BTreeMap::new() }
    }

    /// Gives an option. The value of a switch is empty.
    #[must_use]
    pub fn with(mut self, option: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.insert(option.into(), value.into());
        self
    }

    /// The name of one of [`Backend::dialects`].
    pub fn dialect(&self) -> &str {
        &self.dialect
    }

    /// The value of an option, if it was given.
    pub fn option(&self, name: &str) -> Option<&str> {
        self.options.get(name).map(String::as_str)
    }
}

/// Why a backend printed no code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// The dialect cannot give the program's one answer: exit status 3.
    Refused(Vec<Diagnostic>),
    /// The call is at fault, as with a bad option or a param that needs a value: exit status 2.
    Invalid(Vec<Diagnostic>),
}

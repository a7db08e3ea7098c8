//! What reports say of a rule set beside its findings.

/// A Schematron file, as far as it is run.
#[derive(Debug, Default)]
pub struct Outline {
    pub title: Option<String>,
    pub phase: Option<String>,
    /// Prefixes and their URIs.
    pub namespaces: Vec<(String, String)>,
    /// One for each query.
    pub rules: Vec<Rule>,
    /// In the order of their [numbers](patc_ir::plan::Heading::number).
    pub assertions: Vec<Assertion>,
    /// The names of those that are not supported.
    pub left_out: Vec<String>,
    /// The names of those that do not run, for whatever reason. One that runs can have the same.
    pub idle: std::collections::HashSet<String>,
}

#[derive(Debug)]
pub struct Rule {
    pub pattern: String,
    pub context: String,
    pub role: Option<String>,
    pub flag: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub name: String,
    pub test: String,
    /// Whether its finding comes if the test holds.
    pub is_report: bool,
    pub role: Option<String>,
    pub flag: Option<String>,
    /// The language of each of its notes.
    pub languages: Vec<Option<String>>,
}

impl Outline {
    /// The names of the assertions, each once.
    pub fn names(&self) -> indexmap::IndexSet<&str> {
        self.assertions.iter().map(|assertion| assertion.name.as_str()).collect()
    }

    /// A sentence on what was left out, if anything was.
    pub fn omission(&self) -> Option<String> {
        match self.left_out.len() {
            0 => None,
            1 => Some("1 assertion is not supported, and was left out".into()),
            several => Some(format!("{several} assertions are not supported, and were left out")),
        }
    }
}

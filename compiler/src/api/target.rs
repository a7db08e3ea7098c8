//! The choice of a backend, by the names that the user knows.

use std::sync::Arc;

use patc_ir::{Backend, Settings};

use crate::suggest::one_of;
use crate::{Error, backends};

/// A backend with its dialect and its own options. A backend's name alone converts to one.
///
/// ```
/// use patc::{Options, Program, Target};
///
/// let program = Program::from_text("titles.pat", "pattern titles { return //title }", &Options::new())?;
/// let stylesheet = program.code(Target::new("xslt").dialect("3.0"))?;
/// assert!(stylesheet.contains(r#"version="3.0""#));
/// # Ok::<(), patc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Target {
    backend: String,
    dialect: Option<String>,
    options: Vec<(String, String)>,
}

impl Target {
    /// The default dialect of the backend with this name, such as `xquery`, `xslt` or `sql`.
    pub fn new(backend: impl Into<String>) -> Self {
        Self { backend: backend.into(), dialect: None, options: Vec::new() }
    }

    /// Chooses another dialect. `patc backends` lists them.
    pub fn dialect(self, dialect: impl Into<String>) -> Self {
        Self { dialect: Some(dialect.into()), ..self }
    }

    /// Gives an option of the backend, which is named without its `--`. The value of a switch is empty.
    pub fn option(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.push((name.into(), value.into()));
        self
    }

    /// The place of the backend among `backends`, and its settings.
    pub(crate) fn resolve(&self, backends: &[Arc<dyn Backend>]) -> Result<(usize, Settings), Error> {
        let (name, names) = (self.backend.as_str(), backends.iter().map(|it| it.name()).collect::<Vec<_>>());
        let Some(place) = names.iter().position(|known| *known == name) else {
            return Err(Error::usage(format!("there is no backend `{name}`; choose {}", one_of(&names))));
        };
        let dialects: Vec<&str> = backends[place].dialects().iter().map(|dialect| dialect.name).collect();
        let dialect = self.dialect.as_deref().or(dialects.first().copied()).unwrap_or_default();
        if !dialects.contains(&dialect) {
            return Err(Error::usage(format!("`{name}` has no dialect `{dialect}`; choose {}", one_of(&dialects))));
        }
        let mut settings = Settings::new(dialect);
        for (option, value) in &self.options {
            let owners = backends::offering(backends, option);
            if owners.is_empty() {
                return Err(Error::usage(format!("no backend has the option `--{option}`")));
            } else if !owners.contains(&name) {
                let owners: Vec<String> = owners.iter().map(|it| format!("`--backend {it}`")).collect();
                return Err(Error::usage(format!("`--{option}` is an option of {}", one_of(&owners))));
            }
            settings = settings.with(option, value);
        }
        Ok((place, settings))
    }
}

impl From<&str> for Target {
    fn from(backend: &str) -> Self {
        Self::new(backend)
    }
}

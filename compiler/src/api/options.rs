//! What the caller says about a program.

use std::path::PathBuf;
use std::sync::Arc;

use patc_ir::Backend;
use patc_ir::passes::Pass;
use salsa::Setter;

use crate::db::{self, Database};
use crate::suggest::one_of;
use crate::{Error, backends, files};

/// How a [`Program`](crate::Program) is loaded. Each method but [`backend`](Self::backend) is a flag of the command line.
///
/// ```
/// use patc::{Options, Program};
///
/// let text = "param $year: number  pattern late { return count(//year[. > $year]) }  pattern all { return //year }";
/// let program = Program::from_text("years.pat", text, &Options::new().param("year", "2026").only("late"))?;
/// assert_eq!(program.plan()?.queries.len(), 1);
/// # Ok::<(), patc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    backends: Vec<Arc<dyn Backend>>,
    optimise: bool,
    skipped_passes: Vec<String>,
    only: Vec<String>,
    params: Vec<(String, String)>,
    inputs: Vec<(String, PathBuf)>,
    catalogs: Vec<PathBuf>,
    root: Option<String>,
    today: Option<String>,
    assume_valid: bool,
    together: bool,
    schematron: bool,
    phase: Option<String>,
    skip_unsupported: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// All passes, all patterns and views, and the built-in backends.
    pub fn new() -> Self {
        let (skipped_passes, only, params, inputs, catalogs, root, today, assume_valid, together) = Default::default();
        let backends = backends::built_in();
        Self {
            backends,
            optimise: true,
            skipped_passes,
            only,
            params,
            inputs,
            catalogs,
            root,
            today,
            assume_valid,
            together,
            schematron: false,
            phase: None,
            skip_unsupported: false,
        }
    }

    /// Adds a backend for [`Program::code`](crate::Program::code). It takes the place of one with the same name.
    pub fn backend(mut self, backend: impl Backend + 'static) -> Self {
        backends::add(&mut self.backends, backend);
        self
    }

    /// With `false` no pass runs, as with `-O0`.
    pub fn optimise(self, optimise: bool) -> Self {
        Self { optimise, ..self }
    }

    /// Switches one pass off.
    pub fn skip_pass(mut self, pass: impl Into<String>) -> Self {
        self.skipped_passes.push(pass.into());
        self
    }

    /// Takes only this pattern or view, and those of further calls.
    pub fn only(mut self, name: impl Into<String>) -> Self {
        self.only.push(name.into());
        self
    }

    /// Sets a param, which is named without its `$`.
    pub fn param(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.params.push((name.into(), value.into()));
        self
    }

    /// Says where an input lies, which is named without its `$`.
    pub fn input(mut self, name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.inputs.push((name.into(), path.into()));
        self
    }

    /// Adds an OASIS catalog that says where remote schemas lie.
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> Self {
        self.catalogs.push(path.into());
        self
    }

    /// Names the root element of an XSD with marks.
    pub fn root(self, name: impl Into<String>) -> Self {
        Self { root: Some(name.into()), ..self }
    }

    /// Fixes the day that `current-date()` gives, as `YYYY-MM-DD`.
    pub fn today(self, day: impl Into<String>) -> Self {
        Self { today: Some(day.into()), ..self }
    }

    /// Trusts that documents are valid against the schema, so that `//` can become steps to children.
    pub fn assume_valid(self, assume_valid: bool) -> Self {
        Self { assume_valid, ..self }
    }

    /// Lets `/` be the roots of all documents of a run, in their order, so that the program gives one result.
    ///
    /// ```
    /// use patc::{Format, Options, Program, Source};
    ///
    /// let program = Program::from_text("p.pat", "pattern n { return count(//a) }", &Options::new().together(true))?;
    /// let mut out = Vec::new();
    /// program.run([Source::bytes("1.xml", "<a/>"), Source::bytes("2.xml", "<a/>")]).report(Format::Text, &mut out, drop)?;
    /// assert_eq!(out, b"2\n");
    /// # Ok::<(), patc::Error>(())
    /// ```
    pub fn together(self, together: bool) -> Self {
        Self { together, ..self }
    }

    /// Takes the Schematron rules in a file that could also mean something else, such as an XSD with marks.
    pub fn schematron(self, schematron: bool) -> Self {
        Self { schematron, ..self }
    }

    /// Chooses the phase of a Schematron file. `#ALL` is every pattern.
    pub fn phase(self, id: impl Into<String>) -> Self {
        Self { phase: Some(id.into()), ..self }
    }

    /// Leaves out the assertions of a Schematron file that are not supported, with a warning. Otherwise they are errors of
    /// the kind [`Refused`](crate::ErrorKind::Refused).
    pub fn skip_unsupported(self, skip_unsupported: bool) -> Self {
        Self { skip_unsupported, ..self }
    }

    /// A new database with these options.
    pub(super) fn database(&self) -> Result<Database, Error> {
        let passes: Vec<&str> = Pass::ALL.iter().map(|pass| pass.name()).collect();
        if let Some(unknown) = self.skipped_passes.iter().find(|name| !passes.contains(&name.as_str())) {
            return Err(Error::usage(format!("there is no pass `{unknown}`; choose {}", one_of(&passes))));
        }
        let mut db = Database::new(self.backends.clone());
        self.apply(&mut db);
        Ok(db)
    }

    /// Gives all but the backends to a database that may have been used before.
    pub(crate) fn apply(&self, db: &mut Database) {
        let is_on = |pass: &Pass| self.optimise && !self.skipped_passes.iter().any(|name| name == pass.name());
        let options = db::Options::get(db);
        options.set_passes(db).to(Pass::ALL.iter().copied().filter(is_on).collect());
        options.set_only(db).to(self.only.clone());
        options.set_params(db).to(self.params.clone());
        options.set_inputs(db).to(self.inputs.clone());
        options.set_assume_valid(db).to(self.assume_valid && self.optimise);
        options.set_together(db).to(self.together);
        options.set_schematron(db).to(self.schematron);
        options.set_phase(db).to(self.phase.clone());
        options.set_skip_unsupported(db).to(self.skip_unsupported);
        options.set_today(db).to(self.today.clone());
        options.set_root(db).to(self.root.clone());
        let catalogs: Vec<PathBuf> = self.catalogs.iter().map(|path| files::locate(path)).collect();
        // Setting a field, even to its value, would have every schema read again.
        if options.catalogs(db) != catalogs {
            options.set_catalogs(db).to(catalogs);
        }
    }
}

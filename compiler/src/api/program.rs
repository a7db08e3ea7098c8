//! A program that has been checked.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use patc_ir::plan::Plan;
use patc_ir::{Failure, Severity};

use crate::db::{Database, Db, File};
use crate::places::Places;
use crate::{Diagnostic, Error, ErrorKind, Options, Run, Source, Target, files, limits, stages};

/// A program without errors, with the files that it uses and its schemas as they were when it was loaded.
///
/// A clone is cheap. Many threads can use one program at once, and it can run any number of times. Its methods work on
/// a thread with a large stack, so a deeply nested program needs none of the caller's.
#[derive(Clone)]
pub struct Program(Arc<Loaded>);

struct Loaded {
    /// Each call works on a clone, which shares all that has been computed.
    db: Mutex<Database>,
    file: File,
    warnings: Vec<Diagnostic>,
    plan: OnceLock<Arc<Plan>>,
}

impl Program {
    /// Reads and checks a `.pat` file, a pattern graph in JSON, an XSD with marks, or Schematron.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("rules.pat");
    /// std::fs::write(&path, "use std\npattern titled = mandatory(//book, title)")?;
    /// let program = patc::Program::load(&path, &patc::Options::new())?;
    /// assert!(program.warnings().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::open(path.as_ref(), None, options)
    }

    /// Checks a program as if it were saved at `path`, which need not exist.
    ///
    /// Diagnostics name that path, and the file names in the program are relative to its folder.
    pub fn from_text(path: impl AsRef<Path>, text: &str, options: &Options) -> Result<Self, Error> {
        Self::open(path.as_ref(), Some(text), options)
    }

    fn open(path: &Path, text: Option<&str>, options: &Options) -> Result<Self, Error> {
        limits::with_stack(|| {
            let (db, path) = (options.database()?, files::locate(path));
            let file = text.map_or_else(|| db.file(&path), |text| db.file_with(&path, || Ok(files::given(text))));
            Self::check(&db, file)
        })?
    }

    /// The program in a database that the caller keeps. No file of that can change until the program is dropped.
    pub(crate) fn check(db: &Database, file: File) -> Result<Self, Error> {
        let found = stages::diagnostics(db, file);
        let errors = found.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count();
        let diagnostics = Places::resolve(db, file, found);
        if errors > 0 {
            let is_valid = errors == stages::refusals(db, file).len();
            return Err(Error::new(if is_valid { ErrorKind::Refused } else { ErrorKind::Program }, diagnostics));
        }
        Ok(Self(Arc::new(Loaded { db: Mutex::new(db.clone()), file, warnings: diagnostics, plan: OnceLock::new() })))
    }

    /// What is probably wrong with it, in the order of the source.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The optimised plan, without the sorted indexes that only some backends take. It fails if no pattern or view gives a result, as in a file of defs.
    ///
    /// ```
    /// let program = patc::Program::from_text("p.pat", "pattern titles { return //title }", &patc::Options::new())?;
    /// assert_eq!(program.plan()?.queries[0].name, "titles");
    /// # Ok::<(), patc::Error>(())
    /// ```
    pub fn plan(&self) -> Result<&Plan, Error> {
        let plan = self.with_queries(|db, file| {
            Ok(self.0.plan.get_or_init(|| Arc::clone(stages::plan(db, file, stages::Indexes::Hashed))))
        })?;
        Ok(plan)
    }

    /// The code for a backend: the same bytes on every call.
    ///
    /// ```
    /// let program = patc::Program::from_text("p.pat", "pattern titles { return //title }", &patc::Options::new())?;
    /// assert!(program.code("xquery")?.contains("//title"));
    /// assert_eq!(program.code("cobol").unwrap_err().kind(), patc::ErrorKind::Usage);
    /// # Ok::<(), patc::Error>(())
    /// ```
    pub fn code(&self, target: impl Into<Target>) -> Result<String, Error> {
        let target = target.into();
        self.with_queries(|db, file| {
            let (backend, settings) = target.resolve(db.backends())?;
            let (kind, diagnostics) = match stages::code(db, file, backend, settings) {
                Ok(code) => return Ok(code.clone()),
                Err(Failure::Refused(diagnostics)) => (ErrorKind::Refused, diagnostics.clone()),
                Err(Failure::Invalid(diagnostics)) => (ErrorKind::Program, diagnostics.clone()),
                Err(_) => (ErrorKind::Program, Vec::new()),
            };
            Err(Error::new(kind, Places::resolve(db, file, diagnostics)))
        })
    }

    /// Prepares a run on some documents. [`Run::entries`] or [`Run::report`] starts it.
    ///
    /// A program that reads only inputs needs no source, and gives its result once.
    pub fn run(&self, sources: impl IntoIterator<Item = impl Into<Source>>) -> Run {
        Run::new(self.clone(), sources.into_iter().map(Into::into).collect())
    }

    /// Does `work` with a large stack, if a pattern or view gives a result.
    pub(crate) fn with_queries<T: Send>(
        &self,
        work: impl FnOnce(&Database, File) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let (db, file) = (self.0.db.lock().unwrap_or_else(PoisonError::into_inner).clone(), self.0.file);
        limits::with_stack(move || {
            if stages::has_queries(&db, file) {
                return work(&db, file);
            }
            if stages::rule_set(&db, file).is_some() {
                let message = format!("{} has no assertion to check", files::shown(file.path(&db)));
                return Err(Error::new(
                    ErrorKind::Program,
                    vec![Diagnostic::new(Severity::Error, message, Vec::new(), Vec::new())],
                ));
            }
            let message = format!("{} has no pattern or view that gives a result", files::shown(file.path(&db)));
            let hint = "a generic pattern gives none until `pattern name = generic(…)` fills it in".into();
            Err(Error::new(ErrorKind::Program, vec![Diagnostic::new(Severity::Error, message, Vec::new(), vec![hint])]))
        })?
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("warnings", &self.0.warnings).finish_non_exhaustive()
    }
}

/// Syntax trees and plans are freed by recursion, which needs the large stack too.
impl Drop for Loaded {
    fn drop(&mut self) {
        let trees = (std::mem::replace(&mut self.db, Mutex::new(Database::new(Vec::new()))), self.plan.take());
        let _ = limits::with_stack(move || drop(trees));
    }
}

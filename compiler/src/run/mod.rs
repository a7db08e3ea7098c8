//! Runs a program on documents, for a report or for the caller to iterate over.
//!
//! ```text
//! source ─ schedule ─ job, for each document or for all together ─ sink ─┬─ a report's writer
//!                                                                        └─ entries
//! ```

mod contexts;
mod entries;
mod entry;
mod job;
mod schedule;
mod sink;
mod source;
mod split;
mod summary;
mod together;
mod warnings;

use std::io::{self, Write};
use std::path::PathBuf;

use patc_ir::Severity;
use patc_ir::plan::{Output, Plan, Query};
use patc_native::Runner;

pub use entries::Entries;
pub use entry::{Entry, Finding, Item};
pub use source::Source;
pub(crate) use source::{ENDINGS, count_documents, is_document};
pub use summary::Summary;
pub(crate) use together::reads_documents;

use crate::db::{Database, File};
use crate::places::Places;
use crate::report::baseline::Baseline;
use crate::report::{Context, is_rule};
use crate::stages::Indexes;
use crate::{Diagnostic, Error, ErrorKind, Format, Program, files, stages};
use job::Job;
use schedule::Scheduler;
use sink::{ReportSink, Sink};
use together::{Together, gives_one_result};

/// A run that has not started yet. [`Program::run`] makes one.
///
/// Documents run in parallel, and their results keep the order of the sources. A broken document does not end the run.
/// The program's inputs are read and indexed once for each run.
#[must_use = "a run starts with `entries` or `report`"]
pub struct Run {
    program: Program,
    sources: Vec<Source>,
    baseline: Option<PathBuf>,
    updates_baseline: bool,
    split: Option<PathBuf>,
    fail_on: Option<Severity>,
    colour: bool,
    indents: bool,
    surveys: bool,
    on_document: Box<dyn Fn() + Send + Sync>,
}

impl Run {
    pub(crate) fn new(program: Program, sources: Vec<Source>) -> Self {
        let (baseline, updates_baseline, split, colour, indents) = Default::default();
        let (fail_on, on_document) = (Some(Severity::Error), Box::new(|| ()));
        Self {
            program,
            sources,
            baseline,
            updates_baseline,
            split,
            fail_on,
            colour,
            indents,
            surveys: true,
            on_document,
        }
    }

    /// Hides the findings that this file knows.
    ///
    /// ```
    /// use patc::{Options, Program, Severity, Source};
    /// # let folder = tempfile::tempdir()?;
    /// # let known = folder.path().join("known.json");
    ///
    /// let program = Program::from_text("p.pat", "use std\npattern p = mandatory(//book, title)", &Options::new())?;
    /// let run = |books: &str| program.run([Source::bytes("books.xml", format!("<books>{books}</books>"))]);
    /// run("<book id='1'/>").update_baseline(&known).entries()?.finish()?;
    ///
    /// let summary = run("<book id='2'/><book id='1'/>").baseline(&known).entries()?.finish()?;
    /// assert_eq!((summary.known(), summary.findings(Severity::Error)), (1, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn baseline(self, path: impl Into<PathBuf>) -> Self {
        Self { baseline: Some(path.into()), updates_baseline: false, ..self }
    }

    /// Hides all findings, and at the end writes them to a baseline, which need not exist yet.
    ///
    /// They replace what it knows of this run's rules and documents.
    pub fn update_baseline(self, path: impl Into<PathBuf>) -> Self {
        Self { updates_baseline: true, ..self.baseline(path) }
    }

    /// Writes what `into` names as files in this folder.
    pub fn split(self, folder: impl Into<PathBuf>) -> Self {
        Self { split: Some(folder.into()), ..self }
    }

    /// The least severity that fails a JUnit test case and the [`Summary`], if any does. The default is an error.
    pub fn fail_on(self, fail_on: Option<Severity>) -> Self {
        Self { fail_on, ..self }
    }

    /// Whether [`Format::Pretty`] has the escape codes for colours. By default it has none.
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Whether results in XML are indented: those of [`Format::Xml`], and the files of [`split`](Self::split).
    pub(crate) fn indent(self, indents: bool) -> Self {
        Self { indents, ..self }
    }

    /// Whether to count the nodes of each rule and to look for warnings. The benchmark measures what that costs.
    pub(crate) fn survey(self, surveys: bool) -> Self {
        Self { surveys, ..self }
    }

    /// Calls a function on a worker thread after each document.
    pub(crate) fn on_document(self, call: impl Fn() + Send + Sync + 'static) -> Self {
        Self { on_document: Box::new(call), ..self }
    }

    /// Starts the run in the background, and gives its findings, items and diagnostics as they come.
    ///
    /// ```
    /// use patc::{Entry, Options, Program, Source};
    ///
    /// let program = Program::from_text("p.pat", "pattern titles { return //title }", &Options::new())?;
    /// let sources = [Source::bytes("a.xml", "<book>"), Source::bytes("b.xml", "<title>Tides</title>")];
    /// let entries: Vec<Entry> = program.run(sources).entries()?.collect();
    /// let [Entry::Diagnostic(broken), Entry::Item(title)] = &entries[..] else { panic!("{entries:?}") };
    /// assert_eq!((broken.file(), broken.line()), (Some("a.xml"), Some(1)));
    /// assert_eq!((title.text.as_str(), title.xml.as_deref()), ("Tides", Some("<title>Tides</title>")));
    /// # Ok::<(), patc::Error>(())
    /// ```
    pub fn entries(self) -> Result<Entries, Error> {
        Entries::start(self)
    }

    /// Runs to the end and writes a report, with the bytes of `patc run --format`.
    ///
    /// `notify` gets an error for each broken document as it is met, and the warnings at the end. If `out` is a pipe
    /// that its reader closes, the run stops and its summary is not [complete](Summary::is_complete).
    ///
    /// ```
    /// use patc::{Format, Options, Program, Source};
    ///
    /// let text = r#"pattern empty { match $b in //book where not $b/* report warning $b "it is empty" }"#;
    /// let program = Program::from_text("p.pat", text, &Options::new())?;
    /// let mut out = Vec::new();
    /// let run = program.run([Source::bytes("books.xml", "<books><book/></books>")]);
    /// let summary = run.report(Format::Short, &mut out, |diagnostic| eprintln!("{diagnostic}"))?;
    /// assert_eq!(out, b"books.xml:1:8: warning: it is empty [empty]\n");
    /// assert!(!summary.has_failed());
    /// # Ok::<(), patc::Error>(())
    /// ```
    pub fn report(
        self,
        format: Format,
        out: &mut (dyn Write + Send),
        mut notify: impl FnMut(Diagnostic) + Send,
    ) -> Result<Summary, Error> {
        self.program.clone().with_queries(|db, file| {
            let plan = stages::plan(db, file, Indexes::Sorted);
            let several = source::are_several(&self.sources) && !gives_one_result(db, file, &self.sources);
            let writer = format.writer(Context {
                plan,
                outline: stages::rule_set(db, file).map(|rules| &rules.outline),
                several,
                colour: self.colour,
                indents: self.indents,
                fail_on: self.fail_on,
            });
            self.execute((db, file), Some(format), ReportSink::new(writer, out), &mut notify)
        })
    }

    /// `format` is that of the sink, if it writes a report.
    fn execute<'a>(
        self,
        (db, file): (&Database, File),
        format: Option<Format>,
        sink: impl Sink<'a>,
        notify: &mut dyn FnMut(Diagnostic),
    ) -> Result<Summary, Error> {
        let plan = stages::plan(db, file, Indexes::Sorted);
        let std = stages::ready_made(db, file);
        let rules = stages::rule_set(db, file);
        let (program, populations) = match self.surveys {
            // A rule set raises errors for what a pattern would pass over, and names more than any document has.
            true if rules.is_some() => (patc_native::Program::new(stages::plan_with_contexts(db, file)), &[][..]),
            true => {
                let (plan, probes) = stages::plan_for_survey(db, file);
                (patc_native::Program::surveyed(plan, *probes, &std), stages::populations(db, file))
            }
            false => (patc_native::Program::new(plan), &[][..]),
        };
        let program =
            program.map_err(|fault| Error::new(ErrorKind::Program, Places::resolve(db, file, vec![fault])))?;
        self.require_output(plan, format, default_format(db, file) == Format::Pretty)?;
        let baseline = self.baseline.as_deref().map(|path| Baseline::read(path, self.updates_baseline));
        let baseline = baseline.transpose().map_err(Error::io)?;
        let inputs =
            program.read_inputs().map_err(|fault| Error::new(ErrorKind::Input, vec![Diagnostic::of_fault(&fault)]))?;

        let collections = plan.inputs.iter().filter(|it| it.collection && !it.together).map(|input| &*input.path);
        let places: Vec<PathBuf> =
            self.sources.iter().filter_map(Source::path).chain(collections).map(Into::into).collect();
        let mut sources = self.sources;
        let together = gives_one_result(db, file, &sources)
            .then(|| Together::read((db, file), &program, std::mem::take(&mut sources), &*self.on_document));

        let is_once = |query: &&Query| {
            !format.is_some_and(Format::shows_whole_results) && !plan.inputs.is_empty() && job::is_rule_on_inputs(query)
        };
        let job = Job {
            plan,
            program: &program,
            runner: match &together {
                Some(all) => Runner::for_all(&program, &inputs, &all.documents),
                None => Runner::new(&program, &inputs),
            },
            split: self.split.as_deref(),
            indents: self.indents,
            baseline: baseline.as_ref(),
            populations,
            rules: rules.filter(|_| self.surveys),
            counts_failed: format == Some(Format::Html),
            once: plan.queries.iter().filter(is_once).map(|query| query.name.as_str()).collect(),
        };
        let mut scheduler = Scheduler::new(&job, &inputs, sink, notify, &*self.on_document);
        let written = match &together {
            Some(all) => scheduler.run_together(all, &inputs),
            None => scheduler.run(source::expand(sources)),
        };
        let Scheduler { tally, survey, contexts, update, .. } = scheduler;
        match written {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Ok(Summary::new(plan, tally, self.fail_on, None));
            }
            Err(error) => return Err(Error::io(format!("cannot write the output: {}", files::cause(&error)))),
        }
        let warnings = Places::resolve(db, file, warnings::of_run(&job, &inputs, (&survey, &contexts), &tally, &std));
        warnings.iter().cloned().for_each(notify);
        if let Some((baseline, update)) = baseline.as_ref().zip(update) {
            let patterns = plan.queries.iter().map(|query| query.name.as_str());
            let mut names = rules.map_or_else(|| patterns.collect(), |rules| rules.outline.names());
            names.retain(|name| rules.is_none_or(|rules| !rules.outline.idle.contains(*name)));
            baseline.update(&names, &places, &update).map_err(Error::io)?;
        }
        Ok(Summary::new(plan, tally, self.fail_on, Some(warnings)))
    }

    /// Fails if the program cannot give what the call asks for.
    fn require_output(&self, plan: &Plan, format: Option<Format>, reports: bool) -> Result<(), Error> {
        if self.split.is_some() && !split::is_wanted(plan) {
            return Err(Error::usage("`--split` has nothing to write: no pattern has `return … into \"name\"`"));
        }
        if self.indents && (plan.output != Output::Xml || format != Some(Format::Xml) && self.split.is_none()) {
            return Err(Error::usage("`--indent` is for results in XML: it needs `output xml` and `--format xml`"));
        }
        if format.is_some_and(Format::shows_only_findings) && !reports {
            return Err(Error::usage("this format shows findings, and no pattern has `report`; try `--format xml`"));
        }
        Ok(())
    }
}

/// The format for a call that names none.
pub(crate) fn default_format(db: &Database, file: File) -> Format {
    let reports =
        stages::rule_set(db, file).is_some() || stages::plan(db, file, Indexes::Sorted).queries.iter().any(is_rule);
    if reports { Format::Pretty } else { Format::Xml }
}

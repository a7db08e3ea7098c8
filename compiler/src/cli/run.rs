//! `patc run`: evaluates a program on documents.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Console, Stop, program, watch};
use crate::db::{Database, File};
use crate::diagnostic::one_line;
use crate::run::{self, count_documents, reads_documents};
use crate::{Diagnostic, ErrorKind, Format, Program, Run, Severity, Source};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The program: a .pat file, a pattern graph in JSON, an XSD with marks, or Schematron
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// XML files, also packed with gzip; folders of them; or - for standard input. A program that reads only inputs needs none
    #[arg(value_name = "DOC")]
    documents: Vec<PathBuf>,
    /// How to print [default: pretty if the program reports, else xml]
    #[arg(long, value_parser = formats())]
    format: Option<Format>,
    /// Write what `into` names as files in this folder
    #[arg(long, value_name = "DIR")]
    split: Option<PathBuf>,
    /// Indent results in XML; an element that has text stays as it is
    #[arg(long)]
    indent: bool,
    /// Run again whenever the program, its schema, an input or a document changes
    #[arg(long)]
    watch: bool,
    /// The least severity that gives exit status 1
    #[arg(long, value_name = "SEVERITY", default_value = "error")]
    fail_on: FailOn,
    /// Hide the findings that this file knows
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Replace what the baseline knows of this run's rules and documents
    #[arg(long, requires = "baseline")]
    update_baseline: bool,
    /// Give exit status 2 if patc warns of the program, or of what it did not really check
    #[arg(long)]
    strict: bool,
    /// Count no nodes and look for no warnings, so that the benchmark can show what that costs
    #[arg(long, hide = true, conflicts_with = "strict")]
    no_survey: bool,
    #[command(flatten)]
    program: program::Args,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let values = Format::ALL.iter().map(|format| format.name_and_help());
    PossibleValuesParser::new(values.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|name| Format::named(&name).ok_or("there is no such format"))
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FailOn {
    Error,
    Warning,
    Info,
    Never,
}

impl FailOn {
    fn least(self) -> Option<Severity> {
        match self {
            Self::Error => Some(Severity::Error),
            Self::Warning => Some(Severity::Warning),
            Self::Info => Some(Severity::Info),
            Self::Never => None,
        }
    }
}

pub fn main(db: &mut Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let file = args.program.open(db, &args.file);
    let work = |db: &Database, console: &mut Console| run(db, file, args, console);
    let data = watch::Data { documents: Some(&args.documents), written: args.split.as_deref() };
    if args.watch { watch::repeat((db, file), &data, console, work) } else { work(db, console) }
}

impl Args {
    fn sources(&self) -> Vec<Source> {
        self.documents.iter().map(|path| if path == Path::new("-") { Source::stdin() } else { path.into() }).collect()
    }

    fn run(&self, program: &Program) -> Run {
        let run = self
            .split
            .iter()
            .fold(program.run(self.sources()).fail_on(self.fail_on.least()), Run::split)
            .indent(self.indent);
        self.baseline.iter().fold(run, if self.update_baseline { Run::update_baseline } else { Run::baseline })
    }
}

fn run(db: &Database, file: File, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let program = program::check(db, file, console)?;
    let default =
        program.with_queries(|db, file| Ok(run::default_format(db, file))).map_err(|error| console.error(&error))?;
    if args.documents.is_empty() && reads_documents(db, file) {
        return Err(console.fail("the program reads a document, and the call names none; add a file, a folder or `-`"));
    }
    let (format, colour) = (args.format.unwrap_or(default), console.colour);
    let bar = progress_bar(console.progress.then(|| count_documents(args.sources())).flatten());
    let advancing = bar.clone();
    let run =
        args.run(&program).survey(!args.no_survey).colour(console.out_colour).on_document(move || advancing.inc(1));
    let (mut out, mut err) = (AboveBar(&bar, &mut *console.out), AboveBar(&bar, &mut *console.err));
    let outcome = run.report(format, &mut out, |it| _ = err.write_all(shown(&it, format, colour).as_bytes()));
    bar.finish_and_clear();
    match outcome {
        Ok(summary) if summary.faults() > 0 => Err(Stop::Fault),
        Ok(summary) if args.strict && !(program.warnings().is_empty() && summary.warnings().is_empty()) => {
            Err(console.fail("there are warnings, and `--strict` allows none"))
        }
        Ok(summary) if summary.has_failed() => Err(Stop::Failed),
        Ok(_) => Ok(()),
        Err(error) if error.kind() == ErrorKind::Input => {
            error.diagnostics().iter().for_each(|it| console.say(&shown(it, format, colour)));
            Err(Stop::Fault)
        }
        Err(error) => Err(console.error(&error)),
    }
}

/// Beside the format `short`, a broken file gets one line too.
fn shown(diagnostic: &Diagnostic, format: Format, colour: bool) -> String {
    if format != Format::Short || diagnostic.severity() != Severity::Error {
        return diagnostic.render(None, colour);
    }
    let (file, message) = (diagnostic.file().unwrap_or_default(), diagnostic.message());
    let place = diagnostic.labels().first().map(|at| format!(":{}:{}", at.line(), at.column())).unwrap_or_default();
    let hints: String = diagnostic.hints().iter().map(|hint| format!(" ({hint})")).collect();
    one_line(&format!("{file}{place}: error: {message}{hints}")).into_owned() + "\n"
}

fn progress_bar(documents: Option<usize>) -> ProgressBar {
    let Some(documents) = documents else { return ProgressBar::hidden() };
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} files, {eta} left");
    ProgressBar::new(documents as u64).with_style(style.unwrap_or(ProgressStyle::default_bar()))
}

/// Takes the progress bar off the terminal while it writes, and for good once the bar is full.
struct AboveBar<'a>(&'a ProgressBar, &'a mut (dyn Write + Send));

impl Write for AboveBar<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self(bar, out) = self;
        if bar.length().is_some_and(|length| bar.position() >= length) && !bar.is_finished() {
            bar.finish_and_clear();
        }
        bar.suspend(|| out.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

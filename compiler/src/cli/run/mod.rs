//! `patc run`: evaluates a program on documents.
//!
//! Worker threads turn each document into a section of text. This thread puts the sections out in order.

mod baseline;
mod format;
mod job;
mod snippet;
mod sources;
mod split;
mod tally;

use std::io;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use patc_ir::Severity;
use patc_ir::plan::Query;
use patc_native::{Error, NameSurvey, Program, Runner};
use rayon::prelude::*;

use super::{Console, Stop, program, watch};
use crate::db::{Database, File};
use crate::{limits, stages};
use baseline::{Baseline, Counts};
use format::{Choice, Format, Setting};
use job::{Job, Outcome};
use sources::Source;
pub use sources::{ENDINGS, is_document};
use split::Folder;
use tally::Tally;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The program: a .pat file, or an XSD with marks
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// XML files, also packed with gzip; folders of them; or - for standard input
    #[arg(value_name = "DOC", required = true)]
    documents: Vec<PathBuf>,
    /// How to print [default: pretty if the program reports, else xml]
    #[arg(long)]
    format: Option<Choice>,
    /// Write what `into` names as files in this folder
    #[arg(long, value_name = "DIR")]
    split: Option<PathBuf>,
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
    #[command(flatten)]
    program: program::Args,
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
    let data = watch::Data { documents: &args.documents, written: args.split.as_deref() };
    if args.watch { watch::repeat((db, file), &data, console, work) } else { work(db, console) }
}

fn run(db: &Database, file: File, args: &Args, console: &mut Console) -> Result<(), Stop> {
    program::require_queries(db, file, console)?;
    let plan = stages::plan(db, file);
    let choice = args.format.unwrap_or_else(|| Choice::default_for(plan));
    let counts_records = choice == Choice::Html;
    let evaluated = if counts_records { stages::plan_with_populations(db, file) } else { plan };
    let program = match Program::new(evaluated) {
        Ok(program) => program,
        Err(fault) => return program::show(db, file, vec![fault], console),
    };
    if args.split.is_some() && !split::is_wanted(plan) {
        return Err(console.fail("`--split` has nothing to write: no pattern has `return … into \"name\"`"));
    }
    if choice.shows_only_findings() && !plan.queries.iter().any(format::reports) {
        return Err(console.fail("this format shows findings, and no pattern has `report`; try `--format xml`"));
    }
    let baseline = args.baseline.as_deref().map(|path| Baseline::read(path, args.update_baseline));
    let baseline = baseline.transpose().map_err(|cause| console.fail(cause))?;
    let inputs = program.read_inputs().map_err(|fault| {
        console.say(&snippet::fault(&fault, choice, console.colour));
        Stop::Fault
    })?;
    let several = sources::are_several(&args.documents);
    let read_inputs = || inputs.documents().iter().map(|input| input.file().to_owned()).collect();
    let mut run = Run {
        choice,
        format: choice.format(Setting { plan, several, colour: console.out_colour, fail_on: args.fail_on.least() }),
        folder: args.split.as_deref().map(Folder::new),
        tally: Tally::new(plan),
        survey: NameSurvey::default(),
        news: args.update_baseline.then(|| (read_inputs(), Counts::new())),
        progress: progress_bar(console.progress && several, &args.documents),
        console,
    };
    inputs.documents().iter().for_each(|input| run.survey.merge(NameSurvey::of(&program, input)));

    let is_once = |query: &&Query| !choice.shows_whole_results() && job::is_rule_on_inputs(query);
    let job = Job {
        plan,
        program: &program,
        runner: Runner::new(&program, &inputs),
        split: args.split.is_some(),
        baseline: baseline.as_ref(),
        counts_records,
        once: plan.queries.iter().filter(is_once).map(|query| query.name.as_str()).collect(),
    };
    let written = run.all(&job, &args.documents);
    let is_complete = written.is_ok();
    let Run { tally, news, survey, progress, console, .. } = run;
    progress.finish_and_clear();
    match written {
        Ok(()) => program::show(db, file, survey.warnings(&program), console)?,
        Err(error) if console.cannot_write(&error) == Stop::Fault => return Err(Stop::Fault),
        Err(_) => {}
    }
    if let Some((baseline, (documents, found))) = baseline.as_ref().zip(news).filter(|_| is_complete) {
        let collections = plan.inputs.iter().filter(|input| input.collection).map(|input| input.path.clone());
        let places: Vec<PathBuf> = args.documents.iter().cloned().chain(collections).collect();
        baseline.update(plan, &places, &documents, &found).map_err(|cause| console.fail(cause))?;
    }
    tally.verdict(args.fail_on.least())
}

fn progress_bar(wanted: bool, documents: &[PathBuf]) -> ProgressBar {
    if !wanted {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} files, {eta} left");
    ProgressBar::new(sources::all(documents).count() as u64).with_style(style.unwrap_or(ProgressStyle::default_bar()))
}

struct Run<'a, 'c> {
    choice: Choice,
    format: Box<dyn Format<'a> + 'a>,
    folder: Option<Folder<'a>>,
    tally: Tally,
    survey: NameSurvey,
    /// For `--update-baseline`: the documents that were checked, and their findings.
    news: Option<(Vec<String>, Counts)>,
    progress: ProgressBar,
    console: &'a mut Console<'c>,
}

impl Run<'_, '_> {
    fn all(&mut self, job: &Job<'_>, documents: &[PathBuf]) -> io::Result<()> {
        self.format.start(self.console.out)?;
        let mut sources = sources::all(documents);
        while !job.once.is_empty()
            && self.tally.documents == 0
            && let Some(source) = sources.next()
        {
            self.alone(job, &source)?;
        }
        let (mut pool, mut batches) = (None, sources::batches(sources));
        let mut next = batches.next();
        while let Some(batch) = next {
            if batch.len() > 1 && pool.is_none() {
                // Without threads the documents still run, one after the other.
                pool = rayon::ThreadPoolBuilder::new().stack_size(limits::STACK_BYTES).build().ok();
            }
            next = match &pool {
                Some(pool) if batch.len() > 1 => self.together(job, &batch, pool, || batches.next())?,
                _ => batch.iter().try_for_each(|source| self.alone(job, source)).map(|()| batches.next())?,
            };
        }
        self.progress.finish_and_clear();
        self.format.finish(&self.tally, self.console.out)?;
        self.console.out.flush()
    }

    /// A document that runs alone is put out as it goes, however large its result.
    fn alone(&mut self, job: &Job<'_>, source: &Source) -> io::Result<()> {
        let mut written = Ok(());
        let outcome = job.run(
            source,
            self.tally.documents == 0,
            self.format.section(source.name()),
            Some(&mut |text| {
                written = self.progress.suspend(|| self.format.write(text, self.console.out));
                written.is_ok()
            }),
        );
        self.progress.inc(1);
        written.and(self.accept(vec![outcome]))
    }

    /// `meanwhile` keeps no thread waiting.
    fn together<T: Send>(
        &mut self,
        job: &Job<'_>,
        batch: &[Source],
        pool: &rayon::ThreadPool,
        meanwhile: impl FnOnce() -> T + Send,
    ) -> io::Result<T> {
        let (format, progress) = (&*self.format, &self.progress);
        let run = |source: &Source| job.run(source, false, format.section(source.name()), None);
        let all = || batch.par_iter().with_max_len(1).map(run).inspect(|_| progress.inc(1)).collect();
        let (other, outcomes) = pool.join(meanwhile, all);
        self.accept(outcomes).map(|()| other)
    }

    fn accept(&mut self, outcomes: Vec<Outcome>) -> io::Result<()> {
        self.progress.clone().suspend(|| {
            let mut text = String::new();
            for outcome in outcomes {
                self.tally.add(&outcome.tally);
                self.survey.merge(outcome.survey);
                text.push_str(&outcome.text);
                if let Some((documents, found)) = self.news.as_mut().filter(|_| outcome.fault.is_none()) {
                    documents.push(outcome.name.clone());
                    // Each document finds what is wrong in an input again.
                    for (key, count) in outcome.seen.counts {
                        found.entry(key).and_modify(|most| *most = count.max(*most)).or_insert(count);
                    }
                }
                let files = self.folder.iter_mut().flat_map(|folder| folder.write_all(&outcome.name, &outcome.files));
                let faults: Vec<Error> = outcome.fault.into_iter().chain(files).collect();
                if !faults.is_empty() {
                    // What came before the fault is shown before it.
                    self.tally.faults += faults.len();
                    self.format.write(&std::mem::take(&mut text), self.console.out)?;
                    for fault in &faults {
                        self.console.say(&snippet::fault(fault, self.choice, self.console.colour));
                        self.format.fault(fault, self.console.out)?;
                    }
                }
            }
            self.format.write(&text, self.console.out)
        })
    }
}

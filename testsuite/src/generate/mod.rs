//! Random well-typed programs with small documents, and a search for one on which two ways to run it disagree.

mod document;
mod expr;
mod join;
mod lists;
mod pattern;
mod rule;
mod tape;
mod transform;
mod view;

use std::ops::Range;
use std::path::{Path, PathBuf};

use roxmltree::Document;

use crate::{Case, canonical};
use document::Model;
use tape::Tape;

/// With a second query there is always an element around the results.
const FIRST: &str = "pattern first { return 1 }\n";

/// One way to run a program on a document. It gives the result, or why there is none.
pub type Way<'a> = &'a dyn Fn(&Case, &Path) -> Result<String, String>;

/// What the queries of a batch are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Patterns,
    Lists,
    Joins,
    Rules,
    Views,
    Transforms,
}

/// Many patterns, or many views, in one file: an engine starts once for all of them.
#[derive(Clone, Debug)]
pub struct Batch {
    family: Family,
    /// What the documents mostly follow, and the schema of views.
    model: Model,
    documents: Tape,
    queries: Vec<Tape>,
    /// Words that no query has, and that shrinking must not bring in.
    banned: Vec<String>,
}

/// A batch in files.
pub struct Saved {
    /// The program.
    pub case: Case,
    /// Its main document.
    pub document: PathBuf,
    _folder: tempfile::TempDir,
}

impl Batch {
    /// The seeds that `PATC_SEEDS` names, as in `100..200`, or else the `usual` ones.
    ///
    /// # Panics
    /// If it is no range of numbers.
    #[doc(hidden)]
    pub fn seeds(usual: Range<u64>) -> Range<u64> {
        let Ok(chosen) = std::env::var("PATC_SEEDS") else { return usual };
        let (start, end) = chosen.split_once("..").expect("PATC_SEEDS is a range");
        start.parse().expect("a number")..end.parse().expect("a number")
    }

    /// `count` patterns: the same for the same seed.
    pub fn patterns(seed: u64, count: usize) -> Self {
        let queries = (1..=count as u64).map(|number| Tape::random(seed << 20 | number, 400)).collect();
        let documents = Tape::random(seed << 20, 4000);
        Self { family: Family::Patterns, model: Model::open(), documents, queries, banned: Vec::new() }
    }

    /// `count` patterns that also have lists, groups, rows, all kinds of node and XPath's spellings.
    pub fn lists(seed: u64, count: usize) -> Self {
        Self { family: Family::Lists, ..Self::patterns(seed, count) }
    }

    /// `count` joins on `<`, on ranges, and among the neighbours of a node.
    pub fn joins(seed: u64, count: usize) -> Self {
        Self { family: Family::Joins, ..Self::patterns(seed, count) }
    }

    /// `count` everyday rules, on documents that an engine can index.
    pub fn rules(seed: u64, count: usize) -> Self {
        Self { family: Family::Rules, model: Model::tidy(), ..Self::patterns(seed, count) }
    }

    /// `count` views on a random schema.
    pub fn views(seed: u64, count: usize) -> Self {
        Self {
            family: Family::Views,
            model: Model::random(&mut Tape::random(!seed, 100)),
            ..Self::patterns(seed, count)
        }
    }

    /// `count` transforms.
    pub fn transforms(seed: u64, count: usize) -> Self {
        Self { family: Family::Transforms, ..Self::patterns(seed, count) }
    }

    /// The program.
    pub fn text(&self) -> String {
        let query = |(number, tape): (usize, &Tape)| match self.family {
            Family::Patterns => pattern::pattern(&format!("p{number}"), tape.clone(), false),
            Family::Lists => pattern::pattern(&format!("l{number}"), tape.clone(), true),
            Family::Joins => join::join(&format!("j{number}"), tape.clone()),
            Family::Rules => rule::rule(&format!("r{number}"), tape.clone()),
            Family::Transforms => transform::transform(&format!("t{number}"), tape.clone()),
            Family::Views => view::view(&format!("v{number}"), &self.model, tape.clone()),
        };
        let header = match self.family {
            Family::Patterns | Family::Lists | Family::Transforms => expr::HEADER,
            Family::Joins => join::HEADER,
            Family::Rules => rule::HEADER,
            Family::Views => view::HEADER,
        };

        format!("# data: main.xml\n{header}{FIRST}") + &self.queries.iter().enumerate().map(query).collect::<String>()
    }

    fn files(&self) -> Vec<(&'static str, String)> {
        let (model, mut tape) = (&self.model, self.documents.clone());
        let sizes = [
            ("main.xml", if matches!(self.family, Family::Rules | Family::Joins) { 12 } else { 7 }),
            ("other.xml", 3),
            ("many/b.xml", 1),
            ("many/a/z.xml", 2),
        ];
        let documents = sizes.map(|(name, records)| (name, model.document(&mut tape, records)));
        let others = [("tiny.xml", rule::TINY.into()), ("model.xsd", model.xsd()), ("program.pat", self.text())];
        documents.into_iter().chain(others).collect()
    }

    /// Writes the program and its documents into a temporary folder.
    pub fn save(&self) -> Result<Saved, String> {
        let write = || -> std::io::Result<Saved> {
            let folder = tempfile::tempdir()?;
            std::fs::create_dir_all(folder.path().join("many/a"))?;
            self.files().into_iter().try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
            Ok(Saved {
                case: Case::at(folder.path().join("program.pat"))?,
                document: folder.path().join("main.xml"),
                _folder: folder,
            })
        };
        write().map_err(|error| error.to_string())
    }

    fn with(&self, queries: &[Tape]) -> Self {
        Self { queries: queries.to_vec(), ..self.clone() }
    }

    /// Leaves out the queries that have one of `words`, such as those that a dialect refuses.
    #[must_use]
    pub fn without(mut self, words: &[&str]) -> Self {
        self.banned.extend(words.iter().map(|word| word.to_string()));
        self.queries = self.queries.iter().filter(|tape| self.allows(tape)).cloned().collect();
        self
    }

    /// Keeps to numbers of few digits, for a target that is exact only up to 15.
    #[must_use]
    pub fn with_short_numbers(mut self) -> Self {
        self.model.short_numbers = true;
        self.without(&["1e15"])
    }

    fn allows(&self, tape: &Tape) -> bool {
        let query = self.with(std::slice::from_ref(tape)).queries_text();
        !self.banned.iter().any(|word| query.contains(word))
    }

    /// How many queries there are.
    pub fn count(&self) -> usize {
        self.queries.len()
    }

    /// The result of each query, in comparable form.
    pub fn results(&self, way: Way) -> Result<Vec<String>, String> {
        let saved = self.save()?;
        let run = std::panic::AssertUnwindSafe(|| way(&saved.case, &saved.document));
        let text = std::panic::catch_unwind(run)
            .map_err(|panic| format!("a panic: {:?}", panic.downcast_ref::<String>()))??;
        let document = Document::parse(text.trim()).map_err(|error| format!("not XML ({error}): {text:.300}"))?;
        let results: Vec<String> = document.root_element().children().skip(1).map(canonical::of_node).collect();
        if results.len() == self.count() {
            Ok(results)
        } else {
            Err(format!("{} results for {} queries", results.len(), self.count()))
        }
    }

    /// Checks that both ways give each query one result. If not, the error shows a small query and document on
    /// which they differ, after at most `budget` further runs. With no budget it shows all such queries as they are.
    pub fn compare(&self, trusted: Way, tested: Way, budget: usize) -> Result<(), String> {
        let suspects = match (self.results(trusted), self.results(tested)) {
            (Ok(one), Ok(other)) => match one.iter().zip(&other).position(|(one, other)| one != other) {
                Some(_) if budget == 0 => return Err(self.all_differences(&one, &other)),
                Some(first) => &self.queries[first..=first],
                None => return Ok(()),
            },
            (Err(error), _) | (_, Err(error)) if budget == 0 => return Err(self.all_failures(trusted, tested, &error)),
            _ => &self.queries[..],
        };
        let disagree = |batch: &Self| batch.results(trusted).map_or(true, |one| Ok(one) != batch.results(tested));
        let mut small = self.with(suspects);
        while small.count() > 1 {
            let (front, back) = small.queries.split_at(small.count() / 2);
            small = if disagree(&self.with(front)) { self.with(front) } else { self.with(back) };
        }
        let query = small.queries[0]
            .shrink(budget / 2, |tape| self.allows(tape) && disagree(&self.with(std::slice::from_ref(tape))));
        small.queries = vec![query];
        small.documents =
            small.documents.shrink(budget / 2, |tape| disagree(&Self { documents: tape.clone(), ..small.clone() }));
        Err(small.report(trusted, tested))
    }

    /// Each query whose results differ, with the place where they part.
    fn all_differences(&self, expected: &[String], got: &[String]) -> String {
        let differing =
            self.queries.iter().zip(expected.iter().zip(got)).filter(|(_, (expected, got))| expected != got);
        let show = |(tape, (expected, got)): (&Tape, (&String, &String))| {
            format!(
                "{}{}\n",
                self.with(std::slice::from_ref(tape)).queries_text(),
                canonical::difference(got, expected)
            )
        };
        differing.map(show).collect()
    }

    /// The queries because of which this batch fails with `error`, and those that differ beside them.
    fn all_failures(&self, trusted: Way, tested: Way, error: &str) -> String {
        let (front, back) = self.queries.split_at(self.count() / 2);
        let halves = [front, back].into_iter().filter(|_| self.count() > 1);
        let found: String = halves.filter_map(|half| self.with(half).compare(trusted, tested, 0).err()).collect();
        if found.is_empty() { format!("{}FAILED: {error:.600}\n", self.queries_text()) } else { found }
    }

    fn queries_text(&self) -> String {
        self.text().split_once(FIRST).map_or(String::new(), |(_, queries)| queries.into())
    }

    fn report(&self, trusted: Way, tested: Way) -> String {
        let query = self.queries_text();
        let is_used = |name: &str| {
            name == "main.xml"
                || name == "model.xsd" && self.family == Family::Views
                || query.contains(&format!("${}", name.split(['.', '/']).next().unwrap_or(name)))
        };
        let files: String = self
            .files()
            .iter()
            .filter(|(name, _)| is_used(name))
            .map(|(name, text)| format!("{name}: {text}\n"))
            .collect();
        let [trusted, tested] = [trusted, tested]
            .map(|way| self.results(way).map_or_else(|error| format!("FAILED: {error}"), |it| it.concat()));
        format!("{query}{files}expected: {trusted}\n     got: {tested}")
    }
}

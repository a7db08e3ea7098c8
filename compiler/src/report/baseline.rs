//! Baselines: findings that are already known. None is tied to a line, so the lines may move.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;
use patc_events::Finding;
use serde_json::{Value, json};

use crate::files;

/// The one name of a document that is no path.
pub const STANDARD_INPUT: &str = "<stdin>";

/// The member that marks a baseline, and the newest version of the format.
const FORMAT: &str = "patc-baseline";
const VERSION: u64 = 1;

/// What tells one finding from another.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key {
    /// From the baseline's folder, with `/`.
    file: String,
    pattern: String,
    message: String,
    /// The start tag, attribute or text as it is written, with its white space folded.
    source: String,
}

/// How often each finding occurs.
type Counts = HashMap<Key, u64>;

pub struct Baseline {
    path: PathBuf,
    known: BTreeMap<Key, u64>,
    /// Whether the run is to replace what is known, so that all it finds counts as known.
    updating: bool,
}

impl Baseline {
    pub fn read(path: &Path, updating: bool) -> Result<Self, String> {
        let known = match std::fs::read(path) {
            Ok(bytes) => parse(&bytes).map_err(|cause| format!("{} {cause}", path.display()))?,
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                return Err(format!("cannot read {}: {}", path.display(), files::cause(&error)));
            }
            Err(_) if updating => BTreeMap::new(),
            Err(_) => return Err(format!("there is no baseline {}; add --update-baseline to make it", path.display())),
        };
        Ok(Self { path: files::locate(path), known, updating })
    }

    pub fn is_updating(&self) -> bool {
        self.updating
    }

    /// Counts a finding among those `seen` in one document, and tells whether it is known.
    pub fn hides(&self, pattern: &str, finding: &Finding<'_>, seen: &mut Seen) -> bool {
        let name = finding.document.file();
        let file = seen.files.entry(name.into()).or_insert_with(|| self.relative(name)).clone();
        let folded = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let source = folded(finding.source());
        let mut key = Key { file, pattern: pattern.into(), message: finding.message.into(), source };
        if !self.updating && !self.known.contains_key(&key) {
            // A stored file may have only as much of a long source as an excerpt shows.
            let place = finding.place();
            key.source = folded(&place.excerpt[place.marked]);
        }
        let known = self.known.get(&key).copied().unwrap_or(0);
        let times = seen.counts.entry(key).or_default();
        *times += 1;
        self.updating || *times <= known
    }

    fn relative(&self, file: &str) -> String {
        if file == STANDARD_INPUT {
            return file.into();
        }
        let (file, folder) = (files::locate(Path::new(file)), self.path.parent().unwrap_or(&self.path));
        let common = file.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
        if common == 0 {
            // No relative path leads to another drive.
            return file.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        }
        let steps =
            folder.components().skip(common).map(|_| Component::ParentDir).chain(file.components().skip(common));
        steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    /// Replaces what is known about the patterns and documents of this run, and keeps the rest.
    ///
    /// A file that is gone from a folder among the `places` counts as a document without findings.
    pub fn update(&self, rules: &IndexSet<&str>, places: &[PathBuf], update: &Update) -> Result<(), String> {
        let Update { documents, found } = update;
        let mut covered: HashSet<String> = documents.iter().map(|name| self.relative(name)).collect();
        covered.extend(found.keys().map(|key| key.file.clone()));
        let folders: Vec<PathBuf> = places.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let is_gone = |file: &&String| {
            let path = self.path.with_file_name(file);
            let nearest = path.ancestors().find_map(|above| above.canonicalize().ok());
            !path.exists() && nearest.is_some_and(|nearest| folders.iter().any(|folder| nearest.starts_with(folder)))
        };
        let files = self.known.keys().map(|key| &key.file).filter(|file| *file != STANDARD_INPUT);
        covered.extend(files.collect::<HashSet<_>>().into_iter().filter(is_gone).cloned());
        let has_run = |key: &Key| covered.contains(&key.file) && rules.contains(key.pattern.as_str());
        let all: BTreeMap<&Key, &u64> = self.known.iter().filter(|(key, _)| !has_run(key)).chain(found).collect();
        let line = |(Key { file, pattern, message, source }, count): (&Key, &u64)| {
            let [file, pattern, message, source] = [file, pattern, message, source].map(|text| json!(text));
            format!(
                "\n{{\"file\":{file},\"pattern\":{pattern},\"message\":{message},\"source\":{source},\"count\":{count}}}"
            )
        };
        let findings = all.into_iter().map(line).collect::<Vec<_>>().join(",");
        let text = format!("{{\"{FORMAT}\":{VERSION},\"findings\":[{findings}\n]}}\n");
        files::replace(&self.path, text.as_bytes())
            .map_err(|error| format!("cannot write {}: {}", files::shown(&self.path), files::cause(&error)))
    }
}

/// The findings of one document so far.
#[derive(Default)]
pub struct Seen {
    counts: Counts,
    files: HashMap<String, String>,
}

/// The documents that a run has checked, and their findings.
#[derive(Default)]
pub struct Update {
    documents: Vec<String>,
    found: Counts,
}

impl Update {
    pub fn add(&mut self, document: &str, seen: Seen) {
        self.documents.push(document.into());
        // Each document finds what is wrong in an input again.
        for (key, count) in seen.counts {
            self.found.entry(key).and_modify(|most| *most = count.max(*most)).or_insert(count);
        }
    }
}

fn parse(bytes: &[u8]) -> Result<BTreeMap<Key, u64>, String> {
    let text = files::decode(bytes).map_err(|cause| format!("cannot be read: {cause}"))?;
    let all: Value = serde_json::from_str(&text).map_err(|error| format!("is no baseline: {error}"))?;
    match all[FORMAT].as_u64() {
        Some(1..=VERSION) => {}
        Some(newer) => {
            return Err(format!("has the format {newer}, and this patc reads up to {VERSION}; use a newer one"));
        }
        None => return Err(format!("is no baseline: it has no \"{FORMAT}\"")),
    }
    let entry = |finding: &Value| {
        let text = |name: &str| finding[name].as_str().map(String::from);
        let key =
            Key { file: text("file")?, pattern: text("pattern")?, message: text("message")?, source: text("source")? };
        Some((key, finding["count"].as_u64()?))
    };
    let findings = all["findings"].as_array().ok_or("is no baseline: it has no \"findings\"")?;
    findings
        .iter()
        .map(|finding| entry(finding).ok_or_else(|| format!("has an incomplete finding: {finding}")))
        .collect()
}

//! `--split`: the files that `into` names. Their names come from documents, so none is trusted.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use patc_events::{Event, Printer};
use patc_ir::plan::{Content, Output, Part, Plan, Query};
use patc_xml::Error;

use crate::files;
use crate::report::indent::indent;

pub fn is_wanted(plan: &Plan) -> bool {
    plan.queries.iter().flat_map(Query::walk).any(|part| matches!(part, Part::Content(Content::File(..))))
}

/// Takes the files out of one document's events.
pub struct Splitter<'a> {
    output: Output,
    indents: bool,
    in_transform: bool,
    open: Vec<(String, String, Printer)>,
    done: &'a mut Vec<(String, String)>,
}

impl<'a> Splitter<'a> {
    pub fn new(output: Output, indents: bool, done: &'a mut Vec<(String, String)>) -> Self {
        Self { output, indents, in_transform: false, open: Vec::new(), done }
    }

    /// Whether the event is part of a file.
    pub fn takes(&mut self, event: Event<'_>) -> bool {
        match (event, self.open.last_mut()) {
            (Event::Query(query), _) => {
                self.in_transform = query.transform().is_some();
                return false;
            }
            (Event::File(name), _) => {
                let printer = if self.in_transform { Printer::file_of_transform } else { Printer::file };
                self.open.push((name.into(), String::new(), printer(self.output)));
            }
            (_, None) => return false,
            (Event::EndFile, _) => {
                let file = self.open.pop();
                self.done.extend(file.map(|(name, text, _)| (name, if self.indents { indent(&text) } else { text })));
            }
            (_, Some((_, text, printer))) => printer.event(event, text),
        }
        true
    }
}

pub struct Folder<'a> {
    path: &'a Path,
    written: HashSet<PathBuf>,
}

impl<'a> Folder<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self { path, written: HashSet::new() }
    }

    /// Writes what can be written, and gives a fault for each other file.
    pub fn write_all(&mut self, document: &str, files: &[(String, String)]) -> Vec<Error> {
        let fault = |(name, text): &(String, String)| {
            let cause = self.write(name, text).err()?;
            Some(Error::new(document, format!("cannot write the file \"{name}\" in {}: {cause}", self.path.display())))
        };
        files.iter().filter_map(fault).collect()
    }

    fn write(&mut self, name: &str, text: &str) -> Result<(), String> {
        let mut path = self.path.to_path_buf();
        for component in Path::new(name).components() {
            match component {
                Component::Normal(part) => path.push(part),
                Component::CurDir => continue,
                _ => return Err("a name may not be absolute or hold `..`".into()),
            }
            if path.is_symlink() {
                return Err(format!("{} is a link, which could lead out of the folder", path.display()));
            }
        }
        if path == self.path || name.ends_with(std::path::is_separator) {
            return Err("that is not the name of a file".into());
        }
        if !self.written.insert(path.clone()) {
            return Err("an earlier match has the same name, and its file is kept".into());
        }
        let folder = path.parent().unwrap_or(self.path);
        std::fs::create_dir_all(folder)
            .and_then(|()| files::replace(&path, text.as_bytes()))
            .map_err(|error| files::cause(&error))
    }
}

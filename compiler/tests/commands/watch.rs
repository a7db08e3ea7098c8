//! `--watch`, with files changed from outside.

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::Folder;

/// A running `patc`, and the lines of both its outputs.
struct Watching(Child, Receiver<String>);

impl Watching {
    fn start(folder: &Folder, args: &str) -> Self {
        let (reader, writer) = std::io::pipe().expect("a pipe");
        let child = folder.command(args).stdout(writer.try_clone().expect("a pipe")).stderr(writer).spawn();
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self(child.expect("patc starts"), lines)
    }

    /// Waits for the end of a round that prints `wanted`.
    fn expect(&self, wanted: &str) {
        let mut seen = String::new();
        loop {
            let line = self.1.recv_timeout(Duration::from_secs(60));
            let line = line.unwrap_or_else(|_| panic!("no `{wanted}` in:\n{seen}"));
            seen += &format!("{line}\n");
            if line.contains("watching for changes") && seen.contains(wanted) {
                return;
            }
        }
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn save_by_rename(folder: &Folder, name: &str, text: &str) {
    folder.put("draft~", text);
    std::fs::rename(folder.0.path().join("draft~"), folder.0.path().join(name)).expect("renamed");
}

fn schema(element: &str) -> String {
    format!(r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="{element}" type="string"/></schema>"#)
}

#[test]
fn compiling_follows_the_program_its_schema_and_used_files() {
    let folder = Folder::with(&[("p.pat", "pattern p { return"), ("s.xsd", &schema("a"))]);
    let watching = Watching::start(&folder, "--backend xquery --watch -o out.xq p.pat");
    watching.expect("status 2");
    save_by_rename(&folder, "p.pat", "schema 's.xsd'\nuse 'lib/new/d.pat'\nview v { mark a[. = word()] }");
    watching.expect("cannot read lib/new/d.pat");
    folder.put("lib/new/d.pat", "def word() = 'first'");
    watching.expect("status 0");
    for word in ["second", "third"] {
        save_by_rename(&folder, "lib/new/d.pat", &format!("def word() = '{word}'"));
        while !folder.get("out.xq").is_some_and(|code| code.contains(word)) {
            watching.expect("status 0");
        }
    }
    folder.put("s.xsd", schema("b"));
    watching.expect("status 2");
    assert!(folder.get("out.xq").is_some_and(|code| code.contains("third")), "an error leaves the last good code");
}

#[test]
fn running_follows_documents_and_inputs() {
    let program = "output text\ninput $more = 'more.xml'\npattern p { return concat(/a, '+', $more/a) }";
    let folder = Folder::with(&[("p.pat", program), ("more.xml", "<a>x</a>"), ("docs/1.xml", "<a>one</a>")]);
    let watching = Watching::start(&folder, "run --watch p.pat docs");
    watching.expect("one+x");
    save_by_rename(&folder, "more.xml", "<a>y</a>");
    watching.expect("one+y");
    folder.put("docs/new/2.xml", "<a>");
    watching.expect("status 2");
    folder.put("docs/new/2.xml", "<a>two</a>");
    watching.expect("two+y");
}

#[test]
fn standard_input_cannot_be_watched() {
    let outcome = Folder::with(&[("p.pat", "pattern p { return 1 }")]).call("run --watch p.pat -");
    assert!(outcome.status == 2 && outcome.err.contains("standard input"), "{outcome:?}");
}

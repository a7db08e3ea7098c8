//! A temporary folder in which `patc` runs as a process.
#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::process::{Child, Command, Stdio};

pub struct Folder(pub tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().expect("a folder"));
        files.iter().for_each(|(name, text)| folder.put(name, text));
        folder
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().expect("a parent")).expect("a folder");
        std::fs::write(path, content).expect("a file");
    }

    pub fn get(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }

    pub fn spawn(&self, command: &mut Command) -> Child {
        let piped =
            command.current_dir(self.0.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        piped.spawn().expect("the command starts")
    }

    pub fn finish(mut child: Child, input: &str) -> Outcome {
        child.stdin.take().expect("a pipe").write_all(input.as_bytes()).expect("written");
        let output = child.wait_with_output().expect("patc ends");
        let text = |bytes| String::from_utf8(bytes).expect("UTF-8");
        let err = text(output.stderr);
        Outcome {
            status: output.status.code().unwrap_or_else(|| panic!("a signal: {err}")),
            out: text(output.stdout),
            err,
        }
    }

    pub fn patc(&self, args: &[&str]) -> Outcome {
        Self::finish(self.spawn(Command::new(env!("CARGO_BIN_EXE_patc")).args(args)), "")
    }
}

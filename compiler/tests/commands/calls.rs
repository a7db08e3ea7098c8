//! Calls of `patc` whose arguments are written as one line.

use std::process::{Child, Command};

use crate::support::{Folder, Outcome};

impl Folder {
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_patc"));
        command.args(args.split(' ')).current_dir(self.0.path());
        command
    }

    pub fn start(&self, args: &str) -> Child {
        self.spawn(&mut self.command(args))
    }

    pub fn pipe(&self, args: &str, input: &str) -> Outcome {
        Self::finish(self.start(args), input)
    }

    pub fn call(&self, args: &str) -> Outcome {
        self.pipe(args, "")
    }
}

//! A current Saxon-HE, from the Python package `saxonche`.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use super::xslt::Processor;
use super::{Answer, Engine, python_environment, xquery};
use crate::Case;

#[derive(Clone, Copy)]
pub enum SaxonC {
    XQuery,
    Xslt,
}

fn python(script: &str) -> Command {
    let mut command = Command::new(python_environment().join("bin/python"));
    command.args(["-c", script]);
    command
}

impl Engine for SaxonC {
    fn name(&self) -> &'static str {
        match self {
            Self::XQuery => "saxonche",
            Self::Xslt => "saxonche-xslt",
        }
    }

    fn flags(&self) -> &'static [&'static str] {
        match self {
            Self::XQuery => xquery::Saxon.flags(),
            Self::Xslt => Processor::Saxon.flags(),
        }
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn is_installed(&self) -> bool {
        static IMPORTS: LazyLock<bool> = LazyLock::new(|| Answer::of(&mut python("import saxonche")).is_ok());
        *IMPORTS
    }

    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        let name = match self {
            Self::XQuery => "query.xq",
            Self::Xslt => "stylesheet.xsl",
        };
        Answer::of_file(name, code, |file| {
            let mut command = python(include_str!("saxon_c.py"));
            command.arg(file).arg(document);
            command
        })
    }
}

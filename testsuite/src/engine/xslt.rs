//! xsltproc and Saxon-HE, from Debian's `xsltproc` and `libsaxonhe-java`.

use std::path::Path;
use std::process::Command;

use super::xquery::SAXON;
use super::{Answer, Engine, java};
use crate::Case;

/// An XSLT processor with one of the dialects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Processor {
    /// XSLT 1.0 on xsltproc.
    Xsltproc,
    /// XSLT 3.0 on Saxon.
    Saxon,
    /// XSLT 1.0 on Saxon, in its backwards-compatible mode.
    SaxonOld,
}

impl Processor {
    /// Each of them.
    pub const ALL: [Self; 3] = [Self::Xsltproc, Self::Saxon, Self::SaxonOld];

    /// The command that runs a stylesheet with some parameters. Without `output` it prints the result.
    pub fn command(
        self,
        stylesheet: &Path,
        document: &Path,
        params: &[(&str, &str)],
        output: Option<&Path>,
    ) -> Command {
        if self == Self::Xsltproc {
            let mut command = Command::new("xsltproc");
            command.arg("--nonet").args(params.iter().flat_map(|(name, value)| ["--stringparam", name, value]));
            command.args(output.iter().flat_map(|file| [Path::new("-o"), file])).arg(stylesheet).arg(document);
            return command;
        }
        let mut command = java(SAXON, "net.sf.saxon.Transform");
        command.args([format!("-s:{}", document.display()), format!("-xsl:{}", stylesheet.display())]);
        command.arg("-strip:none").args(output.map(|file| format!("-o:{}", file.display())));
        command.args(params.iter().map(|(name, value)| format!("{name}={value}")));
        command
    }
}

impl Engine for Processor {
    fn name(&self) -> &'static str {
        match self {
            Self::Xsltproc => "xsltproc",
            Self::Saxon => "saxon-xslt",
            Self::SaxonOld => "saxon-xslt1",
        }
    }

    fn flags(&self) -> &'static [&'static str] {
        if *self == Self::Saxon { &["--backend", "xslt", "--dialect", "3.0"] } else { &["--backend", "xslt"] }
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn is_installed(&self) -> bool {
        match self {
            Self::Xsltproc => Command::new("xsltproc").arg("--version").output().is_ok(),
            _ => Path::new(SAXON).exists(),
        }
    }

    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        Answer::of_file("stylesheet.xsl", code, |stylesheet| self.command(stylesheet, document, &[], None))
    }
}

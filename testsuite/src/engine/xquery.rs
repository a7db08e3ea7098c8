//! BaseX and Saxon-HE, from Debian's `basex` and `libsaxonhe-java`.

use std::path::Path;

use super::{Answer, Engine, java};
use crate::Case;

const BASEX: &str = "/usr/share/java/basex.jar";
pub(super) const SAXON: &str = "/usr/share/java/Saxon-HE.jar";

pub struct BaseX;

impl Engine for BaseX {
    fn name(&self) -> &'static str {
        "basex"
    }

    fn flags(&self) -> &'static [&'static str] {
        &["--backend", "xquery"]
    }

    fn is_installed(&self) -> bool {
        Path::new(BASEX).exists()
    }

    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        Answer::of_file("query.xq", code, |query| {
            let mut command = java(BASEX, "org.basex.BaseX");
            command.args(["-w", "-i"]).arg(document).arg(query);
            command
        })
    }
}

pub struct Saxon;

impl Engine for Saxon {
    fn name(&self) -> &'static str {
        "saxon"
    }

    fn flags(&self) -> &'static [&'static str] {
        BaseX.flags()
    }

    fn is_installed(&self) -> bool {
        Path::new(SAXON).exists()
    }

    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        Answer::of_file("query.xq", code, |query| {
            let mut command = java(SAXON, "net.sf.saxon.Query");
            command.args([
                format!("-s:{}", document.display()),
                format!("-q:{}", query.display()),
                "-strip:none".into(),
            ]);
            command
        })
    }
}

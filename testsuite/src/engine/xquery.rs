//! BaseX and Saxon-HE, from Debian's `basex` and `libsaxonhe-java`.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use super::{Answer, Engine, java};
use crate::Case;

/// `PATC_BASEX` names the archive of another version.
static BASEX: LazyLock<String> =
    LazyLock::new(|| std::env::var("PATC_BASEX").unwrap_or_else(|_| "/usr/share/java/basex.jar".into()));
pub(super) const SAXON: &str = "/usr/share/java/Saxon-HE.jar";

pub struct BaseX;

fn basex() -> Command {
    java(&BASEX, "org.basex.BaseX")
}

/// The flags with which a version of BaseX keeps white space. `-w` does so up to 9, and strips it from 10 on.
fn keeping_white_space(version: &str) -> Result<&'static [&'static str], String> {
    let major = version.trim().split('.').next().and_then(|major| major.parse::<u32>().ok());
    Ok(if major.ok_or(format!("`{version}` is no version of BaseX"))? < 10 { &["-w"] } else { &[] })
}

impl Engine for BaseX {
    fn name(&self) -> &'static str {
        "basex"
    }

    fn flags(&self) -> &'static [&'static str] {
        &["--backend", "xquery"]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn is_installed(&self) -> bool {
        Path::new(&*BASEX).exists()
    }

    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        static FLAGS: LazyLock<Result<&[&str], String>> =
            LazyLock::new(|| keeping_white_space(&Answer::of(basex().arg("-qdb:system()//version/string()"))?.text));
        let flags = FLAGS.clone()?;
        Answer::of_file("query.xq", code, |query| {
            let mut command = basex();
            command.args(flags).arg("-i").arg(document).arg(query);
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

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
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

#[test]
fn only_old_versions_of_basex_get_the_flag() {
    assert_eq!(keeping_white_space("9.7.2\n"), Ok(&["-w"][..]));
    assert_eq!(keeping_white_space("10.0"), Ok(&[][..]));
    assert_eq!(keeping_white_space("12.4 beta"), Ok(&[][..]));
    assert!(keeping_white_space("").is_err());
}

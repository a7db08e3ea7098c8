//! `patc schema --html`: clicks give a view, and the view gives the expected result.

use std::ffi::OsStr;

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::{browser, canonical, folder, patc};

pub fn trials() -> Vec<Trial> {
    vec![browser::trial("marking::clicks", clicks), browser::trial("marking::awkward", awkward)]
}

/// Runs a function of `marking.js` on the page of `NAME.xsd`, and the view that it leaves on `NAME.xml`.
fn mark(name: &str, function: &str, expected: &str) -> Result<(), String> {
    let call = |args: &[&OsStr]| {
        let outcome = patc(&Cli::new(), args);
        if outcome.status == 0 { Ok(outcome.out) } else { Err(format!("{args:?}: {}{}", outcome.out, outcome.err)) }
    };
    let [xsd, xml] = ["xsd", "xml"].map(|ending| folder("data").join(name).with_extension(ending));
    let page = call(&["schema".as_ref(), xsd.as_ref(), "--html".as_ref()])?;
    let view = browser::drive(&page, include_str!("marking.js"), &format!("{function}()"))?;
    let file = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
    std::fs::write(&file, &view).map_err(|error| error.to_string())?;
    call(&["fmt".as_ref(), "--check".as_ref(), file.path().as_ref()])?;
    let result = call(&["run".as_ref(), file.path().as_ref(), xml.as_ref()])?;
    if canonical(&result)? == canonical(expected)? { Ok(()) } else { Err(format!("{view}gave {result}")) }
}

fn clicks() -> Result<(), String> {
    let person = r#"<person id="p1" surname="Berg" initials="U." group="DB"/>"#;
    let course = r#"<course code="ST1"><name>Software Technology</name></course>"#;
    mark("courses", "clicks", &format!("<marked>{person}{course}</marked>"))
}

fn awkward() -> Result<(), String> {
    let expected = r#"<marked><in xmlns="urn:a" xml:lang="de"/><mark>plain</mark></marked>"#;
    mark("awkward", "awkward", expected)
}

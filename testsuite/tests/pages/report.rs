//! `patc run --format html`, with 100,000 findings and with text that would like to be markup.

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::{browser, patc};

const RULES: &str = r#"use std
pattern titled = mandatory(//object, title)
pattern years = is_number(//object[@id], year) report warning
pattern pairs { match $o in //object, $y in $o/year where $y = "x" report info $o "one of its years is x" }
pattern quiet = mandatory(/objects, object)
"#;

const HOSTILE: &str = r#"<objects>
<object id="h"><title/>
<year>&lt;/script>&lt;img src=x onerror="document.body.dataset.error='ran'"></year><!-- </script><script>alert(1)</script> -->
<year>x</year><year>x</year><year>1900</year>
</object>
</objects>"#;

pub fn trials() -> Vec<Trial> {
    vec![browser::trial("report::large_and_hostile", large_and_hostile)]
}

fn large_and_hostile() -> Result<(), String> {
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let many = format!("<objects>\n{}</objects>", "<object/>\n".repeat(100_000));
    let files = [("rules.pat", RULES), ("a.xml", &many), ("b <i>.xml", HOSTILE), ("c.xml", "<objects>")];
    let paths = files.map(|(name, text)| {
        let path = scratch.path().join(name);
        std::fs::write(&path, text).map(|()| path.display().to_string()).unwrap_or_default()
    });
    let page = patc(&Cli::new(), ["run", "--format", "html"].map(String::from).into_iter().chain(paths));
    let seen = browser::drive(&page.out, include_str!("report.js"), "use()")?;
    let expected = [
        "100,005 findings in 2 documents. 1 file could not be checked:",
        "titled 100,001 100,000 100.0 % 100,000 | years 4 3 75.0 % 3 | pairs 100,001 1 < 0.1 % 2 | quiet 2 0 0.0 % 0",
        "all: 1–50 of 100,005, 50 shown",
        "next: 51–100 of 100,005, 50 shown",
        "severity: 1–2 of 2, 2 shown",
        "rule and severity: no findings, 0 shown",
        "file: 1–5 of 5, 5 shown",
        r#"year "</script><img src=x onerror="document.body.dataset.error='ran'">" is not a number"#,
        "lines 1 2 3 4 5, marked <year>, 0 foreign elements",
    ];
    if seen == expected.join("\n") && page.status == 2 { Ok(()) } else { Err(seen) }
}

//! Schematron: the cases in `schematron/` and the values in `schematron/xpath.txt`, under `patc run` and on engines.

use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::engine::{self, Engine, native};
use patc_testsuite::{Case, folder};

const FAILS: &str = "fails";

fn main() -> std::process::ExitCode {
    let (cli, cases) = (Arc::new(Cli::new()), Case::all("schematron"));
    let mut trials = native::trials_of(&cli, &cases);
    for level in ["-O1", "-O0"] {
        trials.push(Trial::test(format!("run::xpath{level}"), move || {
            Ok(values_agree(|case| native::answer(&Cli::new(), case, &orders(), &[level]))?)
        }));
    }
    for engine in engine::all() {
        trials.extend(engine::trials_of(&cli, &engine, &cases));
        // XSLT 1.0 refuses the regular expressions among them.
        if engine.flags() != ["--backend", "xslt"] {
            trials.push(engine::trial(format!("{}::xpath", engine.name()), engine.clone(), values_on));
        }
        if engine.name() == "saxonche" {
            trials.push(engine::trial("saxonche::the-values-are-its-own".into(), engine.clone(), values_of_saxon));
            trials.push(engine::trial("saxonche::svrl-locations".into(), engine, locations));
        }
    }
    patc_testsuite::run(trials)
}

fn orders() -> std::path::PathBuf {
    folder("data/orders.xml")
}

/// Each expression with its value.
fn table() -> Vec<(&'static str, &'static str)> {
    include_str!("../schematron/xpath.txt").lines().filter_map(|line| line.split_once(" ⇒ ")).collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn with_rules<T>(rules: &str, work: impl FnOnce(&Case) -> Result<T, String>) -> Result<T, String> {
    let schema = "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt3'>";
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let file = scratch.path().join("rules.sch");
    let case =
        std::fs::write(&file, format!("{schema}<pattern>{rules}</pattern></schema>")).and_then(|()| Case::at(file));
    work(&case.map_err(|error| error.to_string())?)
}

fn compare(values: &[&str]) -> Result<(), String> {
    let table = table();
    if values.len() != table.len() {
        return Err(format!("{} values for {} expressions", values.len(), table.len()));
    }
    let wrong = table.iter().zip(values).filter(|((_, wanted), got)| wanted.trim() != got.trim());
    let wrong: Vec<_> = wrong.map(|((expr, wanted), got)| format!("{expr} gives {got}, and not {wanted}")).collect();
    if wrong.is_empty() { Ok(()) } else { Err(wrong.join("\n")) }
}

/// Has `answer` run a schema with one report for each expression.
fn values_agree(answer: impl FnOnce(&Case) -> Result<String, String>) -> Result<(), String> {
    let report =
        |(expr, _): (&str, &str)| format!("<report test='true()'><value-of select=\"{}\"/></report>", escaped(expr));
    let reports: String = table().into_iter().map(report).collect();
    let result = with_rules(&format!("<rule context='orders'>{reports}</rule>"), answer)?;
    let result = roxmltree::Document::parse(&result).map_err(|error| error.to_string())?;
    let messages = result.root_element().children().map(|finding| finding.text().unwrap_or_default());
    compare(&messages.map(|it| if it.starts_with("cannot be checked") { FAILS } else { it }).collect::<Vec<_>>())
}

fn values_on(engine: &dyn Engine) -> Result<(), String> {
    values_agree(|case| {
        let compiled = case.call(&Cli::new(), engine.flags());
        if compiled.status == 0 { Ok(engine.execute(&compiled.out, &orders(), case)?.text) } else { Err(compiled.err) }
    })
}

/// The strings that Saxon gives for XQuery expressions on the element `orders`.
fn lines_of(saxon: &dyn Engine, exprs: impl Iterator<Item = String>) -> Result<String, String> {
    let exprs = exprs.collect::<Vec<_>>().join(",\n");
    let query = format!(
        "declare option Q{{http://www.w3.org/2010/xslt-xquery-serialization}}method 'text'; /*/string-join(({exprs}), '&#10;')"
    );
    with_rules("", |case| Ok(saxon.execute(&query, &orders(), case)?.text))
}

fn values_of_saxon(saxon: &dyn Engine) -> Result<(), String> {
    let value = |(expr, _)| format!("try {{ string-join(({expr}) ! string(), ' ') }} catch * {{ '{FAILS}' }}");
    compare(&lines_of(saxon, table().into_iter().map(value))?.lines().collect::<Vec<_>>())
}

/// The location of each node, evaluated as XPath, gives that node and no other.
fn locations(saxon: &dyn Engine) -> Result<(), String> {
    let number = "concat(count(preceding::node()), ' ', count(ancestor::node()), ' ', name())";
    let rule = format!(
        "<rule context='/ | node() | @*'><report test='true()'><value-of select=\"{number}\"/></report></rule>"
    );
    let svrl = with_rules(&rule, |case| {
        let args = ["run".as_ref(), "--format=svrl".as_ref(), case.path.as_os_str(), orders().as_os_str()]
            .map(ToOwned::to_owned);
        Ok(patc_testsuite::patc(&Cli::new(), args).out)
    })?;
    let svrl = roxmltree::Document::parse(&svrl).map_err(|error| error.to_string())?;
    let found =
        svrl.descendants().filter_map(|it| Some((it.attribute("location")?, it.first_element_child()?.text()?)));
    let (places, wanted): (Vec<_>, Vec<_>) = found.unzip();
    let got = lines_of(saxon, places.iter().map(|place| format!("({place}) ! normalize-space({number})")))?;
    if got.lines().eq(wanted) && places.len() > 70 { Ok(()) } else { Err(format!("{places:?} gave {got}")) }
}

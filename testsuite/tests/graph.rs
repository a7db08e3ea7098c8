//! `patc graph`: every program gives its answer as JSON and as text again, and nothing in its picture overlaps.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::engine::native;
use patc_testsuite::generate::Batch;
use patc_testsuite::golden::snapshot;
use patc_testsuite::{Case, folder};

type Generator = fn(u64, usize) -> Batch;

const GENERATORS: [(&str, Generator); 6] = [
    ("patterns", Batch::patterns),
    ("lists", Batch::lists),
    ("joins", Batch::joins),
    ("rules", Batch::rules),
    ("views", Batch::views),
    ("transforms", Batch::transforms),
];

fn main() -> std::process::ExitCode {
    let (scratch, mut trials) = (Arc::new(copy_of(&["cases", "data"])), Vec::new());
    for mut case in Case::all("cases") {
        case.path = scratch.path().join("cases").join(case.path.file_name().expect("a name"));
        trials.push(Trial::test(format!("case::{}", case.name), move || Ok(of_case(&case)?)));
    }
    for (kind, generate) in GENERATORS {
        for seed in Batch::seeds(0..1) {
            trials.push(Trial::test(format!("generated::{kind}::{seed}"), move || Ok(of_batch(&generate(seed, 60))?)));
        }
    }
    let shapes = Case::at(folder("graphs/shapes.pat")).expect("the file exists");
    for form in ["dot", "mermaid", "json"] {
        let case = shapes.clone();
        trials.push(snapshot(&folder("golden"), "graph", form, move || printed(&case, form).expect("no error")));
    }
    trials.push(Trial::test("shapes", move || Ok(is_legible(&printed(&shapes, "svg")?)?)));
    trials.push(Trial::test("version_1_opens", || Ok(version_1_opens()?)));
    trials.push(Trial::test("the_manual_has_current_pictures", || Ok(the_manual_has_current_pictures()?)));
    let copy = Arc::clone(&scratch);
    trials.push(Trial::test("the_schema_agrees", move || Ok(the_schema_agrees(copy.path())?)).with_ignored_flag(true));
    patc_testsuite::run(trials)
}

/// The names of files in a program are relative to it, so its other forms must lie in the same place.
fn copy_of(folders: &[&str]) -> tempfile::TempDir {
    let scratch = tempfile::tempdir().expect("a folder");
    for entry in folders.iter().flat_map(|name| walkdir::WalkDir::new(folder(name))).map(Result::unwrap) {
        let copy = scratch.path().join(entry.path().strip_prefix(folder("")).expect("it lies there"));
        if entry.path().is_dir() { std::fs::create_dir(copy) } else { std::fs::copy(entry.path(), copy).map(drop) }
            .expect("a copy");
    }
    scratch
}

fn printed(case: &Case, form: &str) -> Result<String, String> {
    let outcome = case.call(&Cli::new(), &["graph", "--format", form]);
    if outcome.status == 0 { Ok(outcome.out) } else { Err(outcome.err) }
}

/// The case with its program in another form.
fn converted(case: &Case, form: &str) -> Result<Case, String> {
    let mut other = case.clone();
    other.path = case.path.with_file_name(format!("{}.converted.{form}", case.name));
    std::fs::write(&other.path, printed(case, form)?).map_err(|error| error.to_string())?;
    Ok(other)
}

fn answer(case: &Case, document: &Path) -> Result<String, String> {
    native::answer(&Cli::new(), case, document, &[])
}

fn of_case(case: &Case) -> Result<(), String> {
    let (json, document) = (converted(case, "json")?, case.document().ok_or("the case has no `data:`")?);
    let text = converted(&json, "pat")?;
    case.judge(&answer(&json, &document)?)?;
    case.judge(&answer(&text, &document)?)?;
    if printed(&text, "json")? != printed(&json, "json")? {
        return Err("the second way to JSON gives another".into());
    }
    is_legible(&printed(case, "svg")?)
}

fn of_batch(batch: &Batch) -> Result<(), String> {
    batch.compare(&answer, &|case, document| answer(&converted(case, "json")?, document), 200)?;
    batch.compare(&answer, &|case, document| answer(&converted(&converted(case, "json")?, "pat")?, document), 200)?;
    is_legible(&printed(&batch.save()?.case, "svg")?)
}

/// Left, top, right and bottom.
type Area = [f64; 4];

/// No box or label covers another, and a frame either holds a box or a frame, or stays clear of it.
fn is_legible(svg: &str) -> Result<(), String> {
    let document = roxmltree::Document::parse(svg).map_err(|error| error.to_string())?;
    let meet = |a: &Area, b: &Area| a[0] + 0.2 < b[2] && b[0] + 0.2 < a[2] && a[1] + 0.2 < b[3] && b[1] + 0.2 < a[3];
    let holds = |a: &Area, b: &Area| a[0] <= b[0] && a[1] <= b[1] && a[2] >= b[2] && a[3] >= b[3];
    for (number, picture) in document.descendants().filter(|node| node.has_tag_name("g")).enumerate() {
        let area = |node: roxmltree::Node| {
            let [x, y, width, height] = ["x", "y", "width", "height"].map(|it| node.attribute(it)?.parse::<f64>().ok());
            Some((node.attribute("class")?.to_owned(), [x?, y?, x? + width?, y? + height?]))
        };
        let all: Vec<(String, Area)> = picture.children().filter_map(area).collect();
        for (place, (class, one)) in all.iter().enumerate() {
            let clashes = |(other_class, other): &&(String, Area)| match (class.as_str(), other_class.as_str()) {
                ("box" | "label", "box" | "label") => meet(one, other),
                ("frame", "box" | "frame") => meet(one, other) && !holds(one, other),
                _ => false,
            };
            if let Some(other) = all[place + 1..].iter().find(clashes) {
                return Err(format!("in picture {number}, the {class} at {one:?} overlaps {other:?}"));
            }
        }
    }
    Ok(())
}

/// This file has every form of the first version, and never changes.
fn version_1_opens() -> Result<(), String> {
    let case = Case::at(folder("graphs/version-1.json")).map_err(|error| error.to_string())?;
    case.judge(&answer(&case, &folder("graphs/rooms.xml"))?)
}

/// `INSTA_UPDATE=always` draws them anew.
fn the_manual_has_current_pictures() -> Result<(), String> {
    let (scratch, docs) = (tempfile::tempdir().map_err(|error| error.to_string())?, folder("../docs"));
    std::fs::copy(docs.join("examples/library.xsd"), scratch.path().join("library.xsd"))
        .map_err(|it| it.to_string())?;
    let mut count = 0;
    for page in [folder("../README.md"), docs.join("graphs.md")] {
        // A picture shows the last program before it.
        let text = std::fs::read_to_string(&page).map_err(|error| error.to_string())?;
        for (at, _) in text.match_indices(".svg)") {
            let program =
                text[..at].rsplit("```pat\n").next().and_then(|it| it.split("```").next()).unwrap_or_default();
            let (file, name) = (scratch.path().join("example.pat"), text[..at].rsplit('(').next().unwrap_or_default());
            std::fs::write(&file, program.replace("examples/", "")).map_err(|error| error.to_string())?;
            let (drawn, path) = (
                printed(&Case::at(file).map_err(|it| it.to_string())?, "svg")?,
                page.with_file_name(format!("{name}.svg")),
            );
            if std::env::var("INSTA_UPDATE").is_ok_and(|when| when == "always") {
                std::fs::write(&path, &drawn).map_err(|error| error.to_string())?;
            }
            if std::fs::read_to_string(&path).ok() != Some(drawn) {
                return Err(format!("{} is not current", path.display()));
            }
            count += 1;
        }
    }
    if count > 1 { Ok(()) } else { Err("the pictures were not found".into()) }
}

/// With Debian's `python3-jsonschema`: the schema takes what patc writes and reads, and not a misspelt member.
fn the_schema_agrees(scratch: &Path) -> Result<(), String> {
    let validate = |files: &[PathBuf]| {
        let mut command = std::process::Command::new("/usr/bin/python3");
        command.args(["-m", "jsonschema"]).args(files.iter().flat_map(|file| ["-i".as_ref(), file.as_os_str()]));
        let output = command.arg(folder("../docs/graph.schema.json")).output().map_err(|error| error.to_string())?;
        if output.status.success() { Ok(()) } else { Err(format!("{:.2000}", String::from_utf8_lossy(&output.stderr))) }
    };
    let write = |name: &str, text: String| {
        let path = scratch.join(format!("{name}.json"));
        std::fs::write(&path, text).map(|()| path).map_err(|error| error.to_string())
    };
    let files = Case::all("cases").into_iter().map(|case| write(&case.name, printed(&case, "json")?));
    let whole = folder("graphs/version-1.json");
    validate(&files.chain([Ok(whole.clone())]).collect::<Result<Vec<_>, _>>()?)?;
    let misspelt =
        std::fs::read_to_string(whole).map_err(|error| error.to_string())?.replace("\"require\"", "\"requires\"");
    if validate(&[write("misspelt", misspelt)?]).is_ok() {
        Err("the schema takes a misspelt member".into())
    } else {
        Ok(())
    }
}

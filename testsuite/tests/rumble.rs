//! The dialect `rumble` on local Spark, against `patc run`. Spark is slow to start, so all cases share one session.

use std::path::Path;
use std::process::Command;
use std::sync::{Arc, LazyLock};
use std::{env, fs};

use libtest_mimic::{Arguments, Completion, Failed, Trial};
use patc::Cli;
use patc_testsuite::engine::{Answer, native, python_environment};
use patc_testsuite::{Case, canonical, folder, patc};
use tempfile::TempDir;

const DIALECT: [&str; 4] = ["--backend", "xquery", "--dialect", "rumble"];

/// The files of each case's folder in order, and how their URIs end.
const FILES: [(&str, &str); 3] =
    [("a.xml", "/a.xml"), ("below/b #,%41.xml", "/below/b%20%23%2C%2541.xml"), ("c.xml", "/c.xml")];

/// Documents that must stop the job, with part of the message.
const UNREADABLE: [(&str, &str, &str); 3] = [
    ("stops-at-noncharacter", "<a>&#xFDD0;</a>", "noncharacters"),
    ("stops-at-entity", "<!DOCTYPE a [<!ENTITY e '<b/> <b/>'>]><a>&e;</a>", "an entity that holds markup"),
    ("stops-at-malformed", "<a><b></a>", "not well-formed"),
];

/// Programs that are refused, with part of the message.
const REFUSED: [(&str, &str, &str); 7] = [
    ("collection", "input $i = collection '.'\npattern p { return count($i) }", "this collection"),
    ("html", "output html\npattern p { return <p/> }", "HTML"),
    ("union", "input $i = 'i.xml'\npattern p { match $a in $i//a return $a/b | //b }", "nodes of several"),
    ("before", "input $i = 'i.xml'\npattern p { return //a[. << $i//a] }", "nodes of several"),
    ("following", "pattern p { return //@a/following::b }", "follow an attribute"),
    ("back-reference", r"pattern p { return matches(/a, '(a)\1', 'i') }", "back-reference"),
    ("name", "param $documents: string = ''\npattern p { return $documents }", "the same name"),
];

/// A folder with the queries, their documents and what Spark made of them.
type Session = LazyLock<Result<TempDir, Failed>>;

/// A test of what is in that folder.
type Check = Box<dyn FnOnce(&Path) -> Result<(), Failed> + Send>;

fn main() -> std::process::ExitCode {
    let session: Arc<Session> = Arc::new(LazyLock::new(run_all));
    let in_session = |name: &str, test: Check| {
        let session = session.clone();
        on_spark(name, move || test(LazyLock::force(&session).as_ref().map_err(Clone::clone)?.path()))
    };
    let mut trials = vec![on_spark("spark-submit", submit)];
    for case in cases() {
        trials.push(in_session(&case.name.clone(), Box::new(move |place| compare(&case, place))));
    }
    for (name, _, message) in UNREADABLE {
        let test = move |place: &Path| has(&fs::read_to_string(place.join(name).with_extension("err"))?, message);
        trials.push(in_session(name, Box::new(test)));
    }
    for (name, program, message) in REFUSED {
        trials.push(Trial::test(format!("rumble::refuses-{name}"), move || refuses(program, message)));
    }
    patc_testsuite::run(trials)
}

fn on_spark(name: &str, test: impl FnOnce() -> Result<(), Failed> + Send + 'static) -> Trial {
    let absent = "jsoniq is not installed";
    let run = move || match python_environment().join("bin/spark-submit").exists() {
        true => test().map(|()| Completion::Completed),
        false if env::var_os("PATC_REQUIRE_ENGINES").is_some() => Err(absent.into()),
        false => Ok(Completion::ignored_with(absent)),
    };
    Trial::ignorable_test(format!("rumble::{name}"), run).with_ignored_flag(true)
}

/// All but those that the dialect is known to refuse.
fn cases() -> Vec<Case> {
    let is_refused = |case: &Case| {
        case.inputs().iter().any(|(.., collection)| *collection)
            || case.text.lines().any(|line| line == "output html")
            || case.note("refuses").contains(&"rumble")
    };
    Case::all("cases").into_iter().chain(Case::all("rumble")).filter(|case| !is_refused(case)).collect()
}

fn compile(case: &Case, documents: &Path) -> Result<String, Failed> {
    let outcome = case.call(&Cli::new(), &[&DIALECT[..], &["--documents", &documents.to_string_lossy()]].concat());
    if outcome.status == 0 { Ok(outcome.out) } else { Err(outcome.err.into()) }
}

fn run_all() -> Result<TempDir, Failed> {
    let place = tempfile::tempdir()?;
    let mut python = Command::new(python_environment().join("bin/python"));
    python.arg(folder("rumble").join("session.py")).current_dir(place.path());
    let filter = Arguments::from_args().filter.unwrap_or_default();
    let mut add = |name: &str, query: Result<String, Failed>| {
        let file = place.path().join(name).with_extension("xq");
        match query {
            _ if !format!("rumble::{name}").contains(&filter) => Ok(()),
            Ok(query) => fs::write(&file, query).map(|()| _ = python.arg(&file)),
            Err(failed) => fs::write(file.with_extension("err"), failed.message().unwrap_or_default()),
        }
    };
    for case in cases() {
        let documents = place.path().join(&case.name);
        fs::create_dir_all(documents.join("below"))?;
        fs::copy(case.document().ok_or("the case has no `data:`")?, documents.join(FILES[0].0))?;
        fs::copy(folder("rumble").join("awkward.xml"), documents.join(FILES[1].0))?;
        fs::write(documents.join(FILES[2].0), b"<?xml version='1.0' encoding='ISO-8859-1'?><t>\xE9</t>")?;
        fs::write(documents.join("notes.txt"), "no XML")?;
        add(&case.name, compile(&case, &documents))?;
    }
    for (name, document, _) in UNREADABLE {
        let [file, list] = ["xml", "txt"].map(|ending| place.path().join(name).with_extension(ending));
        fs::write(&file, document)?;
        fs::write(&list, file.to_string_lossy().as_bytes())?;
        add(name, compile(&Case::at(folder("rumble").join("departures.pat"))?, &list))?;
    }
    Answer::of(&mut python)?;
    Ok(place)
}

fn compare(case: &Case, place: &Path) -> Result<(), Failed> {
    let documents = place.join(&case.name);
    if let Ok(error) = fs::read_to_string(documents.with_extension("err")) {
        return Err(error.into());
    }
    let lines = fs::read_to_string(documents.with_extension("out"))?;
    assert_eq!(lines.lines().count(), FILES.len(), "{lines}");
    for (line, (name, uri)) in lines.lines().zip(FILES) {
        let line: serde_json::Value = serde_json::from_str(line)?;
        has(line["file"].as_str().ok_or("no file")?, uri)?;
        let got = line["result"].as_str().ok_or("no result")?;
        let wanted = native::answer(&Cli::new(), case, &documents.join(name), &[])?;
        match case.path.with_extension("txt").exists() {
            true => assert_eq!(got, wanted, "{name}"),
            // A view of a root element gives nothing for a document with another.
            false if wanted.trim().is_empty() => assert_eq!(got, "", "{name}"),
            false => assert_eq!(canonical(got)?, canonical(&wanted)?, "{name}"),
        }
    }
    Ok(())
}

/// The command of docs/spark.md, with a param of each type, an input and a file with a byte order mark.
fn submit() -> Result<(), Failed> {
    let place = tempfile::tempdir()?;
    let program = "param $s: string\nparam $n: number = 0\nparam $d: date\ninput $known = 'absent.xml'\noutput text\n\
        pattern p { match $a in //a where $a = $known//k and date($a/@d) < $d return concat($s, $a + $n) }";
    let files = [
        ("p.pat", program),
        ("known.xml", "<ks><k>1</k><k>2</k></ks>"),
        ("1.xml", "\u{FEFF}<r><a d='2020-01-01'>1</a><a d='2020-01-01'>3</a></r>"),
        ("2.xml", "<r><a d='2030-01-01'>1</a><a d='2020-01-01'>2</a></r>"),
        ("list.txt", "2.xml\n1.xml\n"),
    ];
    files.iter().try_for_each(|(name, text)| fs::write(place.path().join(name), text))?;
    fs::write(place.path().join("p.xq"), compile(&Case::at(place.path().join("p.pat"))?, Path::new("absent"))?)?;

    let find = |name: &str| {
        let entries = walkdir::WalkDir::new(python_environment().join("lib")).max_depth(5).into_iter().flatten();
        entries.map(walkdir::DirEntry::into_path).find(|path| path.ends_with(name)).ok_or(format!("no {name}"))
    };
    let mut command = Command::new(find("pyspark/bin/spark-submit")?);
    command.env("SPARK_HOME", find("site-packages/pyspark")?).current_dir(place.path()).args(["--master", "local[2]"]);
    for setting in ["spark.ui.enabled=false", "spark.driver.host=127.0.0.1", "spark.driver.bindAddress=127.0.0.1"] {
        command.args(["--conf", setting]);
    }
    command.arg(find("rumbledb-3.0.0.jar")?).args(["run", "p.xq", "--output-path", "out"]);
    for variable in ["documents=list.txt", "known=known.xml", "s=x", "n=0.5", "d=2025-01-01"] {
        command.args(["--variable", variable]);
    }
    Answer::of(&mut command)?;

    let parts = walkdir::WalkDir::new(place.path().join("out")).sort_by_file_name().into_iter().flatten();
    let parts = parts.filter(|entry| entry.file_name().to_string_lossy().starts_with("part-"));
    let lines = parts.map(|part| fs::read_to_string(part.path())).collect::<Result<String, _>>()?;
    assert_eq!(lines, "{\"file\":\"2.xml\",\"result\":\"x2.5\\n\"}\n{\"file\":\"1.xml\",\"result\":\"x1.5\\n\"}\n");
    Ok(())
}

fn refuses(program: &str, message: &str) -> Result<(), Failed> {
    let place = tempfile::tempdir()?;
    let file = place.path().join("p.pat");
    fs::write(&file, program)?;
    let outcome = patc(&Cli::new(), DIALECT.into_iter().chain([&*file.to_string_lossy()]));
    assert_eq!(outcome.status, 3, "{}", outcome.err);
    has(&outcome.err, "p.pat:").and(has(&outcome.err, message))
}

fn has(text: &str, part: &str) -> Result<(), Failed> {
    if text.contains(part) { Ok(()) } else { Err(format!("no `{part}` in {text}").into()) }
}

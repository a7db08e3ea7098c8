//! The library, through its public items alone.

mod support;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use patc::{Entries, Entry, Error, ErrorKind, Format, Options, Program, Run, Severity, Source, Target};
use patc_ir::plan::Plan;
use patc_ir::{Backend, BackendOption, Dialect, Failure, Settings};
use support::Folder;

const RULE: &str = "pattern untitled { match $b in //book where not $b/title report error $b \"{$b/@id} has none\" }";

fn program(text: &str) -> Program {
    Program::from_text("p.pat", text, &Options::new()).unwrap_or_else(|error| panic!("{error}"))
}

/// Each entry in a line.
fn lines(run: Run) -> Vec<String> {
    let line = |entry| match entry {
        Entry::Finding(it) => format!("{}:{}:{} {} [{}]", it.file, it.line, it.column, it.message, it.pattern),
        Entry::Item(it) => format!("{} {} {:?} {:?} [{}]", it.file, it.text, it.xml, it.into_file, it.pattern),
        Entry::Diagnostic(it) => format!("{} {:?} {:?}: {}", it.severity().name(), it.file(), it.line(), it.message()),
        other => panic!("{other:?}"),
    };
    run.entries().expect("the run starts").map(line).collect()
}

#[test]
fn a_diagnostic_has_its_labels_in_their_files() {
    let folder = Folder::with(&[("lib.pat", "\nparam $größe: string")]);
    let text = "use 'lib.pat'\r\n  param $größe: number pattern p { return 1 }";
    let error = Program::from_text(folder.0.path().join("p.pat"), text, &Options::new()).unwrap_err();
    let [clash] = error.diagnostics() else { panic!("{error}") };
    let mut places: Vec<_> =
        clash.labels().iter().map(|it| (it.file().ends_with("lib.pat"), it.line(), it.column(), it.end())).collect();
    places.sort();
    assert_eq!(places, [(false, 2, 9, (2, 15)), (true, 2, 7, (2, 13))]);
    assert_eq!((clash.severity(), clash.labels()[1].text()), (Severity::Error, "and here"));
    assert_eq!(clash.to_string(), error.to_string());
}

#[test]
fn each_failure_has_its_kind() {
    let folder = Folder::with(&[("known.json", "[]")]);
    let start = |text: &str| program(text).run([Source::bytes("a", "<a/>")]);
    let load = |options| Program::from_text("p.pat", RULE, &options).map(drop);
    let code = |text, target: Target| program(text).code(target).map(drop);
    let failures: [(Result<(), Error>, _, _); 10] = [
        (Program::load("absent.pat", &Options::new()).map(drop), ErrorKind::Program, "cannot read absent.pat"),
        (load(Options::new().param("x", "1")), ErrorKind::Program, "no param called `x`"),
        (load(Options::new().skip_pass("x")), ErrorKind::Usage, "no pass `x`"),
        (program("def d() = 1").plan().map(drop), ErrorKind::Program, "no pattern or view"),
        (code(RULE, Target::new("sql").option("x", "")), ErrorKind::Usage, "the option `--x`"),
        (code("pattern p { return matches(/a, 'a+b') }", "xslt".into()), ErrorKind::Refused, "p.pat:1:"),
        (start("param $n: number pattern p { return $n }").entries().map(drop), ErrorKind::Program, "$n"),
        (start("input $i = 'absent.xml' pattern p { return $i }").entries().map(drop), ErrorKind::Input, "absent.xml"),
        (start(RULE).baseline(folder.0.path().join("known.json")).entries().map(drop), ErrorKind::Io, "no baseline"),
        (start(RULE).report(Format::Json, &mut &mut [0; 1][..], drop).map(drop), ErrorKind::Io, "cannot write"),
    ];
    for (outcome, kind, message) in failures {
        let error = outcome.expect_err(message);
        assert!(error.kind() == kind && error.to_string().contains(message), "{error:?}");
    }
}

/// Prints the names of the queries, and uses the library itself.
struct Names;

impl Backend for Names {
    fn name(&self) -> &'static str {
        "names"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("plain", &[]), Dialect::new("fancy", &[])]
    }

    fn options(&self) -> Vec<BackendOption> {
        vec![BackendOption::value("tag", "TEXT", "What to print last")]
    }

    fn generate(&self, plan: &Plan, settings: &Settings) -> Result<String, Failure> {
        assert!(patc::compile(RULE, "xquery").is_ok());
        Ok(format!("{} {} {:?}", plan.queries[0].name, settings.dialect(), settings.option("tag")))
    }
}

#[test]
fn an_outside_backend_gets_its_dialect_and_options() {
    let program = Program::from_text("p.pat", RULE, &Options::new().backend(Names)).unwrap();
    let code = program.code(Target::new("names").dialect("fancy").option("tag", "1"));
    assert_eq!(code.unwrap(), "untitled fancy Some(\"1\")");
    assert_eq!(program.code("xquery").unwrap(), patc::compile(RULE, "xquery").unwrap());
}

#[test]
fn a_backend_for_the_first_plan_is_refused_only_what_that_cannot_express() {
    let code = |expr: &str| {
        let program =
            Program::from_text("p.pat", &format!("pattern p {{ return {expr} }}"), &Options::new().backend(Names));
        program.unwrap().code("names")
    };
    for old in ["round(//a * //b div 3, 2)", "avg(//a) > 1", "earliest(//a) > latest(//b)"] {
        assert_eq!(code(old).unwrap(), "p plain None", "{old}");
    }
    for new in ["//a idiv 2", "date(//a) + 1 > //b", "date(//a)", "string(//a) < string(//b)", "year(//a)"] {
        assert_eq!(code(new).unwrap_err().kind(), ErrorKind::Refused, "{new}");
    }
}

#[test]
fn a_run_goes_on_after_a_broken_document_and_warns_at_its_end() {
    let long_line = format!("<books>{}<book id='é'></books>", "é".repeat(200));
    let sources = [
        Source::bytes("a", "<books>\n <book id='1'/></books>"),
        Source::bytes("b", long_line.as_str()),
        "absent.xml".into(),
        Source::bytes("c", "<book xmlns='urn:other'/>"),
        Source::bytes("d", "<book id='2'/>"),
    ];
    assert_eq!(
        lines(program(RULE).run(sources)),
        [
            "a:2:2 1 has none [untitled]",
            "error Some(\"b\") Some(1): `</books>` does not close `<book>` of line 1",
            "error Some(\"absent.xml\") None: cannot be read: no such file or directory",
            "d:1:1 2 has none [untitled]",
            "warning Some(\"p.pat\") Some(1): no element of c matches the name `book`",
        ]
    );
    let first = program(RULE).run([Source::bytes("b", long_line)]).entries().unwrap().next();
    assert!(matches!(&first, Some(Entry::Diagnostic(it)) if it.column() == Some(221)), "{first:?}");
}

#[test]
fn items_have_their_text_and_their_xml() {
    let text = "pattern p { return count(//b), /a/b } pattern q { return <c/>, 'v' into \"{/a/@id}.xml\" }";
    assert_eq!(
        lines(program(text).run([Source::bytes("d", "<a id='x' xmlns:n='u'><b>1<n:i>&lt;</n:i></b></a>")])),
        [
            "d 1 None None [p]",
            "d 1< Some(\"<b xmlns:n=\\\"u\\\">1<n:i>&lt;</n:i></b>\") None [p]",
            "d  Some(\"<c/>\") Some(\"x.xml\") [q]",
            "d v None Some(\"x.xml\") [q]",
        ]
    );
}

#[test]
fn every_report_has_the_bytes_of_the_command_line() {
    let folder = Folder::with(&[("p.pat", RULE), ("d/a.xml", "<book id='1'/>"), ("d/b.xml", "<book")]);
    let [path, documents] = ["p.pat", "d"].map(|name| folder.0.path().join(name).display().to_string());
    let program = Program::load(&path, &Options::new()).unwrap();
    for &format in Format::ALL {
        let (mut out, mut broken) = (Vec::new(), Vec::new());
        let summary = program.run([&documents]).report(format, &mut out, |it| broken.push(it)).unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            folder.patc(&["run", &path, &documents, "--format", format.name()]).out
        );
        assert_eq!((summary.documents(), summary.faults(), broken.len(), summary.has_failed()), (1, 1, 1, true));
    }
}

#[test]
fn threads_share_a_program() {
    fn shareable<T: Send + Sync + 'static>() {}
    fn movable<T: Send + 'static>() {}
    shareable::<(Program, Options, Error, Entry)>();
    movable::<(Run, Entries)>();
    let program = program("pattern p { return count(//a) }");
    std::thread::scope(|scope| {
        for count in 1..5 {
            let program = &program;
            scope.spawn(move || {
                let document = Source::bytes("d", format!("<r>{}</r>", "<a/>".repeat(count)));
                assert_eq!(lines(program.run([document])), [format!("d {count} None None [p]")]);
                assert!(program.code("sql").is_ok());
            });
        }
    });
}

#[test]
fn a_deep_program_needs_no_stack_of_the_caller() {
    let sum = |terms| format!("pattern p {{ return /a{} }}", " + /a".repeat(terms));
    let work = move || {
        assert!(Program::from_text("p.pat", &sum(20_000), &Options::new()).is_err());
        let program = program(&sum(900));
        assert!(program.plan().is_ok() && program.code("xquery").is_ok());
        assert_eq!(lines(program.run([Source::bytes("d", "<a>1</a>")])), ["d 901 None None [p]"]);
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn dropping_the_entries_stops_an_endless_run_and_writes_no_baseline() {
    let (folder, (alive, ended)) = (Folder::with(&[]), channel::<()>());
    let endless = (0..).map(move |number| {
        let _ = &alive;
        (format!("{number}"), b"<book/>".to_vec())
    });
    let run = program(&format!("{RULE} pattern p {{ return 1 }}")).run([Source::stream(endless)]);
    let entries = run.update_baseline(folder.0.path().join("known.json")).entries().unwrap();
    let files = entries.take(2000).map(|entry| if let Entry::Item(item) = entry { item.file } else { String::new() });
    assert!(files.eq((0..2000).map(|number| number.to_string())));
    assert_eq!(ended.recv_timeout(Duration::from_secs(60)), Err(RecvTimeoutError::Disconnected));
    assert_eq!(folder.get("known.json"), None);
}

#[test]
fn a_large_result_comes_whole_and_in_order() {
    let document: String = (0..5000).map(|number| format!("<a>{number}</a>")).collect();
    let run = program("pattern p { return //a }").run([Source::bytes("d", format!("<r>{document}</r>"))]);
    let xml = run.entries().unwrap().filter_map(|entry| if let Entry::Item(item) = entry { item.xml } else { None });
    assert_eq!(xml.collect::<String>(), document);
}

#[test]
fn a_baseline_that_cannot_be_written_is_the_last_entry() {
    let folder = Folder::with(&[]);
    let run = program(RULE).run([Source::bytes("d", "<book/>")]).update_baseline(folder.0.path().join("no/known.json"));
    let mut entries = run.entries().unwrap();
    assert!(matches!(entries.next(), Some(Entry::Diagnostic(it)) if it.message().contains("folder does not exist")));
    assert_eq!(entries.finish().unwrap_err().kind(), ErrorKind::Io);
}

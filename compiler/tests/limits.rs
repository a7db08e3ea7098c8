//! Under a cap on memory and processor time, real use works and all beyond the limits is refused in clear words.
#![cfg(unix)]

mod support;

use std::process::Command;

use support::{Folder, Outcome};

/// The caps are far from any measurement: they only turn a hang or a blow-up into a failure.
fn capped(folder: &Folder, args: &[&str]) -> Outcome {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 2000000; ulimit -t 120; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_patc")]).args(args);
    Folder::finish(folder.spawn(shell.env("RAYON_NUM_THREADS", "2")), "")
}

const TARGETS: [&[&str]; 4] = [
    &["--backend", "xquery"],
    &["--backend", "xslt"],
    &["--backend", "xslt", "--dialect", "3.0"],
    &["--backend", "sql"],
];

fn repeated(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn nested(depth: usize, open: &str, inside: &str, close: &str) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn works(program: &str, document: &str, result: &str) {
    let folder = Folder::with(&[("p.pat", program), ("d.xml", document)]);
    for level in ["-O1", "-O0"] {
        let outcome = capped(&folder, &["run", "--format", "text", level, "p.pat", "d.xml"]);
        assert_eq!((outcome.status, outcome.out.trim(), outcome.err.as_str()), (0, result, ""), "{level}");
    }
    for target in TARGETS {
        let outcome = capped(&folder, &[target, &["p.pat"]].concat());
        assert_eq!((outcome.status, outcome.err.as_str()), (0, ""), "{target:?}");
    }
}

#[track_caller]
fn refused(folder: &Folder, message: &str) {
    let outcome = capped(folder, &["run", "p.pat", "d.xml"]);
    assert!(outcome.status == 2 && outcome.err.contains(message), "status {}: {:.600}", outcome.status, outcome.err);
}

#[track_caller]
fn program_is_refused(program: &str, message: &str) {
    refused(&Folder::with(&[("p.pat", program), ("d.xml", "<a/>")]), message);
}

#[test]
fn a_chain_of_5000_ors_works() {
    let tests = repeated(5000, " or ", |n| format!("$a/@{} = {}", ["x", "y"][n % 2], n + 1));
    works(
        &format!("pattern p {{ return count {{ $a in //a where {tests} }} }}"),
        "<r><a y='5000'/><a x='2'/></r>",
        "1",
    );
}

#[test]
fn a_list_of_50000_terms_works() {
    let terms = repeated(50_000, ", ", |n| format!("\"term {n}\""));
    works(&format!("pattern p {{ return count(//a[. = ({terms})]) }}"), "<r><a>term 49999</a><a>term</a></r>", "1");
}

#[test]
fn a_document_1000_levels_deep_works() {
    works("pattern p { return count(//a[not a]/ancestor::a), /a }", &nested(1000, "<a>", "x", "</a>"), "999\nx");
}

#[test]
fn programs_near_the_limits_work() {
    let sum = repeated(900, " + ", |_| "/a".into());
    let choice = nested(150, "if /a = 2 then 0 else ", "7", "");
    let joins = nested(60, "//a[. = $a and ", "true()", "]");
    let path = repeated(900, "/", |_| "self::a".into());
    let elements = nested(150, "<e>", "x", "</e>");
    let program = format!(
        "pattern p {{ match $a in /a return {sum}, 0 + ({choice}), count({joins}), count($a/{path}), {elements} }}"
    );
    works(&program, "<a>1</a>", "900\n7\n1\n1\nx");
}

#[test]
fn deep_nesting_is_refused() {
    let forms = [
        ("(", "1", ")"),
        ("<a>", "", "</a>"),
        ("a[", "1", "]"),
        ("not ", "/a", ""),
        ("-", "1", ""),
        ("if /a then 1 else ", "1", ""),
    ];
    for (open, inside, close) in forms {
        program_is_refused(
            &format!("pattern p {{ return {} }}", nested(20_000, open, inside, close)),
            "nested more than 200 levels",
        );
    }
    for (part, separator) in [("/a", " + "), ("a", "/"), ("/a", " xor "), ("[b]", "")] {
        let chain = repeated(20_000, separator, |_| part.into());
        program_is_refused(
            &format!("pattern p {{ return /a[{}{chain}] }}", if separator.is_empty() { "a" } else { "" }),
            "expands to more than",
        );
    }
    let bindings = repeated(10_000, ", ", |n| format!("$v{n} in /a"));
    program_is_refused(&format!("pattern p {{ match {bindings} return 1 }}"), "at most 200 bindings");
}

#[test]
fn defs_that_blow_up_are_refused() {
    let calls = repeated(40, "\n", |n| format!("def f{}($x) = f{n}($x) + f{n}($x)", n + 1));
    program_is_refused(&format!("def f0($x) = $x\n{calls}\npattern p {{ return f40(1) }}"), "expands to more than");
    let arguments = nested(40, "twice(", "/a", ")");
    program_is_refused(&format!("def twice($x) = $x + $x\npattern p {{ return {arguments} }}"), "expands to more than");
    let paths = repeated(200, "\n", |n| format!("def g{}($p: path) = g{n}($p | $p)", n + 1));
    program_is_refused(
        &format!("def g0($p: path) = /a/$p\n{paths}\npattern p {{ return g200(b) }}"),
        "expands to more than",
    );
    let steps = repeated(40, "//", |_| "self::a".into());
    program_is_refused(&format!("pattern p {{ return /a/{steps} }}"), "expands to more than");
}

#[test]
fn a_large_regular_expression_is_refused() {
    program_is_refused("pattern p { return matches(/a, '((a{999}){999}){999}') }", "too large");
}

#[test]
fn cycles_of_files_are_refused_or_harmless() {
    refused(&Folder::with(&[("p.pat", "use 'q.pat'"), ("q.pat", "use 'p.pat'"), ("d.xml", "<a/>")]), "uses itself");
    let schema = |other: &str, own: &str| {
        format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema'><include schemaLocation='{other}.xsd'/><element name='{own}'/></schema>"
        )
    };
    let files =
        [("p.pat", "schema 'a.xsd' view v { mark b }"), ("a.xsd", &schema("b", "a")), ("b.xsd", &schema("a", "b"))];
    let outcome = capped(&Folder::with(&files), &["check", "p.pat"]);
    assert_eq!((outcome.status, outcome.err.as_str()), (0, ""));
}

#[test]
fn a_deep_schema_is_no_trouble() {
    let content =
        nested(20_000, "<element name='a'><complexType><sequence>", "", "</sequence></complexType></element>");
    let schema = format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{content}</schema>");
    let folder = Folder::with(&[("p.pat", "schema 's.xsd' view v { mark a }"), ("s.xsd", &schema), ("d.xml", "<a/>")]);
    let outcome = capped(&folder, &["run", "p.pat", "d.xml"]);
    assert_eq!((outcome.status, outcome.out.trim()), (0, "<a/>"), "{:.600}", outcome.err);
}

#[test]
fn documents_that_blow_up_are_refused() {
    let entities = repeated(30, "", |n| format!("<!ENTITY e{} '&e{n};&e{n};&e{n};'>", n + 1));
    let laughs = |root: &str| format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{entities}]>{root}");
    let with = |document: &str| Folder::with(&[("p.pat", "pattern p { return /a }"), ("d.xml", document)]);
    refused(&with(&laughs("<a>&e30;</a>")), "entit");
    refused(&with(&laughs("<a b='&e30;'/>")), "entit");
    refused(&with(&nested(1_000_000, "<a>", "", "</a>")), "deep");

    let schema = laughs("<schema xmlns='http://www.w3.org/2001/XMLSchema' id='&e30;'/>");
    refused(
        &Folder::with(&[("p.pat", "schema 's.xsd' pattern p { return 1 }"), ("s.xsd", &schema), ("d.xml", "<a/>")]),
        "entit",
    );
}

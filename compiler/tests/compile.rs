//! Compiling and checking as a process: exit statuses, `-o`, and files as people save them.

mod support;

use std::process::Command;

use support::Folder;

const GOOD: &str = "# Größe\npattern größe { match $o in //object where $o/t = \"ä\nö\" return $o/@id }\n";
const WITH_INPUT: &str = "input $i = 'i.xml' pattern p { return $i }";
const BAD: &str = "pattern p { return $x }";

#[test]
fn a_failed_compilation_leaves_the_old_output() {
    let folder = Folder::with(&[("good.pat", GOOD), ("bad.pat", BAD), ("out.xq", "old")]);
    assert_eq!(folder.patc(&["--backend", "xquery", "-o", "out.xq", "bad.pat"]).status, 2);
    assert_eq!(folder.get("out.xq").as_deref(), Some("old"));

    let outcome = folder.patc(&["--backend", "xquery", "-o", "out.xq", "good.pat"]);
    assert_eq!((outcome.status, outcome.out.as_str()), (0, ""));
    assert_eq!(folder.get("out.xq"), Some(folder.patc(&["--backend", "xquery", "good.pat"]).out));
    assert_eq!(std::fs::read_dir(folder.0.path()).unwrap().count(), 3, "a draft is left");
}

#[test]
fn a_fault_in_the_call_says_what_it_is() {
    let folder =
        Folder::with(&[("good.pat", GOOD), ("defs.pat", "def f() = 1"), ("in.pat", WITH_INPUT), ("i.xml", "<a/>")]);
    let calls: [(&[&str], &str); 9] = [
        (&["--backend", "xqery", "good.pat"], "there is no backend `xqery`; choose xquery"),
        (&["--backend", "xquery", "--dialect", "1.0", "good.pat"], "no dialect `1.0`; choose 3.1"),
        (&["--backend", "xquery", "absent.pat"], "cannot read absent.pat: no such file"),
        (&["--backend", "xquery", "."], "cannot read"),
        (&["--backend", "xquery", "defs.pat"], "has no pattern or view that gives a result"),
        (&["--backend", "xquery", "-o", "good.pat", "good.pat"], "would overwrite good.pat"),
        (&["--backend", "xquery", "-o", "no/out.xq", "good.pat"], "cannot write no/out.xq"),
        (&["--backend", "xquery", "-o", "i.xml", "in.pat"], "would overwrite the input `$i`"),
        (&["good.pat"], "--backend"),
    ];
    for (args, message) in calls {
        let outcome = folder.patc(args);
        assert!(
            outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains(message),
            "{args:?}: {outcome:?}"
        );
    }
    assert_eq!(folder.get("good.pat").as_deref(), Some(GOOD));
}

#[test]
fn check_goes_through_all_its_files() {
    let folder = Folder::with(&[("a.pat", BAD), ("good.pat", GOOD), ("b.pat", BAD), ("defs.pat", "def f() = 1")]);
    let outcome = folder.patc(&["check", "a.pat", "good.pat", "b.pat"]);
    assert!(
        outcome.status == 2 && outcome.err.contains("a.pat:1:20") && outcome.err.contains("b.pat:1:20"),
        "{outcome:?}"
    );
    let outcome = folder.patc(&["check", "good.pat", "defs.pat"]);
    assert_eq!((outcome.status, outcome.out + &outcome.err), (0, String::new()));
}

#[test]
fn only_takes_the_named_patterns() {
    let folder = Folder::with(&[("p.pat", "pattern one { return 1 } pattern two { return 2 }")]);
    let out = folder.patc(&["--backend", "xquery", "--only", "two", "p.pat"]).out;
    assert!(out.contains("<two>") && !out.contains("<one>") && !out.contains("<results>"), "{out}");
}

#[test]
fn dot_shows_a_variable_as_one_node() {
    let folder = Folder::with(&[("p.pat", "pattern p { match $a in //a where $a/x = $a/y return $a }")]);
    let out = folder.patc(&["--emit", "dot", "-O0", "p.pat"]).out;
    let node =
        out.lines().find(|line| line.contains("\"$a\"")).and_then(|line| line.split_whitespace().next()).unwrap();
    assert!(out.contains("digraph {") && out.matches(&format!("-> {node} ")).count() == 4, "{out}");
}

/// The same text in each encoding that a file can mark, and with Windows' line ends.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    vec![marked.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), utf16(u16::to_le_bytes)[2..].into()]
}

#[test]
fn files_are_read_as_people_save_them() {
    let schema = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\n<xs:element name='größe' type='xs:string'/></xs:schema>";
    let program =
        "schema 'mein Schema.xsd'\ninput $i = 'ein Maß.xml'\nview v { mark größe[. = $i/größe and . = 'ä\nö'] }\n";
    let files = [
        ("Örtlich 1/mein Schema.xsd", schema),
        ("Örtlich 1/ä b.pat", program),
        ("Örtlich 1/ein Maß.xml", "<größe>ä\nö</größe>"),
    ];
    let run = |folder: &Folder| folder.patc(&["run", "--format", "xml", files[1].0, files[2].0]);
    let latin = |text: &str| {
        format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}").chars().map(|c| c as u8).collect::<Vec<u8>>()
    };
    for (name, text) in files {
        for bytes in saved_forms(text).into_iter().chain((!name.ends_with(".pat")).then(|| latin(text))) {
            let folder = Folder::with(&files);
            folder.put(name, &bytes);
            let outcome = run(&folder);
            assert_eq!(
                (outcome.out.trim(), outcome.err.as_str()),
                ("<v><größe>ä\nö</größe></v>", ""),
                "{name} as {bytes:?}"
            );
        }
        let folder = Folder::with(&files);
        folder.put(name, text.chars().map(|c| c as u8).collect::<Vec<u8>>());
        let outcome = run(&folder);
        assert!(
            outcome.status == 2 && outcome.err.contains("UTF-8") && outcome.err.contains(&name["Örtlich 1/".len()..]),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let program: String = (0..2000).map(|number| format!("pattern p{number} {{ return //a }}\n")).collect();
    let folder = Folder::with(&[("p.pat", &program)]);
    let mut child = folder.spawn(Command::new(env!("CARGO_BIN_EXE_patc")).args(["--backend", "xquery", "p.pat"]));
    drop(child.stdout.take());
    let outcome = Folder::finish(child, "");
    assert_eq!((outcome.status, outcome.err.as_str()), (0, ""));
}

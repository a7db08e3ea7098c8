//! Targets for libFuzzer, chosen by `PATC_FUZZ`. `run` beside this file builds and starts them.
#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("PATC_FUZZ").expect("PATC_FUZZ names the target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "program" => program(bytes),
    "schema" => schema(bytes),
    _ => document(bytes),
});

/// The lexer and the parser, and behind them lowering, the passes with their verifier, and a backend.
fn program(bytes: &[u8]) {
    // These would make the compiler open files that the fuzzer names.
    let text =
        String::from_utf8_lossy(bytes).replace("use std", "\0").replace("use", "usa").replace("schema", "schemo");
    let _ = patc::compile(&text.replace('\0', "use std"), ["xquery", "xslt", "sql"][bytes.len() % 3]);
}

/// The XSD reader, the tree and the marks.
fn schema(bytes: &[u8]) {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().expect("a folder"));
    // The only file that a schema may name is itself.
    let text = String::from_utf8_lossy(bytes).replace("schemaLocation", "schemaLocation='s.xsd' was");
    let file = FOLDER.path().join("s.xsd");
    std::fs::write(&file, text).expect("a file");
    let command: &[&str] =
        if bytes.len().is_multiple_of(2) { &["schema", "--depth", "3"] } else { &["--backend", "xquery"] };
    let args = command.iter().map(std::ffi::OsString::from).chain([file.into()]);
    patc::Cli::new().run(args, &mut std::io::sink(), &mut std::io::sink());
}

/// The document reader, whose verdict must be roxmltree's.
fn document(bytes: &[u8]) {
    let ours = patc_native::reprint(bytes);
    if let Ok(reprinted) = &ours {
        assert_eq!(patc_native::reprint(reprinted).as_ref(), Ok(reprinted), "the reprint reads differently");
    }
    // roxmltree takes only UTF-8, and passes over most of a DTD and of the XML declaration.
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    // It also does not know `xml` as the prefix of an element, and takes `p:xmlns` for a declaration.
    if ["<!DOCTYPE", "\0", "<xml:", ":xmlns"].iter().any(|part| text.contains(part))
        || text.to_ascii_lowercase().contains("<?xml")
    {
        return;
    }
    match (ours, roxmltree::Document::parse(text)) {
        (Ok(_), Err(error)) => panic!("only roxmltree refuses this: {error}"),
        (Err(error), Ok(_)) => {
            let is_known = STRICTER.iter().any(|rule| error.message.contains(rule));
            assert!(is_known, "only patc refuses this: {error:?}");
        }
        _ => {}
    }
}

/// Parts of the messages for faults that XML and its namespaces define, and that roxmltree lets through.
const STRICTER: [&str; 6] = [
    "one colon may stand between two names",
    "may not have a colon here",
    "a prefix cannot be declared with an empty namespace",
    "the prefix `xmlns` and its namespace",
    "the attribute `xmlns",
    "expected white space",
];

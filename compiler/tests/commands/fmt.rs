//! What `patc fmt` does to files. The test suite checks the layout itself.

use crate::support::Folder;

const LOOSE: &str = "# größe\npattern p{match $a in//a\nreturn \"x\ny\"}";
const TIDY: &str = "# größe\npattern p {\n  match $a in //a\n  return \"x\ny\"\n}\n";

#[test]
fn check_lists_what_would_change_and_changes_nothing() {
    let folder = Folder::with(&[("r/a.pat", TIDY), ("r/sub/b.pat", LOOSE), ("r/c.txt", LOOSE)]);
    let checked = folder.call("fmt --check r");
    assert_eq!((checked.status, checked.out.as_str()), (1, "r/sub/b.pat\n"));
    assert_eq!(folder.get("r/sub/b.pat").as_deref(), Some(LOOSE));
    assert_eq!(folder.call("fmt r").status, 0);
    assert_eq!(["r/sub/b.pat", "r/c.txt"].map(|name| folder.get(name)), [Some(TIDY.into()), Some(LOOSE.into())]);
    assert_eq!(folder.call("fmt --check r").status, 0);
    assert_eq!(folder.pipe("fmt -", LOOSE).out, TIDY);
}

#[test]
fn a_file_keeps_its_line_endings_and_its_encoding() {
    let windows = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str| windows(text).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::with(&[("a.pat", &windows(LOOSE))]);
    folder.put("b.pat", utf16(LOOSE));
    assert_eq!(folder.call("fmt a.pat b.pat").status, 0);
    assert_eq!(folder.get("a.pat"), Some(windows(TIDY)));
    assert_eq!(std::fs::read(folder.0.path().join("b.pat")).ok(), Some(utf16(TIDY)));
}

#[test]
fn a_faulty_file_is_left_alone_and_the_others_are_done() {
    let broken = "def f()=1\npattern p { match }";
    let folder = Folder::with(&[("a.pat", broken), ("b.pat", LOOSE), ("c.xsd", "<schema/>")]);
    let outcome = folder.call("fmt a.pat absent.pat c.xsd b.pat");
    assert_eq!(outcome.status, 2);
    for message in ["a.pat:2:", "cannot read absent.pat", "c.xsd is XML"] {
        assert!(outcome.err.contains(message), "{}", outcome.err);
    }
    assert_eq!(["a.pat", "b.pat"].map(|name| folder.get(name)), [Some(broken.into()), Some(TIDY.into())]);
}

#[test]
fn a_space_that_decides_the_meaning_stays() {
    // Without a space after it, this `*` would be a step.
    let corner = "def f() = / * \n  # why\n  2\n";
    assert_eq!(Folder::with(&[]).pipe("fmt -", corner).out, corner);
}

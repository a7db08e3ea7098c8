//! Transforms under `patc run`, and `--indent`.

use crate::support::Folder;

#[test]
fn a_document_may_be_ten_thousand_levels_deep() {
    let deep = |name: &str| format!("<{name}>").repeat(10_000) + "x" + &format!("</{name}>").repeat(10_000);
    let program = "transform t { otherwise copy rule a => <b>{apply}</b> }";
    let outcome = Folder::with(&[("p.pat", program), ("d.xml", &deep("a"))]).patc(&["run", "p.pat", "d.xml"]);
    assert!(outcome.status == 0 && outcome.out.trim_end() == deep("b"), "{}", outcome.err);
}

#[test]
fn split_makes_a_site() {
    let program = r#"output html transform t { rule l => { return <p>{apply}<br/></p> into "{@n}.html" } }"#;
    let folder = Folder::with(&[("p.pat", program), ("d.xml", "<r><l n='1'>a &lt; <i>b</i></l><l n='2'/></r>")]);
    assert_eq!(folder.patc(&["run", "--split=site", "p.pat", "d.xml"]).status, 0);
    assert_eq!(folder.get("site/1.html").as_deref(), Some("<p>a &lt; b<br></p>"));
    assert_eq!(folder.get("site/2.html").as_deref(), Some("<p><br></p>"));
}

#[test]
fn indent_is_for_xml() {
    let files = [("p.pat", "pattern p { return //p }"), ("h.pat", "output html pattern p { return //p }")];
    let folder = Folder::with(&files);
    folder.put("d.xml", "<r><p><b/> x</p><p><b/></p></r>");
    let outcome = folder.patc(&["run", "--indent", "p.pat", "d.xml"]);
    assert_eq!(outcome.out, "<p>\n  <p><b/> x</p>\n  <p>\n    <b/>\n  </p>\n</p>\n");
    assert!(folder.patc(&["--backend=xslt", "--indent", "p.pat"]).out.contains(r#"indent="yes""#));
    assert!(folder.patc(&["--backend=xquery", "--indent", "p.pat"]).out.contains(r#"output:indent "yes""#));
    for call in [&["run", "h.pat", "d.xml"][..], &["--backend=xslt", "h.pat"], &["--backend=sql", "p.pat"]] {
        let outcome = folder.patc(&[call, &["--indent"]].concat());
        assert!(outcome.status == 2 && outcome.err.contains("--indent"), "{outcome:?}");
    }
}

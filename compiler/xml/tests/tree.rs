//! Whole files as schemas and catalogs are read: their names, their places, and the faults that they may have.

use patc_xml::{Document, Projection, Tree, decode};

#[test]
fn prefixes_resolve_where_they_stand() {
    let tree = Tree::parse("f", "<a xmlns='u' xmlns:p='v'><b><c xmlns:p='w' xmlns=''/></b><d/></a>").unwrap();
    let [_, b, c, d] = tree.root().descendants_or_self().collect::<Vec<_>>()[..] else { panic!("four elements") };
    assert_eq!([b, c, d].map(|it| it.expand("p:x")), [Some(("v", "x")), Some(("w", "x")), Some(("v", "x"))]);
    assert_eq!([b, c].map(|it| it.expand("x")), [Some(("u", "x")), Some(("", "x"))]);
    assert_eq!([b.expand("q:x"), b.expand(":x")], [None, None]);
    assert_eq!(c.namespaces().collect::<Vec<_>>(), [("p", "w"), ("", "")]);
    assert!(c.parent().is_some_and(|it| it.is("u", "b")) && tree.root().parent().is_none());
}

#[test]
fn text_is_joined_across_markup() {
    let tree = Tree::parse("f", "<a>1<!--c-->2<b>x</b>&#51;<![CDATA[4]]></a>").unwrap();
    assert_eq!((tree.root().own_text(), tree.root().text()), ("1234".into(), "12x34".into()));
}

#[test]
fn ranges_cover_what_is_written() {
    let text = "<!DOCTYPE a [<!ENTITY e '<c x=\"1\"/>'><!ATTLIST b y CDATA '2'>]>
        <p:ä xmlns:p='u' p:ö =\n \"'&amp;\"><b/>&e;</p:ä>";
    let tree = Tree::parse("f", text).unwrap();
    let written = tree.root().descendants_or_self().map(|element| {
        let attribute = element.attributes().next().unwrap();
        [element.name_range(), attribute.name_range(), attribute.value_range()].map(|bytes| &text[bytes])
    });
    assert_eq!(written.collect::<Vec<_>>(), [["p:ä", "p:ö", "'&amp;"], ["b"; 3], ["&e;"; 3]]);
}

#[test]
fn a_tree_has_faults_that_a_document_may_not() {
    let deep = ["<a v='x'>".repeat(10_001), "</a>".repeat(10_001)].concat();
    for (text, value) in [
        ("<?xml version='1' standalone='Yes'?><a v='x'/>", "x"),
        ("<?xml version='1.0' encoding='utf-16'?><a v='x'/>", "x"),
        ("\u{FEFF}\u{FEFF}<a v='x'/>", "x"),
        ("<?p:q?><a v='x'><?p'data'?></a>", "x"),
        ("<a xmlns:p='' xmlns:xmlns='u' p:v='x'><:b/></a>", "x"),
        ("<!DOCTYPE a:b:c PUBLIC '{é}' 'a.dtd' [<!ELEMENT a (%b;)><!ATTLIST%c;>]><a v='x'/>", "x"),
        ("<!DOCTYPE a [<!ENTITY p:e '%[0-9]'><!ENTITY unused 'R & D'>]><a v='&p:e;'/>", "%[0-9]"),
        ("<!DOCTYPE a [<!ENTITY e 'R &#38; D'>]><a v='&e;'/>", "R & D"),
        (&deep, "x"),
    ] {
        assert!(Document::read("f", text.as_bytes(), &Projection::everything(), 0).is_err(), "{text:.80}");
        let tree = Tree::parse("f", &decode("f", text.into()).unwrap()).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(tree.root().attributes().next().map(|it| it.value()), Some(value), "{text:.80}");
    }
}

#[test]
fn a_fault_that_hides_the_elements_is_still_refused() {
    for (text, offset) in [("<?xml version='1'?><a></b>", 22), ("<a>\u{1}</a>", 3), ("<p:a/>", 0), ("", 0)] {
        assert_eq!(Tree::parse("f", text).unwrap_err().place.map(|it| it.offset), Some(offset), "{text}");
    }
}

#[test]
fn decoding_reads_a_label_as_browsers_do_and_keeps_line_endings() {
    for label in ["ISO-8859-1", "US-ASCII"] {
        let head = format!("<?xml version='1.0' encoding='{label}'?>\r\n");
        assert_eq!(decode("f", [head.as_bytes(), b"\x80"].concat()), Ok(head + "€"));
    }
}

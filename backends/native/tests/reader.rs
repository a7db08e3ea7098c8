//! Documents as they really are, documents that are broken, and the reader's limits.

use std::io::Write;

use patc_native::reprint;

fn refusal(document: impl AsRef<[u8]>) -> String {
    let error = reprint(document).expect_err("the document is refused");
    format!("{error} | {}", error.hint.as_deref().unwrap_or_default())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(bytes).expect("packed");
    packer.finish().expect("packed")
}

#[test]
fn markup_is_read_by_the_rules() {
    for (document, read) in [
        ("<a b='1\r\n2\t&#9;'>x\r\ny\r&#13;</a >\r\n", "<a b=\"1 2 &#x9;\">x\ny\n&#xD;</a>"),
        ("<a>1<![CDATA[<&]]]>&amp;&#x1F600;]]<!--c--><?p d?></a>", "<a>1&lt;&amp;]&amp;😀]]<!--c--><?p d?></a>"),
        ("<?xml version='1.0' standalone='yes' ?><!--c--><ä:ö xmlns:ä='u'/><?p?>", "<ä:ö xmlns:ä=\"u\"/>"),
        ("<a xmlns='u'><b xmlns=''/><c xml:id='1'/></a>", "<a xmlns=\"u\"><b xmlns=\"\"/><c xml:id=\"1\"/></a>"),
        ("<!DOCTYPE a PUBLIC '-//x' 'absent.dtd'><a/>", "<a/>"),
        (
            "<!DOCTYPE a [<!ENTITY e '<b c=\"&f;\">&f;</b>'><!ENTITY f '&#38;#60;'><!ENTITY f 'no'>]><a>&e;&f;</a>",
            "<a><b c=\"&lt;\">&lt;</b>&lt;</a>",
        ),
        (
            "<!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"x\">'>%p;<!ELEMENT a ((b|c)+,d?)*><!ELEMENT b (#PCDATA|c)*>]><a>&e;</a>",
            "<a>x</a>",
        ),
        (
            "<!DOCTYPE a [<!ATTLIST a b CDATA ' 1 ' c (x|y) 'x' d IDREFS #IMPLIED xmlns CDATA #FIXED 'u'>]><a c=' y ' d='p  q'/>",
            "<a xmlns=\"u\" c=\"y\" d=\"p q\" b=\" 1 \"/>",
        ),
    ] {
        assert_eq!(reprint(document).as_deref(), Ok(read), "{document}");
    }
}

#[test]
fn encodings_give_one_text() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let declared = |label: &str, text: &[u8]| {
        [format!("<?xml version=\"1.0\" encoding=\"{label}\"?>\r\n<a>").as_bytes(), text, b"</a>"].concat()
    };
    for bytes in [
        "\u{FEFF}<a>é€</a>".into(),
        utf16("\u{FEFF}<a>é€</a>", u16::to_le_bytes),
        utf16("\u{FEFF}<a>é€</a>", u16::to_be_bytes),
        utf16("<a>é€</a>", u16::to_le_bytes),
        utf16("<?xml version='1.0' encoding='UTF-16'?><a>é€</a>", u16::to_be_bytes),
        declared("windows-1252", b"\xE9\x80"),
        declared("ISO-8859-15", b"\xE9\xA4"),
        declared("iso-8859-1", b"\xE9&#8364;"),
        [gzip("<a>é".as_bytes()), gzip("€</a>".as_bytes())].concat(),
    ] {
        assert_eq!(reprint(&bytes).as_deref(), Ok("<a>é€</a>"), "{bytes:?}");
    }
    assert_eq!(reprint(declared("ISO-8859-1", b"\x80")).as_deref(), Ok("<a>\u{80}</a>"));
    assert_eq!(reprint(declared("Shift_JIS", b"\x93\xFA")).as_deref(), Ok("<a>日</a>"));
    assert!(refusal(b"<a>\n caf\xE9</a>").contains("2:5: the bytes here are not valid UTF-8 | declare"));
    assert!(refusal(declared("US-ASCII", b"\xE9")).contains("not valid US-ASCII"));
    assert!(refusal(declared("utf-16", b"")).contains("is not saved in it"));
    assert!(refusal(declared("EBCDIC", b"")).contains("not supported"));
    assert!(refusal(&gzip(b"<a/>")[..15]).contains("damaged"));
}

#[test]
fn faults_have_a_place_and_a_cause() {
    for (document, said) in [
        ("", "1:1: the file is empty"),
        ("{}", "1:1: expected the root element"),
        ("<a>\n<b>é</c></a>", "2:5: `</c>` does not close `<b>` of line 2"),
        ("<a>\r\n<b>", "2:4: the file ends inside `<b>`"),
        ("<a/><b/>", "1:5: there is more after"),
        ("\n<?xml version='1.0'?><a/>", "2:1: the XML declaration can only"),
        ("<?xml version='2'?><a/>", "expected `1.0`"),
        ("<a>R & D</a>", "1:6: this `&` starts no reference | write `&amp;`"),
        ("<a>1 < 2</a>", "1:6: this `<` starts no tag"),
        ("<a>]]></a>", "1:4: `]]>`"),
        ("<a>\u{1}</a>", "1:4: XML does not allow the character U+0001"),
        ("<a>\u{FFFF}</a>", "U+FFFF"),
        ("<a>&#0;</a>", "does not allow"),
        ("<a><!-- a -- b --></a>", "1:11: `--`"),
        ("<a><!-- a ---></a>", "`--`"),
        ("<a b=1/>", "a value in quotes"),
        ("<a b='<'/>", "1:7: `<` cannot stand"),
        ("<a b='1'c='2'/>", "a space"),
        ("<a b='1' b='2'/>", "1:10: the attribute `b` is given twice"),
        ("<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>", "`q:b` is given twice"),
        ("<a xmlns:p='u' xmlns:p='u'/>", "given twice"),
        ("<a><b xmlns:p='u'/><p:c/></a>", "the prefix `p` is not declared"),
        ("<a xmlns:p=''/>", "empty namespace"),
        ("<a xmlns:xml='u'/>", "`xml`"),
        ("<xmlns:a/>", "not declared"),
        ("<a:b:c/>", "one colon"),
        ("<1a/>", "not a name"),
        ("<a\u{A0}b='1'/>", "U+00A0"),
        ("<a>&nbsp;</a>", "1:4: the entity `nbsp` is not defined"),
        ("<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>", "only be defined in the external DTD"),
        ("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.xml'>]><a>&e;</a>", "never read"),
        ("<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]><a>&e;</a>", "contains itself"),
        ("<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>", "the entity ends inside `<b>`"),
        ("<!DOCTYPE a [<!ENTITY e '</a>'>]><a>&e;", "did not open"),
        ("<!DOCTYPE a [<!ELEMENT a (b,c|d)>]><a/>", "separator"),
    ] {
        assert!(refusal(document).contains(said), "{document}: {}", refusal(document));
    }
}

#[test]
fn limits_refuse_bombs_and_admit_real_use() {
    let nested = |depth| ["<a>".repeat(depth), "x".into(), "</a>".repeat(depth)].concat();
    assert_eq!(reprint(nested(10_000)), Ok(nested(10_000)));
    assert!(refusal(nested(10_001)).contains("limit of 10000"));

    let chain = |levels: usize, uses: usize, body: &str| {
        let entities: String =
            (1..=levels).map(|i| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i - 1).repeat(uses))).collect();
        format!("<!DOCTYPE a [<!ENTITY e0 ''>{entities}]>{}", body.replace('?', &format!("&e{levels};")))
    };
    assert!(refusal(chain(12, 10, "<a>?</a>")).contains("limit of 16 MiB"));
    assert!(refusal(chain(12, 10, "<a b='?'/>")).contains("limit of 16 MiB"));
    assert!(refusal(chain(100, 1, "<a>?</a>")).contains("limit of 64 entities"));

    let defaults =
        format!("<!DOCTYPE a [<!ATTLIST b c CDATA '{}'>]><a>{}</a>", "x".repeat(50_000), "<b/>".repeat(1000));
    assert!(refusal(defaults).contains("limit of 16 MiB"));
    assert!(refusal(gzip(&vec![b' '; 1 << 20]).repeat(200)).contains("200 times"));
}

/// Every document that one edit makes of a sample gets roxmltree's verdict and, if well-formed, its content.
#[test]
fn agrees_with_another_parser_on_edited_documents() {
    let sample =
        "<a xmlns:p='u' p:b=\"x&amp;y\" c='é'>t&#x41;<p:d/><!--c--><![CDATA[<]]><e xmlns='v' f='1'>\r\n</e></a>";
    let content = |text: &str| {
        let tree = roxmltree::Document::parse(text).ok()?;
        let nodes = tree.root_element().descendants().filter(|n| !n.is_text() || n.text() != Some(""));
        Some(
            nodes
                .map(|n| {
                    format!(
                        "{:?}",
                        (
                            n.tag_name().namespace().unwrap_or_default(),
                            n.tag_name().name(),
                            n.attributes().map(|a| (a.namespace(), a.name(), a.value())).collect::<Vec<_>>(),
                            n.text()
                        )
                    )
                })
                .collect::<String>(),
        )
    };
    let mut well_formed = 0;
    for (at, old) in sample.char_indices() {
        for new in ["", "<", ">", "&", "'", "\"", "/", "=", " ", "-", "]", ";", "x", "1", "!", "\u{B}"] {
            for rest in [at, at + old.len_utf8()] {
                let edited = [&sample[..at], new, &sample[rest..]].concat();
                let ours = reprint(&edited).ok().map(|text| content(&text).expect("the reprint is well-formed"));
                well_formed += usize::from(ours.is_some());
                // roxmltree lets an empty URI and an empty prefix through.
                let forbidden = ["xmlns:p=''", " :", "<:"].iter().any(|part| edited.contains(part));
                assert_eq!(ours, content(&edited).filter(|_| !forbidden), "{edited}");
            }
        }
    }
    assert!(well_formed > 500, "{well_formed}");
}

/// The reader and the IR know nothing of each other, so each has these classes.
#[test]
fn the_reader_and_the_language_agree_on_characters() {
    use patc_ir::value;
    use patc_xml::chars;
    for c in char::MIN..=char::MAX {
        assert_eq!(
            [chars::is_space(c), chars::is_char(c), chars::is_name_start(c), chars::is_name_char(c) && c != ':'],
            [value::is_space(c), value::is_xml_char(c), value::is_name_start(c), value::is_name_char(c)],
            "{c:?}"
        );
    }
}

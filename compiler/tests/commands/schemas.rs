//! What the commands do with schemas that come several at a time, or in unusual forms.

use crate::support::Folder;

fn schema(attributes: &str, content: &str) -> String {
    let namespaces = "xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:m='urn:patc:marks'";
    format!("<xs:schema {namespaces} {attributes}>{content}</xs:schema>")
}

fn holding(content: &str) -> String {
    format!("<xs:complexType><xs:sequence>{content}</xs:sequence></xs:complexType>")
}

#[test]
fn a_used_file_takes_its_names_from_its_own_schema() {
    let of = |uri: &str| schema(&format!("targetNamespace='{uri}'"), "<xs:element name='x'/>");
    let folder = Folder::with(&[
        ("a.xsd", &of("urn:a")),
        ("b.xsd", &of("urn:b")),
        ("b.pat", "schema 'b.xsd' def others() = count(//x)"),
        ("p.pat", "schema 'a.xsd' use 'b.pat' pattern p { return count(//x), others() }"),
    ]);
    assert_eq!(folder.pipe("run p.pat - --format text", "<x xmlns='urn:a'><x/><x xmlns='urn:b'/></x>").out, "2\n1\n");
}

#[test]
fn a_mark_below_namesakes_of_derived_types_counts_once() {
    let x = format!("<xs:element name='x'>{}</xs:element>", holding("<xs:element ref='y'/>"));
    let derived = |name: &str| {
        let extension = format!("<xs:extension base='B'><xs:sequence>{x}</xs:sequence></xs:extension>");
        format!("<xs:complexType name='{name}'><xs:complexContent>{extension}</xs:complexContent></xs:complexType>")
    };
    let top = "<xs:element name='r' type='B'/><xs:element name='y' type='xs:string' m:mark='true'/><xs:complexType name='B'/>";
    let folder = Folder::with(&[("s.xsd", &schema("", &[top, &derived("C"), &derived("D")].concat()))]);
    assert_eq!(folder.pipe("run s.xsd -", "<r><x><y>1</y></x></r>").out, "<s><y>1</y></s>\n");
}

#[test]
fn a_condition_without_a_mark_gets_a_warning() {
    let children =
        holding("<xs:element name='a' type='xs:string' m:where='. = 1'/><xs:element name='b' m:mark='true'/>");
    let folder = Folder::with(&[("s.xsd", &schema("", &format!("<xs:element name='r'>{children}</xs:element>")))]);
    let outcome = folder.call("check s.xsd");
    assert!(outcome.status == 0 && outcome.err.contains("nothing is marked here or below"), "{outcome:?}");
}

#[test]
fn a_page_starts_at_a_global_element() {
    let root = format!("<xs:element name='r'>{}</xs:element>", holding("<xs:element name='a'/>"));
    let outcome = Folder::with(&[("s.xsd", &schema("", &root))]).call("schema s.xsd --html --root r/a");
    assert!(outcome.status == 2 && outcome.err.contains("starts at a global element"), "{outcome:?}");
}

#[test]
fn a_packed_sample_gives_a_schema() {
    let folder = Folder::with(&[]);
    // `<a>z</a>`, packed with gzip.
    folder.put("d/z.xml.gz", b"\x1F\x8B\x08\x00\x00\x00\x00\x00\x02\x03\xB3\x49\xB4\xAB\xB2\xD1\x4F\xB4\x03\x00\x30\x41\xF8\x23\x08\x00\x00\x00");
    let outcome = folder.call("schema --infer d");
    assert!(outcome.out.contains("<xs:element name=\"a\""), "{outcome:?}");
}

#[test]
fn inference_sees_the_default_attributes_that_a_run_sees() {
    let sample = "<!DOCTYPE a [<!ATTLIST b unit CDATA 'cm'>]><a><b/></a>";
    let folder = Folder::with(&[("d.xml", sample), ("p.pat", "schema 's.xsd' view v { mark a/b/@unit }")]);
    assert_eq!(folder.call("schema --infer d.xml -o s.xsd").status, 0);
    let outcome = folder.call("run p.pat d.xml");
    assert!(outcome.status == 0 && outcome.out.contains("cm"), "{outcome:?}");
}

#[test]
fn a_schema_that_is_not_quite_well_formed_opens() {
    let prolog = "<?xml version='1.0' encoding='UTF-16' standalone='Yes'?><!DOCTYPE schema [<!ENTITY percent '%'>]>";
    let marked = schema("xmlns:unused=''", "<xs:element name='größe' m:mark='value' m:where='. != \"&percent;\"'/>");
    let folder = Folder::with(&[("s.xsd", &format!("{prolog}{marked}"))]);
    assert_eq!(folder.pipe("run s.xsd - --format text", "<größe>1</größe>").out, "1\n");
}

use std::path::{Path, PathBuf};

use patc_ir::plan::{Axis, NodeTest};
use patc_ir::{Diagnostic, Origin, Severity, Span};

use super::infer::Inference;
use super::tree::Tree;
use super::{Id, Schema, Shape, Wanted};

fn xsd(attributes: &str, body: &str) -> String {
    format!(r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" {attributes}>{body}</xs:schema>"#)
}

/// Loads the first file. Those that end in `.xml` are catalogs.
fn load(files: &[(&str, String)]) -> (Option<Schema>, Vec<Diagnostic>) {
    let read = |path: &Path| {
        let found = files.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| text.as_str().into()).ok_or_else(|| "no such file".to_owned())
    };
    let catalogs: Vec<_> =
        files.iter().filter(|(name, _)| name.ends_with(".xml")).map(|(n, _)| PathBuf::from(n)).collect();
    Schema::load(Path::new(files[0].0), &files[0].1, &catalogs, &read)
}

fn clean(files: &[(&str, String)]) -> Schema {
    let (schema, diagnostics) = load(files);
    assert_eq!(diagnostics, []);
    schema.unwrap()
}

fn single(body: &str) -> Schema {
    clean(&[("a.xsd", xsd("", body))])
}

fn tree(schema: &Schema) -> String {
    let mut out = Vec::new();
    Tree::new(schema, None, None).print(None, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The first diagnostic's message, and the text that it points at.
fn fault(body: &str) -> (String, String) {
    let text = xsd("", body);
    let (schema, diagnostics) = load(&[("a.xsd", text.clone())]);
    assert!(schema.is_none());
    let span = diagnostics[0].labels[0].span;
    assert_eq!(span.origin(), Origin::of(Path::new("a.xsd")));
    (diagnostics[0].message.clone(), text[span.bytes()].into())
}

fn walk(schema: &Schema, steps: &[(Axis, &str)]) -> (Shape, NodeTest, Vec<Diagnostic>) {
    let mut at = (Shape::at(Id::ROOT), NodeTest::Node, Vec::new());
    for &(axis, name) in steps {
        let wanted = match name {
            "*" => Wanted::Test(&NodeTest::Any),
            ".." => Wanted::Test(&NodeTest::Node),
            _ => Wanted::Local(name),
        };
        let resolved = schema.resolve(&at.0, axis, wanted, Span::default(), Severity::Error);
        (at.0, at.1) = (resolved.shape, resolved.test);
        at.2.extend(resolved.diagnostic);
    }
    at
}

fn names(schema: &Schema, steps: &[(Axis, &str)]) -> String {
    let (shape, _, diagnostics) = walk(schema, steps);
    assert_eq!(diagnostics, []);
    let mut names: Vec<_> = shape.places().map(|id| schema[id].name.to_string()).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn groups_and_choices_give_occurrences() {
    let schema = single(
        r#"<xs:element name="r"><xs:complexType><xs:sequence>
             <xs:element name="a" type="xs:int"/>
             <xs:group ref="g" maxOccurs="3"/>
             <xs:element name="a" type="xs:int" minOccurs="0"/>
             <xs:element name="never" maxOccurs="0" minOccurs="0"/>
             <xs:any namespace="urn:x" minOccurs="0"/>
           </xs:sequence><xs:attributeGroup ref="ag"/><xs:assert test="a"/></xs:complexType></xs:element>
           <xs:group name="g"><xs:choice>
             <xs:sequence><xs:element name="b"/><xs:element name="c"/></xs:sequence><xs:element name="b"/>
           </xs:choice></xs:group>
           <xs:attributeGroup name="ag"><xs:attribute name="id" use="required"/><xs:attribute ref="xml:lang"/></xs:attributeGroup>"#,
    );
    insta::assert_snapshot!(tree(&schema), @"
    r
    ├─ @id  xs:anySimpleType
    ├─ @xml:lang  0..1  xs:language
    ├─ a  1..2  xs:int
    ├─ b  1..3  xs:anyType
    ├─ c  0..3  xs:anyType
    └─ *  (urn:x)
    ");
}

#[test]
fn derivation_and_substitution() {
    let schema = single(
        r#"<xs:element name="r"><xs:complexType><xs:sequence>
             <xs:element name="base" type="Base"/><xs:element name="less" type="Less"/><xs:element ref="head"/>
           </xs:sequence></xs:complexType></xs:element>
           <xs:complexType name="Base"><xs:sequence><xs:element name="a" type="xs:string" minOccurs="0"/></xs:sequence>
             <xs:attribute name="kept"/><xs:attribute name="gone"/></xs:complexType>
           <xs:complexType name="More"><xs:complexContent><xs:extension base="Base">
             <xs:sequence><xs:element ref="r"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>
           <xs:complexType name="Less"><xs:complexContent><xs:restriction base="Base">
             <xs:attribute name="gone" use="prohibited"/></xs:restriction></xs:complexContent></xs:complexType>
           <xs:element name="head" abstract="true" type="xs:date"/>
           <xs:element name="one" substitutionGroup="head"/><xs:element name="two" substitutionGroup="one"/>"#,
    );
    let mut out = Vec::new();
    let top = walk(&schema, &[(Axis::Child, "r")]).0;
    Tree::new(&schema, None, Some(&top)).print(None, &mut out).unwrap();
    insta::assert_snapshot!(String::from_utf8(out).unwrap(), @"
    r
    ├─ base  Base
    │  ├─ @kept  0..1  xs:anySimpleType
    │  ├─ @gone  0..1  xs:anySimpleType
    │  ├─ a  0..1  xs:string
    │  └─ r  0..1  (with xsi:type More)  (recursive)
    ├─ less  Less
    │  └─ @kept  0..1  xs:anySimpleType
    ├─ one  0..1  xs:date  (for head)
    └─ two  0..1  xs:date  (for head)
    ");
}

#[test]
fn includes_adopt_a_namespace_and_may_be_redefined_and_circular() {
    let main = r#"<xs:redefine schemaLocation="sub/b.xsd">
          <xs:complexType name="T"><xs:complexContent><xs:extension base="t:T">
            <xs:sequence><xs:element name="added" type="xs:int"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>
          <xs:group name="g"><xs:sequence><xs:group ref="t:g"/><xs:element name="second" type="xs:int"/></xs:sequence></xs:group>
        </xs:redefine><xs:element name="r" type="t:T"/>"#;
    let included = r#"<xs:include schemaLocation="../a.xsd"/>
        <xs:complexType name="T"><xs:group ref="g"/></xs:complexType>
        <xs:group name="g"><xs:sequence><xs:element name="first" type="xs:int"/></xs:sequence></xs:group>"#;
    let schema = clean(&[
        ("a.xsd", xsd(r#"targetNamespace="urn:t" xmlns:t="urn:t""#, main)),
        (
            "sub/b.xsd",
            format!("<!DOCTYPE schema [<!ENTITY q 'qualified'>]>{}", xsd("elementFormDefault='&q;'", included)),
        ),
    ]);
    insta::assert_snapshot!(tree(&schema), @"
    t:r  t:T
    ├─ t:first  xs:int
    ├─ second  xs:int
    └─ added  xs:int
    ");
}

fn importer() -> (&'static str, String) {
    let body = r#"<xs:import namespace="urn:o" schemaLocation="https://example.org/v1/other.xsd"/>
        <xs:element name="r"><xs:complexType><xs:sequence>
          <xs:element name="near" type="xs:string"/><xs:element ref="o:far"/>
        </xs:sequence></xs:complexType></xs:element>"#;
    ("s/a.xsd", xsd(r#"xmlns:o="urn:o""#, body))
}

#[test]
fn a_remote_import_is_found_beside_the_file_or_in_a_catalog() {
    let body = r#"<xs:element name="far"><xs:complexType><xs:attribute name="x"/></xs:complexType></xs:element>"#;
    let other = xsd(r#"targetNamespace="urn:o""#, body);
    let catalog = |entry| format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>"#);
    let path = [(Axis::Descendant, "far"), (Axis::Attribute, "x")];
    assert_eq!(names(&clean(&[importer(), ("s/other.xsd", other.clone())]), &path), "x");
    for entry in [
        r#"<system systemId="https://example.org/v1/other.xsd" uri="my%20lib/v1/other.xsd"/>"#,
        r#"<rewriteURI uriStartString="https://example.org/" rewritePrefix="my lib/"/>"#,
        r#"<group xml:base="my lib/"><uri name="urn:o" uri="v1/other.xsd"/></group>"#,
        r#"<nextCatalog catalog="my lib/next"/>"#,
        r#"<uri name="urn:o" uri="file:my%20lib\v1\other.xsd"/>"#,
    ] {
        let next = ("c/my lib/next", catalog(r#"<uriSuffix uriSuffix="/other.xsd" uri="v1/other.xsd"/>"#));
        let files = [importer(), ("c/catalog.xml", catalog(entry)), next, ("c/my lib/v1/other.xsd", other.clone())];
        assert_eq!(names(&clean(&files), &path), "x", "{entry}");
    }
}

#[test]
fn a_remote_import_that_is_not_found_is_an_error_only_where_it_is_needed() {
    let (schema, warnings) = load(&[importer(), ("s/other.xsd", xsd(r#"targetNamespace="urn:unrelated""#, ""))]);
    assert!(
        matches!(&warnings[..], [only] if only.severity == Severity::Warning && only.hints[0].contains("--catalog"))
    );
    let schema = schema.unwrap();
    assert_eq!(names(&schema, &[(Axis::Child, "r"), (Axis::Child, "near")]), "near");
    assert_eq!(names(&schema, &[(Axis::Child, "r"), (Axis::Child, "far")]), "o:far");
    let (.., errors) = walk(&schema, &[(Axis::Descendant, "far"), (Axis::Attribute, "x")]);
    assert!(errors[0].message.starts_with("this path needs the schema `https://example.org/v1/other.xsd`"));
}

#[test]
fn faults_point_into_the_file() {
    let derived =
        |name, base| format!(r#"<xs:simpleType name="{name}"><xs:restriction base="{base}"/></xs:simpleType>"#);
    for (body, message, place) in [
        (r#"<xs:element name="a" type="Nope"/>"#, "the schema defines no type `Nope`", "Nope"),
        (r#"<xs:element name="a" type="p:T"/>"#, "`p:T` is not a name with a declared prefix", "p:T"),
        (r#"<xs:element name="a b"/>"#, "`a b` is not an XML name", "a b"),
        (r#"<xs:elment name="a"/>"#, "XML Schema has no `elment` in `schema`", "xs:elment"),
        (r#"<xs:element name="a"/><xs:element name="a"/>"#, "the element `a` is defined twice", "a"),
        (r#"<xs:include schemaLocation="b.xsd"/>"#, "cannot read the schema `b.xsd`: no such file", "b.xsd"),
        (r#"<xs:element name="a" substitutionGroup="a"/>"#, "circular substitution group", "a"),
        (r#"<xs:group name="g"><xs:choice><xs:group ref="g"/></xs:choice></xs:group>"#, "circular group", "g"),
        (r#"<xs:group name="g"><xs:choice maxOccurs="*"/></xs:group>"#, "`maxOccurs` must be", "*"),
        (&(derived("A", "B") + &derived("B", "A")), "circular derivation", "A"),
        ("<xs:element>", "this is not well-formed XML", ""),
    ] {
        let found = fault(body);
        assert!(found.0.starts_with(message) && found.1 == place, "{found:?}");
    }
}

#[test]
fn size_and_depth_end_in_an_answer() {
    let nest = |open: &str, close: &str, depth| open.repeat(depth) + &close.repeat(depth);
    let elements =
        nest(r#"<xs:element name="e"><xs:complexType><xs:all>"#, "</xs:all></xs:complexType></xs:element>", 3000);
    assert_eq!(walk(&single(&elements), &[(Axis::Descendant, "e")]).0.places().count(), 3000);

    let groups =
        |depth| format!(r#"<xs:complexType name="T">{}</xs:complexType>"#, nest("<xs:choice>", "</xs:choice>", depth));
    assert_eq!(tree(&single(&(groups(199) + r#"<xs:element name="r" type="T"/>"#))), "r  T\n");
    assert!(fault(&groups(10_000)).0.contains("nest more than 200 deep"));

    let twice = |n| {
        format!(
            r#"<xs:group name="g{n}"><xs:all><xs:group ref="g{0}"/><xs:group ref="g{0}"/></xs:all></xs:group>"#,
            n + 1
        )
    };
    let ends = r#"<xs:group name="g60"><xs:all><xs:element name="x" type="xs:int"/></xs:all></xs:group>
                  <xs:element name="r"><xs:complexType><xs:group ref="g0"/></xs:complexType></xs:element>"#;
    assert_eq!(names(&single(&((0..60).map(twice).collect::<String>() + ends)), &[(Axis::Descendant, "x")]), "x");

    let bomb = format!("<!DOCTYPE s [<!ENTITY e '{}'>]>{}", "x".repeat(100_000), xsd("", &"&e;".repeat(10_000)));
    assert!(load(&[("a.xsd", bomb)]).1[0].message.contains("more than the limit of 256 MiB"));
}

fn library() -> Schema {
    let body = r###"<xs:element name="library"><xs:complexType><xs:sequence>
          <xs:element name="book" maxOccurs="unbounded"><xs:complexType><xs:sequence>
            <xs:element ref="l:title"/><xs:element name="year" type="xs:int"/><xs:element name="part" type="l:Part" minOccurs="0"/>
          </xs:sequence></xs:complexType></xs:element>
          <xs:element name="film"><xs:complexType><xs:sequence>
            <xs:element ref="l:title"/><xs:element name="year" type="xs:int" form="unqualified"/>
            <xs:element name="extra"><xs:complexType><xs:sequence><xs:any/></xs:sequence></xs:complexType></xs:element>
          </xs:sequence></xs:complexType></xs:element>
        </xs:sequence></xs:complexType></xs:element>
        <xs:element name="title" type="xs:string"><xs:annotation><xs:documentation> As
          printed. </xs:documentation></xs:annotation></xs:element>
        <xs:complexType name="Part"><xs:sequence><xs:element name="part" type="l:Part" minOccurs="0"/></xs:sequence></xs:complexType>"###;
    clean(&[("a.xsd", xsd(r#"targetNamespace="urn:l" xmlns:l="urn:l" elementFormDefault="qualified""#, body))])
}

#[test]
fn every_axis_resolves_names() {
    use Axis::*;
    let schema = library();
    let from =
        |parent, rest: &[(Axis, &str)]| names(&schema, &[&[(Descendant, parent), (Child, "title")], rest].concat());
    assert_eq!(from("book", &[(Parent, ".."), (Child, "year")]), "l:year");
    assert_eq!(from("film", &[(FollowingSibling, "year")]), "year");
    assert_eq!(from("film", &[(Ancestor, "*")]), "l:film l:library");
    assert_eq!(from("film", &[(Preceding, "book")]), "l:book");
    assert_eq!(from("book", &[(AncestorOrSelf, "*"), (Itself, "book")]), "l:book");
    assert_eq!(names(&schema, &[(Descendant, "title"), (Parent, "*")]), "l:book l:film");
    assert_eq!(names(&schema, &[(Descendant, "extra"), (Child, "title"), (Parent, "*")]), "l:extra");
    let title = walk(&schema, &[(Child, "title")]).0.places().next().unwrap();
    assert_eq!(schema[title].documentation, "As printed.");
}

#[test]
fn counts_whether_a_path_can_find_several() {
    use Axis::*;
    let schema = library();
    let many = |steps: &[(Axis, &str)]| walk(&schema, steps).0.many;
    assert!(!many(&[(Descendant, "film"), (Child, "title")]));
    assert!(many(&[(Descendant, "film"), (Child, "*")]));
    assert!(many(&[(Descendant, "book"), (Child, "title")]));
    let book = walk(&schema, &[(Descendant, "book")]).0.one();
    let below =
        |axis, name| schema.resolve(&book, axis, Wanted::Local(name), Span::default(), Severity::Error).shape.many;
    assert!(!below(Descendant, "title") && !below(Child, "part") && below(Descendant, "part"));
}

#[test]
fn a_wrong_name_is_explained() {
    use Axis::*;
    let schema = library();
    let (_, test, errors) = walk(&schema, &[(Descendant, "book"), (Child, "titel"), (Child, "more")]);
    assert_eq!(errors.len(), 1, "one fault gives one message");
    assert_eq!(errors[0].hints, ["did you mean `title`?", "allowed there: title, year, part"]);
    assert!(matches!(test, NodeTest::Name(_)));
    assert!(walk(&schema, &[(Descendant, "year")]).2[0].message.contains("`year` in several namespaces"));
    assert_eq!(walk(&schema, &[(Descendant, "titel")]).2[0].severity, Severity::Error, "a far wildcard hides no typo");
    assert_eq!(walk(&schema, &[(Descendant, "anything")]).2[0].severity, Severity::Warning);
    assert_eq!(walk(&schema, &[(Descendant, "extra"), (Child, "anything")]).2, []);
    assert_eq!(walk(&schema, &[(Descendant, "book"), (Child, "film")]).1.to_string(), "l:film");
}

#[test]
fn an_inferred_schema_loads_and_describes_its_samples() {
    let mut inference = Inference::new(true);
    for sample in [
        r#"<r xmlns="urn:r" xmlns:o="urn:o" v="1"><n>7</n><p>a<b/><i/><b/></p><o:x o:at="2020-01-31"><n>007</n></o:x></r>"#,
        r#"<r xmlns="urn:r" xml:lang="en" v="2"><n>7.5</n><n>8</n><last xmlns="">true</last></r>"#,
    ] {
        inference.add(Path::new("sample.xml"), sample).unwrap();
    }
    let files = inference.files("a.xsd");
    let schema = clean(&files.iter().map(|(name, text)| (name.as_str(), text.clone())).collect::<Vec<_>>());
    insta::assert_snapshot!(tree(&schema), @"
    ns:r  ns:r
    ├─ @v  xs:integer
    ├─ @xml:lang  0..1  xs:string
    ├─ ns:n  1..*  xs:decimal
    ├─ last  0..1  xs:boolean
    ├─ ns:p  0..1  ns:p  mixed
    │  ├─ ns:b  0..*  xs:string
    │  └─ ns:i  0..*  xs:string
    └─ o:x  0..1  o:x
       ├─ @o:at  xs:date
       └─ ns:n  xs:string
    ");
}

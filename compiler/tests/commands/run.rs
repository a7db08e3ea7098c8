//! `patc run` as a process: its formats, its files and its exit status.

use std::io::Read;

use crate::support::{Folder, Outcome};

const RULES: &str = r#"
pattern untitled { match $o in //object where not $o/title report error $o "{$o/@id} has no title" }
pattern year { match $y in //year/@value where missing(number($y)) report info $y "not a year: {$y}" }
"#;
const OBJECTS: &str = "<objects>\r\n <object id='a'><title>Öl</title><year value='ca.&#10;1500'/></object>\r\n <object id='b'/>\r\n</objects>";

impl Folder {
    fn run(&self, args: &str) -> Outcome {
        self.call(&format!("run {args}"))
    }
}

#[test]
fn findings_point_into_the_document_in_every_format() {
    let folder = Folder::with(&[("r.pat", RULES), ("o.xml", OBJECTS)]);
    let pretty = "\
error[untitled]: b has no title
  ┌─ o.xml:3:2
  │
3 │  <object id='b'/>
  │  ^^^^^^^^^^^^^^^^

info[year]: not a year: ca. 1500
  ┌─ o.xml:2:40
  │
2 │  <object id='a'><title>Öl</title><year value='ca.&#10;1500'/></object>
  │                                        ^^^^^^^^^^^^^^^^^^^^

untitled  1 error in 2 nodes
year      1 info in 1 node
1 document checked
";
    let json = r#"[
{"file":"o.xml","pattern":"untitled","line":3,"column":2,"severity":"error","message":"b has no title"},
{"file":"o.xml","pattern":"year","line":2,"column":40,"severity":"info","message":"not a year: ca.\n1500"}
]
"#;
    for (flags, expected) in [
        ("-O1", pretty),
        (
            "--format short",
            "o.xml:3:2: error: b has no title [untitled]\no.xml:2:40: info: not a year: ca. 1500 [year]\n",
        ),
        ("--format json", json),
        ("--format text --only untitled", "b has no title\n"),
        ("--format xml --only untitled", "<untitled><finding severity=\"error\">b has no title</finding></untitled>\n"),
        (
            "--format csv --only untitled",
            "file,pattern,line,column,severity,message\no.xml,untitled,3,2,error,b has no title\n",
        ),
    ] {
        let outcome = folder.run(&format!("r.pat o.xml {flags}"));
        assert_eq!((outcome.status, outcome.out.as_str(), outcome.err.as_str()), (1, expected, ""), "{flags}");
    }
    assert_eq!(folder.run("r.pat o.xml --only year").status, 0);
}

#[test]
fn a_long_line_is_cut_around_the_finding() {
    let filler = "<x>é</x>".repeat(1000);
    let outcome = Folder::with(&[("r.pat", RULES)]).pipe("run r.pat -", &format!("<a>{filler}<object/>{filler}</a>"));
    assert!(outcome.out.contains("<stdin>:1:8004") && outcome.out.len() < 800, "{outcome:?}");
    assert_eq!(outcome.out.matches('…').count(), 2);
}

#[test]
fn returned_elements_become_objects_and_rows() {
    let document = r#"<a><o id="1" n="-5"><n>=1+1</n><p><c>x, "y"</c></p></o><o id="+2"><t> @x</t><t>b</t></o></a>"#;
    let folder = Folder::with(&[("r.pat", "pattern p { match $o in //o return $o }"), ("d.xml", document)]);
    let table = "id,./@n,./n,p/c,t\n1,-5,'=1+1,\"x, \"\"y\"\"\",\n'+2,,,,' @x; b\n";
    assert_eq!(folder.run("r.pat d.xml --format csv").out, table);

    let items: serde_json::Value =
        serde_json::from_str(&folder.run("r.pat d.xml d.xml --format json").out).expect("JSON");
    assert_eq!(items[3]["element"]["attributes"]["id"], "+2");
    assert_eq!(items[0]["element"]["content"][1]["content"][0]["content"][0], "x, \"y\"");
    assert_eq!(folder.pipe("run r.pat - --format json", "<a/>").out, "[]\n");
}

#[test]
fn the_default_is_the_result_in_the_programs_own_form() {
    let page = r#"<html><head><meta http-equiv="content-type" content="x"/><script>{/a}</script></head><br/><p/>{string(/a)}</html>"#;
    let html = r#"<html><head><meta http-equiv="Content-Type" content="text/html; charset=UTF-8"><script><\/b></script></head><br><p></p>&lt;/b&gt;</html>"#;
    for (program, expected) in [
        ("pattern p { return string(/a), 1 div 0 }".into(), "<p><value>&lt;/b&gt;</value><value/></p>\n".into()),
        ("output text pattern p { return /a, 2 }".into(), "</b>\n2\n".into()),
        (format!("output html pattern p {{ return {} }}", page.replace("{/a}", "{/a/text()}")), format!("{html}\n")),
    ] {
        assert_eq!(Folder::with(&[("r.pat", &program)]).pipe("run r.pat -", "<a>&lt;/b></a>").out, expected);
    }
}

#[test]
fn many_files_keep_their_order_and_a_broken_one_stops_nothing() {
    let folder = Folder::with(&[("r.pat", "pattern p { return string(/a) }"), ("d/notes.txt", "no XML")]);
    let mut names: Vec<String> = (0..1200).map(|i| format!("d/{}{}{i}.xml", i % 7, ["/", ".", "é "][i % 3])).collect();
    names.iter().for_each(|name| folder.put(name, format!("<a>{name}</a>")));
    names.sort();
    folder.put("d/3/broken.xml", "<a>\n<b></a>");
    // `<a>z</a>`, packed with gzip.
    folder.put("d/z.xml.gz", b"\x1F\x8B\x08\x00\x00\x00\x00\x00\x02\x03\xB3\x49\xB4\xAB\xB2\xD1\x4F\xB4\x03\x00\x30\x41\xF8\x23\x08\x00\x00\x00");

    let outcome = folder.run("r.pat d absent.xml --format text");
    assert_eq!(outcome.out, names.join("\n") + "\nz\n");
    assert_eq!(outcome.status, 2);
    assert!(
        outcome.err.contains("d/3/broken.xml:2:4") && outcome.err.contains("absent.xml: cannot be read"),
        "{}",
        outcome.err
    );

    let xml = folder.run("r.pat d").out;
    let xml = roxmltree::Document::parse(&xml).expect("one XML document");
    assert_eq!(xml.root_element().last_element_child().and_then(|last| last.attribute("file")), Some("d/z.xml.gz"));
}

#[test]
fn a_folder_without_documents_is_a_fault() {
    let outcome = Folder::with(&[("r.pat", RULES), ("d/notes.txt", "")]).run("r.pat d");
    assert!(outcome.status == 2 && outcome.err.contains("no file that ends in .xml"), "{outcome:?}");
}

#[test]
fn inputs_and_params_apply_to_every_document() {
    let program = r#"input $known = "known.xml"
        param $least: number
        pattern unknown { match $r in //@ref where not $r = $known//@id and $r >= $least report error $r "{$r}" }
        pattern unused { match $k in $known//@id where not $k = //@ref report info $k "{$k}" }"#;
    let files =
        [("r.pat", program), ("known.xml", "<k id='1'/>"), ("d/a.xml", "<a ref='1'/>"), ("d/b.xml", "<a ref='2'/>")];
    let folder = Folder::with(&files);
    let expected = "d/b.xml:1:4: error: 2 [unknown]\nknown.xml:1:4: info: 1 [unused]\n";
    assert_eq!(folder.run("r.pat d --format short --param least=2").out, expected);
    assert_eq!(folder.run("r.pat d --param least=3").status, 0);
    for (flags, said) in [("-O1", "--param least="), ("--param least=1 --input known=absent.xml", "cannot be read")] {
        let outcome = folder.run(&format!("r.pat d {flags}"));
        assert!(outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains(said), "{outcome:?}");
    }
}

#[test]
fn split_writes_only_inside_its_folder() {
    let folder =
        Folder::with(&[("r.pat", r#"pattern p { match $f in //f return <x>{$f/text()}</x> into "{$f/@name}" }"#)]);
    let outcome = folder.pipe("run r.pat - --split out", "<a><f name='a.xml'>1</f><f name='./b/c.xml'>2</f></a>");
    assert_eq!((outcome.status, outcome.out.as_str()), (0, "<p/>\n"));
    assert_eq!(
        [folder.get("out/a.xml"), folder.get("out/b/c.xml")],
        [Some("<x>1</x>".into()), Some("<x>2</x>".into())]
    );

    let absolute = folder.0.path().join("escaped").display().to_string();
    let mut names = vec!["../escaped", "b/../../escaped", &absolute, "", "b/", "a.xml"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.0.path(), folder.0.path().join("out/link")).expect("a link");
        names.push("link/escaped");
    }
    for name in names {
        let outcome =
            folder.pipe("run r.pat - --split out", &format!("<a><f name='a.xml'>3</f><f name='{name}'>4</f></a>"));
        assert!(outcome.status == 2 && outcome.err.contains("cannot write the file"), "{name}: {outcome:?}");
        assert_eq!([folder.get("escaped"), folder.get("out/a.xml")], [None, Some("<x>3</x>".into())]);
    }
}

#[test]
fn a_missed_namespace_gets_the_line_to_add() {
    let folder = Folder::with(&[("r.pat", RULES), ("o.xml", OBJECTS)]);
    for (args, document, said) in [
        ("r.pat -", "<a xmlns='urn:x'><object><title/></object></a>", "add this line: default namespace \"urn:x\""),
        (
            "r.pat -",
            "<object xmlns:d='urn:d'><d:title/></object>",
            "write `d:title`, and add this line: namespace d = \"urn:d\"",
        ),
        ("r.pat o.xml -", "<object xmlns='urn:x'/>", "no element of <stdin> matches the name `object`"),
    ] {
        let err = folder.pipe(&format!("run --only untitled {args}"), document).err;
        assert!(err.contains(said) && err.matches("warning").count() == 1, "{err}");
    }
    assert_eq!(folder.pipe("run r.pat o.xml -", "<object xmlns:d='urn:d'><d:title/></object>").err, "");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let program = "pattern p { match $a in //b, $b in //b, $c in //b return <x>{$a}{$b}{$c}</x> }";
    let folder = Folder::with(&[("r.pat", program), ("d.xml", &format!("<a>{}</a>", "<b/>".repeat(5000)))]);
    let mut child = folder.start("run r.pat d.xml");
    child.stdout.take().expect("a pipe").read_exact(&mut [0; 10]).expect("a start");
    let output = child.wait_with_output().expect("patc ends");
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn deep_documents_and_long_lists_run() {
    let terms: Vec<String> = (0..50_000).map(|i| format!("\"t{i}\"")).collect();
    let program =
        format!("pattern p {{ return count(//a[@t = ({})]), count(//a/ancestor::a), string(/) }}", terms.join(", "));
    let document = ["<a t='t49999'>".repeat(9000), "<a t='u'>x".into(), "</a>".repeat(9001)].concat();
    assert_eq!(
        Folder::with(&[("r.pat", &program), ("d.xml", &document)]).run("r.pat d.xml --format text").out,
        "9000\n9000\nx\n"
    );
}

#[test]
fn a_search_that_needs_too_many_steps_is_a_fault_and_no_answer() {
    let folder = Folder::with(&[("r.pat", r#"pattern p { return matches(/a, "^((a|aa)+)+\1b$") }"#)]);
    assert_eq!(folder.pipe("run r.pat - --format text", "<a>aab</a>").out, "true\n");
    let outcome = folder.pipe("run r.pat -", &format!("<a>{}cb</a>", "a".repeat(60)));
    assert!(outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains("too many steps"), "{outcome:?}");
}

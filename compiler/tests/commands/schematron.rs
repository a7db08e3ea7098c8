//! Schematron files on the command line: options, embedded rules, other files, and what is not supported.

use crate::support::Folder;

const SCH: &str = "http://purl.oclc.org/dsdl/schematron";
const DOCUMENT: &str = "<a n='3'>\n<b ref='more.xml' re='^x+$'>xx</b></a>";

fn schema(body: &str) -> String {
    format!("<schema xmlns='{SCH}' queryBinding='xslt2'>{body}</schema>")
}

fn with_schema(body: &str) -> Folder {
    Folder::with(&[("r.sch", &schema(body)), ("d.xml", DOCUMENT), ("more.xml", "<codes><code>x</code></codes>")])
}

fn with_rule(context: &str, body: &str) -> Folder {
    with_schema(&format!("<pattern><rule context='{context}'>{body}</rule></pattern>"))
}

/// The names of the findings.
fn found(folder: &Folder, args: &str) -> Vec<String> {
    let outcome = folder.call(&format!("run --format short {args}"));
    assert!(outcome.status <= 1, "{outcome:?}");
    outcome.out.lines().filter_map(|line| Some(line.rsplit_once('[')?.1.strip_suffix(']')?.into())).collect()
}

#[test]
fn phases_names_and_parameters_choose_what_runs() {
    let folder = with_schema(
        "<let name='most' value='2'/><phase id='quick'><active pattern='two'/></phase>
         <pattern id='one'><rule context='a'><assert id='small' test='@n &lt;= number($most)'/></rule></pattern>
         <pattern id='two'><rule context='b'><report id='x' test='.'/><report id='y' test='.'/></rule></pattern>",
    );
    assert_eq!(found(&folder, "r.sch d.xml"), ["small", "x", "y"]);
    assert_eq!(found(&folder, "--phase quick r.sch d.xml"), ["x", "y"]);
    assert_eq!(found(&folder, "--only y r.sch d.xml"), ["y"]);
    assert_eq!(found(&folder, "--param most=3 r.sch d.xml"), ["x", "y"]);
    let outcome = folder.call("run --phase quik r.sch d.xml");
    assert!(outcome.status == 2 && outcome.err.contains("quick"), "{outcome:?}");
}

#[test]
fn what_is_not_supported_is_never_left_out_in_silence() {
    let folder = with_rule("a", "<assert id='odd' test='deep-equal(b, b)'/><report id='seen' test='b'>b</report>");
    for call in ["run r.sch d.xml", "check r.sch", "--backend xquery r.sch"] {
        let outcome = folder.call(call);
        assert!(outcome.status == 3 && outcome.out.is_empty() && outcome.err.contains("`odd`"), "{outcome:?}");
    }
    for format in ["pretty", "short", "html", "sarif", "junit", "svrl"] {
        let outcome = folder.call(&format!("run --skip-unsupported --format {format} r.sch d.xml"));
        assert!(outcome.status == 1 && outcome.err.contains("odd"), "{outcome:?}");
        assert!(outcome.out.contains("seen") && outcome.out.contains("1 assertion"), "{format}: {}", outcome.out);
    }
}

#[test]
fn rules_are_taken_from_grammars_and_schemas() {
    let rules =
        "<s:pattern><s:rule context='b'><s:report id='upper' test=\"upper-case(.) = 'XX'\"/></s:rule></s:pattern>";
    let grammar = format!(
        "<element name='a' xmlns='http://relaxng.org/ns/structure/1.0' xmlns:s='{SCH}'>{rules}<empty/></element>"
    );
    let xsd = format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:s='{SCH}'>
           <element name='a'><annotation><appinfo>{rules}</appinfo></annotation></element></schema>"
    );
    let folder = Folder::with(&[("g.rng", &grammar), ("s.xsd", &xsd), ("d.xml", DOCUMENT)]);
    for call in ["g.rng d.xml", "s.xsd d.xml", "--schematron s.xsd d.xml"] {
        assert_eq!(found(&folder, call), ["upper"], "{call}");
    }
}

#[test]
fn an_assertion_without_id_keeps_its_name_and_its_place_in_a_baseline() {
    let folder = with_rule("b", "<assert test='c'>no c</assert>");
    let name = found(&folder, "r.sch d.xml");
    assert_eq!(folder.call("run --baseline known.json --update-baseline r.sch d.xml").status, 0);
    let more = "<pattern><rule context='a'><assert test='b'/></rule></pattern>
                <pattern><rule context='b'><assert test='@ref'/><assert test='c'>no c</assert></rule></pattern>";
    folder.put("r.sch", schema(more));
    assert_eq!((found(&folder, "r.sch d.xml"), name.len()), (name, 1));
    assert_eq!(folder.call("run --baseline known.json r.sch d.xml").status, 0);
}

#[test]
fn only_run_computes_regular_expressions_and_file_names() {
    for test in ["matches(., @re)", "document(@ref)//code = 'x'"] {
        let folder = with_rule("b", &format!("<report id='yes' test=\"{test}\"/>"));
        assert_eq!(found(&folder, "r.sch d.xml"), ["yes"], "{test}");
        assert_eq!(folder.call("--backend xquery r.sch").status, 3, "{test}");
    }
}

#[test]
fn a_document_cannot_have_a_file_from_elsewhere_read() {
    let elsewhere = Folder::with(&[("secret.xml", "<secret>hidden</secret>")]);
    let folder = with_rule("b", "<report test='true()'><value-of select='doc(@ref)'/></report>");
    folder.put("d.xml", format!("<b ref='{}'/>", elsewhere.0.path().join("secret.xml").display()));
    let outcome = folder.call("run --format short r.sch d.xml");
    assert!(outcome.status != 0 && !format!("{outcome:?}").contains("hidden"), "{outcome:?}");
}

#[test]
fn a_pattern_checks_the_documents_that_it_names() {
    let folder = with_schema(
        "<pattern documents='//@ref'><rule context='code'><report id='code' test='true()'>c</report></rule></pattern>",
    );
    let out = folder.call("run --format short r.sch d.xml").out;
    assert!(out.ends_with("more.xml:1:8: error: c [code]\n") && out.lines().count() == 1, "{out}");
}

#[test]
fn recursion_without_end_is_a_finding() {
    let folder = with_schema(
        "<ns prefix='f' uri='urn:f'/>
         <function xmlns='http://www.w3.org/1999/XSL/Transform' xmlns:f='urn:f' name='f:down' as='xs:integer'>
           <param name='n' as='xs:integer'/><sequence select='if ($n = 0) then 0 else 1 + f:down($n - 1)'/>
         </function>
         <pattern><rule context='a'>
           <assert id='ends' test='f:down(@n) = 3'/><assert id='endless' test='f:down(-xs:integer(@n)) > 0'/>
         </rule></pattern>",
    );
    assert_eq!(found(&folder, "r.sch d.xml"), ["endless"]);
}

#[test]
fn a_run_warns_of_what_it_did_not_check() {
    let err = with_rule("other", "<assert test='c'/>").call("run r.sch d.xml").err;
    assert!(err.contains("no rule"), "{err}");
    let err = with_rule("b[xs:integer(.) = 1]", "<assert test='c'/>").call("run r.sch d.xml").err;
    assert!(err.contains("passed over 1 node") && err.contains("\"xx\""), "{err}");
}

#[test]
fn svrl_is_written_for_patterns_too() {
    let folder = Folder::with(&[
        ("p.pat", "pattern tagged { match $b in //b report warning $b \"<{$b}> & more\" }"),
        ("d.xml", DOCUMENT),
    ]);
    let out = folder.call("run --format svrl p.pat d.xml").out;
    let svrl = roxmltree::Document::parse(&out).unwrap();
    let finding = svrl.descendants().find(|it| it.has_attribute("location")).unwrap();
    let text = finding.first_element_child().and_then(|it| it.text());
    assert_eq!((finding.attribute("location"), text), (Some("/a[1]/b[1]"), Some("<xx> & more")));
}

#[test]
fn joins_stay_in_the_document_that_a_pattern_names() {
    let folder = with_schema(
        "<pattern documents='//@ref'><rule context='b'>
           <assert id='joined' test='../a[@id = current()/@ref] and count(//a) = 1'/><report id='seen' test='.'/>
         </rule></pattern>",
    );
    folder.put("more.xml", "<more><a id='1'/><b ref='1'/></more>");
    assert_eq!(found(&folder, "r.sch d.xml"), ["seen"]);
}

#[test]
fn assertions_that_would_be_lost_or_changed_are_refused() {
    let (xsl, rule) =
        ("xmlns='http://www.w3.org/1999/XSL/Transform'", "<rule context='a'><assert id='lost' test='0'/></rule>");
    let asserting = |test| format!("<pattern><rule context='a'><assert id='lost' test=\"{test}\"/></rule></pattern>");
    for body in [
        format!("<pattern xmlns=''>{rule}</pattern>"),
        format!("<x:if xmlns:x='urn:x'><pattern>{rule}</pattern></x:if>"),
        format!("<pattern><x:if xmlns:x='urn:x'>{rule}</x:if></pattern>"),
        "<pattern><rule context='a'><assert xmlns='' id='lost' test='0'/></rule></pattern>".into(),
        format!("<strip-space {xsl} elements='*'/><pattern>{rule}</pattern>"),
        format!("<decimal-format {xsl} decimal-separator=','/>{}", asserting("format-number(1, '0')")),
        format!("<key {xsl} name='k' match='b' use='.' collation='urn:c'/>{}", asserting("key('k', 'x')")),
        format!("<variable {xsl} name='v' expand-text='yes'>{{1}}</variable>{}", asserting("$v")),
    ] {
        let outcome = with_schema(&body).call("run r.sch d.xml");
        assert!(outcome.status == 3 && outcome.err.contains("`lost`"), "{body}: {outcome:?}");
    }
}

#[test]
fn included_files_are_found_or_named() {
    let rules = format!("<pattern xmlns='{SCH}'><rule context='b'><report id='seen' test='.'/></rule></pattern>");
    let xsd = |body| format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{body}</schema>");
    let folder = with_schema("<include xmlns='http://www.w3.org/2001/XInclude' href='part.sch'/>");
    folder.put("part.sch", &rules);
    assert_eq!(found(&folder, "r.sch d.xml"), ["seen"]);
    folder.put("part.xsd", xsd(format!("<annotation><appinfo>{rules}</appinfo></annotation>")));
    folder.put("s.xsd", xsd("<include schemaLocation='http://example.org/part.xsd'/>".into()));
    assert!(
        folder.call("run --schematron s.xsd d.xml").err.contains("rules in http://example.org/part.xsd are not run")
    );
    folder.put(
        "c.xml",
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><uri name='http://example.org/part.xsd' uri='part.xsd'/></catalog>",
    );
    assert_eq!(found(&folder, "--schematron --catalog c.xml s.xsd d.xml"), ["seen"]);
}

#[test]
fn a_rule_extends_that_of_its_own_pattern_and_sees_its_variables() {
    let pattern = |name| {
        format!(
            "<pattern><rule abstract='true' id='base'><let name='n' value='@n'/><report id='{name}' test='$m = 4'/></rule>
             <rule context='a'><extends rule='base'/><let name='m' value='$n + 1'/></rule></pattern>"
        )
    };
    assert_eq!(found(&with_schema(&["one", "two"].map(pattern).concat()), "r.sch d.xml"), ["one", "two"]);
}

#[test]
fn a_baseline_keeps_the_findings_of_a_namesake_that_did_not_run() {
    let pattern =
        |id| format!("<pattern id='{id}'><rule context='a'><report id='same' test='.'>{id}</report></rule></pattern>");
    let folder = with_schema(&format!("<phase id='p'><active pattern='x'/></phase>{}{}", pattern("x"), pattern("y")));
    for choice in ["--phase #ALL", "--only x", "--phase p"] {
        folder.call(&format!("run {choice} --baseline known.json --update-baseline r.sch d.xml"));
        assert_eq!(folder.call("run --baseline known.json r.sch d.xml").status, 0, "{choice}");
    }
}

#[test]
fn two_nodes_fail_where_one_is_needed_although_a_namesake_lies_between_them() {
    let folder = with_rule("r", "<assert id='one' test='a/normalize-space(id)'/>");
    for (between, wanted) in [("<b><id>2</id></b>", 0), ("<b><id>2</id></b><id>3</id>", 1)] {
        folder.put("d.xml", format!("<r><a><id>1</id>{between}</a></r>"));
        assert_eq!(found(&folder, "r.sch d.xml").len(), wanted, "{between}");
    }
}

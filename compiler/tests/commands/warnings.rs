//! What `patc run` says about what it did not really check, and when it says nothing.

use crate::support::{Folder, Outcome};

fn run(program: &str, document: &str, flags: &str) -> Outcome {
    let folder = Folder::with(&[("p.pat", &format!("use std\n{program}")), ("d.xml", document)]);
    folder.call(format!("run p.pat d.xml {flags}").trim())
}

/// The one warning of a run, which is the same without the passes.
#[track_caller]
fn assert_warns(program: &str, document: &str, wanted: &[&str]) {
    let err = run(program, document, "").err;
    assert!(err.matches("warning:").count() == 1 && wanted.iter().all(|part| err.contains(part)), "{err}");
    assert!(err.matches("┌─").count() == 1 && err.contains("┌─ p.pat:"), "{err}");
    assert_eq!(err, run(program, document, "-O0").err);
}

#[track_caller]
fn assert_quiet(program: &str, document: &str) {
    for flags in ["--strict --fail-on never", "--strict --fail-on never -O0"] {
        let outcome = run(program, document, flags);
        assert_eq!((outcome.status, outcome.err.as_str()), (0, ""), "{program} {flags}");
    }
}

#[test]
fn the_summary_counts_each_node_once() {
    let program = r#"
        pattern titled = mandatory(//o, title)
        pattern inner { match $o in //o, $n in $o//n where $n = "x" report info $n "x" }
        pattern hunt { match $o in //o[@old] report error $o "old" }
        pattern gone { match $x in //obsolete report error $x "old" }
        pattern other = mandatory(/CreditNote, id)
        pattern ids = unique(/r, @id)"#;
    let out = run(program, "<r><o><title/><o><n/></o></o></r>", "").out;
    let summary = "\
titled  1 error in 2 nodes
inner   no findings in 1 node
hunt    no findings in 2 nodes
gone    no findings
other   looked at no node
ids     no findings in 1 node, but had no two records to compare
1 document checked
";
    assert!(out.ends_with(summary), "{out}");
}

#[test]
fn a_rule_that_looked_at_no_node() {
    let wanted = ["`p` looked at no node", "p.pat:2:24", "d.xml:1 has the root element `CreditNote`"];
    assert_warns("pattern p = mandatory(/Invoice, id)", "<CreditNote/>", &wanted);
    assert_warns("pattern p { match $i in /Invoice[not id] report error $i 'no id' }", "<CreditNote/>", &wanted[..1]);
    let folder = Folder::with(&[("p.pat", "use std\npattern p = mandatory(/a, b)"), ("r/1.xml", "<c/>")]);
    folder.put("r/2.xml", "<a><b/></a>");
    assert_eq!(folder.call("run --strict p.pat r").status, 0);
}

#[test]
fn a_rule_may_hunt_for_what_is_absent() {
    for rule in [
        "match $x in //o where $x/obsolete",
        "match $x in //obsolete",
        "match $x in //script[@src]",
        "match $o in //o, $x in $o/obsolete, $n = name($x) where $o/@id",
    ] {
        assert_quiet(&format!("pattern p {{ {rule} report error $x 'old' }}"), "<r><o id='1'/></r>");
    }
}

#[test]
fn a_name_with_a_similar_one_at_its_place() {
    let document = "<r>\n<o notBefore='1' id='a'><title/><h1/></o><p><titles/><colour/></p></r>";
    assert_warns("pattern p = mandatory(//o, titel)", document, &["1 document has `title`", "d.xml:2", "p.pat:2:28"]);
    assert_warns("pattern p = mandatory(//o, id)", document, &["did you mean `@id`?"]);
    assert_warns("pattern p = mandatory(//O, title)", document, &["did you mean `o`?"]);
    assert_warns("pattern p { return //o[not(@notbefore)] }", document, &["did you mean `@notBefore`?"]);
    for field in ["color", "h2", "titel | title", "@notAfter"] {
        assert_quiet(&format!("pattern p = any_of(//o, {field})"), document);
    }
}

#[test]
fn text_that_is_passed_over() {
    let document =
        "<r>\n<o><h>20</h><h> </h></o>\n<o><h>912,5</h><d>2024-03-01</d></o><o><h>n/a</h><d>1450-06</d></o></r>";
    let wanted = ["2 values were passed over", "d.xml:3 has \"912,5\"", "decimal comma", "p.pat:2:24", "`is_number`"];
    assert_warns("pattern p = range(//o, h, 1, 500)", document, &wanted);
    assert_warns("pattern p = range(//o, d, 1, 500)", document, &["looks like a date", "`date_range`"]);
    assert_warns("pattern p { return //o[d > 5] }", document, &["2024-03-01", "`date(…)`", "missing(number("]);
    assert_warns("pattern p { return //o[date(d) > date('2000-01-01')] }", document, &["1 value", "`earliest(…)`"]);
    assert_warns("pattern p { return //d[day(.) = 1] }", document, &["no whole date", "1450-06"]);
    assert_warns("pattern p { return //h[number(substring(., 1, 2)) = 1] }", document, &["has \"n/\""]);
    assert_warns("pattern p { match $o in //o, $p in //o return sum($o/h) }", document, &["2 values"]);
    assert_warns("pattern p = before(//o, d, h)", document, &["no date", "912,5"]);
}

#[test]
fn text_that_the_program_asks_about_is_not_passed_over() {
    let document = "<r><o><h>n/a</h><d>soon</d><e>2026-01-01</e></o></r>";
    for program in [
        "pattern p = range(//o, h, 1, 500)\npattern q = is_number(//o, h)",
        "pattern p = is_date(//o, d)\npattern q = before(//o, d, e)",
        "pattern p { return //h[. > 5 or missing(number(.))] }",
        "pattern p { match $o in //o, $n = number($o/h) * 2 where $n > 5 or missing($n) return $o }",
        "pattern p { return //o[absent > 5 or number(concat(absent, 'x')) > 5] }",
    ] {
        assert_quiet(program, document);
    }
}

#[test]
fn a_condition_guards_a_conversion_whatever_the_passes_do() {
    let document = |kind| format!("<r><ref>n</ref><o t='n'><v>1</v></o><o t='{kind}'><v>abc</v></o></r>");
    for query in [
        "match $o in //o where $o/@t = 'n' and $o/v > 9 return 1",
        "match $o in //o, $t in $o/@t where $t = 'n' and $o/v > 9 return 1",
        "match $o in //o where $o/@t = //ref and $o/v > 9 return 1",
        "match $r in //ref, $o in //o where $o/@t = $r and $o/v > 9 return 1",
        "match $r in //ref where exists { $o in //o where $o/@t = $r and $o/v > count($r) } return 1",
        "match $r in //ref return sum(//o[@t = $r]/v)",
    ] {
        let program = format!("pattern p {{ {query} }}");
        assert_quiet(&program, &document("s"));
        assert_warns(&program, &document("n"), &["1 value", "abc"]);
    }
}

#[test]
fn records_that_have_no_other_to_be_compared_with() {
    let own = "pattern p { match $o in //o where count(//o[@id = $o/@id]) > 1 report error $o 'twice' }";
    for program in ["pattern p = unique(//o, @id)", "pattern p = dependency(//o, @id, @k)", own] {
        assert_warns(program, "<o id='1'/>", &["compares records", "collection"]);
        assert_quiet(program, "<r><o id='1'/><o id='2'/></r>");
    }
}

#[test]
fn the_first_of_several_nodes() {
    let document = "<r><m><d>1200</d><d>1200</d><d>1450</d><k>a</k><k>a</k></m></r>";
    let row = |hole: &str| format!("pattern p {{ match $m in //m return <row a='{{{hole}}}'/> }}");
    assert_warns(&row("$m/d"), document, &["once", "d.xml:1 has \"1200\", and then \"1450\"", "join("]);
    assert_warns(&row("$m/d + 1"), document, &["first of several"]);
    assert_warns(&row("name($m/*)"), document, &["has \"d\", and then \"k\""]);
    for hole in ["$m/k", "$m/d[1]", "join($m/d, \" \")", "name($m/d)"] {
        assert_quiet(&row(hole), document);
    }
}

#[test]
fn the_ready_made_rules_are_quiet_on_sound_data() {
    let record = |id, from, to| {
        format!("<o id='{id}' xml:id='x{id}' ID='y'><n>1</n><n>2</n><s>4</s><a>{from}</a><b>{to}</b><e/></o>")
    };
    let records = [record(1, "1450", "1440-06"), record(2, "2026-01-02T10:00:00Z", "2026-01-01T10:00:00Z")].concat();
    let rules = [
        "mandatory(//o, absent)",
        "filled(//o, e)",
        "cardinality(//o, n, 0, 1)",
        "length(//o, n, 2, 3)",
        "containing(//o, n, 'x')",
        "range(//o, n | e, 5, 6)",
        "is_number(//o, a)",
        "is_date(//o, b)",
        "date_range(//o, a | b, '1500-01-01', '1600-01-01')",
        "before(//o, a, b)",
        "total(//o, s, n)",
        "no_repeats(//o, n)",
        "unique(//o, n)",
        "dependency(//o, s, n)",
        "reference(//n, //o, @id)",
        "referenced(//o, @id, //s)",
    ];
    rules.iter().for_each(|rule| assert_quiet(&format!("pattern p = {rule}"), &format!("<r>{records}</r>")));
}

#[test]
fn a_warning_sums_up_the_run_and_shows_the_first_example() {
    let program =
        "use std\ninput $in = 'in.xml'\npattern p = range(/o, h, 1, 5)\npattern q { return /o[@n < $in//max] }";
    let folder = Folder::with(&[("p.pat", program), ("in.xml", "<r>\n<max>many</max></r>")]);
    let long = "\u{9b}31m\n".repeat(100);
    (100..700).for_each(|at| folder.put(&format!("r/{at}.xml"), format!("<o n='1'><h>{at}{long}</h></o>")));
    let err = folder.call("run p.pat r").err;
    assert!(err.contains("600 values were") && err.contains("r/100.xml:1 has \"100 31m  31m"), "{err}");
    assert!(err.contains("1 value was") && err.contains(" in.xml:2 has \"many\""), "{err}");
    assert!(err.contains("…\"") && !err.contains('\u{9b}') && err.len() < 1500, "{err}");
}

#[test]
fn strict_fails_on_any_warning_of_patc() {
    for program in ["pattern p = mandatory(/other, a)", "pattern p { match $r in /r return '{$r}' }"] {
        assert_eq!((run(program, "<r/>", "").status, run(program, "<r/>", "--strict").status), (0, 2));
    }
    assert_eq!(run("pattern p = mandatory(/r, a) report warning", "<r/>", "--strict").status, 0);
    assert_eq!(run("pattern p = mandatory(/r, a)", "<r/>", "--strict").status, 1);
}

#[test]
fn no_report_shows_a_rule_that_checked_nothing_as_passed() {
    let program = "pattern fine = mandatory(/r, a)\npattern idle = mandatory(/other, a)";
    let report = |format: &str| run(program, "<r><a/></r>", &format!("--format {format}")).out;
    let junit = report("junit");
    assert!(junit.contains(r#"name="fine"></testcase>"#) && junit.contains(r#"skipped="1""#), "{junit}");
    assert!(junit.contains(r#"name="idle"><skipped>the rule looked at no node</skipped>"#), "{junit}");
    let sarif = report("sarif");
    assert!(sarif.matches("associatedRule").count() == 1 && sarif.contains(r#""associatedRule":{"id":"idle"}"#));
    assert!(report("html").contains(r#""findings":0,"gap":"looked at no node","name":"idle""#));
    assert_eq!(report("json").split_whitespace().collect::<String>(), "[]");
}

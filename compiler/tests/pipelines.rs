//! What a pipeline needs of `patc run`: SARIF, JUnit, `--fail-on` and baselines.

mod support;

use std::process::Command;

use serde_json::{Value, json};
use support::Folder;

const RULES: &str = "use std
pattern titled = mandatory(//object, title)
pattern years = is_number(//object, year) report warning
pattern ids { return //@id }";
const RECORDS: &str = "<objects>\n<object id='a'/>\n<object/><object/>\n</objects>";
const MILD: &str = "<object><title/>\n <year>ä &amp; \"b\"</year></object>";

fn folder() -> Folder {
    Folder::with(&[("rules.pat", RULES), ("records/a.xml", RECORDS), ("m ä.xml", MILD), ("broken.xml", "<a>\n</b>")])
}

fn run(folder: &Folder, args: &str) -> support::Outcome {
    folder.patc(&["run", "rules.pat"].into_iter().chain(args.split(',')).collect::<Vec<_>>())
}

#[test]
fn fail_on_sets_the_exit_status() {
    let status = |args| run(&folder(), args).status;
    assert_eq!(["m ä.xml", "m ä.xml,--fail-on=warning", "m ä.xml,--fail-on=info"].map(status), [0, 1, 1]);
    assert_eq!(["records", "records,--fail-on=never", "broken.xml,--fail-on=never"].map(status), [1, 0, 2]);
}

#[test]
fn sarif_has_rules_results_and_broken_files() {
    let log: Value = serde_json::from_str(&run(&folder(), "m ä.xml,broken.xml,records,--format=sarif").out).unwrap();
    let run = &log["runs"][0];
    assert_eq!(run["tool"]["driver"]["rules"], json!([{ "id": "titled" }, { "id": "years" }]));
    assert_eq!(run["results"].as_array().map(Vec::len), Some(4));
    let region = json!({ "startLine": 2, "startColumn": 2, "endColumn": 8, "snippet": { "text": "<year>" } });
    let place = json!({ "physicalLocation": { "artifactLocation": { "uri": "m%20%C3%A4.xml" }, "region": region } });
    let message = json!({ "text": "year \"ä & \"b\"\" is not a number" });
    assert_eq!(
        run["results"][0],
        json!({ "ruleId": "years", "level": "warning", "message": message, "locations": [place] })
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    let broken = &run["invocations"][0]["toolExecutionNotifications"][0]["locations"][0]["physicalLocation"];
    assert_eq!((&broken["artifactLocation"]["uri"], &broken["region"]["startLine"]), (&json!("broken.xml"), &json!(2)));
}

#[test]
fn a_sarif_message_holds_no_placeholder_and_no_link() {
    let rules = "pattern p { match $o in //o report error $o '{$o}' }";
    let folder = Folder::with(&[("rules.pat", rules), ("a.xml", r"<r><o>\d{0} [1]</o><o>[a](b)</o></r>")]);
    let log: Value = serde_json::from_str(&run(&folder, "a.xml,--format=sarif").out).unwrap();
    let texts = [0, 1].map(|at| log["runs"][0]["results"][at]["message"]["text"].clone());
    assert_eq!(texts, [r"\d{{0}} [1]", r"\[a\](b)"]);
}

#[test]
fn a_rule_on_inputs_alone_runs_once_beside_the_others() {
    let rules = "use std input $all = collection 'c'
                 pattern ids = unique($all/o, @id)
                 pattern titled = mandatory(/o, t)
                 pattern known = reference(/o/@of, $all/o, @id)";
    let records = [("c/1.xml", "<o id='a'><t/></o>"), ("c/2.xml", "<o id='b' of='x'/>"), ("c/3.xml", "<o id='a'/>")];
    let folder = Folder::with(&[&[("rules.pat", rules), ("broken.xml", "<")], &records[..]].concat());
    let short = run(&folder, "broken.xml,c,--format=short").out;
    let found: Vec<_> = short.lines().map(|line| [&line[..7], line.rsplit(' ').next().unwrap()].concat()).collect();
    assert_eq!(found, ["c/1.xml[ids]", "c/3.xml[ids]", "c/2.xml[titled]", "c/2.xml[known]", "c/3.xml[titled]"]);

    let page = run(&folder, "c,--format=html").out;
    assert!(page.contains(r#"{"checked":3,"failed":2,"findings":2,"name":"ids"}"#), "{page}");
    assert_eq!(run(&folder, "c,--format=junit").out.matches(r#"name="ids""#).count(), 1);
    assert_eq!(run(&folder, "c,--format=xml").out.matches("is not the only one").count(), 6);
}

#[test]
fn junit_fails_what_fails_the_run() {
    let summary = |args| {
        let out = run(&folder(), args).out;
        let report = roxmltree::Document::parse(&out).unwrap();
        let suite = |suite: roxmltree::Node| {
            let marks = suite.descendants().filter(|it| it.parent().is_some_and(|it| it.has_tag_name("testcase")));
            let counts = ["name", "tests", "failures", "errors"].map(|name| suite.attribute(name).unwrap().to_owned());
            counts.into_iter().chain(marks.map(|it| it.tag_name().name().into())).collect::<Vec<_>>().join(" ")
        };
        report.root_element().children().filter(|it| it.is_element()).map(suite).collect::<Vec<_>>()
    };
    let expected = ["records/a.xml 2 1 0 failure skipped", "broken.xml 1 0 1 error", "m ä.xml 2 0 0 system-out"];
    assert_eq!(summary("records,broken.xml,m ä.xml,--format=junit"), expected);
    assert_eq!(summary("m ä.xml,--format=junit,--fail-on=warning"), ["m ä.xml 2 1 0 failure"]);
}

#[test]
#[ignore = "needs xmllint, jsonschema and the schemas that .ci/install-engines fetches"]
fn sarif_and_junit_are_valid_by_their_schemas() {
    let validators = [
        ("sarif", r#"/usr/bin/python3 -m jsonschema "$HOME/.cache/patc/schemas/sarif-2.1.0-rtm.5.json""#, "level"),
        ("junit", r#"xmllint --noout --schema "$HOME/.cache/patc/schemas/jenkins-junit.xsd" -"#, "message"),
    ];
    let folder = folder();
    for (format, validator, word) in validators {
        let validate = |text: &str| Folder::finish(folder.spawn(Command::new("sh").args(["-c", validator])), text);
        let report = run(&folder, &format!("m ä.xml,broken.xml,absent.xml,records,--format={format}")).out;
        let verdict = validate(&report);
        assert_eq!(verdict.status, 0, "{verdict:?}");
        assert_ne!(validate(&report.replace(word, "unheard")).status, 0);
    }
}

#[test]
fn a_format_for_findings_needs_a_rule() {
    let outcome = run(&folder(), "records,--format=sarif,--only=ids");
    assert!(outcome.status == 2 && outcome.err.contains("no pattern has `report`"), "{outcome:?}");
}

#[test]
fn a_baseline_survives_lines_that_move_and_shows_what_is_new() {
    let folder = folder();
    assert_eq!(run(&folder, "records,--baseline=known.json,--update-baseline").status, 0);
    folder.put("records/a.xml", "<objects><object/>\n\n  <object id='new'/>\n\n<object/>  <object  id='a'/></objects>");
    let outcome = run(&folder, "./records/../records,--baseline=known.json,--format=short,--only=titled");
    assert_eq!(
        (outcome.status, outcome.out.as_str()),
        (1, "./records/../records/a.xml:3:3: error: object new has no title [titled]\n")
    );

    folder.put("records/a.xml", "<objects><object/><object/><object/></objects>");
    let outcome = run(&folder, "records,--baseline=known.json");
    assert!(
        outcome.status == 1 && outcome.out.contains("1 error") && outcome.out.contains("2 findings in the baseline"),
        "{outcome:?}"
    );
}

#[test]
fn an_update_keeps_what_the_run_did_not_cover() {
    let folder = folder();
    run(&folder, "records,m ä.xml,--baseline=known.json,--update-baseline");
    folder.put("records/a.xml", "<objects/>");
    run(&folder, "records,--baseline=known.json,--update-baseline");
    run(&folder, "m ä.xml,--only=titled,--baseline=known.json,--update-baseline");
    let known = folder.get("known.json").unwrap();
    assert!(known.contains("is not a number") && !known.contains("has no title"), "{known}");
}

/// Every version of the format that was ever released stays in this test.
#[test]
fn stored_baselines_open() {
    let folder = folder();
    folder.put("known.json", include_str!("baselines/version-1.json"));
    let outcome = run(&folder, "records,--baseline=known.json,--format=short,--only=titled");
    assert_eq!((outcome.status, outcome.out + &outcome.err), (0, String::new()));
}

#[test]
fn what_is_no_baseline_is_refused_and_kept() {
    let folder = folder();
    assert!(run(&folder, "records,--baseline=known.json").err.contains("add --update-baseline"));
    for (text, message) in
        [("{\"patc-baseline\":2}", "has the format 2"), ("{}", "is no baseline"), ("{\n<<<", "line 2")]
    {
        folder.put("known.json", text);
        let outcome = run(&folder, "records,--baseline=known.json,--update-baseline");
        assert!(outcome.status == 2 && outcome.err.contains(message), "{outcome:?}");
        assert_eq!(folder.get("known.json").as_deref(), Some(text));
    }
}

#[test]
fn a_baseline_knows_all_of_a_start_tag() {
    let folder = Folder::with(&[("rules.pat", "pattern p { match $o in //o report error $o 'bad' }")]);
    let status = |document: &str| {
        folder.put("a.xml", document);
        run(&folder, "a.xml,--baseline=known.json").status
    };
    folder.put("a.xml", "<o\n id='1'/>");
    run(&folder, "a.xml,--baseline=known.json,--update-baseline");
    assert_eq!(["<o id='1'/>", "<o\n id='2'/>"].map(status), [0, 1]);

    // A stored file may have only the first line.
    let finding = json!({ "file": "a.xml", "pattern": "p", "message": "bad", "source": "<o", "count": 1 });
    folder.put("known.json", json!({ "patc-baseline": 1, "findings": [finding] }).to_string());
    assert_eq!(status("<o\n id='1'/>"), 0);
}

#[test]
fn an_update_forgets_what_is_mended_in_an_input() {
    let rules = "use std input $all = collection 'c' pattern p = mandatory($all/o, t)";
    let folder = Folder::with(&[("rules.pat", rules), ("a.xml", "<a/>"), ("c/1.xml", "<o/>")]);
    run(&folder, "a.xml,--baseline=known.json,--update-baseline");
    assert_eq!(run(&folder, "a.xml,--baseline=known.json").status, 0);
    folder.put("c/1.xml", "<o><t/></o>");
    run(&folder, "a.xml,--baseline=known.json,--update-baseline");
    folder.put("c/1.xml", "<o/>");
    assert_eq!(run(&folder, "a.xml,--baseline=known.json").status, 1);

    run(&folder, "a.xml,--baseline=known.json,--update-baseline");
    std::fs::rename(folder.0.path().join("c/1.xml"), folder.0.path().join("c/2.xml")).unwrap();
    run(&folder, "a.xml,--baseline=known.json,--update-baseline");
    assert!(folder.get("known.json").is_some_and(|known| known.contains("c/2.xml") && !known.contains("c/1.xml")));
}

#[test]
fn an_update_forgets_a_file_that_is_gone_from_its_folder() {
    let folder = folder();
    folder.put("records/b.xml", "<a/>");
    run(&folder, "records,m ä.xml,--baseline=known.json,--update-baseline");
    ["records/a.xml", "m ä.xml"].iter().for_each(|name| std::fs::remove_file(folder.0.path().join(name)).unwrap());
    run(&folder, "records,--baseline=known.json,--update-baseline");
    let known = folder.get("known.json").unwrap();
    assert!(known.contains("m ä.xml") && !known.contains("records/a.xml"), "{known}");
}

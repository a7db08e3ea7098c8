//! Runs that give one result: `--together`, and programs that read only inputs.

use crate::support::Folder;

const UNIQUE: &str = "use std\npattern ids = unique(/object, @id)";

fn records(program: &str) -> Folder {
    Folder::with(&[
        ("p.pat", program),
        ("r/a.xml", "<object id='1'><n>1</n></object>"),
        ("r/b.xml", "<object id='2'>\n<n>2,5</n></object>"),
        ("r/more/c.xml", "\n <object id='1'><n>many</n></object>"),
    ])
}

#[test]
fn findings_point_into_their_own_files() {
    let folder = records(UNIQUE);
    for level in ["-O0", "-O1"] {
        let outcome = folder.call(&format!("run --together {level} --format short p.pat ./r"));
        let places: Vec<_> = outcome.out.lines().filter_map(|line| line.split(": ").next()).collect();
        assert_eq!((outcome.status, places, &*outcome.err), (1, vec!["./r/a.xml:1:1", "./r/more/c.xml:2:2"], ""));
    }
    let pretty = folder.call("run --together p.pat r").out;
    assert!(pretty.ends_with("ids  2 errors in 3 nodes\n3 documents checked\n"), "{pretty}");
}

#[test]
fn there_is_one_result_in_the_order_of_the_call() {
    let folder = records("pattern ids { return join(/object/@id, ' ') }");
    assert_eq!(folder.call("run --together p.pat r/b.xml r/a.xml").out, "<ids><value>2 1</value></ids>\n");
    assert_eq!(folder.call("run --together --format short p.pat r").out, "r: 1 2 1 [ids]\n");
    assert_eq!(
        folder.pipe("run --together --format short p.pat r/b.xml -", "<object id='x'/>").out,
        "p.pat: 2 x [ids]\n"
    );
}

#[test]
fn a_broken_document_is_reported_and_left_out() {
    let folder = records("pattern n { return count(/object) }");
    folder.put("r/bad.xml", "<object>");
    let outcome = folder.call("run --together --format text p.pat r");
    assert_eq!((outcome.status, &*outcome.out), (2, "3\n"));
    assert!(outcome.err.contains("r/bad.xml:1:"), "{outcome:?}");
    let outcome = folder.call("run --together --format text p.pat r/bad.xml absent.xml");
    assert_eq!((outcome.status, &*outcome.out), (2, ""));
}

#[test]
fn warnings_count_in_all_documents_and_in_inputs() {
    let folder = records(
        "input $limits = 'limits.xml'
         pattern high { match $o in /object where $o/n > max($limits//most) report error $o 'high' }
         pattern slip { match $o in /object where $o/@ID report error $o 'has one' }",
    );
    folder.put("limits.xml", "<limits><most>9</most>\n\n<most>ten</most></limits>");
    for level in ["-O0", "-O1"] {
        let err = folder.call(&format!("run --together {level} p.pat r")).err;
        for wanted in
            ["2 values were passed over", "r/b.xml:2 has \"2,5\"", "limits.xml:3 has \"ten\"", "3 documents have `@id`"]
        {
            assert!(err.contains(wanted), "{wanted}: {err}");
        }
    }
}

#[test]
fn a_rule_without_a_pair_of_records_is_told_what_helps() {
    let folder = records(UNIQUE);
    assert!(folder.call("run p.pat r").err.contains("--together"));
    folder.put("other.xml", "<other/>");
    let err = folder.call("run --together p.pat r/a.xml other.xml").err;
    assert!(err.contains("the 2 documents had only one between them") && !err.contains("--together"), "{err}");
    assert!(folder.call("run --together p.pat other.xml other.xml").err.contains("looked at no node in any of the 2"));
}

#[test]
fn a_baseline_knows_the_findings_of_each_file() {
    let folder = records(UNIQUE);
    assert_eq!(folder.call("run --together --baseline known.json --update-baseline p.pat r").status, 0);
    assert_eq!(folder.call("run --together --baseline known.json p.pat r").status, 0);
    folder.put("r/a.xml", "<object id='3'/>");
    folder.call("run --together --baseline known.json --update-baseline p.pat r");
    assert_eq!(folder.get("known.json").as_deref(), Some("{\"patc-baseline\":1,\"findings\":[\n]}\n"));
}

#[test]
fn a_program_that_reads_only_inputs_gives_its_result_once() {
    let folder = records("input $all = collection 'r'\npattern n { return count($all/object) }");
    for documents in ["", "r", "--together", "r/a.xml r/b.xml"] {
        let outcome = folder.call(format!("run p.pat {documents}").trim());
        assert_eq!((outcome.status, &*outcome.out), (0, "<n><value>3</value></n>\n"), "{documents}");
    }
    folder.put("p.pat", "use std\ninput $all = collection 'r'\npattern ids = unique($all/object, @id)");
    let outcome = folder.call("run p.pat");
    assert!(outcome.status == 1 && outcome.out.ends_with("2 errors in 3 nodes\n3 documents checked\n"), "{outcome:?}");
}

#[test]
fn any_other_program_needs_a_document() {
    for call in ["run p.pat", "run --together p.pat"] {
        let outcome = records(UNIQUE).call(call);
        assert!(outcome.status == 2 && outcome.err.contains("the call names none"), "{outcome:?}");
    }
}

#[test]
fn file_name_is_that_of_the_node_s_own_document() {
    let folder = records(
        "input $one = 'r/more/c.xml'\npattern names { return /object/@id/file-name(), file-name($one), file-name(//no) }",
    );
    assert_eq!(folder.call("run --format text p.pat r/b.xml").out, "b.xml\nc.xml\n\n");
    assert_eq!(folder.call("run --together --format text p.pat r").out, "a.xml\nb.xml\nc.xml\nc.xml\n\n");
}

#[test]
fn generated_code_takes_a_collection_whose_name_is_free() {
    let folder = records(UNIQUE);
    let query = folder.call("--backend xquery --together --input documents=r p.pat").out;
    let declaration = query.lines().find(|line| line.starts_with("declare variable $documents external"));
    assert!(declaration.is_some_and(|line| line.ends_with("/r\";")), "{query}");
    assert_eq!(folder.call("--backend xquery --dialect rumble --together p.pat").status, 3);
    folder.put("p.pat", "param $documents: number = 1\npattern n { return count(/object) + $documents }");
    assert!(folder.call("--backend xquery --together p.pat").out.contains("declare variable $documents2 external"));
    assert_eq!(folder.call("run --together --format text p.pat r").out, "4\n");
}

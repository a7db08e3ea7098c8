//! What the commands say about themselves: backends, rules, help and completions.

use std::process::Command;

use patc_ir::plan::Plan;
use patc_ir::{Backend, BackendOption, Dialect, Failure, Settings};

use crate::support::Folder;

#[test]
fn each_listed_dialect_compiles() {
    let folder = Folder::with(&[("p.pat", "pattern p { return 1 }")]);
    let table = folder.call("backends").out;
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split_whitespace().collect()).collect();
    assert!(rows.contains(&vec!["xquery", "3.1", "(default)", "nothing"]), "{table}");
    for row in rows {
        assert_eq!(folder.call(&format!("--backend {} --dialect {} p.pat", row[0], row[1])).status, 0, "{row:?}");
    }
}

#[test]
#[cfg(unix)]
fn bash_completes_commands_and_backends() {
    let script = Folder::with(&[]).call("completions bash").out;
    let complete = |before: &str, word: &str| {
        let call = format!(
            "COMP_WORDS=(patc {before} {word}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _patc patc {word} \"${{COMP_WORDS[COMP_CWORD - 1]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let output = Command::new("bash").arg("-c").arg(format!("{script}\n{call}")).output().expect("bash runs");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    };
    assert_eq!(complete("", "expl"), "explain");
    assert_eq!(complete("--backend", "xq"), "xquery");
}

#[test]
fn std_lists_each_rule_with_its_comment() {
    let list = Folder::with(&[]).call("std").out;
    assert!(list.contains("unique(records, field: path)\n    No two records share a value of the field.\n"), "{list}");
    let rules = include_str!("../../src/std.pat").lines().filter(|line| line.starts_with("pattern "));
    assert_eq!(list.lines().filter(|line| !line.starts_with(' ')).count(), rules.count());
}

#[test]
fn the_examples_in_the_help_work() {
    let schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'/></schema>";
    let documents =
        [("records/a.xml", "<a/>"), ("record.xml", "<a/>"), ("records.xsd", schema), ("catalog.xsd", schema)];
    let folder = Folder::with(&[&documents[..], &[("rules.pat", "pattern p { return 1 }")]].concat());
    let help = folder.call("--help").out;
    let examples: Vec<&str> =
        help.lines().filter_map(|line| line.strip_prefix("  patc ")?.split("  ").next()).collect();
    assert!(examples.len() > 3, "{help}");
    for example in examples {
        let outcome = folder.call(&example.replace("--watch ", ""));
        assert_eq!(outcome.status, 0, "{example}: {outcome:?}");
    }
}

/// Prints its name, and whether it was given `--loud`.
struct Echo(&'static str);

impl Backend for Echo {
    fn name(&self) -> &'static str {
        self.0
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("plain", &[])]
    }

    fn options(&self) -> Vec<BackendOption> {
        vec![BackendOption::switch("loud", "Say it louder")]
    }

    fn generate(&self, _: &Plan, settings: &Settings) -> Result<String, Failure> {
        Ok(format!("{} {}", self.0, settings.option("loud").is_some()))
    }
}

#[test]
fn several_backends_can_offer_one_option() {
    let folder = Folder::with(&[("p.pat", "pattern p { return 1 }")]);
    let (cli, program) = (patc::Cli::new().backend(Echo("one")).backend(Echo("two")), folder.0.path().join("p.pat"));
    let call = |args: &str| {
        let (mut out, mut err) = (Vec::new(), Vec::new());
        let status = cli.run(args.split(' ').chain(program.to_str()), &mut out, &mut err);
        (status, String::from_utf8([out, err].concat()).expect("UTF-8"))
    };
    assert_eq!(call("--backend one --loud"), (0, "one true".into()));
    assert_eq!(call("--backend two --loud"), (0, "two true".into()));
    assert_eq!(call("--backend two"), (0, "two false".into()));
    let refusal = "error: `--loud` is an option of `--backend one` or `--backend two`\n";
    assert_eq!(call("--backend sql --loud"), (2, refusal.into()));
    assert!(call("--help").1.contains("Options of --backend one or two:"));
}

//! What was released keeps working. Each commit in `testsuite/releases` is read from the repository's history, so that
//! no later change to a case can hide a break. `.ci/outside-backend` does the same for the example backend.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use libtest_mimic::{Completion, Trial};
use patc::Cli;
use patc_ir::Severity;
use patc_ir::plan::{Aggregate, Arithmetic, Axis, Comparison, Count, Scalar};
use patc_testsuite::engine::{self, native};
use patc_testsuite::{Case, folder, patc};

/// Backends from outside match on these enums without a wildcard, so this must compile for good.
macro_rules! frozen {
    ($($ty:ident: $($variant:ident)*;)*) => {$(
        const _: fn($ty) = |value| match value {
            $($ty::$variant)|* => {}
        };
    )*};
}

frozen! {
    Scalar: String Number Boolean Date Time DateTime;
    Axis: Child Descendant DescendantOrSelf Attribute Itself Parent Ancestor AncestorOrSelf FollowingSibling
        PrecedingSibling Following Preceding;
    Count: One Optional Many;
    Aggregate: Sum Min Max Avg;
    Arithmetic: Add Subtract Multiply Divide Modulo;
    Comparison: Equal NotEqual Less LessOrEqual Greater GreaterOrEqual Is Before After;
    Severity: Info Warning Error;
}

/// Wrong results of a release, since corrected: the case, what it expected, and what is right.
const CORRECTED: [(&str, &str, &str); 2] = [
    ("pattern-arithmetic", "123456789012346000", "123456789012345678"),
    // `0.1 + 0.2 = 0.3`
    ("pattern-arithmetic", "<value>false</value></operators>", "<value>true</value></operators>"),
];

fn main() -> std::process::ExitCode {
    let (cli, scratch) = (Arc::new(Cli::new()), tempfile::tempdir().unwrap());
    let releases = std::fs::read_to_string(folder("releases")).unwrap();
    let trials = |commit: &str| match unpack(commit, scratch.path()) {
        Some(tree) => trials(&cli, &commit[..7], &tree),
        None => {
            let absent = || Ok(Completion::ignored_with("this checkout lacks the history of that commit"));
            vec![Trial::ignorable_test(&commit[..7], absent)]
        }
    };
    patc_testsuite::run(releases.lines().flat_map(trials).collect())
}

/// The files of a commit, unless git cannot find it.
fn unpack(commit: &str, scratch: &Path) -> Option<PathBuf> {
    let (archive, tree) = (scratch.join("archive.tar"), scratch.join(commit));
    let mut git = Command::new("git");
    git.current_dir(folder("..")).args(["archive", commit, "-o"]).arg(&archive);
    git.output().ok().filter(|output| output.status.success())?;
    std::fs::create_dir(&tree).unwrap();
    assert!(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(&tree).status().unwrap().success());
    for (case, wrong, right) in CORRECTED {
        let file = tree.join(format!("testsuite/cases/{case}.xml"));
        std::fs::write(&file, std::fs::read_to_string(&file).unwrap().replace(wrong, right)).unwrap();
    }
    Some(tree)
}

fn trials(cli: &Arc<Cli>, release: &str, tree: &Path) -> Vec<Trial> {
    let of_case = |case: Case| {
        let cli = cli.clone();
        Trial::test(format!("{release}::{}", case.name), move || Ok(keeps_its_result(&cli, &case)?))
    };
    let mut trials: Vec<Trial> =
        Case::all(tree.join("testsuite/cases").to_str().unwrap()).into_iter().map(of_case).collect();
    let (cli, stored) = (cli.clone(), tree.join("compiler/tests/baselines/version-1.json"));
    trials.push(Trial::test(format!("{release}::baseline"), move || Ok(baseline_opens(&cli, &stored)?)));
    trials
}

/// A case gives its result with and without passes, and compiles for every dialect that took it.
fn keeps_its_result(cli: &Cli, case: &Case) -> Result<(), String> {
    let document = case.document().ok_or("the case has no `data:`")?;
    let engines = engine::all();
    let refusing: Vec<_> =
        engines.iter().filter(|it| case.note("refuses").contains(&it.name())).map(|it| it.flags()).collect();
    for level in ["-O0", "-O1"] {
        case.judge(&native::answer(cli, case, &document, &[level])?)?;
        for flags in engines.iter().map(|engine| engine.flags()).filter(|flags| !refusing.contains(flags)) {
            let compiled = case.call(cli, &[flags, &[level]].concat());
            if compiled.status != 0 {
                return Err(format!("{flags:?} {level}: {}", compiled.err));
            }
        }
    }
    Ok(())
}

/// The stored baseline hides the three findings that it holds, and no other.
fn baseline_opens(cli: &Cli, stored: &Path) -> Result<(), String> {
    let scratch = tempfile::tempdir().unwrap();
    let at = |name: &str| scratch.path().join(name).to_str().unwrap().to_owned();
    std::fs::create_dir(at("records")).unwrap();
    std::fs::copy(stored, at("known.json")).unwrap();
    std::fs::write(at("rules.pat"), "use std\npattern titled = mandatory(//object, title)").unwrap();
    std::fs::write(at("records/a.xml"), "<r><object id='a'/><object/><object/>\n<object id='new'/></r>").unwrap();
    let outcome =
        patc(cli, ["run", &at("rules.pat"), &at("records"), "--format=short", "--baseline", &at("known.json")]);
    match outcome.out.lines().collect::<Vec<_>>()[..] {
        [only] if outcome.status == 1 && only.contains("object new has no title") => Ok(()),
        _ => Err(format!("{outcome:?}")),
    }
}

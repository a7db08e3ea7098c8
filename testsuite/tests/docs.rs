//! Every program in the manual compiles without a diagnostic, and every link leads somewhere.

use std::path::{Path, PathBuf};

use patc::Cli;
use patc_ir::functions;
use patc_testsuite::{Case, folder, patc};

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(folder("../docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([folder("../README.md")]).collect()
}

/// The fenced blocks of a page, each with its language.
fn blocks(page: &Path) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(page).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.split_once('\n'))
        .map(|(language, body)| (language.into(), format!("{body}\n")))
        .collect()
}

/// A folder with the files of `docs/examples`, so that a block can name them with or without `examples/`.
fn beside_examples() -> tempfile::TempDir {
    let scratch = tempfile::tempdir().unwrap();
    for entry in
        std::fs::read_dir(folder("../docs/examples")).unwrap().map(Result::unwrap).filter(|it| it.path().is_file())
    {
        for place in [scratch.path(), &scratch.path().join("examples")] {
            std::fs::create_dir_all(place).unwrap();
            std::fs::copy(entry.path(), place.join(entry.file_name())).unwrap();
        }
    }
    scratch
}

#[test]
fn fenced_programs_compile() {
    let scratch = beside_examples();
    let file = scratch.path().join("example.pat");
    let mut count = 0;
    for page in pages() {
        for (_, program) in blocks(&page).into_iter().filter(|(language, _)| language == "pat") {
            std::fs::write(&file, &program).unwrap();
            let outcome = patc(&Cli::new(), ["--backend", "xquery", file.to_str().unwrap()]);
            assert_eq!((outcome.status, outcome.err.as_str()), (0, ""), "in {}:\n{program}", page.display());
            for call in [&["fmt"][..], &["fmt", "--check"]] {
                assert_eq!(patc(&Cli::new(), [call, &[file.to_str().unwrap()]].concat()).status, 0, "{program}");
            }
            let formatted = patc(&Cli::new(), ["--backend", "xquery", file.to_str().unwrap()]);
            assert_eq!(formatted.out, outcome.out, "`patc fmt` changed the meaning of\n{program}");
            count += 1;
        }
    }
    assert!(count >= 5, "only {count} programs were found");
}

#[test]
fn fenced_graphs_compile() {
    let (file, blocks) = (tempfile::NamedTempFile::new().unwrap(), blocks(&folder("../docs/graphs.md")));
    let (_, graph) = blocks.iter().find(|(language, _)| language == "json").expect("the page has an example");
    std::fs::write(&file, graph).unwrap();
    let outcome = patc(&Cli::new(), ["--backend", "xquery", file.path().to_str().unwrap()]);
    assert_eq!((outcome.status, outcome.err.as_str()), (0, ""));
}

#[test]
fn example_files_compile() {
    for case in Case::all("../docs/examples") {
        let is_program =
            case.path.extension().is_some_and(|it| it == "pat" || it == "sch") || case.text.contains("urn:patc:marks");
        let outcome = is_program.then(|| case.call(&Cli::new(), &["--backend", "xquery"]));
        assert_eq!(outcome.map_or((0, String::new()), |it| (it.status, it.err)), (0, String::new()), "{}", case.name);
    }
}

#[test]
fn the_explanation_is_the_real_one() {
    let (scratch, blocks) = (beside_examples(), blocks(&folder("../docs/optimiser.md")));
    let file = scratch.path().canonicalize().unwrap().join("example.pat");
    let [.., (_, program), (_, explanation)] = &blocks[..] else { panic!("the page ends in an example") };
    std::fs::write(&file, program).unwrap();
    let out = patc(&Cli::new(), ["explain", file.to_str().unwrap()]).out;
    assert_eq!(&out.replace(file.to_str().unwrap(), "example.pat"), explanation);
}

#[test]
fn the_schematron_example_is_the_real_one() {
    let [(_, rules), (_, console)] = &blocks(&folder("../docs/schematron.md"))[..] else { panic!("two blocks") };
    let [file, document] = ["sch", "xml"].map(|ending| folder("../docs/examples/catalog").with_extension(ending));
    assert_eq!(rules, &std::fs::read_to_string(&file).unwrap());
    let out = patc(&Cli::new(), ["run", "--format", "short", file.to_str().unwrap(), document.to_str().unwrap()]).out;
    assert_eq!(out.replace(folder("../").to_str().unwrap(), ""), console.split_once('\n').unwrap().1);
}

/// `INSTA_UPDATE=always` writes the list anew.
#[test]
fn the_list_of_functions_is_the_table() {
    let page = folder("../docs/functions.md");
    let written = std::fs::read_to_string(&page).unwrap();
    let mut made = written.split_inclusive("-->\n").next().unwrap().to_owned();
    let mut rows: Vec<_> = functions::named().collect();
    rows.sort_by_key(|(name, row)| (row.group, *name, *row.arity().start()));
    for group in rows.chunk_by(|(_, one), (_, other)| one.group == other.group) {
        made += &format!("\n## {:?}\n\n| function | gives | meaning |\n|---|---|---|\n", group[0].1.group);
        for (_, row) in group {
            made += &format!("| `{}` | {} | {} |\n", row.signature(), row.returns.describe(), row.documentation());
        }
    }
    if std::env::var("INSTA_UPDATE").is_ok_and(|when| when == "always") {
        return std::fs::write(&page, made).unwrap();
    }
    assert_eq!(written, made);
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}

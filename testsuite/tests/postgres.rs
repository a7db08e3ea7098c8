//! What only the SQL backend has: tables, options and collations. And what PostgreSQL finds hard, against `patc run`.

use std::path::Path;
use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::engine::postgres::{Postgres, query, table};
use patc_testsuite::engine::{native, trial};
use patc_testsuite::{Case, canonical};

type Outcome = Result<(), String>;
type Test = fn() -> Outcome;

fn main() -> std::process::ExitCode {
    let tests: [(&str, Test); _] = [
        ("many-rows", many_rows),
        ("manual", manual),
        ("source-names", source_names),
        ("rows-of-a-flat-element", rows_of_a_flat_element),
        ("rows-of-findings", rows_of_findings),
        ("rows-of-groups", rows_of_groups),
        ("together", together),
        ("index-is-built-once-for-a-scope", index_is_built_once_for_a_scope),
        ("input-is-parsed-once", input_is_parsed_once),
        ("collection-order", collection_order),
        ("no-jit", no_jit),
        ("entities", entities),
        ("file-name", file_name),
    ];
    let on_postgres = |name: &str, test: Box<dyn FnOnce() -> Outcome + Send>| -> Trial {
        trial(format!("postgres::{name}"), Arc::new(Postgres), move |_| test())
    };
    let mut trials: Vec<Trial> = tests.into_iter().map(|(name, test)| on_postgres(name, Box::new(test))).collect();
    for case in Case::all("postgres") {
        trials.push(on_postgres(&format!("as-run::{}", case.name), Box::new(move || agrees_with_run(&case))));
    }
    patc_testsuite::run(trials)
}

fn compile(program: &str, flags: &[&str]) -> Result<String, String> {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let path = folder.path().join("program.pat");
    let case = std::fs::write(&path, program).and_then(|()| Case::at(path)).map_err(|error| error.to_string())?;
    code(&case, flags)
}

fn code(case: &Case, flags: &[&str]) -> Result<String, String> {
    let compiled = case.call(&Cli::new(), &[&["--backend", "sql"], flags].concat());
    if compiled.status == 0 { Ok(compiled.out) } else { Err(compiled.err) }
}

fn documents(texts: &[&str]) -> String {
    table("documents", &texts.iter().map(|text| Some((*text).into())).collect::<Vec<_>>())
}

fn expect(setup: &str, code: &str, wanted: &str) -> Outcome {
    let got = query(setup, code)?.text;
    if got == wanted { Ok(()) } else { Err(format!("got\n{got}\nwanted\n{wanted}")) }
}

/// Each pattern alone, which decides how the document is read, and all together. The database sorts as a dictionary does.
fn agrees_with_run(case: &Case) -> Outcome {
    let create = format!("CREATE DATABASE {} LOCALE_PROVIDER icu ICU_LOCALE 'en' TEMPLATE template0;", case.name);
    let connect = format!("\\connect {}\n", case.name);
    expect(&format!("{create}\n{connect}"), "SELECT 'a' < 'B'", "t\n")?;
    let document = case.document().ok_or("the case has no `data:`")?;
    let names = case.text.lines().filter_map(|line| line.strip_prefix("pattern ")?.split(' ').next());
    for choice in names.map(|name| vec!["--only", name]).chain([vec![]]) {
        let wanted = canonical(&native::answer(&Cli::new(), case, &document, &choice)?)?;
        for level in ["-O1", "-O0"] {
            let got = answer(&connect, case, &document, &[&choice[..], &[level]].concat());
            match got.map_err(|error| format!("{choice:?} at {level}: {error}"))? {
                got if got == wanted => {}
                got => return Err(format!("{choice:?} at {level}:\ngot    {got}\nwanted {wanted}")),
            }
        }
    }
    Ok(())
}

fn answer(connect: &str, case: &Case, document: &Path, flags: &[&str]) -> Result<String, String> {
    canonical(&Postgres.execute_after(connect, &code(case, flags)?, document, case)?.text)
}

/// No row sees the index of another, and the statement neither writes nor minds the session's settings.
fn many_rows() -> Outcome {
    let document = |row: usize| format!("<r><a k='{}'>{row}</a><a k='0'>\\</a></r>", row % 3);
    let rows: Vec<_> = (1..=300).map(|row| (row % 50 != 0).then(|| document(row))).collect();
    let setup =
        table("documents", &rows) + "SET standard_conforming_strings = off; SET xmloption = document; BEGIN READ ONLY;";
    let result = |row: usize| match (row % 50, row % 3) {
        (0, _) => format!("{row}|\n"),
        (_, 0) => format!("{row}|<p><value>{row}</value></p>\n"),
        _ => format!("{row}|<p/>\n"),
    };
    for own in ["$a", "$a/text()"] {
        let program = format!(
            r#"pattern p {{ match $a in //a where $a != "\" and exists {{ $b in //a where $b/@k = $a/@k and not $b is $a }}
               return string({own}) }}"#
        );
        expect(&setup, &compile(&program, &[])?, &(1..=300).map(result).collect::<String>())?;
    }
    Ok(())
}

/// The manual's script loads a file with an awkward name, a code page and an entity, on which its program then runs.
fn manual() -> Outcome {
    let block = |fence: &str| {
        let (_, rest) = include_str!("../../docs/sql.md").split_once(fence).ok_or("the manual has no such block")?;
        Ok::<_, String>(rest.split("```").next().unwrap_or_default())
    };
    let object = b"<object id='\xE9&e;'><inventory>1</inventory></object>".as_slice();
    let start = b"<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE catalog [<!ENTITY e \"'\">]><catalog><objects>";
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    std::fs::write(folder.path().join("-it's $a.xml"), [start, object, object, b"</objects></catalog>"].concat())
        .and(std::fs::write(folder.path().join("load.sh"), block("```sh\n")?))
        .map_err(|error| error.to_string())?;
    let setup = format!(
        "CREATE DATABASE manual;\n\\connect manual\n\\cd {}\n\\setenv PGHOST :HOST\n\\setenv PGUSER :USER\n\
         \\setenv PGDATABASE manual\n\\! bash load.sh > /dev/null\n",
        folder.path().display()
    );
    let finding = "<finding severity=\"error\">é' shares its inventory number</finding>";
    let wanted = format!("-it's $a.xml|<shared_inventory>{finding}{finding}</shared_inventory>\n");
    expect(&setup, &compile(block("```pat\n")?, &[])?, &wanted)
}

fn source_names() -> Outcome {
    let setup = r#"CREATE SCHEMA "My ""old"" files"; CREATE TABLE "My ""old"" files"."a.b; --" ("order" text, U&"x\000Ay" xml);
        INSERT INTO "My ""old"" files"."a.b; --" VALUES ('first', '<a>1</a>');"#;
    let flags = ["--table", "My \"old\" files.a.b; --", "--column", "x\ny", "--key", "order"];
    let code = compile("output text\npattern p { return /a + 1 }", &flags)?;
    expect(
        setup,
        &format!("SELECT id, result = E'2\\n' FROM ({}) AS r", code.trim_end_matches([';', '\n'])),
        "first|t\n",
    )
}

fn rows_of_a_flat_element() -> Outcome {
    let program = r#"pattern p { match $a in //a
        return <row id="{$a/@id}" {$a/@k}><size>{count($a/*)}</size>{if $a/b then <first>{string($a/b)}</first> else ()}</row> }"#;
    let setup = documents(&["<r><a id='x' k='1'><b>&lt;</b></a><a id='y'/></r>", "<r/>", "<a id='z'/>"]);
    let setup = format!("{setup} CREATE TEMP VIEW items AS {}", compile(program, &["--rows"])?);
    expect(
        &setup,
        "SELECT id, n, id_2, k, size, first FROM items ORDER BY id, n",
        "1|1|x|1|1|<\n1|2|y||0|\n3|1|z||0|\n",
    )
}

fn rows_of_findings() -> Outcome {
    let program = r#"pattern empty { match $a in //a[not(b)] report error $a "{$a/@id} has no b" }
        pattern ids { match $a in //a return $a/@id }
        pattern copies { match $b in //b return $b }"#;
    let setup = documents(&["<r><a id='x'><b>t</b></a><a id='y'/></r>"]);
    let setup = format!("{setup} CREATE TEMP VIEW items AS {}", compile(program, &["--rows"])?);
    let wanted = "empty|error|y has no b\nids||x\nids||y\n";
    expect(&setup, "SELECT pattern, severity, coalesce(message, value) FROM items WHERE n < 4 ORDER BY n", wanted)?;
    expect(&setup, "SELECT item FROM items WHERE pattern = 'copies'", "<b>t</b>\n")
}

fn rows_of_groups() -> Outcome {
    let program = r#"pattern p { match $a in //a, $t in tokenize($a) group by $word = lower-case($t)
        order by count($t) desc limit 2 return <row rank="{position()}" of="{last()}" word="{$word}">{count($t)}</row> }"#;
    let setup = documents(&["<r><a>x É z</a><a>é</a></r>", "<r/>", "<a>y</a>"]);
    expect(&setup, &compile(program, &["--rows"])?, "1|1|1|2|é|2\n1|2|2|2|x|1\n3|1|1|1|y|1\n")
}

/// The rows count in the order of their keys. There is a result even if none of them has a document.
fn together() -> Outcome {
    let setup = "CREATE TEMP TABLE files (name text, body xml);
        INSERT INTO files VALUES ('c', '<a>1</a>'), ('b', NULL), ('a', '<r><a>2</a><a>1</a></r>');";
    let flags = ["--together", "--table", "files", "--key", "name", "--column", "body"];
    let program = r#"output text
        pattern p { match $a in //a group by $k = string($a) return concat($k, " in ", join($a/file-name(.), "+")) }"#;
    expect(setup, &compile(program, &flags)?, "|2 in a\n1 in a+c\n\n")?;
    expect(setup, &compile(program, &[&flags[..], &["--rows"]].concat())?, "|1|2 in a\n|2|1 in a+c\n")?;
    let count = compile("output text\npattern p { return count(/), count(//a) }", &flags)?;
    expect(setup, &count, "|2\n3\n\n")?;
    expect(&format!("{setup} DELETE FROM files;"), &count, "|0\n0\n\n")
}

/// The planner takes each table for one row, and would as well build the index for each record.
fn index_is_built_once_for_a_scope() -> Outcome {
    let setup = documents(&[&format!("<r><s>{}</s></r>", "<a><k>1</k></a>".repeat(50))]);
    let code = compile("use std\npattern p = unique_within(//s, a, k)", &[])?;
    let plan = query(&setup, &format!("EXPLAIN (ANALYZE, TIMING off) {code}"))?.text;
    let builds: Vec<&str> = plan.lines().filter(|line| line.contains("Subquery Scan on piece")).collect();
    if matches!(builds[..], [only] if only.ends_with("loops=1)")) { Ok(()) } else { Err(plan) }
}

fn input_is_parsed_once() -> Outcome {
    let setup = documents(&["<a k='1'/>"; 50]) + &table("known", &[Some("<keys><k>1</k></keys>".into())]);
    for source in ["\"known.xml\"", "collection \"known\""] {
        let program =
            format!("input $known = {source}\npattern p {{ match $a in /a where $a/@k = $known/keys/k return 1 }}");
        let plan = query(&setup, &format!("EXPLAIN (ANALYZE, TIMING off) {}", compile(&program, &[])?))?.text;
        let loops =
            |node: &str, count: &str| plan.lines().filter(|line| line.contains(node) && line.ends_with(count)).count();
        let index_is_built_once = plan.contains("CTE") && loops("CTE Scan on \"k-by", "loops=1)") == 1;
        if loops("Scan on known", "loops=1)") != 1
            || loops("Table Function Scan", "loops=50)") != 1
            || !index_is_built_once
        {
            return Err(plan);
        }
    }
    Ok(())
}

/// Keys that are text count by code point even where they sort as in a dictionary, and numbers by their value.
fn collection_order() -> Outcome {
    let code = compile("output text\ninput $t = collection \"t\"\npattern p { return join($t/a, /a/text()) }", &[])?;
    for (key, [first, second]) in [("text COLLATE \"en-x-icu\"", ["'B.xml'", "'a.xml'"]), ("int", ["9", "10"])] {
        let setup = format!(
            "{} CREATE TEMP TABLE t (id {key}, doc xml); INSERT INTO t VALUES ({second}, '<a>2</a>'), ({first}, '<a>1</a>');",
            documents(&["<a>+</a>"])
        );
        expect(&setup, &code, "1|1+2\n\n")?;
    }
    Ok(())
}

fn no_jit() -> Outcome {
    let code = compile("pattern p { match $a in //a, $b in $a//b, $c in $b/following::c return $c }", &[])?;
    let plan = |code: &str| Ok::<_, String>(query(&documents(&["<a/>"; 20_000]), &format!("EXPLAIN {code}"))?.text);
    if !plan("SELECT count(*) FROM documents a, documents b")?.contains("JIT:") {
        return Err("this server compiles nothing, so the test would show nothing".into());
    }
    let plan = plan(&code)?;
    if plan.contains("JIT:") { Err(plan) } else { Ok(()) }
}

/// What `docs/sql.md` says of them.
fn entities() -> Outcome {
    let setup = documents(&["<!DOCTYPE r [<!ENTITY e 'é'>]><r k='&e;'><a>caf&e;!</a></r>"]);
    let values = compile("output text\npattern p { return /r/@k, string(/r), /r/a/text() }", &[])?;
    expect(&setup, &values, "1|é\ncafé!\ncafé!\n\n")?;
    match query(&setup, &compile("pattern p { return /r/a }", &[])?) {
        Err(error) if error.contains("Entity 'e' not defined") => Ok(()),
        other => Err(format!("a copy with a reference gave {other:?}")),
    }
}

/// Whatever its type, and in each way to read a document.
fn file_name() -> Outcome {
    let setup = "CREATE TEMP TABLE documents (id text, doc xml); INSERT INTO documents VALUES ('a/b.xml', '<a>t</a>');"
        .to_owned()
        + &table("one", &[Some("<b/>".into())])
        + &table("all", &[Some("<c/>".into()), Some("<c/>".into())]);
    for (names, wanted) in [
        ("file-name(/a), file-name(/none), file-name($one/b)", "a/b.xml\n\n1\n"),
        ("file-name(/a/text()), file-name($all/none), $all/c/file-name(.)", "a/b.xml\n\n1\n2\n"),
        ("($one | /a | $all/c[1])/file-name(.)", "a/b.xml\n1\n1\n2\n"),
    ] {
        let inputs = "input $one = \"one.xml\"\ninput $all = collection \"all\"";
        let code = compile(&format!("output text\n{inputs}\npattern p {{ return {names} }}"), &[])?;
        expect(&setup, &code, &format!("a/b.xml|{wanted}\n"))?;
    }
    Ok(())
}

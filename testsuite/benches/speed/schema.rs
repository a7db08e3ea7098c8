//! How long a view takes to compile on a large schema. Programs given as arguments are timed too.
//!
//! The two generated schemas have the size and the shape of UBL 2.1 and of TEI, which are not part of this project.

use std::path::{Path, PathBuf};

use patc::Cli;
use patc_testsuite::patc;

use crate::best_of;

fn schema(body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:b' targetNamespace='urn:b'>\n{body}</xs:schema>"
    )
}

/// Types of 12 references each, with a record of documentation on every one.
fn business(types: usize) -> String {
    let fields = (0..12).map(|field| format!("<Field{field}>A few words about this component.</Field{field}>\n"));
    let note =
        format!("<xs:annotation><xs:documentation>{}</xs:documentation></xs:annotation>", fields.collect::<String>());
    let aggregate = |n: usize| {
        let target = |k: usize| {
            if k < 8 { format!("Value{}", (n * 3 + k) % (types * 3)) } else { format!("Part{}", (n + k) % types) }
        };
        let parts: String =
            (0..12).map(|k| format!("<xs:element ref='{}' minOccurs='0'>{note}</xs:element>\n", target(k))).collect();
        format!(
            "<xs:element name='Part{n}' type='T{n}'/><xs:complexType name='T{n}'><xs:sequence>{parts}</xs:sequence></xs:complexType>\n"
        )
    };
    let values = (0..types * 3).map(|n| format!("<xs:element name='Value{n}' type='xs:string'/>\n"));
    schema(&(0..types).map(aggregate).chain(values).collect::<String>())
}

/// Mixed elements, each of which may hold all of them and has 30 attributes.
fn prose(elements: usize) -> String {
    let refs: String = (0..elements).map(|n| format!("<xs:element ref='e{n}'/>")).collect();
    let attributes: String = (0..30).map(|n| format!("<xs:attribute name='a{n}'/>")).collect();
    let content = "<xs:group ref='all' minOccurs='0' maxOccurs='unbounded'/><xs:attributeGroup ref='common'/>";
    let element =
        |n| format!("<xs:element name='e{n}'><xs:complexType mixed='true'>{content}</xs:complexType></xs:element>\n");
    let groups = format!(
        "<xs:group name='all'><xs:choice>{refs}</xs:choice></xs:group><xs:attributeGroup name='common'>{attributes}</xs:attributeGroup>"
    );
    schema(&(groups + &(0..elements).map(element).collect::<String>()))
}

fn time(words: [&str; 2], file: &Path) -> Result<f64, String> {
    let once = || match patc(&Cli::new(), words.map(Path::new).into_iter().chain([file])) {
        outcome if outcome.status == 0 => Ok(()),
        outcome => Err(outcome.err),
    };
    Ok(best_of(5, once)?.as_secs_f64())
}

fn compile(program: &Path) -> Result<f64, String> {
    time(["--backend", "xquery"], program)
}

pub fn main(programs: &[String]) -> Result<(), String> {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let save = |name: &str, text: &str| -> Result<PathBuf, String> {
        let path = folder.path().join(name);
        std::fs::write(&path, text).map(|()| path).map_err(|error| error.to_string())
    };
    let paths = "mark Part0 { mark Value0 mark Part8/Part16/Value48 mark Part9[Value27 > 0] { mark //Value5 } }";
    println!(
        "| schema | size | to XQuery | against only parsing the XML | to a page for marking |\n|---|---:|---:|---:|---:|"
    );
    for (name, xsd, marks) in [
        ("like UBL", business(320), paths),
        ("the same, ten times", business(3200), paths),
        ("like TEI, `//name`", prose(300), "mark //e7 { mark @a1 mark //e9 }"),
    ] {
        let page = time(["schema", "--html"], &save("schema.xsd", &xsd)?)?;
        let seconds = compile(&save("view.pat", &format!("schema \"schema.xsd\" view v {{ {marks} }}"))?)?;
        let parse = best_of(5, || roxmltree::Document::parse(&xsd).map(drop).map_err(|error| error.to_string()))?;
        println!(
            "| {name} | {:.2} MB | {seconds:.3} s | {:.1} | {page:.3} s |",
            xsd.len() as f64 / 1e6,
            seconds / parse.as_secs_f64()
        );
    }
    for program in programs {
        let path = Path::new(program);
        println!("| {} | | {:.3} s | | |", path.file_name().unwrap_or_default().display(), compile(path)?);
    }
    Ok(())
}

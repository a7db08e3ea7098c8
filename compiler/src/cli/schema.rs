//! `patc schema`: prints a schema's tree or a page to mark it on, or infers a schema.

use std::collections::BTreeSet;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use patc_ir::plan::{Axis, NodeTest};
use patc_ir::{Diagnostic, Severity, Span};

use super::{Console, Stop, infer, program};
use crate::db::{Database, Db, File};
use crate::frontends::marked_xsd;
use crate::schema::tree::{MAX_DEPTH, Route, Tree};
use crate::schema::{Id, Schema, Shape, Wanted, page};
use crate::syntax::ast::Decl;
use crate::{files, header, stages};

#[derive(clap::Args)]
pub struct Args {
    /// An XSD; or a program, to see what its views mark
    #[arg(value_name = "FILE", required_unless_present = "infer")]
    file: Option<PathBuf>,
    /// Start at these elements, as in `catalog/objects` or `//place`
    path: Option<String>,
    /// How many levels to unfold [default: as many as fit in 200 lines]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=MAX_DEPTH as u64))]
    depth: Option<u64>,
    /// Write an XSD that these documents are valid against
    #[arg(long, value_name = "DOC", num_args = 1.., group = "written")]
    #[arg(conflicts_with_all = ["file", "depth", "catalog", "root"])]
    infer: Vec<PathBuf>,
    /// Print a web page on which to mark the schema by clicking
    #[arg(long, group = "written", conflicts_with_all = ["path", "depth"])]
    html: bool,
    /// With --html or --infer: write to this file; --infer writes one beside it for each further namespace
    #[arg(short, long, value_name = "OUT", requires = "written")]
    output: Option<PathBuf>,
    #[command(flatten)]
    schema: program::SchemaArgs,
}

pub fn main(db: &mut Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let Some(path) = &args.file else { return infer::main(db, &args.infer, args.output.as_deref(), console) };
    args.schema.apply(db);
    let (db, file) = (&*db, db.file(&files::locate(path)));
    let xsd =
        file.text(db).as_ref().is_ok_and(|text| marked_xsd::is_schema(path, text)).then(|| stages::schema(db, file));
    if args.html && xsd.is_none() && file.text(db).is_ok() {
        return Err(console.fail(format!("`--html` takes an XSD, and {} is none", path.display())));
    }
    let is_program = xsd.is_none() || stages::has_marks(db, file);
    program::show(db, file, stages::own_diagnostics(db, file), console)?;
    let Some(schema) = xsd.unwrap_or_else(|| stages::schema_of(db, file)) else {
        return Err(console.fail(format!("{} has no `schema`", path.display())));
    };
    let views = if is_program { views(db, file) } else { Vec::new() };
    let start = match args.path.as_ref().or(args.schema.root.as_ref()).map(|path| find(schema, path)).transpose() {
        Ok(start) => start,
        Err(error) => return program::show(db, file, vec![error], console),
    };
    if args.html {
        return html(db, (schema, path), start.as_ref(), args.output.as_deref(), console);
    }

    let depth = args.depth.map(|depth| depth as usize);
    let mut out = BufWriter::new(&mut *console.out);
    let mut print = || -> std::io::Result<bool> {
        if let Some([only]) = start.as_ref().map(|shape| shape.places().collect::<Vec<_>>()).as_deref() {
            schema[*only].documentation.lines().try_for_each(|line| writeln!(out, "# {line}"))?;
        }
        let mut folded = views.is_empty() && Tree::new(schema, None, start.as_ref()).print(depth, &mut out)?;
        for (place, (name, routes)) in views.iter().enumerate() {
            writeln!(out, "{}view {name}", if place == 0 { "" } else { "\n" })?;
            folded |= Tree::new(schema, Some(routes), start.as_ref()).print(depth, &mut out)?;
        }
        out.flush().map(|()| folded)
    };
    let printed = print();
    drop(out);
    if printed.map_err(|error| console.cannot_write(&error))? && depth.is_none() {
        console.say("note: `…` stands for more; give a PATH or `--depth N` to see it\n");
    }
    Ok(())
}

fn html(
    db: &Database,
    (schema, path): (&Schema, &Path),
    start: Option<&Shape>,
    output: Option<&Path>,
    console: &mut Console,
) -> Result<(), Stop> {
    let choices = [start.into_iter().flat_map(Shape::places).collect(), schema.roots(), schema.globals()];
    let Some(roots) = choices.into_iter().find(|ids: &Vec<Id>| !ids.is_empty()) else {
        return Err(console.fail(format!("{} has no global element, so there is nothing to mark", path.display())));
    };
    let globals: BTreeSet<Id> = schema.content(Id::ROOT).children.iter().map(|child| child.id).collect();
    if let Some(&inner) = roots.iter().find(|id| !globals.contains(id)) {
        let name = &schema[inner].name;
        return Err(console.fail(format!("a view starts at a global element, and `{name}` there is none")));
    }
    program::deliver(db, &page::print(schema, &roots, &path.to_string_lossy()), output, console)
}

fn views(db: &Database, file: File) -> Vec<(&str, &[Route])> {
    let view = |&item| match stages::Item::decl(item, db) {
        Decl::View { name, .. } => Some((name.text.as_str(), stages::routes(db, item))),
        _ => None,
    };
    header::chosen(db, file).iter().filter_map(view).collect()
}

/// The declarations at a path of names, with the prefixes that the tree shows or none.
fn find(schema: &Schema, path: &str) -> Result<Shape, Diagnostic> {
    let (mut shape, mut deep) = (Shape::at(Id::ROOT), false);
    for word in path.strip_prefix('/').unwrap_or(path).split('/') {
        if word.is_empty() {
            deep = true;
            continue;
        }
        let (axis, word) = match (word.strip_prefix('@'), std::mem::take(&mut deep)) {
            (Some(word), true) => {
                shape = schema.step(&shape, Axis::DescendantOrSelf, &NodeTest::Node);
                (Axis::Attribute, word)
            }
            (Some(word), false) => (Axis::Attribute, word),
            (None, deep) => (if deep { Axis::Descendant } else { Axis::Child }, word),
        };
        let local = word.rsplit(':').next().unwrap_or(word);
        let all = schema.step(&shape, axis, &if local == "*" { NodeTest::Any } else { NodeTest::Local(local.into()) });
        let fits =
            |&id: &Id| !schema[id].name.local.is_empty() && (word == local || schema[id].name.to_string() == word);
        let next = all.with(all.places().filter(fits));
        if next.places().next().is_none() {
            let why = schema.resolve(&shape, axis, Wanted::Local(word), Span::default(), Severity::Error).diagnostic;
            let mut error = why.unwrap_or_else(|| Diagnostic::error(format!("the schema declares no `{word}` there")));
            error.severity = Severity::Error;
            return Err(error);
        }
        shape = next;
    }
    Ok(if shape.places().eq([Id::ROOT]) { shape.with(schema.roots()) } else { shape })
}

//! What `patc graph` prints: a program as pictures, as JSON or as text. All of it comes from the syntax trees.

mod course;
mod dot;
mod json;
mod layout;
mod mermaid;
mod pattern;
mod picture;
mod route;
mod svg;
mod tree;

use crate::db::{Db, File};
use crate::frontends::marked_xsd;
use crate::syntax::ast::Decl;
use crate::syntax::{self, Printer};
use crate::{header, names, stages};
use picture::Picture;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Form {
    /// A picture
    Svg,
    /// A picture for Graphviz
    Dot,
    /// A picture for Mermaid
    Mermaid,
    /// The program as data, which every command reads
    Json,
    /// The program as text
    Pat,
}

/// A program without errors in one of the forms, or why it is too large for that.
pub fn print(db: &dyn Db, file: File, form: Form) -> Result<String, String> {
    if stages::rule_set(db, file).is_some() {
        return Err("`graph` does not take Schematron; `patc explain` says what each rule does".into());
    }
    let (decls, chosen) = (stages::parse(db, file), header::chosen(db, file));
    let decls = decls.iter().filter(|item| item.decl(db).query_name().is_none() || chosen.contains(item));
    let mut decls: Vec<Decl> = decls.map(|item| item.decl(db).clone()).collect();
    if file.text(db).as_ref().is_ok_and(|text| marked_xsd::is_schema(file.path(db), text)) {
        decls = marked_xsd::spelled(decls);
    }
    let pictures = || decls.iter().filter_map(|decl| picture(db, file, decl)).collect::<Vec<_>>();
    match form {
        Form::Svg => svg::print(&pictures()),
        Form::Dot => Ok(dot::print(&pictures())),
        Form::Mermaid => Ok(mermaid::print(&pictures())),
        Form::Json => Ok(json::print(&decls)),
        Form::Pat => Ok(text(&decls)),
    }
}

fn picture(db: &dyn Db, file: File, decl: &Decl) -> Option<Picture> {
    match decl {
        Decl::Pattern { name, formals: None, query } => Some(pattern::draw(name, query)),
        Decl::Instance { generic, .. } => {
            pattern::draw_instance(decl, names::callables(db, file, &generic.text).first()?.decl(db))
        }
        Decl::View { name, marks } => Some(tree::view(name, marks)),
        Decl::Transform { name, otherwise, rules } => Some(tree::transform(name, otherwise.as_ref(), rules)),
        _ => None,
    }
}

/// An empty line stands around each declaration with a block.
fn text(decls: &[Decl]) -> String {
    let has_block = |decl: &Decl| matches!(decl, Decl::Pattern { .. } | Decl::View { .. } | Decl::Transform { .. });
    let mut text = String::new();
    for (place, decl) in decls.iter().enumerate() {
        let is_apart = place > 0 && (has_block(decl) || has_block(&decls[place - 1]));
        text.extend([if is_apart { "\n" } else { "" }, &Printer::default().declaration(decl), "\n"]);
    }
    syntax::format("".as_ref(), &text).unwrap_or(text)
}

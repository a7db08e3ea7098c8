//! What completion and hover say about a thing: a line of code, and its documentation.

use lsp_types::{MarkupContent, MarkupKind};
use patc_ir::functions;
use patc_ir::plan::{Count, Type};

use crate::db::Database;
use crate::frontends;
use crate::schema::{Child, Id, Kind, Schema, Shape};
use crate::stages::Item;
use crate::syntax::ast::Decl;

#[derive(Default, PartialEq)]
pub struct Description {
    pub headline: String,
    pub documentation: String,
}

/// As plain text, because a schema's documentation is not Markdown.
pub fn plain(descriptions: &[Description]) -> MarkupContent {
    let parts = descriptions.iter().flat_map(|it| [it.headline.as_str(), &it.documentation]);
    let value = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n");
    MarkupContent { kind: MarkupKind::PlainText, value }
}

/// A declaration's head, and the comment right above it.
pub fn item(db: &Database, item: Item) -> Description {
    let text = item.file(db).text(db).as_deref().unwrap_or_default();
    let (before, own) = text.split_at_checked(item.offset(db)).unwrap_or_default();
    let above = before.trim_end_matches([' ', '\t']).lines().rev();
    let mut comment: Vec<&str> = above.map_while(|line| line.trim().strip_prefix('#').map(str::trim)).collect();
    comment.reverse();
    let decl = item.decl(db);
    let formals = decl.formals().iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    let headline = match decl {
        Decl::Def { name, .. } => format!("def {}({formals})", name.text),
        Decl::Pattern { name, .. } => format!("pattern {}({formals})", name.text),
        _ => own.lines().next().unwrap_or_default().into(),
    };
    Description { headline, documentation: comment.join("\n") }
}

/// The ways to call a built-in function, and what each does.
pub fn function(name: &str) -> Option<Description> {
    let overloads = functions::overloads(name);
    let signatures: Vec<String> = overloads.iter().map(|row| row.signature()).collect();
    let sentences: Vec<&str> = overloads.iter().map(|row| row.documentation()).collect();
    (!overloads.is_empty())
        .then(|| Description { headline: signatures.join(" or "), documentation: sentences.join("\n") })
}

/// An element or an attribute, as the content of one of `parents` has it.
pub fn node(schema: &Schema, parents: &Shape, id: Id) -> Description {
    let mut children = parents.places().flat_map(|parent| &schema.content(parent).children);
    let child = children.find(|child| child.id == id).copied().unwrap_or(Child::alone(id));
    Description { headline: schema.describe(&child), documentation: schema.documentation(&child).into() }
}

/// The places that have a declaration in a file.
pub fn declared(schema: &Schema, shape: &Shape) -> Vec<Id> {
    let is_declared =
        |&id: &Id| matches!(schema[id].kind, Kind::Element | Kind::Attribute) && !schema[id].name.local.is_empty();
    shape.places().filter(is_declared).collect()
}

pub fn value(ty: Type) -> String {
    match ty.nodes().map(|nodes| nodes.count) {
        Some(Count::One) => "one node".into(),
        Some(Count::Optional) => "one node or none".into(),
        _ => frontends::describe(ty),
    }
}

//! The page on which a schema is marked by clicking.
//!
//! The tree of a real schema is endless, so the page gets the graph behind it: each content and each child once.

use std::collections::HashMap;

use patc_ir::plan::Name;
use serde_json::{Value, json};

use super::{Child, Id, Kind, Schema};
use crate::html::Page;

/// `roots` are global elements. `file` is what the view calls the schema.
pub fn print(schema: &Schema, roots: &[Id], file: &str) -> String {
    let mut graph = Graph { schema, contents: Vec::new(), known: HashMap::new(), pending: Vec::new() };
    let (mut entries, mut numbers) = (Vec::new(), HashMap::new());
    let all_globals = namesakes(schema, &schema.content(Id::ROOT).children);
    let top = roots.iter().map(|&id| (Child::alone(id), all_globals[&(Kind::Element, &*schema[id].name.local)] > 1));
    graph.contents.push(Vec::new());
    graph.pending.push((0, top.collect()));
    while let Some((content, children)) = graph.pending.pop() {
        for (child, has_namesake) in children {
            let key = (child.id, child.used, child.via, child.occurs.min, child.occurs.max, has_namesake);
            let number = *numbers.entry(key).or_insert_with(|| {
                entries.push(graph.entry(&child, has_namesake));
                entries.len() - 1
            });
            graph.contents[content].push(number);
        }
    }
    let data = json!({ "file": file, "entries": entries, "contents": graph.contents });
    let (style, body, script) = (include_str!("page.css"), include_str!("page.html"), include_str!("page.js"));
    Page { title: file, style, body, data: &data, script }.print()
}

struct Graph<'a> {
    schema: &'a Schema,
    /// The numbers of each content's entries. The first is the top of the tree.
    contents: Vec<Vec<usize>>,
    /// The content of each type.
    known: HashMap<Id, usize>,
    /// The contents that are still empty, with their children and whether each has a namesake.
    pending: Vec<(usize, Vec<(Child, bool)>)>,
}

impl Graph<'_> {
    fn entry(&mut self, child: &Child, has_namesake: bool) -> Value {
        let schema = self.schema;
        let (name, at) = (&schema[child.id].name, if schema[child.id].kind == Kind::Attribute { "@" } else { "" });
        let step = match name.namespace.as_str() {
            Name::XML => format!("{at}xml:{}", name.local),
            uri if has_namesake => format!("{at}*:{}[namespace-uri() = \"{}\"]", name.local, uri.replace('"', "\"\"")),
            _ => format!("{at}{}", name.local),
        };
        let line = schema.describe(child);
        let (label, about) = line.split_once("  ").unwrap_or((&line, ""));
        let (documentation, content) = (schema.documentation(child), self.content(child.id));
        json!({ "label": label, "step": step, "about": about, "documentation": documentation, "content": content })
    }

    fn content(&mut self, id: Id) -> usize {
        let schema = self.schema;
        *self.known.entry(schema.type_of(id)).or_insert_with(|| {
            let mut children = schema.content(id).children.clone();
            children.sort_by_key(|child| schema[child.id].kind != Kind::Attribute);
            let counts = namesakes(schema, &children);
            let has_namesake = |child: &Child| counts[&(schema[child.id].kind, &*schema[child.id].name.local)] > 1;
            self.pending.push((self.contents.len(), children.iter().map(|it| (*it, has_namesake(it))).collect()));
            self.contents.push(Vec::new());
            self.contents.len() - 1
        })
    }
}

/// How many children have each local name. A view can leave out the namespace only where that is one.
fn namesakes<'a>(schema: &'a Schema, children: &[Child]) -> HashMap<(Kind, &'a str), usize> {
    let mut counts = HashMap::new();
    for child in children {
        *counts.entry((schema[child.id].kind, schema[child.id].name.local.as_str())).or_default() += 1;
    }
    counts
}

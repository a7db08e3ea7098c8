//! `--rows`: cuts the result into a row for each item, with a column for each part that the program names.

use patc_ir::plan::{Attribute, Axis, Content, Element, Name, NodeName, Plan};

use crate::code::{Names, Sql, commas, sql};
use crate::expr::common_name;
use crate::tree::{name_test, xmltable};

/// The table of the items of `answer.result`, and its columns.
pub fn items(plan: &Plan) -> (Sql, Vec<Sql>) {
    let mut shape = Shape { parts: Vec::new(), is_whole: true };
    plan.queries.iter().for_each(|query| shape.items(&plan.result(query, false), true));

    let several = plan.wrapper().is_some();
    let mut columns = Vec::from_iter(several.then(|| ("pattern".to_owned(), "text", "name(..)".to_owned())));
    columns.extend(shape.parts.into_iter().map(|(name, path)| (name, "text", path)));
    columns.extend((!shape.is_whole).then(|| ("item".to_owned(), "xml", "self::*".to_owned())));

    let mut names = Names::without(["id", "n"]);
    let (mut declared, mut selected) = (vec![sql!("n FOR ORDINALITY")], vec![sql!("item.n")]);
    for (name, ty, path) in columns {
        let name = names.fresh(&name);
        declared.push(sql!("$0 $1 PATH $2", name, Sql::word(ty), Sql::text(&path)));
        selected.push(sql!("item.$0", name));
    }
    let path = if several { "/*/*/*" } else { "/*/*" };
    (sql!("$0 AS item", xmltable(plan, path, &sql!("answer.result"), &commas(&declared))), selected)
}

struct Shape {
    /// The name and the path of each column.
    parts: Vec<(String, String)>,
    /// Whether the columns hold all that an item can have.
    is_whole: bool,
}

impl Shape {
    fn add(&mut self, name: &str, path: String) {
        if self.parts.iter().all(|(_, known)| *known != path) {
            self.parts.push((name.to_owned(), path));
        }
    }

    fn items(&mut self, items: &[Content], is_wrapper: bool) {
        for item in items {
            match item {
                Content::Element(wrapper) if is_wrapper => self.items(&wrapper.content, false),
                Content::Element(element) => self.item(element),
                Content::For(_, _, body) => self.items(body, false),
                Content::If(_, yes, no) => [yes, no].into_iter().for_each(|branch| self.items(branch, false)),
                _ => self.is_whole = false,
            }
        }
    }

    fn item(&mut self, element: &Element) {
        self.is_whole &= matches!(element.name, NodeName::Fixed(_));
        for attribute in &element.attributes {
            let name = match attribute {
                Attribute::New { name: NodeName::Fixed(name), .. } => Some(name),
                Attribute::Copy(attributes) => common_name(attributes),
                _ => None,
            };
            match name {
                Some(name) => self.add(&name.local, name_test(Axis::Attribute, name)),
                None => self.is_whole = false,
            }
        }
        if !element.content.is_empty() && is_text(&element.content) {
            let is_finding = element.name == NodeName::Fixed(Name::plain("finding"));
            let (name, path) = if is_finding { ("message", "self::finding") } else { ("value", "self::*[not(*)]") };
            self.add(name, path.into());
        } else {
            self.children(&element.content, &mut Vec::new());
        }
    }

    fn children<'c>(&mut self, content: &'c [Content], before: &mut Vec<&'c Name>) {
        for piece in content {
            let (name, is_whole) = match piece {
                Content::Element(child) if let NodeName::Fixed(name) = &child.name => {
                    (Some(name), child.attributes.is_empty() && is_text(&child.content))
                }
                Content::Copy(elements) => (common_name(elements), false),
                Content::For(_, _, body) => {
                    self.children(body, before);
                    (None, false)
                }
                Content::If(_, yes, no) => {
                    let mut otherwise = before.clone();
                    self.children(yes, before);
                    self.children(no, &mut otherwise);
                    before.extend(otherwise.into_iter().filter(|name| !before.contains(name)).collect::<Vec<_>>());
                    (None, true)
                }
                _ => (None, false),
            };
            self.is_whole &= is_whole;
            if let Some(name) = name {
                before.push(name);
                let place = before.iter().filter(|other| **other == name).count();
                self.add(&name.local, format!("{}[{place}]", name_test(Axis::Child, name)));
            }
        }
    }
}

fn is_text(content: &[Content]) -> bool {
    content.iter().all(|piece| match piece {
        Content::Text(_) => true,
        Content::For(_, _, body) => is_text(body),
        Content::If(_, yes, no) => is_text(yes) && is_text(no),
        _ => false,
    })
}

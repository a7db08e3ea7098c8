//! Nodes as numbers, and what the code reads of them. Each reading notes what the walk has to supply.

mod direct;
mod walk;
mod xpath;

use std::collections::BTreeSet;

use patc_ir::plan::{Axis, Kinds, Name};

pub use direct::Direct;
pub use xpath::{name_test, xmltable};

use crate::code::{Names, Sql, sql};
use crate::printer::Printer;
use crate::source::Source;

/// In a set that mixes the main document with inputs, the numbers of the inputs' nodes start after this.
const INPUTS_START: u32 = 1_000_000_000;

/// Each such column is computed for every row, so for more of them a second walk is cheaper.
const MOST_ATTRIBUTE_COLUMNS: usize = 8;

/// The values of the array `kind`. Roots have 0, elements more, and attributes the least.
pub const TEXT: i32 = -1;
pub const COMMENT: i32 = -2;
pub const INSTRUCTION: i32 = -3;
pub const OTHER_ELEMENT: i32 = 1;
pub const OTHER_ATTRIBUTE: i32 = -4;

/// How a document is read, cheapest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A path from the root gives the rows of a table, and all else is a column.
    Direct,
    /// Elements and text are numbered. An attribute is a column, and goes by the number of its element.
    Elements,
    /// Attributes have numbers too. XPath 1.0 cannot list them with the elements in linear time, so the document
    /// is parsed twice.
    Attributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tree {
    Main,
    /// All further documents, one after the other.
    Inputs,
    Both,
    /// The rows of one table of [`Layout::Direct`].
    Table(usize),
}

/// A kind of node.
#[derive(Clone, Debug, PartialEq)]
pub enum Class {
    Root,
    /// Text, a comment or a processing instruction.
    Leaf,
    Attribute,
    AnyElement,
    /// An element that has an element of this name on this axis.
    Near(Axis, Name),
}

/// What is known of some nodes before the document is.
#[derive(Clone, Debug)]
pub struct Origin {
    pub tree: Tree,
    /// Each node is in one of these. For attributes that are columns, their elements are.
    pub classes: Vec<Class>,
    /// The name, if all are attributes of one name.
    pub attribute: Option<Name>,
}

impl Origin {
    pub fn of(tree: Tree, class: Class) -> Self {
        Self { tree, classes: vec![class], attribute: None }
    }

    /// The elements that have one of these nodes on `axis`, or more.
    pub fn near(&self, axis: Axis) -> Vec<Class> {
        let near = |class: &Class| match class {
            Class::Near(Axis::Itself, name) => Class::Near(axis, name.clone()),
            Class::Near(Axis::Parent | Axis::Ancestor, name) if matches!(axis, Axis::Parent | Axis::Ancestor) => {
                Class::Near(Axis::Ancestor, name.clone())
            }
            _ => Class::AnyElement,
        };
        self.classes.iter().map(near).collect()
    }
}

#[derive(Clone)]
pub struct Node {
    /// `NULL` for no node.
    pub number: Sql,
    pub origin: Origin,
}

impl Node {
    /// Another number in the same tree.
    pub fn at(&self, number: Sql) -> Self {
        Self { number, origin: self.origin.clone() }
    }

    /// The same node, numbered as in `tree`.
    pub fn number_in(&self, tree: Tree) -> Sql {
        match (self.origin.tree, tree) {
            (Tree::Inputs, Tree::Both) => sql!("#0 + $1", self.number, Sql::number(INPUTS_START)),
            _ => self.number.clone(),
        }
    }
}

impl Tree {
    pub fn with(self, other: Self) -> Self {
        if self == other { self } else { Self::Both }
    }
}

/// An array with a member for each node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Kind,
    Depth,
    /// The last node of its subtree.
    Last,
    /// 0 for a root.
    Parent,
    Root,
    /// How many attributes it has. They follow it.
    Attributes,
    /// For the root of an input, which input that is, from 1.
    Source,
    /// For the root of an input, the key of its row.
    File,
    Value,
    Markup,
    Name,
    Uri,
    /// The value of one of [`Needs::attributes`].
    Attribute(usize),
}

impl Field {
    /// Finding a member of `text[]` takes linear time, so texts are kept in `jsonb` arrays.
    fn is_text(self) -> bool {
        self >= Self::File
    }
}

/// What the walk of a tree has to supply.
#[derive(Default)]
pub struct Needs {
    fields: BTreeSet<Field>,
    /// The elements that get a row, beside their ancestors.
    kept: Vec<Class>,
    /// The nodes whose text nodes get a row.
    with_text: Vec<Class>,
    /// The nodes whose comments and processing instructions get one.
    with_comments: Vec<Class>,
    values: Vec<Class>,
    markup: Vec<Class>,
    /// The names that `kind` tells apart.
    names: Vec<Name>,
    /// The attributes that are columns.
    attributes: Vec<Name>,
}

impl Needs {
    fn column(&self, field: Field) -> Sql {
        Sql::word(match field {
            Field::Kind => "kind",
            Field::Depth => "depth",
            Field::Last => "last",
            Field::Parent => "parent",
            Field::Root => "root",
            Field::Attributes => "attributes",
            Field::Source => "source",
            Field::File => "file",
            Field::Value => "value",
            Field::Markup => "markup",
            Field::Name => "name",
            Field::Uri => "uri",
            Field::Attribute(place) => {
                let mut names = Names::default();
                return self
                    .attributes
                    .iter()
                    .map(|name| names.fresh(&format!("@{name}")))
                    .collect::<Vec<_>>()
                    .remove(place);
            }
        })
    }
}

/// The place of `item` in `list`, where it is added if it is new.
fn place_in<T: PartialEq + Clone>(list: &mut Vec<T>, item: &T) -> usize {
    list.iter().position(|known| known == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    })
}

impl Printer<'_> {
    fn note(&mut self, tree: Tree, classes: &[Class], list: fn(&mut Needs) -> &mut Vec<Class>) {
        for (needs, own) in self.needs.iter_mut().zip([Tree::Main, Tree::Inputs]) {
            for class in classes.iter().filter(|_| tree == own || tree == Tree::Both) {
                place_in(list(needs), class);
            }
        }
    }

    pub fn keep(&mut self, tree: Tree, elements: &[Class]) {
        self.note(tree, elements, |needs| &mut needs.kept);
    }

    /// Gives a row to the children of `parents` that are of these kinds, and no elements.
    pub fn keep_leaves(&mut self, tree: Tree, parents: &[Class], kinds: Kinds) {
        let those =
            |is_wanted: fn(&Class) -> bool| parents.iter().filter(|it| is_wanted(it)).cloned().collect::<Vec<_>>();
        if kinds.meets(Kinds::TEXT) {
            self.note(tree, &those(|it| matches!(it, Class::AnyElement | Class::Near(..))), |needs| {
                &mut needs.with_text
            });
        }
        if kinds.meets(Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION) {
            self.note(tree, &those(|it| !matches!(it, Class::Leaf | Class::Attribute)), |needs| {
                &mut needs.with_comments
            });
        }
    }

    /// Gives a row to every element below these nodes, and to the leaves of these kinds.
    pub fn keep_below(&mut self, origin: &Origin, kinds: Kinds) {
        let below = origin.near(Axis::Ancestor);
        self.keep(origin.tree, &below);
        self.keep_leaves(origin.tree, &[&origin.classes[..], &below].concat(), kinds);
    }

    /// The whole array of a field, for the main document or for the inputs.
    pub fn array(&mut self, tree: Tree, field: Field) -> Sql {
        self.outgrown |= self.layout == Layout::Direct;
        let needs = &mut self.needs[usize::from(tree == Tree::Inputs)];
        needs.fields.insert(field);
        sql!(if tree == Tree::Inputs { "(SELECT $0 FROM inputs)" } else { "t.$0" }, needs.column(field))
    }

    pub fn read(&mut self, field: Field, node: &Node) -> Sql {
        self.read_in(node.origin.tree, field, &node.number)
    }

    fn read_in(&mut self, tree: Tree, field: Field, number: &Sql) -> Sql {
        match (tree, field) {
            (Tree::Main, Field::Root) => Sql::number(1),
            (Tree::Main, Field::File) if self.plan.inputs.iter().any(|input| input.together) => sql!("NULL"),
            (Tree::Main, Field::File) => self.source.file_name(),
            (Tree::Both, _) => {
                let start = Sql::number(INPUTS_START);
                let main = self.read_in(Tree::Main, field, number);
                let input = self.read_in(Tree::Inputs, field, &sql!("#0 - $1", number, start));
                let input = match field {
                    Field::Last | Field::Root => sql!("$0 + $1", input, start),
                    Field::Parent => sql!("nullif($0, 0) + $1", input, start),
                    _ => input,
                };
                sql!("CASE WHEN @0 < $1 THEN $2 ELSE $3 END", number, start, main, input)
            }
            _ => {
                let member =
                    sql!(if field.is_text() { "$0 ->> #1" } else { "$0[$1]" }, self.array(tree, field), number);
                if number.cost == crate::code::Cost::Other { member } else { member.cheap() }
            }
        }
    }

    /// The value of `kind` for a name.
    pub fn kind(&mut self, name: &Name, is_attribute: bool) -> Sql {
        // Both trees have the same list, so that one test serves a mixed set.
        let [place, _] = self.needs.each_mut().map(|needs| place_in(&mut needs.names, name) as i32 + 1);
        Sql::number(if is_attribute { OTHER_ATTRIBUTE - place } else { OTHER_ELEMENT + place })
    }

    /// Whether the nodes are attributes that go by the numbers of their elements.
    pub fn are_columns(&self, origin: &Origin) -> bool {
        origin.attribute.is_some() && self.layout == Layout::Elements
    }

    /// The string value, or `NULL` for no node.
    pub fn text_of(&mut self, node: &Node) -> Sql {
        if self.layout == Layout::Direct {
            return self.column(node, "text", "string()");
        }
        if let Some(name) = node.origin.attribute.as_ref().filter(|_| self.are_columns(&node.origin)) {
            let [place, _] = self.needs.each_mut().map(|needs| place_in(&mut needs.attributes, name));
            self.outgrown |= place >= MOST_ATTRIBUTE_COLUMNS;
            return self.read(Field::Attribute(place.min(MOST_ATTRIBUTE_COLUMNS)), node);
        }
        self.note(node.origin.tree, &node.origin.classes, |needs| &mut needs.values);
        self.read(Field::Value, node)
    }

    /// An element as XML text that declares the namespaces of its names.
    pub fn markup_of(&mut self, node: &Node) -> Sql {
        if self.layout == Layout::Direct {
            return sql!("$0::text", self.column(node, "xml", "self::*"));
        }
        self.note(node.origin.tree, &node.origin.classes, |needs| &mut needs.markup);
        self.read(Field::Markup, node)
    }

    /// The key of the row that holds a node's document, as text.
    pub fn file_of(&mut self, node: &Node) -> Sql {
        let Tree::Table(table) = node.origin.tree else {
            let root = node.at(self.read(Field::Root, node));
            return self.read(Field::File, &root);
        };
        match self.direct.input_of(table).map(Source::named) {
            Some(input) => input.only(&input.file_name()),
            None => self.source.file_name(),
        }
    }

    /// Whether a node is no attribute.
    pub fn is_child_or_root(&mut self, node: &Node) -> Sql {
        sql!("$0 > $1", self.read(Field::Kind, node), Sql::number(OTHER_ATTRIBUTE))
    }

    /// The name with its prefix.
    pub fn name_of(&mut self, node: &Node) -> Sql {
        self.name_part(node, Field::Name, "name()")
    }

    pub fn uri_of(&mut self, node: &Node) -> Sql {
        self.name_part(node, Field::Uri, "namespace-uri()")
    }

    fn name_part(&mut self, node: &Node, field: Field, xpath: &str) -> Sql {
        self.outgrown |= self.are_columns(&node.origin);
        if self.layout == Layout::Direct { self.column(node, "text", xpath) } else { self.read(field, node) }
    }

    /// The numbers by which two nodes can be compared.
    pub fn comparable(&mut self, left: &Node, right: &Node) -> (Sql, Sql) {
        self.outgrown |= self.layout != Layout::Attributes && left.origin.attribute != right.origin.attribute;
        let tree = left.origin.tree.with(right.origin.tree);
        self.outgrown |= self.layout == Layout::Direct && tree == Tree::Both;
        (left.number_in(tree), right.number_in(tree))
    }
}

/// A name without its prefix.
pub fn local_part(name: &Sql) -> Sql {
    sql!("split_part($0, ':', -1)", name).like(name)
}

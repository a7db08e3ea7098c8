//! Copies of elements: as the walk has cut them out, or tag by tag where something in them changes.

use patc_ir::plan::{Change, Edit, Expr, Kinds};

use super::element::{Rule, raw};
use super::tag::{Attributes, Tag};
use super::{Form, Spot, escaped};
use crate::code::{Rows, Sql, any, commas, concat, separated, sql};
use crate::expr::{Members, Set};
use crate::printer::{Binding, Printer};
use crate::tree::{Class, Field, Layout, Node, Origin, TEXT, Tree};

/// The start of an element that declares no default namespace.
const WITHOUT_DEFAULT: &str = "^(<[^ />]+)(?!(?: [^ =]+=\"[^\"]*\")* xmlns=)([ />])";

/// The nodes that an edit finds, as the fields of a `jsonb` object.
struct Found<'p> {
    object: Sql,
    tree: Tree,
    origin: Origin,
    change: Option<&'p Change>,
}

impl Found<'_> {
    fn has(&self, node: &Node) -> Sql {
        sql!("#0 ? #1::text", self.object, node.number_in(self.tree))
    }
}

impl<'p> Printer<'p> {
    pub(super) fn copy(&mut self, elements: &'p Expr, spot: &Spot) -> Sql {
        let is_plain_xml = spot.form == Form::Xml && spot.default.as_deref() == Some("");
        let start = if is_plain_xml { self.scan_start(elements) } else { None };
        if let Some(path) = self.relative(elements).filter(|_| is_plain_xml) {
            let value = self.markup_column(&path);
            let Some(Set { rows, node, .. }) = start else { return value };
            let order = Vec::from_iter(rows.has_tables().then_some(node.number));
            return Members { rows, value, order }.joined(&Sql::text(""));
        }
        let Set { rows, node, .. } = self.set(elements);
        let order = Vec::from_iter(rows.has_tables().then(|| node.number.clone()));
        let value = match spot.form {
            Form::Plain => self.text_of(&node),
            Form::Html => self.rebuilt(node, &[], spot),
            Form::Xml if is_plain_xml => self.markup_of(&node),
            Form::Xml => {
                let undeclared = Sql::text("\\1 xmlns=\"\"\\2");
                sql!("regexp_replace($0, $1, $2)", self.markup_of(&node), Sql::text(WITHOUT_DEFAULT), undeclared)
            }
        };
        Members { rows, value, order }.joined(&Sql::text(""))
    }

    /// An element from the rows of its subtree. Each gives a piece where it starts, and an element one where it ends.
    pub(super) fn rebuilt(&mut self, top: Node, edits: &'p [Edit], spot: &Spot) -> Sql {
        if self.layout != Layout::Attributes {
            return self.outgrow();
        }
        self.keep_below(&top.origin, Kinds::LEAVES);
        let (given, alias) = (self.alias("edits"), self.alias("copied"));
        let mut columns = vec![sql!("$0 AS top", top.number)];
        let mut found = Vec::new();
        for (place, edit) in edits.iter().enumerate() {
            let (set, name) = (self.set(&edit.nodes), format!("edit{}", place + 1));
            let tree = top.origin.tree.with(set.node.origin.tree);
            let numbers = set.rows.select(&sql!("$0 AS n", set.node.number_in(tree)));
            columns.push(sql!("(SELECT jsonb_object_agg(n, true) FROM ($0) AS node) AS $1", numbers, Sql::name(&name)));
            found.push(Found {
                object: given.column(&name),
                tree,
                origin: set.node.origin,
                change: edit.change.as_ref(),
            });
        }
        let top = top.at(given.column("top"));
        let node = Node { number: alias.column("n"), origin: Origin::of(top.origin.tree, Class::Leaf) };

        let mut rows = Rows::of_query(&self.remaining(&top, &found), &alias);
        let kind = self.read(Field::Kind, &node);
        rows.filter(self.is_child_or_root(&node));
        let [start, end] = self.tags_of(&node, &top, &found, spot, &mut rows);
        let leaf = self.leaf(&node, &found, spot);
        let pieces = sql!(
            "VALUES ($0, 0, CASE WHEN $1 > 0 THEN $2 ELSE $3 END), ($4, 1, CASE WHEN $1 > 0 THEN $5 END)",
            node.number,
            kind,
            start,
            leaf,
            self.read(Field::Last, &node),
            end
        );
        let piece = self.alias("written");
        rows.join(Rows::of_query(&pieces, &sql!("$0 (place, is_end, text)", piece)));
        let order = vec![piece.column("place"), piece.column("is_end"), sql!("$0 DESC", node.number)];
        let text = Members { rows, value: piece.column("text"), order }.joined(&Sql::text(""));
        sql!("(SELECT $0 FROM (SELECT $1 OFFSET 0) AS $2)", text, commas(&columns).nested(), given)
    }

    /// The numbers of the nodes at and below `top` that are in no dropped subtree.
    fn remaining(&mut self, top: &Node, found: &[Found]) -> Sql {
        let all = sql!("SELECT generate_series($0, $1) AS n", top.number, self.read(Field::Last, top));
        let node = top.at(sql!("n").cheap());
        let Some(is_dropped) = dropped(found, &node) else { return all };
        sql!(
            "SELECT n
             FROM (SELECT n, max($0) FILTER (WHERE n > $1 AND @2) OVER (ORDER BY n) AS gap_end FROM ($3) AS node) AS node
             WHERE n > coalesce(gap_end, 0)",
            self.read(Field::Last, &node),
            top.number,
            is_dropped,
            all
        )
    }

    /// The name of an element after the edits.
    fn renamed(&mut self, node: &Node, found: &[Found]) -> Tag {
        let (mut names, mut uris) = (Vec::new(), Vec::new());
        for (edit, new) in found.iter().filter_map(|edit| Some((edit, edit.change?.name.as_ref()?))) {
            names.push(sql!("WHEN $0 THEN $1", edit.has(node), Sql::text(&new.to_string())));
            uris.push(sql!("WHEN $0 THEN $1", edit.has(node), Sql::text(&new.namespace)));
        }
        let choice = |cases: &[Sql], own: Sql| {
            if cases.is_empty() { own } else { sql!("CASE $0 ELSE $1 END", separated("", cases), own) }
        };
        Tag { name: choice(&names, self.name_of(node)), uri: choice(&uris, self.uri_of(node)) }
    }

    /// What comes before an element's own content, and what comes after it.
    fn tags_of(&mut self, node: &Node, top: &Node, found: &[Found<'p>], spot: &Spot, rows: &mut Rows) -> [Sql; 2] {
        let (names, parent) = (self.alias("tag"), node.at(self.read(Field::Parent, node)));
        let tag = Tag { name: names.column("name"), uri: names.column("uri") };
        let around = Tag { name: names.column("parent_name"), uri: names.column("parent_uri") };
        let inside = tag.inside(spot);
        let (mut attributes, mut before, mut after) = (self.own_attributes(node, found), Vec::new(), Vec::new());
        let mut has_attributes = vec![sql!("$0 > 0", self.read(Field::Attributes, node))];
        for (edit, change) in found.iter().filter_map(|edit| Some((edit, edit.change?))) {
            let origin = Origin { tree: node.origin.tree, ..edit.origin.clone() };
            self.variables.insert(change.var.id, Binding::Node(Node { number: node.number.clone(), origin }));
            let applies = edit.has(node);
            attributes.extend(self.attributes(&change.attributes, Some(&applies)));
            has_attributes.extend((!change.attributes.is_empty()).then(|| applies.clone()));
            for (content, pieces) in [(&change.before, &mut before), (&change.after, &mut after)] {
                pieces.extend(
                    (!content.is_empty())
                        .then(|| sql!("CASE WHEN $0 THEN $1 END", applies, self.text(content, &inside))),
                );
            }
        }
        if spot.form == Form::Plain {
            return [concat(&before), concat(&after)];
        }

        let (own, above) = (self.renamed(node, found), self.renamed(&parent, found));
        let query = "SELECT $0 AS name, $1 AS uri, $2 AS parent_name, $3 AS parent_uri OFFSET 0";
        rows.join(Rows::of_query(&sql!(query, own.name, own.uri, above.name, above.uri), &names));
        let in_force = sql!(
            "CASE WHEN $0 = $1 THEN $2 ELSE $3 END",
            node.number,
            top.number,
            spot.in_force(),
            around.declaration()
        );
        let attributes = self
            .any_attributes(attributes, &tag)
            .map(|all| sql!("CASE WHEN $0 THEN $1 END", any(&has_attributes), all));
        let start = [Sql::text("<"), tag.name.clone(), tag.declaration_unless(&in_force)];
        let start = Vec::from_iter(start.into_iter().chain(attributes).chain([Sql::text(">")]).chain(before));
        let end = sql!("'</' || $0 || '>'", tag.name);
        after.push(if spot.form == Form::Html {
            sql!("CASE WHEN $0 THEN '' ELSE $1 END", Rule::Void.test(&tag), end)
        } else {
            end
        });
        [concat(&start), concat(&after)]
    }

    fn own_attributes(&mut self, element: &Node, found: &[Found]) -> Attributes {
        let alias = self.alias("attribute");
        let count = self.read(Field::Attributes, element);
        let mut rows =
            Rows::of_query(&sql!("SELECT generate_series($0 + 1, $0 + $1) AS n", element.number, count), &alias);
        let node = Node { number: alias.column("n"), origin: Origin::of(element.origin.tree, Class::Attribute) };
        dropped(found, &node).into_iter().for_each(|is_dropped| rows.filter(sql!("@0 IS NOT TRUE", is_dropped)));
        Attributes::copied(Set::new(rows, node))
    }

    /// A text node, a comment or a processing instruction.
    fn leaf(&mut self, node: &Node, found: &[Found], spot: &Spot) -> Sql {
        let (value, is_text) = (self.text_of(node), sql!("$0 = $1", self.read(Field::Kind, node), Sql::number(TEXT)));
        if spot.form == Form::Plain {
            return sql!("CASE WHEN $0 THEN $1 END", is_text, value);
        }
        let (mut text, mut comment) = (escaped(&value, false), value.clone());
        let mut instruction = sql!("concat($0, '?')", sql!("' ' || nullif($0, '')", value));
        if spot.form == Form::Html {
            let parent = node.at(self.read(Field::Parent, node));
            text = sql!(
                "CASE WHEN $0 THEN $1 ELSE $2 END",
                Rule::Raw.test(&self.renamed(&parent, found)),
                raw(&value),
                text
            );
            // HTML ends a comment at `<!-->` and `<!--->`, and an instruction at the first `>`.
            comment = sql!("regexp_replace($0, '^(?=-?>)', ' ')", value);
            instruction = sql!("' ' || nullif(replace($0, '>', '&gt;'), '')", value);
        }
        sql!(
            "CASE WHEN $0 THEN $1 WHEN @2 = '' THEN concat('<!--', $3, '-->') ELSE concat('<?', $2, $4, '>') END",
            is_text,
            text,
            self.name_of(node),
            comment,
            instruction
        )
    }
}

fn dropped(found: &[Found], node: &Node) -> Option<Sql> {
    let drops: Vec<Sql> = found.iter().filter(|edit| edit.change.is_none()).map(|edit| edit.has(node)).collect();
    (!drops.is_empty()).then(|| any(&drops))
}

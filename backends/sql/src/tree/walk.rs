//! The walk that numbers the nodes which a program can touch, and the arrays that are made of it.
//!
//! libxml2 takes quadratic time to merge sets of nodes. So there is one step from the root, with a predicate.
//! It keeps the ancestors of all that it keeps, so that the depths alone give the shape of the tree.

use patc_ir::plan::{Axis, Plan};

use super::xpath::{MOST_TESTS, element_tests, name_test, names, own_element, xmltable};
use super::{COMMENT, Class, Field, INSTRUCTION, Needs, OTHER_ATTRIBUTE, OTHER_ELEMENT, TEXT, Tree};
use crate::code::{Rows, Sql, commas, separated, sql};
use crate::expr::row_number;
use crate::printer::Printer;
use crate::source::Source;

impl Printer<'_> {
    /// A query whose one row has the arrays of a tree, if the code reads any.
    pub fn arrays(&self, tree: Tree, document: &Sql) -> Option<Sql> {
        let needs = &self.needs[usize::from(tree == Tree::Inputs)];
        let derived = |field: &Field| Some((*field, from_depths(*field)?));
        let derived: Vec<(Field, Sql)> = needs.fields.iter().filter_map(derived).collect();
        let is_walked = |field: &Field| {
            from_depths(*field).is_none() && !matches!(field, Field::Depth | Field::Source | Field::File)
        };
        let walk = Walk {
            plan: self.plan,
            needs,
            fields: [Field::Depth].into_iter().chain(needs.fields.iter().copied().filter(is_walked)).collect(),
        };
        let (nodes, of_roots) = match tree {
            _ if needs.fields.is_empty() => return None,
            Tree::Inputs => {
                (walk.of_inputs(self.source), &[Field::Source, Field::File][..1 + usize::from(walk.has_files())])
            }
            _ => (walk.of(document), &[][..]),
        };
        let array = |field: Field| {
            // The members of a `jsonb` array count from 0.
            let text = "to_jsonb(array_prepend(NULL, array_agg($0))) AS $0";
            sql!(if field.is_text() { text } else { "array_agg($0) AS $0" }, needs.column(field))
        };
        let arrays: Vec<Sql> = walk.fields.iter().chain(of_roots).copied().map(array).collect();
        let arrays = Rows::of_query(&nodes, &sql!("node")).select(&commas(&arrays));
        if derived.is_empty() {
            return Some(arrays);
        }
        let derived = derived.iter().map(|(field, query)| sql!("ARRAY($0) AS $1", query, needs.column(*field)));
        let columns = commas(&Vec::from_iter([sql!("*")].into_iter().chain(derived)));
        Some(Rows::of_query(&arrays, &sql!("walk")).select_with(&columns, sql!("OFFSET 0")))
    }
}

/// The query for a field that follows from the depths.
fn from_depths(field: Field) -> Option<Sql> {
    let nodes = sql!("unnest(walk.depth) WITH ORDINALITY AS node (depth, n)");
    Some(match field {
        Field::Last => sql!(
            "SELECT CASE WHEN walk.depth[n + 1] > depth THEN coalesce(($0), cardinality(walk.depth)) ELSE n::int END
             FROM $1 ORDER BY node.n",
            sql!(
                "SELECT later - 1 FROM (SELECT generate_series(n::int + 2, cardinality(walk.depth)) AS later) AS rest
                 WHERE walk.depth[later] <= depth LIMIT 1"
            ),
            nodes
        )
        .noted("A subtree ends before the next node that is no deeper than its top."),
        Field::Parent => sql!(
            "SELECT coalesce(parent, 0)::int FROM ($0) AS node WHERE level = depth ORDER BY n",
            sql!(
                "SELECT *, max(n) FILTER (WHERE depth < level) OVER (PARTITION BY level ORDER BY n) AS parent
                 FROM (SELECT *, generate_series(depth, greatest(depth, walk.depth[n + 1])) AS level FROM $0) AS node",
                nodes
            )
        )
        .noted("A node with children also stands on their level, before them."),
        Field::Root => sql!("SELECT max(n::int) FILTER (WHERE depth = 0) OVER (ORDER BY n) FROM $0 ORDER BY n", nodes),
        _ => return None,
    })
}

struct Walk<'w> {
    plan: &'w Plan,
    needs: &'w Needs,
    /// The columns of every query here.
    fields: Vec<Field>,
}

impl Walk<'_> {
    fn has(&self, field: Field) -> bool {
        self.fields.contains(&field)
    }

    fn has_text(&self) -> bool {
        !self.needs.with_text.is_empty()
    }

    fn has_comments(&self) -> bool {
        !self.needs.with_comments.is_empty()
    }

    fn has_files(&self) -> bool {
        self.needs.fields.contains(&Field::File)
    }

    fn columns(&self, each: impl Fn(Field, Sql) -> Sql) -> Sql {
        commas(&self.fields.iter().map(|field| each(*field, self.needs.column(*field))).collect::<Vec<_>>())
    }

    fn of_inputs(&self, main: &Source) -> Sql {
        let documents = self.plan.inputs.iter().enumerate().map(|(place, input)| {
            let source = main.of(input);
            let read = [source.document()].into_iter().chain(self.has_files().then(|| source.file_name()));
            if input.collection {
                // Keys that are text count by code point, and all others by their own order.
                let text = "CASE WHEN jsonb_typeof(to_jsonb($0)) = 'string' THEN $0::text END COLLATE \"C\"";
                let order = row_number(&[sql!(text, source.key()), source.key()]);
                sql!(
                    "SELECT $0, $1, $2 FROM $3",
                    Sql::index(place + 1),
                    order,
                    commas(&Vec::from_iter(read)),
                    source.rows()
                )
            } else {
                sql!(
                    "SELECT $0, 1, $1",
                    Sql::index(place + 1),
                    commas(&Vec::from_iter(read.map(|it| source.only(&it))))
                )
            }
        });
        let (mut of_roots, mut given) =
            (vec![sql!("CASE WHEN depth = 0 THEN source ELSE 0 END AS source")], sql!("source, place, doc"));
        if self.has_files() {
            of_roots.push(sql!("CASE WHEN depth = 0 THEN file END AS file"));
            given = sql!("$0, file", given);
        }
        sql!(
            "SELECT $0, $1
             FROM ($2) AS input ($3), LATERAL (SELECT *, row_number() OVER () AS row FROM ($4) AS node) AS node
             ORDER BY input.source, place, row",
            self.columns(|_, name| name),
            commas(&of_roots),
            separated("UNION ALL", &documents.collect::<Vec<_>>()),
            given,
            self.of(&sql!("input.doc"))
        )
    }

    /// The nodes of a document, in order.
    fn of(&self, document: &Sql) -> Sql {
        let nodes = self.nodes(document);
        if !self.has(Field::Attributes) {
            return nodes;
        }
        let names = self.columns(|_, name| name);
        sql!(
            "SELECT $0 FROM ($1 UNION ALL $2) AS node ORDER BY attributes_before, n NULLS LAST",
            names,
            sql!(
                "SELECT $0, n, sum(attributes) OVER (ORDER BY n) - attributes AS attributes_before FROM ($1) AS node",
                names,
                nodes
            ),
            self.attributes(document)
        )
    }

    /// All but the attributes, with a column `n` that orders them.
    fn nodes(&self, document: &Sql) -> Sql {
        let mut paths = vec![sql!("n FOR ORDINALITY")];
        let mut columns = vec![sql!("n")];
        if self.has_text() {
            let text_before = "boolean(self::text()/preceding-sibling::node()[1]/self::text())";
            paths.push(sql!("is_text boolean PATH 'boolean(self::text())'"));
            paths.push(sql!("goes_on boolean PATH $0", Sql::text(text_before)));
            // XPath does not see a reference to an entity, but a parent's value has its text.
            let whole = "self::text()[not(preceding-sibling::node()[1])]/parent::*[not(node()[not(self::text())])]";
            paths.push(sql!("whole text PATH $0", Sql::text(whole)));
            columns.push(sql!("is_text, whole, count(*) FILTER (WHERE NOT goes_on) OVER (ORDER BY n) AS run"));
        }
        for field in &self.fields {
            let name = self.needs.column(*field);
            let (ty, path) = match field {
                Field::Kind => {
                    paths.push(self.name_columns(if self.has_text() { "self::*" } else { "" }));
                    if self.has_comments() {
                        paths.push(sql!("is_comment boolean PATH 'boolean(self::comment())'"));
                        paths.push(sql!("is_instruction boolean PATH 'boolean(self::processing-instruction())'"));
                    }
                    columns.push(sql!("$0 AS kind", self.kind(false)));
                    continue;
                }
                Field::Value => ("text", self.value_path()),
                Field::Markup => ("xml", own_element(&self.needs.markup).join(" | ")),
                Field::Attribute(place) => ("text", name_test(Axis::Attribute, &self.needs.attributes[*place])),
                Field::Attributes => ("int", "count(@*)".into()),
                other => common_path(*other),
            };
            paths.push(sql!("$0 $1 PATH $2", name, Sql::word(ty), Sql::text(&path)));
            columns.push(if ty == "xml" { sql!("$0::text", name) } else { name });
        }
        if self.has_text() && !self.has(Field::Value) {
            paths.push(sql!("value text PATH 'self::text()'"));
            columns.push(sql!("value"));
        }
        let table = xmltable(self.plan, &self.node_path(), document, &commas(&paths));
        let nodes = Rows::of(&table, &sql!("node")).select(&commas(&columns));
        if !self.has_text() {
            return nodes;
        }
        let joined = |field, name| {
            sql!(
                if field == Field::Value {
                    "coalesce(min(whole), string_agg($0, '' ORDER BY n)) AS $0"
                } else {
                    "min($0) AS $0"
                },
                name
            )
        };
        sql!(
            "SELECT run AS n, $0 FROM ($1) AS node GROUP BY run HAVING bool_or(value <> '' OR NOT is_text) ORDER BY run",
            self.columns(joined).nested(),
            nodes
        )
        .noted("Text and CDATA sections that follow each other are one node.")
    }

    /// The attributes, with the columns that [`of`](Self::of) expects.
    fn attributes(&self, document: &Sql) -> Sql {
        let mut paths = vec![sql!("n FOR ORDINALITY")];
        let mut columns = Vec::new();
        for field in &self.fields {
            let name = self.needs.column(*field);
            columns.push(match field {
                Field::Kind => {
                    paths.push(self.name_columns(""));
                    self.kind(true)
                }
                Field::Attributes => sql!("0"),
                Field::Markup | Field::Attribute(_) => sql!("NULL"),
                other => {
                    let (ty, path) = common_path(*other);
                    paths.push(sql!("$0 $1 PATH $2", name, Sql::word(ty), Sql::text(&path)));
                    name
                }
            });
        }
        columns.push(sql!("NULL, n - 1"));
        let path = format!("/descendant::*{}/@*", self.element_predicate());
        Rows::of(&xmltable(self.plan, &path, document, &commas(&paths)), &sql!("node")).select(&commas(&columns))
    }

    fn name_columns(&self, of: &str) -> Sql {
        let local = sql!("local text PATH $0", Sql::text(&format!("local-name({of})")));
        commas(&[local, sql!("namespace text PATH 'namespace-uri()'")])
    }

    fn kind(&self, of_attribute: bool) -> Sql {
        let (other, step) = if of_attribute { (OTHER_ATTRIBUTE, -1) } else { (OTHER_ELEMENT, 1) };
        let mut cases = Vec::new();
        if self.has_text() && !of_attribute {
            cases.push(sql!("WHEN is_text THEN $0", Sql::number(TEXT)));
        }
        if self.has_comments() && !of_attribute {
            cases.push(sql!("WHEN is_comment THEN $0", Sql::number(COMMENT)));
            cases.push(sql!("WHEN is_instruction THEN $0", Sql::number(INSTRUCTION)));
        }
        for (place, name) in (1..).zip(&self.needs.names) {
            let [local, uri] = [&name.local, &name.namespace].map(|part| Sql::text(part));
            cases.push(sql!(
                "WHEN local = $0 AND namespace = $1 THEN $2",
                local,
                uri,
                Sql::number(other + step * place)
            ));
        }
        sql!("CASE $0 WHEN local = '' THEN 0 ELSE $1 END", separated("", &cases), Sql::number(other))
    }

    fn value_path(&self) -> String {
        let mut paths = own_element(&self.needs.values);
        if self.needs.values.contains(&Class::Root) {
            paths.push("self::node()[not(..)]".into());
        }
        match (self.has_text(), self.has_comments()) {
            (_, true) => paths.push("self::node()[.. and not(self::*)]".into()),
            (true, false) => paths.push("self::text()".into()),
            _ => {}
        }
        if paths.is_empty() { "self::text()".into() } else { paths.join(" | ") }
    }

    fn node_path(&self) -> String {
        let elements = self.element_predicate();
        if !self.has_text() && !self.has_comments() {
            return format!("/ | /descendant::*{elements}");
        }
        let predicate =
            |tests: Option<Vec<String>>| tests.map_or(String::new(), |all| format!("[{}]", all.join(" or ")));
        let mut tests = vec![format!("self::*{elements}")];
        if self.has_text() {
            tests.push(format!("self::text()/parent::*{}", predicate(element_tests(&self.needs.with_text))));
        }
        if self.has_comments() {
            // The root is the parent without a parent. What stands in the DTD has none.
            let parents = element_tests(&self.needs.with_comments).map(|all| [all, vec!["not(..)".into()]].concat());
            tests.push(format!("self::node()[not(self::* or self::text())]/parent::node(){}", predicate(parents)));
        }
        format!("/ | /descendant::node()[{}]", tests.join(" or "))
    }

    fn element_predicate(&self) -> String {
        // Whatever has a leaf with a row needs one itself.
        let kept = [&self.needs.kept[..], &self.needs.with_text, &self.needs.with_comments].concat();
        let kept = kept.iter().fold(Vec::new(), |mut list, class| {
            super::place_in(&mut list, class);
            list
        });
        let (names, Some(mut tests)) = (names(&kept), element_tests(&kept)) else { return String::new() };
        let is_downward = |class: &Class| match class {
            Class::Near(axis, name) => {
                matches!(axis, Axis::Itself) || matches!(axis, Axis::Parent | Axis::Ancestor) && names.contains(&name)
            }
            _ => true,
        };
        if names.len() <= MOST_TESTS && kept.iter().all(is_downward) && !tests.is_empty() {
            for test in tests.iter_mut().filter(|test| test.starts_with("self::")) {
                test.insert_str(0, "descendant-or-");
            }
        } else {
            // Every ancestor has a child.
            tests.insert(0, "*".into());
        }
        format!("[{}]", tests.join(" or "))
    }
}

/// The type and the path of a column that is the same for attributes.
fn common_path(field: Field) -> (&'static str, String) {
    let (ty, path) = match field {
        Field::Depth => ("int", "count(ancestor::node())"),
        Field::Name => ("text", "name()"),
        Field::Uri => ("text", "namespace-uri()"),
        _ => ("text", "string()"),
    };
    (ty, path.into())
}

//! What stands in a start tag: attributes, and the namespaces that the names need.

use patc_ir::plan::{Attribute, Name, NodeName};

use super::{Spot, escaped, escaped_literal};
use crate::code::{Rows, Sql, commas, separated, sql};
use crate::expr::Set;
use crate::printer::Printer;
use crate::tree::Layout;

/// An element's name that only the document or a computation gives.
pub struct Tag {
    /// With its prefix.
    pub name: Sql,
    pub uri: Sql,
}

impl Tag {
    fn prefix(&self) -> Sql {
        prefix_of(&self.name)
    }

    /// The declaration that the name needs, as text.
    pub fn declaration(&self) -> Sql {
        sql!("concat(' xmlns', ':' || $0, '=\"', $1, '\"')", self.prefix(), escaped_uri(&self.uri))
    }

    pub fn declaration_unless(&self, in_force: &Sql) -> Sql {
        sql!("nullif($0, $1)", self.declaration(), in_force)
    }

    pub(super) fn inside(&self, around: &Spot) -> Spot {
        Spot { form: around.form, default: None, declared: Some(self.declaration()), prefixes: Vec::new() }
    }
}

/// `NULL` if there is none.
fn prefix_of(name: &Sql) -> Sql {
    sql!("left($0, nullif(strpos($0, ':'), 0) - 1)", name)
}

fn escaped_uri(uri: &Sql) -> Sql {
    sql!("replace(replace(replace($0, '&', '&amp;'), '<', '&lt;'), '\"', '&quot;')", uri)
}

/// An attribute as text, or `NULL` if its value is.
pub fn attribute(name: &str, value: &Sql) -> Sql {
    sql!("$0 || $1 || '\"'", Sql::text(&format!(" {name}=\"")), escaped(value, true))
}

impl Spot {
    /// A declaration that holds here, as text.
    pub(super) fn in_force(&self) -> Sql {
        match (&self.default, &self.declared) {
            (Some(uri), _) => Sql::text(&format!(" xmlns=\"{}\"", escaped_literal(uri, true))),
            (None, declared) => declared.clone().unwrap_or_else(|| Sql::text("")),
        }
    }

    /// The declarations that fixed names need here, each as a name and a URI or `NULL`, and the spot inside them.
    pub(super) fn declare(&self, element: &Name, attributes: &[(&Name, Sql)]) -> (Vec<(String, Sql)>, Self) {
        let (mut declarations, mut inside) = (Vec::new(), Self { declared: None, ..self.clone() });
        if element.prefix.is_empty() {
            let uri = Sql::text(&element.namespace);
            inside.default = Some(element.namespace.clone());
            match (&self.default, &self.declared) {
                (Some(default), _) if *default == element.namespace => {}
                (None, Some(declared)) => {
                    declarations.push((
                        "xmlns".into(),
                        sql!("CASE WHEN @0 <> $1 THEN $2 END", declared, inside.in_force(), uri),
                    ));
                }
                _ => declarations.push(("xmlns".into(), uri)),
            }
        }
        for name in [element].into_iter().chain(attributes.iter().map(|(name, _)| *name)) {
            if !["", "xml"].contains(&name.prefix.as_str()) && !inside.prefixes.contains(&name.prefix) {
                inside.prefixes.push(name.prefix.clone());
                declarations.push((format!("xmlns:{}", name.prefix), Sql::text(&name.namespace)));
            }
        }
        (declarations, inside)
    }
}

/// Of two with one name the later wins.
#[derive(Default)]
pub struct Attributes(Vec<Source>);

enum Source {
    /// The value is `NULL` if there is no attribute.
    Fixed(Name, Sql),
    Computed(Sql, Sql),
    Copied(Set),
}

impl Attributes {
    pub fn copied(set: Set) -> Self {
        Self(vec![Source::Copied(set)])
    }

    pub fn extend(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// Each name once with its value, if all names are known.
    pub fn fixed(&self) -> Option<Vec<(&Name, Sql)>> {
        let mut fixed: Vec<(&Name, Sql)> = Vec::new();
        for source in &self.0 {
            let Source::Fixed(name, value) = source else { return None };
            match fixed.iter_mut().find(|(known, _)| *known == name) {
                Some((_, earlier)) => *earlier = sql!("coalesce($0, $1)", value, earlier),
                None => fixed.push((name, value.clone())),
            }
        }
        Some(fixed)
    }
}

impl<'p> Printer<'p> {
    /// There are none unless `only_if` holds.
    pub(super) fn attributes(&mut self, attributes: &'p [Attribute], only_if: Option<&Sql>) -> Attributes {
        let mut sources = Vec::new();
        for attribute in attributes {
            let mut rows = Rows::default();
            only_if.into_iter().for_each(|condition| rows.filter(condition.clone()));
            sources.push(match attribute {
                Attribute::New { name, value, condition } => {
                    condition.iter().for_each(|condition| rows.filter(self.expr(condition)));
                    let value = rows.only(&self.expr(value));
                    match name {
                        NodeName::Fixed(name) => Source::Fixed(name.clone(), value),
                        NodeName::Computed(_, name) => Source::Computed(self.expr(name), value),
                        _ => Source::Computed(self.refuse(self.span), value),
                    }
                }
                Attribute::Copy(nodes) if let Some(name) = crate::expr::common_name(nodes) => {
                    Source::Fixed(name.clone(), rows.only(&self.last_text(nodes)))
                }
                Attribute::Copy(nodes) => {
                    let set = self.set(nodes);
                    self.outgrown |= self.layout != Layout::Attributes;
                    rows.join(set.rows);
                    Source::Copied(Set::new(rows, set.node))
                }
                _ => Source::Computed(self.refuse(self.span), Sql::text("")),
            });
        }
        Attributes(sources)
    }

    /// The attributes as text, whatever their names turn out to be, after the declarations that they need.
    pub(super) fn any_attributes(&mut self, attributes: Attributes, tag: &Tag) -> Option<Sql> {
        let is_plain = |(name, _): &(&Name, Sql)| ["", "xml"].contains(&name.prefix.as_str());
        if let Some(fixed) = attributes.fixed().filter(|fixed| fixed.iter().all(is_plain)) {
            let each: Vec<Sql> = fixed.iter().map(|(name, value)| attribute(&name.to_string(), value)).collect();
            return (!each.is_empty()).then(|| crate::code::concat(&each));
        }
        let mut queries = Vec::new();
        for (rank, source) in attributes.0.into_iter().enumerate() {
            let (rows, place, name, uri, value) = match source {
                Source::Fixed(name, value) => {
                    (Rows::default(), Sql::index(0), Sql::text(&name.to_string()), Sql::text(&name.namespace), value)
                }
                Source::Computed(name, value) => (Rows::default(), Sql::index(0), name, Sql::text(""), value),
                Source::Copied(Set { rows, node, .. }) => {
                    (rows, node.number.clone(), self.name_of(&node), self.uri_of(&node), self.text_of(&node))
                }
            };
            queries.push(rows.select(&commas(&[sql!("ARRAY[$0, $1]", Sql::index(rank), place), name, uri, value])));
        }
        let winners = sql!(
            "SELECT min(place) AS place, uri, split_part(name, ':', -1) AS local, min($0) AS prefix,
               (array_agg(value ORDER BY place DESC))[1] AS value
             FROM ($1) AS piece (place, name, uri, value) WHERE value IS NOT NULL GROUP BY uri, local",
            prefix_of(&sql!("name")),
            separated("UNION ALL", &queries)
        );
        // One prefix can come with two namespaces.
        let prefixed = sql!(
            "SELECT place, uri, local, value,
               CASE WHEN uri <> min(uri) OVER (PARTITION BY prefix) OR prefix = $0 AND uri <> @1
                    THEN prefix || '.' || left(md5(uri), 8) ELSE prefix END AS prefix
             FROM ($2) AS piece",
            tag.prefix(),
            tag.uri,
            winners
        );
        Some(sql!(
            "(SELECT concat(
                string_agg(DISTINCT ' xmlns:' || prefix || '=\"' || $0 || '\"', '') FILTER (WHERE prefix NOT IN ('xml', coalesce($1, ''))),
                string_agg(concat(' ', prefix || ':', local, '=\"', $2, '\"'), '' ORDER BY place))
              FROM ($3) AS piece)",
            escaped_uri(&sql!("uri")),
            tag.prefix(),
            escaped(&sql!("value"), true),
            prefixed
        ))
    }
}

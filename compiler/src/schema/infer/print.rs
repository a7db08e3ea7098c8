//! Prints what was inferred as XSD files.

use std::collections::HashSet;

use indexmap::IndexSet;
use patc_ir::plan::Name;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use pretty::RcDoc;

use super::{Inference, Key, Seen};
use crate::schema::model::{Occurs, XSD};

type Doc = RcDoc<'static>;
type Attributes = Vec<(String, String)>;

const IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

struct Printer<'a> {
    inference: &'a Inference,
    /// For each namespace.
    prefixes: Vec<String>,
    files: Vec<String>,
    /// For each type that needs a definition.
    type_names: Vec<Option<Name>>,
}

impl Inference {
    /// The name and the text of each file. The first is the main one, and has the name given.
    pub fn files(&self, main: &str) -> Vec<(String, String)> {
        let mut taken = HashSet::from(["xs".to_owned()]);
        let prefixes = self.namespaces.iter().map(|namespace| match namespace.as_str() {
            "" => String::new(),
            Name::XML => "xml".into(),
            _ => fresh(self.prefixes.get(namespace).map_or("ns", String::as_str), |name| {
                taken.insert(name.to_lowercase())
            }),
        });
        let prefixes: Vec<_> = prefixes.collect();
        let stem = main.strip_suffix(".xsd").unwrap_or(main);
        let further =
            prefixes.iter().skip(1).map(|p| format!("{stem}{}{p}.xsd", if p.is_empty() { "_plain" } else { "-" }));
        let files = std::iter::once(main.to_owned()).chain(further).collect();
        let printer = Printer { inference: self, prefixes, files, type_names: self.type_names() };
        let text = |index| format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", printer.file(index).pretty(120));
        printer.files.iter().enumerate().map(|(index, name)| (name.clone(), text(index))).collect()
    }

    fn type_names(&self) -> Vec<Option<Name>> {
        let given = self.types.keys().filter(|key| matches!(key, Key::Typed(_)));
        let mut taken: HashSet<_> = given.map(|key| key.name().clone()).collect();
        let name = |(key, seen): (&Key, &Seen)| {
            let is_simple = seen.attributes.is_empty() && seen.children.is_empty() && !seen.foreign_attributes;
            let mut local = key.name().local.clone();
            match key {
                Key::Typed(name) => return Some(name.clone()),
                _ if is_simple || seen.typed => return None,
                Key::Local(home, parent, _) if taken.contains(&Name::new("", home, &local)) => {
                    local = format!("{}.{local}", parent.local);
                }
                _ => {}
            }
            Some(Name::new("", key.home(), fresh(&local, |local| taken.insert(Name::new("", key.home(), local)))))
        };
        self.types.iter().map(name).collect()
    }
}

/// The first of `name`, `name2`, `name3` and so on that `take` accepts.
fn fresh(name: &str, mut take: impl FnMut(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    for number in 2.. {
        if take(&candidate) {
            break;
        }
        candidate = format!("{name}{number}");
    }
    candidate
}

impl Printer<'_> {
    fn file(&self, index: usize) -> Doc {
        let Inference { namespaces, types, global_attributes, .. } = self.inference;
        let home = namespaces[index].as_str();
        let own = || types.iter().enumerate().filter(|(_, (key, _))| key.home() == home);

        // The main file imports all others, so that their roots and the types named by `xsi:type` are found.
        let mut imported: IndexSet<&str> = namespaces.iter().map(String::as_str).filter(|_| index == 0).collect();
        for (_, (_, seen)) in own() {
            imported.extend(seen.attributes.keys().map(|name| name.namespace.as_str()).filter(|uri| !uri.is_empty()));
            imported.extend(seen.children.keys().flatten().map(|&child| self.inference.key(child).home()));
        }
        let mut attributes = vec![pair("xmlns:xs", XSD)];
        let mut body = Vec::new();
        for (other, uri) in
            namespaces.iter().enumerate().filter(|(i, uri)| *i == index || imported.contains(uri.as_str()))
        {
            if !uri.is_empty() && uri != Name::XML {
                attributes.push(pair(&format!("xmlns:{}", self.prefixes[other]), uri));
            }
            if other != index {
                let location = pair("schemaLocation", utf8_percent_encode(&self.files[other], IN_URI));
                let namespace = (!uri.is_empty()).then(|| pair("namespace", uri));
                body.push(tag("import", namespace.into_iter().chain([location]).collect(), vec![]));
            }
        }
        if !home.is_empty() {
            attributes.extend([pair("targetNamespace", home), pair("elementFormDefault", "qualified")]);
        }
        let globals = own().filter(|(_, (key, _))| matches!(key, Key::Global(_)));
        body.extend(globals.map(|(ty, _)| tag("element", self.declaration(ty), vec![])));
        for (name, values) in global_attributes.iter().filter(|(name, _)| name.namespace == home) {
            body.push(tag("attribute", vec![pair("name", &name.local), pair("type", values.name())], vec![]));
        }
        body.extend(own().filter_map(|(ty, (_, seen))| Some(self.definition(self.type_names[ty].as_ref()?, seen))));
        tag("schema", attributes, body)
    }

    fn qname(&self, name: &Name) -> String {
        let prefix = self.inference.namespaces.get_index_of(&name.namespace).map_or("", |index| &self.prefixes[index]);
        Name::new(prefix, "", &name.local).to_string()
    }

    fn declaration(&self, ty: usize) -> Attributes {
        let (key, seen) = (self.inference.key(ty), &self.inference.types[ty]);
        let type_name = match &self.type_names[ty] {
            Some(name) => self.qname(name),
            // Every type that `xsi:type` may name is derived from this one.
            None if seen.typed => "xs:anyType".into(),
            None => seen.values.name().into(),
        };
        let mut attributes = vec![pair("name", &key.name().local), pair("type", type_name)];
        attributes.extend((key.name().namespace != key.home()).then(|| pair("form", "unqualified")));
        attributes.extend(seen.nillable.then(|| pair("nillable", "true")));
        attributes
    }

    fn definition(&self, name: &Name, seen: &Seen) -> Doc {
        let mut heading = vec![pair("name", &name.local)];
        let mut attributes = Vec::new();
        for (attribute, (count, values)) in &seen.attributes {
            let mut written = vec![pair("name", &attribute.local), pair("type", values.name())];
            if attribute.namespace == name.namespace && !name.namespace.is_empty() {
                written.push(pair("form", "qualified"));
            } else if !attribute.namespace.is_empty() {
                written = vec![pair("ref", self.qname(attribute))];
            }
            written.extend((*count == seen.count).then(|| pair("use", "required")));
            attributes.push(tag("attribute", written, vec![]));
        }
        attributes.extend(seen.foreign_attributes.then(|| tag("anyAttribute", foreign(), vec![])));
        let body = if !seen.children.is_empty() {
            heading.extend(seen.has_text.then(|| pair("mixed", "true")));
            std::iter::once(self.model(seen)).chain(attributes).collect()
        } else if seen.has_space {
            vec![tag(
                "simpleContent",
                vec![],
                vec![tag("extension", vec![pair("base", seen.values.name())], attributes)],
            )]
        } else {
            attributes
        };
        tag("complexType", heading, body)
    }

    /// A sequence in the order that all samples keep, with a repeated choice for names that come in any order.
    fn model(&self, seen: &Seen) -> Doc {
        let mut graph = DiGraph::<(), (), usize>::default();
        seen.children.iter().for_each(|_| _ = graph.add_node(()));
        // The edges point backward, as the components come out in reverse order.
        graph.extend_with_edges(seen.order.iter().map(|&(before, after)| (after, before)));
        let particle = |place: usize, occurs: Occurs| {
            let (name, attributes) = match seen.children.get_index(place).and_then(|(ty, _)| *ty) {
                None => ("any", foreign()),
                Some(ty) => match self.inference.key(ty) {
                    Key::Global(name) => ("element", vec![pair("ref", self.qname(name))]),
                    _ => ("element", self.declaration(ty)),
                },
            };
            tag(name, [attributes, bounds(occurs)].concat(), vec![])
        };
        let parts = kosaraju_scc(&graph).into_iter().map(|mut members| {
            members.sort();
            if let [only] = members[..] {
                let (parents, occurs) = seen.children[only.index()];
                particle(only.index(), Occurs { min: u32::from(parents == seen.count), ..occurs })
            } else {
                tag("choice", bounds(Occurs::ANY), members.iter().map(|m| particle(m.index(), Occurs::ONCE)).collect())
            }
        });
        tag("sequence", vec![], parts.collect())
    }
}

fn foreign() -> Attributes {
    vec![pair("namespace", "##other"), pair("processContents", "skip")]
}

fn bounds(occurs: Occurs) -> Attributes {
    let min = (occurs.min == 0).then(|| pair("minOccurs", "0"));
    min.into_iter().chain((occurs.max > 1).then(|| pair("maxOccurs", "unbounded"))).collect()
}

fn pair(name: &str, value: impl ToString) -> (String, String) {
    (name.into(), value.to_string())
}

fn tag(name: &str, attributes: Attributes, children: Vec<Doc>) -> Doc {
    let attributes = attributes.into_iter().map(|(name, value)| {
        let value = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        RcDoc::line().append(format!("{name}=\"{value}\""))
    });
    let start = RcDoc::text(format!("<xs:{name}")).append(joined(attributes.collect()).nest(4).group());
    if children.is_empty() {
        return start.append("/>");
    }
    let lines = children.into_iter().map(|child| RcDoc::hardline().append(child));
    start.append(">").append(joined(lines.collect()).nest(2)).append(RcDoc::hardline()).append(format!("</xs:{name}>"))
}

/// Joins by halves: a chain of many thousand documents would overflow the stack when it is dropped.
fn joined(mut docs: Vec<Doc>) -> Doc {
    if docs.len() <= 8 {
        return RcDoc::concat(docs);
    }
    let second = docs.split_off(docs.len() / 2);
    joined(docs).append(joined(second))
}

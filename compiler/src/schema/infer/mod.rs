//! Writes a schema that some sample documents are valid against.
//!
//! Elements of one name in parents of one name share a type. That keeps `person/name` apart from `course/name`, and
//! the number of types finite where elements nest without end.

mod print;

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use patc_ir::plan::{Name, Scalar};
use patc_ir::{Diagnostic, Origin, value};
use patc_xml::Element;

use super::model::{Occurs, XSD, XSI};
use super::xml;

/// What the samples have shown so far.
pub struct Inference {
    /// An XSD file has one namespace. Without further files, nodes of the others are left to wildcards.
    several_files: bool,
    /// That of the first root element comes first, and each has a file.
    namespaces: IndexSet<String>,
    prefixes: IndexMap<String, String>,
    /// Those left to wildcards.
    left_out: IndexSet<String>,
    types: IndexMap<Key, Seen>,
    global_attributes: IndexMap<Name, Values>,
}

/// The elements that share a type.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// Roots, and elements in a parent of another namespace.
    Global(Name),
    /// The namespace of the file that it stands in, the parent's name and the element's.
    Local(String, Name, Name),
    /// Those with this `xsi:type`.
    Typed(Name),
}

impl Key {
    fn home(&self) -> &str {
        match self {
            Self::Global(name) | Self::Typed(name) => &name.namespace,
            Self::Local(home, ..) => home,
        }
    }

    fn name(&self) -> &Name {
        match self {
            Self::Global(name) | Self::Typed(name) | Self::Local(_, _, name) => name,
        }
    }
}

#[derive(Default)]
struct Seen {
    count: usize,
    /// With how many elements had each.
    attributes: IndexMap<Name, (usize, Values)>,
    foreign_attributes: bool,
    /// By index into the types; `None` for the wildcard. With how many elements had each.
    children: IndexMap<Option<usize>, (usize, Occurs)>,
    /// Pairs of indexes into the children, of which the second has directly followed the first.
    order: IndexSet<(usize, usize)>,
    /// The values of the elements without children.
    values: Values,
    has_text: bool,
    has_space: bool,
    nillable: bool,
    /// Whether some had `xsi:type`.
    typed: bool,
}

/// The simple types that some value has ruled out, a bit for each of [`SIMPLE_TYPES`].
#[derive(Clone, Copy, Default)]
struct Values(Option<u8>);

/// Each test is stricter than XML Schema's, where validators differ or the text is more likely a code.
#[allow(clippy::type_complexity)]
const SIMPLE_TYPES: [(&str, fn(&str) -> bool); 6] = [
    ("xs:boolean", |text| text == "true" || text == "false"),
    ("xs:integer", |text| is_decimal(text) && !text.contains('.')),
    ("xs:decimal", is_decimal),
    ("xs:date", |text| is_moment(Scalar::Date, text)),
    ("xs:time", |text| is_moment(Scalar::Time, text)),
    ("xs:dateTime", |text| is_moment(Scalar::DateTime, text)),
];

fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    is_digits(whole) && is_digits(fraction) && digits.len() <= 18 && (whole == "0" || !whole.starts_with('0'))
}

fn is_moment(kind: Scalar, text: &str) -> bool {
    value::parse_moment(kind, text).is_some() && text.trim() == text && text.len() <= 35
}

impl Values {
    fn add(&mut self, text: &str) {
        let ruled_out = self.0.get_or_insert(0);
        for (bit, (_, fits)) in SIMPLE_TYPES.iter().enumerate() {
            if *ruled_out >> bit & 1 == 0 && !fits(text) {
                *ruled_out |= 1 << bit;
            }
        }
    }

    fn name(self) -> &'static str {
        let first = self.0.and_then(|ruled_out| SIMPLE_TYPES.get(ruled_out.trailing_ones() as usize));
        first.map_or("xs:string", |(name, _)| name)
    }
}

impl Inference {
    pub fn new(several_files: bool) -> Self {
        let (namespaces, prefixes, left_out, types, global_attributes) = Default::default();
        Self { several_files, namespaces, prefixes, left_out, types, global_attributes }
    }

    pub fn add(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        let document = xml::parse(path, text)?;
        let root = document.root();
        let needs_files = |node, what: &str| {
            Diagnostic::error(format!("{what} is in another namespace than the first sample's root"))
                .at(xml::place(Origin::of(path), node, ""), "")
                .hint("an XSD file has one namespace; with `-o FILE`, patc writes a file for each")
        };
        if !self.has_file(root.namespace()) {
            return Err(needs_files(root, "this root element"));
        }
        let mut pending = vec![(root, self.intern(Key::Global(name_of(root))))];
        while let Some((node, mut index)) = pending.pop() {
            for (prefix, uri) in node.declarations() {
                if !prefix.is_empty() && !self.prefixes.contains_key(uri) {
                    self.prefixes.insert(uri.into(), prefix.into());
                }
            }
            self.types[index].nillable |= xsi(node, "nil").is_some();
            if let Some(qname) = xsi(node, "type") {
                self.types[index].typed = true;
                let Some((namespace, local)) = node.expand(qname.trim()) else {
                    let error = Diagnostic::error(format!("the prefix of the type `{qname}` is not declared"));
                    return Err(error.at(xml::place(Origin::of(path), node, ""), ""));
                };
                if namespace == XSD {
                    continue;
                } else if !self.has_file(namespace) {
                    return Err(needs_files(node, "the `xsi:type` of this element"));
                }
                index = self.intern(Key::Typed(Name::new("", namespace, local)));
            }
            let start = pending.len();
            self.element(node, index, &mut pending);
            pending[start..].reverse();
        }
        Ok(())
    }

    /// The namespaces whose nodes the schema leaves to wildcards.
    pub fn left_out(&self) -> impl Iterator<Item = &str> {
        self.left_out.iter().map(String::as_str)
    }

    fn has_file(&mut self, namespace: &str) -> bool {
        if self.namespaces.contains(namespace) {
            return true;
        }
        let allowed = self.several_files || self.namespaces.is_empty();
        (if allowed { &mut self.namespaces } else { &mut self.left_out }).insert(namespace.into());
        allowed
    }

    fn intern(&mut self, key: Key) -> usize {
        let entry = self.types.entry(key);
        let index = entry.index();
        entry.or_default();
        index
    }

    fn key(&self, index: usize) -> &Key {
        self.types.get_index(index).map(|(key, _)| key).expect("indexes come from `intern`")
    }

    fn element<'a>(&mut self, node: Element<'a>, index: usize, pending: &mut Vec<(Element<'a>, usize)>) {
        let (home, parent) = (self.key(index).home().to_owned(), self.key(index).name().clone());
        self.types[index].count += 1;
        for attribute in node.attributes().filter(|attribute| attribute.namespace() != XSI) {
            let name = Name::new("", attribute.namespace(), attribute.local_name());
            if !name.namespace.is_empty() && name.namespace != home {
                if !self.has_file(&name.namespace) {
                    self.types[index].foreign_attributes = true;
                    continue;
                }
                self.global_attributes.entry(name.clone()).or_default().add(attribute.value());
            }
            let (count, values) = self.types[index].attributes.entry(name).or_default();
            *count += 1;
            values.add(attribute.value());
        }

        let mut counts = IndexMap::<usize, u32>::new();
        let mut previous = None;
        for child in node.children() {
            let name = name_of(child);
            let key = if name.namespace.is_empty() || name.namespace == home {
                Some(Key::Local(home.clone(), parent.clone(), name))
            } else {
                self.has_file(&name.namespace).then_some(Key::Global(name))
            };
            let ty = key.map(|key| self.intern(key));
            pending.extend(ty.map(|ty| (child, ty)));
            let seen = &mut self.types[index];
            let entry = seen.children.entry(ty);
            let place = entry.index();
            entry.or_insert((0, Occurs::ONCE));
            *counts.entry(place).or_default() += 1;
            seen.order.extend(previous.replace(place).map(|previous| (previous, place)));
        }

        let seen = &mut self.types[index];
        for (&place, &count) in &counts {
            let (parents, occurs) = &mut seen.children[place];
            *parents += 1;
            occurs.max = if count > 1 { Occurs::UNBOUNDED } else { occurs.max };
        }
        let text = node.own_text();
        seen.has_text |= !text.chars().all(value::is_space);
        seen.has_space |= !text.is_empty();
        if counts.is_empty() && !matches!(xsi(node, "nil"), Some("true" | "1")) {
            seen.values.add(&text);
        }
    }
}

fn xsi<'a>(element: Element<'a>, name: &str) -> Option<&'a str> {
    element.attribute(XSI, name).map(|attribute| attribute.value())
}

fn name_of(element: Element) -> Name {
    Name::new("", element.namespace(), element.local_name())
}

//! What HTML does with an element because of its name, for the backends that have to know.

/// The namespace of HTML's elements, beside none.
pub const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The elements that have no end tag.
pub const VOID: [&str; 16] = [
    "area", "base", "br", "col", "embed", "frame", "hr", "img", "input", "keygen", "link", "meta", "param", "source",
    "track", "wbr",
];

/// The elements that hold only text, which is not escaped.
pub const RAW: [&str; 2] = ["script", "style"];

/// What could end such an element, and what is written in its place. Scripts and styles read both alike.
pub const END_TAG: (&str, &str) = ("</", "<\\/");

/// Whether the elements of a namespace are HTML's.
pub fn is_html(namespace: &str) -> bool {
    ["", XHTML].contains(&namespace)
}

/// Whether an element is HTML's, and one of `names`.
pub fn is_among(names: &[&str], namespace: &str, local: &str) -> bool {
    is_html(namespace) && names.iter().any(|name| local.eq_ignore_ascii_case(name))
}

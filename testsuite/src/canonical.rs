//! XML in a form that can be compared.

use roxmltree::{Document, Node};

/// Prefixes and the order of attributes do not count. Every character of text does.
pub fn canonical(xml: &str) -> Result<String, String> {
    let start = || xml.chars().take(300).collect::<String>();
    let document = Document::parse(xml.trim()).map_err(|error| format!("not XML ({error}): {}", start()))?;
    Ok(of_node(document.root_element()))
}

pub(crate) fn of_node(node: Node) -> String {
    let mut out = String::new();
    write(node, &mut out);
    out
}

/// Both texts around the first place where they differ.
pub(crate) fn difference(got: &str, wanted: &str) -> String {
    let same = got.chars().zip(wanted.chars()).take_while(|(a, b)| a == b).count();
    let near = |text: &str| text.chars().skip(same.saturating_sub(80)).take(200).collect::<String>();
    format!("got    …{}\nwanted …{}", near(got), near(wanted))
}

fn write(node: Node, out: &mut String) {
    let name = |namespace: Option<&str>, local: &str| match namespace.filter(|uri| !uri.is_empty()) {
        Some(uri) => format!("{{{uri}}}{local}"),
        None => local.into(),
    };
    if node.is_text() {
        out.push_str(&node.text().unwrap_or_default().replace('&', "&amp;").replace('<', "&lt;"));
    } else if node.is_comment() {
        out.push_str(&format!("<!--{}-->", node.text().unwrap_or_default()));
    } else if let Some(instruction) = node.pi() {
        out.push_str(&format!("<?{} {}?>", instruction.target, instruction.value.unwrap_or_default()));
    } else if node.is_element() {
        let mut attributes: Vec<String> =
            node.attributes().map(|it| format!(" {}={:?}", name(it.namespace(), it.name()), it.value())).collect();
        attributes.sort();
        out.push_str(&format!(
            "<{}{}>",
            name(node.tag_name().namespace(), node.tag_name().name()),
            attributes.concat()
        ));
        node.children().for_each(|child| write(child, out));
        out.push_str("</>");
    }
}

#[cfg(test)]
mod tests {
    use super::canonical;

    #[test]
    fn only_spelling_is_ignored() {
        let plain = canonical("<a xmlns='u' x='1' y='2'>t</a>");
        assert_eq!(plain, canonical("<p:a xmlns:p='u' y='2' x='1'><![CDATA[t]]></p:a>"));
        for other in [
            "<a x='1' y='2'>t</a>",
            "<a xmlns='u' x='1' y='2'>t </a>",
            "<a xmlns='u' x='1'>t</a>",
            "<a xmlns='u' x='1' y='2'>t<!----></a>",
        ] {
            assert_ne!(plain, canonical(other));
        }
    }
}

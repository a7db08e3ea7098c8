//! Pictures as one flowchart of Mermaid, each a subgraph.

use super::picture::{Inside, Kind, Picture};

pub fn print(pictures: &[Picture]) -> String {
    let mut out = format!("flowchart {}\n", if pictures.iter().all(|it| it.is_sideways) { "LR" } else { "TB" });
    for (number, picture) in pictures.iter().enumerate() {
        out += &format!("  subgraph p{number}[{}]\n", label([&picture.title]));
        out += &format!("    direction {}\n", if picture.is_sideways { "LR" } else { "TB" });
        caption(&format!("p{number}"), &picture.captions, "    ", &mut out);
        contents(picture, number, None, "    ", &mut out);
        for edge in &picture.edges {
            let text = if edge.label.is_empty() { String::new() } else { format!("|{}|", label(&edge.label)) };
            out += &format!(
                "    p{number}_{} {}{text} p{number}_{}\n",
                edge.from,
                if edge.is_relation { "-->" } else { "-.-" },
                edge.to
            );
        }
        out += "  end\n";
    }
    out
}

/// The title of a subgraph has room for one line, so further ones are a node without an outline.
fn caption(subgraph: &str, lines: &[String], indent: &str, out: &mut String) {
    if !lines.is_empty() {
        *out += &format!(
            "{indent}{subgraph}_caption[{}]\n{indent}style {subgraph}_caption fill:none,stroke:none\n",
            label(lines)
        );
    }
}

fn contents(picture: &Picture, number: usize, inside: Inside, indent: &str, out: &mut String) {
    let (shapes, frames) = picture.contents(inside);
    for (place, shape) in shapes.into_iter().map(|it| (it, &picture.shapes[it])) {
        let [open, close] = match shape.kind {
            Kind::Start | Kind::Value => ["(", ")"],
            Kind::Set => ["[[", "]]"],
            _ => ["[", "]"],
        };
        let more = match shape.kind {
            _ if shape.stands_out => ",stroke-width:3px",
            Kind::Dropped => ",stroke-dasharray:3",
            _ => "",
        };
        let (fill, line) = shape.colours();
        *out += &format!("{indent}p{number}_{place}{open}{}{close}\n", label(shape.text()));
        *out += &format!("{indent}style p{number}_{place} color:#000000,fill:{fill},stroke:{line}{more}\n");
    }
    for frame in frames {
        let (name, lines, further) =
            (format!("p{number}_frame{frame}"), &picture.frames[frame].label, format!("{indent}  "));
        *out += &format!("{indent}subgraph {name}[{}]\n", label(lines.first()));
        caption(&name, lines.get(1..).unwrap_or_default(), &further, out);
        contents(picture, number, Some(frame), &further, out);
        *out += &format!("{indent}end\n");
    }
}

/// Mermaid reads HTML, Markdown, formulas and icons in a label, so most marks are written by number.
fn label<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let line = |line: &String| {
        let escape = |(at, c): (usize, char)| match c {
            '$' if !line[at + 1..].starts_with('$') => c.to_string(),
            ':' if line[at + 1..].starts_with(' ') => c.to_string(),
            '-' | '_' if line[..at].ends_with(char::is_alphanumeric) => c.to_string(),
            _ if !c.is_ascii_punctuation() || "/@=(),'{}".contains(c) => c.to_string(),
            _ => format!("#{};", u32::from(c)),
        };
        line.char_indices().map(escape).collect::<String>()
    };
    format!("\"{}\"", lines.into_iter().map(line).collect::<Vec<_>>().join("<br>"))
}

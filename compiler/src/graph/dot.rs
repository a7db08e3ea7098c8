//! Pictures in the language of Graphviz, each a cluster of one graph.

use super::picture::{COMPARISON_COLOUR, FRAME_COLOUR, Inside, Kind, Picture};

pub fn print(pictures: &[Picture]) -> String {
    let font = "fontname=\"monospace\", fontsize=11";
    let direction = if pictures.iter().all(|it| it.is_sideways) { "LR" } else { "TB" };
    let mut out = format!(
        "digraph {{\n  graph [rankdir={direction}, labeljust=l, {font}]\n  node [shape=box, {font}]\n  edge [{font}]\n"
    );
    for (number, picture) in pictures.iter().enumerate() {
        let title = label([&picture.title].into_iter().chain(&picture.captions));
        out += &format!("  subgraph cluster_{number} {{\n    graph [label={title}, color=none]\n");
        contents(picture, number, None, "    ", &mut out);
        for edge in &picture.edges {
            let dashes =
                format!(", style=dashed, dir=none, color=\"{COMPARISON_COLOUR}\", fontcolor=\"{COMPARISON_COLOUR}\"");
            let style = if edge.is_relation { "" } else { &dashes };
            out += &format!(
                "    p{number}_{} -> p{number}_{} [label={}{style}]\n",
                edge.from,
                edge.to,
                label(&edge.label)
            );
        }
        out += "  }\n";
    }
    out + "}\n"
}

fn contents(picture: &Picture, number: usize, inside: Inside, indent: &str, out: &mut String) {
    let (shapes, frames) = picture.contents(inside);
    // Graphviz leaves out an empty cluster.
    if shapes.is_empty() && frames.is_empty() {
        *out += &format!("{indent}empty{number}_{} [style=invis, shape=point]\n", inside.map_or(0, |it| it + 1));
    }
    for (place, shape) in shapes.into_iter().map(|it| (it, &picture.shapes[it])) {
        let style = match shape.kind {
            Kind::Start | Kind::Value => "\"filled,rounded\"",
            Kind::Dropped => "\"filled,dashed\"",
            Kind::Set => "filled, peripheries=2",
            _ => "filled",
        };
        let ((fill, line), width) = (shape.colours(), if shape.stands_out { ", penwidth=2.5" } else { "" });
        let text = label(shape.text());
        *out += &format!(
            "{indent}p{number}_{place} [label={text}, style={style}, fillcolor=\"{fill}\", color=\"{line}\"{width}]\n"
        );
    }
    for frame in frames {
        let text = label(&picture.frames[frame].label);
        *out += &format!(
            "{indent}subgraph cluster_{number}_{frame} {{\n{indent}  graph [label={text}, style=rounded, color=\"{FRAME_COLOUR}\"]\n"
        );
        contents(picture, number, Some(frame), &format!("{indent}  "), out);
        *out += &format!("{indent}}}\n");
    }
}

/// Graphviz reads both backslashes and XML's references in a label.
fn label<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let line = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;") + "\\l";
    format!("\"{}\"", lines.into_iter().map(line).collect::<String>())
}

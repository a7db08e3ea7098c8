//! Pictures as one SVG, each below the one before.

use super::course::Point;
use super::layout::{Area, COLUMN, FONT_SIZE, LINE, Layout, PADDING, layout, size};
use super::picture::{COMPARISON_COLOUR, Edge, FRAME_COLOUR, Kind, Picture, RELATION_COLOUR, Shape};

/// The time of a layout grows much faster than its picture.
const MOST_PARTS: usize = 1000;
const MOST_FRAMES: usize = 60;

const MARGIN: f64 = 16.0;

pub fn print(pictures: &[Picture]) -> Result<String, String> {
    let is_too_large = |it: &&Picture| it.shapes.len() + it.edges.len() > MOST_PARTS || it.frames.len() > MOST_FRAMES;
    if let Some(large) = pictures.iter().find(is_too_large) {
        let limit = format!("{MOST_PARTS} boxes and edges, or {MOST_FRAMES} frames");
        return Err(format!("the picture of `{}` has more than {limit}; `--format dot` has no limit", large.title));
    }
    let (mut body, mut width, mut top) = (String::new(), 0.0_f64, MARGIN);
    for picture in pictures {
        let (layout, title) = (layout(picture), std::slice::from_ref(&picture.title));
        let head = size(title.iter().chain(&picture.captions));
        body += &text(title, (MARGIN, top), " font-weight=\"bold\"");
        body += &text(&picture.captions, (MARGIN, top + LINE), " fill=\"#555555\"");
        top += head.1 + PADDING;
        let (x, y) = (MARGIN - layout.whole.x, top - layout.whole.y);
        body += &format!("<g transform=\"translate({x:.1} {y:.1})\">\n{}</g>\n", drawing(picture, &layout));
        top += layout.whole.height + 2.0 * MARGIN;
        width = width.max(head.0).max(layout.whole.width);
    }
    let (width, height) = ((width + 2.0 * MARGIN).ceil(), (top - MARGIN).ceil());
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"{FONT_SIZE}\">\n\
         <defs><marker id=\"arrow\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\">\
         <path d=\"M0 0L8 4L0 8z\" fill=\"{RELATION_COLOUR}\"/></marker></defs>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{body}</svg>\n"
    ))
}

fn drawing(picture: &Picture, layout: &Layout) -> String {
    let mut out = String::new();
    for (frame, (area, label)) in picture.frames.iter().zip(&layout.frames) {
        out += &rectangle(
            "frame",
            *area,
            &format!("rx=\"8\" fill=\"{FRAME_COLOUR}\" fill-opacity=\"0.07\" stroke=\"{FRAME_COLOUR}\""),
        );
        out += &rectangle("label", *label, &format!("rx=\"4\" fill=\"{FRAME_COLOUR}\""));
        let corner = (label.x + PADDING / 2.0, label.y + PADDING / 4.0);
        out += &text(&frame.label, corner, " font-weight=\"bold\" fill=\"#ffffff\"");
    }
    out.extend(
        picture.edges.iter().zip(&layout.edges).map(|(edge, (points, _))| line(edge, points, picture.is_sideways)),
    );
    for (edge, (_, area)) in picture.edges.iter().zip(&layout.edges).filter(|it| !it.0.label.is_empty()) {
        out += &rectangle("label", *area, "rx=\"3\" fill=\"#ffffff\"");
        out += &text(&edge.label, (area.x, area.y), &format!(" fill=\"{}\"", colour(edge)));
    }
    out.extend(picture.shapes.iter().zip(&layout.shapes).map(|(shape, area)| boxed(shape, *area)));
    out
}

fn colour(edge: &Edge) -> &'static str {
    if edge.is_relation { RELATION_COLOUR } else { COMPARISON_COLOUR }
}

/// Straight through each row, and in a curve between two rows.
fn line(edge: &Edge, rows: &[[Point; 2]], is_sideways: bool) -> String {
    let show = |(x, y): Point| format!("{x:.1} {y:.1}");
    let mut path = rows.first().map(|[from, to]| format!("M{}L{}", show(*from), show(*to))).unwrap_or_default();
    for (&[_, from], &[to, end]) in rows.iter().zip(rows.iter().skip(1)) {
        let (x, y) = ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0);
        let [one, other] = [from, to].map(|it| show(if is_sideways { (x, it.1) } else { (it.0, y) }));
        path += &format!("C{one} {other} {}L{}", show(to), show(end));
    }
    let (class, style) = if edge.is_relation {
        ("relation", "marker-end=\"url(#arrow)\"")
    } else {
        ("comparison", "stroke-dasharray=\"5 4\"")
    };
    format!("<path class=\"{class}\" d=\"{path}\" fill=\"none\" stroke=\"{}\" {style}/>\n", colour(edge))
}

fn boxed(shape: &Shape, area: Area) -> String {
    let (fill, stroke) = shape.colours();
    let style = match shape.kind {
        Kind::Start | Kind::Value => " rx=\"12\"",
        Kind::Dropped => " stroke-dasharray=\"3 3\"",
        _ => "",
    };
    let paint = format!("fill=\"{fill}\" stroke=\"{stroke}\"{style}");
    let mut out =
        rectangle("box", area, &format!("{paint}{}", if shape.stands_out { " stroke-width=\"2.5\"" } else { "" }));
    if shape.kind == Kind::Set {
        let inner = Area { x: area.x + 4.0, y: area.y + 4.0, width: area.width - 8.0, height: area.height - 8.0 };
        out += &rectangle("set", inner, &paint);
    }
    let (x, y) = (area.x + PADDING + 2.0, area.y + PADDING / 2.0 + 2.0);
    out += &text(&shape.heading, (x, y), if shape.kind == Kind::Step { "" } else { " font-weight=\"bold\"" });
    out + &text(&shape.lines, (x, y + size(&shape.heading).1), "")
}

fn rectangle(class: &str, Area { x, y, width, height }: Area, style: &str) -> String {
    format!("<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {style}/>\n")
}

/// Lines below their top left corner.
fn text(lines: &[String], (x, y): (f64, f64), style: &str) -> String {
    let line = |(place, line): (usize, &String)| {
        let own = line.trim_start_matches(' ');
        let (x, y) = (x + (line.len() - own.len()) as f64 * COLUMN, y + place as f64 * LINE + FONT_SIZE);
        let own = own.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{style} xml:space=\"preserve\">{own}</text>\n")
    };
    lines.iter().enumerate().map(line).collect()
}

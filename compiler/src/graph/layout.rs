//! Where the parts of a picture lie. Text is monospaced, so its size is known without a font.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};
use unicode_width::UnicodeWidthStr;

use super::course::{Passing, Point, courses};
use super::picture::Picture;

pub const FONT_SIZE: f64 = 12.0;
/// The width of a column, with room for the wider fonts.
pub const COLUMN: f64 = 7.4;
pub const LINE: f64 = 16.0;
/// Between the outline of a box and its text.
pub const PADDING: f64 = 8.0;

#[derive(Clone, Copy, Default)]
pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

/// Each list follows that of the picture.
#[derive(Default)]
pub struct Layout {
    pub whole: Area,
    pub shapes: Vec<Area>,
    /// With the area of the label.
    pub frames: Vec<(Area, Area)>,
    /// With the area of the label.
    pub edges: Vec<(Vec<[Point; 2]>, Area)>,
}

/// The width and the height of some lines.
pub fn size<'a>(lines: impl IntoIterator<Item = &'a String>) -> (f64, f64) {
    lines
        .into_iter()
        .fold((0.0, 0.0), |(width, height), line| (f64::max(width, line.width() as f64 * COLUMN), height + LINE))
}

fn around(x: Option<f64>, y: Option<f64>, width: f64, height: f64) -> Area {
    Area { x: x.unwrap_or_default() - width / 2.0, y: y.unwrap_or_default() - height / 2.0, width, height }
}

impl Area {
    pub fn middle(self) -> Point {
        (self.x + self.width / 2.0, self.y + self.height / 2.0)
    }
}

/// A picture that grows sideways is laid out downward, mirrored at its diagonal.
fn turned(picture: &Picture, (x, y): Point) -> Point {
    if picture.is_sideways { (y, x) } else { (x, y) }
}

pub fn layout(picture: &Picture) -> Layout {
    if picture.shapes.is_empty() && picture.frames.is_empty() {
        return Layout::default();
    }
    let mut graph = graph(picture);
    let (nodesep, ranksep) = if picture.is_sideways { (10.0, 44.0) } else { (24.0, 30.0) };
    dagre::layout(
        &mut graph,
        Some(LayoutOptions { nodesep, ranksep, edgesep: 14.0, tie_keep_first: true, ..LayoutOptions::default() }),
    );

    let area = |name: String| graph.node(&name).map(|it| around(it.x, it.y, it.width, it.height)).unwrap_or_default();
    let shapes: Vec<Area> = (0..picture.shapes.len()).map(|it| area(format!("box{it}"))).collect();
    let mut frames: Vec<_> =
        (0..picture.frames.len()).map(|it| (area(format!("frame{it}")), area(format!("label{it}")))).collect();
    let (mut passing, mut labels) = (Vec::new(), Vec::new());
    for (place, edge) in picture.edges.iter().enumerate() {
        let laid = graph.edge(&format!("box{}", edge.from), &format!("box{}", edge.to), Some(&place.to_string()));
        let between = laid.and_then(|it| it.points.get(1..it.points.len().checked_sub(1)?)).unwrap_or_default();
        passing.push(Passing { ends: [edge.from, edge.to], points: between.iter().map(|it| (it.x, it.y)).collect() });
        labels.push(laid.map(|it| around(it.x, it.y, it.width, it.height)).unwrap_or_default());
    }
    let taken: Vec<Area> = shapes.iter().chain(&labels).chain(frames.iter().map(|it| &it.1)).copied().collect();
    let crossings = passing.iter().flat_map(|it| &it.points).map(|&(x, y)| Area { x, y, ..Area::default() });
    let obstacles: Vec<Area> = crossings.chain(taken.iter().copied()).collect();
    for (frame, label) in &mut frames {
        *label = leftmost(*label, frame.x, &obstacles);
    }

    let turn = |it: Area| {
        let ((x, y), (width, height)) = (turned(picture, (it.x, it.y)), turned(picture, (it.width, it.height)));
        Area { x, y, width, height }
    };
    let course = |rows: Vec<[Point; 2]>| rows.into_iter().map(|row| row.map(|it| turned(picture, it))).collect();
    let edges = courses(&passing, &shapes, &taken).into_iter().map(course).zip(labels.into_iter().map(turn)).collect();
    let frames = frames.into_iter().map(|(frame, label)| (turn(frame), turn(label))).collect();
    let layout = Layout { whole: Area::default(), shapes: shapes.into_iter().map(turn).collect(), frames, edges };
    Layout { whole: layout.extent(), ..layout }
}

/// A label in the first gap of its row that is wide enough.
fn leftmost(label: Area, start: f64, obstacles: &[Area]) -> Area {
    let is_before = |it: &&Area| (it.middle().1 - label.middle().1).abs() < 0.5 && it.x < label.x;
    let row: Vec<&Area> = obstacles.iter().filter(is_before).collect();
    let is_free = |&x: &f64| x > start && row.iter().all(|it| it.x + it.width < x || it.x > x + label.width + PADDING);
    let places = row.iter().map(|it| it.x + it.width).chain([start]).map(|x| x + PADDING);
    Area { x: places.filter(is_free).fold(label.x, f64::min), ..label }
}

/// The label of a frame is a node in it, which unseen edges keep above the others. So nothing can cover it.
fn graph(picture: &Picture) -> Graph<NodeLabel, EdgeLabel> {
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    let node = |size: Point| {
        let (width, height) = turned(picture, size);
        Some(NodeLabel { width, height, ..NodeLabel::default() })
    };
    let mut members = Vec::new();
    for (place, frame) in picture.frames.iter().enumerate() {
        let (width, height) = size(&frame.label);
        let (name, label) = (format!("frame{place}"), format!("label{place}"));
        graph
            .set_node(&name, node((0.0, 0.0)))
            .set_node(&label, node((width + PADDING, height + PADDING / 2.0)))
            .set_parent(&label, Some(&name));
        members.extend(frame.parent.map(|parent| (parent, name, Some(label))));
    }
    for (place, shape) in picture.shapes.iter().enumerate() {
        let (name, (width, height)) = (format!("box{place}"), size(shape.text()));
        graph.set_node(&name, node((width + 2.0 * PADDING + 4.0, height + PADDING + 4.0)));
        let follows =
            picture.edges.iter().any(|edge| edge.to == place && picture.shapes[edge.from].frame == shape.frame);
        members.extend(shape.frame.map(|frame| (frame, name.clone(), (!follows).then_some(name))));
    }
    for (frame, member, below_label) in members {
        graph.set_parent(&member, Some(&format!("frame{frame}")));
        below_label
            .into_iter()
            .for_each(|it| _ = graph.set_edge(format!("label{frame}"), it, Some(EdgeLabel::default()), None));
    }
    for (place, edge) in picture.edges.iter().enumerate() {
        // A frame lies below what its edges come from.
        let around = |shape: usize| std::iter::successors(picture.shapes[shape].frame, |&it| picture.frames[it].parent);
        if let Some(entered) = around(edge.to).take_while(|it| around(edge.from).all(|outer| outer != *it)).last() {
            graph.set_edge(format!("box{}", edge.from), format!("label{entered}"), Some(EdgeLabel::default()), None);
        }
        let (width, height) = turned(picture, size(&edge.label));
        let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(format!("box{}", edge.from), format!("box{}", edge.to), Some(label), Some(&place.to_string()));
    }
    graph
}

impl Layout {
    fn extent(&self) -> Area {
        let labels = self.edges.iter().map(|it| &it.1).filter(|it| it.width > 0.0);
        let areas = self.shapes.iter().chain(self.frames.iter().map(|it| &it.0)).chain(labels);
        let corners = areas.flat_map(|it| [(it.x, it.y), (it.x + it.width, it.y + it.height)]);
        let points: Vec<(f64, f64)> = corners.chain(self.edges.iter().flat_map(|it| it.0.concat())).collect();
        let ends = |pick: fn(f64, f64) -> f64| {
            points.iter().copied().reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1))).unwrap_or_default()
        };
        let ((x, y), (right, bottom)) = (ends(f64::min), ends(f64::max));
        Area { x, y, width: right - x, height: bottom - y }
    }
}

//! A picture before its layout: boxes in nested frames, and edges between the boxes.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::diagnostic::one_line;

/// The columns of a line in a box or on an edge, and of one in a caption.
const COLUMNS: usize = 44;
pub const CAPTION_COLUMNS: usize = 90;

/// A longer text ends in `…`.
const MOST_LINES: usize = 6;

#[derive(Default)]
pub struct Picture {
    pub title: String,
    pub captions: Vec<String>,
    pub shapes: Vec<Shape>,
    pub frames: Vec<Frame>,
    pub edges: Vec<Edge>,
    /// Whether it grows to the right, as a tree with many leaves should, and not downward.
    pub is_sideways: bool,
}

/// The place of a frame, or `None` outside all frames.
pub type Inside = Option<usize>;

pub struct Shape {
    pub kind: Kind,
    /// Its first lines, which are bold.
    pub heading: Vec<String>,
    pub lines: Vec<String>,
    pub frame: Inside,
    /// Whether it is returned or reported.
    pub stands_out: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The root, an input or a mode.
    Start,
    Element,
    /// A step of a path that has no variable.
    Step,
    Set,
    Value,
    /// A condition or content that belongs to no one element.
    Note,
    Marked,
    OnTheWay,
    Dropped,
}

pub struct Frame {
    pub label: Vec<String>,
    pub parent: Inside,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Vec<String>,
    /// A relation is an arrow. Anything else is dashed.
    pub is_relation: bool,
}

pub const RELATION_COLOUR: &str = "#333333";
pub const COMPARISON_COLOUR: &str = "#b3261e";
pub const FRAME_COLOUR: &str = "#3d6591";

impl Shape {
    /// The colours of its inside and of its outline.
    pub fn colours(&self) -> (&'static str, &'static str) {
        match self.kind {
            _ if self.stands_out => ("#ffe9a8", "#9a6700"),
            Kind::Start | Kind::Element | Kind::Set | Kind::Value => ("#ffffff", "#333333"),
            Kind::Step | Kind::Dropped => ("#ffffff", "#999999"),
            Kind::Note => ("#fdf6f5", "#d9a39f"),
            Kind::Marked => ("#d0d0d0", "#555555"),
            Kind::OnTheWay => ("#e3d0f5", "#7a3db8"),
        }
    }

    pub fn text(&self) -> impl Iterator<Item = &String> {
        self.heading.iter().chain(&self.lines)
    }
}

impl Picture {
    pub fn shape(&mut self, kind: Kind, heading: &str, frame: Inside) -> usize {
        self.shapes.push(Shape { kind, heading: wrap(heading, COLUMNS), lines: Vec::new(), frame, stands_out: false });
        self.shapes.len() - 1
    }

    pub fn name(&mut self, shape: usize, heading: &str) {
        self.shapes[shape].heading = wrap(heading, COLUMNS);
    }

    pub fn write(&mut self, shape: usize, text: &str) {
        self.shapes[shape].lines.extend(wrap(text, COLUMNS));
    }

    pub fn frame(&mut self, label: &str, parent: Inside) -> Inside {
        self.frames.push(Frame { label: wrap(label, COLUMNS), parent });
        Some(self.frames.len() - 1)
    }

    pub fn label(&mut self, frame: Inside, text: &str) {
        match frame {
            Some(frame) => self.frames[frame].label.extend(wrap(text, COLUMNS)),
            None => self.captions.extend(wrap(text, CAPTION_COLUMNS)),
        }
    }

    pub fn relate(&mut self, from: usize, to: usize, axis: &str) {
        self.edges.push(Edge { from, to, label: wrap(axis, COLUMNS), is_relation: true });
    }

    /// All that compares two boxes stands on one edge.
    pub fn compare(&mut self, one: usize, other: usize, text: &str) {
        let (from, to, label) = (one.min(other), one.max(other), wrap(text, COLUMNS));
        match self.edges.iter_mut().find(|edge| (edge.from, edge.to, edge.is_relation) == (from, to, false)) {
            Some(edge) => edge.label.extend(label),
            None => self.edges.push(Edge { from, to, label, is_relation: false }),
        }
    }

    /// The places of the boxes and of the frames that lie directly inside a frame.
    pub fn contents(&self, inside: Inside) -> (Vec<usize>, Vec<usize>) {
        let shapes = (0..self.shapes.len()).filter(|&it| self.shapes[it].frame == inside);
        (shapes.collect(), (0..self.frames.len()).filter(|&it| self.frames[it].parent == inside).collect())
    }
}

/// Lines that break at spaces if they can. All but the first are indented.
fn wrap(text: &str, columns: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in one_line(text).split_inclusive(' ') {
        for (place, c) in word.char_indices() {
            let needed =
                if place == 0 && word.width() < columns { word.trim_end().width() } else { c.width().unwrap_or(0) };
            if c != ' ' && line.width() + needed > columns {
                if lines.len() + 1 == MOST_LINES {
                    lines.push(line + "…");
                    return lines;
                }
                lines.push(std::mem::replace(&mut line, "  ".into()).trim_end().into());
            }
            line.push(c);
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

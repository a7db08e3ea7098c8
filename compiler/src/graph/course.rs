//! The courses of edges. The layout puts boxes in rows and gives each edge a point in every row that it passes.
//!
//! A straight line between such points can cut a box. So an edge goes straight through each row, and turns only between rows.

use super::layout::Area;

pub type Point = (f64, f64);

/// How far an edge goes straight beyond the row of its box, for the head of an arrow.
const STUB: f64 = 5.0;

/// An edge with the places of its boxes, and its points between them.
pub struct Passing {
    pub ends: [usize; 2],
    pub points: Vec<Point>,
}

/// For each edge, pairs of points: where it enters a row and where it leaves it. `taken` is all that has a place in a row.
pub fn courses(edges: &[Passing], boxes: &[Area], taken: &[Area]) -> Vec<Vec<[Point; 2]>> {
    let reach = |y: f64| {
        taken.iter().filter(|it| (it.middle().1 - y).abs() < 0.5).fold(0.0, |most, it| f64::max(most, it.height / 2.0))
    };
    let next = |edge: &Passing, end: usize| {
        let point = if end == 0 { edge.points.first() } else { edge.points.last() };
        point.copied().unwrap_or(boxes[edge.ends[1 - end]].middle())
    };
    // The edges on one side of a box share its width, in the order of where they go.
    let port = |place: usize, end: usize| {
        let (shape, (x, y)) = (edges[place].ends[end], next(&edges[place], end));
        let (area, level) = (boxes[shape], boxes[shape].middle().1);
        let all = edges
            .iter()
            .enumerate()
            .flat_map(|(other, edge)| [0, 1].map(|end| (other, edge.ends[end], next(edge, end))));
        let rivals: Vec<(f64, usize)> =
            all.filter(|it| it.1 == shape && (it.2.1 > level) == (y > level)).map(|it| (it.2.0, it.0)).collect();
        let share = area.width / rivals.len() as f64;
        let start = area.x + share * rivals.iter().filter(|it| **it < (x, place)).count() as f64;
        let (x, sign) = (x.clamp(start + share * 0.3, start + share * 0.7), (y - level).signum());
        [(x, level + sign * area.height / 2.0), (x, level + sign * (reach(level) + STUB))]
    };
    let course = |(place, edge): (usize, &Passing)| {
        let (first, [box_side, row_side]) = (port(place, 0), port(place, 1));
        let sign = (box_side.1 - first[0].1).signum();
        let rows = edge.points.iter().map(|&(x, y)| [(x, y - sign * reach(y)), (x, y + sign * reach(y))]);
        [first].into_iter().chain(rows).chain([[row_side, box_side]]).collect()
    };
    edges.iter().enumerate().map(course).collect()
}

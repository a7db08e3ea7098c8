//! The pictures that are trees: those of a view and of a transform.

use std::collections::HashMap;

use super::picture::{Kind, Picture};
use super::route::{Hop, route};
use crate::syntax::Printer;
use crate::syntax::ast::{Mark, MarkKind, PathMark, Rule, Word};

fn sideways(name: &Word) -> Picture {
    Picture { title: name.text.clone(), is_sideways: true, ..Picture::default() }
}

pub fn view(name: &Word, marks: &[Mark]) -> Picture {
    let mut picture = sideways(name);
    let root = picture.shape(Kind::Start, "/", None);
    block(&mut picture, root, marks);
    picture
}

fn block(picture: &mut Picture, parent: usize, marks: &[Mark]) {
    // Marks share the plain steps on the way to them.
    let mut shared = HashMap::new();
    for mark in marks {
        match mark {
            Mark::Path(mark) => {
                let shape = path(picture, parent, mark, &mut shared);
                block(picture, shape, mark.block.as_deref().unwrap_or_default());
            }
            added => {
                let note = picture.shape(Kind::Note, "", None);
                picture.write(note, &Printer::default().mark(added));
                picture.compare(parent, note, "");
            }
        }
    }
}

fn path(
    picture: &mut Picture,
    mut from: usize,
    mark: &PathMark,
    shared: &mut HashMap<(usize, String), usize>,
) -> usize {
    let printer = Printer::default();
    let hops = route(&mark.path, &printer).map(|it| it.1).filter(|hops| !hops.is_empty());
    let hops =
        hops.unwrap_or_else(|| vec![Hop { axis: String::new(), test: printer.expr(&mark.path), predicates: &[] }]);
    for (place, hop) in hops.iter().enumerate() {
        let is_last = place + 1 == hops.len();
        let kind = match mark.kind {
            MarkKind::Mark | MarkKind::Value | MarkKind::Copy if is_last => Kind::Marked,
            MarkKind::Drop if is_last => Kind::Dropped,
            _ => Kind::OnTheWay,
        };
        let mut draw = || {
            let shape = picture.shape(kind, &hop.test, None);
            hop.predicates.iter().for_each(|it| picture.write(shape, &format!("[{}]", printer.expr(it))));
            picture.relate(
                from,
                shape,
                if ["child", "attribute"].contains(&hop.axis.as_str()) { "" } else { &hop.axis },
            );
            shape
        };
        let is_plain = !is_last && hop.predicates.is_empty();
        from = if is_plain {
            *shared.entry((from, format!("{} {}", hop.axis, hop.test))).or_insert_with(draw)
        } else {
            draw()
        };
    }
    let word = if mark.kind == MarkKind::In { "" } else { mark.kind.keyword() };
    picture.write(from, format!("{word}{}", printer.after_path(mark)).trim_start());
    from
}

pub fn transform(name: &Word, otherwise: Option<&Word>, rules: &[Rule]) -> Picture {
    let (mut picture, mut modes, printer) = (sideways(name), HashMap::new(), Printer::default());
    picture.label(None, &format!("otherwise {}", otherwise.map_or("text", |word| &word.text)));
    for rule in rules {
        let mode = rule.mode.as_ref().map_or("apply".into(), |mode| format!("apply mode {}", mode.text));
        let mode = *modes.entry(mode).or_insert_with_key(|mode| picture.shape(Kind::Start, mode, None));
        let shape = picture.shape(Kind::Element, &printer.expr(&rule.path), None);
        picture.write(shape, &printer.exprs(&rule.content));
        let priority = rule.priority.as_ref().map(|number| format!("priority {}", printer.expr(number)));
        picture.relate(mode, shape, &priority.unwrap_or_default());
    }
    picture
}

//! Rewrites the parts of a pattern that an XPath engine gets wrong.
//!
//! BaseX hands patterns to Java. There `.` stops at more line ends, `\w`, `\i` and `\c` miss characters, `&&` and a
//! last `-` in a class mean something else, and negation applies after subtraction. Both it and Saxon have their own
//! idea of case variants.

use std::ops::Range;
use std::sync::LazyLock;

use regex_syntax::hir::ClassUnicode;

use crate::tree::{Kind, Node};
use crate::{Regex, class, parse};

pub(crate) fn rewrite(regex: &Regex) -> (String, bool) {
    let source = regex.source.as_str();
    let plain_letters = source.is_ascii() && !source.contains(['i', 'I', '[']) && !source.contains(r"\p");
    let flag = regex.ignore_case && (regex.has_back_references() || plain_letters && !source.contains(r"\P"));
    let mut edits = Vec::new();
    find_edits(&regex.tree, source, regex.ignore_case && !flag, &mut edits);
    edits.sort_by_key(|(bytes, _)| (bytes.start, bytes.end));
    let (mut out, mut done) = (String::new(), 0);
    for (bytes, text) in edits {
        out.extend([&source[done..bytes.start], &text]);
        done = bytes.end;
    }
    (out + &source[done..], flag)
}

fn find_edits(node: &Node, source: &str, spell_case: bool, edits: &mut Vec<(Range<usize>, String)>) {
    node.children().iter().for_each(|child| find_edits(child, source, spell_case, edits));
    let written = &source[node.bytes.clone()];
    match &node.kind {
        Kind::Set(set) if is_misread(written) || spell_case && case_matters(written, set) => {
            edits.push((node.bytes.clone(), spell(set)));
        }
        // The check of back-references has moved a `?` into this group.
        Kind::Group(Some(_), inside) if written.ends_with('?') || written.ends_with('}') => {
            let reluctant = matches!(inside.kind, Kind::Repeat(_, quantifier) if quantifier.reluctant);
            if reluctant {
                edits.push((inside.bytes.start..inside.bytes.start, "|".into()));
            }
            edits.push((inside.bytes.end..node.bytes.end, if reluctant { ")" } else { "|)" }.into()));
        }
        _ => {}
    }
}

fn is_misread(written: &str) -> bool {
    written == "."
        || [r"\w", r"\W", r"\i", r"\I", r"\c", r"\C", "&&", "-]", "--"].iter().any(|part| written.contains(part))
        || written.contains("-[") && written.contains('^')
}

fn case_matters(written: &str, caseless: &ClassUnicode) -> bool {
    let exact = parse::parse(written, false);
    !matches!(exact.as_ref().map(Node::children), Ok([Node { kind: Kind::Set(set), .. }]) if set == caseless)
}

/// Broad categories come before their parts. `C` is left out, as in Java it holds half characters.
static CATEGORIES: LazyLock<Vec<(&str, ClassUnicode)>> = LazyLock::new(|| {
    let names = class::CATEGORIES.split(' ').filter(|name| *name != "C");
    names.filter_map(|name| Some((name, class::property(name)?))).collect()
});

/// The shorter of a class and the negation of its opposite.
fn spell(set: &ClassUnicode) -> String {
    let (members, surplus) = cover(set);
    let (others, lacking) = cover(&class::negated(set.clone()));
    if members.is_empty() {
        "[a-[a]]".into()
    } else if !others.is_empty() && lacking.is_empty() && others.len() < members.len() + surplus.len() {
        format!("[^{others}]")
    } else if surplus.is_empty() {
        format!("[{members}]")
    } else {
        format!("[{members}-[{surplus}]]")
    }
}

/// Categories and ranges that hold all of `set`, and the ranges that they hold beyond it.
fn cover(set: &ClassUnicode) -> (String, String) {
    let (mut members, mut rest, mut surplus) = (String::new(), set.clone(), ClassUnicode::empty());
    if set.ranges().len() > 50 {
        for (name, category) in CATEGORIES.iter() {
            let (mut inside, mut beyond) = (category.clone(), category.clone());
            inside.intersect(&rest);
            beyond.difference(set);
            if inside.ranges().len() > 8 * beyond.ranges().len() {
                members.push_str(&format!(r"\p{{{name}}}"));
                rest.difference(category);
                surplus.union(&beyond);
            }
        }
    }
    (members + &ranges(rest), ranges(surplus))
}

fn ranges(mut set: ClassUnicode) -> String {
    set.intersect(&class::of(r"[\t\n\r\x20-\uFFFD\U00010000-\U0010FFFF]"));
    let mut out = String::new();
    for range in set.iter() {
        push(&mut out, range.start());
        if u32::from(range.end()) > u32::from(range.start()) + 1 {
            out.push('-');
        }
        if range.end() != range.start() {
            push(&mut out, range.end());
        }
    }
    out
}

fn push(out: &mut String, c: char) {
    match c {
        '\t' => out.push_str(r"\t"),
        '\n' => out.push_str(r"\n"),
        '\r' => out.push_str(r"\r"),
        '\\' | '[' | ']' | '-' | '^' => out.extend(['\\', c]),
        _ => out.push(c),
    }
}

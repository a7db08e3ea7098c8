//! The picture of a pattern. Whatever lies directly in one frame holds together.

use std::collections::HashMap;

use super::picture::{Inside, Kind, Picture};
use super::route::{Start, route};
use crate::syntax::Printer;
use crate::syntax::ast::{Action, Binding, Decl, Expr, ExprKind, Graph, Loop, Operator, Query, Word};

pub fn draw(name: &Word, query: &Query) -> Picture {
    let mut drawing = Drawing::new(name, HashMap::new());
    drawing.query(query, None);
    drawing.picture
}

/// The generic pattern with the arguments in the places of its formals, and the call as its caption.
pub fn draw_instance(instance: &Decl, generic: &Decl) -> Option<Picture> {
    let (Decl::Instance { name, args, .. }, Decl::Pattern { query, .. }) = (instance, generic) else { return None };
    let mut drawing = Drawing::new(name, generic.formals().iter().map(|it| it.name.text.as_str()).zip(args).collect());
    drawing.query(query, None);
    drawing.picture.captions.clear();
    drawing.picture.label(None, Printer::default().declaration(instance).split_once("= ")?.1);
    Some(drawing.picture)
}

struct Drawing<'a> {
    picture: Picture,
    printer: Printer<'a>,
    /// The box of each visible variable, the innermost last.
    visible: Vec<(&'a str, usize)>,
    /// The boxes of the root and the inputs.
    starts: HashMap<String, usize>,
}

/// Where something is drawn, and the box that `.` means there.
#[derive(Clone, Copy)]
struct At {
    frame: Inside,
    focus: Option<usize>,
}

/// The outermost expressions in `expr` that have a graph or a query.
fn nested(expr: &Expr) -> Vec<&Expr> {
    let is_one = expr.graph().is_some() || matches!(expr.kind, ExprKind::Query(_));
    if is_one { vec![expr] } else { expr.children().into_iter().flat_map(nested).collect() }
}

/// The word and the operands of a formula. A `not` before anything else is a part of that.
fn formula(expr: &Expr) -> Option<(&'static str, Vec<&Expr>)> {
    match &expr.kind {
        ExprKind::Chain(_, rest) if rest[0].0.is_connective() => Some((rest[0].0.symbol(), expr.children())),
        ExprKind::Not(only) if formula(only.bare()).is_some() => Some(("not", vec![only])),
        _ => None,
    }
}

impl<'a> Drawing<'a> {
    fn new(name: &Word, arguments: HashMap<&'a str, &'a Expr>) -> Self {
        let picture = Picture { title: name.text.clone(), ..Picture::default() };
        Self { picture, printer: Printer { arguments, elides: true }, visible: Vec::new(), starts: HashMap::new() }
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.visible.iter().rev().find(|it| it.0 == name).map(|it| it.1)
    }

    /// The boxes that an expression mentions outside its nested graphs, each once.
    fn mentioned(&self, expr: &Expr, all: &mut Vec<usize>) {
        match &expr.kind {
            ExprKind::Var(name) => all.extend(self.find(name).filter(|it| !all.contains(it))),
            ExprKind::Query(_) => {}
            _ if expr.graph().is_some() => {}
            _ => expr.children().into_iter().for_each(|child| self.mentioned(child, all)),
        }
    }

    fn query(&mut self, query: &'a Query, frame: Inside) {
        let (outside, at) = (self.visible.len(), At { frame, focus: None });
        query.graph.iter().for_each(|graph| self.graph(graph, false, at));
        self.printer.after_graph(query).iter().for_each(|clause| self.picture.label(frame, clause));
        for key in query.group.iter().flat_map(|group| &group.bindings) {
            let shape = self.picture.shape(Kind::Value, &format!("${}", key.name.text), frame);
            self.define(shape, "group by", &key.value, at);
            self.visible.push((&key.name.text, shape));
        }
        let (mut shown, results) = (
            Vec::new(),
            match &query.action {
                Action::Return { content, .. } => &content[..],
                Action::Report { node, .. } => std::slice::from_ref(node),
            },
        );
        for result in results {
            if query.graph.is_none()
                && route(result, &self.printer).is_some_and(|it| it.0 != Start::Focus && !it.1.is_empty())
            {
                shown.push(self.picture.shape(Kind::Set, "", frame));
                self.reach(self.picture.shapes.len() - 1, "", result, at);
            } else {
                self.mentioned(result, &mut shown);
                nested(result).into_iter().for_each(|inner| _ = self.framed(inner, inner, at));
            }
        }
        shown.into_iter().for_each(|shape| self.picture.shapes[shape].stands_out = true);
        self.visible.truncate(outside);
    }

    /// Its variables stay visible. Unless it `hides` outer ones of their names, it tests those.
    fn graph(&mut self, graph: &'a Graph, hides: bool, at: At) {
        let (outside, mut shapes) = (self.visible.len(), Vec::new());
        for Binding { name, each, value } in &graph.bindings {
            let is_path = match &value.bare().kind {
                ExprKind::Path(..) => true,
                ExprKind::Chain(_, rest) if rest[0].0 == Operator::Union => true,
                _ => route(value, &self.printer).is_some(),
            };
            let kind = if *each {
                Kind::Element
            } else if is_path {
                Kind::Set
            } else {
                Kind::Value
            };
            let own = self.visible[outside..].iter().find(|it| it.0 == name.text && !hides).map(|it| it.1);
            let shape = own.unwrap_or_else(|| self.picture.shape(kind, "", at.frame));
            if let Some(outer) = self.find(&name.text).filter(|_| own.is_none() && !hides) {
                self.picture.compare(outer, shape, "is");
            }
            shapes.push(shape);
            self.visible.extend((!hides).then_some((name.text.as_str(), shape)));
        }
        for (Binding { name, each, value }, shape) in graph.bindings.iter().zip(shapes) {
            let variable = format!("${}", name.text);
            if !self.reach(shape, &variable, value, at) {
                self.picture.name(shape, &variable);
                self.define(shape, if *each { "in" } else { "=" }, value, at);
            }
            self.visible.extend(hides.then_some((name.text.as_str(), shape)));
        }
        graph.condition.iter().for_each(|condition| self.condition(condition, at));
    }

    /// Writes into a box what it is, and links it to all that this mentions.
    fn define(&mut self, shape: usize, word: &str, value: &'a Expr, at: At) {
        self.picture.write(shape, &format!("{word} {}", self.printer.expr(value)));
        let mut others = Vec::new();
        self.mentioned(value, &mut others);
        for inner in nested(value) {
            let first = self.framed(inner, inner, at);
            others.extend((first < self.picture.shapes.len()).then_some(first));
        }
        others.into_iter().filter(|&other| other != shape).for_each(|other| self.picture.compare(other, shape, ""));
    }

    /// Draws a path that ends in a box, if arrows can show it.
    fn reach(&mut self, target: usize, variable: &str, path: &'a Expr, at: At) -> bool {
        let Some((start, hops)) = route(path, &self.printer) else { return false };
        let mut from = match (start, at.focus) {
            (Start::Focus, None) => return false,
            (Start::Focus, Some(focus)) => focus,
            (Start::Root, _) => self.start("/".into()),
            (Start::Variable(name), _) => self.find(name).unwrap_or_else(|| self.start(format!("${name}"))),
        };
        let is_new = self.picture.shapes[target].heading.is_empty();
        if is_new {
            let parts =
                [variable].into_iter().chain(hops.last().map(|hop| hop.test.as_str())).filter(|it| !it.is_empty());
            self.picture.name(target, &parts.collect::<Vec<_>>().join(": "));
        }
        if hops.is_empty() {
            self.picture.relate(
                from,
                target,
                if self.picture.shapes[target].kind == Kind::Element { "each" } else { "all" },
            );
        }
        for (place, hop) in hops.iter().enumerate() {
            let is_last = place + 1 == hops.len();
            let to = if is_last { target } else { self.picture.shape(Kind::Step, &hop.test, at.frame) };
            self.picture.relate(
                from,
                to,
                &if is_last && !is_new { format!("{} {}", hop.axis, hop.test) } else { hop.axis.clone() },
            );
            hop.predicates.iter().for_each(|predicate| self.condition(predicate, At { focus: Some(to), ..at }));
            from = to;
        }
        true
    }

    fn start(&mut self, name: String) -> usize {
        *self.starts.entry(name).or_insert_with_key(|name| self.picture.shape(Kind::Start, name, None))
    }

    fn condition(&mut self, whole: &'a Expr, at: At) {
        let (expr, mut about) = (whole.bare(), Vec::new());
        self.mentioned(expr, &mut about);
        let focus = at.focus.filter(|focus| !about.contains(focus) && uses_focus(expr));
        about.extend(focus);
        let inner = nested(expr);
        match (formula(expr), &inner[..]) {
            (Some(("and", operands)), _) => return operands.into_iter().for_each(|it| self.condition(it, at)),
            (Some((word, operands)), _) if about.len() > 1 || !inner.is_empty() => {
                return self.formula(word, &operands, at);
            }
            (_, []) => {}
            (_, [only]) => {
                self.framed(expr, only, at);
                return;
            }
            (_, several) => {
                let frame = self.picture.frame(&self.printer.expr(expr), at.frame);
                return several.iter().for_each(|it| _ = self.framed(it, it, At { frame, ..at }));
            }
        }
        let text = if focus.is_some() { format!("[{}]", self.printer.expr(expr)) } else { self.printer.expr(expr) };
        let is_here = about.iter().any(|&shape| self.picture.shapes[shape].frame == at.frame);
        match about[..] {
            [only] if is_here => self.picture.write(only, &text),
            [one, other] if is_here => self.picture.compare(one, other, &text),
            _ => self.note(&text, &about, at.frame),
        }
    }

    fn note(&mut self, text: &str, about: &[usize], frame: Inside) {
        let note = self.picture.shape(Kind::Note, "", frame);
        self.picture.write(note, text);
        about.iter().for_each(|&shape| self.picture.compare(shape, note, ""));
    }

    fn formula(&mut self, word: &str, operands: &[&'a Expr], at: At) {
        let frame = self.picture.frame(word, at.frame);
        if let (Some((then, given)), true) = (operands.split_last(), word == Operator::Implies.symbol()) {
            let [condition, consequence] = ["if", "then"].map(|word| self.picture.frame(word, frame));
            given.iter().for_each(|it| self.condition(it, At { frame: condition, ..at }));
            return self.condition(then, At { frame: consequence, ..at });
        }
        for operand in operands {
            let is_conjunction = operands.len() > 1 && matches!(formula(operand.bare()), Some(("and", _)));
            let frame = if is_conjunction { self.picture.frame("and", frame) } else { frame };
            self.condition(operand, At { frame, ..at });
        }
    }

    /// A frame for a quantifier or a query, whose label is the expression `around` it. It gives the place of its first box.
    fn framed(&mut self, around: &Expr, inner: &'a Expr, at: At) -> usize {
        let (outside, first, label) = (self.visible.len(), self.picture.shapes.len(), self.printer.expr(around));
        let label = label.strip_suffix(" { … }").or(label.strip_suffix(" …")).unwrap_or(&label);
        if let ExprKind::Query(query) = &inner.kind {
            let frame = self.picture.frame("for each match", at.frame);
            self.query(query, frame);
            return first;
        }
        let at = At { frame: self.picture.frame(label, at.frame), ..at };
        inner.graph().into_iter().for_each(|graph| self.graph(graph, matches!(inner.kind, ExprKind::Loop(..)), at));
        match &inner.kind {
            ExprKind::Loop(Loop::Some, _, test) => self.condition(test, at),
            ExprKind::Forall(_, test) | ExprKind::Loop(Loop::Every, _, test) => {
                let frame = self.picture.frame("require", at.frame);
                self.condition(test, At { frame, ..at });
            }
            ExprKind::Aggregate(_, _, value) | ExprKind::Loop(Loop::For, _, value) => {
                let note = self.picture.shape(Kind::Note, "", at.frame);
                self.define(note, "return", value, at);
            }
            _ => {}
        }
        self.visible.truncate(outside);
        first
    }
}

/// Whether a predicate is about its own node. One that mentions no variable is taken to be.
fn uses_focus(expr: &Expr) -> bool {
    fn has(expr: &Expr, wanted: &dyn Fn(&Expr) -> bool) -> bool {
        wanted(expr) || expr.children().into_iter().any(|child| has(child, wanted))
    }
    let is_relative = |it: &Expr| match &it.kind {
        ExprKind::Path(false, steps) => !matches!(steps[0].kind, crate::syntax::ast::StepKind::Expr(_)),
        ExprKind::Call(_, args) => args.is_empty(),
        _ => false,
    };
    matches!(expr.kind, ExprKind::Var(_))
        || has(expr, &is_relative)
        || !has(expr, &|it| matches!(it.kind, ExprKind::Var(_)))
}

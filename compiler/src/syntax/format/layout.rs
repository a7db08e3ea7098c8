//! Where lines break and how far they are indented. The tree gives the shape, and the cursor the text.

use patc_ir::value::is_space;
use pretty::{DocAllocator, docs};

use super::cursor::{Cursor, Gap, Piece};
use crate::syntax::ast::*;
use crate::syntax::lexer::Token;

const INDENT: isize = 2;

impl<'a> Cursor<'a> {
    pub fn declaration(&mut self, decl: &Decl) -> Piece<'a> {
        let arena = self.arena;
        let indented = match decl {
            Decl::Pattern { formals, query, .. } => {
                let formals = |cursor: &mut Self| formals.as_deref().map(|formals| cursor.formals(formals));
                let head = docs![arena, self.words(2), formals(self), self.gap(Gap::Space)].nest(INDENT);
                return head.append(self.block(|cursor| cursor.query(query)));
            }
            Decl::View { marks, .. } => {
                return self.words(2).append(self.gap(Gap::Space)).nest(INDENT).append(self.marks(marks));
            }
            Decl::Transform { otherwise, rules, .. } => {
                let head = self.words(2).append(self.gap(Gap::Space)).nest(INDENT);
                return head.append(self.rules(otherwise.is_some(), rules));
            }
            Decl::Schema(_) | Decl::Use(_) | Decl::UseLibrary(_) | Decl::Output(_) => self.words(2),
            Decl::DefaultNamespace(_) => self.words(3),
            Decl::Namespace { .. } => self.words(4),
            Decl::Input { kind, .. } => self.words(4 + usize::from(kind.is_some())),
            Decl::Param { default, .. } => {
                let head = self.words(2).append(self.words(2));
                head.append(default.as_ref().map(|value| self.clause(Gap::Space, value)))
            }
            Decl::Def { formals, body, .. } => {
                let head = docs![arena, self.words(2), self.formals(formals), self.gap(Gap::Space), self.token()];
                head.append(self.gap(Gap::Line).append(self.expr(body)).group())
            }
            Decl::Instance { args, report, .. } => {
                let call = self.words(4).append(self.parens(args, Self::expr));
                call.append(report.as_ref().map(|report| {
                    let message = report.message.as_ref().map(|(_, message)| message);
                    self.gap(Gap::Line).append(self.report(None, message)).group()
                }))
            }
            Decl::Broken { .. } => arena.nil(),
        };
        indented.nest(INDENT)
    }

    fn formals(&mut self, formals: &[Formal]) -> Piece<'a> {
        self.parens(formals, |cursor, formal| cursor.token().append(formal.kind.as_ref().map(|_| cursor.words(2))))
    }

    /// Braces whose content, if it does not fit between them, starts on a line of its own.
    fn block(&mut self, content: impl FnOnce(&mut Self) -> Piece<'a>) -> Piece<'a> {
        let inside = docs![self.arena, self.token(), self.gap(Gap::Line), content(self)];
        let (comments, end) = self.split_gap(Gap::Line);
        docs![self.arena, inside.append(comments).nest(INDENT), end, self.token()].group()
    }

    /// Brackets whose content starts beside the first, with its further lines below its start.
    fn hanging(&mut self, gap: Gap, content: impl FnOnce(&mut Self) -> Piece<'a>) -> Piece<'a> {
        let open = self.token().append(self.gap(gap).nest(INDENT));
        let inside = content(self).group();
        let (comments, end) = self.split_gap(gap);
        docs![self.arena, open, inside.append(comments).align(), end, self.token()]
    }

    fn parens<T>(&mut self, items: &[T], each: impl Fn(&mut Self, &T) -> Piece<'a>) -> Piece<'a> {
        self.hanging(Gap::Nothing, |cursor| cursor.commas(items, each))
    }

    /// As many on a line as fit.
    fn commas<T>(&mut self, items: &[T], each: impl Fn(&mut Self, &T) -> Piece<'a>) -> Piece<'a> {
        let mut all = self.arena.nil();
        for (place, item) in items.iter().enumerate() {
            all = all.append(match place {
                0 => each(self, item),
                _ => self.token().append(self.gap(Gap::Line).append(each(self, item)).group()),
            });
        }
        if items.len() > 1 { all.align() } else { all }
    }

    /// A keyword or an operator, and the expression after it.
    fn clause(&mut self, before: Gap, expr: &Expr) -> Piece<'a> {
        docs![self.arena, self.gap(before), self.word(), self.expr(expr)]
    }

    fn query(&mut self, query: &Query) -> Piece<'a> {
        let mut all = self.arena.nil();
        if let Some(graph) = &query.graph {
            all = docs![self.arena, self.word(), self.graph(graph), self.gap(Gap::Line)];
        }
        if let Some(group) = &query.group {
            all = docs![
                self.arena,
                all,
                self.word(),
                self.word(),
                self.graph(group).nest(INDENT).group(),
                self.gap(Gap::Line)
            ];
        }
        if !query.order.is_empty() {
            all = docs![self.arena, all, self.order(&query.order), self.gap(Gap::Line)];
        }
        if let Some(limit) = &query.limit {
            all = docs![self.arena, all, self.word(), self.expr(limit), self.gap(Gap::Line)];
        }
        all.append(match &query.action {
            Action::Report { node, message, .. } => self.report(Some(node), Some(message)),
            Action::Return { content, into } => {
                let returned = self.word().append(self.commas(content, Self::expr));
                returned.append(
                    into.as_ref()
                        .map(|name| docs![self.arena, self.gap(Gap::Line), self.word(), self.template(name)].group()),
                )
            }
        })
    }

    /// Without `node`, a variable stands before the message.
    fn report(&mut self, node: Option<&Expr>, message: Option<&Template>) -> Piece<'a> {
        let Some(message) = message else { return self.words(2) };
        let head = match node {
            Some(node) => docs![self.arena, self.word(), self.word(), self.expr(node)],
            None => self.words(3),
        };
        head.append(self.gap(Gap::Line).append(self.template(message)).nest(INDENT).group())
    }

    fn graph(&mut self, graph: &Graph) -> Piece<'a> {
        let binding = |cursor: &mut Self, it: &Binding| cursor.token().append(cursor.clause(Gap::Space, &it.value));
        let bindings = self.commas(&graph.bindings, binding);
        bindings.append(graph.condition.as_ref().map(|condition| self.clause(Gap::Line, condition)))
    }

    fn order(&mut self, keys: &[SortKey]) -> Piece<'a> {
        let key = |cursor: &mut Self, by: &SortKey| {
            cursor.expr(&by.key).append(by.descending.then(|| cursor.gap(Gap::Space).append(cursor.token())))
        };
        docs![self.arena, self.word(), self.word(), self.commas(keys, key)]
    }

    fn marks(&mut self, marks: &[Mark]) -> Piece<'a> {
        let Some((first, rest)) = marks.split_first() else {
            return self.hanging(Gap::Nothing, |cursor| cursor.arena.nil());
        };
        self.block(|cursor| {
            let first = cursor.mark(first);
            rest.iter().fold(first, |all, mark| all.append(cursor.gap(Gap::Break)).append(cursor.mark(mark)))
        })
    }

    fn mark(&mut self, mark: &Mark) -> Piece<'a> {
        let mark = match mark {
            Mark::Add(content) => return self.word().append(self.expr(content)),
            Mark::AddAttributes(nodes) => return self.token().append(self.clause(Gap::Space, nodes)),
            Mark::Path(mark) => mark,
        };
        let mut all = self.word().append(self.expr(&mark.path));
        if let Some(rename) = &mark.rename {
            let keyword = self.gap(Gap::Space).append(self.word());
            all = docs![self.arena, all, keyword, rename.attribute.then(|| self.token()), self.token()];
        }
        if !mark.order.is_empty() {
            all = all.append(self.gap(Gap::Line).append(self.order(&mark.order)).nest(INDENT).group());
        }
        all.append(mark.block.as_ref().map(|block| self.gap(Gap::Space).append(self.marks(block))))
    }

    fn rules(&mut self, has_otherwise: bool, rules: &[Rule]) -> Piece<'a> {
        if rules.is_empty() && !has_otherwise {
            return self.marks(&[]);
        }
        self.block(|cursor| {
            let mut all = if has_otherwise { cursor.words(2) } else { cursor.arena.nil() };
            for (place, rule) in rules.iter().enumerate() {
                all =
                    all.append((place > 0 || has_otherwise).then(|| cursor.gap(Gap::Break))).append(cursor.rule(rule));
            }
            all
        })
    }

    fn rule(&mut self, rule: &Rule) -> Piece<'a> {
        let path = self.word().append(self.expr(&rule.path)).append(self.mode(rule.mode.as_ref()));
        let priority = rule.priority.as_ref().map(|number| self.clause(Gap::Space, number));
        let head = docs![self.arena, path, priority, self.gap(Gap::Space), self.token()];
        head.append(self.gap(Gap::Line).append(self.commas(&rule.content, Self::expr)).group()).nest(INDENT)
    }

    fn mode(&mut self, name: Option<&Word>) -> Option<Piece<'a>> {
        name.map(|_| self.gap(Gap::Space).append(self.words(2)))
    }

    fn apply(&mut self, apply: &Apply) -> Piece<'a> {
        let word = self.token();
        let path = apply.path.as_ref().map(|path| self.gap(Gap::Space).append(self.expr(path)));
        let mode = self.mode(apply.mode.as_ref());
        let order = (!apply.order.is_empty()).then(|| self.gap(Gap::Line).append(self.order(&apply.order)).group());
        docs![self.arena, word, path, mode, order, self.token()].nest(INDENT)
    }

    fn expr(&mut self, expr: &Expr) -> Piece<'a> {
        match &expr.kind {
            ExprKind::Var(_) | ExprKind::String(_) | ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Error => {
                self.token()
            }
            ExprKind::Parens(items) => self.parens(items, Self::expr),
            ExprKind::Call(_, args) => self.token().append(self.parens(args, Self::expr)),
            ExprKind::Path(_, steps) if steps.is_empty() => self.token(),
            ExprKind::Path(absolute, steps) => {
                let mut all = self.arena.nil();
                for (place, step) in steps.iter().enumerate() {
                    all = all.append((place > 0 || *absolute).then(|| self.token())).append(self.step(step));
                }
                all
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Not(only) => self.word().append(self.expr(only)),
            ExprKind::Negate(only) => self.token().append(self.expr(only)),
            ExprKind::If(..) => self.branches(expr).align().group(),
            ExprKind::Exists(graph) | ExprKind::Count(graph) => {
                self.word().append(self.hanging(Gap::Space, |cursor| cursor.graph(graph)))
            }
            ExprKind::Forall(graph, last) | ExprKind::Aggregate(_, graph, last) => self
                .word()
                .append(self.hanging(Gap::Space, |cursor| cursor.graph(graph).append(cursor.clause(Gap::Line, last)))),
            ExprKind::Loop(_, graph, last) => {
                let head = self.word().append(self.graph(graph)).group();
                head.append(self.clause(Gap::Line, last)).align().group()
            }
            ExprKind::Cast(cast) => {
                let operand = self.expr(&cast.operand).append(self.gap(Gap::Space));
                operand.append(self.words(3)).append(cast.optional.then(|| self.token()))
            }
            ExprKind::Element(element) => self.element(element),
            ExprKind::Query(query) => self.hanging(Gap::Space, |cursor| cursor.query(query)),
            ExprKind::Braces(items) => self.braces(items),
            ExprKind::Apply(apply) => self.apply(apply),
        }
    }

    fn step(&mut self, step: &Step) -> Piece<'a> {
        let own = match &step.kind {
            StepKind::Expr(expr) => self.expr(expr),
            _ if matches!(self.peek(), Some(Token::Axis(_) | Token::Fixed("@"))) => self.token().append(self.token()),
            _ => self.token(),
        };
        step.predicates.iter().fold(own, |all, test| all.append(self.hanging(Gap::Nothing, |it| it.expr(test))))
    }

    /// Connectives stand all on one line or each on its own. Other operators fill their lines.
    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Piece<'a> {
        let mut all = self.expr(first);
        for (place, (operator, next)) in rest.iter().enumerate() {
            // In `year[> 2000]` the first operand is not written.
            let gap = if place == 0 && first.span.bytes().is_empty() { Gap::Nothing } else { Gap::Line };
            let clause = self.clause(gap, next).nest(INDENT);
            all = all.append(if operator.is_connective() { clause } else { clause.group() });
        }
        all.group()
    }

    /// `if … then …`, and each `else` below it.
    fn branches(&mut self, expr: &Expr) -> Piece<'a> {
        let ExprKind::If(test, yes, no) = &expr.kind else { return self.expr(expr) };
        let head = self.word().append(self.expr(test)).append(self.clause(Gap::Line, yes).group());
        docs![self.arena, head, self.gap(Gap::Line), self.word(), self.branches(no)]
    }

    /// `{$x}`, but `{ if … }` and `{ count { … } }`.
    fn braces(&mut self, items: &[Expr]) -> Piece<'a> {
        fn is_plain(expr: &Expr) -> bool {
            let nests = matches!(expr.kind, ExprKind::If(..) | ExprKind::Element(_) | ExprKind::Braces(_));
            !nests
                && !matches!(expr.kind, ExprKind::Query(_))
                && expr.graph().is_none()
                && expr.children().into_iter().all(is_plain)
        }
        let gap = if items.iter().all(is_plain) { Gap::Nothing } else { Gap::Space };
        self.hanging(gap, |cursor| cursor.commas(items, Self::expr))
    }

    fn template(&mut self, template: &Template) -> Piece<'a> {
        self.through(template.span.bytes().end)
    }

    fn tag_name(&mut self, name: &TagName) -> Piece<'a> {
        match name {
            TagName::Fixed(_) | TagName::Current(_) => self.token(),
            TagName::Computed(expr) => self.braces(std::slice::from_ref(expr)),
        }
    }

    fn start_tag(&mut self, element: &Element) -> Piece<'a> {
        let name = self.token().append(self.tag_name(&element.name));
        let mut attributes = self.arena.nil();
        for (place, attribute) in element.attributes.iter().enumerate() {
            let gap = self.gap(if place == 0 { Gap::Space } else { Gap::Line });
            let attribute = match attribute {
                Attribute::Named(name, value) => {
                    docs![self.arena, self.tag_name(name), self.token(), self.template(value)]
                }
                Attribute::Copied(nodes) => self.braces(std::slice::from_ref(nodes)),
            };
            attributes = attributes.append(gap.append(attribute).group());
        }
        docs![self.arena, name, attributes.nest(1).align(), self.token()]
    }

    /// Beside text, white space may count, so only an element without text gets new lines of its own.
    fn element(&mut self, element: &Element) -> Piece<'a> {
        let (arena, before) = (self.arena, self.gap(Gap::Nothing));
        let start = self.start_tag(element);
        let has_text = element.content.iter().any(|child| matches!(child.kind, ExprKind::Text(_)));
        let mut content = arena.nil();
        for child in &element.content {
            let (comments, end) = self.content_gap(has_text);
            content = docs![arena, content, comments, end, self.expr(child)];
        }
        let (comments, end) = self.content_gap(has_text || element.content.is_empty());
        before.append(docs![arena, start, content.append(comments).nest(INDENT), end, self.token()].align().group())
    }

    /// What the lexer dropped between two children: white space, and XML comments.
    fn content_gap(&mut self, tight: bool) -> (Piece<'a>, Piece<'a>) {
        let (arena, blank) = (self.arena, self.blank());
        let line = |blank: &str| match blank.contains('\n') {
            true => arena.hardline(),
            false if tight => arena.nil(),
            false => arena.line_(),
        };
        let Some(start) = blank.find(|c| !is_space(c)) else { return (arena.nil(), line(blank)) };
        let end = blank.trim_end_matches(is_space).len();
        (line(&blank[..start]).append(self.verbatim(&blank[start..end])), line(&blank[end..]))
    }
}

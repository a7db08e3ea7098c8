//! What the two versions of XSLT do differently, and the control flow that both build from that.

use patc_guards::Target;
use patc_ir::plan::{self, Clause, Content, Expr, Grouping, Part, Plan, Predicate, Query, SortKey, Var};
use patc_xpath::{Code, Doc, Rewrites, call};

use crate::library::Library;
use crate::pattern::Definitions;
use crate::sheet::Sheet;
use crate::xml::{Node, Tag, branch, xsl};

/// Writes instructions into the open block.
pub(crate) type Body<'a, V> = &'a dyn Fn(&mut V);

/// How a loop is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// `xsl:apply-templates` and a rule, which an importing stylesheet can override.
    Rule,
    /// `xsl:for-each`.
    InPlace,
    /// `xsl:for-each` that may meet a node late, but not twice.
    EachOnce,
    /// `xsl:for-each` that may meet a node late or twice.
    AnyOrder,
}

impl Style {
    /// The same without a rule.
    pub fn in_place(self) -> Self {
        if self == Self::Rule { Self::InPlace } else { self }
    }

    /// The same for a set or a list. No pattern describes the members of a list.
    pub fn for_items(self, items: &Expr) -> Self {
        if items.ty.nodes().is_some() { self } else { self.in_place() }
    }
}

/// A loop over the nodes of a set, or the members of a list, that pass some tests.
pub(crate) struct Scan<'p> {
    pub var: Option<&'p Var>,
    pub nodes: &'p Expr,
    pub tests: Vec<&'p Expr>,
}

impl<'p> Scan<'p> {
    pub fn all(var: Option<&'p Var>, nodes: &'p Expr) -> Self {
        Self { var, nodes, tests: Vec::new() }
    }

    /// The first scan of a scope with the filters right after it, between the clauses before and after those.
    pub fn first(scope: &'p [Clause]) -> Option<(&'p [Clause], Self, &'p [Clause])> {
        let place = scope.iter().position(|clause| matches!(clause, Clause::Scan(..)))?;
        let (Clause::Scan(var, nodes), after) = scope[place..].split_first()? else { return None };
        let test = |clause: &'p Clause| if let Clause::Filter(test) = clause { Some(test) } else { None };
        let tests: Vec<&Expr> = after.iter().map_while(test).collect();
        let after = &after[tests.len()..];
        Some((&scope[..place], Self { var: Some(var), nodes, tests }, after))
    }

    /// The variable and the set of the last scan of a scope.
    pub fn last(scope: &'p [Clause]) -> Option<(&'p Var, &'p Expr)> {
        scope
            .iter()
            .rev()
            .find_map(|clause| if let Clause::Scan(var, nodes) = clause { Some((var, nodes)) } else { None })
    }
}

/// The scope of a [`Content::For`] whose matches are sorted, grouped or numbered.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'p> {
    /// The first clause loops, and none is a [`Clause::Row`].
    pub scope: &'p [Clause],
    pub order: &'p [SortKey],
    /// The variable of the [`Clause::Row`].
    pub row: Option<&'p Var>,
}

impl<'p> Rows<'p> {
    /// The scan, if that is the only loop and can itself give the order and the positions. Then the clauses after it.
    pub fn only_scan(&self) -> Option<(Scan<'p>, &'p [Clause])> {
        let (_, scan, after) = Scan::first(self.scope)?;
        self.can_follow(after).then_some((scan, after))
    }

    /// The grouping and the clauses after it.
    pub fn grouping(&self) -> Option<(&'p Grouping, &'p [Clause])> {
        if let [Clause::Group(grouping), after @ ..] = self.scope { Some((grouping, after)) } else { None }
    }

    /// Whether these clauses can run inside the loop that sorts and numbers.
    pub fn can_follow(&self, clauses: &[Clause]) -> bool {
        clauses.iter().all(|clause| match clause {
            Clause::Let(var, _) | Clause::Index(var, _) => {
                !self.order.iter().any(|it| Part::Expr(&it.key).mentions(var))
            }
            Clause::Filter(_) => self.row.is_none(),
            _ => false,
        })
    }
}

/// A method that gives an expression may first emit the variables that it needs.
pub(crate) trait Version<'p>: Sized {
    const NUMBER: &'static str;
    const TARGET: Target;

    fn sheet(&mut self) -> &mut Sheet;

    fn definitions(&self) -> &Definitions<'p>;

    /// Declares the params and inputs, and emits the checks of what the caller gave for them.
    fn parameters(&mut self, plan: &'p Plan);

    fn start(&mut self, query: &'p Query, rewrites: Rewrites<'p>);

    /// Declares what is left to declare, and gives the templates and functions that the stylesheet may call.
    fn finish(&mut self) -> Library;

    /// A string, or something that `xsl:value-of` turns into it.
    fn text(&mut self, text: &'p Expr) -> Code;

    /// Emits a string.
    fn write(&mut self, text: &'p Expr);

    /// Something whose effective boolean value is that of `test`.
    fn test(&mut self, test: &'p Expr) -> Code;

    /// Exactly the value of something that is no list.
    fn value(&mut self, value: &'p Expr) -> Code;

    fn set(&mut self, nodes: &'p Expr) -> Code;

    fn copy(&mut self, nodes: &'p Expr);

    /// Binds the variable of a [`Clause::Let`] or a [`Clause::Index`].
    fn define(&mut self, clause: &'p Clause);

    /// Runs `body` for each node or member, with that as the context.
    fn scan(&mut self, scan: &Scan<'p>, style: Style, body: Body<Self>);

    /// Runs `body` for each row in turn.
    fn rows(&mut self, rows: Rows<'p>, style: Style, body: Body<Self>);

    /// Binds the position of a row and the number of rows.
    fn number_row(&mut self, row: &'p Var, position: Code, last: Code);

    /// Names the variables that hold the position and the size for the node of a rule.
    fn name_place(&mut self, node: &'p Var, place: [String; 2]);

    /// Runs `body` as that of a template whose context is each of `vars`: a node of the document of `near`, or of any.
    fn in_template(&mut self, vars: &[&'p Var], near: Option<&'p Expr>, body: Body<Self>);

    /// The predicates of one step of a pattern, and then booleans about its node, if a pattern can hold them.
    fn in_pattern(
        &mut self,
        predicates: &[&'p Predicate],
        tests: &[(&'p Var, &'p Expr)],
        near: Option<&'p Expr>,
    ) -> Option<Doc>;

    /// A test of whether the context node of a template is in a set, which does not search the set.
    fn membership(&mut self, wish: &str, nodes: &'p Expr) -> Code;

    /// Emits the string of `text` in a script or a style, in such a way that it cannot end that element.
    fn write_raw(&mut self, text: Code);

    /// The instruction that writes a file, without its attributes and content.
    fn file(&mut self, name: &'p Expr) -> Tag;

    /// Emits what stops the transformation if two files would have one name.
    fn check_files(&mut self, results: Body<Self>);

    fn when(&mut self, test: &'p Expr, body: Body<Self>) {
        let test = self.test(test);
        self.only_if(&test, body);
    }

    fn emit(&mut self, node: impl Into<Node>) {
        self.sheet().emit(node);
    }

    fn block(&mut self, body: impl FnOnce(&mut Self)) -> Vec<Node> {
        let outer = self.sheet().open();
        body(self);
        self.sheet().close(outer)
    }

    fn inside(&mut self, tag: Tag, body: impl FnOnce(&mut Self)) {
        let children = self.block(body);
        self.emit(tag.holding(children));
    }

    fn only_if(&mut self, test: &Code, body: impl FnOnce(&mut Self)) {
        self.inside(xsl("if").code("test", test), body);
    }

    fn choose(&mut self, test: &Code, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let (yes, no) = (self.block(yes), self.block(no));
        if no.is_empty() {
            return self.emit(xsl("if").code("test", test).holding(yes));
        }
        let yes = xsl("when").code("test", test).holding(yes);
        let others = if let [only] = &no[..] { only.branches() } else { None };
        let others =
            others.unwrap_or_else(|| vec![(None, &no)]).into_iter().filter(|it| it.0.is_some() || !it.1.is_empty());
        self.emit(xsl("choose").holding([yes]).holding(others.map(branch)));
    }

    /// Runs `print` where variables are global.
    fn globally<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.sheet().at_top, true);
        let result = print(self);
        self.sheet().at_top = outer;
        result
    }

    /// Runs `body` for each match of a scope.
    fn matches(&mut self, scope: &'p [Clause], style: Style, body: Body<Self>) {
        for (place, clause) in scope.iter().enumerate() {
            match clause {
                Clause::Scan(_, nodes) if let Some((_, scan, rest)) = Scan::first(&scope[place..]) => {
                    // A rule for what is there at most once, as with an attribute, would only be in the way.
                    let own = if nodes.ty.is_many() { style.for_items(nodes) } else { style.in_place() };
                    return self.scan(&scan, own, &|this| this.matches(rest, style, body));
                }
                Clause::Filter(test) => return self.when(test, &|this| this.matches(&scope[place + 1..], style, body)),
                _ => self.define(clause),
            }
        }
        body(self);
    }

    /// Runs `body` for each match of the scope of a [`Content::For`], in the order of the keys.
    fn results(&mut self, scope: &'p [Clause], order: &'p [SortKey], style: Style, body: Body<Self>) {
        let (row, scope) = match scope {
            [scope @ .., Clause::Row(row)] => (Some(row), scope),
            _ => (None, scope),
        };
        let Some(start) = scope.iter().position(|clause| matches!(clause, Clause::Scan(..) | Clause::Group(_))) else {
            return self.matches(scope, style, &|this| {
                row.into_iter().for_each(|row| this.number_row(row, Code::atom("1"), Code::atom("1")));
                body(this);
            });
        };
        let rows = Rows { scope: &scope[start..], order, row };
        if order.is_empty() && row.is_none() && rows.grouping().is_none() {
            return self.matches(scope, style, body);
        }
        self.matches(&scope[..start], style, &|this| this.rows(rows, style, body));
    }

    /// Takes the place of the context in its loop for that of the row.
    fn count_rows(&mut self, rows: Rows<'p>) {
        rows.row.into_iter().for_each(|row| self.number_row(row, call("position", []), call("last", [])));
    }

    fn unknown(&mut self, span: patc_ir::Span) {
        self.sheet().refused.push(plan::unknown(span));
    }
}

pub(crate) fn has_file(content: &Content) -> bool {
    Part::Content(content).walk().any(|part| matches!(part, Part::Content(Content::File(..))))
}

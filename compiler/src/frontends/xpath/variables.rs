//! What an expression sees: its focus and its variables.

use std::rc::Rc;

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, Op};

use super::ast::Expr;
use super::sequence::{Part, Sequence};
use super::types::Kind;
use super::{Lower, Result};
use crate::limits;
use crate::suggest::did_you_mean;

#[derive(Clone, Default)]
pub struct Env {
    /// A function has none.
    pub(super) focus: Option<Focus>,
    /// What `current()` gives.
    pub(super) current: Option<Sequence>,
    /// Whether this is a pattern, in which a node with an error does not match.
    pub(super) in_pattern: bool,
    /// The first level of global variables that it sees before all others.
    pub(super) level: usize,
    pub(super) local: Option<Rc<Local>>,
}

#[derive(Clone)]
pub struct Focus {
    pub(super) item: Sequence,
    pub(super) position: Id,
    pub(super) last: Id,
}

pub(super) struct Local {
    name: String,
    binding: Result<Binding>,
    outer: Option<Rc<Local>>,
}

/// The errors of a variable count where it is used, so one that is never needed does no harm.
#[derive(Clone)]
pub(super) struct Binding {
    pub items: Sequence,
    pub errors: Option<Id>,
}

impl Env {
    pub(super) fn with(&self, name: &str, binding: Result<Binding>) -> Self {
        Self { local: Some(Rc::new(Local { name: name.into(), binding, outer: self.local.clone() })), ..self.clone() }
    }

    pub(super) fn with_items(&self, name: &str, items: Sequence) -> Self {
        self.with(name, Ok(Binding { items, errors: None }))
    }

    pub(super) fn focused(&self, focus: Focus) -> Self {
        Self { focus: Some(focus), in_pattern: false, ..self.clone() }
    }

    /// For what is declared once for all patterns.
    pub(super) fn global() -> Self {
        Self { level: 1, ..Self::default() }
    }

    fn locals(&self) -> impl Iterator<Item = &Local> {
        std::iter::successors(self.local.as_deref(), |local| local.outer.as_deref())
    }
}

impl Lower<'_> {
    /// The only item that there is.
    pub(super) fn alone(&mut self, item: Sequence) -> Focus {
        let one = self.number(1.0);
        Focus { item, position: one, last: one }
    }

    /// For an expression about the root of a document.
    pub fn at_root(&mut self, root: Id) -> Env {
        let focus = self.alone(self.nodes(root));
        Env { current: Some(focus.item.clone()), focus: Some(focus), ..Env::default() }
    }

    /// For the expressions of a rule about one node.
    pub fn at_node(&mut self, node: Id, position: Id, last: Id) -> Env {
        let item = self.nodes(node);
        Env { current: Some(item.clone()), focus: Some(Focus { item, position, last }), ..Env::default() }
    }

    /// Declares a variable, whose `Let`s `scope` gains. What is wrong with it is an error at once, but what is not
    /// supported only where it is used.
    pub fn declare(&mut self, name: &str, value: &Expr, env: &Env, scope: &mut Vec<Id>) -> Result<Env> {
        match self.catch(|this| this.expr(value, env)).and_then(|(items, errors)| self.bind(name, items, errors, scope))
        {
            Err(invalid @ super::Problem::Invalid(_)) => Err(invalid),
            binding => Ok(env.with(name, binding)),
        }
    }

    /// Gives names to all in a sequence that a variable of the IR can hold.
    pub(super) fn bind(
        &mut self,
        name: &str,
        items: Sequence,
        errors: Option<Id>,
        scope: &mut Vec<Id>,
    ) -> Result<Binding> {
        let is_lazy = items.is_path && self.is_looped(&items);
        let mut items = if is_lazy { items } else { self.settle(items)? };
        let name = name.replace(':', "-");
        for part in &mut items.parts {
            match part.kind {
                _ if part.scope.is_empty() => {}
                Kind::Node if self.has_scan(&part.scope) => continue,
                Kind::Node => *part = Part::new(Kind::Node, self.set_of(part)?),
                kind => *part = self.as_one_list(std::slice::from_ref(part), kind),
            }
            part.items = self.hold(&name, true, part.items, scope);
            part.present = part.present.map(|present| match part.kind.is_exact() {
                true => self.graph.is_present(part.items),
                false => self.hold(&format!("has-{name}"), false, present, scope),
            });
        }
        let errors = errors.map(|errors| self.hold(&format!("{name}-error"), false, errors, scope));
        Ok(Binding { items, errors })
    }

    /// Literals stay as they are, so that regular expressions and names of files can be made of them.
    fn hold(&mut self, name: &str, written: bool, value: Id, scope: &mut Vec<Id>) -> Id {
        const FEW: usize = 8;
        let size = self.graph.size(value);
        if size == 1 || size <= FEW && matches!(self.graph.op(value), Op::List(_)) {
            return value;
        }
        let variable = self.graph.variable_for(value, name, written, self.graph.span(value));
        scope.push(self.op(Op::Let { variable, value }));
        self.origins.insert(variable, value);
        variable
    }

    pub(super) fn variable(&mut self, name: &str, expr: &Expr, env: &Env) -> Result<Sequence> {
        let Binding { mut items, errors } = match env.locals().find(|local| local.name == name) {
            Some(local) => local.binding.clone()?,
            None => self.global(name, expr, env)?,
        };
        errors.into_iter().for_each(|errors| self.add_error(errors));
        items.parts.iter_mut().filter(|part| !part.scope.is_empty()).for_each(|part| self.renew(part));
        Ok(items)
    }

    /// Gives a part new variables, so that it can stand inside its own scope.
    fn renew(&mut self, part: &mut Part) {
        let results: Vec<Id> = [part.items].into_iter().chain(part.present).collect();
        let whole = self.graph.for_matches(part.scope.clone(), Vec::new(), &results);
        let copy = self.graph.duplicate(whole);
        let Op::For { scope, body, .. } = self.graph.op(copy) else { return };
        self.origins.extend(scope.iter().filter_map(|&clause| self.graph.op(clause).as_binding()));
        let results = self.graph.members(*body);
        (part.scope, part.items, part.present) = (scope.clone(), results[0], results.get(1).copied());
    }

    fn global(&mut self, name: &str, expr: &Expr, env: &Env) -> Result<Binding> {
        let globals = self.globals;
        let levels = (env.level..globals.len()).chain(0..env.level.min(globals.len()));
        let mut declared =
            levels.filter_map(|level| Some((level, globals[level].iter().position(|it| it.name == name)?))).peekable();
        let is_declared = declared.peek().is_some();
        let Some(key) = declared.find(|key| !matches!(self.known.get(key), Some(None))) else {
            let names = env.locals().map(|it| &*it.name).chain(globals.iter().copied().flatten().map(|it| &*it.name));
            let error = match is_declared {
                true => Diagnostic::error(format!("`${name}` depends on itself")),
                false => {
                    Diagnostic::error(format!("there is no variable `${name}`")).hints(did_you_mean(name, names, "$"))
                }
            };
            return Err(error.at(expr.span(), "used here").into());
        };
        self.global_at(key)
    }

    /// Lowers a global variable on its first use.
    pub(super) fn global_at(&mut self, (level, place): (usize, usize)) -> Result<Binding> {
        if let Some(Some(known)) = self.known.get(&(level, place)) {
            return known.clone();
        }
        let variable = &self.globals[level][place];
        if self.known.values().filter(|known| known.is_none()).count() > limits::NESTING {
            return Err(variable.value.unsupported(format!("a chain of more than {} variables", limits::NESTING)));
        }
        self.known.insert((level, place), None);
        let (outer, calls) = (std::mem::take(&mut self.errors), std::mem::take(&mut self.calls));
        let (root, mut lets) = (self.op(Op::Root), Vec::new());
        let env = Env { level, ..self.at_root(root) };
        let lowered = self.catch(|this| this.expr(&variable.value, &env));
        let binding = lowered.and_then(|(items, errors)| self.bind(&variable.name, items, errors, &mut lets));
        self.shared.extend(lets);
        (self.errors, self.calls) = (outer, calls);
        self.known.insert((level, place), Some(binding.clone()));
        binding
    }

    /// What is wrong with the global variables of one level, whether or not they are used.
    pub fn check_globals(&mut self, level: usize) -> Vec<super::Problem> {
        let count = self.globals[level].len();
        let check = |place| self.bounded(|this| this.global_at((level, place))).err();
        (0..count).filter_map(check).collect()
    }
}

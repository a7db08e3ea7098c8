//! The compiler's state, scopes, and how long each named value stays valid.

use hashbrown::HashMap;
use patc_ir::plan::{self, Aggregate, Plan, Type, Var, unknown};
use patc_ir::{Diagnostic, Span};
use patc_xml::{NodeFilter, Symbols};

use super::{Clause, Code, Definition, Grouping, Index, Items, Named, Running, Slot, Summary, Test, Value, Watch};
use crate::eval::Atom;
use crate::survey::Sites;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

pub(crate) fn compile(plan: &Plan, sites: Option<&Sites>) -> Result<(Code, Symbols)> {
    let (code, symbols, walks, vars, uses) = Default::default();
    let mut compiler = Compiler {
        plan,
        sites,
        code,
        symbols,
        walks,
        vars,
        uses,
        span: Span::default(),
        slots: 0,
        per_match: Vec::new(),
        today: super::calendar::today(),
    };
    compiler.code.is_watched = sites.is_some();
    for query in &plan.queries {
        compiler.vars.clear();
        (compiler.span, compiler.slots) = (query.span, 0);
        let first = compiler.code.definitions.len();
        compiler.scope(&query.shared)?;
        let items = compiler.pieces(&query.items)?;
        compiler.code.queries.push((items, first..compiler.code.definitions.len()));
    }
    Ok((compiler.code, compiler.symbols))
}

pub(super) struct Compiler<'a> {
    pub plan: &'a Plan,
    sites: Option<&'a Sites>,
    pub code: Code,
    pub symbols: Symbols,
    pub walks: HashMap<NodeFilter, Named>,
    /// The query at hand, for what has no place of its own.
    pub span: Span,
    /// Those of the query at hand. The next one uses them again.
    pub slots: usize,
    /// One day for the whole run, also if that goes on past midnight.
    pub today: Atom<'static>,
    /// The definitions that change from match to match.
    pub per_match: Vec<Named>,
    vars: HashMap<usize, (Storage, Uses)>,
    uses: Uses,
}

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Slot(Slot),
    Named(Named),
}

/// What an expression mentions, also through names.
#[derive(Clone, Copy, Default)]
struct Uses {
    document: bool,
    /// Slots are numbered from the outside in, so the least tells whether any is bound outside the expression.
    least_slot: Option<Slot>,
}

/// For how long a value stays the same.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Lifetime {
    Match,
    Document,
    Run,
}

impl Uses {
    fn add(&mut self, other: Self) {
        self.document |= other.document;
        self.least_slot = self.least_slot.into_iter().chain(other.least_slot).min();
    }

    fn lifetime(self) -> Lifetime {
        match self {
            Self { least_slot: Some(_), .. } => Lifetime::Match,
            Self { document: true, .. } => Lifetime::Document,
            _ => Lifetime::Run,
        }
    }
}

impl Compiler<'_> {
    pub fn watch(&self, expr: &plan::Expr) -> Watch {
        self.sites?.of(expr)
    }

    pub fn uses_document(&mut self) {
        self.uses.document = true;
    }

    pub fn var(&mut self, var: &Var) -> Result<Storage> {
        let (storage, uses) = *self.vars.get(&var.id).ok_or_else(|| unknown(self.span))?;
        self.uses.add(uses);
        Ok(storage)
    }

    pub fn bind_slot(&mut self, var: &Var) -> Slot {
        let slot = self.new_slot();
        self.vars.insert(var.id, (Storage::Slot(slot), Uses { document: false, least_slot: Some(slot) }));
        slot
    }

    fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        self.code.slots = self.code.slots.max(self.slots);
        self.slots - 1
    }

    /// Binds a variable that changes with each group, as if with the slot `changes_with`.
    fn bind_to_group(&mut self, var: &Var, changes_with: Slot) -> Named {
        let named = self.define(Definition::OfGroup, Lifetime::Match);
        self.vars.insert(var.id, (Storage::Named(named), Uses { document: false, least_slot: Some(changes_with) }));
        named
    }

    fn with_uses<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Uses)> {
        let (outer, first_own) = (std::mem::take(&mut self.uses), self.slots);
        let compiled = compile(self)?;
        let mut uses = std::mem::replace(&mut self.uses, outer);
        uses.least_slot = uses.least_slot.filter(|&slot| slot < first_own);
        self.uses.add(uses);
        Ok((compiled, uses))
    }

    pub fn with_lifetime<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Lifetime)> {
        self.with_uses(compile).map(|(compiled, uses)| (compiled, uses.lifetime()))
    }

    pub fn define(&mut self, definition: Definition, lifetime: Lifetime) -> Named {
        let named = self.code.definitions.len();
        self.code.definitions.push(definition);
        match lifetime {
            Lifetime::Run => self.code.constants.push(named),
            Lifetime::Match => self.per_match.push(named),
            Lifetime::Document => {}
        }
        named
    }

    pub fn scope(&mut self, clauses: &[plan::Clause]) -> Result<Vec<Clause>> {
        let mut scope =
            clauses.iter().filter_map(|clause| self.clause(clause).transpose()).collect::<Result<Vec<_>>>()?;
        if let Some(filter) = super::twins::needed_by(&scope).filter(|_| !self.code.is_watched) {
            scope.insert(0, Clause::Filter(Test::MayHaveTwins(filter)));
        }
        Ok(scope)
    }

    fn clause(&mut self, clause: &plan::Clause) -> Result<Option<Clause>> {
        let (var, (definition, uses)) = match clause {
            plan::Clause::Filter(test) => return Ok(Some(Clause::Filter(self.test(test)?))),
            plan::Clause::Scan(var, items) => {
                let items = self.items(items)?;
                return Ok(Some(Clause::Scan(self.bind_slot(var), items)));
            }
            plan::Clause::Group(grouping) => return Ok(Some(Clause::Group(Box::new(self.grouping(grouping)?)))),
            plan::Clause::Let(var, expr) => (var, self.with_uses(|this| this.definition(expr))?),
            plan::Clause::Index(var, index) => (var, self.with_uses(|this| this.index(index))?),
            _ => return Err(unknown(self.span)),
        };
        let named = self.define(definition, uses.lifetime());
        self.vars.insert(var.id, (Storage::Named(named), uses));
        Ok((uses.lifetime() == Lifetime::Match).then_some(Clause::Forget(named)))
    }

    fn definition(&mut self, expr: &plan::Expr) -> Result<Definition> {
        match expr.ty {
            Type::Nodes(_) => self.set(expr).map(Definition::Set),
            Type::Value(_) => self.value(expr).map(Definition::Value),
            _ => self.members(expr).map(Definition::List),
        }
    }

    fn items(&mut self, expr: &plan::Expr) -> Result<Items> {
        if expr.ty.nodes().is_some() {
            self.set(expr).map(Items::Nodes)
        } else {
            self.members(expr).map(Items::Members)
        }
    }

    fn grouping(&mut self, grouping: &plan::Grouping) -> Result<Grouping> {
        let (scope, slot) = (self.scope(&grouping.scope)?, self.new_slot());
        let keys = self.each(&grouping.keys, |this, (_, key)| this.value(key))?;
        let gathered = self.each(&grouping.gathered, |this, (_, items)| this.items(items))?;
        let mut bind = |(var, _): &(Var, plan::Expr)| self.bind_to_group(var, slot);
        let keys = grouping.keys.iter().map(&mut bind).zip(keys).collect();
        Ok(Grouping { slot, scope, keys, gathered: grouping.gathered.iter().map(bind).zip(gathered).collect() })
    }

    fn index(&mut self, index: &plan::Index) -> Result<Definition> {
        let records = self.items(&index.records)?;
        let record = self.bind_slot(&index.record);
        let keys = self.each(&index.keys, Self::members)?;
        let summary = match &index.summary {
            plan::Summary::Records => Summary::Records,
            plan::Summary::Presence => Summary::Presence,
            plan::Summary::Others => Summary::Others,
            plan::Summary::Values(comparison, values) => Summary::Values(*comparison, self.members(values)?),
            plan::Summary::Number { group: var, value, otherwise } => {
                let group = self.bind_to_group(var, record);
                Summary::Number { group, value: self.value(value)?, otherwise: *otherwise }
            }
            plan::Summary::Running(running) => {
                let (aggregate, value) = match &running.aggregate {
                    Some((aggregate, value)) => (*aggregate, self.value(value)?),
                    None => (Aggregate::Sum, Value::Constant(Some(Atom::count(1)))),
                };
                let order = self.members(&running.order)?;
                Summary::Running(Running { comparison: running.comparison, order, aggregate, value })
            }
            _ => return Err(unknown(index.records.span)),
        };
        Ok(Definition::Index(Box::new(Index { record, records, keys, summary })))
    }

    pub fn each<A, B>(&mut self, all: &[A], compile: impl Fn(&mut Self, &A) -> Result<B>) -> Result<Vec<B>> {
        all.iter().map(|one| compile(self, one)).collect()
    }
}

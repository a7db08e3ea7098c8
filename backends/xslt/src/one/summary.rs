//! Lookups that answer with a boolean or a number.
//!
//! libxslt copies all records that `key()` finds, on each call. So answers for the keys that many records share are
//! computed once, into a table, and `key()` is asked only for the others. A sample tells which keys those are: a key
//! that it misses has few records, all but certainly, and either way the answer is the same.

use std::rc::Rc;

use patc_ir::plan::{Clause, Comparison, Expr, ExprKind, Function, Part, Scalar, Summary, Var};
use patc_xpath::{Code, Level, call};

use super::condition::{compared, either};
use super::index::{Keys, Probe, Source, Table, keyed, row_key};
use super::list::{encode, scalar};
use super::number::{constant, extreme};
use super::path::{filter, pick, step};
use super::set::Pass;
use super::text::literal;
use super::{Binding, Home, Mode, One};
use crate::pattern::{Step, portable};
use crate::sheet::call_template;
use crate::version::{Body, Version};
use crate::xml::{plain, show, value_of, xsl};

/// More records make a key common, if they are only copied.
pub(super) const MANY: usize = 500;
/// The same, if each is looked at.
const SOME: usize = 60;

/// The answers that are computed once.
pub(super) enum Kept {
    Nothing,
    /// The common keys. Each has two records or more.
    Keys(Code),
    /// A row with the values for each common key, and the set of those rows.
    Common {
        rows: Code,
        any: Code,
        /// A key that finds the values without their records.
        by_value: Option<Code>,
    },
    /// A row for every key, as even a few records are slow to look at.
    All(Code),
}

/// The stride is a prime, so that keys which take turns are all met.
pub(super) fn sample(nodes: Code) -> Code {
    pick(nodes, "position() mod 61 = 0")
}

impl<'p> One<'p> {
    pub(super) fn common_table(&mut self, key: Code, root: Code, sample: Code, limit: usize) -> Code {
        let params = [("index", key), ("root", root), ("sample", sample), ("limit", Code::atom(limit.to_string()))];
        self.tree("common-keys", |this| this.emit(call_template("common", params)))
    }

    /// The keys of all records, or of a sample.
    fn record_keys(&mut self, table: &Table<'p>, choose: fn(Code) -> Code) -> Code {
        let index = table.index;
        if let Source::Rows(rows) = &table.source {
            return step(choose(step(rows.clone(), "row")), "key");
        }
        let records = choose(self.nodes(&index.records));
        match &index.keys[..] {
            [only] if let Some(path) = self.steps_from(only, &index.record) => {
                path.iter().fold(records, |from, next| step(from, next))
            }
            _ => {
                let write = |this: &mut Self| this.here(&index.record, |this| this.write_keys(&index.keys, Vec::new()));
                step(self.tree("keys", |this| this.visit(&records, table.home, &Pass::IN_ORDER, &write)), "key")
            }
        }
    }

    /// The child and attribute steps from a record to some strings, if that is all they are.
    fn steps_from(&self, strings: &'p Expr, record: &Var) -> Option<Vec<String>> {
        let nodes = match &strings.kind {
            ExprKind::Each(Scalar::String, nodes) => nodes,
            ExprKind::Convert(Scalar::String, node) if matches!(node.kind, ExprKind::Var(_)) => node,
            _ => return None,
        };
        let path = self.definitions.path(nodes);
        let text = |step: &Step| {
            let is_plain = !step.deep && step.predicates.is_empty() && !step.test.to_string().starts_with("*:");
            is_plain.then(|| format!("{}{}", if step.attribute { "@" } else { "" }, portable(step.test)))
        };
        matches!(&path.start.kind, ExprKind::Var(var) if var == record)
            .then(|| path.steps.iter().map(text).collect())?
    }

    pub(super) fn keep(&mut self, var: &Var, table: &Rc<Table<'p>>) -> Kept {
        let (key, root) = match (&table.source, &table.index.summary) {
            (Source::Scan, _) | (_, Summary::Records) => return Kept::Nothing,
            (Source::Key(name), _) => (name.clone(), self.root(table.home)),
            (Source::Rows(rows), _) => (literal("patc:row"), rows.clone()),
        };
        if matches!(table.index.summary, Summary::Presence | Summary::Others) {
            let keys = self.record_keys(table, sample);
            let common = self.common_table(key, root, keys, MANY);
            return Kept::Keys(self.sheet.variable("common", &step(common, "row/key")));
        }
        let is_quick = self.is_quick(table);
        let by_value = is_quick.then(|| self.declare_value_key(var, table)).flatten();
        let keys = self.record_keys(table, if is_quick { sample } else { |all| all });
        let keys = match is_quick {
            true => self.common_table(by_value.clone().unwrap_or(key), root, keys, SOME),
            false => self.tree("distinct-keys", |this| this.emit(call_template("distinct", [("nodes", keys)]))),
        };
        let rows = self.tree("summary", |this| {
            this.visit(&step(keys, "row/key"), Home::Other, &Pass { name: "key", ..Pass::IN_ORDER }, &|this| {
                let key = this.focus.name.clone().unwrap_or_else(|| Code::atom("."));
                this.inside(plain("row"), |this| {
                    this.emit(plain("key").holding([value_of(&Code::atom("."))]));
                    match &by_value {
                        Some(name) => this.in_document(table.home, &|it| it.write_two(keyed(name, key.clone()))),
                        None => this.write_digest(table, &key),
                    }
                });
            });
        });
        if !is_quick {
            return Kept::All(rows);
        }
        let any = self.sheet.variable("common", &step(rows.clone(), "row[1]"));
        Kept::Common { rows, any, by_value }
    }

    /// Whether plain XPath gives the answer from the records that `key()` finds, also if there are none.
    fn is_quick(&mut self, table: &Rc<Table<'p>>) -> bool {
        let (index, group) = (table.index, Binding::Group(table.clone(), literal("")));
        let answer = |this: &mut Self| match &index.summary {
            Summary::Values(Comparison::NotEqual, values) if scalar(values) == Scalar::String => {
                this.here(&index.record, |it| it.strings(values))
            }
            Summary::Number { group: var, value, otherwise: Some(0.0) } if this.counts(value, var) => {
                this.bound(var, group, |this| this.number(value))
            }
            _ => this.fail(),
        };
        matches!(table.source, Source::Key(_))
            && self.probe(Mode::Expression, |it| it.at(None, table.home, answer)).is_some()
    }

    /// Whether `value` counts what is reached from `group`, and so is 0 if that is empty.
    fn counts(&self, value: &'p Expr, group: &Var) -> bool {
        let mut nodes = match &value.kind {
            ExprKind::Call(Function::Count, args) => &args[0],
            ExprKind::Count(scope) if let Some(Clause::Scan(_, nodes)) = scope.first() => nodes,
            _ => return false,
        };
        while let ExprKind::Step(from, ..) | ExprKind::Filter(from, _) = &nodes.kind {
            nodes = from;
        }
        matches!(&nodes.kind, ExprKind::Var(var) if var == group)
    }

    fn declare_value_key(&mut self, var: &Var, table: &Table<'p>) -> Option<Code> {
        let index = table.index;
        let (Summary::Values(_, values), [key]) = (&index.summary, &index.keys[..]) else { return None };
        let (down, to_key) = (self.steps_from(values, &index.record)?, self.steps_from(key, &index.record)?);
        let pattern = down.iter().fold(self.key_pattern(&index.records)?, |from, next| step(from, next));
        let up = down.iter().map(|_| "..").chain(to_key.iter().map(String::as_str));
        Some(self.sheet.key(&format!("{}-values", var.name), &pattern, &up.fold(Code::atom("."), step)))
    }

    /// Emits the `value` elements that stand for all records with a key.
    fn write_digest(&mut self, table: &Rc<Table<'p>>, key: &Code) {
        let (index, probe) = (table.index, Probe::Key(key.clone()));
        let Summary::Values(comparison, values) = &index.summary else {
            return self.inside(plain("value"), |this| this.write_number(table, key));
        };
        let write = |this: &mut Self| this.here(&index.record, |this| this.write_members(values, "value"));
        let all = step(self.tree("values", |this| this.each_found(table, &probe, &Pass::ANY_ORDER, &write)), "value");
        if *comparison == Comparison::NotEqual {
            return self.write_two(all);
        }
        let greatest = matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual);
        self.emit(plain("value").holding([extreme(scalar(values), &all, greatest)]));
    }

    /// Emits a `value` element for the first node, and for the first that differs from it.
    fn write_two(&mut self, all: Code) {
        let first = self.fixed("first", pick(all.clone(), "1"));
        let other = pick(filter(all, compared(Code::atom("."), "!=", first.clone())), "1");
        let value = plain("value").holding([value_of(&Code::atom("."))]);
        self.emit(xsl("for-each").code("select", &Code::chain(Level::Union, "|", vec![first, other])).holding([value]));
    }

    /// Emits the number for the records with a key: its digits if it is whole, or else its text.
    fn write_number(&mut self, table: &Rc<Table<'p>>, key: &Code) {
        let Summary::Number { group, value, otherwise } = &table.index.summary else { return };
        let is_whole = *otherwise == Some(0.0) && self.is_whole(value);
        let write = |this: &mut Self| {
            this.bound(group, Binding::Group(table.clone(), key.clone()), |this| match is_whole {
                true => this.write_whole(value),
                false => this.write_encoded(value),
            });
        };
        if matches!(table.source, Source::Key(_)) { self.in_document(table.home, &write) } else { write(self) }
    }

    pub(super) fn write_summary(&mut self, lookup: &'p Expr) {
        let Some((table, probe)) = self.search(lookup) else { return self.unknown(lookup.span) };
        let Summary::Number { otherwise, .. } = table.index.summary else { return self.unknown(lookup.span) };
        let keys = self.probe_keys(&probe);
        let key = self.fixed("key", if keys.set.is_some() { pick(keys.code, "1") } else { keys.code });
        let computed = |this: &mut Self| this.write_number(&table, &key);
        let no_record = |this: &mut Self| match otherwise {
            Some(number) if this.is_whole(lookup) => this.emit(value_of(&constant(number))),
            Some(number) => this.emit(encode(lookup, constant(number))),
            None => {}
        };
        let mut from_table = |rows: &Code, absent: Body<Self>| {
            let value = step(row_key(key.clone()), "value");
            let kept = |this: &mut Self| this.emit(xsl("for-each").code("select", rows).holding([value_of(&value)]));
            self.choose(&filter(rows.clone(), row_key(key.clone())), kept, absent);
        };
        match &table.kept {
            Kept::All(rows) => from_table(rows, &no_record),
            Kept::Common { rows, .. } => from_table(rows, &computed),
            _ => {
                let found = self.any_found(&table, &Probe::Key(key.clone()), &|_| call("true", []));
                self.choose(&found, computed, no_record);
            }
        }
    }

    /// The number as plain XPath, if no key is common and that may be assumed.
    pub(super) fn rare_number(&mut self, lookup: &'p Expr) -> Code {
        let Some((table, probe)) = self.search(lookup).filter(|it| self.assume_rare(&it.0)) else { return self.fail() };
        let Summary::Number { group, value, .. } = &table.index.summary else { return self.fail() };
        // The key is printed in this context, where the group stands at the start of the count.
        let key = self.probe_keys(&probe).code;
        let uses = Part::Expr(value).exprs().filter(|it| matches!(&it.kind, ExprKind::Var(var) if var == group));
        if uses.count() > 1 {
            return self.fail();
        }
        self.bound(group, Binding::Group(table.clone(), key), |this| this.number(value))
    }

    fn assume_rare(&mut self, table: &Table<'p>) -> bool {
        let (Kept::Common { any, .. }, Some(assumed)) = (&table.kept, &mut self.assumed) else { return false };
        if assumed.iter().all(|known| show(known) != show(any)) {
            assumed.push(any.clone());
        }
        true
    }

    pub(super) fn summary_test(&mut self, lookup: &'p Expr) -> Code {
        let (Some((table, probe)), ExprKind::Lookup { with, .. }) = (self.search(lookup), &lookup.kind) else {
            return self.fail();
        };
        match (&table.index.summary, with.as_deref(), &table.kept) {
            _ if self.mode == Mode::Closed => self.fail(),
            (Summary::Presence | Summary::Others, other, Kept::Keys(common)) => {
                self.has_record(&table, &probe, other, common)
            }
            (Summary::Presence, ..) => self.any_found(&table, &probe, &|_| call("true", [])),
            (Summary::Others, Some(other), _) => self.any_found(&table, &probe, &|this| {
                compared(call("generate-id", []), "!=", call("generate-id", [this.nodes(other)]))
            }),
            (Summary::Values(..), Some(with), _) if self.assume_rare(&table) => self.ask_records(&table, &probe, with),
            (Summary::Values(comparison, _), Some(with), Kept::All(rows)) => {
                self.some_key(&probe, &|this, key, mark| {
                    this.mark_if(&|this| this.ask_table(rows, key, *comparison, with), mark);
                })
            }
            (Summary::Values(comparison, _), Some(with), Kept::Common { rows, .. }) => {
                self.some_key(&probe, &|this, key, mark| {
                    let ask_table = |this: &mut Self| this.ask_table(rows, key, *comparison, with);
                    let ask_records = |this: &mut Self| this.ask_records(&table, &Probe::Key(key.clone()), with);
                    let is_common = filter(rows.clone(), row_key(key.clone()));
                    this.choose(
                        &is_common,
                        |this| this.mark_if(&ask_table, mark),
                        |this| this.mark_if(&ask_records, mark),
                    );
                })
            }
            (Summary::Values(..), Some(with), _) => self.ask_records(&table, &probe, with),
            _ => self.fail(),
        }
    }

    fn has_record(&mut self, table: &Table<'p>, probe: &Probe<'p>, other: Option<&'p Expr>, common: &Code) -> Code {
        let ask = |this: &mut Self, probe: &Probe<'p>| {
            let (root, home) = match &table.source {
                Source::Rows(rows) => (rows.clone(), Home::Other),
                _ => (this.root(table.home), table.home),
            };
            let test = |this: &mut Self| {
                let is_key = matches!(table.source, Source::Key(_));
                let found = if is_key { this.found(table, probe) } else { row_key(this.probe_keys(probe).code) };
                let Some(other) = other.map(|other| this.nodes(other)) else { return found };
                if is_key {
                    let together = Code::chain(Level::Union, "|", vec![found, other]);
                    return compared(call("count", [together]), ">", Code::atom("1"));
                }
                compared(step(found, "@id"), "!=", call("generate-id", [other]))
            };
            let found = if home == this.focus.home && home != Home::Other {
                test(this)
            } else {
                this.any_of(root, home, &test)
            };
            either(compared(this.probe_keys(probe).code, "=", common.clone()), found)
        };
        self.attempt(|this| ask(this, probe)).unwrap_or_else(|| {
            let keys = self.probe_keys(probe).code;
            let keys = self.fixed("key", keys);
            ask(self, &Probe::Key(keys))
        })
    }

    /// Whether `body` calls for a mark with some key of a lookup.
    fn some_key(&mut self, probe: &Probe<'p>, body: &dyn Fn(&mut Self, &Code, Body<Self>)) -> Code {
        let marks = self.marks("found", |this, mark| {
            let with_key = |this: &mut Self, key: Code| {
                let key = this.fixed("key", key);
                body(this, &key, mark);
            };
            let Keys { code, set } = this.probe_keys(probe);
            match set {
                Some(home) => this.visit(&code, home, &Pass::ANY_ORDER, &|this| with_key(this, Code::atom("."))),
                None => with_key(this, code),
            }
        });
        call("string", [marks])
    }

    fn ask_table(&mut self, rows: &Code, key: &Code, comparison: Comparison, with: &'p Expr) -> Code {
        let (values, scalar) = (step(row_key(key.clone()), "value"), scalar(with));
        if scalar == Scalar::String && comparison == Comparison::NotEqual {
            return self.any_of(rows.clone(), Home::Other, &|it| {
                compared(values.clone(), comparison.symbol(), it.strings(with))
            });
        }
        self.some(with, &|this, member| {
            this.any_of(rows.clone(), Home::Other, &|this| {
                this.any_of(values.clone(), Home::Other, &|it| {
                    it.compare_members(scalar, comparison, &it.own_text(scalar), member)
                })
            })
        })
    }

    fn ask_records(&mut self, table: &Table<'p>, probe: &Probe<'p>, with: &'p Expr) -> Code {
        let Summary::Values(comparison, values) = &table.index.summary else { return self.fail() };
        match &table.kept {
            Kept::Common { by_value: Some(name), .. } if table.home == self.focus.home => {
                let found = keyed(name, self.probe_keys(probe).code);
                compared(found, comparison.symbol(), self.strings(with))
            }
            _ => self.any_found(table, probe, &|it| {
                it.here(&table.index.record, |it| it.compare(*comparison, values, with))
            }),
        }
    }

    /// Whether `test` holds for some record that a lookup finds.
    fn any_found(&mut self, table: &Table<'p>, probe: &Probe<'p>, test: &dyn Fn(&mut Self) -> Code) -> Code {
        if let Some(records) = self.attempt(|this| this.found(table, probe)) {
            return self.any_of(records, table.home, test);
        }
        let marks =
            self.marks("found", |it, mark| it.each_found(table, probe, &Pass::ANY_ORDER, &|it| it.mark_if(test, mark)));
        call("string", [marks])
    }
}

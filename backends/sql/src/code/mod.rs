//! Pieces of SQL that know how tightly they bind, so that no bracket is needless and none is missing.

mod quote;
mod rows;
mod template;

pub use quote::{LONGEST_IDENTIFIER, Names, identifier, xpath_string};
pub use rows::Rows;
pub use template::fill;

type Doc = pretty::RcDoc<'static>;

const INDENT: isize = 2;

/// PostgreSQL's limit on the arguments of a function.
const MOST_ARGUMENTS: usize = 100;

/// SQL from a template, as [`fill`] describes it.
macro_rules! sql {
    ($template:expr $(, $part:expr)* $(,)?) => {
        $crate::code::fill($template, &[$(&$part),*])
    };
}
pub(crate) use sql;

/// Levels of precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    Operator,
    Primary,
}

/// What it costs to print a piece twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// Nothing, but the planner computes what is made of it, even in a branch of `CASE` that is never taken.
    Constant,
    /// Next to nothing: a column, or a member of an array.
    Cheap,
    Other,
}

/// An expression, a query or a part of one. As a condition, `NULL` stands for false.
#[derive(Clone)]
pub struct Sql {
    doc: Doc,
    level: Level,
    pub cost: Cost,
    /// Whether it is text with the collation `"C"`.
    is_collated: bool,
}

impl Sql {
    fn new(doc: Doc, level: Level) -> Self {
        Self { doc, level, cost: Cost::Other, is_collated: false }
    }

    /// A keyword, or something that is already quoted.
    pub fn word(text: impl Into<String>) -> Self {
        Self::new(Doc::text(text.into()), Level::Primary)
    }

    pub fn name(name: &str) -> Self {
        Self::word(identifier(name))
    }

    pub fn text(text: &str) -> Self {
        Self { cost: Cost::Constant, ..Self::word(quote::string(text)) }
    }

    pub fn number(number: impl Into<f64>) -> Self {
        let number = number.into() + 0.0;
        let is_short = number == 0.0 || (1e-5..1e15).contains(&number.abs());
        let digits = if is_short { number.to_string() } else { format!("{number:e}") };
        let level = if number < 0.0 { Level::Operator } else { Level::Primary };
        Self { level, cost: Cost::Constant, ..Self::word(digits) }
    }

    /// An exact number with all its digits.
    pub fn decimal(number: &patc_ir::value::Number) -> Self {
        let level = if number.is_negative() { Level::Operator } else { Level::Primary };
        Self { level, cost: Cost::Constant, ..Self::word(number.to_string()) }
    }

    pub fn index(index: usize) -> Self {
        Self { cost: Cost::Constant, ..Self::word(index.to_string()) }
    }

    /// A column of the table that this names.
    pub fn column(&self, name: &str) -> Self {
        sql!("$0.$1", self, Self::name(name)).cheap()
    }

    /// This text in the form that sorts by code point, whatever the database's collation.
    pub fn collated(&self) -> Self {
        if self.is_collated { self.clone() } else { Self { is_collated: true, ..sql!("#0 COLLATE \"C\"", self) } }
    }

    pub fn cheap(self) -> Self {
        Self { cost: Cost::Cheap, ..self }
    }

    /// This piece, which does little with `part` and so costs as much.
    pub fn like(self, part: &Self) -> Self {
        Self { cost: part.cost, ..self }
    }

    /// With a line of comment above it.
    pub fn noted(self, comment: &str) -> Self {
        Self { doc: Doc::text(format!("-- {comment}")).append(Doc::hardline()).append(self.doc), ..self }
    }

    fn at(&self, level: Level) -> Doc {
        if self.level >= level { self.doc.clone() } else { Doc::text("(").append(self.doc.clone().nest(1)).append(")") }
    }

    pub fn render(&self) -> String {
        self.doc.pretty(116).to_string()
    }
}

/// The tree is balanced, because dropping a document recurses.
fn join(docs: &[Doc], between: &Doc) -> Doc {
    match docs {
        [] => Doc::nil(),
        [only] => only.clone(),
        _ => {
            let (left, right) = docs.split_at(docs.len() / 2);
            join(left, between).append(between.clone()).append(join(right, between))
        }
    }
}

fn chain(level: Level, between: Doc, parts: &[Sql]) -> Sql {
    if let [only] = parts {
        return only.clone();
    }
    let docs: Vec<Doc> = parts.iter().map(|part| part.at(level)).collect();
    Sql::new(join(&docs, &between).group(), level)
}

/// One or more pieces with a keyword between them, which may be empty.
pub fn separated(keyword: &str, parts: &[Sql]) -> Sql {
    chain(Level::Or, Doc::line().append(if keyword.is_empty() { String::new() } else { format!("{keyword} ") }), parts)
}

pub fn commas(parts: &[Sql]) -> Sql {
    chain(Level::Or, Doc::text(",").append(Doc::line()), parts)
}

pub fn all(conditions: &[Sql]) -> Sql {
    chain(Level::And, Doc::line().append("AND "), conditions)
}

pub fn any(conditions: &[Sql]) -> Sql {
    separated("OR", conditions)
}

/// Texts one after the other. `NULL` counts as empty, and the whole can be `NULL` only if it has one part.
pub fn concat(parts: &[Sql]) -> Sql {
    match parts {
        [] => Sql::text(""),
        [only] => only.clone(),
        _ if parts.len() <= MOST_ARGUMENTS => sql!("concat($0)", commas(parts)),
        _ => concat(&parts.chunks(MOST_ARGUMENTS).map(concat).collect::<Vec<_>>()),
    }
}

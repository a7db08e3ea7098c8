//! How operators are spelled, and how tightly each binds.

use patc_ir::plan::{Arithmetic, Comparison};

use super::ast::{Expr, ExprKind, Operator};

/// The levels of the grammar, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Clause,
    Implies,
    Iff,
    Xor,
    Or,
    And,
    Not,
    Comparison,
    Range,
    Sum,
    Product,
    Sign,
    Union,
    Intersection,
    Cast,
    Path,
    Primary,
}

const OPERATORS: [(&str, Operator, Precedence); 30] = {
    use Comparison::{After, Before, Equal, Greater, GreaterOrEqual, Is, Less, LessOrEqual, NotEqual};
    use Operator::{Compare, CompareValues};
    [
        ("implies", Operator::Implies, Precedence::Implies),
        ("iff", Operator::Iff, Precedence::Iff),
        ("xor", Operator::Xor, Precedence::Xor),
        ("or", Operator::Or, Precedence::Or),
        ("and", Operator::And, Precedence::And),
        ("=", Compare(Equal), Precedence::Comparison),
        ("!=", Compare(NotEqual), Precedence::Comparison),
        ("<", Compare(Less), Precedence::Comparison),
        ("<=", Compare(LessOrEqual), Precedence::Comparison),
        (">", Compare(Greater), Precedence::Comparison),
        (">=", Compare(GreaterOrEqual), Precedence::Comparison),
        ("is", Compare(Is), Precedence::Comparison),
        ("<<", Compare(Before), Precedence::Comparison),
        (">>", Compare(After), Precedence::Comparison),
        ("eq", CompareValues(Equal), Precedence::Comparison),
        ("ne", CompareValues(NotEqual), Precedence::Comparison),
        ("lt", CompareValues(Less), Precedence::Comparison),
        ("le", CompareValues(LessOrEqual), Precedence::Comparison),
        ("gt", CompareValues(Greater), Precedence::Comparison),
        ("ge", CompareValues(GreaterOrEqual), Precedence::Comparison),
        ("to", Operator::To, Precedence::Range),
        ("+", Operator::Arithmetic(Arithmetic::Add), Precedence::Sum),
        ("-", Operator::Arithmetic(Arithmetic::Subtract), Precedence::Sum),
        ("*", Operator::Arithmetic(Arithmetic::Multiply), Precedence::Product),
        ("div", Operator::Arithmetic(Arithmetic::Divide), Precedence::Product),
        ("idiv", Operator::IntegerDivide, Precedence::Product),
        ("mod", Operator::Arithmetic(Arithmetic::Modulo), Precedence::Product),
        ("|", Operator::Union, Precedence::Union),
        ("intersect", Operator::Intersect, Precedence::Intersection),
        ("except", Operator::Except, Precedence::Intersection),
    ]
};

impl Operator {
    pub fn all() -> impl Iterator<Item = Self> {
        OPERATORS.into_iter().map(|it| it.1)
    }

    pub fn symbol(self) -> &'static str {
        OPERATORS.into_iter().find(|it| it.1 == self).map_or("", |it| it.0)
    }

    pub fn precedence(self) -> Precedence {
        OPERATORS.into_iter().find(|it| it.1 == self).map_or(Precedence::Clause, |it| it.2)
    }

    /// Whether it joins conditions.
    pub fn is_connective(self) -> bool {
        self.precedence() <= Precedence::And
    }
}

impl Expr {
    pub fn precedence(&self) -> Precedence {
        match &self.kind {
            ExprKind::If(..) | ExprKind::Loop(..) | ExprKind::Apply(_) => Precedence::Clause,
            // A word after `/` would be taken for its step.
            ExprKind::Path(_, steps) if steps.is_empty() => Precedence::Clause,
            ExprKind::Chain(_, rest) => rest[0].0.precedence(),
            ExprKind::Not(_) => Precedence::Not,
            ExprKind::Negate(_) => Precedence::Sign,
            ExprKind::Cast(_) => Precedence::Cast,
            ExprKind::Path(..) => Precedence::Path,
            _ => Precedence::Primary,
        }
    }

    /// In parentheses, unless it binds more tightly than `level`.
    pub fn above(self, level: Precedence) -> Self {
        if self.precedence() > level { self } else { Self { span: self.span, kind: ExprKind::Parens(vec![self]) } }
    }

    /// Without the parentheses around it.
    pub fn bare(&self) -> &Self {
        match &self.kind {
            ExprKind::Parens(items) if let [only] = &items[..] => only.bare(),
            _ => self,
        }
    }
}

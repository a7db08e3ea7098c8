//! Text to a syntax tree.

use std::rc::Rc;

use lalrpop_util::ParseError;
use patc_ir::Diagnostic;

use super::ast::{Expr, ExprKind};
use super::lexer::Lexer;
use super::{Namespaces, Source, grammar};

/// An expression that cannot be read is [broken](ExprKind::Broken).
pub fn parse(source: Source, namespaces: Namespaces<'_>) -> Expr {
    let source = Rc::new(source);
    grammar::WholeParser::new().parse(&source, Lexer::new(&source, namespaces)).unwrap_or_else(|error| {
        let (bytes, message, expected) = match error {
            ParseError::User { error } => return Expr::of(ExprKind::Broken(error), &source),
            ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                (start..end, format!("`{}` cannot stand here", &source.text[start..end]), expected)
            }
            ParseError::UnrecognizedEof { location, expected } => {
                (location.saturating_sub(1)..location, "this expression ends too early".into(), expected)
            }
            _ => (0..source.text.len(), "this is no XPath".into(), Vec::new()),
        };
        let closers = ["else", "then", "satisfies", "return", "]", ")"];
        let label = match closers.iter().find(|it| expected.contains(&format!("\"{it}\""))) {
            _ if expected.iter().any(|it| it == "Literal") => "expected an operand".into(),
            Some(closer) => format!("expected `{closer}` or an operator"),
            None => "unexpected".into(),
        };
        Expr::of(ExprKind::Broken(Diagnostic::error(message).at(source.span(bytes), label).into()), &source)
    })
}

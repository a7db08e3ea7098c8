//! Pieces of the language that stand in the strings of another file.

use patc_ir::{Diagnostic, Origin, Span};

use super::ast::{Action, Decl, Expr, ExprKind, Template};
use super::lexer::{Lexed, Lexer, Token};
use super::{errors, grammar, outcome};

type Tokens = Vec<(usize, Token, usize)>;
type Recovered = Vec<lalrpop_util::ErrorRecovery<usize, Token, ()>>;

pub struct Embedded<'a> {
    pub text: &'a str,
    /// That of the whole file.
    pub origin: Origin,
    /// Where a byte of the text, or its end, lies in the file.
    pub place: &'a dyn Fn(usize) -> usize,
}

impl Embedded<'_> {
    pub fn expr(&self) -> Result<Expr, Vec<Diagnostic>> {
        self.parse("the expression", |lexer| lexer.expression(), |tokens, recovered| self.parse_expr(tokens, recovered))
    }

    pub fn declaration(&self) -> Result<Decl, Vec<Diagnostic>> {
        self.parse(
            "the declaration",
            |lexer| lexer.declaration(),
            |tokens, recovered| grammar::DeclParser::new().parse(self.origin, recovered, tokens.into_iter().map(Ok)),
        )
    }

    /// A template without quotes. The grammar knows one only inside something else.
    pub fn template(&self) -> Result<Template, Vec<Diagnostic>> {
        let lex = |lexer: &mut Lexer| {
            ["{", "return", "(", ")", "into"].into_iter().for_each(|word| lexer.take(0, Token::Fixed(word)));
            lexer.template_to(None, false).map(|()| lexer.take(0, Token::Fixed("}")))
        };
        match &self.parse("the template", lex, |tokens, recovered| self.parse_expr(tokens, recovered))?.kind {
            ExprKind::Query(query) if let Action::Return { into: Some(template), .. } = &query.action => {
                Ok(template.clone())
            }
            _ => unreachable!("the tokens around it make it so"),
        }
    }

    fn parse_expr(&self, tokens: Tokens, recovered: &mut Recovered) -> Result<Expr, errors::Error> {
        grammar::ExprParser::new().parse(self.origin, recovered, tokens.into_iter().map(Ok))
    }

    /// Errors are explained from the text, and so are moved to the file afterwards. A tree is built from moved tokens.
    fn parse<T>(
        &self,
        what: &str,
        lex: impl Fn(&mut Lexer) -> Lexed,
        parse: impl Fn(Tokens, &mut Recovered) -> Result<T, errors::Error>,
    ) -> Result<T, Vec<Diagnostic>> {
        let mut lexer = Lexer::new(self.text, self.origin);
        let lexed = lex(&mut lexer).and_then(|()| match lexer.rest() {
            "" => Ok(()),
            _ => Err(Diagnostic::error(format!("expected the end of {what}"))
                .at(lexer.span(lexer.at..self.text.len()), "unexpected")),
        });
        let moved =
            lexer.tokens.iter().map(|(start, token, end)| ((self.place)(*start), token.clone(), (self.place)(*end)));
        let mut recovered = Vec::new();
        if let (Ok(()), Ok(tree)) = (&lexed, parse(moved.collect(), &mut recovered))
            && recovered.is_empty()
        {
            return Ok(tree);
        }
        recovered.clear();
        let parsed = parse(lexer.tokens.clone(), &mut recovered);
        let mut errors = outcome(&lexer, lexed, parsed, recovered).1;
        for label in errors.iter_mut().flat_map(|error| &mut error.labels) {
            let bytes = label.span.bytes();
            label.span = Span::new(self.origin, (self.place)(bytes.start)..(self.place)(bytes.end));
        }
        Err(errors)
    }
}

//! Python's literals, names and brackets.

use patc_ir::plan::Var;

pub type Doc = pretty::RcDoc<'static>;

/// Everything but plain ASCII is escaped, so no text of the user's can end the literal.
pub fn string(text: &str) -> Doc {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.into(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    Doc::text(format!("\"{}\"", text.chars().map(escape).collect::<String>()))
}

/// The number keeps it apart from Python's keywords and from the runtime's names.
pub fn variable(var: &Var) -> Doc {
    Doc::text(format!("{}_{}", var.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"), var.id))
}

pub fn brackets(open: &'static str, inside: Doc, close: &'static str) -> Doc {
    Doc::text(open).append(Doc::line_().append(inside).nest(4)).append(Doc::line_()).append(close).group()
}

fn commas(items: impl IntoIterator<Item = Doc>) -> Doc {
    Doc::intersperse(items, Doc::text(",").append(Doc::line()))
}

pub fn list(items: impl IntoIterator<Item = Doc>) -> Doc {
    brackets("[", commas(items), "]")
}

pub fn call(function: &'static str, args: impl IntoIterator<Item = Doc>) -> Doc {
    Doc::text(function).append(brackets("(", commas(args), ")"))
}

pub fn lambda(formals: impl IntoIterator<Item = Doc>, body: Doc) -> Doc {
    Doc::text("lambda ").append(Doc::intersperse(formals, ", ")).append(": ").append(body)
}

pub fn conditional(test: Doc, yes: Doc, no: Doc) -> Doc {
    let lines = [yes, Doc::text("if ").append(test), Doc::text("else ").append(no)];
    brackets("(", Doc::intersperse(lines, Doc::line()), ")")
}

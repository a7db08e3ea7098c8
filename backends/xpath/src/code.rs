//! Pieces of code that know how tightly they bind, so that no bracket is needless and none is missing.

pub type Doc = pretty::RcDoc<'static>;

/// XPath's levels of precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// `for`, `let`, `some`, `every` and `if`.
    Single,
    Or,
    And,
    Comparison,
    Concat,
    Range,
    Sum,
    Product,
    Union,
    Intersect,
    Signed,
    Map,
    Path,
    Primary,
}

#[derive(Clone)]
pub struct Code {
    pub doc: Doc,
    pub level: Level,
}

const INDENT: isize = 2;

/// Engines parse and evaluate a chain of operators recursively, so a long one is cut into groups of this length.
const LONGEST_CHAIN: usize = 50;

impl Code {
    pub fn new(level: Level, doc: Doc) -> Self {
        Self { doc, level }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(Level::Primary, Doc::text(text.into()))
    }

    /// For a place that needs `level` or tighter.
    pub fn at(self, level: Level) -> Doc {
        if self.level >= level { self.doc } else { Doc::text("(").append(self.doc.nest(INDENT)).append(")") }
    }

    /// An operator between two operands, which both bind tighter than `level`.
    pub fn binary(self, level: Level, operator: &str, right: Self) -> Self {
        let operand = |code: Self| if code.level > level { code.doc } else { code.at(Level::Primary) };
        Self::new(level, operand(self).append(format!(" {operator} ")).append(operand(right)))
    }

    /// An associative operator between one or more operands.
    pub fn chain(level: Level, operator: &str, mut operands: Vec<Self>) -> Self {
        while operands.len() > LONGEST_CHAIN {
            let group = |part: &[Self]| {
                Self::new(Level::Primary, Self::chain(level, operator, part.to_vec()).at(Level::Primary))
            };
            operands = operands.chunks(LONGEST_CHAIN).map(group).collect();
        }
        if operands.len() == 1 {
            return operands.remove(0);
        }
        let between = Doc::line().append(format!("{operator} "));
        Self::new(level, Doc::intersperse(operands.into_iter().map(|it| it.at(level)), between).nest(INDENT).group())
    }

    pub fn choice(test: Self, yes: Self, no: Self) -> Self {
        let branch = |word: &'static str, code: Self| Doc::line().append(word).append(code.doc.nest(INDENT));
        let head = Doc::text("if (").append(test.doc.nest(INDENT)).append(")");
        Self::new(Level::Single, head.append(branch("then ", yes)).append(branch("else ", no)).group())
    }

    /// `self[predicate]`, for all of `self`.
    pub fn filtered(self, predicate: &str) -> Self {
        Self::new(Level::Primary, self.at(Level::Primary).append(format!("[{predicate}]")))
    }
}

pub fn commas(items: impl IntoIterator<Item = Code>) -> Doc {
    Doc::intersperse(items.into_iter().map(|item| item.doc), Doc::text(",").append(Doc::line()))
}

/// `inside` between two brackets: on one line, or indented on lines of its own.
///
/// A space on the inner side of the brackets appears only on one line.
pub fn block(open: impl Into<String>, inside: Doc, close: impl Into<String>) -> Doc {
    let (open, close) = (open.into(), close.into());
    let (open, close, line) = match (open.strip_suffix(' '), close.strip_prefix(' ')) {
        (Some(open), Some(close)) => (open.into(), close.into(), Doc::line()),
        _ => (open, close, Doc::line_()),
    };
    Doc::text(open).append(line.clone().append(inside).nest(INDENT)).append(line).append(close).group()
}

pub fn call(function: &str, args: impl IntoIterator<Item = Code>) -> Code {
    let mut args: Vec<Code> = args.into_iter().collect();
    let open = format!("{function}(");
    let doc = match args.len() {
        0 => Doc::text(open).append(")"),
        1 if args[0].level > Level::And => Doc::text(open).append(args.remove(0).doc).append(")"),
        _ => block(open, commas(args), ")"),
    };
    Code::new(Level::Primary, doc)
}

pub fn sequence(mut items: Vec<Code>) -> Code {
    if items.len() == 1 { items.remove(0) } else { Code::new(Level::Primary, block("(", commas(items), ")")) }
}

/// The text of a document, with no white space at the ends of lines.
pub fn render(doc: &Doc) -> String {
    let text = doc.pretty(110).to_string();
    text.lines().flat_map(|line| [if line.trim_start().is_empty() { "" } else { line }, "\n"]).collect()
}

/// `text` with references for `&` and for all that a parser might take for layout, and with `special`.
pub fn escape(text: &str, special: impl Fn(char) -> Option<&'static str>) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match (c, special(c)) {
            (_, Some(replacement)) => escaped.push_str(replacement),
            ('&', _) => escaped.push_str("&amp;"),
            ('\t' | '\n' | '\r' | '\u{7F}'..='\u{9F}' | '\u{2028}', _) => {
                escaped.push_str(&format!("&#{};", u32::from(c)))
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

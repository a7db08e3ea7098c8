//! The flags of a regular expression.

use crate::{Error, Regex};

/// A pattern with the flags that it cannot say by itself.
#[derive(Clone, Debug)]
pub struct Flagged {
    /// With the flags `s`, `x` and `q` worked in.
    pub pattern: String,
    /// The flag `i`.
    pub ignore_case: bool,
    /// The flag `m`.
    pub multiline: bool,
}

impl Flagged {
    /// `None` if XPath lacks one of the flags.
    pub fn new(pattern: &str, flags: &str) -> Option<Self> {
        let [ignore_case, multiline, dot_all, extended, quoted] =
            ['i', 'm', 's', 'x', 'q'].map(|it| flags.contains(it));
        let escape = |c| r"\|.-^?*+{}()[]$".contains(c).then_some('\\').into_iter().chain([c]);
        let pattern =
            if quoted { pattern.chars().flat_map(escape).collect() } else { with_flags(pattern, dot_all, extended) };
        flags.chars().all(|flag| "imsxq".contains(flag)).then_some(Self { pattern, ignore_case, multiline })
    }

    /// Checks it.
    pub fn parse(&self) -> Result<Regex, Error> {
        Regex::parse_with(&self.pattern, self.ignore_case, self.multiline)
    }
}

/// The pattern with XPath's flags `s` (`dot_all`) and `x` (`extended`) worked in.
///
/// Any text is accepted, and a faulty pattern stays faulty.
///
/// ```
/// assert_eq!(patc_regex::with_flags(r"a . [ .] \.", true, true), r"a[\s\S][ .]\.");
/// ```
pub fn with_flags(pattern: &str, dot_all: bool, extended: bool) -> String {
    let (mut out, mut classes, mut escaped) = (String::new(), 0_usize, false);
    for c in pattern.chars() {
        match c {
            ' ' | '\t' | '\n' | '\r' if extended && classes == 0 => continue,
            _ if escaped => {}
            '.' if dot_all && classes == 0 => {
                out.push_str(r"[\s\S]");
                continue;
            }
            '[' => classes += 1,
            ']' => classes = classes.saturating_sub(1),
            _ => {}
        }
        escaped = c == '\\' && !escaped;
        out.push(c);
    }
    out
}

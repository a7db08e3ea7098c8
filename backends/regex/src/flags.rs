//! The flags that a pattern can say by itself.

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

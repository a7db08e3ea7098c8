//! The replacement of XPath's `replace`.

/// A part of a replacement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Insertion {
    /// Text without escapes.
    Text(String),
    /// What a group matched. It is nothing if the regular expression has no such group.
    Group(usize),
}

/// The parts of a replacement for a regular expression with so many groups, or else the `$` or `\` that stands alone.
///
/// ```
/// use patc_regex::{Insertion, replacement};
///
/// assert_eq!(replacement(r"$12\$", 1), Ok(vec![Insertion::Group(1), Insertion::Text("2$".into())]));
/// assert_eq!(replacement("$", 1), Err('$'));
/// ```
pub fn replacement(text: &str, groups: usize) -> Result<Vec<Insertion>, char> {
    let (mut parts, mut characters) = (Vec::new(), text.chars().peekable());
    let digit = |c: &char| c.to_digit(10).map(|digit| digit as usize);
    while let Some(c) = characters.next() {
        let plain = match (c, characters.peek().copied()) {
            ('$', Some(first)) if let Some(mut group) = digit(&first) => {
                characters.next();
                while let Some(longer) =
                    characters.peek().and_then(digit).map(|it| group * 10 + it).filter(|&it| it <= groups)
                {
                    (group, _) = (longer, characters.next());
                }
                parts.push(Insertion::Group(group));
                continue;
            }
            ('\\', Some(escaped @ ('$' | '\\'))) => characters.next().unwrap_or(escaped),
            ('$' | '\\', _) => return Err(c),
            _ => c,
        };
        match parts.last_mut() {
            Some(Insertion::Text(text)) => text.push(plain),
            _ => parts.push(Insertion::Text(plain.into())),
        }
    }
    Ok(parts)
}

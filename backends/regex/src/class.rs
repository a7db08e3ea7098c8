//! The sets of characters that escapes and the flag `i` stand for.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub(crate) const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
                          Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF";

pub(crate) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

pub(crate) fn negated(mut set: ClassUnicode) -> ClassUnicode {
    set.negate();
    set
}

/// The set that a class in Rust's syntax stands for.
pub(crate) fn of(syntax: &str) -> ClassUnicode {
    match regex_syntax::parse(syntax).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(set))) => set,
        Ok(HirKind::Literal(one)) => {
            ClassUnicode::new(String::from_utf8_lossy(&one.0).chars().map(|c| ClassUnicodeRange::new(c, c)))
        }
        _ => ClassUnicode::empty(),
    }
}

/// `\s`, `\d`, `\w`, `\i`, `\c` and their opposites.
pub(crate) fn escape(letter: char) -> Option<ClassUnicode> {
    let set = match letter.to_ascii_lowercase() {
        's' => of(r"[ \t\n\r]"),
        'd' => of(r"\p{Nd}"),
        'w' => of(r"[\p{L}\p{M}\p{N}\p{S}]"),
        'i' => of(&format!("[{NAME_START}]")),
        'c' => of(&format!(r"[{NAME_START}\-.0-9\xB7\u0300-\u036F\u203F\u2040]")),
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { negated(set) } else { set })
}

/// What `\p{name}` stands for: a general category, or `Is` and a block.
pub(crate) fn property(name: &str) -> Option<ClassUnicode> {
    let Some(block) = name.strip_prefix("Is") else {
        return CATEGORIES.split(' ').any(|known| known == name).then(|| of(&format!(r"\p{{gc={name}}}")));
    };
    // XML Schema keeps three names from Unicode 3.1.
    let block = match block {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => return Some(of(r"[\uE000-\uF8FF\U000F0000-\U0010FFFD]")),
        other => other,
    };
    // Every block starts at a multiple of 16.
    let mut blocks =
        (0..=0x10FFFF).step_by(16).filter_map(char::from_u32).filter_map(unicode_blocks::find_unicode_block);
    let found = blocks.find(|known| known.name().chars().filter(|&c| c != ' ').eq(block.chars()))?;
    Some(range(char::from_u32(found.start())?, char::from_u32(found.end())?))
}

/// Pairs of characters that have the same lower case or the same upper case, which is XPath's rule for the flag `i`.
static CASE_VARIANTS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let mut alike: HashMap<(bool, String), Vec<char>> = HashMap::new();
    for c in of(r"\p{Changes_When_Casemapped}").iter().flat_map(|range| range.start()..=range.end()) {
        alike.entry((false, c.to_lowercase().collect())).or_default().push(c);
        alike.entry((true, c.to_uppercase().collect())).or_default().push(c);
    }
    let mut pairs: Vec<_> =
        alike.values().flat_map(|all| all.iter().flat_map(move |&a| all.iter().map(move |&b| (a, b)))).collect();
    pairs.sort_unstable();
    pairs
});

/// A range of characters and their case variants.
pub(crate) fn caseless(first: char, last: char) -> ClassUnicode {
    let from = CASE_VARIANTS.partition_point(|&(c, _)| c < first);
    let variants = CASE_VARIANTS[from..].iter().take_while(|&&(c, _)| c <= last);
    let variants = variants.map(|&(_, variant)| ClassUnicodeRange::new(variant, variant));
    ClassUnicode::new(variants.chain([ClassUnicodeRange::new(first, last)]))
}

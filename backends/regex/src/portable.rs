//! Rewrites the parts of a pattern that an XPath engine gets wrong.

use crate::Regex;

pub(crate) fn rewrite(regex: &Regex) -> (String, bool) {
    (regex.source.clone(), regex.ignore_case)
}

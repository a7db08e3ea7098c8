//! Regular expressions that are known only at run time.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use patc_regex::{Flagged, Insertion};

use super::{Atom, Eval, Flow, GO_ON, Visitor};
use crate::code::{Computed, Matcher, Value};

/// Documents may bring any number of expressions, so no more than these are kept.
const MOST_KEPT: usize = 1000;

/// What a run has compiled so far, by pattern and flags. All threads share it.
#[derive(Clone, Default)]
pub(super) struct Regexes(Arc<Mutex<Known>>);

type Known = HashMap<[String; 2], Option<Arc<Compiled>>>;

struct Compiled {
    matcher: Matcher,
    groups: usize,
    matches_empty: bool,
    /// The flag `q`, under which a replacement is plain text too.
    is_quoted: bool,
}

impl Compiled {
    fn new([pattern, flags]: &[String; 2]) -> Option<Arc<Self>> {
        let regex = Flagged::new(pattern, flags)?.parse().ok()?;
        let (groups, matches_empty, is_quoted) = (regex.groups(), regex.matches_empty(), flags.contains('q'));
        Some(Arc::new(Self { matcher: Matcher::compile(&regex.capturing()).ok()?, groups, matches_empty, is_quoted }))
    }
}

impl<'a> Eval<'a> {
    fn compiled(&mut self, regex: &'a Computed) -> Option<Arc<Compiled>> {
        let key = [&regex.pattern, &regex.flags].map(|text| self.string(text).into_owned());
        let mut known = self.regexes.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() > MOST_KEPT {
            known.clear();
        }
        known.entry(key).or_insert_with_key(Compiled::new).clone()
    }

    /// The expression and the parts of its replacement, if it has one and all is valid.
    fn replacing(&mut self, regex: &'a Computed) -> Option<(Arc<Compiled>, Vec<Insertion>)> {
        let compiled = self.compiled(regex).filter(|it| !it.matches_empty)?;
        let replacement = self.string(regex.replacement.as_ref()?);
        let insertions = match compiled.is_quoted {
            true => vec![Insertion::Text(replacement.into())],
            false => patc_regex::replacement(&replacement, compiled.groups).ok()?,
        };
        Some((compiled, insertions))
    }

    pub(super) fn is_regex(&mut self, regex: &'a Computed) -> bool {
        if regex.replacement.is_some() { self.replacing(regex).is_some() } else { self.compiled(regex).is_some() }
    }

    pub(super) fn matches_computed(&mut self, text: &'a Value, regex: &'a Computed) -> bool {
        let text = self.string(text);
        self.compiled(regex).is_some_and(|compiled| self.search(|| compiled.matcher.is_match(&text)))
    }

    pub(super) fn replace_computed(&mut self, text: &'a Value, regex: &'a Computed) -> Option<Cow<'a, str>> {
        let ((compiled, insertions), text) = (self.replacing(regex)?, self.string(text));
        Some(self.replace_with(text, &compiled.matcher, |_| insertions))
    }

    pub(super) fn split_computed(
        &mut self,
        text: &'a Value,
        regex: &'a Computed,
        visit: Visitor<'_, 'a, Atom<'a>>,
    ) -> Flow {
        let compiled = self.compiled(regex).filter(|it| !it.matches_empty);
        compiled.map_or(GO_ON, |compiled| self.split(text, &compiled.matcher, visit))
    }
}

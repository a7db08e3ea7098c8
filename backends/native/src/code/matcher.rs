//! A regular expression, compiled for the quickest engine that can run it.

/// Above what the largest expression needs that `patc-regex` lets through.
const MOST_BYTES: usize = 256 << 20;
const MOST_BACKTRACKING: usize = 10_000_000;

pub(crate) enum Matcher {
    Linear(regex::Regex),
    Backtracking(fancy_regex::Regex),
}

impl Matcher {
    pub fn new(pattern: &str, ignore_case: bool) -> Result<Self, String> {
        let parsed = patc_regex::Regex::parse(pattern, ignore_case).map_err(|error| error.message)?;
        let rust = parsed.to_rust();
        if parsed.needs_fancy_regex() {
            let mut builder = fancy_regex::RegexBuilder::new(&rust);
            builder.backtrack_limit(MOST_BACKTRACKING).delegate_size_limit(MOST_BYTES);
            builder.build().map(Self::Backtracking).map_err(|error| error.to_string())
        } else {
            let built = regex::RegexBuilder::new(&rust).size_limit(MOST_BYTES).build();
            built.map(Self::Linear).map_err(|error| error.to_string())
        }
    }

    /// `None` if back-references make the search too long.
    pub fn is_match(&self, text: &str) -> Option<bool> {
        match self {
            Self::Linear(regex) => Some(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).ok(),
        }
    }
}

//! What the contexts of a rule set did not match, which no finding shows.

use std::collections::BTreeMap;

use patc_ir::Diagnostic;

use crate::frontends::schematron::RuleSet;

#[derive(Default)]
pub struct Contexts {
    /// For each of [`RuleSet::failures`] that has any: how many, and the first with its file.
    failures: BTreeMap<usize, (usize, String)>,
    /// The documents to which no rule applies, and the first of them.
    unchecked: Option<(usize, String)>,
    has_applied: bool,
}

impl Contexts {
    /// Takes a value of the query at this place after the rules themselves. Tells whether more are of use.
    pub fn take(&mut self, rules: &RuleSet, query: usize, file: &str, value: &str) -> bool {
        self.has_applied = query >= rules.failures.len();
        if !self.has_applied {
            self.failures.entry(query).or_insert_with(|| (0, format!("in {file}, {value}"))).0 += 1;
        }
        !self.has_applied
    }

    /// Ends one document.
    pub fn finish(&mut self, file: &str) {
        self.unchecked = (!self.has_applied).then(|| (1, file.into()));
    }

    pub fn merge(&mut self, later: Self) {
        for (query, (count, example)) in later.failures {
            self.failures.entry(query).or_insert((0, example)).0 += count;
        }
        if let Some((count, example)) = later.unchecked {
            self.unchecked.get_or_insert((0, example)).0 += count;
        }
    }

    pub fn warnings(&self, rules: &RuleSet) -> Vec<Diagnostic> {
        let failure = |(&query, (count, example)): (&usize, &(usize, String))| {
            let (query, nodes) =
                (&rules.failures[query], if *count == 1 { "1 node".into() } else { format!("{count} nodes") });
            let warning = Diagnostic::warning(format!(
                "the rule `{}` passed over {nodes} or more, on which its context has an error",
                query.name
            ));
            warning.at(query.graph.span(query.root), example.chars().take(300).collect::<String>())
        };
        let unchecked = self.unchecked.iter().map(|(count, example)| {
            let which = if *count == 1 { example.clone() } else { format!("{count} documents, such as {example}") };
            Diagnostic::warning(format!("no rule applies to any node of {which}"))
                .hint("compare the namespaces of the rules with those of the documents")
        });
        self.failures.iter().map(failure).chain(unchecked).collect()
    }
}

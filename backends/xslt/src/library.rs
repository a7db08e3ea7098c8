//! The templates and functions that a stylesheet carries if it calls them.

use std::collections::HashSet;

use patc_xpath::Doc;

use crate::xml::words;

/// Top-level declarations, each with its name and its lines.
#[derive(Default)]
pub(crate) struct Library(Vec<(String, String)>);

impl Library {
    /// The declarations of stylesheets in which empty lines stand around each.
    pub fn of(stylesheets: &[&str]) -> Self {
        let mut library = Self::default();
        for text in stylesheets.iter().flat_map(|sheet| sheet.split("\n\n")).filter(|text| text.starts_with("  <!--")) {
            library
                .add(text.lines().map(|line| line.strip_prefix("  ").unwrap_or(line)).collect::<Vec<_>>().join("\n"));
        }
        library
    }

    /// Adds a declaration, unless there is one of its name.
    pub fn add(&mut self, text: String) {
        let name = text.split(" name=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap_or_default();
        if self.0.iter().all(|(known, _)| known != name) {
            self.0.push((name.into(), text));
        }
    }

    /// Those that `used` names, and those that they need. It adds what they mention.
    pub fn needed(&self, used: &mut HashSet<String>) -> Vec<Doc> {
        let is_used = |name: &str, used: &HashSet<String>| used.contains(name) || used.contains(&format!("${name}"));
        let mut before = 0;
        while before < used.len() {
            before = used.len();
            for (name, text) in &self.0 {
                if is_used(name, used) {
                    used.extend(words(text).map(String::from));
                }
            }
        }
        let doc =
            |text: &String| Doc::intersperse(text.lines().map(|line| Doc::text(line.to_owned())), Doc::hardline());
        self.0.iter().filter(|(name, _)| is_used(name, used)).map(|(_, text)| doc(text)).collect()
    }
}

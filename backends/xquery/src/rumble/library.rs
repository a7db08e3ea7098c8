//! The XQuery functions that read files, and that stand in for those in which RumbleDB departs from XPath.

use patc_xpath::{Builtins, Code, call};

const SOURCES: [&str; 2] = [include_str!("builtins.xq"), include_str!("read.xq")];

pub(super) const BUILTINS: Builtins =
    Builtins { normalize_space: "local:normalize-space", substring: "local:substring", decimal: "local:exact" };

/// A call of a function, or a general comparison by its symbol.
///
/// A declared function is called by reference. RumbleDB guesses for each direct call whether an argument is spread
/// over the cluster, and gives up when its guesses for two calls differ.
pub(crate) fn invoke(function: &str, args: Vec<Code>) -> Code {
    let function = match function {
        "=" => "local:equal",
        "!=" => "local:unequal",
        "<" => "local:less",
        "<=" => "local:at-most",
        ">" => "local:greater",
        ">=" => "local:at-least",
        "matches" => "local:matches",
        "name" => "local:qname",
        "normalize-space" => BUILTINS.normalize_space,
        "string" => "local:string",
        "substring" => BUILTINS.substring,
        _ => function,
    };
    call(&format!("{function}#{}", args.len()), args)
}

/// The declarations of the functions that `code` calls, directly or not. An empty line parts them in the sources.
pub(super) fn needed_by(code: &str) -> Vec<&'static str> {
    let all: Vec<&str> = SOURCES.iter().flat_map(|source| source.trim_end().split("\n\n")).collect();
    let is_called = |function: &str, code: &str| {
        let name = function.split("declare function ").nth(1).and_then(|rest| rest.split('(').next());
        name.is_some_and(|name| ['(', '#'].iter().any(|next| code.contains(&format!("{name}{next}"))))
    };
    let mut needed: Vec<&str> = Vec::new();
    loop {
        let is_needed = |function: &&str| needed.iter().chain([&code]).any(|code| is_called(function, code));
        let more: Vec<&str> = all.iter().copied().filter(is_needed).collect();
        if more.len() == needed.len() {
            return needed;
        }
        needed = more;
    }
}

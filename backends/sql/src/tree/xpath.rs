//! The little XPath 1.0 that `XMLTABLE` is given.

use patc_ir::plan::{Axis, Name, Plan};

use super::Class;
use crate::code::{LONGEST_IDENTIFIER, Sql, commas, sql, xpath_string};

/// With more names than this, looking for a node's name in a string is faster than a test for each.
pub const MOST_TESTS: usize = 3;

pub fn xmltable(plan: &Plan, rows: &str, document: &Sql, columns: &Sql) -> Sql {
    let usable = plan.namespaces.iter().filter(|(prefix, _)| is_usable_prefix(prefix));
    let declared: Vec<Sql> = usable.map(|(prefix, uri)| sql!("$0 AS $1", Sql::text(uri), Sql::name(prefix))).collect();
    let namespaces = (!declared.is_empty()).then(|| sql!("XMLNAMESPACES($0)", commas(&declared)));
    let head = Vec::from_iter(namespaces.into_iter().chain([sql!("$0 PASSING $1", Sql::text(rows), document)]));
    sql!("XMLTABLE($0 COLUMNS $1)", commas(&head), columns.clone().nested())
}

/// libxml2 reads the names in a path by older rules than those in a document.
fn is_readable(name: &str) -> bool {
    name.chars().all(|c| c <= 'ÿ')
}

fn is_usable_prefix(prefix: &str) -> bool {
    is_readable(prefix) && prefix.len() <= LONGEST_IDENTIFIER
}

pub fn axis_prefix(axis: Axis) -> String {
    match axis {
        Axis::Child => String::new(),
        Axis::Attribute => "@".into(),
        _ => format!("{}::", axis.name()),
    }
}

/// A step to the nodes of a name.
pub fn name_test(axis: Axis, name: &Name) -> String {
    let is_declared = name.namespace.is_empty() || !name.prefix.is_empty() && is_usable_prefix(&name.prefix);
    if is_declared && is_readable(&name.local) {
        return format!("{}{name}", axis_prefix(axis));
    }
    let [local, uri] = [&name.local, &name.namespace].map(|part| xpath_string(part));
    format!("{}*[local-name() = {local} and namespace-uri() = {uri}]", axis_prefix(axis))
}

/// The names of the classes that are names.
pub fn names(classes: &[Class]) -> Vec<&Name> {
    classes
        .iter()
        .filter_map(|class| if let Class::Near(Axis::Itself, name) = class { Some(name) } else { None })
        .collect()
}

/// Conditions of which one holds for each element of the classes, and for few others. `None` if that is all.
pub fn element_tests(classes: &[Class]) -> Option<Vec<String>> {
    let names = names(classes);
    let is_listed = |axis: Axis| axis == Axis::Itself && names.len() > MOST_TESTS;
    let mut tests = Vec::new();
    for class in classes {
        match class {
            Class::AnyElement => return None,
            Class::Near(axis, name) if !is_listed(*axis) => tests.push(name_test(*axis, name)),
            _ => {}
        }
    }
    if is_listed(Axis::Itself) {
        let list: String = names.iter().map(|name| format!("{} ", name.local)).collect();
        tests.push(format!("contains(\" {list}\", concat(\" \", local-name(), \" \"))"));
    }
    Some(tests)
}

/// Paths that give the context node if it is an element of the classes.
pub fn own_element(classes: &[Class]) -> Vec<String> {
    match element_tests(classes) {
        None => vec!["self::*".into()],
        Some(tests) if tests.iter().all(|test| test.starts_with("self::")) => tests,
        Some(tests) => vec![format!("self::*[{}]", tests.join(" or "))],
    }
}

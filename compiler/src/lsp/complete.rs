//! What could stand at the cursor. The grammar says which kinds of word, and lowering where in the schema it is.

use std::collections::HashSet;

use lsp_types::{CompletionItem, CompletionItemKind as Icon, Documentation, TextDocumentPositionParams, TextEdit};
use patc_ir::functions;
use patc_ir::plan::{Axis, Name};

use super::describe::{self, Description};
use super::position;
use super::spot::{self, BLANK, Spot};
use super::workspace::Workspace;
use crate::frontends::Annotation;
use crate::names::{self, Declared};
use crate::stages;
use crate::syntax::ast::Decl;
use crate::syntax::unfinished::{self, Slot};
use crate::syntax::words::{self, DECLARATIONS};

type Choice = (String, Icon, Description);

pub fn complete(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
    spot::ask(workspace, at, true, |spot| {
        let end = spot.start + usize::from(spot.word.starts_with('$')) + BLANK.len();
        let slot = unfinished::last_word(spot.text.get(spot.item.offset(spot.db)..end)?)?;
        let range = position::range(spot.text, spot.start..spot.start);
        let range = lsp_types::Range { end: at.position.max(range.start), ..range };
        let mut seen = HashSet::new();
        let choices = choices(spot, &slot).into_iter().filter(|(label, ..)| seen.insert(label.clone()));
        let item = |(place, (label, icon, about)): (usize, Choice)| CompletionItem {
            kind: Some(icon),
            detail: Some(about.headline).filter(|text| !text.is_empty()),
            documentation: Some(about.documentation).filter(|text| !text.is_empty()).map(Documentation::String),
            sort_text: Some(format!("{place:05}")),
            // People type the local name, and expect the prefix to come with it.
            filter_text: label.split_once(':').filter(|_| !spot.typed.contains(':')).map(|(_, local)| local.into()),
            text_edit: Some(TextEdit::new(range, label.clone()).into()),
            label,
            ..CompletionItem::default()
        };
        Some(choices.enumerate().map(item).collect())
    })
}

fn choices(spot: &Spot, slot: &Slot) -> Vec<Choice> {
    let has = |token: &str| slot.expected.iter().any(|it| it == token);
    if spot.word.starts_with('$') {
        return variables(spot);
    }
    let keyword = |word: &str| (word.into(), Icon::KEYWORD, Description::default());
    let words = |words: &[&str]| words.iter().map(|word| keyword(word)).collect();
    match slot.before[..] {
        ["use"] => return words(&["std"]),
        ["transform", _, "{", "otherwise"] => return words(&["text", "copy", "drop"]),
        [.., "mode"] if !has("NUMBER") => return modes(spot).into_iter().map(keyword).collect(),
        ["output"] => return words(&["xml", "html", "text"]),
        ["param", _, ":"] => return words(&["string", "number", "date"]),
        ["input", _, "="] => return words(&["collection"]),
        ["def" | "pattern", .., ":"] => return words(&["path"]),
        ["pattern", _, "="] => return callables(spot, |decl| matches!(decl, Decl::Pattern { .. })),
        [.., "report"] if has("NAME") && !has("NUMBER") => return words(&["error", "warning", "info"]),
        _ if slot.expected.is_empty() => return words(&DECLARATIONS),
        _ => {}
    }
    let mut all = steps(spot);
    let starts_operand = has("ROOT") && !matches!(slot.before[..], [.., "mark" | "value" | "copy" | "drop"]);
    if starts_operand {
        all.extend(variables(spot));
        all.extend(callables(spot, |decl| matches!(decl, Decl::Def { .. })));
        let functions = functions::named().filter_map(|(name, _)| Some((name, describe::function(name)?)));
        all.extend(functions.map(|(name, about)| (name.into(), Icon::FUNCTION, about)));
    }
    if starts_operand || !has("NUMBER") {
        let in_transform =
            matches!(spot.item.decl(spot.db), Decl::Transform { .. }) || slot.before.first() == Some(&"transform");
        all.extend(words::all().filter(|word| has(word) && (in_transform || *word != "apply")).map(keyword));
    }
    all
}

/// Those that the rules around the spot have.
fn modes<'a>(spot: &Spot<'a>) -> Vec<&'a str> {
    let Decl::Transform { rules, .. } = spot.item.decl(spot.db) else { return Vec::new() };
    rules.iter().filter_map(|rule| Some(rule.mode.as_ref()?.text.as_str())).filter(|name| *name != BLANK).collect()
}

fn variables(spot: &Spot) -> Vec<Choice> {
    let visible = spot.variables().into_iter().filter(|variable| variable.name.text != BLANK);
    let about = |global: Option<_>| global.map(|item| describe::item(spot.db, item)).unwrap_or_default();
    visible.map(|variable| (format!("${}", variable.name.text), Icon::VARIABLE, about(variable.global))).collect()
}

fn callables(spot: &Spot, is_wanted: fn(&Decl) -> bool) -> Vec<Choice> {
    let db = spot.db;
    let all = names::sources(db, spot.file).iter().flat_map(|&source| names::names(db, source).callables.keys());
    let meant = all.filter_map(|name| Some((name, *names::callables(db, spot.file, name).first()?)));
    let wanted = meant.filter(|(_, item)| is_wanted(item.decl(db)));
    wanted.map(|(name, item)| (name.clone(), Icon::FUNCTION, describe::item(db, item))).collect()
}

fn steps(spot: &Spot) -> Vec<Choice> {
    let Some(schema) = stages::schema_of(spot.db, spot.file) else { return Vec::new() };
    let declared = &names::names(spot.db, spot.file).declared;
    let mut all = Vec::new();
    for (_, annotation) in spot.annotations() {
        let Annotation::Step { from, axis, .. } = annotation else { continue };
        let has_axis = spot.text[..spot.start].ends_with(':');
        let attributes = (*axis == Axis::Child && !has_axis).then_some((Axis::Attribute, "@"));
        for (axis, mark) in [(*axis, "")].into_iter().chain(attributes) {
            let icon = if axis == Axis::Attribute { Icon::PROPERTY } else { Icon::FIELD };
            all.extend(schema.allowed(from, axis).into_iter().map(|id| {
                let label = format!("{mark}{}", spelling(&schema[id].name, axis, declared));
                (label, icon, describe::node(schema, from, id))
            }));
        }
    }
    all
}

/// How a program with these declarations writes a name.
fn spelling(name: &Name, axis: Axis, declared: &Declared) -> String {
    let default = declared.default_namespace.as_ref().filter(|_| axis != Axis::Attribute);
    let prefix = declared.prefixes.iter().find(|(_, uri)| **uri == name.namespace).map(|(prefix, _)| prefix.as_str());
    match (default, prefix.or((name.namespace == Name::XML).then_some("xml"))) {
        (Some(default), _) if *default == name.namespace => name.local.clone(),
        (_, Some(prefix)) => format!("{prefix}:{}", name.local),
        (Some(_), None) => format!("*:{}", name.local),
        (None, None) => name.local.clone(),
    }
}

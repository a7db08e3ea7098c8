//! The warnings about values, with what to write.

use patc_ir::Diagnostic;
use patc_ir::plan::Scalar;
use patc_ir::value::{Number, PartialDate, parse_moment};

use super::Shown;
use super::notes::Found;
use super::sites::{Action, Site};

pub(super) fn warning(site: &Site, found: &Found, shown: Shown<'_>) -> Diagnostic {
    let Found { nodes, text, other, .. } = found;
    let example = format!("{} has \"{text}\"", found.spot.describe(shown));
    let Some(scalar) = site.action.scalar() else {
        let times = if *nodes == 1 { "once".into() } else { format!("{nodes} times") };
        let hint = match site.action {
            Action::FirstValue if !site.is_ready_made => {
                "write `join(…, \", \")` for all of them, `(…)[1]` if the first is meant, or bind each with `$x in …`"
            }
            _ => "write `(…)[1]` if the first is meant",
        };
        return Diagnostic::warning(format!("only the first of several different nodes was taken, {times}"))
            .at(site.place, format!("{example}, and then \"{other}\""))
            .hint(hint);
    };
    let (values, they_are) =
        if *nodes == 1 { ("1 value was".into(), "it is") } else { (format!("{nodes} values were"), "they are") };
    let is_partial = site.action == Action::PartialDate && PartialDate::parse(text).is_some();
    let wanted = if is_partial { "whole date" } else { scalar.name() };
    Diagnostic::warning(format!("{values} passed over, because {they_are} no {wanted}"))
        .at(site.place, example)
        .hints(cure(site, scalar, text))
        .hint(how_to_ask(site, scalar))
}

/// What to do about text that is nearly right.
fn cure(site: &Site, scalar: Scalar, text: &str) -> Option<String> {
    let spelt_as =
        [Scalar::Date, Scalar::DateTime, Scalar::Time].into_iter().find(|&it| parse_moment(it, text).is_some());
    let (is_partial, is_number) = (PartialDate::parse(text).is_some(), scalar == Scalar::Number);
    Some(match (spelt_as, site.is_ready_made) {
        _ if site.action == Action::PartialDate && is_partial => {
            "a partial date lacks its day, or its month too".into()
        }
        (_, true) if is_number && is_partial => "it looks like a date; `date_range` and `before` compare dates".into(),
        (Some(kind), false) => format!("it looks like a {0}; convert it with `{0}(…)`", kind.name()),
        (None, false) if is_partial => {
            "it looks like a partial date; convert it with `earliest(…)` or `latest(…)`".into()
        }
        (_, is_ready_made) if is_number && has_decimal_comma(text) => {
            let drop = if text.contains('.') { "\",.\"" } else { "\",\"" };
            let place = if is_ready_made { "in a pattern of your own, " } else { "" };
            format!("it seems to have a decimal comma; {place}`number(translate(…, {drop}, \".\"))` reads that")
        }
        _ if is_day_in_other_order(text) => "it looks like a date, but a date is written as in 2026-01-31".into(),
        _ => return None,
    })
}

/// `912,5` or `1.912,50`. In `1,912` the comma may as well divide thousands.
fn has_decimal_comma(text: &str) -> bool {
    text.split_once(',').is_some_and(|(whole, fraction)| {
        let may_group = fraction.len() == 3 && !whole.contains('.') && whole != "0";
        !may_group && Number::parse(&format!("{}.{fraction}", whole.replace('.', ""))).is_some()
    })
}

/// `31.01.2026`, `1/31/2026` or `2026/01/31`.
fn is_day_in_other_order(text: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit()).then_some(part.len());
    let lengths: Option<Vec<usize>> = text.split(['.', '/', '-']).map(digits).collect();
    match lengths.as_deref() {
        Some([1 | 2, 1 | 2, 4]) => true,
        Some([4, month @ (1 | 2), day @ (1 | 2)]) => month + day < 4 || !text.contains('-'),
        _ => false,
    }
}

fn how_to_ask(site: &Site, scalar: Scalar) -> String {
    let function = if site.action == Action::PartialDate { "earliest" } else { scalar.name() };
    match (site.is_ready_made, scalar) {
        (true, Scalar::Number) => "to report such values, add a rule `is_number` on the same field".into(),
        (true, _) => {
            format!("to report such values, add a pattern with `where missing({function}(…))` on the same field")
        }
        (false, _) => format!("to report such values or to skip them on purpose, test `missing({function}(…))`"),
    }
}

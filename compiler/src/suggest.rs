//! Hints about what the user may have meant.

/// The candidates that `word` may be a slip for, the nearest first.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let lower = word.to_lowercase();
    let allowed = (word.chars().count() / 3).clamp(1, 4);
    let near_in_length =
        candidates.into_iter().filter(|it| it.len().abs_diff(word.len()) <= 4 * allowed && it.len() < 200);
    let scored = near_in_length.map(|it| (strsim::osa_distance(&lower, &it.to_lowercase()), it));
    let mut near: Vec<(usize, &str)> = scored.filter(|&(distance, _)| distance <= allowed).collect();
    near.sort_unstable();
    near.dedup();
    near.into_iter().map(|(_, candidate)| candidate).collect()
}

/// "did you mean `x`?", with `sigil` before the name, if a candidate is near.
pub fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>, sigil: &str) -> Option<String> {
    nearest(word, candidates).first().map(|name| format!("did you mean `{sigil}{name}`?"))
}

/// "a, b or c".
pub fn one_of(choices: &[impl AsRef<str>]) -> String {
    let choices: Vec<&str> = choices.iter().map(AsRef::as_ref).collect();
    match choices.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => choices.concat(),
    }
}

//! Whether one name may be a slip for another.
//!
//! Vocabularies are full of names that are merely alike, such as `h1` and `h2` or `minLength` and `maxLength`, and a
//! rule may rightly look for one that is absent. So this allows much less than a hint on an error would.

/// Two names are similar if they differ in case, `-` and `_`, or else by one slip of the hand in a longer name.
pub(super) fn are_similar(one: &str, other: &str) -> bool {
    let (first, last) =
        (|it: &str| it.bytes().next().map(|byte| byte | 32), |it: &str| it.bytes().last().map(|byte| byte | 32));
    if one == other || one.len().abs_diff(other.len()) > 3 || first(one) != first(other) && last(one) != last(other) {
        return false;
    }
    let [one, other] = [one, other].map(|name| -> smallvec::SmallVec<[char; 32]> {
        name.chars().filter(|c| !matches!(c, '-' | '_')).map(|c| c.to_ascii_lowercase()).collect()
    });
    let start = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let end = one[start..].iter().rev().zip(other[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let longest = one.len().max(other.len());
    match (&one[start..one.len() - end], &other[start..other.len() - end]) {
        ([], []) => true,
        ([a, b], [c, d]) => (a, b) == (d, c) && longest >= 4,
        ([extra], []) | ([], [extra]) => extra.is_alphabetic() && longest >= 5,
        ([a], [b]) => a.is_alphabetic() && b.is_alphabetic() && start > 0 && longest >= 5,
        _ => false,
    }
}

#[test]
fn slips_are_similar_and_siblings_are_not() {
    for (one, other) in [("notbefore", "notBefore"), ("not-before", "notBefore"), ("yaer", "year"), ("titl", "title")] {
        assert!(are_similar(one, other), "{one}");
    }
    for (one, other) in [("h1", "h2"), ("line1", "line2"), ("minLength", "maxLength"), ("date", "rate"), ("a", "a")] {
        assert!(!are_similar(one, other), "{one}");
    }
}

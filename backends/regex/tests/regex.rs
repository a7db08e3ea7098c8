//! What patterns mean, how they are printed, and which are refused.

use patc_regex::Regex;

fn parsed(pattern: &str, ignore_case: bool) -> Regex {
    Regex::parse(pattern, ignore_case).unwrap_or_else(|error| panic!("{pattern}: {error}"))
}

#[test]
fn classes_become_ranges() {
    for (pattern, ignore_case, rust) in [
        (".", false, r"[^\u000A\u000D]"),
        (r"\s", false, r"[\u0009-\u000A\u000D ]"),
        ("[a-f-[b-e-[c]]]", false, "[acf]"),
        ("[^b-y-[a]]", false, "[^a-y]"),
        ("[a&&b-]", false, r"[\u0026\-a-b]"),
        (r"\p{IsGreek}", false, r"[\u0370-\u03FF]"),
        (r"\p{Zl}", false, r"\u2028"),
        ("k[^q]", true, r"[Kk\u212A][^Qq]"),
        (r"\p{IsBasicLatin}", true, r"[^\u0080-\U0010FFFF]"),
        ("(a)(b)+?\\2", true, r"(?:[Aa])([Bb])+(?i:\1)"),
        (r"(a)?\10", false, r"((?:a)?)(?:\1)0"),
        ("^*a$+", false, r"a\z"),
    ] {
        assert_eq!(parsed(pattern, ignore_case).to_rust(), rust, "{pattern}");
    }
}

#[test]
fn postgres_gets_no_bound_above_255() {
    assert_eq!(parsed("a{300,600}", false).to_postgres(), "a{0,255}a{0,45}a{255}a{45}");
    assert_eq!(parsed(r"(a){256,}\1", false).to_postgres(), r"(a)*(a){255}(a){1}(?:\3)");
}

#[test]
fn only_misread_parts_are_rewritten() {
    for (pattern, ignore_case, portable, flag) in [
        (r"^\d{4}(-[0-9]+?)?$", false, r"^\d{4}(-[0-9]+?)?$", false),
        (r"a.[\w-]", false, r"a[^\n\r][\p{L}\p{M}\p{N}\p{S}\-]", false),
        ("[^a-z-[A]]", false, "[^Aa-z]", false),
        (r"(a)?b\1", false, r"(a|)b\1", false),
        (r"(a{2})?b\1", false, r"(a{2}|)b\1", false),
        ("^anon", true, "^anon", true),
        (r"a\p{Lu}", true, r"[Aa]\p{Lu}", false),
    ] {
        assert_eq!(parsed(pattern, ignore_case).to_portable_xpath(), (portable.into(), flag), "{pattern}");
    }
}

#[test]
fn errors_point_at_the_fault() {
    let deep = "(".repeat(10_000);
    for (pattern, place, words) in [
        ("a(?=b)", "(?=", "look-ahead"),
        (r"ä\bx", r"\b", "whole word"),
        (r"a\/", r"\/", "needs no backslash"),
        ("*.xml", "*", "`.*`"),
        ("a{2,1}", "{2,1}", "above the greatest"),
        ("a{,3}", "{,3}", "{0,3}"),
        ("a++", "++", "possessive"),
        ("(a", "(", "never closed"),
        ("a)", ")", "closes nothing"),
        ("[a-", "[", "never closed"),
        ("[]", "[]", "empty"),
        ("[z-a]", "z-a", "backwards"),
        (r"[\w-.]", r"\w-.", "hyphen"),
        ("[[:alpha:]]", "[", "POSIX"),
        (r"\p{Greek}", r"\p{Greek}", "IsGreek"),
        (r"(a\1)", r"\1", "inside"),
        (r"(a)|\1", r"\1", "no part"),
        ("(a{1000}){1000}", "(a{1000}){1000}", "too large"),
        (&deep, "(", "nested"),
    ] {
        let error = Regex::parse(pattern, false).expect_err(pattern);
        assert_eq!(&pattern[error.bytes.clone()], place, "{pattern}");
        let said = format!("{error} {}", error.hint.as_deref().unwrap_or_default());
        assert!(said.contains(words), "{pattern}: {said}");
    }
}

#[test]
fn capturing_keeps_groups_and_reluctance() {
    for (pattern, rust, portable) in [
        ("(a)(b+?)", "(a)(b+?)", "(a)(b+?)"),
        ("(^)?(a)", "()(a)", "(^)?(a)"),
        (r"(.)??b\1", r"((?:[^\u000A\u000D])??)b(?:\1)", r"(|[^\n\r])b\1"),
    ] {
        let regex = parsed(pattern, false).capturing();
        assert_eq!((regex.to_rust().as_str(), regex.to_portable_xpath().0.as_str()), (rust, portable));
    }
}

#[test]
fn empty_matches_are_foreseen() {
    for (pattern, empty) in [("a*", true), ("a|$", true), (r"(a?)\1", true), (r"(a)\1", false), ("^a?b", false)] {
        assert_eq!(parsed(pattern, false).matches_empty(), empty, "{pattern}");
    }
}

#[test]
fn only_a_line_start_that_can_end_the_text_looks_ahead() {
    for (pattern, rust, fancy) in [("^a$", "(?m:^)a(?m:$)", false), ("^a*", r"(?:\A|(?m:^)(?!\z))a*", true)] {
        let regex = Regex::parse_with(pattern, false, true).unwrap();
        assert_eq!((regex.to_rust().as_str(), regex.needs_fancy_regex()), (rust, fancy));
    }
}

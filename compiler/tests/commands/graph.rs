//! `patc graph`, and the errors in a pattern graph that is given as JSON.

use crate::support::Folder;

fn with_pattern(members: &str) -> String {
    format!("{{ \"patc-graph\": 1, \"declarations\": [{{ \"pattern\": \"p\",\n{members} }}] }}")
}

#[test]
fn errors_point_into_the_json() {
    let deep = r#"{"formula":"not","operands":["#.repeat(230) + "true" + &"]}".repeat(230);
    let faults = [
        (with_pattern(r#""return": ["concat(\"\u00e4\ud83d\ude00\", $b)"]"#), "g.json:2:44", "`$b`"),
        (with_pattern(r#""return": ["\"a\" = )"]"#), "g.json:2:21", "closes nothing"),
        (with_pattern(r#""return": ["1) or (2"]"#), "g.json:2:14", "closes nothing"),
        (with_pattern(r#""retrun": [1]"#), "g.json:2:1", "did you mean `return`"),
        (with_pattern(r#""return": [1], "return": [2]"#), "g.json:2:16", "given twice"),
        (with_pattern(r#""return": [{ "from": "/", "axis": "kid", "test": "a" }]"#), "g.json:2:35", "no such axis"),
        (with_pattern(r#""return": [{ "from": "/", "axis": "child", "test": "a[1]" }]"#), "g.json:2:52", "a name"),
        (with_pattern(r#""return": [{ "string": "\u0000" }]"#), "g.json:2:24", "U+0000"),
        (with_pattern(r#""return": [1], "into": "{1 +}""#), "g.json:2:29", "expected"),
        (with_pattern(r#""return": [1,]"#), "g.json:2:13", "not JSON"),
        (with_pattern(&format!("\"return\": [{deep}]")), "g.json:2:", "levels deep"),
        (r#"{ "patc-graph": 2, "more": 1 }"#.into(), "g.json:1:17", "a newer patc"),
        ("[]".into(), "g.json:1:1", "no pattern graph"),
        (String::new(), "g.json:1:1", "empty"),
    ];
    for (json, place, cause) in faults {
        let outcome = Folder::with(&[("g.json", &json)]).patc(&["check", "g.json"]);
        assert!(outcome.status == 2 && outcome.err.contains(place) && outcome.err.contains(cause), "{}", outcome.err);
    }
}

#[test]
fn a_picture_holds_text_as_text_and_only_what_is_chosen() {
    let program =
        r#"pattern one { match $a in //a where $a = "</text><script>&" return $a } pattern two { return //b }"#;
    let folder = Folder::with(&[("p.pat", program)]);
    assert_eq!(folder.patc(&["graph", "p.pat", "--only=one", "-o", "p.svg"]).status, 0);
    let svg = folder.get("p.svg").unwrap();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let lines: Vec<&str> =
        picture.descendants().filter(|it| it.has_tag_name("text")).filter_map(|it| it.text()).collect();
    assert_eq!(lines, ["one", "return $a", "descendant", "$a: a", r#"$a = "</text><script>&""#, "/"]);
}

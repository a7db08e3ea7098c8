//! What an edit costs, by salsa's own record of the queries that it ran.

use std::sync::{Arc, Mutex};

use lsp_types::{Position, TextDocumentIdentifier, TextDocumentPositionParams, Uri};
use salsa::Database as _;

use super::*;

const XSD: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><complexType><sequence>
  <element name="b" type="string"/><element name="c" type="string"/></sequence></complexType></element></schema>"#;

fn program(step: &str) -> String {
    let others =
        "def has_b($a) = $a/b\npattern second { match $a in /a where has_b($a) return 2 }\nview third { mark a/b }";
    format!("schema \"s.xsd\"\npattern first {{ return /a/{step} }}\n{others}\n")
}

#[test]
fn an_edit_to_one_pattern_rereads_no_schema_and_lowers_no_other() {
    let folder = tempfile::tempdir().expect("a folder");
    std::fs::write(folder.path().join("s.xsd"), XSD).expect("a file");
    let uri: Uri = patc_ir::plan::file_uri(&folder.path().join("p.pat")).parse().expect("a URI");
    let log = Arc::new(Mutex::new(Vec::new()));
    let record = Arc::clone(&log);
    let mut workspace = Workspace::new(Database::observed(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            record.lock().expect("no panic").push(database_key.ingredient_index());
        }
    }));
    // How often `schema` and `lowered` have run since the last look.
    let runs = |workspace: &mut Workspace| {
        workspace.refresh();
        Published::default().update(workspace);
        let ran = std::mem::take(&mut *log.lock().expect("no panic"));
        ["schema", "lowered"]
            .map(|query| ran.iter().filter(|&&it| workspace.db.ingredient_debug_name(it) == query).count())
    };

    workspace.edit(uri.clone(), 1, &program("b"));
    assert_eq!(runs(&mut workspace), [1, 5]);
    workspace.edit(uri.clone(), 2, &program("c[. != 'this moves all that follows']"));
    assert_eq!(runs(&mut workspace), [0, 1]);
    workspace.edit(
        uri.clone(),
        3,
        &format!("# a new line at the top\n{}", program("c[. != 'this moves all that follows']")),
    );
    assert_eq!(runs(&mut workspace), [0, 0]);

    workspace.edit(uri.clone(), 4, &program("c"));
    let at = TextDocumentPositionParams::new(TextDocumentIdentifier::new(uri), Position::new(1, 26));
    assert_eq!(complete::complete(&mut workspace, &at).map(|items| items.len()), Some(2));
    assert_eq!(runs(&mut workspace), [0, 1]);

    std::fs::write(folder.path().join("s.xsd"), XSD.replace("\"c\"", "\"other\"")).expect("a file");
    assert_eq!(runs(&mut workspace), [1, 5]);
}

//! `patc lsp` over standard input and output. In a program, `‸` is the cursor.

use std::io::BufReader;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

use crate::support::Folder;

const XSD: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:shop" elementFormDefault="qualified">
  <xs:element name="shop"><xs:complexType><xs:sequence>
    <xs:element name="item" maxOccurs="unbounded"><xs:complexType>
      <xs:sequence>
        <!-- 𝄞 --><xs:element name="größe" type="xs:decimal">
          <xs:annotation><xs:documentation>Height in *cm*.</xs:documentation></xs:annotation>
        </xs:element>
        <xs:element name="title" type="xs:string"/>
      </xs:sequence>
      <xs:attribute name="id" type="xs:ID"/>
    </xs:complexType></xs:element>
  </xs:sequence></xs:complexType></xs:element>
</xs:schema>"#;
const LIBRARY: &str = "# Whether it is over a metre.\ndef tall($item) = $item/*:größe > 100\n";
const HEAD: &str = "schema \"shöp 1.xsd\"\r\nuse std\r\nuse \"lib.pat\"\r\nparam $least: number = 1\r\n";

struct Editor {
    folder: Folder,
    server: Child,
    messages: Receiver<Value>,
    /// The last id of a request or version of a text.
    counter: i64,
}

impl Editor {
    fn start() -> Self {
        let mut editor = Self::connect();
        assert_eq!(editor.request("initialize", json!({ "capabilities": {} }))["result"]["serverInfo"]["name"], "patc");
        editor.send(json!({ "method": "initialized", "params": {} }));
        editor.open("p.pat", "");
        editor
    }

    fn connect() -> Self {
        let folder =
            Folder::with(&[("shöp 1.xsd", XSD), ("lib.pat", LIBRARY), ("p.pat", "on disk this is no program")]);
        let mut server = folder.start("lsp");
        let mut output = BufReader::new(server.stdout.take().expect("a pipe"));
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                let _ = sender.send(json!(message));
            }
        });
        Self { folder, server, messages, counter: 0 }
    }

    /// Says `exit`, and gives the exit status.
    fn exit(mut self) -> Option<i32> {
        self.send(json!({ "method": "exit" }));
        self.server.wait().expect("the server ends").code()
    }

    fn uri(&self, name: &str) -> String {
        let home = self.folder.0.path().canonicalize().expect("a folder");
        format!("file://{}/{}", home.display(), name.replace("ö", "%C3%B6").replace(' ', "%20"))
    }

    fn send(&mut self, message: Value) {
        let message: Message = serde_json::from_value(message).expect("a message");
        message.write(self.server.stdin.as_mut().expect("a pipe")).expect("the server listens");
    }

    fn wait(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let next = || self.messages.recv_timeout(Duration::from_secs(60)).expect("the server speaks");
        std::iter::repeat_with(next).find(is_wanted).expect("it never ends")
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        self.send(json!({ "id": self.counter, "method": method, "params": params }));
        self.wait(|message| message["id"] == self.counter)
    }

    fn open(&mut self, name: &str, text: &str) {
        self.open_uri(&self.uri(name), text);
    }

    fn open_uri(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "pat", "version": 0, "text": text });
        self.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));
    }

    fn type_in(&mut self, text: &str) {
        self.counter += 1;
        let document = json!({ "uri": self.uri("p.pat"), "version": self.counter });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.send(json!({ "method": "textDocument/didChange", "params": params }));
    }

    /// Waits until the program, as it was last typed, has so many diagnostics.
    fn diagnostics(&self, count: usize) -> Value {
        let fits =
            |it: &Value| it["version"] == self.counter && it["diagnostics"].as_array().map(Vec::len) == Some(count);
        self.wait(|message| fits(&message["params"]))["params"]["diagnostics"].take()
    }

    fn ask(&mut self, method: &str, program: &str) -> Value {
        let text = format!("{HEAD}{program}");
        let (before, after) = text.split_once('‸').expect("a cursor");
        self.type_in(&format!("{before}{after}"));
        let column = before.rsplit('\n').next().unwrap_or_default().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": column });
        let params = json!({ "textDocument": { "uri": self.uri("p.pat") }, "position": position });
        let mut answer = self.request(&format!("textDocument/{method}"), params);
        assert_eq!(answer["error"], Value::Null, "{program}");
        answer["result"].take()
    }

    fn labels(&mut self, program: &str) -> Vec<String> {
        let items = self.ask("completion", program);
        items.as_array().into_iter().flatten().filter_map(|item| Some(item["label"].as_str()?.into())).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn range(line: u32, from: u32, to: u32) -> Value {
    json!({ "start": { "line": line, "character": from }, "end": { "line": line, "character": to } })
}

#[test]
fn diagnostics_come_and_go_while_typing() {
    let mut editor = Editor::start();
    editor.type_in(&format!("{HEAD}pattern p {{ return '𝄞ü', //item/titel }}"));
    let found = editor.diagnostics(1);
    assert_eq!((&found[0]["range"], &found[0]["severity"]), (&range(4, 33, 38), &json!(2)));
    assert!(found[0]["message"].as_str().is_some_and(|message| message.contains("`title`")), "{found}");
    editor.type_in(&format!("{HEAD}pattern p {{ return //item/title }}"));
    editor.diagnostics(0);
}

#[test]
fn an_open_buffer_counts_before_the_disk_and_the_disk_is_followed() {
    let mut editor = Editor::start();
    editor.type_in(&format!("{HEAD}pattern p {{ return wide(//item) }}"));
    editor.diagnostics(1);
    editor.open("lib.pat", "def wide($item) = 1");
    editor.diagnostics(0);
    editor.send(
        json!({ "method": "textDocument/didClose", "params": { "textDocument": { "uri": editor.uri("lib.pat") } } }),
    );
    editor.diagnostics(1);
    editor.folder.put("lib.pat", "def wide($item) = 2");
    editor.diagnostics(0);

    editor.folder.put("shöp 1.xsd", XSD.replace("xs:decimal", "xs:decimol"));
    let related = editor.diagnostics(1)[0]["relatedInformation"][0]["location"].take();
    assert_eq!((&related["uri"], &related["range"]["start"]["line"]), (&json!(editor.uri("shöp 1.xsd")), &json!(4)));
}

#[test]
fn names_come_from_the_schema_at_that_point_of_a_half_typed_path() {
    let mut editor = Editor::start();
    for program in [
        "pattern p { match $i in //item return '𝄞', $i/‸ }",
        "pattern p { match $i in /shop/item/‸",
        "pattern p { match $t in $i/gr‸, $i in //item return 1 }",
        "pattern p {\n  match $i in //item\n  where exists { $o in //title where count($o/../‸\n\npattern q { return 1 }",
        "pattern p { match $i in //item where forall { $x in $i/t‸",
        "pattern p { match $i in //item report error $i \"ü {if $i/‸",
        "pattern p { match $i in //item return <a><b c='{$i/‸",
        "pattern p { match $i in //item return <a>{$i/‸}</a> }",
        "view v { mark shop { in item { mark ‸",
        "view v { mark shop/item { mark title\n mark ‸ } }",
        "pattern p = mandatory(//item, ./‸",
        "def d() = //item/‸",
    ] {
        assert_eq!(editor.labels(program), ["größe", "title", "@id"], "{program}");
    }
    assert_eq!(editor.labels("pattern p { return //item/@‸"), ["id"]);
    assert_eq!(editor.labels("pattern p { return /‸"), ["shop"]);
    assert_eq!(editor.labels("pattern p { return //title/ancestor::‸"), ["item", "shop"]);
    assert_eq!(editor.labels("pattern p { return //item[‸")[..4], ["größe", "title", "@id", "$least"]);
    assert_eq!(editor.labels("namespace s = 'urn:shop'\npattern p { return /s:shop/s:‸"), ["s:item"]);

    let items = editor.ask("completion", "pattern p { return '𝄞', //item/grö‸");
    assert_eq!(items[0]["textEdit"], json!({ "newText": "größe", "range": range(4, 32, 35) }));
    assert_eq!(items[0]["documentation"], "Height in *cm*.");
}

#[test]
fn variables_functions_rules_and_keywords_are_offered_where_they_can_stand() {
    let mut editor = Editor::start();
    let nested = "pattern p { match $i in //item where exists { $gone in $i } and exists { $o in //item where $‸";
    assert_eq!(editor.labels(nested), ["$i", "$o", "$least"]);
    let operands = editor.labels("def d($x) = 1 + ‸");
    assert!(["$x", "tall", "concat", "count"].iter().all(|it| operands.contains(&it.to_string())), "{operands:?}");
    assert!(!operands.contains(&"mandatory".into()));
    let rules = editor.ask("completion", "pattern p = man‸");
    let rule = rules.as_array().into_iter().flatten().find(|item| item["label"] == "mandatory").expect("the rule");
    assert!(rule["detail"].as_str().is_some_and(|it| it.contains(": path")) && rule["documentation"].is_string());
    assert!(editor.labels("pattern p { match $i in //item wh‸").contains(&"where".into()));
    assert!(editor.labels("pattern p { match $i in //item gr‸").contains(&"group".into()));
    assert_eq!(
        editor.labels("pattern p { match $i in //item group by $t = $i/title return $‸"),
        ["$t", "$i", "$least"]
    );
    assert!(editor.labels("pattern p { return 1 }\nvi‸").contains(&"view".into()));
    for nowhere in ["# //item/‸", "def d() = '//item/‸'", "pattern p { return <a>//item/‸</a> }"] {
        assert_eq!(editor.labels(nowhere), [""; 0], "{nowhere}");
    }
}

#[test]
fn a_transform_has_its_own_words_and_modes() {
    let mut editor = Editor::start();
    assert_eq!(editor.labels("transform t { otherwise ‸"), ["text", "copy", "drop"]);
    assert_eq!(editor.labels("transform t { rule item mode toc => () rule shop => {apply mode ‸} }"), ["toc"]);
    assert!(editor.labels("transform t { rule item => () ru‸").contains(&"rule".into()));
    let inside = editor.labels("transform t { rule item => <a>{‸");
    assert!(["title", "apply"].iter().all(|it| inside.contains(&it.to_string())), "{inside:?}");
    assert!(!editor.labels("pattern p { return ‸").contains(&"apply".into()));
}

#[test]
fn hover_gives_types_and_documentation() {
    let mut editor = Editor::start();
    for (program, wanted) in [
        ("pattern p { return '𝄞', //item/grö‸ße }", "größe  xs:decimal\n\nHeight in *cm*."),
        ("pattern p { match $g in //größe where ‸$g > ", "$g: one node\n\ngröße  xs:decimal\n\nHeight in *cm*."),
        ("pattern p { match $‸n = count(//item) return $n }", "$n: a number"),
        ("pattern p { return ta‸ll(//item) }", "def tall($item): a boolean\n\nWhether it is over a metre."),
        ("pattern p { match $‸w = tokenize(//title) return $w }", "$w: a list of strings"),
        ("pattern p { return ‸abs($least) }", "abs(number): a number\n\nThe number without its sign."),
        ("pattern p { return $le‸ast }", "param $least: number = 1"),
    ] {
        assert_eq!(editor.ask("hover", program)["contents"]["value"], wanted, "{program}");
    }
}

#[test]
fn definitions_lie_in_the_program_in_used_files_and_in_the_schema() {
    let mut editor = Editor::start();
    for (program, file, place) in [
        ("pattern p { match $ü in //item where exists { $ü in //* where $‸ü", "p.pat", range(4, 18, 20)),
        ("pattern p { return lat‸er(\n\n\ndef later() = 1", "p.pat", range(7, 4, 9)),
        ("pattern p { return ta‸ll(//item) }", "lib.pat", range(1, 4, 8)),
        ("view v { mark //item { mark gr‸öße } }", "shöp 1.xsd", range(4, 37, 42)),
        ("use 'li‸b.pat'", "lib.pat", range(0, 0, 0)),
    ] {
        assert_eq!(
            editor.ask("definition", program),
            json!([{ "uri": editor.uri(file), "range": place }]),
            "{program}"
        );
    }
    let rule = editor.ask("definition", "pattern p = mand‸atory(//item, title)")[0].take();
    let copy = std::fs::read_to_string(&rule["uri"].as_str().expect("a URI")["file://".len()..]).expect("a file");
    let line = copy.lines().nth(rule["range"]["start"]["line"].as_u64().expect("a line") as usize);
    assert!(line.is_some_and(|line| line.starts_with("pattern mandatory(")));
}

#[test]
fn formatting_keeps_line_endings_and_leaves_a_broken_program_alone() {
    let mut editor = Editor::start();
    let params =
        json!({ "textDocument": { "uri": editor.uri("p.pat") }, "options": { "tabSize": 8, "insertSpaces": true } });
    editor.type_in("use std\r\ndef d()='𝄞'");
    let edit = editor.request("textDocument/formatting", params.clone())["result"][0].take();
    assert_eq!(
        (&edit["newText"], &edit["range"]["end"]),
        (&json!("use std\r\ndef d() = '𝄞'\r\n"), &range(1, 0, 12)["end"])
    );
    editor.type_in("def d()=");
    assert_eq!(editor.request("textDocument/formatting", params)["result"], Value::Null);
}

#[test]
fn every_beginning_of_a_program_and_every_odd_request_gets_an_answer() {
    let mut editor = Editor::start();
    let program = "def d($k: path) = -//item/$k[1] # ü\npattern p { match $i in //*:item where not d(@id) > 1.5 \
        return <a {$i/@*} b='{$i}'>&amp;{ order by . return 'x' }</a> into \"{$i}\" }\nview v { copy shop as s { drop ..//title } } \
        transform t { otherwise copy rule a/b mode m priority 1 => <.>{apply * mode m order by .}</> }";
    for (cut, _) in program.char_indices() {
        for method in ["completion", "hover", "definition"] {
            editor.ask(method, &format!("{}‸", &program[..cut]));
            editor.ask(method, &format!("{}‸{}", &program[..cut], &program[cut..]));
        }
    }
    let far = json!({ "textDocument": { "uri": editor.uri("p.pat") }, "position": { "line": 99, "character": 99 } });
    assert_eq!(editor.request("textDocument/hover", far)["error"], Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(editor.request("textDocument/rename", json!({}))["error"]["code"], -32601);
}

#[test]
fn a_buffer_of_another_scheme_is_kept_apart_from_the_file() {
    let mut editor = Editor::start();
    let in_git = |name: &str, version: &str| format!("{}?{version}", editor.uri(name).replacen("file://", "git:", 1));
    let (old, older, old_library) = (in_git("p.pat", "HEAD"), in_git("p.pat", "HEAD~1"), in_git("lib.pat", "HEAD"));
    editor.open_uri(&old_library, "def other() = 1");
    editor.open_uri(&older, "pattern p { return $a, $b }");
    // It still finds the files beside it.
    editor.open_uri(&old, &format!("{HEAD}pattern p {{ return tall(//item), $a }}"));
    for (uri, count) in [(&older, 2), (&old, 1)] {
        editor.type_in(&format!("{HEAD}pattern p {{ return tall(//item) }}"));
        editor
            .wait(|it| it["params"]["uri"] == **uri && it["params"]["diagnostics"].as_array().unwrap().len() == count);
    }
    editor.send(json!({ "method": "textDocument/didClose", "params": { "textDocument": { "uri": old } } }));
    let position = json!({ "line": 4, "character": 20 });
    let params = json!({ "textDocument": { "uri": editor.uri("p.pat") }, "position": position });
    assert_eq!(editor.request("textDocument/definition", params)["result"][0]["uri"], editor.uri("lib.pat"));
}

#[test]
fn a_request_after_shutdown_is_invalid() {
    let mut editor = Editor::start();
    assert_eq!(editor.request("shutdown", Value::Null)["error"], Value::Null);
    editor.type_in("pattern p { return 1 }");
    for method in ["textDocument/hover", "shutdown"] {
        assert_eq!(editor.request(method, json!({}))["error"]["code"], -32600);
    }
    assert_eq!(editor.exit(), Some(0));
}

#[test]
fn exit_without_shutdown_gives_status_1() {
    assert_eq!(Editor::start().exit(), Some(1));
    let mut uninitialised = Editor::connect();
    assert_eq!(uninitialised.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(uninitialised.exit(), Some(1));
}

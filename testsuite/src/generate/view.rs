//! Random views, whose paths the schema allows.

use super::document::{FIELDS, Model, RECORDS};
use super::tape::Tape;

pub const HEADER: &str = "schema \"model.xsd\"\n";

pub fn view(name: &str, model: &Model, tape: Tape) -> String {
    let mut writer = Writer { model, tape };
    let top = writer.tape.pick(&["mark", "in", "mark", "copy"]);
    let block = if top == "copy" { writer.edits("r", 2) } else { writer.marks("r", top == "mark", 3) };
    format!("view {name} {{ {top} r {{ {block} }} }}\n")
}

struct Writer<'a> {
    model: &'a Model,
    tape: Tape,
}

impl Writer<'_> {
    /// A path down from `from`, and the name of the element at which it ends.
    fn path(&mut self, from: &str) -> (String, &'static str) {
        let name = self.tape.pick(self.model.children(from));
        let step = format!("{}{name}{}", if self.tape.one_in(5) { ".//" } else { "" }, self.predicate(name));
        if FIELDS.contains(&name) || !self.tape.one_in(3) {
            return (step, name);
        }
        let (rest, end) = self.path(name);
        (
            format!("{step}/{}", rest.trim_start_matches('.').replacen("//", "/", usize::from(rest.starts_with('.')))),
            end,
        )
    }

    fn value(&mut self, of: &str) -> String {
        match self.model.attributes(of) {
            attributes @ [_, ..] if self.tape.one_in(2) => format!("@{}", self.tape.pick(attributes)),
            _ if FIELDS.contains(&of) => ".".into(),
            _ => self.tape.pick(self.model.children(of)).into(),
        }
    }

    fn predicate(&mut self, of: &str) -> String {
        match self.tape.below(14) {
            8 => format!("[{}]", self.tape.pick(&["1", "2", "last()"])),
            9 => format!("[{}]", self.value(of)),
            10 => format!("[{} != \"p\"]", self.value(of)),
            11 => format!("[not {} > 1]", self.value(of)),
            12 => format!("[{} = /r/{}/k]", self.value(of), self.tape.pick(&RECORDS)),
            _ => String::new(),
        }
    }

    fn add(&mut self, of: &str) -> String {
        match (self.tape.below(3), self.value(of)) {
            (0, value) => format!("add <new>{{count({value})}}</new>"),
            (1, value) if value.starts_with('@') => format!("add attributes {value}"),
            (_, value) => {
                format!("add {{ match $me in ., $other in /r/a where $other/k = $me/{value} return count($other/k) }}")
            }
        }
    }

    /// With `owned`, a marked element stands around the block, and can take attributes.
    fn marks(&mut self, from: &str, owned: bool, depth: usize) -> String {
        let marks: Vec<String> = (0..=self.tape.below(3)).map(|_| self.mark(from, owned, depth)).collect();
        marks.join(" ")
    }

    fn mark(&mut self, from: &str, owned: bool, depth: usize) -> String {
        let (path, end) = self.path(from);
        let order = match self.tape.below(8) {
            6 => format!(" order by {}", self.value(end)),
            7 => format!(" order by number({}) desc", self.value(end)),
            _ => String::new(),
        };
        let is_record = RECORDS.contains(&end);
        let rename = self.tape.pick(&["", "", "", " as z"]);
        match (self.tape.below(12), self.model.attributes(end), self.model.attributes(from)) {
            (2..=4, ..) if is_record && depth > 0 => {
                let add = if self.tape.one_in(4) { self.add(end) } else { String::new() };
                format!("mark {path}{rename}{order} {{ {} {add} }}", self.marks(end, true, depth - 1))
            }
            (5, ..) if is_record && depth > 0 => {
                format!("in {path}{order} {{ {} }}", self.marks(end, owned && order.is_empty(), depth - 1))
            }
            (6, ..) => format!("value {path}{order}"),
            (7, ..) if is_record && depth > 0 => {
                format!("copy {path}{rename}{order} {{ {} }}", self.edits(end, depth - 1))
            }
            (7, ..) => format!("copy {path}{order}"),
            (8, attributes @ [_, ..], _) => format!("mark {path}/@{}{rename}", self.tape.pick(attributes)),
            (9 | 10, _, attributes @ [_, ..]) => {
                format!("{} @{}", self.tape.pick(&["mark", "mark", "value"]), self.tape.pick(attributes))
            }
            (11, ..) if owned => format!("mark {path} as @{}", self.tape.pick(&["z", "k"])),
            _ => format!("mark {path}{rename}{order}"),
        }
    }

    fn edits(&mut self, from: &str, depth: usize) -> String {
        let edit = |_| {
            let (path, end) = self.path(from);
            match (self.tape.below(6), self.model.attributes(end)) {
                (1, attributes @ [_, ..]) => format!("drop {path}/@{}", self.tape.pick(attributes)),
                (2, _) => format!("copy {path} as z"),
                (3, _) => format!("copy {path} {{ {} }}", self.add(end)),
                (4, _) if RECORDS.contains(&end) && depth > 0 => {
                    format!("copy {path} as w {{ {} }}", self.edits(end, depth - 1))
                }
                (5, attributes @ [_, ..]) => {
                    format!("copy {path}/@{} as {}", self.tape.pick(attributes), self.tape.pick(&["@z", "z"]))
                }
                _ => format!("drop {path}"),
            }
        };
        let count = if depth == 0 { 1 } else { 2 };
        (0..count).map(edit).collect::<Vec<_>>().join(" ")
    }
}

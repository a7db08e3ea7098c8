//! A copy with edits: a recursive function that rebuilds the elements on the way to an edit, and copies the rest.

use patc_ir::plan::{Change, Clause, Content, Edit, Expr, Part, Var};
use patc_xpath::{Code, Context, Doc, Helper, Host, Level, call, sequence};

use crate::content::{Build, computed};
use crate::{Module, prolog, rumble};

/// What the function is called, and its parameters in order.
struct Signature {
    name: String,
    node: String,
    /// The elements at or above an edit.
    touched: String,
    dropped: Option<String>,
    /// For each change, the elements that it finds.
    found: Vec<String>,
    shared: Vec<String>,
}

impl Signature {
    fn others(&self) -> impl Iterator<Item = &String> {
        [&self.touched].into_iter().chain(&self.dropped).chain(&self.found).chain(&self.shared)
    }
}

impl<'p> Build<'_, 'p> {
    pub fn edited(&mut self, element: &'p Expr, edits: &'p [Edit]) -> Code {
        let (changes, drops): (Vec<&Edit>, Vec<&Edit>) = edits.iter().partition(|edit| edit.change.is_some());
        let main = self.printer.host.rumble.then(|| rumble::MAIN.to_owned());
        let signature = Signature {
            name: format!("local:copy{}-{}", self.printer.host.functions.len() + 1, self.query.name),
            node: self.printer.fresh("element"),
            touched: self.printer.fresh("touched"),
            dropped: (!drops.is_empty()).then(|| self.printer.fresh("dropped")),
            found: (1..=changes.len()).map(|number| self.printer.fresh(&format!("change{number}-of"))).collect(),
            shared: self.shared_in(edits).into_iter().map(|var| self.printer.variable(var)).chain(main).collect(),
        };
        self.declare(&signature, &changes.iter().filter_map(|edit| edit.change.as_ref()).collect::<Vec<_>>());

        let all = sequence(edits.iter().map(|edit| self.printer.value(&edit.nodes)).collect());
        let mut sets = vec![Code::new(Level::Map, all.at(Level::Map).append(" ! ancestor-or-self::*"))];
        if !drops.is_empty() {
            sets.push(sequence(drops.iter().map(|edit| self.printer.value(&edit.nodes)).collect()));
        }
        sets.extend(changes.iter().map(|edit| self.printer.value(&edit.nodes)));
        let mut args = vec![self.printer.value(element)];
        args.extend(sets.into_iter().map(|set| self.printer.helper(Helper::Identities, [set])));
        args.extend(signature.shared.iter().map(Code::atom));
        self.printer.host.call(&signature.name, args)
    }

    /// The query's shared variables that the changes mention, which the function has to be given.
    fn shared_in(&self, edits: &[Edit]) -> Vec<&'p Var> {
        let changes = edits.iter().filter(|edit| edit.change.is_some());
        let probe = changes.map(|edit| Content::Edited(edit.nodes.clone(), vec![edit.clone()])).collect::<Vec<_>>();
        let shared = self.query.shared.iter().filter_map(Clause::var);
        shared.filter(|var| probe.iter().any(|content| Part::Content(content).mentions(var))).collect()
    }

    fn declare(&mut self, signature: &Signature, changes: &[&'p Change]) {
        // Its place is taken first, so that a copy inside a change gets another number.
        let place = self.printer.host.functions.len();
        self.printer.host.functions.push(Doc::nil());
        let outer = std::mem::take(&mut self.printer.host.namespace);
        let (context, query) = (Context { focus: None, in_main: false, default_namespace: false }, self.query);
        let body = self.printer.within(context, |printer| Build { printer, query }.rebuilt(signature, changes));
        self.printer.host.namespace = outer;

        let others: String = signature.others().map(|name| format!(", {name}")).collect();
        let head = format!("{}({} as element(){others}) as element()", signature.name, signature.node);
        self.printer.host.functions[place] =
            prolog::function("An element with the edits at and below it.", &head, body.doc);
    }

    fn rebuilt(&mut self, signature: &Signature, changes: &[&'p Change]) -> Code {
        let node = &signature.node;
        let has = |set: &str, node: &str| Code::atom(format!("map:contains({set}, generate-id({node}))"));
        let only_if = |set: &str, items: Vec<Code>| {
            (!items.is_empty()).then(|| Code::choice(has(set, node), sequence(items), Code::atom("()")))
        };
        let kept = signature
            .dropped
            .iter()
            .map(|set| format!("[not(map:contains({set}, generate-id()))]"))
            .collect::<String>();

        let mut name = Code::atom(format!("node-name({node})"));
        let mut attributes = vec![Code::atom(format!("{node}/@*{kept}"))];
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (change, set) in changes.iter().zip(&signature.found) {
            self.printer.alias(&change.var, node.clone());
            attributes.extend(only_if(set, change.attributes.iter().map(|it| self.attribute(it)).collect()));
            before.extend(only_if(set, self.items(&change.before)));
            after.extend(only_if(set, self.items(&change.after)));
        }
        for (change, set) in changes.iter().zip(&signature.found).rev() {
            if let Some(new) = &change.name {
                let new =
                    call("QName", [&new.namespace, &new.to_string()].map(|part| Code::atom(Module::literal(part))));
                name = Code::choice(has(set, node), new, name);
            }
        }
        if attributes.len() > 1 {
            attributes = vec![self.printer.helper(Helper::Attributes, [sequence(attributes)])];
        }
        let args = [Code::atom(".")].into_iter().chain(signature.others().map(Code::atom));
        let again = self.printer.host.call(&signature.name, args.collect());
        let child = Code::choice(has(&signature.touched, ""), again, Code::atom("."));
        let children = Code::atom(format!("{node}/node(){kept}")).binary(Level::Map, "!", child);
        computed("element", name, [attributes, before, vec![children], after].concat())
    }
}

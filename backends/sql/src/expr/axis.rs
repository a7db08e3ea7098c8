//! Steps. A subtree is a range of numbers, and `generate_series` in a select list goes through it only as far as needed.

use patc_ir::plan::{Axis, Expr, Kinds, NodeTest, Predicate};

use super::set::{Place, Set, Use, test_noun};
use crate::code::{Cost, Sql, commas, sql};
use crate::printer::{Binding, Printer};
use crate::tree::{COMMENT, Class, Field, INSTRUCTION, Layout, Node, Origin, TEXT, local_part};

impl<'p> Printer<'p> {
    pub(super) fn step(
        &mut self,
        from: &'p Expr,
        axis: Axis,
        test: &NodeTest,
        predicates: &'p [Predicate],
        usage: Use,
    ) -> Set {
        self.outgrown |= self.layout == Layout::Direct;
        let name = usage.name.unwrap_or_else(|| test_noun(test));
        let goes_down = matches!(axis, Axis::Child | Axis::Descendant | Axis::DescendantOrSelf);
        let is_skipped = usage.passes && predicates.is_empty();
        let passes = goes_down && (matches!(test, NodeTest::Name(_)) || is_skipped);
        let mut context = self.used_set(from, Use { name: None, passes });
        if context.node.number.cost == Cost::Other {
            context = self.fenced(context, sql!("OFFSET 0"), "context");
        }
        let is_sideways =
            matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling | Axis::Following | Axis::Preceding);
        if matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling) && can_be(from, Kinds::ATTRIBUTE) {
            context.rows.filter(self.is_child_or_root(&context.node));
        }
        let mut repeats = from.ty.is_many()
            && match axis {
                Axis::Child | Axis::Attribute | Axis::Itself => false,
                Axis::Descendant | Axis::DescendantOrSelf => from.ty.nodes().is_none_or(|ty| !ty.flat),
                _ => true,
            };
        if repeats && is_sideways && predicates.is_empty() {
            (context, repeats) = (self.outermost(context, axis), false);
        }

        let origin = self.reach(&context.node.origin, axis, test, is_skipped);
        let mut found = self.along(&context.node, axis, test, origin, if repeats { test_noun(test) } else { name });
        if !predicates.is_empty() {
            found = self.positioned(found, axis, predicates);
        }
        context.rows.join(found.rows);
        let set = Set { rows: context.rows, ..found };
        if !repeats {
            return set;
        }
        self.subquery(&set.rows.select(&sql!("DISTINCT $0", set.numbers())), set.node.origin, name)
    }

    /// The few nodes of a set from which a sideways step finds all that it finds from the set, each once.
    fn outermost(&mut self, set: Set, axis: Axis) -> Set {
        let is_sibling = matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling);
        let group = self.read(if is_sibling { Field::Parent } else { Field::Root }, &set.node);
        let rank = match axis {
            Axis::Following => self.read(Field::Last, &set.node),
            Axis::FollowingSibling => set.node.number.clone(),
            _ => sql!("- #0", set.node.number),
        };
        let columns =
            commas(&[sql!("DISTINCT ON (family) $0", set.numbers()), sql!("$0 AS family, $1 AS rank", group, rank)]);
        self.subquery(&set.rows.select_with(&columns, sql!("ORDER BY family, rank")), set.node.origin, "outermost")
    }

    /// What is known of the nodes that a step finds. Unless they are only passed, the walk has to keep them.
    fn reach(&mut self, from: &Origin, axis: Axis, test: &NodeTest, is_passed: bool) -> Origin {
        let (tree, is_column) = (from.tree, self.are_columns(from));
        self.outgrown |= is_column && axis != Axis::Parent;
        let mut classes = match (axis, test) {
            (Axis::Attribute, NodeTest::Name(name)) => {
                let classes =
                    if self.layout == Layout::Attributes { vec![Class::Attribute] } else { from.classes.clone() };
                return Origin { tree, classes, attribute: Some(name.clone()) };
            }
            (Axis::Attribute, _) => {
                self.outgrown |= self.layout != Layout::Attributes;
                return Origin::of(tree, Class::Attribute);
            }
            (_, NodeTest::Text | NodeTest::Comment | NodeTest::ProcessingInstruction(_)) => {
                self.reach_leaves(from, axis, if *test == NodeTest::Text { Kinds::TEXT } else { Kinds::COMMENT });
                return Origin::of(tree, Class::Leaf);
            }
            (_, NodeTest::Name(name)) => vec![Class::Near(Axis::Itself, name.clone())],
            (Axis::Itself, _) => from.classes.clone(),
            (Axis::Parent, _) if is_column => from.classes.clone(),
            (Axis::Parent, _) => from.near(Axis::Child),
            (Axis::Child, _) => from.near(Axis::Parent),
            (Axis::Descendant, _) => from.near(Axis::Ancestor),
            (Axis::DescendantOrSelf, _) => [from.classes.clone(), from.near(Axis::Ancestor)].concat(),
            _ => vec![Class::AnyElement],
        };
        match (axis, test) {
            (Axis::Parent, NodeTest::Node | NodeTest::AnyKind) if !is_column => classes.push(Class::Root),
            (Axis::Ancestor, NodeTest::AnyKind) => classes.push(Class::Root),
            (Axis::AncestorOrSelf, NodeTest::AnyKind) => classes.extend([Class::Root, Class::Leaf, Class::Attribute]),
            (Axis::Parent | Axis::Itself, _) => {}
            (_, NodeTest::AnyKind) if !is_passed => {
                self.reach_leaves(from, axis, Kinds::LEAVES);
                classes.push(Class::Leaf);
            }
            _ => {}
        }
        if !is_passed && !matches!(axis, Axis::Itself | Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf) {
            self.keep(tree, &classes);
        }
        Origin { tree, classes, attribute: None }
    }

    /// Has the walk keep the leaves of these kinds that a step can find.
    fn reach_leaves(&mut self, from: &Origin, axis: Axis, kinds: Kinds) {
        match axis {
            Axis::Child => self.keep_leaves(from.tree, &from.classes, kinds),
            Axis::Descendant | Axis::DescendantOrSelf => self.keep_below(from, kinds),
            Axis::Itself | Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf => {}
            _ => self.keep_leaves(from.tree, &[Class::AnyElement], kinds),
        }
    }

    /// The nodes on an axis of one node that pass a test. They come in the order of the axis.
    fn along(&mut self, from: &Node, axis: Axis, test: &NodeTest, origin: Origin, name: &str) -> Set {
        let own = &from.number;
        let (next, previous) = (sql!("#0 + 1", own), sql!("#0 - 1", own));
        let series = match axis {
            Axis::Attribute if self.are_columns(&origin) => {
                return Set { has_gaps: true, ..Set::of(Node { number: own.clone(), origin }) };
            }
            Axis::Itself | Axis::Parent => {
                let stays = axis == Axis::Itself || self.are_columns(&from.origin);
                let number = if stays { own.clone() } else { self.read(Field::Parent, from) };
                let mut set = Set::of(Node { number, origin });
                if !stays && matches!(test, NodeTest::Node | NodeTest::AnyKind) {
                    set.rows.filter(sql!("@0 > 0", set.node.number));
                }
                return self.tested(set, axis, test);
            }
            Axis::Ancestor | Axis::AncestorOrSelf => {
                let above = self.alias("above");
                let start = if axis == Axis::Ancestor { self.read(Field::Parent, from) } else { own.clone() };
                let parent = self.read(Field::Parent, &from.at(above.column("n")));
                let query =
                    "WITH RECURSIVE \"..\" (n) AS (SELECT $1 UNION ALL SELECT $2 FROM \"..\" AS $0 WHERE $0.n > 0)
                             SELECT n FROM \"..\"";
                let mut set = self.subquery(&sql!(query, above, start, parent), origin, name);
                if *test == NodeTest::AnyKind {
                    set.rows.filter(sql!("$0 > 0", set.node.number));
                }
                return self.tested(set, axis, test);
            }
            Axis::Attribute => [next, sql!("#0 + $1", own, self.read(Field::Attributes, from))].to_vec(),
            Axis::Child | Axis::Descendant => [next, self.read(Field::Last, from)].to_vec(),
            Axis::DescendantOrSelf => [own.clone(), self.read(Field::Last, from)].to_vec(),
            Axis::FollowingSibling | Axis::Following => {
                let around = self.read(if axis == Axis::Following { Field::Root } else { Field::Parent }, from);
                [sql!("$0 + 1", self.read(Field::Last, from)), self.read(Field::Last, &from.at(around))].to_vec()
            }
            Axis::PrecedingSibling | Axis::Preceding => {
                let around = self.read(if axis == Axis::Preceding { Field::Root } else { Field::Parent }, from);
                [previous, sql!("nullif($0, 0) + 1", around), Sql::number(-1)].to_vec()
            }
        };
        let set = self.subquery(&sql!("SELECT generate_series($0) AS n", commas(&series)), origin, name);
        let mut set = self.tested(set, axis, test);
        if *test == NodeTest::AnyKind && self.layout == Layout::Attributes {
            let is_child = self.is_child_or_root(&set.node);
            let with_self = axis == Axis::DescendantOrSelf;
            set.rows.filter(if with_self { sql!("$0 OR $1 = @2", is_child, set.node.number, own) } else { is_child });
        }
        let condition = match axis {
            Axis::Child => sql!("$0 = $1 + 1", self.read(Field::Depth, &set.node), self.read(Field::Depth, from)),
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                sql!("$0 = $1", self.read(Field::Depth, &set.node), self.read(Field::Depth, from))
            }
            Axis::Preceding => sql!("$0 < @1", self.read(Field::Last, &set.node), own),
            _ => return set,
        };
        set.rows.filter(condition);
        set
    }

    fn tested(&mut self, mut set: Set, axis: Axis, test: &NodeTest) -> Set {
        let (node, of_attributes) = (&set.node, axis == Axis::Attribute);
        let condition = match test {
            NodeTest::Name(name) => sql!("$0 = $1", self.read(Field::Kind, node), self.kind(name, of_attributes)),
            NodeTest::Text => sql!("$0 = $1", self.read(Field::Kind, node), Sql::number(TEXT)),
            NodeTest::Comment => sql!("$0 = $1", self.read(Field::Kind, node), Sql::number(COMMENT)),
            NodeTest::ProcessingInstruction(target) => {
                let kind = sql!("$0 = $1", self.read(Field::Kind, node), Sql::number(INSTRUCTION));
                target
                    .iter()
                    .fold(kind, |kind, target| sql!("$0 AND @1 = $2", kind, self.name_of(node), Sql::text(target)))
            }
            NodeTest::Namespace(name) => sql!("@0 = $1", self.uri_of(node), Sql::text(&name.namespace)),
            NodeTest::Local(local) => sql!("$0 = $1", local_part(&self.name_of(node)), Sql::text(local)),
            NodeTest::Any | NodeTest::Node | NodeTest::AnyKind => Sql::word("true"),
            _ => self.refuse(self.span),
        };
        if !of_attributes && matches!(test, NodeTest::Any | NodeTest::Namespace(_) | NodeTest::Local(_)) {
            set.rows.filter(sql!("$0 > 0", self.read(Field::Kind, node)));
        }
        if !matches!(test, NodeTest::Any | NodeTest::Node | NodeTest::AnyKind) {
            set.rows.filter(condition);
        }
        set
    }

    /// Applies a step's predicates to what it finds from one node.
    fn positioned(&mut self, mut set: Set, axis: Axis, predicates: &'p [Predicate]) -> Set {
        if std::mem::take(&mut set.has_gaps) {
            set.rows.filter(sql!("@0 IS NOT NULL", self.text_of(&set.node)));
        }
        let plain = predicates.iter().take_while(|predicate| !predicate.positional).count();
        let mut rest = predicates;
        // Without sorting, `following-sibling::a[1]` stops at the node that it finds.
        if let Some(place @ Place::At(_)) = predicates.get(plain).and_then(Place::of) {
            for predicate in &predicates[..plain] {
                self.variables.insert(predicate.var.id, Binding::Node(set.node.clone()));
                // `IS TRUE` keeps an `EXISTS` from becoming a join, which could change the order.
                set.rows.filter(sql!("@0 IS TRUE", self.expr(&predicate.condition)));
            }
            set = self.fenced(set, place.limit(), "picked");
            rest = &predicates[plain + 1..];
        }
        rest.iter().fold(set, |set, predicate| self.filtered(set, predicate, axis.is_reverse()))
    }
}

fn can_be(nodes: &Expr, kind: Kinds) -> bool {
    nodes.ty.nodes().is_some_and(|ty| ty.kinds.meets(kind))
}

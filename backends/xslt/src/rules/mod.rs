//! The rules of a transform as template rules, with priorities that leave the processor no choice.
//!
//! Where a pattern cannot say which nodes a rule is for, its template matches more, asks, and calls the next rule itself.

mod matching;

use patc_ir::plan::{Apply, Content, Expr, ExprKind, Kinds, Mode, NodeTest, Part, Rule, Transform};
use patc_xpath::{Code, Level};

use crate::pattern::Definitions;
use crate::version::Version;
use crate::xml::{Node, Tag, show, value_of, xsl};
use matching::{Match, name_test};

/// The params that hold the place of a node among those applied to, each with its default.
const PLACE: [(&str, &str); 2] = [("patc:position", "position()"), ("patc:last", "last()")];

/// Writes the content of a rule.
type Write<'a, 'p, V> = &'a dyn Fn(&mut V, &'p [Content]);

/// Declares the templates, and emits what applies them. The names of their modes start with `prefix`.
pub(crate) fn transform<'p, V: Version<'p>>(
    version: &mut V,
    transform: &'p Transform,
    prefix: &str,
    write: Write<'_, 'p, V>,
) {
    let name = |mode: &Mode| match [prefix, &mode.name] {
        ["", ""] => None,
        ["", name] | [name, ""] => Some(version.sheet().mode(name)),
        both => Some(version.sheet().mode(&both.join("."))),
    };
    version.sheet().applied = transform.modes.iter().map(name).collect();
    let is_root = |expr: &&Expr| expr.kind == ExprKind::Root;
    let root = transform.start.iter().flat_map(|it| Part::Content(it).exprs()).find(is_root);
    let near = root.filter(|_| transform.applies().all(|it| stays_in_main(version.definitions(), &it.node)));
    for (number, mode) in transform.modes.iter().enumerate() {
        if let Some(apply) = transform.applies().find(|apply| apply.mode == number) {
            let name = version.sheet().applied[number].clone();
            let mut rules = Rules { name, apply, near, write, templates: Vec::new() };
            mode.rules.iter().rev().for_each(|rule| rules.add(version, rule));
            let applied = transform.applies().filter(|it| it.mode == number).filter_map(|it| it.node.ty.nodes());
            let templates = rules.tags(applied.fold(Kinds::NONE, |all, nodes| all | nodes.kinds));
            version.sheet().templates.extend(templates);
        }
    }
    write(version, &transform.start);
    version.sheet().applied.clear();
}

/// Whether a set lies in the main document, provided that the nodes of all rules do.
fn stays_in_main(definitions: &Definitions, nodes: &Expr) -> bool {
    match &nodes.kind {
        ExprKind::Root => true,
        ExprKind::Step(from, ..) | ExprKind::Filter(from, _) => stays_in_main(definitions, from),
        ExprKind::Union(sets) => sets.iter().all(|set| stays_in_main(definitions, set)),
        ExprKind::Var(var) if let Some(set) = definitions.scans.get(&var.id).or(definitions.lets.get(&var.id)) => {
            stays_in_main(definitions, set)
        }
        ExprKind::Var(var) if definitions.rules.contains(&var.id) => true,
        _ => !definitions.has_inputs,
    }
}

pub(crate) fn apply<'p>(version: &mut impl Version<'p>, apply: &'p Apply) {
    let given = PLACE.iter().zip([&apply.position, &apply.last]).filter_map(|((name, _), value)| {
        Some(xsl("with-param").with("name", name).code("select", &version.value(value.as_ref()?)))
    });
    let (given, node) = (given.collect::<Vec<_>>(), version.set(&apply.node));
    let tag = in_mode(xsl("apply-templates").code("select", &node), version.sheet().applied[apply.mode].as_deref());
    version.emit(tag.holding(given));
}

/// One `xsl:apply-templates` for an `xsl:for-each` that only applies the rules to each node, in its own place.
pub(crate) fn shorten(node: &Node) -> Option<Tag> {
    let each = node.as_instruction("for-each")?;
    let (last, before) = each.children().split_last()?;
    let apply = last.as_instruction("apply-templates").filter(|it| it.attribute("select") == Some("."))?;
    let (sorts, variables): (Vec<&Node>, Vec<&Node>) =
        before.iter().partition(|it| it.as_instruction("sort").is_some());
    let has_default = |(param, (_, default)): (&Node, (&str, &str))| {
        let given = param.as_instruction("with-param").and_then(|it| it.attribute("select"));
        let variable = variables.iter().find(|it| it.declared().as_deref() == given);
        variable.and_then(|it| it.as_instruction("variable")?.attribute("select")).or(given) == Some(default)
    };
    if variables.iter().any(|it| it.declared().is_none()) || !apply.children().iter().zip(PLACE).all(has_default) {
        return None;
    }
    let select = each.attribute("select").filter(|it| *it != "node()");
    let tag = select.into_iter().fold(xsl("apply-templates"), |tag, select| tag.escaped("select", select.into()));
    Some(in_mode(tag, apply.attribute("mode")).holding(sorts.into_iter().cloned()))
}

fn in_mode(tag: Tag, mode: Option<&str>) -> Tag {
    mode.into_iter().fold(tag, |tag, mode| tag.with("mode", mode))
}

/// The templates of one mode.
struct Rules<'a, 'p, V> {
    name: Option<String>,
    /// One that applies them.
    apply: &'p Apply,
    /// A node of the document that they meet, if that is always the same.
    near: Option<&'p Expr>,
    write: Write<'a, 'p, V>,
    /// The one that wins comes last.
    templates: Vec<Template<'p>>,
}

struct Template<'p> {
    rule: &'p Rule,
    matching: Match,
    body: Vec<Node>,
    /// `None` if the processor's built-in rule does the same.
    priority: Option<usize>,
    /// If another template calls it.
    name: Option<String>,
}

impl Template<'_> {
    fn overlaps(&self, rule: &Rule, matching: &Match) -> bool {
        self.rule.kinds().meets(rule.kinds()) && self.matching.test.overlaps(&matching.test)
    }

    fn is_for_a_kind(&self) -> bool {
        self.rule.condition.is_none()
            && !matches!(self.rule.test, NodeTest::Name(_))
            && self.rule.test.covers(&NodeTest::Any)
    }
}

impl<'p, V: Version<'p>> Rules<'_, 'p, V> {
    /// Adds a rule that wins over all before it.
    fn add(&mut self, version: &mut V, rule: &'p Rule) {
        let matching = Match::of(version, rule, self.near);
        let rivals: Vec<usize> =
            (0..self.templates.len()).rev().filter(|&it| self.templates[it].overlaps(rule, &matching)).collect();
        let highest = rivals.iter().filter_map(|&it| self.templates[it].priority).max();
        let others = if matching.is_exact { Vec::new() } else { self.fall_backs(version, rule, &matching, &rivals) };
        let body = version.block(|version| {
            version.in_template(&[&rule.var], self.near, &|version| {
                version.name_place(&rule.var, PLACE.map(|(name, _)| format!("${name}")));
                let content = |version: &mut V| (self.write)(version, &rule.content);
                match test(version, rule, rule.kinds(), &matching.test, !matching.is_exact) {
                    Some(test) => version.choose(&test, content, |it| self.first_of(it, &others, rule, &matching)),
                    None => content(version),
                }
            });
        });
        let mut template =
            Template { rule, matching, body, priority: Some(highest.map_or(0, |it| it + 1)), name: None };
        if highest.is_none() && template.is_for_a_kind() && Some(&template.body) == self.built_in(rule.kinds()).as_ref()
        {
            template.priority = None;
        }
        self.templates.push(template);
    }

    /// A built-in rule hands its params on, so it cannot serve where those hold a position.
    fn built_in(&self, kinds: Kinds) -> Option<Vec<Node>> {
        match kinds {
            Kinds::ELEMENT | Kinds::ROOT if self.apply.position.is_none() => {
                Some(vec![in_mode(xsl("apply-templates"), self.name.as_deref()).into()])
            }
            Kinds::TEXT | Kinds::ATTRIBUTE => Some(vec![value_of(&Code::atom(".")).into()]),
            Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION => Some(Vec::new()),
            _ => None,
        }
    }

    /// The rivals that can get a node which a template turns down, each with the instructions that run it.
    fn fall_backs(
        &mut self,
        version: &mut V,
        rule: &Rule,
        matching: &Match,
        rivals: &[usize],
    ) -> Vec<(usize, Vec<Node>)> {
        let (mut all, params) = (Vec::new(), self.params());
        for &place in rivals {
            let rival = &mut self.templates[place];
            if !rival.rule.test.overlaps(&matching.test) {
                continue;
            }
            let is_short = match &rival.body[..] {
                [Node::Tag(only)] => only.children().is_empty(),
                body => body.len() < 2,
            };
            if is_short {
                all.push((place, rival.body.clone()));
            } else {
                let wish = format!("{}.{}", version.sheet().query, rival.rule.var.name);
                let name = rival.name.get_or_insert_with(|| version.sheet().mode(&wish));
                let used = params.iter().filter(|(name, _)| mentions(&rival.body, name));
                let given =
                    used.map(|(name, _)| xsl("with-param").with("name", name).with("select", &format!("${name}")));
                all.push((place, vec![xsl("call-template").with("name", name).holding(given).into()]));
            }
            let asks_itself = !rival.matching.is_exact || rival.rule.condition.is_none();
            if asks_itself && name_test(rival.rule, rule.kinds(), &matching.test).is_none() {
                break;
            }
        }
        all
    }

    /// Runs the first of some rivals that is for the context node.
    fn first_of(&self, version: &mut V, rivals: &[(usize, Vec<Node>)], rule: &Rule, matching: &Match) {
        let Some(((place, body), later)) = rivals.split_first() else { return };
        let rival = &self.templates[*place];
        version.in_template(&[&rival.rule.var], self.near, &|version| {
            let run = |version: &mut V| body.iter().for_each(|node| version.emit(node.clone()));
            match test(version, rival.rule, rule.kinds(), &matching.test, rival.matching.is_exact) {
                Some(test) => version.choose(&test, run, |it| self.first_of(it, later, rule, matching)),
                None => run(version),
            }
        });
    }

    fn params(&self) -> &'static [(&'static str, &'static str)] {
        &PLACE[..self.apply.position.iter().chain(&self.apply.last).count()]
    }

    /// The templates in the order of the program. Neighbours that do the same are one.
    fn tags(mut self, applied: Kinds) -> Vec<Tag> {
        self.templates.retain(|it| it.priority.is_some() && (it.rule.kinds().meets(applied) || !it.is_for_a_kind()));
        self.templates.reverse();
        self.templates.sort_by_key(|it| (it.is_for_a_kind() && it.rule.kinds() != Kinds::ROOT, it.rule.span));
        let are_alike = |one: &Template, other: &Template| {
            (one.priority, &one.body, &one.name) == (other.priority, &other.body, &other.name)
        };
        let tag = |alike: &[Template]| {
            let Template { body, priority, name, .. } = &alike[0];
            let patterns = Code::chain(Level::Union, "|", alike.iter().map(|it| it.matching.pattern.clone()).collect());
            let start = in_mode(xsl("template").escaped("match", show(&patterns)), self.name.as_deref());
            let start = start.with("priority", &priority.unwrap_or_default().to_string());
            let start = name.iter().fold(start, |tag, name| tag.with("name", name));
            let params = PLACE.iter().filter(|(name, _)| mentions(body, name));
            let params = params.map(|(name, default)| xsl("param").with("name", name).with("select", default));
            start.holding(params).holding(body.clone())
        };
        self.templates.chunk_by(are_alike).map(tag).collect()
    }
}

/// Whether the context node is one for a rule, if it has one of `kinds` and passes `known`.
fn test<'p>(
    version: &mut impl Version<'p>,
    rule: &'p Rule,
    kinds: Kinds,
    known: &NodeTest,
    whole: bool,
) -> Option<Code> {
    let condition = rule.condition.as_ref().filter(|_| whole).map(|it| version.test(it));
    let tests: Vec<Code> = name_test(rule, kinds, known).into_iter().chain(condition).collect();
    (!tests.is_empty()).then(|| Code::chain(Level::And, "and", tests))
}

fn mentions(body: &[Node], variable: &str) -> bool {
    let mut found = std::collections::HashSet::new();
    body.iter().for_each(|node| node.mentions(&mut found));
    found.contains(&format!("${variable}"))
}

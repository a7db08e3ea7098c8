//! The dialect `rumble`: the program as a function of one document, which RumbleDB maps over files on Spark.

mod library;
mod refuse;

use patc_ir::Failure;
use patc_ir::plan::{Axis, Clause, Expr, ExprKind, Kinds, NodeTest, Output, Part, Plan, Query};
use patc_xpath::{Code, Doc, Host, Level, Printer, Rewrites, call, render};

use crate::content::Build;
use crate::{Module, XPath, prolog};

pub(crate) use library::invoke;
pub(crate) use refuse::REFUSES;

pub(crate) const DIALECT: &str = "rumble";

/// The option, and the external variable, that says where the files are.
pub(crate) const DOCUMENTS: &str = "documents";

pub(crate) const MAIN: &str = "$local:main";

pub(crate) fn generate(plan: &Plan, documents: Option<&str>) -> Result<String, Failure> {
    let refusals = refuse::refusals(plan);
    if !refusals.is_empty() {
        return Err(Failure::Refused(refusals));
    }
    let parts: Vec<_> = plan.queries.iter().map(|query| (plan.result(query, false), split_shared(query))).collect();
    let mut printer = Printer::new(plan, Module { rumble: true, ..Module::default() });
    printer.context.in_main = false;
    let (mut once, mut bodies) = (Vec::new(), Vec::new());
    for (number, (query, (result, (common, own)))) in plan.queries.iter().zip(&parts).enumerate() {
        printer.start(query, Rewrites::default());
        once.extend(common.iter().filter_map(|clause| global(&mut printer, number + 1, clause)));
        bodies.push(printer.repeat(own, &[], |printer| Build { printer, query }.sequence(result)).doc);
    }
    if !printer.refused.is_empty() {
        return Err(Failure::Refused(printer.refused));
    }

    let mut variables = variables(&printer.host, plan, documents);
    variables.extend(printer.constants.drain(..).map(|(name, value)| prolog::variable(&name, value)));
    variables.extend(once);
    let mut groups = vec![prolog::lines(variables), result(plan, bodies)];
    groups.append(&mut printer.host.functions);
    let mut text: Vec<String> = groups.iter().map(render).collect();
    text.extend(printer.helpers.iter().map(|&helper| render(&prolog::declared(helper, library::BUILTINS))));

    let job = format!("jn:parallelize(local:files(${DOCUMENTS})) ! local:line(., local:result(local:read(.)))\n");
    text.extend(library::needed_by(&(text.concat() + &job)).into_iter().map(|function| format!("{function}\n")));
    Ok([vec![render(&settings(plan))], text, vec![job]].concat().join("\n"))
}

fn settings(plan: &Plan) -> Doc {
    let own = [("jn", "http://jsoniq.org/functions"), prolog::MAP, prolog::OUTPUT];
    let used = plan.namespaces.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str()));
    prolog::lines(prolog::header(used.filter(|it| !own.contains(it)).chain(own), &[("method", "text")]))
}

fn variables(module: &Module, plan: &Plan, documents: Option<&str>) -> Vec<Doc> {
    let external = |name: &str, default: Option<&str>| {
        let default = default.map(|text| format!(" := {}", module.text(text))).unwrap_or_default();
        Doc::text(format!("declare variable ${name} as xs:string external{default};"))
    };
    let mut variables = vec![external(DOCUMENTS, documents)];
    variables.extend(plan.params.iter().map(|param| prolog::param(module, param)));
    let keeps = call(&sees_attribute_order(plan).to_string(), []);
    variables.push(prolog::variable("local:main-keeps-attribute-order", keeps));
    for input in &plan.inputs {
        variables.push(external(&input.name, Some(&input.uri())));
        let document = call("local:read", [Code::atom(format!("${}", input.name))]);
        variables.push(prolog::variable(&format!("local:{}", prolog::input_variable(&input.name)), document));
    }
    variables
}

/// Finding the order of attributes takes a second pass over each file, and only a step to several can tell it.
fn sees_attribute_order(plan: &Plan) -> bool {
    plan.queries.iter().flat_map(Query::walk).any(|part| match part {
        Part::Expr(Expr { kind: ExprKind::Step(_, Axis::Attribute, test, _), .. }) => {
            !matches!(test, NodeTest::Name(_))
        }
        Part::Expr(Expr { kind: ExprKind::Union(sets), .. }) => sets.iter().any(may_hold_attributes),
        Part::Expr(Expr { kind: ExprKind::Compare(comparison, left, _), .. }) => {
            comparison.of_nodes() && may_hold_attributes(left)
        }
        _ => false,
    })
}

fn may_hold_attributes(expr: &Expr) -> bool {
    expr.ty.nodes().is_some_and(|nodes| nodes.kinds.meets(Kinds::ATTRIBUTE))
}

/// The shared clauses that are the same for every file, such as an index of an input, and the others.
fn split_shared(query: &Query) -> (Vec<Clause>, Vec<Clause>) {
    let (mut common, mut own) = (Vec::new(), Vec::<Clause>::new());
    for clause in &query.shared {
        let part = Part::Clause(clause);
        let varies = part.exprs().any(|expr| expr.kind == ExprKind::Root)
            || own.iter().filter_map(Clause::var).any(|var| part.mentions(var));
        if varies { &mut own } else { &mut common }.push(clause.clone());
    }
    (common, own)
}

/// A clause of the query with this number as a global variable, which the driver computes once.
fn global<'p>(printer: &mut XPath<'p>, query: usize, clause: &'p Clause) -> Option<Doc> {
    let (var, value) = match clause {
        Clause::Let(var, value) => (var, printer.value(value)),
        Clause::Index(var, index) => (var, Module::index(printer, var, index)?),
        _ => return None,
    };
    let name = format!("local:main{query}-{}", var.name);
    printer.alias(var, format!("${name}"));
    Some(prolog::variable(&name, value))
}

fn result(plan: &Plan, bodies: Vec<Doc>) -> Doc {
    let whole = Code::new(Level::Single, crate::whole(plan, bodies));
    let options = Code::atom("map { 'method': 'xml', 'indent': false(), 'omit-xml-declaration': true() }");
    let text = if plan.output == Output::Text { whole } else { call("serialize", [whole, options]) };
    let signature = format!("local:result({MAIN} as node()) as xs:string");
    prolog::function("The program's result for one document.", &signature, text.doc)
}

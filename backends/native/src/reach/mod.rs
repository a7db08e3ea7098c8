//! Which nodes a program can reach, so that the reader keeps no others.
//!
//! Every set in the program is described by a few downward paths from a root, which together form a projection. The
//! description may be too wide, never too narrow. The reader also keeps the ancestors of all that it keeps, so a
//! step upward asks for nothing.

mod analyse;

use patc_ir::Span;
use patc_ir::plan::{Axis, Expr, ExprKind, Name, NodeTest, Plan};
use patc_xml::{Kind, NameTest, NodeFilter, PathId, Projection, Symbols};

pub(crate) use analyse::analyse;

#[derive(Debug)]
pub(crate) struct Reach {
    /// Its role 0 is the main document, and the inputs follow in their order.
    pub projection: Projection,
    pub names: Vec<NameUse>,
}

/// A name that the program looks for in the documents of one role.
#[derive(Debug)]
pub(crate) struct NameUse {
    pub role: usize,
    pub kind: Kind,
    pub test: NameTest,
    pub name: Name,
    /// In the order of the program, and not empty.
    pub steps: Vec<NameStep>,
}

/// A place in the program that has a name.
#[derive(Debug)]
pub(crate) struct NameStep {
    pub span: Span,
    /// The name of its pattern or view.
    pub query: Span,
    /// The paths at whose ends it finds its nodes.
    pub paths: Vec<PathId>,
}

/// The test of a step on symbols, unless it is newer than this crate.
pub(crate) fn node_filter(symbols: &mut Symbols, axis: Axis, test: &NodeTest) -> Option<NodeFilter> {
    let mut symbol = |text: &str| Some(symbols.intern(text));
    let outside_tags = |filter| if axis == Axis::Attribute { NodeFilter::Nothing } else { filter };
    let (namespace, local) = match test {
        NodeTest::Name(name) => (symbol(&name.namespace), symbol(&name.local)),
        NodeTest::Namespace(name) => (symbol(&name.namespace), None),
        NodeTest::Local(local) => (None, symbol(local)),
        NodeTest::Any => (None, None),
        NodeTest::Text => return Some(outside_tags(NodeFilter::Text)),
        NodeTest::Node => return Some(NodeFilter::Parent),
        NodeTest::Comment => return Some(outside_tags(NodeFilter::Comment)),
        NodeTest::ProcessingInstruction(target) => {
            return Some(outside_tags(NodeFilter::Instruction(target.as_deref().and_then(symbol))));
        }
        NodeTest::AnyKind => return Some(NodeFilter::AnyKind),
        _ => return None,
    };
    let kind = if axis == Axis::Attribute { Kind::Attribute } else { Kind::Element };
    Some(NodeFilter::Named(kind, NameTest { namespace, local }))
}

/// The role of the documents for which an expression stands, if it is the root or an input.
///
/// The collection of `--together` has the role of the main document.
pub(crate) fn role_of(plan: &Plan, expr: &Expr) -> Option<usize> {
    match &expr.kind {
        ExprKind::Root => Some(0),
        ExprKind::Input(name) => {
            let (input, role) = plan.inputs.iter().zip(1..).find(|(input, _)| input.name == *name)?;
            Some(if input.together { 0 } else { role })
        }
        _ => None,
    }
}

/// The role of the documents whose names are computed.
pub(crate) fn computed_role(plan: &Plan) -> usize {
    plan.inputs.len() + 1
}

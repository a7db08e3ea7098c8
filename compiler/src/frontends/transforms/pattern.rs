//! The path of a rule. It is lowered as the set of all that it matches, and then turned into a test of one node.

use patc_ir::plan::Kinds;

use crate::frontends::expressions::{Env, Lower};
use crate::frontends::node_test::{self, Pattern, children, no_pattern};
use crate::syntax::ast::{Expr, ExprKind, Operator};

impl<'db> Lower<'db> {
    pub(super) fn patterns(&mut self, path: &'db Expr, env: &Env<'db>) -> Option<Vec<Pattern>> {
        match &path.kind {
            ExprKind::Chain(_, rest) if rest[0].0 == Operator::Union => {}
            ExprKind::Parens(items) if items.len() == 1 => {}
            ExprKind::Path(absolute, _) => return self.alternatives(path, *absolute, env),
            _ => return self.fail(no_pattern(path.span)),
        }
        Some(self.all(path.children(), |lower, part| lower.patterns(part, env))?.concat())
    }

    fn alternatives(&mut self, path: &'db Expr, is_absolute: bool, env: &Env<'db>) -> Option<Vec<Pattern>> {
        let current = self.graph.node_of_kinds("node", children() | Kinds::ATTRIBUTE, path.span);
        let mut env = env.clone();
        env.current = Some(current);
        let root = self.root(path.span);
        let set = if is_absolute { self.expr(path, &env) } else { self.relative(Some(root), true, path, &env) }?;
        let patterns = match node_test::of_set(&mut self.graph, set, current, path.span) {
            Ok(patterns) => patterns,
            Err(error) => return self.fail(error),
        };
        if let [only] = &patterns[..] {
            self.shapes.bind(only.variable, set);
        }
        Some(patterns)
    }
}

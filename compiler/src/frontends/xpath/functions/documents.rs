//! `doc` and `document`. A file with a literal name is an input of the program, and any other is opened at run time.

use std::path::PathBuf;

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Count, Function, Scalar, file_uri};
use patc_ir::uri::{self, Platform};
use patc_ir::value;

use super::super::ast::Expr;
use super::super::cast::How;
use super::super::sequence::{Part, Sequence};
use super::super::types::Kind;
use super::super::{Env, Input, Lower, Result};
use super::Call;
use super::table::Special;
use crate::files;

impl Lower<'_> {
    /// `resolve-uri`, which gives nothing unless the reference is `present`.
    pub(super) fn resolved(&mut self, reference: Id, base: Id, present: Id) -> Id {
        let uri = match (self.known_text(reference), self.known_text(base)) {
            (Some(reference), Some(base)) => self.text(uri::resolve(reference, base)),
            _ => self.call(Function::ResolveUri, &[reference, base]),
        };
        let nothing = self.text("");
        self.choose(present, uri, nothing)
    }

    pub(super) fn document(&mut self, function: Special, call: &Call<'_>) -> Result<Sequence> {
        let (names, written, is_test) =
            (&call.arguments[0], &call.written[0], matches!(function, Special::DocAvailable));
        self.has_other_documents = true;
        if let Some(name) = names.as_plain().and_then(|part| self.known_text(part.items)).map(String::from)
            && let Some(path) = self.existing(&name, written)?
        {
            let root = if is_test { self.boolean(true) } else { self.input(path) };
            return Ok(if is_test { Sequence::one(Kind::Boolean, root) } else { self.nodes(root) });
        }
        let (own, always) = (self.text(file_uri(&written.source.file)), self.boolean(true));
        let mut uris = Vec::new();
        for part in &names.parts {
            let (scope, item) = self.each(part);
            let base = if part.kind == Kind::Node { self.call(Function::DocumentUri, &[item]) } else { own };
            let name = self.printed(item, part.kind, written)?;
            uris.push(Part::new(Kind::String, self.resolved(name, base, always)).inside(&scope));
        }
        if is_test {
            let roots = self.roots(&uris);
            return Ok(Sequence::one(Kind::Boolean, self.non_empty(roots)));
        }
        let roots = self.required_roots(&uris, written);
        Ok(Sequence { count: names.count.max(Count::Optional), ..self.nodes(roots) })
    }

    /// The roots of the documents that an expression names beside the main one.
    pub fn subordinate_documents(&mut self, names: &Expr, env: &Env) -> Result<Id> {
        self.has_other_documents = true;
        let (items, root, always) = (self.expr(names, env)?, self.op(Op::Root), self.boolean(true));
        let (base, mut uris) = (self.call(Function::DocumentUri, &[root]), Vec::new());
        for part in self.cast_all(&items, Kind::String, How::Explicit, names)? {
            let (scope, item) = self.each(&part);
            let name = self.as_text(item);
            uris.push(Part::new(Kind::String, self.resolved(name, base, always)).inside(&scope));
        }
        Ok(self.required_roots(&uris, names))
    }

    fn roots(&mut self, uris: &[Part]) -> Id {
        let arguments = [self.list(uris, Scalar::String), self.text(self.folder().to_string_lossy())];
        self.call(Function::Documents, &arguments)
    }

    fn required_roots(&mut self, uris: &[Part], expr: &Expr) -> Id {
        const PROBLEM: &str =
            "names no well-formed file below the current folder, or that of the document or the rules";
        for uri in uris {
            let root = self.roots(&[Part::new(Kind::String, uri.items)]);
            let is_there = self.non_empty(root);
            let is_missing = self.not(is_there);
            self.raise_about(&uri.scope, is_missing, (expr, PROBLEM), uri.items);
        }
        self.roots(uris)
    }

    /// The file that a literal names, beside the file in which that stands or else beside the program.
    fn existing(&self, name: &str, expr: &Expr) -> Result<Option<PathBuf>> {
        let Some(path) = Platform::HOST.path(name) else {
            return Err(expr.unsupported("a document from the network; save the file, and name that"));
        };
        let beside = |file| if path.is_empty() { PathBuf::from(file) } else { files::beside(file, &path) };
        Ok([&*expr.source.file, &*self.library.file].map(beside).into_iter().find(|path| path.is_file()))
    }

    fn input(&mut self, path: PathBuf) -> Id {
        let name = match self.inputs.iter().find(|input| input.path == path) {
            Some(input) => input.name.clone(),
            None => {
                let stem = value::element_name(&path.file_stem().unwrap_or_default().to_string_lossy());
                let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
                let name = names.find(|name| self.inputs.iter().all(|input| input.name != *name)).unwrap_or_default();
                self.inputs.push(Input { name: name.clone(), path, span: self.span });
                name
            }
        };
        self.op(Op::Input { name, collection: false, together: false })
    }
}

//! Compiles what builds the result.

use patc_ir::plan::{self, Content, NodeName, Part, SortKey, unknown};

use super::compile::{Compiler, Result};
use super::set::{asks_for_last, last_chance};
use super::{Attribute, Change, Edit, Loop, NewName, Piece, Row};

impl Compiler<'_> {
    pub fn pieces(&mut self, content: &[Content]) -> Result<Vec<Piece>> {
        self.each(content, Self::piece)
    }

    fn piece(&mut self, content: &Content) -> Result<Piece> {
        Ok(match content {
            Content::Text(text) => Piece::Text(self.value(text)?),
            Content::Copy(elements) => Piece::Copy(self.set(elements)?, Vec::new()),
            Content::Edited(element, edits) => Piece::Copy(self.set(element)?, self.each(edits, Self::edit)?),
            Content::Element(new) => Piece::Element(
                self.name(&new.name)?,
                self.each(&new.attributes, Self::attribute)?,
                self.pieces(&new.content)?,
            ),
            Content::For(scope, order, body) => Piece::For(self.repeated(scope, order, body)?),
            Content::If(test, yes, no) => Piece::If(self.test(test)?, self.pieces(yes)?, self.pieces(no)?),
            Content::Value(text) => Piece::Value(self.value(text)?),
            Content::Finding(severity, node, text) => Piece::Finding(*severity, self.set(node)?, self.value(text)?),
            Content::Assertion(it) => {
                let (node, message) = (self.set(&it.node)?, self.value(&it.message)?);
                Piece::Assertion(Box::new((it.heading.clone(), node, message, self.each(&it.notes, Self::value)?)))
            }
            Content::File(name, items) => Piece::File(self.value(name)?, self.pieces(items)?),
            Content::Transform(transform) => self.transform(transform)?,
            Content::Apply(apply) => self.apply(apply)?,
            _ => return Err(unknown(self.span)),
        })
    }

    fn repeated(&mut self, scope: &[plan::Clause], order: &[SortKey], body: &[Content]) -> Result<Loop> {
        let (scope, row) = match scope {
            [scope @ .., plan::Clause::Row(var)] => (scope, Some(var)),
            _ => (scope, None),
        };
        let scope = self.scope(scope)?;
        let order = self.each(order, |this, by| Ok((this.first_or_value(&by.key)?, by.descending)))?;
        let row = row.map(|var| Row {
            slot: self.bind_slot(var),
            needs_last: body.iter().any(|piece| asks_for_last(Part::Content(piece), var)),
            last_chance: match body {
                [Content::If(test, _, no)] if no.is_empty() => last_chance(test, var).unwrap_or(u32::MAX),
                _ => u32::MAX,
            },
        });
        Ok(Loop { scope, order, row, body: self.pieces(body)? })
    }

    fn name(&mut self, name: &NodeName) -> Result<NewName> {
        match name {
            NodeName::Fixed(name) => Ok(NewName::Fixed(name.clone())),
            NodeName::Computed(namespace, local) => Ok(NewName::Computed(namespace.clone(), self.value(local)?)),
            NodeName::Of(element) => self.set(element).map(NewName::Of),
            NodeName::Like(element) => self.set(element).map(NewName::Like),
            _ => Err(unknown(self.span)),
        }
    }

    fn attribute(&mut self, attribute: &plan::Attribute) -> Result<Attribute> {
        match attribute {
            plan::Attribute::New { name, value, condition } => {
                let condition = condition.as_ref().map(|test| self.test(test)).transpose()?;
                Ok(Attribute::New(Box::new((self.name(name)?, self.value(value)?, condition))))
            }
            plan::Attribute::Copy(attributes) => self.set(attributes).map(Attribute::Copy),
            _ => Err(unknown(self.span)),
        }
    }

    fn edit(&mut self, edit: &plan::Edit) -> Result<Edit> {
        let nodes = self.set(&edit.nodes)?;
        let Some(change) = &edit.change else { return Ok(Edit { nodes, change: None }) };
        let change = Change {
            slot: self.bind_slot(&change.var),
            name: change.name.clone().map(NewName::Fixed),
            attributes: self.each(&change.attributes, Self::attribute)?,
            before: self.pieces(&change.before)?,
            after: self.pieces(&change.after)?,
        };
        Ok(Edit { nodes, change: Some(change) })
    }
}

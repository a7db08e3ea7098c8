//! Entities, and the limits on what they may expand to.

use std::rc::Rc;

use hashbrown::HashMap;

use super::cursor::{Cursor, Reference};
use super::{Fault, Result};
use crate::Strictness;

/// Entities and attribute defaults may add this many bytes, plus [`RATIO`] times the document's size.
const ALLOWANCE: usize = 16 << 20;
const LENIENT_ALLOWANCE: usize = 256 << 20;
const RATIO: usize = 10;
/// What each use counts for beside its text, so that empty entities are not free.
const USE_COST: usize = 16;
const MOST_DEPTH: usize = 64;

pub(super) enum Entity {
    Internal(Rc<str>),
    External,
}

pub(super) struct Entities {
    /// The name of a parameter entity starts with `%`.
    declared: HashMap<String, Entity>,
    /// Whether declarations may stand in a file that is not read.
    pub incomplete: bool,
    /// The texts being expanded.
    open: Vec<Rc<str>>,
    allowance: usize,
    budget: usize,
}

pub(super) fn predefined(name: &str) -> Option<char> {
    Some(match name {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        _ => return None,
    })
}

impl Entities {
    pub fn new(document_size: usize, strictness: Strictness) -> Self {
        let allowance = if strictness == Strictness::Strict { ALLOWANCE } else { LENIENT_ALLOWANCE };
        // The source and all that is decoded from it must have offsets of 32 bits.
        let room = (u32::MAX as usize).saturating_sub(document_size.saturating_mul(2));
        let budget = document_size.saturating_mul(RATIO).saturating_add(allowance).min(room).min(1 << 30);
        Self { declared: HashMap::new(), incomplete: false, open: Vec::new(), allowance, budget }
    }

    /// The first declaration of a name holds.
    pub fn declare(&mut self, name: String, entity: Entity) {
        self.declared.entry(name).or_insert(entity);
    }

    pub fn is_internal(&self, name: &str) -> bool {
        matches!(self.declared.get(name), Some(Entity::Internal(_)))
    }

    pub fn spend(&mut self, bytes: usize, at: usize) -> Result<()> {
        self.budget = self.budget.checked_sub(bytes + USE_COST).ok_or_else(|| {
            let limit = format!("{} MiB plus {RATIO} times the document's size", self.allowance >> 20);
            Fault::new(at, format!("entities and attribute defaults expand to more than the limit of {limit}"))
        })?;
        Ok(())
    }

    /// The text of an entity, which is being expanded until [`leave`](Self::leave).
    pub fn enter(&mut self, name: &str, at: usize) -> Result<Rc<str>> {
        let fault = |what: &str| Fault::new(at, format!("the entity `{name}` {what}"));
        let text = match self.declared.get(name) {
            Some(Entity::Internal(text)) => Rc::clone(text),
            Some(Entity::External) => {
                let hint = "put its text in the document, for example with `xmllint --noent`";
                return Err(fault("is external, and external entities are never read").hint(hint));
            }
            None if self.incomplete => {
                let hint = format!("write the character itself, or add `<!ENTITY {name} \"…\">` to the DOCTYPE");
                return Err(fault("can only be defined in the external DTD, which is never read").hint(hint));
            }
            None => {
                let hint =
                    "XML knows only lt, gt, amp, quot and apos: write the character, or its number as in `&#160;`";
                return Err(fault("is not defined").hint(hint));
            }
        };
        if self.open.iter().any(|open| Rc::ptr_eq(open, &text)) {
            return Err(fault("contains itself"));
        }
        if self.open.len() == MOST_DEPTH {
            return Err(fault(&format!("is nested deeper than the limit of {MOST_DEPTH} entities")));
        }
        self.spend(text.len(), at)?;
        self.open.push(Rc::clone(&text));
        Ok(text)
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Appends the normalised value of an attribute.
    pub fn attribute_value(&mut self, mut value: Cursor<'_>, out: &mut String) -> Result<()> {
        while let Some(plain) = value.rest().iter().position(|byte| b"&<\t\n\r".contains(byte)) {
            out.push_str(&value.remainder()[..plain]);
            value.at += plain;
            let at = value.offset();
            match value.peek() {
                Some(b'<') => {
                    let fault = value.fault("`<` cannot stand in an attribute's value");
                    return Err(fault.hint("write `&lt;`, or add the quote that should end the value before it"));
                }
                Some(b'&') => match value.reference()? {
                    Reference::Char(c) => out.push(c),
                    Reference::Entity(name) if let Some(c) = predefined(name) => out.push(c),
                    Reference::Entity(name) => {
                        let text = self.enter(name, at)?;
                        self.attribute_value(Cursor::in_entity(&text, at), out)?;
                        self.leave();
                    }
                },
                _ => {
                    out.push(' ');
                    value.at += 1;
                }
            }
        }
        out.push_str(value.remainder());
        Ok(())
    }
}

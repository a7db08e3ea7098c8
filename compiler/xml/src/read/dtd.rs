//! The DOCTYPE. Its entities and attribute lists take effect; the rest is only checked.
//!
//! Lenient reading takes only the entities, with their values as they are written.

use hashbrown::HashMap;

use super::Result;
use super::cursor::{Cursor, Reference};
use super::entity::{Entities, Entity};
use crate::Strictness;
use crate::chars::is_name_char;

/// The attributes that are declared for one element.
#[derive(Default)]
pub(super) struct AttributeList {
    /// For each name, whether its type is one whose spaces collapse.
    pub tokenized: HashMap<String, bool>,
    pub defaults: Vec<(String, String)>,
}

pub(super) type AttributeLists = HashMap<String, AttributeList>;

/// Reads what follows `<!DOCTYPE`.
pub(super) fn doctype(
    cursor: &mut Cursor<'_>,
    entities: &mut Entities,
    strictness: Strictness,
) -> Result<AttributeLists> {
    let mut dtd = Dtd { entities, lists: HashMap::new(), strictness };
    cursor.need_space()?;
    cursor.name_or_word(strictness, Cursor::name)?;
    if cursor.space() && !cursor.sees("[") && !cursor.sees(">") {
        external_id(cursor, false, strictness)?;
        dtd.entities.incomplete = true;
        cursor.space();
    }
    if cursor.eat("[") {
        dtd.declarations(cursor)?;
        cursor.expect("]")?;
        cursor.space();
    }
    cursor.expect(">")?;
    Ok(dtd.lists)
}

pub(super) fn collapse_spaces(value: &str) -> String {
    value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ")
}

struct Dtd<'a> {
    entities: &'a mut Entities,
    lists: AttributeLists,
    strictness: Strictness,
}

impl Dtd<'_> {
    fn declarations(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        loop {
            cursor.space();
            match cursor.peek() {
                None => return Ok(()),
                Some(b']') if cursor.origin.is_none() => return Ok(()),
                Some(b'%') => self.parameter_reference(cursor)?,
                _ if cursor.sees("<!--") => drop(cursor.comment()?),
                _ if cursor.sees("<?") => drop(cursor.instruction(self.strictness)?),
                _ => self.declaration(cursor)?,
            }
        }
    }

    fn parameter_reference(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let at = cursor.offset();
        cursor.expect("%")?;
        let name = format!("%{}", cursor.name()?);
        cursor.expect(";")?;
        if self.entities.is_internal(&name) {
            let text = self.entities.enter(&name, at)?;
            self.declarations(&mut Cursor::in_entity(&text, at))?;
            self.entities.leave();
        } else {
            self.entities.incomplete = true;
        }
        Ok(())
    }

    fn declaration(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let Some(keyword) = ["<!ENTITY", "<!ATTLIST", "<!ELEMENT", "<!NOTATION"].into_iter().find(|k| cursor.eat(k))
        else {
            return Err(cursor.expected("a declaration or `]`"));
        };
        if self.strictness == Strictness::Lenient && keyword != "<!ENTITY" {
            return cursor.until(">", cursor.offset(), "declaration").map(drop);
        }
        cursor.need_space()?;
        match keyword {
            "<!ENTITY" => self.entity(cursor)?,
            "<!ATTLIST" => self.attribute_list(cursor)?,
            "<!ELEMENT" => {
                cursor.name()?;
                cursor.need_space()?;
                content_model(cursor)?;
            }
            _ => {
                cursor.name_without_colon()?;
                cursor.need_space()?;
                external_id(cursor, true, self.strictness)?;
            }
        }
        cursor.space();
        cursor.expect(">")
    }

    fn entity(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let parameter = cursor.eat("%");
        if parameter {
            cursor.need_space()?;
        }
        let name = cursor.name_or_word(self.strictness, Cursor::name_without_colon)?;
        cursor.need_space()?;
        let entity = if matches!(cursor.peek(), Some(b'"' | b'\'')) {
            Entity::Internal(match self.strictness {
                Strictness::Strict => replacement_text(cursor.quoted()?)?.into(),
                Strictness::Lenient => cursor.quoted()?.remainder().into(),
            })
        } else {
            external_id(cursor, false, self.strictness)?;
            if cursor.space() && !parameter && cursor.eat("NDATA") {
                cursor.need_space()?;
                cursor.name_without_colon()?;
            }
            Entity::External
        };
        self.entities.declare(if parameter { format!("%{name}") } else { name.into() }, entity);
        Ok(())
    }

    fn attribute_list(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let list = self.lists.entry_ref(cursor.name()?).or_default();
        while cursor.space() && !cursor.sees(">") {
            let name = cursor.name()?;
            cursor.need_space()?;
            let tokenized = attribute_type(cursor)?;
            cursor.need_space()?;
            let mut default = None;
            if !cursor.eat("#REQUIRED") && !cursor.eat("#IMPLIED") {
                if cursor.eat("#FIXED") {
                    cursor.need_space()?;
                }
                let mut value = String::new();
                self.entities.attribute_value(cursor.quoted()?, &mut value)?;
                default = Some((name.into(), if tokenized { collapse_spaces(&value) } else { value }));
            }
            if list.tokenized.try_insert(name.into(), tokenized).is_ok() {
                list.defaults.extend(default);
            }
        }
        Ok(())
    }
}

/// Character references are replaced at once, entity references only when the entity is used.
fn replacement_text(mut value: Cursor<'_>) -> Result<String> {
    let mut text = String::new();
    while let Some(plain) = memchr::memchr2(b'&', b'%', value.rest()) {
        text.push_str(&value.remainder()[..plain]);
        value.at += plain;
        if value.sees("%") {
            return Err(value.fault("`%` cannot stand in an entity's value here").hint("write `&#37;`"));
        }
        match value.reference()? {
            Reference::Char(c) => text.push(c),
            Reference::Entity(name) => text.extend(["&", name, ";"]),
        }
    }
    Ok(text + value.remainder())
}

fn external_id(cursor: &mut Cursor<'_>, of_notation: bool, strictness: Strictness) -> Result<()> {
    if cursor.eat("PUBLIC") {
        cursor.need_space()?;
        let mut id = cursor.quoted()?;
        let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(byte);
        if strictness == Strictness::Strict
            && let Some(bad) = id.rest().iter().position(|byte| !allowed(byte))
        {
            id.at += bad;
            return Err(id.fault("this character cannot stand in a public identifier"));
        }
        if of_notation && cursor.rest().trim_ascii_start().starts_with(b">") {
            return Ok(());
        }
    } else if !cursor.eat("SYSTEM") {
        return Err(cursor.expected("`SYSTEM` or `PUBLIC`"));
    }
    cursor.need_space()?;
    cursor.quoted().map(drop)
}

/// Whether the type is any but `CDATA`.
fn attribute_type(cursor: &mut Cursor<'_>) -> Result<bool> {
    let start = cursor.at;
    let keyword = cursor.word();
    match keyword {
        "CDATA" => return Ok(false),
        "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => return Ok(true),
        "NOTATION" => cursor.need_space()?,
        _ => cursor.at = start,
    }
    if !cursor.eat("(") {
        return Err(cursor.expected("an attribute type such as `CDATA`"));
    }
    loop {
        cursor.space();
        let token = if keyword == "NOTATION" { cursor.name_without_colon()? } else { cursor.word() };
        if token.is_empty() || !token.chars().all(is_name_char) {
            return Err(cursor.expected("a name token"));
        }
        cursor.space();
        if !cursor.eat("|") {
            return cursor.expect(")").map(|()| true);
        }
    }
}

fn content_model(cursor: &mut Cursor<'_>) -> Result<()> {
    if cursor.eat("EMPTY") || cursor.eat("ANY") {
        return Ok(());
    }
    cursor.expect("(")?;
    cursor.space();
    if cursor.eat("#PCDATA") { mixed_model(cursor) } else { element_model(cursor) }
}

fn mixed_model(cursor: &mut Cursor<'_>) -> Result<()> {
    let mut names = false;
    cursor.space();
    while cursor.eat("|") {
        cursor.space();
        cursor.name()?;
        cursor.space();
        names = true;
    }
    cursor.expect(")")?;
    if !cursor.eat("*") && names { Err(cursor.expected("`*`")) } else { Ok(()) }
}

fn element_model(cursor: &mut Cursor<'_>) -> Result<()> {
    let repeat = |cursor: &mut Cursor<'_>| ["?", "*", "+"].iter().any(|mark| cursor.eat(mark));
    // The separator of each open group, once it has one.
    let mut groups: Vec<Option<u8>> = vec![None];
    loop {
        cursor.space();
        if cursor.eat("(") {
            groups.push(None);
            continue;
        }
        cursor.name()?;
        repeat(cursor);
        cursor.space();
        while cursor.eat(")") {
            repeat(cursor);
            groups.pop();
            if groups.is_empty() {
                return Ok(());
            }
            cursor.space();
        }
        match (cursor.peek(), groups.last_mut()) {
            (Some(next @ (b'|' | b',')), Some(separator)) if separator.is_none_or(|known| known == next) => {
                *separator = Some(next);
                cursor.at += 1;
            }
            _ => return Err(cursor.expected("`)` or the group's separator")),
        }
    }
}

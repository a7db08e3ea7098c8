//! The result: strings and nodes, in lists that may be nested.

use patc_ir::plan::{Attribute, Content, NodeName, Part, unknown};

use crate::expr::{expr, for_each};
use crate::syntax::{Doc, call, conditional, list, string};
use crate::{Printed, refuse};

pub fn all(content: &[Content]) -> Printed {
    match content {
        [only] => one(only),
        _ => Ok(list(content.iter().map(one).collect::<Printed<Vec<_>>>()?)),
    }
}

fn one(content: &Content) -> Printed {
    Ok(match content {
        Content::Text(it) | Content::Copy(it) => expr(it)?,
        Content::Element(new) => {
            let attributes: Vec<Doc> = new.attributes.iter().map(attribute).collect::<Printed<_>>()?;
            call("element", [name(&new.name)?, list(attributes), all(&new.content)?])
        }
        Content::For(scope, order, body) if order.is_empty() => for_each(scope, all(body)?)?,
        Content::For(scope, order, body) => {
            let keys: Vec<Doc> = order.iter().map(|by| expr(&by.key)).collect::<Printed<_>>()?;
            let descending = order.iter().map(|by| Doc::text(if by.descending { "True" } else { "False" }));
            call("ordered", [for_each(scope, list([list(keys), all(body)?]))?, list(descending)])
        }
        Content::If(test, yes, no) => conditional(expr(test)?, all(yes)?, all(no)?),
        Content::Line(content) => list([all(content)?, string("\n")]),
        Content::Edited(element, _) => return refuse("`copy` with a block", element.span),
        _ => return Err(unknown(Part::Content(content).exprs().next().map(|it| it.span).unwrap_or_default())),
    })
}

fn name(name: &NodeName) -> Printed {
    Ok(match name {
        NodeName::Fixed(name) => call("Name", [&name.namespace, &name.local, &name.prefix].map(|part| string(part))),
        NodeName::Computed(namespace, local) => call("Name", [string(namespace), expr(local)?]),
        NodeName::Of(element) => expr(element)?.append("[0].name"),
        _ => return Err(unknown(Default::default())),
    })
}

fn attribute(attribute: &Attribute) -> Printed {
    match attribute {
        Attribute::Copy(nodes) => expr(nodes),
        Attribute::New { name: called, value, condition } => {
            let new = call("attribute", [name(called)?, expr(value)?]);
            condition.iter().try_fold(new, |new, test| Ok(conditional(expr(test)?, new, list([]))))
        }
        _ => Err(unknown(Default::default())),
    }
}

//! What the tree, the marking page and an editor say about an element or an attribute.

use super::model::Occurs;
use super::{Child, Kind, Schema};

impl Schema {
    /// A child in one line: its name, how often it occurs, its type, with two spaces between them.
    pub fn describe(&self, child: &Child) -> String {
        let (component, content) = (&self[child.id], self.content(child.id));
        let at = match component.kind {
            Kind::Attribute => "@",
            Kind::Type => "type ",
            _ => "",
        };
        let mut words = vec![format!("{at}{}", component.name)];
        words.extend((child.occurs != Occurs::ONCE).then(|| child.occurs.to_string()));
        words.extend(self.type_name(child.id).filter(|_| component.kind != Kind::Type).map(ToString::to_string));
        if content.text && content.children.iter().any(|inner| self[inner.id].kind == Kind::Element) {
            words.push("mixed".into());
        }
        words.extend(child.via.map(|via| match self[via].kind {
            Kind::Type => format!("(with xsi:type {})", self[via].name),
            _ => format!("(for {})", self[via].name),
        }));
        words.extend(content.gap.map(|gap| format!("({} was not found)", self.gaps[gap].subject())));
        words.join("  ")
    }

    /// That of a child's reference, or else of its declaration, or else of its type.
    pub fn documentation(&self, child: &Child) -> &str {
        let texts = [child.used, child.id, self.type_of(child.id)].map(|id| self[id].documentation.as_str());
        texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default()
    }
}

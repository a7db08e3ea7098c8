//! The one XML reader of patc, for documents, schemas and catalogs. It knows nothing of the language.
//!
//! ```text
//! bytes ─ decode ─ text ─ read ─┬─ Document   the nodes in a Projection, as a flat array
//!                               └─ Tree       all elements, to walk by name
//! ```
//!
//! ```
//! use patc_xml::{Document, Projection};
//!
//! let document = Document::read("a.xml", "<a>Tides<b/></a>".as_bytes(), &Projection::everything(), 0)?;
//! assert_eq!(document.value(0), "Tides");
//! # Ok::<(), patc_xml::Error>(())
//! ```
//!
//! This crate is shared by the parts of patc only, and changes without notice.

pub mod chars;
mod decode;
mod document;
mod error;
mod folder;
mod projection;
mod read;
mod tree;

pub use decode::{decode, encode_like};
pub use document::{Document, Kind, Locations, Name, Node, NodeTag, Occurrence, Place, Slice, Tags};
pub use error::Error;
pub use folder::files_below;
pub use projection::{NameTest, Need, NodeFilter, PathId, Projection, Symbol, Symbols};
pub use tree::{Attribute, Content, Element, Tree};

/// The namespace of the prefix `xml`.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// Whether a file must keep every rule of XML.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strictness {
    /// A document must, since an engine would refuse it otherwise.
    Strict,
    /// A schema or a catalog, which the user often cannot change, may break the rules that do not bear on its
    /// elements and attributes. It also has wider limits.
    Lenient,
}

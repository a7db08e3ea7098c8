//! Compiles pattern graphs and marked XML Schemas to XQuery, XSLT and SQL/XML.

//! XPath 3.1 expressions for the backends of patc.

//! The XQuery backend of patc.

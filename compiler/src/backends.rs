//! The built-in backends.

use std::sync::Arc;

use patc_ir::Backend;

pub fn built_in() -> Vec<Arc<dyn Backend>> {
    vec![Arc::new(patc_xquery::XQuery), Arc::new(patc_xslt::Xslt), Arc::new(patc_sql::Sql)]
}

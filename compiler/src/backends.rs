//! The list of backends: the built-in ones, and those that a caller adds.

use std::sync::Arc;

use patc_ir::Backend;

pub fn built_in() -> Vec<Arc<dyn Backend>> {
    vec![Arc::new(patc_xquery::XQuery), Arc::new(patc_xslt::Xslt), Arc::new(patc_sql::Sql)]
}

/// Adds a backend in the place of any with the same name.
pub fn add(backends: &mut Vec<Arc<dyn Backend>>, backend: impl Backend + 'static) {
    backends.retain(|known| known.name() != backend.name());
    backends.push(Arc::new(backend));
}

/// The names of the backends that have an option. They share one flag, which the first describes.
pub fn offering(backends: &[Arc<dyn Backend>], option: &str) -> Vec<&'static str> {
    let offers = |backend: &&Arc<dyn Backend>| backend.options().iter().any(|it| it.name == option);
    backends.iter().filter(offers).map(|backend| backend.name()).collect()
}

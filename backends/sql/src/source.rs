//! The tables that hold the documents.

use patc_ir::plan::Input;
use patc_ir::{Diagnostic, Failure, Settings};

use crate::code::{Sql, sql};

/// A table with a document in each row.
#[derive(Clone)]
pub struct Source {
    pub table: Sql,
    /// What its columns are qualified with.
    alias: Sql,
    column: String,
    key: String,
}

impl Source {
    /// The table of the main documents.
    pub fn main(settings: &Settings) -> Result<Self, Failure> {
        Ok(Self {
            table: table_name(name(settings, "table", "documents")?)?,
            alias: sql!("d"),
            column: name(settings, "column", "doc")?.into(),
            key: name(settings, "key", "id")?.into(),
        })
    }

    /// The table of an input, where this is that of the main documents.
    pub fn of(&self, input: &Input) -> Self {
        if input.together { self.clone() } else { Self::named(&input.name) }
    }

    pub fn named(input: &str) -> Self {
        Self { table: Sql::name(input), alias: Sql::name(input), column: "doc".into(), key: "id".into() }
    }

    /// The table as it stands after `FROM`.
    pub fn rows(&self) -> Sql {
        if self.table.render() == self.alias.render() {
            self.table.clone()
        } else {
            sql!("$0 AS $1", self.table, self.alias)
        }
    }

    pub fn document(&self) -> Sql {
        self.alias.column(&self.column)
    }

    pub fn key(&self) -> Sql {
        self.alias.column(&self.key)
    }

    /// The key as the column `id`.
    pub fn id(&self) -> Sql {
        if self.key == "id" { self.key() } else { sql!("$0 AS id", self.key()) }
    }

    /// The key as text, which `file-name` gives.
    pub fn file_name(&self) -> Sql {
        sql!("$0::text", self.key()).collated()
    }

    /// `value` for the table's only row.
    pub fn only(&self, value: &Sql) -> Sql {
        sql!("(SELECT $0 FROM $1)", value, self.rows())
    }
}

fn name<'s>(settings: &'s Settings, option: &str, default: &'s str) -> Result<&'s str, Failure> {
    match settings.option(option) {
        Some("") => Err(invalid(format!("`--{option}` needs a name, and this one is empty"))),
        given => Ok(given.unwrap_or(default)),
    }
}

/// The first dot ends the name of a schema. After it, or after a dot at the very start, dots belong to the name.
fn table_name(name: &str) -> Result<Sql, Failure> {
    match name.split_once('.') {
        None => Ok(Sql::name(name)),
        Some((_, "")) => Err(invalid(format!("`--table {name}` has no table after the dot"))),
        Some(("", table)) => Ok(Sql::name(table)),
        Some((schema, table)) => Ok(Sql::name(schema).column(table)),
    }
}

fn invalid(message: String) -> Failure {
    Failure::Invalid(vec![Diagnostic::error(message)])
}

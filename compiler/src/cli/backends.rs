//! `patc backends`.

use super::{Console, Stop};
use crate::db::{Database, Db};

pub fn main(db: &Database, console: &mut Console) -> Result<(), Stop> {
    let mut rows = vec![["BACKEND", "DIALECT", "REFUSES"].map(String::from)];
    for backend in db.backends() {
        for (place, dialect) in backend.dialects().into_iter().enumerate() {
            let default = if place == 0 { " (default)" } else { "" };
            let refuses = if dialect.refuses.is_empty() { "nothing".into() } else { dialect.refuses.join(", ") };
            rows.push([backend.name().into(), format!("{}{default}", dialect.name), refuses]);
        }
    }
    let [first, second] = [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |[backend, dialect, refuses]: &[String; 3]| format!("{backend:first$}  {dialect:second$}  {refuses}\n");
    console.print(&rows.iter().map(line).collect::<String>())
}

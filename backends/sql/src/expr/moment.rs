//! Dates and times. PostgreSQL's own types raise errors and cut fractions, so these stay text that sorts as they do.

use crate::code::{Sql, sql};

const SPACE: &str = "[ \t\r\n]*";
const ZONE: &str = "[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00)";
const TIME: &str = "(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]";

/// The days of the real calendar.
const DATE: &str = "(?!0000)(?:\
    [0-9]{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)|\
    (?:[0-9]{2}(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)-02-29)";

/// `YYYY-MM-DD`.
pub fn date(text: &Sql) -> Sql {
    sql!("substring($0 FROM $1)", text, Sql::text(&format!("^{SPACE}({DATE})(?:Z|{ZONE})?{SPACE}$")))
}

/// `hh:mm:ss`, and the fraction without trailing zeros.
pub fn time(text: &Sql) -> Sql {
    let form = Sql::text(&format!("^{SPACE}({TIME})([.][0-9]+)?(?:Z|{ZONE})?{SPACE}$"));
    sql!("(SELECT part[1] || rtrim(coalesce(part[2], ''), '.0') FROM regexp_match($0, $1) AS part)", text, form)
}

/// The seconds since a day long before the year 1, which always have twelve digits, and the fraction.
pub fn datetime(text: &Sql) -> Sql {
    let form = Sql::text(&format!("^{SPACE}({DATE}T{TIME})([.][0-9]+)?(?:Z|({ZONE}))?{SPACE}$"));
    sql!(
        "(SELECT (extract(epoch FROM part[1]::timestamp - coalesce(part[3], '0')::interval)::bigint + 200000000000)
           || rtrim(coalesce(part[2], ''), '.0')
          FROM regexp_match($0, $1) AS part)",
        text,
        form
    )
}

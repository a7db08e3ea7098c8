//! Dates and times. PostgreSQL's own types raise errors and cut fractions, so a date is the number of its day, and a
//! time or a datetime is a number of seconds.

use patc_ir::value::{DAYS, PLACES};

use crate::code::{Sql, sql};

const SPACE: &str = "[ \t\r\n]*";
const ZONE: &str = "[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00)";
const TIME: &str = "(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]";

/// The day that has the number 0.
const FIRST_DAY: &str = "DATE '0001-01-01'";

/// The same 25 cycles of the calendar later. PostgreSQL has no dates before 4713 BC.
const LATER_FIRST_DAY: &str = "DATE '10001-01-01'";

/// The days of the real calendar.
const DATE: &str = "(?!0000)(?:\
    [0-9]{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)|\
    (?:[0-9]{2}(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)-02-29)";

/// A date that is known to be `YYYY-MM-DD`.
pub fn literal(text: &str) -> Sql {
    sql!("DATE $0 - $1", Sql::text(text), sql!(FIRST_DAY))
}

pub fn date(text: &Sql) -> Sql {
    let form = Sql::text(&format!("^{SPACE}({DATE})(?:Z|{ZONE})?{SPACE}$"));
    sql!("substring($0 FROM $1)::date - $2", text, form, sql!(FIRST_DAY))
}

/// The digits of a fraction. Those beyond [`PLACES`] are left out of the group, as `numeric` has a limit.
fn fraction() -> String {
    format!("(?:([.][0-9]{{1,{0}}}[0-9]{{0,{0}}})[0-9]*)?", PLACES / 2)
}

pub fn time(text: &Sql) -> Sql {
    let form = Sql::text(&format!("^{SPACE}({TIME}){}(?:Z|{ZONE})?{SPACE}$", fraction()));
    sql!(
        "(SELECT extract(epoch FROM part[1]::time) + coalesce(part[2], '0')::numeric FROM regexp_match($0, $1) AS part)",
        text,
        form
    )
}

pub fn datetime(text: &Sql) -> Sql {
    let form = Sql::text(&format!("^{SPACE}({DATE}T{TIME}){}(?:Z|({ZONE}))?{SPACE}$", fraction()));
    sql!(
        "(SELECT extract(epoch FROM part[1]::timestamp - coalesce(part[3], '0')::interval - $2)
           + coalesce(part[2], '0')::numeric
          FROM regexp_match($0, $1) AS part)",
        text,
        form,
        sql!(FIRST_DAY)
    )
}

pub fn today() -> Sql {
    sql!("(now() AT TIME ZONE 'UTC')::date - $0", sql!(FIRST_DAY))
}

/// The date of a day's number, if that is whole and in range.
pub fn date_of(days: &Sql) -> Sql {
    let [first, last] = [DAYS.start(), DAYS.end()].map(|day| Sql::number(*day as f64));
    sql!("CASE WHEN @0 = floor($0) AND @0 >= $1 AND @0 <= $2 THEN #0::int END", days, first, last)
}

/// `YYYY-MM-DD`, after a `-` before the year 1.
pub fn printed(day: &Sql) -> Sql {
    sql!(
        "coalesce(to_char(extract(year FROM $1 + #0::int) - 10000 - (@0 < 0)::int, 'FM0000')
           || to_char(($1 + #0::int)::timestamp, '-MM-DD'), '')",
        day,
        sql!(LATER_FIRST_DAY)
    )
}

/// `result` for the `year`, `month` and `day` of a partial date, of which the last two may be `NULL`. `first` is the
/// first day of its month or of its year, counted from [`LATER_FIRST_DAY`].
pub fn partial(text: &Sql, result: &str) -> Sql {
    let end = format!("(?:T{TIME}(?:[.][0-9]+)?)?(?:Z|{ZONE})?");
    let form = format!("^{SPACE}(-?(?!0000)[0-9]{{4}})(?:-(0[1-9]|1[0-2])(?:-([0-3][0-9]){end})?)?{SPACE}$");
    sql!(
        "(SELECT $2 FROM regexp_match($0, $1) AS part,
            LATERAL (SELECT part[1]::int AS year, part[2]::int AS month, part[3]::int AS day) AS field,
            make_date(year + (year < 0)::int + 10000, coalesce(month, 1), 1) AS first
          WHERE day IS NULL OR day = extract(day FROM first + (day - 1)))",
        text,
        Sql::text(&form),
        sql!(result, sql!(LATER_FIRST_DAY))
    )
}

pub fn earliest(text: &Sql) -> Sql {
    partial(text, "first + coalesce(day - 1, 0) - $0")
}

pub fn latest(text: &Sql) -> Sql {
    let after = "(first + CASE WHEN month IS NULL THEN 12 ELSE 1 END * INTERVAL '1 month')::date";
    partial(text, &format!("coalesce(first + day, {after}) - 1 - $0"))
}

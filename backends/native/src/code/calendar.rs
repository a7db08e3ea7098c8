//! The functions on dates.

use std::time::{SystemTime, UNIX_EPOCH};

use patc_ir::plan::Arithmetic;
use patc_ir::value::{DAYS, Number, SECONDS_A_DAY};

use crate::eval::Atom;

/// The number of the day 1970-01-01.
const EPOCH: i64 = 719_162;

pub fn today() -> Atom<'static> {
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs());
    Atom::Date(EPOCH + seconds as i64 / SECONDS_A_DAY)
}

pub fn ordinal(moment: Atom) -> Option<Atom<'static>> {
    Some(Atom::Number(match moment {
        Atom::Date(day) => day.into(),
        Atom::Moment(moment) if moment.fraction.is_empty() => moment.seconds.into(),
        Atom::Moment(moment) => {
            Number::parse(&format!(".{}", moment.fraction))?.calculate(Arithmetic::Add, &moment.seconds.into())?
        }
        _ => return None,
    }))
}

pub fn date_of(days: Atom) -> Option<Atom<'static>> {
    days.into_number()?.to_whole().filter(|day| DAYS.contains(day)).map(Atom::Date)
}

/// A year, a month or a day.
pub fn field(number: i64) -> Atom<'static> {
    Atom::Number(number.into())
}

//! `format-number`. The locale and a limit on digits make `to_char` unfit, so the digits are edited as text.

use patc_ir::value::{Halves, Layout, Picture};

use super::number::rounded;
use crate::code::{Sql, concat, sql};

/// A number that is cheap to repeat, laid out by the picture.
pub fn formatted(number: &Sql, Picture { positive, negative }: &Picture) -> Sql {
    let size = sql!("abs($0)", number);
    let text = if *negative == (Layout { prefix: format!("-{}", positive.prefix), ..positive.clone() }) {
        sql!("CASE WHEN @0 < 0 THEN '-' ELSE '' END || @1", number, laid_out(&size, positive))
    } else {
        sql!("CASE WHEN @0 < 0 THEN $1 ELSE $2 END", number, laid_out(&size, negative), laid_out(&size, positive))
    };
    sql!("CASE WHEN @0 IS NULL THEN '' ELSE $1 END", number, text)
}

fn laid_out(size: &Sql, layout: &Layout) -> Sql {
    let replaced = |text: Sql, pattern: String, by: &str| {
        sql!("regexp_replace($0, $1, $2, 'g')", text, Sql::text(&pattern), Sql::text(by))
    };
    let scaled =
        if layout.factor == 1 { size.clone() } else { sql!("#0 * $1", size, Sql::number(layout.factor as f64)) };
    let mut text = sql!("#0::text", rounded(&scaled, &Sql::index(layout.most_places), Halves::ToEven));
    let (whole, optional) = (layout.whole_digits, layout.most_places - layout.least_places);
    if whole != 1 {
        text = replaced(sql!("$0 || #1", Sql::text(&"0".repeat(whole)), text), format!("^0+(?=[0-9]{{{whole}}})"), "");
    }
    if let Some(size) = layout.group {
        text = replaced(text, format!("(?<![.][0-9]*)([0-9])(?=(?:[0-9]{{{size}}})+(?:[.]|$))"), r"\1,");
    }
    if optional > 0 {
        text = replaced(text, format!("[.]?0{{1,{optional}}}$"), "");
    }
    let affix = |text: &str| (!text.is_empty()).then(|| Sql::text(text));
    concat(&[affix(&layout.prefix), Some(text), affix(&layout.suffix)].into_iter().flatten().collect::<Vec<_>>())
}

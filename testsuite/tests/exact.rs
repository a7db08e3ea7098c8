//! Money adds up: the checks of an invoice agree with arithmetic on whole cents.

use patc::{Entry, Options, Program, Source};

const INVOICES: usize = 100_000;

const RULES: &str = r#"
use std
pattern net = total(//invoice, @net, line/@amount) report error $i "{$i/@id}"
pattern lines {
  match $l in //line where $l/@amount != round($l/@quantity * $l/@price, 2) report error $l "{$l/../@id}"
}
pattern vat {
  match $i in //invoice where $i/@vat != round($i/@net * $i/@rate div 100, 2) report error $i "{$i/@id}"
}
pattern gross { match $i in //invoice where $i/@net + $i/@vat != $i/@gross report error $i "{$i/@id}" }
"#;

/// `units / 10^places` in decimal notation.
fn decimal(units: i64, places: u32) -> String {
    let (one, sign) = (10_i64.pow(places), if units < 0 { "-" } else { "" });
    format!("{sign}{}.{:02$}", units.abs() / one, units.abs() % one, places as usize)
}

/// The quotient, with halves taken up.
fn rounded(dividend: i64, divisor: i64) -> i64 {
    (2 * dividend + divisor).div_euclid(2 * divisor)
}

/// An invoice of up to five lines, some of them credits. If it is `wrong`, one of its amounts is off by a cent.
fn invoice(id: usize, wrong: bool) -> String {
    let mut random = fastrand::Rng::with_seed(id as u64);
    let line = |random: &mut fastrand::Rng| {
        let scale = 10_i64.pow(random.u32(2..9));
        (random.i64(-500..5000) * 5, random.i64(1..scale))
    };
    // Quantities in thousandths, prices in cents, and the rate in tenths of a per cent.
    let lines: Vec<(i64, i64)> = (0..random.usize(1..6)).map(|_| line(&mut random)).collect();
    let rate = [190, 70, 250, 55, 81, 0][random.usize(..6)];
    let mut cents: Vec<i64> = lines.iter().map(|(quantity, price)| rounded(quantity * price, 1000)).collect();
    let net: i64 = cents.iter().sum();
    let vat = rounded(net * rate, 1000);
    cents.extend([net, vat, net + vat]);
    if wrong {
        let place = random.usize(..cents.len());
        cents[place] += if random.bool() { 1 } else { -1 };
    }
    let amounts: Vec<String> = cents.into_iter().map(|cents| decimal(cents, 2)).collect();
    let [.., net, vat, gross] = &amounts[..] else { unreachable!() };
    let line = |((quantity, price), amount): (&(i64, i64), &String)| {
        format!("<line quantity='{}' price='{}' amount='{amount}'/>", decimal(*quantity, 3), decimal(*price, 2))
    };
    let lines: String = lines.iter().zip(&amounts).map(line).collect();
    format!(
        "<invoice id='{id}' rate='{}' net='{net}' vat='{vat}' gross='{gross}'>{lines}</invoice>\n",
        decimal(rate, 1)
    )
}

/// How many of the invoices get a finding.
fn reported(wrong: bool) -> usize {
    let invoices: String = (0..INVOICES).map(|id| invoice(id, wrong)).collect();
    let program = Program::from_text("rules.pat", RULES, &Options::new()).unwrap();
    let source = Source::bytes("invoices.xml", format!("<invoices>{invoices}</invoices>"));
    let id = |entry| match entry {
        Entry::Finding(finding) => finding.message,
        other => panic!("{other:?}"),
    };
    program.run([source]).entries().unwrap().map(id).collect::<std::collections::HashSet<_>>().len()
}

#[test]
fn correct_invoices_get_no_finding() {
    assert_eq!(reported(false), 0);
}

#[test]
fn each_invoice_with_one_cent_changed_gets_one() {
    assert_eq!(reported(true), INVOICES);
}

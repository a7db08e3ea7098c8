//! A museum's catalogue with a few planted faults.

use std::fmt::Write;

/// A small generator with a fixed seed, so that every run measures the same document.
#[derive(Default)]
pub struct Dice(u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit.max(1)
    }
}

/// `objects` objects and half as many people: about 330 bytes for each object.
pub fn catalog(objects: usize) -> String {
    let (mut dice, mut xml) = (Dice::default(), String::from("<catalog>\n<people>\n"));
    for id in 0..objects / 2 {
        let births = if dice.below(100) == 0 { 2 } else { 1 };
        let born: String = (0..births).map(|_| format!("<born>{}</born>", 1400 + dice.below(630))).collect();
        let _ = writeln!(xml, "<person id=\"p{id}\"><name>Person {}</name>{born}</person>", dice.below(objects));
    }
    xml.push_str("</people>\n<objects>\n");
    for id in 0..objects {
        let city = dice.below(objects / 20);
        let country = if dice.below(1000) == 0 { 99 } else { city % 40 };
        let inventory = if dice.below(200) == 0 { dice.below(objects) } else { id };
        let (title, year, makers) = (dice.below(objects), 1400 + dice.below(600), 1 + dice.below(2));
        let creators: String =
            (0..makers).map(|_| format!("<creator ref=\"p{}\"/>", dice.below(objects / 2 + objects / 200))).collect();
        let _ = writeln!(
            xml,
            "<object id=\"o{id}\"><inventory>INV-{inventory}</inventory><title>Title {title}</title>\
             <place><city>City {city}</city><country>Country {country}</country></place><year>{year}</year>{creators}\
             <note>Oil on panel, cleaned and relined; the frame is a later addition of the period.</note></object>"
        );
    }
    xml + "</objects>\n</catalog>\n"
}

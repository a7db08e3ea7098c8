//! `patc schema --infer`: writes an XSD that some documents are valid against.

use std::path::{Path, PathBuf};

use patc_ir::plan::Name;

use super::{Console, Stop, program};
use crate::db::{Database, Db, STD};
use crate::files;
use crate::schema::infer::Inference;

pub fn main(db: &Database, documents: &[PathBuf], output: Option<&Path>, console: &mut Console) -> Result<(), Stop> {
    let output = output.filter(|path| *path != Path::new("-"));
    let mut inference = Inference::new(output.is_some());
    let mut samples = Vec::new();
    for named in documents {
        match named.is_dir() {
            true => samples.extend(patc_xml::files_below(named, &crate::run::ENDINGS)),
            false => samples.push(Ok(named.clone())),
        }
    }
    let samples: Vec<_> = samples.into_iter().collect::<Result<_, _>>().map_err(|fault| console.fail(fault))?;
    if samples.is_empty() {
        return Err(console.fail("no file in these folders ends in .xml"));
    }
    for sample in &samples {
        let path = files::locate(sample);
        let text =
            files::read(&path).map_err(|why| console.fail(format!("cannot read {}: {why}", sample.display())))?;
        if let Err(error) = inference.add(&path, &text) {
            // Only a sample with a fault is kept, to show its line.
            db.file_with(&path, || Ok(text));
            return program::show(db, db.file(Path::new(STD)), vec![error], console);
        }
    }
    let Some(output) = output else {
        for namespace in inference.left_out().filter(|namespace| *namespace != Name::XML) {
            console.say(&format!(
                "warning: a wildcard stands for `{namespace}`; with `-o FILE` it gets a file of its own\n"
            ));
        }
        return inference.files("").iter().try_for_each(|(_, text)| console.print(text));
    };
    let written = inference.files(&output.file_name().unwrap_or_default().to_string_lossy());
    let is_sample = |path: &Path| samples.iter().any(|sample| files::locate(sample) == files::locate(path));
    if let Some((name, _)) = written.iter().find(|(name, _)| is_sample(&output.with_file_name(name))) {
        return Err(console.fail(format!("`-o` would overwrite the sample {name}")));
    }
    // The main file comes last, so that it never names one that is not there.
    for (place, (name, text)) in written.iter().enumerate().rev() {
        let path = output.with_file_name(name);
        console.deliver(text, Some(&path))?;
        if place > 0 {
            console.say(&format!("note: also wrote {}\n", path.display()));
        }
    }
    Ok(())
}

//! Every case on every engine, against its expected result.

use std::sync::Arc;

use patc::Cli;
use patc_testsuite::Case;
use patc_testsuite::engine::{self, Engine};

fn main() -> std::process::ExitCode {
    let cli = Arc::new(Cli::new());
    let mut trials = engine::native::trials(&cli);
    trials.extend(engine::all().iter().flat_map(|engine| engine::trials(&cli, engine)));
    let with_names = |it: Arc<dyn Engine>| engine::trial(format!("{}::file-names", it.name()), it, file_names);
    trials.extend(engine::all().into_iter().map(with_names));
    patc_testsuite::run(trials)
}

/// The names of inputs stay names, whatever they hold. Few systems could check out such files, so they are made here.
fn file_names(engine: &dyn Engine) -> Result<(), String> {
    const NAME: &str = "it's {$a} & ]]> (: :) $$ -- é #?%41;+[1]*";
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let place = scratch.path().join("\"a\"\nb");
    let (more, all) = match engine.flags() == ["--backend", "xslt"] {
        true => (String::new(), "'23'"),
        false => (format!("input $all = collection \"{NAME}\"\n"), "join($all/a, '')"),
    };
    let program =
        format!("output text\ninput $one = \"{NAME}.xml\"\n{more}pattern p {{ return concat($one/a, {all}) }}");
    let write = || {
        std::fs::create_dir_all(place.join(NAME))?;
        for (value, name) in (1..).zip([format!("{NAME}.xml"), format!("{NAME}/{NAME}.xml"), format!("{NAME}/z.xml")]) {
            std::fs::write(place.join(name), format!("<a>{value}</a>"))?;
        }
        std::fs::write(scratch.path().join("main.xml"), "<a/>")?;
        std::fs::write(place.join("p.pat"), &program)?;
        Case::at(place.join("p.pat"))
    };
    let case = write().map_err(|error| error.to_string())?;
    let compiled = case.call(&Cli::new(), engine.flags());
    if compiled.status != 0 {
        return Err(compiled.err);
    }
    let answer = engine.execute(&compiled.out, &scratch.path().join("main.xml"), &case)?.text;
    if answer == "123\n" { Ok(()) } else { Err(answer) }
}

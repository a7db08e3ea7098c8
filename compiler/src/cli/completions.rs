//! `patc completions`.

use std::sync::Arc;

use clap::builder::PossibleValuesParser;
use patc_ir::Backend;

use super::{Console, Stop};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(patc completions bash)
  patc completions zsh > ~/.zfunc/_patc
  patc completions fish > ~/.config/fish/completions/patc.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn main(
    command: clap::Command,
    backends: &[Arc<dyn Backend>],
    args: &Args,
    console: &mut Console,
) -> Result<(), Stop> {
    // Only here does clap get the choices: in a call, a wrong one draws a better message from the compiler.
    let names = backends.iter().map(|backend| backend.name());
    let dialects = backends.iter().flat_map(|backend| backend.dialects()).map(|dialect| dialect.name);
    let mut command = command
        .mut_arg("backend", |arg| arg.value_parser(PossibleValuesParser::new(names)))
        .mut_arg("dialect", |arg| arg.value_parser(PossibleValuesParser::new(dialects)));
    let (name, mut script) = (command.get_bin_name().unwrap_or("patc").to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut command, name, &mut script);
    console.print(&String::from_utf8_lossy(&script))
}

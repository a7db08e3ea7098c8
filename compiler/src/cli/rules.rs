//! `patc std`: lists the ready-made rules.

use super::{Console, Stop};
use crate::db::STD_TEXT;

#[derive(clap::Args)]
pub struct Args {
    /// Print the rules themselves, to copy and change one
    #[arg(long)]
    source: bool,
}

pub fn main(args: &Args, console: &mut Console) -> Result<(), Stop> {
    if args.source {
        return console.print(STD_TEXT);
    }
    let entry = |paragraph: &str| {
        let (comment, rule) = paragraph.split_once("\npattern ")?;
        let signature = rule.split_once(" {")?.0.replace('$', "");
        Some(format!("{signature}\n{}\n", comment.replace("# ", "    ")))
    };
    console.print(&STD_TEXT.split("\n\n").filter_map(entry).collect::<String>())
}

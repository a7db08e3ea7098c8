//! `patc lsp`.

use super::{Console, Stop, program};
use crate::db::Database;
use crate::lsp::{self, Phase};

#[derive(clap::Args)]
pub struct Args {
    /// Some editors pass this; standard input and output are always used
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    schema: program::SchemaArgs,
}

pub fn main(mut db: Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    args.schema.apply(&mut db);
    let (connection, threads) = lsp_server::Connection::stdio();
    let phase = lsp::serve(db, &connection).map_err(|error| console.fail(error))?;
    drop(connection);
    threads.join().map_err(|error| console.fail(error))?;
    if phase == Phase::ShutDown { Ok(()) } else { Err(Stop::Failed) }
}

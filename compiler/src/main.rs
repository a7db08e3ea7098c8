//! The `patc` command.

fn main() -> std::process::ExitCode {
    patc::Cli::new().main()
}

//! The whole `patc` command line, with one more backend.

fn main() -> std::process::ExitCode {
    patc::Cli::new().backend(patc_python::Python).main()
}

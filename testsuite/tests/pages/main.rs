//! The HTML pages, used in a browser.

mod marking;

fn main() -> std::process::ExitCode {
    patc_testsuite::run(marking::trials())
}

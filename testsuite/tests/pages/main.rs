//! The HTML pages, used in a browser.

mod marking;
mod report;

fn main() -> std::process::ExitCode {
    patc_testsuite::run(marking::trials().into_iter().chain(report::trials()).collect())
}

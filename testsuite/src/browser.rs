//! Headless Chromium, for the pages that patc writes. `PATC_CHROMIUM` names it if it is not `chromium` on the path.

use std::process::Command;

use libtest_mimic::{Completion, Trial};

use crate::engine::{self, Answer};

fn chromium() -> Command {
    Command::new(std::env::var_os("PATC_CHROMIUM").unwrap_or("chromium".into()))
}

/// A trial that needs the browser. It runs, and is ignored, like one that needs an [engine](engine::trial).
pub fn trial(name: &str, test: impl FnOnce() -> Result<(), String> + Send + 'static) -> Trial {
    let is_installed = || chromium().arg("--version").output().is_ok();
    engine::needing(format!("chromium::{name}"), "chromium", is_installed, || test().map(|()| Completion::Completed))
}

/// Opens a page, and runs a JavaScript module on it after the page's own. Gives the string that `call` then gives,
/// or the first error that any script threw.
pub fn drive(page: &str, module: &str, call: &str) -> Result<String, String> {
    let driven = page.replacen("<body>", &format!("<body><script>{}</script>", include_str!("browser.js")), 1)
        + &format!(
            "<script type=\"module\">{module}\ndocument.body.dataset.answer = encodeURIComponent(await {call});</script>"
        );
    let dom = Answer::of_file("page.html", &driven, |file| {
        let mut command = chromium();
        command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
        command.args(["--disable-background-networking", "--disable-component-update"]);
        command.arg(format!("--user-data-dir={}", file.with_file_name("profile").display()));
        // Chromium does not start as root with its sandbox. The file is new, so its owner is this user.
        #[cfg(unix)]
        if file.metadata().is_ok_and(|it| std::os::unix::fs::MetadataExt::uid(&it) == 0) {
            command.arg("--no-sandbox");
        }
        command.args(["--virtual-time-budget=10000", "--dump-dom"]).arg(file);
        command
    })?;
    let body = dom.text.split("<body").nth(1).and_then(|rest| rest.split('>').next()).unwrap_or_default();
    let attribute = |name: &str| {
        let encoded = body.split(&format!("data-{name}=\"")).nth(1)?.split('"').next()?;
        Some(percent_encoding::percent_decode_str(encoded).decode_utf8_lossy().into_owned())
    };
    match attribute("error") {
        Some(error) => Err(error),
        None => attribute("answer").ok_or_else(|| "the script did not finish".into()),
    }
}

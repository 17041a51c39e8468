//! Printing that survives a closed pipe, and progress that shows on a terminal only.

use indicatif::{ProgressBar, ProgressStyle};
use std::cell::RefCell;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static OUTPUT_FAILED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The lines that [`complaints_of`] is gathering.
    static GATHERED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// A line on standard output. A reader that has gone is no failure.
pub fn say(text: &str) {
    if writeln!(std::io::stdout().lock(), "{text}")
        .is_err_and(|error| error.kind() != ErrorKind::BrokenPipe)
    {
        OUTPUT_FAILED.store(true, Ordering::Relaxed);
    }
}

pub fn output_failed() -> bool {
    OUTPUT_FAILED.load(Ordering::Relaxed)
}

/// A line on standard error.
pub fn complain(text: &str) {
    GATHERED.with_borrow_mut(|gathered| match gathered {
        Some(lines) => lines.push(text.into()),
        None => _ = writeln!(std::io::stderr().lock(), "{text}"),
    });
}

/// The lines that `work` has for standard error, in place of printing them. Each is without its label,
/// such as "note: ".
pub fn complaints_of(work: impl FnOnce()) -> Vec<String> {
    GATHERED.set(Some(Vec::new()));
    work();
    let bare = |line: &String| line.split_once(": ").map_or(&**line, |(_, rest)| rest).to_owned();
    GATHERED.take().iter().flatten().map(bare).collect()
}

/// Users' text without the characters that steer a terminal.
pub fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn has_colour() -> bool {
    std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn progress(total: usize, noun: &str, quiet: bool) -> ProgressBar {
    if quiet || !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style =
        ProgressStyle::with_template(&format!("{{bar:32}} {{pos}}/{{len}} {noun}, {{eta}} left"))
            .unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(total as u64)
        .with_style(style)
        .with_finish(indicatif::ProgressFinish::AndClear)
}

/// A TOML string on one line.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(harmless(text)).to_string()
}

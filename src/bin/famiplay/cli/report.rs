//! Messages on stderr, and exit statuses.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use famiplay::printable;

pub(super) const WRONG_USAGE: u8 = 2;

pub(super) fn error(message: impl Display) {
    line(format_args!("famiplay: {message}"));
}

pub(super) fn warning(message: impl Display) {
    line(format_args!("famiplay: warning: {message}"));
}

/// One line on stderr, with control characters made harmless.
pub(super) fn line(message: impl Display) {
    let text = format!("{}\n", printable(&message.to_string()));
    // Without stderr there is nowhere left to complain.
    io::stderr().write_all(text.as_bytes()).ok();
}

/// The exit status after printing results. A reader that has seen enough is no failure.
pub(super) fn status(printed: io::Result<()>) -> ExitCode {
    match printed {
        Err(cause) if !is_closed_pipe(&cause) => {
            error(format_args!("standard output: {cause}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

pub(super) fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

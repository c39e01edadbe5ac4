//! Why a subcommand failed, and how that is shown.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::terminal::printable;

/// How many bytes of a long pattern are shown on each side of its fault.
const EXCERPT: usize = 36;

/// What ends a subcommand early.
#[derive(Debug)]
pub enum Error {
    /// A plain message.
    Message(String),
    /// A message, with the pattern and a marker line to go under it.
    Pattern(String, String, String),
    /// The causes are on standard error already.
    Reported,
    /// The reader of the output has gone, which is no fault.
    ClosedPipe,
}

impl Error {
    /// An error with a plain message.
    pub fn new(message: impl Display) -> Error {
        Error::Message(message.to_string())
    }

    /// An error that points at the bytes `span` of `pattern`.
    pub fn pattern(message: impl Display, pattern: &str, span: Range<usize>) -> Error {
        let (shown, marker) = excerpt(pattern, span);
        Error::Pattern(message.to_string(), shown, marker)
    }

    /// Prints the error on standard error.
    pub fn report(&self) {
        match self {
            Error::Message(message) => note(message),
            Error::Pattern(message, pattern, marker) => {
                note(message);
                let _ = writeln!(io::stderr(), "    {pattern}\n    {marker}");
            }
            Error::Reported | Error::ClosedPipe => {}
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Error::ClosedPipe,
            _ => Error::new(error),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Error {
        io::Error::from(error).into()
    }
}

/// The stretch of `pattern` around `span`, and a line to go under it that marks the span.
pub fn excerpt(pattern: &str, span: Range<usize>) -> (String, String) {
    let start = pattern.floor_char_boundary(span.start);
    let end = pattern.floor_char_boundary(span.end.clamp(start, start + EXCERPT));
    let from = pattern.floor_char_boundary(start.saturating_sub(EXCERPT));
    let to = pattern.floor_char_boundary(end + EXCERPT);
    let show = |range: Range<usize>| printable(&pattern[range]).replace('\t', " ");
    let ellipsis = |cut: bool| if cut { "…" } else { "" };
    let before = format!("{}{}", ellipsis(from > 0), show(from..start));
    let fault = show(start..end);
    let marker = " ".repeat(before.width()) + &"^".repeat(fault.width().max(1));
    let after = show(end..to) + ellipsis(to < pattern.len());
    (before + &fault + &after, marker)
}

/// Warns where a pattern is valid, but is probably not read as its author meant.
pub fn warn_of_misreading(pattern: &str, syntax: derivex_syntax::Syntax) {
    for warning in derivex_syntax::warnings(pattern, syntax) {
        note(format!("warning: {}", warning.message));
    }
}

/// Prints one line on standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "derivex: {}", printable(&message.to_string()));
}

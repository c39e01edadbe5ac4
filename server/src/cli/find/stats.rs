//! `--stats`.

use std::io::{self, Write};
use std::time::Duration;

use serde::Serialize;

/// What one file's search came to, or the sum of several.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Stats {
    pub matches: usize,
    pub matched_lines: usize,
    pub files_with_matches: usize,
    pub files_searched: usize,
    pub bytes_printed: usize,
    pub bytes_searched: usize,
    /// Summed over the files, so with several threads it may exceed the time that has passed.
    pub seconds_searching: f64,
}

impl Stats {
    /// Adds another file's figures.
    pub fn add(&mut self, other: Stats) {
        self.matches += other.matches;
        self.matched_lines += other.matched_lines;
        self.files_with_matches += other.files_with_matches;
        self.files_searched += other.files_searched;
        self.bytes_printed += other.bytes_printed;
        self.bytes_searched += other.bytes_searched;
        self.seconds_searching += other.seconds_searching;
    }

    /// Prints the figures in ripgrep's words, for scripts that read those.
    pub fn print(self, elapsed: Duration) -> io::Result<()> {
        let mut out = io::stdout().lock();
        writeln!(out, "\n{} matches", self.matches)?;
        writeln!(out, "{} matched lines", self.matched_lines)?;
        writeln!(out, "{} files contained matches", self.files_with_matches)?;
        writeln!(out, "{} files searched", self.files_searched)?;
        writeln!(out, "{} bytes printed", self.bytes_printed)?;
        writeln!(out, "{} bytes searched", self.bytes_searched)?;
        writeln!(out, "{:.6} seconds spent searching", self.seconds_searching)?;
        writeln!(out, "{:.6} seconds", elapsed.as_secs_f64())
    }

    /// Prints the figures as one line of JSON.
    pub fn print_json(self, elapsed: Duration) -> io::Result<()> {
        let mut stats = serde_json::json!(self);
        stats["seconds"] = elapsed.as_secs_f64().into();
        writeln!(io::stdout(), "{}", serde_json::json!({"stats": stats}))
    }
}

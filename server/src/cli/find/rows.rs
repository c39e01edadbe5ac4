//! Spells the rows of one file's output.

use std::path::Path;

use serde::Serialize;

use super::format::Format;
use crate::cli::terminal::printable;
use crate::files::Turn;

/// How much output a file may gather before it waits for its turn to print.
const GATHERED_LIMIT: usize = 256 << 10;

/// Terminal styles. The first three are ripgrep's.
const NAME: &str = "\x1b[35m";
const NUMBER: &str = "\x1b[32m";
const EXACT: &str = "\x1b[1;31m";
const APPROXIMATE: &str = "\x1b[1;33m";
const PLAIN: &str = "\x1b[0m";

/// Some of a file's output.
#[derive(Default)]
pub struct Part {
    pub bytes: Vec<u8>,
    /// Whether it is the start of that output.
    pub is_first: bool,
}

/// One line of `--json`.
#[derive(Default, Serialize)]
pub struct Record<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replacement: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
}

/// Gathers a file's output, and hands it in when there is much.
pub struct Rows<'a, 'b> {
    format: &'a Format,
    path: &'a Path,
    turn: &'a Turn<'a, 'b, Part>,
    /// The file's name as it is printed, once it has been.
    name: Vec<u8>,
    bytes: Vec<u8>,
    is_first: bool,
    /// Whether the output is no longer wanted.
    pub is_void: bool,
}

impl<'a, 'b> Rows<'a, 'b> {
    /// No output yet.
    pub fn new(format: &'a Format, path: &'a Path, turn: &'a Turn<'a, 'b, Part>) -> Self {
        Rows {
            format,
            path,
            turn,
            name: Vec::new(),
            bytes: Vec::new(),
            is_first: true,
            is_void: false,
        }
    }

    /// Starts a row. `separator` is `:` for a chosen line and `-` for context.
    pub fn start(&mut self, line: usize, column: Option<usize>, separator: u8) {
        if self.format.has_headings && self.name.is_empty() {
            self.name(b'\n');
        } else if self.format.has_names && !self.format.has_headings {
            self.name(separator);
        }
        if self.format.has_numbers {
            self.number(line, NUMBER, separator);
        }
        if let Some(column) = column.filter(|_| self.format.has_columns) {
            self.number(column, "", separator);
        }
    }

    /// Adds text with no line break to the row, marked as a match if it has a distance.
    pub fn text(&mut self, text: &str, distance: Option<u32>) {
        let style = distance.map_or(
            "",
            |distance| if distance == 0 { EXACT } else { APPROXIMATE },
        );
        if self.format.is_for_terminal {
            self.styled(printable(text).as_bytes(), style);
        } else {
            self.bytes.extend_from_slice(text.as_bytes());
        }
        self.send_if_full();
    }

    /// Ends the row.
    pub fn end(&mut self) {
        self.bytes.push(b'\n');
        self.send_if_full();
    }

    /// A row that marks lines left out.
    pub fn gap(&mut self) {
        self.bytes.extend_from_slice(b"--\n");
    }

    /// A row of JSON.
    pub fn record(&mut self, record: Record) {
        #[derive(Serialize)]
        struct WithPath<'a> {
            path: &'a str,
            #[serde(flatten)]
            record: Record<'a>,
        }
        let path = &self.path.to_string_lossy();
        // Writing to memory does not fail.
        let _ = serde_json::to_writer(&mut self.bytes, &WithPath { path, record });
        self.end();
    }

    /// The one row of a file that is counted, or with no count, only named.
    pub fn summary(&mut self, count: Option<usize>) {
        match count {
            _ if self.format.is_json => self.record(Record {
                count,
                ..Record::default()
            }),
            None => self.name(b'\n'),
            Some(count) => {
                if self.format.has_names {
                    self.name(b':');
                }
                self.number(count, "", b'\n');
            }
        }
    }

    /// Prints what there is if that needs no wait, so that a pipe's matches show as they come.
    pub fn send_if_due(&mut self) {
        if !self.bytes.is_empty() && self.turn.has_come() {
            self.turn.send(self.take());
        }
        self.is_void = self.turn.is_void();
    }

    /// What has not been printed.
    pub fn take(&mut self) -> Part {
        let capacity = self.bytes.len().min(GATHERED_LIMIT);
        let bytes = std::mem::replace(&mut self.bytes, Vec::with_capacity(capacity));
        Part {
            bytes,
            is_first: std::mem::take(&mut self.is_first),
        }
    }

    fn send_if_full(&mut self) {
        if self.bytes.len() >= GATHERED_LIMIT {
            self.turn.send(self.take());
            self.is_void = self.turn.is_void();
        }
    }

    fn name(&mut self, separator: u8) {
        if self.name.is_empty() {
            let lossy = self.path.to_string_lossy();
            let shown = printable(&lossy);
            // A script needs the name as it is, and with NULs between them any name is safe.
            let is_safe = self.format.ends_names_with_nul || shown == lossy;
            self.name = match is_safe && !self.format.is_for_terminal {
                true => self.path.as_os_str().as_encoded_bytes().to_vec(),
                false if self.format.has_color => [NAME, &shown, PLAIN].concat().into_bytes(),
                false => shown.as_bytes().to_vec(),
            };
        }
        self.bytes.extend_from_slice(&self.name);
        self.bytes.push(if self.format.ends_names_with_nul {
            0
        } else {
            separator
        });
    }

    fn number(&mut self, number: usize, style: &str, separator: u8) {
        self.styled(itoa::Buffer::new().format(number).as_bytes(), style);
        self.bytes.push(separator);
    }

    fn styled(&mut self, text: &[u8], style: &str) {
        let is_styled = self.format.has_color && !style.is_empty() && !text.is_empty();
        let (on, off) = if is_styled { (style, PLAIN) } else { ("", "") };
        for part in [on.as_bytes(), text, off.as_bytes()] {
            self.bytes.extend_from_slice(part);
        }
    }
}

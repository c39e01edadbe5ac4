//! Spells the rows of one file's output.

use std::path::Path;

use serde::Serialize;

use super::format::{Format, Mode};
use super::stats::Stats;
use crate::cli::terminal::printable;
use crate::files::{Turn, Wanted};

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
    /// In the last part: whether the file has what was asked for.
    pub has_found: bool,
    /// In the last part: the file's figures.
    pub stats: Stats,
}

/// Where a row's text is in its file.
#[derive(Clone, Copy)]
pub struct Location {
    pub line: usize,
    pub column: Option<usize>,
    /// In bytes.
    pub offset: usize,
}

/// Why a line is printed. The value is what follows its name and numbers.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Role {
    Chosen = b':',
    Context = b'-',
}

/// The row that is being written.
struct Row {
    role: Role,
    /// Where its text starts in the gathered output.
    text_start: usize,
    /// The bytes of its text, without styles.
    length: usize,
    matches: usize,
}

/// One line of `--json`.
#[derive(Default, Serialize)]
pub struct Record<'a> {
    /// [`Rows::record`] fills this in.
    pub path: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<usize>,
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
    row: Row,
    is_first: bool,
    /// Whether the output is no longer wanted.
    pub is_stopped: bool,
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
            row: Row {
                role: Role::Chosen,
                text_start: 0,
                length: 0,
                matches: 0,
            },
            is_first: true,
            is_stopped: false,
        }
    }

    /// Starts a row.
    pub fn start(
        &mut self,
        Location {
            line,
            column,
            offset,
        }: Location,
        role: Role,
    ) {
        let separator = role as u8;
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
        if self.format.has_offsets {
            self.number(offset, "", separator);
        }
        // As in ripgrep, a line's length includes its line break.
        let length = usize::from(self.format.mode != Mode::Matches);
        self.row = Row {
            role,
            text_start: self.bytes.len(),
            length,
            matches: 0,
        };
    }

    /// Adds text with no line break to the row, marked as a match if it has a distance.
    pub fn text(&mut self, text: &str, distance: Option<u32>) {
        self.row.length += text.len();
        self.row.matches += usize::from(distance.is_some());
        if self.row.length > self.format.longest_line {
            return;
        }
        let style = distance.map_or(
            "",
            |distance| if distance == 0 { EXACT } else { APPROXIMATE },
        );
        if self.format.is_for_terminal {
            self.styled(printable(text).as_bytes(), style);
        } else {
            self.bytes.extend_from_slice(text.as_bytes());
        }
        // A row that may still turn out too long must stay here, to be taken back.
        if self.format.longest_line == usize::MAX {
            self.send_if_full();
        }
    }

    /// Ends the row.
    pub fn end(&mut self) {
        if std::mem::take(&mut self.row.length) > self.format.longest_line {
            self.omit_text();
        }
        self.bytes.push(b'\n');
        self.send_if_full();
    }

    /// Puts ripgrep's note in place of the row's text.
    fn omit_text(&mut self) {
        let has_count = self.format.mode == Mode::Lines && self.format.wanted == Wanted::Matches;
        let note = match self.row.role {
            Role::Context => "[Omitted long context line]",
            Role::Chosen if has_count => {
                &format!("[Omitted long line with {} matches]", self.row.matches)
            }
            Role::Chosen => "[Omitted long matching line]",
        };
        self.bytes.truncate(self.row.text_start);
        self.bytes.extend_from_slice(note.as_bytes());
    }

    /// A row that marks lines left out.
    pub fn gap(&mut self) {
        self.bytes.extend_from_slice(b"--\n");
    }

    /// A row of JSON.
    pub fn record(&mut self, record: Record) {
        let path = &self.path.to_string_lossy();
        // Writing to memory does not fail.
        let _ = serde_json::to_writer(&mut self.bytes, &Record { path, ..record });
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
        self.is_stopped = self.turn.is_stopped();
    }

    /// What has not been printed.
    pub fn take(&mut self) -> Part {
        self.row.text_start = 0;
        Part {
            bytes: std::mem::take(&mut self.bytes),
            is_first: std::mem::take(&mut self.is_first),
            ..Part::default()
        }
    }

    fn send_if_full(&mut self) {
        if self.bytes.len() >= GATHERED_LIMIT {
            self.turn.send(self.take());
            self.bytes.reserve(GATHERED_LIMIT + GATHERED_LIMIT / 8);
            self.is_stopped = self.turn.is_stopped();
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
        if !is_styled {
            return self.bytes.extend_from_slice(text);
        }
        for part in [style.as_bytes(), text, PLAIN.as_bytes()] {
            self.bytes.extend_from_slice(part);
        }
    }
}

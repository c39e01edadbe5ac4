//! Converts many offsets to positions, faster than one descent of the rope for each.

use std::ops::Range;

use lsp_types::Position;

use crate::lsp::Document;
use crate::lsp::protocol::position;

/// Remembers its last answer, and counts on from there if the next offset is in the same chunk.
pub struct Locator<'a> {
    document: &'a Document,
    offset: usize,
    position: Position,
    /// The chunk's text from `offset` on.
    rest: &'a str,
}

impl<'a> Locator<'a> {
    /// A locator for one document.
    pub fn new(document: &'a Document) -> Self {
        Locator {
            document,
            offset: 0,
            position: Position::default(),
            rest: "",
        }
    }

    /// The range of a span of bytes.
    pub fn range(&mut self, span: Range<usize>) -> position::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end)).into()
    }

    fn position(&mut self, offset: usize) -> Position {
        let ahead = offset
            .checked_sub(self.offset)
            .and_then(|step| self.rest.split_at_checked(step));
        match ahead {
            // After a CR, only the next character tells whether the line has ended.
            Some((passed, rest)) if !passed.ends_with('\r') => {
                let mut on_line = passed;
                if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', passed.as_bytes()) {
                    let breaks = str_indices::lines_crlf::count_breaks(passed);
                    self.position = Position::new(self.position.line + breaks as u32, 0);
                    on_line = &passed[last_break + 1..];
                }
                self.position.character += self.document.encoding.length(on_line) as u32;
                self.rest = rest;
            }
            _ => {
                let (chunk, chunk_start, ..) = self.document.text.chunk_at_byte(offset);
                self.rest = chunk.get(offset - chunk_start..).unwrap_or_default();
                self.position = self.document.position(offset);
            }
        }
        self.offset = offset;
        self.position
    }
}

//! An open document, and the conversion between positions and byte offsets.
//!
//! Every conversion descends the rope, so none costs more in a long line than in a short one.

use std::ops::Range;

use lsp_types::{Position, PositionEncodingKind, Url};
use ropey::Rope;

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The encoding that LSP calls `name`.
    pub fn named(name: &str) -> Option<Encoding> {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        all.into_iter()
            .find(|encoding| encoding.kind().as_str() == name)
    }

    /// Its name in LSP.
    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    /// How many units `text` takes.
    pub fn length(self, text: &str) -> usize {
        match self {
            Encoding::Utf8 => text.len(),
            Encoding::Utf16 => str_indices::utf16::count(text),
            Encoding::Utf32 => str_indices::chars::count(text),
        }
    }
}

/// One version of a document. A clone shares the text.
#[derive(Clone)]
pub struct Document {
    pub uri: Url,
    /// Empty if the client gave none.
    pub language_id: String,
    pub version: i32,
    pub text: Rope,
    pub analysis: std::sync::Arc<super::analysis::Analysis>,
    pub encoding: Encoding,
}

/// An edit in bytes.
#[derive(Clone)]
pub struct Splice {
    /// What was taken out.
    pub replaced: Range<usize>,
    /// The length of what was put in.
    pub new_len: usize,
}

impl Document {
    /// The position of a byte offset.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len_bytes());
        let line = self.text.byte_to_line(offset);
        let character = self.units_before(offset) - self.units_before(self.text.line_to_byte(line));
        Position::new(line as u32, character as u32)
    }

    /// The range of a span of bytes.
    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// The byte offset of a position. One past the end of its line or of the document stands for
    /// that end, and one inside a character for the character's start.
    pub fn offset(&self, position: Position) -> usize {
        self.locate(position).0
    }

    /// The bytes of a range, whichever way round its ends are.
    pub fn span(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    /// The bytes of a line, without its line break.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        let (lines, length) = (self.text.len_lines(), self.text.len_bytes());
        let start = self.text.line_to_byte(line.min(lines));
        if line + 1 >= lines {
            return start..length;
        }
        let last = self.text.line_to_byte(line + 1) - 1;
        let is_pair = last > start && self.text.byte(last - 1) == b'\r';
        start..last - usize::from(is_pair)
    }

    /// The text of a span of bytes.
    pub fn slice(&self, span: Range<usize>) -> String {
        self.text.byte_slice(span).into()
    }

    /// Replaces a range.
    pub fn edit(&mut self, range: lsp_types::Range, new_text: &str) -> Splice {
        let (start, units_kept_before) = self.locate(range.start.min(range.end));
        let (mut end, units_taken) = self.locate(range.start.max(range.end));
        let mut units_kept_after = 0;
        if units_taken > 0 {
            let cut = self.text.char(self.text.byte_to_char(end));
            units_kept_after = self.encoding.length(cut.encode_utf8(&mut [0; 4])) - units_taken;
            end += cut.len_utf8();
        }
        // The client may cut a character. What is left of it keeps its length, to stay in step.
        let filler = if self.encoding == Encoding::Utf8 {
            "\x7F"
        } else {
            "\u{FFFD}"
        };
        let parts = [
            &filler.repeat(units_kept_before),
            new_text,
            &filler.repeat(units_kept_after),
        ];
        let at = self.text.byte_to_char(start);
        self.text.remove(at..self.text.byte_to_char(end));
        for part in parts.iter().rev().filter(|part| !part.is_empty()) {
            self.text.insert(at, part);
        }
        Splice {
            replaced: start..end,
            new_len: parts.iter().map(|part| part.len()).sum(),
        }
    }

    /// The offset of the character at `position`, and how many units into it the position is.
    fn locate(&self, position: Position) -> (usize, usize) {
        let line = self.line_span(position.line as usize);
        let units = self
            .units_before(line.start)
            .saturating_add(position.character as usize);
        if units >= self.units_before(line.end) {
            return (line.end, 0);
        }
        let offset = self.text.char_to_byte(match self.encoding {
            Encoding::Utf8 => self.text.byte_to_char(units),
            Encoding::Utf16 => self.text.utf16_cu_to_char(units),
            Encoding::Utf32 => units,
        });
        (offset, units - self.units_before(offset))
    }

    fn units_before(&self, offset: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => offset,
            Encoding::Utf16 => self.text.char_to_utf16_cu(self.text.byte_to_char(offset)),
            Encoding::Utf32 => self.text.byte_to_char(offset),
        }
    }
}

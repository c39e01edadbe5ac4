//! An open document, and the conversion between positions and byte offsets.
//!
//! Every conversion descends the rope, so none costs more in a long line than in a short one.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use lsp_types::{Position, PositionEncodingKind, Url};
use ropey::Rope;

use crate::lsp::state::analysis_cache::AnalysisCache;
use crate::lsp::state::live::{Live, Splice};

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
    /// The URI as the client wrote it. Parsing changes some, and a client may compare them as text.
    pub client_uri: Arc<str>,
    /// Empty if the client gave none.
    pub language_id: String,
    pub version: i32,
    pub text: Rope,
    pub analysis: Arc<AnalysisCache>,
    pub encoding: Encoding,
    /// How many edits it has had. A client's versions need not count them, or even rise.
    pub revision: u64,
    /// The query that was last searched for.
    pub latest: Option<Arc<Live>>,
}

impl Document {
    /// A document in no language, at version 0.
    pub fn new(uri: Url, text: &str, encoding: Encoding) -> Document {
        Document {
            client_uri: uri.as_str().into(),
            uri,
            language_id: String::new(),
            version: 0,
            text: Rope::from(text),
            encoding,
            revision: 0,
            latest: None,
            analysis: Arc::default(),
        }
    }

    /// Some lines of a file that is not open, so that positions in them can be worked out.
    pub fn excerpt(text: &str, encoding: Encoding) -> Document {
        static NO_NAME: LazyLock<Url> =
            LazyLock::new(|| Url::parse("untitled:").expect("a valid URI"));
        Document::new(NO_NAME.clone(), text, encoding)
    }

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

    /// The start of the character that holds the byte at `offset`, or the end of the document.
    pub fn boundary_before(&self, offset: usize) -> usize {
        let offset = offset.min(self.text.len_bytes());
        self.text.char_to_byte(self.text.byte_to_char(offset))
    }

    /// The text of a span of bytes.
    pub fn slice(&self, span: Range<usize>) -> String {
        self.text.byte_slice(span).into()
    }

    /// Replaces the whole text. Only what differs counts as changed, so that a client that always
    /// sends it all keeps its indexes.
    pub fn replace_all(&mut self, new_text: &str) -> Splice {
        let (old_len, new) = (self.text.len_bytes(), new_text.as_bytes());
        let mut same_start = 0;
        for chunk in self.text.chunks() {
            if !new[same_start..].starts_with(chunk.as_bytes()) {
                break;
            }
            same_start += chunk.len();
        }
        let mut same_end = 0;
        for chunk in self.text.chunks_at_byte(old_len).0.reversed() {
            let is_apart = same_start + same_end + chunk.len() <= old_len;
            if !is_apart || !new[same_start..new.len() - same_end].ends_with(chunk.as_bytes()) {
                break;
            }
            same_end += chunk.len();
        }
        self.splice(
            same_start..old_len - same_end,
            &new_text[same_start..new.len() - same_end],
        )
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
        if units_kept_before + units_kept_after == 0 {
            return self.splice(start..end, new_text);
        }
        let padded = filler.repeat(units_kept_before) + new_text + &filler.repeat(units_kept_after);
        self.splice(start..end, &padded)
    }

    fn splice(&mut self, replaced: Range<usize>, new_text: &str) -> Splice {
        let at = self.text.byte_to_char(replaced.start);
        self.text.remove(at..self.text.byte_to_char(replaced.end));
        self.text.insert(at, new_text);
        self.revision += 1;
        Splice {
            replaced,
            new_len: new_text.len(),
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

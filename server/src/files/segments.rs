//! Cuts a stream of text into parts that can be searched one by one.

use std::io::Read;
use std::ops::ControlFlow;

use derivex_engine::{Cancel, Error, Match, Searcher};

use super::decode::{ReadError, TextReader};

/// Gives a file as runs of whole lines, or in one piece.
pub struct Segments<'a, R> {
    reader: TextReader<'a, R>,
    streams: bool,
    text: &'a mut String,
    /// How much of `text` was the last segment.
    given: usize,
    is_at_end: bool,
}

impl<'a, R: Read> Segments<'a, R> {
    /// Segments that are held in `text`, which can serve one file after another.
    pub fn new(reader: TextReader<'a, R>, streams: bool, text: &'a mut String) -> Self {
        text.clear();
        text.shrink_to(1 << 20);
        Segments {
            reader,
            streams,
            text,
            given: 0,
            is_at_end: false,
        }
    }

    /// The next segment, which is never empty.
    pub fn next(&mut self) -> Result<Option<&str>, ReadError> {
        self.text.drain(..std::mem::take(&mut self.given));
        while self.given == 0 && !self.is_at_end {
            let seen = self.text.len().saturating_sub(1);
            self.is_at_end = !self.reader.read_block(self.text)?;
            if self.is_at_end {
                self.given = self.text.len();
            } else if self.streams {
                // A CR at the very end may be half of a CRLF.
                let fresh = &self.text.as_bytes()[seen..];
                let fresh = fresh.strip_suffix(b"\r").unwrap_or(fresh);
                self.given = memchr::memrchr2(b'\n', b'\r', fresh).map_or(0, |at| seen + at + 1);
            }
        }
        Ok((self.given > 0).then(|| &self.text[..self.given]))
    }

    /// Whether some byte so far was not UTF-8, and was taken for Windows-1252.
    pub fn has_guessed(&self) -> bool {
        self.reader.has_guessed()
    }
}

/// Calls `visit` with each match in a segment. A final line break ends a line and starts none.
pub fn for_each_match(
    searcher: &Searcher,
    segment: &str,
    cancel: &Cancel,
    mut visit: impl FnMut(Match) -> ControlFlow<()>,
) -> Result<(), Error> {
    let end = segment.len() + usize::from(!segment.ends_with(['\n', '\r']));
    searcher.for_each(segment, 0..segment.len(), cancel, |found| {
        if found.start < end {
            visit(found)
        } else {
            ControlFlow::Break(())
        }
    })
}

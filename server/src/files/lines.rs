//! Lines in a segment of a file. As in an editor, LF, CRLF and CR each end one.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memrchr2};

/// The start of the line that holds `offset`, which is not before `floor`.
pub fn start(text: &str, floor: usize, offset: usize) -> usize {
    let before = &text.as_bytes()[floor..offset];
    memrchr2(b'\n', b'\r', before).map_or(floor, |at| floor + at + 1)
}

/// The line break at or after `offset`; empty at the end of a text that has none.
pub fn next_break(text: &str, offset: usize) -> Range<usize> {
    let rest = &text.as_bytes()[offset..];
    break_at(
        text,
        offset + memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
    )
}

/// The line break at the end of a line; empty if that is the end of the text.
pub fn break_at(text: &str, line_end: usize) -> Range<usize> {
    match text.as_bytes()[line_end..] {
        [] => line_end..line_end,
        [b'\r', b'\n', ..] => line_end..line_end + 2,
        _ => line_end..line_end + 1,
    }
}

/// Whether `offset` is between a CR and its LF, where a match of `\r` ends.
pub fn is_inside_crlf(text: &str, offset: usize) -> bool {
    text[offset..].starts_with('\n') && text[..offset].ends_with('\r')
}

/// The lines of `span`, each as its bytes without its break, and the offset after that break.
pub fn split(text: &str, span: Range<usize>) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (text, mut at) = (&text[..span.end], span.start);
    std::iter::from_fn(move || {
        (at < text.len()).then(|| {
            let line_break = next_break(text, at);
            (
                std::mem::replace(&mut at, line_break.end)..line_break.start,
                line_break.end,
            )
        })
    })
}

/// How many line breaks `text` has.
pub fn count_breaks(text: &str) -> usize {
    // Between close matches, a loop that the compiler vectorises is done before a library's has started.
    if text.len() <= usize::from(u8::MAX) {
        let count = |wanted| {
            text.bytes()
                .fold(0, |sum, byte| sum + u8::from(byte == wanted))
        };
        if count(b'\r') == 0 {
            return count(b'\n').into();
        }
    }
    match memchr(b'\r', text.as_bytes()) {
        // Counting one byte is several times quicker.
        None => memchr_iter(b'\n', text.as_bytes()).count(),
        Some(_) => str_indices::lines_crlf::count_breaks(text),
    }
}

/// How many lines start in `text`.
pub fn count(text: &str) -> usize {
    let is_unfinished = !text.is_empty() && !text.ends_with(['\n', '\r']);
    count_breaks(text) + usize::from(is_unfinished)
}

/// Numbers lines and columns from 1, counting on from the last offset that it was asked about.
pub struct Counter {
    offset: usize,
    line: usize,
    /// An offset whose column is known, and that column.
    known: (usize, usize),
}

impl Counter {
    /// A counter at the start of a file.
    pub fn new() -> Counter {
        Counter {
            offset: 0,
            line: 1,
            known: (0, 1),
        }
    }

    /// The line of `offset`. Offsets must not go back.
    pub fn line(&mut self, text: &str, offset: usize) -> usize {
        let offset = offset - usize::from(is_inside_crlf(text, offset));
        self.line += count_breaks(&text[self.offset..offset]);
        self.offset = offset;
        self.line
    }

    /// The column of `offset`, in characters. Offsets must not go back.
    pub fn column(&mut self, text: &str, offset: usize) -> usize {
        if is_inside_crlf(text, offset) {
            return self.column(text, offset - 1) + 1;
        }
        let from = start(text, self.known.0, offset);
        let base = if from == self.known.0 {
            self.known.1
        } else {
            1
        };
        self.known = (
            offset,
            base + str_indices::chars::count(&text[from..offset]),
        );
        self.known.1
    }

    /// Moves from the end of `text` to the start of the segment after it.
    pub fn pass(&mut self, text: &str) {
        *self = Counter {
            line: self.line(text, text.len()),
            ..Counter::new()
        };
    }
}

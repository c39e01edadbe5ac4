//! One way to read a string or a rope.
//!
//! The engine reads *symbols*: characters, except that CRLF is usually the one symbol `\n` and that,
//! when accents are ignored, a character takes its marks with it. A [`Reading`] says which holds.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use ropey::Rope;
use ropey::iter::Chunks;

use crate::skip::simd::prefetch;

/// The text to search: a `&str`, a `&String` or a `&Rope`.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a>(Source<'a>);

#[derive(Clone, Copy, Debug)]
enum Source<'a> {
    Flat(&'a [u8]),
    Rope(&'a Rope),
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Text(Source::Flat(text.as_bytes()))
    }
}

impl<'a> From<&'a String> for Text<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl<'a> From<&'a Rope> for Text<'a> {
    fn from(text: &'a Rope) -> Self {
        Text(Source::Rope(text))
    }
}

impl<'a> Text<'a> {
    /// A part of the text, such as the [`range`](crate::Match::range) of a match.
    ///
    /// # Panics
    ///
    /// If the range is not within the text.
    pub fn slice(self, range: Range<usize>) -> Cow<'a, str> {
        match self.0 {
            Source::Flat(bytes) => String::from_utf8_lossy(&bytes[range]),
            Source::Rope(rope) => rope.byte_slice(range).into(),
        }
    }

    /// Its bytes, unless it is a rope.
    #[inline]
    pub(crate) fn as_flat(self) -> Option<&'a [u8]> {
        match self.0 {
            Source::Flat(bytes) => Some(bytes),
            Source::Rope(_) => None,
        }
    }

    /// The bytes must be UTF-8.
    pub(crate) fn from_utf8(bytes: &'a [u8]) -> Self {
        Text(Source::Flat(bytes))
    }

    pub(crate) fn len(self) -> usize {
        match self.0 {
            Source::Flat(bytes) => bytes.len(),
            Source::Rope(rope) => rope.len_bytes(),
        }
    }
}

/// How the characters of a text are grouped into symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    /// Whether CRLF is two symbols, rather than the one symbol `\n`.
    pub splits_crlf: bool,
}

impl Reading {
    /// The character or joined CRLF that `bytes` start with, and its width.
    #[inline(always)]
    pub fn decode_first(self, bytes: &[u8]) -> (char, usize) {
        match bytes {
            [b'\r', ..] if self.splits_crlf => ('\r', 1),
            _ => decode_first(bytes),
        }
    }

    /// The character or joined CRLF that `bytes` end with, and its width.
    #[inline(always)]
    pub fn decode_last(self, bytes: &[u8]) -> (char, usize) {
        match bytes {
            [.., b'\n'] if self.splits_crlf => ('\n', 1),
            _ => decode_last(bytes),
        }
    }
}

/// The most bytes to ask for at once: a rope's window should stay in the first-level cache.
pub(crate) const WINDOW: usize = if cfg!(test) { 200 } else { 16 << 10 };
/// The bytes of a rope that are copied on each side of a window, for the small reads that follow.
const MARGIN: usize = if cfg!(test) { 3 } else { 256 };

const CHUNKS_AHEAD: usize = 16;

/// Hands out contiguous windows of a text, and records which bytes were asked for.
pub(crate) struct Reader<'a> {
    source: Source<'a>,
    len: usize,
    reading: Reading,
    /// A copy of a rope's bytes from `base` on.
    buffer: Vec<u8>,
    base: usize,
    /// The rope's chunks after the buffer, the first few of them already on their way to the cache.
    fetched: VecDeque<&'a [u8]>,
    chunks: Option<Chunks<'a>>,
    /// Everything read since this was last set. An edit outside it changes no result.
    pub reach: Range<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(text: Text<'a>, reading: Reading) -> Self {
        Reader {
            source: text.0,
            len: text.len(),
            reading,
            buffer: Vec::new(),
            base: 0,
            fetched: VecDeque::new(),
            chunks: None,
            reach: 0..0,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The bytes in `start..end`, cut off at the end of the text.
    #[inline(always)]
    pub fn window(&mut self, start: usize, end: usize) -> &[u8] {
        let end = end.min(self.len);
        self.extend_reach(start..end);
        match self.source {
            Source::Flat(bytes) => &bytes[start..end],
            Source::Rope(rope) => {
                if start < self.base || end > self.base + self.buffer.len() {
                    self.fill(rope, start, end);
                }
                &self.buffer[start - self.base..end - self.base]
            }
        }
    }

    /// Some bytes that will be asked for soon, to prefetch and not to read. A rope sees to that itself.
    pub fn upcoming(&self, range: Range<usize>) -> &'a [u8] {
        match self.source {
            Source::Flat(bytes) => bytes.get(range).unwrap_or_default(),
            Source::Rope(_) => &[],
        }
    }

    #[inline(always)]
    pub fn extend_reach(&mut self, range: Range<usize>) {
        self.reach = self.reach.start.min(range.start)..self.reach.end.max(range.end);
    }

    #[inline(never)]
    fn fill(&mut self, rope: &'a Rope, start: usize, end: usize) {
        let from = start.saturating_sub(MARGIN);
        let held = self.base..self.base + self.buffer.len();
        let is_onward = start >= held.start && from <= held.end;
        let chunks = match &mut self.chunks {
            Some(chunks) if is_onward => chunks,
            stale => {
                let (chunks, chunk_start, _, _) = rope.chunks_at_byte(from);
                self.buffer.clear();
                self.fetched.clear();
                self.base = chunk_start;
                stale.insert(chunks)
            }
        };
        if is_onward
            && from > held.start
            && end - held.start > WINDOW + WINDOW / 2
            && !self.buffer.is_empty()
        {
            self.buffer.drain(..from - held.start);
            self.base = from;
        }
        // Chunks lie anywhere in memory, so a long scan would wait for each if it did not ask ahead.
        let is_long = is_onward && end - start >= WINDOW / 4;
        while self.base + self.buffer.len() < end + MARGIN {
            while self.fetched.len() < if is_long { CHUNKS_AHEAD } else { 1 }
                && let Some(chunk) = chunks.next()
            {
                prefetch(chunk.as_bytes());
                self.fetched.push_back(chunk.as_bytes());
            }
            let Some(chunk) = self.fetched.pop_front() else {
                break;
            };
            self.buffer.extend_from_slice(chunk);
        }
    }

    /// The symbol that starts at `at`, and where it ends.
    #[inline(always)]
    pub fn symbol_at(&mut self, at: usize) -> Option<(char, usize)> {
        match *self.window(at, at + 1) {
            [byte @ b' '..=b'~'] => Some((byte.into(), at + 1)),
            _ => self.any_symbol_at(at),
        }
    }

    fn any_symbol_at(&mut self, at: usize) -> Option<(char, usize)> {
        let reading = self.reading;
        let bytes = self.window(at, at + 4);
        let (symbol, width) = (!bytes.is_empty()).then(|| reading.decode_first(bytes))?;
        Some((symbol, at + width))
    }

    /// The symbol that ends at `at`, and where it starts.
    #[inline(always)]
    pub fn symbol_before(&mut self, at: usize) -> Option<(char, usize)> {
        match *self.window(at.saturating_sub(1), at) {
            [byte @ b' '..=b'~'] => Some((byte.into(), at - 1)),
            _ => self.any_symbol_before(at),
        }
    }

    fn any_symbol_before(&mut self, at: usize) -> Option<(char, usize)> {
        let reading = self.reading;
        let bytes = self.window(at.saturating_sub(4), at);
        let (symbol, width) = (!bytes.is_empty()).then(|| reading.decode_last(bytes))?;
        Some((symbol, at - width))
    }

    /// The first boundary between symbols at or after `at`.
    #[inline(always)]
    pub fn snap(&mut self, at: usize) -> usize {
        let is_plain = |byte: &u8| !is_continuation(*byte) && *byte != b'\n';
        if self.window(at, at + 1).iter().all(is_plain) {
            return at;
        }
        self.snap_slowly(at)
    }

    #[inline(never)]
    fn snap_slowly(&mut self, at: usize) -> usize {
        let (from, joins_crlf) = (at.saturating_sub(1), !self.reading.splits_crlf);
        let (before, after) = self.window(from, at + 3).split_at(at - from);
        let inside = match (before, after) {
            ([b'\r'], [b'\n', ..]) if joins_crlf => 1,
            _ => after
                .iter()
                .take_while(|&&byte| is_continuation(byte))
                .count(),
        };
        at + inside
    }

    /// The first offset in `range` whose byte passes `test`.
    pub fn find(&mut self, range: Range<usize>, mut test: impl FnMut(u8) -> bool) -> Option<usize> {
        let (mut at, mut step) = (range.start, 32);
        while at < range.end {
            let end = range.end.min(at + step);
            if let Some(offset) = self.window(at, end).iter().position(|&byte| test(byte)) {
                return Some(at + offset);
            }
            (at, step) = (end, WINDOW.min(step * 2));
        }
        None
    }

    /// The last offset in `range` whose byte passes `test`, which sees them from right to left.
    #[inline]
    pub fn rfind(
        &mut self,
        range: Range<usize>,
        mut test: impl FnMut(u8) -> bool,
    ) -> Option<usize> {
        let (mut at, mut step) = (range.end, 32);
        while at > range.start {
            let start = range.start.max(at.saturating_sub(step));
            if let Some(offset) = self.window(start, at).iter().rposition(|&byte| test(byte)) {
                return Some(start + offset);
            }
            (at, step) = (start, WINDOW.min(step * 2));
        }
        None
    }

    pub fn string(&mut self, range: Range<usize>) -> String {
        String::from_utf8_lossy(self.window(range.start, range.end)).into_owned()
    }
}

pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

pub(crate) fn is_break(symbol: char) -> bool {
    symbol == '\n' || symbol == '\r'
}

/// The character or CRLF that `bytes` start with, and its width.
#[inline(always)]
pub(crate) fn decode_first(bytes: &[u8]) -> (char, usize) {
    let low = |byte: u8| u32::from(byte & 0x3F);
    let (code, width) = match *bytes {
        [a @ 0xC0..0xE0, b, ..] => (u32::from(a & 0x1F) << 6 | low(b), 2),
        [a @ 0xE0..0xF0, b, c, ..] => (u32::from(a & 0x0F) << 12 | low(b) << 6 | low(c), 3),
        [a @ 0xF0..=0xFF, b, c, d, ..] => (
            u32::from(a & 0x07) << 18 | low(b) << 12 | low(c) << 6 | low(d),
            4,
        ),
        [b'\r', b'\n', ..] => (u32::from(b'\n'), 2),
        _ => (u32::from(bytes[0]), 1),
    };
    (
        char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER),
        width,
    )
}

/// The character or CRLF that `bytes` end with, and its width.
#[inline(always)]
pub(crate) fn decode_last(bytes: &[u8]) -> (char, usize) {
    if bytes.ends_with(b"\r\n") {
        return ('\n', 2);
    }
    let start = bytes
        .iter()
        .rposition(|&byte| !is_continuation(byte))
        .unwrap_or(0);
    (decode_first(&bytes[start..]).0, bytes.len() - start)
}

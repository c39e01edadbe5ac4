//! How far an approximate match can reach from an offset inside it.

use derivex_syntax::Node;

use crate::skip::bytes::ByteSet;
use crate::text::Reader;

/// Longer stretches are bounded more tightly by their alphabet.
const LONG: usize = 128;

/// A bound on a part of a match: `fixed` symbols of any kind, and then any number whose bytes are all
/// in `open`. Other bytes are *foreign*.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    fixed: usize,
    open: Option<ByteSet>,
}

impl Extent {
    pub fn fixed(symbols: usize) -> Self {
        Extent {
            fixed: symbols,
            open: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.fixed == 0 && !self.is_open()
    }

    /// Whether it has no bound on its length.
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Makes room for these parts of a pattern too.
    pub fn append(&mut self, items: &[&Node]) {
        let longest = items
            .iter()
            .map(|item| item.lengths().max)
            .fold(0, usize::saturating_add);
        if longest <= LONG && self.open.is_none() {
            self.fixed += longest;
        } else {
            let open = self.open.get_or_insert_default();
            items.iter().for_each(|item| *open |= ByteSet::within(item));
        }
    }

    /// Makes room for `other` instead.
    pub fn widen(&mut self, other: Extent) {
        self.fixed = self.fixed.max(other.fixed);
        if let Some(bytes) = other.open {
            *self.open.get_or_insert_default() |= bytes;
        }
    }
}

/// Measures extents in a text. Each edit may add a symbol to one, or put a foreign symbol in it.
pub(crate) struct Measure {
    edits: usize,
    /// The bytes that are sure to stand for one symbol each.
    counted: ByteSet,
    /// Whether no match holds a line break.
    pub is_within_lines: bool,
}

impl Measure {
    pub fn new(root: &Node, edits: usize) -> Self {
        let counted = !(ByteSet::CONTINUATIONS | ByteSet::of([b'\r']));
        let bytes = ByteSet::within(root);
        Measure {
            edits,
            counted,
            is_within_lines: !bytes.contains(b'\r') && !bytes.contains(b'\n'),
        }
    }

    /// The earliest start, but no less than `floor`, of a match that has `extent` before `from`.
    #[inline]
    pub fn left(&self, extent: &Extent, reader: &mut Reader, floor: usize, from: usize) -> usize {
        let mut symbols = extent.fixed + self.edits;
        let mut at = from.saturating_sub(symbols);
        if at <= floor {
            return floor;
        }
        if !(self.is_within_lines && reader.window(at, from).is_ascii()) {
            let is_last = |byte| {
                symbols -= usize::from(self.counted.contains(byte));
                symbols == 0
            };
            at = reader.rfind(floor..from, is_last).unwrap_or(floor);
        }
        if let Some(alphabet) = &extent.open {
            at = reader
                .rfind(floor..at, self.too_foreign(alphabet))
                .map_or(floor, |barrier| barrier + 1);
        }
        if at == floor { floor } else { reader.snap(at) }
    }

    /// The latest end of a match that has `extent` after `from`. `last_walk` spares a run of near calls
    /// the same long walk: it holds the last walk's first foreign byte, and its result.
    #[inline]
    pub fn right(
        &self,
        extent: &Extent,
        reader: &mut Reader,
        from: usize,
        last_walk: &mut (usize, usize),
    ) -> usize {
        let (mut symbols, len) = (extent.fixed + self.edits + 1, reader.len());
        let mut at = len.min(from + symbols - 1);
        if !(self.is_within_lines && reader.window(from, at).is_ascii()) {
            let is_beyond = |byte| {
                symbols -= usize::from(self.counted.contains(byte));
                symbols == 0
            };
            at = reader.find(from..len, is_beyond).unwrap_or(len);
        }
        if let Some(alphabet) = &extent.open {
            if at >= last_walk.0 {
                let foreign = reader
                    .find(at..len, |byte| self.is_foreign(alphabet, byte))
                    .unwrap_or(len);
                *last_walk = (
                    foreign,
                    reader
                        .find(foreign..len, self.too_foreign(alphabet))
                        .unwrap_or(len),
                );
            }
            at = last_walk.1;
        }
        reader.snap(at)
    }

    fn is_foreign(&self, alphabet: &ByteSet, byte: u8) -> bool {
        self.counted.contains(byte) && !alphabet.contains(byte)
    }

    /// Each symbol from outside the alphabet costs an edit, and no edit pays for a line break.
    fn too_foreign(&self, alphabet: &ByteSet) -> impl FnMut(u8) -> bool {
        let mut foreign = 0;
        move |byte| {
            foreign += usize::from(self.is_foreign(alphabet, byte));
            foreign > self.edits || (byte == b'\n' && !alphabet.contains(byte))
        }
    }
}

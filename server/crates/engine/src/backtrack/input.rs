//! The piece of text that an attempt runs on.
//!
//! The backtracker reads a plain slice, a window of the text, with offsets from the window's start.
//! An attempt that looks past a side of the window at which the text goes on is void, and is run
//! again on a wider window.

use std::ops::Range;

use derivex_syntax::Neighbour;

use super::conditions::{ByteKind, Conditions, neighbour};
use super::program::Direction;
use super::set::{Set, Verdict};
use crate::text::{Reader, Reading, Text};

/// The bytes that a window has on each side of what it was asked to cover.
const MARGIN: usize = if cfg!(test) { 2 } else { 256 };

/// Some of the two sides of a window.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Sides(u8);

impl Sides {
    const START: u8 = 1;
    const END: u8 = 2;

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// The part of a text that is laid out as a slice. Its ends split no symbol.
pub(super) struct Window<'a> {
    pub reader: Reader<'a>,
    pub range: Range<usize>,
    is_flat: bool,
}

impl<'a> Window<'a> {
    #[inline]
    pub fn new(text: Text<'a>, reading: Reading) -> Self {
        Window {
            reader: Reader::new(text, reading),
            range: 0..0,
            is_flat: text.as_flat().is_some(),
        }
    }

    /// Moves the window over `range`, unless it is there already.
    #[inline]
    pub fn cover(&mut self, range: Range<usize>) {
        let start = range.start.saturating_sub(1);
        if self.range.start > start || self.range.end < self.reader.len().min(range.end + 1) {
            self.place(range.start.saturating_sub(MARGIN), range.end + MARGIN);
        }
    }

    /// The same, but takes all of a text that is a slice already.
    #[inline]
    pub fn cover_cheaply(&mut self, range: Range<usize>) {
        match self.is_flat {
            true => self.range = 0..self.reader.len(),
            false => self.cover(range),
        }
    }

    /// Doubles the window towards each of `sides`.
    pub fn widen(&mut self, sides: Sides) {
        let more = |side| usize::from(sides.0 & side != 0) * (self.range.len() + 4 * MARGIN);
        let start = self.range.start.saturating_sub(more(Sides::START));
        self.place(start, self.range.end + more(Sides::END));
    }

    fn place(&mut self, mut start: usize, end: usize) {
        // Snapping moves forward, and must not take away the symbol that the margin was for.
        let wanted = start;
        while self.reader.snap(start) > wanted && start > 0 {
            start -= 1;
        }
        self.range = start..self.reader.snap(end.min(self.reader.len()));
    }

    #[inline]
    pub fn input(&mut self, reading: Reading) -> Input<'_> {
        let Range { start, end } = self.range;
        let goes_on = |side, goes_on: bool| side * u8::from(goes_on);
        Input {
            base: start,
            reading,
            open: Sides(
                goes_on(Sides::START, start > 0) | goes_on(Sides::END, end < self.reader.len()),
            ),
            crossed: Sides::default(),
            bytes: self.reader.window(start, end),
        }
    }
}

/// A window, as an attempt reads it.
pub(super) struct Input<'a> {
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the text.
    pub base: usize,
    pub reading: Reading,
    /// The sides at which the text goes on.
    open: Sides,
    /// Those of them that an attempt has tried to look past.
    pub crossed: Sides,
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub fn whole(bytes: &'a [u8], reading: Reading) -> Self {
        Input {
            bytes,
            base: 0,
            reading,
            open: Sides::default(),
            crossed: Sides::default(),
        }
    }

    /// The end of `literal`, if it stands at `at`.
    #[inline(always)]
    pub fn literal_at(&mut self, literal: &[u8], at: usize) -> Option<usize> {
        let pairs = literal.iter().zip(&self.bytes[at..]);
        let same = pairs.take_while(|(a, b)| a == b).count();
        if same < literal.len() {
            self.depends_on(at + same);
            return None;
        }
        Some(at + same)
    }

    /// Notes that a result depends on what comes after `at`, in case the window ends there.
    #[inline(always)]
    pub fn depends_on(&mut self, at: usize) {
        if at >= self.bytes.len() {
            self.crossed.0 |= self.open.0 & Sides::END;
        }
    }

    /// The symbol that starts at `at`, and where it ends.
    #[inline(always)]
    pub fn symbol_at(&mut self, at: usize) -> Option<(char, usize)> {
        self.depends_on(at);
        let rest = self.bytes.get(at..).filter(|rest| !rest.is_empty())?;
        let (symbol, width) = self.reading.decode_first(rest);
        Some((symbol, at + width))
    }

    /// The symbol that ends at `at`, and where it starts.
    #[inline(always)]
    pub fn symbol_before(&mut self, at: usize) -> Option<(char, usize)> {
        if at == 0 {
            self.crossed.0 |= self.open.0 & Sides::START;
            return None;
        }
        let (symbol, width) = match self.bytes[..at] {
            [.., 0xC0..0xE0, _] => self.reading.decode_first(&self.bytes[at - 2..at]),
            _ => self.reading.decode_last(&self.bytes[..at]),
        };
        Some((symbol, at - width))
    }

    pub fn symbol(&mut self, at: usize, direction: Direction) -> Option<(char, usize)> {
        match direction {
            Direction::Forward => self.symbol_at(at),
            Direction::Backward => self.symbol_before(at),
        }
    }

    /// The end of the symbol at `at`, if it is in `set`.
    #[inline(always)]
    pub fn member_at(&mut self, set: &Set, at: usize) -> Option<usize> {
        match self.bytes.get(at).map(|&byte| set.verdict(byte)) {
            Some(Verdict::Member) => Some(at + 1),
            Some(Verdict::Outside) => None,
            _ => self.rare_member_at(set, at),
        }
    }

    #[inline(never)]
    fn rare_member_at(&mut self, set: &Set, at: usize) -> Option<usize> {
        self.decoded_member_at(set, at)
    }

    #[inline(always)]
    pub fn decoded_member_at(&mut self, set: &Set, at: usize) -> Option<usize> {
        let (symbol, end) = self.symbol_at(at)?;
        set.contains(symbol).then_some(end)
    }

    /// The start of the symbol before `at`, if it is in `set`.
    #[inline]
    pub fn member_before(&mut self, set: &Set, at: usize) -> Option<usize> {
        match self.bytes[..at].last() {
            Some(&byte @ b' '..=b'~') => (set.verdict(byte) != Verdict::Outside).then_some(at - 1),
            _ => {
                let (symbol, start) = self.symbol_before(at)?;
                set.contains(symbol).then_some(start)
            }
        }
    }

    #[inline(always)]
    pub fn holds(&mut self, conditions: &Conditions, at: usize) -> bool {
        if let Some(&[before, after]) = self.bytes.get(at.wrapping_sub(1)..at + 1) {
            let (before, after) = (ByteKind::of(before), ByteKind::of(after));
            if conditions.must_hold.contains(before, after) {
                return true;
            }
            if !conditions.may_hold.contains(before, after) {
                return false;
            }
        }
        self.holds_between_symbols(conditions, at)
    }

    #[inline(never)]
    fn holds_between_symbols(&mut self, conditions: &Conditions, at: usize) -> bool {
        let side = |symbol: Option<(char, usize)>| {
            symbol.map_or(Neighbour::Outside, |(symbol, _)| neighbour(symbol))
        };
        conditions
            .assertion
            .holds(side(self.symbol_before(at)), side(self.symbol_at(at)))
    }

    /// Whether `at` is between the halves of a CRLF that is read as one symbol.
    #[inline(always)]
    pub fn splits_crlf(&self, at: usize) -> bool {
        matches!(self.bytes.get(at.wrapping_sub(1)..at + 1), Some(b"\r\n"))
            && !self.reading.splits_crlf
    }
}

//! The offsets at which an attempt is worth making, judged by the byte before and the byte after.

use std::ops::Range;

use super::conditions::ByteKind;
use super::echo::Echo;
use super::program::Program;
use crate::skip::bytes::ByteSet;
use crate::skip::simd::{CHUNK, Hits, Isa, Table};
use crate::text::Reader;

/// The pairs of bytes that a match of a program can start between.
pub(crate) struct StartFilter {
    isa: Isa,
    /// Both have a set for each kind of byte before: those bytes, and the bytes that may follow them.
    before: Table,
    after: Table,
    echo: Option<Echo>,
}

impl Program {
    /// A guess at the share of a text's offsets that its [`StartFilter`] lets through.
    pub fn start_frequency(&self) -> f32 {
        let kinds = ByteKind::ALL
            .into_iter()
            .filter(|&kind| kind != ByteKind::Wide);
        kinds
            .map(|kind| kind.bytes().frequency() * self.first_bytes[kind as usize].frequency())
            .sum()
    }
}

impl StartFilter {
    pub fn new(program: &Program, isa: Isa) -> Self {
        let (mut before, mut after) = (Table::EMPTY, Table::EMPTY);
        let first_bytes =
            ByteSet::of((0..=u8::MAX).filter(|&byte| !ByteSet::CONTINUATIONS.contains(byte)));
        for (bit, kind) in ByteKind::ALL.into_iter().enumerate() {
            before.insert(bit, kind.bytes());
            after.insert(bit, program.first_bytes[bit] & first_bytes);
        }
        StartFilter {
            isa,
            before,
            after,
            echo: Echo::of(program),
        }
    }

    fn admits(&self, before: u8, after: u8) -> bool {
        self.before.bits[usize::from(before)] & self.after.bits[usize::from(after)] != 0
    }
}

/// The starts in one range of the text, a bit for each. They may include offsets inside a symbol.
#[derive(Default)]
pub(crate) struct Starts {
    /// The chunks that have any, at offsets from `base`.
    chunks: Vec<Hits>,
    base: usize,
    unread: Range<usize>,
    /// What is left of the current chunk, and its offset in the text.
    bits: u64,
    offset: usize,
}

impl Starts {
    /// Lists the starts in `range`, which may include the end of the text. Without a filter, all offsets are.
    pub fn list(&mut self, filter: Option<&StartFilter>, reader: &mut Reader, range: Range<usize>) {
        let first = range.start.saturating_sub(1);
        let bytes = reader.window(first, range.end);
        self.chunks
            .resize(self.chunks.len().max(range.len().div_ceil(CHUNK)), (0, 0));
        let (mut count, mut done) = (0, 0);
        if let Some(filter) = filter.filter(|_| range.start > 0 && bytes.len() > CHUNK) {
            let whole = (bytes.len() - 1) / CHUNK;
            let probes = [(1, &filter.after), (0, &filter.before)];
            (count, done) = (
                filter
                    .isa
                    .find_candidates(probes, bytes, whole, &mut self.chunks),
                whole * CHUNK,
            );
        }
        if let Some(echo) = filter.and_then(|filter| filter.echo.as_ref()) {
            for (offset, bits) in &mut self.chunks[..count] {
                *bits &= echo.starts(&bytes[1 + *offset as usize..]);
            }
        }
        for offset in (done..range.len()).step_by(CHUNK) {
            let is_start = |bit: usize| {
                let at = range.start + offset + bit - first;
                match (filter, bytes.get(at.wrapping_sub(1)..at + 1)) {
                    (Some(filter), Some(&[before, after])) => filter.admits(before, after),
                    _ => true,
                }
            };
            let bits = (0..CHUNK.min(range.len() - offset))
                .fold(0, |bits, bit| bits | u64::from(is_start(bit)) << bit);
            self.chunks[count] = (offset as u32, bits);
            count += 1;
        }
        (self.base, self.unread, self.bits) = (range.start, 0..count, 0);
    }

    /// Takes the first start that is not before `from`.
    #[inline(always)]
    pub fn next(&mut self, from: usize) -> Option<usize> {
        loop {
            if self.bits != 0 {
                let start = self.offset + self.bits.trailing_zeros() as usize;
                if start >= from {
                    self.bits &= self.bits - 1;
                    return Some(start);
                }
                self.bits &= u64::MAX.unbounded_shl((from - self.offset).min(CHUNK) as u32);
            } else {
                let (offset, bits) = self.chunks[self.unread.next()?];
                (self.offset, self.bits) = (self.base + offset as usize, bits);
            }
        }
    }
}

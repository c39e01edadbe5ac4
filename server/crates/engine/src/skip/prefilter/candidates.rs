//! Lists the candidates of a prefilter, a window of text at a time.

use std::ops::Range;

use super::shape::WIDTH;
use super::{PROBES, Prefilter};
use crate::skip::simd::{CHUNK, Hits};
use crate::text::{Reader, WINDOW};

/// One thread's pass over the candidates of a prefilter.
///
/// A *hit* is a position that passes the probes in use. Every candidate is a hit.
pub(crate) struct Candidates<'a> {
    pub prefilter: &'a Prefilter,
    /// How many of the probes are in use.
    probes: usize,
    /// The positions that have been probed.
    window: Range<usize>,
    /// The chunks of the window that have hits. Those in `pending` have some left to visit.
    hits: Vec<Hits>,
    pending: Range<usize>,
    /// The hits of this window that were no candidates.
    misses: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(prefilter: &'a Prefilter) -> Self {
        Candidates {
            prefilter,
            probes: prefilter.first_probes,
            window: 0..0,
            hits: Vec::new(),
            pending: 0..0,
            misses: 0,
        }
    }

    /// Must be called before each block.
    pub fn reset(&mut self) {
        self.adapt();
        (self.pending, self.window) = (0..0, 0..0);
    }

    /// The first candidate in `from..end`. Within a block, `from` must never go back.
    #[inline(always)]
    pub fn next(&mut self, reader: &mut Reader, from: usize, end: usize) -> Option<usize> {
        loop {
            while self.pending.is_empty() {
                if from.max(self.window.end) >= end {
                    return None;
                }
                self.probe(reader, from.max(self.window.end), end);
            }
            // Taking a hit has no branch, since the number of hits in a chunk is unpredictable.
            let (offset, hits) = &mut self.hits[self.pending.start];
            let base = self.window.start + *offset as usize;
            *hits &= u64::MAX.unbounded_shl(from.saturating_sub(base).min(CHUNK) as u32);
            let (is_spent, at) = (*hits == 0, base + hits.trailing_zeros() as usize);
            *hits &= hits.wrapping_sub(1);
            self.pending.start += usize::from(*hits == 0);
            if is_spent || at >= self.window.end {
                continue;
            }
            let conclusive = self.prefilter.conclusive_probes;
            if conclusive.is_some_and(|needed| needed <= self.probes)
                || self.prefilter.fits(reader, at)
            {
                return Some(at);
            }
            self.misses += 1;
        }
    }

    /// Probes a window that starts at `from`, for a caller that tests the hits itself. Returns the
    /// window's end and its hits, as offsets from `from`. Hits at or after that end do not count.
    pub fn hits(&mut self, reader: &mut Reader, from: usize, end: usize) -> (usize, &[Hits]) {
        self.probe(reader, from, end);
        (self.window.end, &self.hits[self.pending.clone()])
    }

    /// Notes how many of those hits came to nothing.
    pub fn note_misses(&mut self, misses: usize) {
        self.misses += misses;
    }

    /// Uses one more probe from now on, if the text has too many near misses.
    fn adapt(&mut self) {
        if std::mem::take(&mut self.misses) > 8 + self.window.len() / 1024 {
            self.probes = self.prefilter.probes.len().min(self.probes + 1);
        }
    }

    /// Moves the window to start at `from`, and finds its hits.
    #[inline(never)]
    fn probe(&mut self, reader: &mut Reader, from: usize, end: usize) {
        self.adapt();
        let prefilter = self.prefilter;
        let wanted = (end - from).min(WINDOW).div_ceil(CHUNK);
        let (outside, first) = (
            prefilter.behind.saturating_sub(from),
            from.saturating_sub(prefilter.behind),
        );
        let bytes = reader.window(first, first + wanted * CHUNK + WIDTH);
        let chunks = wanted.min(bytes.len().saturating_sub(WIDTH) / CHUNK);
        if outside == 0 && chunks > 0 {
            // Ending a little early lets the next window's loads be aligned.
            let is_last = chunks == 1 || from + chunks * CHUNK >= end;
            let misaligned = (bytes.as_ptr().addr() + prefilter.probes[0]) % CHUNK;
            let len = chunks * CHUNK - if is_last { 0 } else { misaligned };
            self.window = from..end.min(from + len);
            return self.find_hits(bytes, chunks);
        }

        // At either end of the text, one chunk is probed in a padded copy.
        let mut padded = [0; CHUNK + WIDTH];
        let len = bytes.len().min(padded.len() - outside);
        padded[outside..][..len].copy_from_slice(&bytes[..len]);
        self.window = from..end.min(from + CHUNK);
        self.find_hits(&padded, 1);
        if prefilter.may_leave_text {
            let mut hits = if self.pending.is_empty() {
                0
            } else {
                self.hits[0].1
            };
            for at in self.window.clone() {
                let is_cut_off =
                    at < prefilter.behind || at + prefilter.tables.len() > reader.len();
                hits |= u64::from(is_cut_off && prefilter.fits(reader, at)) << (at - from);
            }
            (self.hits[0], self.pending) = ((0, hits), 0..1);
        }
    }

    fn find_hits(&mut self, bytes: &[u8], chunks: usize) {
        self.hits.resize(self.hits.len().max(chunks), (0, 0));
        self.pending = 0..match self.probes {
            1 => self.find_hits_with::<1>(bytes, chunks),
            2 => self.find_hits_with::<2>(bytes, chunks),
            3 => self.find_hits_with::<3>(bytes, chunks),
            4 => self.find_hits_with::<4>(bytes, chunks),
            5 | 6 => self.find_hits_with::<6>(bytes, chunks),
            _ => self.find_hits_with::<PROBES>(bytes, chunks),
        };
    }

    fn find_hits_with<const N: usize>(&mut self, bytes: &[u8], chunks: usize) -> usize {
        let Prefilter {
            isa,
            tables,
            probes,
            ..
        } = self.prefilter;
        let probe = |index: usize| probes[index.min(probes.len() - 1)];
        let probes: [_; N] = std::array::from_fn(|index| (probe(index), &tables[probe(index)]));
        isa.find_candidates(probes, bytes, chunks, &mut self.hits)
    }
}

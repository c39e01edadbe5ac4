//! Skips the text in which no approximate match can lie.
//!
//! The sieve looks for a few short words, one of which is part of whatever the pattern matches. It
//! first cuts each symbol down to its last byte, so that every script costs the same and an edit is one
//! byte. Both steps can only make more text look like a match, so the sieve never loses one.
//!
//! The text is laid out in *lanes* of 64 symbols, one bit each. A lane starts with the last few symbols
//! of the one before, so that a word across the two is whole in the second.

mod cover;
mod extent;

use std::ops::Range;

use derivex_syntax::Node;

use crate::error::{Cancel, Halt};
use crate::query::Metric;
use crate::skip::simd::{CHUNK, Isa, Lanes, MOST_EDITS, Search, Table};
use crate::text::{Reader, WINDOW};
use cover::Cover;
pub(crate) use extent::{Extent, Measure};

/// The bytes that are worked on at once. They and their masks fit in the first-level cache.
const TILE: usize = WINDOW / 2;
/// A byte that ends no symbol.
const PADDING: u8 = 0xFF;

/// Finds *hits*: the offsets at which a short word of the pattern ends, give or take the edits.
/// Every approximate match holds a hit or ends at one.
pub(crate) struct Sieve {
    isa: Isa,
    tables: Vec<Table>,
    /// Each letter is the number of a set in `tables`.
    words: Vec<Vec<usize>>,
    edits: usize,
    metric: Metric,
    /// The symbols that each lane repeats of the one before.
    overlap: usize,
    /// What a match can have before its hit, and after it.
    pub before: Extent,
    pub after: Extent,
}

/// One thread's buffers.
#[derive(Default)]
pub(crate) struct Scratch {
    symbols: Vec<u8>,
    kept: Vec<u64>,
    masks: Vec<[Lanes; 8]>,
    ends: Vec<Lanes>,
}

impl Sieve {
    /// For a regular pattern, if it holds a part that is rare enough even with edits.
    pub fn new(root: &Node, edits: usize, metric: Metric, isa: Isa) -> Option<Self> {
        let cover = (edits <= MOST_EDITS).then(|| Cover::of(root, edits))??;
        if cover.rate > 0.05 * cover.words.len() as f32
            && (cover.before.is_open() || cover.after.is_open())
        {
            return None;
        }
        let mut sets = cover.words.concat();
        sets.sort_unstable();
        sets.dedup();
        let mut tables = vec![Table::EMPTY; sets.len().div_ceil(8)];
        sets.iter()
            .enumerate()
            .for_each(|(number, &set)| tables[number / 8].insert(number % 8, set));
        let words: Vec<Vec<usize>> = cover
            .words
            .iter()
            .map(|word| {
                word.iter()
                    .map(|letter| sets.partition_point(|set| set < letter))
                    .collect()
            })
            .collect();
        let overlap = words.iter().map(Vec::len).max()? + edits;
        Some(Sieve {
            isa,
            tables,
            words,
            edits,
            metric,
            overlap,
            before: cover.before,
            after: cover.after,
        })
    }

    /// Appends each run of hits, as its first and its last, for what lies wholly in `range`.
    pub fn find_hits(
        &self,
        reader: &mut Reader,
        range: Range<usize>,
        scratch: &mut Scratch,
        cancel: &Cancel,
        runs: &mut Vec<(usize, usize)>,
    ) -> Result<(), Halt> {
        let stride = CHUNK - self.overlap;
        scratch
            .symbols
            .resize(scratch.symbols.len().max(self.overlap), 0);
        scratch.symbols[..self.overlap].fill(PADDING);
        let mut at = range.start;
        while at < range.end {
            cancel.check()?;
            let end = if at + TILE < range.end {
                reader.snap(at + TILE)
            } else {
                range.end
            };
            // What lies beyond the symbols only affects hits that are ignored.
            scratch
                .symbols
                .resize(scratch.symbols.len().max(end - at + 9 * CHUNK), 0);
            let count = self.isa.last_bytes(
                reader.window(at, end),
                &mut scratch.symbols[self.overlap..],
                &mut scratch.kept,
            );
            self.search(
                scratch,
                count.div_ceil(8 * stride),
                reader.upcoming(end..end + TILE),
            );

            let mut offsets = Offsets {
                kept: &scratch.kept,
                is_one_to_one: count == end - at,
                chunk: 0,
                passed: 0,
            };
            for (group, ends) in scratch.ends.iter().enumerate().filter(|(_, ends)| {
                ends.0.iter().fold(0, |any, lane| any | lane) >> self.overlap != 0
            }) {
                for (lane, ends) in ends.0.iter().enumerate() {
                    let (base, mut ends) = ((group * 8 + lane) * stride, ends >> self.overlap);
                    while ends != 0 && base + (ends.trailing_zeros() as usize) < count {
                        let first = ends.trailing_zeros();
                        let beyond = first + (ends >> first).trailing_ones();
                        ends &= u64::MAX << beyond;
                        let last = (base + beyond as usize).min(count) - 1;
                        runs.push((
                            at + offsets.after(base + first as usize),
                            at + offsets.after(last),
                        ));
                    }
                }
            }
            scratch.symbols.copy_within(count..count + self.overlap, 0);

            at = end;
        }
        Ok(())
    }

    /// Fills `scratch.ends` for so many groups of 8 lanes.
    fn search(&self, scratch: &mut Scratch, groups: usize, upcoming: &[u8]) {
        let Scratch {
            symbols,
            masks,
            ends,
            ..
        } = scratch;
        ends.resize(groups, Lanes::default());
        if groups == 0 {
            return;
        }
        masks.resize(
            masks.len().max(groups * self.tables.len()),
            Default::default(),
        );
        for (table, masks) in self.tables.iter().zip(masks.chunks_mut(groups)) {
            self.isa.masks(table, symbols, CHUNK - self.overlap, masks);
        }
        let Sieve {
            ref words,
            edits,
            metric,
            ..
        } = *self;
        self.isa.find_words(
            Search {
                words,
                edits,
                metric,
                masks,
                upcoming,
            },
            ends,
        );
    }
}

/// Turns the numbers of symbols, in ascending order, back into offsets.
struct Offsets<'a> {
    kept: &'a [u64],
    is_one_to_one: bool,
    chunk: usize,
    /// The symbols before that chunk.
    passed: usize,
}

impl Offsets<'_> {
    #[inline]
    fn after(&mut self, symbol: usize) -> usize {
        if self.is_one_to_one {
            return symbol + 1;
        }
        while let here = self.kept[self.chunk].count_ones() as usize
            && self.passed + here <= symbol
        {
            (self.chunk, self.passed) = (self.chunk + 1, self.passed + here);
        }
        let kept = self.kept[self.chunk];
        let bit = if kept == u64::MAX {
            symbol - self.passed
        } else {
            (self.passed..symbol)
                .fold(kept, |kept, _| kept & (kept - 1))
                .trailing_zeros() as usize
        };
        self.chunk * CHUNK + bit + 1
    }
}

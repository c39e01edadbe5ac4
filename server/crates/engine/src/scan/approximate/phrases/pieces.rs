//! Finds where the phrases of a long list may be, by the pigeonhole principle.
//!
//! Each phrase is cut into one piece more than there are edits, so a candidate holds one piece intact.
//! A swap across a cut spoils two pieces, so the first of them is also listed in its swapped form.
//! A table gives the pieces that start with the few symbols at each position of the text, and a test
//! of 16 symbols at once then rules out most of their phrases.

use super::Phrases;
use crate::automaton::alphabet::Class;
use crate::query::Metric;

/// The most symbols of a piece that are looked up.
const KEY: usize = 4;
/// The symbols round the start of a piece that are tested, and how many of them come before it.
const WIDTH: usize = 16;
const BEFORE: usize = 7;
/// The most edits for which that test is worth making.
const MOST_TESTED_EDITS: usize = 3;
/// The bytes before and after the text that a test may read.
const PADDING: usize = WIDTH + MOST_TESTED_EDITS;

/// A piece of a phrase.
#[derive(Clone, Copy)]
struct Piece {
    /// The codes of the phrase's symbols round it, or 0 where there is none or it has several.
    around: [u8; WIDTH],
    key: u32,
    phrase: u32,
    /// Where it starts in the phrase.
    offset: u32,
}

/// The pieces whose keys have one length, by the hash of the key.
struct Table {
    mask: u32,
    shift: u32,
    /// The pieces of bucket `b` are `pieces[starts[b]..starts[b + 1]]`.
    starts: Vec<u32>,
    pieces: Vec<Piece>,
}

pub(super) struct Pieces {
    tables: Vec<Table>,
    edits: usize,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    codes: Vec<u8>,
    /// Positions, and the buckets there that are not empty.
    found: Vec<(u32, u32)>,
}

impl Scratch {
    /// The codes of 16 symbols of the text that was last searched, from `at` on. Beyond its end they are 0.
    #[inline(always)]
    pub fn packed(&self, at: usize) -> u128 {
        self.codes[PADDING + at..]
            .first_chunk()
            .map_or(0, |&codes| u128::from_le_bytes(codes))
    }
}

/// The most classes that all have different codes.
pub(super) const CODES: Class = 255;

/// A class as a byte other than 0. Classes that share one are only let through more often.
pub(super) fn code(class: Class) -> u8 {
    (class % CODES) as u8 + 1
}

fn bucket(key: u32, shift: u32) -> u32 {
    key.wrapping_mul(0x9E37_79B1) >> shift
}

impl Pieces {
    /// `None` if some piece starts with classes that stand for too many keys.
    pub fn new(phrases: &Phrases) -> Option<Self> {
        let (edits, swaps) = (phrases.edits as usize, phrases.metric == Metric::Dirt);
        let mut by_length: [Vec<Piece>; KEY] = Default::default();
        for (number, phrase) in phrases.phrases.iter().enumerate() {
            let symbols: Vec<&[Class]> = phrases.symbols(phrase.symbols.clone()).collect();
            let mut add = |offset: usize, key: &[&[Class]]| {
                let around = std::array::from_fn(|index| {
                    match symbols.get((offset + index).wrapping_sub(BEFORE)) {
                        Some(&&[only]) => code(only),
                        _ => 0,
                    }
                });
                let (length, keys) = keys(key)?;
                let (phrase, offset) = (number as u32, offset as u32);
                by_length[length - 1].extend(keys.into_iter().map(|key| Piece {
                    around,
                    key,
                    phrase,
                    offset,
                }));
                Some(())
            };
            // With pieces of one symbol, two edits could spoil three. But some symbol is never edited away.
            let is_tiny = swaps && edits > 1 && symbols.len() < 2 * (edits + 1);
            let count = if is_tiny { symbols.len() } else { edits + 1 };
            for piece in 0..count {
                let [start, end] =
                    [piece, piece + 1].map(|cut| (cut * symbols.len()).div_ceil(count));
                add(start, &symbols[start..end])?;
                if swaps && !is_tiny && end < symbols.len() && end - start <= KEY {
                    let mut swapped = symbols[start..=end].to_vec();
                    swapped.swap(end - start - 1, end - start);
                    // With only one edit, the rest of the phrase is intact too.
                    match edits {
                        1 => swapped.extend(&symbols[end + 1..]),
                        _ => swapped.truncate(end - start),
                    }
                    add(start, &swapped)?;
                }
            }
        }
        let tables = (1..)
            .zip(by_length)
            .filter(|(_, pieces)| !pieces.is_empty());
        Some(Pieces {
            tables: tables
                .map(|(length, pieces)| Table::new(length, pieces))
                .collect(),
            edits,
        })
    }

    /// Appends the number of each phrase that may be in `text`, and where it would start if no edit
    /// moved it. Every candidate starts within `edits` symbols of that.
    pub fn find(&self, text: &[Class], scratch: &mut Scratch, hits: &mut Vec<(u32, isize)>) {
        let Scratch { codes, found } = scratch;
        codes.clear();
        codes.resize(PADDING, 0);
        codes.extend(text.iter().map(|&class| code(class)));
        codes.resize(text.len() + 2 * PADDING, 0);
        found.resize(found.len().max(text.len()), (0, 0));
        for table in &self.tables {
            // Whether a bucket is empty cannot be predicted, so this loop has no branch.
            let mut count = 0;
            for (at, symbols) in codes[PADDING..].windows(KEY).take(text.len()).enumerate() {
                let key = u32::from_le_bytes([symbols[0], symbols[1], symbols[2], symbols[3]]);
                let bucket = bucket(key & table.mask, table.shift);
                found[count] = (at as u32, bucket);
                count +=
                    usize::from(table.starts[bucket as usize] != table.starts[bucket as usize + 1]);
            }
            let found = &found[..count];
            match self.edits {
                1 => table.test::<1>(codes, found, hits),
                2 => table.test::<2>(codes, found, hits),
                3 => table.test::<3>(codes, found, hits),
                _ => table.test::<{ usize::MAX }>(codes, found, hits),
            }
        }
    }
}

impl Table {
    fn new(length: usize, mut pieces: Vec<Piece>) -> Self {
        let bits = (pieces.len().ilog2() + 4).clamp(10, 20);
        let shift = u32::BITS - bits;
        pieces.sort_unstable_by_key(|piece| bucket(piece.key, shift));
        let mut starts = vec![0; (1 << bits) + 1];
        pieces
            .iter()
            .for_each(|piece| starts[bucket(piece.key, shift) as usize + 1] += 1);
        (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        Table {
            mask: u32::MAX >> (8 * (KEY - length)),
            shift,
            starts,
            pieces,
        }
    }

    /// A symbol of the phrase that no edit removes is at most `EDITS` away from where it would be. So at
    /// most `EDITS` of the symbols round a piece can be missing from there.
    fn test<const EDITS: usize>(
        &self,
        codes: &[u8],
        found: &[(u32, u32)],
        hits: &mut Vec<(u32, isize)>,
    ) {
        for &(at, bucket) in found {
            let (at, bucket) = (at as usize, bucket as usize);
            let window = |from: usize| {
                codes[from..]
                    .first_chunk::<WIDTH>()
                    .copied()
                    .unwrap_or_default()
            };
            let key = window(PADDING + at)
                .first_chunk()
                .map_or(0, |&key| u32::from_le_bytes(key))
                & self.mask;
            for piece in
                &self.pieces[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
            {
                let mut missing = [0; WIDTH];
                if EDITS <= MOST_TESTED_EDITS {
                    missing = piece.around.map(|code| u8::from(code != 0));
                    for shift in 0..=2 * EDITS {
                        let there = window(PADDING + at + shift - BEFORE - EDITS);
                        (0..WIDTH).for_each(|index| {
                            missing[index] &= u8::from(there[index] != piece.around[index])
                        });
                    }
                }
                if usize::from(missing.iter().sum::<u8>()) <= EDITS && piece.key == key {
                    hits.push((piece.phrase, at as isize - piece.offset as isize));
                }
            }
        }
    }
}

/// The length of the keys for a piece, and all of them. They stop short of a symbol with many classes.
fn keys(piece: &[&[Class]]) -> Option<(usize, Vec<u32>)> {
    let (mut length, mut keys) = (0, vec![0]);
    for classes in piece.iter().take(KEY) {
        if keys.len() * classes.len() > 64 {
            break;
        }
        let longer = |&key: &u32| {
            classes
                .iter()
                .map(move |&class| key | u32::from(code(class)) << (8 * length))
        };
        (keys, length) = (keys.iter().flat_map(longer).collect(), length + 1);
    }
    (length > 0).then_some((length, keys))
}

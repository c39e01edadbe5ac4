//! Wu and Manber's bit-parallel approximate search, turned on its side.
//!
//! A bit stands for a position in the text, not in the pattern. So no step waits for the one before
//! it in the text, and one vector operation advances up to 512 positions.

use std::ops::{BitAnd, BitOr};

use super::{Lanes, prefetch};
use crate::query::Metric;

/// The most edits that a [`Search`] can allow.
pub(crate) const MOST_EDITS: usize = 16;

/// Words to look for in a stretch of text that is given as masks.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    /// Each letter is the number of a set.
    pub words: &'a [Vec<usize>],
    pub edits: usize,
    pub metric: Metric,
    /// For each 8 sets, and within that for each group of lanes, where the sets' members stand.
    pub masks: &'a [[Lanes; 8]],
    /// The text that is due next, to be fetched meanwhile.
    pub upcoming: &'a [u8],
}

/// As many lanes as fit in a register.
pub(super) trait Bits: Copy + BitAnd<Output = Self> + BitOr<Output = Self> {
    const LANES: usize;
    fn load(lanes: &[u64]) -> Self;
    fn store(self, lanes: &mut [u64]);
    /// The same positions, one symbol later.
    fn later(self) -> Self;
}

/// Sets the positions at which something within the edits of a word ends. The first bits of each lane,
/// as many as a word has letters and edits, lack their past and mean nothing.
#[inline(always)]
pub(super) fn search<B: Bits>(search: Search, ends: &mut [Lanes]) {
    match search.metric {
        Metric::Hamming => by_edits::<B, false, false>(search, ends),
        Metric::Levenshtein => by_edits::<B, true, false>(search, ends),
        Metric::Dirt => by_edits::<B, true, true>(search, ends),
    }
}

/// With a constant number of rows, all of them stay in registers.
#[inline(always)]
fn by_edits<B: Bits, const GAPS: bool, const SWAPS: bool>(search: Search, ends: &mut [Lanes]) {
    match search.edits {
        1 => all_groups::<B, 2, GAPS, SWAPS>(search, 1, ends),
        2 => all_groups::<B, 3, GAPS, SWAPS>(search, 2, ends),
        3 => all_groups::<B, 4, GAPS, SWAPS>(search, 3, ends),
        edits => all_groups::<B, { MOST_EDITS + 1 }, GAPS, SWAPS>(search, edits, ends),
    }
}

#[inline(always)]
fn all_groups<B: Bits, const ROWS: usize, const GAPS: bool, const SWAPS: bool>(
    search: Search,
    edits: usize,
    ends: &mut [Lanes],
) {
    let groups = ends.len();
    let mut upcoming = search
        .upcoming
        .chunks(search.upcoming.len().div_ceil(groups).max(1));
    for (group, ends) in ends.iter_mut().enumerate() {
        prefetch(upcoming.next().unwrap_or_default());
        for lane in (0..8).step_by(B::LANES) {
            let mut found = B::load(&[0; 8]);
            for word in search.words {
                let letters = word
                    .iter()
                    .map(|&set| &search.masks[set / 8 * groups + group][set % 8].0[lane..]);
                found = found | one_word::<B, ROWS, GAPS, SWAPS>(letters, edits);
            }
            found.store(&mut ends.0[lane..]);
        }
    }
}

#[inline(always)]
fn one_word<'a, B: Bits, const ROWS: usize, const GAPS: bool, const SWAPS: bool>(
    letters: impl Iterator<Item = &'a [u64]>,
    edits: usize,
) -> B {
    let none = B::load(&[0; 8]);
    // Where the letters so far end, with at most so many edits.
    let mut ends = [B::load(&[u64::MAX; 8]); ROWS];
    // The symbol after the end of all but the last letter, where a swap would begin.
    let mut swap_starts = [none; ROWS];
    // Where a swap ends if its first symbol is a letter that is still to come.
    let mut awaiting_letter = [none; ROWS];
    let mut previous = none;
    for letter in letters {
        let letter = B::load(letter);
        let mut fewer = ends[0];
        ends[0] = fewer.later() & letter;
        let (mut awaiting_symbol, mut skipping) = (none, none);
        for row in 1..edits + 1 {
            let old = ends[row];
            let mut new = old.later() & letter | fewer.later();
            if GAPS {
                new = new | fewer | ends[row - 1].later();
            }
            if SWAPS {
                let start = std::mem::replace(&mut swap_starts[row - 1], fewer.later());
                awaiting_symbol = (awaiting_symbol | start & letter).later();
                let awaiting = start.later() & previous | skipping;
                new = new | awaiting_symbol & previous | skipping & letter.later();
                skipping = std::mem::replace(&mut awaiting_letter[row], awaiting);
            }
            (fewer, ends[row]) = (old, new);
        }
        previous = letter;
    }
    ends[edits]
}

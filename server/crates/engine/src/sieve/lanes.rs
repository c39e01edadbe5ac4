//! Wu and Manber's bit-parallel search, turned on its side.
//!
//! A bit stands for a place in the text, not in the pattern. So no step waits for the one before
//! it in the text, and one vector operation advances 512 places.

use crate::query::Metric;
use crate::simd::Lanes;

/// The most edits that [`ends`] can allow.
pub(super) const MOST_EDITS: usize = 8;

#[derive(Clone, Copy)]
struct Bits(Lanes);

impl Bits {
    const NONE: Bits = Bits([0; 8]);

    #[inline(always)]
    fn with(mut self, other: Bits, combine: impl Fn(u64, u64) -> u64) -> Bits {
        for lane in 0..8 {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    /// The same places, one symbol later.
    #[inline(always)]
    fn later(self) -> Bits {
        self.with(self, |bits, _| bits << 1)
    }
}

impl std::ops::BitAnd for Bits {
    type Output = Bits;
    #[inline(always)]
    fn bitand(self, other: Bits) -> Bits {
        self.with(other, |a, b| a & b)
    }
}

impl std::ops::BitOr for Bits {
    type Output = Bits;
    #[inline(always)]
    fn bitor(self, other: Bits) -> Bits {
        self.with(other, |a, b| a | b)
    }
}

/// The places at which something within `edits` of a word ends, given where each letter stands.
/// The first `length + edits` bits of each lane lack their past and mean nothing.
#[inline(always)]
pub(super) fn ends(letters: impl Iterator<Item = Lanes>, edits: usize, metric: Metric) -> Lanes {
    #[inline(always)]
    fn by_edits<const GAPS: bool, const SWAPS: bool>(
        letters: impl Iterator<Item = Lanes>,
        edits: usize,
    ) -> Lanes {
        match edits {
            1 => run::<2, GAPS, SWAPS>(letters, 1),
            2 => run::<3, GAPS, SWAPS>(letters, 2),
            3 => run::<4, GAPS, SWAPS>(letters, 3),
            _ => run::<{ MOST_EDITS + 1 }, GAPS, SWAPS>(letters, edits),
        }
    }
    match metric {
        Metric::Hamming => by_edits::<false, false>(letters, edits),
        Metric::Levenshtein => by_edits::<true, false>(letters, edits),
        Metric::Dirt => by_edits::<true, true>(letters, edits),
    }
}

// Inlining gives it the caller's instruction set, but doubles the time of a debug build.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run<const ROWS: usize, const GAPS: bool, const SWAPS: bool>(
    letters: impl Iterator<Item = Lanes>,
    edits: usize,
) -> Lanes {
    // Where the letters so far end, with at most so many edits.
    let mut ends = [Bits([u64::MAX; 8]); ROWS];
    // The symbol after the end of all but the last letter, where a swap would begin.
    let mut swap_starts = [Bits::NONE; ROWS];
    // Where a swap ends if its first symbol is a letter that is still to come.
    let mut awaiting_letter = [Bits::NONE; ROWS];
    let mut previous = Bits::NONE;
    for letter in letters.map(Bits) {
        let mut fewer = ends[0];
        ends[0] = fewer.later() & letter;
        let (mut awaiting_symbol, mut skipping) = (Bits::NONE, Bits::NONE);
        for row in 1..=edits {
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
    ends[edits].0
}

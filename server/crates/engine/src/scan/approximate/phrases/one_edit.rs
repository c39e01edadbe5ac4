//! Compares a short phrase with the text directly, which for one edit is quicker than bit vectors.
//!
//! One edit can always be put at the first symbol that differs. What follows it must then be equal,
//! at a shift that depends on the kind of edit.

use super::pieces::code;
use crate::automaton::alphabet::Class;
use crate::query::Metric;

/// The most symbols in such a phrase. They and an extra one fill 128 bits.
const SYMBOLS: usize = 15;

/// A phrase as a byte for each symbol, the first in the lowest bits.
#[derive(Clone, Copy)]
pub(super) struct Packed {
    codes: u128,
    len: usize,
}

impl Packed {
    /// `None` if the phrase is too long, or has a symbol with several classes.
    pub fn new<'a>(symbols: impl ExactSizeIterator<Item = &'a [Class]>) -> Option<Self> {
        let (len, mut codes) = (symbols.len(), [0; SYMBOLS + 1]);
        for (index, classes) in symbols.enumerate() {
            let (&[only], true) = (classes, len <= SYMBOLS) else {
                return None;
            };
            codes[index] = code(only);
        }
        let codes = u128::from_le_bytes(codes);
        Some(Packed { codes, len })
    }

    /// For the pieces at the start of `text` that are one symbol shorter than the phrase, as long, and
    /// one longer: whether each is within one edit. Then whether the second is exact.
    ///
    /// `text` is packed likewise. The caller must see to it that a piece does not run beyond the text.
    #[inline(always)]
    pub fn compare(self, text: u128, metric: Metric) -> ([bool; 3], bool) {
        let all = (1 << (8 * self.len)) - 1;
        let [same, later, earlier] =
            [text, text >> 8, text << 8].map(|text| (text ^ self.codes) & all);
        // The first symbol that differs, or none, and all after it.
        let first = 0xFF_u128.unbounded_shl(same.trailing_zeros() & !7);
        let rest = u128::MAX.unbounded_shl(same.trailing_zeros() & !7) << 8;
        let is_replaced = same & rest == 0;
        let is_swapped = (later & first) | (earlier & first << 8) | (same & rest << 8) == 0;
        let (is_missing, is_extra) = (earlier & rest == 0, later & (first | rest) == 0);
        let has_gaps = metric != Metric::Hamming;
        let as_long = is_replaced | (is_swapped & (metric == Metric::Dirt));
        (
            [has_gaps & is_missing, as_long, has_gaps & is_extra],
            same == 0,
        )
    }
}

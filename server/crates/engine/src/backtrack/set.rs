//! Sets of characters, in the forms that are quick to test against bytes.

use std::sync::{Arc, OnceLock};

use derivex_syntax::{CharSet, contains};

use crate::skip::bytes::ByteSet;
use crate::skip::simd::{CHUNK, Isa, SetTable};
use crate::text::Reading;

/// What the first byte of a symbol says about its being in a set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Outside,
    /// The byte is a whole symbol, and a member.
    Member,
    /// The symbol has to be decoded.
    Undecided,
}

/// A set with more ranges than this gets a bitmap when it first meets a character beyond ASCII.
const FEW_RANGES: usize = 8;
const PLANE: usize = 1 << 16;

#[derive(Clone)]
pub(super) struct Set {
    verdicts: [Verdict; 256],
    /// The bytes that a member can start with.
    pub first_bytes: ByteSet,
    members: Arc<Members>,
}

struct Members {
    ranges: CharSet,
    basic_plane: OnceLock<Box<[u64]>>,
}

impl Set {
    pub fn new(ranges: CharSet) -> Self {
        let first_bytes = first_bytes(&ranges);
        let mut verdicts = [Verdict::Outside; 256];
        for byte in first_bytes.iter() {
            let is_whole = byte.is_ascii() && byte != b'\r';
            verdicts[usize::from(byte)] = match is_whole {
                true => Verdict::Member,
                false => Verdict::Undecided,
            };
        }
        Set {
            verdicts,
            first_bytes,
            members: Arc::new(Members {
                ranges,
                basic_plane: OnceLock::new(),
            }),
        }
    }

    #[inline(always)]
    pub fn verdict(&self, byte: u8) -> Verdict {
        self.verdicts[usize::from(byte)]
    }

    #[inline(always)]
    pub fn contains(&self, symbol: char) -> bool {
        let (Members { ranges, .. }, code) = (&*self.members, symbol as usize);
        if symbol.is_ascii() || code >= PLANE || ranges.ranges().len() <= FEW_RANGES {
            return contains(ranges, symbol);
        }
        let bits = self.members.basic_plane.get_or_init(|| bitmap(ranges));
        bits[code / 64] >> (code % 64) & 1 != 0
    }

    /// The bytes that are part of a member wherever they stand.
    pub fn sure_bytes(&self, reading: Reading) -> ByteSet {
        let mut bytes =
            ByteSet::of((0..0x80).filter(|&byte| self.verdict(byte) == Verdict::Member));
        if self.contains('\r') && (reading.splits_crlf || self.contains('\n')) {
            bytes.insert(b'\r');
        }
        let wide = self
            .members
            .ranges
            .iter()
            .filter(|range| !range.end().is_ascii());
        let covered = wide.fold('\u{80}', |next, range| match range.end() {
            _ if range.start() > next => next,
            '\u{D7FF}' => '\u{E000}',
            end => end,
        });
        if covered == char::MAX {
            bytes |= ByteSet::of(0x80..=0xFF);
        }
        bytes
    }
}

#[cold]
fn bitmap(ranges: &CharSet) -> Box<[u64]> {
    let mut bits = vec![0; PLANE / 64];
    for range in ranges.iter() {
        for code in range.start() as usize..PLANE.min(range.end() as usize + 1) {
            bits[code / 64] |= 1 << (code % 64);
        }
    }
    bits.into()
}

/// The bytes that the members of a set start with. A line feed may be written CRLF.
pub(super) fn first_bytes(set: &CharSet) -> ByteSet {
    let first = |character: char| character.encode_utf8(&mut [0; 4]).as_bytes()[0];
    let mut bytes = ByteSet::default();
    for range in set.iter() {
        (first(range.start())..=first(range.end()))
            .filter(|byte| !ByteSet::CONTINUATIONS.contains(*byte))
            .for_each(|byte| bytes.insert(byte));
    }
    if bytes.contains(b'\n') {
        bytes.insert(b'\r');
    }
    bytes
}

/// A vector search takes some twenty cycles to answer, so a word, or else this many bytes, are looked at first.
const FIRST_BYTES: usize = 2;
/// A search backwards through this many bytes or fewer takes them one by one.
const NEAR: usize = if cfg!(test) { 2 } else { 8 };

/// The top bit of each byte of a word.
pub(super) const TOP_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// A word with the top bit set in each byte that is zero in `word`. Its other bits mean nothing.
#[inline(always)]
pub(super) fn zeros(word: u64) -> u64 {
    !(((word & !TOP_BITS) + !TOP_BITS) | word)
}

/// Passes over the bytes of a set.
pub(super) struct Skipper {
    passes: [bool; 256],
    stops: SetTable,
    /// Each of the stops in all the bytes of a word, if there are at most three.
    few_stops: Option<[u64; 3]>,
    passes_all: bool,
    isa: Isa,
}

impl Skipper {
    pub fn new(passes: ByteSet) -> Self {
        let mut stops = (!passes).iter().map(|stop| u64::from_le_bytes([stop; 8]));
        let few_stops = match [stops.next(), stops.next(), stops.next(), stops.next()] {
            [Some(a), b, c, None] => Some([a, b.unwrap_or(a), c.unwrap_or(a)]),
            _ => None,
        };
        Skipper {
            few_stops,
            passes: std::array::from_fn(|byte| passes.contains(byte as u8)),
            stops: SetTable::new(!passes),
            passes_all: passes == ByteSet::ALL,
            isa: Isa::best(),
        }
    }

    #[inline(always)]
    pub fn passes(&self, byte: u8) -> bool {
        self.passes[usize::from(byte)]
    }

    pub fn passes_all(&self) -> bool {
        self.passes_all
    }

    /// The offset of the first byte in `at..limit` that stops it, or else `limit`.
    #[inline(always)]
    pub fn skip(&self, bytes: &[u8], mut at: usize, limit: usize) -> usize {
        if let (Some([a, b, c]), Some(&word)) = (self.few_stops, bytes[at..].first_chunk()) {
            // An empty run is common enough to be worth a branch, which does not wait for the sums.
            if !self.passes(word[0]) {
                return at.min(limit);
            }
            let word = u64::from_le_bytes(word);
            let stops = (zeros(word ^ a) | zeros(word ^ b) | zeros(word ^ c)) & TOP_BITS;
            if stops != 0 {
                return limit.min(at + stops.trailing_zeros() as usize / 8);
            }
            at += 8;
        } else {
            for _ in 0..FIRST_BYTES {
                match bytes.get(at) {
                    Some(&byte) if self.passes(byte) => at += 1,
                    _ => return at.min(limit),
                }
            }
        }
        if self.passes_all || at >= limit {
            return limit;
        }
        // A whole vector is quicker to search than part of one, even if it goes past the limit.
        let searched = &bytes[at..bytes.len().min(limit.max(at + CHUNK))];
        self.isa
            .first_in(&self.stops, searched)
            .map_or(limit, |offset| limit.min(at + offset))
    }

    /// The offset of the last byte in `least..at` that stops it.
    #[inline(always)]
    pub fn skip_back(&self, bytes: &[u8], least: usize, at: usize) -> Option<usize> {
        if at - least <= NEAR {
            return (least..at).rfind(|&at| !self.passes(bytes[at]));
        }
        let first = least.min(at.saturating_sub(CHUNK));
        let stop = first + self.isa.last_in(&self.stops, &bytes[first..at])?;
        (stop >= least).then_some(stop)
    }
}

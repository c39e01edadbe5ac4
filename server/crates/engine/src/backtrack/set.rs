//! Sets of characters, in the forms that are quick to test against bytes.

use std::sync::{Arc, OnceLock};

use derivex_syntax::{CharSet, contains};

use crate::skip::bytes::ByteSet;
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
    pub fn new(ranges: CharSet, reading: Reading) -> Self {
        let first_bytes = first_bytes(&ranges);
        let mut verdicts = [Verdict::Outside; 256];
        for byte in first_bytes.iter() {
            let is_whole = byte.is_ascii() && byte != b'\r' && !reading.skips_marks;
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

    #[inline]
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
        if reading.skips_marks {
            return bytes;
        }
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

/// Passes over the bytes of a set, with `memchr` if few bytes stop it.
pub(super) struct Skipper {
    passes: [bool; 256],
    stops: Stops,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stops {
    None,
    Few([u8; 3]),
    Many,
}

impl Skipper {
    pub fn new(passes: impl Fn(u8) -> bool) -> Self {
        let passes: [bool; 256] = std::array::from_fn(|byte| passes(byte as u8));
        let mut stops = (0..=u8::MAX).filter(|&byte| !passes[usize::from(byte)]);
        let stops = match [stops.next(), stops.next(), stops.next(), stops.next()] {
            [None, ..] => Stops::None,
            [Some(a), b, c, None] => Stops::Few([a, b.unwrap_or(a), c.unwrap_or(a)]),
            _ => Stops::Many,
        };
        Skipper { passes, stops }
    }

    #[inline(always)]
    pub fn passes(&self, byte: u8) -> bool {
        self.passes[usize::from(byte)]
    }

    pub fn passes_all(&self) -> bool {
        self.stops == Stops::None
    }

    /// The offset of the first byte from `at` on that stops it, or else the length of `bytes`.
    #[inline(always)]
    pub fn skip(&self, bytes: &[u8], mut at: usize) -> usize {
        match self.stops {
            Stops::Many => {
                while at < bytes.len() && self.passes(bytes[at]) {
                    at += 1;
                }
                at
            }
            Stops::Few(stops) => skip_to_any(stops, bytes, at),
            Stops::None => bytes.len(),
        }
    }

    /// The offset of the last byte that stops it.
    #[inline]
    pub fn last_stop(&self, bytes: &[u8]) -> Option<usize> {
        match self.stops {
            Stops::Few([a, b, c]) if bytes.len() > 16 => memchr::memrchr3(a, b, c, bytes),
            _ => bytes.iter().rposition(|&byte| !self.passes(byte)),
        }
    }
}

/// Most runs are short, so the first bytes are tested here, eight at a time, before `memchr` is called.
#[inline(always)]
fn skip_to_any(stops: [u8; 3], bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    for _ in 0..2 {
        let Some(chunk) = bytes[at..].first_chunk() else {
            break;
        };
        // The lowest bit that this sets is the top bit of the first byte that is zero.
        let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
        let [a, b, c] =
            stops.map(|stop| zeros(u64::from_le_bytes(*chunk) ^ (ONES * u64::from(stop))));
        if a | b | c != 0 {
            return at + (a | b | c).trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    let [a, b, c] = stops;
    memchr::memchr3(a, b, c, &bytes[at..]).map_or(bytes.len(), |offset| at + offset)
}

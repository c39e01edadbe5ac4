//! The loops that look at 64 bytes at a time, for the best instruction set that the processor has.
//!
//! All of the engine's `unsafe` is in this module; docs/performance.md shows what it buys. The
//! kernels are safe functions with `#[target_feature]`, so calling one is unsafe only in that the
//! processor must have the feature. An [`Isa`] is proof of that: its field is private, and
//! [`Isa::available`] is the one place that makes one.
#![allow(unsafe_code)]

/// Defines `Vector`, the [`wu_manber::Bits`] of one register. It is private to its module, and
/// is used there only by functions that enable the features that these intrinsics need.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! vector {
    ($register:ty, $lanes:literal, $and:ident, $or:ident, $add:ident) => {
        #[derive(Clone, Copy)]
        struct Vector($register);

        impl std::ops::BitAnd for Vector {
            type Output = Self;
            #[inline(always)]
            fn bitand(self, other: Self) -> Self {
                // SAFETY: see the macro.
                Vector(unsafe { $and(self.0, other.0) })
            }
        }

        impl std::ops::BitOr for Vector {
            type Output = Self;
            #[inline(always)]
            fn bitor(self, other: Self) -> Self {
                // SAFETY: see the macro.
                Vector(unsafe { $or(self.0, other.0) })
            }
        }

        impl super::wu_manber::Bits for Vector {
            const LANES: usize = $lanes;
            #[inline(always)]
            fn load(lanes: &[u64]) -> Self {
                // SAFETY: a register and its lanes are the same plain bytes.
                Vector(unsafe {
                    std::mem::transmute::<[u64; $lanes], $register>(lanes.as_chunks().0[0])
                })
            }
            #[inline(always)]
            fn store(self, lanes: &mut [u64]) {
                // SAFETY: as in `load`.
                lanes.as_chunks_mut().0[0] =
                    unsafe { std::mem::transmute::<$register, [u64; $lanes]>(self.0) };
            }
            #[inline(always)]
            fn later(self) -> Self {
                // SAFETY: see the macro.
                Vector(unsafe { $add(self.0, self.0) })
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod set;
#[cfg(test)]
mod tests;
mod wu_manber;

use crate::skip::bytes::ByteSet;
pub(crate) use set::SetTable;
pub(crate) use wu_manber::{MOST_EDITS, Search};

/// The bytes in one step of a kernel, one for each bit of a mask.
pub(crate) const CHUNK: usize = 64;

/// How far ahead of a scan its text is fetched.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
const CHUNKS_AHEAD: usize = 64;

/// Eight masks that are worked on together.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [u64; 8]);

/// The offset of a chunk, and a bit for each of its bytes.
pub(crate) type Hits = (u32, u64);

/// Says which of eight sets each byte is in.
#[derive(Clone)]
pub(crate) struct Table {
    pub bits: [u8; 256],
    /// The same by low and by high nibble, for narrower shuffles. These may say yes too often.
    nibbles: [[u8; 16]; 2],
    /// The set, if there is just one. Narrow shuffles can test that exactly.
    only_set: Option<SetTable>,
    /// The member of that set, if there is just one. Comparing is quicker than looking up.
    only_byte: Option<u8>,
    is_empty: bool,
}

impl Table {
    pub const EMPTY: Table = Table {
        bits: [0; 256],
        nibbles: [[0; 16]; 2],
        only_set: None,
        only_byte: None,
        is_empty: true,
    };

    pub fn insert(&mut self, bit: usize, set: ByteSet) {
        self.only_byte = set
            .iter()
            .next()
            .filter(|&byte| self.is_empty && set == ByteSet::of([byte]));
        self.only_set = self.is_empty.then(|| SetTable::new(set));
        self.is_empty = false;
        if set == ByteSet::ALL {
            self.bits.iter_mut().for_each(|bits| *bits |= 1 << bit);
            self.nibbles
                .as_flattened_mut()
                .iter_mut()
                .for_each(|bits| *bits |= 1 << bit);
            return;
        }
        for byte in set.iter().map(usize::from) {
            self.bits[byte] |= 1 << bit;
            self.nibbles[0][byte & 15] |= 1 << bit;
            self.nibbles[1][byte >> 4] |= 1 << bit;
        }
    }
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

macro_rules! dispatch {
    ($isa:expr, $($call:tt)*) => {
        match $isa.0 {
            Level::Portable => portable::$($call)*,
            // SAFETY: `Isa::available` found the features that this module's functions enable.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2::$($call)* },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512::$($call)* },
            // SAFETY: as above.
            #[cfg(target_arch = "aarch64")]
            Level::Neon => unsafe { neon::$($call)* },
        }
    };
}

impl Isa {
    /// The slowest first.
    pub fn available() -> impl Iterator<Item = Isa> {
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        let levels = [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, has!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (
                Level::Avx512,
                has!("avx512bw")
                    && has!("avx512vbmi")
                    && has!("avx512vbmi2")
                    && has!("gfni")
                    && has!("popcnt"),
            ),
            #[cfg(target_arch = "aarch64")]
            (Level::Neon, std::arch::is_aarch64_feature_detected!("neon")),
        ];
        levels
            .into_iter()
            .filter(|level| level.1)
            .map(|level| Isa(level.0))
    }

    /// Whether testing so many offsets everywhere is quicker than running the DFA.
    pub fn affords(self, probes: usize) -> bool {
        probes <= 4 || self.has_vectors()
    }

    pub fn has_vectors(self) -> bool {
        !matches!(self.0, Level::Portable)
    }

    pub fn name(self) -> String {
        let name = match self.0 {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "AVX-512",
            #[cfg(target_arch = "aarch64")]
            Level::Neon => "NEON",
        };
        name.into()
    }

    pub fn best() -> Self {
        Isa::available().last().unwrap_or(Isa(Level::Portable))
    }

    /// The offset of the first byte that is in `set`.
    #[inline(always)]
    pub fn first_in(self, set: &SetTable, bytes: &[u8]) -> Option<usize> {
        dispatch!(self, first_in(set, bytes))
    }

    /// The offset of the last byte that is in `set`.
    #[inline(always)]
    pub fn last_in(self, set: &SetTable, bytes: &[u8]) -> Option<usize> {
        dispatch!(self, last_in(set, bytes))
    }

    /// Writes a mask for each chunk, with a bit for each of its bytes that is in `set`.
    pub fn mask_members(self, set: &SetTable, chunks: &[[u8; CHUNK]], masks: &mut [u64]) {
        dispatch!(self, mask_members(set, chunks, masks))
    }

    /// Replaces each ASCII byte with its entry in `table`, and every other byte with 0.
    pub fn translate(self, table: &[u8; 128], chunks: &mut [[u8; CHUNK]]) {
        dispatch!(self, translate(table, chunks))
    }

    /// Finds the positions, in the first `chunks` chunks, at which all probes agree on a set: each
    /// probe looks up the byte at its own offset from the position in its own table. Lists the
    /// chunks that have such positions in `found`, and returns their number.
    ///
    /// If the tables hold more than one set, it may report further positions.
    pub fn find_candidates<const N: usize>(
        self,
        probes: [(usize, &Table); N],
        bytes: &[u8],
        chunks: usize,
        found: &mut [Hits],
    ) -> usize {
        let probes =
            probes.map(|(offset, table)| (&bytes[offset..].as_chunks().0[..chunks], table));
        // Nothing is quicker than `memchr` at showing that a rare byte is absent.
        if let [
            (
                chunks,
                Table {
                    only_byte: Some(byte),
                    ..
                },
            ),
        ] = probes[..]
            && memchr::memchr(*byte, chunks.as_flattened()).is_none()
        {
            return 0;
        }
        dispatch!(self, find_candidates(probes, &mut found[..chunks]))
    }

    /// Writes the last byte of each symbol to `symbols`, which has a chunk to spare, and a mask of
    /// those bytes for each chunk to `kept`. The bytes must be whole symbols. Returns their number.
    pub fn last_bytes(self, bytes: &[u8], symbols: &mut [u8], kept: &mut Vec<u64>) -> usize {
        kept.clear();
        kept.resize(bytes.len().div_ceil(CHUNK), 0);
        dispatch!(self, last_bytes(bytes, symbols, kept))
    }

    /// Lane `l` of `masks[s]` gets a bit for each byte of the chunk at `l * stride` that may be in set `s`.
    /// Each further 8 chunks fill the next 8 masks.
    pub fn masks(self, table: &Table, bytes: &[u8], stride: usize, masks: &mut [[Lanes; 8]]) {
        dispatch!(self, masks(table, bytes, stride, masks))
    }

    /// Sets, for each group of lanes, the places at which a word ends.
    pub fn find_words(self, search: Search, ends: &mut [Lanes]) {
        dispatch!(self, find_words(search, ends))
    }
}

/// Asks for some bytes to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch(bytes: &[u8]) {
    bytes
        .chunks(CHUNK)
        .for_each(|line| prefetch_line(line.as_ptr()));
}

#[inline(always)]
fn prefetch_line(_address: *const u8) {
    // SAFETY: every x86-64 has SSE, and a prefetch reads nothing and never faults, whatever the address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// Lists the chunks for which `hits`, given the index of a chunk, finds any. It has no branch to mispredict.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn list_hits(
    first_probe: &[[u8; CHUNK]],
    found: &mut [Hits],
    hits: impl Fn(usize) -> u64,
) -> usize {
    let mut count = 0;
    for index in 0..found.len() {
        prefetch_line(
            first_probe
                .as_ptr()
                .wrapping_add(index + CHUNKS_AHEAD)
                .cast(),
        );
        let hits = hits(index);
        found[count] = ((index * CHUNK) as u32, hits);
        count += usize::from(hits != 0);
    }
    count
}

/// The chunk that starts at `at`.
#[inline(always)]
fn chunk(bytes: &[u8], at: usize) -> &[u8; CHUNK] {
    bytes[at..].first_chunk().expect("the caller pads the text")
}

//! Finding the members of one set of bytes.
//!
//! Each instruction set supplies a function from a chunk to the mask of its members. The loops
//! around that function are the same for all of them, and are here.

use super::CHUNK;
use crate::skip::bytes::ByteSet;

/// A set of bytes, laid out so that 16-byte shuffles can test it exactly.
///
/// The top bit of a byte picks a row, its low four bits pick an entry of the row, and the three
/// bits between pick a bit of the entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SetTable {
    pub(super) rows: [[u8; 16]; 2],
}

impl SetTable {
    /// For each high nibble, the bit of an entry that it picks.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

    pub fn new(set: ByteSet) -> Self {
        // Multiplying copies a byte eight times, and the mask keeps another bit of each copy.
        let spread = |bits: u8| {
            let diagonal = (u64::from(bits) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            (diagonal + 0x7F7F_7F7F_7F7F_7F7F) >> 7 & 0x0101_0101_0101_0101
        };
        let mut rows = [0u128; 2];
        for (high, &[low, upper]) in set.to_bits().as_chunks().0.iter().enumerate() {
            let entries = u128::from(spread(low)) | u128::from(spread(upper)) << 64;
            rows[high / 8] |= entries << (high % 8);
        }
        SetTable {
            rows: rows.map(u128::to_le_bytes),
        }
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.rows[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(super) fn first_in(
    set: &SetTable,
    bytes: &[u8],
    members: impl Fn(&[u8; CHUNK]) -> u64,
) -> Option<usize> {
    let Some(last) = bytes.last_chunk() else {
        return super::portable::first_in(set, bytes);
    };
    let first = |at: usize, mask: u64| (mask != 0).then(|| at + mask.trailing_zeros() as usize);
    for (index, chunk) in bytes.as_chunks().0.iter().enumerate() {
        if let Some(found) = first(index * CHUNK, members(chunk)) {
            return Some(found);
        }
    }
    first(bytes.len() - CHUNK, members(last))
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(super) fn last_in(
    set: &SetTable,
    bytes: &[u8],
    members: impl Fn(&[u8; CHUNK]) -> u64,
) -> Option<usize> {
    let Some(first) = bytes.first_chunk() else {
        return super::portable::last_in(set, bytes);
    };
    let last = |at: usize, mask: u64| mask.checked_ilog2().map(|bit| at + bit as usize);
    let (rest, chunks) = bytes.as_rchunks();
    for (index, chunk) in chunks.iter().enumerate().rev() {
        if let Some(found) = last(rest.len() + index * CHUNK, members(chunk)) {
            return Some(found);
        }
    }
    last(0, members(first))
}

#[inline(always)]
pub(super) fn mask_members(
    chunks: &[[u8; CHUNK]],
    masks: &mut [u64],
    members: impl Fn(&[u8; CHUNK]) -> u64,
) {
    for (mask, chunk) in masks.iter_mut().zip(chunks) {
        *mask = members(chunk);
    }
}

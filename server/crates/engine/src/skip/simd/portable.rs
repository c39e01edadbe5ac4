//! The kernels for any processor.

use super::{CHUNK, Hits, Lanes, Search, SetTable, Table, chunk, set, wu_manber};
use crate::text::is_continuation;

pub fn find_candidates<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    // The first probe is the most selective, and `memchr` is vectorised on most processors.
    let (chunks, table) = probes[0];
    let mut members = (0..=u8::MAX).filter(|&byte| table.bits[usize::from(byte)] != 0);
    match [
        members.next(),
        members.next(),
        members.next(),
        members.next(),
    ] {
        [Some(a), None, ..] => {
            try_places(probes, memchr::memchr_iter(a, chunks.as_flattened()), found)
        }
        [Some(a), Some(b), c, None] => try_places(
            probes,
            memchr::memchr3_iter(a, b, c.unwrap_or(b), chunks.as_flattened()),
            found,
        ),
        _ => try_everywhere(probes, found),
    }
}

fn try_places<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    places: impl Iterator<Item = usize>,
    found: &mut [Hits],
) -> usize {
    let mut count = 0;
    for (index, bit) in places.map(|at| (at / CHUNK, at % CHUNK)) {
        if probes.iter().fold(u8::MAX, |sets, (chunks, table)| {
            sets & table.bits[usize::from(chunks[index][bit])]
        }) != 0
        {
            let offset = (index * CHUNK) as u32;
            if count == 0 || found[count - 1].0 != offset {
                found[count] = (offset, 0);
                count += 1;
            }
            found[count - 1].1 |= 1 << bit;
        }
    }
    count
}

fn try_everywhere<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    let mut count = 0;
    for index in 0..found.len() {
        let mut sets = [u64::MAX; 8];
        for (chunks, table) in probes {
            for (sets, bytes) in sets.iter_mut().zip(chunks[index].as_chunks::<8>().0) {
                *sets &= bytes.iter().rfold(0, |sets, &byte| {
                    sets << 8 | u64::from(table.bits[usize::from(byte)])
                });
            }
            if sets == [0; 8] {
                break;
            }
        }
        let hits = nonzero_bytes(sets);
        found[count] = ((index * CHUNK) as u32, hits);
        count += usize::from(hits != 0);
    }
    count
}

pub fn first_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| set.contains(byte))
}

pub fn last_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    bytes.iter().rposition(|&byte| set.contains(byte))
}

pub fn mask_members(set: &SetTable, chunks: &[[u8; CHUNK]], masks: &mut [u64]) {
    set::mask_members(chunks, masks, |chunk| {
        let push = |mask: u64, &byte| mask << 1 | u64::from(set.contains(byte));
        chunk.iter().rfold(0, push)
    });
}

pub fn translate(table: &[u8; 128], chunks: &mut [[u8; CHUNK]]) {
    for byte in chunks.as_flattened_mut() {
        *byte = table.get(usize::from(*byte)).copied().unwrap_or(0);
    }
}

/// A bit for each byte that is not zero.
#[inline(always)]
fn nonzero_bytes(words: [u64; 8]) -> u64 {
    const LOW: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    // The product brings the top bits of a word's bytes together in its top byte.
    let gather = |word: u64| {
        ((((word & LOW) + LOW) | word) & !LOW).wrapping_mul(0x0002_0408_1020_4081) >> 56
    };
    words
        .into_iter()
        .rfold(0, |bits, word| bits << 8 | gather(word))
}

#[inline(always)]
pub fn last_bytes(bytes: &[u8], symbols: &mut [u8], kept: &mut [u64]) -> usize {
    let (mut written, mut padded) = (0, [0; CHUNK + 1]);
    for (index, kept) in kept.iter_mut().enumerate() {
        let rest = &bytes[index * CHUNK..];
        let these = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let mut is_last = [0; CHUNK];
        for (at, is_last) in is_last.iter_mut().enumerate() {
            let (byte, next) = (these[at], these[at + 1]);
            *is_last = u8::from(!(is_continuation(next) | ((byte == b'\r') & (next == b'\n'))));
        }
        let words = std::array::from_fn(|word| u64::from_le_bytes(is_last.as_chunks().0[word]));
        *kept = nonzero_bytes(words) & u64::MAX >> (CHUNK - rest.len().min(CHUNK));

        let into = &mut symbols[written..][..CHUNK];
        let count = kept.count_ones() as usize;
        if count == CHUNK {
            into.copy_from_slice(&these[..CHUNK]);
        } else {
            let mut left = *kept;
            for symbol in &mut into[..count] {
                *symbol = these[left.trailing_zeros() as usize];
                left &= left - 1;
            }
        }
        written += count;
    }
    written
}

pub fn masks(table: &Table, bytes: &[u8], stride: usize, masks: &mut [[Lanes; 8]]) {
    for (group, masks) in masks.iter_mut().enumerate() {
        for lane in 0..8 {
            let rows = chunk(bytes, (group * 8 + lane) * stride).as_chunks::<8>().0;
            let columns: [[u8; 8]; 8] = std::array::from_fn(|row| {
                transpose(rows[row].map(|byte| table.bits[usize::from(byte)]))
            });
            for (set, mask) in masks.iter_mut().enumerate() {
                mask.0[lane] = u64::from_le_bytes(columns.map(|column| column[set]));
            }
        }
    }
}

/// Mirrors 8 by 8 bits, by swapping the corners of ever larger squares.
fn transpose(rows: [u8; 8]) -> [u8; 8] {
    let squares = [
        (7, 0x00AA_00AA_00AA_00AA),
        (14, 0x0000_CCCC_0000_CCCC),
        (28, 0x0000_0000_F0F0_F0F0),
    ];
    let swap = |bits: u64, (distance, corner): (u32, u64)| {
        let differing = (bits ^ (bits >> distance)) & corner;
        bits ^ differing ^ (differing << distance)
    };
    squares
        .into_iter()
        .fold(u64::from_le_bytes(rows), swap)
        .to_le_bytes()
}

pub fn find_words(search: Search, ends: &mut [Lanes]) {
    wu_manber::search::<u64>(search, ends);
}

impl wu_manber::Bits for u64 {
    const LANES: usize = 1;
    fn load(lanes: &[u64]) -> Self {
        lanes[0]
    }
    fn store(self, lanes: &mut [u64]) {
        lanes[0] = self;
    }
    fn later(self) -> Self {
        self << 1
    }
}

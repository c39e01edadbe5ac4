//! The kernels for any processor.

use super::{CHUNK, Hits, Lanes, Search, Table, chunk, wu_manber};
use crate::accents::is_mark;
use crate::text::{decode_first, is_continuation};

pub fn find_candidates<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    let probes = probes.map(|(chunks, table)| (chunks.as_flattened(), &table.bits));
    let mut count = 0;
    let mut try_at = |at: usize| {
        if probes.iter().fold(u8::MAX, |sets, (bytes, bits)| {
            sets & bits[usize::from(bytes[at])]
        }) != 0
        {
            let offset = (at - at % CHUNK) as u32;
            if count == 0 || found[count - 1].0 != offset {
                found[count] = (offset, 0);
                count += 1;
            }
            found[count - 1].1 |= 1 << (at % CHUNK);
        }
    };
    // The first probe is the most selective, and `memchr` is vectorised on most processors.
    let (bytes, bits) = probes[0];
    let mut members = (0..=u8::MAX).filter(|&byte| bits[usize::from(byte)] != 0);
    match [
        members.next(),
        members.next(),
        members.next(),
        members.next(),
    ] {
        [Some(a), None, ..] => memchr::memchr_iter(a, bytes).for_each(try_at),
        [Some(a), Some(b), c, None] => {
            memchr::memchr3_iter(a, b, c.unwrap_or(b), bytes).for_each(try_at)
        }
        _ => (0..bytes.len()).for_each(&mut try_at),
    }
    count
}

#[inline(always)]
pub fn last_bytes(bytes: &[u8], symbols: &mut [u8], kept: &mut [u64]) -> usize {
    let mut written = 0;
    for (index, (chunk, kept)) in bytes.chunks(CHUNK).zip(kept).enumerate() {
        if chunk.iter().fold(true, |plain, &byte| {
            plain & byte.is_ascii() & (byte != b'\r')
        }) {
            symbols[written..][..chunk.len()].copy_from_slice(chunk);
            written += chunk.len();
            *kept = u64::MAX >> (CHUNK - chunk.len());
            continue;
        }
        for (bit, &byte) in chunk.iter().enumerate() {
            let next = bytes.get(index * CHUNK + bit + 1).map_or(0, |&next| next);
            let is_last = !(is_continuation(next) | ((byte == b'\r') & (next == b'\n')));
            symbols[written] = byte;
            written += usize::from(is_last);
            *kept |= u64::from(is_last) << bit;
        }
    }
    written
}

pub fn last_bytes_without_marks(bytes: &[u8], symbols: &mut [u8], kept: &mut [u64]) -> usize {
    let (mut at, mut written) = (0, 0);
    while at < bytes.len() {
        let (symbol, width) = decode_first(&bytes[at..]);
        at += width;
        if !is_mark(symbol) {
            symbols[written] = bytes[at - 1];
            written += 1;
            kept[(at - 1) / CHUNK] |= 1 << ((at - 1) % CHUNK);
        }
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

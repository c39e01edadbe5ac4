//! The kernels for NEON, whose table lookups take up to 64 entries but which has no instruction
//! that gathers a mask.

use std::arch::aarch64::*;

use super::{
    CHUNK, Hits, Lanes, Search, SetTable, Table, chunk, list_hits, portable, set, wu_manber,
};

/// A chunk, or one byte of results for each of its bytes.
type Quarters = [uint8x16_t; 4];

vector!(uint64x2_t, 2, vandq_u64, vorrq_u64, vaddq_u64);

#[target_feature(enable = "neon")]
pub fn find_candidates<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    let chunks = probes.map(|probe| &probe.0[..found.len()]);
    if probes.iter().all(|probe| probe.1.only_byte.is_some()) {
        let bytes = probes.map(|probe| vdupq_n_u8(probe.1.only_byte.unwrap_or(0)));
        return list_common(chunks, found, |probe, text| vceqq_u8(text, bytes[probe]));
    }
    if probes.iter().all(|probe| probe.1.only_set.is_some()) {
        let sets = probes.map(|probe| probe.1.only_set.unwrap_or_default());
        return list_common(chunks, found, |probe, text| are_members(&sets[probe], text));
    }
    list_common(chunks, found, |probe, text| look_up(probes[probe].1, text))
}

/// Lists the offsets at which the results of all probes have a bit in common.
#[inline]
#[target_feature(enable = "neon")]
fn list_common<const N: usize>(
    chunks: [&[[u8; CHUNK]]; N],
    found: &mut [Hits],
    test: impl Fn(usize, uint8x16_t) -> uint8x16_t,
) -> usize {
    list_hits(chunks[0], found, |index| {
        let mut common = [vdupq_n_u8(u8::MAX); 4];
        for (probe, chunks) in chunks.iter().enumerate() {
            for (common, text) in common.iter_mut().zip(load(&chunks[index])) {
                *common = vandq_u8(*common, test(probe, text));
            }
        }
        mask(each(common, |common| vtstq_u8(common, common)))
    })
}

#[target_feature(enable = "neon")]
pub fn first_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    set::first_in(set, bytes, |chunk| members(set, chunk))
}

#[target_feature(enable = "neon")]
pub fn last_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    set::last_in(set, bytes, |chunk| members(set, chunk))
}

#[target_feature(enable = "neon")]
pub fn mask_members(set: &SetTable, chunks: &[[u8; CHUNK]], masks: &mut [u64]) {
    set::mask_members(chunks, masks, |chunk| members(set, chunk));
}

#[target_feature(enable = "neon")]
pub fn translate(table: &[u8; 128], chunks: &mut [[u8; CHUNK]]) {
    let [low, high] = [0, CHUNK].map(|at| {
        let [a, b, c, d] = load(chunk(table, at));
        uint8x16x4_t(a, b, c, d)
    });
    for chunk in chunks {
        // A lookup beyond its table gives 0, and an extending one keeps what was there.
        *chunk = store(each(load(chunk), |text| {
            vqtbx4q_u8(vqtbl4q_u8(low, text), high, vsubq_u8(text, vdupq_n_u8(64)))
        }));
    }
}

#[target_feature(enable = "neon")]
pub fn last_bytes(bytes: &[u8], symbols: &mut [u8], kept: &mut [u64]) -> usize {
    portable::last_bytes(bytes, symbols, kept)
}

#[target_feature(enable = "neon")]
pub fn masks(table: &Table, bytes: &[u8], stride: usize, masks: &mut [[Lanes; 8]]) {
    for (group, masks) in masks.iter_mut().enumerate() {
        for lane in 0..8 {
            let text = load(chunk(bytes, (group * 8 + lane) * stride));
            let sets = each(text, |text| look_up(table, text));
            for (set, lanes) in masks.iter_mut().enumerate() {
                lanes.0[lane] = mask(each(sets, |sets| vtstq_u8(sets, vdupq_n_u8(1 << set))));
            }
        }
    }
}

#[target_feature(enable = "neon")]
pub fn find_words(search: Search, ends: &mut [Lanes]) {
    wu_manber::search::<Vector>(search, ends);
}

#[inline(always)]
fn load(chunk: &[u8; CHUNK]) -> Quarters {
    // SAFETY: 16 bytes are a valid `uint8x16_t`, whatever they hold.
    unsafe { std::mem::transmute(*chunk) }
}

#[inline(always)]
fn store(quarters: Quarters) -> [u8; CHUNK] {
    // SAFETY: a vector is 16 plain bytes.
    unsafe { std::mem::transmute(quarters) }
}

#[inline(always)]
fn load_row(row: [u8; 16]) -> uint8x16_t {
    // SAFETY: as in `load`.
    unsafe { std::mem::transmute(row) }
}

#[inline(always)]
fn each([a, b, c, d]: Quarters, change: impl Fn(uint8x16_t) -> uint8x16_t) -> Quarters {
    [change(a), change(b), change(c), change(d)]
}

/// The sets of a table that each byte may be in, going by its nibbles.
#[inline]
#[target_feature(enable = "neon")]
fn look_up(table: &Table, text: uint8x16_t) -> uint8x16_t {
    vandq_u8(
        vqtbl1q_u8(load_row(table.nibbles[0]), vandq_u8(text, vdupq_n_u8(15))),
        vqtbl1q_u8(load_row(table.nibbles[1]), vshrq_n_u8::<4>(text)),
    )
}

#[inline]
#[target_feature(enable = "neon")]
fn are_members(set: &SetTable, text: uint8x16_t) -> uint8x16_t {
    let rows = uint8x16x2_t(load_row(set.rows[0]), load_row(set.rows[1]));
    // The top bit goes just above the low nibble, where it picks the second row.
    let index = vsliq_n_u8::<4>(text, vshrq_n_u8::<7>(text));
    let bit = vqtbl1q_u8(load_row(SetTable::BITS), vshrq_n_u8::<4>(text));
    vtstq_u8(vqtbl2q_u8(rows, index), bit)
}

#[inline]
#[target_feature(enable = "neon")]
fn members(set: &SetTable, chunk: &[u8; CHUNK]) -> u64 {
    mask(each(load(chunk), |text| are_members(set, text)))
}

/// A bit for each byte, which must be all ones or all zeros. Each byte keeps one bit, and three
/// rounds of adding neighbours bring eight of them together.
#[inline]
#[target_feature(enable = "neon")]
fn mask(results: Quarters) -> u64 {
    let [a, b, c, d] = each(results, |result| vandq_u8(result, load_row(SetTable::BITS)));
    let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
}

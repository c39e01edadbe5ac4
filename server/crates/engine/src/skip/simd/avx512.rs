//! The kernels for AVX-512, which can look 64 bytes up in a whole table and pack the ones it keeps.

use std::arch::x86_64::*;

use super::wu_manber::Bits;
use super::{
    CHUNK, Hits, Lanes, Search, SetTable, Table, chunk, list_hits, portable, set, wu_manber,
};

type Quarters = [__m512i; 4];

vector!(
    __m512i,
    8,
    _mm512_and_si512,
    _mm512_or_si512,
    _mm512_add_epi64
);

#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn find_candidates<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    let chunks = probes.map(|probe| &probe.0[..found.len()]);
    if probes.iter().all(|probe| probe.1.only_byte.is_some()) {
        let bytes = probes.map(|probe| _mm512_set1_epi8(probe.1.only_byte.unwrap_or(0) as i8));
        return list_hits(chunks[0], found, |index| {
            let mut hits = u64::MAX;
            for (&byte, chunks) in bytes.iter().zip(chunks) {
                hits &= _mm512_cmpeq_epi8_mask(byte, load(&chunks[index]));
            }
            hits
        });
    }
    let tables = probes.map(|probe| load_table(probe.1));
    list_hits(chunks[0], found, |index| {
        let mut sets = _mm512_set1_epi8(-1);
        for (table, chunks) in tables.iter().zip(chunks) {
            sets = _mm512_and_si512(sets, look_up(table, &chunks[index]));
        }
        _mm512_test_epi8_mask(sets, sets)
    })
}

#[target_feature(enable = "avx512bw")]
pub fn first_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    set::first_in(set, bytes, |chunk| members(set, chunk))
}

#[target_feature(enable = "avx512bw")]
pub fn last_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    set::last_in(set, bytes, |chunk| members(set, chunk))
}

#[target_feature(enable = "avx512bw")]
pub fn mask_members(set: &SetTable, chunks: &[[u8; CHUNK]], masks: &mut [u64]) {
    set::mask_members(chunks, masks, |chunk| members(set, chunk));
}

#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn translate(table: &[u8; 128], chunks: &mut [[u8; CHUNK]]) {
    let (low, high) = (load(chunk(table, 0)), load(chunk(table, CHUNK)));
    for chunk in chunks {
        let bytes = load(chunk);
        let is_ascii = !_mm512_movepi8_mask(bytes);
        *chunk = store(_mm512_maskz_permutex2var_epi8(is_ascii, low, bytes, high));
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
pub fn last_bytes(bytes: &[u8], symbols: &mut [u8], kept: &mut [u64]) -> usize {
    // Each chunk needs the byte after it, so the last one is left to the portable loop.
    let (whole, rest) = kept.split_at_mut(bytes.len().saturating_sub(1) / CHUNK);
    let mut written = 0;
    for (index, kept) in whole.iter_mut().enumerate() {
        let (these, next) = (
            load(chunk(bytes, index * CHUNK)),
            load(chunk(bytes, index * CHUNK + 1)),
        );
        let is = |bytes, wanted: u8| _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(wanted as i8));
        let continued = _mm512_cmplt_epi8_mask(next, _mm512_set1_epi8(0xC0_u8 as i8));
        *kept = !(continued | (is(these, b'\r') & is(next, b'\n')));
        let packed = store(_mm512_maskz_compress_epi8(*kept, these));
        symbols[written..][..CHUNK].copy_from_slice(&packed);
        written += kept.count_ones() as usize;
    }
    written + portable::last_bytes(&bytes[whole.len() * CHUNK..], &mut symbols[written..], rest)
}

/// Transposes each 8 chunks' sets from a byte for each symbol to a vector for each set.
#[target_feature(enable = "avx512bw,avx512vbmi,gfni")]
pub fn masks(table: &Table, bytes: &[u8], stride: usize, masks: &mut [[Lanes; 8]]) {
    let table = load_table(table);
    let backwards = load(&std::array::from_fn(|byte| (byte as u8 ^ 7) & 15));
    let identity = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
    // Of two chunks, gathers the masks of four sets, each set in one quarter.
    let gather = [0, 4].map(|first| {
        load(&std::array::from_fn(|byte| {
            (byte % 16 * 8 + byte / 16 + first) as u8
        }))
    });
    for (group, masks) in masks.iter_mut().enumerate() {
        let mut pairs = [[_mm512_setzero_si512(); 4]; 2];
        for pair in 0..4 {
            // Byte `s` of each 8 gets their bits for set `s`.
            let lane = |lane: usize| {
                let sets = look_up(&table, chunk(bytes, (group * 8 + lane) * stride));
                _mm512_gf2p8affine_epi64_epi8::<0>(identity, _mm512_shuffle_epi8(sets, backwards))
            };
            let (first, second) = (lane(2 * pair), lane(2 * pair + 1));
            for (half, gather) in pairs.iter_mut().zip(gather) {
                half[pair] = _mm512_permutex2var_epi8(first, gather, second);
            }
        }
        for (masks, [a, b, c, d]) in masks.chunks_mut(4).zip(pairs) {
            let low = (
                _mm512_shuffle_i64x2::<0x44>(a, b),
                _mm512_shuffle_i64x2::<0x44>(c, d),
            );
            let high = (
                _mm512_shuffle_i64x2::<0xEE>(a, b),
                _mm512_shuffle_i64x2::<0xEE>(c, d),
            );
            for (masks, (left, right)) in masks.chunks_mut(2).zip([low, high]) {
                Vector(_mm512_shuffle_i64x2::<0x88>(left, right)).store(&mut masks[0].0);
                Vector(_mm512_shuffle_i64x2::<0xDD>(left, right)).store(&mut masks[1].0);
            }
        }
    }
}

#[target_feature(enable = "avx512bw")]
pub fn find_words(search: Search, ends: &mut [Lanes]) {
    wu_manber::search::<Vector>(search, ends);
}

#[inline(always)]
fn load(chunk: &[u8; CHUNK]) -> __m512i {
    // SAFETY: 64 bytes are a valid `__m512i`, whatever they hold.
    unsafe { std::mem::transmute(*chunk) }
}

#[inline(always)]
fn store(vector: __m512i) -> [u8; CHUNK] {
    // SAFETY: a vector is 64 plain bytes.
    unsafe { std::mem::transmute(vector) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn members(set: &SetTable, chunk: &[u8; CHUNK]) -> u64 {
    let look_up = |row: [u8; 16], indices| {
        // SAFETY: 16 bytes are a valid `__m128i`, whatever they hold.
        let row = unsafe { std::mem::transmute::<[u8; 16], __m128i>(row) };
        _mm512_shuffle_epi8(_mm512_broadcast_i32x4(row), indices)
    };
    // A shuffle gives 0 for an index whose top bit is set, so each row answers for its half.
    let bytes = load(chunk);
    let flipped = _mm512_xor_si512(bytes, _mm512_set1_epi8(i8::MIN));
    let entries = _mm512_or_si512(look_up(set.rows[0], bytes), look_up(set.rows[1], flipped));
    let high = _mm512_and_si512(_mm512_srli_epi16::<4>(bytes), _mm512_set1_epi8(15));
    _mm512_test_epi8_mask(entries, look_up(SetTable::BITS, high))
}

#[inline(always)]
fn load_table(table: &Table) -> Quarters {
    std::array::from_fn(|quarter| load(chunk(&table.bits, quarter * CHUNK)))
}

#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn look_up(table: &Quarters, chunk: &[u8; CHUNK]) -> __m512i {
    let bytes = load(chunk);
    let ascii = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
    let other = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), ascii, other)
}

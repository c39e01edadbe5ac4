//! The kernels for AVX2, which looks bytes up by their nibbles.

use std::arch::x86_64::*;

use super::{AHEAD, CHUNK, Hits, Lanes, Search, Table, chunk, portable, prefetch_line, wu_manber};

type Nibbles = [__m256i; 2];

vector!(
    __m256i,
    4,
    _mm256_and_si256,
    _mm256_or_si256,
    _mm256_add_epi64
);

#[target_feature(enable = "avx2")]
pub fn find_candidates<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    let mut tables = [[_mm256_setzero_si256(); 2]; N];
    for (nibbles, probe) in tables.iter_mut().zip(probes) {
        *nibbles = load_table(probe.1);
    }
    let mut count = 0;
    for index in 0..found.len() {
        prefetch_line(probes[0].0[index].as_ptr().wrapping_add(AHEAD));
        let mut sets = [_mm256_set1_epi8(-1); 2];
        for (probe, &table) in probes.iter().zip(&tables) {
            let [low, high] = look_up(table, &probe.0[index]);
            sets = [
                _mm256_and_si256(sets[0], low),
                _mm256_and_si256(sets[1], high),
            ];
        }
        let zero = _mm256_setzero_si256();
        let hits = !top_bits([
            _mm256_cmpeq_epi8(sets[0], zero),
            _mm256_cmpeq_epi8(sets[1], zero),
        ]);
        found[count] = ((index * CHUNK) as u32, hits);
        count += usize::from(hits != 0);
    }
    count
}

#[target_feature(enable = "avx2")]
pub fn last_bytes(bytes: &[u8], symbols: &mut [u8], kept: &mut [u64]) -> usize {
    portable::last_bytes(bytes, symbols, kept)
}

#[target_feature(enable = "avx2")]
pub fn masks(table: &Table, bytes: &[u8], stride: usize, masks: &mut [[Lanes; 8]]) {
    let table = load_table(table);
    for (group, masks) in masks.iter_mut().enumerate() {
        for lane in 0..8 {
            let mut sets = look_up(table, chunk(bytes, (group * 8 + lane) * stride));
            for mask in masks.iter_mut().rev() {
                mask.0[lane] = top_bits(sets);
                sets = [
                    _mm256_add_epi8(sets[0], sets[0]),
                    _mm256_add_epi8(sets[1], sets[1]),
                ];
            }
        }
    }
}

#[target_feature(enable = "avx2")]
pub fn find_words(search: Search, ends: &mut [Lanes]) {
    wu_manber::search::<Vector>(search, ends);
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_table(table: &Table) -> Nibbles {
    // SAFETY: 16 bytes are a valid `__m128i`, whatever they hold.
    let [low, high] = unsafe { std::mem::transmute::<[[u8; 16]; 2], [__m128i; 2]>(table.nibbles) };
    [
        _mm256_broadcastsi128_si256(low),
        _mm256_broadcastsi128_si256(high),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn look_up([by_low, by_high]: Nibbles, chunk: &[u8; CHUNK]) -> [__m256i; 2] {
    // SAFETY: 32 bytes are a valid `__m256i`, whatever they hold.
    let [first, second] = unsafe { std::mem::transmute::<[u8; CHUNK], [__m256i; 2]>(*chunk) };
    let nibble = _mm256_set1_epi8(15);
    let half = |bytes| {
        let (low, high) = (
            _mm256_and_si256(bytes, nibble),
            _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble),
        );
        _mm256_and_si256(
            _mm256_shuffle_epi8(by_low, low),
            _mm256_shuffle_epi8(by_high, high),
        )
    };
    [half(first), half(second)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn top_bits([low, high]: [__m256i; 2]) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

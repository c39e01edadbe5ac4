//! The kernels for AVX2, which looks bytes up by their nibbles.

use std::arch::x86_64::*;

use super::{
    CHUNK, Hits, Lanes, Search, SetTable, Table, chunk, list_hits, portable, set, wu_manber,
};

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
    let chunks = probes.map(|probe| &probe.0[..found.len()]);
    let both = |[a, b]: [__m256i; 2], [c, d]: [__m256i; 2]| {
        [_mm256_and_si256(a, c), _mm256_and_si256(b, d)]
    };
    let equal = |[low, high]: [__m256i; 2], byte| {
        [_mm256_cmpeq_epi8(low, byte), _mm256_cmpeq_epi8(high, byte)]
    };
    if probes.iter().all(|probe| probe.1.only_byte.is_some()) {
        let bytes = probes.map(|probe| _mm256_set1_epi8(probe.1.only_byte.unwrap_or(0) as i8));
        return list_hits(chunks[0], found, |index| {
            let mut hits = [_mm256_set1_epi8(-1); 2];
            for (&byte, chunks) in bytes.iter().zip(chunks) {
                hits = both(hits, equal(load(&chunks[index]), byte));
            }
            top_bits(hits)
        });
    }
    if probes.iter().all(|probe| probe.1.only_set.is_some()) {
        let sets = probes.map(|probe| probe.1.only_set.unwrap_or_default());
        return list_hits(chunks[0], found, |index| {
            let mut hits = [_mm256_set1_epi8(-1); 2];
            for (set, chunks) in sets.iter().zip(chunks) {
                hits = both(hits, are_members(set, &chunks[index]));
            }
            top_bits(hits)
        });
    }
    let tables = probes.map(|probe| load_table(probe.1));
    list_hits(chunks[0], found, |index| {
        let mut sets = [_mm256_set1_epi8(-1); 2];
        for (&table, chunks) in tables.iter().zip(chunks) {
            sets = both(sets, look_up(table, &chunks[index]));
        }
        !top_bits(equal(sets, _mm256_setzero_si256()))
    })
}

#[target_feature(enable = "avx2")]
pub fn first_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    set::first_in(set, bytes, |chunk| members(set, chunk))
}

#[target_feature(enable = "avx2")]
pub fn last_in(set: &SetTable, bytes: &[u8]) -> Option<usize> {
    set::last_in(set, bytes, |chunk| members(set, chunk))
}

#[target_feature(enable = "avx2")]
pub fn mask_members(set: &SetTable, chunks: &[[u8; CHUNK]], masks: &mut [u64]) {
    set::mask_members(chunks, masks, |chunk| members(set, chunk));
}

#[target_feature(enable = "avx2")]
pub fn translate(table: &[u8; 128], chunks: &mut [[u8; CHUNK]]) {
    let rows: [__m256i; 8] = std::array::from_fn(|high| load_row(table.as_chunks().0[high]));
    let half = |bytes| {
        let mut translated = _mm256_setzero_si256();
        for (high, &row) in rows.iter().enumerate() {
            // The sum has its top bit set, and so looks up 0, unless the high nibble is this row's.
            let others = _mm256_xor_si256(bytes, _mm256_set1_epi8((high << 4) as i8));
            let index = _mm256_adds_epu8(others, _mm256_set1_epi8(0x70));
            translated = _mm256_or_si256(translated, _mm256_shuffle_epi8(row, index));
        }
        translated
    };
    for chunk in chunks {
        let [first, second] = load(chunk);
        // SAFETY: two vectors are 64 plain bytes.
        *chunk = unsafe {
            std::mem::transmute::<[__m256i; 2], [u8; CHUNK]>([half(first), half(second)])
        };
    }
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

#[inline(always)]
fn load(chunk: &[u8; CHUNK]) -> [__m256i; 2] {
    // SAFETY: 32 bytes are a valid `__m256i`, whatever they hold.
    unsafe { std::mem::transmute(*chunk) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_row(row: [u8; 16]) -> __m256i {
    // SAFETY: 16 bytes are a valid `__m128i`, whatever they hold.
    _mm256_broadcastsi128_si256(unsafe { std::mem::transmute::<[u8; 16], __m128i>(row) })
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_table(table: &Table) -> Nibbles {
    [load_row(table.nibbles[0]), load_row(table.nibbles[1])]
}

#[inline]
#[target_feature(enable = "avx2")]
fn are_members(set: &SetTable, chunk: &[u8; CHUNK]) -> [__m256i; 2] {
    let half = |bytes| {
        // A shuffle gives 0 for an index whose top bit is set, so each row answers for its half.
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let entries = _mm256_or_si256(
            _mm256_shuffle_epi8(load_row(set.rows[0]), bytes),
            _mm256_shuffle_epi8(load_row(set.rows[1]), flipped),
        );
        let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        let bit = _mm256_shuffle_epi8(load_row(SetTable::BITS), high);
        _mm256_cmpeq_epi8(_mm256_and_si256(entries, bit), bit)
    };
    let [first, second] = load(chunk);
    [half(first), half(second)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn members(set: &SetTable, chunk: &[u8; CHUNK]) -> u64 {
    top_bits(are_members(set, chunk))
}

#[inline]
#[target_feature(enable = "avx2")]
fn look_up([by_low, by_high]: Nibbles, chunk: &[u8; CHUNK]) -> [__m256i; 2] {
    let [first, second] = load(chunk);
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

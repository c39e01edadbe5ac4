//! The kernels for AVX-512, which can look 64 bytes up in a whole table and pack the ones it keeps.

use std::arch::x86_64::*;

use super::{CHUNK, Hits, Lanes, Table, chunk, portable};

type Quarters = [__m512i; 4];

#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn find_candidates<const N: usize>(
    probes: [(&[[u8; CHUNK]], &Table); N],
    found: &mut [Hits],
) -> usize {
    let tables = probes.map(|probe| load_table(probe.1));
    let chunks = probes.map(|probe| &probe.0[..found.len()]);
    let mut count = 0;
    for index in 0..found.len() {
        let mut sets = _mm512_set1_epi8(-1);
        for (table, chunks) in tables.iter().zip(chunks) {
            sets = _mm512_and_si512(sets, look_up(table, &chunks[index]));
        }
        let hits = _mm512_test_epi8_mask(sets, sets);
        found[count] = ((index * CHUNK) as u32, hits);
        count += usize::from(hits != 0);
    }
    count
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
        // SAFETY: a vector is 64 plain bytes.
        let packed = unsafe {
            std::mem::transmute::<__m512i, [u8; CHUNK]>(_mm512_maskz_compress_epi8(*kept, these))
        };
        symbols[written..][..CHUNK].copy_from_slice(&packed);
        written += kept.count_ones() as usize;
    }
    written + portable::last_bytes(&bytes[whole.len() * CHUNK..], &mut symbols[written..], rest)
}

#[target_feature(enable = "avx512bw,avx512vbmi")]
pub fn masks(table: &Table, bytes: &[u8], stride: usize, masks: &mut [[Lanes; 8]]) {
    let table = load_table(table);
    for (group, masks) in masks.iter_mut().enumerate() {
        for lane in 0..8 {
            let sets = look_up(&table, chunk(bytes, (group * 8 + lane) * stride));
            for (set, mask) in masks.iter_mut().enumerate() {
                mask[lane] = _mm512_test_epi8_mask(sets, _mm512_set1_epi8(1 << set));
            }
        }
    }
}

#[target_feature(enable = "avx512bw")]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[inline(always)]
fn load(chunk: &[u8; CHUNK]) -> __m512i {
    // SAFETY: 64 bytes are a valid `__m512i`, whatever they hold.
    unsafe { std::mem::transmute(*chunk) }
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

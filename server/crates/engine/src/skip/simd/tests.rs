//! Each kernel against its definition, for every instruction set that the processor has.

use fastrand::Rng;

use super::{CHUNK, Isa, Lanes, SetTable, Table};
use crate::skip::bytes::ByteSet;

/// Runs `check` on random bytes, which are drawn from few values so that sets often hold them.
fn for_random_bytes(check: impl Fn(Isa, &mut Rng, &[u8], &dyn Fn(&mut Rng) -> ByteSet)) {
    for (seed, isa) in (0..200).flat_map(|seed| Isa::available().map(move |isa| (seed, isa))) {
        let rng = &mut Rng::with_seed(seed);
        let values: Vec<u8> = (0..1 << rng.u32(1..9)).map(|_| rng.u8(..)).collect();
        let draw = |rng: &mut Rng| values[rng.usize(..values.len())];
        let bytes: Vec<u8> = (0..9 * CHUNK).map(|_| draw(rng)).collect();
        check(isa, rng, &bytes, &|rng| {
            ByteSet::of((0..1 << rng.u32(..5)).map(|_| draw(rng)))
        });
    }
}

#[test]
fn the_members_of_a_set_are_found_exactly() {
    for_random_bytes(|isa, rng, bytes, random_set| {
        let set = random_set(rng);
        let (table, part) = (SetTable::new(set), &bytes[..rng.usize(..300)]);
        let is_member = |byte: &u8| set.contains(*byte);
        assert_eq!(isa.first_in(&table, part), part.iter().position(is_member));
        assert_eq!(isa.last_in(&table, part), part.iter().rposition(is_member));
        let mut masks = [0; 9];
        isa.mask_members(&table, bytes.as_chunks().0, &mut masks);
        for (at, byte) in bytes.iter().enumerate() {
            assert_eq!(masks[at / CHUNK] >> (at % CHUNK) & 1 != 0, is_member(byte));
        }
    });
}

#[test]
fn ascii_is_translated_and_the_rest_becomes_zero() {
    for_random_bytes(|isa, rng, bytes, _| {
        let (table, mut translated) = (std::array::from_fn(|_| rng.u8(..)), bytes.to_vec());
        isa.translate(&table, translated.as_chunks_mut().0);
        let expected = |&byte: &u8| table.get(usize::from(byte)).copied().unwrap_or(0);
        assert!(bytes.iter().map(expected).eq(translated), "{isa:?}");
    });
}

#[test]
fn no_candidate_is_missed_and_those_of_one_set_are_exact() {
    for_random_bytes(|isa, rng, bytes, random_set| {
        let (sets, mut tables) = (rng.usize(1..4), [Table::EMPTY, Table::EMPTY]);
        for table in &mut tables {
            (0..sets).for_each(|bit| table.insert(bit, random_set(rng)));
        }
        let (mut found, mut masks) = ([(0, 0); 8], [0; 8]);
        let count = isa.find_candidates([(0, &tables[0]), (5, &tables[1])], bytes, 8, &mut found);
        for &(offset, hits) in &found[..count] {
            masks[offset as usize / CHUNK] = hits;
        }
        for at in 0..8 * CHUNK {
            let bits = |table: &Table, at: usize| table.bits[usize::from(bytes[at])];
            let is_due = bits(&tables[0], at) & bits(&tables[1], at + 5) != 0;
            let is_found = masks[at / CHUNK] >> (at % CHUNK) & 1 != 0;
            assert!(is_found == is_due || (is_found && sets > 1), "{isa:?}");
        }
    });
}

#[test]
fn the_masks_of_eight_sets_miss_no_member_and_are_exact_for_single_bytes() {
    for_random_bytes(|isa, rng, bytes, random_set| {
        let (sets, mut table) = ([(); 8].map(|()| random_set(rng)), Table::EMPTY);
        (0..8).for_each(|bit| table.insert(bit, sets[bit]));
        let mut masks = [[Lanes::default(); 8]];
        isa.masks(&table, bytes, CHUNK, &mut masks);
        for (set, lanes) in sets.iter().zip(&masks[0]) {
            for (at, &byte) in bytes[..8 * CHUNK].iter().enumerate() {
                let is_found = lanes.0[at / CHUNK] >> (at % CHUNK) & 1 != 0;
                let may_be_inexact = set.iter().count() > 1;
                assert!(is_found == set.contains(byte) || (is_found && may_be_inexact));
            }
        }
    });
}

//! The bit vectors for long phrases and long lists, against the DFA and against dynamic programming.

use fastrand::Rng;

use super::approximate::misspell;
use super::random::{pick, text};
use super::{METRICS, find, rounds, within};
use crate::{Case, Metric, Searcher, align};

fn word(rng: &mut Rng, letters: &[char], length: usize) -> String {
    (0..length).map(|_| pick(rng, letters)).collect()
}

#[test]
fn a_long_phrase_is_found_at_its_distance() {
    for seed in rounds(60) {
        let rng = &mut Rng::with_seed(seed);
        let letters: Vec<char> = pick(rng, &["acgt", "abcdefghijklmnop", "aбвé語𐐀"])
            .chars()
            .collect();
        let length = pick(rng, &[66, 70, 127, 128, 129, 200]);
        let (phrase, metric) = (
            word(rng, &letters, length),
            pick(rng, &[Metric::Dirt, Metric::Dirt, Metric::Levenshtein]),
        );
        let limit = rng.u32(33..=length as u32 / 2);
        let edits = rng.u32(..limit + limit / 2);
        let typo = misspell(rng, &phrase, &letters, edits);
        let query = within(&phrase, limit, metric);
        let searcher = Searcher::new(&query).unwrap();
        let found = searcher.find_all(&typo).unwrap();
        let distance = |piece: &str| align(piece, &phrase, metric).unwrap().distance;
        let least = found.iter().map(|found| found.distance).min();
        assert!(least.unwrap_or(limit + 1) <= distance(&typo), "seed {seed}");
        for found in found {
            let alignment = searcher.alignment(&typo, found).unwrap();
            assert_eq!(
                (&alignment.word, alignment.distance),
                (&phrase, found.distance)
            );
            assert_eq!(
                found.distance,
                distance(&typo[found.range()]),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn phrases_with_conditions_options_and_line_breaks_agree_with_the_dfa() {
    let parts = [
        "a", "b", "c", "ab", "ca", " ", "-", "[ab]", "é", r"\n", "b?", "(?:a|bc)", ".",
    ];
    let ends = [
        "",
        "",
        "",
        r"\b",
        "^",
        "$",
        "(?<!a)",
        "(?=[b ])",
        r"(?:\b|\B)",
    ];
    for seed in rounds(400) {
        let rng = &mut Rng::with_seed(seed);
        let body: String = (0..rng.usize(4..9)).map(|_| pick(rng, &parts)).collect();
        let pattern = [pick(rng, &ends), &body, pick(rng, &ends)].concat();
        let query = within(
            &pattern,
            pick(rng, &[1, 2, 3, 3, 4, 7]),
            pick(rng, &METRICS),
        );
        find(
            &query,
            &text(
                rng,
                &["a", "b", "c", "ab", "ca", " ", "-", "é", "\n", "\r\n"],
                90,
            ),
        );
    }
}

#[test]
fn a_long_list_agrees_with_the_dfa() {
    for seed in rounds(120) {
        let rng = &mut Rng::with_seed(seed);
        let letters: Vec<char> = pick(rng, &["abcd", "abcdefghijklmnop-", "aбвéгд語 "])
            .chars()
            .collect();
        let (shortest, edits) = (rng.usize(3..10), pick(rng, &[1, 1, 1, 2, 2, 3]));
        let mut query = within("", edits, pick(rng, &METRICS));
        let lengths: Vec<usize> = (0..18).map(|_| shortest + rng.usize(..5)).collect();
        query.patterns = lengths
            .iter()
            .map(|&length| word(rng, &letters, length))
            .collect();
        (query.whole_word, query.case) = (
            rng.u32(..4) == 0,
            pick(rng, &[Case::Sensitive, Case::Insensitive]),
        );
        let mut text = String::new();
        for _ in 0..12 {
            let (word, edits) = (&query.patterns[rng.usize(..18)], rng.u32(..=edits));
            text += &(misspell(rng, word, &letters, edits)
                + pick(rng, &[" ", "\n", "", "A", "xyzzy plugh"]));
        }
        find(&query, &text);
    }
}

//! Exact search against the `regex` crate, and against the definitions where that has no answer.

use fastrand::Rng;
use regex::RegexBuilder;

use super::naive::Naive;
use super::random::{Grammar, pick, prose, text};
use super::{find, in_syntax, rounds, spans, with};
use crate::{Cancel, Query, Searcher, Syntax};

const LOOKS: &[&str] = &["(?=", "(?!", "(?<=", "(?<!"];

#[test]
fn matches_and_groups_are_those_of_the_regex_crate() {
    for seed in rounds(1200) {
        let rng = &mut Rng::with_seed(seed);
        let (pattern, text) = (
            Grammar::PLAIN.pattern(rng, 3),
            prose(rng, if seed % 8 == 0 { 400 } else { 30 }),
        );
        let peer = RegexBuilder::new(&pattern)
            .multi_line(true)
            .size_limit(1 << 28)
            .build()
            .unwrap();
        let searcher = Searcher::new(&Query::new(&pattern)).unwrap();
        let groups = |found| searcher.captures(&text, found, &Cancel::new()).unwrap();
        let ours: Vec<_> = find(&Query::new(&pattern), &text)
            .into_iter()
            .map(groups)
            .collect();
        let theirs: Vec<Vec<_>> = peer
            .captures_iter(&text)
            .map(|groups| {
                groups
                    .iter()
                    .map(|group| group.map(|group| group.range()))
                    .collect()
            })
            .collect();
        assert_eq!(ours, theirs, "{pattern:?} in {text:?}");
    }
}

#[track_caller]
fn check_against_definitions(pattern: &str, syntax: Syntax, text: &str) {
    assert_eq!(
        spans(&find(&in_syntax(syntax, pattern), text)),
        Naive::find(pattern, syntax, text),
        "{pattern:?} in {text:?}"
    );
}

#[test]
fn lookarounds_and_hollow_loops_mean_what_they_do_in_perl() {
    let grammar = Grammar {
        groups: LOOKS,
        has_hollow_loops: true,
        ..Grammar::PLAIN
    };
    for seed in rounds(1200) {
        let rng = &mut Rng::with_seed(seed);
        let pattern = format!(
            "{}{}{}){}",
            grammar.pattern(rng, 2),
            pick(rng, LOOKS),
            grammar.pattern(rng, 2),
            grammar.pattern(rng, 1)
        );
        check_against_definitions(&pattern, Syntax::Regex, &prose(rng, 14));
    }
}

#[test]
fn backreferences_and_atomic_groups_mean_what_they_do_in_perl() {
    let grammar = Grammar {
        groups: &["(?>", "(?>", "(?=", "(?<!"],
        has_hollow_loops: true,
        ..Grammar::PLAIN
    };
    for seed in rounds(800) {
        let rng = &mut Rng::with_seed(seed);
        let ending = pick(
            rng,
            &[r"\1", r"\1+", r"(?!\1)", r"(?=.\1)", r"(?>\1|a)", "(?>a*)"],
        );
        let pattern = format!(
            "({}){}{ending}",
            grammar.pattern(rng, 2),
            grammar.pattern(rng, 2)
        );
        check_against_definitions(&pattern, Syntax::Regex, &prose(rng, 14));
    }
}

#[test]
fn boolean_patterns_find_the_leftmost_longest() {
    let grammar = Grammar {
        groups: &["~(", "~(", "(?=", "("],
        operators: &["|", "&", "&.*"],
        has_hollow_loops: true,
        ..Grammar::PLAIN
    };
    for seed in rounds(800) {
        let rng = &mut Rng::with_seed(seed);
        check_against_definitions(&grammar.pattern(rng, 3), Syntax::Boolean, &prose(rng, 10));
    }
}

#[test]
fn crlf_gives_the_matches_of_lf() {
    let grammar = Grammar {
        groups: &["(?:", "(?=", "(?<=", "(?>"],
        ..Grammar::PLAIN
    };
    for seed in rounds(400) {
        let rng = &mut Rng::with_seed(seed);
        let (query, text) = (
            Query::new(grammar.pattern(rng, 3)),
            text(rng, &["a", "b", "\n", "\n", " "], 40),
        );
        let moved = |at: usize| at + text[..at].matches('\n').count();
        let expected: Vec<_> = find(&query, &text)
            .iter()
            .map(|found| (moved(found.start), moved(found.end)))
            .collect();
        assert_eq!(
            spans(&find(&query, &text.replace('\n', "\r\n"))),
            expected,
            "{query:?} in {text:?}"
        );
    }
}

#[test]
fn ignoring_accents_gives_the_matches_of_the_plain_text() {
    let letters = [
        ("e", 'e'),
        ("é", 'e'),
        ("e\u{301}", 'e'),
        ("a", 'a'),
        ("a\u{300}\u{316}", 'a'),
        ("й", 'и'),
        (" ", ' '),
        ("\n", '\n'),
    ];
    let atoms = &["e", "é", "a", "ea", "и", "[^e]", "[a-e]", ".", r"\w", r"\s"];
    let grammar = Grammar {
        atoms,
        groups: &["(?:", "(?=", "(?<=", "(?>"],
        assertions: &[r"\b", "^", "$"],
        ..Grammar::PLAIN
    };
    for seed in rounds(400) {
        let rng = &mut Rng::with_seed(seed);
        let (pattern, symbols) = (
            grammar.pattern(rng, 3),
            Vec::from_iter((0..rng.usize(..40)).map(|_| pick(rng, &letters))),
        );
        let (text, plain): (String, String) = symbols.iter().copied().unzip();
        let moved = |at: usize| {
            symbols[..plain[..at].chars().count()]
                .iter()
                .map(|symbol| symbol.0.len())
                .sum::<usize>()
        };
        let expected = find(&Query::new(pattern.replace('é', "e")), &plain);
        let expected: Vec<_> = expected
            .iter()
            .map(|found| (moved(found.start), moved(found.end)))
            .collect();
        assert_eq!(
            spans(&find(
                &with(&pattern, |query| query.ignore_accents = true),
                &text
            )),
            expected,
            "{pattern:?} in {text:?}"
        );
    }
}

#[test]
fn overlapping_search_has_each_patterns_match_at_each_start() {
    for seed in rounds(300) {
        let rng = &mut Rng::with_seed(seed);
        let patterns: Vec<String> = (0..rng.usize(1..4))
            .map(|_| Grammar::PLAIN.pattern(rng, seed as u32 % 3))
            .collect();
        let (text, mut expected) = (prose(rng, 20), Vec::new());
        for peer in patterns
            .iter()
            .map(|pattern| RegexBuilder::new(pattern).multi_line(true).build().unwrap())
        {
            let starts = (0..=text.len()).filter(|&start| text.is_char_boundary(start));
            expected.extend(
                starts
                    .filter_map(|start| {
                        peer.find_at(&text, start)
                            .filter(|found| found.start() == start)
                    })
                    .map(|found| (found.start(), found.end())),
            );
        }
        expected.sort_unstable();
        expected.dedup();
        let query = Query {
            patterns,
            overlapping: true,
            ..Query::default()
        };
        assert_eq!(
            spans(&find(&query, &text)),
            expected,
            "{query:?} in {text:?}"
        );
    }
}

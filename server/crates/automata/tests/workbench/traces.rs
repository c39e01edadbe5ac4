//! The search algorithms.

use std::ops::Range;

use derivex_automata::Algorithm::{self, *};
use derivex_automata::{Trace, trace};
use derivex_engine::{Query, Searcher};

use crate::*;

fn search(algorithm: Algorithm, pattern: &str, syntax: Syntax, text: &str) -> Trace {
    trace(
        algorithm,
        &[parse(pattern, syntax)],
        syntax,
        text,
        &budget(),
    )
    .unwrap()
}

fn starts(trace: &Trace) -> Vec<usize> {
    trace
        .occurrences()
        .iter()
        .map(|range| range.start)
        .collect()
}

#[test]
fn worked_occurrences() {
    for algorithm in [Dfa, Buczilowski] {
        let text = "It will have blood, they say; blood will have blood.";
        assert_eq!(
            starts(&search(algorithm, "b[a-z]*d", Syntax::Regex, text)),
            [13, 30, 46]
        );
        let found = search(algorithm, "1(0+1*02)", Syntax::Textbook, "11201012102");
        assert_eq!(found.occurrences(), [4..6, 8..10, 8..11]);
        assert_eq!(
            starts(&search(
                algorithm,
                "(ab+b)*ba",
                Syntax::Textbook,
                "cbbaaabbacc"
            ))[0],
            1
        );
    }
    for algorithm in Algorithm::ALL {
        let found = search(
            algorithm,
            "BANANA",
            Syntax::Regex,
            "I-WANT-TO-FLAVOR-NATURAL-BANANAS",
        );
        assert_eq!(starts(&found), [25], "{algorithm:?}");
    }
}

#[test]
fn commentz_walter_tables() {
    let report = search(
        CommentzWalter,
        "cacbaa|aba|acb|acbab|ccbab",
        Syntax::Regex,
        "",
    )
    .report(false);
    assert_shows(
        &report,
        "the shortest word has 3\nsymbol a b c other\nchar 1 1 2 4\n",
    );
    for (reads, shifts) in [
        ("ε b", "1 3"),
        ("a ab", "1 2"),
        ("ba", "1 1"),
        ("bc", "2 3"),
        ("bca", "2 2"),
        ("aa aab aba aabc aabca aabcac", "3 2"),
        ("bab babc babca babcc", "3 1"),
    ] {
        for read in reads.split(' ') {
            assert_shows(&report, &format!(" {read} {shifts}"));
        }
    }
}

#[test]
fn the_tables_of_one_word() {
    let report = |algorithm| search(algorithm, "BANANA", Syntax::Regex, "").report(false);
    assert_shows(&report(Horspool), "symbol A B N other\nshift 2 5 1 6\n");
    assert_shows(&report(Sunday), "symbol A B N other\nshift 1 6 2 7\n");
    assert_shows(&report(BoyerMoore), "distance 0 5 1 6\n");
    assert_shows(&report(BoyerMoore), "shift 1 4 6 2 6 6 6\n");
    let kmp = search(Kmp, "abab", Syntax::Regex, "").report(false);
    assert_shows(&kmp, "border 0 0 0 1 2\nshift 1 1 3 3 2\n");
}

#[test]
fn right_to_left_skips_what_left_to_right_reads() {
    let text = "x".repeat(60);
    let comparisons = |algorithm| search(algorithm, "abcdef", Syntax::Regex, &text).comparisons();
    assert_eq!(
        Algorithm::ALL.map(comparisons),
        [55, 60, 60, 10, 10, 8, 10, 10]
    );
}

#[test]
fn configurations_step_left_and_jump_right() {
    let report = search(Horspool, "ab", Syntax::Regex, "bbab").report(true);
    assert_shows(
        &report,
        "bb[q0]↑ab\n⊢ b[q1]b↑ab\n⊢ bbab[q0]↑\n⊢ bba[q1]b↑\n",
    );
}

#[test]
fn a_pattern_of_the_wrong_kind_is_refused() {
    for (algorithm, pattern, message) in [
        (
            Kmp,
            "a|b",
            "one word, but the pattern matches both \"a\" and \"b\"",
        ),
        (AhoCorasick, "a+", "more than the limit of 200"),
        (Dfa, r"\bcat", "no notion of anchors"),
        (Buczilowski, "", "nothing to search for"),
        (Sunday, "", "nothing to search for"),
        (Horspool, "a{201}", "limit of 200 characters"),
    ] {
        let result = trace(
            algorithm,
            &[regex(pattern)],
            Syntax::Regex,
            "text",
            &budget(),
        );
        assert_shows(&result.err().unwrap().to_string(), message);
    }
}

fn check(algorithms: &[Algorithm], pattern: &str, syntax: Syntax, text: &str) {
    let nfa = automaton(pattern, syntax, Method::Glushkov);
    let symbols: Vec<char> = text.chars().collect();
    let size = symbols.len();
    let pieces = (0..size).flat_map(|start| (start + 1..=size).map(move |end| start..end));
    let spell = |range: &Range<usize>| symbols[range.clone()].iter().collect::<String>();
    let expected: Vec<_> = pieces
        .filter(|range| nfa.run(&spell(range), &budget()).unwrap().accepted)
        .collect();
    let mut query = Query::new(pattern);
    (query.syntax, query.overlapping) = (syntax, true);
    let matches = Searcher::new(&query).unwrap().find_all(text).unwrap();
    let characters = |offset: usize| text[..offset].chars().count();
    let by_engine: Vec<_> = matches
        .iter()
        .map(|m| characters(m.start)..characters(m.end))
        .collect();
    // The engine reports one match from each start.
    assert!(by_engine.iter().all(|range| expected.contains(range)));
    assert!((expected.iter()).all(|range| by_engine.iter().any(|m| m.start == range.start)));
    for &algorithm in algorithms {
        let found = search(algorithm, pattern, syntax, text);
        assert_eq!(found.occurrences(), expected, "{algorithm:?}");
        // A jump automaton steps left by one, or jumps right of its mark.
        let json = serde_json::json!(found.describe(true));
        let place = |at: &serde_json::Value| ["head", "mark"].map(|key| at[key].as_u64().unwrap());
        let places: Vec<_> = json["configurations"]
            .as_array()
            .unwrap()
            .iter()
            .map(place)
            .collect();
        for pair in places.windows(2) {
            let ([head, mark], [next_head, next_mark]) = (pair[0], pair[1]);
            let steps = next_head + 1 == head && next_mark == mark;
            let jumps = next_head == next_mark && next_mark > mark;
            assert!(steps || jumps, "{algorithm:?}: {pair:?}");
        }
    }
}

fn strings(lengths: Range<usize>) -> impl Strategy<Value = String> {
    let symbol = prop::sample::select(&['a', 'a', 'a', 'b', 'b', 'b', 'c', 'é'][..]);
    prop::collection::vec(symbol, lengths).prop_map(String::from_iter)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn all_find_one_word(word in strings(1..6), around in prop::collection::vec(strings(0..8), 1..4)) {
        check(&Algorithm::ALL, &word, Syntax::Literal, &around.join(&word));
    }

    #[test]
    fn four_find_a_set(words in prop::collection::vec(strings(1..6), 1..5), gap in strings(0..6)) {
        let algorithms = [AhoCorasick, CommentzWalter, Dfa, Buczilowski];
        check(&algorithms, &words.join("|"), Syntax::Regex, &words.join(&gap));
    }

    #[test]
    fn two_find_an_expression(pattern in textbook_patterns(), tail in strings(1..3), text in strings(0..20)) {
        check(&[Dfa, Buczilowski], &format!("({pattern}+b){tail}"), Syntax::Textbook, &text);
    }
}

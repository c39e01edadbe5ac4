//! Texts and queries of real size, with the engine's real windows and caches. A search that took
//! quadratic or exponential time here would not finish.

use derivex_engine::{Cancel, Error, Fuzzy, LiveIndex, Query, Searcher};
use ropey::Rope;

#[track_caller]
fn count(query: &Query, text: &str) -> usize {
    let searcher = Searcher::new(query).unwrap();
    let indexed = LiveIndex::new(searcher.clone(), text.len())
        .count(&Rope::from(text), &Cancel::new())
        .unwrap();
    assert_eq!(searcher.find_all(text).unwrap().len(), indexed, "{query:?}");
    indexed
}

fn random_text(seed: u64, letters: &str, length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length)
        .map(|_| char::from(letters.as_bytes()[rng.usize(..letters.len())]))
        .collect()
}

#[test]
fn patterns_that_stall_other_engines_stay_linear() {
    let size = 400_000;
    let text = "A".repeat(size);
    for (pattern, expected) in [
        (".*[^A-Z]|[A-Z]", size),
        ("(.+?)+X", 0),
        ("(A|AA)+B", 0),
        (r"\w*\w*\w*=", 0),
        ("A(?=.*X)", 0),
        ("A(?=.*$)", size),
        ("(?<=^A*)A", size),
        (r"(A*)*\1[^A]", 0),
        ("A{10000}", size / 10_000),
        (r"\w{10000}", size / 10_000),
        (".{10000,}$", 1),
    ] {
        assert_eq!(count(&Query::new(pattern), &text), expected, "{pattern}");
    }
    let mut overlapping = Query::new("A+");
    overlapping.overlapping = true;
    assert_eq!(count(&overlapping, &text[..size / 4]), size / 4);
    let mut approximate = Query::new("AAB.*X|AAC");
    approximate.fuzzy = Some(Fuzzy::default());
    assert_eq!(count(&approximate, &text), size / 3);
}

#[test]
fn exponentially_many_states_outlive_the_cache() {
    let text = random_text(1, "ab", 60_000) + "a" + &"b".repeat(24) + "c";
    assert_eq!(count(&Query::new("[ab]*a[ab]{24}c"), &text), 1);
}

#[test]
fn ten_thousand_words_are_found_as_the_regex_crate_finds_them() {
    let mut query = Query::default();
    query.patterns = (0..10_000)
        .map(|seed| random_text(seed, "abcdefghij", 4 + seed as usize % 5))
        .collect();
    let text = random_text(0, "abcdefghij ", 50_000);
    let peer = regex::RegexBuilder::new(&query.patterns.join("|"))
        .size_limit(1 << 28)
        .build()
        .unwrap();
    let ours = Searcher::new(&query).unwrap().find_all(&text).unwrap();
    assert!(
        ours.iter()
            .map(|found| found.range())
            .eq(peer.find_iter(&text).map(|found| found.range()))
    );
}

#[test]
fn running_out_of_steps_is_an_error_and_not_an_empty_result() {
    let searcher = Searcher::new(&Query::new(r"^(A*)*\1B\1C")).unwrap();
    let outcome = searcher.find_all(&("A".repeat(60) + "B" + &"A".repeat(61) + "C"));
    assert!(
        matches!(outcome, Err(Error::Limit(message)) if message.contains("backtracks too much"))
    );
}

#[test]
fn the_longest_and_deepest_patterns_fit_an_ordinary_stack() {
    let nested = "(a|".repeat(190) + "b" + &")*".repeat(190) + "c";
    assert_eq!(count(&Query::new(nested), "abc c"), 2);
    assert_eq!(count(&Query::new("a?".repeat(40_000) + "b"), "aab"), 1);
    assert_eq!(
        count(
            &Query::new("(?=".repeat(190) + "ab" + &")".repeat(190)),
            "ab a"
        ),
        1
    );
}

#[test]
fn a_slow_cold_scan_holds_up_no_other() {
    let text = random_text(2, "ab", 8_000_000);
    let cancel = Cancel::new();
    std::thread::scope(|scope| {
        let slow = scope.spawn(|| {
            let searcher = Searcher::new(&Query::new("[ab]*a[ab]{200}b[ab]{200}a")).unwrap();
            LiveIndex::new(searcher, text.len()).count(&text, &cancel)
        });
        for _ in 0..3 {
            assert_eq!(
                count(&Query::new("abbbbbba"), &text),
                text.matches("abbbbbba").count()
            );
        }
        cancel.cancel();
        assert_eq!(slow.join().unwrap(), Err(Error::Cancelled));
    });
}

//! Texts and queries of real size, with the engine's real windows and caches. A search that took
//! quadratic or exponential time here would not finish.

use derivex_engine::{Cancel, Case, Error, Fuzzy, LiveIndex, Query, Searcher};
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
    for pattern in ["[ab]*a[ab]{24}c", "[ab]*a(?:[ab]{2}){12}c"] {
        assert_eq!(count(&Query::new(pattern), &text), 1);
    }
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
fn a_whole_dictionary_is_accepted_with_any_options() {
    let mut query = Query::default();
    query.patterns = (0..130_000)
        .map(|number| format!("{number:06}word"))
        .collect();
    let text = "000007word, 129999WORD 130000word x000001word";
    assert_eq!(count(&query, text), 2);
    (query.whole_word, query.case) = (true, Case::Insensitive);
    assert_eq!(count(&query, text), 2);
}

#[test]
fn long_gaps_cost_no_state_for_each_count() {
    let text = random_text(3, "abcdefgh ", 400_000) + "z";
    assert_eq!(count(&Query::new("a.{0,9000}?z"), &text), 1);
    assert_eq!(count(&Query::new("a.{0,900}b.{0,900}c.{0,900}y"), &text), 0);
    assert_eq!(count(&Query::new(".{5000}z"), &text), 1);
}

#[test]
fn nested_repetitions_before_a_backreference_take_polynomial_time() {
    let text = "A".repeat(60) + "B" + &"A".repeat(61) + "C";
    assert_eq!(count(&Query::new(r"^(A*)*\1B\1C"), &text), 0);
    let text = "bc".repeat(20) + "aac";
    let searcher = Searcher::new(&Query::new(r"((?:.+)+)(?:a+)+\1")).unwrap();
    let found = searcher.find_all(&text).unwrap();
    assert_eq!((found.len(), found[0].start, found[0].end), (1, 39, 43));
}

#[test]
fn running_out_of_steps_is_an_error_and_not_an_empty_result() {
    let searcher = Searcher::new(&Query::new(r"^(?=(A*)*\1B\1C)")).unwrap();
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
            let searcher =
                Searcher::new(&Query::new("[ab]*a(?:[ab]{2}){100}b(?:[ab]{2}){100}a")).unwrap();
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

/// The number of matches whose last group is set, read one at a time from a string and all together from a rope.
#[track_caller]
fn count_groups(pattern: &str, text: &str, one_at_a_time: bool) -> usize {
    let (searcher, rope, cancel) = (
        Searcher::new(&Query::new(pattern)).unwrap(),
        Rope::from(text),
        Cancel::new(),
    );
    let mut reader = searcher.group_reader(&rope, &cancel);
    let has_last_group = |found: &_| {
        let groups = reader.read(*found).unwrap();
        if one_at_a_time {
            assert_eq!(searcher.captures(text, *found, &cancel).unwrap(), groups);
        }
        groups[groups.len() - 1].is_some()
    };
    searcher
        .find_all(text)
        .unwrap()
        .into_iter()
        .filter(has_last_group)
        .count()
}

#[test]
fn reading_groups_is_linear_beside_a_lookaround_that_reads_far() {
    let words = 60_000;
    let text = format!(
        "Holmes {}Watson {}",
        "so We 12 ".repeat(words / 3),
        "- W ".repeat(words)
    );
    for (pattern, expected) in [
        (r"(\w\w)(?=[\s\S]*Watson)", words + 3),
        (r"(?<=Holmes[\s\S]*)\b(\w\w)\b", words),
        (r"\b(\w\w)(?=[\s\S]*Watson)( +)", words),
        (
            r"(?:[a-z]+(?![\s\S]*Moriarty)|(\d+)(?=[\s\S]*Watson)) ",
            words / 3,
        ),
    ] {
        assert_eq!(count_groups(pattern, &text, true), expected, "{pattern}");
    }
    // Here the groups depend on the far text, so only a reader that remembers it can be linear.
    for (pattern, expected) in [
        (r"\d\d(?=[\s\S]*Moriarty)|(\d\d)", words / 3),
        (r"\d\d(?=[\s\S]*(Moriarty))|(\d\d)", words / 3),
        (r"\d\d(?=[\s\S]*(W[a-z]{5}))", words / 3),
        (r"\d\d(?=[\s\S]*?(W[a-z]{5}))", words / 3),
        (r"\d\d(?=([^-]*)-)", words / 3),
        (r"(?s)\G.+?\K(\d\d)", words / 3),
    ] {
        assert_eq!(count_groups(pattern, &text, false), expected, "{pattern}");
    }
}

#[test]
fn duplicates_are_found_among_ten_thousand_lines() {
    for line in ["{}", "    line number {} of the list", "строка {}"] {
        let numbers = (0..10_000).chain([7, 9_999]);
        let text: String = numbers
            .map(|number| line.replace("{}", &number.to_string()) + "\n")
            .collect();
        for pattern in [r"^(.+)$(?=[\s\S]*^\1$)", r"(?i)^(.+)$(?=(?s:.*?)\n\1$)"] {
            assert_eq!(count(&Query::new(pattern), &text), 2, "{pattern} in {line}");
        }
    }
}

#[test]
fn recursion_goes_as_deep_as_the_text() {
    let text = "(".repeat(100_000) + &")".repeat(100_000);
    assert_eq!(count(&Query::new(r"\((?:[^()]++|(?R))*\)"), &text), 1);
    assert_eq!(count(&Query::new(r"\((?>[^()]+|(?R))*+\)"), &text), 1);
}

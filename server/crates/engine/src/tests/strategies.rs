//! The shortcuts of exact search against the plain DFA, on texts that are long enough for each to
//! take over and to hand back. [`find`] does the comparing.

use fastrand::Rng;

use super::random::{Grammar, pick, text};
use super::{find, rounds, with};

const PIECES: &[&str] = &[
    "a", "a", "b", "b", "c", "ab", "abc", "aaaaaaa", "é", "語", " ", " ", "1", "\n", "\r\n", "\r",
];

fn check(rounds: std::ops::Range<u64>, pattern: impl Fn(&mut Rng) -> String) {
    for seed in rounds {
        let rng = &mut Rng::with_seed(seed);
        let query = with(&pattern(rng), |query| query.whole_word = seed % 16 == 0);
        let pieces = &PIECES[..pick(rng, &[4, 8, 12, 16])];
        find(&query, &text(rng, pieces, 200));
    }
}

/// A pattern with some long counts, and some pieces between them.
pub fn pattern_with_gaps(rng: &mut Rng) -> String {
    let sets = [".", ".", "(?s:.)", "[ab]", "[^c]", r"\w", r"[\s\w]"];
    let counts = [
        "{3}", "{0,3}", "{0,9}", "{0,9}?", "{2,6}", "{2,6}?", "{7}", "{0,30}", "{1,30}?",
    ];
    let grammar = Grammar {
        groups: &["(?:", "(?=", "(?<!"],
        ..Grammar::PLAIN
    };
    let piece = |rng: &mut Rng| match rng.u32(..6) {
        0 => String::new(),
        1 | 2 => grammar.pattern(rng, 1),
        _ => pick(rng, &["a", "b", "c", "ab", "é", "a+", "b?"]).into(),
    };
    let sequence = |rng: &mut Rng| {
        let gaps = pick(rng, &[1, 1, 1, 2]);
        let gap = |_| piece(rng) + pick(rng, &sets) + pick(rng, &counts);
        (0..gaps).map(gap).collect::<String>() + &piece(rng)
    };
    let (first, second) = (sequence(rng), sequence(rng));
    match rng.u32(..8) {
        0 => format!("{first}|{second}"),
        1 => format!("(?:{first}|a){second}"),
        2 => format!("a{}{first})", pick(rng, &["(?=", "(?!", "(?<="])),
        3 => format!("(?:{first})?{second}"),
        4 => first + &second,
        _ => first,
    }
}

#[test]
fn lanes_and_the_prefilter_find_what_one_walk_finds() {
    let grammar = Grammar {
        has_hollow_loops: true,
        ..Grammar::PLAIN
    };
    check(rounds(400), |rng| grammar.pattern(rng, 3));
}

#[test]
fn lookarounds_that_are_carried_or_settled_mean_what_their_questions_do() {
    let grammar = Grammar {
        atoms: &[
            "a", "b", "c", "ab", "é", " ", ".", ".*", r"\w", "[^a]", r"\n", r"\r",
        ],
        groups: &["(?=", "(?!", "(?<=", "(?<!"],
        ..Grammar::PLAIN
    };
    check(rounds(500), |rng| {
        let look = format!("{}{})", pick(rng, grammar.groups), grammar.pattern(rng, 2));
        let (one, other) = (grammar.pattern(rng, 1), grammar.pattern(rng, 2));
        match rng.u32(..4) {
            0 => format!("{look}{other}"),
            1 => format!("{other}{look}"),
            2 => format!("(?:{look}.)+{one}"),
            _ => format!("{one}{look}{other}"),
        }
    });
}

#[test]
fn lanes_go_on_after_reading_past_a_match_in_vain() {
    check(rounds(300), |rng| {
        let [start, middle, end] = [(); 3].map(|()| Grammar::PLAIN.pattern(rng, 1));
        match rng.u32(..3) {
            0 => format!("(?:{start})(?:(?:{middle})(?:{end}))?"),
            1 => format!("(?:{start})[^c]*(?:{end})"),
            _ => format!("(?:{start})b(?:{middle})c|{end}"),
        }
    });
}

#[test]
fn gaps_find_what_counting_finds() {
    check(rounds(300), pattern_with_gaps);
}

#[test]
fn lists_of_words_find_what_their_union_finds() {
    check(rounds(200), |rng| {
        let letters = pick(
            rng,
            &[
                &["a", "b", "c", "é", "aaaa", " "][..],
                &["a", "b", "[bc]", "(?i:A)", "c+"],
            ],
        );
        let word = |_| text(&mut rng.fork(), letters, 5) + pick(rng, &letters[..4]);
        let words = Vec::from_iter((0..24).map(word)).join("|");
        format!("(?:{words}){}", pick(rng, &["", "", "", "c", r"\b", "?"]))
    });
}

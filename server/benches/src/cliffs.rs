//! The approximate searches that are most at risk of being slow: those with many matches, many edits
//! or many words.

use std::collections::BTreeSet;

use derivex_engine::{Case, Fuzzy, Query, Searcher, Syntax};

use crate::corpus::Language::{English, Russian};
use crate::corpus::{Corpus, prefix};
use crate::measure::{
    Ratios, Tally, cell, details, figure, header, seconds, seconds_in_turn, speed,
};
use crate::tools::Tool;

/// Each with the flags of `derivex find`.
const EVERYDAY: &[(&str, &str, u32)] = &[
    ("the", "", 1),
    ("that", "", 1),
    ("which", "", 2),
    ("house", "-i", 1),
    ("people", "-i", 2),
    ("the", "-w", 1),
    ("there", "-w -i", 1),
    ("résumé", "--ignore-accents", 2),
    ("said to him", "--ignore-spacing --ignore-variants", 2),
    ("что", "", 1),
    ("привет", "-i --ignore-accents", 2),
    (r"\d{4}-\d\d-\d\d", "", 1),
];

fn query(pattern: &str, flags: &str, edits: u32) -> Query {
    let (mut query, has) = (Query::new(pattern), |flag| {
        flags.split(' ').any(|its| its == flag)
    });
    query.fuzzy = (edits > 0).then(|| Fuzzy {
        max_distance: Some(edits),
        ..Fuzzy::default()
    });
    query.syntax = if has("-F") {
        Syntax::Literal
    } else {
        Syntax::Regex
    };
    query.case = if has("-i") {
        Case::Insensitive
    } else {
        Case::Sensitive
    };
    (query.whole_word, query.ignore_accents) = (has("-w"), has("--ignore-accents"));
    (query.ignore_spacing, query.ignore_variants) =
        (has("--ignore-spacing"), has("--ignore-variants"));
    query
}

/// Compiles a query and lists its matches, as a first search does.
fn from_cold(query: &Query, text: &str) -> Tally {
    Tally::ours(&Searcher::new(query).expect("the cases are valid"), text)
}

/// Short and common words, and dates in a table of them.
pub fn everyday(corpus: &Corpus) {
    let row = |row: usize| {
        format!(
            "{row},user{},2031-{:02}-{:02},{}.50\n",
            row % 97,
            row % 12 + 1,
            row % 28 + 1,
            row * 37 % 9973
        )
    };
    let table: String = (0..400_000).map(row).collect();
    header(&["pattern", "flags", "k", "matches in a MB", "MB/s", "ugrep"]);
    for &(pattern, flags, edits) in EVERYDAY {
        let language = if pattern.contains(|letter| ('а'..='я').contains(&letter)) {
            Russian
        } else {
            English
        };
        let Some(prose) = corpus.text(language, pattern) else {
            continue;
        };
        let text = if pattern.contains('\\') {
            &table
        } else {
            prose
        };
        let query = query(pattern, flags, edits);
        let mut peer = Tool::ugrep(pattern, edits);
        peer.arguments
            .extend(flags.split_whitespace().map(String::from));
        println!(
            "| {} | {flags} | {edits} | {} | {:.0} | {} |",
            cell(pattern),
            from_cold(&query, text).count * 1_000_000 / text.len(),
            speed(text, || from_cold(&query, text)),
            figure(peer.speed(text)),
        );
    }
}

/// A sentence and a paragraph of the text, with a typo in every 40 characters.
pub fn long_phrases(corpus: &Corpus) {
    let Some(text) = corpus.unrepeated(English) else {
        return;
    };
    let text = &text[text.ceil_char_boundary(text.len().saturating_sub(580_000))..];
    let words = text[text.ceil_char_boundary(text.len() / 2)..]
        .split_whitespace()
        .skip(1);
    let passage = Vec::from_iter(words.take(1000)).join(" ");
    let passage = passage
        .chars()
        .enumerate()
        .map(|(at, letter)| if at % 40 == 39 { 'q' } else { letter });
    details(&[
        "characters",
        "k",
        "tre-agrep ms",
        "Derivex ms",
        "ignoring spacing",
    ]);
    let (mut plain, mut spaced, mut longest) = (Ratios::default(), Ratios::default(), 0.0_f64);
    for (length, distances) in [
        (145, &[1, 4, 8, 16, 18, 20, 32, 48, 72][..]),
        (1000, &[50, 200, 500]),
    ] {
        let phrase: String = passage.clone().take(length).collect();
        for &edits in distances {
            let [ours, ignoring] = ["-F", "-F --ignore-spacing"].map(|flags| {
                let query = query(&phrase, flags, edits);
                seconds(|| from_cold(&query, text))
            });
            // tre-agrep takes the same time on every line, and seconds on them all.
            let mut peer = Tool::tre_agrep(&phrase, edits);
            peer.arguments.insert(0, "--literal".into());
            let theirs = peer
                .speed(prefix(text, 15_000_000 / length))
                .map(|speed| text.len() as f64 / 1e6 / speed);
            let case = format!("{length} characters, k = {edits}");
            theirs.inspect(|theirs| plain.add(&case, theirs / ours));
            theirs.inspect(|theirs| spaced.add(&case, theirs / ignoring));
            longest = longest.max(ours).max(ignoring);
            let theirs = figure(theirs.map(|seconds| seconds * 1e3));
            eprintln!(
                "| {length} | {edits} | {theirs} | {:.1} | {:.1} |",
                ours * 1e3,
                ignoring * 1e3
            );
        }
    }
    plain.summarise("Over tre-agrep");
    spaced.summarise("With `ignoreSpacing`, over tre-agrep without it");
    println!("- The slowest case takes {:.0} ms.", longest * 1e3);
}

/// 1,500 of the text's own words, within edits and exactly.
pub fn word_lists(corpus: &Corpus) {
    header(&[
        "text",
        "letters",
        "k",
        "matches",
        "exact matches",
        "MB/s",
        "time over that of the exact list",
    ]);
    for (language, shortest, edits) in [
        (English, 5, 1),
        (English, 8, 1),
        (Russian, 7, 1),
        (English, 8, 2),
    ] {
        let Some(text) = corpus.unrepeated(language) else {
            continue;
        };
        let words = text.split(|letter: char| !letter.is_alphabetic());
        let words = words.filter(|word| {
            word.chars().count() >= shortest && word.chars().all(char::is_lowercase)
        });
        let mut words = Vec::from_iter(BTreeSet::from_iter(words));
        fastrand::Rng::with_seed(1).shuffle(&mut words);
        let [near, exact] = [edits, 0].map(|edits| {
            let mut query = query("", "-F", edits);
            query.patterns = words.iter().take(1500).map(|&word| word.into()).collect();
            query
        });
        let [ours, exactly] =
            seconds_in_turn(|| from_cold(&near, text), || from_cold(&exact, text));
        println!(
            "| {language:?} | {shortest} or more | {edits} | {} | {} | {:.0} | {:.1} |",
            from_cold(&near, text).count,
            from_cold(&exact, text).count,
            text.len() as f64 / 1e6 / ours,
            ours / exactly,
        );
    }
}

//! What a keystroke costs: in the text, and in the pattern.

use std::time::Instant;

use derivex_engine::{Cancel, Fuzzy, LiveIndex, Query, Searcher};
use ropey::Rope;

use crate::cases::{self, Case};
use crate::corpus::{Corpus, Language, prefix};
use crate::exact::searcher;
use crate::measure::{Ratios, Tally, cell, details, header, seconds, seconds_in_turn};

/// About 60 lines.
const SCREEN: usize = 4000;

pub fn edits(corpus: &Corpus) {
    header(&[
        "text",
        "pattern",
        "k",
        "rescan of 16 MB, µs",
        "edit and recount, µs",
        "ratio",
        "at 160 MB, µs",
        "160 / 16",
    ]);
    for (pattern, edits, is_one_line) in [
        (r"\b\w+ing\b", 0, false),
        (r"\b\w+ing\b", 0, true),
        (r"\w+\s+Holmes", 0, false),
        ("\"[^\"]*\"", 0, false),
        (r"\w+", 0, false),
        ("(?s)door.{0,2000}?window", 0, false),
        ("[A-Z][a-z]+ Street", 2, false),
        ("[A-Z][a-z]+ Street", 2, true),
    ] {
        let Some(text) = corpus.text(Language::English, pattern) else {
            continue;
        };
        let text = if is_one_line {
            text.replace('\n', " ")
        } else {
            text.into()
        };
        let mut query = Query::new(pattern);
        query.fuzzy = (edits > 0).then(|| Fuzzy {
            max_distance: Some(edits),
            ..Fuzzy::default()
        });
        let (searcher, rope) = (
            Searcher::new(&query).expect("the cases are valid"),
            Rope::from(&*text),
        );
        let rescan = seconds(|| searcher.count(&rope, &Cancel::new())) * 1e6;
        let (small, large) = (
            edit_and_recount(&searcher, rope),
            edit_and_recount(&searcher, Rope::from(text.repeat(10))),
        );
        let shape = if is_one_line { "one line" } else { "lines" };
        println!(
            "| {shape} | {} | {edits} | {rescan:.0} | {small:.1} | {:.0} | {large:.1} | {:.2} |",
            cell(pattern),
            rescan / small,
            large / small
        );
    }
}

/// The median, in µs, of inserting a word at a random place in the rope and counting again.
fn edit_and_recount(searcher: &Searcher, mut rope: Rope) -> f64 {
    let (cancel, mut rng) = (Cancel::new(), fastrand::Rng::with_seed(1));
    let mut index = LiveIndex::new(searcher.clone(), rope.len_bytes());
    let mut count = index.count(&rope, &cancel);
    let mut times = [(); 1001].map(|()| {
        let character = rng.usize(..rope.len_chars());
        let began = Instant::now();
        let at = rope.char_to_byte(character);
        rope.insert(character, "going ");
        index.edit(at..at, "going ".len());
        count = index.count(&rope, &cancel);
        began.elapsed()
    });
    assert_eq!(count, searcher.count(&rope, &cancel));
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e6
}

pub fn first_screen(corpus: &Corpus) {
    details(&["text", "pattern", "Derivex µs", "regex µs", "ratio"]);
    let mut ratios = Ratios::default();
    for Case {
        cells,
        pattern,
        text,
        ..
    } in cases::plain(corpus)
    {
        let screen = prefix(text, SCREEN);
        let ours = || Tally::ours(&searcher(pattern), screen);
        let theirs = || {
            Tally::of(
                regex::Regex::new(pattern)
                    .expect("the cases are valid")
                    .find_iter(screen)
                    .map(|found| (found.start(), found.end())),
            )
        };
        assert_eq!(ours(), theirs(), "{pattern}");
        let [ours, theirs] = seconds_in_turn(ours, theirs).map(|seconds| seconds * 1e6);
        ratios.add(&cells, theirs / ours);
        eprintln!(
            "| {cells} | {ours:.1} | {theirs:.1} | {:.2} |",
            theirs / ours
        );
    }
    ratios.summarise("Over the regex crate");
}

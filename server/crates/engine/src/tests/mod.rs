//! Tests of the engine as a whole. They live inside the crate because its windows, blocks and
//! caches shrink to a few bytes under `cfg(test)`, so that short texts cross all their boundaries.

mod approximate;
mod cases;
mod exact;
mod folding;
mod groups;
mod line_breaks;
mod live;
mod naive;
mod pcre;
mod phrases;
mod plausibility;
mod random;
mod strategies;

use ropey::{Rope, RopeBuilder};

use crate::query::parse::parse_all;
use crate::skip::simd::Isa;
use crate::{Cancel, Fuzzy, LiveIndex, Match, Metric, Query, Searcher, Syntax};

const METRICS: [Metric; 3] = [Metric::Hamming, Metric::Levenshtein, Metric::Dirt];

/// How many random cases to try; `DERIVEX_ROUNDS=100` multiplies it.
fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("DERIVEX_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

fn with(pattern: &str, change: impl FnOnce(&mut Query)) -> Query {
    let mut query = Query::new(pattern);
    change(&mut query);
    query
}

fn in_syntax(syntax: Syntax, pattern: &str) -> Query {
    with(pattern, |query| query.syntax = syntax)
}

fn within(pattern: &str, edits: u32, metric: Metric) -> Query {
    with(pattern, |query| {
        query.fuzzy = Some(Fuzzy {
            max_distance: Some(edits),
            metric,
        })
    })
}

fn with_shortcuts(query: &Query, shortcuts: Option<Isa>) -> Searcher {
    let compiled =
        parse_all(query).and_then(|patterns| Searcher::compile(query, patterns, shortcuts));
    compiled.unwrap_or_else(|error| panic!("{query:?}: {error}"))
}

fn rope_of_tiny_chunks(text: &str) -> Rope {
    let (mut builder, mut rest) = (RopeBuilder::new(), text);
    while !rest.is_empty() {
        let mut size = rest.ceil_char_boundary(1 + rest.len() % 5);
        size += usize::from(rest[..size].ends_with('\r') && rest[size..].starts_with('\n'));
        builder._append_chunk(&rest[..size]);
        rest = &rest[size..];
    }
    builder._finish_no_fix()
}

fn collect(
    search: impl FnOnce(&mut dyn FnMut(Match) -> std::ops::ControlFlow<()>) -> Result<(), crate::Error>,
) -> Vec<Match> {
    let mut matches = Vec::new();
    search(&mut |found| {
        matches.push(found);
        std::ops::ControlFlow::Continue(())
    })
    .unwrap();
    matches
}

/// The matches, which must be the same by every path: the plain DFA and each instruction set's
/// shortcuts, on a string and on a rope, listed, counted and indexed.
#[track_caller]
fn find(query: &Query, text: &str) -> Vec<Match> {
    let plain = with_shortcuts(query, None);
    let expected = plain.find_all(text).unwrap();
    for isa in Isa::available() {
        let found = with_shortcuts(query, Some(isa)).find_all(text).unwrap();
        assert_eq!(found, expected, "{isa:?}: {query:?} in {text:?}");
    }
    let (searcher, rope, cancel) = (
        Searcher::new(query).unwrap(),
        rope_of_tiny_chunks(text),
        Cancel::new(),
    );
    assert_eq!(
        searcher.find_all(&rope).unwrap(),
        expected,
        "on a rope: {query:?} in {text:?}"
    );
    assert_eq!(
        searcher.count(text, &cancel).unwrap(),
        expected.len(),
        "counted: {query:?} in {text:?}"
    );
    let indexed = collect(|visit| {
        LiveIndex::new(searcher, text.len()).for_each(&rope, 0..text.len(), &cancel, visit)
    });
    assert_eq!(indexed, expected, "indexed: {query:?} in {text:?}");
    expected
}

fn spans(matches: &[Match]) -> Vec<(usize, usize)> {
    matches
        .iter()
        .map(|found| (found.start, found.end))
        .collect()
}

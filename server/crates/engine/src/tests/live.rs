//! The live index against a fresh search, and the work that it does.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::random::{Grammar, pick, text};
use super::{METRICS, collect, rope_of_tiny_chunks, rounds, with, with_shortcuts, within};
use crate::scan::{Carry, Output};
use crate::{Cancel, Error, LiveIndex, Match, Metric, Query, Searcher};

const PIECES: &[&str] = &[
    "a", "a", "b", "c", "abc", "aaaaaaaa", "é", "\u{301}", "😀", " ", " ", "\"", "\n", "\r",
    "\r\n", "/*", "*/", "ß", "\u{AD}", "℀",
];

fn query(rng: &mut Rng) -> Query {
    let known = [
        "aa",
        "abc|ab|é",
        "\"[^\"]*\"",
        r"(?s)/\*.*?\*/",
        r"\b\w+c\b",
        r"^\w*\n",
        "a*",
        r"(\w)\1",
        "a(?=.*c)",
        "(?<=b[^c]*)a",
        ".*[^a]|a",
        "a{70}",
    ];
    let grammar = Grammar {
        groups: &["(?:", "(?=", "(?<!"],
        has_hollow_loops: true,
        ..Grammar::PLAIN
    };
    let mut query = match rng.u32(..9) {
        7 | 8 => return Query::new(super::pcre::pattern(rng)),
        6 => Query::new(super::strategies::pattern_with_gaps(rng)),
        0 | 1 => Query::new(pick(rng, &known)),
        2 => within(
            pick(
                rng,
                &[
                    "abca", "abc abc", "a+bc+", r"\w+ ab", r"ab\sab", "a.*?bca", r"\babc\b",
                ],
            ),
            rng.u32(1..3),
            pick(rng, &METRICS),
        ),
        _ => Query::new(grammar.pattern(rng, 3)),
    };
    (query.overlapping, query.ignore_accents) = (rng.u32(..8) == 0, rng.u32(..6) == 0);
    (query.ignore_spacing, query.ignore_variants) = (rng.u32(..6) == 0, rng.u32(..6) == 0);
    query
}

fn boundary(rng: &mut Rng, text: &str, range: std::ops::RangeInclusive<usize>) -> usize {
    text.floor_char_boundary(rng.usize(range))
}

#[test]
fn live_results_equal_a_fresh_search_after_every_edit() {
    let cancel = &Cancel::new();
    for seed in rounds(380) {
        let rng = &mut Rng::with_seed(seed);
        let (query, mut document) = (query(rng), text(rng, PIECES, 120));
        let (searcher, plain) = (Searcher::new(&query).unwrap(), with_shortcuts(&query, None));
        let mut index = LiveIndex::new(searcher.clone(), document.len());
        for _ in 0..12 {
            for _ in 0..pick(rng, &[1, 1, 1, 5]) {
                let start = boundary(rng, &document, 0..=document.len());
                let (removed, added) = (pick(rng, &[0, 0, 1, 4, 60]), pick(rng, &[0, 1, 1, 40]));
                let (end, new) = (
                    boundary(rng, &document, start..=start + removed),
                    text(rng, PIECES, added),
                );
                document.replace_range(start..end, &new);
                index.edit(start..end, new.len());
            }
            let (rope, all) = (
                rope_of_tiny_chunks(&document),
                plain.find_all(&document).unwrap(),
            );
            let start = boundary(rng, &document, 0..=document.len());
            let range = start..boundary(rng, &document, start..=start + 30);
            let case = format!("seed {seed}: {query:?} in {range:?} of {document:?}");
            let mut near: Vec<Match> = all
                .iter()
                .copied()
                .filter(|found| found.end >= range.start && found.start <= range.end)
                .collect();
            let rank = rng.usize(..=all.len());

            assert_eq!(index.count(&rope, cancel).unwrap(), all.len(), "{case}");
            assert_eq!(
                collect(|visit| index.for_each(&rope, 0..document.len(), cancel, visit)),
                all,
                "{case}"
            );
            assert_eq!(
                collect(|visit| index.for_each(&rope, range.clone(), cancel, visit)),
                near,
                "{case}"
            );
            assert_eq!(
                collect(|visit| searcher.for_each(&rope, range.clone(), cancel, visit)),
                near,
                "without an index, {case}"
            );
            assert_eq!(
                index.rank(&rope, start, cancel).unwrap(),
                all.partition_point(|found| found.start < start),
                "{case}"
            );
            assert_eq!(
                index.nth(&rope, rank, cancel).unwrap(),
                all.get(rank).copied(),
                "{case}"
            );
            near.sort_by_key(|found| found.distance);
            assert_eq!(
                collect(|visit| index.best(&rope, range.clone(), cancel, visit)),
                near,
                "{case}"
            );
        }
    }
}

#[test]
fn a_block_of_one_long_line_depends_only_on_the_text_near_it() {
    let document = "walking \"to\" Baker Stret, /* then */ home; ".repeat(200);
    let exact = [
        r"\b\w+ing\b",
        "\"[^\"]*\"",
        r"(?s)/\*.*?\*/",
        r"\w+(?=,)",
        r"(\w)\1",
        "home",
        r"\s+\S",
    ]
    .map(Query::new);
    let approximate = ["Street", "[A-Z][a-z]+ Street", r"\w+ing", "then"]
        .map(|pattern| within(pattern, 2, Metric::Dirt));
    for query in exact
        .into_iter()
        .chain(approximate)
        .chain([with("ome", |query| query.overlapping = true)])
    {
        let (searcher, cancel) = (Searcher::new(&query).unwrap(), Cancel::new());
        let mut scanner = searcher.scanner((&document).into(), &cancel);
        let mut output = Output {
            wanted_from: usize::MAX,
            floor: 0,
            take: &mut |_| ControlFlow::Continue(()),
        };
        scanner
            .scan(4000..4100, false, &Carry::default(), &mut output)
            .unwrap();
        let reach = &scanner.reader().reach;
        assert!(
            reach.start >= 3800 && reach.end <= 4300,
            "{query:?} read {reach:?}"
        );
    }
}

#[test]
fn listing_a_huge_match_reads_only_its_last_block() {
    let document = format!("x \"{}\" y", "quoted ".repeat(500));
    let (searcher, cancel) = (
        Searcher::new(&Query::new("\"[^\"]*\"")).unwrap(),
        Cancel::new(),
    );
    let (mut scanner, mut found) = (searcher.scanner((&document).into(), &cancel), Vec::new());
    let mut take = |one: Match| {
        found.push(one.range());
        ControlFlow::Continue(())
    };
    let mut output = Output {
        wanted_from: 0,
        floor: 0,
        take: &mut take,
    };
    let carry = scanner
        .scan(0..3400, false, &Carry::default(), &mut output)
        .unwrap();
    scanner
        .scan(3400..document.len(), true, &carry, &mut output)
        .unwrap();
    assert!(scanner.reader().reach.start > 3300);
    assert_eq!(found.pop(), Some(2..document.len() - 2));
}

#[test]
fn a_cancelled_question_fails_and_the_next_is_right() {
    let document = "one two ".repeat(100);
    let mut index = LiveIndex::new(Searcher::new(&Query::new(r"\w+")).unwrap(), document.len());
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(index.count(&document, &cancel), Err(Error::Cancelled));
    assert_eq!(
        index.searcher().count(&document, &cancel),
        Err(Error::Cancelled)
    );
    assert_eq!(index.count(&document, &Cancel::new()), Ok(200));
}

//! A text that comes in blocks must give the matches of the whole text, and give them early.

use std::ops::{ControlFlow, Range};

use derivex_engine::{Cancel, Fuzzy, Query, Searcher};

use super::decode::Block;
use super::lines;
use super::segments::{Segment, Segmenter, StreamSearcher, Wanted};

/// The matches in the text of `blocks`. With `prepares`, each block is first searched on its own.
fn stream(search: &StreamSearcher, blocks: &[Block], prepares: bool) -> Vec<Range<usize>> {
    let (mut segmenter, mut found, mut passed) = (Segmenter::new(search), Vec::new(), 0);
    let mut visit = |segment: &Segment| {
        let in_stream = |offset: usize| passed + offset - segment.span.start;
        segment.for_each_match(|it| {
            assert!(it.end <= segment.span.end);
            found.push(in_stream(it.start)..in_stream(it.end));
            ControlFlow::Continue(())
        })?;
        passed += segment.span.len();
        Ok(ControlFlow::Continue(()))
    };
    for &block in blocks {
        let prepared = search
            .prepare(block)
            .filter(|_| prepares && search.streams());
        assert!(
            segmenter
                .push(block, prepared, &mut visit)
                .unwrap()
                .is_continue()
        );
    }
    found
}

fn block(text: &str, is_last: bool) -> Block<'_> {
    Block {
        text,
        is_last,
        is_guessed: false,
    }
}

fn random_pattern(random: &mut fastrand::Rng, depth: u32) -> String {
    const ATOMS: [&str; 21] = [
        "a",
        "a",
        "b",
        "b",
        "é",
        ".",
        r"\n",
        r"\n",
        r"\s",
        r"\s",
        "[^a]",
        "(?s:.)",
        r"\r",
        "^",
        "$",
        r"\b",
        r"\A",
        r"\K",
        " ",
        r"\z",
        r"(?:(.)\s\1)",
    ];
    if depth == 0 {
        return random.choice(ATOMS).unwrap().into();
    }
    let [left, right] = [(); 2].map(|()| {
        let depth = random.u32(0..depth);
        random_pattern(random, depth)
    });
    match random.u32(0..10) {
        0..5 => left + &right,
        5 => format!("(?:{left}|{right})"),
        6..9 => format!(
            "(?:{left}){}{right}",
            random
                .choice(["*", "+", "?", "*?", "+?", "{2}", "++"])
                .unwrap()
        ),
        _ => format!(
            "{right}(?{}{left})",
            random.choice(["=", "!", "<=", "<!"]).unwrap()
        ),
    }
}

#[test]
fn blocks_give_the_matches_of_the_whole_text() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1500 {
        let mut query = Query::new(random_pattern(&mut random, 4));
        query.ignore_accents = random.u32(0..8) == 0;
        query.ignore_spacing = random.u32(0..5) == 0;
        query.overlapping = random.u32(0..10) == 0;
        query.fuzzy = (random.u32(0..6) == 0).then(|| Fuzzy {
            max_distance: Some(1),
            ..Fuzzy::default()
        });
        let Ok(searcher) = Searcher::new(&query) else {
            continue;
        };
        for _ in 0..4 {
            let pieces = ["a", "a", "b", "b", "é", " ", "\n", "\n", "\n", "\r\n"];
            let text: String = (0..random.usize(1..40))
                .map(|_| random.choice(pieces).unwrap())
                .collect();
            let mut ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
            ends.retain(|_| random.u32(0..3) == 0);
            let starts = std::iter::once(0).chain(ends.clone());
            let blocks: Vec<Block> = (starts.enumerate())
                .map(|(index, start)| {
                    block(
                        &text[start..*ends.get(index).unwrap_or(&text.len())],
                        index == ends.len(),
                    )
                })
                .collect();
            let mut wanted: Vec<_> = searcher
                .find_all(&text)
                .unwrap()
                .iter()
                .map(|it| it.range())
                .collect();
            wanted.retain(|it| it.start < text.len() || !text.ends_with('\n'));
            let case = format!("{query:?} in {text:?}, cut at {ends:?}");

            let search = StreamSearcher::new(searcher.clone(), Wanted::Matches, Cancel::new());
            assert_eq!(stream(&search, &blocks, false), wanted, "{case}");
            assert_eq!(stream(&search, &blocks, true), wanted, "prepared {case}");

            let search = StreamSearcher::new(searcher.clone(), Wanted::Lines, Cancel::new());
            if search.wanted() == Wanted::Lines {
                let line_ends = wanted
                    .iter()
                    .map(|it| lines::next_break(&text, it.end).start);
                let mut line_ends: Vec<_> = line_ends.map(|end| end..end).collect();
                line_ends.dedup();
                assert_eq!(
                    stream(&search, &blocks, false),
                    line_ends,
                    "lines of {case}"
                );
            }
        }
    }
}

#[test]
fn a_match_is_given_as_soon_as_it_is_settled() {
    for (pattern, text, settled) in [
        (r"error\s+\d+", "error 1\n", 1),
        (r"error\s+\d+", "error 1\nerror\n", 1),
        (r"error\s+\d+", "error\n\n2\n", 1),
        (r"a\n", "a\n", 1),
        (r"a\s+", "a\n", 0),
        (r"a\n$", "a\n", 0),
        (r"a(?!\nb)", "a\n", 0),
        (r"a(?!\nb)", "a\nc\n", 1),
        (r"(?s)BEGIN.*?END", "BEGIN\nx\nEND\n", 1),
        (r"(?s)BEGIN.*END", "BEGIN\nx\nEND\n", 0),
        (r#""[^"]*""#, "\"a\nb\"\n", 1),
        (r#"(['"])[^'"]*\1"#, "'a\nb'\n", 1),
        (r"\Aa", "a\n", 1),
        (r"(?<=a\n)b", "a\nb\n", 1),
    ] {
        let searcher = Searcher::new(&Query::new(pattern)).unwrap();
        let search = StreamSearcher::new(searcher, Wanted::Matches, Cancel::new());
        let blocks: Vec<Block> = text
            .split_inclusive('\n')
            .map(|line| block(line, false))
            .collect();
        assert_eq!(
            stream(&search, &blocks, false).len(),
            settled,
            "{pattern} in {text:?}"
        );
    }
}

#[test]
fn a_search_that_ignores_spacing_is_streamed() {
    let mut query = Query::new("disk full");
    query.ignore_spacing = true;
    let search = StreamSearcher::new(
        Searcher::new(&query).unwrap(),
        Wanted::Matches,
        Cancel::new(),
    );
    let blocks = ["a disk\n", "  full\n"].map(|line| block(line, false));
    assert_eq!(stream(&search, &blocks, false).first(), Some(&(2..13)));
}

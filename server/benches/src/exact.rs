//! Exact search through 16 MB. Compiling is left out; `first-screen` measures that.

use derivex_engine::{Cancel, LiveIndex, Query, Searcher};
use ropey::Rope;

use crate::corpus::Language::{Chinese, Code, English, Russian};
use crate::corpus::{Corpus, Language};
use crate::measure::{Tally, cell, figure, header, speed, speeds, summarise};

const CASES: &[(Language, &str)] = &[
    (English, "Sherlock Holmes"),
    (English, "(?i)Sherlock Holmes"),
    (English, "Sherlock|Watson|Adler|Lestrade|Moriarty"),
    (English, "the"),
    (English, r"\bthe\b"),
    (English, r"\b\w+ing\b"),
    (English, "[A-Za-z]{8,13}"),
    (English, r"\w+\s+Holmes"),
    (English, "[a-q][^u-z]{13}x"),
    (English, r"[\w.+-]+@[\w.-]+\.[\w.-]+"),
    (English, r"\w+"),
    (English, "\"[^\"]*\""),
    (English, "(?m)^.*Holmes.*$"),
    (Russian, "Шерлок Холмс"),
    (Russian, "(?i)Шерлок Холмс"),
    (Russian, r"\b\w{12,}\b"),
    (Russian, "[а-я]+ость"),
    (Russian, r"\w+"),
    (Chinese, "夏洛克·福尔摩斯"),
    (Chinese, "我们|他们|什么|知道"),
    (Chinese, r"\p{Han}{10,}"),
    (Code, r"fn \w+\("),
    (Code, r"\b(?:if|else|match|for|while|loop|return)\b"),
    (Code, "//.*"),
    (Code, "[A-Z][a-z]+(?:[A-Z][a-z]+)+"),
    (Code, r"\d+"),
];

pub fn cases(corpus: &Corpus) -> impl Iterator<Item = (String, &'static str, &str)> {
    CASES.iter().filter_map(|&(language, pattern)| {
        Some((
            format!("{language:?} | {}", cell(pattern)),
            pattern,
            corpus.text(language, pattern)?,
        ))
    })
}

pub fn searcher(pattern: &str) -> Searcher {
    Searcher::new(&Query::new(pattern)).expect("the cases are valid")
}

pub fn flat(corpus: &Corpus) {
    header(&[
        "text",
        "pattern",
        "matches",
        "Derivex MB/s",
        "regex",
        "resharp",
        "ratio to regex",
    ]);
    let mut ratios = Vec::new();
    for (case, pattern, text) in cases(corpus) {
        let (ours, peer) = (
            searcher(pattern),
            regex::Regex::new(pattern).expect("the cases are valid"),
        );
        let theirs = || {
            Tally::of(
                peer.find_iter(text)
                    .map(|found| (found.start(), found.end())),
            )
        };
        let tally = theirs();
        assert_eq!(Tally::ours(&ours, text), tally, "{pattern}");
        let [our_speed, their_speed] = speeds(text, || Tally::ours(&ours, text), theirs);
        ratios.push(our_speed / their_speed);
        let resharp = figure(resharp_speed(pattern, text, tally.count));
        println!(
            "| {case} | {} | {our_speed:.0} | {their_speed:.0} | {resharp} | {:.2} |",
            tally.count,
            our_speed / their_speed
        );
    }
    summarise("Ratio to regex", &ratios);
}

/// In the quickest of its Unicode modes that gets the count right, if any does.
fn resharp_speed(pattern: &str, text: &str, count: usize) -> Option<f64> {
    [resharp::UnicodeMode::Default, resharp::UnicodeMode::Full]
        .into_iter()
        .find_map(|mode| {
            let peer = resharp::Regex::with_options(
                pattern,
                resharp::RegexOptions::default().unicode(mode),
            )
            .ok()?;
            let search = || {
                peer.find_all(text.as_bytes())
                    .map(|matches| matches.len())
                    .ok()
            };
            (search() == Some(count)).then(|| speed(text, search))
        })
}

pub fn rope(corpus: &Corpus) {
    header(&[
        "text",
        "pattern",
        "Derivex MB/s",
        "cold index, all cores",
        "regex-cursor",
        "ratio, one thread",
        "ratio, all cores",
    ]);
    let (mut alone, mut together) = (Vec::new(), Vec::new());
    for (case, pattern, text) in cases(corpus) {
        let (ours, rope) = (searcher(pattern), Rope::from(text));
        let peer = regex_cursor::engines::meta::Regex::new(pattern).expect("the cases are valid");
        let theirs = || {
            Tally::of(
                peer.find_iter(regex_cursor::Input::new(&rope))
                    .map(|found| (found.start(), found.end())),
            )
        };
        let index = || LiveIndex::new(ours.clone(), text.len()).count(&rope, &Cancel::new());
        // The peer is no oracle here, since it loses matches that straddle two chunks.
        let tally = Tally::ours(&ours, text);
        assert_eq!(
            (Tally::ours(&ours, &rope), index()),
            (tally, Ok(tally.count)),
            "{pattern}"
        );
        let ([one, their_speed], all) = (
            speeds(text, || Tally::ours(&ours, &rope), theirs),
            speed(text, index),
        );
        alone.push(one / their_speed);
        together.push(all / their_speed);
        println!(
            "| {case} | {one:.0} | {all:.0} | {their_speed:.0} | {:.2} | {:.2} |",
            one / their_speed,
            all / their_speed
        );
    }
    summarise("One thread", &alone);
    summarise("All cores", &together);
}

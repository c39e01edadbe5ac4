//! Exact search, against the fastest peer on each case. Compiling is left out, except for lists of
//! words; `first-screen` measures that.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;

use derivex_engine::internal::searchers_by_instruction_set;
use derivex_engine::{Cancel, LiveIndex, Query, Searcher, Syntax};
use ropey::Rope;

use crate::cases::{self, CASES, Case, Kind};
use crate::corpus::{Corpus, Language, prefix};
use crate::measure::{
    Ratios, Tally, details, figure, geometric_mean, header, seconds_in_turn, speed, speeds,
};
use crate::peers::{self, Search};

/// The bytes that a flat search reads.
const SIZE: usize = 4_000_000;
/// The bytes on which the peers are first tried, to find the fastest.
const TRIAL: usize = 250_000;

pub fn searcher(pattern: &str) -> Searcher {
    Searcher::new(&Query::new(pattern)).expect("the cases are valid")
}

/// The same search for each instruction set with vectors, the best first.
fn vectorised(pattern: &str) -> Vec<(String, Searcher)> {
    let all = searchers_by_instruction_set(&Query::new(pattern)).expect("the cases are valid");
    let portable = usize::from(all.len() > 1);
    all.into_iter().skip(portable).rev().collect()
}

/// How one case went.
struct Outcome {
    kind: Kind,
    cells: String,
    fastest_peer: &'static str,
    /// Our speed over that peer's, for each instruction set.
    ratios: Vec<f64>,
}

pub fn flat(corpus: &Corpus) {
    let sets: Vec<String> = vectorised("a").into_iter().map(|named| named.0).collect();
    let sets: Vec<&str> = sets.iter().map(String::as_str).collect();
    details(
        &[
            &["text", "pattern", "matches", "Derivex MB/s"],
            &peers::NAMES[..],
            &sets,
        ]
        .concat(),
    );
    let outcomes: Vec<Outcome> = cases::all(corpus).map(race).collect();

    header(&[&["kind", "cases"], &sets[..], &["lowest", "highest"]].concat());
    let row = |name: &str, outcomes: &[&Outcome]| {
        let of_set = |set: usize| outcomes.iter().map(move |outcome| outcome.ratios[set]);
        let means = (0..sets.len()).map(|set| geometric_mean(of_set(set)));
        let all = || (0..sets.len()).flat_map(of_set);
        let range = [all().fold(f64::MAX, f64::min), all().fold(0.0, f64::max)];
        if !outcomes.is_empty() {
            println!(
                "| {name} | {} | {} |",
                outcomes.len(),
                cells(means.chain(range))
            );
        }
    };
    for (kind, _) in CASES {
        let of_kind: Vec<&Outcome> = outcomes.iter().filter(|one| one.kind == *kind).collect();
        row(&format!("{kind:?}").to_lowercase(), &of_kind);
    }
    row("all", &Vec::from_iter(&outcomes));

    println!("\nThe cases that Derivex loses with either instruction set:\n");
    header(&[&["text", "pattern", "fastest peer"], &sets[..]].concat());
    for lost in outcomes
        .iter()
        .filter(|one| one.ratios.iter().any(|&ratio| ratio < 1.0))
    {
        println!(
            "| {} | {} | {} |",
            lost.cells,
            lost.fastest_peer,
            cells(lost.ratios.iter().copied())
        );
    }
}

fn cells(ratios: impl Iterator<Item = f64>) -> String {
    Vec::from_iter(ratios.map(|ratio| format!("{ratio:.2}"))).join(" | ")
}

fn race(case: Case) -> Outcome {
    let (text, trial) = (prefix(case.text, SIZE), prefix(case.text, TRIAL));
    let searchers = vectorised(case.pattern);
    let ours = |searcher: &Searcher, text: &str| match case.kind {
        Kind::Groups => with_groups(searcher, text),
        _ => Tally::ours(searcher, text),
    };
    // A peer counts only where it finds the same ranges, and at least one must.
    let (expected, peers) = (ours(&searchers[0].1, trial), peers::compile(&case));
    let try_out = |(index, search): &'_ (usize, Search)| {
        let speed_once = || {
            let began = Instant::now();
            (search(trial) == Some(expected))
                .then(|| trial.len() as f64 / 1e6 / began.elapsed().as_secs_f64())
        };
        Some((*index, speed_once()?.max(speed_once()?)))
    };
    let tried: Vec<_> = peers
        .iter()
        .filter_map(|peer| Some((try_out(peer)?, &peer.1)))
        .collect();
    let best_trial = tried
        .iter()
        .map(|((_, speed), _)| *speed)
        .fold(0.0, f64::max);

    let tally = ours(&searchers[0].1, text);
    let (mut our_speeds, mut their_speeds) = (vec![0.0_f64; searchers.len()], [None::<f64>; 3]);
    for ((index, trial_speed), search) in tried {
        let mut their_speed = trial_speed;
        // One that is far behind on the trial is not worth the wait.
        if trial_speed * 4.0 >= best_trial {
            if search(text) != Some(tally) {
                continue;
            }
            their_speed = 0.0;
            for ((_, searcher), our_speed) in searchers.iter().zip(&mut our_speeds) {
                let [one, other] = speeds(text, || ours(searcher, text), || search(text));
                (*our_speed, their_speed) = (our_speed.max(one), their_speed.max(other));
            }
        }
        their_speeds[index] =
            Some(their_speeds[index].map_or(their_speed, |other| other.max(their_speed)));
    }
    assert!(our_speeds[0] > 0.0, "no peer agrees on {}", case.pattern);
    let named = peers::NAMES
        .into_iter()
        .zip(their_speeds.map(Option::unwrap_or_default));
    let (fastest_peer, their_speed) = named
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .expect("there are peers");
    let ratios: Vec<f64> = our_speeds.iter().map(|speed| speed / their_speed).collect();
    eprintln!(
        "| {} | {} | {:.0} | {} | {} |",
        case.cells,
        tally.count,
        our_speeds[0],
        their_speeds.map(figure).join(" | "),
        cells(ratios.iter().copied())
    );
    Outcome {
        kind: case.kind,
        cells: case.cells,
        fastest_peer,
        ratios,
    }
}

fn with_groups(searcher: &Searcher, text: &str) -> Tally {
    let (mut tally, cancel) = (Tally::default(), Cancel::new());
    let visit = |found: derivex_engine::Match| {
        black_box(searcher.captures(text, found, &cancel).ok());
        tally = tally.with((found.start, found.end));
        ControlFlow::Continue(())
    };
    let outcome = searcher.for_each(text, 0..usize::MAX, &cancel, visit);
    outcome.expect("the cases are within the limits");
    tally
}

/// Compiling a list of words and searching 16 MB once, against the `regex` crate.
pub fn word_lists(corpus: &Corpus) {
    let Some(text) = corpus.text(Language::English, "words") else {
        return;
    };
    let is_wanted =
        |word: &&str| word.len() >= 5 && word.bytes().all(|byte| byte.is_ascii_lowercase());
    let known = BTreeSet::from_iter(prefix(text, SIZE).split_whitespace().filter(is_wanted));
    let known = Vec::from_iter(known);
    header(&["words", "matches", "Derivex ms", "regex ms", "ratio"]);
    for count in [100, 3000, 43_000, 123_000] {
        // One word in ten is from the text. Each of the others starts like one and ends like another.
        let mut rng = fastrand::Rng::with_seed(1);
        let word = |index: usize| {
            let [one, other] = [(); 2].map(|()| known[rng.usize(..known.len())]);
            match index % 10 {
                0 => one.to_string(),
                _ => format!("{}{}", &one[..4], &other[2..]),
            }
        };
        let mut query = Query::default();
        (query.patterns, query.syntax) = ((0..count).map(word).collect(), Syntax::Literal);
        let ours = || Tally::ours(&Searcher::new(&query).expect("words are valid"), text);
        let theirs = || {
            let mut builder = regex::RegexBuilder::new(&query.patterns.join("|"));
            let peer = builder
                .size_limit(1 << 30)
                .build()
                .expect("words are valid");
            Tally::of(
                peer.find_iter(text)
                    .map(|found| (found.start(), found.end())),
            )
        };
        let tally = theirs();
        assert_eq!(ours(), tally, "{count} words");
        let [ours, theirs] = seconds_in_turn(ours, theirs).map(|seconds| seconds * 1e3);
        println!(
            "| {count} | {} | {ours:.0} | {theirs:.0} | {:.2} |",
            tally.count,
            theirs / ours
        );
    }
}

/// The same text as a rope, against `regex-cursor`.
pub fn rope(corpus: &Corpus) {
    details(&[
        "text",
        "pattern",
        "Derivex MB/s",
        "cold index, all cores",
        "regex-cursor",
    ]);
    let (mut alone, mut together) = (Ratios::default(), Ratios::default());
    for Case {
        cells,
        pattern,
        text,
        ..
    } in cases::plain(corpus)
    {
        let text = prefix(text, SIZE);
        let (ours, rope) = (searcher(pattern), Rope::from(text));
        let peer = regex_cursor::engines::meta::Regex::new(pattern).expect("the cases are valid");
        let theirs = || {
            let matches = peer.find_iter(regex_cursor::Input::new(&rope));
            Tally::of(matches.map(|found| (found.start(), found.end())))
        };
        let index = || LiveIndex::new(ours.clone(), text.len()).count(&rope, &Cancel::new());
        // The peer is no oracle here, since it loses matches that straddle two chunks.
        let tally = Tally::ours(&ours, text);
        assert_eq!(
            (Tally::ours(&ours, &rope), index()),
            (tally, Ok(tally.count)),
            "{pattern}"
        );
        let [one, their_speed] = speeds(text, || Tally::ours(&ours, &rope), theirs);
        let all = speed(text, index);
        alone.add(&cells, one / their_speed);
        together.add(&cells, all / their_speed);
        eprintln!("| {cells} | {one:.0} | {all:.0} | {their_speed:.0} |");
    }
    alone.summarise("One thread, over regex-cursor");
    together.summarise("A cold index on all cores, over regex-cursor");
}

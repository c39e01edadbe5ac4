//! How often a step to the next approximate match lands on the word that was meant.

use std::collections::HashSet;
use std::ops::Range;

use derivex_engine::{Case, Fuzzy, Match, Query, Searcher, Syntax};
use fastrand::Rng;

use crate::corpus::Language::{Chinese, Code, English};
use crate::corpus::{Corpus, Language};
use crate::measure::header;

/// Where Debian's `codespell` keeps its list. `MISSPELLINGS` names another.
const LIST: &str = "/usr/lib/python3/dist-packages/codespell_lib/data/dictionary.txt";
const BYTES: usize = 580_000;
const TRIALS: usize = 1000;

/// What is typed, and where the text has what was meant.
type Trial = (String, Vec<Range<usize>>);

pub fn plausibility(corpus: &Corpus) {
    let path = std::env::var("MISSPELLINGS").unwrap_or(LIST.into());
    let list = std::fs::read_to_string(&path).unwrap_or_else(|error| {
        eprintln!("{path}: {error}. Install codespell to measure real misspellings.");
        String::new()
    });
    header(&[
        "text",
        "typed",
        "trials",
        "among the matches",
        "any match",
        "least distance",
        "`best`",
    ]);
    for (language, name) in [(English, "prose"), (Code, "source code")] {
        if let Some(text) = sample(corpus, language) {
            report(name, "a misspelling", text, &misspellings(&list, text, 0));
            report(
                name,
                "one less its last 2 letters",
                text,
                &misspellings(&list, text, 2),
            );
        }
    }
    if let Some(text) = sample(corpus, Chinese) {
        report(
            "Chinese",
            "4 to 6 characters with a random typo",
            text,
            &planted_typos(text),
        );
    }
}

fn sample(corpus: &Corpus, language: Language) -> Option<&str> {
    let text = corpus.unrepeated(language)?;
    Some(&text[text.ceil_char_boundary(text.len().saturating_sub(BYTES))..])
}

/// The chance of landing well is the share of the matches that are on what was meant.
fn report(name: &str, typed: &str, text: &str, trials: &[Trial]) {
    if trials.is_empty() {
        return;
    }
    let mut sums = [0.0; 4];
    for (typed, meant) in trials {
        let mut query = Query::new(typed);
        (query.syntax, query.case, query.fuzzy) =
            (Syntax::Literal, Case::Insensitive, Some(Fuzzy::default()));
        let [all, best] = [false, true].map(|best| {
            query.best = best;
            let found = Searcher::new(&query).and_then(|searcher| searcher.find_all(text));
            found.expect("a word is within the limits")
        });
        let least = all.iter().map(|found| found.distance).min();
        let closest: Vec<Match> = all
            .iter()
            .copied()
            .filter(|found| Some(found.distance) == least)
            .collect();
        let share = |matches: &[Match]| {
            let is_meant = |found: &&Match| {
                let next = meant.get(meant.partition_point(|word| word.end <= found.start));
                next.is_some_and(|word| word.start < found.end)
            };
            matches.iter().filter(is_meant).count() as f64 / matches.len().max(1) as f64
        };
        let shares = [
            share(&all).ceil(),
            share(&all),
            share(&closest),
            share(&best),
        ];
        sums = std::array::from_fn(|column| sums[column] + shares[column]);
    }
    let cells = sums.map(|sum| format!("{:.0}%", 100.0 * sum / trials.len() as f64));
    println!(
        "| {name} | {typed} | {} | {} |",
        trials.len(),
        cells.join(" | ")
    );
}

/// Misspellings of the text's words. With `untyped` letters missing from the end, any word counts that
/// starts as the intended one does. What is in the text as typed is left out: it is found exactly.
fn misspellings(list: &str, text: &str, untyped: usize) -> Vec<Trial> {
    let lower = text.to_ascii_lowercase();
    let words: Vec<(Range<usize>, &str)> = words(text)
        .map(|word| (word.clone(), &lower[word]))
        .collect();
    let known: HashSet<&str> = words.iter().map(|word| word.1).collect();
    let is_plain = |word: &str| word.bytes().all(|byte| byte.is_ascii_lowercase());
    let pairs = list.lines().filter_map(|line| line.split_once("->"));
    let mut pairs: Vec<_> = pairs
        .filter(|(wrong, right)| {
            is_plain(wrong) && known.contains(right) && wrong.len() >= 4 * untyped
        })
        .collect();
    Rng::with_seed(1).shuffle(&mut pairs);
    let trials = pairs.into_iter().filter_map(|(wrong, right)| {
        let (typed, start) = (
            &wrong[..wrong.len() - untyped],
            &right[..right.len().saturating_sub(untyped)],
        );
        let is_meant = |word: &str| {
            if untyped == 0 {
                word == right
            } else {
                word.starts_with(start)
            }
        };
        let meant = words
            .iter()
            .filter(|word| is_meant(word.1))
            .map(|word| word.0.clone());
        (!lower.contains(typed)).then(|| (typed.to_owned(), meant.collect()))
    });
    trials.take(TRIALS).collect()
}

/// The runs of ASCII letters, split before each capital that follows a small letter.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let continues = |a: &u8, b: &u8| {
        a.is_ascii_alphabetic()
            && b.is_ascii_alphabetic()
            && !(a.is_ascii_lowercase() && b.is_ascii_uppercase())
    };
    let runs = text.as_bytes().chunk_by(continues).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    });
    runs.filter(|run| text.as_bytes()[run.start].is_ascii_alphabetic())
}

/// Runs of Chinese characters with one of them replaced, left out, or swapped with the next.
fn planted_typos(text: &str) -> Vec<Trial> {
    let (characters, rng) = (Vec::from_iter(text.chars()), &mut Rng::with_seed(1));
    let is_han = |character: &char| ('\u{4E00}'..='\u{9FFF}').contains(character);
    let trials = (0..100 * TRIALS).filter_map(|_| {
        let start = rng.usize(..characters.len());
        let right = characters.get(start..start + rng.usize(4..=6))?;
        let (mut typed, at) = (right.to_vec(), rng.usize(..right.len()));
        match rng.u32(..4) {
            0 => _ = typed.remove(at),
            1 => typed.swap(at.max(1) - 1, at.max(1)),
            _ => typed[at] = characters[rng.usize(..characters.len())],
        }
        let is_usable = right.iter().chain(&typed).all(is_han);
        let (typed, right) = (String::from_iter(typed), String::from_iter(right));
        let meant = text
            .match_indices(&right)
            .map(|(at, _)| at..at + right.len());
        (is_usable && !text.contains(&typed)).then(|| (typed, meant.collect()))
    });
    trials.take(TRIALS).collect()
}

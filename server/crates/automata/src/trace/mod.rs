//! The classical search algorithms, run step by step for study. The engine uses none of them.
//!
//! Each finds every non-empty occurrence, overlapping ones too, and records the same two things:
//! its attempts, and its run as a two-way jump automaton.

mod expression;
mod report;
mod set;
mod word;

use std::ops::Range;

use derivex_syntax::{Kind, Node, Syntax};

use crate::expression::tree;
use crate::text::{Working, quote};
use crate::{Budget, Error, Result, words};

const LONGEST_TEXT: usize = 1_000;
const LONGEST_WORD: usize = 200;
const MOST_WORDS: usize = 200;
/// What is read after the end of the text.
const END_MARKER: char = '⊣';

/// A search algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Knuth–Morris–Pratt: one word, left to right.
    Kmp,
    /// A set of words, left to right.
    AhoCorasick,
    /// An expression, left to right.
    Dfa,
    /// One word, right to left, by the bad symbol and the good suffix.
    BoyerMoore,
    /// One word, right to left, by the window's last symbol.
    Horspool,
    /// One word, right to left, by the symbol after the window.
    Sunday,
    /// A set of words, right to left.
    CommentzWalter,
    /// An expression, right to left.
    Buczilowski,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: [Algorithm; 8] = [
        Algorithm::Kmp,
        Algorithm::AhoCorasick,
        Algorithm::Dfa,
        Algorithm::BoyerMoore,
        Algorithm::Horspool,
        Algorithm::Sunday,
        Algorithm::CommentzWalter,
        Algorithm::Buczilowski,
    ];

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Algorithm::Kmp => "kmp",
            Algorithm::AhoCorasick => "aho-corasick",
            Algorithm::Dfa => "dfa",
            Algorithm::BoyerMoore => "boyer-moore",
            Algorithm::Horspool => "horspool",
            Algorithm::Sunday => "sunday",
            Algorithm::CommentzWalter => "commentz-walter",
            Algorithm::Buczilowski => "buczilowski",
        }
    }
}

/// The record of a search. Offsets count characters from 0.
pub struct Trace {
    text: Vec<char>,
    /// The word searched for, if there is only one.
    word: Option<Vec<char>>,
    tables: Working,
    attempts: Vec<Attempt>,
    configurations: Vec<Configuration>,
}

/// What is done between two shifts.
struct Attempt {
    /// Where the window ends.
    end: usize,
    /// The part of the text that was read.
    read: Range<usize>,
    comparisons: usize,
    /// Why it shifts as it does.
    reason: String,
    /// Where the occurrences that end at `end` start.
    found: Vec<usize>,
    shift: usize,
}

/// The state is about to read the symbol before `head`, and a jump counts from `mark`.
#[derive(serde::Serialize)]
struct Configuration {
    state: String,
    head: usize,
    mark: usize,
}

/// Searches `text` for any of `patterns`.
pub fn trace(
    algorithm: Algorithm,
    patterns: &[Node],
    syntax: Syntax,
    text: &str,
    budget: &Budget,
) -> Result<Trace> {
    let mut trace = Trace {
        text: text.chars().collect(),
        word: None,
        tables: Working::new(true),
        attempts: Vec::new(),
        configurations: Vec::new(),
    };
    if trace.text.len() > LONGEST_TEXT {
        return Err(Error::Limit(format!(
            "the text is over the limit of {LONGEST_TEXT} characters for a trace"
        )));
    }
    derivex_engine::internal::Deriver::new(&patterns.iter().collect::<Vec<_>>())?;
    for (index, pattern) in patterns.iter().enumerate() {
        if let Some(node) = pattern
            .descendants()
            .find(|node| matches!(node.kind, Kind::Assertion(_)))
        {
            return Err(Error::Pattern {
                message: format!(
                    "{} has no notion of anchors or boundaries",
                    algorithm.name()
                ),
                index,
                span: node.span.clone(),
            });
        }
    }
    let root = tree::union(patterns.to_vec());
    let word = || only_word(algorithm, &root, budget);
    let set = || finite_set(algorithm, &root, budget);
    match algorithm {
        Algorithm::Kmp => word::knuth_morris_pratt(word()?, &mut trace),
        Algorithm::BoyerMoore => word::boyer_moore(word()?, &mut trace),
        Algorithm::Horspool => word::horspool(word()?, &mut trace),
        Algorithm::Sunday => word::sunday(word()?, &mut trace),
        Algorithm::AhoCorasick => set::aho_corasick(&set()?, &mut trace),
        Algorithm::CommentzWalter => set::commentz_walter(&set()?, &mut trace),
        Algorithm::Dfa => expression::forwards(&root, syntax, budget, &mut trace)?,
        Algorithm::Buczilowski => expression::buczilowski(&root, syntax, budget, &mut trace)?,
    }
    Ok(trace)
}

impl Trace {
    /// Every occurrence, by start and then by end.
    pub fn occurrences(&self) -> Vec<Range<usize>> {
        let attempts = self.attempts.iter();
        let mut all: Vec<_> = attempts
            .flat_map(|attempt| attempt.found.iter().map(|&start| start..attempt.end))
            .collect();
        all.sort_by_key(|range| (range.start, range.end));
        all
    }

    /// How often a symbol of the text was compared, or looked up in a state.
    pub fn comparisons(&self) -> usize {
        self.attempts.iter().map(|a| a.comparisons).sum()
    }

    fn visit(&mut self, state: impl ToString, head: usize, mark: usize) {
        let state = format!("q{}", state.to_string());
        self.configurations
            .push(Configuration { state, head, mark });
    }
}

/// The non-empty words of a language, up to `count` of them.
fn some_words(root: &Node, count: usize, budget: &Budget) -> Result<Vec<String>> {
    let mut words = words(root, None, count + 1, budget)?;
    words.retain(|word| !word.is_empty());
    words.truncate(count);
    if words.is_empty() {
        return Err(no_word());
    }
    Ok(words)
}

fn no_word() -> Error {
    Error::Input(
        "there is nothing to search for: the pattern has no word but the empty one, or none".into(),
    )
}

fn only_word(algorithm: Algorithm, root: &Node, budget: &Budget) -> Result<Vec<char>> {
    let words = some_words(root, 2, budget)?;
    if let [one, other] = &words[..] {
        return Err(Error::Input(format!(
            "{} searches for one word, but the pattern matches both {} and {}",
            algorithm.name(),
            quote(one),
            quote(other)
        )));
    }
    spelled(&words[0])
}

fn finite_set(algorithm: Algorithm, root: &Node, budget: &Budget) -> Result<Vec<Vec<char>>> {
    let words = some_words(root, MOST_WORDS + 1, budget)?;
    if words.len() > MOST_WORDS {
        return Err(Error::Limit(format!(
            "{} searches for a list of words, and the pattern has more than the limit of \
             {MOST_WORDS}; dfa and buczilowski take any expression",
            algorithm.name()
        )));
    }
    words.iter().map(|word| spelled(word)).collect()
}

fn spelled(word: &str) -> Result<Vec<char>> {
    let word: Vec<char> = word.chars().collect();
    if word.len() > LONGEST_WORD {
        return Err(Error::Limit(format!(
            "a word is over the limit of {LONGEST_WORD} characters for a trace"
        )));
    }
    Ok(word)
}

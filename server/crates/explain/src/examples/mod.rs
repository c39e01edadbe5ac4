//! Strings that match, strings that match by surprise, and near misses that do not.
//!
//! They are guessed from the tree, which gives strings that look like real ones where the shortest
//! words would all be `a` and `0`. The engine then has the last word on each.

mod misses;
mod real_data;
mod spelling;
mod surprises;
mod writer;

use std::collections::HashSet;

use derivex_automata::{Budget, shortest_word};
use derivex_engine::internal::Extent;
use derivex_syntax::{Kind, Span, Syntax};
use serde::Serialize;

use self::misses::Change;
use self::surprises::Surprise;
use self::writer::{Guess, LONGEST, Plan};
use crate::prose::parts::{Joint, Part, descendants, joined, one, opened};
use crate::subject::Subject;

/// How many of each kind are shown, and how many matches if each takes a branch of its own.
const WANTED: usize = 3;
const MOST_MATCHING: usize = 8;
/// How many guesses are made at a match.
const GUESSES: u32 = 40;
/// The most named groups that real data is tried on.
const MOST_HINTED: usize = 24;

/// Strings that the engine has tried.
#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Examples {
    /// Each matches whole or, where a lookaround needs text around it, holds a match.
    pub matching: Vec<String>,
    /// None holds a match.
    pub failing: Vec<String>,
    /// Each holds a match that was probably not meant.
    pub surprising: Vec<Surprise>,
}

impl Subject<'_> {
    pub(crate) fn examples(&self) -> Examples {
        if !self.is_tractable() || self.verdict("", Extent::Whole).is_none() {
            return Examples::default();
        }
        let mut plan = self.plan();
        let guesses =
            (0..GUESSES).filter_map(|round| plan.write(self.root(), one(self.root()), round));
        let (good, bad): (Vec<Guess>, Vec<Guess>) =
            guesses.partition(|guess| self.is_example(&guess.text));
        let mut matching = self.real_data();
        cover(&mut matching, good);
        let is_whole =
            |text: &str| text.len() <= LONGEST && self.verdict(text, Extent::Whole) == Some(true);
        if matching.is_empty() {
            let budget = Budget::states(2000).cancelled_by(self.cancel.clone());
            keep(
                &mut matching,
                shortest_word(self.root(), &budget).ok().flatten(),
                is_whole,
            );
        }
        keep(&mut matching, [String::new()], is_whole);

        // In a course, a word is over the expression's own alphabet.
        let is_word = |text: &str| {
            self.syntax != Syntax::Textbook || text.chars().all(|c| self.source.contains(c))
        };
        let fails = |text: &str| {
            !text.is_empty() && is_word(text) && self.verdict(text, self.extent()) == Some(false)
        };
        let mut failing = Vec::new();
        for (turn, change) in Change::ALL.into_iter().enumerate() {
            let originals = matching
                .iter()
                .cycle()
                .skip(turn)
                .take(matching.len().min(WANTED));
            let miss = originals
                .flat_map(|text| change.apply(text))
                .find(|text| !failing.contains(text) && fails(text));
            keep(&mut failing, miss, |_| true);
        }
        keep(&mut failing, bad.into_iter().map(|guess| guess.text), fails);

        let surprising = self.surprises();
        for Surprise { text, .. } in &surprising {
            if !text.is_empty() && !matching.contains(text) && is_whole(text) {
                matching.push(text.clone());
            }
        }
        Examples {
            matching,
            failing,
            surprising,
        }
    }

    /// Examples that pass through `part`.
    pub(crate) fn examples_through(&self, part: Span) -> impl Iterator<Item = String> {
        let mut plan = self.plan();
        plan.through = Some(part);
        let guesses =
            (0..GUESSES).filter_map(move |round| plan.write(self.root(), one(self.root()), round));
        guesses
            .map(|guess| guess.text)
            .filter(|text| self.is_example(text))
    }

    /// A short string, not empty, that a part matches on its own.
    pub(crate) fn sample_of(&self, part: Part) -> Option<String> {
        let is_plain = |kind: &Kind| {
            kind.is_regular()
                && !matches!(
                    kind,
                    Kind::Assertion(_) | Kind::Intersection(_) | Kind::Complement(_)
                )
        };
        // What is written for plain operators is right by construction.
        let is_checked = !descendants(part).all(|node| is_plain(&node.kind));
        let (matcher, mut plan) = (self.matcher_for(joined(part)), Plan::default());
        let is_match =
            |text: &str| matcher.is_match(text, Extent::Anywhere, self.cancel) == Ok(true);
        let texts = (0..6)
            .filter_map(|round| plan.write(self.root(), part, round))
            .map(|guess| guess.text);
        let mut texts = texts.filter(|text| {
            !text.is_empty() && (!is_checked || self.is_tractable() && is_match(text))
        });
        // The first has every optional part, but a short branch is mostly the usual one, and a
        // character or two tell nothing.
        match Joint::of(opened(part)) {
            Joint::Choice => texts
                .take(3)
                .min_by_key(|text| (text.len() < 3, text.len().abs_diff(3))),
            _ => texts.next(),
        }
    }

    fn is_example(&self, text: &str) -> bool {
        let needs_context = || {
            self.root()
                .has(|kind| matches!(kind, Kind::Look { .. } | Kind::Verb(_)))
        };
        !text.is_empty()
            && (self.verdict(text, Extent::Whole) == Some(true)
                || needs_context() && self.verdict(text, self.extent()) == Some(true))
    }

    /// A plan in which each named group has the real data that it matches.
    fn plan(&self) -> Plan {
        let mut plan = Plan::default();
        let named = self
            .root()
            .descendants()
            .filter_map(|node| match &node.kind {
                Kind::Group {
                    name: Some(name),
                    body,
                    ..
                } if !body.captures() => Some((node, name, body)),
                _ => None,
            });
        for (group, name, body) in named.take(MOST_HINTED) {
            let matcher = self.matcher_for((**body).clone());
            let fits = |text: &&str| matcher.is_match(text, Extent::Whole, self.cancel) == Ok(true);
            plan.hints.insert(
                group.span.clone(),
                real_data::for_group(name).filter(fits).collect(),
            );
        }
        plan
    }

    /// Up to two real texts, unless the pattern takes so many kinds that they would say nothing of it.
    fn real_data(&self) -> Vec<String> {
        let demands = self
            .root()
            .descendants()
            .filter_map(|node| self.somewhere_ahead(node));
        if demands.count() > 1 && self.verdict(real_data::PASSWORD, Extent::Whole) == Some(true) {
            return vec![real_data::PASSWORD.to_owned()];
        }
        let texts = real_data::WHOLE
            .iter()
            .filter(|text| self.verdict(text, Extent::Whole) == Some(true));
        let takes_words = ["name", "NAME"]
            .iter()
            .any(|word| self.verdict(word, Extent::Whole) == Some(true));
        let texts = texts.filter(|text| !takes_words || !text.chars().all(char::is_alphanumeric));
        let texts: Vec<String> = texts.map(|&text| text.to_owned()).collect();
        texts
            .iter()
            .take(if texts.len() > 5 { 0 } else { 2 })
            .cloned()
            .collect()
    }
}

/// Adds the guesses that make the most choices that no earlier one has made. A choice counts for
/// as much as the pattern that it is made in, so the main branches come first.
fn cover(matching: &mut Vec<String>, mut guesses: Vec<Guess>) {
    let mut made = HashSet::new();
    while matching.len() < MOST_MATCHING {
        guesses.retain(|guess| !matching.contains(&guess.text));
        let novelty = |guess: &Guess| {
            let new = guess
                .choices
                .iter()
                .filter(|choice| !made.contains(*choice));
            // The first guess is the typical one, whatever it covers.
            new.map(|(span, _)| span.len()).max().unwrap_or(0) * usize::from(!made.is_empty())
        };
        let Some(best) = guesses.iter().rev().max_by_key(|guess| novelty(guess)) else {
            return;
        };
        if novelty(best) == 0 && matching.len() >= WANTED {
            return;
        }
        matching.push(best.text.clone());
        made.extend(best.choices.iter().cloned());
    }
}

/// Adds the new `candidates` that pass `test`, until there are enough.
fn keep(
    kept: &mut Vec<String>,
    candidates: impl IntoIterator<Item = String>,
    test: impl Fn(&str) -> bool,
) {
    for candidate in candidates {
        if kept.len() < WANTED && !kept.contains(&candidate) && test(&candidate) {
            kept.push(candidate);
        }
    }
}

//! Weber and Seidl's two criteria for an automaton's degree of ambiguity.
//!
//! It is exponential if some word leads from a state back to itself along two paths. It is
//! polynomial if some word leads from p to p, from p to q, and from q to q. Both are searches
//! for a shortest word in a product of the automaton with itself.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use derivex_syntax::Span;

use super::positions::{Automaton, Letters};

/// The edges of products that one criterion may visit.
const MOST_WORK: usize = 300_000;
const MOST_CANDIDATES: usize = 24;
/// The states of one loop to start from. One decides, but its word may offend an assertion.
const MOST_STARTS: usize = 6;

/// A word that is ambiguous when repeated.
#[derive(PartialEq)]
pub(crate) struct Candidate {
    pub prefix: String,
    pub pump: String,
    /// The loop that the prefix leads to; empty if it is the search's own.
    pub first: Span,
    /// The loop that it shares the word with, which may be the same.
    pub second: Span,
}

impl Candidate {
    pub fn is_restart(&self) -> bool {
        self.first.is_empty()
    }

    /// From the one loop to the other.
    pub fn span(&self) -> Span {
        let first = if self.is_restart() {
            &self.second
        } else {
            &self.first
        };
        first.start.min(self.second.start)..first.end.max(self.second.end)
    }
}

struct Search<'a> {
    automaton: &'a Automaton,
    work_left: usize,
    found: Vec<Candidate>,
}

pub(super) fn exponential(automaton: &Automaton) -> Vec<Candidate> {
    let mut search = Search {
        automaton,
        work_left: MOST_WORK,
        found: Vec::new(),
    };
    let states = &automaton.states;
    for members in cycles(automaton) {
        for &state in members.iter().step_by(members.len().div_ceil(MOST_STARTS)) {
            let pump = search.word(
                (state, state, false),
                (state, state, true),
                |(left, right, is_split), visit| {
                    for (to_left, ways) in within(automaton, left) {
                        for (to_right, _) in within(automaton, right) {
                            let is_split = is_split || to_left != to_right || ways > 1;
                            let pair = (to_left.min(to_right), to_left.max(to_right), is_split);
                            visit(pair, states[to_left].reads & states[to_right].reads);
                        }
                    }
                },
            );
            // Two paths may need a word twice over to part and meet again, although once doubles them.
            let half = pump
                .as_ref()
                .and_then(|pump| pump.split_at_checked(pump.len() / 2));
            let half = half
                .filter(|(left, right)| left == right)
                .map(|(left, _)| left.to_owned());
            for pump in [half, pump] {
                search.add(state, pump, states[state].span.clone());
            }
        }
    }
    search
        .found
        .sort_by_key(|candidate| (candidate.pump.len(), candidate.prefix.len()));
    search.found
}

pub(super) fn polynomial(automaton: &Automaton) -> Vec<Candidate> {
    let mut search = Search {
        automaton,
        work_left: MOST_WORK,
        found: Vec::new(),
    };
    let states = &automaton.states;
    let mut looping = cycles(automaton).concat();
    // A fault of the pattern's own comes before one that it shares with the search.
    looping.sort_by_key(|&state| states[state].span.is_empty());
    for &p in &looping {
        for &q in &looping {
            if states[p].cycle == states[q].cycle
                || states[p].reads & states[q].reads == 0
                || states[q].span.is_empty()
            {
                continue;
            }
            let pump = search.word((p, p, q), (p, q, q), |(first, middle, last), visit| {
                for (first, _) in within(automaton, first) {
                    for (last, _) in within(automaton, last) {
                        let shared = states[first].reads & states[last].reads;
                        for &middle in states[middle].next.keys().take(if shared == 0 {
                            1
                        } else {
                            usize::MAX
                        }) {
                            visit((first, middle, last), shared & states[middle].reads);
                        }
                    }
                }
            });
            search.add(p, pump, states[q].span.clone());
        }
    }
    search.found
}

/// The states of each loop.
fn cycles(automaton: &Automaton) -> Vec<Vec<usize>> {
    let cycle = |state: &usize| automaton.states[*state].cycle;
    let looping: Vec<usize> = (0..automaton.states.len())
        .filter(|state| cycle(state).is_some())
        .collect();
    looping
        .chunk_by(|a, b| cycle(a) == cycle(b))
        .map(<[usize]>::to_vec)
        .collect()
}

/// The edges from a state that stay in its loop, each with its number of ways.
fn within(automaton: &Automaton, state: usize) -> impl Iterator<Item = (usize, u8)> {
    let states = &automaton.states;
    let edges = states[state].next.iter().map(|(&next, &ways)| (next, ways));
    edges.filter(move |&(next, _)| states[next].cycle == states[state].cycle)
}

impl Search<'_> {
    fn add(&mut self, state: usize, pump: Option<String>, second: Span) {
        let states = &self.automaton.states;
        let Some(pump) = pump else { return };
        let is_restart = states[state].span.is_empty();
        let prefix = self.word(0, state, |from, visit| {
            // The way to a loop of the pattern's own does not go round the search's.
            let onward = states[from].next.keys().filter(|&&next| {
                is_restart || states[next].cycle.is_none() || !states[next].span.is_empty()
            });
            onward.for_each(|&next| visit(next, states[next].reads));
        });
        let Some(prefix) = prefix else { return };
        let prefix = if is_restart { String::new() } else { prefix };
        let candidate = Candidate {
            prefix,
            pump,
            first: states[state].span.clone(),
            second,
        };
        if self.found.len() < MOST_CANDIDATES && !self.found.contains(&candidate) {
            self.found.push(candidate);
        }
    }

    /// A shortest word that leads from `start` to `goal`, in a graph that `edges` lays out.
    fn word<S: Copy + Eq + Hash>(
        &mut self,
        start: S,
        goal: S,
        edges: impl Fn(S, &mut dyn FnMut(S, Letters)),
    ) -> Option<String> {
        let mut reached: HashMap<S, (S, Letters)> = HashMap::new();
        let mut queue = VecDeque::from([start]);
        while self.work_left > 0 && !reached.contains_key(&goal) {
            let from = queue.pop_front()?;
            edges(from, &mut |to, letters| {
                self.work_left = self.work_left.saturating_sub(1);
                if letters != 0
                    && self.work_left > 0
                    && let Entry::Vacant(entry) = reached.entry(to)
                {
                    entry.insert((from, letters));
                    queue.push_back(to);
                }
            });
        }
        let (mut word, mut state) = (Vec::new(), goal);
        while state != start {
            let &(from, letters) = reached.get(&state)?;
            word.push(self.automaton.letter(letters));
            state = from;
        }
        Some(word.into_iter().rev().collect())
    }
}

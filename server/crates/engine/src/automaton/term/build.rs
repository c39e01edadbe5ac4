//! From a pattern's tree to a term.

use derivex_syntax::{Assertion, CharSet, Greed, Kind, Node};
use rustc_hash::FxHashMap;

use super::gap::{MOST_GAPS, is_gap};
use super::{EmptyIteration, Question, Term, TermId, Terms, UNBOUNDED, Written};
use crate::automaton::dfa::Mode;
use crate::query::Metric;
use crate::skip::simd::Isa;

/// Smaller unions stay as they were written, which is how explanations should show them.
const TRIE_BRANCHES: usize = if cfg!(test) { 3 } else { 24 };
/// Bounds the recursion through a trie of long words with a common prefix.
const TRIE_DEPTH: usize = 32;
/// Carrying a lookaround along recurses into those after it, so a pattern with more does not.
const CARRIED_LOOKS: usize = 32;

/// Makes the terms of one query, and notes which assertions they use.
pub(crate) struct Builder {
    pub terms: Terms,
    pub assertions: Vec<Assertion>,
    /// The instructions for the DFA's shortcuts, if the terms were built to allow those.
    pub shortcuts: Option<Isa>,
    /// How many more gaps a match may pass, from the node that is being built on.
    gaps_left: usize,
    looks: usize,
    has_gaps: bool,
    has_word_lists: bool,
    literals: FxHashMap<(char, bool), TermId>,
    classes: FxHashMap<Vec<(char, char)>, TermId>,
}

impl Builder {
    pub fn new(metric: Metric) -> Self {
        let terms = Terms::new(metric);
        Builder {
            terms,
            shortcuts: None,
            gaps_left: 0,
            looks: 0,
            has_gaps: false,
            has_word_lists: false,
            assertions: Vec::new(),
            literals: Default::default(),
            classes: Default::default(),
        }
    }

    /// The term for an exact search in `mode`. It matches the same as that of [`Self::build`], but
    /// its derivatives are meant to be quick and not to be read: it has gaps, and carries lookarounds.
    pub fn build_with_shortcuts(&mut self, root: &Node, mode: Mode, isa: Isa) -> TermId {
        self.shortcuts = Some(isa);
        self.gaps_left = if mode == Mode::First { MOST_GAPS } else { 0 };
        let factors = self.factors(root, false);
        let term = self.concatenate(&factors);
        self.gaps_left = 0;
        self.terms.carries_looks = self.looks <= CARRIED_LOOKS;
        term
    }

    /// Whether trying `root`, which was built last, at each start is cheaper than mirroring it. The
    /// mirror image of a word list needs a second trie, and that of a gap a state for each count.
    /// But a pattern that starts with a repetition does not fail at once at a wrong start.
    pub fn mirrors_badly(&self, root: &Node) -> bool {
        self.has_word_lists || (self.has_gaps && !starts_with_repetition(root))
    }

    /// The term for a regular pattern, or for its mirror image.
    pub fn build(&mut self, node: &Node, back: bool) -> TermId {
        match &node.kind {
            Kind::Empty => TermId::EMPTY,
            &Kind::Literal { value, ignore_case } => {
                let literal = (value, ignore_case);
                if let Some(&term) = self.literals.get(&literal) {
                    return term;
                }
                let term = node
                    .set()
                    .map_or(TermId::NOTHING, |set| self.set(&set, Some(literal), false));
                self.literals.insert(literal, term);
                term
            }
            Kind::Class { set, negated } => self.set(set, None, *negated),
            &Kind::Assertion(assertion) => {
                if !self.assertions.contains(&assertion) {
                    self.assertions.push(assertion);
                }
                self.terms.intern(Term::Assert { assertion, back })
            }
            Kind::Concat(_) | Kind::Group { .. } => {
                let factors = self.factors(node, back);
                self.concatenate(&factors)
            }
            Kind::Alternation(branches) => {
                let (before, mut after) = (self.gaps_left, self.gaps_left);
                let branch = |branch| {
                    self.gaps_left = before;
                    let factors = self.factors(branch, back);
                    after = after.min(self.gaps_left);
                    factors
                };
                let words: Vec<Vec<TermId>> = branches.iter().map(branch).collect();
                self.gaps_left = after;
                let words: Vec<&[TermId]> = words.iter().map(Vec::as_slice).collect();
                if self.shortcuts.is_some() && !back && words.len() >= TRIE_BRANCHES {
                    return self.union_with_word_lists(&words);
                }
                let depth = if words.len() >= TRIE_BRANCHES && self.are_plain_words(&words) {
                    TRIE_DEPTH
                } else {
                    0
                };
                self.trie(&words, depth)
            }
            Kind::Intersection(parts) => {
                let parts = parts.iter().map(|part| self.build(part, back)).collect();
                self.terms.and(parts)
            }
            Kind::Complement(body) => {
                let body = self.build(body, back);
                self.terms.not(body)
            }
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed,
                iteration,
            } => {
                let empty = EmptyIteration::of(iteration, body, max);
                // A gap in a loop would be part of its own tail.
                let body = match max {
                    Some(1) => self.build(body, back),
                    _ => self.build_without_gaps(body, back),
                };
                let max = max.unwrap_or(UNBOUNDED);
                self.terms
                    .repeat(body, min, max, greed == Greed::Lazy, empty)
            }
            &Kind::Look {
                ref body,
                behind,
                negated,
            } => {
                let body = match behind {
                    true => self.build_without_gaps(body, true),
                    false => self.build(body, false),
                };
                self.looks += 1;
                let question = if behind {
                    Question::Behind(body)
                } else {
                    Question::Ahead(body)
                };
                let question = self.terms.question_id(question);
                self.terms.intern(Term::Look {
                    question,
                    negated,
                    body: (behind == back).then_some(body),
                })
            }
            _ => {
                unreachable!("what is not regular is relaxed or refused first")
            }
        }
    }

    fn build_without_gaps(&mut self, node: &Node, back: bool) -> TermId {
        let gaps_left = std::mem::take(&mut self.gaps_left);
        let term = self.build(node, back);
        self.gaps_left = gaps_left;
        term
    }

    fn factors(&mut self, node: &Node, back: bool) -> Vec<TermId> {
        let items = node.sequence();
        let factor = |index: usize| {
            let term = self.build(items[index], back);
            if self.gaps_left == 0 || !is_gap(&items, index) {
                return term;
            }
            (self.gaps_left, self.has_gaps) = (self.gaps_left - 1, true);
            self.terms.intern(Term::Gap(term))
        };
        let mut factors: Vec<TermId> = (0..items.len()).map(factor).collect();
        if back {
            factors.reverse();
        }
        factors
    }

    fn concatenate(&mut self, factors: &[TermId]) -> TermId {
        factors
            .iter()
            .rfold(TermId::EMPTY, |tail, &head| self.terms.cat(head, tail))
    }

    fn set(&mut self, set: &CharSet, literal: Option<(char, bool)>, negated: bool) -> TermId {
        if set.ranges().is_empty() {
            return TermId::NOTHING;
        }
        let key = set
            .iter()
            .map(|range| (range.start(), range.end()))
            .collect();
        *self.classes.entry(key).or_insert_with(|| {
            self.terms.sets.push(Written {
                set: set.clone(),
                literal,
                negated,
            });
            self.terms
                .intern(Term::Set(self.terms.sets.len() as u32 - 1))
        })
    }

    /// The union of some sequences, with each long run of plain words among them as one term.
    fn union_with_word_lists(&mut self, sequences: &[&[TermId]]) -> TermId {
        let are_words: Vec<bool> = sequences
            .iter()
            .map(|factors| self.terms.is_word(factors))
            .collect();
        let (mut branches, mut rest) = (Vec::new(), sequences);
        for alike in are_words.chunk_by(|a, b| a == b) {
            let run = rest.split_off(..alike.len()).unwrap_or_default();
            if alike[0] && run.len() >= TRIE_BRANCHES {
                self.has_word_lists = true;
                branches.push(self.terms.word_list(run));
            } else {
                branches.extend(run.iter().map(|factors| self.concatenate(factors)));
            }
        }
        self.terms.alt(&branches)
    }

    /// Whether the words are made of sets that are equal or disjoint, so that two words that
    /// differ at some letter can change order.
    fn are_plain_words(&self, words: &[&[TermId]]) -> bool {
        let mut ranges = Vec::new();
        for letter in self.terms.unordered(&words.concat()) {
            let Term::Set(set) = *self.terms.get(letter) else {
                return false;
            };
            ranges.extend_from_slice(self.terms.sets[set as usize].set.ranges());
        }
        ranges.sort_unstable();
        let are_sets = words
            .iter()
            .flat_map(|word| word.iter())
            .all(|&letter| matches!(self.terms.get(letter), Term::Set(_)));
        are_sets
            && ranges
                .windows(2)
                .all(|pair| pair[0].end() < pair[1].start())
    }

    /// The union of the words, with common prefixes of up to `depth` letters factored out.
    fn trie(&mut self, words: &[&[TermId]], depth: usize) -> TermId {
        let mut branches = Vec::new();
        if depth == 0 || words.len() == 1 {
            branches.extend(words.iter().map(|word| self.concatenate(word)));
            return self.terms.alt(&branches);
        }
        // A word that ends here outranks the later ones, so nothing moves across it.
        for (index, run) in words.split(|word| word.is_empty()).enumerate() {
            branches.extend((index > 0).then_some(TermId::EMPTY));
            let mut run = run.to_vec();
            run.sort_by_key(|word| word[0]);
            for alike in run.chunk_by(|a, b| a[0] == b[0]) {
                let rests: Vec<&[TermId]> = alike.iter().map(|word| &word[1..]).collect();
                let rest = self.trie(&rests, depth - 1);
                branches.push(self.terms.cat(alike[0][0], rest));
            }
        }
        self.terms.alt(&branches)
    }
}

fn starts_with_repetition(node: &Node) -> bool {
    let is_test = |item: &&Node| matches!(item.kind, Kind::Assertion(_) | Kind::Look { .. });
    let first = node.sequence().into_iter().find(|item| !is_test(item));
    first.is_some_and(|first| match &first.kind {
        Kind::Alternation(branches) => branches.iter().any(starts_with_repetition),
        kind => matches!(kind, Kind::Repeat { .. }),
    })
}

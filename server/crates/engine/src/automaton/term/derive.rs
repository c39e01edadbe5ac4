//! The derivative of a term by a symbol.
//!
//! A derivative is a list of terms whose union it is, in the order in which a backtracker would
//! try them. [`TermId::ACCEPT`] stands in the list where the backtracker would end the match before
//! the symbol, so that leftmost-first search only has to drop what comes after it.

use std::sync::Arc;

use derivex_syntax::contains;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fuzzy::Move;
use super::{Answers, Around, EmptyIteration, QuestionId, Term, TermId, Terms, UNBOUNDED};
use crate::automaton::alphabet::{Alphabet, Class};
use crate::limits;

/// What a derivative is taken by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// The next symbol of the text, or its edge.
    Next(Class),
    /// A symbol of the pattern that the text need not have here.
    Imagined(Class),
    /// No symbol: passes one or more assertions that hold here.
    Assertions,
}

/// Why there is no derivative yet.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pause {
    /// It depends on the answer to this question, asked here.
    Ask(QuestionId),
    TooManyTerms,
}

/// A derivative in the making.
#[derive(Default)]
pub(crate) struct Expansion {
    pub list: Vec<TermId>,
    /// Whether the list has [`TermId::ACCEPT`], and whether that stands for a match over a gap.
    pub accepts: bool,
    pub is_over_gap: bool,
    listed: FxHashSet<TermId>,
    expanded: FxHashSet<TermId>,
}

impl Expansion {
    pub fn clear(&mut self) {
        (self.accepts, self.is_over_gap) = (false, false);
        self.list.clear();
        self.listed.clear();
        self.expanded.clear();
    }

    /// Notes that `term` is being expanded, and says whether that is the first time.
    pub(super) fn expands(&mut self, term: TermId) -> bool {
        self.expanded.insert(term)
    }

    pub(super) fn push(&mut self, term: TermId) {
        if term != TermId::NOTHING && self.listed.insert(term) {
            self.accepts |= term == TermId::ACCEPT;
            self.list.push(term);
        }
    }
}

/// The derivative of a term's first factor, with the rest appended. Where that factor can be empty,
/// the list has [`TermId::ACCEPT`] in place of the derivative of `then`. Leaving that for later keeps
/// `a?a?a?…` linear and off the stack.
#[derive(Clone)]
struct Step {
    list: Arc<[TermId]>,
    then: TermId,
}

#[derive(Default)]
pub(super) struct Memo {
    steps: FxHashMap<(TermId, Around, Symbol), Step>,
    pub moves: FxHashMap<(TermId, Around), Arc<[Move]>>,
    words: usize,
}

impl Memo {
    pub fn make_room(&mut self, words: usize) {
        self.words += words + 16;
        if self.words > limits::MEMO_WORDS {
            *self = Memo::default();
        }
    }
}

/// Takes derivatives at one position of a text.
pub(crate) struct Deriving<'a> {
    pub terms: &'a mut Terms,
    pub alphabet: &'a Alphabet,
    /// The answers to the questions that have been asked there.
    pub answers: &'a Answers,
    /// The lookbehinds that the symbol before settles, for a walk that reads forwards.
    pub settled: &'a Answers,
}

impl Deriving<'_> {
    pub fn derive(
        &mut self,
        term: TermId,
        around: Around,
        symbol: Symbol,
    ) -> Result<Vec<TermId>, Pause> {
        if let Term::Set(set) = *self.terms.get(term) {
            return Ok(Vec::from_iter(
                self.admits(set, symbol).then_some(TermId::EMPTY),
            ));
        }
        let mut expansion = Expansion::default();
        self.expand(term, around, symbol, &mut expansion)?;
        Ok(expansion.list)
    }

    /// Appends what `into` lacks of the derivative of `term`.
    pub fn expand(
        &mut self,
        term: TermId,
        around: Around,
        symbol: Symbol,
        into: &mut Expansion,
    ) -> Result<(), Pause> {
        self.expand_as::<false>(term, around, symbol, into)
    }

    /// The same for a term that is all that is left of a pattern. Only then is it known what follows
    /// a gap, so only then can the gap be asked about.
    pub fn expand_attempt(
        &mut self,
        term: TermId,
        around: Around,
        symbol: Symbol,
        into: &mut Expansion,
    ) -> Result<(), Pause> {
        self.expand_as::<true>(term, around, symbol, into)
    }

    fn expand_as<const ASKS_GAPS: bool>(
        &mut self,
        mut term: TermId,
        around: Around,
        symbol: Symbol,
        into: &mut Expansion,
    ) -> Result<(), Pause> {
        let mut outranked = Vec::new();
        loop {
            // Most terms start with a set, and looking at it is quicker than any memo.
            if let Term::Cat(head, tail) = *self.terms.get(term)
                && let Term::Set(set) = *self.terms.get(head)
            {
                if self.admits(set, symbol) {
                    into.push(tail);
                }
                break;
            }
            if term == TermId::EMPTY {
                into.push(TermId::ACCEPT);
                break;
            }
            if self.terms.starts_with_unchecked_loop(term) {
                self.expand_as_automaton(term, around, symbol, into)?;
                break;
            }
            if !into.expands(term) {
                break;
            }
            if ASKS_GAPS && let Some(question) = self.terms.gap_question(term) {
                if !into.accepts && self.answer(question)? {
                    into.push(TermId::ACCEPT);
                    into.is_over_gap = true;
                }
                break;
            }
            let step = self.step(term, around, symbol)?;
            let accept = step.list.iter().position(|&item| item == TermId::ACCEPT);
            step.list[..accept.unwrap_or(step.list.len())]
                .iter()
                .for_each(|&item| into.push(item));
            let Some(accept) = accept else { break };
            outranked.extend(step.list[accept + 1..].iter().rev());
            term = step.then;
        }
        outranked.into_iter().rev().for_each(|item| into.push(item));
        Ok(())
    }

    /// The part of `around` that the derivatives of `term` depend on.
    pub(super) fn relevant(&self, term: TermId, around: Around) -> Around {
        if self.terms.holds(term).assertion {
            around
        } else {
            Around::Anywhere
        }
    }

    pub(super) fn admits(&self, set: u32, symbol: Symbol) -> bool {
        let (Symbol::Next(class) | Symbol::Imagined(class)) = symbol else {
            return false;
        };
        self.alphabet
            .sample(class)
            .is_some_and(|sample| contains(&self.terms.sets[set as usize].set, sample))
    }

    fn step(&mut self, term: TermId, around: Around, symbol: Symbol) -> Result<Step, Pause> {
        let key = (term, self.relevant(term, around), symbol);
        if let Some(step) = self.terms.memo.steps.get(&key) {
            return Ok(step.clone());
        }
        if self.terms.terms.len() > limits::TERMS {
            return Err(Pause::TooManyTerms);
        }
        let (list, then) = match *self.terms.get(term) {
            Term::Cat(head, tail) => match self.carry_look(head, tail, around, symbol)? {
                Some(list) => (list, TermId::EMPTY),
                None => (self.derive_before(head, tail, around, symbol)?, tail),
            },
            Term::Loop {
                body,
                min,
                max,
                lazy,
                empty,
            } => {
                let fewer = if max == UNBOUNDED { max } else { max - 1 };
                let rest = self
                    .terms
                    .repeat(body, min.saturating_sub(1), fewer, lazy, empty);
                let mut list = Expansion::default();
                if min == 0 && lazy {
                    list.push(TermId::ACCEPT);
                }
                // The body's accept mark is an iteration that matches nothing.
                let may_be_empty = min > 0 || empty != EmptyIteration::Fails;
                self.derive_before(body, rest, around, symbol)?
                    .into_iter()
                    .filter(|&item| may_be_empty || item != TermId::ACCEPT)
                    .for_each(|item| list.push(item));
                if min == 0 {
                    list.push(TermId::ACCEPT);
                }
                (list.list, if min == 0 { TermId::EMPTY } else { rest })
            }
            _ => (self.derive_whole(term, around, symbol)?, TermId::EMPTY),
        };
        let step = Step {
            list: list.into(),
            then,
        };
        // A step that was reached without answers is the same whatever they are.
        if (self.answers.is_empty() && self.settled.is_empty()) || !self.terms.holds(term).look {
            self.terms.memo.make_room(step.list.len());
            self.terms.memo.steps.insert(key, step.clone());
        }
        Ok(step)
    }

    fn derive_before(
        &mut self,
        head: TermId,
        tail: TermId,
        around: Around,
        symbol: Symbol,
    ) -> Result<Vec<TermId>, Pause> {
        let mut list = self.derive(head, around, symbol)?;
        for item in list.iter_mut().filter(|item| **item != TermId::ACCEPT) {
            *item = self.terms.cat(*item, tail);
        }
        Ok(list)
    }

    fn derive_whole(
        &mut self,
        term: TermId,
        around: Around,
        symbol: Symbol,
    ) -> Result<Vec<TermId>, Pause> {
        let passing = symbol == Symbol::Assertions;
        let zero_width = |holds| match (holds, passing) {
            (false, _) => vec![],
            (true, false) => vec![TermId::ACCEPT],
            (true, true) => vec![TermId::EMPTY, TermId::ACCEPT],
        };
        let listed = |term, accepts: bool| {
            [term]
                .into_iter()
                .chain(accepts.then_some(TermId::ACCEPT))
                .collect()
        };
        Ok(match (self.terms.get(term).clone(), around) {
            (Term::Nothing, _) => vec![],
            (Term::Assert { assertion, back }, Around::Between(first, second)) => {
                let (before, after) = if back {
                    (second, first)
                } else {
                    (first, second)
                };
                zero_width(assertion.holds(before, after))
            }
            (
                Term::Look {
                    question,
                    negated,
                    body,
                },
                Around::Between(..),
            ) => zero_width(self.look_matches(question, body, around, symbol)? != negated),
            (Term::Assert { .. } | Term::Look { .. }, _) => zero_width(around == Around::Anywhere),
            (Term::Words(suffixes), _) => self.derive_words(&suffixes, symbol),
            (Term::Gap(repetition), _) => self.derive(repetition, around, symbol)?,
            (Term::Alt(branches), _) => {
                let mut list = Expansion::default();
                branches
                    .iter()
                    .try_for_each(|&branch| self.expand(branch, around, symbol, &mut list))?;
                list.list
            }
            (Term::And(parts), _) => {
                let (mut derived, mut accepts) = (Vec::new(), true);
                for part in parts {
                    let mut list = self.derive(part, around, symbol)?;
                    accepts &= list.contains(&TermId::ACCEPT);
                    list.extend(passing.then_some(part));
                    derived.push(self.union(&list));
                }
                listed(self.terms.and(derived), accepts)
            }
            (Term::Not(body), _) => {
                let list = self.derive(body, around, symbol)?;
                let derived = if passing { body } else { self.union(&list) };
                listed(self.terms.not(derived), !list.contains(&TermId::ACCEPT))
            }
            (Term::Fuzzy { term, budget }, _) => self.derive_fuzzy(term, budget, around, symbol)?,
            (
                Term::Swap {
                    wanted,
                    rest,
                    budget,
                },
                _,
            ) => self.derive_swap(wanted, rest, budget, symbol),
            (Term::Empty | Term::Set(_) | Term::Cat(..) | Term::Loop { .. }, _) => {
                self.derive(term, around, symbol)?
            }
        })
    }

    pub(super) fn union(&mut self, list: &[TermId]) -> TermId {
        let branches = self.terms.unordered(list);
        self.terms.alt(&branches)
    }
}

//! Regular expressions as hash-consed terms, and their derivatives.
//!
//! Equal terms have equal ids, and the constructors apply the laws (units, zeros, associativity,
//! idempotence) without which an expression would have infinitely many derivatives.

mod build;
mod context;
mod derive;
mod fuzzy;
mod gap;
mod loops;
mod node;
mod question;
mod words;

use std::sync::Arc;

use derivex_syntax::{Assertion, CharSet, any_set};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::alphabet::Class;
use crate::query::Metric;
pub(crate) use build::Builder;
pub(crate) use context::Around;
pub(crate) use derive::{Deriving, Expansion, Pause, Symbol};
pub(crate) use derivex_syntax::Neighbour;
use loops::EmptyIteration;
pub(crate) use question::{Answers, Question, QuestionId, Repetition};

/// The name of a term in its [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(u32);

impl TermId {
    /// `∅`.
    pub const NOTHING: TermId = TermId(0);
    /// `ε`.
    pub const EMPTY: TermId = TermId(1);
    /// Not a term: in a list of derivatives, the rank at which the match could end instead.
    pub const ACCEPT: TermId = TermId(u32::MAX);
}

const UNBOUNDED: u32 = u32::MAX;
/// The greatest count that [`Holds::long_count`] ignores.
const SHORT_COUNT: u32 = if cfg!(test) { 2 } else { 10 };

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Term {
    Nothing,
    Empty,
    /// An index into `Terms::sets`.
    Set(u32),
    /// `back` is whether the term that holds it is read from right to left.
    Assert {
        assertion: Assertion,
        back: bool,
    },
    /// `body` is present if it is read in the same direction as the term that holds it.
    Look {
        question: QuestionId,
        negated: bool,
        body: Option<TermId>,
    },
    /// The head is never a `Cat`.
    Cat(TermId, TermId),
    /// In order of preference.
    Alt(Box<[TermId]>),
    /// The suffixes of words that start at these offsets of `Terms::letters`, in order of preference.
    Words(Arc<[u32]>),
    Loop {
        body: TermId,
        min: u32,
        max: u32,
        lazy: bool,
        empty: EmptyIteration,
    },
    /// A `Loop` over one set, which means the same. The DFA asks about it rather than count along.
    Gap(TermId),
    And(Box<[TermId]>),
    Not(TermId),
    /// The words within `budget` edits of `term`.
    Fuzzy {
        term: TermId,
        budget: u32,
    },
    /// Halfway through a swap: `wanted` is due, and then `rest` within `budget` edits.
    Swap {
        wanted: Class,
        rest: TermId,
        budget: u32,
    },
}

/// What there is anywhere in a term.
#[derive(Clone, Copy, Default)]
struct Holds {
    /// An assertion or a lookaround, so that its derivative depends on the neighbouring symbols.
    assertion: bool,
    /// A lookaround, so that its derivative may depend on the answer to a question.
    look: bool,
    /// A repetition that counts beyond [`SHORT_COUNT`].
    long_count: bool,
}

/// A set of characters, and how the user wrote it.
struct Written {
    set: CharSet,
    literal: Option<(char, bool)>,
    negated: bool,
}

/// The terms of one query.
pub(crate) struct Terms {
    terms: Vec<(Term, Holds)>,
    ids: FxHashMap<Term, TermId>,
    sets: Vec<Written>,
    letters: Vec<TermId>,
    metric: Metric,
    memo: derive::Memo,
    questions: Vec<Question>,
    question_ids: FxHashMap<Question, QuestionId>,
    /// Whether derivatives may carry a lookaround along instead of asking about it.
    carries_looks: bool,
}

impl Terms {
    fn new(metric: Metric) -> Self {
        let mut terms = Terms {
            terms: Vec::with_capacity(64),
            ids: FxHashMap::with_capacity_and_hasher(64, Default::default()),
            sets: Vec::new(),
            letters: Vec::new(),
            metric,
            memo: derive::Memo::default(),
            questions: Vec::new(),
            question_ids: FxHashMap::default(),
            carries_looks: false,
        };
        terms.intern(Term::Nothing);
        terms.intern(Term::Empty);
        terms
    }

    pub fn sets(&self) -> impl Iterator<Item = &CharSet> + Clone {
        self.sets.iter().map(|written| &written.set)
    }

    /// The number of terms, and of letters in lists of words.
    pub fn size(&self) -> usize {
        self.terms.len() + self.letters.len()
    }

    pub fn has_assertion(&self, term: TermId) -> bool {
        self.holds(term).assertion
    }

    /// Whether its form alone shows that `term` matches the empty text, wherever it stands.
    pub fn is_plainly_nullable(&self, term: TermId) -> bool {
        self.factors(term).all(|factor| match self.get(factor) {
            Term::Empty | Term::Loop { min: 0, .. } => true,
            Term::Alt(branches) => branches
                .iter()
                .any(|&branch| self.is_plainly_nullable(branch)),
            _ => false,
        })
    }

    /// `term` within `budget` edits.
    pub fn fuzzy(&mut self, term: TermId, budget: u32) -> TermId {
        if budget == 0 || term == TermId::NOTHING {
            term
        } else {
            self.intern(Term::Fuzzy { term, budget })
        }
    }

    /// Undoes [`Self::fuzzy`].
    pub fn split_budget(&self, id: TermId) -> (TermId, u32) {
        match *self.get(id) {
            Term::Fuzzy { term, budget } => (term, budget),
            _ => (id, 0),
        }
    }

    /// Drops each term that cannot win against an earlier one: of two that are counting the same
    /// loop, the later if it has further to go. That makes `.{5000,}` one attempt, not 5000.
    pub fn drop_laggards(&self, ranked: &mut Vec<TermId>) {
        let mut leaders = FxHashMap::default();
        ranked.retain(|&term| {
            let (head, tail) = self.split_head(term);
            let Term::Loop { body, min, max, .. } = *self.get(head) else {
                return true;
            };
            let is_behind = leaders
                .get(&(body, tail))
                .is_some_and(|&leader| leader <= min);
            if !is_behind && (max == UNBOUNDED || tail == TermId::EMPTY) {
                leaders.insert((body, tail), min);
            }
            !is_behind
        });
    }

    /// The branches of a union of `terms`, sorted, for when their order does not matter.
    pub fn unordered(&self, terms: &[TermId]) -> Vec<TermId> {
        let mut branches = self.branches(terms);
        branches.sort_unstable();
        branches
    }

    pub fn and(&mut self, mut parts: Vec<TermId>) -> TermId {
        parts.retain(|&part| *self.get(part) != Term::Not(TermId::NOTHING));
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => self.not(TermId::NOTHING),
            [only] | [only @ TermId::NOTHING, ..] => only,
            _ => self.intern(Term::And(parts.into())),
        }
    }

    pub fn alt(&mut self, branches: &[TermId]) -> TermId {
        let branches = self.branches(branches);
        match branches[..] {
            [] => TermId::NOTHING,
            [only] => only,
            _ => self.intern(Term::Alt(branches.into())),
        }
    }

    fn get(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize].0
    }

    /// The first factor of a term, and the others.
    fn split_head(&self, term: TermId) -> (TermId, TermId) {
        match *self.get(term) {
            Term::Cat(head, tail) => (head, tail),
            _ => (term, TermId::EMPTY),
        }
    }

    fn holds(&self, id: TermId) -> Holds {
        self.terms[id.0 as usize].1
    }

    fn intern(&mut self, term: Term) -> TermId {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let within = |parts: &[TermId]| Holds {
            assertion: parts.iter().any(|&part| self.holds(part).assertion),
            look: parts.iter().any(|&part| self.holds(part).look),
            long_count: parts.iter().any(|&part| self.holds(part).long_count),
        };
        let holds = match &term {
            Term::Nothing | Term::Empty | Term::Set(_) | Term::Words(_) => Holds::default(),
            Term::Assert { .. } => Holds {
                assertion: true,
                ..Holds::default()
            },
            Term::Look { .. } => Holds {
                assertion: true,
                look: true,
                long_count: false,
            },
            &Term::Cat(head, tail) => within(&[head, tail]),
            Term::Alt(parts) | Term::And(parts) => within(parts),
            &Term::Loop { body, min, max, .. } => Holds {
                long_count: self.holds(body).long_count
                    || SHORT_COUNT < if max == UNBOUNDED { min } else { max },
                ..self.holds(body)
            },
            &(Term::Gap(body)
            | Term::Not(body)
            | Term::Fuzzy { term: body, .. }
            | Term::Swap { rest: body, .. }) => self.holds(body),
        };
        let id = TermId(self.terms.len() as u32);
        self.terms.push((term.clone(), holds));
        self.ids.insert(term, id);
        id
    }

    /// The terms with unions opened up, and without repeats, `∅` or [`TermId::ACCEPT`].
    fn branches(&self, terms: &[TermId]) -> Vec<TermId> {
        let mut branches = Vec::with_capacity(terms.len());
        for &term in terms
            .iter()
            .filter(|&&term| term != TermId::ACCEPT && term != TermId::NOTHING)
        {
            match self.get(term) {
                Term::Alt(inner) => branches.extend_from_slice(inner),
                _ => branches.push(term),
            }
        }
        if branches.len() > 1 {
            let mut seen = FxHashSet::default();
            branches.retain(|&branch| seen.insert(branch));
        }
        branches
    }

    /// The factors of a concatenation, or else the term alone.
    fn factors(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let mut rest = Some(term);
        std::iter::from_fn(move || match *self.get(rest?) {
            Term::Cat(head, tail) => rest.replace(tail).and(Some(head)),
            _ => rest.take(),
        })
    }

    fn cat(&mut self, head: TermId, tail: TermId) -> TermId {
        match (head, tail) {
            (TermId::NOTHING, _) | (_, TermId::NOTHING) => TermId::NOTHING,
            (TermId::EMPTY, other) | (other, TermId::EMPTY) => other,
            _ if matches!(self.get(head), Term::Cat(..)) => {
                let factors: Vec<TermId> = self.factors(head).collect();
                factors
                    .into_iter()
                    .rfold(tail, |tail, factor| self.intern(Term::Cat(factor, tail)))
            }
            _ => self.intern(Term::Cat(head, tail)),
        }
    }

    fn repeat(
        &mut self,
        body: TermId,
        min: u32,
        max: u32,
        lazy: bool,
        empty: EmptyIteration,
    ) -> TermId {
        match (body, min, max) {
            (TermId::EMPTY, ..) | (TermId::NOTHING, 0, _) | (_, _, 0) => TermId::EMPTY,
            (TermId::NOTHING, ..) | (_, 1, 1) => body,
            _ => self.intern(Term::Loop {
                body,
                min,
                max,
                lazy: lazy && min != max,
                empty,
            }),
        }
    }

    fn not(&mut self, body: TermId) -> TermId {
        let is_everything = |&term: &TermId| match *self.get(term) {
            Term::Loop {
                body,
                min: 0,
                max: UNBOUNDED,
                ..
            } => {
                matches!(*self.get(body), Term::Set(set) if self.sets[set as usize].set == any_set())
            }
            Term::Not(inner) => inner == TermId::NOTHING,
            _ => false,
        };
        match *self.get(body) {
            _ if self.branches(&[body]).iter().any(is_everything) => TermId::NOTHING,
            Term::Not(inner) => inner,
            _ => self.intern(Term::Not(body)),
        }
    }
}

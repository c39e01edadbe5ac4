//! A DFA state is a derivative, and a transition is the next one.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::alphabet::Class;
use crate::automaton::shared::Entry;
use crate::automaton::term::{
    Around, Deriving, Expansion, Neighbour, Pause, Symbol, TermId, Terms,
};

/// Which match a walk is after. Its end is the last place at which the walk accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    /// The leftmost, and of those the one that a backtracker finds first.
    First,
    /// The leftmost, and of those the longest.
    Longest,
    /// The leftmost, and of those the shortest.
    Shortest,
    /// Accepts wherever any match ends.
    All,
}

/// Parts the terms of attempts that started at different places.
const SEPARATOR: TermId = TermId::NOTHING;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct State {
    hash: u64,
    /// What is left of the attempts under way, the earliest first.
    terms: Box<[TermId]>,
    /// What to attempt at each further place; `∅` if anchored, or once a match is found.
    root: TermId,
    mode: Mode,
    before: Neighbour,
    /// Whether the first attempt began where the walk was last idle. A match of that attempt
    /// needs no backward scan to find its start.
    leads: bool,
}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

/// Where a match that ends before a symbol started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Started {
    /// Just there: it is empty.
    Here,
    WhenLastIdle,
    Earlier,
}

impl State {
    pub fn start(entry: Entry, before: Neighbour) -> Self {
        let (terms, root) = if entry.anchored {
            (vec![entry.term], TermId::NOTHING)
        } else {
            (vec![], entry.term)
        };
        State::new(terms, root, entry.mode, before, false)
    }

    fn new(terms: Vec<TermId>, root: TermId, mode: Mode, before: Neighbour, leads: bool) -> Self {
        let hash = FxBuildHasher.hash_one((&terms, root, mode, before, leads));
        State {
            hash,
            terms: terms.into(),
            root,
            mode,
            before,
            leads,
        }
    }

    /// Whether no attempt is under way.
    pub fn is_idle(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_dead(&self) -> bool {
        self.is_idle() && self.root == TermId::NOTHING
    }

    pub fn words(&self) -> usize {
        self.terms.len() + 24
    }

    /// The state after a symbol, and whether a match ends before that symbol.
    pub(super) fn next(
        &self,
        class: Class,
        neighbour: Neighbour,
        deriving: &mut Deriving,
        derived: &mut Expansion,
    ) -> Result<(State, Option<Started>), Pause> {
        let around = Around::Between(self.before, neighbour);
        let under_way = self
            .terms
            .split(|&term| term == SEPARATOR)
            .filter(|attempt| !attempt.is_empty());
        let fresh =
            (self.root != TermId::NOTHING).then_some((std::slice::from_ref(&self.root), true));
        let (mut terms, mut leads, mut accepted) = (Vec::new(), false, None);
        let mut budgets = FxHashMap::default();
        let mut parted = false;
        derived.clear();
        for (index, (attempt, is_fresh)) in under_way
            .map(|attempt| (attempt, false))
            .chain(fresh)
            .enumerate()
        {
            let is_leading = index == 0 && (self.leads || is_fresh) && self.mode != Mode::All;
            let from = derived.list.len();
            for &term in attempt {
                deriving.expand(term, around, Symbol::Next(class), derived)?;
            }
            let mut rest = derived.list[from..].to_vec();
            if let Some(rank) = rest.iter().position(|&term| term == TermId::ACCEPT) {
                let earlier = if is_leading {
                    Started::WhenLastIdle
                } else {
                    Started::Earlier
                };
                accepted = Some(if is_fresh { Started::Here } else { earlier });
                match self.mode {
                    Mode::First => rest.truncate(rank),
                    Mode::Shortest => rest.clear(),
                    Mode::Longest | Mode::All => drop(rest.remove(rank)),
                }
            }
            if matches!(self.mode, Mode::Longest | Mode::Shortest) {
                keep_best(&mut rest, deriving.terms, &mut budgets);
            }
            if !rest.is_empty() {
                terms.extend(parted.then_some(SEPARATOR));
                terms.append(&mut rest);
                leads |= is_leading;
                parted = is_leading || matches!(self.mode, Mode::Longest | Mode::Shortest);
            }
            if accepted.is_some() && self.mode != Mode::All {
                return Ok((
                    State::new(terms, TermId::NOTHING, self.mode, neighbour, leads),
                    accepted,
                ));
            }
        }
        match self.mode {
            Mode::All => keep_best(&mut terms, deriving.terms, &mut budgets),
            Mode::First if terms.len() > 2 => {
                deriving.terms.drop_laggards(&mut terms);
                terms.pop_if(|last| *last == SEPARATOR);
            }
            _ => {}
        }
        Ok((
            State::new(terms, self.root, self.mode, neighbour, leads),
            accepted,
        ))
    }
}

/// Sorts an attempt, and drops each term that it or an earlier attempt has with more edits to spare.
fn keep_best(attempt: &mut Vec<TermId>, terms: &Terms, budgets: &mut FxHashMap<TermId, u32>) {
    for (term, budget) in attempt
        .iter()
        .map(|&term| terms.split_budget(term))
        .filter(|split| split.1 > 0)
    {
        budgets
            .entry(term)
            .and_modify(|best| *best = budget.max(*best))
            .or_insert(budget);
    }
    attempt.retain(|&term| {
        let (term, budget) = terms.split_budget(term);
        budgets.get(&term).is_none_or(|&best| best == budget)
    });
    attempt.sort_unstable();
}

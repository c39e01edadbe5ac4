//! A DFA state is a derivative, and a transition is the next one.
//!
//! An unanchored search starts an *attempt* at each symbol. A state lists what is left of the
//! pattern in each attempt that is still under way, in order of priority: earlier attempts first,
//! and within one attempt as a backtracker would try them. A term that is already listed is not
//! listed again, because its earlier copy would win. Once an attempt accepts, all that ranks below
//! it is dropped and no further attempt starts, so any later acceptance is a better match.
//!
//! For example, searching for `ab|aab` in `aab`, the states are `[]`, `[b, ab]`, `[b, ab]` and `[ε]`.
//! In the third, `b` is left of the first attempt and `ab` of the second, whose own `b` is a repeat.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Context, Entry, Machine};
use crate::automaton::term::{Answers, Around, Expansion, Pause, Symbol, TermId, Terms};

/// Which match a walk is after. It is the last one that the walk accepts.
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

/// Stands between the terms of two attempts, where it matters which attempt a term belongs to.
const SEPARATOR: TermId = TermId::NOTHING;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct State {
    hash: u64,
    /// What is left of the attempts under way.
    terms: Box<[TermId]>,
    /// What to attempt at each further symbol; `∅` if anchored, or once a match is found.
    root: TermId,
    mode: Mode,
    /// What assertions and lookbehinds need to know of the symbol that was read last.
    context: Context,
    /// Whether the first attempt is the one that started at the last [`BEGIN`](super::flag::BEGIN)
    /// transition. The start of its match is then known without a search.
    knows_start: bool,
}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

/// Where a match that is accepted before a symbol started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Started {
    Here,
    AtBegin,
    Elsewhere,
}

/// The state after a symbol, and what happened on the way. The [`flag`](super::flag)s explain these.
#[derive(PartialEq)]
pub(super) struct Successor {
    pub state: State,
    pub accepted: Option<Started>,
    pub is_over_gap: bool,
    pub begins: bool,
}

impl State {
    pub fn start(entry: Entry, context: Context) -> Self {
        let (terms, root) = if entry.anchored {
            (vec![entry.term], TermId::NOTHING)
        } else {
            (vec![], entry.term)
        };
        State {
            hash: 0,
            terms: terms.into(),
            root,
            mode: entry.mode,
            context,
            knows_start: false,
        }
        .hashed()
    }

    fn hashed(mut self) -> Self {
        let fields = (
            &self.terms,
            self.root,
            self.mode,
            self.context,
            self.knows_start,
        );
        self.hash = FxBuildHasher.hash_one(fields);
        self
    }

    /// Whether no attempt is under way.
    pub fn is_idle(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_dead(&self) -> bool {
        self.is_idle() && self.root == TermId::NOTHING
    }

    /// Whether it accepts before any symbol. A no may be wrong.
    pub(super) fn surely_accepts(&self, machine: &Machine) -> bool {
        let terms = machine.terms();
        self.terms
            .iter()
            .any(|&term| terms.is_plainly_nullable(term))
    }

    pub(super) fn context(&self) -> Context {
        self.context
    }

    /// The memory that it takes in a cache, roughly.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.terms) + 96
    }

    /// Takes the derivative by a symbol of `class`. `derived` is scratch space.
    pub(super) fn next(
        &self,
        machine: &Machine,
        class: Class,
        answers: &Answers,
        derived: &mut Expansion,
    ) -> Result<Successor, Pause> {
        let (mode, context) = (self.mode, machine.context(class));
        let around = Around::Between(machine.neighbour_in(self.context), machine.neighbour(class));
        let under_way = self.terms.split(|&term| term == SEPARATOR);
        let under_way = under_way.filter(|attempt| !attempt.is_empty());
        let fresh = (self.root != TermId::NOTHING).then_some(std::slice::from_ref(&self.root));
        let attempts = under_way
            .map(|attempt| (attempt, false))
            .chain(fresh.map(|root| (root, true)));
        // In these modes order within an attempt means nothing, so attempts must be kept apart.
        let is_unordered = matches!(mode, Mode::Longest | Mode::Shortest);

        let (mut terms, mut root) = (Vec::new(), self.root);
        let (mut accepted, mut begins, mut knows_start) = (None, false, false);
        let (mut needs_separator, mut budgets) = (false, FxHashMap::default());
        derived.clear();
        machine.deriving_in(self.context, answers, |deriving| {
            for (index, (attempt, is_fresh)) in attempts.enumerate() {
                begins = is_fresh && terms.is_empty() && mode != Mode::All;
                let has_known_start = begins || (index == 0 && self.knows_start);
                let from = derived.list.len();
                for &term in attempt {
                    deriving.expand_attempt(term, around, Symbol::Next(class), derived)?;
                    if derived.accepts && mode == Mode::First {
                        break;
                    }
                }
                let mut rest = derived.list[from..].to_vec();
                if let Some(rank) = rest.iter().position(|&term| term == TermId::ACCEPT) {
                    accepted = Some(match (is_fresh, has_known_start) {
                        (true, _) => Started::Here,
                        (false, true) => Started::AtBegin,
                        (false, false) => Started::Elsewhere,
                    });
                    match mode {
                        Mode::First => rest.truncate(rank),
                        Mode::Shortest => rest.clear(),
                        Mode::Longest | Mode::All => drop(rest.remove(rank)),
                    }
                }
                if is_unordered {
                    keep_best(&mut rest, deriving.terms, &mut budgets);
                }
                if !rest.is_empty() {
                    terms.extend(needs_separator.then_some(SEPARATOR));
                    terms.append(&mut rest);
                    knows_start |= has_known_start;
                    needs_separator = has_known_start || is_unordered;
                }
                if accepted.is_some() && mode != Mode::All {
                    root = TermId::NOTHING;
                    return Ok(());
                }
            }
            match mode {
                Mode::All => keep_best(&mut terms, deriving.terms, &mut budgets),
                Mode::First if terms.len() > 2 => {
                    deriving.terms.drop_laggards(&mut terms);
                    terms.pop_if(|last| *last == SEPARATOR);
                }
                _ => {}
            }
            Ok(())
        })?;
        let state = State {
            hash: 0,
            terms: terms.into(),
            root,
            mode,
            context,
            knows_start,
        };
        Ok(Successor {
            state: state.hashed(),
            accepted,
            is_over_gap: derived.is_over_gap,
            begins,
        })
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

//! The derivative of "this term within so many edits".
//!
//! Edits never touch a line break. Assertions are tested against the text as it stands, and no
//! swap crosses one. A swap may have insertions or deletions between its halves, as in Lowrance
//! and Wagner's algorithm, which is what makes `dirt` a metric.

use std::sync::Arc;

use super::{Around, Deriving, Expansion, Pause, Symbol, Term, TermId};
use crate::automaton::alphabet::Class;
use crate::query::Metric;
use crate::text::is_break;

/// Any one of `classes` leaves `rest` to match.
pub(crate) struct Move {
    pub classes: Vec<Class>,
    pub rest: TermId,
}

/// Two symbols of the pattern that the text has the other way round.
pub(crate) struct Swap {
    /// The pattern's first.
    pub wanted: Class,
    /// The pattern's symbols between the two, which the text lacks.
    pub skipped: Vec<Class>,
    pub rest: TermId,
}

impl Deriving<'_> {
    pub fn is_editable(&self, class: Class) -> bool {
        self.alphabet
            .sample(class)
            .is_some_and(|sample| !is_break(sample))
    }

    /// The ways in which `term` can go on by one symbol that an edit may touch.
    pub fn moves(&mut self, term: TermId, around: Around) -> Result<Arc<[Move]>, Pause> {
        let key = (term, self.relevant(term, around));
        if let Some(moves) = self.terms.memo.moves.get(&key) {
            return Ok(moves.clone());
        }
        let mut pairs = Vec::new();
        let mut derived = Expansion::default();
        for class in 0..self.alphabet.edge() {
            if self.is_editable(class) {
                derived.clear();
                self.expand(term, around, Symbol::Imagined(class), &mut derived)?;
                pairs.extend(
                    derived
                        .list
                        .iter()
                        .filter(|&&rest| rest != TermId::ACCEPT)
                        .map(|&rest| (rest, class)),
                );
            }
        }
        pairs.sort_unstable();
        let group = |alike: &[(TermId, Class)]| Move {
            classes: alike.iter().map(|pair| pair.1).collect(),
            rest: alike[0].0,
        };
        let moves: Arc<[Move]> = pairs.chunk_by(|a, b| a.0 == b.0).map(group).collect();
        if self.answers.is_empty() || !self.terms.holds(term).look {
            self.terms.memo.make_room(pairs.len() * 8);
            self.terms.memo.moves.insert(key, moves.clone());
        }
        Ok(moves)
    }

    /// `term`, and what is left of it after the assertions that hold here: where an extra symbol can go.
    pub fn before_insertion(&mut self, term: TermId, around: Around) -> Result<Vec<TermId>, Pause> {
        let mut rests = vec![term];
        if self.terms.holds(term).assertion {
            rests.extend(
                self.derive(term, around, Symbol::Assertions)?
                    .into_iter()
                    .filter(|&rest| rest != TermId::ACCEPT),
            );
        }
        Ok(rests)
    }

    /// The swaps that begin with `class` in the text and cost at most `budget` on the pattern's side.
    pub fn swaps(
        &mut self,
        term: TermId,
        around: Around,
        class: Class,
        budget: u32,
    ) -> Result<Vec<Swap>, Pause> {
        let mut swaps = Vec::new();
        for first in self.moves(term, around)?.iter() {
            let mut frontier = vec![(first.rest, Vec::new())];
            let mut seen = vec![first.rest];
            while !frontier.is_empty() {
                for (middle, skipped) in std::mem::take(&mut frontier) {
                    for next in self.moves(middle, Around::Nowhere)?.iter() {
                        if next.classes.binary_search(&class).is_ok() {
                            let others = first.classes.iter().filter(|&&wanted| wanted != class);
                            swaps.extend(others.map(|&wanted| Swap {
                                wanted,
                                skipped: skipped.clone(),
                                rest: next.rest,
                            }));
                        }
                        if skipped.len() + 2 <= budget as usize && !seen.contains(&next.rest) {
                            seen.push(next.rest);
                            frontier.push((next.rest, [&skipped[..], &next.classes[..1]].concat()));
                        }
                    }
                }
            }
        }
        Ok(swaps)
    }

    /// The derivative of "`term` within `budget` edits". The symbol is matched as it is, or comes after
    /// a missing one, or replaces one, or is extra, or opens a swap.
    pub(super) fn derive_fuzzy(
        &mut self,
        term: TermId,
        budget: u32,
        around: Around,
        symbol: Symbol,
    ) -> Result<Vec<TermId>, Pause> {
        let metric = self.terms.metric;
        let mut list = Expansion::default();
        for rest in self.derive(term, around, symbol)? {
            list.push(if rest == TermId::ACCEPT {
                rest
            } else {
                self.terms.fuzzy(rest, budget)
            });
        }
        let moves = self.moves(term, around)?;
        if metric != Metric::Hamming {
            for missing in moves.iter() {
                let rest = self.terms.fuzzy(missing.rest, budget - 1);
                self.expand(rest, around, symbol, &mut list)?;
            }
        }
        let Some(class) = self.editable(symbol) else {
            return Ok(list.list);
        };
        for replaced in moves.iter() {
            list.push(self.terms.fuzzy(replaced.rest, budget - 1));
        }
        if metric != Metric::Hamming {
            for rest in self.before_insertion(term, around)? {
                list.push(self.terms.fuzzy(rest, budget - 1));
            }
        }
        if metric == Metric::Dirt {
            for Swap {
                wanted,
                skipped,
                rest,
            } in self.swaps(term, around, class, budget)?
            {
                list.push(self.terms.intern(Term::Swap {
                    wanted,
                    rest,
                    budget: budget - 1 - skipped.len() as u32,
                }));
            }
        }
        Ok(list.list)
    }

    /// The derivative of a swap that is still waiting for `wanted`. Any other symbol is an extra one.
    pub(super) fn derive_swap(
        &mut self,
        wanted: Class,
        rest: TermId,
        budget: u32,
        symbol: Symbol,
    ) -> Vec<TermId> {
        match self.editable(symbol) {
            Some(class) if class == wanted => vec![self.terms.fuzzy(rest, budget)],
            Some(_) if budget > 0 => vec![self.terms.intern(Term::Swap {
                wanted,
                rest,
                budget: budget - 1,
            })],
            _ => vec![],
        }
    }

    fn editable(&self, symbol: Symbol) -> Option<Class> {
        match symbol {
            Symbol::Next(class) if self.is_editable(class) => Some(class),
            _ => None,
        }
    }
}

//! Assertions, which the classical constructions know nothing of.
//!
//! An assertion is a condition on the kinds of the two neighbouring characters. Thompson's and
//! Glushkov's constructions put such a guard on an edge, and [`Draft::resolve`] then removes the
//! guards: by dropping those that always hold, and splitting states for the rest.

use std::collections::HashMap;
use std::ops::{BitAnd, BitOr};

use derivex_syntax::{Assertion, CharSet, Neighbour, Node, Span, Syntax};

use crate::automaton::{Automaton, Edge, State, explore};
use crate::{Budget, Result, sets};

/// A set of [`Neighbour`]s, one bit each.
type Sides = u16;
const ANY_SIDE: Sides = (1 << Neighbour::COUNT) - 1;

fn bit(side: Neighbour) -> Sides {
    1 << side as u8
}

/// For each side before a position, the sides that may come after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Guard([Sides; Neighbour::COUNT]);

impl Guard {
    pub const ALWAYS: Guard = Guard([ANY_SIDE; Neighbour::COUNT]);
    pub const NEVER: Guard = Guard([0; Neighbour::COUNT]);

    pub fn of(assertion: Assertion) -> Guard {
        Guard(Neighbour::ALL.map(|before| {
            let allowed =
                (Neighbour::ALL.into_iter()).filter(|&after| assertion.holds(before, after));
            allowed.map(bit).sum()
        }))
    }

    pub fn allows(self, before: Neighbour, after: Neighbour) -> bool {
        self.0[before as usize] & bit(after) != 0
    }

    fn allows_all(self, before: Sides, after: Sides) -> bool {
        let mut sides = Neighbour::ALL.into_iter().filter(|&s| before & bit(s) != 0);
        sides.all(|side| self.0[side as usize] & after == after)
    }
}

impl BitAnd for Guard {
    type Output = Guard;
    fn bitand(self, other: Guard) -> Guard {
        Guard(std::array::from_fn(|side| self.0[side] & other.0[side]))
    }
}

impl BitOr for Guard {
    type Output = Guard;
    fn bitor(self, other: Guard) -> Guard {
        Guard(std::array::from_fn(|side| self.0[side] | other.0[side]))
    }
}

/// An NFA whose edges have guards. It starts in state 0.
#[derive(Default)]
pub(crate) struct Draft {
    pub symbols: Vec<CharSet>,
    /// Where each symbol was written.
    pub spans: Vec<Span>,
    pub states: Vec<DraftState>,
    /// The symbol of each leaf met, so that the copies of a counted loop share it.
    leaves: HashMap<*const Node, usize>,
}

pub(crate) struct DraftState {
    pub label: String,
    pub accepts: Guard,
    /// Each guard is checked before its edge reads.
    pub edges: Vec<(Guard, Edge)>,
}

impl Draft {
    pub fn add_state(&mut self, budget: &Budget) -> Result<usize> {
        budget.check_states(self.states.len() + 1)?;
        self.states.push(DraftState {
            label: String::new(),
            accepts: Guard::NEVER,
            edges: Vec::new(),
        });
        Ok(self.states.len() - 1)
    }

    /// The symbol for a literal or a class; any other node stands for any character.
    pub fn symbol(&mut self, leaf: &Node) -> usize {
        *self.leaves.entry(leaf).or_insert_with(|| {
            self.symbols
                .push(sets::of_leaf(leaf).unwrap_or_else(sets::everything));
            self.spans.push(leaf.span.clone());
            self.symbols.len() - 1
        })
    }

    /// The automaton of the same language with no guards, and whether states had to be split.
    pub fn resolve(mut self, syntax: Syntax, budget: &Budget) -> Result<(Automaton, bool)> {
        if self.guards().next().is_some() {
            self.drop_guards_that_always_hold();
        }
        if self.guards().next().is_some() {
            return Ok((self.split_states(syntax, budget)?, true));
        }
        let states = self.states.into_iter().map(|state| State {
            label: state.label,
            accepting: state.accepts == Guard::ALWAYS,
            edges: state.edges.into_iter().map(|(_, edge)| edge).collect(),
        });
        let automaton = Automaton::new(syntax, self.symbols, states.collect());
        Ok((automaton, false))
    }

    /// The guards that depend on something, each with its state.
    fn guards(&self) -> impl Iterator<Item = (usize, Guard)> + '_ {
        self.states.iter().enumerate().flat_map(|(index, state)| {
            let accepts = Some(state.accepts).filter(|&guard| guard != Guard::NEVER);
            let guards = state.edges.iter().map(|edge| edge.0).chain(accepts);
            (guards.filter(|&guard| guard != Guard::ALWAYS)).map(move |guard| (index, guard))
        })
    }

    /// The ε-edges out of each state and into each state.
    fn epsilon_edges(&self) -> [Vec<Vec<usize>>; 2] {
        let mut forward = vec![Vec::new(); self.states.len()];
        let mut backward = forward.clone();
        for (from, state) in self.states.iter().enumerate() {
            for (_, edge) in state.edges.iter().filter(|(_, edge)| edge.on.is_none()) {
                forward[from].push(edge.to);
                backward[edge.to].push(from);
            }
        }
        [forward, backward]
    }

    fn drop_guards_that_always_hold(&mut self) {
        let sides_of = |set: &CharSet| -> Sides {
            let meets =
                |side: &&Neighbour| !sets::is_empty(&sets::intersection(set, side.characters()));
            let sides = Neighbour::ALL.iter().filter(meets);
            sides.map(|&side| bit(side)).sum()
        };
        let read: Vec<Sides> = self.symbols.iter().map(sides_of).collect();
        let mut before = vec![0; self.states.len()];
        let mut after = before.clone();
        before[0] = bit(Neighbour::Outside);
        for (from, state) in self.states.iter().enumerate() {
            if state.accepts != Guard::NEVER {
                after[from] |= bit(Neighbour::Outside);
            }
            for (on, to) in state.edges.iter().filter_map(|(_, e)| Some((e.on?, e.to))) {
                before[to] |= read[on];
                after[from] |= read[on];
            }
        }
        let [forward, backward] = self.epsilon_edges();
        spread(&mut before, &forward);
        spread(&mut after, &backward);

        for (state, before) in self.states.iter_mut().zip(before) {
            let accepts = state.accepts;
            if accepts != Guard::NEVER && accepts.allows_all(before, bit(Neighbour::Outside)) {
                state.accepts = Guard::ALWAYS;
            }
            for (guard, edge) in &mut state.edges {
                if guard.allows_all(before, edge.on.map_or(after[edge.to], |on| read[on])) {
                    *guard = Guard::ALWAYS;
                }
            }
        }
    }

    /// Gives each state a copy for each side before it that matters, and each set of sides that
    /// the guards passed since then allow after it.
    fn split_states(&self, syntax: Syntax, budget: &Budget) -> Result<Automaton> {
        let mut meets_guard = vec![0; self.states.len()];
        self.guards().for_each(|(state, _)| meets_guard[state] = 1);
        spread(&mut meets_guard, &self.epsilon_edges()[1]);
        let alike = Neighbour::ALL.map(|side| {
            let is_alike = |other: &Neighbour| {
                (self.guards()).all(|(_, guard)| guard.0[side as usize] == guard.0[*other as usize])
            };
            Neighbour::ALL.into_iter().find(is_alike).unwrap_or(side)
        });
        let key = |state: usize, before: Neighbour, allowed: Sides| match meets_guard[state] {
            0 => (state, Neighbour::Other, allowed),
            _ => (state, alike[before as usize], allowed),
        };

        let symbols: Vec<CharSet> = (self.symbols.iter())
            .flat_map(|set| Neighbour::ALL.map(|side| sets::intersection(set, side.characters())))
            .collect();
        let start = key(0, Neighbour::Outside, ANY_SIDE);
        let (states, _) = explore(start, budget, |&(state, before, allowed), numbering| {
            let state = &self.states[state];
            let mut edges = Vec::new();
            for &(guard, Edge { on, to }) in &state.edges {
                let allowed = allowed & guard.0[before as usize];
                let Some(symbol) = on else {
                    let to = numbering.number(key(to, before, allowed));
                    edges.push(Edge { on, to });
                    continue;
                };
                for &side in Neighbour::ALL.iter().filter(|&&s| allowed & bit(s) != 0) {
                    let on = symbol * Neighbour::ALL.len() + side as usize;
                    let rest = match side {
                        Neighbour::FinalBreak if allowed & bit(Neighbour::Lf) != 0 => continue,
                        Neighbour::FinalBreak => bit(Neighbour::Outside),
                        _ => ANY_SIDE,
                    };
                    if !sets::is_empty(&symbols[on]) {
                        let to = numbering.number(key(to, side, rest));
                        edges.push(Edge { on: Some(on), to });
                    }
                }
            }
            Ok(State {
                label: state.label.clone(),
                accepting: allowed & bit(Neighbour::Outside) != 0
                    && state.accepts.allows(before, Neighbour::Outside),
                edges,
            })
        })?;
        Ok(Automaton::new(syntax, symbols, states))
    }
}

/// Adds each state's bits to those of every state that `edges` lead to from it.
fn spread(bits: &mut [Sides], edges: &[Vec<usize>]) {
    let mut pending: Vec<usize> = (0..bits.len()).collect();
    while let Some(from) = pending.pop() {
        for &to in &edges[from] {
            if bits[from] & !bits[to] != 0 {
                bits[to] |= bits[from];
                pending.push(to);
            }
        }
    }
}

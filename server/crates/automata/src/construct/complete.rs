//! Gives a DFA its dead state, so that every state has an edge for every symbol.

use derivex_syntax::{CharSet, Syntax};

use crate::automaton::{Edge, State};
use crate::{Automaton, Error, Result, sets};

impl Automaton {
    /// The same DFA, complete over `alphabet` and the symbols that it reads already. With no
    /// alphabet, one in textbook syntax has its own symbols, and any other has every
    /// character. No state is added to one that is complete.
    pub fn complete(mut self, alphabet: Option<&str>) -> Result<Automaton> {
        if !self.is_deterministic() {
            let remedy = "only a DFA can be completed; use the method subset or minimal";
            return Err(Error::Input(remedy.to_owned()));
        }
        let read_by = |state: &State, symbols: &[CharSet]| {
            sets::union(
                state
                    .edges
                    .iter()
                    .filter_map(|edge| Some(&symbols[edge.on?])),
            )
        };
        let mut alphabet = match alphabet {
            Some(symbols) => sets::of(symbols.chars()),
            None if self.syntax == Syntax::Textbook => CharSet::empty(),
            None => sets::everything(),
        };
        // A class of all the characters that the pattern does not mention is read by no edge.
        for state in &self.states {
            alphabet.union(&read_by(state, &self.symbols));
        }
        // The one state of an empty language is dead already.
        let is_dead = |state: &State| !state.accepting && state.edges.is_empty();
        let dead = match &self.states[..] {
            [only] if is_dead(only) => 0,
            states => states.len(),
        };
        let mut is_needed = false;
        for state in &mut self.states {
            let mut missing = alphabet.clone();
            missing.difference(&read_by(state, &self.symbols));
            if !sets::is_empty(&missing) {
                let on = self.symbols.iter().position(|known| *known == missing);
                let on = Some(on.unwrap_or_else(|| {
                    self.symbols.push(missing);
                    self.symbols.len() - 1
                }));
                state.edges.push(Edge { on, to: dead });
                is_needed = true;
            }
        }
        if is_needed && dead == self.states.len() {
            // In a table of named states `∅` means that there is no edge.
            let mut label = if self.is_named { "dead" } else { "∅" }.to_owned();
            while self.states.iter().any(|state| state.label == label) {
                label.push('\'');
            }
            let on = Some(self.symbols.len());
            self.symbols.push(alphabet);
            self.states.push(State {
                label,
                accepting: false,
                edges: vec![Edge { on, to: dead }],
            });
        }
        Ok(self)
    }
}

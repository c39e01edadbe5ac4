//! Brzozowski's DFA, whose states are the engine's own derivatives.

use derivex_engine::internal::{Derivative, Deriver};
use derivex_syntax::{Node, Syntax};

use crate::automaton::{Automaton, Edge, State, explore};
use crate::text::{shorten, show};
use crate::{Budget, Result, sets};

/// The labels of a long chain of states grow as its square, so they stop at this many bytes.
const MOST_LABEL_BYTES: usize = 1 << 18;
/// The label of each state after that.
pub(super) const UNSPELLED: &str = "…";
const LONGEST_LABEL: usize = 2_000;

/// A DFA with no labels yet, and the derivative that each of its states is.
pub(crate) struct Derived {
    pub dfa: Automaton,
    deriver: Deriver,
    derivatives: Vec<Derivative>,
}

impl Derived {
    pub fn new(root: &Node, syntax: Syntax, budget: &Budget) -> Result<Self> {
        let deriver = Deriver::new(&[root])?;
        let mut classes: Vec<_> = deriver.classes().into_iter().enumerate().collect();
        classes.retain(|(_, set)| !sets::is_empty(set));
        classes.sort_by_key(|(_, set)| sets::members(set).next());
        let (states, derivatives) = explore(deriver.start(0), budget, |state, numbering| {
            let mut edges = Vec::new();
            for (on, &(class, _)) in classes.iter().enumerate() {
                let next = deriver.step(state, class)?;
                if !deriver.is_empty(&next) {
                    let to = numbering.number(next);
                    edges.push(Edge { on: Some(on), to });
                }
            }
            Ok(State {
                label: String::new(),
                accepting: deriver.accepts(state)?,
                edges,
            })
        })?;
        let symbols = classes.into_iter().map(|(_, set)| set).collect();
        let mut dfa = Automaton::new(syntax, symbols, states);
        let kept = dfa.trim().into_iter();
        Ok(Derived {
            derivatives: kept.map(|old| derivatives[old].clone()).collect(),
            dfa,
            deriver,
        })
    }

    /// The DFA, with each state labelled by its derivative.
    pub fn labelled(mut self) -> Automaton {
        let mut bytes = 0;
        for (state, derivative) in self.dfa.states.iter_mut().zip(&self.derivatives) {
            if bytes > MOST_LABEL_BYTES {
                state.label = UNSPELLED.to_owned();
                continue;
            }
            let label = show(&self.deriver.to_node(derivative), self.dfa.syntax);
            bytes += label.len();
            state.label = shorten(&label, LONGEST_LABEL);
        }
        self.dfa
    }
}

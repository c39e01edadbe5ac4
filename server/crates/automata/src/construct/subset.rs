//! The two constructions on sets of an NFA's states: removing ε-edges, and determinising.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::automaton::{Automaton, Edge, State, explore};
use crate::sets::Minterms;
use crate::text::{Table, Working, shorten, show_set};
use crate::{Budget, Result};

/// Gives each state the edges of its ε-closure. What only ε-edges led to is left out.
pub(super) fn remove_epsilon(
    nfa: &Automaton,
    budget: &Budget,
    working: &mut Working,
) -> Result<Automaton> {
    let mut seen = FixedBitSet::with_capacity(nfa.states.len());
    let mut members = 0;
    let (states, origins) = explore(nfa.start, budget, |&state, numbering| {
        let closure = nfa.closure([state], &mut seen);
        members += closure.len();
        budget.check_parts(members, "members of ε-closures")?;
        let edges = closure.iter().flat_map(|&state| &nfa.states[state].edges);
        let mut edges: Vec<Edge> = edges.filter(|edge| edge.on.is_some()).copied().collect();
        edges.sort_unstable();
        edges.dedup();
        edges.iter_mut().for_each(|e| e.to = numbering.number(e.to));
        Ok(State {
            label: match nfa.is_named {
                true => nfa.name(state),
                false => nfa.names(&closure),
            },
            accepting: nfa.any_accepting(&closure),
            edges,
        })
    })?;
    let mut result = Automaton::new(nfa.syntax, nfa.symbols.clone(), states);
    result.is_named = nfa.is_named;
    let kept = result.trim();
    let title = "Removing ε-edges: each state takes over the edges of its ε-closure";
    working.section(title, kept.len(), || {
        let mut table = Table::with_heading(["state", "was", "ε-closure"]);
        for (state, &number) in kept.iter().enumerate() {
            let closure = nfa.names(&nfa.closure([origins[number]], &mut seen));
            table.row([result.name(state), nfa.name(origins[number]), closure]);
        }
        table
    });
    Ok(result)
}

/// The DFA whose states are the sets of states that the NFA can be in.
pub(crate) fn determinise(
    nfa: &Automaton,
    budget: &Budget,
    working: &mut Working,
) -> Result<Automaton> {
    let Minterms { classes, covers } = Minterms::of(&nfa.symbols);
    let mut seen = FixedBitSet::with_capacity(nfa.states.len());
    let mut members = 0;
    let start = nfa.closure([nfa.start], &mut seen);
    let (states, _) = explore(start, budget, |subset, numbering| {
        let mut moves: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for edge in subset.iter().flat_map(|&state| &nfa.states[state].edges) {
            for &class in edge.on.iter().flat_map(|&on| &covers[on]) {
                moves.entry(class).or_default().push(edge.to);
            }
        }
        let mut edges = Vec::new();
        for (class, targets) in moves {
            members += targets.len();
            let closure = nfa.closure(targets, &mut seen);
            members += closure.len();
            budget.check_parts(members / 4, "members of subsets")?;
            edges.push(Edge {
                on: Some(class),
                to: numbering.number(closure),
            });
        }
        Ok(State {
            label: nfa.names(subset),
            accepting: nfa.any_accepting(subset),
            edges,
        })
    })?;
    let mut dfa = Automaton::new(nfa.syntax, classes, states);
    dfa.trim();
    working.section("Subset construction", dfa.states.len(), || {
        discoveries(&dfa, "subset")
    });
    Ok(dfa)
}

/// The rounds in which a DFA that is numbered breadth first was found. `noun` is what its labels are.
pub(super) fn discoveries(dfa: &Automaton, noun: &str) -> Table {
    let label = |state: usize| shorten(&dfa.states[state].label, 200);
    let mut table = Table::with_heading(["round", "from", "on", "to", "", noun]);
    table.row(["0", "", "", "0", "new", &label(0)]);
    let arrows = dfa.arrows();
    let show = |set| shorten(&show_set(set, dfa.syntax), 40);
    let shown: Vec<String> = arrows.sets.iter().map(show).collect();
    let mut rounds = vec![None; dfa.states.len()];
    rounds[0] = Some(0);
    for arrow in &arrows.list {
        let round = rounds[arrow.from].unwrap_or(0) + 1;
        let news = rounds[arrow.to].map_or("new", |_| "");
        rounds[arrow.to].get_or_insert(round);
        let numbers = [round, arrow.from, arrow.to].map(|number| number.to_string());
        let [round, from, to] = &numbers;
        let on = arrow.on.map_or("ε", |on| &shown[on]);
        table.row([round, from, on, to, news, &label(arrow.to)]);
    }
    table
}

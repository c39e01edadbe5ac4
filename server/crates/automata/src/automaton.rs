//! The one shape that every construction gives.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use derivex_syntax::{CharSet, Syntax};
use fixedbitset::FixedBitSet;

use crate::text::{Table, braces, show_char};
use crate::{Budget, Result, sets};

/// A finite automaton whose edges read sets of characters, or nothing.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// How its edges and labels are spelled.
    pub(crate) syntax: Syntax,
    /// What edges read. Those of a constructed DFA are disjoint.
    pub(crate) symbols: Vec<CharSet>,
    pub(crate) states: Vec<State>,
    pub(crate) start: usize,
    /// Whether the labels are names that a person gave, and so stand in for the numbers.
    pub(crate) is_named: bool,
    /// What its file says that its author probably did not mean.
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    /// Empty where the number says all.
    pub label: String,
    pub accepting: bool,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    /// An index into the symbols; `None` is ε.
    pub on: Option<usize>,
    pub to: usize,
}

/// All the edges from one state to another, with ε apart from the rest.
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    /// An index into [`Arrows::sets`]; `None` is ε.
    pub on: Option<usize>,
}

/// An automaton's edges as they are shown. Sets are shared, since one can take kilobytes.
pub(crate) struct Arrows {
    pub sets: Vec<CharSet>,
    pub list: Vec<Arrow>,
}

/// What an automaton does on a word.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Run {
    /// The active states at the start and after each character.
    #[serde(rename = "run")]
    pub active: Vec<Vec<usize>>,
    /// Whether an accepting state is active at the end.
    pub accepted: bool,
}

impl Run {
    /// The states that are active after the whole word.
    pub fn last(&self) -> &[usize] {
        self.active.last().map_or(&[], Vec::as_slice)
    }
}

impl Automaton {
    pub(crate) fn new(syntax: Syntax, symbols: Vec<CharSet>, states: Vec<State>) -> Self {
        Automaton {
            syntax,
            symbols,
            states,
            start: 0,
            is_named: false,
            warnings: Vec::new(),
        }
    }

    /// The number of states. There is no dead one, unless the language is empty or it was completed.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// What its file says that its author probably did not mean.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The symbols that it was given, if they are few enough to list.
    pub fn alphabet(&self) -> Option<String> {
        let all = sets::union(&self.symbols);
        sets::is_small(&all).then(|| sets::members(&all).collect())
    }

    /// The syntax that its edges are spelled in.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// Whether no word leads to two states, and no edge is ε.
    pub fn is_deterministic(&self) -> bool {
        let covers = sets::Minterms::of(&self.symbols).covers;
        self.states.iter().all(|state| {
            let mut targets = HashMap::new();
            state.edges.iter().all(|edge| {
                let is_only = |&class: &usize| *targets.entry(class).or_insert(edge.to) == edge.to;
                edge.on.is_some_and(|on| covers[on].iter().all(is_only))
            })
        })
    }

    /// Runs it on a word, with the active states as a bit vector.
    pub fn run(&self, word: &str, budget: &Budget) -> Result<Run> {
        let mut bits = FixedBitSet::with_capacity(self.states.len());
        let mut current = self.closure([self.start], &mut bits);
        let mut active = Vec::new();
        let mut listed = 0;
        for character in word.chars() {
            let next = self.step(&current, character, &mut bits);
            listed += next.len();
            budget.check_parts(listed, "active states in one run")?;
            active.push(std::mem::replace(&mut current, next));
        }
        let accepted = self.any_accepting(&current);
        active.push(current);
        Ok(Run { active, accepted })
    }

    /// A run as a table: each symbol, the states after it and, for a small NFA, their bit vector.
    pub fn run_table(&self, word: &str, run: &Run) -> String {
        let is_deterministic = self.is_deterministic();
        let mut table = Table::with_heading(match (is_deterministic, self.states.len()) {
            (true, _) if self.is_named => ["read", "state", ""],
            (true, _) => ["read", "state", "label"],
            (false, 0..=64) => ["read", "states", "bit vector"],
            (false, _) => ["read", "states", ""],
        });
        let read = word.chars().map(show_char);
        for (read, active) in [String::new()].into_iter().chain(read).zip(&run.active) {
            let bit = |state| if active.contains(&state) { '1' } else { '0' };
            let (states, detail) = match (&active[..], self.states.len()) {
                (&[state], _) if is_deterministic => (self.name(state), self.note(state).into()),
                (_, size @ 0..=64) if !is_deterministic => {
                    (self.names(active), (0..size).map(bit).collect())
                }
                _ => (self.names(active), String::new()),
            };
            table.row([read, states, detail]);
        }
        let verdict = if run.accepted { "accepted" } else { "rejected" };
        format!("{table}{verdict}\n")
    }

    /// What a state is called in tables.
    pub(crate) fn name(&self, state: usize) -> String {
        match self.is_named {
            true => self.states[state].label.clone(),
            false => state.to_string(),
        }
    }

    pub(crate) fn names(&self, states: &[usize]) -> String {
        braces(states.iter().map(|&state| self.name(state)))
    }

    /// What there is to say of a state beyond its name.
    pub(crate) fn note(&self, state: usize) -> &str {
        match self.is_named {
            true => "",
            false => &self.states[state].label,
        }
    }

    pub(crate) fn any_accepting(&self, states: &[usize]) -> bool {
        states.iter().any(|&state| self.states[state].accepting)
    }

    pub(crate) fn accepting(&self) -> Vec<usize> {
        let states = 0..self.states.len();
        states.filter(|&s| self.states[s].accepting).collect()
    }

    /// The states that ε-edges lead to from `seeds`, in order. `seen` is scratch, and stays clear.
    pub(crate) fn closure(
        &self,
        seeds: impl IntoIterator<Item = usize>,
        seen: &mut FixedBitSet,
    ) -> Vec<usize> {
        let mut pending: Vec<usize> = seeds.into_iter().collect();
        let mut reached = Vec::new();
        while let Some(state) = pending.pop() {
            if !seen.put(state) {
                reached.push(state);
                let edges = self.states[state].edges.iter();
                pending.extend(edges.filter(|edge| edge.on.is_none()).map(|edge| edge.to));
            }
        }
        reached.iter().for_each(|&state| seen.remove(state));
        reached.sort_unstable();
        reached
    }

    /// The states that are active after `character`. `seen` is scratch, and stays clear.
    pub(crate) fn step(
        &self,
        active: &[usize],
        character: char,
        seen: &mut FixedBitSet,
    ) -> Vec<usize> {
        let reads = |on| sets::contains(&self.symbols[on], character);
        let edges = active.iter().flat_map(|&state| &self.states[state].edges);
        let taken = edges.filter(|edge| edge.on.is_some_and(reads));
        self.closure(taken.map(|edge| edge.to), seen)
    }

    /// Where a DFA goes on a character.
    pub(crate) fn next(&self, state: usize, character: char) -> Option<usize> {
        let reads = |on| sets::contains(&self.symbols[on], character);
        let mut edges = self.states[state].edges.iter();
        edges.find(|e| e.on.is_some_and(reads)).map(|edge| edge.to)
    }

    /// For each state, the edges into it, with `to` naming where they come from.
    pub(crate) fn incoming(&self) -> Vec<Vec<Edge>> {
        let mut incoming = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            for edge in &state.edges {
                incoming[edge.to].push(Edge { to: from, ..*edge });
            }
        }
        incoming
    }

    /// Drops the states that are on no accepting path, but for the start. Returns the old numbers
    /// of those that are left.
    pub(crate) fn trim(&mut self) -> Vec<usize> {
        let size = self.states.len();
        let incoming = self.incoming();
        let reached = reachable(size, vec![self.start], |state| &self.states[state].edges);
        let live = reachable(size, self.accepting(), |state| &incoming[state]);
        let kept: Vec<usize> = (reached.ones())
            .filter(|&state| live[state] || state == self.start)
            .collect();
        let renumber = |state| kept.partition_point(|&old| old < state);
        let mut states = std::mem::take(&mut self.states);
        for &old in &kept {
            let mut state = std::mem::take(&mut states[old]);
            state.edges.retain(|edge| live[edge.to]);
            state.edges.iter_mut().for_each(|e| e.to = renumber(e.to));
            self.states.push(state);
        }
        self.start = renumber(self.start);
        kept
    }

    /// The same automaton, trimmed, with each edge cut into one for each of its minterms.
    pub(crate) fn with_disjoint_symbols(&self) -> Automaton {
        let sets::Minterms { classes, covers } = sets::Minterms::of(&self.symbols);
        let mut result = self.clone();
        result.symbols = classes;
        for state in &mut result.states {
            for Edge { on, to } in std::mem::take(&mut state.edges) {
                match on {
                    Some(on) => {
                        (state.edges).extend(covers[on].iter().map(|&on| Edge { on: Some(on), to }))
                    }
                    None => state.edges.push(Edge { on, to }),
                }
            }
            state.edges.sort_unstable();
            state.edges.dedup();
        }
        result.trim();
        result
    }

    pub(crate) fn arrows(&self) -> Arrows {
        let mut unions = Numbering::default();
        let mut list = Vec::new();
        for (from, state) in self.states.iter().enumerate() {
            let mut parallel: BTreeMap<(usize, bool), Vec<usize>> = BTreeMap::new();
            for edge in &state.edges {
                let key = (edge.to, edge.on.is_some());
                parallel.entry(key).or_default().extend(edge.on);
            }
            let mut parallel: Vec<_> = parallel.into_iter().collect();
            parallel.iter_mut().for_each(|(_, on)| on.sort_unstable());
            parallel.sort_by_key(|(_, on)| on.first().copied());
            list.extend(parallel.into_iter().map(|((to, reads), on)| Arrow {
                from,
                to,
                on: reads.then(|| unions.number(on)),
            }));
        }
        let union = |parts: &Vec<usize>| sets::union(parts.iter().map(|&on| &self.symbols[on]));
        Arrows {
            sets: unions.keys.iter().map(union).collect(),
            list,
        }
    }
}

fn reachable<'a>(
    size: usize,
    mut pending: Vec<usize>,
    edges: impl Fn(usize) -> &'a Vec<Edge>,
) -> FixedBitSet {
    let mut seen = FixedBitSet::with_capacity(size);
    while let Some(state) = pending.pop() {
        if !seen.put(state) {
            pending.extend(edges(state).iter().map(|edge| edge.to));
        }
    }
    seen
}

/// Numbers keys in the order that they are first met.
pub(crate) struct Numbering<K> {
    numbers: HashMap<K, usize>,
    pub keys: Vec<K>,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Numbering {
            numbers: HashMap::new(),
            keys: Vec::new(),
        }
    }
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    pub fn number(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }
}

/// Builds states breadth first from `start`. `expand` makes the state for a key, and numbers the
/// keys that its edges lead to. Returns the states, and the key of each.
pub(crate) fn explore<K: Clone + Eq + Hash>(
    start: K,
    budget: &Budget,
    mut expand: impl FnMut(&K, &mut Numbering<K>) -> Result<State>,
) -> Result<(Vec<State>, Vec<K>)> {
    let mut numbering = Numbering::default();
    numbering.number(start);
    let mut states = Vec::new();
    let mut edges = 0;
    while let Some(key) = numbering.keys.get(states.len()).cloned() {
        let state = expand(&key, &mut numbering)?;
        edges += state.edges.len();
        budget.check_states(numbering.keys.len())?;
        budget.check_parts(edges, "edges")?;
        states.push(state);
    }
    Ok((states, numbering.keys))
}

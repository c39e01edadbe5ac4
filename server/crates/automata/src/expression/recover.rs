//! From an automaton back to an expression.

use std::collections::{BTreeMap, BTreeSet};

use derivex_syntax::{Node, Syntax};

use super::laws::Laws;
use super::tree::{self, concat, epsilon, is_nothing, nothing, star, union};
use crate::text::{Table, Working, join, quote, shorten, show};
use crate::{Automaton, Budget, Error, Result, sets};

const MOST_STATES: usize = 1_000;
const MOST_KLEENE_STATES: usize = 40;
const MOST_NODES: usize = 10_000;
const MOST_DEPTH: usize = 200;

/// An expression for the automaton's language, by removing its states one at a time.
///
/// The states named in `order` go first. After them, the one that adds the least goes next.
pub fn eliminate_states(
    automaton: &Automaton,
    order: &[String],
    budget: &Budget,
    working: &mut Working,
) -> Result<Node> {
    let size = automaton.states.len();
    let algebra = Algebra::new(automaton, MOST_STATES, "state elimination")?;
    let (start, end) = (size, size + 1);
    let mut graph = Graph {
        out: vec![BTreeMap::new(); size + 2],
        into: vec![BTreeSet::new(); size + 2],
    };
    let first = [((start, automaton.start), epsilon())];
    let last = automaton.accepting().into_iter();
    let added = first.into_iter().chain(last.map(|s| ((s, end), epsilon())));
    for ((from, to), node) in added.chain(algebra.edges(automaton)?) {
        graph.set(from, to, node);
    }

    let name = |state: usize| match state.checked_sub(size) {
        None => automaton.name(state),
        Some(added) => ["start", "end"][added].to_owned(),
    };
    let describe = |graph: &Graph, edges: &[(usize, usize)]| {
        let mut table = Table::default();
        for &(from, to) in edges {
            let node = algebra.show(&graph.out[from][&to].0);
            table.row([format!("{} → {}", name(from), name(to)), node]);
        }
        table
    };
    let all: Vec<_> = ([start].into_iter().chain(0..size))
        .flat_map(|from| graph.out[from].keys().map(move |&to| (from, to)))
        .collect();
    let title = "The edges, with a new start and a new end";
    working.section(title, all.len(), || describe(&graph, &all));

    let mut left: Vec<usize> = (0..size).collect();
    let mut order = order.iter();
    while !left.is_empty() {
        budget.check_cancelled()?;
        let place = match order.next() {
            Some(wanted) => left.iter().position(|&state| name(state) == *wanted),
            None => (0..left.len()).rev().min_by_key(|&at| graph.cost(left[at])),
        };
        let state = left.remove(place.ok_or_else(|| {
            let states = join((0..size).map(|state| quote(&name(state))), ", ");
            let states = shorten(&states, 200);
            Error::Input(format!("the order must name states, each once: {states}"))
        })?);
        let changed = graph.remove(state, &algebra)?;
        let title = format!("Remove {}", name(state));
        working.section(&title, changed.len(), || describe(&graph, &changed));
    }
    Ok(graph.take(start, end))
}

/// An expression for the automaton's language, by Kleene's R(i,j,k): the words that lead from
/// state i to state j through none but the first k.
pub fn kleene(automaton: &Automaton, budget: &Budget, working: &mut Working) -> Result<Node> {
    let size = automaton.states.len();
    let algebra = Algebra::new(automaton, MOST_KLEENE_STATES, "Kleene's method")?;
    let pairs = || (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
    let mut edges = algebra.edges(automaton)?;
    let direct = |(i, j)| {
        let stay = (i == j).then(epsilon).into_iter();
        algebra.tidy(union(stay.chain(edges.remove(&(i, j))).collect()))
    };
    let mut paths: Vec<Node> = pairs().map(direct).collect::<Result<_>>()?;
    let term = |i: usize, j: usize, k: usize| format!("R({},{},{k})", i + 1, j + 1);

    let title =
        "R(i,j,k) = R(i,j,k-1) + R(i,k,k-1) R(k,k,k-1)* R(k,j,k-1), with the states numbered";
    working.section(title, 1, || {
        let number = |state| format!("{} is {}", automaton.name(state), state + 1);
        join((0..size).map(number), ", ")
    });
    for k in 0..=size {
        if let Some(via) = k.checked_sub(1) {
            let at = |i: usize, j: usize| &paths[i * size + j];
            let again = algebra.tidy(star(at(via, via).clone()))?;
            let extend = |(i, j)| {
                budget.check_cancelled()?;
                algebra.detour(at(i, j).clone(), at(i, via), &again, at(via, j))
            };
            paths = pairs().map(extend).collect::<Result<_>>()?;
        }
        working.section(&format!("k = {k}"), paths.len(), || {
            let mut table = Table::default();
            for ((i, j), node) in pairs().zip(&paths) {
                table.row([term(i, j, k), algebra.show(node)]);
            }
            table
        });
    }
    let (start, accepting) = (automaton.start, automaton.accepting());
    working.section("From the start to an accepting state", 1, || {
        join(accepting.iter().map(|&j| term(start, j, size)), " + ")
    });
    let wanted = accepting.iter().map(|j| paths[start * size + j].clone());
    algebra.tidy(union(wanted.collect()))
}

/// Builds expressions, keeping them simple and within the limits.
struct Algebra {
    laws: Laws,
    syntax: Syntax,
    /// The nodes made so far.
    made: std::cell::Cell<usize>,
}

impl Algebra {
    fn new(automaton: &Automaton, most_states: usize, method: &str) -> Result<Self> {
        if automaton.states.len() > most_states {
            return Err(Error::Limit(format!(
                "the automaton has {} states, over the limit of {most_states} for {method}",
                automaton.states.len()
            )));
        }
        Ok(Algebra {
            laws: Laws::new(automaton.syntax),
            syntax: automaton.syntax,
            made: 0.into(),
        })
    }

    fn edges(&self, automaton: &Automaton) -> Result<BTreeMap<(usize, usize), Node>> {
        let arrows = automaton.arrows();
        let mut edges = BTreeMap::new();
        for arrow in arrows.list {
            let node = match arrow.on.map(|on| &arrows.sets[on]) {
                Some(set) if self.syntax == Syntax::Textbook && !sets::is_small(set) => {
                    return Err(super::too_many_symbols());
                }
                Some(set) => tree::one_of(set, self.syntax),
                None => epsilon(),
            };
            let key = (arrow.from, arrow.to);
            let both = edges.remove(&key).into_iter().chain([node]);
            edges.insert(key, self.tidy(union(both.collect()))?);
        }
        Ok(edges)
    }

    /// `direct + there again back`.
    fn detour(&self, direct: Node, there: &Node, again: &Node, back: &Node) -> Result<Node> {
        if is_nothing(there) || is_nothing(back) {
            return Ok(direct);
        }
        let parts = [there, again, back].map(tree::factors).concat();
        let branches = [direct, concat(parts)].into_iter();
        self.tidy(union(branches.filter(|node| !is_nothing(node)).collect()))
    }

    fn tidy(&self, mut node: Node) -> Result<Node> {
        self.laws.settle(&mut node);
        let size = tree::size(&node);
        self.made.set(self.made.get() + size);
        if size > MOST_NODES || self.made.get() > MOST_NODES * 200 {
            return Err(Error::Limit(format!(
                "the expression grows past the limit of {MOST_NODES} symbols and operators"
            )));
        }
        if tree::depth(&node) > MOST_DEPTH {
            return Err(Error::Limit(format!(
                "the expression nests deeper than the limit of {MOST_DEPTH}"
            )));
        }
        Ok(node)
    }

    fn show(&self, node: &Node) -> String {
        shorten(&show(node, self.syntax), 400)
    }
}

/// An automaton whose edges read expressions, each kept with its size.
struct Graph {
    out: Vec<BTreeMap<usize, (Node, usize)>>,
    into: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn set(&mut self, from: usize, to: usize, node: Node) {
        let size = tree::factors(&node).iter().map(tree::size).sum();
        self.out[from].insert(to, (node, size));
        self.into[to].insert(from);
    }

    fn take(&mut self, from: usize, to: usize) -> Node {
        self.into[to].remove(&from);
        (self.out[from].remove(&to)).map_or_else(nothing, |(node, _)| node)
    }

    /// How much longer the expressions get in all if the state is removed; ties go to one with
    /// no loop, whose neighbours then keep the loops that they are on.
    fn cost(&self, state: usize) -> (usize, bool) {
        let size = |from: usize, to| self.out[from].get(&to).map_or(0, |(_, size)| *size);
        let tally = |(count, total), size| (count + 1, total + size);
        let sources = self.into[state].iter().filter(|&&from| from != state);
        let targets = self.out[state].keys().filter(|&&to| to != state);
        let (ins, inward) = sources.map(|&from| size(from, state)).fold((0, 0), tally);
        let (outs, outward) = targets.map(|&to| size(state, to)).fold((0, 0), tally);
        let again = size(state, state);
        let after: usize = inward * outs + outward * ins + again * ins * outs;
        (after.saturating_sub(inward + outward + again), again > 0)
    }

    /// Leads every path through the state round it. Returns the edges that changed.
    fn remove(&mut self, state: usize, algebra: &Algebra) -> Result<Vec<(usize, usize)>> {
        let again = match self.take(state, state) {
            none if is_nothing(&none) => epsilon(),
            body => algebra.tidy(star(body))?,
        };
        let targets: Vec<usize> = self.out[state].keys().copied().collect();
        let backs: Vec<Node> = targets.iter().map(|&to| self.take(state, to)).collect();
        let mut changed = Vec::new();
        for from in self.into[state].clone() {
            let there = self.take(from, state);
            for (&to, back) in targets.iter().zip(&backs) {
                let node = algebra.detour(self.take(from, to), &there, &again, back)?;
                self.set(from, to, node);
                changed.push((from, to));
            }
        }
        Ok(changed)
    }
}

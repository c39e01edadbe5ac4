//! The smallest DFA. Hopcroft's algorithm finds it; the working shows Moore's rounds, which end
//! in the same partition and are what a person would write down.

use std::collections::BTreeMap;

use super::brzozowski::UNSPELLED;
use crate::automaton::{Automaton, Edge, Numbering, State, explore};
use crate::text::{Table, Working, join};
use crate::{Budget, Result};

/// Merges the equivalent states of a trimmed DFA whose symbols are disjoint. With `keep_labels`
/// a state has the shortest label of those merged into it, and otherwise lists them.
pub(crate) fn minimise(
    dfa: &Automaton,
    keep_labels: bool,
    budget: &Budget,
    working: &mut Working,
) -> Result<Automaton> {
    let Partition {
        mut blocks,
        block_of,
        ..
    } = hopcroft(dfa, budget)?;
    blocks.iter_mut().for_each(|block| block.sort_unstable());
    let (states, order) = explore(block_of[dfa.start], budget, |&block, numbering| {
        let members = blocks[block].iter().map(|&state| &dfa.states[state]);
        let plainest = members.min_by_key(|state| (state.label == UNSPELLED, state.label.len()));
        let mut state = plainest.cloned().unwrap_or_default();
        if !keep_labels {
            state.label = dfa.names(&blocks[block]);
        }
        for edge in &mut state.edges {
            edge.to = numbering.number(block_of[edge.to]);
        }
        Ok::<State, _>(state)
    })?;
    let title = "Minimisation: split each block by where its states lead, until none splits";
    working.section(title, dfa.states.len(), || {
        let mut table = Table::with_heading(["round", "partition"]);
        for (round, blocks) in moore(dfa).iter().enumerate() {
            let blocks = blocks.iter().map(|block| dfa.names(block));
            table.row([round.to_string(), join(blocks, " ")]);
        }
        table
    });
    working.section("Each block becomes a state", dfa.states.len(), || {
        let mut table = Table::with_heading(["state", "block"]);
        for (state, &block) in order.iter().enumerate() {
            table.row([state.to_string(), dfa.names(&blocks[block])]);
        }
        table
    });
    Ok(Automaton::new(dfa.syntax, dfa.symbols.clone(), states))
}

struct Partition {
    blocks: Vec<Vec<usize>>,
    block_of: Vec<usize>,
    /// Where each state is in its block.
    places: Vec<usize>,
}

impl Partition {
    /// Moves some states of one block to a new block, in time that depends only on their number.
    fn split_off(&mut self, states: &[usize]) -> usize {
        for (place, &state) in states.iter().enumerate() {
            let block = &mut self.blocks[self.block_of[state]];
            block.swap_remove(self.places[state]);
            if let Some(&moved) = block.get(self.places[state]) {
                self.places[moved] = self.places[state];
            }
            (self.block_of[state], self.places[state]) = (self.blocks.len(), place);
        }
        self.blocks.push(states.to_vec());
        self.blocks.len() - 1
    }
}

fn hopcroft(dfa: &Automaton, budget: &Budget) -> Result<Partition> {
    let size = dfa.states.len();
    let incoming = dfa.incoming();
    let mut partition = Partition {
        blocks: vec![(0..size).collect()],
        block_of: vec![0; size],
        places: (0..size).collect(),
    };
    // Both first blocks are splitters, since the missing dead state is a third.
    let mut pending = vec![0, partition.split_off(&dfa.accepting())];
    let mut is_pending = vec![true; 2];
    while let Some(splitter) = pending.pop() {
        budget.check_cancelled()?;
        is_pending[splitter] = false;
        let mut sources: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
        for edge in partition.blocks[splitter]
            .iter()
            .flat_map(|&s| &incoming[s])
        {
            sources.entry(edge.on).or_default().push(edge.to);
        }
        for mut sources in sources.into_values() {
            sources.sort_unstable_by_key(|&state| partition.block_of[state]);
            let block_of = &partition.block_of;
            let groups: Vec<&[usize]> = sources
                .chunk_by(|&one, &other| block_of[one] == block_of[other])
                .collect();
            for group in groups {
                let old = partition.block_of[group[0]];
                if group.len() == partition.blocks[old].len() {
                    continue;
                }
                let new = partition.split_off(group);
                is_pending.push(false);
                let is_smaller = group.len() < partition.blocks[old].len();
                let next = if is_pending[old] || is_smaller {
                    new
                } else {
                    old
                };
                is_pending[next] = true;
                pending.push(next);
            }
        }
    }
    Ok(partition)
}

/// The partitions by words of no symbols, of at most one, and so on until nothing changes.
fn moore(dfa: &Automaton) -> Vec<Vec<Vec<usize>>> {
    let mut block_of: Vec<usize> = dfa.states.iter().map(|s| s.accepting.into()).collect();
    let mut rounds: Vec<Vec<Vec<usize>>> = Vec::new();
    loop {
        let mut signatures = Numbering::default();
        let mut blocks: Vec<Vec<usize>> = Vec::new();
        let mut refined = Vec::new();
        for (index, state) in dfa.states.iter().enumerate() {
            let edges = state.edges.iter().filter(|_| !rounds.is_empty());
            let moves = edges.map(|&Edge { on, to }| (on, block_of[to]));
            let block = signatures.number((block_of[index], moves.collect::<Vec<_>>()));
            blocks.resize(signatures.keys.len(), Vec::new());
            blocks[block].push(index);
            refined.push(block);
        }
        if rounds.last() == Some(&blocks) {
            return rounds;
        }
        rounds.push(blocks);
        block_of = refined;
    }
}

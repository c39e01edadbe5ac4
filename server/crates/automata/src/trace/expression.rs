//! Searching for the words of an expression.

use std::collections::HashSet;

use derivex_syntax::{Node, Syntax};

use super::{Attempt, Trace, no_word};
use crate::automaton::{Arrow, Edge};
use crate::construct::smallest;
use crate::expression::{reverse, tree};
use crate::text::{Table, shorten, show, show_char, show_set};
use crate::{Automaton, Budget, Error, Result, sets};

const MOST_STATES: usize = 300;

/// Runs the DFA of Σ*R, which accepts wherever an occurrence ends.
pub(super) fn forwards(
    root: &Node,
    syntax: Syntax,
    budget: &Budget,
    trace: &mut Trace,
) -> Result<()> {
    let backwards = limited(&reverse(root, syntax, budget)?, syntax, budget)?;
    shortest_length(&backwards)?;
    // A symbol that is in no word sends the search back to its start, and needs no column.
    let used = sets::union(&backwards.arrows().sets);
    let any_text = tree::star(tree::symbol(used));
    let dfa = limited(&tree::concat(vec![any_text, root.clone()]), syntax, budget)?;
    let title = "The DFA of any text and then the pattern; any other symbol leads to 0";
    trace
        .tables
        .section(title, dfa.states.len(), || dfa.table());

    let mut state = dfa.start;
    for end in 1..=trace.text.len() {
        trace.visit(state, end, end);
        let next = dfa.next(state, trace.text[end - 1]).unwrap_or(dfa.start);
        trace.attempts.push(Attempt {
            end,
            read: end - 1..end,
            comparisons: 1,
            reason: format!("{state} → {next}"),
            // The DFA knows only that one ends here; the reversed one finds where they start.
            found: match dfa.states[next].accepting {
                true => read_back(&backwards, &trace.text[..end]).1,
                false => Vec::new(),
            },
            shift: 1,
        });
        state = next;
    }
    Ok(())
}

/// Runs the DFA of the reversed expression leftwards from a mark, and jumps where it has no edge.
pub(super) fn buczilowski(
    root: &Node,
    syntax: Syntax,
    budget: &Budget,
    trace: &mut Trace,
) -> Result<()> {
    let reversed = reverse(root, syntax, budget)?;
    let dfa = merged_symbols(&limited(&reversed, syntax, budget)?);
    let shortest = shortest_length(&dfa)?;
    let shifts = safe_shifts(&dfa, shortest, budget)?;
    let other = dfa.symbols.len();
    let title = format!(
        "The DFA of the reversed expression {}, with +shift for each missing edge",
        shorten(&show(&reversed, syntax), 60)
    );
    trace.tables.section(&title, dfa.states.len(), || {
        let symbols = dfa
            .symbols
            .iter()
            .map(|s| shorten(&show_set(s, syntax), 30));
        let front = ["".into(), "state".into()].into_iter();
        let mut table = Table::with_heading(front.chain(symbols).chain(["other".into()]));
        for (index, (state, shifts)) in dfa.states.iter().zip(&shifts).enumerate() {
            let mut cells: Vec<String> = shifts.iter().map(|shift| format!("+{shift}")).collect();
            for edge in &state.edges {
                cells[edge.on.unwrap_or(other)] = edge.to.to_string();
            }
            let front = [dfa.marks(index).to_owned(), index.to_string()];
            table.row(front.into_iter().chain(cells));
        }
        table
    });

    let mut end = shortest;
    while end <= trace.text.len() {
        let (states, found) = read_back(&dfa, &trace.text[..end]);
        (states.iter().enumerate()).for_each(|(read, state)| trace.visit(state, end - read, end));
        let state = states[states.len() - 1];
        let mismatch = end.checked_sub(states.len()).map(|at| trace.text[at]);
        let class = mismatch.and_then(|c| dfa.symbols.iter().position(|s| sets::contains(s, c)));
        let shift = shifts[state][class.unwrap_or(other)];
        let read = end.saturating_sub(states.len())..end;
        trace.attempts.push(Attempt {
            end,
            comparisons: read.len(),
            read,
            reason: match mismatch {
                Some(symbol) => format!("{state} has no {}", show_char(symbol)),
                None => format!("{state} at the start of the text"),
            },
            found,
            shift,
        });
        end += shift;
    }
    Ok(())
}

/// For each state, and each symbol and then any other, the least distance to the right at which
/// an occurrence could end, whatever word led to the state.
///
/// That occurrence would be read by a second run, which has had that many unknown symbols when the
/// first starts. So the pairs of states that two runs can be in together are explored, by distance.
fn safe_shifts(dfa: &Automaton, shortest: usize, budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let columns = dfa.symbols.len();
    let mut shifts = vec![vec![shortest; columns + 1]; dfa.states.len()];
    let mut next = vec![vec![None; columns]; dfa.states.len()];
    for (row, state) in next.iter_mut().zip(&dfa.states) {
        (state.edges.iter()).for_each(|edge| row[edge.on.unwrap_or(0)] = Some(edge.to));
    }
    let mut seen = HashSet::new();
    let mut ahead = vec![dfa.start];
    for distance in 1..shortest {
        budget.check_cancelled()?;
        ahead = successors(dfa, &ahead);
        let mut pending: Vec<(usize, usize)> = ahead.iter().map(|&s| (dfa.start, s)).collect();
        while let Some((first, second)) = pending.pop() {
            if !seen.insert((first, second)) {
                continue;
            }
            // Once the second run has accepted, nothing further left can undo its occurrence.
            let has_accepted = dfa.states[second].accepting;
            for (column, shift) in shifts[first].iter_mut().enumerate() {
                let step = |state: usize| next[state].get(column).copied().flatten();
                if let Some(second) = if has_accepted {
                    Some(second)
                } else {
                    step(second)
                } {
                    *shift = distance.min(*shift);
                    pending.extend(step(first).map(|first| (first, second)));
                }
            }
        }
    }
    Ok(shifts)
}

fn successors(dfa: &Automaton, states: &[usize]) -> Vec<usize> {
    let edges = states.iter().flat_map(|&state| &dfa.states[state].edges);
    let mut next: Vec<usize> = edges.map(|edge| edge.to).collect();
    next.sort_unstable();
    next.dedup();
    next
}

/// The length of the shortest word that is not empty.
fn shortest_length(dfa: &Automaton) -> Result<usize> {
    let mut states = vec![dfa.start];
    let accepts = |_: &usize| {
        states = successors(dfa, &states);
        dfa.any_accepting(&states)
    };
    (1..=dfa.states.len()).find(accepts).ok_or_else(no_word)
}

/// The states of a DFA as it reads `text` from its end, and the offsets at which it accepts.
fn read_back(dfa: &Automaton, text: &[char]) -> (Vec<usize>, Vec<usize>) {
    let (mut states, mut starts) = (vec![dfa.start], Vec::new());
    for (at, &symbol) in text.iter().enumerate().rev() {
        let Some(next) = dfa.next(states[states.len() - 1], symbol) else {
            break;
        };
        states.push(next);
        starts.extend(dfa.states[next].accepting.then_some(at));
    }
    (states, starts)
}

/// The same DFA with only the symbols that its edges read and tell apart.
fn merged_symbols(dfa: &Automaton) -> Automaton {
    let mut merged = dfa.clone();
    let arrows = dfa.arrows();
    merged.states.iter_mut().for_each(|s| s.edges.clear());
    for Arrow { from, to, on } in arrows.list {
        (merged.states[from].edges).push(Edge { on, to });
    }
    merged.symbols = arrows.sets;
    merged.with_disjoint_symbols()
}

fn limited(root: &Node, syntax: Syntax, budget: &Budget) -> Result<Automaton> {
    let dfa = smallest(root, syntax, budget)?;
    if dfa.states.len() > MOST_STATES {
        return Err(Error::Limit(format!(
            "the DFA has {} states, over the limit of {MOST_STATES} for a trace",
            dfa.states.len()
        )));
    }
    Ok(dfa)
}

//! The nearest word of a pattern: a shortest path through pairs of an offset and a derivative.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Column, Role};
use crate::automaton::alphabet::Class;
use crate::automaton::dfa::Walker;
use crate::automaton::shared::Machine;
use crate::automaton::term::{Symbol, TermId};
use crate::error::Halt;
use crate::limits;
use crate::query::Metric;
use crate::text::is_break;

/// An offset in the text, and what is left of the pattern there.
type Vertex = (usize, TermId);

/// The columns of a best alignment of `piece` with a word of `root`, if it takes at most `limit` edits.
///
/// This is Dijkstra's algorithm with a list for each cost. An entry of `levels[cost]` is a vertex, the
/// vertex before it and the columns between the two; the first entry for a vertex is a cheapest one.
pub(crate) fn nearest(
    walker: &mut Walker,
    root: TermId,
    piece: Range<usize>,
    metric: Metric,
    limit: u32,
) -> Result<Option<Vec<Column>>, Halt> {
    let goal = (piece.end, TermId::ACCEPT);
    let mut reached: FxHashMap<Vertex, (Vertex, Vec<Column>)> = FxHashMap::default();
    let mut levels = vec![vec![((piece.start, root), (piece.start, root), Vec::new())]];
    let mut cost = 0;
    while cost < levels.len() {
        let mut next = 0;
        while let Some((vertex, from, columns)) = levels[cost]
            .get_mut(next)
            .map(|step| (step.0, step.1, std::mem::take(&mut step.2)))
        {
            next += 1;
            let Entry::Vacant(vacant) = reached.entry(vertex) else {
                continue;
            };
            vacant.insert((from, columns));
            if vertex == goal {
                return Ok(Some(trace_back(&reached, goal)));
            }
            walker.cancel.check()?;
            if reached.len() > limits::TERMS {
                return Err(Halt::TooManyTerms);
            }
            for (edits, target, columns) in
                steps(walker, vertex, piece.end, metric, limit - cost as u32)?
            {
                levels.resize_with(levels.len().max(cost + edits + 1), Vec::new);
                levels[cost + edits].push((target, vertex, columns));
            }
        }
        levels[cost] = Vec::new();
        cost += 1;
    }
    Ok(None)
}

fn trace_back(
    reached: &FxHashMap<Vertex, (Vertex, Vec<Column>)>,
    mut vertex: Vertex,
) -> Vec<Column> {
    let mut path = Vec::new();
    while let Some((from, columns)) = reached.get(&vertex).filter(|step| step.0 != vertex) {
        path.extend(columns.iter().rev());
        vertex = *from;
    }
    path.reverse();
    path
}

/// The edges from a vertex, each with its number of edits.
fn steps(
    walker: &mut Walker,
    vertex: Vertex,
    end: usize,
    metric: Metric,
    budget: u32,
) -> Result<Vec<(usize, Vertex, Vec<Column>)>, Halt> {
    let (at, term) = vertex;
    let machine = walker.machine;
    let symbol = walker.reader.symbol_at(at);
    let class = machine.class_of(symbol);
    let model = symbol
        .filter(|_| at < end)
        .or(walker.reader.symbol_before(at))
        .map(|symbol| symbol.0);
    // The symbols that one edit could take, as `(symbol, start, end)`.
    let mut editable = Vec::new();
    let mut from = at;
    while let Some((symbol, to)) = walker.reader.symbol_at(from)
        && from < end
        && !is_break(symbol)
        && editable.len() <= budget.min(limits::DISTANCE) as usize
    {
        editable.push((symbol, from, to));
        from = to;
    }
    let spelt = |class| Some(spell(machine, class, model));
    let best_spelt = |classes: &[Class]| {
        classes
            .iter()
            .filter_map(|&class| spelt(class))
            .min_by_key(|letter| !letter.is_alphanumeric())
    };

    walker.derive_at(at, |deriving, around| {
        let mut steps = Vec::new();
        for rest in deriving.derive(term, around, Symbol::Next(class))? {
            match symbol.filter(|_| at < end) {
                None if rest == TermId::ACCEPT => steps.push((0, (at, rest), vec![])),
                Some((kept, to)) if rest != TermId::ACCEPT => steps.push((
                    0,
                    (to, rest),
                    vec![Column::new(to - at, Some(kept), Role::Kept)],
                )),
                _ => {}
            }
        }
        if budget == 0 {
            return Ok(steps);
        }
        if let (Metric::Dirt, Some(&(first, _, to))) = (metric, editable.first()) {
            for swap in deriving.swaps(term, around, class, budget.min(limits::DISTANCE))? {
                let is_wanted = |&(symbol, ..): &(char, usize, usize)| {
                    machine.alphabet.class_of(symbol) == swap.wanted
                };
                let Some(between) = editable[1..].iter().position(is_wanted) else {
                    continue;
                };
                let (second, from, until) = editable[between + 1];
                let mut columns = vec![Column::new(to - at, Some(second), Role::OpensSwap)];
                columns.extend(
                    swap.skipped
                        .iter()
                        .map(|&class| Column::new(0, spelt(class), Role::Edited)),
                );
                columns.extend(
                    editable[1..=between]
                        .iter()
                        .map(|extra| Column::new(extra.2 - extra.1, None, Role::Edited)),
                );
                columns.push(Column::new(until - from, Some(first), Role::ClosesSwap));
                if columns.len() - 1 <= budget as usize {
                    steps.push((columns.len() - 1, (until, swap.rest), columns));
                }
            }
        }
        let mut edit = |to: usize, rest, letter| {
            steps.push((
                1,
                (to, rest),
                vec![Column::new(to - at, letter, Role::Edited)],
            ))
        };
        for next in deriving.moves(term, around)?.iter() {
            editable
                .first()
                .into_iter()
                .for_each(|&(_, _, to)| edit(to, next.rest, best_spelt(&next.classes)));
            if metric != Metric::Hamming {
                edit(at, next.rest, best_spelt(&next.classes));
            }
        }
        if let Some(&(_, _, to)) = editable.first().filter(|_| metric != Metric::Hamming) {
            deriving
                .before_insertion(term, around)?
                .into_iter()
                .for_each(|rest| edit(to, rest, None));
        }
        Ok(steps)
    })
}

/// A member of `class`, in capitals if it may be and the text is.
fn spell(machine: &Machine, class: Class, model: Option<char>) -> char {
    let letter = machine.readable(class);
    let capital = letter
        .to_uppercase()
        .find(|&capital| machine.alphabet.class_of(capital) == class);
    capital
        .filter(|_| model.is_some_and(char::is_uppercase))
        .unwrap_or(letter)
}

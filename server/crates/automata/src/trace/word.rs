//! Searching for one word.

use std::collections::BTreeMap;

use super::{Attempt, END_MARKER, Trace};
use crate::text::{Table, show_char};

pub(super) fn knuth_morris_pratt(word: Vec<char>, trace: &mut Trace) {
    let size = word.len();
    // `borders[j]`: the longest proper prefix of the first j symbols that also ends them.
    let mut borders = vec![0; size + 1];
    // `next[j]`: the longest border that is not followed by the symbol that just failed.
    let mut next = vec![None; size + 1];
    for j in 1..=size {
        let mut candidate = (j > 1).then(|| borders[j - 1]);
        while let Some(border) = candidate.filter(|&border| word[border] != word[j - 1]) {
            candidate = next[border];
        }
        borders[j] = candidate.map_or(0, |border| border + 1);
        next[j] = match word.get(j) == word.get(borders[j]) {
            true => next[borders[j]],
            false => Some(borders[j]),
        };
    }
    let shift = |j: usize| next[j].map_or(j + 1, |kept| j - kept);
    trace.tables.section("After j matched symbols", 4, || {
        let mut table = by_position(&word, 0..=size);
        table.row(titled("border", borders.iter()));
        table.row(titled("shift", (0..=size).map(shift)));
        table
    });

    let (mut start, mut matched, mut visited) = (0, 0, 0);
    while start + size <= trace.text.len() {
        let first = start + matched;
        while matched < size {
            if visited == start + matched {
                visited += 1;
                trace.visit(matched, visited, visited);
            }
            if trace.text[start + matched] != word[matched] {
                break;
            }
            matched += 1;
        }
        let read = first..start + size.min(matched + 1);
        trace.attempts.push(Attempt {
            end: start + size,
            comparisons: read.len(),
            read,
            reason: outcome(trace, &word, start, Some(matched).filter(|&j| j < size)),
            found: Vec::from_iter((matched == size).then_some(start)),
            shift: shift(matched),
        });
        (start, matched) = (start + shift(matched), next[matched].unwrap_or(0));
    }
    trace.word = Some(word);
}

pub(super) fn boyer_moore(word: Vec<char>, trace: &mut Trace) {
    let size = word.len();
    let bad = Distances::new(&word, 0);
    // The least shift that agrees with the matched suffix, and changes the symbol that failed.
    let good: Vec<usize> = (0..=size)
        .map(|matched| {
            let is_safe = |&shift: &usize| {
                let agrees = |at: usize| at.checked_sub(shift).map(|from| word[from] == word[at]);
                (size - matched..size).all(|at| agrees(at) != Some(false))
                    && (matched == size || agrees(size - matched - 1) != Some(true))
            };
            (1..size).find(is_safe).unwrap_or(size)
        })
        .collect();
    let title = "Bad symbol: its distance from the end of the word, less the symbols matched";
    trace.tables.section(title, 2, || bad.table("distance"));
    let title = "Good suffix: the shift after j symbols matched from the right";
    trace.tables.section(title, 3, || {
        let backwards: Vec<char> = word.iter().rev().copied().collect();
        let mut table = by_position(&backwards, 0..=size);
        table.row(titled("shift", good.iter()));
        table
    });
    right_to_left(word, false, trace, |text, end, matched| {
        let good = good[matched];
        if matched == size {
            return (good, format!("good suffix {good}"));
        }
        let bad = bad.of(text[end - matched - 1]).saturating_sub(matched);
        (
            good.max(bad),
            format!("bad symbol {bad}, good suffix {good}"),
        )
    });
}

pub(super) fn horspool(word: Vec<char>, trace: &mut Trace) {
    let shifts = Distances::new(&word[..word.len() - 1], 1);
    let title = "The shift, by the last symbol of the window";
    trace.tables.section(title, 2, || shifts.table("shift"));
    right_to_left(word, false, trace, |text, end, _| {
        let last = text[end - 1];
        (shifts.of(last), format!("last is {}", show_char(last)))
    });
}

pub(super) fn sunday(word: Vec<char>, trace: &mut Trace) {
    let shifts = Distances::new(&word, 1);
    let title = "The shift, by the symbol after the window";
    trace.tables.section(title, 2, || shifts.table("shift"));
    right_to_left(word, true, trace, |text, end, _| match text.get(end) {
        Some(&next) => (shifts.of(next), format!("next is {}", show_char(next))),
        None => (1, "the text ends".to_owned()),
    });
}

/// Compares each window from its right end. `shift` is given the text, the end of the window and
/// the number of symbols that matched.
///
/// A jump automaton reads nothing beyond its mark, so one that `looks_ahead` has its mark after
/// the symbol that follows the window, reads that first and keeps it in its state.
fn right_to_left(
    word: Vec<char>,
    looks_ahead: bool,
    trace: &mut Trace,
    shift: impl Fn(&[char], usize, usize) -> (usize, String),
) {
    let size = word.len();
    let mut end = size;
    while end <= trace.text.len() {
        let kept = match trace.text.get(end) {
            _ if !looks_ahead => String::new(),
            ahead => format!("/{}", show_char(*ahead.unwrap_or(&END_MARKER))),
        };
        let mark = end + usize::from(looks_ahead);
        if mark > end {
            trace.visit("", mark, mark);
        }
        let pairs = word.iter().rev().zip(trace.text[..end].iter().rev());
        let matched = pairs.take_while(|(one, other)| one == other).count();
        let comparisons = size.min(matched + 1);
        (0..comparisons).for_each(|j| trace.visit(format!("{j}{kept}"), end - j, mark));
        let (shift, why) = shift(&trace.text, end, matched);
        let outcome = outcome(trace, &word, end - size, size.checked_sub(matched + 1));
        trace.attempts.push(Attempt {
            end,
            read: end - comparisons..end,
            comparisons,
            reason: format!("{outcome}; {why}"),
            found: Vec::from_iter((matched == size).then_some(end - size)),
            shift,
        });
        end += shift;
    }
    trace.word = Some(word);
}

fn outcome(trace: &Trace, word: &[char], start: usize, mismatch: Option<usize>) -> String {
    mismatch.map_or("match".to_owned(), |at| {
        let [read, wanted] = [trace.text[start + at], word[at]].map(show_char);
        format!("{read} ≠ {wanted}")
    })
}

/// How far the last occurrence of each symbol is from the end of a word, plus a constant.
struct Distances {
    known: BTreeMap<char, usize>,
    otherwise: usize,
}

impl Distances {
    fn new(word: &[char], plus: usize) -> Self {
        let distances = (plus..word.len() + plus).rev();
        Distances {
            known: word.iter().copied().zip(distances).collect(),
            otherwise: word.len() + plus,
        }
    }

    fn of(&self, symbol: char) -> usize {
        *self.known.get(&symbol).unwrap_or(&self.otherwise)
    }

    fn table(&self, title: &str) -> Table {
        symbol_table(title, &self.known, self.otherwise)
    }
}

/// A number for each of some symbols, and one for all the others.
pub(super) fn symbol_table(title: &str, known: &BTreeMap<char, usize>, otherwise: usize) -> Table {
    let symbols = known.keys().map(|&symbol| show_char(symbol));
    let mut table = Table::with_heading(titled("symbol", symbols.chain(["other".into()])));
    table.row(titled(title, known.values().chain([&otherwise])));
    table
}

fn by_position(word: &[char], positions: impl Iterator<Item = usize>) -> Table {
    let mut table = Table::with_heading(titled("j", positions));
    table.row(titled("expects", word.iter().map(|&c| show_char(c))));
    table
}

fn titled(title: &str, cells: impl Iterator<Item = impl ToString>) -> Vec<String> {
    let cells = cells.map(|cell| cell.to_string());
    [title.to_owned()].into_iter().chain(cells).collect()
}

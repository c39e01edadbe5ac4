//! The distance between a text and one word, by Lowrance and Wagner's dynamic programming.

use super::{Alignment, Column, Role};
use crate::query::Metric;

/// The fewest edits between two strings, or `None` for [`Metric::Hamming`] if their lengths differ.
///
/// Time and memory grow with the longer length times the distance.
pub fn align(text: &str, word: &str, metric: Metric) -> Option<Alignment> {
    let text: Vec<Symbol> = text.chars().map(|had| (had, had.len_utf8())).collect();
    let word: Vec<char> = word.chars().collect();
    let columns = columns(&text, &word, |had, index| had == word[index], metric)?;
    Some(Alignment::of(&columns, 0))
}

/// A symbol of the text, and its width.
pub(crate) type Symbol = (char, usize);

/// A best alignment of `text` with `word`. `matches` says whether a symbol will do for the letter at
/// an index of the word.
pub(crate) fn columns(
    text: &[Symbol],
    word: &[char],
    matches: impl Fn(char, usize) -> bool,
    metric: Metric,
) -> Option<Vec<Column>> {
    let mut table = Table {
        text,
        word,
        matches,
        band: text.len().abs_diff(word.len()).max(8),
        swaps: metric == Metric::Dirt,
        rows: Vec::new(),
    };
    if metric == Metric::Hamming {
        let pairs = (0..text.len()).map(|index| table.paired(index, index));
        return (text.len() == word.len()).then(|| pairs.collect());
    }
    // An alignment with no more edits than the band is wide never leaves the band.
    loop {
        table.fill();
        if table.get(text.len(), word.len()) as usize <= table.band {
            return Some(table.trace_back());
        }
        table.band *= 2;
    }
}

/// The distances between `text[..i]` and `word[..j]`, where `i` and `j` differ by at most `band`.
struct Table<'a, F> {
    text: &'a [Symbol],
    word: &'a [char],
    matches: F,
    band: usize,
    swaps: bool,
    rows: Vec<Vec<u32>>,
}

impl<F: Fn(char, usize) -> bool> Table<'_, F> {
    const FAR: u32 = u32::MAX / 2;

    fn is_match(&self, in_text: usize, in_word: usize) -> bool {
        (self.matches)(self.text[in_text].0, in_word)
    }

    fn fill(&mut self) {
        self.rows.clear();
        // For each letter of the word, the last symbol of the text so far that matches it.
        let mut last_in_text = vec![None; self.word.len()];
        for i in 0..=self.text.len() {
            self.rows.push(Vec::new());
            let mut last_in_word = None;
            for j in i.saturating_sub(self.band)..=self.word.len().min(i + self.band) {
                let mut best = (i + j) as u32;
                if i > 0 && j > 0 {
                    let is_match = self.is_match(i - 1, j - 1);
                    best = (self.get(i - 1, j - 1) + u32::from(!is_match))
                        .min(self.get(i - 1, j) + 1)
                        .min(self.get(i, j - 1) + 1);
                    if let (true, Some(p), Some(q)) =
                        (self.swaps, last_in_text[j - 1], last_in_word)
                    {
                        best = best.min(self.swapping(p, q, i, j));
                    }
                    if is_match {
                        (last_in_text[j - 1], last_in_word) = (Some(i - 1), Some(j - 1));
                    }
                }
                self.rows[i].push(best);
            }
        }
    }

    fn get(&self, i: usize, j: usize) -> u32 {
        j.checked_sub(i.saturating_sub(self.band))
            .and_then(|column| self.rows[i].get(column))
            .map_or(Self::FAR, |&cost| cost)
    }

    /// The distance if `text[p..i]` and `word[q..j]` have each other's ends, and nothing else in common.
    fn swapping(&self, p: usize, q: usize, i: usize, j: usize) -> u32 {
        self.get(p, q) + (i - p - 2 + 1 + j - q - 2) as u32
    }

    fn paired(&self, in_text: usize, in_word: usize) -> Column {
        let (had, width) = self.text[in_text];
        match self.is_match(in_text, in_word) {
            true => Column::new(width, Some(had), Role::Kept),
            false => Column::new(width, Some(self.word[in_word]), Role::Edited),
        }
    }

    fn trace_back(&self) -> Vec<Column> {
        let (text, word) = (self.text, self.word);
        let extra = |had: &Symbol| Column::new(had.1, None, Role::Edited);
        let missing = |letter: &char| Column::new(0, Some(*letter), Role::Edited);
        let (mut i, mut j, mut columns) = (text.len(), word.len(), Vec::new());
        while i > 0 || j > 0 {
            let (cost, has_both) = (self.get(i, j), i > 0 && j > 0);
            if has_both && self.get(i - 1, j - 1) + u32::from(!self.is_match(i - 1, j - 1)) == cost
            {
                (i, j) = (i - 1, j - 1);
                columns.push(self.paired(i, j));
            } else if has_both
                && self.swaps
                && let Some(p) = (0..i - 1).rfind(|&p| self.is_match(p, j - 1))
                && let Some(q) = (0..j - 1).rfind(|&q| self.is_match(i - 1, q))
                && self.swapping(p, q, i, j) == cost
            {
                columns.push(Column::new(
                    text[i - 1].1,
                    Some(text[p].0),
                    Role::ClosesSwap,
                ));
                columns.extend(text[p + 1..i - 1].iter().rev().map(extra));
                columns.extend(word[q + 1..j - 1].iter().rev().map(missing));
                columns.push(Column::new(text[p].1, Some(text[i - 1].0), Role::OpensSwap));
                (i, j) = (p, q);
            } else if i > 0 && (j == 0 || self.get(i - 1, j) + 1 == cost) {
                i -= 1;
                columns.push(extra(&text[i]));
            } else {
                j -= 1;
                columns.push(missing(&word[j]));
            }
        }
        columns.reverse();
        columns
    }
}

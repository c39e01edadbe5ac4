//! The distance between two strings, by Lowrance and Wagner's dynamic programming.

use rustc_hash::FxHashMap;

use super::{Alignment, Column, Role};
use crate::query::Metric;

/// The fewest edits between two strings, or `None` for [`Metric::Hamming`] if their lengths differ.
///
/// Time and memory grow with the longer length times the distance.
pub fn align(text: &str, word: &str, metric: Metric) -> Option<Alignment> {
    let (text, word): (Vec<char>, Vec<char>) = (text.chars().collect(), word.chars().collect());
    if metric == Metric::Hamming {
        let columns: Vec<Column> = text
            .iter()
            .zip(&word)
            .map(|(&a, &b)| paired(a, b))
            .collect();
        return (text.len() == word.len()).then(|| Alignment::of(&columns, 0));
    }
    let mut band = text.len().abs_diff(word.len()).max(8);
    loop {
        let table = Table::fill(&text, &word, band, metric == Metric::Dirt);
        if table.get(text.len(), word.len()) as usize <= band {
            return Some(Alignment::of(&table.columns(), 0));
        }
        band *= 2;
    }
}

fn paired(had: char, letter: char) -> Column {
    Column::new(
        had.len_utf8(),
        Some(letter),
        if had == letter {
            Role::Kept
        } else {
            Role::Edited
        },
    )
}

/// The distances between prefixes whose lengths differ by at most `band`.
struct Table<'a> {
    text: &'a [char],
    word: &'a [char],
    band: usize,
    swaps: bool,
    rows: Vec<Vec<u32>>,
}

impl<'a> Table<'a> {
    const FAR: u32 = u32::MAX / 2;

    fn fill(text: &'a [char], word: &'a [char], band: usize, swaps: bool) -> Self {
        let mut table = Table {
            text,
            word,
            band,
            swaps,
            rows: Vec::new(),
        };
        let mut last_in_text = FxHashMap::default();
        for i in 0..=text.len() {
            table.rows.push(Vec::new());
            let mut last_in_word = None;
            for j in i.saturating_sub(band)..=word.len().min(i + band) {
                let mut best = (i + j) as u32;
                if i > 0 && j > 0 {
                    let replacing = table.get(i - 1, j - 1) + u32::from(text[i - 1] != word[j - 1]);
                    best = replacing
                        .min(table.get(i - 1, j) + 1)
                        .min(table.get(i, j - 1) + 1);
                    if let (true, Some(&p), Some(q)) =
                        (swaps, last_in_text.get(&word[j - 1]), last_in_word)
                    {
                        best = best.min(table.swapping(p, q, i, j));
                    }
                    if text[i - 1] == word[j - 1] {
                        last_in_word = Some(j - 1);
                    }
                }
                table.rows[i].push(best);
            }
            last_in_text.extend(i.checked_sub(1).map(|last| (text[last], last)));
        }
        table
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

    fn columns(&self) -> Vec<Column> {
        let (text, word) = (self.text, self.word);
        let extra = |had: &char| Column::new(had.len_utf8(), None, Role::Edited);
        let missing = |letter: &char| Column::new(0, Some(*letter), Role::Edited);
        let (mut i, mut j, mut columns) = (text.len(), word.len(), Vec::new());
        while i > 0 || j > 0 {
            let cost = self.get(i, j);
            let last =
                |letters: &[char], wanted| letters.iter().rposition(|&letter| letter == wanted);
            if i > 0
                && j > 0
                && self.get(i - 1, j - 1) + u32::from(text[i - 1] != word[j - 1]) == cost
            {
                (i, j) = (i - 1, j - 1);
                columns.push(paired(text[i], word[j]));
            } else if i > 0
                && j > 0
                && self.swaps
                && let (Some(p), Some(q)) = (
                    last(&text[..i - 1], word[j - 1]),
                    last(&word[..j - 1], text[i - 1]),
                )
                && self.swapping(p, q, i, j) == cost
            {
                columns.push(Column::new(
                    text[i - 1].len_utf8(),
                    Some(word[j - 1]),
                    Role::ClosesSwap,
                ));
                columns.extend(text[p + 1..i - 1].iter().rev().map(extra));
                columns.extend(word[q + 1..j - 1].iter().rev().map(missing));
                columns.push(Column::new(
                    text[p].len_utf8(),
                    Some(word[q]),
                    Role::OpensSwap,
                ));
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

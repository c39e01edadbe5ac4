//! Chooses the words that the sieve looks for.
//!
//! A *cover* of a pattern is a set of short words such that whatever the pattern matches holds one of
//! them: `{Street}` for `[A-Z][a-z]+ Street`, or `{color, colour}` for `colou?r`. A piece of text within
//! k edits of the pattern then holds something within k edits of a word of the cover.

use derivex_syntax::{Kind, Node};

use super::extent::Extent;
use crate::skip::bytes::{ByteSet, Encodings};

/// For each symbol, the bytes that it can end with.
pub(super) type Word = Vec<ByteSet>;

/// The most words that a run of unions and options is multiplied out to.
const VARIANTS: usize = 8;
/// The longest word that leaves room in a 64-bit lane.
const LONGEST: usize = 30;

#[derive(Default)]
pub(super) struct Cover {
    pub words: Vec<Word>,
    /// What a word of the pattern can have before the end of the covering word, and after it.
    pub before: Extent,
    pub after: Extent,
    /// A guess at the share of a text's symbols that will pass for the end of one.
    pub rate: f32,
}

impl Cover {
    /// The cheapest cover from the first few runs of characters, alternations and repetitions.
    pub fn of(node: &Node, edits: usize) -> Option<Cover> {
        let items = node.sequence();
        let mut best: Option<Cover> = None;
        let mut consider = |cover: Option<Cover>, before: &[&Node], after: &[&Node]| {
            if let Some(mut cover) =
                cover.filter(|cover| best.as_ref().is_none_or(|best| cover.cost() < best.cost()))
            {
                cover.before.append(before);
                cover.after.append(after);
                best = Some(cover);
            }
        };
        let mut start = 0;
        for _ in 0..16 {
            // A repetition lends its required rounds to the runs on both sides of it.
            let mut words = items[..start]
                .last()
                .and_then(|item| required_rounds(item))
                .unwrap_or_else(|| vec![Vec::new()]);
            let end = start
                + items[start..]
                    .iter()
                    .take_while(|item| expand(item).is_some_and(|more| multiply(&mut words, &more)))
                    .count();
            items
                .get(end)
                .and_then(|item| required_rounds(item))
                .inspect(|more| _ = multiply(&mut words, more));
            consider(Cover::trimmed(words, edits), &items[..start], &items[end..]);
            let Some(item) = items.get(end) else { break };
            match &item.kind {
                Kind::Alternation(branches) => {
                    let cover = branches.iter().try_fold(Cover::default(), |all, branch| {
                        Some(all.or(Cover::of(branch, edits)?))
                    });
                    consider(cover, &items[..end], &items[end + 1..]);
                }
                Kind::Intersection(parts) => parts.iter().for_each(|part| {
                    consider(Cover::of(part, edits), &items[..end], &items[end + 1..])
                }),
                Kind::Repeat { body, min: 1.., .. } => {
                    consider(Cover::of(body, edits), &items[..end], &items[end..])
                }
                _ => {}
            }
            start = if end > start && expand(item).is_some() {
                end
            } else {
                end + 1
            };
        }
        best
    }

    /// Nanoseconds for each symbol of text, roughly.
    fn cost(&self) -> f32 {
        self.rate * 300.0 + self.words.len() as f32 * 0.1
    }

    fn or(mut self, mut other: Cover) -> Cover {
        self.words.append(&mut other.words);
        self.before.widen(other.before);
        self.after.widen(other.after);
        self.rate += other.rate;
        self
    }

    /// Cuts each word down to its rarest part.
    fn trimmed(words: Vec<Word>, edits: usize) -> Option<Cover> {
        let mut cover = Cover::default();
        for word in words {
            let mut letters = word.clone();
            letters.sort_unstable();
            letters.dedup();
            // A long word of few letters suggests a text of few letters, such as DNA.
            let is_monotonous = letters.len() <= 5 && word.len() > 2 * letters.len();
            let length = word
                .len()
                .min(LONGEST)
                .min(if is_monotonous { 12 } else { 5 } + 3 * edits);
            if length <= edits {
                return None;
            }
            let frequencies: Vec<f32> = word.iter().map(|set| set.frequency()).collect();
            let scored = frequencies
                .windows(length)
                .take(256)
                .map(|window| rate(window, edits))
                .zip(0..);
            let (rate, offset) = scored.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let (before, after) = (
                Extent::fixed(offset + length),
                Extent::fixed(word.len() - offset - length),
            );
            let part = word[offset..][..length].to_vec();
            let words = if cover.words.contains(&part) {
                vec![]
            } else {
                vec![part]
            };
            cover = cover.or(Cover {
                words,
                before,
                after,
                rate,
            });
        }
        Some(cover)
    }
}

/// The chance that all but `edits` of the letters are there, each edit being of one of a few kinds.
fn rate(frequencies: &[f32], edits: usize) -> f32 {
    let mut with_edits = [0.0; LONGEST];
    with_edits[0] = 1.0;
    for frequency in frequencies {
        for made in (0..=edits).rev() {
            with_edits[made] = with_edits[made] * (frequency * 1.5).min(1.0)
                + made
                    .checked_sub(1)
                    .map_or(0.0, |fewer| 2.0 * with_edits[fewer]);
        }
    }
    with_edits.iter().sum()
}

/// All the words of a node, if they are few. Assertions are taken to hold.
fn expand(node: &Node) -> Option<Vec<Word>> {
    if let Some(set) = node.set() {
        let mut last_bytes = ByteSet::default();
        Encodings::of(&set)
            .iter()
            .filter_map(<[ByteSet]>::last)
            .for_each(|&bytes| last_bytes |= bytes);
        return Some(vec![vec![last_bytes]]);
    }
    let mut words = Vec::new();
    match &node.kind {
        Kind::Empty | Kind::Assertion(_) | Kind::Look { .. } => words.push(Vec::new()),
        Kind::Concat(_) | Kind::Group { .. } => {
            words.push(Vec::new());
            node.children()
                .iter()
                .try_for_each(|part| multiply(&mut words, &expand(part)?).then_some(()))?;
        }
        Kind::Alternation(branches) if branches.len() <= VARIANTS => {
            branches
                .iter()
                .try_for_each(|branch| expand(branch).map(|more| words.extend(more)))?;
        }
        &Kind::Repeat {
            ref body,
            min,
            max: Some(max),
            ..
        } if max - min <= 2 && max <= 64 => {
            let body = expand(body)?;
            (min..=max)
                .try_for_each(|rounds| power(&body, rounds).map(|more| words.extend(more)))?;
        }
        _ => return None,
    }
    (words.len() <= VARIANTS).then_some(words)
}

/// What a repetition starts with, and ends with.
fn required_rounds(node: &Node) -> Option<Vec<Word>> {
    match &node.kind {
        Kind::Repeat { body, min, .. } => power(&expand(body)?, (*min).min(LONGEST as u32)),
        _ => None,
    }
}

fn power(words: &[Word], rounds: u32) -> Option<Vec<Word>> {
    let mut product = vec![Vec::new()];
    (0..rounds)
        .all(|_| multiply(&mut product, words))
        .then_some(product)
}

/// Appends each ending to each word, unless that makes too many.
fn multiply(words: &mut Vec<Word>, endings: &[Word]) -> bool {
    match endings {
        [only] => words.iter_mut().for_each(|word| word.extend(only)),
        _ if words.len() * endings.len() > VARIANTS => return false,
        _ => {
            *words = words
                .iter()
                .flat_map(|word| {
                    endings
                        .iter()
                        .map(move |ending| [&word[..], ending].concat())
                })
                .collect()
        }
    }
    true
}

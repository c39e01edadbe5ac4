//! Minterms: the coarsest classes of characters that some sets are unions of.

use crate::{CharRange, CharSet, contains};

const CODE_POINTS: u32 = char::MAX as u32 + 1;

/// All characters, divided into the coarsest classes such that each of some sets is a union of classes.
#[derive(Clone, Debug)]
pub struct Partition {
    /// The first code point of each interval, in order from 0.
    pub starts: Vec<u32>,
    /// The class of each interval. Classes are numbered in the order of their first members.
    pub classes: Vec<usize>,
    /// The first member of each class.
    pub samples: Vec<char>,
}

impl Partition {
    /// Divides the characters by `sets`.
    pub fn new<'a>(sets: impl Iterator<Item = &'a CharSet> + Clone) -> Partition {
        let bounds = |range: &CharRange| [u32::from(range.start()), after(range.end())];
        let mut starts = vec![0];
        starts.extend(
            sets.clone()
                .flat_map(|set| set.ranges().iter().flat_map(bounds)),
        );
        // A stable sort merges the runs that are already in order.
        starts.sort();
        starts.dedup();
        starts.pop_if(|last| *last == CODE_POINTS);

        // Two intervals have the same label if none of the sets so far tells them apart. Each set
        // keeps that true by moving the intervals that it covers to new labels, one for each old one.
        let mut labels = vec![0; starts.len()];
        let mut moved_to = vec![0];
        for set in sets {
            let first_new = moved_to.len();
            let mut at = 0;
            for [start, end] in set.ranges().iter().map(bounds) {
                if starts.get(at + 1) != Some(&start) {
                    at += starts[at..].partition_point(|&other| other < start);
                } else {
                    at += 1;
                }
                while starts.get(at).is_some_and(|&other| other < end) {
                    let old = labels[at];
                    if moved_to[old] < first_new {
                        moved_to[old] = moved_to.len();
                        moved_to.push(0);
                    }
                    labels[at] = moved_to[old];
                    at += 1;
                }
            }
        }

        let mut numbers = vec![None; moved_to.len()];
        let mut samples = Vec::new();
        for (label, &start) in labels.iter_mut().zip(&starts) {
            *label = *numbers[*label].get_or_insert_with(|| {
                samples.extend(char::from_u32(start));
                samples.len() - 1
            });
        }
        Partition {
            starts,
            classes: labels,
            samples,
        }
    }

    /// The number of the interval that holds a code point.
    pub fn interval(&self, code: u32) -> usize {
        self.starts.partition_point(|&start| start <= code) - 1
    }

    /// The members of every class.
    pub fn sets(&self) -> Vec<CharSet> {
        let mut ranges = vec![Vec::new(); self.samples.len()];
        for (index, (&start, &class)) in self.starts.iter().zip(&self.classes).enumerate() {
            let end = self.starts.get(index + 1).map_or(CODE_POINTS, |&next| next) - 1;
            let [start, end] = [start, end].map(|code| char::from_u32(code).unwrap_or('\u{D7FF}'));
            ranges[class].push(CharRange::new(start, end));
        }
        ranges.into_iter().map(CharSet::new).collect()
    }
}

/// The classes of a [`Partition`] that lie in at least one of its sets, and which of them each set holds.
#[derive(Clone, Debug)]
pub struct Minterms {
    /// In order of their first characters.
    pub classes: Vec<CharSet>,
    /// For each of the sets, its classes in order.
    pub covers: Vec<Vec<usize>>,
}

impl Minterms {
    /// The minterms of `sets`.
    pub fn of(sets: &[CharSet]) -> Minterms {
        let partition = Partition::new(sets.iter());
        let mut classes = partition.sets();
        let is_in_no_set = |&sample: &char| !sets.iter().any(|set| contains(set, sample));
        let unused = partition.samples.iter().position(is_in_no_set);
        if let Some(unused) = unused {
            classes.remove(unused);
        }
        let cover = |set: &CharSet| {
            let intervals = set.iter().flat_map(|range| {
                partition.interval(range.start().into())..=partition.interval(range.end().into())
            });
            let mut cover: Vec<usize> = intervals
                .map(|interval| partition.classes[interval])
                .map(|class| class - usize::from(unused.is_some_and(|unused| unused < class)))
                .collect();
            cover.sort_unstable();
            cover.dedup();
            cover
        };
        Minterms {
            classes,
            covers: sets.iter().map(cover).collect(),
        }
    }
}

/// The next code point that is a character.
fn after(character: char) -> u32 {
    if character == '\u{D7FF}' {
        0xE000
    } else {
        u32::from(character) + 1
    }
}

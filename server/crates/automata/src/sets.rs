//! Sets of characters as the symbols of an alphabet.

use std::collections::HashMap;

use derivex_syntax::{CharRange, CharSet, Kind, Node};
pub(crate) use derivex_syntax::{any_set as everything, contains};

/// The ranges that a witness is spelled from, most readable first.
const READABLE: [(char, char); 9] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('!', '~'),
    (' ', ' '),
    ('\n', '\n'),
    ('\t', '\t'),
    ('à', '\u{2ff}'),
    ('\u{370}', char::MAX),
];

/// A member of the set that is easy to read, if it has any member.
pub fn representative(set: &CharSet) -> Option<char> {
    readability(set).map(|(_, member)| member)
}

/// The most readable member, after its rank.
pub(crate) fn readability(set: &CharSet) -> Option<(usize, char)> {
    let within = |&(low, high): &(char, char)| {
        let range = set.iter().find(|range| range.end() >= low)?;
        (range.start() <= high).then(|| range.start().max(low))
    };
    (READABLE.iter().chain(&[('\0', char::MAX)]).enumerate())
        .find_map(|(rank, range)| Some((rank, within(range)?)))
}

pub(crate) fn of(characters: impl IntoIterator<Item = char>) -> CharSet {
    CharSet::new(characters.into_iter().map(|c| CharRange::new(c, c)))
}

pub(crate) fn is_empty(set: &CharSet) -> bool {
    set.ranges().is_empty()
}

pub(crate) fn members(set: &CharSet) -> impl Iterator<Item = char> + '_ {
    set.iter().flat_map(|range| range.start()..=range.end())
}

pub(crate) fn only_member(set: &CharSet) -> Option<char> {
    match set.ranges() {
        [range] if range.start() == range.end() => Some(range.start()),
        _ => None,
    }
}

pub(crate) fn intersection(left: &CharSet, right: &CharSet) -> CharSet {
    let mut both = left.clone();
    both.intersect(right);
    both
}

pub(crate) fn union<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> CharSet {
    CharSet::new(sets.into_iter().flat_map(|set| set.iter().copied()))
}

/// The characters that a literal or a class matches.
pub(crate) fn of_leaf(node: &Node) -> Option<CharSet> {
    match &node.kind {
        Kind::Literal { value, ignore_case } => {
            let mut set = of([*value]);
            if *ignore_case {
                set.case_fold_simple();
            }
            Some(set)
        }
        Kind::Class { set, .. } => Some(set.clone()),
        _ => None,
    }
}

/// The coarsest disjoint classes that some sets are unions of.
pub(crate) struct Minterms {
    /// In order of their first characters.
    pub classes: Vec<CharSet>,
    /// For each of the sets, its classes in order.
    pub covers: Vec<Vec<usize>>,
}

impl Minterms {
    pub fn of(sets: &[CharSet]) -> Self {
        let after = |c: char| (c..=char::MAX).nth(1);
        let ranges = sets.iter().flat_map(CharSet::iter);
        let mut cuts: Vec<char> = ranges
            .flat_map(|range| [Some(range.start()), after(range.end())])
            .flatten()
            .collect();
        cuts.sort_unstable();
        cuts.dedup();

        let mut owners = vec![Vec::new(); cuts.len()];
        for (index, set) in sets.iter().enumerate() {
            for range in set.iter() {
                let first = cuts.partition_point(|&cut| cut < range.start());
                let end = cuts.partition_point(|&cut| cut <= range.end());
                owners[first..end].iter_mut().for_each(|o| o.push(index));
            }
        }

        let mut classes: Vec<Vec<CharRange>> = Vec::new();
        let mut covers = vec![Vec::new(); sets.len()];
        let mut known = HashMap::new();
        for (piece, owners) in owners.iter().enumerate().filter(|(_, o)| !o.is_empty()) {
            let class = *known.entry(owners).or_insert_with(|| {
                owners.iter().for_each(|&o| covers[o].push(classes.len()));
                classes.push(Vec::new());
                classes.len() - 1
            });
            let last = cuts.get(piece + 1).and_then(|&c| ('\0'..c).next_back());
            classes[class].push(CharRange::new(cuts[piece], last.unwrap_or(char::MAX)));
        }
        Minterms {
            classes: classes.into_iter().map(CharSet::new).collect(),
            covers,
        }
    }
}

/// Whether textbook syntax, which has no classes, can list its members.
pub(crate) fn is_small(set: &CharSet) -> bool {
    members(set).nth(MOST_LISTED).is_none()
}

pub(crate) const MOST_LISTED: usize = 256;

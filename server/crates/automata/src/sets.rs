//! Sets of characters as the symbols of an alphabet.

pub use derivex_syntax::readable_member as representative;
use derivex_syntax::{CharRange, CharSet, Node};
pub(crate) use derivex_syntax::{Minterms, any_set as everything, contains, members, readability};

pub(crate) fn of(characters: impl IntoIterator<Item = char>) -> CharSet {
    CharSet::new(characters.into_iter().map(|c| CharRange::new(c, c)))
}

pub(crate) fn is_empty(set: &CharSet) -> bool {
    set.ranges().is_empty()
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
    node.set().map(std::borrow::Cow::into_owned)
}

/// Whether textbook syntax, which has no classes, can list its members.
pub(crate) fn is_small(set: &CharSet) -> bool {
    members(set).nth(MOST_LISTED).is_none()
}

pub(crate) const MOST_LISTED: usize = 256;

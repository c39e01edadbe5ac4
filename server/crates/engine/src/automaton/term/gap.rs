//! Which repetitions a search treats as gaps. `dfa/gap.rs` says what those are and matches them.

use derivex_syntax::{Kind, Node};

use crate::skip::bytes::ByteSet;

/// From this count on, the ways in which attempts can be staggered outnumber the states of a cache.
const LEAST_COUNT: u32 = if cfg!(test) { 3 } else { 16 };
/// From this count on, even one state for each count is too much, since each can have as many terms.
const HUGE_COUNT: u32 = if cfg!(test) { 4 } else { 256 };

/// The gaps that one match can pass. Each is asked about within the question for the one before,
/// so the worst case grows with this power.
pub(super) const MOST_GAPS: usize = 3;

/// Whether `items[index]` is a counted repetition that would cost the DFA too many states.
///
/// That happens when the items before it can match again *inside* it, at irregular distances. In
/// `"[^"]{0,99}"` they cannot, and in `[a-z][a-z0-9]{2,30}` they do so at nearly every symbol, which
/// leaves few combinations.
pub(super) fn is_gap(items: &[&Node], index: usize) -> bool {
    let Kind::Repeat {
        body,
        min,
        max: Some(max),
        ..
    } = &items[index].kind
    else {
        return false;
    };
    if *max < LEAST_COUNT || body.set().is_none_or(|set| set.ranges().is_empty()) {
        return false;
    }
    let is_followed = index + 1 < items.len();
    if *min >= HUGE_COUNT || (*max >= HUGE_COUNT && is_followed) {
        return true;
    }
    let bytes = ByteSet::within(body);
    let required = items[..index]
        .iter()
        .rev()
        .filter(|item| item.lengths().min > 0);
    // The nearest few tell enough, and a long pattern should not take quadratic time here.
    let required: Vec<_> = required.take(8).collect();
    let fits_inside = |item: &&&Node| !(ByteSet::within(item) & bytes).is_empty();
    let is_literal =
        |item: &&&Node| matches!(item.kind, Kind::Literal { .. } | Kind::Alternation(_));
    let spans_words = bytes.contains(b' ');
    !required.is_empty()
        && required.iter().all(fits_inside)
        && (spans_words || required.iter().any(is_literal))
}

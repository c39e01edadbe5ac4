//! How costly a pattern's derivatives are, so that a hover can leave them out rather than stall.

use derivex_syntax::{Kind, Node};

/// The most optional parts in a row for which sections that nobody asked for are worked out.
pub(super) const MOST_OPTIONAL: u64 = 200;
/// The most for which derivatives are taken at all.
pub(super) const MOST_OPTIONAL_ON_REQUEST: u64 = 1000;

/// How many optional parts can follow one another. A derivative has up to that many branches, each
/// about as long, so the work of one step grows with the square of it.
pub(super) fn optional_in_a_row(node: &Node) -> u64 {
    measure(node).0
}

/// That number for `node`, and whether it can be skipped altogether.
fn measure(node: &Node) -> (u64, bool) {
    let parts = node.children().iter().map(measure);
    match &node.kind {
        Kind::Literal { .. } | Kind::Class { .. } => (0, false),
        Kind::Alternation(_) => {
            parts.fold((0, false), |all, part| (all.0.max(part.0), all.1 || part.1))
        }
        Kind::Repeat { body, min, max, .. } => {
            let (each, can_skip) = measure(body);
            let copies = if can_skip {
                max.unwrap_or(*min).max(1)
            } else {
                1
            };
            let own = u64::from(*max != Some(*min));
            (
                each.saturating_mul(copies.into()).saturating_add(own),
                can_skip || *min == 0,
            )
        }
        _ => parts.fold((0, true), |all, part| {
            (all.0.saturating_add(part.0), all.1 && part.1)
        }),
    }
}

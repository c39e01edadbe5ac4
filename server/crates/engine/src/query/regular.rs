//! Regular patterns that have the same matches as some that seem to need a backtracker.
//!
//! An atomic group is regular if the first way for its body to match can be told from the others
//! by the symbol after it: `\w++` is `\w*\w(?!\w)`. Such a pattern then takes linear time on any text.

use derivex_syntax::{Greed, Kind, Node};

/// The pattern without its `\K`.
pub(crate) fn without_reset_start(root: &Node) -> Node {
    root.replaced(&mut |node| (node.kind == Kind::ResetStart).then_some(Kind::Empty))
}

/// A regular pattern with the same matches, but for `\K`, if one is known. Its groups mean nothing.
pub(crate) fn regular_equivalent(node: &Node) -> Option<Node> {
    let mut is_regular = true;
    let mut copy = node.map_children(&mut |child| {
        let equivalent = is_regular.then(|| regular_equivalent(child)).flatten();
        is_regular = equivalent.is_some();
        equivalent.unwrap_or_else(|| Kind::Empty.into())
    });
    match &mut copy.kind {
        _ if !is_regular => None,
        // A lookbehind may be matched from right to left, and then has other first ways.
        Kind::Look {
            behind: true, body, ..
        } if node.has(Kind::needs_backtracking) && body.lengths().fixed().is_none() => None,
        Kind::ResetStart => Some(Kind::Empty.into()),
        Kind::Atomic(body) => first_way(body),
        Kind::Repeat {
            greed: greed @ Greed::Possessive,
            ..
        } => {
            *greed = Greed::Greedy;
            first_way(&copy)
        }
        kind if kind.needs_backtracking() => None,
        _ => Some(copy),
    }
}

/// A pattern that matches only the first way that the regular pattern `node` does.
fn first_way(node: &Node) -> Option<Node> {
    match &node.kind {
        _ if node.lengths().fixed().is_some() => Some(node.clone()),
        Kind::Group { body, .. } => first_way(body),
        Kind::Concat(parts) => {
            let (last, others) = parts.split_last()?;
            let are_fixed = others.iter().all(|part| part.lengths().fixed().is_some());
            let last = are_fixed.then(|| first_way(last))??;
            Some(Kind::Concat(others.iter().cloned().chain([last]).collect()).into())
        }
        &Kind::Repeat {
            ref body,
            min,
            max,
            greed,
            ..
        } if body.set().is_some() => {
            let times = |min, max| (**body).clone().repeated(min, max, Greed::Greedy);
            let all = |max| Kind::Concat(vec![times(min, max), (**body).clone().not_ahead()]);
            Some(match (greed, max) {
                (Greed::Lazy, _) => times(min, Some(min)),
                (_, None) => all(None).into(),
                (_, Some(max)) => {
                    Kind::Alternation(vec![times(max, Some(max)), all(max.checked_sub(1)).into()])
                        .into()
                }
            })
        }
        _ => None,
    }
}

//! How many edits a search allows.

use derivex_syntax::{Kind, Node};
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::internal::Deriver;
use crate::limits;
use crate::query::Query;

/// The derivatives that may be visited in looking for the shortest word.
const VISITS: usize = 2_000;

/// A scaled distance allows one edit for this many characters.
const CHARACTERS_PER_EDIT: usize = 5;
/// The greatest scaled distance. The DFA is slow to build beyond it.
const MOST_SCALED_EDITS: usize = 8;

/// The edits that `query` allows, but too few to edit a word of its pattern away entirely.
pub(crate) fn edits(query: &Query, root: &Node) -> Result<u32, Error> {
    let Some(fuzzy) = query.fuzzy else {
        return Ok(0);
    };
    let shortest = shortest_word(root);
    let wanted = fuzzy.max_distance.unwrap_or(match shortest {
        ..=2 => 0,
        3..=5 => 1,
        _ if query.scale_distance => {
            (shortest / CHARACTERS_PER_EDIT).clamp(2, MOST_SCALED_EDITS) as u32
        }
        _ => 2,
    });
    let edits = if shortest == derivex_syntax::Lengths::INFINITE {
        0
    } else {
        shortest.saturating_sub(1).min(wanted as usize) as u32
    };
    if edits > limits::DISTANCE {
        return Err(Error::pattern(
            format!(
                "the distance is too great (the limit is {} edits)",
                limits::DISTANCE
            ),
            0,
            0..0,
        ));
    }
    Ok(edits)
}

/// The length of the shortest word, with assertions taken to hold; or less, if that is hard to find.
fn shortest_word(root: &Node) -> usize {
    let bound = root.lengths().min;
    let is_boolean = |kind: &Kind| matches!(kind, Kind::Intersection(_) | Kind::Complement(_));
    let is_assertion = |kind: &Kind| matches!(kind, Kind::Assertion(_) | Kind::Look { .. });
    let negates_assertion =
        root.has(|kind| matches!(kind, Kind::Complement(body) if body.has(is_assertion)));
    if !root.has(is_boolean) || negates_assertion {
        return bound;
    }
    let mut plain = root.clone();
    plain.rewrite(&mut |node| {
        if is_assertion(&node.kind) {
            node.kind = Kind::Empty;
        }
    });
    Deriver::new(&[&plain])
        .and_then(|deriver| search_breadth_first(&deriver))
        .map_or(bound, |length| length.max(bound))
}

fn search_breadth_first(deriver: &Deriver) -> Result<usize, Error> {
    let classes = deriver.classes().len();
    let (mut frontier, mut seen, mut length) = (vec![deriver.start(0)], FxHashSet::default(), 0);
    while !frontier.is_empty() {
        for derivative in std::mem::take(&mut frontier) {
            if seen.len() > VISITS || deriver.accepts(&derivative)? {
                return Ok(length);
            }
            for class in 0..classes {
                let next = deriver.step(&derivative, class)?;
                frontier.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        length += 1;
    }
    Ok(derivex_syntax::Lengths::INFINITE)
}

//! How many edits a search allows.

use derivex_syntax::{Kind, Lengths, Node};
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::internal::Deriver;
use crate::limits;
use crate::query::Query;
use crate::scan::is_made_of_phrases;

/// The derivatives that may be visited in looking for the shortest word.
const VISITS: usize = 2_000;

/// A scaled distance allows one edit for this many characters.
const CHARACTERS_PER_EDIT: usize = 5;
/// The greatest scaled distance of a pattern that is searched with the DFA.
const MOST_SCALED_EDITS: u32 = 6;

/// The edits that `query` allows, but too few to edit a word of its pattern away entirely.
pub(crate) fn edits(query: &Query, root: &Node) -> Result<u32, Error> {
    let Some(fuzzy) = query.fuzzy else {
        return Ok(0);
    };
    let shortest = shortest_word(root);
    // Only these are searched without the DFA, whose states multiply with every edit.
    let is_phrase = || !query.overlapping && is_made_of_phrases(root);
    let wanted = match fuzzy.max_distance {
        _ if shortest == Lengths::INFINITE => 0,
        Some(asked) => asked as usize,
        None if query.scale_distance && shortest / CHARACTERS_PER_EDIT > 2 => {
            let most = if is_phrase() {
                limits::PHRASE_DISTANCE
            } else {
                MOST_SCALED_EDITS
            };
            (shortest / CHARACTERS_PER_EDIT).min(most as usize)
        }
        None if shortest > 5 => 2,
        None => usize::from(shortest > 2),
    };
    let (edits, usual) = (
        wanted.min(shortest.saturating_sub(1)),
        limits::DISTANCE as usize,
    );
    let limit = match edits > usual && is_phrase() {
        true => (shortest / 2).clamp(usual, limits::PHRASE_DISTANCE as usize),
        false => usual,
    };
    if edits > limit {
        let message =
            format!("the distance is too great (the limit is {limit} edits for this pattern)");
        return Err(Error::pattern(message, 0, 0..0));
    }
    Ok(edits as u32)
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

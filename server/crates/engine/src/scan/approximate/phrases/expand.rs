//! Writes a pattern out as a list of phrases.

use derivex_syntax::{Greed, Kind, Neighbour, Node, contains};

use crate::limits;

/// The most phrases that options and alternatives within one pattern are multiplied out to.
pub(super) const VARIANTS: usize = 16;

/// The leaves that one way through a pattern passes: literals, classes and conditions.
pub(super) type Path<'a> = Vec<&'a Node>;

/// Every way through `node`, in the order in which a backtracker would try them. `None` if there are
/// many more than the pattern spells out, or if it has a part that no phrase can have.
pub(super) fn paths(node: &Node) -> Option<Vec<Path<'_>>> {
    match &node.kind {
        Kind::Empty => Some(vec![Vec::new()]),
        Kind::Literal { .. } | Kind::Class { .. } => Some(vec![vec![node]]),
        _ if is_condition(node) => Some(vec![vec![node]]),
        Kind::Concat(_) | Kind::Group { .. } => {
            let mut all = vec![Vec::new()];
            for part in node.children() {
                if all.len() * all.first().map_or(0, Vec::len) > limits::EXPANDED_SIZE {
                    return None;
                }
                match part.kind {
                    Kind::Literal { .. } => all.iter_mut().for_each(|path| path.push(part)),
                    _ => multiply(&mut all, &paths(part)?)?,
                }
            }
            Some(all)
        }
        Kind::Alternation(branches) => branches.iter().try_fold(Vec::new(), |mut all, branch| {
            all.extend(paths(branch)?);
            Some(all)
        }),
        &Kind::Repeat {
            ref body,
            min,
            max: Some(max),
            greed: Greed::Greedy,
            ..
        } => {
            let body = paths(body).filter(|_| body.lengths().min > 0)?;
            // With a choice in the body too, the order would not be simply by the number of rounds.
            if max - min >= VARIANTS as u32 || (body.len() > 1 && max > min && max > 1) {
                return None;
            }
            let mut all = Vec::new();
            for rounds in (min..=max).rev() {
                let mut power = vec![Vec::new()];
                (0..rounds).try_for_each(|_| multiply(&mut power, &body))?;
                all.extend(power);
            }
            Some(all)
        }
        _ => None,
    }
}

/// Appends each ending to each path.
fn multiply<'a>(paths: &mut Vec<Path<'a>>, endings: &[Path<'a>]) -> Option<()> {
    match endings {
        [only] if paths.len() <= VARIANTS || only.len() <= VARIANTS => {
            paths.iter_mut().for_each(|path| path.extend(only))
        }
        _ if paths.len() * endings.len() <= VARIANTS
            || (paths.len() == 1 && paths[0].len() <= VARIANTS) =>
        {
            let extend = |path: &Path<'a>| -> Vec<Path<'a>> {
                endings
                    .iter()
                    .map(|ending| [&path[..], ending].concat())
                    .collect()
            };
            *paths = paths.iter().flat_map(extend).collect();
        }
        _ => return None,
    }
    Some(())
}

/// Whether a node takes no text, and looks at no more than the symbol on each side.
pub(super) fn is_condition(node: &Node) -> bool {
    match &node.kind {
        Kind::Assertion(_) => true,
        Kind::Look { body, .. } => body.set().is_some(),
        Kind::Concat(_) | Kind::Alternation(_) | Kind::Group { .. } => {
            !node.children().is_empty() && node.children().iter().all(is_condition)
        }
        _ => false,
    }
}

/// Whether a condition holds between two symbols. An end of the text is `None`.
pub(super) fn holds(condition: &Node, before: Option<char>, after: Option<char>) -> bool {
    let mut parts = condition.children().iter();
    match &condition.kind {
        Kind::Assertion(assertion) => assertion.holds(Neighbour::of(before), Neighbour::of(after)),
        &Kind::Look {
            ref body,
            behind,
            negated,
        } => {
            let seen = if behind { before } else { after };
            negated
                != seen
                    .zip(body.set())
                    .is_some_and(|(symbol, set)| contains(&set, symbol))
        }
        Kind::Alternation(_) => parts.any(|part| holds(part, before, after)),
        _ => parts.all(|part| holds(part, before, after)),
    }
}

//! Questions about a pattern's tree.

use std::borrow::Cow;

use derivex_syntax::{CharRange, CharSet, Greed, Kind, Node};

/// The length of what has no words, or no longest word.
pub(crate) const INFINITE: usize = usize::MAX;

fn single(character: char) -> CharSet {
    CharSet::new([CharRange::new(character, character)])
}

/// A character in all its cases.
pub(crate) fn cases(character: char) -> CharSet {
    let mut set = single(character);
    set.case_fold_simple();
    set
}

pub(crate) fn class(set: CharSet) -> Node {
    Kind::Class {
        set,
        negated: false,
    }
    .into()
}

pub(crate) fn repeat(body: Node, max: Option<u32>, greed: Greed) -> Node {
    Kind::Repeat {
        body: Box::new(body),
        min: 0,
        max,
        greed,
    }
    .into()
}

/// The characters that a node matches, if it matches exactly one.
pub(crate) fn set_of(node: &Node) -> Option<Cow<'_, CharSet>> {
    match &node.kind {
        &Kind::Literal { value, ignore_case } => Some(Cow::Owned(if ignore_case {
            cases(value)
        } else {
            single(value)
        })),
        Kind::Class { set, .. } => Some(Cow::Borrowed(set)),
        _ => None,
    }
}

pub(crate) fn children_mut(node: &mut Node) -> &mut [Node] {
    match &mut node.kind {
        Kind::Concat(parts) | Kind::Alternation(parts) | Kind::Intersection(parts) => parts,
        Kind::Complement(body)
        | Kind::Atomic(body)
        | Kind::Repeat { body, .. }
        | Kind::Group { body, .. }
        | Kind::Look { body, .. } => std::slice::from_mut(body),
        _ => &mut [],
    }
}

/// The first node, from the root down, that passes `test`.
pub(crate) fn find<'a>(node: &'a Node, test: &impl Fn(&Node) -> bool) -> Option<&'a Node> {
    if test(node) {
        Some(node)
    } else {
        node.children().iter().find_map(|child| find(child, test))
    }
}

pub(crate) fn has(node: &Node, test: impl Fn(&Kind) -> bool) -> bool {
    find(node, &|node| test(&node.kind)).is_some()
}

/// Changes every node, children first.
pub(crate) fn rewrite(node: &mut Node, change: &mut impl FnMut(&mut Node)) {
    children_mut(node)
        .iter_mut()
        .for_each(|child| rewrite(child, change));
    change(node);
}

/// Whether only a backtracker can match it.
pub(crate) fn is_irregular(kind: &Kind) -> bool {
    matches!(
        kind,
        Kind::Backreference { .. }
            | Kind::Atomic(_)
            | Kind::Repeat {
                greed: Greed::Possessive,
                ..
            }
    )
}

/// The parts that are matched one after another, with groups opened up.
pub(crate) fn sequence(node: &Node) -> Vec<&Node> {
    fn gather<'a>(node: &'a Node, items: &mut Vec<&'a Node>) {
        match &node.kind {
            Kind::Empty => {}
            Kind::Concat(_) | Kind::Group { .. } => {
                node.children().iter().for_each(|part| gather(part, items))
            }
            _ => items.push(node),
        }
    }
    let mut items = Vec::new();
    gather(node, &mut items);
    items
}

/// Bounds on the length of a match, each symbol counting `width`; exact without `&` and `~`.
pub(crate) fn lengths(node: &Node, width: &impl Fn(&Node) -> usize) -> (usize, usize) {
    let parts = node.children().iter().map(|part| lengths(part, width));
    match &node.kind {
        Kind::Class { set, .. } if set.ranges().is_empty() => (INFINITE, 0),
        Kind::Literal { .. } | Kind::Class { .. } => (1, width(node)),
        Kind::Empty | Kind::Assertion(_) | Kind::Look { .. } => (0, 0),
        Kind::Complement(_) | Kind::Backreference { .. } | Kind::Opaque { .. } => (0, INFINITE),
        Kind::Alternation(_) => parts.fold((INFINITE, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
        Kind::Intersection(_) => parts.fold((0, INFINITE), |a, b| (a.0.max(b.0), a.1.min(b.1))),
        Kind::Concat(_) | Kind::Group { .. } | Kind::Atomic(_) => parts.fold((0, 0), |a, b| {
            (a.0.saturating_add(b.0), a.1.saturating_add(b.1))
        }),
        Kind::Repeat { body, min, max, .. } => {
            let (least, most) = lengths(body, width);
            (
                least.saturating_mul(*min as usize),
                most.saturating_mul(max.map_or(INFINITE, |max| max as usize)),
            )
        }
    }
}

/// The number of leaves with counted repetitions written out.
pub(crate) fn expanded_size(node: &Node) -> usize {
    let inner = node
        .children()
        .iter()
        .map(expanded_size)
        .fold(0, usize::saturating_add)
        .max(1);
    match node.kind {
        Kind::Repeat { min, max, .. } => inner.saturating_mul(max.unwrap_or(min).max(1) as usize),
        _ => inner,
    }
}

/// What to call a construct when it is refused.
pub(crate) fn name(kind: &Kind) -> &str {
    match kind {
        Kind::Backreference { .. } => "a backreference",
        Kind::Atomic(_) => "an atomic group",
        Kind::Repeat {
            greed: Greed::Possessive,
            ..
        } => "a possessive repetition",
        Kind::Look { behind: true, .. } => "a lookbehind",
        Kind::Look { behind: false, .. } => "a lookahead",
        Kind::Opaque { description } => description,
        _ => "this",
    }
}

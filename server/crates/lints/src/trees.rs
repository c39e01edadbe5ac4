//! Small questions about trees, and ways to rebuild them.

use derivex_syntax::{Assertion, CharRange, CharSet, Kind, Node, any_set, case_fold, contains};

/// Characters for made-up text, the most readable first.
pub(super) const READABLE: &str = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ\
                                   !-_ .,:;/=@#%&*+?^$|~<>()[]{}'\"`\\\t\né\r";

/// A copy of the tree in which each topmost node that `change` has a new meaning for is given it.
pub(super) fn rewrite(node: &Node, change: &mut dyn FnMut(&Node) -> Option<Kind>) -> Node {
    node.replaced(change)
}

/// A copy of the node with `map` applied to each child.
pub(super) fn with_children(node: &Node, map: &mut dyn FnMut(&Node) -> Node) -> Node {
    node.map_children(map)
}

/// A copy that is equal to any other of the same meaning and shape.
pub(super) fn without_spans(node: &Node) -> Node {
    with_children(node, &mut without_spans).kind.into()
}

pub(super) fn class(set: CharSet) -> Kind {
    Kind::Class {
        set,
        negated: false,
    }
}

pub(super) fn star(body: Node) -> Node {
    body.star()
}

/// Any text at all.
pub(super) fn anything() -> Node {
    star(class(any_set()).into())
}

pub(super) fn single(character: char) -> CharSet {
    CharSet::new([CharRange::new(character, character)])
}

/// The characters that a node matches, if it is a literal or a class.
pub(super) fn set_of(node: &Node) -> Option<CharSet> {
    match &node.kind {
        Kind::Class { set, .. } => Some(set.clone()),
        &Kind::Literal { value, ignore_case } => {
            let mut set = single(value);
            if ignore_case {
                case_fold(&mut set);
            }
            Some(set)
        }
        _ => None,
    }
}

/// The parts that come one after another, seen through groups.
pub(super) fn sequence(node: &Node) -> Vec<&Node> {
    match &node.kind {
        Kind::Concat(parts) => parts.iter().flat_map(sequence).collect(),
        Kind::Group { body, .. } => sequence(body),
        Kind::Empty => Vec::new(),
        _ => vec![node],
    }
}

pub(super) fn captures(node: &Node) -> bool {
    node.descendants()
        .any(|node| matches!(node.kind, Kind::Group { index: Some(_), .. }))
}

pub(super) fn is_end(node: &Node) -> bool {
    use Assertion::*;
    matches!(
        node.kind,
        Kind::Assertion(TextEnd | TextEndOrFinalBreak(_) | LineEnd(_))
    )
}

/// The least and the greatest number of characters that a node can match.
pub(super) fn width(node: &Node) -> (u32, u32) {
    let parts = node.children().iter().map(width);
    match &node.kind {
        Kind::Empty | Kind::Assertion(_) | Kind::Look { .. } => (0, 0),
        Kind::Literal { .. } | Kind::Class { .. } => (1, 1),
        Kind::Concat(_) | Kind::Group { .. } | Kind::Atomic(_) => parts
            .fold((0, 0), |sum, part| {
                (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1))
            }),
        Kind::Alternation(_) => parts.fold((u32::MAX, 0), |all, part| {
            (all.0.min(part.0), all.1.max(part.1))
        }),
        Kind::Repeat { body, min, max, .. } => {
            let (least, most) = width(body);
            (
                least.saturating_mul(*min),
                most.saturating_mul(max.unwrap_or(u32::MAX)),
            )
        }
        _ => (0, u32::MAX),
    }
}

/// A short word that the node matches, if its assertions allow; none if it would be long.
pub(super) fn example(node: &Node) -> Option<Vec<char>> {
    const LONGEST: usize = 1_000;
    match &node.kind {
        Kind::Literal { value, .. } => Some(vec![*value]),
        Kind::Class { set, .. } => {
            let readable = READABLE.chars().find(|&character| contains(set, character));
            Some(vec![readable.or(set.iter().next().map(CharRange::start))?])
        }
        Kind::Empty | Kind::Assertion(_) | Kind::Look { .. } | Kind::Repeat { min: 0, .. } => {
            Some(Vec::new())
        }
        Kind::Concat(parts) => Some(
            parts
                .iter()
                .map(example)
                .collect::<Option<Vec<_>>>()?
                .concat(),
        ),
        Kind::Alternation(branches) => branches.iter().find_map(example),
        Kind::Group { body, .. } | Kind::Atomic(body) => example(body),
        Kind::Repeat { body, min, .. } => {
            let word = example(body).filter(|word| word.len() * (*min as usize) <= LONGEST)?;
            Some(word.repeat(*min as usize))
        }
        _ => None,
    }
}

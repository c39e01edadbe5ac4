//! Small questions about trees that only the lints ask.

use derivex_syntax::{Assertion, Kind, Node, readable_member};

/// The branches of a node, seen through groups. Any other node is its own only branch.
pub(crate) fn branches(node: &Node) -> &[Node] {
    match &node.kind {
        Kind::Alternation(branches) => branches,
        Kind::Group {
            body,
            stands_for: None,
            ..
        } => branches(body),
        _ => std::slice::from_ref(node),
    }
}

pub(crate) fn is_start(node: &Node) -> bool {
    matches!(
        node.kind,
        Kind::Assertion(Assertion::TextStart | Assertion::LineStart(_))
    )
}

pub(crate) fn is_end(node: &Node) -> bool {
    use Assertion::*;
    matches!(
        node.kind,
        Kind::Assertion(TextEnd | TextEndOrFinalBreak(_) | LineEnd(_))
    )
}

/// The nodes that the user wrote, which leaves out what the parser spelled out for them.
pub(crate) fn written_nodes(root: &Node) -> impl Iterator<Item = &Node> {
    let mut stack = vec![root];
    std::iter::from_fn(move || {
        let node = stack.pop()?;
        if !is_spelled_out(node) {
            stack.extend(node.children().iter().rev());
        }
        Some(node)
    })
}

/// Whether a node is a group that the parser made for something like `\R`.
pub(crate) fn is_spelled_out(node: &Node) -> bool {
    matches!(
        node.kind,
        Kind::Group {
            stands_for: Some(_),
            ..
        }
    )
}

/// A short word that the node matches, if its assertions allow; none if it would be long.
pub(crate) fn example(node: &Node) -> Option<Vec<char>> {
    const LONGEST: usize = 1_000;
    match &node.kind {
        Kind::Literal { value, .. } => Some(vec![*value]),
        Kind::Class { set, .. } => Some(vec![readable_member(set)?]),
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

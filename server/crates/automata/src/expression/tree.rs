//! Making and taking apart the trees of expressions.

use std::slice;

use derivex_syntax::{CharSet, Greed, Kind, Node, Syntax};

use crate::sets;

pub(crate) fn nothing() -> Node {
    symbol(CharSet::empty())
}

pub(crate) fn epsilon() -> Node {
    Kind::Empty.into()
}

pub(crate) fn symbol(set: CharSet) -> Node {
    Node::from(match sets::only_member(&set) {
        Some(value) => Kind::Literal {
            value,
            ignore_case: false,
        },
        None => Kind::Class {
            negated: sets::contains(&set, char::MAX),
            set,
        },
    })
}

/// One character of a set: a class, or in textbook syntax, which has none, a union.
pub(crate) fn one_of(set: &CharSet, syntax: Syntax) -> Node {
    match syntax {
        Syntax::Textbook => union(sets::members(set).map(|c| symbol(sets::of([c]))).collect()),
        _ => symbol(set.clone()),
    }
}

pub(crate) fn concat(parts: Vec<Node>) -> Node {
    match <[Node; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) if parts.is_empty() => epsilon(),
        Err(parts) => Kind::Concat(parts).into(),
    }
}

pub(crate) fn union(parts: Vec<Node>) -> Node {
    match <[Node; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) if parts.is_empty() => nothing(),
        Err(parts) => Kind::Alternation(parts).into(),
    }
}

pub(crate) fn repeat(body: Node, min: u32, max: Option<u32>) -> Node {
    Node::from(Kind::Repeat {
        body: Box::new(body),
        min,
        max,
        greed: Greed::Greedy,
        iteration: Default::default(),
    })
}

pub(crate) fn star(body: Node) -> Node {
    repeat(body, 0, None)
}

pub(crate) fn is_nothing(node: &Node) -> bool {
    matches!(&node.kind, Kind::Class { set, .. } if sets::is_empty(set))
}

pub(crate) fn is_epsilon(node: &Node) -> bool {
    node.kind == Kind::Empty
}

/// Whether it matches the empty word wherever it stands.
pub(crate) fn is_nullable(node: &Node) -> bool {
    match &node.kind {
        Kind::Empty | Kind::Repeat { min: 0, .. } => true,
        Kind::Alternation(parts) => parts.iter().any(is_nullable),
        Kind::Concat(_) | Kind::Intersection(_) | Kind::Repeat { .. } | Kind::Group { .. } => {
            node.children().iter().all(is_nullable)
        }
        _ => false,
    }
}

/// `R`, if the node is `R*`.
pub(crate) fn starred(node: &Node) -> Option<&Node> {
    match bounds(node) {
        (body, 0, None) => Some(body),
        _ => None,
    }
}

/// Any node as a repetition, if need be exactly once.
pub(crate) fn bounds(node: &Node) -> (&Node, u32, Option<u32>) {
    match &node.kind {
        Kind::Repeat { body, min, max, .. } => (body, *min, *max),
        _ => (node, 1, Some(1)),
    }
}

/// Any node as a concatenation.
pub(crate) fn factors(node: &Node) -> &[Node] {
    match &node.kind {
        Kind::Concat(parts) => parts,
        Kind::Empty => &[],
        _ => slice::from_ref(node),
    }
}

/// The number of nodes.
pub(crate) fn size(node: &Node) -> usize {
    1 + node.children().iter().map(size).sum::<usize>()
}

pub(crate) fn depth(node: &Node) -> usize {
    1 + node.children().iter().map(depth).max().unwrap_or(0)
}

/// Only the language: no spans, groups or greed, so that `==` compares what is meant.
pub(crate) fn bare(root: &Node) -> Node {
    let mut bare = root.clone();
    bare.rewrite(&mut |node| {
        *node = match std::mem::replace(&mut node.kind, Kind::Empty) {
            Kind::Group { body, .. } => *body,
            Kind::Repeat { body, min, max, .. } => repeat(*body, min, max),
            Kind::Class { set, .. } => symbol(set),
            Kind::Concat(parts) => concat(parts),
            Kind::Alternation(parts) => union(parts),
            kind => kind.into(),
        }
    });
    bare
}

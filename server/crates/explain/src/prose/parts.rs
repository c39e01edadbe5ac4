//! Divides a pattern into the parts that a reader would name.

use derivex_syntax::{Greed, Kind, Node, Span};

use super::lists::List;
use crate::subject::Subject;

/// The most runs that are joined into one named part.
const LONGEST_NAMED: usize = 12;
/// In a longer sequence no names are looked for.
const LONGEST_SEARCHED: usize = 400;

/// One node, or several that are matched one after another.
pub(crate) type Part<'a> = &'a [Node];

/// How the parts inside a part are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Joint {
    Sequence,
    Choice,
    Intersection,
    /// A test, the branch to take if it holds, and the other.
    Conditional,
}

impl Joint {
    pub fn of(part: Part) -> Joint {
        match part {
            [only] => match only.kind {
                Kind::Alternation(_) => Joint::Choice,
                Kind::Intersection(_) => Joint::Intersection,
                Kind::Conditional(_) => Joint::Conditional,
                _ => Joint::Sequence,
            },
            _ => Joint::Sequence,
        }
    }
}

pub(crate) fn one(node: &Node) -> Part<'_> {
    std::slice::from_ref(node)
}

pub(crate) fn span_of(part: Part) -> Span {
    part.first().map_or(0, |first| first.span.start)..part.last().map_or(0, |last| last.span.end)
}

pub(crate) fn descendants(part: Part<'_>) -> impl Iterator<Item = &Node> {
    part.iter().flat_map(Node::descendants)
}

/// The part as one tree.
pub(crate) fn joined(part: Part) -> Node {
    match part {
        [only] => only.clone(),
        _ => Kind::Concat(part.to_vec()).into(),
    }
}

/// Whether the user wrote this node as one token, whatever the parser made of it.
pub(crate) fn is_atom(node: &Node) -> bool {
    match node.kind {
        Kind::Group {
            stands_for: Some(construct),
            ..
        } => construct.description().is_some(),
        _ => node.children().is_empty(),
    }
}

/// The nodes that are matched in turn, once the groups round the whole part are opened.
pub(crate) fn opened(mut part: Part) -> Part {
    while let [node] = part
        && matches!(node.kind, Kind::Group { .. } | Kind::Concat(_))
        && !is_atom(node)
    {
        part = node.children();
    }
    part
}

/// A tree that is equal for two parts which differ only in their groups and their spelling.
pub(crate) fn canonical(part: Part) -> Node {
    let canonical_node =
        |node: &Node| Node::from(node.map_children(&mut |child| canonical(one(child))).kind);
    Kind::Concat(
        part.iter()
            .flat_map(Node::sequence)
            .map(canonical_node)
            .collect(),
    )
    .into()
}

/// Whether two neighbours are said together: letters of one word, or `\d\d?`.
fn is_run(left: &Node, right: &Node) -> bool {
    match (&left.kind, &right.kind) {
        (
            Kind::Literal {
                ignore_case: left, ..
            },
            Kind::Literal {
                ignore_case: right, ..
            },
        ) => left == right,
        (
            Kind::Class { .. },
            Kind::Repeat {
                body,
                greed: Greed::Greedy,
                ..
            },
        ) => left.kind == body.kind,
        (Kind::Class { .. }, _) => left.kind == right.kind,
        _ => false,
    }
}

/// A sequence with only its runs kept together.
pub(crate) fn runs(nodes: Part) -> Vec<Part> {
    nodes.chunk_by(is_run).collect()
}

impl Subject<'_> {
    /// The parts directly inside `part`. In a sequence, lists and what has a name are kept together.
    pub(crate) fn parts<'n>(&self, part: Part<'n>) -> Vec<Part<'n>> {
        match part {
            [node] if matches!(node.kind, Kind::Concat(_)) => self.divide(node.children()),
            [node] => node.children().chunks(1).collect(),
            _ => self.divide(part),
        }
    }

    /// Takes the longest piece from the left that is a list or has a name, or else one run.
    fn divide<'n>(&self, mut rest: Part<'n>) -> Vec<Part<'n>> {
        if rest.len() > LONGEST_SEARCHED {
            return runs(rest);
        }
        let (whole, mut parts) = (rest.len(), Vec::new());
        while !rest.is_empty() {
            let lengths = rest
                .chunk_by(is_run)
                .take(LONGEST_NAMED)
                .scan(0, |length, run| {
                    *length += run.len();
                    Some(*length)
                });
            let lengths: Vec<usize> = lengths.collect();
            let is_unit = |&&length: &&usize| {
                let piece = &rest[..length];
                length < whole && (self.name(piece).is_some() || List::of(self, piece).is_some())
            };
            let length = lengths[1..].iter().rfind(is_unit).unwrap_or(&lengths[0]);
            let (part, after) = rest.split_at(*length);
            parts.push(part);
            rest = after;
        }
        parts
    }
}

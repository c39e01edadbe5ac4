//! Rewrites that shorten a tree and keep its language.

use crate::{Greed, Kind, MAX_REPETITION, Node};

/// A copy with no spans or needless groups. With `as_written`, operators are left as they are.
pub(super) fn tidy(node: &Node, as_written: bool) -> Node {
    let parts = || node.children().iter().map(|part| tidy(part, as_written));
    Node::from(match &node.kind {
        Kind::Group {
            body,
            index: None,
            stands_for: None,
            ..
        } => return tidy(body, as_written),
        Kind::Concat(_) => return concat(parts(), as_written),
        Kind::Alternation(_) => return alternation(parts(), as_written),
        Kind::Repeat { max: Some(0), .. } if !node.captures() => Kind::Empty,
        Kind::Repeat {
            body,
            min: 1,
            max: Some(1),
            greed,
            ..
        } if *greed != Greed::Possessive => return tidy(body, as_written),
        Kind::Class { set, .. } => match set.ranges() {
            [only] if only.start() == only.end() => Kind::Literal {
                value: only.start(),
                ignore_case: false,
            },
            _ => Kind::Class {
                set: set.clone(),
                negated: false,
            },
        },
        _ => node.map_children(&mut |child| tidy(child, as_written)).kind,
    })
}

fn concat(parts: impl Iterator<Item = Node>, as_written: bool) -> Node {
    let mut joined = Vec::new();
    for part in parts {
        match part.kind {
            Kind::Concat(inner) => inner
                .into_iter()
                .for_each(|part| append(&mut joined, part, as_written)),
            Kind::Empty if !as_written => {}
            _ => append(&mut joined, part, as_written),
        }
    }
    match joined.len() {
        0 => Kind::Empty.into(),
        1 => joined.remove(0),
        _ => Kind::Concat(joined).into(),
    }
}

/// Appends `part`, turning `r r{m,n}` into `r{m+1,n+1}`.
fn append(joined: &mut Vec<Node>, mut part: Node, as_written: bool) {
    if let Kind::Repeat {
        body,
        min,
        max,
        greed,
        ..
    } = &mut part.kind
        && !as_written
        && *greed != Greed::Possessive
        && max.unwrap_or(*min) < MAX_REPETITION
        && (*min, *max) != (0, Some(1))
        && !body.captures()
    {
        let once = match &body.kind {
            Kind::Concat(parts) => parts.as_slice(),
            _ => std::slice::from_ref(&**body),
        };
        if joined.ends_with(once) {
            joined.truncate(joined.len() - once.len());
            *min += 1;
            *max = max.map(|max| max + 1);
        }
    }
    joined.push(part);
}

fn alternation(branches: impl Iterator<Item = Node>, as_written: bool) -> Node {
    let mut kept = Vec::new();
    for branch in branches {
        match branch.kind {
            Kind::Alternation(inner) => kept.extend(inner),
            _ => kept.push(branch),
        }
    }
    let count = kept.len();
    kept.retain(|branch| as_written || branch.kind != Kind::Empty);
    let is_optional = kept.len() < count;
    let mut body = match kept.len() {
        0 if is_optional => return Kind::Empty.into(),
        0 => Kind::Class {
            set: crate::CharSet::empty(),
            negated: false,
        }
        .into(),
        1 => kept.remove(0),
        _ => Kind::Alternation(kept).into(),
    };
    match &mut body.kind {
        _ if !is_optional => body,
        Kind::Repeat {
            min: min @ (0 | 1),
            greed: Greed::Greedy | Greed::Lazy,
            ..
        } => {
            *min = 0;
            body
        }
        _ => body.optional(),
    }
}

//! Lets a pattern with holes be parsed, so that its known parts can be explained.

use derivex_syntax::{Kind, Node};

use crate::literal::Hole;

/// The pattern with each hole that stands for a count or a name filled by one of the same length.
pub(super) fn fill(pattern: &str, holes: &[Hole]) -> String {
    let mut filled = pattern.to_owned();
    for hole in holes {
        let before = &filled[..hole.span.start];
        let in_count = before.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',');
        let in_name = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let filler = if in_count.ends_with('{') && !in_count.ends_with("\\p{") {
            if before.ends_with(',') { "999" } else { "002" }
        } else if in_name.ends_with("(?P<") || in_name.ends_with("(?<") {
            "___"
        } else {
            continue;
        };
        filled.replace_range(hole.span.clone(), filler);
    }
    filled
}

/// Replaces whatever was parsed from a hole with a description of it.
pub(super) fn make_opaque(node: &mut Node, holes: &[Hole]) {
    let first = holes.partition_point(|hole| hole.span.end <= node.span.start);
    let count = holes[first..].partition_point(|hole| hole.span.start < node.span.end);
    let holes = &holes[first..first + count];
    let Some(last) = holes.last() else { return };
    let expression = &last.expression;
    match &mut node.kind {
        Kind::Concat(parts) | Kind::Alternation(parts) | Kind::Intersection(parts) => {
            parts.iter_mut().for_each(|part| make_opaque(part, holes));
        }
        Kind::Repeat { body, .. } if last.span.start >= body.span.end => {
            let description = format!("a repetition whose count comes from {expression}");
            node.kind = Kind::Opaque { description };
        }
        Kind::Repeat { body, .. }
        | Kind::Group { body, .. }
        | Kind::Look { body, .. }
        | Kind::Atomic(body)
        | Kind::Complement(body) => make_opaque(body, holes),
        Kind::Class { .. } if node.span != last.span => {
            let description = format!("a character of a set that includes {expression}");
            node.kind = Kind::Opaque { description };
        }
        _ => {
            node.kind = Kind::Opaque {
                description: format!("the value of {expression}"),
            }
        }
    }
}

//! Printing in the literal, wildcard and subsequence syntaxes.

use super::set::without_other_cases;
use crate::{Flags, Kind, Node, Syntax, sets};

/// A tidied tree as a pattern, if `syntax` can say it.
pub(super) fn print(node: &Node, syntax: Syntax, flags: Flags) -> Option<String> {
    let dot = sets::dot(Syntax::Regex, Flags::of(Syntax::Regex));
    let is_dot = |node: &Node| matches!(&node.kind, Kind::Class { set, .. } if *set == dot);
    let parts = match &node.kind {
        Kind::Empty => &[],
        Kind::Concat(parts) => parts.as_slice(),
        _ => std::slice::from_ref(node),
    };
    let mut text = String::new();
    for (index, part) in parts.iter().enumerate() {
        let is_gap = syntax == Syntax::Subsequence && index % 2 == 1;
        let value = match &part.kind {
            Kind::Repeat {
                body,
                min: 0,
                max: None,
                ..
            } if is_gap && is_dot(body) && index + 1 < parts.len() => continue,
            _ if is_gap => return None,
            Kind::Repeat {
                body,
                min,
                max: None,
                ..
            } if syntax == Syntax::Wildcard && is_dot(body) => {
                text += &"?".repeat(*min as usize);
                text.push('*');
                continue;
            }
            _ if syntax == Syntax::Wildcard && is_dot(part) => {
                text.push('?');
                continue;
            }
            Kind::Literal { value, .. } => *value,
            Kind::Class { set, .. } => match without_other_cases(set, syntax, flags).ranges() {
                [only] if only.start() == only.end() => only.start(),
                _ => return None,
            },
            _ => return None,
        };
        if syntax == Syntax::Wildcard && r"*?\".contains(value) {
            text.push('\\');
        }
        text.push(value);
    }
    Some(text)
}

//! Facts about a tree. They live here, once, so that all the crates give a pattern one meaning.

mod calls;
mod lengths;
mod minterms;
mod relax;
mod traverse;

use std::borrow::Cow;
use std::collections::HashMap;

use crate::{CharSet, Greed, Kind, Node, cases, single};
pub use lengths::Lengths;
pub use minterms::{Minterms, Partition};
pub use relax::Relaxation;

impl Kind {
    /// Whether this node itself is beyond a finite automaton, even one that has lookarounds.
    pub fn needs_backtracking(&self) -> bool {
        matches!(
            self,
            Kind::Backreference { .. }
                | Kind::Atomic(_)
                | Kind::Repeat {
                    greed: Greed::Possessive,
                    ..
                }
                | Kind::Call { .. }
                | Kind::Conditional(_)
                | Kind::Condition(_)
                | Kind::ResetStart
                | Kind::SearchStart
                | Kind::Verb(_)
        )
    }

    /// Whether this node itself is an operator of regular expressions or an assertion: it needs no
    /// backtracking, is no lookaround, and has a meaning.
    pub fn is_regular(&self) -> bool {
        !self.needs_backtracking() && !matches!(self, Kind::Look { .. } | Kind::Opaque { .. })
    }
}

impl Node {
    /// The characters that this node matches, if it is a literal or a class.
    pub fn set(&self) -> Option<Cow<'_, CharSet>> {
        match &self.kind {
            Kind::Literal {
                value,
                ignore_case: true,
            } => Some(Cow::Owned(cases(*value))),
            Kind::Literal { value, .. } => Some(Cow::Owned(single(*value))),
            Kind::Class { set, .. } => Some(Cow::Borrowed(set)),
            _ => None,
        }
    }

    /// The parts that are matched one after another, with groups opened up.
    pub fn sequence(&self) -> Vec<&Node> {
        fn gather<'a>(node: &'a Node, parts: &mut Vec<&'a Node>) {
            match &node.kind {
                Kind::Empty => {}
                Kind::Concat(_) | Kind::Group { .. } => {
                    node.children().iter().for_each(|part| gather(part, parts))
                }
                _ => parts.push(node),
            }
        }
        let mut parts = Vec::new();
        gather(self, &mut parts);
        parts
    }

    /// Whether a capturing group is at or below this node.
    pub fn captures(&self) -> bool {
        self.has(|kind| matches!(kind, Kind::Group { index: Some(_), .. }))
    }

    /// The groups at or below this node that have the number `index`, in the order written.
    pub fn groups_numbered(&self, index: u32) -> impl Iterator<Item = &Node> {
        self.descendants().filter(
            move |node| matches!(node.kind, Kind::Group { index: Some(its), .. } if its == index),
        )
    }

    /// The first group of each number, which is the one that a call means.
    pub fn groups_by_number(&self) -> HashMap<u32, &Node> {
        let mut groups = HashMap::new();
        for node in self.descendants() {
            if let Kind::Group {
                index: Some(index), ..
            } = node.kind
            {
                groups.entry(index).or_insert(node);
            }
        }
        groups
    }

    /// The number of leaves with counted repetitions written out.
    pub fn expanded_size(&self) -> usize {
        let sizes = self.children().iter().map(Node::expanded_size);
        let inner = sizes.fold(0, usize::saturating_add).max(1);
        match self.kind {
            Kind::Repeat { min, max, .. } => {
                inner.saturating_mul(max.unwrap_or(min).max(1) as usize)
            }
            _ => inner,
        }
    }
}

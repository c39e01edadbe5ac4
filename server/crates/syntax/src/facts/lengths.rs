//! Bounds on the length of a match.

use crate::{Kind, Node, Verb};

/// The least and the greatest length of a match. They are exact for the regular operators other
/// than intersection and complement, if every assertion is taken to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    /// [`Lengths::INFINITE`] if nothing matches.
    pub min: usize,
    /// [`Lengths::INFINITE`] if there is no longest match, or none is known.
    pub max: usize,
}

impl Lengths {
    /// The bound that no length reaches.
    pub const INFINITE: usize = usize::MAX;
    const ZERO: Lengths = Lengths { min: 0, max: 0 };
    const ANY: Lengths = Lengths {
        min: 0,
        max: Self::INFINITE,
    };
    const NONE: Lengths = Lengths {
        min: Self::INFINITE,
        max: 0,
    };

    /// The length that every match has, if there is one.
    pub fn fixed(self) -> Option<usize> {
        (self.min == self.max && self.max != Self::INFINITE).then_some(self.max)
    }

    fn then(self, next: Lengths) -> Lengths {
        Lengths {
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
        }
    }

    fn or(self, other: Lengths) -> Lengths {
        Lengths {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    fn and(self, other: Lengths) -> Lengths {
        Lengths {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }
}

impl Node {
    /// Bounds on the number of characters that this node consumes.
    pub fn lengths(&self) -> Lengths {
        self.lengths_by(&|_| 1)
    }

    /// The same, but a literal or class adds `width` to the upper bound.
    pub fn lengths_by(&self, width: &impl Fn(&Node) -> usize) -> Lengths {
        let mut lengths = bounds(self, width);
        if self.has(|kind| *kind == Kind::Verb(Verb::Accept)) {
            lengths.min = 0;
        }
        lengths
    }
}

fn bounds(node: &Node, width: &impl Fn(&Node) -> usize) -> Lengths {
    let parts = node.children().iter().map(|part| bounds(part, width));
    match &node.kind {
        Kind::Class { set, .. } if set.ranges().is_empty() => Lengths::NONE,
        Kind::Literal { .. } | Kind::Class { .. } => Lengths {
            min: 1,
            max: width(node),
        },
        Kind::Empty
        | Kind::Assertion(_)
        | Kind::Look { .. }
        | Kind::Condition(_)
        | Kind::ResetStart
        | Kind::SearchStart
        | Kind::Verb(_) => Lengths::ZERO,
        Kind::Complement(_)
        | Kind::Backreference { .. }
        | Kind::Call { .. }
        | Kind::Opaque { .. } => Lengths::ANY,
        Kind::Alternation(_) => parts.fold(Lengths::NONE, Lengths::or),
        Kind::Conditional(_) => parts.skip(1).fold(Lengths::NONE, Lengths::or),
        Kind::Intersection(_) => parts.fold(Lengths::ANY, Lengths::and),
        Kind::Concat(_) | Kind::Group { .. } | Kind::Atomic(_) => {
            parts.fold(Lengths::ZERO, Lengths::then)
        }
        Kind::Repeat { body, min, max, .. } => {
            let each = bounds(body, width);
            Lengths {
                min: each.min.saturating_mul(*min as usize),
                max: each
                    .max
                    .saturating_mul(max.map_or(Lengths::INFINITE, |max| max as usize)),
            }
        }
    }
}

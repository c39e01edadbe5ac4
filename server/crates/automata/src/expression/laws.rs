//! The laws of regular expressions, each turned the way that makes an expression simpler.

use std::cell::Cell;
use std::ops::Range;

use derivex_syntax::{Kind, Node, Syntax};

use super::tree::{
    self, bounds, concat, epsilon, factors, is_epsilon, is_nothing, is_nullable, nothing, repeat,
    star, starred, union,
};
use crate::sets;

/// A law as it is shown to users.
pub(super) type Law = &'static str;
type Rewrite = Option<(Law, Node)>;

pub(super) const UNION_ASSOCIATES: Law = "union is associative";
pub(super) const CONCAT_ASSOCIATES: Law = "concatenation is associative";
const ABSORPTION: Law = "R+S = S if S contains R";
const COMMUTING_STAR: Law = "RR* = R*R";
const COUNTING: Law = "repetitions of R add up";
const DENESTING: Law = "(R+S)* = R*(SR*)*";

/// The most comparisons and visits of nodes that one task may spend on the laws.
pub(super) const MOST_WORK: usize = 5_000_000;

/// Applies the laws to [bare](tree::bare) trees.
pub(super) struct Laws {
    /// Whether classes, `+`, `?` and counts may be written.
    has_shorthands: bool,
    work: Cell<usize>,
}

impl Laws {
    pub fn new(syntax: Syntax) -> Self {
        Laws {
            has_shorthands: syntax != Syntax::Textbook,
            work: Cell::new(0),
        }
    }

    /// Whether the work ran out, after which no law applies.
    pub fn is_spent(&self) -> bool {
        self.work.get() > MOST_WORK
    }

    /// Applies one law, at the innermost place that has one.
    pub fn step(&self, node: &mut Node) -> Option<Law> {
        let inner = node
            .children_mut()
            .iter_mut()
            .find_map(|child| self.step(child));
        inner.or_else(|| self.step_at_top(node))
    }

    /// Applies laws until none does.
    pub fn settle(&self, node: &mut Node) {
        while self.spend() {
            node.children_mut()
                .iter_mut()
                .for_each(|child| self.settle(child));
            if self.step_at_top(node).is_none() {
                break;
            }
        }
    }

    fn spend(&self) -> bool {
        self.work.set(self.work.get() + 1);
        !self.is_spent()
    }

    fn step_at_top(&self, node: &mut Node) -> Option<Law> {
        let (law, result) = match &node.kind {
            _ if !self.spend() => None,
            Kind::Alternation(parts) => self.on_union(parts),
            Kind::Concat(parts) => self.on_concat(parts),
            Kind::Repeat { body, min, max, .. } => on_repeat(body, *min, *max),
            Kind::Complement(body) => match &body.kind {
                Kind::Complement(inner) => Some(("~(~(R)) = R", (**inner).clone())),
                _ => None,
            },
            Kind::Intersection(parts) if parts.iter().any(is_nothing) => {
                Some(("R&∅ = ∅", nothing()))
            }
            Kind::Intersection(parts) => (parts.iter())
                .find(|part| parts.iter().all(|other| self.is_within(part, other)))
                .map(|part| ("R&S = R if S contains R", part.clone())),
            _ => None,
        }?;
        self.work.set(self.work.get() + tree::size(&result));
        *node = result;
        Some(law)
    }

    fn on_union(&self, parts: &[Node]) -> Rewrite {
        let with = |range, new: &[Node]| union(splice(parts, range, new));
        for (at, part) in parts.iter().enumerate() {
            match &part.kind {
                Kind::Alternation(inner) => {
                    return Some((UNION_ASSOCIATES, with(at..at + 1, inner)));
                }
                _ if is_nothing(part) => {
                    return Some(("∅ is the unit of union", with(at..at + 1, &[])));
                }
                _ => {}
            }
        }
        // Whatever removes a branch goes before factoring, which would hide it.
        for merge in [Self::absorb, Self::factor] {
            for gap in 1..parts.len() {
                for at in 0..parts.len() - gap {
                    let Some((law, merged)) = merge(self, &parts[at], &parts[at + gap]) else {
                        if self.spend() { continue } else { return None }
                    };
                    if gap == 1 {
                        return Some((law, with(at..at + 2, &[merged])));
                    }
                    let mut parts = parts.to_vec();
                    parts[at + 1..=at + gap].rotate_right(1);
                    return Some(("union is commutative", union(parts)));
                }
            }
        }
        let at = parts.iter().position(is_epsilon);
        let at = at.filter(|_| self.has_shorthands)?;
        Some(("ε+R is R?", repeat(with(at..at + 1, &[]), 0, Some(1))))
    }

    /// One expression for the union of two, that is no more than one of them.
    fn absorb(&self, left: &Node, right: &Node) -> Rewrite {
        if left == right {
            return Some(("union is idempotent", left.clone()));
        }
        for (one, other) in [(left, right), (right, left)] {
            if self.is_within(one, other) {
                return Some((ABSORPTION, other.clone()));
            }
            if let Some(body) = once_or_more(other).filter(|_| is_epsilon(one)) {
                return Some(("RR*+ε = R*", star(body.clone())));
            }
        }
        let both = sets::union([&sets::of_leaf(left)?, &sets::of_leaf(right)?]);
        (self.has_shorthands).then(|| ("a union of symbols is a class", tree::symbol(both)))
    }

    /// Takes what two branches start or end with out of them, where that is shorter.
    fn factor(&self, left: &Node, right: &Node) -> Rewrite {
        let (left, right) = (factors(left), factors(right));
        let same = |(one, other): &(&Node, &Node)| one == other;
        let front = left.iter().zip(right).take_while(same).count();
        let backwards = left.iter().rev().zip(right.iter().rev());
        let back = backwards.take_while(same).count();
        [(front, 0), (0, back)]
            .into_iter()
            .find_map(|(front, back)| {
                let (start, end) = (&left[..front], &left[left.len() - back..]);
                let shared: usize = start.iter().chain(end).map(tree::size).sum();
                if shared == 0 {
                    return None;
                }
                let rests =
                    [left, right].map(|side| concat(side[front..side.len() - back].to_vec()));
                let is_short = |rest: &Node| tree::size(rest) == 1;
                let pays = match self.has_shorthands {
                    true => shared >= 4 || rests.iter().all(is_short),
                    false => shared >= 3 || !rests.iter().any(is_epsilon),
                };
                (pays || self.absorb(&rests[0], &rests[1]).is_some()).then(|| {
                    let parts = [start, &[union(rests.into())], end].concat();
                    ("concatenation distributes over union", concat(parts))
                })
            })
    }

    fn on_concat(&self, parts: &[Node]) -> Rewrite {
        if parts.iter().any(is_nothing) {
            return Some(("∅ is the zero of concatenation", nothing()));
        }
        let unnest = |(at, part): (usize, &Node)| match &part.kind {
            Kind::Concat(inner) => Some((CONCAT_ASSOCIATES, at..at + 1, inner.clone())),
            Kind::Empty => Some(("ε is the unit of concatenation", at..at + 1, Vec::new())),
            _ => None,
        };
        let places = || 0..parts.len();
        let (law, range, new) = (parts.iter().enumerate().find_map(unnest))
            .or_else(|| places().find_map(|at| self.around_star(parts, at)))
            .or_else(|| places().find_map(|at| self.count(parts, at)))?;
        Some((law, concat(splice(parts, range, &new))))
    }

    /// A law on the neighbours of the star at `at`.
    fn around_star(&self, parts: &[Node], at: usize) -> Option<(Law, Range<usize>, Vec<Node>)> {
        let (this, body) = (&parts[at], starred(&parts[at])?);
        for next_to in [at + 1, at.wrapping_sub(1)] {
            let Some(other) = parts.get(next_to) else {
                continue;
            };
            let both = at.min(next_to)..at.max(next_to) + 1;
            if is_nullable(other) && self.is_within(other, this) {
                let law = match other == this {
                    true => "R*R* = R*",
                    false => "R*S = SR* = R* if R* contains S, and S contains ε",
                };
                return Some((law, both, vec![this.clone()]));
            }
            let (law, rest) = match starred(other).map(factors) {
                Some([rest @ .., last]) if next_to > at && last == this => (DENESTING, rest),
                Some([first, rest @ ..]) if next_to < at && first == this => {
                    ("(R+S)* = (R*S)*R*", rest)
                }
                _ => continue,
            };
            let either = union(vec![body.clone(), concat(rest.to_vec())]);
            return Some((law, both, vec![star(either)]));
        }
        let once = factors(body);
        let end = at + 1 + once.len();
        let is_followed = !once.is_empty() && parts[at + 1..].starts_with(once);
        if self.has_shorthands {
            let range = match parts[..at].ends_with(once) {
                true => at - once.len()..at + 1,
                false => Some(at..end).filter(|_| is_followed)?,
            };
            return Some(("RR* is R+", range, vec![repeat(body.clone(), 1, None)]));
        }
        (is_followed && parts.get(end) == Some(this))
            .then(|| (COMMUTING_STAR, at..end, [once, &parts[at..=at]].concat()))
    }

    /// Writes the repetitions of one thing that start at `at` as one.
    fn count(&self, parts: &[Node], at: usize) -> Option<(Law, Range<usize>, Vec<Node>)> {
        let (body, ..) = bounds(&parts[at]);
        if !self.has_shorthands || matches!(body.kind, Kind::Assertion(_)) {
            return None;
        }
        let run = parts[at..].iter().map(bounds);
        let (mut length, mut min, mut max) = (0, 0u32, Some(0u32));
        for (_, least, most) in run.take_while(|(other, ..)| *other == body) {
            length += 1;
            min = min.checked_add(least)?;
            max = match max.zip(most) {
                Some((max, most)) => Some(max.checked_add(most)?),
                None => None,
            };
        }
        // `ll?` in a word reads better than `l{1,2}`.
        let is_spelling = matches!(body.kind, Kind::Literal { .. })
            && length < 5
            && max == u32::try_from(length).ok();
        (length > 1 && !is_spelling).then(|| {
            let counted = repeat(body.clone(), min, max);
            (COUNTING, at..at + length, vec![counted])
        })
    }

    /// Whether their shapes alone show that `outer` contains `inner`. It gives up early.
    fn is_within(&self, inner: &Node, outer: &Node) -> bool {
        const FUEL: usize = 200;
        let mut fuel = FUEL;
        let answer = is_within(inner, outer, &mut fuel);
        self.work.set(self.work.get() + FUEL - fuel);
        answer
    }
}

fn is_within(inner: &Node, outer: &Node, fuel: &mut usize) -> bool {
    if *fuel == 0 {
        return false;
    }
    *fuel -= 1;
    if inner == outer {
        return true;
    }
    match (&inner.kind, &outer.kind) {
        (Kind::Empty, _) => is_nullable(outer),
        (Kind::Alternation(parts), _) => parts.iter().all(|part| is_within(part, outer, fuel)),
        (_, Kind::Alternation(parts)) => parts.iter().any(|part| is_within(inner, part, fuel)),
        (_, Kind::Repeat { body, min, max, .. }) => {
            let is_closed = starred(outer).is_some()
                && matches!(inner.kind, Kind::Concat(_) | Kind::Repeat { .. })
                && inner
                    .children()
                    .iter()
                    .all(|part| is_within(part, outer, fuel));
            let (repeated, least, most) = bounds(inner);
            let fits = *min <= least && max.is_none_or(|max| most.is_some_and(|most| most <= max));
            is_closed || (fits && is_within(repeated, body, fuel))
        }
        (_, Kind::Concat(parts)) => {
            let mut wanted = factors(inner).iter().peekable();
            let fits = |part: &Node| {
                wanted.next_if(|next| is_within(next, part, fuel)).is_some() || is_nullable(part)
            };
            parts.iter().all(fits) && wanted.next().is_none()
        }
        _ => (sets::of_leaf(inner).zip(sets::of_leaf(outer)))
            .is_some_and(|(inner, outer)| sets::intersection(&inner, &outer) == inner),
    }
}

/// `R`, if the node is `RR*`, `R*R` or `R+`.
fn once_or_more(node: &Node) -> Option<&Node> {
    if let (body, 1, None) = bounds(node) {
        return Some(body);
    }
    let parts = factors(node);
    let ends = [parts.split_last()?, parts.split_first()?];
    (ends.into_iter()).find_map(|(end, rest)| starred(end).filter(|body| factors(body) == rest))
}

fn on_repeat(body: &Node, min: u32, max: Option<u32>) -> Rewrite {
    let is_star = (min, max) == (0, None);
    let named = |for_star: Law, otherwise: Law| if is_star { for_star } else { otherwise };
    Some(match &body.kind {
        _ if max == Some(0) => ("R{0} = ε", epsilon()),
        _ if (min, max) == (1, Some(1)) => ("R{1} = R", body.clone()),
        Kind::Empty => (named("ε* = ε", "εε = ε"), epsilon()),
        _ if is_nothing(body) && min == 0 => (named("∅* = ε", "∅+ε = ε"), epsilon()),
        _ if is_nothing(body) => ("∅ is the zero of concatenation", nothing()),
        Kind::Repeat {
            body,
            min: least @ (0 | 1),
            max: most,
            ..
        } if *most != Some(0) => {
            let product = match max.zip(*most) {
                Some((max, most)) => Some(max.checked_mul(most)?),
                None => None,
            };
            let law = named("(R*)* = R*", "repetitions of repetitions multiply");
            (law, repeat((**body).clone(), min * least, product))
        }
        _ if max == Some(1) && is_nullable(body) => (ABSORPTION, body.clone()),
        Kind::Concat(parts) if (min, max) == (0, Some(1)) => match &parts[..] {
            [one, two] if bounds(two) == (one, 0, Some(1)) => {
                (COUNTING, repeat(one.clone(), 0, Some(2)))
            }
            _ => return None,
        },
        _ if !is_star => return None,
        Kind::Concat(parts) if is_nullable(body) => {
            ("(R*S*)* = (R+S)*", star(union(parts.clone())))
        }
        Kind::Alternation(parts) => parts.iter().enumerate().find_map(|(at, part)| {
            let with = |new: &[Node]| star(union(splice(parts, at..at + 1, new)));
            if is_epsilon(part) {
                return Some(("(ε+R)* = R*", with(&[])));
            }
            let inner = starred(part).or_else(|| once_or_more(part))?;
            Some(("(R*+S)* = (R+S)*", with(std::slice::from_ref(inner))))
        })?,
        _ => ("(RR*)* = R*", star(once_or_more(body)?.clone())),
    })
}

fn splice(parts: &[Node], range: Range<usize>, new: &[Node]) -> Vec<Node> {
    [&parts[..range.start], new, &parts[range.end..]].concat()
}

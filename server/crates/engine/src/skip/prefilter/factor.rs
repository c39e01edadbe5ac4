//! Chooses the *required factor* of a pattern: of the points that every match passes, the one
//! whose [`Shape`] should be the rarest in a text.

use derivex_syntax::{Kind, Lengths, Node, contains};

use super::shape::{BEFORE, MANY_BRANCHES, Shape, Shaper, is_test};
use crate::skip::bytes::ByteSet;

/// The shapes that can be looked for at once.
pub(super) const SHAPES: usize = 8;
/// The items of a sequence before which a factor is sought.
const ITEMS: usize = 64;
/// A factor that is rarer than this leaves nothing to gain.
const RARE_ENOUGH: f32 = 1e-5;

/// What can lie between the start of a match and its factor: some runs, one after another. Each is
/// given by the bytes that it can hold and by its greatest length.
#[derive(Clone, Default)]
pub(super) struct Prefix(pub Vec<(ByteSet, usize)>);

impl Prefix {
    const RUNS: usize = 4;

    fn push(&mut self, bytes: ByteSet, longest: usize) {
        let is_full = self.0.len() == Prefix::RUNS;
        match self.0.last_mut() {
            _ if longest == 0 => {}
            Some(last) if is_full || last.1.max(longest) != Lengths::INFINITE => {
                last.0 |= bytes;
                last.1 = last.1.saturating_add(longest);
            }
            _ => self.0.push((bytes, longest)),
        }
    }

    /// The same as one run.
    fn merged(&self) -> (ByteSet, usize) {
        let join = |all: (ByteSet, usize), run: &(ByteSet, usize)| {
            (all.0 | run.0, all.1.saturating_add(run.1))
        };
        self.0.iter().fold(Default::default(), join)
    }
}

/// Every match has a point, at or after its start, at which the text fits one of these shapes.
pub(super) struct Factor {
    pub shapes: Vec<Shape>,
    pub prefix: Prefix,
    /// A guess at the share of a text's positions that fit.
    pub rate: f32,
}

impl Factor {
    pub fn of(root: &Node) -> Option<Self> {
        best(&mut Shaper::new(), root, Prefix::default())
    }

    fn new(shapes: Vec<Shape>, prefix: Prefix) -> Self {
        // Neighbouring letters are far from independent, so all but the rarest count for less.
        let rate_of = |shape: &Shape| {
            let (mut rarest, mut all) = (1.0_f32, 1.0);
            for frequency in shape.conditions().map(|(_, set)| set.frequency()) {
                rarest = rarest.min(frequency);
                all *= if frequency < 0.3 {
                    frequency.sqrt()
                } else {
                    frequency
                };
            }
            if rarest < 0.3 {
                all * rarest.sqrt()
            } else {
                all
            }
        };
        let shapes = merged(shapes);
        Factor {
            rate: shapes.iter().map(rate_of).sum(),
            shapes,
            prefix,
        }
    }

    /// The DFA must read the prefix again at each candidate, so a long one counts against a factor.
    fn cost(&self) -> f32 {
        self.rate.max(RARE_ENOUGH) * (1.0 + self.prefix.merged().1.min(32) as f32 / 8.0)
    }
}

/// Merges similar shapes until there are few enough.
pub(super) fn merged(mut shapes: Vec<Shape>) -> Vec<Shape> {
    if shapes.len() <= SHAPES {
        return shapes;
    }
    shapes.sort_by_cached_key(|shape| {
        let first: [ByteSet; 4] = std::array::from_fn(|offset| shape.sets[BEFORE + offset]);
        (first.iter().position(|&set| set == ByteSet::ALL), first)
    });
    let merge = |alike: &[Shape]| {
        let mut shape = alike[0].clone();
        alike[1..].iter().for_each(|other| shape.merge(other));
        shape
    };
    let per_shape = shapes.len().div_ceil(SHAPES);
    shapes.chunks(per_shape).map(merge).collect()
}

/// The cheapest factor of `node`, which comes after `prefix` in a match.
fn best(shaper: &mut Shaper, node: &Node, mut prefix: Prefix) -> Option<Factor> {
    let items = node.sequence();
    let mut best: Option<Factor> = None;
    // After a few bytes of a fixed number, the shape that began before them has seen what follows.
    let mut is_covered = false;
    for (index, item) in items.iter().enumerate().take(ITEMS) {
        let is_worth_a_shape = !is_covered || matches!(item.kind, Kind::Alternation(_));
        let here = is_worth_a_shape.then(|| before_item(shaper, &items, index, &prefix));
        let factors = [best, here.flatten(), inside(shaper, item, &prefix)];
        best = factors.into_iter().flatten().min_by(by_cost);
        let is_settled = best.as_ref().is_some_and(|best| best.rate < RARE_ENOUGH);
        if is_settled || index + 1 == items.len() {
            break;
        }
        let Lengths { min, max } = match &item.kind {
            Kind::Alternation(branches) if branches.len() > MANY_BRANCHES => Lengths {
                min: 0,
                max: Lengths::INFINITE,
            },
            _ => item.lengths_by(&widest),
        };
        let is_one_word = matches!(
            item.kind,
            Kind::Literal {
                ignore_case: false,
                ..
            }
        );
        is_covered = (min == max || is_one_word) && max < 8;
        prefix.push(shaper.bytes_within(item), max);
    }
    best
}

fn by_cost(one: &Factor, other: &Factor) -> std::cmp::Ordering {
    one.cost().total_cmp(&other.cost())
}

/// The factor at the point before `items[index]`. A union there gets a shape for each branch.
fn before_item(
    shaper: &mut Shaper,
    items: &[&Node],
    index: usize,
    prefix: &Prefix,
) -> Option<Factor> {
    let tests = items[index..].iter().take_while(|item| is_test(item));
    let (before, after) = items.split_at(index + tests.count());
    let shapes = match after.first().map(|item| &item.kind) {
        Some(Kind::Alternation(branches)) if branches.len() <= MANY_BRANCHES => {
            let rest = &after[1..after.len().min(ITEMS)];
            let shape =
                |branch: &Node| shaper.between(before, &[&branch.sequence(), rest].concat());
            branches.iter().map(shape).collect::<Option<_>>()?
        }
        _ => vec![shaper.between(before, after)?],
    };
    Some(Factor::new(shapes, prefix.clone()))
}

/// A factor that lies within one item.
fn inside(shaper: &mut Shaper, item: &Node, prefix: &Prefix) -> Option<Factor> {
    match &item.kind {
        Kind::Repeat { body, min: 1.., .. } if body.set().is_none() => {
            best(shaper, body, prefix.clone())
        }
        // This factor may lie after the end of the match, which does no harm.
        Kind::Look {
            body,
            behind: false,
            negated: false,
        } => best(shaper, body, prefix.clone()),
        Kind::Intersection(parts) => parts
            .iter()
            .filter_map(|part| best(shaper, part, prefix.clone()))
            .min_by(by_cost),
        Kind::Alternation(branches) if branches.len() <= SHAPES => {
            let (mut shapes, mut bytes, mut longest) = (Vec::new(), ByteSet::default(), 0);
            for branch in branches {
                let mut factor = best(shaper, branch, Prefix::default())?;
                shapes.append(&mut factor.shapes);
                let within = factor.prefix.merged();
                (bytes, longest) = (bytes | within.0, longest.max(within.1));
            }
            let mut prefix = prefix.clone();
            prefix.push(bytes, longest);
            Some(Factor::new(shapes, prefix))
        }
        _ => None,
    }
}

/// The most bytes in a symbol of a node that matches one.
fn widest(node: &Node) -> usize {
    node.set().map_or(0, |set| {
        let last = set.ranges().last().map(|range| range.end().len_utf8());
        last.unwrap_or(0).max(2 * usize::from(contains(&set, '\n')))
    })
}

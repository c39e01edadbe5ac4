//! Finds the rarest run of bytes that every match must hold.
//!
//! The run is described by a set of bytes for each offset, so literals, their other cases and runs
//! of a class are all one thing.

use derivex_syntax::{Kind, Node};

use crate::skip::bytes::{ByteSet, Encodings};
use derivex_syntax::Lengths;

/// The offsets that a shape describes.
pub(super) const WIDTH: usize = 32;
/// The shapes that can be looked for at once.
pub(super) const SHAPES: usize = 8;
/// The nodes that the analysis may visit.
const FUEL: usize = 10_000;

/// The bytes that can stand at each offset from some place in a match.
pub(super) type Shape = Vec<ByteSet>;

/// A bit for each offset that can have been reached; the top one stands for all from [`WIDTH`] on.
type Offsets = u64;
const BEYOND: Offsets = 1 << WIDTH;

/// What can lie between the start of a match and its factor: some runs, each of limited bytes and length.
#[derive(Clone, Default)]
pub(super) struct Lead(pub Vec<(ByteSet, usize)>);

impl Lead {
    const RUNS: usize = 4;

    fn push(&mut self, bytes: ByteSet, longest: usize) {
        let is_full = self.0.len() == Lead::RUNS;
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
        let mut bytes = ByteSet::default();
        self.0.iter().for_each(|run| bytes |= run.0);
        (
            bytes,
            self.0
                .iter()
                .map(|run| run.1)
                .fold(0, usize::saturating_add),
        )
    }
}

/// Every match holds one of these shapes.
pub(super) struct Factor {
    pub shapes: Vec<Shape>,
    pub lead: Lead,
    /// A guess at the share of a text's offsets at which one of them stands.
    pub rate: f32,
}

impl Factor {
    pub fn of(root: &Node, skips_marks: bool) -> Option<Self> {
        Analysis {
            skips_marks,
            fuel: FUEL,
        }
        .best(root, Lead::default())
    }

    pub fn new(shapes: Vec<Shape>, lead: Lead) -> Self {
        let rate_of = |shape: &Shape| {
            // Neighbouring letters are far from independent.
            let frequencies = shape.iter().map(|set| set.frequency());
            let (rarest, all) = frequencies.fold((1.0, 1.0), |(rarest, all): (f32, f32), one| {
                (
                    rarest.min(one),
                    all * if one < 0.3 { one.sqrt() } else { one },
                )
            });
            if rarest < 0.3 {
                all * rarest.sqrt()
            } else {
                all
            }
        };
        Factor {
            rate: shapes.iter().map(rate_of).sum(),
            shapes,
            lead,
        }
    }

    fn cost(&self) -> f32 {
        self.rate.max(1e-5) * (1.0 + self.lead.merged().1.min(32) as f32 / 8.0)
    }
}

/// Merges shapes until there are few enough.
pub(super) fn merged(mut shapes: Vec<Shape>) -> Vec<Shape> {
    if shapes.len() <= SHAPES {
        return shapes;
    }
    shapes.sort_by(|a, b| (a.len().min(4), a).cmp(&(b.len().min(4), b)));
    let merge = |alike: &[Shape]| {
        let mut shape = vec![ByteSet::default(); alike.iter().map(Vec::len).min().unwrap_or(0)];
        alike.iter().for_each(|other| {
            shape
                .iter_mut()
                .zip(other)
                .for_each(|(set, &more)| *set |= more)
        });
        shape
    };
    shapes
        .chunks(shapes.len().div_ceil(SHAPES))
        .map(merge)
        .collect()
}

struct Analysis {
    skips_marks: bool,
    fuel: usize,
}

impl Analysis {
    fn best(&mut self, node: &Node, mut lead: Lead) -> Option<Factor> {
        let items = node.sequence();
        let mut best: Option<Factor> = None;
        let mut is_in_step = false;
        for (index, item) in items.iter().enumerate().take(64) {
            let Lengths {
                min: shortest,
                max: longest,
            } = item.lengths_by(&widest);
            // After bytes of a fixed number, the shape that began before them has seen these too.
            let here = (!is_in_step || matches!(item.kind, Kind::Alternation(_)))
                .then(|| self.starting_at(&items[index..], &lead));
            for factor in [here.flatten(), self.inside(item, &lead)]
                .into_iter()
                .flatten()
            {
                if best.as_ref().is_none_or(|best| factor.cost() < best.cost()) {
                    best = Some(factor);
                }
            }
            if best.as_ref().is_some_and(|best| best.rate < 1e-5) {
                break;
            }
            let is_fixed = shortest == longest
                || matches!(
                    item.kind,
                    Kind::Literal {
                        ignore_case: false,
                        ..
                    }
                );
            is_in_step = is_fixed && !self.skips_marks && longest < WIDTH / 4;
            let mut bytes = ByteSet::within(item);
            if self.skips_marks && longest > 0 {
                bytes |= ByteSet::marks();
                lead.push(bytes, Lengths::INFINITE);
            } else {
                lead.push(bytes, longest);
            }
        }
        best
    }

    fn inside(&mut self, item: &Node, lead: &Lead) -> Option<Factor> {
        match &item.kind {
            _ if self.fuel == 0 => None,
            Kind::Repeat { body, min: 1.., .. } if body.set().is_none() => {
                self.best(body, lead.clone())
            }
            Kind::Intersection(parts) => parts
                .iter()
                .filter_map(|part| self.best(part, lead.clone()))
                .min_by(|a, b| a.cost().total_cmp(&b.cost())),
            Kind::Alternation(branches) if branches.len() <= SHAPES => {
                let (mut shapes, mut bytes, mut longest) = (Vec::new(), ByteSet::default(), 0);
                for branch in branches {
                    let mut factor = self.best(branch, Lead::default())?;
                    shapes.append(&mut factor.shapes);
                    let within = factor.lead.merged();
                    bytes |= within.0;
                    longest = longest.max(within.1);
                }
                let mut lead = lead.clone();
                lead.push(bytes, longest);
                Some(Factor::new(merged(shapes), lead))
            }
            _ => None,
        }
    }

    fn starting_at(&mut self, items: &[&Node], lead: &Lead) -> Option<Factor> {
        let first = items
            .iter()
            .position(|item| !matches!(item.kind, Kind::Assertion(_) | Kind::Look { .. }))?;
        let branches = match &items[first].kind {
            Kind::Alternation(branches) => &branches[..],
            _ => std::slice::from_ref(items[first]),
        };
        let mut shapes = Vec::new();
        for branch in branches {
            let mut shape = vec![ByteSet::default(); WIDTH];
            let after_branch = self.spread(branch, 1, &mut shape)?;
            let ends =
                self.spread_all(items[first + 1..].iter().copied(), after_branch, &mut shape)?;
            shape.truncate(ends.trailing_zeros() as usize);
            shapes.push(shape);
        }
        shapes
            .iter()
            .all(|shape| !shape.is_empty())
            .then(|| Factor::new(merged(shapes), lead.clone()))
    }

    fn spread_all<'a>(
        &mut self,
        nodes: impl Iterator<Item = &'a Node>,
        mut at: Offsets,
        shape: &mut Shape,
    ) -> Option<Offsets> {
        for node in nodes {
            if at & !BEYOND == 0 {
                break;
            }
            at = self.spread(node, at, shape)?;
        }
        Some(at)
    }

    /// Adds the bytes of `node`, if it starts at one of the offsets, and returns where it can end.
    fn spread(&mut self, node: &Node, at: Offsets, shape: &mut Shape) -> Option<Offsets> {
        self.fuel = self.fuel.checked_sub(1)?;
        if let Some(set) = node.set() {
            let ends = Encodings::of(&set)
                .iter()
                .fold(0, |ends, symbol| ends | place(symbol, at, shape));
            return Some(if self.skips_marks {
                place_run(ByteSet::marks(), 2, ends, shape)
            } else {
                ends
            });
        }
        match &node.kind {
            Kind::Concat(_) | Kind::Group { .. } => {
                self.spread_all(node.children().iter(), at, shape)
            }
            Kind::Alternation(branches) => branches.iter().try_fold(0, |ends, branch| {
                Some(ends | self.spread(branch, at, shape)?)
            }),
            Kind::Intersection(parts) => self.spread_all(parts.iter().take(1), at, shape),
            Kind::Repeat { body, min, max, .. } => {
                let required = std::iter::repeat_n(&**body, (*min as usize).min(WIDTH));
                let mut ends = self.spread_all(required, at, shape)?;
                let mut newest = ends;
                for _ in *min..max.unwrap_or(u32::MAX) {
                    newest = self.spread(body, newest, shape)? & !ends;
                    ends |= newest;
                    if newest & !BEYOND == 0 {
                        break;
                    }
                }
                Some(ends)
            }
            Kind::Empty | Kind::Assertion(_) | Kind::Look { .. } => Some(at),
            _ => Some(place_run(ByteSet::ALL, 1, at, shape)),
        }
    }
}

/// The most bytes in a symbol of a node that matches one.
fn widest(node: &Node) -> usize {
    let last = |set: std::borrow::Cow<_>| {
        let widest = derivex_syntax::CharSet::ranges(&set)
            .last()
            .map_or(0, |range| range.end().len_utf8());
        widest.max(if derivex_syntax::contains(&set, '\n') {
            2
        } else {
            0
        })
    };
    node.set().map_or(0, last)
}

fn place(symbol: &[ByteSet], at: Offsets, shape: &mut Shape) -> Offsets {
    let mut starts = at & !BEYOND;
    while starts != 0 {
        shape[starts.trailing_zeros() as usize..]
            .iter_mut()
            .zip(symbol)
            .for_each(|(set, &bytes)| *set |= bytes);
        starts &= starts - 1;
    }
    let ends = at << symbol.len();
    if ends >= BEYOND {
        ends & (BEYOND - 1) | BEYOND
    } else {
        ends
    }
}

/// Places a run of `bytes` that is empty or at least `shortest` long.
fn place_run(bytes: ByteSet, shortest: u32, at: Offsets, shape: &mut Shape) -> Offsets {
    let first = at.trailing_zeros().min(WIDTH as u32);
    shape[first as usize..]
        .iter_mut()
        .for_each(|set| *set |= bytes);
    at | (Offsets::MAX << (first + shortest)) & (BEYOND - 1) | BEYOND
}

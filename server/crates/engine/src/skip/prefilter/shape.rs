//! Works out which bytes can stand around one point of a match.
//!
//! The answer is a *shape*: a set of bytes for each offset from the point. Literals, their other
//! cases, runs of a class, anchors and lookarounds all take this one form. For example, at the
//! start of `(?<=\$)\d\b` the shape is `$` at offset -1, a digit at 0, and no letter at 1.

use std::rc::Rc;

use derivex_syntax::{Assertion, Kind, Neighbour, Node};
use rustc_hash::FxHashMap;

use crate::skip::bytes::{ByteSet, Encodings};

/// The number of bytes before the point that a shape describes, and so the index of offset 0.
pub(super) const BEFORE: usize = 8;
/// The number of bytes that it describes in all.
pub(super) const WIDTH: usize = BEFORE + 32;
/// A union with more branches than this is described only by its bytes and its least length.
pub(super) const MANY_BRANCHES: usize = if cfg!(test) { 4 } else { 256 };
/// The nodes that the analysis of one pattern may visit.
const FUEL: usize = 20_000;

/// The bytes that can stand at each offset from a point, wherever the text has a byte there.
#[derive(Clone)]
pub(super) struct Shape {
    pub sets: [ByteSet; WIDTH],
    /// A bit for each of the sets whose byte must exist. `$` may face the end of the text instead.
    inside_text: u64,
}

impl Shape {
    const ANY: Shape = Shape {
        sets: [ByteSet::ALL; WIDTH],
        inside_text: 0,
    };

    /// The shape at the start of a word.
    pub fn of_word(word: &[u8]) -> Self {
        let mut shape = Shape::ANY;
        for (index, &byte) in (BEFORE..WIDTH).zip(word) {
            shape.require(index, ByteSet::of([byte]));
        }
        shape
    }

    /// The sets that rule out some byte, with their indices.
    pub fn conditions(&self) -> impl Iterator<Item = (usize, ByteSet)> {
        let sets = self.sets.iter().copied().enumerate();
        sets.filter(|(_, set)| *set != ByteSet::ALL)
    }

    /// Whether one of the conditions is also met by the start or end of the text.
    pub fn may_leave_text(&self) -> bool {
        self.conditions()
            .any(|(index, _)| self.inside_text >> index & 1 == 0)
    }

    /// Widens this shape to admit whatever `other` does.
    pub fn merge(&mut self, other: &Shape) {
        for (set, &more) in self.sets.iter_mut().zip(&other.sets) {
            *set |= more;
        }
        self.inside_text &= other.inside_text;
    }

    fn restrict(&mut self, index: usize, bytes: ByteSet) {
        self.sets[index] = self.sets[index] & bytes;
    }

    fn require(&mut self, index: usize, bytes: ByteSet) {
        self.restrict(index, bytes);
        self.inside_text |= 1 << index;
    }

    /// Restricts the bytes on each side of the boundary before `index` to those for which the
    /// assertion can hold, given the bytes on the other side.
    fn assert(&mut self, index: usize, assertion: Assertion) {
        if index == 0 || index == WIDTH {
            return;
        }
        let is_possible = |index: usize, neighbour: Neighbour| match neighbour {
            Neighbour::Outside => self.inside_text >> index & 1 == 0,
            _ => !(self.sets[index] & bytes_of(neighbour)).is_empty(),
        };
        let [befores, afters] =
            [index - 1, index].map(|index| Neighbour::ALL.map(|one| is_possible(index, one)));
        let mut allowed = [ByteSet::default(); 2];
        for before in Neighbour::ALL
            .into_iter()
            .filter(|&one| befores[one as usize])
        {
            for after in Neighbour::ALL
                .into_iter()
                .filter(|&one| afters[one as usize])
            {
                if assertion.holds(before, after) {
                    allowed[0] |= bytes_of(before);
                    allowed[1] |= bytes_of(after);
                }
            }
        }
        self.restrict(index - 1, allowed[0]);
        self.restrict(index, allowed[1]);
    }
}

/// The bytes that a neighbour of this kind can start or end with.
fn bytes_of(neighbour: Neighbour) -> ByteSet {
    let breaks = ByteSet::of(*b"\r\n");
    match neighbour {
        Neighbour::Outside => ByteSet::default(),
        Neighbour::Lf | Neighbour::FinalBreak => breaks,
        Neighbour::Cr => ByteSet::of(*b"\r"),
        Neighbour::AsciiWord => ByteSet::ASCII_WORD,
        Neighbour::Other => !(ByteSet::ASCII_WORD | breaks),
        _ => ByteSet::NON_ASCII,
    }
}

/// The way in which a part of the pattern is laid out from a boundary between two bytes.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

impl Side {
    /// The index of the byte that lies `distance` bytes from the boundary before `index`.
    fn index(self, index: usize, distance: usize) -> Option<usize> {
        match self {
            Side::Before => index.checked_sub(distance + 1),
            Side::After => Some(index + distance).filter(|&index| index < WIDTH),
        }
    }
}

/// A bit for each distance, in bytes, that the parts so far can add up to. The bit for the length
/// of the [`Layout`] stands for all distances from there on.
type Distances = u64;

/// The bytes that some parts of the pattern can put at each distance from where they begin.
struct Layout {
    side: Side,
    sets: Vec<ByteSet>,
}

impl Layout {
    fn beyond(&self) -> Distances {
        1 << self.sets.len()
    }

    fn clamp(&self, distances: Distances) -> Distances {
        let within = distances & (self.beyond() - 1);
        within
            | if within == distances {
                0
            } else {
                self.beyond()
            }
    }

    /// Adds one symbol at each of the distances, and returns where it ends.
    fn add_symbol(&mut self, encodings: &Encodings, from: Distances) -> Distances {
        let mut ends = 0;
        for symbol in encodings.iter() {
            let mut starts = from & (self.beyond() - 1);
            while starts != 0 {
                let sets = self.sets[starts.trailing_zeros() as usize..].iter_mut();
                let add = |(set, &bytes): (&mut ByteSet, &ByteSet)| *set |= bytes;
                match self.side {
                    Side::Before => sets.zip(symbol.iter().rev()).for_each(add),
                    Side::After => sets.zip(symbol).for_each(add),
                }
                starts &= starts - 1;
            }
            ends |= from << symbol.len();
        }
        self.clamp(ends)
    }

    /// Adds a run of at least `shortest` of the bytes, and returns where it ends.
    fn add_run(&mut self, bytes: ByteSet, shortest: usize, from: Distances) -> Distances {
        let first = self.sets.len().min(from.trailing_zeros() as usize);
        self.sets[first..].iter_mut().for_each(|set| *set |= bytes);
        self.clamp(Distances::MAX << self.sets.len().min(first.saturating_add(shortest)))
    }
}

/// What tells apart the nodes that match one character.
#[derive(PartialEq, Eq, Hash)]
enum Leaf {
    Literal(char, bool),
    Class(*const Node),
}

/// Makes the shapes of one pattern. Its methods return `None` once they have done too much work.
pub(super) struct Shaper {
    fuel: usize,
    encodings: FxHashMap<Leaf, Rc<Encodings>>,
    unions: FxHashMap<*const Node, (ByteSet, usize)>,
}

impl Shaper {
    pub fn new() -> Self {
        Shaper {
            fuel: FUEL,
            encodings: FxHashMap::default(),
            unions: FxHashMap::default(),
        }
    }

    /// The shape at the point between two sequences.
    pub fn between(&mut self, before: &[&Node], after: &[&Node]) -> Option<Shape> {
        let (mut shape, mut tests) = (Shape::ANY, Vec::new());
        self.lay_out(before, Side::Before, BEFORE, &mut shape, &mut tests)?;
        self.lay_out(after, Side::After, BEFORE, &mut shape, &mut tests)?;
        while let Some((index, test)) = tests.pop() {
            match &test.kind {
                &Kind::Assertion(assertion) => shape.assert(index, assertion),
                Kind::Look {
                    body,
                    behind,
                    negated,
                } => {
                    let side = if *behind { Side::Before } else { Side::After };
                    if !negated {
                        self.lay_out(&body.sequence(), side, index, &mut shape, &mut tests)?;
                    } else if let (Some(set), Some(index)) = (body.set(), side.index(index, 0)) {
                        shape.restrict(index, !ByteSet::surely_in(&set));
                    }
                }
                _ => {}
            }
        }
        Some(shape)
    }

    /// Every byte that a match of `node` can hold.
    pub fn bytes_within(&mut self, node: &Node) -> ByteSet {
        match (&node.kind, self.encodings(node)) {
            (_, Some(encodings)) => encodings.all_bytes(),
            (Kind::Repeat { body, .. }, _) => self.bytes_within(body),
            (Kind::Alternation(_), _) => self.summarise(node).0,
            _ => ByteSet::within(node),
        }
    }

    /// Restricts `shape` by a sequence that lies on one side of the boundary before `index`. The
    /// assertions and lookarounds whose offset is fixed go to `tests`, each with its boundary.
    fn lay_out<'a>(
        &mut self,
        items: &[&'a Node],
        side: Side,
        index: usize,
        shape: &mut Shape,
        tests: &mut Vec<(usize, &'a Node)>,
    ) -> Option<()> {
        let room = match side {
            Side::Before => index,
            Side::After => WIDTH - index,
        };
        let sets = vec![ByteSet::default(); room];
        let (mut layout, mut distances): (_, Distances) = (Layout { side, sets }, 1);
        for item in in_order(items, side) {
            if distances & !layout.beyond() == 0 {
                break;
            }
            if is_test(item) && distances.is_power_of_two() {
                let distance = distances.trailing_zeros() as usize;
                tests.push(match side {
                    Side::Before => (index - distance, *item),
                    Side::After => (index + distance, *item),
                });
            }
            distances = self.add(item, distances, &mut layout)?;
        }
        // Beyond the end of the shortest match, the text can hold anything.
        let known = layout.sets.iter().take(distances.trailing_zeros() as usize);
        for (distance, &bytes) in known.enumerate() {
            shape.require(side.index(index, distance)?, bytes);
        }
        Some(())
    }

    /// Adds the bytes of `node`, begun at each of the distances, and returns where it can end.
    fn add(&mut self, node: &Node, from: Distances, layout: &mut Layout) -> Option<Distances> {
        if from & !layout.beyond() == 0 {
            return Some(from);
        }
        self.fuel = self.fuel.checked_sub(1)?;
        if let Some(encodings) = self.encodings(node) {
            return Some(layout.add_symbol(&encodings, from));
        }
        match &node.kind {
            Kind::Concat(_) | Kind::Group { .. } => in_order(node.children(), layout.side)
                .try_fold(from, |from, part| self.add(part, from, layout)),
            Kind::Alternation(branches) if branches.len() > MANY_BRANCHES => {
                let (bytes, shortest) = self.summarise(node);
                Some(layout.add_run(bytes, shortest, from))
            }
            Kind::Alternation(branches) => branches.iter().try_fold(0, |ends, branch| {
                Some(ends | self.add(branch, from, layout)?)
            }),
            Kind::Intersection(parts) if !parts.is_empty() => self.add(&parts[0], from, layout),
            Kind::Repeat { body, min, max, .. } => {
                let mut required = 0..(*min).min(WIDTH as u32);
                let mut ends = required.try_fold(from, |from, _| self.add(body, from, layout))?;
                let mut newest = ends;
                for _ in *min..max.unwrap_or(u32::MAX) {
                    newest = self.add(body, newest, layout)? & !ends;
                    ends |= newest;
                    if newest == 0 {
                        break;
                    }
                }
                Some(ends)
            }
            Kind::Empty | Kind::Assertion(_) | Kind::Look { .. } => Some(from),
            _ => Some(layout.add_run(ByteSet::ALL, 0, from)),
        }
    }

    /// The bytes of a union, and its least length.
    fn summarise(&mut self, union: &Node) -> (ByteSet, usize) {
        let summary = || (ByteSet::within(union), union.lengths().min);
        *self.unions.entry(union).or_insert_with(summary)
    }

    fn encodings(&mut self, node: &Node) -> Option<Rc<Encodings>> {
        let leaf = match node.kind {
            Kind::Literal { value, ignore_case } => Leaf::Literal(value, ignore_case),
            Kind::Class { .. } => Leaf::Class(node),
            _ => return None,
        };
        let encode = || {
            Rc::new(
                node.set()
                    .map(|set| Encodings::of(&set))
                    .unwrap_or_default(),
            )
        };
        Some(self.encodings.entry(leaf).or_insert_with(encode).clone())
    }
}

/// Whether a node only tests the text, and consumes none.
pub(super) fn is_test(node: &Node) -> bool {
    matches!(node.kind, Kind::Assertion(_) | Kind::Look { .. })
}

/// The items of a sequence, the nearest to the boundary first.
fn in_order<T>(items: &[T], side: Side) -> impl Iterator<Item = &T> {
    (0..items.len()).map(move |step| match side {
        Side::Before => &items[items.len() - 1 - step],
        Side::After => &items[step],
    })
}

//! Gives coordinates to states, labels and the curves between them.

use std::f64::consts::PI;

use super::layers::Layers;
use super::solve::{Hinge, relax};

const MARGIN: f64 = 12.0;
/// The length of the arrow into the start.
pub(super) const START_ARROW: f64 = 26.0;
pub(super) const LABEL_HEIGHT: f64 = 18.0;
pub(super) const LOOP_HEIGHT: f64 = 24.0;
pub(super) const ARROWHEAD: f64 = 8.0;

pub(super) type Point = [f64; 2];

/// The room that a state needs. Its shape has round ends.
pub(super) struct Shape {
    pub width: f64,
    pub height: f64,
    /// The width of its loop's label, if it has a loop.
    pub loop_label: Option<f64>,
}

pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub label_width: f64,
}

pub(super) struct Layout {
    pub size: Point,
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
}

pub(super) struct Route {
    /// Cubic curves: a first point, then two controls and an end for each. The last point is the
    /// base of the arrowhead.
    pub curve: Vec<Point>,
    pub tip: Point,
    /// The middle of the bottom of the label.
    pub label: Point,
}

/// The room that a slot takes round the point where edges meet it.
#[derive(Clone, Copy, Default)]
struct Extent {
    width: f64,
    above: f64,
    below: f64,
}

/// Lays out a graph, unless it is too tangled to draw.
pub(super) fn layout(shapes: &[Shape], start: usize, links: &[Link]) -> Option<Layout> {
    let edges: Vec<_> = links.iter().map(|link| (link.from, link.to)).collect();
    let layers = Layers::new(shapes.len(), start, &edges)?;
    let mut extents = vec![Extent::default(); layers.column_of.len()];
    for (extent, shape) in extents.iter_mut().zip(shapes) {
        let has_loop = shape.loop_label.is_some();
        let radius = shape.height / 2.0 + 4.0;
        *extent = Extent {
            width: shape.width.max(shape.loop_label.unwrap_or(0.0)),
            above: radius + f64::from(has_loop) * (LOOP_HEIGHT + LABEL_HEIGHT - 4.0),
            below: radius,
        };
    }
    for (link, chain) in links.iter().zip(&layers.chains) {
        let extent = &mut extents[label_slot(chain)];
        (extent.width, extent.above) = (link.label_width, LABEL_HEIGHT);
    }
    let ys = heights(&layers, &extents, links);
    let sides = sides(&layers, &extents, &ys);
    let centre = |slot: usize| {
        let [left, right] = sides[layers.column_of[slot]];
        [(left + right) / 2.0, ys[slot]]
    };
    let centres: Vec<Point> = (0..ys.len()).map(centre).collect();
    let router = Router {
        layers: &layers,
        shapes,
        centres: &centres,
        sides: &sides,
        extents: &extents,
    };
    let routes = links.iter().enumerate();
    let routes = routes.map(|(index, link)| router.route(index, link));
    let bottom = (ys.iter().zip(&extents)).fold(0.0, |most, (y, e)| (y + e.below).max(most));
    Some(Layout {
        size: [sides.last()?[1] + MARGIN, bottom + MARGIN],
        routes: routes.collect(),
        centres,
    })
}

/// The slot near the middle of a chain that is in a column with no states.
fn label_slot(chain: &[usize]) -> usize {
    chain[(chain.len() / 2 - 1) | 1]
}

/// Heights that keep slots apart, and edges as level as they can be.
fn heights(layers: &Layers, extents: &[Extent], links: &[Link]) -> Vec<f64> {
    let mut places = vec![0; extents.len()];
    let mut hinges = Vec::new();
    for pair in layers.columns.iter().flat_map(|column| column.windows(2)) {
        let distance = (extents[pair[0]].below + extents[pair[1]].above) as i64 + 12;
        places[pair[1]] = places[pair[0]] + distance;
        hinges.push(Hinge::apart(pair[0], pair[1], distance));
    }
    for (link, chain) in links.iter().zip(&layers.chains) {
        let is_main = chain.len() == 3 && chain[0] == link.from;
        let last = chain.len() - 2;
        // An edge bends once, at the end where it is one of more.
        let bend = match layers.degree(chain[0], 1) >= layers.degree(chain[last + 1], 0) {
            true => 0,
            false => last,
        };
        for (index, pair) in chain.windows(2).enumerate() {
            let weight = match index {
                _ if index > 0 && index < last => 40,
                _ if is_main => 6,
                _ => 1,
            };
            let weight = weight + if index == bend || last > 1 { 0 } else { 4 };
            hinges.extend(Hinge::together(pair[0], pair[1], 0, weight));
            // A steep step costs more than two gentle ones, which centres a state on its fork.
            for slack in [16, 32, 64] {
                hinges.extend(Hinge::together(pair[0], pair[1], slack, 1));
            }
        }
    }
    relax(&mut places, &hinges);
    let tops = places.iter().zip(extents).map(|(&y, e)| y as f64 - e.above);
    let top = tops.fold(f64::MAX, f64::min);
    places.iter().map(|&y| y as f64 - top + MARGIN).collect()
}

/// The left and right of each column. The steeper the edges between two, the wider the gap.
fn sides(layers: &Layers, extents: &[Extent], ys: &[f64]) -> Vec<[f64; 2]> {
    let mut climbs = vec![0.0; layers.columns.len()];
    for pair in layers.chains.iter().flat_map(|chain| chain.windows(2)) {
        let climb = &mut climbs[layers.column_of[pair[0]]];
        *climb = (ys[pair[0]] - ys[pair[1]]).abs().max(*climb);
    }
    let mut left = MARGIN + START_ARROW;
    let place = |(column, climb): (&Vec<usize>, f64)| {
        let widths = column.iter().map(|&slot| extents[slot].width);
        let sides = [left, left + widths.fold(0.0, f64::max)];
        left = sides[1] + (14.0 + climb * 0.4).min(110.0).round();
        sides
    };
    layers.columns.iter().zip(climbs).map(place).collect()
}

struct Router<'a> {
    layers: &'a Layers,
    shapes: &'a [Shape],
    centres: &'a [Point],
    sides: &'a [[f64; 2]],
    extents: &'a [Extent],
}

/// A point that a curve passes, and the direction, rightwards, in which it does.
type Knot = (Point, Point);
const LEVEL: Point = [1.0, 0.0];

impl Router<'_> {
    /// An edge runs level across each column and bends only in the gaps, so it meets no text.
    fn route(&self, index: usize, link: &Link) -> Route {
        let chain = &self.layers.chains[index];
        let is_forward = chain[0] == link.from;
        let (mut knots, left_tip) = self.port(index, 1, !is_forward);
        for &slot in &chain[1..chain.len() - 1] {
            let sides = self.sides[self.layers.column_of[slot]];
            knots.extend(sides.map(|x| ([x, self.centres[slot][1]], LEVEL)));
        }
        let (last, right_tip) = self.port(index, 0, is_forward);
        knots.extend(last.into_iter().rev());

        let mut curve = vec![knots[0].0];
        for pair in knots.windows(2) {
            let ((from, leaving), (to, arriving)) = (pair[0], pair[1]);
            let reach = (to[0] - from[0]) / 2.0;
            curve.extend([along(from, leaving, reach), along(to, arriving, -reach), to]);
        }
        if !is_forward {
            curve.reverse();
        }
        let [x, y] = self.centres[label_slot(chain)];
        Route {
            curve,
            tip: if is_forward { right_tip } else { left_tip },
            label: [x, y - 2.0],
        }
    }

    /// The knots of an edge from a state's left (0) or right (1) `side` to the side of its column,
    /// and the point where it touches the state.
    fn port(&self, index: usize, side: usize, has_head: bool) -> (Vec<Knot>, Point) {
        let ends = |chain: &Vec<usize>| match side {
            0 => (chain[chain.len() - 1], chain[chain.len() - 2]),
            _ => (chain[0], chain[1]),
        };
        let (state, next) = ends(&self.layers.chains[index]);
        let (shape, [x, y]) = (&self.shapes[state], self.centres[state]);
        let (radius, outward) = (shape.height / 2.0, [-1.0, 1.0][side]);
        let hub = [x + outward * (shape.width / 2.0 - radius), y];
        let edge = self.sides[self.layers.column_of[state]][side];
        let spare = (edge - x).abs() - shape.width / 2.0;
        let far = self.sides[self.layers.column_of[next]][1 - side];
        // Beside a wider state, an edge keeps between its state's neighbours until it has passed.
        let [top, bottom] = self.clearance(state);
        let goal = |slot: usize| match self.centres[slot][1] {
            y if spare > 24.0 && !(top..=bottom).contains(&y) => [edge, y.clamp(top, bottom)],
            y => [far, y],
        };

        let others = self.layers.chains.iter().map(ends);
        let mut others: Vec<usize> = others.filter(|e| e.0 == state).map(|e| e.1).collect();
        others.sort_by(|&one, &other| self.centres[one][1].total_cmp(&self.centres[other][1]));
        let aims = others.iter().map(|&slot| goal(slot));
        let aims = aims.map(|[to_x, to_y]| aim(radius, (to_x - hub[0]).abs(), to_y - y));
        let angles = fan(aims.collect(), 10.0 / radius);
        let angle = angles[others.iter().position(|&slot| slot == next).unwrap_or(0)];

        let direction = [angle.cos(), outward * angle.sin()];
        let at = |distance: f64| along(hub, direction, outward * distance);
        let first = at(radius + if has_head { ARROWHEAD } else { 0.0 });
        let mut knots = vec![(first, direction)];
        if goal(next)[0] == edge {
            knots.push((goal(next), LEVEL));
        }
        (knots, at(radius))
    }

    /// The heights between which a state's column holds nothing else.
    fn clearance(&self, state: usize) -> [f64; 2] {
        let column = &self.layers.columns[self.layers.column_of[state]];
        let row = column.iter().position(|&slot| slot == state).unwrap_or(0);
        let (above, below) = (column.get(row.wrapping_sub(1)), column.get(row + 1));
        [
            above.map_or(f64::MIN, |&s| {
                self.centres[s][1] + self.extents[s].below + 10.0
            }),
            below.map_or(f64::MAX, |&s| {
                self.centres[s][1] - self.extents[s].above - 10.0
            }),
        ]
    }
}

/// The angle at which to leave a circle, so as to level out `across` and `down` from its centre
/// in one bend.
fn aim(radius: f64, across: f64, down: f64) -> f64 {
    let (mut low, mut high) = (0.0, PI / 2.0);
    for _ in 0..12 {
        let angle: f64 = (low + high) / 2.0;
        let drop = radius * angle.sin() + angle.tan() * (across - radius * angle.cos()) / 2.0;
        *(if drop < down.abs() {
            &mut low
        } else {
            &mut high
        }) = angle;
    }
    low.copysign(down)
}

/// Spreads angles, which are in order, at least `apart` where there is room, on one side of a state.
fn fan(mut angles: Vec<f64>, apart: f64) -> Vec<f64> {
    let widest = PI * 0.3;
    let apart = apart.min(2.0 * widest / (angles.len() as f64 - 1.0).max(1.0));
    let middle = (0..angles.len()).min_by(|&a, &b| angles[a].abs().total_cmp(&angles[b].abs()));
    let (middle, last) = (middle.unwrap_or(0), angles.len() - 1);
    for (index, angle) in angles.iter_mut().enumerate() {
        *angle = angle.min(widest - apart * (last - index) as f64);
        *angle = angle.max(apart * index as f64 - widest);
    }
    for index in middle + 1..=last {
        angles[index] = angles[index].max(angles[index - 1] + apart);
    }
    for index in (0..middle).rev() {
        angles[index] = angles[index].min(angles[index + 1] - apart);
    }
    angles
}

pub(super) fn along(from: Point, direction: Point, distance: f64) -> Point {
    [0, 1].map(|axis| from[axis] + direction[axis] * distance)
}

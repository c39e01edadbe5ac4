//! Places points on a line at the least total cost, exactly. It chooses both columns and heights.
//!
//! The problem is the dual of a minimum-cost circulation: the places are the potentials that
//! successive shortest paths end with.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A weight that nothing outweighs.
pub(super) const RIGID: i64 = 1 << 40;

/// Costs `weight` for each unit by which `high` lies more than `slack` above `low`.
#[derive(Clone, Copy)]
pub(super) struct Hinge {
    pub low: usize,
    pub high: usize,
    pub slack: i64,
    pub weight: i64,
}

impl Hinge {
    /// Keeps `after` at least `distance` beyond `before`.
    pub fn apart(before: usize, after: usize, distance: i64) -> Hinge {
        Hinge {
            low: after,
            high: before,
            slack: -distance,
            weight: RIGID,
        }
    }

    /// Pulls two points to within `slack` of each other.
    pub fn together(one: usize, other: usize, slack: i64, weight: i64) -> [Hinge; 2] {
        [(one, other), (other, one)].map(|(low, high)| Hinge {
            low,
            high,
            slack,
            weight,
        })
    }
}

struct Arc {
    to: usize,
    cost: i64,
    room: i64,
}

/// Moves `places`, which must already satisfy the rigid hinges, to the cheapest that do.
pub(super) fn relax(places: &mut [i64], hinges: &[Hinge]) {
    // Arc `n ^ 1` undoes arc `n`.
    let mut arcs = Vec::new();
    let mut out = vec![Vec::new(); places.len()];
    let mut excess = vec![0; places.len()];
    for hinge in hinges {
        let is_strained = places[hinge.high] - places[hinge.low] > hinge.slack;
        let flow = if is_strained { hinge.weight } else { 0 };
        excess[hinge.low] -= flow;
        excess[hinge.high] += flow;
        let forward = (hinge.low, hinge.high, hinge.slack, hinge.weight - flow);
        for (from, to, cost, room) in [forward, (hinge.high, hinge.low, -hinge.slack, flow)] {
            out[from].push(arcs.len());
            arcs.push(Arc { to, cost, room });
        }
    }

    while let Some(source) = excess.iter().position(|&excess| excess > 0) {
        let mut distances = vec![i64::MAX; places.len()];
        let mut via = vec![None; places.len()];
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        distances[source] = 0;
        let (reach, sink) = loop {
            let Some(Reverse((distance, point))) = queue.pop() else {
                return;
            };
            if excess[point] < 0 {
                break (distance, point);
            }
            for &index in out[point].iter().filter(|&&index| arcs[index].room > 0) {
                let Arc { to, cost, .. } = arcs[index];
                let further = distance + cost + places[point] - places[to];
                if further < distances[to] {
                    (distances[to], via[to]) = (further, Some(index));
                    queue.push(Reverse((further, to)));
                }
            }
        };
        for (place, distance) in places.iter_mut().zip(distances) {
            *place += distance.min(reach);
        }
        let back = |&index: &usize| via[arcs[index ^ 1].to];
        let path: Vec<usize> = std::iter::successors(via[sink], back).collect();
        let rooms = path.iter().map(|&index| arcs[index].room);
        let flow = rooms.fold(excess[source].min(-excess[sink]), i64::min);
        for index in path {
            arcs[index].room -= flow;
            arcs[index ^ 1].room += flow;
        }
        excess[source] -= flow;
        excess[sink] += flow;
    }
}

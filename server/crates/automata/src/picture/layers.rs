//! Sorts a graph into columns, left to right, and orders each column so that few edges cross.
//!
//! States take the even columns. An edge takes a slot of its own in every column that it passes,
//! one of which holds its label. As slots never overlap, neither does any text.

use super::solve::{Hinge, relax};

/// The most slots, beyond which a picture is a tangle and slow to make.
pub(super) const MOST_SLOTS: usize = 2_000;

/// The first slots are the states, in order.
pub(super) struct Layers {
    /// The slots of each column, from the top down.
    pub columns: Vec<Vec<usize>>,
    pub column_of: Vec<usize>,
    /// For each edge, its slots from left to right, with a state at each end.
    pub chains: Vec<Vec<usize>>,
    /// For each slot, those joined to it on its left and on its right.
    neighbours: Vec<[Vec<usize>; 2]>,
}

impl Layers {
    /// Lays out `edges`, none of which is a loop. `None` if that takes too many slots.
    pub fn new(states: usize, start: usize, edges: &[(usize, usize)]) -> Option<Layers> {
        let ranks = ranks(states, start, edges);
        let mut column_of: Vec<usize> = ranks.iter().map(|rank| rank * 2).collect();
        let mut chains = Vec::new();
        for &(from, to) in edges {
            let mut ends = [from, to];
            ends.sort_by_key(|&state| column_of[state]);
            let first = column_of.len();
            column_of.extend(column_of[ends[0]] + 1..column_of[ends[1]]);
            let between = first..column_of.len();
            chains.push(
                [ends[0]]
                    .into_iter()
                    .chain(between)
                    .chain([ends[1]])
                    .collect(),
            );
        }
        if column_of.len() > MOST_SLOTS {
            return None;
        }
        let mut neighbours = vec![[Vec::new(), Vec::new()]; column_of.len()];
        for pair in chains
            .iter()
            .flat_map(|chain: &Vec<usize>| chain.windows(2))
        {
            neighbours[pair[1]][0].push(pair[0]);
            neighbours[pair[0]][1].push(pair[1]);
        }
        let mut layers = Layers {
            columns: vec![Vec::new(); column_of.iter().max().map_or(0, |last| last + 1)],
            column_of,
            chains,
            neighbours,
        };
        layers.order(start);
        Some(layers)
    }

    /// How many edges meet a slot on its left (0) or right (1) `side`.
    pub fn degree(&self, slot: usize, side: usize) -> usize {
        self.neighbours[slot][side].len()
    }

    /// Sweeps from several first orders, and keeps the order with the fewest crossings.
    fn order(&mut self, start: usize) {
        let attempts = (6_000 / self.column_of.len()).clamp(2, 40);
        let mut best = (usize::MAX, Vec::new());
        for attempt in 0..attempts {
            self.walk(start, attempt);
            for sweep in 0..8 {
                self.transpose();
                let crossings = self.crossings();
                if crossings < best.0 {
                    best = (crossings, self.columns.clone());
                }
                if best.0 == 0 {
                    self.columns = best.1;
                    return;
                }
                self.sweep(sweep % 2);
            }
        }
        self.columns = best.1;
    }

    /// Orders the slots as a depth-first walk meets them. Each `attempt` takes other turnings.
    fn walk(&mut self, start: usize, attempt: usize) {
        self.columns.iter_mut().for_each(Vec::clear);
        let mut seen = vec![false; self.column_of.len()];
        let mut pending: Vec<usize> = (0..seen.len()).rev().chain([start]).collect();
        while let Some(slot) = pending.pop() {
            if !std::mem::replace(&mut seen[slot], true) {
                self.columns[self.column_of[slot]].push(slot);
                let mut next = self.neighbours[slot][1].clone();
                let stride = (attempt as u32).wrapping_mul(0x9e37_79b9);
                next.sort_by_key(|&slot| (slot as u32).wrapping_mul(stride));
                pending.extend(next.into_iter().rev());
            }
        }
    }

    fn rows(&self) -> Vec<usize> {
        let mut rows = vec![0; self.column_of.len()];
        for (row, &slot) in self.columns.iter().flat_map(|c| c.iter().enumerate()) {
            rows[slot] = row;
        }
        rows
    }

    /// Sorts each column by the mean row of its neighbours on one `side`.
    fn sweep(&mut self, side: usize) {
        let mut rows = self.rows();
        let mut columns: Vec<&mut Vec<usize>> = self.columns.iter_mut().collect();
        if side == 1 {
            columns.reverse();
        }
        for column in columns {
            column.sort_by_cached_key(|&slot| {
                let neighbours = &self.neighbours[slot][side];
                let sum: usize = neighbours.iter().map(|&other| rows[other] * 1024).sum();
                (sum.checked_div(neighbours.len())).unwrap_or(rows[slot] * 1024)
            });
            (column.iter().enumerate()).for_each(|(row, &slot)| rows[slot] = row);
        }
    }

    /// Swaps neighbours in a column while that uncrosses edges.
    fn transpose(&mut self) {
        let mut rows = self.rows();
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for index in 0..self.columns.len() {
                for row in 1..self.columns[index].len() {
                    let (upper, lower) = (self.columns[index][row - 1], self.columns[index][row]);
                    let between = |one, other| {
                        self.crossed(&rows, one, other, 0) + self.crossed(&rows, one, other, 1)
                    };
                    if between(lower, upper) < between(upper, lower) {
                        self.columns[index].swap(row - 1, row);
                        rows.swap(upper, lower);
                        has_improved = true;
                    }
                }
            }
        }
    }

    /// How many edges of `upper` on one `side` cross those of `lower`, if it is above that.
    fn crossed(&self, rows: &[usize], upper: usize, lower: usize, side: usize) -> usize {
        let lower = &self.neighbours[lower][side];
        let above = |&one: &usize| {
            lower
                .iter()
                .filter(|&&other| rows[other] < rows[one])
                .count()
        };
        self.neighbours[upper][side].iter().map(above).sum()
    }

    fn crossings(&self) -> usize {
        let rows = self.rows();
        let mut total = 0;
        for column in &self.columns {
            for (row, &upper) in column.iter().enumerate() {
                let below = column[row + 1..].iter();
                total += (below.map(|&lower| self.crossed(&rows, upper, lower, 1))).sum::<usize>();
            }
        }
        total
    }
}

/// Numbers the states so that the start has 0, the ends of each edge differ, only edges that close
/// a cycle point back, and edges are as short as they can be.
fn ranks(states: usize, start: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    fn finish(state: usize, edges: &[(usize, usize)], seen: &mut [bool], done: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[state], true) {
            for &(_, to) in edges.iter().filter(|(from, _)| *from == state) {
                finish(to, edges, seen, done);
            }
            done.push(state);
        }
    }
    let (mut seen, mut done) = (vec![false; states], Vec::new());
    for state in [start].into_iter().chain(0..states) {
        finish(state, edges, &mut seen, &mut done);
    }
    let mut places = vec![0; states];
    for (place, &state) in done.iter().rev().enumerate() {
        places[state] = if state == start { -1 } else { place as i64 };
    }
    let mut hinges: Vec<Hinge> = (0..states).map(|s| Hinge::apart(start, s, 0)).collect();
    for &(from, to) in edges {
        let mut ends = [from, to];
        ends.sort_by_key(|&state| places[state]);
        hinges.push(Hinge::apart(ends[0], ends[1], 1));
        hinges.extend(Hinge::together(from, to, 0, 2 * states as i64));
    }
    // Other things being equal, a state is as far left as it can be.
    hinges.extend((0..states).flat_map(|state| Hinge::together(start, state, 0, 1)));
    relax(&mut places, &hinges);
    let rank = |place: &i64| (place - places[start]) as usize;
    places.iter().map(rank).collect()
}

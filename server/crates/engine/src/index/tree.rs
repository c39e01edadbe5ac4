//! Sums over the blocks of an index, in a segment tree.

use std::ops::Range;

use crate::plausibility::Penalty;

/// What is known of a run of blocks. Offsets count from its start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub len: usize,
    pub count: usize,
    /// The lowest distance of any of its matches.
    pub least_distance: u32,
    /// The lowest penalty of any of its matches, and how many have it.
    pub least_penalty: Penalty,
    pub count_at_least_penalty: usize,
    /// The [`Output::floor`](crate::scan::Output::floor) after it, if it raised that.
    pub floor: Option<usize>,
    /// How far its scans read before its start and after its end.
    pub behind: usize,
    pub ahead: usize,
    /// The blocks that need a scan.
    pub dirty: usize,
}

impl Default for Summary {
    fn default() -> Self {
        Summary {
            len: 0,
            count: 0,
            least_distance: u32::MAX,
            least_penalty: Penalty::MAX,
            count_at_least_penalty: 0,
            floor: None,
            behind: 0,
            ahead: 0,
            dirty: 0,
        }
    }
}

impl Summary {
    pub fn dirty(len: usize) -> Self {
        Summary {
            len,
            dirty: 1,
            ..Summary::default()
        }
    }

    /// The bytes that its scans depend on, if it starts at `start`.
    pub fn reach(&self, start: usize) -> Range<usize> {
        start.saturating_sub(self.behind)..start + self.len + self.ahead
    }

    /// How many of its matches have `penalty`, which must be no higher than its lowest.
    pub fn count_at(&self, penalty: Penalty) -> usize {
        self.count_at_least_penalty * usize::from(self.least_penalty == penalty)
    }

    fn then(&self, next: &Summary) -> Summary {
        let least_penalty = self.least_penalty.min(next.least_penalty);
        Summary {
            len: self.len + next.len,
            count: self.count + next.count,
            least_distance: self.least_distance.min(next.least_distance),
            least_penalty,
            count_at_least_penalty: self.count_at(least_penalty) + next.count_at(least_penalty),
            floor: self.floor.max(next.floor.map(|floor| self.len + floor)),
            behind: self.behind.max(next.behind.saturating_sub(self.len)),
            ahead: next.ahead.max(self.ahead.saturating_sub(next.len)),
            dirty: self.dirty + next.dirty,
        }
    }
}

/// A block, and the sum of those before it.
#[derive(Clone, Copy)]
pub(super) struct Located {
    pub index: usize,
    pub before: Summary,
}

pub(super) struct Tree {
    /// The root is at 1, the children of `n` at `2n` and `2n + 1`, and the second half are the leaves.
    nodes: Vec<Summary>,
    blocks: usize,
}

impl Tree {
    pub fn new(blocks: &[Summary]) -> Self {
        let leaves = blocks.len().next_power_of_two();
        let mut nodes = vec![Summary::default(); 2 * leaves];
        nodes[leaves..][..blocks.len()].copy_from_slice(blocks);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].then(&nodes[2 * node + 1]);
        }
        Tree {
            nodes,
            blocks: blocks.len(),
        }
    }

    pub fn total(&self) -> &Summary {
        &self.nodes[1]
    }

    pub fn blocks(&self) -> &[Summary] {
        &self.nodes[self.nodes.len() / 2..][..self.blocks]
    }

    pub fn set(&mut self, index: usize, summary: Summary) {
        let mut node = self.nodes.len() / 2 + index;
        self.nodes[node] = summary;
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node].then(&self.nodes[2 * node + 1]);
        }
    }

    /// The first block from `from` on that passes `test`, which is given the sum of what lies before a
    /// run and the run's own. A run must pass if any of its blocks does.
    pub fn first(&self, from: usize, test: impl Fn(&Summary, &Summary) -> bool) -> Option<Located> {
        let (mut node, mut width) = (1, self.nodes.len() / 2);
        let mut located = Located {
            index: 0,
            before: Summary::default(),
        };
        while located.index < self.blocks {
            if located.index + width > from && test(&located.before, &self.nodes[node]) {
                if width == 1 {
                    return Some(located);
                }
                (node, width) = (2 * node, width / 2);
                continue;
            }
            located = Located {
                index: located.index + width,
                before: located.before.then(&self.nodes[node]),
            };
            let levels = node.trailing_ones();
            (node, width) = ((node >> levels) + 1, width << levels);
        }
        None
    }
}

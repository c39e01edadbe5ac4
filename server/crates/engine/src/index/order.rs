//! Lists an index's matches with the likeliest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use super::LiveIndex;
use super::tree::{Located, Summary};
use crate::error::{Cancel, Error, Halt};
use crate::plausibility::Judge;
use crate::query::Match;
use crate::searcher::touching;
use crate::text::Text;

impl LiveIndex {
    /// Visits the same matches as [`for_each`](Self::for_each), by distance and then in order.
    pub fn best<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        range: Range<usize>,
        cancel: &Cancel,
        visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        let least = |block: &Summary| block.least_distance;
        let key = |found: Match| found.distance;
        Halt::finish(self.visit_sorted(text, range, cancel, least, key, visit))
    }

    /// Visits the same matches as [`for_each`](Self::for_each), by [`Penalty`](crate::Penalty) and
    /// then in order.
    pub fn by_plausibility<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        range: Range<usize>,
        cancel: &Cancel,
        visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        let mut judge = Judge::new(&self.searcher, text);
        let least = |block: &Summary| block.least_penalty;
        let key = |found| judge.penalty(found);
        Halt::finish(self.visit_sorted(text, range, cancel, least, key, visit))
    }

    /// Visits matches by `key`, of which `least` gives the lowest value in a block.
    ///
    /// A block is scanned only once every match that sorts before its lowest key has been visited, so
    /// the first few matches cost a few blocks however many there are.
    fn visit_sorted<K: Ord + Copy>(
        &self,
        text: Text,
        range: Range<usize>,
        cancel: &Cancel,
        least: impl Fn(&Summary) -> K,
        mut key: impl FnMut(Match) -> K,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let mut blocks: Vec<(K, Located)> = self
            .blocks_reaching(range.start)
            .map(|block| (least(&self.tree.blocks()[block.index]), block))
            .collect();
        blocks.sort_by_key(|block| block.0);
        let mut scanner = self.searcher.scanner(text, cancel);
        // Each match waits under its key, its block and its number in that block.
        let mut waiting = BinaryHeap::new();
        let (mut blocks, mut beyond_range) = (blocks.into_iter().peekable(), usize::MAX);
        loop {
            let next_block = blocks.peek().map(|(least, block)| (*least, block.index));
            while let Some(&Reverse((key, index, _, found))) = waiting.peek()
                && next_block.is_none_or(|next| (key, index) < next)
            {
                waiting.pop();
                if visit(found).is_break() {
                    return Ok(());
                }
            }
            let Some((_, block)) = blocks.next() else {
                return Ok(());
            };
            if block.index > beyond_range {
                continue;
            }
            cancel.check()?;
            let mut wait = touching(&range, |found| {
                waiting.push(Reverse((key(found), block.index, waiting.len(), found)));
                ControlFlow::Continue(())
            });
            match self.rescan(text, &mut *scanner, block, range.start, &mut wait) {
                Err(Halt::Satisfied) => beyond_range = block.index,
                outcome => outcome?,
            }
        }
    }
}

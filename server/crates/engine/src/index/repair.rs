//! Brings an index up to date.
//!
//! A clean block was scanned from the carry that the block before it now leaves, and nothing that it
//! read has changed. So the repair scans the dirty blocks from left to right, and after each it makes
//! the next block dirty if the carry between them has changed.

use std::ops::{ControlFlow, Range};

use super::parallel::map_shares;
use super::tree::{Summary, Tree};
use super::{BLOCK, Carries, LiveIndex};
use crate::error::{Cancel, Halt};
use crate::plausibility::Judge;
use crate::query::Match;
use crate::scan::{Carry, Output, Scanner};
use crate::text::Text;

/// With fewer dirty blocks than this, starting other threads costs more than it gains.
const PARALLEL_BLOCKS: usize = if cfg!(test) { 6 } else { 64 };

impl LiveIndex {
    pub(super) fn repair(&mut self, text: Text, cancel: &Cancel) -> Result<(), Halt> {
        assert_eq!(
            text.len(),
            self.tree.total().len,
            "the index was not told of an edit"
        );
        if std::mem::take(&mut self.is_uneven) {
            self.recut();
        }
        if self.tree.total().dirty >= PARALLEL_BLOCKS {
            self.speculate(text, cancel);
        }
        if self.tree.total().dirty == 0 {
            return Ok(());
        }
        let searcher = self.searcher.clone();
        let mut scanner = searcher.scanner(text, cancel);
        let mut judge = Judge::new(&searcher, text);
        while let Some(located) = self.tree.first(0, |_, run| run.dirty > 0) {
            cancel.check()?;
            let (index, start) = (located.index, located.before.len);
            let block = start..start + self.tree.blocks()[index].len;
            let (summary, carries) = summarise(
                &mut *scanner,
                &mut judge,
                block,
                index + 1 == self.carries.len(),
                self.entry_due(index),
            )?;
            self.tree.set(index, summary);
            self.carries[index] = carries;
            self.check_entry(index + 1);
        }
        Ok(())
    }

    /// What the block before leaves to this one.
    fn entry_due(&self, index: usize) -> Carry {
        index
            .checked_sub(1)
            .map_or_else(Carry::default, |previous| {
                self.carries[previous].exit.clone()
            })
    }

    /// Marks a block dirty if it was scanned from another entry than it is due.
    fn check_entry(&mut self, index: usize) {
        if self
            .carries
            .get(index)
            .is_some_and(|carries| carries.entry != self.entry_due(index))
        {
            self.tree
                .set(index, Summary::dirty(self.tree.blocks()[index].len));
        }
    }

    /// Cuts each run of dirty blocks into blocks of the usual size.
    pub(super) fn recut(&mut self) {
        let (mut summaries, mut carries) = (Vec::new(), Vec::new());
        let mut old = std::mem::take(&mut self.carries).into_iter();
        for run in self.tree.blocks().chunk_by(|a, b| a.dirty == b.dirty) {
            if run[0].dirty == 0 {
                summaries.extend_from_slice(run);
                carries.extend(old.by_ref().take(run.len()));
                continue;
            }
            old.nth(run.len() - 1);
            let len: usize = run.iter().map(|block| block.len).sum();
            let count = len.div_ceil(BLOCK).max(1);
            summaries.extend(
                (0..count)
                    .map(|block| Summary::dirty(len / count + usize::from(block < len % count))),
            );
            carries.resize_with(summaries.len(), Carries::default);
        }
        (self.tree, self.carries) = (Tree::new(&summaries), carries);
    }

    /// Scans the dirty blocks on all cores, each share guessing that nothing is carried into it. A
    /// wrong guess leaves its first block dirty, and the ordinary repair takes it from there.
    fn speculate(&mut self, text: Text, cancel: &Cancel) {
        let (mut dirty, mut start) = (Vec::new(), 0);
        for (index, block) in self.tree.blocks().iter().enumerate() {
            dirty.extend((block.dirty > 0).then_some((index, start..start + block.len)));
            start += block.len;
        }
        let scan_share = |share: &[(usize, Range<usize>)]| {
            let mut scanner = self.searcher.scanner(text, cancel);
            let mut judge = Judge::new(&self.searcher, text);
            let mut results: Vec<(usize, Summary, Carries)> = Vec::with_capacity(share.len());
            for (index, block) in share.iter().take_while(|_| !cancel.is_cancelled()) {
                let previous = results.last().filter(|last| last.0 + 1 == *index);
                let entry =
                    previous.map_or_else(|| self.entry_due(*index), |last| last.2.exit.clone());
                // An error may come of a wrong guess, so it is left for the repair to meet again.
                let Ok((summary, carries)) = summarise(
                    &mut *scanner,
                    &mut judge,
                    block.clone(),
                    index + 1 == self.carries.len(),
                    entry,
                ) else {
                    break;
                };
                results.push((*index, summary, carries));
            }
            results
        };
        let results = map_shares(&dirty, scan_share);

        let mut summaries = self.tree.blocks().to_vec();
        for (index, summary, carries) in results {
            (summaries[index], self.carries[index]) = (summary, carries);
        }
        self.tree = Tree::new(&summaries);
        (0..summaries.len()).for_each(|index| self.check_entry(index));
    }
}

/// Scans one block, to count its matches and to learn what it read.
fn summarise(
    scanner: &mut dyn Scanner,
    judge: &mut Judge,
    block: Range<usize>,
    is_last: bool,
    entry: Carry,
) -> Result<(Summary, Carries), Halt> {
    let mut summary = Summary::default();
    judge.reader.reach = block.clone();
    let mut take = |found: Match| {
        summary.count += 1;
        summary.least_distance = summary.least_distance.min(found.distance);
        if let Some(penalty) = judge.penalty_up_to(found, summary.least_penalty) {
            summary.count_at_least_penalty = summary.count_at(penalty) + 1;
            summary.least_penalty = penalty;
        }
        ControlFlow::Continue(())
    };
    let mut output = Output {
        wanted_from: usize::MAX,
        floor: 0,
        take: &mut take,
    };
    let exit = scanner.scan(block.clone(), is_last, &entry, &mut output)?;
    let (floor, reader) = (output.floor, scanner.reader());
    reader.extend_reach(judge.reader.reach.clone());
    summary.len = block.len();
    summary.floor = (floor > 0 || summary.count > 0).then(|| floor - block.start);
    summary.behind = block.start - reader.reach.start;
    summary.ahead = reader.reach.end - block.end;
    Ok((summary, Carries { entry, exit }))
}

//! Counts and numbers the matches, from the index's sums wherever those apply.

use std::ops::{ControlFlow, Range};

use derivex_engine::{Error, Match};

use super::{Matches, continue_if};
use crate::lsp::Result;
use crate::lsp::protocol::search::Order;

impl Matches<'_> {
    /// How many there are.
    pub fn total(&mut self) -> Result<usize> {
        self.rank(usize::MAX)
    }

    /// How many start before `offset`.
    pub fn rank(&mut self, offset: usize) -> Result<usize> {
        self.build();
        let Some(mut rest) = self.scope.only() else {
            let mut count = 0;
            self.visit(0..offset, Order::Position, |found| {
                count += usize::from(found.start < offset);
                ControlFlow::Continue(())
            })?;
            return Ok(count);
        };
        let mut count = 0;
        if let Some(from) = self.restart {
            let met;
            (count, met) = self.count_until_index_is_met(from, &rest, offset)?;
            let Some(met) = met else { return Ok(count) };
            rest.start = met.end;
        }
        Ok(count + self.rank_by_index(&rest, offset)?)
    }

    /// How many come before `found`. Overlapping matches may share a start.
    pub fn index_of(&mut self, found: Match) -> Result<usize> {
        let mut index = self.rank(found.start)?;
        if self.query.overlapping {
            let peers = self.touching(found.start)?.into_iter();
            let peers = peers.filter(|peer| peer.start == found.start);
            index += peers.take_while(|peer| peer.end != found.end).count();
        }
        Ok(index)
    }

    /// Whether the matches in the scope are a run of consecutive ones in the index.
    pub(super) fn has_ranks(&self) -> bool {
        self.built.is_some()
            && self.restart.is_none()
            && self.scope.only().is_some()
            && !self.query.overlapping
    }

    /// The match of the whole document that is `steps` after `found`.
    pub(super) fn later(&mut self, found: Match, steps: usize) -> Result<Option<Match>> {
        let (text, cancel) = (&self.document.text, self.cancel);
        let index = &mut self.build().index;
        let rank = index.rank(text, found.start, cancel)?;
        Ok(index.nth(text, rank.saturating_add(steps), cancel)?)
    }

    /// How many of the index's matches lie inside `range` and start before `offset`.
    fn rank_by_index(
        &mut self,
        range: &Range<usize>,
        offset: usize,
    ) -> std::result::Result<usize, Error> {
        let (text, cancel) = (&self.document.text, self.cancel);
        let index = &mut self.build().index;
        if range.len() == text.len_bytes() && offset > range.end {
            return index.count(text, cancel);
        }
        let end = offset.clamp(range.start, range.end);
        let mut rank = index.rank(text, end, cancel)? - index.rank(text, range.start, cancel)?;
        index.for_each(text, range.end..range.end, cancel, |found| {
            let is_empty_at_end = found.start == range.end && found.end == range.end;
            rank += usize::from(is_empty_at_end && offset > range.end);
            rank -= usize::from((range.start..end).contains(&found.start) && found.end > range.end);
            ControlFlow::Continue(())
        })?;
        Ok(rank)
    }

    /// Counts the matches of a scan from `from` that lie inside `range` and start before `offset`.
    ///
    /// Once the scan finds a match that the index has too, both go on alike, so it stops there and
    /// returns that match with the count. Asking the index costs a block's scan, so it is asked
    /// only about the 1st, 2nd, 4th, 8th… match.
    fn count_until_index_is_met(
        &mut self,
        from: usize,
        range: &Range<usize>,
        offset: usize,
    ) -> Result<(usize, Option<Match>)> {
        let (text, cancel, searcher) = (&self.document.text, self.cancel, self.scanning.clone());
        let index = &mut self.build().index;
        let (mut count, mut met, mut failure) = (0_usize, None, Ok(()));
        let span = range.start..range.end.min(offset);
        searcher.for_each_from(text, from, span, cancel, |found| {
            if (range.start..offset).contains(&found.start) && found.end <= range.end {
                count += 1;
                if count.is_power_of_two() && found.start < found.end {
                    failure = index.for_each(text, found.end..found.end, cancel, |indexed| {
                        met = met.or((indexed == found).then_some(found));
                        ControlFlow::Continue(())
                    });
                }
            }
            continue_if(met.is_none() && failure.is_ok())
        })?;
        failure?;
        Ok((count, met))
    }
}

//! Asks where a walk would accept, and remembers the answers.
//!
//! Lookarounds, and searches that restart after each match, ask this from many places, and each
//! walk may read to the end of the text. But two walks that are in one state at one offset have one
//! future. So a walk leaves its result at checkpoints, and a later one stops at the first it meets.
//! That keeps the total linear.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Cursor, NOWHERE, Row, State, Walker, flag};
use crate::automaton::shared::Entry;
use crate::error::Halt;
use crate::limits;

/// Checkpoints are this far apart near a walk's start, and further apart as it goes on.
const NEAR: usize = if cfg!(test) { 2 } else { 32 };
const FAR: usize = NEAR << 7;

/// Which of the positions where a walk accepts is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    First,
    Last,
}

#[derive(PartialEq, Eq, Hash)]
struct Checkpoint {
    state: Arc<State>,
    at: usize,
    limit: usize,
    goal: Goal,
}

/// What came of a walk from a checkpoint on.
struct Outcome {
    /// Where it accepted, or [`NOWHERE`], and where that match ends.
    accepted: usize,
    match_end: usize,
    /// What it read to find out.
    reach: Range<usize>,
}

#[derive(Default)]
pub(super) struct Walks {
    results: FxHashMap<Checkpoint, Outcome>,
    words: usize,
}

impl Walks {
    fn remember(&mut self, checkpoint: Checkpoint, outcome: Outcome) {
        if self.words > limits::MEMO_WORDS {
            self.results.retain(|checkpoint, _| checkpoint.at % FAR < 4);
            self.words = self
                .results
                .keys()
                .map(|checkpoint| checkpoint.state.bytes() / 4)
                .sum();
            if self.words > limits::MEMO_WORDS * 3 / 4 {
                *self = Walks::default();
            }
        }
        self.words += checkpoint.state.bytes() / 4;
        self.results.insert(checkpoint, outcome);
    }
}

impl Walker<'_> {
    /// The end of the match that a walk from `at` towards `limit` accepts.
    #[inline]
    pub fn find<const BACK: bool>(
        &mut self,
        entry: Entry,
        at: usize,
        limit: usize,
        goal: Goal,
    ) -> Result<Option<usize>, Halt> {
        let mut cursor = self.start::<BACK>(entry, at);
        self.probe::<BACK>(&mut cursor, limit, goal)?;
        Ok((cursor.accepted != NOWHERE).then(|| cursor.match_end()))
    }

    /// Where a forward walk that is in `row` at `at` will first accept, and that state's row afterwards.
    #[inline(never)]
    pub fn next_acceptance(&mut self, row: Row, at: usize) -> Result<(Option<usize>, Row), Halt> {
        let (state, mut cursor) = (self.dfa.state(row).clone(), Cursor::new(row, at));
        self.probe::<false>(&mut cursor, self.reader.len(), Goal::First)?;
        let accepted = (cursor.accepted != NOWHERE).then_some(cursor.accepted);
        Ok((accepted, self.dfa.row(state)))
    }

    /// The leftmost start, from `floor` on, of a match that is known to end at `end`.
    pub fn find_start(&mut self, mirrored: Entry, floor: usize, end: usize) -> Result<usize, Halt> {
        let floor = self.reader.snap(floor);
        let start = self.find::<true>(mirrored, end, floor, Goal::Last)?;
        debug_assert!(
            start.is_some() || self.reader.reach.start == 0,
            "the mirrored pattern matches the same text, unless that is an excerpt that starts too late"
        );
        Ok(start.unwrap_or(floor))
    }

    /// Walks on until the goal is known. Only what the cursor says of its match is valid afterwards.
    #[inline(always)]
    fn probe<const BACK: bool>(
        &mut self,
        cursor: &mut Cursor,
        limit: usize,
        goal: Goal,
    ) -> Result<(), Halt> {
        // Most walks end within a few symbols, and should not pay for the memory.
        let unwatched = if BACK {
            cursor.at.saturating_sub(NEAR).max(limit)
        } else {
            limit.min(cursor.at + NEAR)
        };
        if !self.walk_to_checkpoint::<BACK>(cursor, unwatched, NEAR, limit, goal)? {
            let outer = std::mem::replace(&mut self.reader.reach, cursor.at..cursor.at);
            let outcome = self.walk_far::<BACK>(*cursor, limit, goal);
            self.reader.extend_reach(outer);
            *cursor = outcome?;
        }
        Ok(())
    }

    /// Walks to the first multiple of `spacing` beyond `past`, and says whether the walk is over.
    #[inline(always)]
    fn walk_to_checkpoint<const BACK: bool>(
        &mut self,
        cursor: &mut Cursor,
        past: usize,
        spacing: usize,
        limit: usize,
        goal: Goal,
    ) -> Result<bool, Halt> {
        let end = if BACK {
            limit.max(past.saturating_sub(1) & !(spacing - 1))
        } else {
            limit.min((past | (spacing - 1)) + 1)
        };
        if self.run::<BACK>(
            cursor,
            end,
            if goal == Goal::First { flag::ACCEPT } else { 0 },
        )? != 0
        {
            return Ok(true);
        }
        let arrived = if BACK {
            cursor.at <= limit
        } else {
            cursor.at >= limit
        };
        if arrived {
            self.settle::<BACK>(cursor)?;
        }
        Ok(arrived)
    }

    /// Walks from checkpoint to checkpoint until the walk is over or meets an earlier one, and then
    /// leaves its outcome at each checkpoint that it passed.
    #[inline(never)]
    fn walk_far<const BACK: bool>(
        &mut self,
        mut cursor: Cursor,
        limit: usize,
        goal: Goal,
    ) -> Result<Cursor, Halt> {
        let start = cursor.at;
        let (mut trail, mut words) = (Vec::new(), 0);
        loop {
            self.cancel.check()?;
            let checkpoint = Checkpoint {
                state: self.dfa.state(cursor.row).clone(),
                at: cursor.at,
                limit,
                goal,
            };
            if let Some(known) = self.walks.results.get(&checkpoint) {
                if known.accepted != NOWHERE {
                    (cursor.accepted, cursor.gap_end) = (known.accepted, known.match_end);
                    cursor.accepted_by = flag::GAP;
                }
                self.reader.extend_reach(known.reach.clone());
                break;
            }
            words += checkpoint.state.bytes() / 4;
            if words < limits::MEMO_WORDS / 2 {
                trail.push(checkpoint);
            }
            let at = cursor.at;
            let spacing = (at.abs_diff(start) / 2)
                .next_power_of_two()
                .clamp(NEAR, FAR);
            if self.walk_to_checkpoint::<BACK>(&mut cursor, at, spacing, limit, goal)? {
                break;
            }
        }
        for checkpoint in trail {
            let is_ahead = if BACK {
                cursor.accepted <= checkpoint.at
            } else {
                cursor.accepted >= checkpoint.at
            };
            let outcome = Outcome {
                accepted: if is_ahead { cursor.accepted } else { NOWHERE },
                match_end: cursor.match_end(),
                reach: self.reader.reach.clone(),
            };
            self.walks.remember(checkpoint, outcome);
        }
        Ok(cursor)
    }
}

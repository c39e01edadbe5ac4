//! Exact search for a regular pattern: one forward walk finds the ends of the matches.
//!
//! A match belongs to the block that it ends in. Counting never needs its start; listing finds it
//! with the mirrored pattern, unless the walk already knows.

use std::ops::Range;

use super::{Carry, Options, Output, Plan, Scanner, mode};
use crate::automaton::dfa::{Cursor, Goal, Mode, NOWHERE, Walker, edge};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::query::lower::Lowered;
use crate::skip::prefilter::{Candidates, Prefilter};
use crate::text::{Reader, Text};

/// Bytes that a block may read in vain, after the ends of its matches, before it takes care not to.
const OVERSCAN: usize = if cfg!(test) { 4 } else { 1024 };
/// How far a careful walk goes before it asks whether it will accept again.
const CAREFUL_LEG: usize = if cfg!(test) { 2 } else { 16 };
/// Skipping pays if it passes this many bytes at a time, on average.
const WORTHWHILE_SKIP: isize = 4;
const PATIENCE: isize = 256;

pub(super) struct Stream {
    machine: Machine,
    forward: Entry,
    backward: Entry,
    prefilter: Option<Prefilter>,
    skips_empty: bool,
}

impl Stream {
    pub fn new(pattern: &Lowered, options: Options) -> Result<Self, Error> {
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        Ok(Stream {
            forward: entries.unanchored(builder.build(&pattern.root, false), mode(pattern, 0)),
            backward: entries.anchored(builder.build(&pattern.root, true), Mode::All),
            machine: Machine::new(builder, entries, options.reading, false)?,
            prefilter: options
                .shortcuts
                .and_then(|isa| Prefilter::new(&pattern.root, options.reading.skips_marks, isa)),
            skips_empty: options.skips_empty,
        })
    }
}

impl Plan for Stream {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        let candidates = self.prefilter.as_ref().map(Candidates::new);
        Box::new(Streaming {
            plan: self,
            walker: Walker::new(&self.machine, text, cancel),
            candidates,
            credit: 0,
            unskippable: 0,
        })
    }
}

struct Streaming<'a> {
    plan: &'a Stream,
    walker: Walker<'a>,
    candidates: Option<Candidates<'a>>,
    /// What skipping has gained in this block; it is given up below zero.
    credit: isize,
    /// The walk must get here before it may skip again.
    unskippable: usize,
}

impl<'a> Scanner<'a> for Streaming<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.walker.reader
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        self.candidates.iter_mut().for_each(Candidates::reset);
        (self.credit, self.unskippable) = (
            if self.candidates.is_some() {
                PATIENCE
            } else {
                -1
            },
            block.start,
        );
        let mut cursor = match &entry.state {
            Some(state) => Cursor {
                idle_at: output.floor,
                ..Cursor::new(self.walker.dfa.row(state.clone()), block.start)
            },
            None => self.restart(block.start, block.end),
        };
        let (mut last_end, mut overscan) = (NOWHERE, 0);
        loop {
            let is_careful = overscan > OVERSCAN + 2 * (cursor.at - block.start);
            let is_alive = self.walk(&mut cursor, block.end, is_careful)?;
            if is_alive && is_last {
                self.walker.settle::<false>(&mut cursor)?;
            } else if is_alive
                && (cursor.accepted == NOWHERE || self.will_accept(&mut cursor)?.is_some())
            {
                // A match that ends many blocks later then needs no walk back to here.
                output.floor = output.floor.max(cursor.idle_at);
                let state = self.walker.dfa.state(cursor.row);
                return Ok(Carry {
                    state: (!state.is_idle()).then(|| state.clone()),
                    ..Carry::default()
                });
            }
            let end = cursor.accepted;
            if end == NOWHERE {
                return Ok(Carry::default());
            }
            overscan += cursor.at - end;

            let mut next = end;
            if cursor.accepted_by & edge::EMPTY == 0 {
                let start = if end >= output.wanted_from {
                    self.start_of(&cursor, output.floor)?
                } else {
                    end
                };
                output.emit(Match::exact(start, end))?;
                last_end = end;
            } else {
                if end != last_end && !self.plan.skips_empty {
                    output.emit(Match::exact(end, end))?;
                }
                let Some((_, after)) = self.walker.reader.symbol_at(end) else {
                    return Ok(Carry::default());
                };
                (next, output.floor) = (after, after);
            }
            cursor = self.restart(next, block.end);
        }
    }
}

impl Streaming<'_> {
    /// An idle cursor at `at`, or further on if no match starts before there.
    #[inline(always)]
    fn restart(&mut self, mut at: usize, end: usize) -> Cursor {
        if let Some(candidates) = self
            .candidates
            .as_mut()
            .filter(|_| self.credit >= 0 && at >= self.unskippable && at < end)
        {
            // The block's end counts as a candidate, since the next block needs the state there.
            let factor = candidates
                .next(&mut self.walker.reader, at, end)
                .unwrap_or(end);
            let start = candidates
                .prefilter
                .earliest_start(&mut self.walker.reader, at, factor);
            self.credit = PATIENCE.min(self.credit + (start - at) as isize - WORTHWHILE_SKIP);
            (at, self.unskippable) = (start, factor + 1);
        }
        self.walker.start::<false>(self.plan.forward, at)
    }

    /// Walks until the last accepted end is final, and returns false; or else to `end`.
    #[inline(always)]
    fn walk(&mut self, cursor: &mut Cursor, end: usize, is_careful: bool) -> Result<bool, Halt> {
        let mut promised = 0;
        while cursor.at < end {
            let (mut leg, stop) = match self.credit >= 0 {
                true if cursor.at + 1 < self.unskippable => (end.min(self.unskippable - 1), 0),
                true => (end, edge::IDLE),
                false => (end, 0),
            };
            if is_careful {
                leg = leg.min(promised.max(cursor.at) + CAREFUL_LEG);
            }
            let stopped_by = self.walker.run::<false>(cursor, leg, stop)?;
            if stopped_by & edge::DEAD != 0 {
                return Ok(false);
            } else if stopped_by != 0 {
                let at = self.walker.reader.snap(cursor.at);
                *cursor = self.restart(at, end);
            } else if is_careful && cursor.accepted != NOWHERE && cursor.at > promised {
                let Some(accept) = self.will_accept(cursor)? else {
                    return Ok(false);
                };
                promised = accept;
            }
        }
        Ok(true)
    }

    fn will_accept(&mut self, cursor: &mut Cursor) -> Result<Option<usize>, Halt> {
        let state = self.walker.dfa.state(cursor.row).clone();
        let accept = self
            .walker
            .probe::<false>(*cursor, self.walker.reader.len(), Goal::First)?;
        if accept.is_some() {
            cursor.row = self.walker.dfa.row(state);
        }
        Ok(accept)
    }

    #[inline(always)]
    fn start_of(&mut self, cursor: &Cursor, floor: usize) -> Result<usize, Halt> {
        if cursor.accepted_by & edge::FROM_IDLE != 0 {
            return Ok(cursor.idle_at);
        }
        self.walker
            .find_start(self.plan.backward, floor, cursor.accepted)
    }
}

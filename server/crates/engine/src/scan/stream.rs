//! Exact search for a regular pattern: one forward walk finds the ends of the matches.
//!
//! A match belongs to the block in which the walk accepts it. Counting never needs its start, and
//! for listing the walk usually knows it.
//!
//! Wherever the walk is idle, a [`Strategy`] may take it further by a quicker way: the prefilter
//! skips text, and a recording replays the matches that lanes have found. Either then names a
//! stretch that only the walk can deal with. So the walk alone is always right, and the strategies
//! change nothing but the time.

use std::ops::Range;

use derivex_syntax::{Assertion, Kind};

use super::strategy::{Strategist, Strategy};
use super::{Carry, Options, Output, Plan, Scanner, mode};
use crate::automaton::dfa::{Cursor, Event, Goal, Mode, NOWHERE, Recording, Walker, flag};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::query::lower::Lowered;
use crate::skip::prefilter::{Candidates, Prefilter};
use crate::text::{Reader, Text};

/// After a match the walk may go on in vain, hoping for a better one, and `.*x|a` does so to the end
/// of the line each time. A block may waste this many steps, and so many more for each byte that it
/// advances, before the walk becomes careful.
const WASTE: usize = if cfg!(test) { 4 } else { 1024 };
const WASTE_PER_BYTE: usize = if cfg!(test) { 1 } else { 64 };
/// How far a careful walk goes before it asks whether it will accept again.
const CAREFUL_BYTES: usize = if cfg!(test) { 2 } else { 16 };
/// What it costs to stop the walk and start it again, in steps through the table.
const RESTART_STEPS: usize = 15;

pub(super) struct Stream {
    machine: Machine,
    forward: Entry,
    start_finder: StartFinder,
    prefilter: Option<Prefilter>,
    has_lanes: bool,
    has_line_anchor: bool,
    skips_empty: bool,
}

/// How to find the start of a match when the walk does not know it.
#[derive(Clone, Copy)]
enum StartFinder {
    /// Walk the mirrored pattern backwards from the end.
    Mirrored(Entry),
    /// Try the anchored pattern at each start. This serves where the mirrored DFA would be large.
    Anchored(Entry),
}

impl Stream {
    pub fn new(pattern: &Lowered, options: Options) -> Result<Self, Error> {
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        let mode = mode(pattern, 0);
        let root = match options.shortcuts {
            Some(isa) => builder.build_with_shortcuts(&pattern.root, mode, isa),
            None => builder.build(&pattern.root, false),
        };
        let start_finder = if builder.mirrors_badly(&pattern.root) {
            StartFinder::Anchored(entries.anchored(root, mode))
        } else {
            StartFinder::Mirrored(entries.anchored(builder.build(&pattern.root, true), Mode::All))
        };
        let forward = entries.unanchored(root, mode);
        let machine = Machine::new(builder, entries, options.reading, false)?;
        let prefilter = options
            .shortcuts
            .and_then(|isa| Prefilter::new(&pattern.root, isa));
        Ok(Stream {
            has_lanes: options.shortcuts.is_some() && Recording::suits(&machine),
            has_line_anchor: pattern.root.has(|kind| {
                matches!(
                    kind,
                    Kind::Assertion(Assertion::LineStart(_) | Assertion::LineEnd(_))
                )
            }),
            skips_empty: options.skips_empty,
            machine,
            forward,
            start_finder,
            prefilter,
        })
    }
}

impl Plan for Stream {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Streaming {
            plan: self,
            walker: Walker::new(&self.machine, text, cancel),
            candidates: self.prefilter.as_ref().map(Candidates::new),
            recording: None,
            strategist: Strategist::new(|strategy| match strategy {
                Strategy::Prefilter => self.prefilter.is_some(),
                Strategy::Lanes => self.has_lanes,
                Strategy::Walk => true,
            }),
            must_reach: 0,
            last_end: NOWHERE,
        })
    }
}

struct Streaming<'a> {
    plan: &'a Stream,
    walker: Walker<'a>,
    candidates: Option<Candidates<'a>>,
    recording: Option<Box<Recording>>,
    strategist: Strategist,
    /// The walk must get here before a strategy may take over again.
    must_reach: usize,
    /// The end of the last match. An empty match there is dropped.
    last_end: usize,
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
        let mut at = block.start + entry.skip;
        self.candidates.iter_mut().for_each(Candidates::reset);
        self.recording
            .iter_mut()
            .for_each(|recording| recording.clear());
        self.strategist.resume(at, self.walker.steps);
        self.must_reach = at;
        self.last_end = if entry.is_after_match { at } else { NOWHERE };
        let mut carried = entry.state.as_ref().map(|state| {
            let mut cursor = Cursor::new(self.walker.dfa.row(state.clone()), at);
            cursor.began = output.floor;
            cursor
        });
        let mut wasted = 0;
        let exit = loop {
            // Only a match over a gap can end beyond the block.
            if at > block.end || (at == block.end && !is_last && carried.is_none()) {
                break Carry {
                    is_after_match: self.last_end == at,
                    ..Carry::skipping(&block, at)
                };
            }
            let mut cursor = match carried.take() {
                Some(cursor) => cursor,
                None => self.restart(at, block.end, output)?,
            };
            let is_careful = wasted > WASTE + WASTE_PER_BYTE * (cursor.at - block.start);
            let steps = self.walker.steps;
            let is_alive = self.walk(&mut cursor, block.end, is_careful, output)?;
            if is_alive && is_last {
                self.walker.settle::<false>(&mut cursor)?;
            } else if is_alive
                && (cursor.accepted == NOWHERE || self.will_accept(&mut cursor)?.is_some())
            {
                // A match that ends many blocks later then needs no walk back to here.
                output.floor = output.floor.max(cursor.began);
                let state = self.walker.dfa.state(cursor.row);
                break Carry {
                    state: (!state.is_idle()).then(|| state.clone()),
                    ..Carry::default()
                };
            }
            if cursor.accepted == NOWHERE {
                break Carry::default();
            }
            wasted += (cursor.at - cursor.accepted).min(self.walker.steps - steps);
            match self.report(&cursor, output)? {
                Some(next) => at = next,
                None => break Carry::default(),
            }
        };
        self.strategist.pause(block.end, self.walker.steps);
        Ok(exit)
    }
}

impl Streaming<'_> {
    /// Emits the match that `cursor` accepted, and returns where the next search starts, if any does.
    #[inline(always)]
    fn report(&mut self, cursor: &Cursor, output: &mut Output) -> Result<Option<usize>, Halt> {
        let end = cursor.match_end();
        let start = match cursor.accepted_by {
            by if by & flag::FROM_HERE != 0 => cursor.accepted,
            by if by & flag::FROM_BEGIN != 0 => cursor.began,
            _ => self
                .plan
                .start_within(&mut self.walker, cursor.began..end, output)?,
        };
        let is_empty = start == end && cursor.accepted_by & flag::FROM_HERE != 0;
        if !is_empty || (end != self.last_end && !self.plan.skips_empty) {
            output.emit(Match::exact(start, end))?;
        }
        self.last_end = end;
        if !is_empty {
            return Ok(Some(end));
        }
        let next = self.walker.reader.symbol_at(end).map(|(_, after)| after);
        Ok(next.inspect(|&next| output.floor = next))
    }

    /// An idle cursor at `at`, or as much further on as the current strategy gets it.
    #[inline(always)]
    fn restart(&mut self, mut at: usize, end: usize, output: &mut Output) -> Result<Cursor, Halt> {
        self.walker.steps += RESTART_STEPS;
        if (self.must_reach..end).contains(&at) {
            let is_recorded = self
                .recording
                .as_ref()
                .is_some_and(|recording| recording.covers(at));
            let strategy = match is_recorded {
                true => Strategy::Lanes,
                false => self.strategist.choose(at..end, self.walker.steps),
            };
            let to_walk = match (strategy, &mut self.candidates) {
                (Strategy::Lanes, _) => self.replay(at, end, output)?,
                (Strategy::Prefilter, Some(candidates)) => {
                    let reader = &mut self.walker.reader;
                    // The block's end counts as a candidate, since the next block needs the state there.
                    let candidate = candidates.next(reader, at, end).unwrap_or(end);
                    candidates.prefilter.earliest_start(reader, at, candidate)..candidate + 1
                }
                _ => at..at + Strategist::SAMPLE_BYTES,
            };
            (at, self.must_reach) = (to_walk.start, to_walk.end);
        }
        Ok(self.walker.start::<false>(self.plan.forward, at))
    }

    /// Emits the matches from `at` on that lanes can find, and returns what must then be walked.
    #[inline(never)]
    fn replay(&mut self, at: usize, end: usize, output: &mut Output) -> Result<Range<usize>, Halt> {
        let (plan, walker) = (self.plan, &mut self.walker);
        let recording = self
            .recording
            .get_or_insert_with(|| Recording::new(&plan.machine, plan.has_line_anchor));
        if !recording.covers(at) {
            // Windows of equal size leave no short one at the end.
            let len = (end - at).div_ceil((end - at).div_ceil(Recording::MOST_BYTES));
            walker.record(plan.forward, at..at + len, recording)?;
            if !recording.covers(at) {
                return Ok(at..at + len);
            }
        }
        let mut last_end = self.last_end;
        let to_walk = recording.replay(at, |event| {
            let (start, end) = match event {
                Event::Match(range) => (range.start, range.end),
                Event::MatchWithin(range) => {
                    (plan.start_within(walker, range.clone(), output)?, range.end)
                }
                Event::Empty(at) if at == last_end || plan.skips_empty => return Ok(()),
                Event::Empty(at) => (at, at),
            };
            last_end = end;
            output.emit(Match::exact(start, end))
        });
        self.last_end = last_end;
        to_walk
    }

    /// Walks until the last accepted match is final, and returns false; or else to `end`.
    ///
    /// A careful walk, once it has accepted, asks every few bytes whether it ever will again. Those
    /// answers are remembered, so that all the restarts in a line together take linear time.
    #[inline(always)]
    fn walk(
        &mut self,
        cursor: &mut Cursor,
        end: usize,
        is_careful: bool,
        output: &mut Output,
    ) -> Result<bool, Halt> {
        // The walk is known to accept here.
        let mut promised = 0;
        while cursor.at < end {
            let (mut pause, stop) = match cursor.at + 1 < self.must_reach {
                true => (end.min(self.must_reach - 1), 0),
                false => (end, flag::IDLE),
            };
            if is_careful {
                pause = pause.min(promised.max(cursor.at) + CAREFUL_BYTES);
            }
            let stopped_by = self.walker.run::<false>(cursor, pause, stop)?;
            if stopped_by & flag::DEAD != 0 {
                return Ok(false);
            } else if stopped_by != 0 {
                let at = self.walker.reader.snap(cursor.at);
                *cursor = self.restart(at, end, output)?;
            } else if is_careful && cursor.accepted != NOWHERE && cursor.at > promised {
                let Some(accept) = self.will_accept(cursor)? else {
                    return Ok(false);
                };
                promised = accept;
            }
        }
        Ok(true)
    }

    /// Where the walk would next accept if it went on.
    #[inline(always)]
    fn will_accept(&mut self, cursor: &mut Cursor) -> Result<Option<usize>, Halt> {
        let accepted;
        (accepted, cursor.row) = self.walker.next_acceptance(cursor.row, cursor.at)?;
        Ok(accepted)
    }
}

impl Stream {
    /// The start of the leftmost match in `range`, which is known to end at the range's end. If the
    /// output does not want that, it is not looked for.
    #[inline(never)]
    fn start_within(
        &self,
        walker: &mut Walker,
        range: Range<usize>,
        output: &Output,
    ) -> Result<usize, Halt> {
        let mut start = range.start.max(output.floor);
        match self.start_finder {
            _ if range.end < output.wanted_from => Ok(range.end),
            StartFinder::Mirrored(entry) => walker.find_start(entry, start, range.end),
            StartFinder::Anchored(entry) => {
                let len = walker.reader.len();
                while walker
                    .find::<false>(entry, start, len, Goal::First)?
                    .is_none()
                    && let Some((_, next)) = walker.reader.symbol_at(start)
                {
                    walker.cancel.check()?;
                    start = next;
                }
                Ok(start)
            }
        }
    }
}

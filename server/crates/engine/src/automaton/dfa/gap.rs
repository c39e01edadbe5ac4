//! Matches a *gap*: a long counted repetition of one set, as in `Holmes.{0,5000}?Watson`.
//!
//! A DFA would have to remember how far back each `Holmes` was, which takes a new state at nearly
//! every symbol. Instead, an attempt that reaches the gap asks whether the rest of the pattern
//! matches from there, and where that match ends. The counts give a range of offsets at which the
//! gap can end, and the *tail*, which is what follows the gap, is tried at those: from the left if
//! the repetition is lazy, and from the right if it is greedy.
//!
//! Questions from nearby positions have overlapping ranges. So each gap remembers the run of its
//! set that it has measured, and a range in which its tail has failed. An offset is then tried about
//! once, and the time does not depend on the counts.

use std::ops::Range;

use super::{Goal, Walker};
use crate::automaton::shared::{Entry, Machine};
use crate::automaton::term::{QuestionId, Repetition, TermId};
use crate::error::Halt;
use crate::skip::bytes::ByteSet;
use crate::skip::simd::SetTable;
use crate::text::WINDOW;

/// The least number of bytes by which a run is measured further.
const READ_AHEAD: usize = if cfg!(test) { 2 } else { 256 };

pub(super) struct Gap {
    repetition: Repetition,
    /// All bytes but those that are a member of the set on their own.
    others: SetTable,
    tail: Entry,
    /// The bytes that the tail can start with, unless it can be empty.
    tail_starts: Option<SetTable>,
}

impl Gap {
    pub fn new(machine: &Machine, repetition: TermId, tail: Entry) -> Result<Self, Halt> {
        let derived = machine.deriving(&[], |deriving| {
            Some((
                deriving.repetition(repetition).ok()?,
                deriving.first_classes(tail.term).ok()?,
            ))
        });
        let (repetition, firsts) = derived.ok_or(Halt::TooManyTerms)?;
        let alphabet = &machine.alphabet;
        let members = alphabet.bytes_surely_in(|class| repetition.members[usize::from(class)]);
        let starts = |firsts: Vec<bool>| {
            let never = alphabet.bytes_surely_in(|class| !firsts[usize::from(class)]);
            SetTable::new(!(never | ByteSet::CONTINUATIONS))
        };
        Ok(Gap {
            others: SetTable::new(!members | ByteSet::NON_ASCII | ByteSet::of(*b"\r")),
            tail_starts: firsts.map(starts),
            repetition,
            tail,
        })
    }
}

/// What the earlier questions about one gap have found out.
#[derive(Default)]
pub(super) struct GapMemory {
    /// Where the first of those questions was asked.
    origin: usize,
    /// All that they read. Any later answer may depend on it.
    reach: Range<usize>,
    run: Run,
    /// The tail matches at none of these offsets.
    failed: Range<usize>,
}

/// Some consecutive members of a gap's set, for converting between offsets and counts of symbols.
#[derive(Default)]
struct Run {
    bytes: Range<usize>,
    symbols: usize,
    /// Whether no member follows.
    is_complete: bool,
    /// For each symbol of more than one byte, the offset after it and the symbols up to there.
    wide: Vec<(usize, usize)>,
}

impl Run {
    fn restart(&mut self, at: usize) {
        (self.bytes, self.symbols, self.is_complete) = (at..at, 0, false);
        self.wide.clear();
    }

    /// The last known pair of an offset and a count for which `is_passed` holds.
    #[inline(always)]
    fn last_known(&self, is_passed: impl Fn(&(usize, usize)) -> bool) -> (usize, usize) {
        let passed = &self.wide[..self.wide.partition_point(is_passed)];
        passed.last().copied().unwrap_or((self.bytes.start, 0))
    }

    #[inline(always)]
    fn count_before(&self, at: usize) -> usize {
        let (offset, count) = self.last_known(|wide| wide.0 <= at);
        count + (at - offset)
    }

    #[inline(always)]
    fn offset_after(&self, symbols: usize) -> usize {
        let (offset, count) = self.last_known(|wide| wide.1 <= symbols);
        offset + (symbols - count)
    }
}

impl Walker<'_> {
    /// The end of the match of a gap and its tail that starts at `at`.
    #[inline(never)]
    pub(super) fn cross_gap(
        &mut self,
        question: QuestionId,
        gap: &Gap,
        at: usize,
    ) -> Result<Option<usize>, Halt> {
        let number = question as usize;
        if number >= self.gaps.len() {
            self.gaps.resize_with(number + 1, || None);
        }
        let mut memory = self.gaps[number].take().unwrap_or_default();
        // Forgetting what lies far off bounds both the memory and the text that an answer depends on.
        if memory.reach.is_empty()
            || at.abs_diff(memory.origin) > 8 * (gap.repetition.max + READ_AHEAD)
        {
            (memory.origin, memory.reach, memory.failed) = (at, at..at, at..at);
            memory.run.restart(at);
        }
        let outer = std::mem::replace(&mut self.reader.reach, memory.reach.clone());
        let found = match self.ends_of_gap(gap, &mut memory.run, at) {
            None => Ok(None),
            Some(ends) if gap.repetition.is_lazy => self.first_tail(gap, ends, &mut memory.failed),
            Some(ends) => self.last_tail(gap, ends, &mut memory.failed),
        };
        memory.reach = self.reader.reach.clone();
        self.reader.extend_reach(outer);
        self.gaps[number] = Some(memory);
        found
    }

    /// The offsets at which a gap that starts at `at` can end, and those inside symbols between them.
    #[inline(always)]
    fn ends_of_gap(&mut self, gap: &Gap, run: &mut Run, at: usize) -> Option<Range<usize>> {
        if at < run.bytes.start || at > run.bytes.end {
            run.restart(at);
        }
        let before = run.count_before(at);
        let (least, most) = (before + gap.repetition.min, before + gap.repetition.max);
        if run.symbols < most && !run.is_complete {
            self.measure(gap, run, most);
        }
        (run.symbols >= least)
            .then(|| run.offset_after(least)..run.offset_after(most.min(run.symbols)) + 1)
    }

    /// Extends a run to at least so many symbols, or to its end.
    fn measure(&mut self, gap: &Gap, run: &mut Run, symbols: usize) {
        while run.symbols < symbols {
            let (at, wanted) = (run.bytes.end, (symbols - run.symbols).max(READ_AHEAD));
            let bytes = self.reader.window(at, at + wanted.min(WINDOW));
            if bytes
                .first()
                .is_some_and(|&byte| !gap.others.contains(byte))
            {
                let narrow = self
                    .machine
                    .isa
                    .first_in(&gap.others, bytes)
                    .unwrap_or(bytes.len());
                (run.bytes.end, run.symbols) = (at + narrow, run.symbols + narrow);
                continue;
            }
            let is_member = |symbol| {
                gap.repetition.members[usize::from(self.machine.alphabet.class_of(symbol))]
            };
            let Some((_, end)) = self.reader.symbol_at(at).filter(|next| is_member(next.0)) else {
                run.is_complete = true;
                return;
            };
            (run.bytes.end, run.symbols) = (end, run.symbols + 1);
            run.wide
                .extend((end > at + 1).then_some((end, run.symbols)));
        }
    }

    /// The end of the tail's match from the first of `starts` that has one.
    #[inline(always)]
    fn first_tail(
        &mut self,
        gap: &Gap,
        starts: Range<usize>,
        failed: &mut Range<usize>,
    ) -> Result<Option<usize>, Halt> {
        // The tail has failed everywhere in `starts.start..at`.
        let (mut at, mut found) = (starts.start, None);
        while at < starts.end && found.is_none() {
            if failed.contains(&at) {
                at = failed.end;
                continue;
            }
            let end = if at < failed.start {
                failed.start.min(starts.end)
            } else {
                starts.end
            };
            let next = match &gap.tail_starts {
                Some(set) => self.machine.isa.first_in(set, self.reader.window(at, end)),
                None => Some(0),
            };
            let Some(next) = next else {
                at = end;
                continue;
            };
            found = self.try_tail(gap, at + next)?;
            at += next + usize::from(found.is_none());
        }
        add_range(failed, starts.start..at);
        Ok(found)
    }

    /// The end of the tail's match from the last of `starts` that has one.
    #[inline(always)]
    fn last_tail(
        &mut self,
        gap: &Gap,
        starts: Range<usize>,
        failed: &mut Range<usize>,
    ) -> Result<Option<usize>, Halt> {
        // The tail has failed everywhere in `at..starts.end`.
        let (mut at, mut found) = (starts.end, None);
        while at > starts.start && found.is_none() {
            if failed.contains(&(at - 1)) {
                at = failed.start;
                continue;
            }
            let from = if at > failed.end {
                failed.end.max(starts.start)
            } else {
                starts.start
            };
            let next = match &gap.tail_starts {
                Some(set) => self.machine.isa.last_in(set, self.reader.window(from, at)),
                None => Some(at - 1 - from),
            };
            let Some(next) = next else {
                at = from;
                continue;
            };
            found = self.try_tail(gap, from + next)?;
            at = from + next + usize::from(found.is_some());
        }
        add_range(failed, at..starts.end);
        Ok(found)
    }

    #[inline(never)]
    fn try_tail(&mut self, gap: &Gap, at: usize) -> Result<Option<usize>, Halt> {
        if self.reader.snap(at) != at {
            return Ok(None);
        }
        self.cancel.check()?;
        self.find::<false>(gap.tail, at, self.reader.len(), Goal::Last)
    }
}

/// Joins `more` to `range` if they touch, and otherwise keeps the newer.
#[inline(always)]
fn add_range(range: &mut Range<usize>, more: Range<usize>) {
    if more.start <= range.end && range.start <= more.end {
        *range = range.start.min(more.start)..range.end.max(more.end);
    } else if !more.is_empty() {
        *range = more;
    }
}

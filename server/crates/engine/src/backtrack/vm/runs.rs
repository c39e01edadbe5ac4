//! Backtracking into runs, each of which is one instruction and at most one frame.
//!
//! In each function `pc` is the instruction after the run, and the result is where the run ends.

use super::Vm;
use super::stack::Frame;
use crate::backtrack::program::{NONE, Op, Pc, UNBOUNDED};
use crate::backtrack::run::{Order, Run};

/// The bytes that are passed over in the time of one step.
const BYTES_PER_STEP: usize = 16;

impl<'v> Vm<'v, '_> {
    /// The first way for a run from `start`. `group` and `choice` are those of its instruction.
    #[inline(always)]
    pub(super) fn run<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        group: u32,
        choice: u32,
        start: usize,
    ) -> Option<usize> {
        let limit = self.limit_of(run);
        if !MEMO
            && run.is_simple
            && let Some(end) = run.simple_end(&mut self.input, start, limit)
        {
            if end < start + run.min {
                return None;
            }
            self.charge(end - start);
            if group != NONE {
                self.set_group(group, Some(start..end));
            }
            return Some(end);
        }
        self.any_run::<MEMO>(pc, run, group, choice, start)
    }

    #[inline(never)]
    fn any_run<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        group: u32,
        choice: u32,
        start: usize,
    ) -> Option<usize> {
        let limit = self.limit_of(run);
        self.charge(run.min);
        let least = run.take_least(&mut self.input, start, limit)?;
        if MEMO && !self.is_first_visit(choice, least) {
            return None;
        }
        // The frame that undoes the group must lie below the run's own.
        if group != NONE {
            self.set_group(group, Some(start..start));
        }
        let end = if run
            .reference
            .is_some_and(|reference| reference.is_far && self.can_seek(reference))
        {
            let most = self.take_most(run, least);
            self.seek(pc, run, least, most)?
        } else if run.order == Order::ShortestFirst {
            self.shortest::<MEMO>(pc, run, choice, least, run.more)?
        } else {
            self.longest::<MEMO>(pc, run, choice, least)?
        };
        self.end_group(group, end);
        Some(end)
    }

    /// The next way for the run before `pc`, as `next_end` finds it from the run and its choice.
    #[inline(always)]
    pub(super) fn resume_run(
        &mut self,
        pc: Pc,
        next_end: impl FnOnce(&mut Self, &'v Run, u32) -> Option<usize>,
    ) -> Option<(Pc, usize)> {
        let Op::Run { run, group, choice } = self.program.ops[pc as usize - 1] else {
            unreachable!("only a run leaves this frame");
        };
        let end = next_end(self, &self.program.runs[run as usize], choice)?;
        self.end_group(group, end);
        Some((pc, end))
    }

    /// Moves the end of a run's group. This needs no undoing, since each way for the run moves it again.
    #[inline(always)]
    fn end_group(&mut self, group: u32, end: usize) {
        if let Some(Some(captured)) = self.groups.get_mut(group as usize) {
            captured.end = end;
        }
    }

    /// The last end from `least` on at which what follows can start.
    #[inline(always)]
    fn longest<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        choice: u32,
        least: usize,
    ) -> Option<usize> {
        let (limit, mut end) = (self.limit_of(run), least);
        if is_memoized::<MEMO>(run, choice) {
            while let Some(next) = self.take_unvisited(run, choice, end) {
                end = next;
            }
        } else {
            end = self.take_most(run, least);
        }
        self.input.depends_on(end);
        if run.gives_back(&self.input.bytes[least..end]) {
            if !run.may_end_at(&self.input, end, limit) {
                return self.shrink(pc, run, least, end);
            }
            self.scratch
                .stack
                .push(Frame::Shrink { pc, least, at: end });
        }
        Some(end)
    }

    /// The last end before `at` at which what follows can start.
    #[inline]
    pub(super) fn shrink(&mut self, pc: Pc, run: &Run, least: usize, at: usize) -> Option<usize> {
        let end = match self.start_of_copy(run) {
            Some(start) => (self.input.bytes[least..at]
                .iter()
                .rposition(|&byte| start.admits(byte)))
            .map(|offset| least + offset),
            None => run.end_before(&self.input, least, at),
        };
        self.charge(at - end.unwrap_or(least));
        if end? > least {
            self.scratch.stack.push(Frame::Shrink {
                pc,
                least,
                at: end?,
            });
        }
        end
    }

    /// The first end after `at` at which what follows can start.
    #[inline]
    pub(super) fn grow<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        choice: u32,
        at: usize,
        more: usize,
    ) -> Option<usize> {
        let (at, more) = match is_memoized::<MEMO>(run, choice) {
            true => (self.take_unvisited(run, choice, at)?, more),
            false => run.take_one(&mut self.input, at, more)?,
        };
        self.shortest::<MEMO>(pc, run, choice, at, more)
    }

    /// The first end from `from` on at which what follows can start, taking at most `more` symbols.
    #[inline(always)]
    fn shortest<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        choice: u32,
        from: usize,
        mut more: usize,
    ) -> Option<usize> {
        let (limit, start, mut at) = (self.limit_of(run), self.start_of_copy(run), from);
        while !is_memoized::<MEMO>(run, choice) {
            let found = run.end_from(&mut self.input, at, more, limit);
            self.charge(found.map_or_else(|stop| stop, |(end, _)| end) - at + 4);
            (at, more) = found.ok()?;
            if at >= limit || start.is_none_or(|start| start.admits(self.input.bytes[at])) {
                break;
            }
            (at, more) = run.take_one(&mut self.input, at, more)?;
        }
        if at < limit && more > 0 {
            self.scratch.stack.push(Frame::Grow { pc, at, more });
        }
        Some(at)
    }

    #[inline(always)]
    fn take_most(&mut self, run: &Run, least: usize) -> usize {
        let limit = self.limit_of(run);
        let most = run.take_most(&mut self.input, least, limit);
        if !run.members.passes_all() || run.more != UNBOUNDED {
            self.charge(most - least);
        }
        most
    }

    /// Takes one member, unless the run has been at its end before.
    fn take_unvisited(&mut self, run: &Run, choice: u32, at: usize) -> Option<usize> {
        let end = self.input.member_at(&run.set, at)?;
        self.is_first_visit(choice, end).then_some(end)
    }

    #[inline(always)]
    fn limit_of(&self, run: &Run) -> usize {
        if run.is_nested {
            self.input.bytes.len()
        } else {
            self.limit
        }
    }

    #[inline(always)]
    fn charge(&mut self, bytes: usize) {
        self.fuel -= (bytes / BYTES_PER_STEP) as isize;
    }
}

/// Whether the memo has each offset of a run. One without a bound has the same future wherever it began.
#[inline(always)]
fn is_memoized<const MEMO: bool>(run: &Run, choice: u32) -> bool {
    MEMO && choice != NONE && run.more == UNBOUNDED
}

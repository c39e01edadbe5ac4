//! Repetitions of one set, each of which is one instruction and at most one frame.
//!
//! In each function `pc` is the instruction after the run, and the result is where the run ends.

use super::Vm;
use super::stack::Frame;
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::program::{NONE, Op, Order, Pc, Run, UNBOUNDED};
use crate::backtrack::set::Verdict;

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
        // The commonest kind, `X*` or `X+` that ends at a plain byte and gives nothing back.
        if !MEMO && run.is_plain {
            let bytes = &self.input.bytes[..self.limit_of(run)];
            let end = match run.is_last && self.must_succeed() {
                true => self.limit,
                false => run.members.skip(bytes, start.min(bytes.len())),
            };
            let is_over = match bytes.get(end) {
                Some(&byte) => run.set.verdict(byte) == Verdict::Outside,
                None => end == self.known.end,
            };
            if is_over {
                if end < start + run.min {
                    return None;
                }
                self.charge(end - start);
                if group != NONE {
                    self.set_group(group, Some(start..end));
                }
                return Some(end);
            }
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
        // The frame that undoes the group must lie below the run's own.
        if group != NONE {
            self.set_group(group, Some(start..start));
        }
        let (least, taken) = self.take(run, start, run.min);
        if taken < run.min
            || least > self.limit_of(run)
            || (MEMO && !self.is_first_visit(choice, least))
        {
            return None;
        }
        let more = if run.max == UNBOUNDED {
            UNBOUNDED
        } else {
            run.max - run.min
        };
        let end = match run.order {
            _ if run.is_last && self.must_succeed() => self.limit,
            _ if run.sought.is_some_and(|sought| self.can_seek(sought)) => {
                let longest = self.take_all(run, least);
                self.seek(pc, run, least, longest)?
            }
            Order::ShortestFirst => self.shortest::<MEMO>(pc, run, choice, least, more)?,
            order => {
                let end = match more {
                    UNBOUNDED if MEMO && choice != NONE => self.take_unvisited(run, choice, least),
                    UNBOUNDED => self.take_all(run, least),
                    _ => self.take(run, least, more).0,
                };
                self.input.depends_on(end);
                let gives_back = match order {
                    Order::LongestOnlyIfAscii => !self.input.bytes[least..end].is_ascii(),
                    order => order == Order::LongestFirst,
                };
                if gives_back && end > least {
                    self.scratch
                        .stack
                        .push(Frame::Shrink { pc, least, at: end });
                }
                end
            }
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

    /// The last end before `at` from which what follows can start.
    #[inline]
    pub(super) fn shrink(&mut self, pc: Pc, run: &Run, least: usize, at: usize) -> Option<usize> {
        let stop = match self.input.reading.skips_marks {
            true => self.input.symbol_before(at).map(|(_, start)| start - least),
            false => run.dead_ends.last_stop(&self.input.bytes[least..at]),
        };
        self.charge(at - least - stop.unwrap_or(0));
        let mut end = least + stop?;
        end -= usize::from(self.input.splits_crlf(end));
        if end > least {
            self.scratch
                .stack
                .push(Frame::Shrink { pc, least, at: end });
        }
        Some(end)
    }

    /// The first end after `at` from which what follows can start.
    #[inline]
    pub(super) fn grow<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        choice: u32,
        at: usize,
        more: usize,
    ) -> Option<usize> {
        let (at, more) = self.take_one::<MEMO>(run, choice, at, more)?;
        self.shortest::<MEMO>(pc, run, choice, at, more)
    }

    /// The first end from `at` on from which what follows can start, taking at most `more` symbols.
    #[inline(always)]
    fn shortest<const MEMO: bool>(
        &mut self,
        pc: Pc,
        run: &Run,
        choice: u32,
        mut at: usize,
        mut more: usize,
    ) -> Option<usize> {
        let bytes = &self.input.bytes[..self.limit_of(run)];
        loop {
            if more == UNBOUNDED && run.sought.is_none() && !(MEMO && choice != NONE) {
                let from = at;
                at = run.members.skip(bytes, at);
                self.charge(at - from);
            }
            let Some(&byte) = bytes.get(at) else {
                self.input.depends_on(at);
                return Some(at);
            };
            if !run.dead_ends.passes(byte) {
                if more > 0 && run.set.verdict(byte) != Verdict::Outside {
                    self.scratch.stack.push(Frame::Grow { pc, at, more });
                }
                return Some(at);
            }
            (at, more) = self.take_one::<MEMO>(run, choice, at, more)?;
            self.fuel -= 1;
        }
    }

    /// The offset and the count that are left after one more member.
    #[inline(always)]
    fn take_one<const MEMO: bool>(
        &mut self,
        run: &Run,
        choice: u32,
        at: usize,
        more: usize,
    ) -> Option<(usize, usize)> {
        let at = self.input.member_at(&run.set, at)?;
        match more {
            // A run without a bound has the same future wherever it began.
            UNBOUNDED => (!MEMO || self.is_first_visit(choice, at)).then_some((at, more)),
            _ => Some((at, more.checked_sub(1)?)),
        }
    }

    /// Takes up to `most` members, and returns where they end and how many they are.
    #[inline(always)]
    fn take(&mut self, run: &Run, mut at: usize, most: usize) -> (usize, usize) {
        let (stop, mut taken) = (
            if run.is_nested {
                NOWHERE
            } else {
                self.known.end
            },
            0,
        );
        while taken < most
            && at < stop
            && let Some(end) = self.input.member_at(&run.set, at)
        {
            (at, taken) = (end, taken + 1);
        }
        self.charge(taken);
        (at, taken)
    }

    /// Takes all members. The caller notes whether the result depends on the window's end.
    #[inline(always)]
    fn take_all(&mut self, run: &Run, start: usize) -> usize {
        let (bytes, mut at) = (&self.input.bytes[..self.limit_of(run)], start);
        if run.members.passes_all() {
            return bytes.len();
        }
        loop {
            at = run.members.skip(bytes, at);
            let more = (at < bytes.len()).then(|| self.input.member_at(&run.set, at));
            let Some(end) = more.flatten() else {
                self.charge(at - start);
                return at;
            };
            at = end;
        }
    }

    /// Takes members as far as the first offset that the run has been at before.
    fn take_unvisited(&mut self, run: &Run, choice: u32, mut at: usize) -> usize {
        while let Some((end, _)) = self.take_one::<true>(run, choice, at, UNBOUNDED) {
            at = end;
        }
        at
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

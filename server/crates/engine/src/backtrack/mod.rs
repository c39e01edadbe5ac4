//! A backtracker, for what the DFA cannot do: backreferences, atomic groups, and finding the groups
//! of a match that is already known. It works on a budget, and running out is an error.

mod program;

use std::ops::Range;

use derivex_syntax::{Greed, contains};

use crate::automaton::dfa::NOWHERE;
use crate::error::{Cancel, Halt};
use crate::limits;
use crate::query::accents::plain;
use crate::text::Reader;
use derivex_syntax::Neighbour;
pub(crate) use program::Program;
use program::{Op, Role};

/// The most bits that may record the visits to a match's choices.
const VISITS: usize = 1 << 28;

/// Something to undo or to try instead.
#[derive(Clone, Copy)]
enum Frame {
    Restore {
        slot: usize,
        value: usize,
    },
    Retry {
        op: usize,
        at: usize,
    },
    /// The greedy run at `op` ends at `at`, and may shrink to `least`.
    Shrink {
        op: usize,
        at: usize,
        least: usize,
    },
    /// The lazy run at `op` ends at `at`, and may take `more` symbols.
    Grow {
        op: usize,
        at: usize,
        more: usize,
    },
}

/// Which end of a match will do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    First,
    Longest,
    Exactly(usize),
}

pub(crate) struct Backtracker<'a> {
    cancel: &'a Cancel,
    stack: Vec<Frame>,
    slots: Vec<usize>,
    /// Some symbols of the group that a backreference is comparing.
    batch: Vec<char>,
    steps: usize,
    /// The start of the last attempt.
    progress: usize,
    /// A bit for each choice at each offset of `memoised`; empty if visits are not recorded.
    visits: Vec<u64>,
    memoised: Range<usize>,
    depth: usize,
    ignores_context: bool,
}

impl<'a> Backtracker<'a> {
    pub fn new(cancel: &'a Cancel) -> Self {
        let steps = limits::BACKTRACKING_STEPS;
        Backtracker {
            cancel,
            stack: Vec::new(),
            slots: Vec::new(),
            batch: Vec::new(),
            steps,
            progress: 0,
            visits: Vec::new(),
            memoised: 0..0,
            depth: 0,
            ignores_context: false,
        }
    }

    /// The end of the match from `start`.
    pub fn find(
        &mut self,
        program: &Program,
        reader: &mut Reader,
        start: usize,
        is_longest: bool,
    ) -> Result<Option<usize>, Halt> {
        let earned = start
            .abs_diff(std::mem::replace(&mut self.progress, start))
            .saturating_mul(limits::STEPS_PER_BYTE);
        self.steps = limits::BACKTRACKING_STEPS.min(self.steps.saturating_add(earned));
        self.begin(program);
        self.run(
            program,
            reader,
            0,
            start,
            if is_longest {
                Wanted::Longest
            } else {
                Wanted::First
            },
        )
    }

    /// The groups of a known match, from group 1 on. Without its context, assertions and lookarounds are taken to hold.
    pub fn groups(
        mut self,
        program: &Program,
        reader: &mut Reader,
        span: Range<usize>,
        has_context: bool,
    ) -> Result<Vec<Option<Range<usize>>>, Halt> {
        let visits = program.choices.saturating_mul(span.len() + 1);
        if program.is_memoisable && visits <= VISITS {
            self.visits = vec![0; visits / 64 + 1];
        }
        self.steps += span.len().saturating_mul(limits::STEPS_PER_BYTE);
        (self.memoised, self.ignores_context) = (span.clone(), !has_context);
        self.begin(program);
        self.run(program, reader, 0, span.start, Wanted::Exactly(span.end))?;
        Ok((1..=program.groups)
            .map(|group| self.group(group))
            .collect())
    }

    fn begin(&mut self, program: &Program) {
        self.stack.clear();
        self.slots.clear();
        self.slots.resize(program.slots, NOWHERE);
    }

    fn group(&self, group: usize) -> Option<Range<usize>> {
        Some(*self.slots.get(2 * group)?..self.slots[2 * group + 1])
            .filter(|range| range.start != NOWHERE)
    }

    /// On success the frames that were pushed stay, so that the caller can keep or undo the groups.
    fn run(
        &mut self,
        program: &Program,
        reader: &mut Reader,
        op: usize,
        at: usize,
        wanted: Wanted,
    ) -> Result<Option<usize>, Halt> {
        let base = self.stack.len();
        let (mut place, mut longest) = (Some((op, at)), None);
        loop {
            self.spend()?;
            place = match place {
                Some((op, at)) if matches!(program.ops[op], Op::Done) => match wanted {
                    Wanted::Exactly(end) if end != at => None,
                    Wanted::Longest => {
                        longest = longest.max(Some(at));
                        None
                    }
                    _ => return Ok(Some(at)),
                },
                Some((op, at)) => self.step(program, reader, op, at)?,
                None if self.stack.len() == base => return Ok(longest),
                None => self.resume(program, reader),
            };
        }
    }

    #[inline(always)]
    fn spend(&mut self) -> Result<(), Halt> {
        self.steps = self.steps.checked_sub(1).ok_or(Halt::OutOfSteps)?;
        if self.steps.is_multiple_of(4096) {
            self.cancel.check()?;
            if self.stack.len() > limits::BACKTRACKING_DEPTH {
                return Err(Halt::OutOfSteps);
            }
        }
        Ok(())
    }

    /// Runs one instruction, and returns where to go on.
    #[inline(always)]
    fn step(
        &mut self,
        program: &Program,
        reader: &mut Reader,
        op: usize,
        at: usize,
    ) -> Result<Option<(usize, usize)>, Halt> {
        let then = match program.ops[op] {
            Op::Symbol { set, back } => read(reader, at, back)
                .filter(|symbol| program.sets[set].contains(symbol.0))
                .map(|symbol| symbol.1),
            Op::Run { .. } => self.take_run(program, reader, op, at)?,
            Op::Assert(_)
            | Op::Nested {
                role: Role::Look, ..
            } if self.ignores_context => {
                return Ok(Some((
                    if let Op::Nested { next, .. } = program.ops[op] {
                        next
                    } else {
                        op + 1
                    },
                    at,
                )));
            }
            Op::Assert(assertion) => {
                let [before, after] = [true, false]
                    .map(|back| Neighbour::of(read(reader, at, back).map(|symbol| symbol.0)));
                assertion.holds(before, after).then_some(at)
            }
            Op::Split { choice, .. } if !self.is_first_visit(program, choice, at) => None,
            Op::Split { first, second, .. } => {
                self.stack.push(Frame::Retry { op: second, at });
                return Ok(Some((first, at)));
            }
            Op::Jump(target) => return Ok(Some((target, at))),
            Op::ExitIfEmpty { mark, exit } if self.slots[mark] == at => {
                return Ok(Some((exit, at)));
            }
            Op::ExitIfEmpty { .. } | Op::Done => Some(at),
            Op::Mark(slot) => {
                self.assign(slot, at);
                Some(at)
            }
            Op::Capture { group, mark } => {
                self.assign(2 * group, self.slots[mark].min(at));
                self.assign(2 * group + 1, self.slots[mark].max(at));
                Some(at)
            }
            Op::Backreference {
                group,
                ignore_case,
                unset_matches,
                back,
            } => match self.group(group) {
                Some(captured) => self.repeats(reader, captured, at, ignore_case, back)?,
                None => unset_matches.then_some(at),
            },
            Op::Nested {
                role,
                negated,
                next,
            } => {
                return Ok(self
                    .nested(program, reader, op + 1, at, role, negated)?
                    .map(|at| (next, at)));
            }
        };
        Ok(then.map(|at| (op + 1, at)))
    }

    /// Pops one frame, and returns the other way that it offers, if any.
    #[inline(always)]
    fn resume(&mut self, program: &Program, reader: &mut Reader) -> Option<(usize, usize)> {
        match self.stack.pop()? {
            Frame::Restore { slot, value } => {
                self.slots[slot] = value;
                None
            }
            Frame::Retry { op, at } => Some((op, at)),
            Frame::Shrink { op, at, least } => {
                let (_, at) = reader.symbol_before(at)?;
                self.stack
                    .extend((at > least).then_some(Frame::Shrink { op, at, least }));
                Some((op + 1, at))
            }
            Frame::Grow { op, at, more } => {
                let at = self.extend_run(program, reader, op, at)?;
                self.stack.extend((more > 1).then_some(Frame::Grow {
                    op,
                    at,
                    more: more - 1,
                }));
                Some((op + 1, at))
            }
        }
    }

    fn take_run(
        &mut self,
        program: &Program,
        reader: &mut Reader,
        op: usize,
        mut at: usize,
    ) -> Result<Option<usize>, Halt> {
        let Op::Run {
            set,
            min,
            max,
            greed,
            choice,
        } = program.ops[op]
        else {
            return Ok(None);
        };
        for _ in 0..min {
            self.spend()?;
            let Some((_, end)) = reader
                .symbol_at(at)
                .filter(|symbol| program.sets[set].contains(symbol.0))
            else {
                return Ok(None);
            };
            at = end;
        }
        if !self.is_first_visit(program, choice, at) {
            return Ok(None);
        }
        let least = at;
        if greed == Greed::Lazy {
            self.stack.extend((max > min).then_some(Frame::Grow {
                op,
                at,
                more: max - min,
            }));
            return Ok(Some(at));
        }
        for _ in min..max {
            self.spend()?;
            let Some(end) = self.extend_run(program, reader, op, at) else {
                break;
            };
            at = end;
        }
        self.stack.extend(
            (greed == Greed::Greedy && at > least).then_some(Frame::Shrink { op, at, least }),
        );
        Ok(Some(at))
    }

    #[inline(always)]
    fn extend_run(
        &mut self,
        program: &Program,
        reader: &mut Reader,
        op: usize,
        at: usize,
    ) -> Option<usize> {
        let Op::Run {
            set, max, choice, ..
        } = program.ops[op]
        else {
            return None;
        };
        let (_, end) = reader
            .symbol_at(at)
            .filter(|symbol| program.sets[set].contains(symbol.0))?;
        // A run without a bound has the same future wherever it began.
        (max != usize::MAX || self.is_first_visit(program, choice, end)).then_some(end)
    }

    #[inline(always)]
    fn is_first_visit(&mut self, program: &Program, choice: usize, at: usize) -> bool {
        if self.visits.is_empty() || self.depth > 0 {
            return true;
        }
        let bit = (at - self.memoised.start) * program.choices + choice;
        at <= self.memoised.end && {
            let before = self.visits[bit / 64];
            self.visits[bit / 64] |= 1 << (bit % 64);
            before != self.visits[bit / 64]
        }
    }

    fn assign(&mut self, slot: usize, value: usize) {
        self.stack.push(Frame::Restore {
            slot,
            value: std::mem::replace(&mut self.slots[slot], value),
        });
    }

    fn nested(
        &mut self,
        program: &Program,
        reader: &mut Reader,
        op: usize,
        at: usize,
        role: Role,
        negated: bool,
    ) -> Result<Option<usize>, Halt> {
        let base = self.stack.len();
        let (from, wanted) = if let Role::Span(mark) = role {
            (self.slots[mark], Wanted::Exactly(at))
        } else {
            (at, Wanted::First)
        };
        self.depth += 1;
        let end = self.run(program, reader, op, from, wanted);
        self.depth -= 1;
        let Some(end) = end? else {
            return Ok(negated.then_some(at));
        };
        // Its choices are never taken up again, but its groups must still be undone on failure.
        let mut kept = base;
        for index in base..self.stack.len() {
            self.stack[kept] = self.stack[index];
            kept += usize::from(matches!(self.stack[index], Frame::Restore { .. }));
        }
        self.stack.truncate(kept);
        Ok((!negated).then_some(if matches!(role, Role::Atomic) {
            end
        } else {
            at
        }))
    }

    /// Where a second copy of `captured` ends, if one starts at `at`.
    fn repeats(
        &mut self,
        reader: &mut Reader,
        mut captured: Range<usize>,
        mut at: usize,
        ignore_case: bool,
        back: bool,
    ) -> Result<Option<usize>, Halt> {
        let fold = |symbol, skips_marks| if skips_marks { plain(symbol) } else { symbol };
        let mut size = 1;
        while !captured.is_empty() {
            // In growing batches, since a rope is slow to read in two places by turns.
            self.batch.clear();
            while self.batch.len() < size && !captured.is_empty() {
                let edge = if back {
                    &mut captured.end
                } else {
                    &mut captured.start
                };
                let Some((symbol, next)) = read(reader, *edge, back) else {
                    return Ok(None);
                };
                *edge = next;
                self.batch.push(fold(symbol, reader.skips_marks()));
            }
            for index in 0..self.batch.len() {
                self.spend()?;
                let wanted = self.batch[index];
                let Some((symbol, next)) = read(reader, at, back) else {
                    return Ok(None);
                };
                let symbol = fold(symbol, reader.skips_marks());
                if symbol != wanted
                    && !(ignore_case && contains(&derivex_syntax::cases(wanted), symbol))
                {
                    return Ok(None);
                }
                at = next;
            }
            size = 4096.min(size * 4);
        }
        Ok(Some(at))
    }
}

#[inline(always)]
fn read(reader: &mut Reader, at: usize, back: bool) -> Option<(char, usize)> {
    if back {
        reader.symbol_before(at)
    } else {
        reader.symbol_at(at)
    }
}

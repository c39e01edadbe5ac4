//! Runs a program's instructions.
//!
//! The stack holds the choices that are still open and, above each, how to undo what was done since.
//! While it is empty a failure is final, so nothing is recorded for undoing. A pattern whose
//! choices are all settled by the next byte therefore never touches the stack.

mod backreference;
mod calls;
mod known_match;
mod repeats;
mod runs;
mod stack;

use std::ops::Range;

use super::input::Input;
use super::lookarounds::Answers;
use super::program::{Direction, NONE, Op, Pc, Program};
use crate::automaton::dfa::NOWHERE;
use crate::error::Halt;
use crate::limits;
use crate::query::lower::Lowered;
pub(super) use backreference::CaseFolding;
use known_match::Trust;
use stack::Frame;
pub(super) use stack::Scratch;

/// The steps between two looks at the cancel flag and at the depth of the stack.
const STEPS_BETWEEN_CHECKS: usize = 4096;

/// What an attempt from one start comes to, in offsets of the whole text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Failed,
    /// The match is reported from `start`, which `\K` may have moved.
    Matched {
        start: usize,
        end: usize,
    },
    /// It failed through `(*SKIP)`, and no attempt may start before this.
    SkipTo(usize),
    /// It failed through `(*COMMIT)`, and no other attempt may be made.
    GaveUp,
}

/// Which of the matches from one start wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Preference {
    First,
    Longest,
}

impl Preference {
    pub fn of(pattern: &Lowered) -> Self {
        if pattern.is_longest {
            Preference::Longest
        } else {
            Preference::First
        }
    }
}

/// The state of the attempts on one window. Its offsets are those of the window.
pub(super) struct Vm<'v, 'a> {
    program: &'v Program,
    pub(super) input: Input<'v>,
    scratch: &'v mut Scratch,
    groups: &'v mut [Option<Range<usize>>],
    answers: &'v mut Answers<'a>,
    folding: &'v mut Option<Box<CaseFolding>>,
    /// The end of the match, if it is known, or else of the window. No table is asked from here on.
    limit: usize,
    /// The match whose groups are wanted; both ends are [`NOWHERE`] in a search.
    known: Range<usize>,
    trust: Trust,
    /// Where `\G` holds, as an offset of the whole text.
    search_start: usize,
    /// The innermost call, as an index of the scratch's calls, or [`NOWHERE`].
    call: usize,
    /// How the attempt has failed, if it has.
    failure: Outcome,
    /// The steps until the next check, and the steps that remain after those.
    fuel: isize,
    reserve: usize,
    /// The checks so far.
    checks: u32,
}

impl<'v, 'a> Vm<'v, 'a> {
    #[inline]
    pub(super) fn new(
        program: &'v Program,
        input: Input<'v>,
        scratch: &'v mut Scratch,
        groups: &'v mut [Option<Range<usize>>],
        answers: &'v mut Answers<'a>,
        folding: &'v mut Option<Box<CaseFolding>>,
    ) -> Self {
        Vm {
            program,
            limit: input.bytes.len(),
            input,
            scratch,
            groups,
            answers,
            folding,
            known: NOWHERE..NOWHERE,
            trust: Trust::Nothing,
            search_start: NOWHERE,
            call: NOWHERE,
            failure: Outcome::Failed,
            fuel: 0,
            reserve: 0,
            checks: 0,
        }
    }

    #[inline(always)]
    pub(super) fn allow(&mut self, steps: usize) {
        let fuel = steps.min(STEPS_BETWEEN_CHECKS);
        (self.fuel, self.reserve) = (fuel as isize, steps - fuel);
    }

    pub(super) fn steps_left(&self) -> usize {
        self.reserve.saturating_add_signed(self.fuel)
    }

    /// Tries to match from an offset of the whole text. The outcome is void if the window was crossed.
    #[inline(always)]
    pub(super) fn attempt(
        &mut self,
        start: usize,
        search_start: usize,
        preference: Preference,
    ) -> Result<Outcome, Halt> {
        let base = self.input.base;
        for &group in &self.program.read_groups {
            self.groups[group as usize] = None;
        }
        self.search_start = search_start;
        let mut end = self.first_path::<false>(start - base)?;
        if preference == Preference::Longest && end.is_some() {
            while let Some(other) = self.next_path::<false>()? {
                end = end.max(Some(other));
            }
        }
        let Some(end) = end else {
            return Ok(std::mem::replace(&mut self.failure, Outcome::Failed));
        };
        let start = self.groups[0]
            .as_ref()
            .map_or(start, |kept| base + kept.start);
        Ok(Outcome::Matched {
            start,
            end: base + end,
        })
    }

    /// The end of the most preferred way to match from `start`. With `MEMO`, no choice is visited twice at one offset.
    #[inline(always)]
    fn first_path<const MEMO: bool>(&mut self, start: usize) -> Result<Option<usize>, Halt> {
        self.scratch.stack.clear();
        self.call = NOWHERE;
        self.scratch.calls.clear();
        self.scratch.saved.clear();
        self.scratch.resumptions.clear();
        self.execute::<MEMO>(0, start)
    }

    /// The end of the way to match that comes after the last one found.
    fn next_path<const MEMO: bool>(&mut self) -> Result<Option<usize>, Halt> {
        match self.backtrack::<MEMO>()? {
            Some((pc, at)) => self.execute::<MEMO>(pc, at),
            None => Ok(None),
        }
    }

    fn execute<const MEMO: bool>(
        &mut self,
        mut pc: Pc,
        mut at: usize,
    ) -> Result<Option<usize>, Halt> {
        let (program, bytes) = (self.program, self.input.bytes);
        loop {
            let op = &program.ops[pc as usize];
            pc += 1;
            // Each arm gives the offset after the instruction, or `None` if it fails.
            let after = match *op {
                Op::Byte(byte) if bytes.get(at) == Some(&byte) => Some(at + 1),
                Op::Byte(_) => {
                    self.input.depends_on(at);
                    None
                }
                Op::Bytes { start, end } => self
                    .input
                    .literal_at(&program.literals[start as usize..end as usize], at),
                Op::Symbol { set } => self.input.member_at(&program.sets[set as usize], at),
                Op::SymbolBefore { set } => {
                    self.input.member_before(&program.sets[set as usize], at)
                }
                Op::Run { run, group, choice } => {
                    self.run::<MEMO>(pc, &program.runs[run as usize], group, choice, at)
                }
                Op::Assert(number) => self
                    .input
                    .holds(&program.assertions[number as usize], at)
                    .then_some(at),
                Op::Branch {
                    table,
                    targets,
                    choice,
                } => {
                    self.spend(1)?;
                    let next = bytes[..self.limit]
                        .get(at)
                        .map_or(256, |&byte| usize::from(byte));
                    let viable = program.tables[table as usize].by_byte[next];
                    (viable != 0 && (!MEMO || self.is_first_visit(choice, at))).then(|| {
                        pc = self.take_branch(targets, viable, at);
                        at
                    })
                }
                Op::Jump(to) => {
                    pc = to;
                    Some(at)
                }
                Op::Save(register) => {
                    self.set_register(register, at);
                    Some(at)
                }
                Op::Capture { group, from } => {
                    let from = self.register(from);
                    self.set_group(group, Some(from.min(at)..from.max(at)));
                    Some(at)
                }
                Op::Backreference {
                    group,
                    ignore_case,
                    unset_matches,
                    direction,
                } => match self.groups[group as usize].clone() {
                    Some(captured) => self.copy_of(captured, at, ignore_case, direction),
                    None => unset_matches.then_some(at),
                },
                Op::Leap(done) => {
                    if self.must_succeed() {
                        (pc, at) = (done, self.limit);
                    }
                    Some(at)
                }
                Op::Done if at == self.known.end || self.known.end == NOWHERE => {
                    return Ok(Some(at));
                }
                Op::Done | Op::Fail => None,
                _ => self.rare_op(op, pc, at)?.map(|(next, at)| {
                    pc = next;
                    at
                }),
            };
            (pc, at) = match after {
                Some(after) => (pc, after),
                None if self.scratch.stack.is_empty() => return Ok(None),
                None => match self.backtrack::<MEMO>()? {
                    Some(resumed) => resumed,
                    None => return Ok(None),
                },
            };
        }
    }

    /// Runs one of the instructions that most patterns lack, out of the way of the loop's registers.
    /// Returns the instruction and the offset to go on with.
    #[inline(never)]
    fn rare_op(&mut self, op: &Op, next: Pc, at: usize) -> Result<Option<(Pc, usize)>, Halt> {
        let only_if = |holds: bool| holds.then_some((next, at));
        let jump_if = |jumps: bool, to: Pc| Some((if jumps { to } else { next }, at));
        Ok(match *op {
            Op::Peek {
                set,
                direction,
                negated,
            } => {
                let set = &self.program.sets[set as usize];
                let member = match direction {
                    Direction::Forward => self.input.member_at(set, at),
                    Direction::Backward => self.input.member_before(set, at),
                };
                only_if(member.is_some() != negated)
            }
            Op::Ask { waiver, .. } if self.waives(waiver) => only_if(true),
            Op::Recall { slot, min } => {
                let (base, least) = (self.input.base, at + 4 * min as usize);
                let end = self.answers.recall(slot, base + at..base + least);
                let end = end
                    .map(|end| end - base)
                    .filter(|&end| end <= self.input.bytes.len());
                Some(end.map_or((next, at), |end| (next + 1, end)))
            }
            Op::Remember { slot, ends } => {
                let [start, end] = [ends, ends + 1].map(|end| self.input.base + self.register(end));
                if self.input.crossed.is_empty() {
                    self.answers.remember(slot, start..end);
                }
                only_if(true)
            }
            Op::Ask {
                lookaround,
                negated,
                ..
            } => {
                self.spend(8)?;
                only_if(self.answers.matches(lookaround, self.input.base + at)? != negated)
            }
            Op::Unset { group } => {
                self.set_group(group, None);
                only_if(true)
            }
            Op::JumpIfEmpty { since, to } => jump_if(self.register(since) == at, to),
            Op::FailIfEmpty { since } => only_if(self.register(since) != at),
            Op::Enter {
                height, otherwise, ..
            } => {
                self.set_register(height + 1, at);
                // The frame that undoes this register lies below the height that it is given.
                self.set_register(height, 0);
                self.scratch.registers[height as usize] = self.scratch.stack.len();
                if otherwise != NONE {
                    self.scratch.stack.push(Frame::Retry { pc: otherwise, at });
                }
                only_if(true)
            }
            Op::Cut { height } => {
                self.cut(self.register(height));
                only_if(true)
            }
            Op::Restore(register) => Some((next, self.register(register))),
            Op::Expect(register) => only_if(self.register(register) == at),
            Op::StepBack(symbols) => self.step_back(at, symbols).map(|at| (next, at)),
            Op::Call { entry, group } => {
                self.spend(4)?;
                self.begin_call(group, next, at).then_some((entry, at))
            }
            Op::Return { keeps_captures } => Some((self.end_call(keeps_captures), at)),
            Op::JumpUnlessCaptured { group, to } => {
                jump_if(self.groups[group as usize].is_none(), to)
            }
            Op::JumpUnlessInCall { group, to } => jump_if(!self.is_in_call(group), to),
            Op::SearchStart => only_if(self.input.base + at == self.search_start),
            Op::Verb(control) => {
                self.scratch.stack.push(Frame::Verb { control, at });
                only_if(true)
            }
            _ => unreachable!("the main loop runs {op:?}"),
        })
    }

    fn step_back(&mut self, at: usize, symbols: u32) -> Option<usize> {
        self.fuel -= symbols as isize / 4;
        (0..symbols).try_fold(at, |at, _| Some(self.input.symbol_before(at)?.1))
    }

    /// Counts steps. Whatever can repeat without end passes here; other work just takes from `fuel`.
    #[inline(always)]
    fn spend(&mut self, steps: isize) -> Result<(), Halt> {
        self.fuel -= steps;
        if self.fuel < 0 { self.refuel() } else { Ok(()) }
    }

    #[cold]
    fn refuel(&mut self) -> Result<(), Halt> {
        let steps = self.steps_left();
        // An attempt that has crossed the window is void, and need not be finished.
        if steps == 0
            || self.scratch.depth() > limits::BACKTRACKING_DEPTH
            || !self.input.crossed.is_empty()
        {
            return Err(Halt::OutOfSteps);
        }
        self.allow(steps);
        self.checks = self.checks.saturating_add(1);
        self.answers.cancel.check()
    }
}

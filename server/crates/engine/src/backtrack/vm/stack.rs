//! The stack of open choices, and going back to the latest one.

use std::ops::Range;

use super::calls::Call;
use super::repeats::Resumptions;
use super::{Outcome, Vm};
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::program::{Control, Pc, Register};
use crate::error::Halt;

/// Something to undo, or to try instead. For a run, `pc` is the instruction after it.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    UndoRegister {
        register: Register,
        value: usize,
    },
    /// `start` is [`NOWHERE`] if the group was unset.
    UndoGroup {
        group: u32,
        start: usize,
        end: usize,
    },
    /// The innermost call was `call`, and there were `count` in all.
    UndoCall {
        call: usize,
        count: usize,
    },
    Retry {
        pc: Pc,
        at: usize,
    },
    /// The targets of a branch, from `targets` on, that have a bit in `viable` are yet to be tried.
    Branch {
        targets: u32,
        viable: u64,
        at: usize,
    },
    /// A greedy run ends at `at`, and may shrink as far as `least`.
    Shrink {
        pc: Pc,
        least: usize,
        at: usize,
    },
    /// A lazy run ends at `at`, and may take `more` symbols.
    Grow {
        pc: Pc,
        at: usize,
        more: usize,
    },
    /// A run may end anywhere in `from..=to` where its backreference has a copy.
    Seek {
        pc: Pc,
        from: usize,
        to: usize,
    },
    Verb {
        control: Control,
        at: usize,
    },
}

/// The memory that attempts need. It holds nothing from one to the next, so any program can reuse it.
#[derive(Default)]
pub(in crate::backtrack) struct Scratch {
    pub(super) stack: Vec<Frame>,
    pub(super) registers: Vec<usize>,
    pub(super) calls: Vec<Call>,
    /// For each of `calls`, the registers and the groups as they were before it.
    pub(super) saved: Vec<usize>,
    /// A bit for each choice at each offset of a known match.
    pub(super) visits: Vec<u64>,
    /// The groups of one way to match, while another is looked for.
    pub(super) first_groups: Vec<Option<Range<usize>>>,
    pub(super) resumptions: Resumptions,
}

impl Scratch {
    #[inline]
    pub fn reserve_registers(&mut self, registers: usize) {
        if self.registers.len() < registers {
            self.registers.resize(registers, 0);
        }
    }

    /// About how many frames' worth of memory is in use.
    pub(super) fn depth(&self) -> usize {
        self.stack.len() + self.calls.len() + self.saved.len() / 3
    }

    /// Whether it holds so little memory that it is worth keeping for later.
    #[inline]
    pub fn is_small(&self) -> bool {
        self.stack.capacity()
            + self.saved.capacity()
            + self.visits.capacity()
            + self.registers.capacity()
            + self.resumptions.capacity()
            < 1 << 14
    }
}

impl Vm<'_, '_> {
    #[inline(always)]
    pub(super) fn register(&self, register: Register) -> usize {
        self.scratch.registers[register as usize]
    }

    #[inline(always)]
    pub(super) fn set_register(&mut self, register: Register, value: usize) {
        let value = std::mem::replace(&mut self.scratch.registers[register as usize], value);
        if !self.scratch.stack.is_empty() {
            self.scratch
                .stack
                .push(Frame::UndoRegister { register, value });
        }
    }

    #[inline(always)]
    pub(super) fn set_group(&mut self, group: u32, value: Option<Range<usize>>) {
        let captured = &mut self.groups[group as usize];
        if !self.scratch.stack.is_empty() {
            let Range { start, end } = captured.clone().unwrap_or(NOWHERE..NOWHERE);
            self.scratch
                .stack
                .push(Frame::UndoGroup { group, start, end });
        }
        *captured = value;
    }

    /// The first of the viable targets of a branch. The others are left for backtracking.
    #[inline(always)]
    pub(super) fn take_branch(&mut self, targets: u32, viable: u64, at: usize) -> Pc {
        let others = viable & (viable - 1);
        if others != 0 {
            self.scratch.stack.push(Frame::Branch {
                targets,
                viable: others,
                at,
            });
        }
        self.program.targets[(targets + viable.trailing_zeros()) as usize]
    }

    /// Drops the choices above `height`. What they changed must still be undone for those below, for
    /// which the oldest frame of each register and group is enough. Keeping them all would make
    /// recursion through an atomic group quadratic in its depth.
    pub(super) fn cut(&mut self, height: usize) {
        let stack = &mut self.scratch.stack;
        if height == 0 {
            return stack.clear();
        }
        self.fuel -= (stack.len() - height) as isize / 4;
        let is_new = |seen: &mut u128, number: u32| {
            let bit = 1_u128.unbounded_shl(number);
            std::mem::replace(seen, *seen | bit) & bit == 0
        };
        let (mut kept, mut registers, mut groups, mut calls) = (height, 0, 0, 0);
        for index in height..stack.len() {
            stack[kept] = stack[index];
            kept += usize::from(match stack[index] {
                Frame::UndoRegister { register, .. } => is_new(&mut registers, register),
                Frame::UndoGroup { group, .. } => is_new(&mut groups, group),
                Frame::UndoCall { .. } => is_new(&mut calls, 0),
                _ => false,
            });
        }
        stack.truncate(kept);
    }

    /// Goes back to the latest choice that has another way, and returns the instruction and the offset of that way.
    #[inline(never)]
    pub(super) fn backtrack<const MEMO: bool>(&mut self) -> Result<Option<(Pc, usize)>, Halt> {
        while let Some(frame) = self.scratch.stack.pop() {
            let resumed = match frame {
                Frame::UndoRegister { register, value } => {
                    self.scratch.registers[register as usize] = value;
                    continue;
                }
                Frame::UndoGroup { group, start, end } => {
                    self.groups[group as usize] = (start != NOWHERE).then_some(start..end);
                    continue;
                }
                Frame::UndoCall { call, count } => {
                    self.call = call;
                    self.forget_calls(count);
                    continue;
                }
                Frame::Retry { pc, at } => Some((pc, at)),
                Frame::Branch {
                    targets,
                    viable,
                    at,
                } => Some((self.take_branch(targets, viable, at), at)),
                Frame::Shrink { pc, least, at } => {
                    self.resume_run(pc, |this, run, _| this.shrink(pc, run, least, at))
                }
                Frame::Grow { pc, at, more } => self.resume_run(pc, |this, run, choice| {
                    this.grow::<MEMO>(pc, run, choice, at, more)
                }),
                Frame::Seek { pc, from, to } => {
                    self.resume_run(pc, |this, run, _| this.seek(pc, run, from, to))
                }
                Frame::Verb { control, at } => {
                    self.obey(control, at);
                    None
                }
            };
            self.spend(1)?;
            if resumed.is_some_and(|(pc, at)| MEMO || !self.is_repeat(pc, at)) {
                return Ok(resumed);
            }
        }
        Ok(None)
    }

    #[cold]
    fn obey(&mut self, control: Control, at: usize) {
        self.failure = match control {
            Control::Then(height) => return self.cut(self.register(height)),
            Control::Prune => Outcome::Failed,
            Control::Skip => Outcome::SkipTo(self.input.base + at),
            Control::Commit => Outcome::GaveUp,
        };
        self.scratch.stack.clear();
    }
}

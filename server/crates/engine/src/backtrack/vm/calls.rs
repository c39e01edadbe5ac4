//! Recursion and subroutine calls.
//!
//! As in PCRE2 and Perl, backtracking can go back into a call that has returned. So a call's record
//! outlives its return, and is dropped only when backtracking passes its start or no choice is open.

use super::Vm;
use super::stack::Frame;
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::program::{NONE, Pc};

#[derive(Clone, Copy)]
pub(super) struct Call {
    group: u32,
    return_to: Pc,
    /// Where in the text it began.
    start: usize,
    /// The call that it was made from, or [`NOWHERE`].
    caller: usize,
}

impl Vm<'_, '_> {
    /// Begins a call, unless it repeats one that has read nothing yet and so would never end.
    pub(super) fn begin_call(&mut self, group: u32, return_to: Pc, start: usize) -> bool {
        let calls = &self.scratch.calls;
        let mut under_way =
            std::iter::successors(calls.get(self.call), |call| calls.get(call.caller))
                .take_while(|call| call.start == start);
        if under_way.any(|call| call.group == group) {
            return false;
        }
        if self.scratch.stack.is_empty() {
            self.forget_calls(self.call.wrapping_add(1));
        }
        let caller = self.call;
        self.switch_call(self.scratch.calls.len());
        let scratch = &mut *self.scratch;
        scratch.calls.push(Call {
            group,
            return_to,
            start,
            caller,
        });
        scratch
            .saved
            .extend(&scratch.registers[..self.program.registers]);
        for captured in self.groups.iter() {
            let captured = captured.clone().unwrap_or(NOWHERE..NOWHERE);
            scratch.saved.extend([captured.start, captured.end]);
        }
        self.fuel -= self.saved_words() as isize / 8;
        true
    }

    /// Puts back what the innermost call has changed, and returns the instruction after that call.
    pub(super) fn end_call(&mut self, keeps_captures: bool) -> Pc {
        let call = self.scratch.calls[self.call];
        let (saved, registers) = (self.call * self.saved_words(), self.program.registers);
        for register in 0..registers {
            let value = self.scratch.saved[saved + register];
            if self.scratch.registers[register] != value {
                self.set_register(register as u32, value);
            }
        }
        // Group 0 holds the effect of `\K`, which stays.
        for group in (1..self.groups.len()).filter(|_| !keeps_captures) {
            let [start, end] =
                [0, 1].map(|side| self.scratch.saved[saved + registers + 2 * group + side]);
            let captured = (start != NOWHERE).then_some(start..end);
            if self.groups[group] != captured {
                self.set_group(group as u32, captured);
            }
        }
        self.switch_call(call.caller);
        call.return_to
    }

    /// Whether the innermost call is of `group`; with [`NONE`], whether there is a call at all.
    pub(super) fn is_in_call(&self, group: u32) -> bool {
        let call = self.scratch.calls.get(self.call);
        call.is_some_and(|call| group == NONE || call.group == group)
    }

    /// Drops the records of all calls but the first `count`.
    pub(super) fn forget_calls(&mut self, count: usize) {
        self.scratch.calls.truncate(count);
        self.scratch.saved.truncate(count * self.saved_words());
    }

    fn switch_call(&mut self, to: usize) {
        let (call, count) = (
            std::mem::replace(&mut self.call, to),
            self.scratch.calls.len(),
        );
        if !self.scratch.stack.is_empty() {
            self.scratch.stack.push(Frame::UndoCall { call, count });
        }
    }

    fn saved_words(&self) -> usize {
        self.program.registers + 2 * self.groups.len()
    }
}

//! A pattern as instructions for the backtracker.

use std::ops::Range;

use derivex_syntax::Node;
use rustc_hash::FxHashSet;

use super::conditions::{ByteKind, Conditions};
use super::input::Input;
use super::layout::Layout;
use super::lookarounds::Lookarounds;
use super::one_pass;
use super::run::Run;
use super::set::Set;
use crate::skip::bytes::ByteSet;
use crate::text::{Reading, Text};

/// The number of an instruction.
pub(super) type Pc = u32;
/// The number of a register, which holds an offset in the text or a height of the stack.
pub(super) type Register = u32;

/// Stands for no group, choice or register.
pub(super) const NONE: u32 = u32::MAX;
/// The count of a run that has no upper bound.
pub(super) const UNBOUNDED: usize = usize::MAX;
/// The most targets of one [`Op::Branch`], which has a bit for each.
pub(super) const MOST_TARGETS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// An instruction. Unless it says otherwise, it either fails or goes on with the next one.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    /// A byte that is a whole symbol.
    Byte(u8),
    /// These bytes of [`Program::literals`], which hold no line break.
    Bytes {
        start: u32,
        end: u32,
    },
    /// One symbol of a set.
    Symbol {
        set: u32,
    },
    /// One symbol of a set, read from right to left.
    SymbolBefore {
        set: u32,
    },
    /// Several symbols of one set, and the group that holds just those, if there is one.
    Run {
        run: u32,
        group: u32,
        choice: u32,
    },
    /// An anchor or a word boundary, by its number in [`Program::assertions`].
    Assert(u32),
    /// A lookaround of one symbol.
    Peek {
        set: u32,
        direction: Direction,
        negated: bool,
    },
    /// A lookaround that the DFA answers.
    Ask {
        lookaround: u32,
        negated: bool,
        waiver: Waiver,
    },
    /// Jumps over the run that comes next, which takes at least `min` symbols, if its end from here is known.
    Recall {
        slot: u32,
        min: u32,
    },
    /// Notes that a run led to a match, with its start in the register `ends` and its end in the next.
    Remember {
        slot: u32,
        ends: Register,
    },
    /// Tries in turn those of the targets from `targets` on that `table` allows for the next byte.
    Branch {
        table: u32,
        targets: u32,
        choice: u32,
    },
    Jump(Pc),
    Fail,
    /// Puts the current offset in a register.
    Save(Register),
    /// Ends a group whose other end is in `from`.
    Capture {
        group: u32,
        from: Register,
    },
    Unset {
        group: u32,
    },
    /// Jumps if the text has not moved on since `since` was saved.
    JumpIfEmpty {
        since: Register,
        to: Pc,
    },
    /// Fails if the text has not moved on since `since` was saved.
    FailIfEmpty {
        since: Register,
    },
    Backreference {
        group: u32,
        ignore_case: bool,
        unset_matches: bool,
        direction: Direction,
    },
    /// Begins a part that is matched only once: saves the stack's height in `height`, and the offset
    /// in the register after it. If the part fails, matching goes on at `otherwise`, if there is one.
    Enter {
        height: Register,
        otherwise: Pc,
        /// For a lookaround, where matching goes on if its body matches.
        then: Pc,
    },
    /// Drops the choices that were opened since `height` was saved.
    Cut {
        height: Register,
    },
    /// Goes back to the offset in a register.
    Restore(Register),
    /// Fails unless the offset is the one in a register.
    Expect(Register),
    /// Moves so many symbols to the left.
    StepBack(u32),
    /// Calls the pattern of a group, which starts at `entry`.
    Call {
        entry: Pc,
        group: u32,
    },
    Return {
        keeps_captures: bool,
    },
    JumpUnlessCaptured {
        group: u32,
        to: Pc,
    },
    /// Jumps unless the innermost call is of `group`; with [`NONE`], unless there is a call at all.
    JumpUnlessInCall {
        group: u32,
        to: Pc,
    },
    /// `\G`.
    SearchStart,
    /// Leaves a frame that takes effect when backtracking reaches it.
    Verb(Control),
    /// In a match that is known: if no choice is open then the rest has to match, so jumps to its end.
    Leap(Pc),
    Done,
}

/// When a lookaround in a known match need not be asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Waiver {
    Never,
    /// When no choice is open.
    IfCertain,
    /// Also when no other path reaches the end of the match.
    IfOnlyPath,
}

/// What backtracking into a control verb does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Control {
    Commit,
    Prune,
    Skip,
    /// Backtracks on from the height in this register, which is where a branch began.
    Then(Register),
}

/// Lengths from this on are not told apart.
pub(super) const LONG: usize = 31;

/// A bit for each target of a branch that may succeed.
pub(super) struct BranchTable {
    /// By the next byte, and last for the end of a known match or of the window.
    pub by_byte: [u64; 257],
    /// By the number of bytes that are left of a known match, if the branch is not nested.
    pub by_length: [u64; LONG + 1],
}

/// An iteration that may match nothing, and so is checked at its end.
#[derive(Clone, Copy)]
pub(super) struct Iteration {
    /// Where it began.
    pub since: Register,
    /// The iteration around it, or [`NONE`].
    pub outer: u32,
}

/// A compiled pattern.
#[derive(Default)]
pub(crate) struct Program {
    pub(super) ops: Vec<Op>,
    pub(super) literals: Vec<u8>,
    pub(super) sets: Vec<Set>,
    pub(super) runs: Vec<Run>,
    pub(super) assertions: Vec<Conditions>,
    pub(super) tables: Vec<BranchTable>,
    pub(super) targets: Vec<Pc>,
    pub(super) lookarounds: Lookarounds,
    /// The lookahead, among those, for a regular pattern that matches wherever this one does.
    pub(super) approximation: Option<u32>,
    /// For each [`ByteKind`] before a match, the bytes that the match can start with.
    pub(super) first_bytes: [ByteSet; ByteKind::COUNT],
    pub(super) registers: usize,
    /// The groups that instructions read, which must be unset before each attempt.
    pub(super) read_groups: Vec<u32>,
    pub(super) iterations: Vec<Iteration>,
    /// For each number of a choice, the innermost of `iterations` around it. A choice takes one
    /// number, and one more for each iteration around it.
    pub(super) choices: Vec<u32>,
    /// Whether a choice, an offset and the empty iterations decide what follows, so that none
    /// needs a second visit.
    pub(super) is_memoizable: bool,
    /// Whether a loop relies on that, as it does under the rule of Rust and Go.
    pub(super) needs_memo: bool,
    /// The instructions at which a choice that is not nested goes on; none if there is a verb.
    pub(super) outer_resumptions: FxHashSet<Pc>,
    pub(super) layout: Option<Layout>,
    pub(super) reading: Reading,
}

impl Program {
    /// A regular pattern that matches wherever an attempt of a search can have an effect, if one is known.
    pub fn approximation(&self) -> Option<&Node> {
        self.approximation
            .map(|number| self.lookarounds.body(number))
    }

    /// Sets the groups of a known match, which must all be unset, if that takes no backtracking and
    /// no copy of a rope. Otherwise they stay unset.
    #[inline(always)]
    pub fn place_groups(
        &self,
        text: Text,
        span: Range<usize>,
        groups: &mut [Option<Range<usize>>],
    ) -> bool {
        self.layout
            .as_ref()
            .is_some_and(|layout| layout.place(text, &span, groups))
            || text.as_flat().is_some_and(|bytes| {
                self.read_in_one_pass(&mut Input::whole(bytes, self.reading), span, groups)
            })
    }

    #[inline(never)]
    pub(super) fn read_in_one_pass(
        &self,
        input: &mut Input,
        span: Range<usize>,
        groups: &mut [Option<Range<usize>>],
    ) -> bool {
        if self.registers > one_pass::REGISTERS || self.needs_memo {
            return false;
        }
        let is_read = one_pass::read_groups(self, input, span, groups);
        if !is_read {
            groups.fill(None);
        }
        is_read
    }
}

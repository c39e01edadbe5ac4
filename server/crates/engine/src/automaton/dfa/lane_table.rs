//! The transitions of [lanes](super::lanes), which never stop or go back.
//!
//! After a match the ordinary walk starts afresh, so here that restart is part of the transition. The
//! walk may also read on in vain for a longer match, as `\d+(\.\d+)?` does in `12. a`, and then go
//! back. A lane instead runs the next search, the *follower*, beside the first from where that last
//! accepted. If the first accepts again, the follower starts over; if it dies, the follower takes
//! its place.

use rustc_hash::FxHashMap;

use super::transition::Transition;
use super::{Dfa, Row, flag};
use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Entry, Machine};
use crate::error::Halt;

// The flags that a lane records at a symbol. The first means the same as `flag::BEGIN`.
pub(super) const BEGIN: u8 = 1;
/// A match that is not empty ends before this symbol.
pub(super) const END: u8 = 1 << 1;
/// With `END` or `TENTATIVE_END`: that match may have started later than the last `BEGIN`.
pub(super) const UNSURE_START: u8 = 1 << 2;
/// There is an empty match before this symbol.
pub(super) const EMPTY: u8 = 1 << 3;
pub(super) const STUCK: u8 = 1 << 4;
/// A match that is not empty ends before this symbol, unless it grows. A follower starts here.
pub(super) const TENTATIVE_END: u8 = 1 << 5;
/// The follower's transition has `flag::BEGIN`.
pub(super) const FOLLOWER_BEGIN: u8 = 1 << 6;
/// The last `TENTATIVE_END` is final, and its follower is now the search.
pub(super) const CONFIRMED: u8 = 1 << 7;

/// An entry has its target's row above a byte of flags. If it is unknown, it has this bit and its
/// own index there instead, so that the step after it fails its bounds check.
pub(super) const UNKNOWN: u32 = 1 << 23;

/// The DFA's rows of a search and of its follower.
type LaneState = (Row, Option<Row>);

/// Its first column is for bytes that start no symbol, and each class has the column after its number.
#[derive(Default)]
pub(super) struct LaneTable {
    pub entries: Vec<u32>,
    states: Vec<LaneState>,
    rows: FxHashMap<LaneState, Row>,
}

impl Dfa {
    /// The row of the lane table for a search that is at `row`, with its follower if it has one.
    pub(super) fn lane_row(&mut self, row: Row, follower: Option<Row>) -> Row {
        let LaneTable {
            entries,
            states,
            rows,
        } = &mut self.lanes;
        *rows.entry((row, follower)).or_insert_with(|| {
            let first = entries.len() as Row;
            entries.push(first << 8);
            entries
                .extend((first + 1..first + (1 << self.shift)).map(|index| (UNKNOWN | index) << 8));
            states.push((row, follower));
            first
        })
    }

    /// Computes the entry at an index of the lane table.
    #[cold]
    pub(super) fn lane_entry(
        &mut self,
        machine: &Machine,
        entry: Entry,
        index: usize,
    ) -> Result<u32, Halt> {
        let class = ((index & ((1 << self.shift) - 1)) - 1) as Class;
        let (row, follower) = self.lanes.states[index >> self.shift];
        let fresh = self.start(entry, self.state(row).context());
        let (mut transition, mut flags, mut next_follower) =
            (self.transition(machine, row, class)?, 0, None);
        let unsure = if_set(!transition, flag::FROM_BEGIN, UNSURE_START);
        match (outcome(transition), follower) {
            (FINAL_MATCH, _) => {
                (transition, flags) = (
                    self.transition(machine, fresh, class)?,
                    BEGIN | END | unsure,
                );
            }
            (flag::ACCEPT, _)
                if !self
                    .state(transition & flag::TARGET)
                    .surely_accepts(machine) =>
            {
                next_follower = self.follow(machine, fresh, class)?;
                flags = TENTATIVE_END | unsure;
            }
            (0, Some(follower)) => next_follower = self.follow(machine, follower, class)?,
            (flag::DEAD, Some(follower)) => {
                if let Some(followed) = self.follow(machine, follower, class)? {
                    (transition, flags) = (followed, CONFIRMED);
                }
            }
            _ => {}
        }
        flags |= next_follower.map_or(0, |followed| if_set(followed, flag::BEGIN, FOLLOWER_BEGIN));
        let target = if transition & (flag::ASK | flag::DEAD) == 0 {
            flags |= if_set(transition, flag::BEGIN, BEGIN);
            transition & flag::TARGET
        } else {
            let is_empty_match = outcome(transition) == FINAL_MATCH | flag::FROM_HERE;
            flags |= if is_empty_match { BEGIN | EMPTY } else { STUCK };
            self.start(entry, machine.context(class))
        };
        let target = self.lane_row(
            target,
            next_follower.map(|followed| followed & flag::TARGET),
        );
        self.lanes.entries[index] = target << 8 | u32::from(flags);
        Ok(self.lanes.entries[index])
    }

    /// A follower's transition. It is given up if it accepts or asks, for which a record has no room.
    fn follow(
        &mut self,
        machine: &Machine,
        follower: Row,
        class: Class,
    ) -> Result<Option<Transition>, Halt> {
        let transition = self.transition(machine, follower, class)?;
        Ok((outcome(transition) == 0).then_some(transition))
    }
}

const FINAL_MATCH: u32 = flag::DEAD | flag::ACCEPT;

/// The flags that say whether a search simply goes on.
fn outcome(transition: Transition) -> u32 {
    transition & (flag::ASK | flag::DEAD | flag::ACCEPT | flag::FROM_HERE)
}

fn if_set(transition: Transition, flag: u32, recorded: u8) -> u8 {
    if transition & flag == 0 { 0 } else { recorded }
}

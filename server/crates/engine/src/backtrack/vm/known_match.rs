//! Finds the groups of a match whose ends are known.
//!
//! Knowing that there is a match saves work. When no choice is open, the path so far is the right
//! one, so whatever comes next must succeed and need not be tested. A lookaround that may read far
//! is even passed with choices open, on trust; if no other path reaches the end, it did hold.
//!
//! Nearly every match is settled in a few steps for each byte. One that is not is tried again with
//! a memo of the choices visited at each offset, which bounds the time by their product.

use std::ops::Range;

use super::Vm;
use crate::backtrack::program::{NONE, Waiver};
use crate::error::Halt;
use crate::limits;

/// The steps for each byte of a match, and for a match of any length, before the memo is used.
const STEPS_PER_BYTE: usize = if cfg!(test) { 1 } else { 8 };
const STEPS_PER_MATCH: usize = if cfg!(test) { 2 } else { 256 };
/// The most bits that the memo may take.
const VISITS: usize = 1 << 28;

/// What may go untested.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    Nothing,
    /// What must succeed because no choice is open.
    LastWay,
    /// That, and far lookarounds.
    Lookarounds,
    /// The same, and one such lookaround has been passed with a choice open.
    LookaroundsInDoubt,
    /// Only far lookarounds, while a second path is looked for.
    LookaroundsOnly,
}

impl Vm<'_, '_> {
    /// Sets the groups, which must all be unset, and says whether the pattern does match `span`.
    #[inline(always)]
    pub(in crate::backtrack) fn find_groups(
        &mut self,
        span: Range<usize>,
        search_start: usize,
    ) -> Result<bool, Halt> {
        self.known = span.start - self.input.base..span.end - self.input.base;
        (self.limit, self.search_start) = (self.known.end, search_start);
        if self
            .program
            .read_in_one_pass(&mut self.input, self.known.clone(), self.groups)
        {
            return Ok(true);
        }
        if self.program.is_memoizable && !self.program.needs_memo {
            self.allow(STEPS_PER_MATCH + STEPS_PER_BYTE * span.len());
            self.trust = Trust::Lookarounds;
            let end = self.first_path::<false>(self.known.start);
            if matches!(end, Ok(Some(_))) && self.trust == Trust::Lookarounds {
                return Ok(true);
            }
        }
        self.find_groups_with_care()
    }

    #[inline(never)]
    fn find_groups_with_care(&mut self) -> Result<bool, Halt> {
        let Range { start, end } = self.known;
        self.allow(
            limits::BACKTRACKING_STEPS
                .saturating_add((end - start).saturating_mul(limits::STEPS_PER_BYTE)),
        );
        let visits = self.program.choices.len().saturating_mul(end - start + 1);
        if !self.program.is_memoizable || visits > VISITS {
            self.groups.fill(None);
            self.trust = Trust::LastWay;
            return Ok(self.first_path::<false>(start)?.is_some());
        }
        let first_path = |this: &mut Self, trust| {
            this.groups.fill(None);
            this.scratch.visits.clear();
            this.scratch.visits.resize(visits.div_ceil(64), 0);
            this.trust = trust;
            Ok(this.first_path::<true>(start)?.is_some())
        };
        let is_found = first_path(self, Trust::Lookarounds)?;
        if !is_found || self.trust == Trust::Lookarounds || self.is_only_path()? {
            return Ok(is_found);
        }
        first_path(self, Trust::LastWay)
    }

    /// Whether no path but the one just found reaches the end, even if all far lookarounds hold.
    fn is_only_path(&mut self) -> Result<bool, Halt> {
        self.scratch.first_groups.clear();
        self.scratch.first_groups.extend_from_slice(self.groups);
        // A second path may join the first, so the choices on that must count as unvisited.
        self.scratch.visits.fill(0);
        self.trust = Trust::LookaroundsOnly;
        let is_only = self.next_path::<true>()?.is_none();
        self.groups.clone_from_slice(&self.scratch.first_groups);
        Ok(is_only)
    }

    /// Whether the rest of the program is sure to match from here.
    #[inline(always)]
    pub(super) fn must_succeed(&self) -> bool {
        self.scratch.stack.is_empty()
            && !matches!(self.trust, Trust::Nothing | Trust::LookaroundsOnly)
    }

    /// Whether to take a far lookaround to hold without asking.
    pub(super) fn waives(&mut self, waiver: Waiver) -> bool {
        match self.trust {
            _ if waiver == Waiver::Never => false,
            _ if self.must_succeed() => true,
            _ if waiver == Waiver::IfCertain => false,
            Trust::Nothing | Trust::LastWay => false,
            Trust::LookaroundsOnly => true,
            Trust::Lookarounds | Trust::LookaroundsInDoubt => {
                self.trust = Trust::LookaroundsInDoubt;
                true
            }
        }
    }

    /// Notes a visit to a choice, and says whether it may lead to anything new.
    ///
    /// What follows a choice also depends on which of the iterations around it have read nothing
    /// yet. If one has not, neither have those inside it, so their number says which.
    #[inline]
    pub(super) fn is_first_visit(&mut self, choice: u32, at: usize) -> bool {
        if choice == NONE || at > self.known.end {
            return choice == NONE;
        }
        let (mut number, mut iteration) = (choice as usize, self.program.choices[choice as usize]);
        while let Some(around) = self.program.iterations.get(iteration as usize)
            && self.register(around.since) == at
        {
            (number, iteration) = (number + 1, around.outer);
        }
        let bit = (at - self.known.start) * self.program.choices.len() + number;
        let word = &mut self.scratch.visits[bit / 64];
        let is_first = *word >> (bit % 64) & 1 == 0;
        *word |= 1 << (bit % 64);
        is_first
    }
}

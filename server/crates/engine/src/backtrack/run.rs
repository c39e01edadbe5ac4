//! A repetition of one set, and where it can end.
//!
//! Each function takes a `limit` at which the run stops at the latest: the end of the window, or of
//! a known match. The byte there predicts nothing.

use super::input::Input;
use super::program::UNBOUNDED;
use super::set::{Set, Skipper, Verdict};
use crate::text::is_continuation;

pub(super) struct Run {
    pub set: Set,
    pub min: usize,
    /// How many symbols it may take beyond `min`, or [`UNBOUNDED`].
    pub more: usize,
    pub order: Order,
    /// Whether it is in a lookaround, an atomic group or a call. Otherwise it stops at the end of a known match.
    pub is_nested: bool,
    /// Whether it is `X*` or `X+`, and gives nothing back if it is ASCII.
    pub is_simple: bool,
    /// Whether it ends where a known match does.
    pub is_last: bool,
    /// Whether what follows it may match at its limit. At the end of a known match, that can read nothing.
    pub may_end_at_limit: bool,
    /// Passes the members.
    pub members: Skipper,
    /// Passes the bytes that what follows cannot start with.
    pub dead_ends: Skipper,
    pub literal: Literal,
    /// For a lazy run, passes the members other than the rarest byte of `literal`, or else those of `dead_ends`.
    pub far_from_end: Skipper,
    /// The backreference that follows it, if one does.
    pub reference: Option<Reference>,
}

/// The order in which a run tries its lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Order {
    /// Only the longest: the run is possessive, or what follows can start with none of its members.
    LongestOnly,
    /// Longest first, but only a symbol beyond ASCII is ever worth giving back.
    LongestOnlyIfAscii,
    LongestFirst,
    ShortestFirst,
}

/// Up to four bytes that must come right after a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    /// In little-endian order, with ones in `mask` for the bytes that are there.
    pub bytes: u32,
    pub mask: u32,
    /// The offset of the rarest of them.
    pub rarest: usize,
}

/// A backreference that comes `distance` symbols after a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reference {
    pub group: u32,
    pub ignore_case: bool,
    pub distance: u32,
    /// Whether the run can cross lines, so that a substring search for the captured text pays.
    pub is_far: bool,
}

impl Run {
    /// The only end of a simple run from `start`, unless it meets a symbol that has to be decoded.
    /// The run fails if that is less than `min` bytes on.
    #[inline(always)]
    pub fn simple_end(&self, input: &mut Input, start: usize, limit: usize) -> Option<usize> {
        let end = self.members.skip(input.bytes, start, limit);
        match input.bytes.get(end) {
            Some(&byte) if end < limit => {
                (self.set.verdict(byte) == Verdict::Outside).then_some(end)
            }
            _ => {
                input.depends_on(end);
                Some(end)
            }
        }
    }

    /// Where the symbols that it must take end.
    #[inline(always)]
    pub fn take_least(&self, input: &mut Input, start: usize, limit: usize) -> Option<usize> {
        let (end, taken) = self.take(input, start, self.min, limit);
        (taken == self.min && end <= limit).then_some(end)
    }

    /// Where it ends if it takes all that it can from `least` on. The caller notes whether its
    /// result depends on the end of the window.
    #[inline(always)]
    pub fn take_most(&self, input: &mut Input, least: usize, limit: usize) -> usize {
        if self.more != UNBOUNDED {
            return self.take(input, least, self.more, limit).0;
        }
        let mut at = least;
        loop {
            at = self.members.skip(input.bytes, at, limit);
            let before = at;
            while at < limit
                && self.set.verdict(input.bytes[at]) == Verdict::Undecided
                && let Some(end) = input.decoded_member_at(&self.set, at)
            {
                at = end;
            }
            if at == before || at >= limit || self.set.verdict(input.bytes[at]) != Verdict::Member {
                return at;
            }
        }
    }

    /// Takes up to `most` members, and returns where they end and how many they are.
    #[inline(always)]
    fn take(&self, input: &mut Input, mut at: usize, most: usize, limit: usize) -> (usize, usize) {
        for taken in 0..most {
            input.depends_on(at);
            match (at < limit).then(|| input.member_at(&self.set, at)) {
                Some(Some(end)) => at = end,
                _ => return (at, taken),
            }
        }
        (at, most)
    }

    /// Whether a shorter run than the one that has `optional` beyond its least may lead to a match.
    #[inline(always)]
    pub fn gives_back(&self, optional: &[u8]) -> bool {
        match self.order {
            Order::LongestOnly => false,
            Order::LongestOnlyIfAscii => !optional.is_ascii(),
            Order::LongestFirst | Order::ShortestFirst => !optional.is_empty(),
        }
    }

    /// Whether what follows the run can start at `at`.
    #[inline(always)]
    pub fn may_end_at(&self, input: &Input, at: usize, limit: usize) -> bool {
        match at < limit {
            true => !self.dead_ends.passes(input.bytes[at]) && self.has_literal_at(input, at),
            false => self.may_end_at_limit,
        }
    }

    #[inline(always)]
    fn has_literal_at(&self, input: &Input, at: usize) -> bool {
        let Literal { bytes, mask, .. } = self.literal;
        let next = input.bytes[at..].first_chunk();
        next.is_none_or(|&next| u32::from_le_bytes(next) & mask == bytes)
    }

    /// The last offset in `least..at` at which what follows the run can start.
    #[inline(always)]
    pub fn end_before(&self, input: &Input, least: usize, mut at: usize) -> Option<usize> {
        loop {
            at = self.dead_ends.skip_back(input.bytes, least, at)?;
            if self.has_literal_at(input, at) {
                return Some(at - usize::from(input.splits_crlf(at)));
            }
        }
    }

    /// The first offset from `at` on at which what follows the run can start, if at most `more`
    /// members lead there, and how many more it may take then.
    /// Otherwise the error is where the members end.
    #[inline(always)]
    pub fn end_from(
        &self,
        input: &mut Input,
        mut at: usize,
        mut more: usize,
        limit: usize,
    ) -> Result<(usize, usize), usize> {
        loop {
            if more == UNBOUNDED {
                // All up to the stop are members, and no literal has its rarest byte among them.
                let stop = self.far_from_end.skip(input.bytes, at, limit);
                at = at.max(stop.saturating_sub(self.literal.rarest));
                while at < stop && (is_continuation(input.bytes[at]) || input.splits_crlf(at)) {
                    at += 1;
                }
            }
            if at >= limit || self.may_end_at(input, at, limit) {
                input.depends_on(at);
                return Ok((at, more));
            }
            (at, more) = self.take_one(input, at, more).ok_or(at)?;
        }
    }

    /// The offset and the count that are left after one more member.
    #[inline(always)]
    pub fn take_one(&self, input: &mut Input, at: usize, more: usize) -> Option<(usize, usize)> {
        let fewer = more.checked_sub(usize::from(more != UNBOUNDED))?;
        Some((input.member_at(&self.set, at)?, fewer))
    }
}

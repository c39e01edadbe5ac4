//! Drops the matches that have another spelling than the query names, or too high a penalty.

use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashSet;

use super::{Carry, Output, Scanner};
use crate::error::Halt;
use crate::plausibility::{Judge, Penalty};
use crate::text::Reader;

/// The texts that a match may have, in UTF-8.
pub(crate) type Spellings = FxHashSet<Box<[u8]>>;

/// Passes on some of the matches of another scanner.
pub(crate) struct Filtered<'a> {
    pub inner: Box<dyn Scanner<'a> + 'a>,
    pub judge: Judge<'a>,
    pub spellings: Option<&'a Spellings>,
    pub ceiling: Penalty,
}

impl<'a> Scanner<'a> for Filtered<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        self.inner.reader()
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let (judge, spellings, ceiling) = (&mut self.judge, self.spellings, self.ceiling);
        judge.reader.reach = block.clone();
        let exit = self
            .inner
            .scan_with_starts(block, is_last, entry, &mut |found| {
                let is_kept = spellings
                    .is_none_or(|kept| kept.contains(judge.reader.window(found.start, found.end)))
                    && (ceiling == Penalty::MAX || judge.penalty_up_to(found, ceiling).is_some());
                match is_kept && output.emit(found).is_err() {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            })?;
        self.inner.reader().extend_reach(judge.reader.reach.clone());
        Ok(exit)
    }
}

//! The groups of a match whose range does not say how it was found.
//!
//! With `\K` the attempt began before the match, and with `\G` it depended on the match before.
//! So the search is run again without `\K`, from the last match that was read or from the nearest
//! byte that no match can hold, as far as the match in question.

use std::ops::{ControlFlow, Range};

use super::{Group, GroupFinder};
use crate::error::Error;
use crate::query::Match;
use crate::query::regular::without_reset_start;
use crate::scan::search_start_range;
use crate::searcher::Searcher;
use crate::text::{Reader, WINDOW};

impl<'a> GroupFinder<'a> {
    #[inline(never)]
    pub(super) fn find_from_origin(
        &mut self,
        found: Match,
        groups: &mut [Group],
    ) -> Result<(), Error> {
        let last_end = std::mem::replace(&mut self.last_end, found.end);
        let resumed = (0 < last_end && last_end <= found.start).then_some(last_end);
        // A search that began in the middle of the text has matches that the whole text's has not.
        let mut reader = Reader::new(self.text, self.searcher.0.options.reading);
        let before = |&at: &usize| reader.symbol_before(at).map(|(_, start)| start);
        let midway = std::iter::successors(Some(found.start), before).take(WINDOW);
        for from in resumed.into_iter().chain([0]).chain(midway) {
            let Some((span, search_start)) = self.attempt_behind(found, from)? else {
                continue;
            };
            self.find_exact(
                &self.searcher.group_programs().exact,
                span.clone(),
                search_start,
                groups,
            )?;
            if groups[0].as_ref().map_or(span.start, |kept| kept.start) == found.start {
                return Ok(());
            }
            groups.fill(None);
        }
        Err(Error::Limit(
            "the text there is not a match of this search".into(),
        ))
    }

    /// In the search from `from`, the attempt that ended where `found` does, and where `\G` held for it.
    fn attempt_behind(
        &self,
        found: Match,
        from: usize,
    ) -> Result<Option<(Range<usize>, usize)>, Error> {
        let whole = self.without_reset_start()?;
        let last_in = |range: Range<usize>, is_wanted: &dyn Fn(Match) -> bool| {
            let mut last = None;
            whole.for_each_from(self.text, from, range, self.cancel, |other| {
                last = Some(other).filter(|&other| is_wanted(other)).or(last);
                ControlFlow::Continue(())
            })?;
            Ok::<_, Error>(last)
        };
        let is_behind = |other: Match| other.end == found.end && other.start <= found.start;
        let Some(attempt) = last_in(found.start..found.start, &is_behind)? else {
            return Ok(None);
        };
        let previous = match search_start_range(&self.searcher.0.pattern.root) {
            Some(bytes) => {
                let near = attempt.start.saturating_sub(bytes)..attempt.start;
                last_in(near, &|other| other.start < attempt.start)?
            }
            None => None,
        };
        Ok(Some((
            attempt.range(),
            previous.map_or(from, |previous| previous.end),
        )))
    }

    fn without_reset_start(&self) -> Result<&'a Searcher, Error> {
        let compile = || {
            self.searcher
                .with_root(without_reset_start(&self.searcher.0.pattern.root))
        };
        let whole = self.searcher.group_programs().whole.get_or_init(compile);
        whole.as_ref().map_err(Error::clone)
    }
}

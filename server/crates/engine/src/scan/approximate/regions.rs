//! Finds the regions that may hold candidates, and has the matches of each chosen.
//!
//! The sieve, or else the DFA, gives *hits*: offsets such that every candidate holds or touches one.
//! The pattern's lengths bound how far a candidate can reach from its hit, so each hit stands for a
//! stretch of text. Stretches that overlap are joined, and the results are the regions.

use std::ops::Range;

use derivex_syntax::Node;

use super::cache::{Cache, Caches};
use crate::error::{Cancel, Halt};
use crate::query::Match;
use crate::scan::{Carry, Options, Output, Plan, Scanner};
use crate::skip::sieve::{Extent, Measure, Scratch, Sieve};
use crate::text::{Reader, Text};

/// How far beyond its end a block first looks for a cut.
const LOOKAHEAD: usize = if cfg!(test) { 4 } else { 192 };

/// A way to choose the matches of a region.
pub(super) trait Method: Send + Sync {
    type Chooser<'a>: Chooser<'a>
    where
        Self: 'a;

    fn chooser<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Self::Chooser<'a>;
}

/// One thread's use of a [`Method`] on one text.
pub(super) trait Chooser<'a> {
    fn reader(&mut self) -> &mut Reader<'a>;

    /// Appends runs of offsets, each as its first and its last, that hold the end of every candidate
    /// in `range`. This stands in for the sieve.
    fn find_ends(
        &mut self,
        range: Range<usize>,
        ends: &mut Vec<(usize, usize)>,
    ) -> Result<(), Halt> {
        ends.push((range.start, range.end));
        Ok(())
    }

    /// False only if the region has no candidate.
    fn may_have_candidate(&mut self, _region: Range<usize>) -> Result<bool, Halt> {
        Ok(true)
    }

    /// Appends the matches of a region, in order.
    fn choose(&mut self, region: Range<usize>, matches: &mut Vec<Match>) -> Result<(), Halt>;
}

pub(super) struct Regions<M> {
    method: M,
    sieve: Option<Sieve>,
    caches: Option<Caches>,
    measure: Measure,
    /// What a candidate can have before its hit, and after it. Nothing, if a hit is its very end.
    before: Extent,
    after: Option<Extent>,
}

impl<M: Method> Regions<M> {
    pub fn new(method: M, sieve: Option<Sieve>, root: &Node, options: Options) -> Self {
        let mut whole = Extent::default();
        whole.append(&[root]);
        Regions {
            method,
            caches: options.shortcuts.and_then(|_| Caches::new(root, options)),
            measure: Measure::new(root, options.edits as usize),
            before: sieve.as_ref().map_or(whole, |sieve| sieve.before),
            after: sieve
                .as_ref()
                .map(|sieve| sieve.after)
                .filter(|after| !after.is_empty()),
            sieve,
        }
    }
}

impl<M: Method> Plan for Regions<M> {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Scan {
            plan: self,
            chooser: self.method.chooser(text, cancel),
            cancel,
            cache: self.caches.as_ref().map(Caches::take),
            scratch: Scratch::default(),
            hits: Vec::new(),
            matches: Vec::new(),
        })
    }
}

struct Scan<'a, M: Method> {
    plan: &'a Regions<M>,
    chooser: M::Chooser<'a>,
    cancel: &'a Cancel,
    cache: Option<Cache<'a>>,
    scratch: Scratch,
    /// Runs of hits, each as its first and its last.
    hits: Vec<(usize, usize)>,
    matches: Vec<Match>,
}

impl<'a, M: Method> Scanner<'a> for Scan<'a, M> {
    fn reader(&mut self) -> &mut Reader<'a> {
        self.chooser.reader()
    }

    /// Looks for hits up to `limit`, a little beyond the block. That is far enough if no later hit can
    /// reach back into the last region or the block; otherwise it looks twice as far, and goes on.
    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        _: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let Regions {
            measure,
            before,
            after,
            ..
        } = self.plan;
        let start = block.start + entry.skip;
        if start >= block.end {
            return Ok(Carry::skipping(&block, start));
        }
        // All regions before `region` are done, and all hits before `searched` are in one or the other.
        let (mut region, mut searched) = (start..start, start);
        let (mut lookahead, mut last_walk) = (LOOKAHEAD, (0, 0));
        'search: loop {
            let reader = self.chooser.reader();
            let limit = reader.snap(reader.len().min(block.end + lookahead));
            let is_break = |byte| byte == b'\n' || byte == b'\r';
            let line_end = (measure.is_within_lines)
                .then(|| reader.find(searched.max(block.end)..limit, is_break))
                .flatten();
            let limit = line_end.unwrap_or(limit);
            let is_cut = line_end.is_some() || limit == reader.len();

            let from = measure.left(before, reader, start, searched);
            self.find_hits(from..limit)?;
            for index in 0..self.hits.len() {
                let (first, last) = self.hits[index];
                if last < searched {
                    continue;
                }
                // One byte less tells a stretch that overlaps the region from one that only touches it.
                let floor = start.max(region.end.saturating_sub(1));
                let left = measure.left(before, self.chooser.reader(), floor, first);
                if left > floor && left >= region.end {
                    if left >= block.end {
                        break 'search;
                    }
                    self.emit_matches(std::mem::replace(&mut region, left..left), output)?;
                }
                let right = match after {
                    Some(after) => {
                        measure.right(after, self.chooser.reader(), last, &mut last_walk)
                    }
                    None => last,
                };
                region.end = region.end.max(right);
            }
            let cut = region.end.max(block.end);
            if is_cut || measure.left(before, self.chooser.reader(), cut - 1, limit) >= cut {
                region.end = region.end.min(limit);
                break;
            }
            (searched, lookahead) = (limit, lookahead * 2);
        }
        let cut = region.end;
        self.emit_matches(region, output)?;
        Ok(Carry::skipping(&block, cut))
    }
}

impl<M: Method> Scan<'_, M> {
    fn find_hits(&mut self, range: Range<usize>) -> Result<(), Halt> {
        self.hits.clear();
        match &self.plan.sieve {
            Some(sieve) => sieve.find_hits(
                self.chooser.reader(),
                range,
                &mut self.scratch,
                self.cancel,
                &mut self.hits,
            ),
            None => self.chooser.find_ends(range, &mut self.hits),
        }
    }

    #[inline(always)]
    fn emit_matches(&mut self, region: Range<usize>, output: &mut Output) -> Result<(), Halt> {
        if self.emit_through_cache(region.clone(), output)? {
            return Ok(());
        }
        self.emit_from_long(region, output)
    }

    /// If no candidate holds a line break, each line of a long region may be short enough for the cache.
    #[inline(never)]
    fn emit_from_long(
        &mut self,
        mut region: Range<usize>,
        output: &mut Output,
    ) -> Result<(), Halt> {
        let by_line = self.plan.measure.is_within_lines && self.cache.is_some();
        while !region.is_empty() {
            let is_break = |byte| byte == b'\n' || byte == b'\r';
            let line_end = by_line.then(|| self.chooser.reader().find(region.clone(), is_break));
            let line = region.start..line_end.flatten().unwrap_or(region.end);
            if line == region || !self.emit_through_cache(line.clone(), output)? {
                self.choose(line.clone())?;
                self.matches
                    .iter()
                    .try_for_each(|&found| output.emit(found))?;
            }
            region.start = self.chooser.reader().snap(region.end.min(line.end + 1));
        }
        Ok(())
    }

    /// Emits the matches of a region and returns true, unless it is too long for the cache.
    #[inline(always)]
    fn emit_through_cache(
        &mut self,
        region: Range<usize>,
        output: &mut Output,
    ) -> Result<bool, Halt> {
        let Some(cache) = &mut self.cache else {
            return Ok(false);
        };
        let Some(key) = cache.key(self.chooser.reader(), region.clone()) else {
            return Ok(false);
        };
        if let Some(mut known) = cache.get(key, region.start) {
            return known
                .try_for_each(|found| output.emit(found))
                .map(|()| true);
        }
        self.choose(region.clone())?;
        if let Some(cache) = &mut self.cache {
            cache.insert(key, region.start, &self.matches);
        }
        self.matches
            .iter()
            .try_for_each(|&found| output.emit(found))?;
        Ok(true)
    }

    #[inline(never)]
    fn choose(&mut self, region: Range<usize>) -> Result<(), Halt> {
        self.cancel.check()?;
        self.matches.clear();
        // A sieve that looks for a part of a loose pattern is often wrong, and one walk shows it.
        let Regions {
            sieve,
            before,
            after,
            ..
        } = self.plan;
        let is_doubtful =
            sieve.is_some() && (before.is_open() || after.is_some_and(|after| after.is_open()));
        if is_doubtful && !self.chooser.may_have_candidate(region.clone())? {
            return Ok(());
        }
        self.chooser.choose(region, &mut self.matches)
    }
}

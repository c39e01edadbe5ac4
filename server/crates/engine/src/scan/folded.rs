//! Runs another scanner on the folded text, and maps its matches back.
//!
//! Only an excerpt round the block is folded. If the scanner reads up to an end of the excerpt that is
//! not an end of the text, its result is thrown away and the block is scanned again with a margin
//! twice as wide. The carries count bytes of the folded text from the start of a block, which is the
//! same whatever excerpt the block is in.

use std::ops::{ControlFlow, Range};

use self_cell::self_cell;

use super::{Carry, Output, Plan, Scanner};
use crate::error::{Cancel, Halt};
use crate::fold::{Excerpt, Folding, Margins};
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

/// The bytes beyond a match that may be read if it splits a character, and is measured again.
const REMEASURED: usize = if cfg!(test) { 4 } else { 64 };

struct Input<'a> {
    excerpt: Excerpt,
    plan: &'a dyn Plan,
    cancel: &'a Cancel,
}

type Inner<'a> = Box<dyn Scanner<'a> + 'a>;

self_cell!(
    /// An excerpt and its scanner, which is kept so that what it remembers serves the next block too.
    struct Scan<'a> {
        owner: Input<'a>,
        #[not_covariant]
        dependent: Inner,
    }
);

pub(crate) struct Folded<'a> {
    searcher: &'a Searcher,
    plan: &'a dyn Plan,
    cancel: &'a Cancel,
    folding: Folding,
    /// Reads the original text.
    reader: Reader<'a>,
    scan: Option<Scan<'a>>,
    margins: Margins,
    /// The matches of the block, in the folded text.
    matches: Vec<Match>,
}

impl<'a> Folded<'a> {
    pub fn new(
        searcher: &'a Searcher,
        plan: &'a dyn Plan,
        text: Text<'a>,
        cancel: &'a Cancel,
    ) -> Self {
        Folded {
            searcher,
            plan,
            cancel,
            folding: searcher.0.pattern.folding,
            reader: Reader::new(text, Reading::default()),
            scan: None,
            margins: Margins::USUAL,
            matches: Vec::new(),
        }
    }

    /// Folds a new excerpt round `block`, in the memory of the old one.
    fn refill(&mut self, old: Option<Scan<'a>>, block: &Range<usize>) -> Scan<'a> {
        let mut excerpt = old.map(|old| old.into_owner().excerpt).unwrap_or_default();
        // What is folded does not matter to the result; what the scanner reads of it does.
        let reach = self.reader.reach.clone();
        excerpt.fill(self.folding, &mut self.reader, block, self.margins);
        self.reader.reach = reach;
        let (plan, cancel) = (self.plan, self.cancel);
        let input = Input {
            excerpt,
            plan,
            cancel,
        };
        Scan::new(input, |input| {
            input.plan.scanner(input.excerpt.text(), input.cancel)
        })
    }

    /// A match of the folded text as one of the original, if it can be one.
    #[inline]
    fn unfold(&self, excerpt: &Excerpt, found: Match) -> Result<Option<Match>, Halt> {
        let at = |range: Range<usize>, distance| Match {
            start: range.start,
            end: range.end,
            distance,
        };
        if let Some(range) = excerpt.exactly(found.range()) {
            return Ok(Some(at(range, found.distance)));
        }
        // It splits a character, as `Stras` does in `Straße`. With edits to spare, `Stra` or `Straß` may
        // do. The start never moves left, so that no two matches get the same character.
        let (start, ends) = (
            excerpt.to_original(found.start).end,
            excerpt.to_original(found.end),
        );
        let mut best = None;
        for end in [ends.end, ends.start] {
            if start < end && self.searcher.max_distance() > 0 {
                let piece = excerpt.to_folded(start)..excerpt.to_folded(end);
                let distance = self.searcher.distance(excerpt.text(), piece, self.cancel)?;
                let candidates = best
                    .into_iter()
                    .chain(distance.map(|distance| at(start..end, distance)));
                best = candidates.min_by_key(|found: &Match| found.distance);
            }
        }
        Ok(best)
    }
}

impl<'a> Scanner<'a> for Folded<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        // A cluster belongs to the block that it starts in.
        let (folding, len) = (self.folding, self.reader.len());
        let start = match folding.first_boundary(&mut self.reader, block.clone()) {
            Some(start) => start,
            None if is_last => len,
            None => return Ok(entry.clone()),
        };
        let block = start
            ..folding
                .first_boundary(&mut self.reader, block.end..len)
                .unwrap_or(len);
        let holds_block = |scan: &Scan| {
            let held = &scan.borrow_owner().excerpt.original;
            held.start <= block.start && block.end <= held.end
        };
        let mut scan = match self.scan.take() {
            Some(scan) if holds_block(&scan) => scan,
            old => self.refill(old, &block),
        };
        let (exit, reach) = loop {
            self.matches.clear();
            let (exit, reach) = scan.with_dependent_mut(|Input { excerpt, .. }, inner| {
                let block = excerpt.to_folded(block.start)..excerpt.to_folded(block.end);
                let reader = inner.reader();
                reader.reach = block.clone();
                let block = reader.snap(block.start)..reader.snap(block.end);
                let exit = inner.scan_with_starts(block, is_last, entry, &mut |found| {
                    self.matches.push(found);
                    ControlFlow::Continue(())
                });
                // The start of a match may be known from the carry, and not have been read.
                let reach = &inner.reader().reach;
                let start = self
                    .matches
                    .iter()
                    .fold(reach.start, |start, found| start.min(found.start));
                (
                    exit,
                    start.saturating_sub(REMEASURED)..reach.end + REMEASURED,
                )
            });
            if scan
                .borrow_owner()
                .excerpt
                .suffices(&block, &reach, &mut self.margins)
            {
                break (exit?, reach);
            }
            self.cancel.check()?;
            scan = self.refill(Some(scan), &block);
        };
        self.scan = Some(scan);
        let Some(Input { excerpt, .. }) = self.scan.as_ref().map(Scan::borrow_owner) else {
            return Ok(exit);
        };
        let read = excerpt.covering(&(reach.start..reach.end.min(excerpt.bytes().len())));
        let read = folding.whole_clusters(&mut self.reader, read);
        self.margins = Margins::ample_for(&block, &read);
        self.reader.extend_reach(read);
        for &found in &self.matches {
            if let Some(found) = self.unfold(excerpt, found)? {
                output.emit(found)?;
            }
        }
        Ok(exit)
    }

    fn scan_with_starts(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        take: &mut dyn FnMut(Match) -> ControlFlow<()>,
    ) -> Result<Carry, Halt> {
        let mut output = Output {
            wanted_from: 0,
            floor: 0,
            take,
        };
        self.scan_whole_symbols(block, is_last, entry, &mut output)
    }
}

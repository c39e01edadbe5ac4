//! Cuts a stream of text into segments: runs of whole lines whose matches are all known.
//!
//! If a pattern cannot span lines, each block of the stream is a segment. Otherwise the lines at
//! the end of a block, where a match may be under way, are held and searched again with the next.

use std::ops::{ControlFlow, Range};

use derivex_engine::streaming::{Settler, for_each_matching_line};
use derivex_engine::{Cancel, Error, Match, Penalty, Searcher};

use super::decode::{Block, HELD_LIMIT, ReadError};

/// Up to this size, held text is searched again with every block. Longer text waits until it has
/// doubled, so that a match that never ends costs linear time.
const ALWAYS_RETRIED: usize = 1 << 20;

/// How much of a block is searched again, to join the text held before it to its known matches.
const SEAM: usize = if cfg!(test) { 2 } else { 1 << 10 };

/// The most matches that are listed ahead of their segment's turn.
const PREPARED_LIMIT: usize = 1 << 20;

/// Why a file could not be searched to its end.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Search(#[from] Error),
}

/// What a search of files needs to know.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Matches,
    /// Only which lines match. A matching line may be given as one empty match at its end.
    Lines,
}

/// A query, ready to search streams.
pub struct StreamSearcher {
    pub searcher: Searcher,
    pub cancel: Cancel,
    wanted: Wanted,
    cutting: Cutting,
}

/// Where a stream may be cut.
enum Cutting {
    AtAnyLine,
    WhereSettled(Box<Settler>),
    Nowhere,
}

/// Whole lines of a stream, in as much of the text round them as their matches depend on.
pub struct Segment<'a> {
    pub window: &'a str,
    /// The bytes of the lines in `window`. It is never empty.
    pub span: Range<usize>,
    search: &'a StreamSearcher,
    /// The matches, if they have been listed.
    matches: Option<&'a [Match]>,
    /// Whether a match ends where the segment starts, so that no empty one may follow there.
    follows_match: bool,
}

/// The matches of a block that was searched as if nothing came before it.
pub(super) struct Prepared {
    matches: Vec<Match>,
    /// The lines before this offset are settled, and `matches` are theirs.
    cut: usize,
}

/// One stream's progress.
pub(super) struct Segmenter<'a> {
    search: &'a StreamSearcher,
    /// The text that is not settled, after the context that it needs.
    held: String,
    /// The length of that context.
    from: usize,
    follows_match: bool,
    /// The length at which the held text is next searched.
    retry_at: usize,
}

type Flow = Result<ControlFlow<()>, FileError>;

impl StreamSearcher {
    /// Prepares a search that stops when `cancel` is set.
    pub fn new(searcher: Searcher, wanted: Wanted, cancel: Cancel) -> Self {
        let (cutting, wanted) = match searcher.is_line_local() {
            true => (Cutting::AtAnyLine, wanted),
            false => {
                let settler = Settler::new(&searcher).map(Box::new);
                (
                    settler.map_or(Cutting::Nowhere, Cutting::WhereSettled),
                    Wanted::Matches,
                )
            }
        };
        let segments = match cutting {
            Cutting::AtAnyLine => "any lines",
            Cutting::WhereSettled(_) => "settled lines",
            Cutting::Nowhere => "whole files",
        };
        tracing::debug!(segments, "reading");
        StreamSearcher {
            searcher,
            cancel,
            wanted,
            cutting,
        }
    }

    /// What the matches of a segment stand for.
    pub fn wanted(&self) -> Wanted {
        self.wanted
    }

    /// Whether a file is never held whole.
    pub fn streams(&self) -> bool {
        !matches!(self.cutting, Cutting::Nowhere)
    }

    /// Searches a block ahead of its turn. `None` leaves that, and any error, to its turn.
    pub(super) fn prepare(&self, block: Block) -> Option<Prepared> {
        self.settle(block.text, 0, block.is_last, PREPARED_LIMIT)
            .ok()
            .flatten()
    }

    /// The settled matches of `window` from `from` on, unless there are more than `limit`.
    fn settle(
        &self,
        window: &str,
        from: usize,
        is_last: bool,
        limit: usize,
    ) -> Result<Option<Prepared>, Error> {
        let mut matches = Vec::new();
        self.scan(window, from, |found| {
            matches.push(found);
            match matches.len() > limit {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        if matches.len() > limit {
            return Ok(None);
        }
        let cut = match &self.cutting {
            Cutting::WhereSettled(settler) if !is_last => {
                settler.cut(window, from, &mut matches, &self.cancel)?
            }
            _ => window.len(),
        };
        Ok(Some(Prepared { matches, cut }))
    }

    /// Visits the matches from `from` on. A final line break ends a line and starts none.
    fn scan(
        &self,
        window: &str,
        from: usize,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        if self.wanted == Wanted::Lines {
            return for_each_matching_line(&self.searcher, window, &self.cancel, |end| {
                visit(Match {
                    start: end,
                    end,
                    distance: 0,
                })
            });
        }
        let last_start = window.len() - usize::from(window.ends_with(['\n', '\r']));
        self.searcher
            .for_each_from(window, from, from..last_start, &self.cancel, visit)
    }

    fn context(&self) -> usize {
        match &self.cutting {
            Cutting::WhereSettled(settler) => settler.context(),
            _ => 0,
        }
    }
}

impl Segment<'_> {
    /// The lines.
    pub fn text(&self) -> &str {
        &self.window[self.span.clone()]
    }

    /// The penalty of the most plausible match, or the greatest penalty if there is none.
    pub fn least_penalty(&self) -> Result<Penalty, Error> {
        let (searcher, mut least) = (&self.search.searcher, Penalty::MAX);
        if self.span.len() == self.window.len() {
            return Ok(searcher
                .least_penalty(self.window, &self.search.cancel)?
                .unwrap_or(least));
        }
        self.for_each_match(|found| {
            least = least.min(searcher.penalty(self.window, found));
            ControlFlow::Continue(())
        })?;
        Ok(least)
    }

    /// Calls `visit` with each match, in offsets of `window`.
    pub fn for_each_match(
        &self,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let visit = |found: Match| match self.follows_match && found.end == self.span.start {
            true => ControlFlow::Continue(()),
            false => visit(found),
        };
        let Some(matches) = self.matches else {
            return self.search.scan(self.window, self.span.start, visit);
        };
        let _ = matches.iter().copied().try_for_each(visit);
        Ok(())
    }
}

impl<'a> Segmenter<'a> {
    /// A segmenter at the start of a stream.
    pub fn new(search: &'a StreamSearcher) -> Self {
        Segmenter {
            search,
            held: String::new(),
            from: 0,
            follows_match: false,
            retry_at: 0,
        }
    }

    /// Takes the next block, and visits the segments that it completes.
    pub fn push(
        &mut self,
        block: Block,
        prepared: Option<Prepared>,
        visit: &mut impl FnMut(&Segment) -> Flow,
    ) -> Flow {
        if self.search.cancel.is_cancelled() {
            return Err(Error::Cancelled.into());
        }
        if self.held.is_empty() {
            return self.search_window(block.text, 0, block.is_last, prepared, visit);
        }
        // The held text and the block's first lines are searched together. If the cut then falls
        // in the block, and in none of its matches, the rest of the block needs no copy.
        let seam = seam_end(block.text)
            .filter(|_| self.held.len() < ALWAYS_RETRIED && self.search.streams());
        let Some(seam) = seam else {
            return self.search_held(block.text, block.is_last, visit);
        };
        if self
            .search_held(&block.text[..seam], false, visit)?
            .is_break()
        {
            return Ok(ControlFlow::Break(()));
        }
        if self.held.len() > seam {
            return self.search_held(&block.text[seam..], block.is_last, visit);
        }
        let from = seam - (self.held.len() - self.from);
        let prepared =
            prepared.and_then(|prepared| prepared.starting_at(from, self.search.context()));
        self.search_window(block.text, from, block.is_last, prepared, visit)
    }

    /// Searches the held text with `more` after it.
    fn search_held(
        &mut self,
        more: &str,
        is_last: bool,
        visit: &mut impl FnMut(&Segment) -> Flow,
    ) -> Flow {
        if self.held.len() + more.len() > HELD_LIMIT {
            return Err(ReadError::TooLong.into());
        }
        self.held.push_str(more);
        if !is_last && self.held.len() < self.retry_at {
            return Ok(ControlFlow::Continue(()));
        }
        let window = std::mem::take(&mut self.held);
        self.search_window(&window, self.from, is_last, None, visit)
    }

    /// Visits the settled lines of `window` from `from` on, and holds the rest.
    fn search_window(
        &mut self,
        window: &str,
        from: usize,
        is_last: bool,
        prepared: Option<Prepared>,
        visit: &mut impl FnMut(&Segment) -> Flow,
    ) -> Flow {
        let settled = match &self.search.cutting {
            Cutting::WhereSettled(_) if !is_last && prepared.is_none() => {
                self.search.settle(window, from, false, usize::MAX)?
            }
            Cutting::Nowhere if !is_last => Some(Prepared {
                matches: Vec::new(),
                cut: from,
            }),
            _ => prepared,
        };
        let cut = settled.as_ref().map_or(window.len(), |settled| settled.cut);
        let matches = settled.as_ref().map(|settled| &settled.matches[..]);
        let mut flow = ControlFlow::Continue(());
        if from < cut {
            let (search, follows_match) = (self.search, self.follows_match);
            flow = visit(&Segment {
                window,
                span: from..cut,
                search,
                matches,
                follows_match,
            })?;
            let last = matches.and_then(<[Match]>::last);
            self.follows_match = last.is_some_and(|last| last.end == cut)
                && matches!(&search.cutting, Cutting::WhereSettled(settler) if !settler.is_overlapping());
        }
        let kept = window.floor_char_boundary(cut.saturating_sub(self.search.context()));
        self.held.clear();
        self.held.push_str(&window[kept..]);
        self.from = cut - kept;
        self.retry_at = match self.held.len() {
            _ if !self.search.streams() => usize::MAX,
            length if length > ALWAYS_RETRIED => 2 * length,
            _ => 0,
        };
        Ok(flow)
    }
}

impl Prepared {
    /// The matches from the line start `from` on, if they are those of a search that starts there.
    ///
    /// They are unless a match crosses `from`, or a match from there on could look at the text
    /// before the block. An empty match at `from` may have been dropped after one that ends there.
    fn starting_at(mut self, from: usize, context: usize) -> Option<Prepared> {
        let earlier = self.matches.partition_point(|found| found.start < from);
        let is_crossed = self.matches.drain(..earlier).any(|found| found.end >= from);
        (!is_crossed && context <= from && from <= self.cut).then_some(self)
    }
}

/// The end of the first few lines of a block, unless those are all of it.
fn seam_end(text: &str) -> Option<usize> {
    let end = SEAM + memchr::memchr(b'\n', text.as_bytes().get(SEAM..)?)? + 1;
    (end < text.len()).then_some(end)
}

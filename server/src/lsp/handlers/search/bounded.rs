//! Exact search up to a bound, forwards and backwards, with the meaning that it has in Emacs.
//!
//! The bound does not just filter: `\d+` finds `12` in `123` if the bound is after the `2`. So the
//! text is cut one character after the bound, which costs a rope only a few nodes, and the pattern
//! is kept from matching that character.

use std::ops::{ControlFlow, Range};

use derivex_engine::{Cancel, Match, Searcher};
use ropey::Rope;

use crate::lsp::state::live::{Live, Variant};
use crate::lsp::{Document, Result};

/// How many bytes before the bound are searched first for the last match.
const FIRST_STEP_BACK: usize = 64;

/// Searches one document with bounds.
pub struct Bounded<'a> {
    pub live: &'a Live,
    pub document: &'a Document,
    pub cancel: &'a Cancel,
}

impl Bounded<'_> {
    /// Visits the matches in `span`, as if matching began at its start and could not pass its end.
    pub fn forward(
        &self,
        span: Range<usize>,
        visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<()> {
        let (text, searcher) = match self.cut_after(span.end) {
            Some(text) => (text, self.live.variant(Variant::Bounded)?),
            None => (self.document.text.clone(), self.live.searcher()?),
        };
        Ok(searcher.for_each_from(&text, span.start, span, self.cancel, visit)?)
    }

    /// Visits the match in `span` that starts last, then the last that ends by its start, and so on.
    pub fn backward(
        &self,
        mut span: Range<usize>,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<()> {
        while let Some(found) = self.last(&span)?
            && visit(found).is_continue()
        {
            span.end = found.start;
            if found.start == found.end {
                // The same empty match must not be found again.
                let Some(before) = found.start.checked_sub(1).filter(|&at| at >= span.start) else {
                    break;
                };
                span.end = self.document.boundary_before(before);
            }
        }
        Ok(())
    }

    /// The match in `span` that starts last. Ever longer stretches before the bound are searched.
    fn last(&self, span: &Range<usize>) -> Result<Option<Match>> {
        let (text, searcher): (Rope, &Searcher) = match self.cut_after(span.end) {
            Some(text) => (text, self.live.variant(Variant::BoundedAndOverlapping)?),
            None => (
                self.document.text.clone(),
                self.live.variant(Variant::Overlapping)?,
            ),
        };
        let (mut end, mut step) = (span.end, FIRST_STEP_BACK);
        loop {
            let start = self
                .document
                .boundary_before(end.saturating_sub(step))
                .max(span.start);
            let mut last = None;
            searcher.for_each_from(&text, start, start..end, self.cancel, |found| {
                last = Some(found);
                ControlFlow::Continue(())
            })?;
            if last.is_some() || start == span.start {
                return Ok(last);
            }
            (end, step) = (start, step.saturating_mul(2));
        }
    }

    /// The text up to one character after `bound`; `None` if there is no character after it.
    fn cut_after(&self, bound: usize) -> Option<Rope> {
        let mut text = self.document.text.clone();
        let kept = text.byte_to_char(bound) + 1;
        (kept <= text.len_chars()).then(|| {
            text.remove(kept..);
            text
        })
    }
}

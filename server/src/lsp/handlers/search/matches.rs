//! The matches of one query in one version of a document, or in a part of it.

use std::ops::{ControlFlow, Range};

use derivex_engine::{Error, Fuzzy, LiveIndex, Match, Metric, Query, Searcher};
use serde::{Deserialize, Serialize};

use super::indexes::Built;
use crate::lsp::{Cancel, Document, Failure, Result};

/// The most matches or edits in one answer. Editors cannot read a much longer message.
pub const ANSWER_LIMIT: usize = 2_000_000;

/// The order of a list of matches.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Order {
    #[default]
    Position,
    Distance,
}

/// What the least distance that finds anything finds.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Near {
    max_distance: u32,
    total: usize,
}

/// Lists, counts and ranks matches. Counting and ranking build the index if there is none.
pub struct Matches<'a> {
    pub query: &'a Query,
    pub searcher: &'a Searcher,
    pub document: &'a Document,
    pub cancel: &'a Cancel,
    pub built: Option<Built>,
    /// Matches that are not wholly inside these bytes do not exist.
    pub within: Range<usize>,
}

impl<'a> Matches<'a> {
    /// The matches in a whole document.
    pub fn new(
        query: &'a Query,
        searcher: &'a Searcher,
        document: &'a Document,
        cancel: &'a Cancel,
    ) -> Self {
        let within = 0..document.text.len_bytes();
        Matches {
            query,
            searcher,
            document,
            cancel,
            built: None,
            within,
        }
    }

    /// Leaves out the matches that are not inside `range`.
    pub fn narrow(&mut self, range: Option<lsp_types::Range>) {
        if let Some(span) = range.map(|range| self.document.span(range)) {
            self.within = intersection(&self.within, &span);
        }
    }

    /// The first `limit` matches that overlap `span`. An empty match or span overlaps what it touches.
    pub fn list(&mut self, span: Range<usize>, order: Order, limit: usize) -> Result<Vec<Match>> {
        let (text, cancel, within) = (&self.document.text, self.cancel, self.within.clone());
        let searched = intersection(&span, &within);
        let mut listed = Vec::new();
        if limit == 0 || searched.start > searched.end {
            return Ok(listed);
        }
        let add = |found: Match| {
            let overlaps = found.start < span.end && span.start < found.end;
            if is_inside(found, &within)
                && (overlaps || span.is_empty() || found.start == found.end)
            {
                listed.push(found);
            }
            if listed.len() < limit.min(ANSWER_LIMIT + 1) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        match (order, &mut self.built) {
            (Order::Position, None) => self.searcher.for_each(text, searched, cancel, add)?,
            (Order::Position, Some(built)) => built.index.for_each(text, searched, cancel, add)?,
            (Order::Distance, _) => self.index().best(text, searched, cancel, add)?,
        }
        if listed.len() > ANSWER_LIMIT {
            return Err(Failure::refused(format!(
                "more than {ANSWER_LIMIT} matches, the limit for one answer; take a part of the document at a time"
            )));
        }
        Ok(listed)
    }

    /// The matches that hold or touch `offset`.
    pub fn touching(&mut self, offset: usize) -> Result<Vec<Match>> {
        self.list(offset..offset, Order::Position, usize::MAX)
    }

    /// How many there are.
    pub fn total(&mut self) -> Result<usize> {
        let (document, within, cancel) = (self.document, self.within.clone(), self.cancel);
        Ok(count(self.index(), document, &within, cancel)?)
    }

    /// How many start before `offset`.
    pub fn rank(&mut self, offset: usize) -> Result<usize> {
        let (text, within, cancel) = (&self.document.text, self.within.clone(), self.cancel);
        let offset = offset.clamp(within.start, within.end);
        let index = self.index();
        let mut rank =
            index.rank(text, offset, cancel)? - index.rank(text, within.start, cancel)?;
        if within.end < text.len_bytes() {
            index.for_each(text, within.end..within.end, cancel, |found| {
                let is_ranked = (within.start..offset).contains(&found.start);
                rank -= usize::from(is_ranked && found.end > within.end);
                ControlFlow::Continue(())
            })?;
        }
        Ok(rank)
    }

    /// How many come before `found`. Overlapping matches may share a start.
    pub fn index_of(&mut self, found: Match) -> Result<usize> {
        let mut index = self.rank(found.start)?;
        if self.query.overlapping {
            let peers = self
                .touching(found.start)?
                .into_iter()
                .filter(|peer| peer.start == found.start);
            index += peers.take_while(|peer| peer.end != found.end).count();
        }
        Ok(index)
    }

    /// The first match that starts at `offset` or later; with `skip`, only later.
    pub fn first_from(&mut self, offset: usize, skip: bool) -> Result<Option<Match>> {
        let (text, within, cancel) = (&self.document.text, self.within.clone(), self.cancel);
        let index = self.index();
        let mut number = index.rank(text, offset.max(within.start), cancel)?;
        while let Some(found) = index
            .nth(text, number, cancel)?
            .filter(|found| found.start <= within.end)
        {
            if is_inside(found, &within) && !(skip && found.start == offset) {
                return Ok(Some(found));
            }
            number += 1;
        }
        Ok(None)
    }

    /// The last match that starts before `offset`, or the last of all.
    pub fn last_before(&mut self, offset: Option<usize>) -> Result<Option<Match>> {
        let (text, within, cancel) = (&self.document.text, self.within.clone(), self.cancel);
        if offset.is_none_or(|offset| offset > within.end)
            && let Some(found) = self.first_from(within.end, false)?
        {
            return Ok(Some(found));
        }
        let index = self.index();
        let before = index.rank(text, offset.unwrap_or(usize::MAX).min(within.end), cancel)?;
        for number in (0..before).rev() {
            match index.nth(text, number, cancel)? {
                Some(found) if is_inside(found, &within) => return Ok(Some(found)),
                Some(found) if found.start >= within.start => {}
                _ => break,
            }
        }
        Ok(None)
    }

    /// The match that has `number` others before it in the whole document.
    pub fn nth(&mut self, number: usize) -> Result<Option<Match>> {
        let (text, cancel) = (&self.document.text, self.cancel);
        Ok(self.index().nth(text, number, cancel)?)
    }

    /// What the query finds with as few edits as will do, up to the automatic distance.
    pub fn near(&mut self) -> Result<Option<Near>> {
        match self.try_near() {
            Err(Error::Cancelled) => Err(Failure::cancelled()),
            // Some patterns have no approximate form, and the exact answer stands without one.
            result => Ok(result.unwrap_or(None)),
        }
    }

    fn try_near(&mut self) -> std::result::Result<Option<Near>, Error> {
        let (document, within, cancel) = (self.document, self.within.clone(), self.cancel);
        let mut query = self.query.clone();
        let metric = query
            .fuzzy
            .as_ref()
            .map_or(Metric::Dirt, |fuzzy| fuzzy.metric);
        let mut index_at = |max_distance| {
            query.fuzzy = Some(Fuzzy {
                max_distance,
                metric,
            });
            Searcher::new(&query)
                .map(|searcher| LiveIndex::new(searcher, document.text.len_bytes()))
        };
        let indexes = &mut self.build().near;
        if indexes.is_empty() {
            let widest = index_at(None)?;
            let narrower =
                (1..widest.searcher().max_distance()).map(|distance| index_at(Some(distance)));
            *indexes = narrower
                .chain([Ok(widest)])
                .collect::<std::result::Result<_, _>>()?;
        }
        for index in indexes {
            let max_distance = index.searcher().max_distance();
            let total = if max_distance > 0 {
                count(index, document, &within, cancel)?
            } else {
                0
            };
            if total > 0 {
                return Ok(Some(Near {
                    max_distance,
                    total,
                }));
            }
        }
        Ok(None)
    }

    fn index(&mut self) -> &mut LiveIndex {
        &mut self.build().index
    }

    fn build(&mut self) -> &mut Built {
        self.built.get_or_insert_with(|| Built {
            index: LiveIndex::new(self.searcher.clone(), self.document.text.len_bytes()),
            near: Vec::new(),
        })
    }
}

fn count(
    index: &mut LiveIndex,
    document: &Document,
    within: &Range<usize>,
    cancel: &Cancel,
) -> std::result::Result<usize, Error> {
    let text = &document.text;
    if within.len() == text.len_bytes() {
        return index.count(text, cancel);
    }
    let mut total =
        index.rank(text, within.end, cancel)? - index.rank(text, within.start, cancel)?;
    index.for_each(text, within.end..within.end, cancel, |found| {
        total += usize::from(found.start == within.end && found.end == within.end);
        total -= usize::from(within.contains(&found.start) && found.end > within.end);
        ControlFlow::Continue(())
    })?;
    Ok(total)
}

fn is_inside(found: Match, span: &Range<usize>) -> bool {
    span.start <= found.start && found.end <= span.end
}

/// Runs backwards if the two do not touch.
fn intersection(left: &Range<usize>, right: &Range<usize>) -> Range<usize> {
    left.start.max(right.start)..left.end.min(right.end)
}

//! The matches of one query in one version of a document, or in a part of it.
//!
//! The index knows the matches of the whole document, and counts those in one range without
//! visiting them. Other questions visit the matches: from the index if there is one, and else, or
//! if matching starts afresh somewhere, from a scan.

mod ranks;

use std::ops::{ControlFlow, Range};

use derivex_engine::{LiveIndex, Match, Penalty, Query, Searcher};

use super::scope::Scope;
use crate::lsp::protocol::position::{self, Position, Within};
use crate::lsp::protocol::search::Order;
use crate::lsp::state::live::Built;
use crate::lsp::{Cancel, Document, Failure, Result};

/// The most matches or edits in one answer. Editors cannot read a much longer message.
pub const ANSWER_LIMIT: usize = 2_000_000;

/// Every offset of any document.
pub const EVERYWHERE: Range<usize> = 0..usize::MAX;

/// How many bytes a fresh scan must agree with the index on, to be taken for the same from there on.
const AGREEMENT: usize = 256;

/// How many bytes before an offset are searched first for the match before it.
const FIRST_STEP_BACK: usize = 4 << 10;

/// Lists, counts and ranks matches. Counting and ranking build the index if there is none.
pub struct Matches<'a> {
    pub query: &'a Query,
    pub searcher: &'a Searcher,
    pub document: &'a Document,
    pub cancel: &'a Cancel,
    /// The searcher for scans. Unlike `searcher`, it may know how plausible the best matches are.
    scanning: Searcher,
    built: &'a mut Option<Built>,
    scope: Scope,
    /// Where matching starts afresh, if that may give other matches than the index has.
    restart: Option<usize>,
}

impl<'a> Matches<'a> {
    /// The matches in a whole document.
    pub fn new(
        query: &'a Query,
        searcher: &'a Searcher,
        document: &'a Document,
        cancel: &'a Cancel,
        built: &'a mut Option<Built>,
    ) -> Self {
        Matches {
            query,
            searcher,
            document,
            cancel,
            scanning: searcher.clone(),
            built,
            scope: Scope::new(std::iter::once(0..document.text.len_bytes())),
            restart: None,
        }
    }

    /// Makes `within`, if it is given, the part of the document that is searched.
    pub fn set_scope(&mut self, within: Option<&Within>) -> Result<()> {
        if let Some(within) = within {
            let ranges = match within {
                Within::One(range) => std::slice::from_ref(range),
                Within::Many(ranges) => ranges,
            };
            self.scope = Scope::new(ranges.iter().map(|&range| self.document.span(range.into())));
        }
        if self.searcher.keeps_only_best() {
            self.choose_best_in_scope()?;
        }
        Ok(())
    }

    /// Makes the index and all scans keep the best matches in the scope. The index knows the best of
    /// the whole document by itself. For a part, it is built anew whenever their penalty changes.
    fn choose_best_in_scope(&mut self) -> Result<()> {
        let (text, cancel, searcher) = (&self.document.text, self.cancel, self.searcher);
        let mut ceiling = None;
        if self.scope.only() != Some(0..text.len_bytes()) {
            let (all, mut least) = (searcher.up_to_penalty(Penalty::MAX), Penalty::MAX);
            let span = self.scope.clip(&EVERYWHERE).unwrap_or_default();
            all.for_each(text, span, cancel, |found| {
                if self.scope.holds(found) {
                    least = least.min(all.penalty(text, found));
                }
                continue_if(least != Penalty::EXACT)
            })?;
            ceiling = Some(least);
        }
        let built = self.build();
        if built.ceiling != ceiling {
            let indexed = ceiling.map_or(searcher.clone(), |it| searcher.up_to_penalty(it));
            (built.index, built.ceiling) = (LiveIndex::new(indexed, text.len_bytes()), ceiling);
        }
        self.scanning = built.index.current_searcher(text, cancel)?;
        Ok(())
    }

    /// Leaves out the matches that are not inside `range`.
    pub fn narrow(&mut self, range: Option<position::Range>) {
        if let Some(range) = range {
            self.scope.narrow(&self.document.span(range.into()));
        }
    }

    /// Leaves out the matches that end after `offset`.
    pub fn end_at(&mut self, offset: usize) {
        self.scope.narrow(&(0..offset));
    }

    /// The part of the document that is searched.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// The matches that a scan from `from` finds, as if no match had begun before it.
    pub fn starting_at(&mut self, from: Option<Position>) -> Result<Matches<'_>> {
        let from = from.map_or(0, |from| self.document.offset(from.into()));
        // An overlapping match does not depend on the matches before it.
        let is_same = from == 0 || self.query.overlapping || self.index_agrees_from(from)?;
        let mut scope = self.scope.clone();
        scope.narrow(&(from..usize::MAX));
        Ok(Matches {
            scope,
            restart: (!is_same).then_some(from),
            scanning: self.scanning.clone(),
            built: self.built,
            ..*self
        })
    }

    /// The matches that overlap `span`: `limit` of them, after the first `skipped`. An empty match
    /// or span overlaps what it touches.
    pub fn list(
        &mut self,
        span: Range<usize>,
        order: Order,
        mut skipped: usize,
        limit: usize,
    ) -> Result<Vec<Match>> {
        let mut listed = Vec::new();
        if limit == 0 {
            return Ok(listed);
        }
        let mut first_start = 0;
        if skipped > 0 && order == Order::Position && self.has_ranks() {
            let first = self.list(span.clone(), order, 0, 1)?.pop();
            let later = first.map(|first| self.later(first, skipped)).transpose()?;
            let Some(later) = later.flatten() else {
                return Ok(listed);
            };
            (first_start, skipped) = (later.start, 0);
        }
        let searched = span.start.max(first_start)..span.end;
        self.visit(searched, order, |found| {
            let overlaps = (found.start < span.end && span.start < found.end)
                || span.is_empty()
                || found.start == found.end;
            if overlaps && found.start >= first_start {
                match skipped.checked_sub(1) {
                    Some(fewer) => skipped = fewer,
                    None => listed.push(found),
                }
            }
            continue_if(listed.len() < limit.min(ANSWER_LIMIT + 1))
        })?;
        within_answer_limit(listed)
    }

    /// The matches that hold or touch `offset`.
    pub fn touching(&mut self, offset: usize) -> Result<Vec<Match>> {
        self.list(offset..offset, Order::Position, 0, usize::MAX)
    }

    /// The first match that starts at `offset` or later.
    pub fn first_from(&mut self, offset: usize) -> Result<Option<Match>> {
        let mut first = None;
        let start = self.document.boundary_before(offset);
        self.visit(start..usize::MAX, Order::Position, |found| {
            first = Some(found).filter(|found| found.start >= offset);
            continue_if(first.is_none())
        })?;
        Ok(first)
    }

    /// The last match that starts before `offset`.
    pub fn last_before(&mut self, offset: usize) -> Result<Option<Match>> {
        let Some(before) = self.scope.clip(&(0..offset)) else {
            return Ok(None);
        };
        let (mut end, mut step) = (before.end, FIRST_STEP_BACK);
        loop {
            let start = self.document.boundary_before(end.saturating_sub(step));
            let mut last = None;
            self.visit(start..end, Order::Position, |found| {
                let is_candidate = (start..offset).contains(&found.start);
                last = Some(found).filter(|_| is_candidate).or(last);
                ControlFlow::Continue(())
            })?;
            if last.is_some() || start <= before.start {
                return Ok(last);
            }
            (end, step) = (start, step.saturating_mul(4));
        }
    }

    /// The same part of the document under another query's index.
    pub fn with_other<'b>(
        &'b self,
        searcher: &'b Searcher,
        built: &'b mut Option<Built>,
    ) -> Matches<'b> {
        Matches {
            searcher,
            scanning: searcher.clone(),
            built,
            scope: self.scope.clone(),
            ..*self
        }
    }

    /// The indexes, which are new and have scanned nothing if there were none.
    pub fn build(&mut self) -> &mut Built {
        self.built.get_or_insert_with(|| Built {
            index: LiveIndex::new(self.searcher.clone(), self.document.text.len_bytes()),
            ceiling: None,
            near: Vec::new(),
        })
    }

    /// Visits the matches in the scope that overlap or touch `span`.
    pub fn visit(
        &mut self,
        span: Range<usize>,
        order: Order,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<()> {
        let Some(span) = self.scope.clip(&span) else {
            return Ok(());
        };
        if order != Order::Position {
            self.build();
        }
        let (text, cancel, scope) = (&self.document.text, self.cancel, &self.scope);
        let mut in_scope = |found| match scope.holds(found) {
            true => visit(found),
            false => ControlFlow::Continue(()),
        };
        let index = self.built.as_mut().filter(|_| self.restart.is_none());
        let from = self.restart.unwrap_or(0);
        match (order, index) {
            (Order::Position, Some(built)) => built.index.for_each(text, span, cancel, in_scope)?,
            (Order::Distance, Some(built)) => built.index.best(text, span, cancel, in_scope)?,
            (Order::Plausibility, Some(built)) => {
                built.index.by_plausibility(text, span, cancel, in_scope)?
            }
            (Order::Position, None) => self
                .scanning
                .for_each_from(text, from, span, cancel, in_scope)?,
            (_, None) => {
                let mut all = Vec::new();
                self.scanning
                    .for_each_from(text, from, span, cancel, gather(&mut all))?;
                match order {
                    Order::Distance => all.sort_by_key(|found| found.distance),
                    _ => all.sort_by_cached_key(|&found| self.searcher.penalty(text, found)),
                }
                let _ = all.into_iter().try_for_each(&mut in_scope);
            }
        }
        Ok(())
    }

    /// Whether there is an index, and a scan from `from` starts with the same matches as it has.
    fn index_agrees_from(&mut self, from: usize) -> Result<bool> {
        let Some(built) = self.built else {
            return Ok(false);
        };
        let (text, cancel) = (&self.document.text, self.cancel);
        let window = from..self.document.boundary_before(from + AGREEMENT);
        let (mut indexed, mut fresh) = (Vec::new(), Vec::new());
        built
            .index
            .for_each(text, window.clone(), cancel, gather(&mut indexed))?;
        indexed.retain(|found| found.start >= from || found.end > from);
        self.scanning
            .for_each_from(text, from, window, cancel, gather(&mut fresh))?;
        Ok(indexed == fresh)
    }
}

/// Refuses a list that is too long to be sent.
pub fn within_answer_limit(listed: Vec<Match>) -> Result<Vec<Match>> {
    if listed.len() > ANSWER_LIMIT {
        return Err(Failure::refused(format!(
            "more than {ANSWER_LIMIT} matches, the limit for one answer; take a part of the document at a time"
        )));
    }
    Ok(listed)
}

fn gather(list: &mut Vec<Match>) -> impl FnMut(Match) -> ControlFlow<()> {
    |found| {
        list.push(found);
        ControlFlow::Continue(())
    }
}

/// Goes on while `condition` holds.
pub fn continue_if(condition: bool) -> ControlFlow<()> {
    if condition {
        ControlFlow::Continue(())
    } else {
        ControlFlow::Break(())
    }
}

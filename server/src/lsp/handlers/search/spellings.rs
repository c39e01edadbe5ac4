//! `derivex/spellings`: the different texts that a query's matches have.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::ControlFlow;

use derivex_engine::{Match, Penalty, Searcher, Text};

use super::matches::{ANSWER_LIMIT, EVERYWHERE, Matches};
use crate::lsp::protocol::search::Order;
use crate::lsp::protocol::spellings::{Spelling, SpellingsParams, SpellingsResult};
use crate::lsp::{Failure, Result};

const DEFAULT_LIMIT: usize = 1000;

/// Answers the request for one document.
pub fn in_document(matches: &mut Matches, params: &SpellingsParams) -> Result<SpellingsResult> {
    let (document, searcher) = (matches.document, matches.searcher);
    let mut tally = Tally::default();
    matches.set_scope(params.within.as_ref())?;
    matches.visit(EVERYWHERE, Order::Position, |found| {
        tally.add(searcher, (&document.text).into(), found)
    })?;
    tally.finish(Some(document.version), params.limit)
}

/// The spellings so far.
#[derive(Default)]
pub struct Tally(HashMap<String, Occurrences>);

/// The matches that have one spelling. Their penalties differ with the text round them.
#[derive(Clone, Copy)]
struct Occurrences {
    count: usize,
    least_distance: u32,
    least_penalty: Penalty,
}

impl Tally {
    /// Counts a match. Breaks if there are too many spellings.
    pub fn add(&mut self, searcher: &Searcher, text: Text, found: Match) -> ControlFlow<()> {
        let one = Occurrences {
            count: 1,
            least_distance: found.distance,
            least_penalty: searcher.penalty(text, found),
        };
        self.insert(text.slice(found.range()).as_ref(), one)
    }

    /// Counts the matches of another file. Breaks if there are too many spellings.
    pub fn merge(&mut self, other: Tally) -> ControlFlow<()> {
        (other.0.iter()).try_for_each(|(spelling, &more)| self.insert(spelling, more))
    }

    /// The first `limit` spellings.
    pub fn finish(self, version: Option<i32>, limit: Option<usize>) -> Result<SpellingsResult> {
        if self.0.len() > ANSWER_LIMIT {
            return Err(Failure::refused(format!(
                "the matches have more than {ANSWER_LIMIT} spellings, the limit for one answer"
            )));
        }
        let mut all: Vec<_> = self.0.into_iter().collect();
        let key = |of: &Occurrences| (of.least_penalty, Reverse(of.count));
        all.sort_unstable_by(|a, b| (key(&a.1), &a.0).cmp(&(key(&b.1), &b.0)));
        let limit = limit.unwrap_or(DEFAULT_LIMIT);
        let spelling = |(text, occurrences): (String, Occurrences)| Spelling {
            text,
            count: occurrences.count,
            distance: occurrences.least_distance,
        };
        Ok(SpellingsResult {
            version,
            total: all.iter().map(|entry| entry.1.count).sum(),
            truncated: all.len() > limit,
            spellings: all.into_iter().take(limit).map(spelling).collect(),
        })
    }

    fn insert(&mut self, spelling: &str, more: Occurrences) -> ControlFlow<()> {
        if let Some(known) = self.0.get_mut(spelling) {
            known.count += more.count;
            known.least_distance = known.least_distance.min(more.least_distance);
            known.least_penalty = known.least_penalty.min(more.least_penalty);
        } else {
            self.0.insert(spelling.to_owned(), more);
        }
        match self.0.len() {
            ..=ANSWER_LIMIT => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}

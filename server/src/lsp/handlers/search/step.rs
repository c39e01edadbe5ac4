//! `derivex/next`.

use derivex_engine::Match;

use super::matches::Matches;
use super::report::Reporter;
use crate::lsp::Result;
use crate::lsp::protocol::search::{NextParams, NextResult};
use crate::lsp::state::live::Need;

/// Whether the whole document must be scanned.
pub fn need(params: &NextParams) -> Need {
    match params.count {
        Some(false) => Need::Matches,
        _ => Need::Index,
    }
}

/// Finds the nearest match one way, wrapping round.
pub fn step(matches: &mut Matches, params: &NextParams) -> Result<Option<NextResult>> {
    let (document, counts) = (matches.document, need(params) == Need::Index);
    matches.set_scope(params.within.as_ref())?;
    if counts {
        matches.build();
    }
    let ahead = nearest(matches, params)?;
    let found = match ahead {
        Some(_) => ahead,
        None if params.backward == Some(true) => matches.last_before(usize::MAX)?,
        None => matches.first_from(0)?,
    };
    let Some(found) = found else { return Ok(None) };
    let numbers = counts
        .then(|| index_and_total(matches, found))
        .transpose()?;
    let details = params.details.as_deref().unwrap_or_default();
    let mut reporter = Reporter::new(matches.searcher, document, details, matches.cancel);
    Ok(Some(NextResult {
        found: reporter.report(found)?,
        index: numbers.map(|(index, _)| index),
        total: numbers.map(|(_, total)| total),
        wrapped: ahead.is_none(),
        version: document.version,
    }))
}

/// The nearest match without wrapping.
fn nearest(matches: &mut Matches, params: &NextParams) -> Result<Option<Match>> {
    let document = matches.document;
    let offset = document.offset(params.position.into());
    let mut restarted = matches.starting_at(params.from)?;
    if params.backward != Some(true) {
        return restarted.first_from(offset + usize::from(params.skip == Some(true)));
    }
    match (restarted.last_before(offset)?, params.from) {
        (None, Some(from)) => matches.last_before(offset.min(document.offset(from.into()))),
        (last, _) => Ok(last),
    }
}

/// The number of `found` among the matches of the whole scope, and how many those are. After
/// `from`, it may not be one of them, and then takes the number of the one that it displaces.
fn index_and_total(matches: &mut Matches, found: Match) -> Result<(usize, usize)> {
    let mut index = matches.index_of(found)?;
    if !matches.query.overlapping {
        let is_displaced = |other: &Match| other.start < found.start && found.start < other.end;
        index -= usize::from(matches.touching(found.start)?.iter().any(is_displaced));
    }
    Ok((index, matches.total()?.max(index + 1)))
}

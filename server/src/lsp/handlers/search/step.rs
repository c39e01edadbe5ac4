//! `derivex/next`.

use lsp_types::{Position, Range};
use serde::{Deserialize, Serialize};

use super::matches::Matches;
use super::query::or_default;
use super::report::{Detail, Report, Reporter};
use crate::lsp::Result;

/// The parameters, less the document and the query.
#[derive(Deserialize)]
pub struct Params {
    position: Position,
    #[serde(default, deserialize_with = "or_default")]
    backward: bool,
    #[serde(default, deserialize_with = "or_default")]
    skip: bool,
    within: Option<Range>,
    #[serde(default, deserialize_with = "or_default")]
    details: Vec<Detail>,
}

/// The match that was stepped to.
#[derive(Serialize)]
pub struct Step {
    #[serde(flatten)]
    found: Report,
    index: usize,
    total: usize,
    wrapped: bool,
    version: i32,
}

/// Finds the nearest match one way, wrapping round.
pub fn step(matches: &mut Matches, params: &Params) -> Result<Option<Step>> {
    let document = matches.document;
    matches.narrow(params.within);
    let offset = document.offset(params.position);
    let ahead = match params.backward {
        true => matches.last_before(Some(offset))?,
        false => matches.first_from(offset, params.skip)?,
    };
    let found = match ahead {
        Some(_) => ahead,
        None if params.backward => matches.last_before(None)?,
        None => matches.first_from(0, false)?,
    };
    let Some(found) = found else { return Ok(None) };
    let mut reporter = Reporter::new(matches.searcher, document, &params.details, matches.cancel);
    Ok(Some(Step {
        found: reporter.report(found)?,
        index: matches.index_of(found)?,
        total: matches.total()?,
        wrapped: ahead.is_none(),
        version: document.version,
    }))
}

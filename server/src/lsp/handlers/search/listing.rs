//! `derivex/search`, and the list behind `textDocument/documentHighlight`.

use lsp_types::{Position, Range};
use serde::{Deserialize, Serialize};

use super::indexes::Need;
use super::matches::{Matches, Near, Order};
use super::query::or_default;
use super::report::{Detail, Report, Reporter};
use crate::lsp::state::locator::Locator;
use crate::lsp::{Failure, Result};

const DEFAULT_LIMIT: usize = 1000;

/// More parts than a scroll bar has pixels.
const OVERVIEW_LIMIT: usize = 10_000;

/// The parameters, less the document and the query.
#[derive(Deserialize)]
pub struct Params {
    range: Option<Range>,
    within: Option<Range>,
    limit: Option<usize>,
    count: Option<bool>,
    #[serde(default, deserialize_with = "or_default")]
    order: Order,
    #[serde(default, deserialize_with = "or_default")]
    details: Vec<Detail>,
    #[serde(default, deserialize_with = "or_default")]
    near: bool,
    overview: Option<usize>,
}

/// The result.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Listing {
    version: i32,
    total: Option<usize>,
    max_distance: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    first_index: Option<usize>,
    matches: Vec<Report>,
    #[serde(skip_serializing_if = "Option::is_none")]
    near: Option<Option<Near>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    overview: Option<Vec<Range>>,
}

impl Params {
    /// Whether the whole document must be scanned.
    pub fn need(&self) -> Need {
        let is_local = !self.counts()
            && self.order == Order::Position
            && !self.near
            && self.overview.is_none();
        if is_local { Need::Matches } else { Need::Index }
    }

    fn counts(&self) -> bool {
        self.count.unwrap_or(true)
    }
}

/// Answers `derivex/search`.
pub fn list(matches: &mut Matches, params: &Params) -> Result<Listing> {
    let document = matches.document;
    matches.narrow(params.within);
    let total = params.counts().then(|| matches.total()).transpose()?;
    let span = params
        .range
        .map_or(matches.within.clone(), |range| document.span(range));
    let listed = matches.list(
        span.clone(),
        params.order,
        params.limit.unwrap_or(DEFAULT_LIMIT),
    )?;
    let first_index = match listed.first() {
        _ if total.is_none() || params.order != Order::Position => None,
        Some(&first) => Some(matches.index_of(first)?),
        None => Some(matches.rank(span.start)?),
    };
    let max_distance = matches.searcher.max_distance();
    let near = match params.near {
        true if max_distance == 0 && matches.total()? == 0 => Some(matches.near()?),
        true => Some(None),
        false => None,
    };
    let mut reporter = Reporter::new(matches.searcher, document, &params.details, matches.cancel);
    Ok(Listing {
        version: document.version,
        total,
        max_distance,
        first_index,
        matches: listed
            .into_iter()
            .map(|found| reporter.report(found))
            .collect::<Result<_>>()?,
        near,
        overview: params
            .overview
            .map(|parts| overview(matches, parts))
            .transpose()?,
    })
}

/// The first match in each of `parts` parts. A scroll bar measures lines, so the parts do too.
fn overview(matches: &mut Matches, parts: usize) -> Result<Vec<Range>> {
    if parts > OVERVIEW_LIMIT {
        return Err(Failure::refused(format!(
            "an overview has at most {OVERVIEW_LIMIT} parts"
        )));
    }
    let document = matches.document;
    let (parts, lines) = (parts as u64, document.text.len_lines() as u64);
    let mut locator = Locator::new(document);
    let mut marks = Vec::new();
    let mut line = 0;
    while parts > 0 && line < lines {
        let start = document.text.line_to_byte(line as usize);
        let Some(found) = matches.first_from(start, false)? else {
            break;
        };
        let range = locator.range(found.range());
        let part = u64::from(range.start.line) * parts / lines;
        line = ((part + 1) * lines).div_ceil(parts);
        marks.push(range);
    }
    Ok(marks)
}

/// As many matches round `position` as a search lists by default.
pub fn around(matches: &mut Matches, position: Position) -> Result<Vec<Range>> {
    let centred = matches
        .rank(matches.document.offset(position))?
        .saturating_sub(DEFAULT_LIMIT / 2);
    let first = centred.min(matches.total()?.saturating_sub(DEFAULT_LIMIT));
    let start = matches.nth(first)?.map_or(0, |found| found.start);
    let listed = matches.list(start..matches.within.end, Order::Position, DEFAULT_LIMIT)?;
    let mut locator = Locator::new(matches.document);
    Ok(listed
        .iter()
        .map(|found| locator.range(found.range()))
        .collect())
}

//! `derivex/search`, and the list behind `textDocument/documentHighlight`.

use derivex_engine::Match;

use super::bounded::Bounded;
use super::matches::{ANSWER_LIMIT, EVERYWHERE, Matches, continue_if, within_answer_limit};
use super::near::near;
use super::report::Reporter;
use crate::lsp::protocol::position::{Position, Range};
use crate::lsp::protocol::search::{Detail, Order, SearchParams, SearchResult};
use crate::lsp::state::live::{Live, Need};
use crate::lsp::state::locator::Locator;
use crate::lsp::{Failure, Result};

const DEFAULT_LIMIT: usize = 1000;

/// More parts than a scroll bar has pixels.
const OVERVIEW_LIMIT: usize = 10_000;

/// Whether the whole document must be scanned.
pub fn need(params: &SearchParams) -> Need {
    let is_local = params.count == Some(false)
        && params.order.unwrap_or_default() == Order::Position
        && params.near != Some(true)
        && params.overview.is_none();
    if is_local { Need::Matches } else { Need::Index }
}

/// Answers `derivex/search`.
pub fn list(matches: &mut Matches, live: &Live, params: &SearchParams) -> Result<SearchResult> {
    let (document, order) = (matches.document, params.order.unwrap_or_default());
    let replacement = params.replacement.as_ref();
    let replacement = replacement
        .map(|it| params.replacement_options.compile(it, matches.searcher))
        .transpose()?;
    matches.set_scope(params.within.as_ref())?;
    if let Some(until) = params.until {
        matches.end_at(document.offset(until.into()));
    }
    if need(params) == Need::Index {
        matches.build();
    }
    let matches = &mut matches.starting_at(params.from)?;
    let total = (params.count != Some(false))
        .then(|| matches.total())
        .transpose()?;
    let span = params
        .range
        .map_or(EVERYWHERE, |range| document.span(range.into()));
    let (skipped, limit) = (
        params.offset.unwrap_or(0),
        params.limit.unwrap_or(DEFAULT_LIMIT),
    );
    let listed = match params.until.is_some() || params.backward == Some(true) {
        true => list_to_bound(matches, live, params)?,
        false => matches.list(span.clone(), order, skipped, limit)?,
    };
    let first_index = match (total.filter(|_| order == Order::Position), listed.first()) {
        (None, _) => None,
        (Some(_), Some(&first)) => Some(matches.index_of(first)?),
        (Some(total), None) => Some(matches.rank(span.start)?.saturating_add(skipped).min(total)),
    };
    let max_distance = matches.searcher.max_distance();
    let near = match params.near {
        Some(true) if max_distance == 0 && matches.total()? == 0 => Some(near(matches)?),
        Some(true) => Some(None),
        _ => None,
    };
    let details = params.details.as_deref().unwrap_or_default();
    let mut reporter = Reporter::new(matches.searcher, document, details, matches.cancel)
        .replacing(replacement.as_ref());
    let is_compact = params.compact == Some(true);
    let compact_matches = is_compact
        .then(|| compact(matches, &listed, details))
        .transpose()?;
    let reports = listed
        .into_iter()
        .filter(|_| !is_compact)
        .map(|found| reporter.report(found));
    Ok(SearchResult {
        version: document.version,
        total,
        max_distance,
        first_index,
        matches: reports.collect::<Result<_>>()?,
        compact_matches,
        group_names: is_compact.then(|| matches.searcher.group_names().to_vec()),
        near,
        overview: params
            .overview
            .map(|parts| overview(matches, parts))
            .transpose()?,
    })
}

/// Lists the matches for `until` or `backward`. An approximate match is never made shorter to fit,
/// since that would change its distance.
fn list_to_bound(matches: &mut Matches, live: &Live, params: &SearchParams) -> Result<Vec<Match>> {
    if params.range.is_some() || params.order.unwrap_or_default() != Order::Position {
        return Err(Failure::invalid(
            "`until` and `backward` take no `range` and no `order`",
        ));
    }
    let (skipped, limit) = (
        params.offset.unwrap_or(0),
        params.limit.unwrap_or(DEFAULT_LIMIT),
    );
    let (scope, is_backward) = (matches.scope().clone(), params.backward == Some(true));
    let Some(span) = scope.clip(&EVERYWHERE).filter(|_| limit > 0) else {
        return Ok(Vec::new());
    };
    let wanted = skipped.saturating_add(limit).min(ANSWER_LIMIT + 1);
    let mut listed = Vec::new();
    let mut add = |found| {
        listed.extend(scope.holds(found).then_some(found));
        continue_if(listed.len() < wanted)
    };
    let bounded = Bounded {
        live,
        document: matches.document,
        cancel: matches.cancel,
    };
    match (matches.query.fuzzy.is_some(), is_backward) {
        (false, false) => bounded.forward(span, add)?,
        (false, true) => bounded.backward(span, add)?,
        (true, false) => return matches.list(span, Order::Position, skipped, limit),
        (true, true) => {
            let mut before = usize::MAX;
            while let Some(found) = matches.last_before(before)?
                && add(found).is_continue()
            {
                before = found.start;
            }
        }
    }
    Ok(within_answer_limit(listed)?
        .into_iter()
        .skip(skipped)
        .collect())
}

/// Each match as a flat list of numbers, which a client reads much faster than ranges.
fn compact(
    matches: &Matches,
    listed: &[Match],
    details: &[Detail],
) -> Result<Vec<Vec<Option<usize>>>> {
    let text = &matches.document.text;
    let mut groups = matches.searcher.group_reader(text, matches.cancel);
    let numbers = |&found: &Match| {
        let spans = match details.contains(&Detail::Groups) {
            true => groups.read(found)?,
            false => &[Some(found.range())],
        };
        let ends = spans.iter().flat_map(|span| match span {
            Some(span) => [span.start, span.end].map(|at| Some(text.byte_to_char(at))),
            None => [None, None],
        });
        Ok(std::iter::once(Some(found.distance as usize))
            .chain(ends)
            .collect())
    };
    listed.iter().map(numbers).collect()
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
    let mut firsts = Vec::new();
    let mut line = 0;
    while parts > 0 && line < lines {
        let Some(found) = matches.first_from(document.text.line_to_byte(line as usize))? else {
            break;
        };
        let range = locator.range(found.range());
        let part = u64::from(range.start.line) * parts / lines;
        line = ((part + 1) * lines).div_ceil(parts);
        firsts.push(range);
    }
    Ok(firsts)
}

/// As many matches round `position` as a search lists by default.
pub fn around(matches: &mut Matches, position: Position) -> Result<Vec<Range>> {
    let rank = matches.rank(matches.document.offset(position.into()))?;
    let last_page = matches.total()?.saturating_sub(DEFAULT_LIMIT);
    let skipped = rank.saturating_sub(DEFAULT_LIMIT / 2).min(last_page);
    let listed = matches.list(EVERYWHERE, Order::Position, skipped, DEFAULT_LIMIT)?;
    let mut locator = Locator::new(matches.document);
    Ok(listed
        .iter()
        .map(|found| locator.range(found.range()))
        .collect())
}

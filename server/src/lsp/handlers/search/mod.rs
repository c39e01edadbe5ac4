//! The search requests.

mod indexes;
mod listing;
mod matches;
mod query;
mod replace;
mod report;
mod step;
mod workspace;

pub use indexes::{Indexes, Live};
pub use workspace::search_workspace;

use derivex_engine::{Match, Query, Searcher};
use lsp_types::{DocumentHighlight, DocumentHighlightKind, TextDocumentPositionParams, Url};
use serde::Deserialize;
use serde_json::Value;

use crate::lsp::handlers::requests::{Answer, parse, to_json};
use crate::lsp::state::State;
use crate::lsp::{Cancel, Document, Result};
use indexes::Need;

/// What every request on one document has.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Target {
    text_document: lsp_types::TextDocumentIdentifier,
    query: query::Json,
}

/// Starts `derivex/search`.
pub fn search(state: &mut State, mut params: Value) -> Result<Answer> {
    let (uri, query) = take_target(&mut params)?;
    let params: listing::Params = parse(params)?;
    let live = state.live(&uri, query)?;
    state.set_latest(&uri, Some(live.clone()));
    Ok(Box::pin(live.run(
        state.snapshot(),
        uri,
        params.need(),
        move |matches| to_json(&listing::list(matches, &params)?),
    )))
}

/// Starts `derivex/next`.
pub fn next(state: &mut State, mut params: Value) -> Result<Answer> {
    let (uri, query) = take_target(&mut params)?;
    let params: step::Params = parse(params)?;
    let live = state.live(&uri, query)?;
    state.set_latest(&uri, Some(live.clone()));
    Ok(Box::pin(live.run(
        state.snapshot(),
        uri,
        Need::Index,
        move |matches| to_json(&step::step(matches, &params)?),
    )))
}

/// Starts `derivex/replace`.
pub fn replace(state: &mut State, mut params: Value) -> Result<Answer> {
    let (uri, query) = take_target(&mut params)?;
    let params: replace::Params = parse(params)?;
    let live = state.live(&uri, query)?;
    Ok(Box::pin(live.run(
        state.snapshot(),
        uri,
        Need::Matches,
        move |matches| to_json(&replace::replace(matches, &params)?),
    )))
}

/// Answers `derivex/clear` sent as a request, which is all that a client with no plug-in can do.
pub fn clear(state: &mut State, mut params: Value) -> Result<Answer> {
    let uri = parse(
        params
            .pointer_mut("/textDocument/uri")
            .map(Value::take)
            .unwrap_or_default(),
    )?;
    state.set_latest(&uri, None);
    Ok(Box::pin(async { to_json(&()) }))
}

/// Starts `textDocument/documentHighlight`.
pub fn highlight(
    state: &mut State,
    at: TextDocumentPositionParams,
) -> Result<impl Future<Output = Result<Option<Vec<DocumentHighlight>>>> + use<>> {
    let (context, uri) = (state.snapshot(), at.text_document.uri);
    let latest = context
        .document(&uri)?
        .latest
        .as_ref()
        .filter(|live| !live.has_failed());
    let live = latest
        .map(|live| state.live(&uri, live.query.clone()))
        .transpose()?;
    Ok(async move {
        let Some(live) = live else { return Ok(None) };
        let highlights = live.run(context, uri, Need::Index, move |matches| {
            let ranges = listing::around(matches, at.position)?.into_iter();
            let kind = Some(DocumentHighlightKind::TEXT);
            Ok(ranges
                .map(|range| DocumentHighlight { range, kind })
                .collect())
        });
        highlights.await.map(Some)
    })
}

impl Document {
    /// The match of the latest query that holds the character at `offset`, or else touches it.
    pub fn latest_match(
        &self,
        offset: usize,
        cancel: &Cancel,
    ) -> Result<Option<(Query, Searcher, Match)>> {
        let Some(live) = &self.latest else {
            return Ok(None);
        };
        let Ok(searcher) = live.searcher() else {
            return Ok(None);
        };
        let touching = live.run_now(self, cancel, |matches| matches.touching(offset))?;
        let holding = touching
            .iter()
            .find(|found| found.range().contains(&offset));
        Ok(holding
            .or(touching.last())
            .map(|&found| (live.query.clone(), searcher.clone(), found)))
    }
}

fn take_target(params: &mut Value) -> Result<(Url, Query)> {
    let taken =
        ["textDocument", "query"].map(|name| Some((name, params.as_object_mut()?.remove(name)?)));
    let target: Target = parse(taken.into_iter().flatten().collect())?;
    Ok((target.text_document.uri, target.query.try_into()?))
}

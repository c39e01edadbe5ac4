//! The search requests.

mod bounded;
mod listing;
mod matches;
mod near;
mod replace;
mod report;
mod scope;
mod spellings;
mod step;
mod workspace;

pub use workspace::search_workspace;

use std::sync::Arc;

use derivex_engine::{Match, Query, Searcher};
use lsp_types::{DocumentHighlight, DocumentHighlightKind, TextDocumentPositionParams, Url};
use serde_json::Value;

use crate::lsp::protocol::replace::ReplaceParams;
use crate::lsp::protocol::search::{ClearParams, NextParams, SearchParams};
use crate::lsp::protocol::spellings::SpellingsParams;
use crate::lsp::protocol::{parse, to_json};
use crate::lsp::state::State;
use crate::lsp::state::live::{Live, Need, Turn};
use crate::lsp::worker::{self, Answer};
use crate::lsp::{Cancel, Context, Document, Result};
use matches::Matches;

/// Starts `derivex/search`.
pub fn search(state: &mut State, params: Value) -> Result<Answer> {
    let params: SearchParams = parse(params)?;
    let (uri, need) = (params.text_document.uri.clone(), listing::need(&params));
    let live = state.live(&uri, params.query.to_engine()?)?;
    state.set_latest(&uri, Some(live.clone()));
    let same = live.clone();
    let work = move |matches: &mut Matches| to_json(&listing::list(matches, &same, &params)?);
    Ok(Box::pin(run(live, state.snapshot(), uri, need, work)))
}

/// Starts `derivex/next`.
pub fn next(state: &mut State, params: Value) -> Result<Answer> {
    let params: NextParams = parse(params)?;
    let (uri, need) = (params.text_document.uri.clone(), step::need(&params));
    let live = state.live(&uri, params.query.to_engine()?)?;
    state.set_latest(&uri, Some(live.clone()));
    let work = move |matches: &mut Matches| to_json(&step::step(matches, &params)?);
    Ok(Box::pin(run(live, state.snapshot(), uri, need, work)))
}

/// Starts `derivex/replace`.
pub fn replace(state: &mut State, params: Value) -> Result<Answer> {
    let params: ReplaceParams = parse(params)?;
    let uri = params.text_document.uri.clone();
    let live = state.live(&uri, params.query.to_engine()?)?;
    let work = move |matches: &mut Matches| to_json(&replace::replace(matches, &params)?);
    Ok(Box::pin(run(
        live,
        state.snapshot(),
        uri,
        Need::Matches,
        work,
    )))
}

/// Starts `derivex/spellings`.
pub fn spellings(state: &mut State, params: Value) -> Result<Answer> {
    let params: SpellingsParams = parse(params)?;
    let Some(uri) = params.text_document.as_ref().map(|it| it.uri.clone()) else {
        let work = |context: &Context| to_json(&workspace::spellings(context, params)?);
        return Ok(Box::pin(state.snapshot().run(work)));
    };
    let live = state.live(&uri, params.query.to_engine()?)?;
    let work = move |matches: &mut Matches| to_json(&spellings::in_document(matches, &params)?);
    Ok(Box::pin(run(
        live,
        state.snapshot(),
        uri,
        Need::Matches,
        work,
    )))
}

/// Answers `derivex/clear` sent as a request, which is all that a client with no plug-in can do.
pub fn clear(state: &mut State, params: Value) -> Result<Answer> {
    let params: ClearParams = parse(params)?;
    state.set_latest(&params.text_document.uri, None);
    Ok(Box::pin(async { to_json(&()) }))
}

/// Starts `textDocument/documentHighlight`.
pub fn highlight(
    state: &mut State,
    at: TextDocumentPositionParams,
) -> Result<impl Future<Output = Result<Option<Vec<DocumentHighlight>>>> + use<>> {
    let (context, uri) = (state.snapshot(), at.text_document.uri);
    let latest = context.document(&uri)?.latest.as_ref();
    let latest = latest.filter(|live| !live.has_failed());
    let live = latest
        .map(|live| state.live(&uri, live.query.clone()))
        .transpose()?;
    let work = move |matches: &mut Matches| {
        let ranges = listing::around(matches, at.position.into())?.into_iter();
        let highlights = ranges.map(|range| DocumentHighlight {
            range: range.into(),
            kind: Some(DocumentHighlightKind::TEXT),
        });
        Ok(Some(highlights.collect()))
    };
    Ok(async move {
        let Some(live) = live else { return Ok(None) };
        run(live, context, uri, Need::Index, work).await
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
        let touching = with_matches(live, live.turn_now(), self, cancel, |it| {
            it.touching(offset)
        })?;
        let holding = touching
            .iter()
            .find(|found| found.range().contains(&offset));
        Ok(holding
            .or(touching.last())
            .map(|&found| (live.query.clone(), searcher.clone(), found)))
    }
}

/// Runs `work` on a worker thread. It joins the line for the index when first polled.
async fn run<T: Send + 'static>(
    live: Arc<Live>,
    context: Context,
    uri: Url,
    need: Need,
    work: impl FnOnce(&mut Matches) -> Result<T> + Send + 'static,
) -> Result<T> {
    let closed = live.closed();
    // Whether a match is among the best depends on the whole document.
    let need = if live.query.best { Need::Index } else { need };
    let answer = async move {
        let turn = live.turn(need).await;
        let on_worker = move |context: &Context| {
            with_matches(&live, turn, context.document(&uri)?, &context.cancel, work)
        };
        context.run(on_worker).await
    };
    worker::until(closed, answer).await
}

fn with_matches<T>(
    live: &Live,
    turn: Option<Turn>,
    document: &Document,
    cancel: &Cancel,
    work: impl FnOnce(&mut Matches) -> Result<T>,
) -> Result<T> {
    let searcher = live.searcher()?;
    live.with_index(turn, document.revision, |built| {
        work(&mut Matches::new(
            &live.query,
            searcher,
            document,
            cancel,
            built,
        ))
    })
}

//! `derivex/searchWorkspace`.

mod folder;
mod gathering;
mod globs;
mod sources;
mod survey;

pub use survey::spellings;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::UNIX_EPOCH;

use derivex_engine::{Match, Penalty, Replacement, Text};
use encoding_rs::UTF_8;

use super::matches::ANSWER_LIMIT;
use super::report::Reporter;
use crate::files::{self, Arrival, Buffers, Decoding, FileSearch, StreamSearcher, Wanted, lines};
use crate::lsp::protocol::query::compile;
use crate::lsp::protocol::search::{self as protocol, Detail, Order};
use crate::lsp::protocol::workspace::{
    FileMatches, FileOptions, Skipped, WorkspaceParams, WorkspaceResult,
};
use crate::lsp::{Context, Document, Failure, Result};
use folder::Folder;
use gathering::{Gathering, Outcome, Quota};
use sources::{Source, Sources};
use survey::Survey;

const DEFAULT_LIMIT: usize = 10_000;

/// Searches the files of the workspace, and the open documents in place of theirs.
pub fn search_workspace(context: &Context, params: WorkspaceParams) -> Result<WorkspaceResult> {
    let sources = Sources::new(context, &params.files)?;
    let search = Search::new(context, &params, &sources)?;
    let limit = params.limit.unwrap_or(DEFAULT_LIMIT).min(ANSWER_LIMIT);
    let quota = Quota::new(limit, params.order.unwrap_or_default());
    let token = params.partial_result_token.clone();
    let gathering = Mutex::new(Gathering::new(quota, &context.outbox, token));
    let gathered = || gathering.lock().unwrap_or_else(PoisonError::into_inner);
    files::in_order(
        sources.iter(),
        None,
        |source, buffers, _| {
            let quota = gathered().quota.clone();
            search.source(source, quota, buffers)
        },
        |outcome| match context.cancel.is_cancelled() {
            true => ControlFlow::Break(()),
            false => gathered().add(outcome),
        },
    );
    context.check_cancelled()?;
    let gathering = gathering.into_inner();
    Ok(gathering.unwrap_or_else(PoisonError::into_inner).finish())
}

fn decoding(options: &FileOptions) -> Result<Decoding> {
    let encoding = options.encoding.as_ref().map(|name| {
        files::encoding_named(name).map_err(|why| Failure::refused(format!("`{name}` is {why}")))
    });
    // UTF-8 is an editor's default, not a choice, so UTF-16 must still be detected.
    let encoding = encoding.transpose()?.filter(|&encoding| encoding != UTF_8);
    Ok(Decoding {
        encoding,
        allows_nul: false,
    })
}

struct Search<'a> {
    context: &'a Context,
    stream: StreamSearcher,
    replacement: Option<Replacement>,
    details: Vec<Detail>,
    order: Order,
    decoding: Decoding,
}

impl<'a> Search<'a> {
    fn new(context: &'a Context, params: &WorkspaceParams, sources: &Sources) -> Result<Self> {
        let searcher = compile(&params.query.to_engine()?)?;
        let replacement = params.replacement.as_ref();
        let replacement = replacement.map(|it| params.replacement_options.compile(it, &searcher));
        let asked = params.details.iter().flatten().copied();
        let (replacement, decoding) = (replacement.transpose()?, decoding(&params.files)?);
        let searcher = Survey {
            context,
            sources,
            decoding,
        }
        .best_of_all(searcher)?;
        Ok(Search {
            context,
            replacement,
            details: asked.chain([Detail::Line]).collect(),
            order: params.order.unwrap_or_default(),
            decoding,
            stream: StreamSearcher::new(searcher, Wanted::Matches, context.cancel.clone()),
        })
    }

    fn source(&self, source: Source, quota: Quota, buffers: &mut Buffers) -> Outcome {
        let found = match source {
            Source::Skipped(skipped) => return Outcome::Skipped(skipped),
            Source::Open(document) => (self.document(document, quota))
                .map_err(|failure| (document.client_uri.to_string(), failure)),
            Source::File(path, folder) => (self.file(&path, folder, quota, buffers))
                .map_err(|failure| (folder.uri_of(&path), failure)),
        };
        match found {
            Ok(found) => found.map_or(Outcome::Nothing, Outcome::Found),
            Err((uri, failure)) => Outcome::Skipped(Skipped {
                uri,
                reason: failure.message,
            }),
        }
    }

    fn document(&self, document: &Document, mut quota: Quota) -> Result<Option<FileMatches>> {
        let mut admitted = Vec::new();
        let (text, cancel) = (&document.text, &self.context.cancel);
        let admit = |found| quota.offer(found, self.penalty(text.into(), found), &mut admitted);
        self.stream
            .searcher
            .for_each(text, 0..text.len_bytes(), cancel, admit)?;
        let matches = self.report(document, 0, admitted)?;
        Ok((!matches.is_empty()).then(|| FileMatches {
            uri: document.client_uri.to_string(),
            matches,
            version: Some(document.version),
            modified: None,
            size: None,
            encoding_guessed: None,
        }))
    }

    fn file(
        &self,
        path: &Path,
        folder: &Folder,
        mut quota: Quota,
        buffers: &mut Buffers,
    ) -> Result<Option<FileMatches>> {
        tracing::trace!(?path, "searching");
        let file = std::fs::File::open(path).map_err(Failure::refused)?;
        // Taken first, so that a change during the reading shows as a later time.
        let metadata = file.metadata().map_err(Failure::refused)?;
        let search = FileSearch {
            searcher: &self.stream,
            decoding: self.decoding,
        };
        let (mut matches, mut lines_before, mut failure) = (Vec::new(), 0, None);
        let read = search.stream(file, Arrival::AtOnce, buffers, |segment| {
            let (window, mut admitted) = (segment.window, Vec::new());
            segment.for_each_match(|found| {
                quota.offer(found, self.penalty(window.into(), found), &mut admitted)
            })?;
            if !admitted.is_empty() {
                let first_line = lines_before - lines::count_breaks(&window[..segment.span.start]);
                let part = Document::excerpt(window, self.context.client.encoding);
                match self.report(&part, first_line as u32, admitted) {
                    Ok(reports) => matches.extend(reports),
                    Err(error) => failure = Some(error),
                }
            }
            lines_before += lines::count_breaks(segment.text());
            Ok(match quota.is_spent() || failure.is_some() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            })
        });
        let is_guessed = read.map_err(Failure::refused)?.is_guessed;
        failure.map_or(Ok(()), Err)?;
        let age = metadata
            .modified()
            .ok()
            .and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Ok((!matches.is_empty()).then(|| FileMatches {
            uri: folder.uri_of(path),
            matches,
            version: None,
            modified: age.map(|age| age.as_millis() as u64),
            size: Some(metadata.len()),
            encoding_guessed: is_guessed.then_some(true),
        }))
    }

    /// The penalty of a match, if the order needs it.
    fn penalty(&self, text: Text, found: Match) -> Penalty {
        match self.order {
            Order::Plausibility => self.stream.searcher.penalty(text, found),
            _ => Penalty::EXACT,
        }
    }

    fn report(
        &self,
        document: &Document,
        first_line: u32,
        matches: Vec<(Match, Penalty)>,
    ) -> Result<Vec<protocol::Match>> {
        let mut reporter = Reporter::new(
            &self.stream.searcher,
            document,
            &self.details,
            &self.context.cancel,
        )
        .starting_at(first_line)
        .replacing(self.replacement.as_ref());
        matches
            .into_iter()
            .map(|(found, penalty)| {
                Ok(protocol::Match {
                    penalty,
                    ..reporter.report(found)?
                })
            })
            .collect()
    }
}

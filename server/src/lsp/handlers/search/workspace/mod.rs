//! `derivex/searchWorkspace`.

mod gathering;

use std::collections::HashMap;
use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use derivex_engine::{Match, Query, Searcher};
use lsp_types::{ProgressToken, Url};
use serde::Deserialize;

use super::matches::{ANSWER_LIMIT, Order};
use super::query::{self, compile, or_default};
use super::report::{Detail, Report, Reporter};
use crate::files::{self, Buffers, Segments, Selection, TextReader};
use crate::lsp::{Context, Document, Failure, Result};
use gathering::{Gathering, Quota, Summary};

const DEFAULT_LIMIT: usize = 10_000;

/// The parameters.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    query: query::Json,
    folders: Option<Vec<Url>>,
    limit: Option<usize>,
    #[serde(default, deserialize_with = "or_default")]
    order: Order,
    #[serde(default, deserialize_with = "or_default")]
    details: Vec<Detail>,
    partial_result_token: Option<ProgressToken>,
}

/// Searches the files of the workspace, and the open documents in place of theirs.
pub fn search_workspace(context: &Context, mut params: Params) -> Result<Summary> {
    let searcher = compile(&Query::try_from(params.query)?)?;
    let folders = local_folders(params.folders.as_deref().unwrap_or(&context.folders))?;
    params.details.push(Detail::Line);
    let search = Search {
        context,
        searcher,
        details: params.details,
        open: OpenFiles::new(context),
    };

    let walks = folders
        .iter()
        .map(|folder| Selection::for_editor(folder).walk(std::slice::from_ref(folder)));
    let walks = walks
        .collect::<std::result::Result<Vec<_>, _>>()
        .map_err(Failure::internal)?;
    let on_disk = walks
        .into_iter()
        .flatten()
        .map(|entry| entry.map(|found| found.path));
    let paths = on_disk.chain(search.open.unsaved(&folders).into_iter().map(Ok));

    let quota = Quota::new(
        params.limit.unwrap_or(DEFAULT_LIMIT).min(ANSWER_LIMIT),
        params.order,
    );
    let gathering = Mutex::new(Gathering::new(
        quota,
        &context.outbox,
        params.partial_result_token,
    ));
    let gathered = || gathering.lock().unwrap_or_else(PoisonError::into_inner);
    files::in_order(
        paths,
        None,
        |entry, buffers, _| match entry {
            Ok(path) => {
                let quota = gathered().quota.clone();
                search.path(&path, quota, buffers)
            }
            Err(unlisted) => (
                Url::from_file_path(unlisted.path).ok(),
                Err(unlisted.reason),
            ),
        },
        |(uri, outcome)| match uri {
            _ if context.cancel.is_cancelled() => ControlFlow::Break(()),
            Some(uri) => gathered().add(uri, outcome),
            None => ControlFlow::Continue(()),
        },
    );
    context.check_cancelled()?;
    Ok(gathering
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner)
        .finish())
}

/// The paths of the folders, less those that lie inside another.
fn local_folders(uris: &[Url]) -> Result<Vec<PathBuf>> {
    if uris.is_empty() {
        return Err(Failure::refused(
            "there is no folder to search: open one, or name it in `folders`",
        ));
    }
    let mut folders: Vec<PathBuf> = Vec::new();
    for uri in uris {
        let path = local_path(uri)
            .ok_or_else(|| Failure::refused(format!("{uri} is not a local folder")))?;
        if !folders.iter().any(|folder| path.starts_with(folder)) {
            folders.retain(|folder| !folder.starts_with(&path));
            folders.push(path);
        }
    }
    Ok(folders)
}

fn local_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

struct Search<'a> {
    context: &'a Context,
    searcher: Searcher,
    details: Vec<Detail>,
    open: OpenFiles<'a>,
}

/// A file's matches, or why it was not searched.
type Outcome = std::result::Result<Vec<Report>, String>;

impl Search<'_> {
    fn path(&self, path: &Path, quota: Quota, buffers: &mut Buffers) -> (Option<Url>, Outcome) {
        let (uri, outcome) = match self.open.get(path) {
            Some(document) => (Some(document.uri.clone()), self.document(document, quota)),
            None => (
                Url::from_file_path(path).ok(),
                self.file(path, quota, buffers),
            ),
        };
        (uri, outcome.map_err(|failure| failure.message))
    }

    fn document(&self, document: &Document, mut quota: Quota) -> Result<Vec<Report>> {
        let mut admitted = Vec::new();
        let (text, cancel) = (&document.text, &self.context.cancel);
        let admit = |found| quota.offer(found, &mut admitted);
        self.searcher
            .for_each(text, 0..text.len_bytes(), cancel, admit)?;
        self.report(document, 0, admitted)
    }

    fn file(&self, path: &Path, mut quota: Quota, buffers: &mut Buffers) -> Result<Vec<Report>> {
        let file = std::fs::File::open(path).map_err(Failure::refused)?;
        let reader = TextReader::new(file, None, &mut buffers.bytes);
        let mut segments = Segments::new(reader, self.searcher.is_line_local(), &mut buffers.text);
        let (mut reports, mut line) = (Vec::new(), 0_u32);
        while !quota.is_spent() {
            self.context.check_cancelled()?;
            let Some(segment) = segments.next().map_err(Failure::refused)? else {
                break;
            };
            let mut admitted = Vec::new();
            let admit = |found| quota.offer(found, &mut admitted);
            files::for_each_match(&self.searcher, segment, &self.context.cancel, admit)?;
            if !admitted.is_empty() {
                let uri =
                    Url::from_file_path(path).map_err(|()| Failure::internal("a relative path"))?;
                let part = Document::new(uri, segment, self.context.client.encoding);
                reports.extend(self.report(&part, line, admitted)?);
            }
            line = line.saturating_add(str_indices::lines_crlf::count_breaks(segment) as u32);
        }
        Ok(reports)
    }

    fn report(
        &self,
        document: &Document,
        first_line: u32,
        matches: Vec<Match>,
    ) -> Result<Vec<Report>> {
        let reporter = Reporter::new(
            &self.searcher,
            document,
            &self.details,
            &self.context.cancel,
        );
        let mut reporter = reporter.starting_at(first_line);
        matches
            .into_iter()
            .map(|found| reporter.report(found))
            .collect()
    }
}

/// The open documents that are files, by file name.
struct OpenFiles<'a>(HashMap<OsString, Vec<(PathBuf, &'a Document)>>);

impl<'a> OpenFiles<'a> {
    fn new(context: &'a Context) -> Self {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for document in context.documents.values().flatten() {
            if let Some(path) = local_path(&document.uri) {
                let name = path.file_name().unwrap_or_default().to_owned();
                by_name.entry(name).or_default().push((path, &**document));
            }
        }
        OpenFiles(by_name)
    }

    /// The editor may know a file by another path: through a link, or with another drive letter case.
    fn get(&self, path: &Path) -> Option<&'a Document> {
        let namesakes = self.0.get(path.file_name()?)?;
        let same = namesakes.iter().find(|(open, _)| open == path).or_else(|| {
            let real = path.canonicalize().ok()?;
            namesakes
                .iter()
                .find(|(open, _)| open.canonicalize().is_ok_and(|open| open == real))
        });
        same.map(|&(_, document)| document)
    }

    /// The paths in `folders` of documents that have no file yet.
    fn unsaved(&self, folders: &[PathBuf]) -> Vec<PathBuf> {
        let paths = self.0.values().flatten().map(|(path, _)| path);
        let is_inside = |path: &Path| folders.iter().any(|folder| path.starts_with(folder));
        let mut unsaved: Vec<_> = paths
            .filter(|path| is_inside(path) && !path.exists())
            .cloned()
            .collect();
        unsaved.sort();
        unsaved.dedup();
        unsaved
    }
}

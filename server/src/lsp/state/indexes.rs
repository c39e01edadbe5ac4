//! Keeps the live indexes of recent queries, and drops the others.

use std::collections::HashMap;
use std::sync::Arc;

use derivex_engine::Query;
use lsp_types::Url;
use tokio::sync::watch;

use super::document::Document;
use super::live::{Live, Splice};

/// How many queries stay indexed in one document.
const PER_DOCUMENT: usize = 6;

/// How many stay indexed in all.
const IN_ALL: usize = 24;

/// An index that is not asked for this many edits is dropped.
const QUEUE_LIMIT: usize = 4096;

/// The recent queries of all documents.
#[derive(Default)]
pub struct Indexes {
    /// The most recent last.
    recent: Vec<(Url, Arc<Live>)>,
    /// Dropping one tells the document's searches that it is closed.
    open: HashMap<Url, watch::Sender<()>>,
}

impl Indexes {
    /// The index of `query` in `document`, which is new if the query is not a recent one.
    pub fn get(&mut self, document: &Document, query: Query) -> Arc<Live> {
        // Half-typed patterns must not push good ones out.
        self.retain(|_, live| !live.has_failed());
        let is_here = |(uri, _): &(Url, Arc<Live>)| *uri == document.uri;
        if let Some(at) = self
            .recent
            .iter()
            .position(|entry| is_here(entry) && entry.1.query == query)
        {
            self.recent[at..].rotate_left(1);
            return self.recent[self.recent.len() - 1].1.clone();
        }
        let here = self.recent.iter().filter(|entry| is_here(entry)).count();
        let oldest = match self.recent.iter().position(is_here) {
            Some(at) if here >= PER_DOCUMENT => Some(at),
            _ => (self.recent.len() >= IN_ALL).then_some(0),
        };
        if let Some(at) = oldest {
            self.recent.remove(at).1.retire();
        }
        let is_open = self
            .open
            .entry(document.uri.clone())
            .or_default()
            .subscribe();
        let live = Arc::new(Live::new(query, document.revision, is_open));
        self.recent.push((document.uri.clone(), live.clone()));
        live
    }

    /// Queues an edit for each index of a document.
    pub fn edit(&mut self, edited: &Url, splice: &Splice) {
        self.retain(|uri, live| uri != edited || live.queue_edit(splice.clone()) < QUEUE_LIMIT);
    }

    /// Drops a document's indexes, and ends its searches.
    pub fn close(&mut self, closed: &Url) {
        self.open.remove(closed);
        self.retain(|uri, _| uri != closed);
    }

    fn retain(&mut self, mut keep: impl FnMut(&Url, &Live) -> bool) {
        for (_, live) in self.recent.extract_if(.., |(uri, live)| !keep(uri, live)) {
            live.retire();
        }
    }
}

//! The live indexes of recent queries.
//!
//! An edit is only queued on each index, so it never waits for a search. Requests take their turn
//! on an index in the order of their arrival, and each first applies the edits sent before it:
//! an index only moves forward, and is always at the version of the request that holds it.

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use derivex_engine::{LiveIndex, Query, Searcher};
use lsp_types::Url;
use tokio::sync::watch;

use super::matches::Matches;
use super::query::compile;
use crate::lsp::state::document::Splice;
use crate::lsp::{Cancel, Context, Document, Result, worker};

/// How many queries stay indexed in one document.
const PER_DOCUMENT: usize = 6;

/// How many stay indexed in all.
const IN_ALL: usize = 24;

/// An index that is not asked for this many edits is dropped.
const QUEUE_LIMIT: usize = 4096;

/// How long a search may go on once its document is closed, so that a quick one is still answered.
const CLOSING_TIME: Duration = Duration::from_millis(200);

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
        self.retain(|uri, live| {
            if uri != edited {
                return true;
            }
            let mut queue = live.queue();
            queue.edits.push_back(splice.clone());
            queue.edits.len() < QUEUE_LIMIT
        });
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

/// One query in one document.
pub struct Live {
    pub query: Query,
    searcher: OnceLock<Result<Searcher>>,
    queue: Mutex<Queue>,
    /// Tokio's lock is fair, and waiting for it holds no thread.
    turn: Arc<tokio::sync::Mutex<Option<Built>>>,
    /// Whether a request has had the whole document scanned.
    is_warm: AtomicBool,
    is_open: watch::Receiver<()>,
}

/// The edits that the index has not seen.
struct Queue {
    /// The document's revision before the first of them.
    revision: u64,
    edits: VecDeque<Splice>,
}

/// The indexes that share a queue.
pub struct Built {
    pub index: LiveIndex,
    /// The same query within one edit, two edits and so on, once a client has asked what is near.
    pub near: Vec<LiveIndex>,
}

/// What a request needs.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// Counts or ranks, for which the whole document must be scanned.
    Index,
    /// Only some matches, which need not wait for a first scan.
    Matches,
}

impl Live {
    fn new(query: Query, revision: u64, is_open: watch::Receiver<()>) -> Live {
        Live {
            query,
            searcher: OnceLock::new(),
            queue: Mutex::new(Queue {
                revision,
                edits: VecDeque::new(),
            }),
            turn: Arc::default(),
            is_warm: AtomicBool::new(false),
            is_open,
        }
    }

    /// The compiled query. The first call compiles it, so this is for worker threads.
    pub fn searcher(&self) -> Result<&Searcher> {
        self.searcher
            .get_or_init(|| compile(&self.query))
            .as_ref()
            .map_err(Clone::clone)
    }

    /// Whether the query is known not to compile.
    pub fn has_failed(&self) -> bool {
        self.searcher.get().is_some_and(Result::is_err)
    }

    /// Runs `work` on a worker thread. It joins the line for the index when first polled.
    pub async fn run<T: Send + 'static>(
        self: Arc<Live>,
        context: Context,
        uri: Url,
        need: Need,
        work: impl FnOnce(&mut Matches) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let mut is_open = self.is_open.clone();
        let closed = async move {
            let _ = is_open.changed().await;
            tokio::time::sleep(CLOSING_TIME).await;
        };
        let answer = async move {
            let mut turn = None;
            if need == Need::Index || self.is_warm.load(Ordering::Relaxed) {
                turn = Some(self.turn.clone().lock_owned().await);
            }
            worker::run(context, move |context| {
                self.work_on(
                    turn.as_deref_mut(),
                    context.document(&uri)?,
                    &context.cancel,
                    work,
                )
            })
            .await
        };
        worker::until(closed, answer).await
    }

    /// Runs `work` on this thread, with the index only if it is warm and free.
    pub fn run_now<T>(
        &self,
        document: &Document,
        cancel: &Cancel,
        work: impl FnOnce(&mut Matches) -> Result<T>,
    ) -> Result<T> {
        let mut turn = self
            .turn
            .try_lock()
            .ok()
            .filter(|_| self.is_warm.load(Ordering::Relaxed));
        self.work_on(turn.as_deref_mut(), document, cancel, work)
    }

    fn work_on<T>(
        &self,
        slot: Option<&mut Option<Built>>,
        document: &Document,
        cancel: &Cancel,
        work: impl FnOnce(&mut Matches) -> Result<T>,
    ) -> Result<T> {
        let mut matches = Matches::new(&self.query, self.searcher()?, document, cancel);
        let turn = slot.and_then(|slot| Some((slot, self.queue().take_up_to(document.revision)?)));
        let Some((slot, edits)) = turn else {
            return work(&mut matches);
        };
        // The index is out of its slot while it changes, so a panic leaves no broken one behind.
        if let Some(mut built) = slot.take() {
            for index in std::iter::once(&mut built.index).chain(&mut built.near) {
                for edit in &edits {
                    index.edit(edit.replaced.clone(), edit.new_len);
                }
            }
            matches.built = Some(built);
        }
        let result = work(&mut matches);
        *slot = matches.built;
        if slot.is_some() && result.is_ok() {
            self.is_warm.store(true, Ordering::Relaxed);
        }
        result
    }

    /// Frees the index, which a document may still name as that of its latest query.
    fn retire(&self) {
        if let Ok(mut slot) = self.turn.try_lock() {
            *slot = None;
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue {
    /// The edits that lead to `revision`; `None` if the index is past it, or no longer gets edits.
    fn take_up_to(&mut self, revision: u64) -> Option<Vec<Splice>> {
        let count = usize::try_from(revision.checked_sub(self.revision)?).ok()?;
        (count <= self.edits.len()).then(|| {
            self.revision = revision;
            self.edits.drain(..count).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::state::document::Encoding;

    #[test]
    fn a_panic_leaves_no_broken_index_behind() {
        let mut document = Document::new("untitled:a".parse().unwrap(), "x x", Encoding::Utf8);
        let mut indexes = Indexes::default();
        let live = indexes.get(&document, Query::new("x"));
        let mut slot = None;
        let cancel = Cancel::new();
        assert_eq!(
            live.work_on(Some(&mut slot), &document, &cancel, |found| found.total())
                .unwrap(),
            2
        );

        let splice = document.replace_all("x x x");
        indexes.edit(&document.uri, &splice);
        let panicking =
            || live.work_on::<()>(Some(&mut slot), &document, &cancel, |_| panic!("a bug"));
        assert!(worker::guarded(panicking).is_err() && slot.is_none());
        assert_eq!(
            live.work_on(Some(&mut slot), &document, &cancel, |found| found.total())
                .unwrap(),
            3
        );
    }
}

//! One query in one document, with its index.
//!
//! An edit is only queued on the index, so it never waits for a search. Requests take their turn
//! on the index in the order of their arrival, and each first applies the edits sent before it:
//! an index only moves forward, and is always at the version of the request that holds it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use derivex_engine::internal::sparing_last_character;
use derivex_engine::{LiveIndex, Query, Searcher};
use tokio::sync::{OwnedMutexGuard, watch};

use crate::lsp::failure::Result;
use crate::lsp::protocol::query::compile;

/// How long a search may go on once its document is closed, so that a quick one is still answered.
const CLOSING_TIME: Duration = Duration::from_millis(200);

/// An edit in bytes.
#[derive(Clone)]
pub struct Splice {
    /// What was taken out.
    pub replaced: Range<usize>,
    /// The length of what was put in.
    pub new_len: usize,
}

/// One query in one document.
pub struct Live {
    pub query: Query,
    searcher: OnceLock<Result<Searcher>>,
    /// One for each [`Variant`].
    variants: [OnceLock<Result<Searcher>>; 3],
    queue: Mutex<Queue>,
    /// Tokio's lock is fair, and waiting for it holds no thread.
    built: Arc<tokio::sync::Mutex<Option<Built>>>,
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
    /// The penalty up to which `index` keeps matches, if they are the best of only a part of the document.
    pub ceiling: Option<derivex_engine::Penalty>,
    /// The same query within one edit, two edits and so on, once a client has asked what is near.
    pub near: Vec<LiveIndex>,
}

/// A request's sole use of the index.
pub type Turn = OwnedMutexGuard<Option<Built>>;

/// What a request needs.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// Counts or ranks, for which the whole document must be scanned.
    Index,
    /// Only some matches, which need not wait for a first scan.
    Matches,
}

/// A form of the query that a search with a bound, or a backward one, runs in its place.
#[derive(Clone, Copy)]
pub enum Variant {
    /// It does not match the last character of the text.
    Bounded,
    /// It finds a match at every start.
    Overlapping,
    BoundedAndOverlapping,
}

impl Live {
    /// A query with no index yet. Dropping the sender of `is_open` says that the document is closed.
    pub fn new(query: Query, revision: u64, is_open: watch::Receiver<()>) -> Live {
        Live {
            query,
            searcher: OnceLock::new(),
            variants: Default::default(),
            queue: Mutex::new(Queue {
                revision,
                edits: VecDeque::new(),
            }),
            built: Arc::default(),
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

    /// A variant of the compiled query.
    pub fn variant(&self, variant: Variant) -> Result<&Searcher> {
        let compile_variant = || {
            let mut query = self.query.clone();
            query.overlapping |= !matches!(variant, Variant::Bounded);
            match variant {
                Variant::Overlapping => compile(&query),
                _ => compile(&sparing_last_character(query)),
            }
        };
        let searcher = self.variants[variant as usize].get_or_init(compile_variant);
        searcher.as_ref().map_err(Clone::clone)
    }

    /// Whether the query is known not to compile.
    pub fn has_failed(&self) -> bool {
        self.searcher.get().is_some_and(Result::is_err)
    }

    /// Queues an edit, and tells how many are queued.
    pub fn queue_edit(&self, splice: Splice) -> usize {
        let mut queue = self.queue();
        queue.edits.push_back(splice);
        queue.edits.len()
    }

    /// Ends a moment after the document is closed.
    pub fn closed(&self) -> impl Future<Output = ()> + use<> {
        let mut is_open = self.is_open.clone();
        async move {
            let _ = is_open.changed().await;
            tokio::time::sleep(CLOSING_TIME).await;
        }
    }

    /// Waits for the index, unless the request is quicker without. It joins the line when first polled.
    pub async fn turn(&self, need: Need) -> Option<Turn> {
        if need == Need::Index || self.is_warm.load(Ordering::Relaxed) {
            Some(self.built.clone().lock_owned().await)
        } else {
            None
        }
    }

    /// The index, if it is warm and free.
    pub fn turn_now(&self) -> Option<Turn> {
        let turn = self.built.clone().try_lock_owned().ok();
        turn.filter(|_| self.is_warm.load(Ordering::Relaxed))
    }

    /// Runs `work` on the index as of the document's `revision`. If there is none, `work` may build
    /// one, which is kept if the request has its turn.
    pub fn with_index<T>(
        &self,
        turn: Option<Turn>,
        revision: u64,
        work: impl FnOnce(&mut Option<Built>) -> Result<T>,
    ) -> Result<T> {
        let turn = turn.and_then(|turn| Some((turn, self.queue().take_up_to(revision)?)));
        let Some((mut turn, edits)) = turn else {
            return work(&mut None);
        };
        // The index is out of its lock while it changes, so a panic leaves no broken one behind.
        let mut built = turn.take();
        if let Some(built) = &mut built {
            for index in std::iter::once(&mut built.index).chain(&mut built.near) {
                for edit in &edits {
                    index.edit(edit.replaced.clone(), edit.new_len);
                }
            }
        }
        let result = work(&mut built);
        *turn = built;
        if turn.is_some() && result.is_ok() {
            self.is_warm.store(true, Ordering::Relaxed);
        }
        result
    }

    /// Frees the index, which a document may still name as that of its latest query.
    pub fn retire(&self) {
        if let Ok(mut built) = self.built.try_lock() {
            *built = None;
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
    use crate::lsp::worker;

    #[test]
    fn a_panic_leaves_no_broken_index_behind() {
        let live = Live::new(Query::new("x"), 0, watch::channel(()).1);
        let turn = || live.built.clone().try_lock_owned().ok();
        let build = |built: &mut Option<Built>| {
            let index = LiveIndex::new(live.searcher()?.clone(), 3);
            let near = Vec::new();
            Ok(built
                .replace(Built {
                    index,
                    ceiling: None,
                    near,
                })
                .is_some())
        };
        assert!(!live.with_index(turn(), 0, build).unwrap());
        assert!(live.with_index(turn(), 0, build).unwrap());

        let panicking = || live.with_index::<()>(turn(), 0, |_| panic!("a bug"));
        assert!(worker::guarded(panicking).is_err());
        assert!(!live.with_index(turn(), 0, build).unwrap());
    }
}

//! Shares work among the cores.
//!
//! The threads are the call's own. In a common pool, one slow search would hold up all others.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Room for the derivatives of the most deeply nested pattern.
const STACK_BYTES: usize = 16 << 20;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

/// The results of `work` on a few runs of `items`, in no order. The runs are few because each may
/// have to read far beyond its end.
pub(super) fn map_shares<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&[T]) -> Vec<R> + Sync,
) -> Vec<R> {
    let shares: Vec<&[T]> = items
        .chunks(items.len().div_ceil(2 * *CORES).max(1))
        .collect();
    let next = AtomicUsize::new(0);
    let take_shares = || -> Vec<R> {
        std::iter::from_fn(|| shares.get(next.fetch_add(1, Ordering::Relaxed)))
            .flat_map(|share| work(share))
            .collect()
    };
    thread::scope(|scope| {
        // If a thread cannot be had, the others do its part.
        let spawn = |_| {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, take_shares)
                .ok()
        };
        let others: Vec<_> = (1..shares.len().min(*CORES)).filter_map(spawn).collect();
        let mut results = take_shares();
        for other in others {
            results.extend(
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        results
    })
}

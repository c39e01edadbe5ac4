//! Runs handlers off the thread that takes messages.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::{Pin, pin};
use std::task::Poll;

use derivex_engine::Cancel;

use crate::lsp::failure::{Failure, Result};

/// A request's result to come, as JSON text.
pub type Answer = Pin<Box<dyn Future<Output = Result<String>> + Send>>;

/// Runs `work` on a worker thread. A panic becomes a failure, and dropping the future cancels.
pub async fn run<T: Send + 'static>(
    work: impl FnOnce(Cancel) -> Result<T> + Send + 'static,
) -> Result<T> {
    let cancel = Cancel::new();
    let _guard = CancelOnDrop(cancel.clone());
    let task = tokio::task::spawn_blocking(move || match cancel.is_cancelled() {
        true => Err(Failure::cancelled()),
        false => guarded(|| work(cancel)),
    });
    task.await.map_err(Failure::internal)?
}

/// The result of `answer`, unless `end` comes first and cancels it.
pub async fn until<T>(end: impl Future, answer: impl Future<Output = Result<T>>) -> Result<T> {
    let (mut end, mut answer) = (pin!(end), pin!(answer));
    let first = std::future::poll_fn(|task| match answer.as_mut().poll(task) {
        Poll::Pending => end.as_mut().poll(task).map(|_| Err(Failure::cancelled())),
        ready => ready,
    });
    first.await
}

/// Turns a panic in `work` into a failure.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| Failure::internal(message_of(&*panic)))?
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("a panic")
}

struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_one_request() {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .max_blocking_threads(1)
            .build()
            .unwrap();
        let failure = runtime
            .block_on(run::<()>(|_| panic!("a bug")))
            .unwrap_err();
        assert_eq!(
            (failure.code, failure.message.as_str()),
            (-32603, "internal error: a bug")
        );
        assert_eq!(runtime.block_on(run(|_| Ok(7))).unwrap(), 7);
    }
}

//! Runs handlers off the thread that takes messages.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Cancel, Context, Failure, Result};

/// Runs `work` on a worker thread. A panic becomes a failure, and dropping the future cancels.
pub async fn run<T: Send + 'static>(
    mut context: Context,
    work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
) -> Result<T> {
    context.cancel = Cancel::new();
    let _guard = CancelOnDrop(context.cancel.clone());
    let task = tokio::task::spawn_blocking(move || {
        context.check_cancelled()?;
        guarded(|| work(&context))
    });
    task.await.map_err(Failure::internal)?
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

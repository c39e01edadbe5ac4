//! Works on many files at once, and takes their results in the order of the files.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How far the other threads may get ahead of one that has a slow file.
const LEAD: usize = 256;

/// Memory that a thread uses for one file after another.
#[derive(Default)]
pub struct Buffers {
    pub bytes: Vec<u8>,
    pub text: String,
}

/// One file's place in the order.
pub struct Turn<'a, 'b, T> {
    line: &'a Line<'b, T>,
    number: usize,
}

impl<T> Turn<'_, '_, T> {
    /// Whether all earlier files are done.
    pub fn has_come(&self) -> bool {
        lock(&self.line.state).due == self.number
    }

    /// Whether results are no longer wanted.
    pub fn is_void(&self) -> bool {
        lock(&self.line.state).is_stopped
    }

    /// Hands in a part of the file's result, after waiting for all earlier files.
    pub fn send(&self, part: T) {
        let mut state = self.line.wait_until(|state| state.due == self.number);
        if !state.is_stopped && (state.take)(part).is_break() {
            state.is_stopped = true;
            self.line.moved.notify_all();
        }
    }
}

/// Runs `work` on each item, on `threads` threads or one for each core, until `take` breaks.
pub fn in_order<I, T: Send>(
    items: impl Iterator<Item = I> + Send,
    threads: Option<NonZero<usize>>,
    work: impl Fn(I, &mut Buffers, &Turn<T>) -> T + Sync,
    mut take: impl FnMut(T) -> ControlFlow<()> + Send,
) {
    let threads = threads
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZero::get);
    let items = Mutex::new(items.fuse().enumerate());
    let state = State {
        due: 0,
        early: BTreeMap::new(),
        take: &mut take,
        is_stopped: false,
    };
    let line = Line {
        state: Mutex::new(state),
        moved: Condvar::new(),
    };
    let serve = || {
        let _guard = StopOnPanic(&line);
        let mut buffers = Buffers::default();
        loop {
            let Some((number, item)) = lock(&items).next() else {
                break;
            };
            if line
                .wait_until(|state| number < state.due + LEAD)
                .is_stopped
            {
                break;
            }
            line.finish(
                number,
                work(
                    item,
                    &mut buffers,
                    &Turn {
                        line: &line,
                        number,
                    },
                ),
            );
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // With no more threads to be had, those that there are do the work.
            let _ = std::thread::Builder::new()
                .stack_size(crate::STACK_SIZE)
                .spawn_scoped(scope, serve);
        }
        serve();
    });
}

struct Line<'a, T> {
    state: Mutex<State<'a, T>>,
    moved: Condvar,
}

struct State<'a, T> {
    /// The number of the first file that is not done.
    due: usize,
    early: BTreeMap<usize, T>,
    take: &'a mut (dyn FnMut(T) -> ControlFlow<()> + Send),
    is_stopped: bool,
}

impl<'a, T> Line<'a, T> {
    fn wait_until(&self, is_ready: impl Fn(&State<T>) -> bool) -> MutexGuard<'_, State<'a, T>> {
        let waited = self.moved.wait_while(lock(&self.state), |state| {
            !state.is_stopped && !is_ready(state)
        });
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    fn finish(&self, number: usize, result: T) {
        let state = &mut *lock(&self.state);
        state.early.insert(number, result);
        while !state.is_stopped
            && let Some(result) = state.early.remove(&state.due)
        {
            state.is_stopped = (state.take)(result).is_break();
            state.due += 1;
        }
        self.moved.notify_all();
    }
}

/// Keeps the other threads from waiting for ever on a file whose thread has died.
struct StopOnPanic<'a, 'b, T>(&'a Line<'b, T>);

impl<T> Drop for StopOnPanic<'_, '_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).is_stopped = true;
            self.0.moved.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

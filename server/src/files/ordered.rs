//! Works on many files at once, and takes their results in the order of the files.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::decode::Buffers;
use super::supply::Supply;

/// How far the other threads may get ahead of one that has a slow file.
const MOST_AHEAD: usize = 256;

/// How long a thread stays awake for its turn. Waking it would take about as long.
const WAKEFUL: Duration = Duration::from_micros(200);

/// One file's turn in the order.
pub struct Turn<'a, 'b, T> {
    queue: &'a Queue<'b, T>,
    number: usize,
}

impl<T> Turn<'_, '_, T> {
    /// Whether all earlier files are done.
    pub fn has_come(&self) -> bool {
        lock(&self.queue.state).due == self.number
    }

    /// Whether results are no longer wanted.
    pub fn is_stopped(&self) -> bool {
        lock(&self.queue.state).is_stopped
    }

    /// Waits for all earlier files. Breaks if results are no longer wanted.
    pub fn wait(&self) -> ControlFlow<()> {
        match self
            .queue
            .wait_until(|state| state.due == self.number)
            .is_stopped
        {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    /// Hands in a part of the file's result, after waiting for all earlier files.
    pub fn send(&self, part: T) {
        let mut state = self.queue.wait_until(|state| state.due == self.number);
        if !state.is_stopped && (state.take)(part).is_break() {
            state.is_stopped = true;
            self.queue.moved.notify_all();
        }
    }
}

/// Runs `work` on each item, on `threads` threads or one for each core, until `take` breaks.
pub fn in_order<I: Send, T: Send>(
    items: impl Iterator<Item = I> + Send,
    threads: Option<NonZero<usize>>,
    work: impl Fn(I, &mut Buffers, &Turn<T>) -> T + Sync,
    mut take: impl FnMut(T) -> ControlFlow<()> + Send,
) {
    let threads = thread_count(threads).get();
    let items = Supply::new(items);
    let state = State {
        due: 0,
        early: BTreeMap::new(),
        take: &mut take,
        is_stopped: false,
        waiting: 0,
    };
    let queue = Queue {
        state: Mutex::new(state),
        moved: Condvar::new(),
    };
    on_threads(threads, || {
        let _guard = StopOnPanic(&queue);
        let mut buffers = Buffers::default();
        loop {
            let Some((number, item)) = items.next() else {
                return;
            };
            if queue
                .wait_until(|state| number < state.due + MOST_AHEAD)
                .is_stopped
            {
                return;
            }
            let turn = Turn {
                queue: &queue,
                number,
            };
            queue.finish(number, work(item, &mut buffers, &turn));
        }
    });
}

/// The number of threads that was chosen, or one for each core.
pub fn thread_count(chosen: Option<NonZero<usize>>) -> NonZero<usize> {
    chosen
        .or_else(|| std::thread::available_parallelism().ok())
        .unwrap_or(NonZero::<usize>::MIN)
}

/// Runs `serve` on so many threads, this one among them, and waits for them all.
fn on_threads(threads: usize, serve: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // With no more threads to be had, those that there are do the work.
            let _ = std::thread::Builder::new()
                .stack_size(crate::STACK_SIZE)
                .spawn_scoped(scope, &serve);
        }
        serve();
    });
}

struct Queue<'a, T> {
    state: Mutex<State<'a, T>>,
    moved: Condvar,
}

struct State<'a, T> {
    /// The number of the first file that is not done.
    due: usize,
    early: BTreeMap<usize, T>,
    take: &'a mut (dyn FnMut(T) -> ControlFlow<()> + Send),
    is_stopped: bool,
    /// How many threads wait. Waking none still costs a system call.
    waiting: usize,
}

impl<'a, T> Queue<'a, T> {
    fn wait_until(&self, is_ready: impl Fn(&State<T>) -> bool) -> MutexGuard<'_, State<'a, T>> {
        let (mut state, mut began) = (lock(&self.state), None);
        while !state.is_stopped && !is_ready(&state) {
            if began.get_or_insert_with(Instant::now).elapsed() < WAKEFUL {
                drop(state);
                std::thread::yield_now();
                state = lock(&self.state);
                continue;
            }
            state.waiting += 1;
            state = self
                .moved
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        state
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
        if state.waiting > 0 {
            self.moved.notify_all();
        }
    }
}

/// Keeps the other threads from waiting for ever on a file whose thread has died.
struct StopOnPanic<'a, 'b, T>(&'a Queue<'b, T>);

impl<T> Drop for StopOnPanic<'_, '_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).is_stopped = true;
            self.0.moved.notify_all();
        }
    }
}

/// Locks a mutex, even if a thread has panicked with it: the panic ends the search anyway.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

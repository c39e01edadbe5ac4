//! Hands the items of one iterator to several threads, in order.
//!
//! Listing a folder takes as long as searching a few small files. If each thread locked the iterator
//! for its next item, the others would sleep meanwhile. So whichever finds the stock low fills it up,
//! and the rest go on taking from it.

use std::collections::VecDeque;
use std::iter::{Enumerate, Fuse};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::ordered::lock;

/// The stock is filled up when it has fewer items than this, by as many more.
const LOW_STOCK: usize = 48;
/// Filling stops after this long, since items that are slow to come should not wait for each other.
const FILLING_TIME: Duration = Duration::from_micros(500);

pub(super) struct Supply<I: Iterator> {
    source: Mutex<Enumerate<Fuse<I>>>,
    stock: Mutex<VecDeque<(usize, I::Item)>>,
}

impl<I: Iterator> Supply<I> {
    pub fn new(items: I) -> Self {
        Supply {
            source: Mutex::new(items.fuse().enumerate()),
            stock: Mutex::default(),
        }
    }

    /// The next item and its number.
    pub fn next(&self) -> Option<(usize, I::Item)> {
        loop {
            let stocked = lock(&self.stock).len();
            let source = match stocked {
                0 => Some(lock(&self.source)),
                1..LOW_STOCK => self.source.try_lock().ok(),
                _ => None,
            };
            let is_spent = source.is_some_and(|mut source| !self.fill(&mut *source));
            let item = lock(&self.stock).pop_front();
            if item.is_some() || is_spent {
                return item;
            }
        }
    }

    /// Adds to the stock, and says whether the source had anything.
    fn fill(&self, source: impl Iterator<Item = (usize, I::Item)>) -> bool {
        let (began, mut has_added) = (Instant::now(), false);
        for item in source.take(LOW_STOCK) {
            lock(&self.stock).push_back(item);
            has_added = true;
            if began.elapsed() > FILLING_TIME {
                break;
            }
        }
        has_added
    }
}

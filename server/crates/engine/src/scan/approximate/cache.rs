//! Remembers the matches of short regions.
//!
//! A region's matches depend only on the classes of its symbols, and of the symbol on each side if the
//! pattern has assertions. A short pattern has few classes, so its regions come in few kinds: to
//! `the`, "and those" and "old shore" differ little, and to `\d{4}-\d\d-\d\d` all dates are the same.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use derivex_syntax::{Kind, Node};

use crate::automaton::alphabet::Alphabet;
use crate::query::Match;
use crate::scan::Options;
use crate::text::Reader;

const SLOTS: usize = if cfg!(test) { 1 << 3 } else { 1 << 14 };
/// A search with fewer regions than this does without a table, and so need not clear one.
const UNCACHED_REGIONS: usize = if cfg!(test) { 1 } else { 200 };
/// The most matches that a slot holds.
const MATCHES: usize = 5;
/// The most bytes in a region that is cached. Its offsets must fit in a byte.
const BYTES: usize = 126;

/// The classes of a region, packed after a leading 1.
type Key = u128;

#[derive(Clone, Copy, Default)]
struct Slot {
    key: Key,
    len: u8,
    /// The start and the end of each match in symbols, and its distance.
    matches: [[u8; 3]; MATCHES],
}

#[derive(Default)]
struct Table {
    slots: Vec<Slot>,
    misses: usize,
}

/// The caches of one query. Each thread takes one for a scan, and puts it back for the next.
pub(super) struct Caches {
    alphabet: Alphabet,
    bits_per_class: u32,
    /// The most symbols of a region that fit in a key.
    capacity: usize,
    has_assertions: bool,
    spare: Mutex<Vec<Table>>,
}

impl Caches {
    /// `None` if the pattern looks further than one symbol beyond a match, or is too long to gain.
    pub fn new(root: &Node, options: Options) -> Option<Self> {
        let looks_far =
            |kind: &Kind| matches!(kind, Kind::Look { body, .. } if body.set().is_none());
        if root.has(looks_far) || root.lengths().min > 40 {
            return None;
        }
        let alphabet = super::alphabet(root, options)?;
        let bits_per_class = u32::from(alphabet.edge()).ilog2() + 1;
        let has_assertions =
            root.has(|kind| matches!(kind, Kind::Assertion(_) | Kind::Look { .. }));
        Some(Caches {
            alphabet,
            bits_per_class,
            capacity: ((Key::BITS - 1) / bits_per_class) as usize - 2 * usize::from(has_assertions),
            has_assertions,
            spare: Mutex::default(),
        })
    }

    pub fn take(&self) -> Cache<'_> {
        let spare = self
            .spare
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .pop();
        Cache {
            shared: self,
            table: spare.unwrap_or_default(),
            offsets: [0; BYTES + 2],
        }
    }
}

/// One thread's cache. Each key has one slot, and takes it from any other.
pub(super) struct Cache<'a> {
    shared: &'a Caches,
    table: Table,
    /// Where each symbol of the latest key's region starts in it, and then where it ends.
    offsets: [u8; BYTES + 2],
}

impl Cache<'_> {
    /// The key of a region, unless it is too long to have one.
    #[inline(always)]
    pub fn key(&mut self, reader: &mut Reader, region: Range<usize>) -> Option<Key> {
        let &Caches {
            ref alphabet,
            bits_per_class,
            capacity,
            ..
        } = self.shared;
        if region.len() > BYTES {
            return None;
        }
        let (mut key, factor): (Key, Key) = (1, 1 << bits_per_class);
        let bytes = reader.window(region.start, region.end);
        let (mut at, mut symbols) = (0, 0);
        while at < bytes.len() {
            let (class, width) = alphabet.read::<false>(bytes, at);
            key = key.wrapping_mul(Key::from(factor as u64)) | Key::from(class);
            at += width;
            symbols += 1;
            self.offsets[symbols % (BYTES + 2)] = at as u8;
        }
        if self.shared.has_assertions {
            for neighbour in [
                reader.symbol_before(region.start),
                reader.symbol_at(region.end),
            ] {
                let class = neighbour.map_or(alphabet.edge(), |symbol| alphabet.class_of(symbol.0));
                key = key << bits_per_class | Key::from(class);
            }
        }
        (symbols <= capacity).then_some(key)
    }

    /// The matches of the region of the latest key, which starts at `start`, if they are known.
    #[inline(always)]
    pub fn get(&self, key: Key, start: usize) -> Option<impl Iterator<Item = Match>> {
        let slot = self
            .table
            .slots
            .get(slot_of(key))
            .filter(|slot| slot.key == key)?;
        let offset =
            move |symbol: u8| start + usize::from(self.offsets[usize::from(symbol) % (BYTES + 2)]);
        let matches = slot.matches.iter().take(slot.len.into());
        Some(matches.map(move |&[start, end, distance]| Match {
            start: offset(start),
            end: offset(end),
            distance: distance.into(),
        }))
    }

    /// Remembers the matches of the region of the latest key, which starts at `start`.
    pub fn insert(&mut self, key: Key, start: usize, matches: &[Match]) {
        self.table.misses += 1;
        if self.table.misses < UNCACHED_REGIONS || matches.len() > MATCHES {
            return;
        }
        self.table.slots.resize(SLOTS, Slot::default());
        let slot = &mut self.table.slots[slot_of(key)];
        (slot.key, slot.len) = (key, matches.len() as u8);
        let symbol = |offset: usize| {
            let before = self
                .offsets
                .iter()
                .take_while(|&&at| start + usize::from(at) < offset);
            before.count() as u8
        };
        for (packed, found) in slot.matches.iter_mut().zip(matches) {
            *packed = [symbol(found.start), symbol(found.end), found.distance as u8];
        }
    }
}

impl Drop for Cache<'_> {
    fn drop(&mut self) {
        let mut spare = self
            .shared
            .spare
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        spare.push(std::mem::take(&mut self.table));
    }
}

#[inline(always)]
fn slot_of(key: Key) -> usize {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = ((key >> 64) as u64).wrapping_mul(ODD) ^ key as u64;
    (mixed.wrapping_mul(ODD) >> (u64::BITS - SLOTS.ilog2())) as usize
}

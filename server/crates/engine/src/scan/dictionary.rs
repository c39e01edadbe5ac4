//! Thousands of plain words are looked up in a hash table at each position.
//!
//! The DFA searches faster once it is warm, but it must first build a state for each prefix that
//! occurs in the text, which takes longer than searching many megabytes this way.
//!
//! A word's *key* is its first eight bytes, or all of it if it is shorter. At each position, the
//! text's key of each length in use is tested in a Bloom filter, and nearly all positions end there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::words::{Word, head};
use super::{Carry, Output, Plan, Scanner};
use crate::error::{Cancel, Halt};
use crate::query::Match;
use crate::text::{Reader, Reading, Text, WINDOW};

/// With fewer words, the DFA is soon warm.
pub(super) const LEAST_WORDS: usize = if cfg!(test) { 17 } else { 4000 };
/// The words that may share a key. They are compared one by one, so a list of URLs is left to the DFA.
const MOST_ALIKE: usize = if cfg!(test) { 8 } else { 128 };
const NONE: u32 = u32::MAX;

pub(super) struct Dictionary {
    /// In order of preference.
    words: Vec<Word>,
    longest: usize,
    /// A mask for each length of key in use.
    masks: Vec<u64>,
    /// A key sets two bits in one of these, whose number is a power of two.
    filter: Vec<u64>,
    /// For each key, its first word and the number of its words.
    firsts: FxHashMap<u64, (u32, u32)>,
    /// For each word, the next one with the same key.
    nexts: Vec<u32>,
}

impl Dictionary {
    pub fn new(words: Vec<Word>) -> Option<Self> {
        let mut dictionary = Dictionary {
            longest: words.iter().map(|word| word.bytes.len()).max()?,
            masks: Vec::new(),
            filter: vec![0; (words.len() / 2).next_power_of_two()],
            firsts: FxHashMap::with_capacity_and_hasher(words.len(), Default::default()),
            nexts: vec![NONE; words.len()],
            words: Vec::new(),
        };
        for (index, word) in words.iter().enumerate().rev() {
            let (cell, bits) = dictionary.bits_of(word.head);
            dictionary.filter[cell] |= bits;
            if !dictionary.masks.contains(&word.mask) {
                dictionary.masks.push(word.mask);
            }
            let (first, alike) = dictionary.firsts.entry(word.head).or_insert((NONE, 0));
            dictionary.nexts[index] = std::mem::replace(first, index as u32);
            *alike += 1;
            if *alike as usize > MOST_ALIKE {
                return None;
            }
        }
        Some(Dictionary {
            words,
            ..dictionary
        })
    }

    /// A key's cell of the filter, and its bits there.
    #[inline(always)]
    fn bits_of(&self, key: u64) -> (usize, u64) {
        // Only the high bits of the product depend on the whole key.
        let hash = (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let cell = (hash >> 32) as usize & (self.filter.len() - 1);
        (cell, 1 << (hash >> 58) | 1 << (hash >> 52 & 63))
    }

    #[inline(always)]
    fn may_have(&self, key: u64) -> bool {
        let (cell, bits) = self.bits_of(key);
        self.filter[cell] & bits == bits
    }

    /// The first of the words that `text` starts with.
    #[inline(always)]
    fn first_at(&self, text: &[u8]) -> Option<&Word> {
        let (head, mut best) = (head(text), NONE);
        for key in self.masks.iter().map(|mask| head & mask) {
            if self.may_have(key) {
                best = self.first_with(key, text, best);
            }
        }
        self.words.get(best as usize)
    }

    /// The first word with this key that `text` starts with, if it comes before `best`; or else `best`.
    #[inline(never)]
    fn first_with(&self, key: u64, text: &[u8], best: u32) -> u32 {
        let mut index = self.firsts.get(&key).map_or(NONE, |first| first.0);
        while index < best && !text.starts_with(&self.words[index as usize].bytes) {
            index = self.nexts[index as usize];
        }
        index.min(best)
    }
}

impl Plan for Dictionary {
    fn scanner<'a>(&'a self, text: Text<'a>, _: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Lookups {
            dictionary: self,
            reader: Reader::new(text, Reading::default()),
        })
    }
}

struct Lookups<'a> {
    dictionary: &'a Dictionary,
    reader: Reader<'a>,
}

impl<'a> Scanner<'a> for Lookups<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        _: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let mut at = block.start + entry.skip;
        while at < block.end {
            let (from, end) = (at, block.end.min(at + WINDOW));
            let text = self
                .reader
                .window(from, end + self.dictionary.longest.max(8));
            while at < end {
                let Some(word) = self.dictionary.first_at(&text[at - from..]) else {
                    at += 1;
                    continue;
                };
                output.emit(Match::exact(at, at + word.bytes.len()))?;
                at += word.bytes.len();
            }
        }
        Ok(Carry::skipping(&block, at))
    }
}

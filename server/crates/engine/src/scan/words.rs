//! A few plain words need no automaton: the prefilter finds them, and comparing bytes confirms them.
//!
//! A match belongs to the block that it starts in.

use std::ops::Range;

use derivex_syntax::{Kind, Node};
use memchr::memmem::Finder;

use super::dictionary::{Dictionary, LEAST_WORDS};
use super::{Carry, Options, Output, Plan, Scanner, chosen};
use crate::error::{Cancel, Halt};
use crate::query::Match;
use crate::query::lower::Lowered;
use crate::skip::prefilter::{Candidates, Prefilter};
use crate::text::{Reader, Reading, Text, is_break};

const MOST_WORDS: usize = 16;
/// Comparing a longer word at each candidate could take quadratic time.
const LONGEST: usize = 64;

enum Words {
    Short {
        words: Vec<Word>,
        longest: usize,
        prefilter: Prefilter,
    },
    Long(Box<Finder<'static>>),
}

pub(super) struct Word {
    pub bytes: Vec<u8>,
    /// The first 8 bytes, and a mask of those that the word has.
    pub head: u64,
    pub mask: u64,
}

/// The search for a pattern that is one plain word, a few of them, or thousands.
pub(super) fn plan(pattern: &Lowered, options: Options) -> Option<Box<dyn Plan>> {
    let isa = options.shortcuts.filter(|_| !pattern.is_longest)?;
    let items = pattern.root.sequence();
    let words = match items[..] {
        [
            Node {
                kind: Kind::Alternation(branches),
                ..
            },
        ] => {
            if (MOST_WORDS + 1..LEAST_WORDS).contains(&branches.len()) {
                return None;
            }
            let words = branches.iter().map(|branch| spell(&branch.sequence()));
            words.collect::<Option<Vec<_>>>()?
        }
        _ => vec![spell(&items)?],
    };
    let longest = words.iter().map(Vec::len).max()?;
    if longest > LONGEST {
        let finder = || Box::new(Finder::new(&words[0]).into_owned());
        return (words.len() == 1).then(|| chosen(Words::Long(finder())));
    }
    let prefilter = (words.len() <= MOST_WORDS).then(|| Prefilter::for_words(&words, isa));
    let word = |bytes: Vec<u8>| Word {
        head: head(&bytes),
        mask: u64::MAX >> (64 - 8 * bytes.len().min(8)),
        bytes,
    };
    let words = words.into_iter().map(word).collect();
    Some(match prefilter {
        Some(prefilter) => chosen(Words::Short {
            words,
            longest,
            prefilter,
        }),
        None => chosen(Dictionary::new(words)?),
    })
}

/// The bytes of a sequence that matches just one word, within one line.
fn spell(items: &[&Node]) -> Option<Vec<u8>> {
    let mut word = String::with_capacity(items.len());
    for item in items {
        let (letter, times) = match &item.kind {
            Kind::Repeat { body, min, max, .. } if Some(*min) == *max => (&**body, *min as usize),
            _ => (*item, 1),
        };
        match letter.kind {
            Kind::Literal { value, ignore_case }
                if !is_break(value) && (!ignore_case || letter.set()?.literal().is_some()) =>
            {
                word.extend(std::iter::repeat_n(value, times));
            }
            _ => return None,
        }
    }
    (!word.is_empty()).then(|| word.into_bytes())
}

/// The first of the words that `text` starts with.
#[inline(always)]
fn first_at<'a>(words: &'a [Word], text: &[u8]) -> Option<&'a Word> {
    let head = head(text);
    words.iter().find(|word| {
        head & word.mask == word.head
            && text.len() >= word.bytes.len()
            && (word.bytes.len() <= 8 || text.starts_with(&word.bytes))
    })
}

/// The first 8 bytes, padded with zeros.
#[inline]
pub(super) fn head(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&chunk) => u64::from_le_bytes(chunk),
        None => bytes
            .iter()
            .rfold(0, |head, &byte| head << 8 | u64::from(byte)),
    }
}

impl Plan for Words {
    fn scanner<'a>(&'a self, text: Text<'a>, _: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        let reader = Reader::new(text, Reading::default());
        match self {
            Words::Short {
                words,
                longest,
                prefilter,
            } => Box::new(Short {
                words,
                width: (*longest).max(8),
                candidates: Candidates::new(prefilter),
                reader,
            }),
            Words::Long(finder) => Box::new(Long { finder, reader }),
        }
    }
}

struct Short<'a> {
    words: &'a [Word],
    width: usize,
    candidates: Candidates<'a>,
    reader: Reader<'a>,
}

impl<'a> Scanner<'a> for Short<'a> {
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
        // `at` is the end of the last match, or of the last window if that is later.
        let mut at = block.start + entry.skip;
        self.candidates.reset();
        while at < block.end {
            let (from, mut misses) = (at, 0);
            let (end, hits) = self.candidates.hits(&mut self.reader, from, block.end);
            let text = self.reader.window(from, end + self.width);
            for &(offset, mut hits) in hits {
                while hits != 0 {
                    let offset = offset as usize + hits.trailing_zeros() as usize;
                    hits &= hits - 1;
                    if !(at..end).contains(&(from + offset)) {
                        continue;
                    }
                    let Some(word) = first_at(self.words, &text[offset..]) else {
                        misses += 1;
                        continue;
                    };
                    at = from + offset + word.bytes.len();
                    output.emit(Match::exact(from + offset, at))?;
                }
            }
            self.candidates.note_misses(misses);
            at = at.max(end);
        }
        Ok(Carry::skipping(&block, at))
    }
}

struct Long<'a> {
    finder: &'a Finder<'static>,
    reader: Reader<'a>,
}

impl<'a> Scanner<'a> for Long<'a> {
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
        let length = self.finder.needle().len();
        let mut at = block.start + entry.skip;
        while at < block.end
            && let Some(offset) = self
                .finder
                .find(self.reader.window(at, block.end + length - 1))
        {
            at += offset + length;
            output.emit(Match::exact(at - length, at))?;
        }
        Ok(Carry::skipping(&block, at))
    }
}

//! Finds where the candidates of a stretch of text may start.
//!
//! The text is read as classes, and each phrase is run over it from right to left, mirrored. That gives
//! for each start a lower bound on the distance of any candidate from there. The bound is exact unless
//! a condition, a line break, the Hamming metric or a closer match stands in the way.

use std::ops::Range;

use super::bit_vectors::{self, Begin, Block, Masks};
use super::{Phrases, pieces};
use crate::automaton::alphabet::Class;
use crate::error::{Cancel, Halt};
use crate::query::{Match, Metric};
use crate::scan::approximate::regions::{Chooser, Method};
use crate::scan::{Carry, Output, Plan, Scanner};
use crate::text::{Reader, Text, WINDOW};

/// A start, in symbols, and the number of a phrase that may match from there.
pub(super) type Start = (usize, u32);

/// One thread's search of one text.
pub(crate) struct Search<'a> {
    pub(super) plan: &'a Phrases,
    reader: Reader<'a>,
    pub(super) cancel: &'a Cancel,
    /// The classes of the stretch that is being searched.
    pub(super) text: Vec<Class>,
    /// The classes of the symbols before it and after it, if the phrases have conditions.
    pub(super) neighbours: [Class; 2],
    /// Where each of its symbols starts in the text, and then where it ends.
    offsets: Vec<usize>,
    /// For each distance, the starts that have it as their lower bound.
    pub(super) starts: Vec<Vec<Start>>,
    /// Which symbols no match has taken.
    pub(super) is_free: Vec<bool>,
    /// The matches so far, in symbols and in no order.
    pub(super) taken: Vec<Match>,
    pub(super) forward: Loaded,
    backward: Loaded,
    pub(super) column: Vec<Block>,
    /// Two lists of ends, for `choose`.
    pub(super) ends: [Vec<usize>; 2],
    pub(super) pieces: pieces::Scratch,
    hits: Vec<(u32, isize)>,
    /// The matches of a stretch, in bytes and in order.
    matches: Vec<Match>,
}

/// The masks of some symbols of a phrase.
#[derive(Default)]
pub(super) struct Loaded {
    pub symbols: Range<usize>,
    pub masks: Masks,
}

impl Method for Phrases {
    type Chooser<'a> = Search<'a>;

    fn chooser<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Search<'a> {
        Search {
            plan: self,
            reader: Reader::new(text, self.reading),
            cancel,
            text: Vec::new(),
            neighbours: [0; 2],
            offsets: Vec::new(),
            starts: vec![Vec::new(); self.edits as usize + 1],
            is_free: Vec::new(),
            taken: Vec::new(),
            forward: Loaded::default(),
            backward: Loaded::default(),
            column: Vec::new(),
            ends: Default::default(),
            pieces: pieces::Scratch::default(),
            hits: Vec::new(),
            matches: Vec::new(),
        }
    }
}

impl<'a> Chooser<'a> for Search<'a> {
    #[inline(always)]
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }

    fn choose(&mut self, region: Range<usize>, matches: &mut Vec<Match>) -> Result<(), Halt> {
        self.read(region);
        self.take_exact_matches();
        self.find_starts()?;
        self.take_best(self.text.len())?;
        self.append_matches(matches);
        Ok(())
    }
}

impl Plan for Phrases {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(self.chooser(text, cancel))
    }
}

impl<'a> Scanner<'a> for Search<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }

    /// With no sieve, all of the text is searched, in stretches that each run up to a cut.
    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        _: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let mut start = block.start + entry.skip;
        while start < block.end {
            let least_end = self
                .reader
                .snap(block.end.min(start + WINDOW.max(8 * self.plan.longest)));
            let mut lookahead = 2 * self.plan.longest;
            let cut = loop {
                let end = self
                    .reader
                    .snap(self.reader.len().min(least_end + lookahead));
                self.read(start..end);
                self.find_starts()?;
                let least = self.offsets.partition_point(|&offset| offset < least_end);
                match self.first_cut(least, end == self.reader.len()) {
                    Some(cut) => break cut,
                    None => lookahead *= 4,
                }
            };
            self.take_best(cut)?;
            let mut matches = std::mem::take(&mut self.matches);
            self.append_matches(&mut matches);
            matches.drain(..).try_for_each(|found| output.emit(found))?;
            (start, self.matches) = (self.offsets[cut], matches);
        }
        Ok(Carry::skipping(&block, start))
    }
}

impl Search<'_> {
    /// Makes `range` the stretch that is searched, with all of it free.
    fn read(&mut self, range: Range<usize>) {
        let alphabet = &self.plan.alphabet;
        if !self.plan.conditions.is_empty() {
            let symbols = [
                self.reader.symbol_before(range.start),
                self.reader.symbol_at(range.end),
            ];
            self.neighbours =
                symbols.map(|symbol| symbol.map_or(alphabet.edge(), |it| alphabet.class_of(it.0)));
        }
        let bytes = self.reader.window(range.start, range.end);
        self.text.resize(bytes.len(), 0);
        self.offsets.resize(bytes.len() + 1, 0);
        let (mut at, mut symbols) = (0, 0);
        for (class, offset) in self.text.iter_mut().zip(&mut self.offsets) {
            if at >= bytes.len() {
                break;
            }
            let width;
            ((*class, width), *offset) = (alphabet.read::<false>(bytes, at), range.start + at);
            (at, symbols) = (at + width, symbols + 1);
        }
        self.text.truncate(symbols);
        self.offsets.truncate(symbols + 1);
        self.offsets[symbols] = range.end;
        self.is_free.clear();
        self.is_free.resize(symbols, true);
        self.starts.iter_mut().for_each(Vec::clear);
        self.taken.clear();
    }

    /// Takes the exact matches of one short phrase by the shift-and method, which is several times as
    /// quick as finding distances. In a table of dates they leave next to nothing to search.
    fn take_exact_matches(&mut self) {
        let [phrase] = &self.plan.phrases[..] else {
            return;
        };
        let len = phrase.symbols.len();
        if len > 64 {
            return;
        }
        self.load_forward(phrase.symbols.clone());
        // Bit `i` says that the first `i + 1` symbols of the phrase end here.
        let mut prefixes = 0_u64;
        for end in 1..=self.text.len() {
            prefixes = (prefixes << 1 | 1) & self.forward.masks.of_short(self.text[end - 1]);
            if prefixes >> (len - 1) != 0
                && self.all_hold(&phrase.at_start, end - len)
                && self.all_hold(&phrase.at_end, end)
            {
                self.take(Match::exact(end - len, end));
                prefixes = 0;
            }
        }
    }

    /// Fills `starts` for the free parts of the stretch.
    fn find_starts(&mut self) -> Result<(), Halt> {
        let (plan, len) = (self.plan, self.text.len());
        let Some(pieces) = &plan.pieces else {
            for phrase in 0..plan.len() as u32 {
                let mut end = len;
                for index in (0..self.taken.len()).rev() {
                    self.find_starts_of(phrase, self.taken[index].end..end)?;
                    end = self.taken[index].start;
                }
                self.find_starts_of(phrase, 0..end)?;
            }
            return Ok(());
        };
        let mut hits = std::mem::take(&mut self.hits);
        pieces.find(&self.text, &mut self.pieces, &mut hits);
        hits.retain(|&(phrase, start)| {
            let Some(packed) = plan.phrases[phrase as usize].packed else {
                return true;
            };
            for start in (start - 1).max(0) as usize..len.min((start + 2).max(0) as usize) {
                let (is_near, is_exact) = packed.compare(self.pieces.packed(start), plan.metric);
                if is_near != [false; 3] {
                    self.starts[usize::from(!is_exact)].push((start, phrase));
                }
            }
            false
        });
        hits.sort_unstable();
        hits.dedup();
        for (phrase, start) in hits.drain(..) {
            let (edits, symbols) = (
                plan.edits as isize,
                plan.phrases[phrase as usize].symbols.len() as isize,
            );
            let [start, end] =
                [start - edits, start + symbols + edits].map(|at| len.min(at.max(0) as usize));
            self.find_starts_of(phrase, start..end)?;
        }
        self.hits = hits;
        Ok(())
    }

    /// Adds the starts of the candidates for one phrase that lie within `range`. A line break counts
    /// as any other symbol here.
    #[inline]
    fn find_starts_of(&mut self, phrase: u32, range: Range<usize>) -> Result<(), Halt> {
        let (plan, symbols) = (
            self.plan,
            self.plan.phrases[phrase as usize].symbols.clone(),
        );
        if range.len() + (plan.edits as usize) < symbols.len() {
            return Ok(());
        }
        self.cancel.check()?;
        if self.backward.symbols != symbols {
            self.backward
                .masks
                .load(plan.traits.len(), plan.symbols(symbols.clone()).rev());
            self.backward.symbols = symbols;
        }
        let (masks, column) = (&self.backward.masks, &mut self.column);
        let text = self.text[range.clone()].iter().rev().copied();
        let add = |read: usize, distance: u32| {
            self.starts[distance as usize].push((range.end - read, phrase))
        };
        match plan.metric {
            Metric::Dirt => {
                bit_vectors::run::<true>(masks, column, Begin::Anywhere, plan.edits, text, add)
            }
            _ => bit_vectors::run::<false>(masks, column, Begin::Anywhere, plan.edits, text, add),
        }
        Ok(())
    }

    /// The first cut that is known from the symbol `least` on. `is_all` says that the text ends with the
    /// stretch; otherwise nothing is known of the candidates that start near its end.
    fn first_cut(&self, least: usize, is_all: bool) -> Option<usize> {
        let (plan, len) = (self.plan, self.text.len());
        let is_cut_anyway =
            |&class: &Class| plan.traits[usize::from(class)].is_break && !plan.has_line_breaks;
        let line_end = self.text[least..]
            .iter()
            .position(is_cut_anyway)
            .map(|more| least + more);
        let near = self
            .starts
            .iter()
            .flatten()
            .filter(|start| start.0 + plan.longest > least);
        let mut near: Vec<Start> = near.copied().collect();
        near.sort_unstable();
        let mut cut = least;
        for (start, phrase) in near {
            if start < cut {
                cut = cut
                    .max(start + plan.phrases[phrase as usize].symbols.len() + plan.edits as usize);
            }
        }
        let known = (cut + plan.longest <= len).then_some(cut);
        known
            .into_iter()
            .chain(line_end)
            .chain(is_all.then_some(len))
            .min()
    }

    fn append_matches(&mut self, matches: &mut Vec<Match>) {
        self.taken.sort_by_key(|found| found.start);
        matches.extend(self.taken.iter().map(|found| Match {
            start: self.offsets[found.start],
            end: self.offsets[found.end],
            ..*found
        }));
    }
}

//! Skips the text in which no exact match can start.

mod factor;

use derivex_syntax::Node;

use crate::skip::bytes::ByteSet;
use crate::skip::simd::{CHUNK, Hits, Isa, Table};
use crate::text::{Reader, WINDOW};
use factor::{Factor, Lead, SHAPES, WIDTH};

/// The most offsets that are tested in the vectorised loop.
const PROBES: usize = 8;

/// A word's first bytes are choice enough, and each costs time at every keystroke.
const WORD_WIDTH: usize = 12;

/// Looks for a run of bytes that every match holds.
pub(crate) struct Prefilter {
    isa: Isa,
    /// For each offset, the shapes that allow each byte there.
    tables: Vec<Table>,
    /// The offsets to test, the most selective first, and how many of them to begin with.
    probes: Vec<usize>,
    first_probes: usize,
    lead: Lead,
}

impl Prefilter {
    /// For a regular pattern, if it holds something rare enough.
    pub fn new(root: &Node, skips_marks: bool, isa: Isa) -> Option<Self> {
        Factor::of(root, skips_marks)
            .filter(|factor| factor.rate < 0.3)
            .map(|factor| Self::for_shapes(&factor.shapes, factor.lead, isa))
            .filter(|prefilter| isa.affords(prefilter.first_probes))
    }

    /// For the starts of some words.
    pub fn for_words(words: &[Vec<u8>], isa: Isa) -> Self {
        let shape = |word: &Vec<u8>| {
            word.iter()
                .take(WORD_WIDTH)
                .map(|&byte| ByteSet::of([byte]))
                .collect()
        };
        Self::for_shapes(
            &factor::merged(words.iter().map(shape).collect()),
            Lead::default(),
            isa,
        )
    }

    fn for_shapes(shapes: &[Vec<ByteSet>], lead: Lead, isa: Isa) -> Self {
        let width = shapes.iter().map(Vec::len).max().unwrap_or(1);
        let mut tables = vec![Table::EMPTY; width];
        let mut frequencies = vec![[1.0; SHAPES]; width];
        let mut rates = [0.0; SHAPES];
        for (bit, shape) in shapes.iter().enumerate() {
            rates[bit] = 1.0;
            for (offset, table) in tables.iter_mut().enumerate() {
                table.insert(bit, shape.get(offset).map_or(ByteSet::ALL, |&set| set));
            }
            frequencies
                .iter_mut()
                .zip(shape)
                .for_each(|(at_offset, set)| at_offset[bit] = set.frequency());
        }

        let (mut probes, mut first_probes) = (Vec::with_capacity(PROBES), 0);
        // Four more offsets than seem needed are a reserve for a text that is unlike the guess.
        while probes.len() < PROBES.min(width)
            && (probes.len() < first_probes + 4 || rates.iter().sum::<f32>() > 1e-9)
        {
            let with = |offset: usize| -> [f32; SHAPES] {
                std::array::from_fn(|bit| rates[bit] * frequencies[offset][bit])
            };
            let unused = (0..width).filter(|offset| !probes.contains(offset));
            let scored = unused.map(|offset| (with(offset).iter().sum::<f32>(), offset));
            let Some((rate, best)) = scored.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            let so_far: f32 = rates.iter().sum();
            if so_far > 5e-3 || (so_far > 2e-4 && rate < so_far / 4.0) {
                first_probes = probes.len() + 1;
            }
            rates = with(best);
            probes.push(best);
            // A rare byte's neighbours tell less than their frequency suggests.
            for neighbour in frequencies[best.saturating_sub(1)..]
                .iter_mut()
                .take(3)
                .flatten()
            {
                *neighbour = neighbour.max((*neighbour * 3.0).min(0.3));
            }
        }
        Prefilter {
            isa,
            tables,
            probes,
            first_probes: first_probes.max(1),
            lead,
        }
    }

    /// The earliest start, from `floor` on, of a match whose factor is at `at` or later.
    #[inline]
    pub fn earliest_start(&self, reader: &mut Reader, floor: usize, mut at: usize) -> usize {
        for (bytes, longest) in self.lead.0.iter().rev() {
            let floor = floor.max(at.saturating_sub(*longest));
            at = reader
                .rfind(floor..at, |byte| !bytes.contains(byte))
                .map_or(floor, |foreign| foreign + 1);
        }
        reader.snap(at)
    }

    #[inline]
    fn fits(&self, bytes: &[u8]) -> bool {
        let mut shapes = u8::MAX;
        self.tables.iter().zip(bytes).all(|(table, &byte)| {
            shapes &= table.bits[usize::from(byte)];
            shapes != 0
        })
    }
}

/// One thread's pass over the places that a prefilter lets through. They are found a window at a
/// time, by a loop without branches.
pub(crate) struct Candidates<'a> {
    pub prefilter: &'a Prefilter,
    probes: usize,
    found: Vec<Hits>,
    pending: std::ops::Range<usize>,
    /// The offsets that `found` covers.
    window: std::ops::Range<usize>,
    rejected: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(prefilter: &'a Prefilter) -> Self {
        Candidates {
            prefilter,
            probes: prefilter.first_probes,
            found: Vec::new(),
            pending: 0..0,
            window: 0..0,
            rejected: 0,
        }
    }

    /// Must be called before each block.
    pub fn reset(&mut self) {
        self.adapt();
        (self.pending, self.window) = (0..0, 0..0);
    }

    /// The first place in `from..end` at which the factor stands.
    #[inline]
    pub fn next(&mut self, reader: &mut Reader, from: usize, end: usize) -> Option<usize> {
        let prefilter = self.prefilter;
        let check = |reader: &mut Reader, at| {
            prefilter
                .fits(reader.window(at, at + prefilter.tables.len()))
                .then_some(at)
        };
        self.next_that(reader, from, end, check)
    }

    /// What `check` makes of the first place in `from..end` that it accepts.
    #[inline(always)]
    pub fn next_that<T>(
        &mut self,
        reader: &mut Reader,
        from: usize,
        end: usize,
        check: impl Fn(&mut Reader, usize) -> Option<T>,
    ) -> Option<T> {
        loop {
            while self.pending.is_empty() {
                if from.max(self.window.end) >= end {
                    return None;
                }
                self.refill(reader, from.max(self.window.end), end);
            }
            let (offset, hits) = &mut self.found[self.pending.start];
            let base = self.window.start + *offset as usize;
            *hits &= u64::MAX.unbounded_shl(from.saturating_sub(base).min(CHUNK) as u32);
            let (is_spent, at) = (*hits == 0, base + hits.trailing_zeros() as usize);
            *hits &= hits.wrapping_sub(1);
            self.pending.start += usize::from(*hits == 0);
            if is_spent || at >= self.window.end {
                continue;
            }
            match check(reader, at) {
                Some(accepted) => return Some(accepted),
                None => self.rejected += 1,
            }
        }
    }

    /// Tests one more offset from now on, if the text has too many near misses.
    fn adapt(&mut self) {
        if std::mem::take(&mut self.rejected) > 8 + self.window.len() / 1024 {
            self.probes = self.prefilter.probes.len().min(self.probes + 1);
        }
    }

    #[inline(never)]
    fn refill(&mut self, reader: &mut Reader, from: usize, end: usize) {
        self.adapt();
        let mut chunks = (end - from).min(WINDOW).div_ceil(CHUNK);
        let mut padded = [0; 2 * CHUNK];
        let mut bytes = reader.window(from, from + chunks * CHUNK + WIDTH);
        chunks = chunks.min(bytes.len().saturating_sub(WIDTH) / CHUNK);
        if chunks == 0 {
            padded[..bytes.len()].copy_from_slice(bytes);
            (bytes, chunks) = (&padded, 1);
        }
        // Ending a little early lets the next window's loads be aligned.
        let misaligned = if chunks > 1 && from + chunks * CHUNK < end {
            (bytes.as_ptr().addr() + self.prefilter.probes[0]) % CHUNK
        } else {
            0
        };
        self.found.resize(self.found.len().max(chunks), (0, 0));
        let count = match self.probes {
            1 => self.search::<1>(bytes, chunks),
            2 => self.search::<2>(bytes, chunks),
            3 => self.search::<3>(bytes, chunks),
            4 => self.search::<4>(bytes, chunks),
            5 | 6 => self.search::<6>(bytes, chunks),
            _ => self.search::<PROBES>(bytes, chunks),
        };
        (self.pending, self.window) = (0..count, from..end.min(from + chunks * CHUNK - misaligned));
    }

    fn search<const N: usize>(&mut self, bytes: &[u8], chunks: usize) -> usize {
        let Prefilter {
            isa,
            tables,
            probes,
            ..
        } = self.prefilter;
        let probe = |index: usize| probes[index.min(probes.len() - 1)];
        let probes: [_; N] = std::array::from_fn(|index| (probe(index), &tables[probe(index)]));
        isa.find_candidates(probes, bytes, chunks, &mut self.found)
    }
}

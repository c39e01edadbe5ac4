//! Skips the text in which no exact match can start.
//!
//! A *candidate* is a position at which the text fits the pattern's required factor. A vector loop
//! finds them by testing a few of the factor's offsets, the *probes*, at every position. From a
//! candidate, [`Prefilter::earliest_start`] steps back to where the DFA must begin to read.

mod candidates;
mod factor;
mod shape;

use derivex_syntax::Node;

use crate::skip::bytes::ByteSet;
use crate::skip::simd::{CHUNK, Isa, SetTable, Table};
use crate::text::{Reader, WINDOW};
pub(crate) use candidates::Candidates;
use factor::{Factor, Prefix, SHAPES};
use shape::{BEFORE, Shape};

/// The most offsets that are tested in the vector loop.
const PROBES: usize = 8;

/// A word's first bytes are choice enough, and each costs time at every keystroke.
const WORD_WIDTH: usize = 12;

/// Looks for a pattern's required factor.
pub(crate) struct Prefilter {
    isa: Isa,
    /// For each offset, from `-behind` on, the shapes that allow each byte there.
    tables: Vec<Table>,
    behind: usize,
    /// Whether a candidate's shape may reach beyond the start or end of the text.
    may_leave_text: bool,
    /// The indices of the tables to test, the most selective first.
    probes: Vec<usize>,
    /// How many of the probes a search begins with.
    first_probes: usize,
    /// How many of the probes leave nothing more to be tested, if any number does.
    conclusive_probes: Option<usize>,
    /// For each run of the prefix, the bytes that it cannot hold and its greatest length.
    prefix: Vec<(SetTable, usize)>,
}

impl Prefilter {
    /// For a regular pattern, if it holds something rare enough.
    pub fn new(root: &Node, isa: Isa) -> Option<Self> {
        Factor::of(root)
            .filter(|factor| factor.rate < 0.3)
            .map(|factor| Self::for_shapes(&factor.shapes, &factor.prefix, isa))
            .filter(|prefilter| isa.affords(prefilter.first_probes))
            .inspect(Self::log)
    }

    /// For the starts of some words.
    pub fn for_words(words: &[Vec<u8>], isa: Isa) -> Self {
        let shape = |word: &Vec<u8>| Shape::of_word(&word[..word.len().min(WORD_WIDTH)]);
        let shapes = factor::merged(words.iter().map(shape).collect());
        let prefilter = Self::for_shapes(&shapes, &Prefix::default(), isa);
        prefilter.log();
        prefilter
    }

    fn log(&self) {
        tracing::debug!(probes = ?self, "chose a prefilter");
    }

    fn for_shapes(shapes: &[Shape], prefix: &Prefix, isa: Isa) -> Self {
        let conditions = shapes.iter().flat_map(Shape::conditions);
        let (first, last) = conditions.fold((BEFORE, BEFORE), |(first, last), (index, _)| {
            (first.min(index), last.max(index))
        });
        let mut tables = vec![Table::EMPTY; last + 1 - first];
        let mut frequencies = vec![[0.0; SHAPES]; tables.len()];
        for (bit, shape) in shapes.iter().enumerate() {
            for (offset, &set) in shape.sets[first..=last].iter().enumerate() {
                tables[offset].insert(bit, set);
                frequencies[offset][bit] = set.frequency();
            }
        }
        let (probes, first_probes) = choose_probes(frequencies, shapes.len());
        let probes_until =
            |(index, _)| Some(1 + probes.iter().position(|&at| at + first == index)?);
        let conclusive_probes = match shapes {
            [only] => only
                .conditions()
                .map(probes_until)
                .try_fold(1, |most, needed| Some(needed?.max(most))),
            _ => None,
        };
        let run = |&(bytes, longest): &(ByteSet, usize)| (SetTable::new(!bytes), longest);
        Prefilter {
            isa,
            tables,
            behind: BEFORE - first,
            may_leave_text: shapes.iter().any(Shape::may_leave_text),
            probes,
            first_probes,
            conclusive_probes,
            prefix: prefix.0.iter().map(run).collect(),
        }
    }

    /// The earliest start, from `floor` on, of a match whose factor is at `at` or later.
    #[inline(always)]
    pub fn earliest_start(&self, reader: &mut Reader, floor: usize, mut at: usize) -> usize {
        for (foreign, longest) in self.prefix.iter().rev() {
            let floor = floor.max(at.saturating_sub(*longest));
            // Reading a whole chunk, even below the floor, keeps to the vector loop.
            let mut step = CHUNK;
            while at > floor {
                let from = at.saturating_sub(step);
                let last = self.isa.last_in(foreign, reader.window(from, at));
                at = floor.max(last.map_or(from, |last| from + last + 1));
                if last.is_some() {
                    break;
                }
                step = WINDOW.min(step * 2);
            }
        }
        reader.snap(at)
    }

    /// Whether the text at `at` fits one of the shapes, as far as the text goes.
    #[inline(always)]
    fn fits(&self, reader: &mut Reader, at: usize) -> bool {
        let tables = &self.tables[self.behind.saturating_sub(at)..];
        let from = at.saturating_sub(self.behind);
        let (mut shapes, bytes) = (u8::MAX, reader.window(from, from + tables.len()));
        tables.iter().zip(bytes).all(|(table, &byte)| {
            shapes &= table.bits[usize::from(byte)];
            shapes != 0
        })
    }
}

/// A summary for the log.
impl std::fmt::Debug for Prefilter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let probe = |&index: &usize| {
            let members =
                (0..=u8::MAX).filter(|&byte| self.tables[index].bits[usize::from(byte)] != 0);
            let bytes = match members.collect::<Vec<u8>>() {
                few if few.len() <= 8 => format!("[{}]", few.escape_ascii()),
                many => format!("one of {} bytes", many.len()),
            };
            format!("{bytes} at {}", index as isize - self.behind as isize)
        };
        let probes: Vec<String> = self.probes[..self.first_probes].iter().map(probe).collect();
        write!(formatter, "{} with {}", probes.join(", "), self.isa.name())
    }
}

/// Given how often each shape's set at each offset occurs, greedily orders the offsets by how many
/// more positions each rules out. Returns them, and how many seem worth testing from the start.
fn choose_probes(mut frequencies: Vec<[f32; SHAPES]>, shapes: usize) -> (Vec<usize>, usize) {
    let width = frequencies.len();
    let mut rates: [f32; SHAPES] = std::array::from_fn(|bit| f32::from(bit < shapes));
    let (mut probes, mut first_probes) = (Vec::with_capacity(PROBES), 1);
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
        if (so_far > 5e-3 && rate < so_far) || (so_far > 2e-4 && rate < so_far / 4.0) {
            first_probes = probes.len() + 1;
        }
        rates = with(best);
        probes.push(best);
        // A rare byte's neighbours tell less than their frequency suggests.
        let neighbours = frequencies[best.saturating_sub(1)..].iter_mut().take(3);
        for frequency in neighbours.flatten() {
            *frequency = frequency.max((*frequency * 3.0).min(0.3));
        }
    }
    (probes, first_probes)
}

//! Decides, from the work that each has taken on this text, how the stream scanner should go on.
//!
//! The work is counted in steps through the DFA's table and not timed, so that the same text is
//! always scanned in the same way.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strategy {
    /// Skip to the next candidate. It is best where those are rare.
    Prefilter,
    /// Walk in lanes. It is best where matches or near misses are dense.
    Lanes,
    /// Walk a symbol at a time. It is best where lanes would often be stuck.
    Walk,
}

impl Strategy {
    const ALL: [Strategy; 3] = [Strategy::Prefilter, Strategy::Lanes, Strategy::Walk];

    /// The steps for each byte that it is worth besides the walk's own, and that it is taken to
    /// need at least.
    fn costs(self) -> (f32, f32) {
        match self {
            Strategy::Prefilter => (0.02, 0.0),
            Strategy::Lanes => (0.3, 0.3),
            Strategy::Walk => (0.0, 1.0),
        }
    }
}

/// Lanes are not worth setting up for less text than this.
const LEAST_FOR_LANES: usize = if cfg!(test) { 6 } else { 4096 };
/// The bytes after which a strategy's record counts for half.
const MEMORY_BYTES: f32 = 32.0 * Strategist::SAMPLE_BYTES as f32;
/// While a strategy is unused, it is credited with this share of the text at its least cost. So
/// each is tried again at some time, and the worse it did, the later.
const FORGIVENESS: f32 = 1.0 / 64.0;

/// The work that a strategy took for some bytes.
#[derive(Clone, Copy)]
struct Record {
    steps: f32,
    bytes: f32,
}

pub(super) struct Strategist {
    current: Strategy,
    /// For each strategy that is available.
    records: [Option<Record>; 3],
    /// The offset and the walker's steps when the current sample began.
    sample: (usize, usize),
}

impl Strategist {
    /// The least text on which a strategy is judged.
    pub const SAMPLE_BYTES: usize = if cfg!(test) { 3 } else { 1024 };

    pub fn new(is_available: impl Fn(Strategy) -> bool) -> Self {
        // The record begins with one sample at the least cost, so one bad sample counts for half.
        let bytes = Self::SAMPLE_BYTES as f32;
        let initial = |strategy: Strategy| Record {
            steps: bytes * strategy.costs().1,
            bytes,
        };
        let records =
            Strategy::ALL.map(|strategy| is_available(strategy).then(|| initial(strategy)));
        let mut strategist = Strategist {
            current: Strategy::Walk,
            records,
            sample: (0, 0),
        };
        strategist.current = strategist.cheapest(Strategy::ALL);
        strategist
    }

    /// Must be called at the start of each block.
    pub fn resume(&mut self, at: usize, steps: usize) {
        self.sample = (at, steps);
    }

    /// The strategy for what is left of a block, given the walker's steps so far.
    #[inline(always)]
    pub fn choose(&mut self, rest: Range<usize>, steps: usize) -> Strategy {
        let is_too_short = self.current == Strategy::Lanes && rest.len() < LEAST_FOR_LANES;
        if rest.start - self.sample.0 >= Self::SAMPLE_BYTES || is_too_short {
            self.pause(rest.start, steps);
            if rest.len() < LEAST_FOR_LANES {
                self.current = self.cheapest([Strategy::Prefilter, Strategy::Walk]);
            }
        }
        self.current
    }

    /// Ends the current sample. Must be called at the end of each block.
    #[inline(never)]
    pub fn pause(&mut self, at: usize, steps: usize) {
        let (bytes, walked) = (
            at.saturating_sub(self.sample.0) as f32,
            (steps - self.sample.1) as f32,
        );
        self.sample = (at, steps);
        for (strategy, record) in Strategy::ALL.into_iter().zip(&mut self.records) {
            let (Some(record), (overhead, least)) = (record, strategy.costs()) else {
                continue;
            };
            let (bytes, steps) = match strategy == self.current {
                true => (bytes, walked + bytes * overhead),
                false => (bytes * FORGIVENESS, bytes * FORGIVENESS * least),
            };
            let kept = (MEMORY_BYTES / record.bytes).min(1.0);
            record.steps = record.steps * kept + steps;
            record.bytes = record.bytes * kept + bytes;
        }
        self.current = self.cheapest(Strategy::ALL);
    }

    fn cheapest<const N: usize>(&self, strategies: [Strategy; N]) -> Strategy {
        let cost = |strategy: Strategy| {
            self.records[strategy as usize]
                .map_or(f32::INFINITY, |record| record.steps / record.bytes)
        };
        let cheapest = strategies
            .into_iter()
            .min_by(|a, b| cost(*a).total_cmp(&cost(*b)));
        cheapest.unwrap_or(Strategy::Walk)
    }
}

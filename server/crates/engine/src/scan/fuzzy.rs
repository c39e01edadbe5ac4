//! Approximate search, best matches first.
//!
//! A better match can displace a worse one on either side of it, so matches cannot simply be taken
//! from left to right. Instead the text is cut where no candidate crosses, and each region between
//! cuts is settled on its own. A block owns the regions up to the first cut at or after its end.

use std::ops::Range;

use super::trim::Edges;
use super::{Carry, Options, Output, Plan, Scanner, mode};
use crate::automaton::dfa::{Goal, Mode, NOWHERE, Walker, flag};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::query::lower::Lowered;
use crate::skip::sieve::{Extent, Ruler, Scratch, Sieve};
use crate::text::{Reader, Text};

/// How far beyond its end a block first looks for a cut.
const LOOKAHEAD: usize = if cfg!(test) { 4 } else { 192 };

pub(super) struct Fuzzy {
    machine: Machine,
    /// For each distance, the entries that find a match's end and then its start.
    levels: Vec<(Entry, Entry)>,
    /// Accepts at the end of every candidate.
    any_end: Entry,
    edges: Edges,
    sieve: Option<Sieve>,
    ruler: Ruler,
    /// What a candidate can have before and after a place that the sieve, or else `any_end`, finds.
    before: Extent,
    after: Extent,
    shortest: usize,
}

impl Fuzzy {
    pub fn new(pattern: &Lowered, options: Options) -> Result<Self, Error> {
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        let (root, edits) = (&pattern.root, options.edits as usize);
        let edges = Edges::new(root, options.edits, &mut builder, &mut entries);
        let level = |edits| {
            let forward = entries.unanchored(
                builder.terms.fuzzy(edges.forward, edits),
                mode(pattern, edits),
            );
            (
                forward,
                entries.anchored(builder.terms.fuzzy(edges.backward, edits), Mode::All),
            )
        };
        let levels: Vec<(Entry, Entry)> = (0..=options.edits).map(level).collect();
        // The sieve's kernels read CRLF as one symbol.
        let sieve = options
            .shortcuts
            .filter(|_| !options.reading.splits_crlf)
            .and_then(|isa| {
                Sieve::new(
                    root,
                    edits,
                    options.metric,
                    options.reading.skips_marks,
                    isa,
                )
            });
        let mut whole = Extent::default();
        whole.append(&[root]);
        let (before, after) = sieve.as_ref().map_or((whole, Extent::default()), |sieve| {
            (sieve.before, sieve.after)
        });
        Ok(Fuzzy {
            any_end: entries.unanchored(levels[edits].0.term, Mode::All),
            machine: Machine::new(builder, entries, options.reading, true)?,
            ruler: Ruler::new(root, edits, options.reading.skips_marks),
            shortest: root.lengths().min.saturating_sub(edits).max(1),
            levels,
            edges,
            sieve,
            before,
            after,
        })
    }
}

impl Plan for Fuzzy {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Regions {
            plan: self,
            walker: Walker::new(&self.machine, text, cancel),
            scratch: Scratch::default(),
            runs: Vec::new(),
        })
    }
}

struct Regions<'a> {
    plan: &'a Fuzzy,
    walker: Walker<'a>,
    scratch: Scratch,
    /// Runs of places, each as its first and its last. Every candidate passes one of the places.
    runs: Vec<(usize, usize)>,
}

impl<'a> Scanner<'a> for Regions<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.walker.reader
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        _: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let Fuzzy {
            ruler,
            before,
            after,
            ..
        } = self.plan;
        let start = block.start + entry.skip;
        if start >= block.end {
            return Ok(Carry::skipping(&block, start));
        }
        let (mut region, mut searched, mut lookahead, mut known) =
            (start..start, start, LOOKAHEAD, (0, 0));
        'blocks: loop {
            let reader = &mut self.walker.reader;
            let mut horizon = reader.snap(reader.len().min(block.end + lookahead));
            let beyond = searched.max(block.end)..horizon;
            let line_end = ruler
                .is_within_lines
                .then(|| reader.find(beyond, |byte| byte == b'\n' || byte == b'\r'))
                .flatten();
            horizon = line_end.unwrap_or(horizon);
            let is_final = line_end.is_some() || horizon == reader.len();

            let from = ruler.left(before, reader, start, searched);
            self.find_places(from..horizon)?;
            for index in 0..self.runs.len() {
                let (first, last) = self.runs[index];
                if last < searched {
                    continue;
                }
                // One byte less tells a candidate that overlaps the region from one that only touches it.
                let floor = start.max(region.end.saturating_sub(1));
                let left = ruler.left(before, &mut self.walker.reader, floor, first);
                if left >= region.end.max(block.end) && left > floor {
                    break 'blocks;
                }
                if left >= region.end && left > floor {
                    self.settle(std::mem::replace(&mut region, left..left), output)?;
                }
                region.end =
                    region
                        .end
                        .max(ruler.right(after, &mut self.walker.reader, last, &mut known));
            }
            let cut = region.end.max(block.end);
            if is_final || ruler.left(before, &mut self.walker.reader, cut - 1, horizon) >= cut {
                region.end = region.end.min(horizon);
                break;
            }
            (searched, lookahead) = (horizon, lookahead * 2);
        }
        let cut = region.end;
        self.settle(region, output)?;
        Ok(Carry::skipping(&block, cut))
    }
}

impl Regions<'_> {
    fn find_places(&mut self, range: Range<usize>) -> Result<(), Halt> {
        self.runs.clear();
        if let Some(sieve) = &self.plan.sieve {
            return sieve.places(
                &mut self.walker.reader,
                range,
                &mut self.scratch,
                self.walker.cancel,
                &mut self.runs,
            );
        }
        let mut cursor = self.walker.start::<false>(self.plan.any_end, range.start);
        loop {
            self.walker.cancel.check()?;
            let stopped_by = self
                .walker
                .run::<false>(&mut cursor, range.end, flag::ACCEPT)?;
            if stopped_by == 0 {
                self.walker.settle::<false>(&mut cursor)?;
            }
            match (
                self.runs.last_mut(),
                std::mem::replace(&mut cursor.accepted, NOWHERE),
            ) {
                (_, NOWHERE) => {}
                (Some((_, last)), end) if end - *last <= 4 => *last = end,
                (_, end) => self.runs.push((end, end)),
            }
            if stopped_by & flag::ACCEPT == 0 {
                return Ok(());
            }
        }
    }

    fn settle(&mut self, region: Range<usize>, output: &mut Output) -> Result<(), Halt> {
        self.walker.cancel.check()?;
        // A sieve that looks for a part of a loose pattern is often wrong, and one walk shows it.
        let is_doubtful =
            self.plan.sieve.is_some() && (self.plan.before.is_open() || self.plan.after.is_open());
        if is_doubtful
            && self
                .walker
                .find::<false>(self.plan.any_end, region.start, region.end, Goal::First)?
                .is_none()
        {
            return Ok(());
        }
        self.take_best(region, 0, output)
    }

    /// Takes the matches at `distance` in a free stretch that has none closer, and the further ones between them.
    fn take_best(
        &mut self,
        mut free: Range<usize>,
        mut distance: usize,
        output: &mut Output,
    ) -> Result<(), Halt> {
        while let Some(&(forward, backward)) = self.plan.levels.get(distance)
            && free.len() >= self.plan.shortest
        {
            let Some(end) = self
                .walker
                .find::<false>(forward, free.start, free.end, Goal::Last)?
            else {
                distance += 1;
                continue;
            };
            let start = self.walker.find_start(backward, free.start, end)?;
            let found = self.plan.edges.trim(
                &mut self.walker,
                Match {
                    start,
                    end,
                    distance: distance as u32,
                },
            )?;
            // What was given back may hold another match at this distance.
            self.take_best(
                free.start..found.start,
                distance + usize::from(found.start == start),
                output,
            )?;
            output.emit(found)?;
            free.start = found.end;
        }
        Ok(())
    }
}

//! Chooses the matches of a region with the DFA, which serves every regular pattern.

use std::ops::Range;

use super::regions::{Chooser, Method};
use crate::automaton::dfa::{Goal, Mode, NOWHERE, Walker, flag};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::query::lower::Lowered;
use crate::scan::trim::Edges;
use crate::scan::{Options, mode};
use crate::text::{Reader, Text};

pub(super) struct Automaton {
    machine: Machine,
    /// For each distance, the entries that find a match's end and then its start.
    levels: Vec<(Entry, Entry)>,
    /// Accepts at the end of every candidate.
    any_end: Entry,
    trimmer: Edges,
    /// The fewest symbols in a candidate.
    shortest: usize,
}

impl Automaton {
    pub fn new(pattern: &Lowered, options: Options) -> Result<Self, Error> {
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        let (root, edits) = (&pattern.root, options.edits as usize);
        let trimmer = Edges::new(root, options.edits, &mut builder, &mut entries);
        let level = |edits| {
            let [forward, backward] =
                [trimmer.forward, trimmer.backward].map(|term| builder.terms.fuzzy(term, edits));
            let end = entries.unanchored(forward, mode(pattern, edits));
            (end, entries.anchored(backward, Mode::All))
        };
        let levels: Vec<(Entry, Entry)> = (0..=options.edits).map(level).collect();
        Ok(Automaton {
            any_end: entries.unanchored(levels[edits].0.term, Mode::All),
            machine: Machine::new(builder, entries, options.reading, true)?,
            shortest: root.lengths().min.saturating_sub(edits).max(1),
            levels,
            trimmer,
        })
    }
}

impl Method for Automaton {
    type Chooser<'a> = Walks<'a>;

    fn chooser<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Walks<'a> {
        Walks {
            plan: self,
            walker: Walker::new(&self.machine, text, cancel),
        }
    }
}

pub(super) struct Walks<'a> {
    plan: &'a Automaton,
    walker: Walker<'a>,
}

impl<'a> Chooser<'a> for Walks<'a> {
    #[inline(always)]
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.walker.reader
    }

    fn find_ends(
        &mut self,
        range: Range<usize>,
        ends: &mut Vec<(usize, usize)>,
    ) -> Result<(), Halt> {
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
                ends.last_mut(),
                std::mem::replace(&mut cursor.accepted, NOWHERE),
            ) {
                (_, NOWHERE) => {}
                (Some((_, last)), end) if end - *last <= 4 => *last = end,
                (_, end) => ends.push((end, end)),
            }
            if stopped_by & flag::ACCEPT == 0 {
                return Ok(());
            }
        }
    }

    fn may_have_candidate(&mut self, region: Range<usize>) -> Result<bool, Halt> {
        let end =
            self.walker
                .find::<false>(self.plan.any_end, region.start, region.end, Goal::First)?;
        Ok(end.is_some())
    }

    fn choose(&mut self, region: Range<usize>, matches: &mut Vec<Match>) -> Result<(), Halt> {
        self.take_best(region, 0, matches)
    }
}

impl Walks<'_> {
    /// Appends the matches in `free`, a stretch that has no candidate closer than `distance`.
    ///
    /// It takes those at `distance` from left to right. The gap before each has no more of them, so it
    /// is filled with the further ones first, which keeps the matches in order.
    fn take_best(
        &mut self,
        mut free: Range<usize>,
        mut distance: usize,
        matches: &mut Vec<Match>,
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
            let untrimmed = Match {
                start,
                end,
                distance: distance as u32,
            };
            let found = self.plan.trimmer.trim(&mut self.walker, untrimmed)?;
            // What trimming gave back may hold another match at this distance.
            let least_in_gap = distance + usize::from(found.start == start);
            self.take_best(free.start..found.start, least_in_gap, matches)?;
            matches.push(found);
            free.start = found.end;
        }
        Ok(())
    }
}

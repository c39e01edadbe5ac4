//! Overlapping search: tries each pattern at each start.
//!
//! The DFA of a regular over-approximation of all the patterns turns most starts away first. A match
//! belongs to the block that it starts in.

use std::ops::Range;

use derivex_syntax::Node;

use super::trim::Edges;
use super::{Carry, Options, Output, Plan, Scanner, mode};
use crate::automaton::dfa::{Goal, Mode, NOWHERE, Walker};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::backtrack::{Backtracker, Outcome, Preference, Program, Purpose};
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::query::lower::{Lowered, relax};
use crate::skip::prefilter::{Candidates, Prefilter};
use crate::text::{Reader, Text};

pub(super) struct ByStart {
    machine: Machine,
    approximation: Entry,
    prefilter: Option<Prefilter>,
    parts: Vec<Part>,
    preference: Preference,
    options: Options,
}

/// How to find one pattern's match from a start.
enum Part {
    /// With an entry for each distance.
    Regular(Vec<Entry>, Edges),
    Irregular(Box<Program>),
    /// All patterns at once. Each has one length, so each place where the approximation accepts is a match.
    EveryEnd,
}

impl ByStart {
    pub fn new(pattern: &Lowered, options: Options) -> Result<Self, Error> {
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        let relaxed = relax(&pattern.root);
        let approximation = builder.build(&relaxed, false);
        let approximation =
            entries.anchored(builder.terms.fuzzy(approximation, options.edits), Mode::All);

        let nodes = if pattern.parts.is_empty() {
            std::slice::from_ref(&pattern.root)
        } else {
            &pattern.parts
        };
        let has_one_length = |node: &Node| {
            node.lengths().fixed().is_some() && !node.has(derivex_syntax::Kind::needs_backtracking)
        };
        let modes: Vec<Mode> = (0..=options.edits)
            .map(|edits| mode(pattern, edits))
            .collect();
        let part = |node: &Node| {
            if node.has(derivex_syntax::Kind::needs_backtracking) {
                return Part::Irregular(Box::new(Program::new(
                    node,
                    Purpose::Search,
                    options.reading,
                )));
            }
            let edges = Edges::new(node, options.edits, &mut builder, &mut entries);
            let level =
                |(&mode, edits)| entries.anchored(builder.terms.fuzzy(edges.forward, edits), mode);
            Part::Regular(modes.iter().zip(0..).map(level).collect(), edges)
        };
        let are_words = options.edits == 0 && nodes.iter().all(has_one_length);
        let parts = if are_words {
            vec![Part::EveryEnd]
        } else {
            nodes.iter().map(part).collect()
        };
        let isa = options.shortcuts.filter(|_| options.edits == 0);
        Ok(ByStart {
            machine: Machine::new(builder, entries, options.reading, options.edits > 0)?,
            prefilter: isa.and_then(|isa| Prefilter::new(&relaxed, isa)),
            preference: Preference::of(pattern),
            approximation,
            parts,
            options,
        })
    }
}

impl Plan for ByStart {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        let backtracker = |part: &'a Part| match part {
            Part::Irregular(program) => Some(Backtracker::new(program, text, cancel)),
            _ => None,
        };
        Box::new(Starts {
            plan: self,
            walker: Walker::new(&self.machine, text, cancel),
            candidates: self.prefilter.as_ref().map(Candidates::new),
            backtrackers: self.parts.iter().filter_map(backtracker).collect(),
            found: Vec::new(),
        })
    }
}

struct Starts<'a> {
    plan: &'a ByStart,
    walker: Walker<'a>,
    candidates: Option<Candidates<'a>>,
    /// One for each irregular part.
    backtrackers: Vec<Backtracker<'a>>,
    found: Vec<Match>,
}

impl<'a> Scanner<'a> for Starts<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.walker.reader
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        _: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let mut at = block.start;
        self.backtrackers
            .iter_mut()
            .for_each(|backtracker| backtracker.reset_reach(block.clone()));
        let mut unskippable = at;
        self.candidates.iter_mut().for_each(Candidates::reset);
        loop {
            if let Some(candidates) = self
                .candidates
                .as_mut()
                .filter(|_| at >= unskippable && at < block.end)
            {
                let factor = candidates
                    .next(&mut self.walker.reader, at, block.end)
                    .unwrap_or(block.end);
                at = candidates
                    .prefilter
                    .earliest_start(&mut self.walker.reader, at, factor);
                unskippable = factor + 1;
            }
            if at > block.end || (at == block.end && !is_last) {
                return Ok(Carry::default());
            }
            self.match_at(at)?;
            for &found in &self.found {
                if found.end > at || !self.plan.options.skips_empty {
                    output.emit(found)?;
                }
            }
            at = self
                .walker
                .reader
                .symbol_at(at)
                .map_or(at + 1, |(_, end)| end);
        }
    }
}

impl Starts<'_> {
    /// Sets `found` to the distinct matches that start at `start`.
    #[inline]
    fn match_at(&mut self, start: usize) -> Result<(), Halt> {
        let walker = &mut self.walker;
        let len = walker.reader.len();
        self.found.clear();
        if walker
            .find::<false>(self.plan.approximation, start, len, Goal::First)?
            .is_none()
        {
            return Ok(());
        }
        walker.cancel.check()?;
        for part in &self.plan.parts {
            match part {
                Part::Irregular(_) => {}
                Part::EveryEnd => {
                    let mut limit = Some(len);
                    while let Some(end) = limit.map_or(Ok(None), |limit| {
                        walker.find::<false>(self.plan.approximation, start, limit, Goal::Last)
                    })? {
                        self.found.push(Match::exact(start, end));
                        limit = walker
                            .reader
                            .symbol_before(end)
                            .filter(|_| end > start)
                            .map(|(_, earlier)| earlier);
                    }
                }
                Part::Regular(levels, edges) => {
                    for (&entry, distance) in levels.iter().zip(0..) {
                        let Some(end) = walker.find::<false>(entry, start, len, Goal::Last)? else {
                            continue;
                        };
                        // What gives back its first symbol is a later start's match.
                        let found = edges.trim(
                            walker,
                            Match {
                                start,
                                end,
                                distance,
                            },
                        )?;
                        self.found.extend((found.start == start).then_some(found));
                        break;
                    }
                }
            }
        }
        for backtracker in &mut self.backtrackers {
            if let Outcome::Matched { end, .. } =
                backtracker.attempt(start, NOWHERE, self.plan.preference)?
            {
                self.found.push(Match::exact(start, end));
            }
            walker.reader.extend_reach(backtracker.reach());
        }
        self.found.sort_unstable();
        self.found.dedup_by_key(|found| found.end);
        Ok(())
    }
}

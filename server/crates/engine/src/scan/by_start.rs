//! Tries each start in turn: for overlapping matches, and for patterns that need the backtracker.
//!
//! The DFA of a regular over-approximation turns most starts away first. A match belongs to the
//! block that it starts in.

use std::ops::Range;

use derivex_syntax::Node;

use super::trim::Edges;
use super::{Carry, Options, Output, Plan, Scanner, mode};
use crate::automaton::dfa::{Goal, Mode, Walker};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::backtrack::{Backtracker, Program};
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::query::lower::{Lowered, relax};
use crate::skip::prefilter::{Candidates, Prefilter};
use crate::text::{Reader, Text};

pub(super) struct ByStart {
    machine: Machine,
    gate: Entry,
    prefilter: Option<Prefilter>,
    parts: Vec<Part>,
    is_longest: bool,
    options: Options,
}

/// How to find one pattern's match from a start.
enum Part {
    /// With an entry for each distance.
    Regular(Vec<Entry>, Edges),
    Irregular(Program),
    /// All patterns at once. Each has one length, so each place where the gate accepts is a match.
    EveryEnd,
}

impl ByStart {
    pub fn new(pattern: &Lowered, options: Options) -> Result<Self, Error> {
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        let relaxed = relax(&pattern.root);
        let gate = builder.build(&relaxed, false);
        let gate = entries.anchored(builder.terms.fuzzy(gate, options.edits), Mode::All);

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
                return Part::Irregular(Program::new(node, pattern.group_names.len()));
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
            prefilter: isa
                .and_then(|isa| Prefilter::new(&relaxed, options.reading.skips_marks, isa)),
            is_longest: pattern.is_longest,
            gate,
            parts,
            options,
        })
    }
}

impl Plan for ByStart {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Starts {
            plan: self,
            walker: Walker::new(&self.machine, text, cancel),
            candidates: self.prefilter.as_ref().map(Candidates::new),
            backtracker: Backtracker::new(cancel),
            found: Vec::new(),
        })
    }
}

struct Starts<'a> {
    plan: &'a ByStart,
    walker: Walker<'a>,
    candidates: Option<Candidates<'a>>,
    backtracker: Backtracker<'a>,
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
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let Options {
            overlapping,
            skips_empty,
            ..
        } = self.plan.options;
        let mut at = block.start + entry.skip;
        let mut last_end = entry.is_after_match.then_some(at);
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
                return Ok(Carry {
                    is_after_match: last_end == Some(at),
                    ..Carry::skipping(&block, at)
                });
            }
            self.match_at(at)?;
            let mut next = self
                .walker
                .reader
                .symbol_at(at)
                .map_or(at + 1, |(_, end)| end);
            for &found in &self.found {
                if found.end > at || !(skips_empty || last_end == Some(at)) {
                    output.emit(found)?;
                }
                if found.end > at && !overlapping {
                    (next, last_end) = (found.end, Some(found.end));
                }
            }
            at = next;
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
            .find::<false>(self.plan.gate, start, len, Goal::First)?
            .is_none()
        {
            return Ok(());
        }
        walker.cancel.check()?;
        for part in &self.plan.parts {
            match part {
                Part::Irregular(program) => {
                    let end = self.backtracker.find(
                        program,
                        &mut walker.reader,
                        start,
                        self.plan.is_longest,
                    )?;
                    self.found.extend(end.map(|end| Match::exact(start, end)));
                }
                Part::EveryEnd => {
                    let mut limit = Some(len);
                    while let Some(end) = limit.map_or(Ok(None), |limit| {
                        walker.find::<false>(self.plan.gate, start, limit, Goal::Last)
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
        self.found.sort_unstable();
        self.found.dedup_by_key(|found| found.end);
        Ok(())
    }
}

//! Searches for a pattern that needs the backtracker. A match belongs to the block that its attempt starts in.
//!
//! Three filters stand before the backtracker's full budget, each dearer than the last: the
//! prefilter skips text that lacks what every match holds, a vector loop lists the offsets between
//! two bytes that a match can start with, and an attempt that is not quick goes on only if the DFA
//! of a regular over-approximation matches there.

use std::ops::Range;

use derivex_syntax::{Kind, Node};

use super::{Carry, Options, Output, Plan, Scanner};
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::{
    Backtracker, Outcome, Preference, Program, Progress, Purpose, StartFilter, Starts,
};
use crate::error::{Cancel, Halt};
use crate::query::Match;
use crate::query::lower::Lowered;
use crate::skip::prefilter::{Candidates, Prefilter};
use crate::text::{Reader, Text, WINDOW};

/// The prefilter pays if it saves this many attempts at a time, on average.
const WORTHWHILE_ATTEMPTS: f32 = if cfg!(test) { 0.2 } else { 4.0 };
/// How many times it may save nothing before it is given up for the rest of a block.
const PATIENCE: isize = 16;

/// What a block hands on about `\G` and `(*COMMIT)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum History {
    /// Nothing that a later attempt can see.
    #[default]
    None,
    /// `\G` holds so many bytes before the next attempt.
    SearchStart(usize),
    /// No further attempt may be made.
    GaveUp,
}

pub(super) struct Backtracking {
    program: Program,
    prefilter: Option<Prefilter>,
    /// The bytes that hold [`WORTHWHILE_ATTEMPTS`], at a guess.
    worthwhile_skip: isize,
    start_filter: Option<StartFilter>,
    preference: Preference,
    skips_empty: bool,
    search_start_range: Option<usize>,
}

impl Backtracking {
    pub fn new(pattern: &Lowered, options: Options) -> Self {
        let root = &pattern.root;
        let program = Program::new(root, Purpose::Search, options.reading);
        let prefilter = (options.shortcuts.zip(program.approximation()))
            .and_then(|(isa, relaxed)| Prefilter::new(relaxed, isa));
        Backtracking {
            worthwhile_skip: (WORTHWHILE_ATTEMPTS / program.start_frequency().max(0.002)) as isize,
            start_filter: options.shortcuts.map(|isa| StartFilter::new(&program, isa)),
            program,
            prefilter,
            preference: Preference::of(pattern),
            skips_empty: options.skips_empty,
            search_start_range: search_start_range(root),
        }
    }
}

/// How many bytes before an attempt's start the pattern may test for `\G`, if it has one.
pub(crate) fn search_start_range(node: &Node) -> Option<usize> {
    let within = node.children().iter().filter_map(search_start_range).max();
    match &node.kind {
        Kind::SearchStart => Some(0),
        Kind::Look {
            body, behind: true, ..
        } => within.map(|within| within.saturating_add(body.lengths().max.saturating_mul(4))),
        _ => within,
    }
}

impl Plan for Backtracking {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Attempts {
            plan: self,
            cancel,
            backtracker: Backtracker::new(&self.program, text, cancel),
            candidates: self.prefilter.as_ref().map(Candidates::new),
            starts: Starts::default(),
        })
    }
}

struct Attempts<'a> {
    plan: &'a Backtracking,
    cancel: &'a Cancel,
    backtracker: Backtracker<'a>,
    candidates: Option<Candidates<'a>>,
    starts: Starts,
}

impl<'a> Scanner<'a> for Attempts<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        self.backtracker.reader()
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let at = block.start + entry.skip;
        let search_start = match entry.history {
            History::GaveUp => return Ok(entry.clone()),
            History::SearchStart(bytes) => at.wrapping_sub(bytes),
            History::None if at == 0 => 0,
            History::None => NOWHERE,
        };
        let mut scan = Scan {
            at,
            last_end: if entry.is_after_match { at } else { NOWHERE },
            search_start,
            skips_empty: self.plan.skips_empty,
            output,
        };
        let reach = self.reader().reach.clone();
        self.backtracker.reset_reach(reach);
        let outcome = self.search(block.end, is_last, &mut scan);
        self.backtracker.reach();
        outcome?;
        if scan.at == NOWHERE {
            return Ok(Carry {
                history: History::GaveUp,
                ..Carry::default()
            });
        }
        let behind = scan.at.checked_sub(scan.search_start);
        let in_range = behind.filter(|&bytes| Some(bytes) <= self.plan.search_start_range);
        Ok(Carry {
            is_after_match: scan.last_end == scan.at,
            history: in_range.map_or(History::None, History::SearchStart),
            ..Carry::skipping(&block, scan.at)
        })
    }
}

impl Attempts<'_> {
    /// Makes the attempts that start before `end`, or at it in the last block.
    fn search(&mut self, end: usize, is_last: bool, scan: &mut Scan) -> Result<(), Halt> {
        let (plan, stop) = (self.plan, end + usize::from(is_last));
        self.candidates.iter_mut().for_each(Candidates::reset);
        let most_gain = PATIENCE * plan.worthwhile_skip;
        let mut gain = most_gain;
        while scan.at < stop {
            let (reader, mut until) = (self.backtracker.reader(), stop);
            if let Some(candidates) = self
                .candidates
                .as_mut()
                .filter(|_| gain >= 0 && scan.at < end)
            {
                // A match may start in this block and have its factor in the next.
                let factor = candidates.next(reader, scan.at, end).unwrap_or(end);
                let start = candidates.prefilter.earliest_start(reader, scan.at, factor);
                gain = most_gain.min(gain + (start - scan.at) as isize - plan.worthwhile_skip);
                (scan.at, until) = (start, stop.min(factor + 1));
            }
            while scan.at < until {
                self.cancel.check()?;
                let range = scan.at..until.min(scan.at + WINDOW);
                self.starts.list(
                    plan.start_filter.as_ref(),
                    self.backtracker.reader(),
                    range.clone(),
                );
                self.backtracker
                    .search(&mut self.starts, range.clone(), plan.preference, scan)?;
                scan.at = scan.at.max(range.end);
            }
        }
        Ok(())
    }
}

/// How far the search of a block has come.
struct Scan<'o, 'a> {
    /// No further attempt starts before this. It is [`NOWHERE`] after `(*COMMIT)`.
    at: usize,
    last_end: usize,
    search_start: usize,
    skips_empty: bool,
    output: &'o mut Output<'a>,
}

impl Progress for Scan<'_, '_> {
    #[inline(always)]
    fn next_start(&self) -> usize {
        self.at
    }

    #[inline(always)]
    fn search_start(&self) -> usize {
        self.search_start
    }

    #[inline(always)]
    fn note(&mut self, attempt: usize, outcome: Outcome) -> Result<(), Halt> {
        match outcome {
            Outcome::Failed => {}
            Outcome::SkipTo(at) => self.at = at,
            Outcome::GaveUp => self.at = NOWHERE,
            Outcome::Matched { start, end } => {
                let is_dropped =
                    (self.skips_empty && start == end) || (end == attempt && end == self.last_end);
                (self.at, self.last_end, self.search_start) = (end, end, end);
                if !is_dropped {
                    self.output.emit(Match::exact(start, end))?;
                }
            }
        }
        Ok(())
    }
}

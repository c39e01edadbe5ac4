//! Finds the matches of one block of text, given what the block before it left over.
//!
//! Every kind of search has this one shape, so that all of them can be incremental and parallel.
//! Each match belongs to exactly one block, though it may lie far outside it.

mod approximate;
mod backtracking;
mod by_start;
mod dictionary;
mod filtered;
mod folded;
mod reset_start;
mod strategy;
mod stream;
mod trim;
mod words;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use derivex_syntax::{Greed, Kind};

use crate::automaton::dfa::{Mode, State};
use crate::error::{Cancel, Error, Halt};
use crate::query::lower::Lowered;
use crate::query::regular::regular_equivalent;
use crate::query::{Match, Metric};
use crate::skip::simd::Isa;
use crate::text::{Reader, Reading, Text};
pub(crate) use approximate::is_made_of_phrases;
use backtracking::History;
pub(crate) use backtracking::search_start_range;
pub(crate) use filtered::{Filtered, Spellings};
pub(crate) use folded::Folded;

/// All that a block needs to know of the scan so far. The default suits the start of the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Carry {
    /// The bytes, from the block's start, that earlier blocks have dealt with.
    skip: usize,
    /// Whether a match ends there, so that an empty one may not follow.
    is_after_match: bool,
    /// The DFA's state, if attempts are under way.
    state: Option<Arc<State>>,
    /// How far before the block those attempts may have begun. Only [`Scanner::scan_with_starts`]
    /// keeps track of this.
    attempted: usize,
    history: History,
}

impl Carry {
    /// For a search that starts in the middle of the text: `\G` holds there.
    pub fn at_search_start() -> Self {
        Carry {
            history: History::SearchStart(0),
            ..Carry::default()
        }
    }

    /// Whether a match that started before this block can still belong to it or a later one.
    pub fn has_attempts(&self) -> bool {
        self.state.is_some()
    }

    fn skipping(block: &Range<usize>, to: usize) -> Self {
        Carry {
            skip: to.saturating_sub(block.end),
            ..Carry::default()
        }
    }
}

/// Where the matches go, in order.
pub(crate) struct Output<'a> {
    /// A match that ends before this is only counted, and its start may be wrong.
    pub wanted_from: usize,
    /// No later match starts before this, unless matches may overlap; and no earlier one ends after it.
    pub floor: usize,
    pub take: &'a mut dyn FnMut(Match) -> ControlFlow<()>,
}

impl Output<'_> {
    #[inline]
    fn emit(&mut self, found: Match) -> Result<(), Halt> {
        self.floor = self.floor.max(found.end);
        if (self.take)(found).is_break() {
            Err(Halt::Satisfied)
        } else {
            Ok(())
        }
    }
}

/// One thread's scan of one version of a text.
pub(crate) trait Scanner<'a> {
    fn reader(&mut self) -> &mut Reader<'a>;

    /// Scans a block that splits no symbol. The last block has the matches at the text's very end.
    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt>;

    /// Scans any block. The reader's reach is then what the result depends on.
    fn scan(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let reader = self.reader();
        reader.reach = block.clone();
        let block = reader.snap(block.start)..reader.snap(block.end);
        self.scan_whole_symbols(block, is_last, entry, output)
    }

    /// Scans a block that splits no symbol, and finds the start of every match without being told the
    /// [`Output::floor`]. This is for callers that must look at a match to know whether it counts.
    fn scan_with_starts(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        take: &mut dyn FnMut(Match) -> ControlFlow<()>,
    ) -> Result<Carry, Halt> {
        let floor = block.start.saturating_sub(entry.attempted);
        let mut output = Output {
            wanted_from: 0,
            floor,
            take,
        };
        let mut exit = self.scan_whole_symbols(block.clone(), is_last, entry, &mut output)?;
        exit.attempted = match exit.has_attempts() {
            true if output.floor == floor => entry.attempted + block.len(),
            true => block.end.saturating_sub(output.floor),
            false => 0,
        };
        Ok(exit)
    }
}

/// How to search, beyond what the tree says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub edits: u32,
    pub metric: Metric,
    pub reading: Reading,
    pub skips_empty: bool,
    pub overlapping: bool,
    /// The instructions for skipping text; without any, the DFA reads all of it.
    pub shortcuts: Option<Isa>,
}

/// A query made ready for the scanner that suits it.
pub(crate) trait Plan: Send + Sync {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a>;
}

pub(crate) fn plan(pattern: &Lowered, options: Options) -> Result<Box<dyn Plan>, Error> {
    Ok(if options.overlapping {
        chosen(by_start::ByStart::new(pattern, options)?)
    } else if pattern.root.has(Kind::needs_backtracking) {
        plan_irregular(pattern, options)?
    } else if options.edits > 0 {
        approximate::plan(pattern, options)?
    } else if let Some(words) = words::plan(pattern, options) {
        words
    } else {
        chosen(stream::Stream::new(pattern, options)?)
    })
}

/// Logs which scanner a query got.
fn chosen<P: Plan + 'static>(plan: P) -> Box<dyn Plan> {
    let scanner = std::any::type_name::<P>();
    tracing::debug!(scanner = scanner.rsplit("::").next(), "chose a scanner");
    Box::new(plan)
}

/// The DFA's search if the pattern is regular after all, or else the backtracker's.
fn plan_irregular(pattern: &Lowered, options: Options) -> Result<Box<dyn Plan>, Error> {
    let resets_start = pattern.root.has(|kind| *kind == Kind::ResetStart);
    // Whether a match is empty decides whether it counts, so its start cannot wait until it is listed.
    let root = regular_equivalent(&pattern.root).filter(|_| !(resets_start && options.skips_empty));
    let Some(root) = root else {
        return Ok(chosen(backtracking::Backtracking::new(pattern, options)));
    };
    let regular = plan(
        &Lowered {
            root,
            ..pattern.clone()
        },
        options,
    )?;
    Ok(match resets_start {
        true => Box::new(reset_start::ResetStart::new(
            &pattern.root,
            regular,
            options.reading,
        )),
        false => regular,
    })
}

/// Which of the matches from one start wins, at so many edits.
fn mode(pattern: &Lowered, edits: u32) -> Mode {
    match edits {
        0 if pattern.is_longest => Mode::Longest,
        0 => Mode::First,
        _ if pattern.root.has(|kind| {
            matches!(
                kind,
                Kind::Repeat {
                    greed: Greed::Lazy,
                    ..
                }
            )
        }) =>
        {
            Mode::Shortest
        }
        _ => Mode::Longest,
    }
}

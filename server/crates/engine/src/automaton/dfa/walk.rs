//! Runs the DFA over the text, a symbol at a time and in either direction.
//!
//! A transition reports on the position *before* its symbol, because `$` or `\b` can only be judged
//! once the next symbol is known. So `ab` accepts in `abc` on reading `c`, and at the end of a range
//! [`Walker::settle`] must look at one more symbol, or at the edge of the text.

use std::hint::select_unpredictable;

use super::gap::GapMemory;
use super::probe::Walks;
use super::transition::Transition;
use super::{Dfa, Row, flag};
use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Context, Entry, Machine};
use crate::error::{Cancel, Halt};
use crate::text::{Reader, Text, WINDOW};

/// An offset that is not known, or not there.
pub(crate) const NOWHERE: usize = usize::MAX;

/// What it costs to call the vector loop that skips a run, in steps through the table.
const SKIP_STEPS: usize = if cfg!(test) { 2 } else { 10 };
/// How many bytes that loop passes in the time of one more step.
const SKIPPED_PER_STEP: usize = 64;

/// A stretch of text in which runs are not skipped, because the last ones were too short to pay.
/// It doubles with each further one that is too short.
#[derive(Clone, Copy, Default)]
struct Backoff {
    start: usize,
    len: usize,
}

impl Backoff {
    #[inline(always)]
    fn covers(self, at: usize) -> bool {
        at.wrapping_sub(self.start) < self.len
    }

    /// Notes that a run of `passed` bytes was skipped, up to `end`.
    #[inline(always)]
    fn note(&mut self, end: usize, passed: usize) {
        let doubled = (2 * self.len).clamp(SKIP_STEPS, 100 * SKIP_STEPS);
        (self.start, self.len) = (end - passed, if passed < SKIP_STEPS { doubled } else { 0 });
    }
}

/// A walk in progress.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub row: Row,
    pub at: usize,
    /// Where it last accepted, and by which transition.
    pub accepted: usize,
    pub accepted_by: u32,
    /// Where the match ends, if that transition has [`flag::GAP`].
    pub(super) gap_end: usize,
    /// Where it last took a transition with [`flag::BEGIN`]. No attempt under way started earlier.
    pub began: usize,
}

impl Cursor {
    pub fn new(row: Row, at: usize) -> Self {
        Cursor {
            row,
            at,
            accepted: NOWHERE,
            accepted_by: 0,
            gap_end: NOWHERE,
            began: at,
        }
    }

    /// The end of the match that it last accepted, or [`NOWHERE`].
    #[inline(always)]
    pub fn match_end(&self) -> usize {
        if self.accepted_by & flag::GAP == 0 {
            self.accepted
        } else {
            self.gap_end
        }
    }

    /// Moves on to `next`. It has no branch, since accepting is as unpredictable as the text.
    #[inline(always)]
    fn take(&mut self, transition: Transition, next: usize) {
        let accepts = transition & flag::ACCEPT != 0;
        self.accepted = select_unpredictable(accepts, self.at, self.accepted);
        self.accepted_by = select_unpredictable(accepts, transition, self.accepted_by);
        self.began = select_unpredictable(transition & flag::BEGIN != 0, self.at, self.began);
        self.row = transition & flag::TARGET;
        self.at = next;
    }
}

/// The DFAs of one thread: the first for the search, and one more for each depth of question.
/// They are boxed because each question swaps two of them.
#[allow(clippy::vec_box)]
pub(crate) type Dfas = Vec<Box<Dfa>>;

/// One thread's walks over one version of a text.
pub(crate) struct Walker<'a> {
    pub machine: &'a Machine,
    pub reader: Reader<'a>,
    pub cancel: &'a Cancel,
    pub dfa: Box<Dfa>,
    /// The work of all walks so far, in steps through the table.
    pub steps: usize,
    backoff: Backoff,
    /// A question is answered on a DFA of its own, so that the rows of the walk that asked stay valid.
    pub(super) deeper: Dfas,
    pub(super) walks: Walks,
    /// By the number of the gap's question.
    pub(super) gaps: Vec<Option<Box<GapMemory>>>,
}

impl<'a> Walker<'a> {
    pub fn new(machine: &'a Machine, text: Text<'a>, cancel: &'a Cancel) -> Self {
        let mut deeper = machine.spare().pop().unwrap_or_default();
        Walker {
            machine,
            reader: Reader::new(text, machine.reading),
            cancel,
            dfa: deeper.pop().unwrap_or_else(|| Box::new(Dfa::new(machine))),
            steps: 0,
            backoff: Backoff::default(),
            deeper,
            walks: Walks::default(),
            gaps: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn start<const BACK: bool>(&mut self, entry: Entry, at: usize) -> Cursor {
        let context = match (self.machine.contexts() > 1, BACK) {
            (false, _) => Context::default(),
            (true, false) => self.machine.context(self.class_at::<true>(at)),
            (true, true) => self.machine.context(self.class_at::<false>(at)),
        };
        Cursor::new(self.dfa.start(entry, context), at)
    }

    /// Walks on until it reaches `end`, dies, or takes a transition with one of the flags `stop`.
    /// Returns that transition, or 0. The cursor is always between two symbols, so it passes an
    /// `end` that lies inside one.
    #[inline(always)]
    pub fn run<const BACK: bool>(
        &mut self,
        cursor: &mut Cursor,
        end: usize,
        stop: u32,
    ) -> Result<u32, Halt> {
        let stop = stop | flag::DEAD;
        let is_short_of = |at: usize, end: usize| if BACK { at > end } else { at < end };
        let after = |at: usize, width: usize| if BACK { at - width } else { at + width };
        while is_short_of(cursor.at, end) {
            // The inner loop borrows one window of the text, and leaves it at `pause`. The window
            // has three bytes more, for a symbol that straddles that offset.
            let (pause, base, top) = if BACK {
                let pause = end.max(cursor.at.saturating_sub(WINDOW));
                (pause, pause.saturating_sub(3), cursor.at)
            } else {
                let pause = end.min(cursor.at + WINDOW);
                (pause, cursor.at, pause + 3)
            };
            let bytes = self.reader.window(base, top);
            let (alphabet, table) = (&self.machine.alphabet, &self.dfa.table[..]);
            let (mut local, mut skipped, mut backoff) = (*cursor, 0, self.backoff);
            let stopped = loop {
                let (class, width) = alphabet.read::<BACK>(bytes, local.at - base);
                let transition = table[local.row as usize + usize::from(class)];
                let skip = if BACK || backoff.covers(local.at) {
                    0
                } else {
                    flag::LOOP
                };
                if transition & (stop | skip | flag::ASK) == 0 {
                    local.take(transition, after(local.at, width));
                } else if transition & (stop | flag::ASK) == 0 {
                    // Every symbol of the run takes this same transition, so only the last matters.
                    let next = local.at + width;
                    let rest = bytes.get(next - base..pause - base).unwrap_or_default();
                    let (passed, last_width) = self.dfa.pass_loop(self.machine, local.row, rest);
                    if passed > 0 {
                        local.at = next + passed - last_width;
                    }
                    local.take(transition, next + passed);
                    if rest.len() > SKIP_STEPS {
                        backoff.note(local.at, passed);
                    }
                    self.steps += SKIP_STEPS + passed / SKIPPED_PER_STEP;
                    skipped += passed;
                } else {
                    break Some((transition, class, width));
                }
                if !is_short_of(local.at, pause) {
                    break None;
                }
            };
            self.steps += local.at.abs_diff(cursor.at) - skipped;
            self.backoff = backoff;
            *cursor = local;
            if let Some((mut transition, class, width)) = stopped {
                if transition & flag::ASK != 0 {
                    transition = self.resolve_for(cursor, class)?;
                }
                cursor.take(transition, after(cursor.at, width));
                if transition & stop != 0 {
                    return Ok(transition);
                }
            }
        }
        Ok(0)
    }

    /// Notes whether a match is accepted where the cursor is, without moving it.
    #[inline]
    pub fn settle<const BACK: bool>(&mut self, cursor: &mut Cursor) -> Result<(), Halt> {
        let class = if self.machine.has_conditions {
            self.class_at::<BACK>(cursor.at)
        } else {
            self.machine.alphabet.edge()
        };
        let mut transition = self.dfa.table[cursor.row as usize + usize::from(class)];
        if transition & flag::ASK != 0 {
            transition = self.resolve_for(cursor, class)?;
        }
        if transition & flag::ACCEPT != 0 {
            (cursor.accepted, cursor.accepted_by) = (cursor.at, transition);
        }
        Ok(())
    }

    /// Passes only some fields of the cursor on, so that the rest can stay in registers.
    #[inline(always)]
    fn resolve_for(&mut self, cursor: &mut Cursor, class: Class) -> Result<Transition, Halt> {
        let (mut row, mut gap_end) = (cursor.row, cursor.gap_end);
        let transition = self.resolve(&mut row, cursor.at, class, &mut gap_end)?;
        (cursor.row, cursor.gap_end) = (row, gap_end);
        Ok(transition)
    }

    /// The class of the symbol after `at`, or before it.
    #[inline(always)]
    pub(super) fn class_at<const BACK: bool>(&mut self, at: usize) -> Class {
        let byte = if BACK {
            self.reader.window(at.saturating_sub(1), at)
        } else {
            self.reader.window(at, at + 1)
        };
        // An LF has the same class whether or not it ends a CRLF, so one table serves both ways.
        let class = byte
            .first()
            .and_then(|&byte| self.machine.alphabet.class_of_byte::<false>(byte));
        class.unwrap_or_else(|| self.class_of_wide_symbol::<BACK>(at))
    }

    #[inline(never)]
    fn class_of_wide_symbol<const BACK: bool>(&mut self, at: usize) -> Class {
        let symbol = if BACK {
            self.reader.symbol_before(at)
        } else {
            self.reader.symbol_at(at)
        };
        self.machine.class_of(symbol)
    }
}

impl Dfa {
    /// The bytes at the start of `bytes` that are whole symbols and keep a state in its loop, and
    /// the width of the last of those symbols.
    #[inline(always)]
    fn pass_loop(&self, machine: &Machine, row: Row, bytes: &[u8]) -> (usize, usize) {
        let exits = &self.exits[(row >> self.shift) as usize];
        let exit = machine.isa.first_in(exits, bytes);
        match &bytes[..exit.unwrap_or(bytes.len())] {
            [] => (0, 0),
            run @ [.., b' '..=b'~'] => (run.len(), 1),
            run => whole_symbols(machine, run, exit.is_some()),
        }
    }
}

/// As [`Dfa::pass_loop`]. The last symbol of a run that no exit ends may be cut short.
#[inline(never)]
fn whole_symbols(machine: &Machine, mut run: &[u8], has_exit: bool) -> (usize, usize) {
    if !has_exit
        && run
            .last()
            .is_some_and(|&last| !last.is_ascii() || last == b'\r')
    {
        run = &run[..run.len() - machine.reading.decode_last(run).1];
    }
    match run {
        [] => (0, 0),
        _ => (run.len(), machine.reading.decode_last(run).1),
    }
}

impl Drop for Walker<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let mut dfas = std::mem::take(&mut self.deeper);
            dfas.push(std::mem::take(&mut self.dfa));
            self.machine.spare().push(dfas);
        }
    }
}

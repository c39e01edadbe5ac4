//! A backtracker, for what the DFA cannot do: backreferences, recursion and their like, and finding
//! the groups of a match that is already known.
//!
//! The key decision is that the next byte settles most choices before they are made. `compile`
//! turns a tree into instructions and works out which bytes each can go on with, and `vm` runs them
//! on a window of the text. It works on a budget of steps, and running out is an error.

mod compile;
mod conditions;
mod echo;
mod input;
mod layout;
mod lookarounds;
mod one_pass;
mod program;
mod run;
mod set;
mod starts;
mod vm;

use std::cell::Cell;
use std::ops::Range;

use crate::error::{Cancel, Halt};
use crate::limits;
use crate::text::{Reader, Text, is_continuation};
pub(crate) use compile::Purpose;
use input::Window;
use lookarounds::Answers;
pub(crate) use program::Program;
pub(crate) use starts::{StartFilter, Starts};
use vm::{CaseFolding, Scratch, Vm};
pub(crate) use vm::{Outcome, Preference};

/// The steps that an attempt may take before the DFA is asked whether it has any hope.
const QUICK_STEPS: usize = if cfg!(test) { 6 } else { 500 };

thread_local! {
    /// Lets a caller that asks for the groups of one match at a time do so without allocating.
    static SPARE_SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// One program's attempts on one version of a text.
pub(crate) struct Backtracker<'a> {
    program: &'a Program,
    window: Window<'a>,
    answers: Answers<'a>,
    /// Present until it is dropped.
    scratch: Option<Box<Scratch>>,
    folding: Option<Box<CaseFolding>>,
    /// The groups that a search reads.
    groups: Vec<Option<Range<usize>>>,
    steps: usize,
    /// The start of the last attempt that drew on `steps`.
    progress: usize,
    /// Whether the DFA turned down the last start that it was asked about.
    was_hopeless: bool,
}

impl<'a> Backtracker<'a> {
    #[inline]
    pub fn new(program: &'a Program, text: Text<'a>, cancel: &'a Cancel) -> Self {
        let mut scratch = SPARE_SCRATCH
            .try_with(Cell::take)
            .ok()
            .flatten()
            .unwrap_or_default();
        scratch.reserve_registers(program.registers);
        Backtracker {
            program,
            window: Window::new(text, program.reading),
            answers: Answers::new(&program.lookarounds, text, program.reading, cancel),
            scratch: Some(scratch),
            folding: None,
            groups: Vec::new(),
            steps: limits::BACKTRACKING_STEPS,
            progress: 0,
            was_hopeless: false,
        }
    }

    pub fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.window.reader
    }

    /// Begins anew to note which bytes the results depend on.
    pub fn reset_reach(&mut self, block: Range<usize>) {
        self.window.range = 0..0;
        self.window.reader.reach = block.clone();
        self.answers
            .reach()
            .into_iter()
            .for_each(|reach| *reach = block.clone());
    }

    /// The bytes that the results since then depend on.
    pub fn reach(&mut self) -> Range<usize> {
        if let Some(reach) = self.answers.reach() {
            self.window.reader.extend_reach(reach.clone());
        }
        self.window.reader.reach.clone()
    }

    /// Makes an attempt at each of `starts`, which lie in `range`, as far as `progress` lets it.
    #[inline(always)]
    pub fn search(
        &mut self,
        starts: &mut Starts,
        range: Range<usize>,
        preference: Preference,
        progress: &mut impl Progress,
    ) -> Result<(), Halt> {
        self.window.cover(range);
        loop {
            let start = match self.was_hopeless {
                true => starts.next(progress.next_start()),
                false => self.search_quickly(starts, preference, progress)?,
            };
            let Some(start) = start else {
                return Ok(());
            };
            if self.window.reader.snap(start) == start {
                let outcome = self.attempt(start, progress.search_start(), preference)?;
                progress.note(start, outcome)?;
            }
        }
    }

    /// Makes attempts while each takes few steps and stays in the window. Returns the start of one that does not.
    #[inline(always)]
    fn search_quickly(
        &mut self,
        starts: &mut Starts,
        preference: Preference,
        progress: &mut impl Progress,
    ) -> Result<Option<usize>, Halt> {
        let mut vm = self.vm(None);
        while let Some(start) = starts.next(progress.next_start()) {
            let at = start - vm.input.base;
            if vm
                .input
                .bytes
                .get(at)
                .is_some_and(|&byte| is_continuation(byte))
                || vm.input.splits_crlf(at)
            {
                continue;
            }
            vm.allow(QUICK_STEPS);
            let outcome = vm.attempt(start, progress.search_start(), preference);
            match outcome {
                _ if !vm.input.crossed.is_empty() => return Ok(Some(start)),
                Ok(Outcome::Failed) if vm.steps_left() > 0 => {}
                Ok(Outcome::Failed) | Err(Halt::OutOfSteps) => return Ok(Some(start)),
                outcome => progress.note(start, outcome?)?,
            }
        }
        Ok(None)
    }

    /// Makes one attempt with the whole budget. `search_start` is where `\G` holds.
    #[inline(never)]
    pub fn attempt(
        &mut self,
        start: usize,
        search_start: usize,
        preference: Preference,
    ) -> Result<Outcome, Halt> {
        if let Some(approximation) = self.program.approximation {
            self.was_hopeless = !self.answers.matches(approximation, start)?;
            if self.was_hopeless {
                return Ok(Outcome::Failed);
            }
        }
        self.answers.cancel.check()?;
        let advance = start.abs_diff(std::mem::replace(&mut self.progress, start));
        let earned = advance.saturating_mul(limits::STEPS_PER_BYTE);
        let steps = limits::BACKTRACKING_STEPS.min(self.steps.saturating_add(earned));
        self.window.cover(start..start);
        loop {
            let mut vm = self.vm(None);
            vm.allow(steps);
            let outcome = vm.attempt(start, search_start, preference);
            let (crossed, steps_left) = (vm.input.crossed, vm.steps_left());
            if crossed.is_empty() {
                self.steps = steps_left;
                return if steps_left == 0 {
                    Err(Halt::OutOfSteps)
                } else {
                    outcome
                };
            }
            self.window.widen(crossed);
        }
    }

    /// Sets `groups`, which must all be unset, to those of a known match. Group 0 is set where `\K`
    /// is passed. Says whether the pattern does match `span`.
    #[inline(always)]
    pub fn groups(
        &mut self,
        span: Range<usize>,
        search_start: usize,
        groups: &mut [Option<Range<usize>>],
    ) -> Result<bool, Halt> {
        // Folding the case of a whole text would cost too much, and only a backreference needs it.
        match self.program.is_memoizable {
            true => self.window.cover_cheaply(span.clone()),
            false => self.window.cover(span.clone()),
        }
        loop {
            let mut vm = self.vm(Some(&mut *groups));
            let is_found = vm.find_groups(span.clone(), search_start);
            let (crossed, base) = (vm.input.crossed, vm.input.base);
            if crossed.is_empty() {
                if base > 0 {
                    groups
                        .iter_mut()
                        .flatten()
                        .for_each(|group| *group = base + group.start..base + group.end);
                }
                return is_found;
            }
            groups.fill(None);
            self.window.widen(crossed);
        }
    }

    /// A machine for the current window, which sets `groups` or else just those that the program reads.
    #[inline(always)]
    fn vm<'v>(&'v mut self, groups: Option<&'v mut [Option<Range<usize>>]>) -> Vm<'v, 'a> {
        let groups = groups.unwrap_or_else(|| {
            let last = self
                .program
                .read_groups
                .last()
                .map_or(0, |&last| last as usize);
            self.groups.resize(last + 1, None);
            &mut self.groups
        });
        let (input, scratch) = (
            self.window.input(self.program.reading),
            self.scratch.get_or_insert_default(),
        );
        Vm::new(
            self.program,
            input,
            scratch,
            groups,
            &mut self.answers,
            &mut self.folding,
        )
    }
}

impl Drop for Backtracker<'_> {
    #[inline]
    fn drop(&mut self) {
        let scratch = self.scratch.take().filter(|scratch| scratch.is_small());
        // This fails only while the thread is ending, when nothing needs to be kept.
        _ = SPARE_SCRATCH.try_with(|spare| spare.set(scratch));
    }
}

/// The caller's side of a search.
pub(crate) trait Progress {
    /// The offset before which no further attempt may start.
    fn next_start(&self) -> usize;
    /// Where `\G` holds.
    fn search_start(&self) -> usize;
    /// Takes the outcome of the attempt from `start`. A plain failure may go unreported.
    fn note(&mut self, start: usize, outcome: Outcome) -> Result<(), Halt>;
}

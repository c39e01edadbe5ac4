//! Lookarounds that can read any distance, answered by the DFA.
//!
//! A backtracker would read the same far text again from each position. The DFA's walks share
//! their results, so all the answers for one text cost time in proportion to its length.

use std::ops::Range;
use std::sync::OnceLock;

use derivex_syntax::Node;

use super::program::Direction;
use crate::automaton::dfa::{Goal, Mode, Walker};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::error::{Cancel, Halt};
use crate::query::Metric;
use crate::text::{Reading, Text};

/// The bodies of a program's lookarounds. Their DFA is set up when the first is asked about.
#[derive(Default)]
pub(super) struct Lookarounds {
    bodies: Vec<(Node, Direction)>,
    /// How many runs in them remember their ends.
    runs: u32,
    automaton: OnceLock<Option<(Machine, Vec<Entry>)>>,
}

impl Lookarounds {
    /// The number of the lookaround with this regular body.
    pub fn add(&mut self, body: &Node, direction: Direction) -> u32 {
        let known = self
            .bodies
            .iter()
            .position(|known| known.1 == direction && known.0 == *body);
        known.unwrap_or_else(|| {
            self.bodies.push((body.clone(), direction));
            self.bodies.len() - 1
        }) as u32
    }

    pub fn body(&self, lookaround: u32) -> &Node {
        &self.bodies[lookaround as usize].0
    }

    /// A slot for a run that remembers its end.
    pub fn add_run(&mut self) -> u32 {
        self.runs += 1;
        self.runs - 1
    }

    fn automaton(&self, reading: Reading) -> Result<&(Machine, Vec<Entry>), Halt> {
        let build = || {
            let (mut builder, mut entries) = (Builder::new(Metric::default()), Entries::default());
            let entry = |(body, direction): &(Node, Direction)| {
                let term = builder.build(body, *direction == Direction::Backward);
                entries.anchored(term, Mode::All)
            };
            let bodies = self.bodies.iter().map(entry).collect();
            Some((Machine::new(builder, entries, reading, false).ok()?, bodies))
        };
        self.automaton
            .get_or_init(build)
            .as_ref()
            .ok_or(Halt::TooManyTerms)
    }
}

/// What is known of the lookarounds in one text.
pub(super) struct Answers<'a> {
    lookarounds: &'a Lookarounds,
    text: Text<'a>,
    reading: Reading,
    pub cancel: &'a Cancel,
    walker: Option<Box<Walker<'a>>>,
    /// For each run that remembers, the text that it took when its lookahead last matched.
    runs: Vec<Range<usize>>,
}

impl<'a> Answers<'a> {
    #[inline]
    pub fn new(
        lookarounds: &'a Lookarounds,
        text: Text<'a>,
        reading: Reading,
        cancel: &'a Cancel,
    ) -> Self {
        Answers {
            lookarounds,
            text,
            reading,
            cancel,
            walker: None,
            runs: Vec::new(),
        }
    }

    /// Whether the body of a lookaround matches at an offset of the whole text.
    #[inline(never)]
    pub fn matches(&mut self, lookaround: u32, at: usize) -> Result<bool, Halt> {
        let (machine, entries) = self.lookarounds.automaton(self.reading)?;
        let walker = self.walker.get_or_insert_with(|| {
            let mut walker = Box::new(Walker::new(machine, self.text, self.cancel));
            walker.reader.reach = at..at;
            walker
        });
        let entry = entries[lookaround as usize];
        let end = match self.lookarounds.bodies[lookaround as usize].1 {
            Direction::Forward => walker.find::<false>(entry, at, self.text.len(), Goal::First),
            Direction::Backward => walker.find::<true>(entry, at, 0, Goal::First),
        };
        Ok(end?.is_some())
    }

    pub fn remember(&mut self, slot: u32, taken: Range<usize>) {
        self.runs.resize(self.lookarounds.runs as usize, 0..0);
        let known = &mut self.runs[slot as usize];
        if known.end != taken.end || taken.start < known.start {
            *known = taken;
        }
    }

    /// Where a run ends that starts with the text in `required`, if it has passed over that before.
    pub fn recall(&self, slot: u32, required: Range<usize>) -> Option<usize> {
        let known = self.runs.get(slot as usize)?;
        (known.start <= required.start && required.end < known.end).then_some(known.end)
    }

    /// The bytes that the answers so far depend on, if there were any.
    pub fn reach(&mut self) -> Option<&mut Range<usize>> {
        self.walker.as_mut().map(|walker| &mut walker.reader.reach)
    }
}

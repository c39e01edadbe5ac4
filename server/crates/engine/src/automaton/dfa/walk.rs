//! Runs the DFA over the text, in either direction.

use std::hint::select_unpredictable;

use super::probe::Walks;
use super::{Dfa, Goal, Row, edge};
use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Entry, Machine};
use crate::automaton::term::{Around, Deriving, LookId, Neighbour, Pause};
use crate::error::{Cancel, Halt};
use crate::text::{Reader, Text, WINDOW};

/// An offset that is not known, or not there.
pub(crate) const NOWHERE: usize = usize::MAX;

/// A walk in progress.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub row: Row,
    pub at: usize,
    /// Where it last accepted, and by which transition.
    pub accepted: usize,
    pub accepted_by: u32,
    /// Where it was last idle.
    pub idle_at: usize,
}

impl Cursor {
    pub fn new(row: Row, at: usize) -> Self {
        Cursor {
            row,
            at,
            accepted: NOWHERE,
            accepted_by: 0,
            idle_at: at,
        }
    }

    #[inline(always)]
    fn take(&mut self, edge: u32, next: usize) {
        let accepts = edge & edge::ACCEPT != 0;
        self.accepted = select_unpredictable(accepts, self.at, self.accepted);
        self.accepted_by = select_unpredictable(accepts, edge, self.accepted_by);
        self.idle_at = select_unpredictable(edge & edge::IDLE != 0, next, self.idle_at);
        self.row = edge & edge::TARGET;
        self.at = next;
    }
}

/// One thread's walks over one version of a text.
pub(crate) struct Walker<'a> {
    pub machine: &'a Machine,
    pub reader: Reader<'a>,
    pub cancel: &'a Cancel,
    pub dfa: Dfa,
    /// A lookaround is walked on a DFA of its own, so that the rows of the walk that asked stay valid.
    deeper: Vec<Dfa>,
    pub(super) walks: Walks,
}

impl<'a> Walker<'a> {
    pub fn new(machine: &'a Machine, text: Text<'a>, cancel: &'a Cancel) -> Self {
        let mut deeper = machine.spare().pop().unwrap_or_default();
        let dfa = deeper.pop().unwrap_or_else(|| Dfa::new(machine));
        let reader = Reader::new(text, machine.reading);
        Walker {
            machine,
            reader,
            cancel,
            dfa,
            deeper,
            walks: Walks::default(),
        }
    }

    #[inline(always)]
    pub fn start<const BACK: bool>(&mut self, entry: Entry, at: usize) -> Cursor {
        let before = match (self.machine.has_assertions, BACK) {
            (false, _) => Neighbour::Other,
            (true, false) => self.machine.neighbour(self.class_at::<true>(at)),
            (true, true) => self.machine.neighbour(self.class_at::<false>(at)),
        };
        Cursor::new(self.dfa.start(entry, before), at)
    }

    /// Walks on until it reaches `end`, dies, or takes a transition with one of the flags `stop`.
    /// Returns that transition, or 0.
    #[inline(always)]
    pub fn run<const BACK: bool>(
        &mut self,
        cursor: &mut Cursor,
        end: usize,
        stop: u32,
    ) -> Result<u32, Halt> {
        let (stop, skip) = (stop | edge::DEAD, if BACK { 0 } else { edge::LOOP });
        let is_short_of = |at: usize, end: usize| if BACK { at > end } else { at < end };
        let after = |at: usize, width: usize| if BACK { at - width } else { at + width };
        while is_short_of(cursor.at, end) {
            // The window is wide enough for a symbol that straddles the end of the leg.
            let (leg, base, top) = if BACK {
                let leg = end.max(cursor.at.saturating_sub(WINDOW));
                (leg, leg.saturating_sub(3), cursor.at)
            } else {
                let leg = end.min(cursor.at + WINDOW);
                (leg, cursor.at, leg + 3)
            };
            let bytes = self.reader.window(base, top);
            let (alphabet, table) = (&self.machine.alphabet, &self.dfa.table[..]);
            let mut local = *cursor;
            let stopped = loop {
                let (class, width) = alphabet.read::<BACK>(bytes, local.at - base);
                let edge = table[local.row as usize + usize::from(class)];
                if edge & (stop | skip | edge::ASK | edge::UNKNOWN) != 0 {
                    break Some((edge, class, width));
                }
                local.take(edge, after(local.at, width));
                if !is_short_of(local.at, leg) {
                    break None;
                }
            };
            *cursor = local;
            if let Some((mut edge, class, width)) = stopped {
                if edge & (edge::ASK | edge::UNKNOWN) != 0 {
                    edge = self.resolve(cursor, class)?;
                }
                cursor.take(edge, after(cursor.at, width));
                if edge & stop != 0 {
                    return Ok(edge);
                }
                if edge & skip != 0 {
                    self.skip_loop(cursor, edge, leg);
                }
            }
        }
        Ok(0)
    }

    /// Notes whether a match ends where the cursor is, without moving it.
    #[inline]
    pub fn settle<const BACK: bool>(&mut self, cursor: &mut Cursor) -> Result<(), Halt> {
        let blind = !self.machine.has_assertions && self.machine.looks.is_empty();
        let class = if blind {
            self.machine.alphabet.edge()
        } else {
            self.class_at::<BACK>(cursor.at)
        };
        let mut edge = self.dfa.table[cursor.row as usize + usize::from(class)];
        if edge & (edge::ASK | edge::UNKNOWN) != 0 {
            edge = self.resolve(cursor, class)?;
        }
        if edge & edge::ACCEPT != 0 {
            (cursor.accepted, cursor.accepted_by) = (cursor.at, edge);
        }
        Ok(())
    }

    /// Takes derivatives between the symbols at `at`, answering what they ask about lookarounds.
    pub fn derive_at<T>(
        &mut self,
        at: usize,
        work: impl Fn(&mut Deriving, Around) -> Result<T, Pause>,
    ) -> Result<T, Halt> {
        let [before, after] = [self.class_at::<true>(at), self.class_at::<false>(at)]
            .map(|class| self.machine.neighbour(class));
        let mut answers = Vec::new();
        loop {
            match self.machine.deriving(&answers, |deriving| {
                work(deriving, Around::Between(before, after))
            }) {
                Ok(result) => return Ok(result),
                Err(Pause::Ask(look)) => answers.push((look, self.look_matches(look, at)?)),
                Err(Pause::TooManyTerms) => return Err(Halt::TooManyTerms),
            }
        }
    }

    #[inline(always)]
    fn class_at<const BACK: bool>(&mut self, at: usize) -> Class {
        let byte = if BACK {
            self.reader.window(at.saturating_sub(1), at)
        } else {
            self.reader.window(at, at + 1)
        };
        let class = byte
            .first()
            .and_then(|&byte| self.machine.alphabet.class_of_byte::<BACK>(byte));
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

    /// Having just taken `edge` round a loop, goes on to the next byte that could leave it.
    #[inline(never)]
    fn skip_loop(&mut self, cursor: &mut Cursor, edge: u32, leg: usize) {
        let exits = self.dfa.exits[&cursor.row];
        let bytes = self.reader.window(cursor.at, leg.max(cursor.at));
        let exit = exits
            .map(|[a, b, c]| memchr::memchr3(a, b, c, bytes))
            .unwrap_or_default();
        let skipped = &bytes[..exit.unwrap_or(bytes.len())];
        // A loop that accepts did so last before its last symbol. At a leg's end that may be cut short.
        if let Some(&last) = skipped.last() {
            let (end, width) = (
                cursor.at + skipped.len(),
                self.machine.reading.decode_last(skipped).1,
            );
            cursor.at = end - width;
            if exit.is_some() || (last.is_ascii() && last != b'\r') {
                cursor.take(edge, end);
            }
        }
    }

    /// The transition that the table does not have outright.
    #[inline(never)]
    fn resolve(&mut self, cursor: &mut Cursor, class: Class) -> Result<u32, Halt> {
        cursor.row = self.dfa.make_room(cursor.row);
        let cell = cursor.row as usize + usize::from(class);
        let mut edge = self.dfa.table[cell];
        if edge == edge::UNKNOWN {
            self.cancel.check()?;
            edge = self
                .dfa
                .build(self.machine, cursor.row, class, Vec::new())?;
            self.dfa.table[cell] = edge;
            if edge & !(edge::ACCEPT | edge::FROM_IDLE) == cursor.row {
                self.dfa.mark_loop(self.machine, cursor.row, edge)?;
            }
        }
        while edge & edge::ASK != 0 {
            let number = (edge & edge::TARGET) as usize;
            let look = self.dfa.questions[number].look;
            let answer = self.look_matches(look, cursor.at)?;
            let question = &self.dfa.questions[number];
            edge = question.edges[usize::from(answer)];
            if edge == edge::UNKNOWN {
                let answers = [&question.answers[..], &[(look, answer)]].concat();
                edge = self.dfa.build(self.machine, cursor.row, class, answers)?;
                self.dfa.questions[number].edges[usize::from(answer)] = edge;
            }
        }
        Ok(edge)
    }

    fn look_matches(&mut self, look: LookId, at: usize) -> Result<bool, Halt> {
        let (entry, behind) = self.machine.looks[look as usize];
        let inner = self.deeper.pop().unwrap_or_else(|| Dfa::new(self.machine));
        let outer = std::mem::replace(&mut self.dfa, inner);
        let found = match behind {
            true => self.find::<true>(entry, at, 0, Goal::First),
            false => self.find::<false>(entry, at, self.reader.len(), Goal::First),
        };
        self.deeper.push(std::mem::replace(&mut self.dfa, outer));
        Ok(found?.is_some())
    }
}

impl Drop for Walker<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let mut dfas = std::mem::take(&mut self.deeper);
            dfas.push(std::mem::replace(&mut self.dfa, Dfa::new(self.machine)));
            self.machine.spare().push(dfas);
        }
    }
}

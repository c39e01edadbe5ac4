//! The entries of the DFA's table, and how they are computed.

use std::sync::Arc;

use super::ask::Subject;
use super::state::{Started, Successor};
use super::{Dfa, Row};
use crate::automaton::alphabet::Class;
use crate::automaton::shared::Machine;
use crate::automaton::term::{Pause, QuestionId};
use crate::error::Halt;
use crate::skip::simd::SetTable;

/// The target's [`Row`] in the low bits, and [`flag`]s above.
pub(super) type Transition = u32;

/// What a transition says beyond its target. An *attempt* is a match that may yet come about.
pub(crate) mod flag {
    /// The bits that are no flags.
    pub const TARGET: u32 = (1 << 23) - 1;
    /// It leads back to its own state, and a vector loop can find the next byte that may not.
    pub const LOOP: u32 = 1 << 23;
    /// No attempt from before the symbol survives it, and none has matched. A search that began
    /// at this symbol would be in the same state.
    pub const BEGIN: u32 = 1 << 24;
    /// A match is accepted before the symbol. It ends there, unless the flag `GAP` is set too.
    pub const ACCEPT: u32 = 1 << 25;
    /// That match starts where it is accepted.
    pub const FROM_HERE: u32 = 1 << 26;
    /// That match starts at the last symbol whose transition had [`BEGIN`].
    pub const FROM_BEGIN: u32 = 1 << 27;
    /// That match goes on over a gap, and ends where the answer to the gap's question said.
    pub const GAP: u32 = 1 << 28;
    /// No attempt is under way after the symbol.
    pub const IDLE: u32 = 1 << 29;
    /// No match can be accepted after the symbol.
    pub const DEAD: u32 = 1 << 30;
    /// The low bits number a fork, and the answer to its question picks the transition.
    pub const ASK: u32 = 1 << 31;
    /// A transition that has not been computed.
    pub const UNKNOWN: u32 = u32::MAX;
}

/// A transition that depends on the answer to a question.
pub(super) struct Fork {
    pub question: QuestionId,
    pub subject: Subject,
    /// The answers that led here.
    pub answers: Vec<(QuestionId, bool)>,
    /// The transitions for no and for yes.
    pub branches: [Transition; 2],
}

impl Dfa {
    /// A transition of the table, which is computed if it is not known. It may be a fork.
    pub(super) fn transition(
        &mut self,
        machine: &Machine,
        row: Row,
        class: Class,
    ) -> Result<Transition, Halt> {
        let cell = row as usize + usize::from(class);
        if self.table[cell] == flag::UNKNOWN {
            let transition = self.compute(machine, row, class, Vec::new())?;
            self.table[cell] = transition;
            if transition & (flag::TARGET | flag::ASK | flag::DEAD) == row {
                self.flag_loop(machine, row, transition);
            }
        }
        Ok(self.table[cell])
    }

    /// Computes a transition, given some answers, or else the fork that asks for one more.
    pub(super) fn compute(
        &mut self,
        machine: &Machine,
        row: Row,
        class: Class,
        answers: Vec<(QuestionId, bool)>,
    ) -> Result<Transition, Halt> {
        let state = &self.states[(row >> self.shift) as usize];
        let mut next = |answers: &[_]| state.next(machine, class, answers, &mut self.scratch);
        let successor = match next(&answers) {
            Ok(successor) => successor,
            Err(Pause::TooManyTerms) => return Err(Halt::TooManyTerms),
            // Often what follows a lookaround fails on this symbol, whatever the answer.
            Err(Pause::Ask(question)) => {
                match [false, true]
                    .map(|answer| next(&[&answers[..], &[(question, answer)]].concat()))
                {
                    [Ok(no), Ok(yes)] if no == yes => no,
                    _ => return self.add_fork(machine, question, answers),
                }
            }
        };
        Ok(flags(&successor) | self.row(Arc::new(successor.state)))
    }

    fn add_fork(
        &mut self,
        machine: &Machine,
        question: QuestionId,
        answers: Vec<(QuestionId, bool)>,
    ) -> Result<Transition, Halt> {
        let subject = match self.subjects.get(&question) {
            Some(subject) => subject.clone(),
            None => Subject::of(machine, question)?,
        };
        self.subjects.insert(question, subject.clone());
        self.bytes += size_of::<Fork>() + size_of_val(&answers[..]);
        self.forks.push(Fork {
            question,
            subject,
            answers,
            branches: [flag::UNKNOWN; 2],
        });
        Ok(flag::ASK | (self.forks.len() as u32 - 1))
    }

    /// Sets [`flag::LOOP`] on the transitions of a row that equal `looping`.
    ///
    /// A transition that is still unknown counts as an exit, so this takes no derivative, and it is
    /// done again whenever one more turns out to loop.
    fn flag_loop(&mut self, machine: &Machine, row: Row, looping: Transition) {
        let alphabet = &machine.alphabet;
        let transitions = &mut self.table[row as usize..][..alphabet.edge().into()];
        let loops = |class: Class| transitions[usize::from(class)] & !flag::LOOP == looping;
        let staying = alphabet.bytes_surely_in(loops);
        // One state has one set of exits, so only one kind of transition can be skipped.
        let is_other_loop = |&other: &Transition| {
            other & (flag::LOOP | flag::ASK) == flag::LOOP && other != looping | flag::LOOP
        };
        if staying.is_empty() || transitions.iter().any(is_other_loop) {
            return;
        }
        let number = (row >> self.shift) as usize;
        self.exits
            .resize(self.exits.len().max(number + 1), SetTable::default());
        self.exits[number] = SetTable::new(!staying);
        for transition in transitions
            .iter_mut()
            .filter(|transition| **transition == looping)
        {
            *transition |= flag::LOOP;
        }
    }
}

fn flags(successor: &Successor) -> u32 {
    let accepting = match successor.accepted {
        None => 0,
        Some(Started::Here) => flag::ACCEPT | flag::FROM_HERE,
        Some(Started::AtBegin) => flag::ACCEPT | flag::FROM_BEGIN,
        Some(Started::Elsewhere) => flag::ACCEPT,
    };
    let is_dead = successor.state.is_dead();
    let others = [
        (flag::BEGIN, successor.begins),
        (flag::GAP, successor.is_over_gap),
        (flag::DEAD, is_dead),
        (flag::IDLE, successor.state.is_idle() && !is_dead),
    ];
    others
        .iter()
        .filter(|other| other.1)
        .fold(accepting, |flags, other| flags | other.0)
}

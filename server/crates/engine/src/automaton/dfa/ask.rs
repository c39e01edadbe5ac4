//! Finds the transitions that the table does not have outright: it computes those that are unknown,
//! and answers the questions of forks.

use std::sync::Arc;

use super::gap::Gap;
use super::transition::Transition;
use super::{Dfa, Goal, Mode, Row, Walker, flag};
use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Entry, Machine};
use crate::automaton::term::{Around, Deriving, Pause, Question, QuestionId};
use crate::error::Halt;

/// What a question costs beyond its walk, in steps through the table.
const QUESTION_STEPS: usize = 15;

/// A [`Question`], made ready to be answered.
#[derive(Clone)]
pub(super) enum Subject {
    Ahead(Entry),
    Behind(Entry),
    Gap(Arc<Gap>),
}

impl Subject {
    pub fn of(machine: &Machine, id: QuestionId) -> Result<Self, Halt> {
        let question = machine.terms().question(id);
        Ok(match question {
            Question::Ahead(body) => Subject::Ahead(machine.entry_for(id, body, Mode::All)),
            Question::Behind(body) => Subject::Behind(machine.entry_for(id, body, Mode::All)),
            Question::Gap { repetition, tail } => {
                let tail = machine.entry_for(id, tail, Mode::First);
                Subject::Gap(Arc::new(Gap::new(machine, repetition, tail)?))
            }
        })
    }
}

impl Walker<'_> {
    /// The transition from `row` on the symbol at `at`. Making room may change `row`. If the
    /// transition has [`flag::GAP`], `gap_end` is set to the end of its match.
    #[inline(never)]
    pub(super) fn resolve(
        &mut self,
        row: &mut Row,
        at: usize,
        class: Class,
        gap_end: &mut usize,
    ) -> Result<Transition, Halt> {
        *row = self.dfa.make_room(*row);
        let mut transition = self.dfa.table[*row as usize + usize::from(class)];
        if transition == flag::UNKNOWN {
            self.cancel.check()?;
            transition = self.dfa.transition(self.machine, *row, class)?;
        }
        while transition & flag::ASK != 0 {
            // While its question is answered, this DFA is set aside and so stays as it is.
            let (mut outer, number) = (self.descend(), (transition & flag::TARGET) as usize);
            let fork = &outer.forks[number];
            let answer = self.answer(fork.question, &fork.subject, at, gap_end);
            std::mem::swap(&mut self.dfa, &mut outer);
            self.deeper.push(outer);
            let answer = answer?;

            let fork = &self.dfa.forks[number];
            transition = fork.branches[usize::from(answer)];
            if transition == flag::UNKNOWN {
                let answers = [&fork.answers[..], &[(fork.question, answer)]].concat();
                transition = self.dfa.compute(self.machine, *row, class, answers)?;
                self.dfa.forks[number].branches[usize::from(answer)] = transition;
            }
        }
        Ok(transition)
    }

    /// Takes derivatives between the symbols at `at`, answering what they ask about lookarounds.
    pub fn derive_at<T>(
        &mut self,
        at: usize,
        work: impl Fn(&mut Deriving, Around) -> Result<T, Pause>,
    ) -> Result<T, Halt> {
        let [before, after] = [self.class_at::<true>(at), self.class_at::<false>(at)]
            .map(|class| self.machine.neighbour(class));
        let (around, mut answers) = (Around::Between(before, after), Vec::new());
        loop {
            let question = match self
                .machine
                .deriving(&answers, |deriving| work(deriving, around))
            {
                Ok(result) => return Ok(result),
                Err(Pause::Ask(question)) => question,
                Err(Pause::TooManyTerms) => return Err(Halt::TooManyTerms),
            };
            let subject = Subject::of(self.machine, question)?;
            let outer = self.descend();
            let answer = self.answer(question, &subject, at, &mut 0);
            self.deeper.push(std::mem::replace(&mut self.dfa, outer));
            answers.push((question, answer?));
        }
    }

    /// Switches to the DFA for the next depth of question, and returns the one that was in use.
    #[inline(always)]
    fn descend(&mut self) -> Box<Dfa> {
        let inner = self.deeper.pop();
        let inner = inner.unwrap_or_else(|| Box::new(Dfa::new(self.machine)));
        std::mem::replace(&mut self.dfa, inner)
    }

    #[inline(always)]
    fn answer(
        &mut self,
        question: QuestionId,
        subject: &Subject,
        at: usize,
        gap_end: &mut usize,
    ) -> Result<bool, Halt> {
        self.steps += QUESTION_STEPS;
        let found = match subject {
            Subject::Ahead(body) => {
                self.find::<false>(*body, at, self.reader.len(), Goal::First)?
            }
            Subject::Behind(body) => self.find::<true>(*body, at, 0, Goal::First)?,
            Subject::Gap(gap) => self
                .cross_gap(question, gap, at)?
                .inspect(|&end| *gap_end = end),
        };
        Ok(found.is_some())
    }
}

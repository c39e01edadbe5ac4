//! Runs the naive backtracker's instructions on one text.

use std::collections::HashSet;

use derivex_syntax::{Iteration, cases, contains};

use super::{Instruction, Matcher, Once, Outcome, UNSET};

/// What backtracking comes back to, the latest last.
enum Undo {
    Choice {
        next: usize,
        at: usize,
    },
    Register {
        index: usize,
        value: usize,
    },
    /// Reached when every way through an iteration of a memoised loop has failed.
    Memo {
        turn: usize,
        at: usize,
    },
}

pub(super) struct Run<'a> {
    program: &'a [Instruction],
    text: &'a [char],
    pub registers: Vec<usize>,
    trail: Vec<Undo>,
    /// The memoised loops, each with a position at which an iteration of it has failed.
    failed: HashSet<(usize, usize)>,
    pub steps_left: u64,
}

impl<'a> Run<'a> {
    pub fn new(matcher: &'a Matcher, text: &'a [char], steps_left: u64) -> Run<'a> {
        Run {
            program: &matcher.program,
            text,
            registers: vec![UNSET; matcher.registers],
            trail: Vec::new(),
            failed: HashSet::new(),
            steps_left,
        }
    }

    /// Where the first way through the instructions from `next` ends, if there is one.
    pub fn attempt(
        &mut self,
        mut next: usize,
        mut at: usize,
        end: Option<usize>,
    ) -> Result<Option<usize>, Outcome> {
        let base = self.trail.len();
        loop {
            self.steps_left = self.steps_left.checked_sub(1).ok_or(Outcome::OutOfSteps)?;
            if matches!(self.program[next], Instruction::Done) && end.is_none_or(|end| end == at) {
                // The other ways are given up, but what was saved may yet have to be undone.
                let undo = self.trail.split_off(base).into_iter();
                self.trail
                    .extend(undo.filter(|undo| matches!(undo, Undo::Register { .. })));
                return Ok(Some(at));
            }
            match self.step(next, at)?.or_else(|| self.backtrack(base)) {
                Some(state) => (next, at) = state,
                None => return Ok(None),
            }
        }
    }

    /// The instruction and the place in the text after this instruction, unless it fails.
    fn step(&mut self, here: usize, at: usize) -> Result<Option<(usize, usize)>, Outcome> {
        let onward = Some((here + 1, at));
        Ok(match self.program[here] {
            Instruction::Character { ref set, backward } => {
                let (index, after) = if backward {
                    (at.wrapping_sub(1), at.wrapping_sub(1))
                } else {
                    (at, at + 1)
                };
                self.text
                    .get(index)
                    .filter(|&&character| contains(set, character))
                    .map(|_| (here + 1, after))
            }
            Instruction::Assert(assertion) => onward.filter(|_| assertion.holds_at(self.text, at)),
            Instruction::Fork(next) => {
                self.trail.push(Undo::Choice { next, at });
                onward
            }
            Instruction::Jump(next) => Some((next, at)),
            Instruction::Save(index) => {
                self.set(index, at);
                onward
            }
            Instruction::Unset(index) => {
                self.set(index, UNSET);
                onward
            }
            Instruction::Backreference {
                group,
                ignore_case,
                unset_matches,
            } => {
                let Some(word) = self
                    .text
                    .get(self.registers[2 * group]..self.registers[2 * group + 1])
                else {
                    return Ok(onward.filter(|_| unset_matches));
                };
                let is_same =
                    |(a, b): (&char, &char)| a == b || ignore_case && contains(&cases(*a), *b);
                let rest = self.text.get(at..at + word.len());
                rest.filter(|rest| word.iter().zip(*rest).all(is_same))
                    .map(|_| (here + 1, at + word.len()))
            }
            Instruction::Once { next, kind } => match (self.attempt(here + 1, at, None)?, kind) {
                (Some(end), Once::Atomic) => Some((next, end)),
                (Some(_), Once::Present) | (None, Once::Absent) => Some((next, at)),
                _ => None,
            },
            Instruction::Enter { count } => {
                self.set(count, 0);
                onward
            }
            Instruction::Turn { count, min, .. } if self.registers[count] < min => onward,
            Instruction::Turn {
                count, max, exit, ..
            } if self.registers[count] >= max => Some((exit, at)),
            Instruction::Turn {
                exit,
                is_memoised: true,
                ..
            } if self.failed.contains(&(here, at)) => Some((exit, at)),
            Instruction::Turn {
                lazy,
                exit,
                is_memoised,
                ..
            } => {
                let (first, second) = if lazy {
                    (exit, here + 1)
                } else {
                    (here + 1, exit)
                };
                self.trail.push(Undo::Choice { next: second, at });
                self.trail
                    .extend(is_memoised.then_some(Undo::Memo { turn: here, at }));
                Some((first, at))
            }
            Instruction::Again {
                count,
                min,
                iteration,
                turn,
            } => {
                let turns = self.registers[count];
                self.set(count, turns + 1);
                match turns >= min && self.registers[count + 1] == at {
                    false => Some((turn, at)),
                    // An iteration that matched nothing is the last one, or else it fails.
                    true => onward.filter(|_| {
                        !matches!(iteration, Iteration::JavaScript | Iteration::Automaton)
                    }),
                }
            }
            Instruction::Unknown => return Err(Outcome::Unknown),
            Instruction::Done => None,
        })
    }

    fn set(&mut self, index: usize, value: usize) {
        let value = std::mem::replace(&mut self.registers[index], value);
        self.trail.push(Undo::Register { index, value });
    }

    fn backtrack(&mut self, base: usize) -> Option<(usize, usize)> {
        while self.trail.len() > base {
            match self.trail.pop()? {
                Undo::Choice { next, at } => return Some((next, at)),
                Undo::Register { index, value } => self.registers[index] = value,
                Undo::Memo { turn, at } => {
                    self.failed.insert((turn, at));
                }
            }
        }
        None
    }
}

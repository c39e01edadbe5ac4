//! Decides whether two patterns prefer the same match, with the same groups, in every text.
//!
//! Equal languages are not enough: `a|ab` and `ab|a` have the same words, but find different ones.
//! So this walks pairs of ordered derivatives. An ordered derivative is the list of the threads
//! that are still alive after some text, in the order in which a backtracker would try them, each
//! with the positions that it has saved for its groups. Two patterns differ if, after some text,
//! only one has a thread that accepts, or their first such threads have saved different positions.
//!
//! What follows the pattern is left open. At each position it may succeed, which ends all the
//! threads after the first that accepts there, or fail, which ends none. Assertions and lookarounds
//! are left open in the same way. So the verdict holds however the pattern is called, and for a
//! part of a pattern it holds whatever is around that part.
//!
//! Only the equality of saved positions matters, so they are renumbered at each step. That leaves
//! finitely many pairs, and the walk ends.

use std::collections::HashSet;

use derivex_syntax::{Assertion, CharSet, Greed, Iteration, Kind, Node, Partition, contains};

/// Beyond these, the answer is no.
const MOST_INSTRUCTIONS: usize = 20_000;
const MOST_WORK: usize = 3_000_000;

/// Whether two trees are proven to behave alike. Their groups must be numbered alike.
pub(crate) fn behave_alike(before: &Node, after: &Node) -> bool {
    let (before, after) = (before.without_spans(), after.without_spans());
    // A thread is dropped when an earlier one is in the same state, which a backreference can tell.
    let reads_groups = before.has(|kind| matches!(kind, Kind::Backreference { .. }));
    let mut pairs = vec![(&before, &after)];
    while let Some(inner) = pairs
        .last()
        .and_then(|&(left, right)| only_difference(left, right))
    {
        pairs.push(inner);
    }
    pairs.into_iter().rev().any(|(left, right)| {
        !(reads_groups && left.captures())
            && [EmptyRule::Own, EmptyRule::Fails]
                .into_iter()
                .all(|rule| decide(left, right, rule) == Some(true))
    })
}

/// The one pair of children in which two nodes differ, if they are otherwise the same.
fn only_difference<'a>(left: &'a Node, right: &'a Node) -> Option<(&'a Node, &'a Node)> {
    let shell = |node: &Node| node.map_children(&mut |_| Kind::Empty.into());
    let mut differing = left
        .children()
        .iter()
        .zip(right.children())
        .filter(|(a, b)| a != b);
    // A lookbehind may run backwards, which changes what is preferred.
    let is_forward = !matches!(left.kind, Kind::Look { behind: true, .. });
    differing
        .next()
        .filter(|_| differing.next().is_none() && is_forward && shell(left) == shell(right))
}

/// What to do with an iteration that matches nothing. The engines that follow Perl's rule differ
/// in its corners, so a proof must hold under both.
#[derive(Clone, Copy, PartialEq)]
enum EmptyRule {
    Own,
    Fails,
}

enum Instruction {
    /// Reads a character of the set with this index.
    Read(usize),
    /// Goes on if the test with this index holds here.
    Test(usize),
    /// Goes to the first, and failing that to the second.
    Split(usize, usize),
    Save(usize),
    Unset(usize),
    /// Starts an iteration of the loop with this bit.
    Begin(u64),
    /// Ends one. If it read nothing, goes to `if_empty`, or fails if there is no such place.
    End {
        bit: u64,
        if_empty: Option<usize>,
    },
    Accept,
}

/// What a register saves the position of.
#[derive(PartialEq)]
enum Register {
    GroupStart(u32),
    GroupEnd(u32),
    /// A lookaround with groups, which capture the same wherever it holds at the same position.
    Test(usize),
}

/// Both patterns, compiled over the same sets, tests and registers.
struct Program<'a> {
    instructions: Vec<Instruction>,
    sets: Vec<CharSet>,
    tests: Vec<&'a Node>,
    registers: Vec<Register>,
    loops: u32,
    rule: EmptyRule,
}

/// The values of a register: what it held before the pattern, nothing, the current position, and
/// from `FIRST_POSITION` on, earlier positions in the order in which they are met.
const INHERITED: u16 = 0;
const UNSET: u16 = 1;
const HERE: u16 = 2;
const FIRST_POSITION: u16 = 3;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Thread {
    next: usize,
    registers: Vec<u16>,
}

/// The ordered derivatives of the two patterns by one text.
type Pair = [Vec<Thread>; 2];

/// None if the patterns are too large, or hold something that is not modelled.
fn decide(left: &Node, right: &Node, rule: EmptyRule) -> Option<bool> {
    let mut program = Program {
        instructions: Vec::new(),
        sets: Vec::new(),
        tests: Vec::new(),
        registers: Vec::new(),
        loops: 0,
        rule,
    };
    let accept = program.add(Instruction::Accept)?;
    let starts = [
        program.compile(left, accept)?,
        program.compile(right, accept)?,
    ];
    let registers = vec![INHERITED; program.registers.len()];
    let start: Pair = starts.map(|next| {
        vec![Thread {
            next,
            registers: registers.clone(),
        }]
    });
    let line_breaks = derivex_syntax::Terminators::Java.set();
    let letters = Partition::new(program.sets.iter().chain([&line_breaks])).samples;

    let mut seen = HashSet::from([start.clone()]);
    let mut pending = vec![(start, vec![None; program.tests.len()])];
    let mut work = 0;
    while let Some((pair, answers)) = pending.pop() {
        let [left, right] = match pair
            .each_ref()
            .map(|it| program.closure(it, &answers, &mut work))
        {
            [Ok(left), Ok(right)] => [left, right],
            [Err(test), _] | [_, Err(test)] => {
                for answer in [false, true] {
                    let mut answers = answers.clone();
                    answers[test] = Some(answer);
                    pending.push((pair.clone(), answers));
                }
                continue;
            }
        };
        let first_accepting = |threads: &[Thread]| threads.iter().position(|it| it.next == accept);
        let mut survivors = vec![[&left[..], &right[..]]];
        match (first_accepting(&left), first_accepting(&right)) {
            (None, None) => {}
            (Some(a), Some(b)) if left[a] == right[b] => survivors.push([&left[..a], &right[..b]]),
            _ => return Some(false),
        }
        for &letter in &letters {
            if !program.can_follow(&answers, contains(&line_breaks, letter)) {
                continue;
            }
            for threads in &survivors {
                work += threads[0].len() + threads[1].len();
                let next = program.step(*threads, letter);
                if !seen.contains(&next) {
                    seen.insert(next.clone());
                    pending.push((next, vec![None; program.tests.len()]));
                }
            }
        }
        if work > MOST_WORK {
            return None;
        }
    }
    Some(true)
}

fn index_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|it| *it == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl<'a> Program<'a> {
    fn add(&mut self, instruction: Instruction) -> Option<usize> {
        self.instructions.push(instruction);
        (self.instructions.len() <= MOST_INSTRUCTIONS).then(|| self.instructions.len() - 1)
    }

    /// Adds an instruction that is followed by the one at `next`.
    fn before(&mut self, next: usize, instruction: Instruction) -> Option<usize> {
        let at = self.add(instruction)?;
        self.add(Instruction::Split(next, next)).map(|_| at)
    }

    /// Adds the instructions that match a node and go on at `next`, and says where they start.
    fn compile(&mut self, node: &'a Node, next: usize) -> Option<usize> {
        match &node.kind {
            Kind::Empty => Some(next),
            Kind::Literal { .. } | Kind::Class { .. } => {
                let set = index_in(&mut self.sets, node.set()?.into_owned());
                self.before(next, Instruction::Read(set))
            }
            Kind::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, part| self.compile(part, next)),
            Kind::Alternation(branches) => {
                let (last, others) = branches.split_last()?;
                let last = self.compile(last, next)?;
                others.iter().rev().try_fold(last, |later, branch| {
                    let first = self.compile(branch, next)?;
                    self.add(Instruction::Split(first, later))
                })
            }
            Kind::Group {
                body, index: None, ..
            } => self.compile(body, next),
            &Kind::Group {
                ref body,
                index: Some(index),
                ..
            } => {
                let start = index_in(&mut self.registers, Register::GroupStart(index));
                let end = index_in(&mut self.registers, Register::GroupEnd(index));
                let next = self.before(next, Instruction::Save(end))?;
                let next = self.compile(body, next)?;
                self.before(next, Instruction::Save(start))
            }
            Kind::Assertion(_) | Kind::Look { .. }
                if !node.has(|it| matches!(it, Kind::Backreference { .. })) =>
            {
                let test = index_in(&mut self.tests, node);
                let mut next = next;
                if node.captures() {
                    let register = index_in(&mut self.registers, Register::Test(test));
                    next = self.before(next, Instruction::Save(register))?;
                }
                self.before(next, Instruction::Test(test))
            }
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed,
                iteration,
            } if greed != Greed::Possessive => {
                self.compile_repeat(body, (min, max), greed, iteration, next)
            }
            _ => None,
        }
    }

    fn compile_repeat(
        &mut self,
        body: &'a Node,
        (min, max): (u32, Option<u32>),
        greed: Greed,
        iteration: Iteration,
        exit: usize,
    ) -> Option<usize> {
        let is_javascript = iteration == Iteration::JavaScript;
        let mut bit = 0;
        if body.lengths().min == 0 && (is_javascript || max != Some(1)) {
            // What an empty iteration leaves in a group differs from engine to engine.
            if iteration == Iteration::Automaton || !is_javascript && body.captures() {
                return None;
            }
            bit = 1u64.checked_shl(self.loops)?;
            self.loops += 1;
        }
        let if_empty = (!is_javascript && self.rule == EmptyRule::Own).then_some(exit);
        let choice = |again| match greed {
            Greed::Lazy => Instruction::Split(exit, again),
            _ => Instruction::Split(again, exit),
        };
        let mut next = exit;
        for _ in 0..max.map_or(1, |max| max - min) {
            let split = self.add(Instruction::Accept)?;
            let after = if max.is_some() { next } else { split };
            let end = self.before(after, Instruction::End { bit, if_empty })?;
            let start = self.compile_iteration(body, iteration, end)?;
            self.instructions[split] = choice(self.before(start, Instruction::Begin(bit))?);
            next = split;
        }
        (0..min).try_fold(next, |next, _| {
            self.compile_iteration(body, iteration, next)
        })
    }

    fn compile_iteration(
        &mut self,
        body: &'a Node,
        iteration: Iteration,
        next: usize,
    ) -> Option<usize> {
        let first = self.instructions.len();
        let start = self.compile(body, next)?;
        let saved = self.instructions[first..].iter().filter_map(|it| match it {
            Instruction::Save(register) if iteration == Iteration::JavaScript => Some(*register),
            _ => None,
        });
        let saved: Vec<usize> = saved.collect();
        saved
            .into_iter()
            .try_fold(start, |next, it| self.before(next, Instruction::Unset(it)))
    }

    /// Runs threads up to their next characters, in order. Fails with the index of a test whose
    /// answer it needs.
    fn closure(
        &self,
        threads: &[Thread],
        answers: &[Option<bool>],
        work: &mut usize,
    ) -> Result<Vec<Thread>, usize> {
        // Each thread goes with the loops whose current iteration has read nothing yet.
        let mut stack: Vec<(Thread, u64)> =
            threads.iter().rev().map(|it| (it.clone(), 0)).collect();
        let (mut visited, mut stopped) = (HashSet::new(), Vec::new());
        while let Some((mut thread, mut empty_loops)) = stack.pop() {
            *work += 1;
            let instruction = &self.instructions[thread.next];
            let stops = matches!(instruction, Instruction::Read(_) | Instruction::Accept);
            if !visited.insert((thread.next, if stops { 0 } else { empty_loops })) {
                continue;
            }
            if stops {
                stopped.push(thread);
                continue;
            }
            thread.next += 1;
            match *instruction {
                Instruction::Test(test) if !answers[test].ok_or(test)? => continue,
                Instruction::Split(first, second) => {
                    if second != first {
                        stack.push((
                            Thread {
                                next: second,
                                ..thread.clone()
                            },
                            empty_loops,
                        ));
                    }
                    thread.next = first;
                }
                Instruction::Save(register) => thread.registers[register] = HERE,
                Instruction::Unset(register) => thread.registers[register] = UNSET,
                Instruction::Begin(bit) => empty_loops |= bit,
                Instruction::End { bit, if_empty } if empty_loops & bit != 0 => {
                    let Some(exit) = if_empty else { continue };
                    (thread.next, empty_loops) = (exit, empty_loops & !bit);
                }
                _ => {}
            }
            stack.push((thread, empty_loops));
        }
        Ok(stopped)
    }

    /// Whether a character can come next, given the end anchors that hold here.
    fn can_follow(&self, answers: &[Option<bool>], is_line_break: bool) -> bool {
        let mut holding = self
            .tests
            .iter()
            .zip(answers)
            .filter(|(_, it)| **it == Some(true));
        holding.all(|(test, _)| match test.kind {
            Kind::Assertion(Assertion::TextEnd) => false,
            Kind::Assertion(Assertion::LineEnd(_) | Assertion::TextEndOrFinalBreak(_)) => {
                is_line_break
            }
            _ => true,
        })
    }

    /// The threads that read a letter, with their saved positions renumbered.
    fn step(&self, threads: [&[Thread]; 2], letter: char) -> Pair {
        let mut positions = Vec::new();
        let mut renumber = |&value: &u16| match value {
            INHERITED | UNSET => value,
            _ => FIRST_POSITION + index_in(&mut positions, value) as u16,
        };
        let reads = |thread: &&Thread| matches!(self.instructions[thread.next], Instruction::Read(set) if contains(&self.sets[set], letter));
        threads.map(|threads| {
            let advance = |thread: &Thread| Thread {
                next: thread.next + 1,
                registers: thread.registers.iter().map(&mut renumber).collect(),
            };
            threads.iter().filter(reads).map(advance).collect()
        })
    }
}

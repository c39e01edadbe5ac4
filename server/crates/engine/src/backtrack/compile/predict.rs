//! Works out which bytes each instruction can go on with, so that the next byte settles most choices.
//!
//! A branch then tries only the targets that can start with the next byte, and a run stops only
//! where what follows it can start. Where one way is left, no choice is pushed on the stack, so a
//! pattern that is one-pass runs as a walk through tables. Every prediction may say yes too often,
//! but never too seldom.

use derivex_syntax::Greed;
use rustc_hash::FxHashMap;

use super::Purpose;
use crate::backtrack::conditions::{ByteKind, Pairs};
use crate::backtrack::program::{
    BranchTable, Direction, NONE, Op, Order, Pc, Program, Run, Sought, UNBOUNDED,
};
use crate::backtrack::set::Skipper;
use crate::skip::bytes::ByteSet;

/// The instructions that may be visited for each one in the program. After that, anything is predicted.
const VISITS_PER_OP: usize = 64;

/// A run as the pattern has it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Repetition {
    pub set: u32,
    pub min: usize,
    pub max: usize,
    pub greed: Greed,
    pub is_nested: bool,
    pub is_unordered: bool,
}

/// What the compiler knows of a program beyond its instructions.
pub(super) struct Draft {
    purpose: Purpose,
    /// Until the program is complete, an [`Op::Run`] refers to one of these.
    repetitions: Vec<Repetition>,
    /// For a group and whether case is ignored: the first bytes of a copy, and whether it may be empty.
    pub references: FxHashMap<(u32, bool), (ByteSet, bool)>,
}

impl Draft {
    pub fn new(purpose: Purpose) -> Self {
        Draft {
            purpose,
            repetitions: Vec::new(),
            references: FxHashMap::default(),
        }
    }

    pub fn add_run(&mut self, repetition: Repetition) -> u32 {
        self.repetitions.push(repetition);
        self.repetitions.len() as u32 - 1
    }
}

/// Makes the tables of a program's branches and runs. Equal ones are shared, since a counted
/// repetition compiles its body many times.
pub(super) fn complete(program: &mut Program, draft: &Draft) {
    let mut predictor = Predictor {
        program,
        draft,
        visited: vec![Pairs::default(); program.ops.len()],
        visits_left: 100_000 + VISITS_PER_OP * program.ops.len(),
    };
    let anywhere = Pairs::such_that(|_, _| true);
    let first_bytes = predictor.first_bytes(0, anywhere);
    let (mut ops, mut tables, mut runs) = (program.ops.clone(), Vec::new(), Vec::new());
    let (mut table_numbers, mut run_numbers) = (FxHashMap::default(), FxHashMap::default());
    for (op, next) in ops.iter_mut().zip(1..) {
        match op {
            Op::Branch { table, targets, .. } => {
                let targets = &program.targets[*targets as usize..][..*table as usize];
                let sets: Vec<ByteSet> = (targets.iter())
                    .map(|&target| union(predictor.first_bytes(target, anywhere)))
                    .collect();
                *table = *table_numbers.entry(sets).or_insert_with_key(|sets| {
                    tables.push(branch_table(sets));
                    tables.len() as u32 - 1
                });
            }
            Op::Run { run, group, .. } => {
                let repetition = draft.repetitions[*run as usize];
                let members = program.sets[repetition.set as usize].first_bytes;
                // After a member, `\b` can tell more: `\w+\b` never has to give a letter back.
                let after_member = Pairs::such_that(|before, _| {
                    repetition.min == 0 || before.bytes() & members != ByteSet::default()
                });
                let follow = union(predictor.first_bytes(next, after_member));
                let sought =
                    sought(program, repetition, next).filter(|sought| sought.group != *group);
                let is_last = draft.purpose == Purpose::Groups && leads_to_end(program, next);
                *run = *run_numbers
                    .entry((repetition, follow, sought, is_last))
                    .or_insert_with(|| {
                        runs.push(Run {
                            is_last,
                            ..make_run(program, repetition, follow, sought)
                        });
                        runs.len() as u32 - 1
                    });
            }
            _ => {}
        }
    }
    (program.ops, program.tables, program.runs) = (ops, tables, runs);
    program.first_bytes = first_bytes;
}

struct Predictor<'a> {
    program: &'a Program,
    draft: &'a Draft,
    /// For each instruction, the pairs of bytes under which the current search has come to it.
    visited: Vec<Pairs>,
    visits_left: usize,
}

impl Predictor<'_> {
    /// For each kind of byte before, the bytes on which matching from `start` may succeed or have
    /// an effect, between one of `pairs`. It follows every path up to the first symbol that it reads.
    fn first_bytes(&mut self, start: Pc, pairs: Pairs) -> [ByteSet; ByteKind::COUNT] {
        let mut found = [ByteSet::default(); ByteKind::COUNT];
        let (mut pending, mut touched) = (vec![(start, pairs)], Vec::new());
        while let Some((pc, pairs)) = pending.pop() {
            let seen = &mut self.visited[pc as usize];
            let pairs = Pairs(pairs.0 & !seen.0);
            if pairs == Pairs::default() {
                continue;
            }
            seen.0 |= pairs.0;
            touched.push(pc);
            if self.visits_left == 0 || self.program.reading.skips_marks {
                found = [ByteSet::ALL; ByteKind::COUNT];
                break;
            }
            self.visits_left -= 1;
            let Some(bytes) = self.follow(pc, pairs, &mut pending) else {
                continue;
            };
            for after in ByteKind::ALL {
                let bytes = bytes & after.bytes();
                for before in ByteKind::ALL
                    .into_iter()
                    .filter(|&before| pairs.contains(before, after))
                {
                    found[before as usize] |= bytes;
                }
            }
        }
        touched
            .into_iter()
            .for_each(|pc| self.visited[pc as usize] = Pairs::default());
        found
    }

    /// The bytes that an instruction reads first, if any. Adds the instructions that it can lead to without reading.
    fn follow(&self, pc: Pc, pairs: Pairs, pending: &mut Vec<(Pc, Pairs)>) -> Option<ByteSet> {
        let Predictor { program, draft, .. } = self;
        let mut go_to = |targets: &[Pc]| {
            pending.extend(
                targets
                    .iter()
                    .filter(|&&pc| pc != NONE)
                    .map(|&pc| (pc, pairs)),
            );
        };
        let mut reads = |bytes: ByteSet, may_be_empty: bool| {
            go_to(&[if may_be_empty { pc + 1 } else { NONE }]);
            Some(bytes)
        };
        match program.ops[pc as usize] {
            Op::Byte(byte) => return Some(ByteSet::of([byte])),
            Op::Bytes { start, .. } => {
                return Some(ByteSet::of([program.literals[start as usize]]));
            }
            Op::Symbol { set } => return Some(program.sets[set as usize].first_bytes),
            Op::Run { run, .. } => {
                let Repetition { set, min, .. } = draft.repetitions[run as usize];
                return reads(program.sets[set as usize].first_bytes, min == 0);
            }
            Op::Backreference {
                group,
                ignore_case,
                unset_matches,
                direction: Direction::Forward,
            } => {
                let (bytes, may_be_empty) = draft.references[&(group, ignore_case)];
                return reads(bytes, may_be_empty || unset_matches);
            }
            Op::Assert(number) => {
                let may_hold = program.assertions[number as usize].may_hold;
                pending.push((pc + 1, Pairs(pairs.0 & may_hold.0)));
            }
            Op::Branch {
                table: count,
                targets,
                ..
            } => go_to(&program.targets[targets as usize..][..count as usize]),
            Op::Jump(to) | Op::Call { entry: to, .. } => go_to(&[to]),
            Op::JumpIfEmpty { to, .. }
            | Op::JumpUnlessCaptured { to, .. }
            | Op::JumpUnlessInCall { to, .. } => go_to(&[pc + 1, to]),
            // A lookaround reads nothing, so only what comes after it counts.
            Op::Enter {
                then, otherwise, ..
            } if then != NONE => go_to(&[then, otherwise]),
            Op::Enter { .. }
            | Op::Peek { .. }
            | Op::Ask { .. }
            | Op::Save(_)
            | Op::Capture { .. }
            | Op::Unset { .. }
            | Op::FailIfEmpty { .. }
            | Op::Expect(_)
            | Op::SearchStart
            | Op::Leap(_) => go_to(&[pc + 1]),
            Op::Fail => {}
            // A known match ends at its end alone, and there no table is asked.
            Op::Done if draft.purpose == Purpose::Groups => {}
            Op::Done
            | Op::SymbolBefore { .. }
            | Op::Backreference { .. }
            | Op::Cut { .. }
            | Op::Restore(_)
            | Op::StepBack(_)
            | Op::Return { .. }
            | Op::Verb(_) => return Some(ByteSet::ALL),
        }
        None
    }
}

fn branch_table(sets: &[ByteSet]) -> BranchTable {
    let mut table = [0; 257];
    for (bit, set) in sets.iter().enumerate() {
        set.iter()
            .for_each(|byte| table[usize::from(byte)] |= 1 << bit);
        table[256] |= 1 << bit;
    }
    table
}

fn make_run(
    program: &Program,
    repetition: Repetition,
    follow: ByteSet,
    sought: Option<Sought>,
) -> Run {
    let Repetition {
        min,
        max,
        greed,
        is_nested,
        ..
    } = repetition;
    let set = program.sets[repetition.set as usize].clone();
    let contested = set.first_bytes & follow;
    let order = match greed {
        _ if greed == Greed::Possessive || min == max || contested == ByteSet::default() => {
            Order::LongestOnly
        }
        Greed::Lazy => Order::ShortestFirst,
        // The nearest copy is as good as the farthest, and the index has to watch less text.
        _ if repetition.is_unordered && sought.is_some() => Order::ShortestFirst,
        _ if contested.iter().all(|byte| !byte.is_ascii()) => Order::LongestOnlyIfAscii,
        _ => Order::LongestFirst,
    };
    let sought = sought.filter(|_| matches!(order, Order::LongestFirst | Order::ShortestFirst));
    let is_end = |byte| follow.contains(byte) && !ByteSet::CONTINUATIONS.contains(byte);
    let sure = set.sure_bytes(program.reading);
    let members = match order {
        Order::ShortestFirst if sought.is_none() => {
            Skipper::new(|byte| sure.contains(byte) && !is_end(byte))
        }
        Order::LongestOnlyIfAscii => Skipper::new(|byte| sure.contains(byte) && byte.is_ascii()),
        _ => Skipper::new(|byte| sure.contains(byte)),
    };
    let dead_ends = Skipper::new(|byte| !is_end(byte));
    let is_plain = min <= 1
        && max == UNBOUNDED
        && matches!(order, Order::LongestOnly | Order::LongestOnlyIfAscii);
    Run {
        set,
        min,
        max,
        order,
        is_nested,
        is_plain,
        is_last: false,
        members,
        dead_ends,
        sought,
    }
}

/// The backreference that comes after a run, if the run can cross lines to reach it.
fn sought(program: &Program, repetition: Repetition, next: Pc) -> Option<Sought> {
    let set = &program.sets[repetition.set as usize];
    // Finding the run's greatest length comes first, which only a lookaround can afford if it takes time.
    let is_far = || {
        set.contains('\n')
            && (repetition.is_unordered || set.sure_bytes(program.reading) == ByteSet::ALL)
    };
    let mut distance = 0;
    for op in &program.ops[next as usize..] {
        match *op {
            Op::Assert(_) | Op::Peek { .. } => {}
            Op::Byte(_) | Op::Symbol { .. } if distance < 8 => distance += 1,
            Op::Backreference {
                group,
                ignore_case,
                direction: Direction::Forward,
                ..
            } if repetition.max == UNBOUNDED && !program.reading.skips_marks && is_far() => {
                return Some(Sought {
                    group,
                    ignore_case,
                    distance,
                });
            }
            _ => break,
        }
    }
    None
}

/// Whether nothing is read, and no group is opened, from `pc` to the end of the program.
fn leads_to_end(program: &Program, mut pc: Pc) -> bool {
    loop {
        pc = match program.ops[pc as usize] {
            Op::Done => return true,
            Op::Jump(to) if to > pc => to,
            Op::Capture { .. } | Op::Assert(_) | Op::Peek { .. } | Op::Ask { .. } => pc + 1,
            _ => return false,
        }
    }
}

fn union(sets: [ByteSet; ByteKind::COUNT]) -> ByteSet {
    let mut all = ByteSet::default();
    sets.into_iter().for_each(|set| all |= set);
    all
}

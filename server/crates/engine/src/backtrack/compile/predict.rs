//! Works out which bytes each instruction can go on with, so that the next byte settles most choices.
//!
//! A branch then tries only the targets that can start with the next byte, and a run stops only
//! where what follows it can start. Where one way is left, no choice is pushed on the stack, so a
//! pattern that is one-pass runs as a walk through tables. Every prediction may say yes too often,
//! but never too seldom.

use derivex_syntax::{Kind, Node};
use rustc_hash::FxHashMap;

use super::Purpose;
use super::lengths::{Lengths, remaining_lengths};
use super::runs::{Repetition, Sequel, make_run};
use crate::backtrack::conditions::{ByteKind, Pairs};
use crate::backtrack::program::{BranchTable, Direction, LONG, NONE, Op, Pc, Program};
use crate::backtrack::set::first_bytes;
use crate::skip::bytes::ByteSet;

/// The instructions that may be visited for each one in the program. After that, anything is predicted.
const VISITS_PER_OP: usize = 64;

/// What the compiler knows of a program beyond its instructions.
pub(super) struct Draft {
    purpose: Purpose,
    /// Until the program is complete, an [`Op::Run`] refers to one of these.
    repetitions: Vec<Repetition>,
    /// For a group and whether case is ignored: the first bytes of a copy, and whether it may be empty.
    references: FxHashMap<(u32, bool), (ByteSet, bool)>,
}

impl Draft {
    pub fn new(purpose: Purpose) -> Self {
        Draft {
            purpose,
            repetitions: Vec::new(),
            references: FxHashMap::default(),
        }
    }

    /// Notes what a backreference to a group can start with.
    pub fn describe_group(&mut self, root: &Node, group: u32, ignore_case: bool) {
        self.references
            .entry((group, ignore_case))
            .or_insert_with(|| {
                let (mut bytes, mut may_be_empty) = (ByteSet::default(), false);
                for definition in root.groups_numbered(group) {
                    may_be_empty |= definition.lengths().min == 0;
                    for node in definition.descendants() {
                        bytes |= match node.kind {
                            Kind::Backreference { .. }
                            | Kind::Call { .. }
                            | Kind::Complement(_) => ByteSet::ALL,
                            _ => node.set().map(|set| first_bytes(&set)).unwrap_or_default(),
                        };
                    }
                }
                (
                    if ignore_case {
                        in_any_case(bytes)
                    } else {
                        bytes
                    },
                    may_be_empty,
                )
            });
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
    let lengths = remaining_lengths(program, |run| draft.repetitions[run as usize].min);
    let anywhere = Pairs::such_that(|_, _| true);
    let first_bytes = predictor.first_bytes(0, anywhere);
    let (mut ops, mut tables, mut runs) = (program.ops.clone(), Vec::new(), Vec::new());
    let (mut table_numbers, mut run_numbers) = (FxHashMap::default(), FxHashMap::default());
    for (op, next) in ops.iter_mut().zip(1..) {
        match op {
            Op::Branch { table, targets, .. } => {
                let targets = &program.targets[*targets as usize..][..*table as usize];
                let predict = |&target: &Pc| {
                    (
                        union(predictor.first_bytes(target, anywhere)),
                        lengths[target as usize],
                    )
                };
                let sets: Vec<(ByteSet, Lengths)> = targets.iter().map(predict).collect();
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
                let sequel = Sequel::new(program, draft.purpose, repetition, *group, next, follow);
                *run = *run_numbers.entry((repetition, sequel)).or_insert_with(|| {
                    runs.push(make_run(program, repetition, sequel));
                    runs.len() as u32 - 1
                });
            }
            Op::Jump(to) if matches!(program.ops[*to as usize], Op::Done) => *op = Op::Done,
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
            if self.visits_left == 0 {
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
            | Op::Recall { .. }
            | Op::Remember { .. }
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

fn branch_table(targets: &[(ByteSet, Lengths)]) -> BranchTable {
    let (mut by_byte, mut by_length) = ([0; 257], [0; LONG + 1]);
    for (bit, (bytes, lengths)) in targets.iter().enumerate() {
        for byte in bytes.iter().map(usize::from).chain([256]) {
            by_byte[byte] |= 1 << bit;
        }
        for (length, viable) in by_length.iter_mut().enumerate() {
            *viable |= u64::from(lengths >> length & 1) << bit;
        }
    }
    BranchTable { by_byte, by_length }
}

/// The first bytes of the other cases of some characters too, and perhaps more.
fn in_any_case(bytes: ByteSet) -> ByteSet {
    let letters = bytes.iter().filter(u8::is_ascii_alphabetic);
    let mut all = bytes | ByteSet::of(letters.map(|letter| letter ^ 0x20));
    // Only `k` and `s` have a case beyond ASCII.
    let across = ByteSet::of((0xC0..=0xFF).chain(*b"kKsS"));
    if !(all & across).is_empty() {
        all |= across;
    }
    all
}

fn union(sets: [ByteSet; ByteKind::COUNT]) -> ByteSet {
    let mut all = ByteSet::default();
    sets.into_iter().for_each(|set| all |= set);
    all
}

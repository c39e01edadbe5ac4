//! Works out how a run can find its ends, from what follows it.

use derivex_syntax::Greed;

use super::Purpose;
use crate::backtrack::program::{Direction, Op, Pc, Program, UNBOUNDED};
use crate::backtrack::run::{Literal, Order, Reference, Run};
use crate::backtrack::set::Skipper;
use crate::skip::bytes::ByteSet;

/// The most symbols between a run and a backreference that is searched for.
const MOST_DISTANCE: u32 = 8;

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

/// What follows a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sequel {
    first_bytes: ByteSet,
    literal: Literal,
    reference: Option<Reference>,
    /// Whether it is the end of a known match.
    is_end: bool,
    may_match_at_limit: bool,
}

impl Sequel {
    /// What the instructions from `next` on say, for a run that sets `group`.
    pub fn new(
        program: &Program,
        purpose: Purpose,
        repetition: Repetition,
        group: u32,
        next: Pc,
        first_bytes: ByteSet,
    ) -> Self {
        let ops = &program.ops[next as usize..];
        let reads_nothing = |op: &&Op| {
            matches!(
                op,
                Op::Save(_)
                    | Op::Capture { .. }
                    | Op::Leap(_)
                    | Op::Assert(_)
                    | Op::Peek { .. }
                    | Op::Ask { .. }
            )
        };
        let first = ops.iter().find(|op| !reads_nothing(op));
        let must_read = matches!(
            first,
            Some(Op::Byte(_) | Op::Bytes { .. } | Op::Symbol { .. })
        );
        Sequel {
            first_bytes,
            literal: match first {
                Some(&Op::Bytes { start, end }) => {
                    literal(&program.literals[start as usize..end as usize])
                }
                _ => Literal::default(),
            },
            reference: reference(program, repetition, ops)
                .filter(|reference| reference.group != group),
            is_end: purpose == Purpose::Groups && leads_to_end(program, next),
            may_match_at_limit: purpose == Purpose::Search || repetition.is_nested || !must_read,
        }
    }
}

pub(super) fn make_run(program: &Program, repetition: Repetition, sequel: Sequel) -> Run {
    let Repetition {
        min, max, greed, ..
    } = repetition;
    let set = program.sets[repetition.set as usize].clone();
    let contested = set.first_bytes & sequel.first_bytes;
    let is_far = sequel.reference.is_some_and(|reference| reference.is_far);
    let ascii = ByteSet::of(0..0x80);
    let order = match greed {
        _ if greed == Greed::Possessive || min == max || contested.is_empty() => Order::LongestOnly,
        Greed::Lazy => Order::ShortestFirst,
        // The nearest copy is as good as the farthest, and the index has to watch less text.
        _ if repetition.is_unordered && is_far => Order::ShortestFirst,
        _ if (contested & ascii).is_empty() => Order::LongestOnlyIfAscii,
        _ => Order::LongestFirst,
    };
    let has_choices = matches!(order, Order::LongestFirst | Order::ShortestFirst);
    let ends = sequel.first_bytes & !ByteSet::CONTINUATIONS;
    let (sure, literal) = (set.sure_bytes(program.reading), sequel.literal);
    let near_end = match literal.mask {
        0 => ends,
        _ => ByteSet::of([literal.bytes.to_le_bytes()[literal.rarest]]),
    };
    Run {
        set,
        min,
        more: if max == UNBOUNDED { max } else { max - min },
        order,
        is_nested: repetition.is_nested,
        is_simple: min <= 1 && max == UNBOUNDED && !has_choices,
        is_last: sequel.is_end,
        may_end_at_limit: sequel.may_match_at_limit,
        members: Skipper::new(if order == Order::LongestOnlyIfAscii {
            sure & ascii
        } else {
            sure
        }),
        dead_ends: Skipper::new(!ends),
        literal,
        far_from_end: Skipper::new(sure & !near_end),
        reference: sequel.reference.filter(|_| has_choices),
    }
}

fn literal(bytes: &[u8]) -> Literal {
    let bytes = &bytes[..bytes.len().min(4)];
    let frequency = |&offset: &usize| ByteSet::of([bytes[offset]]).frequency();
    // A skipper must stop between characters.
    let firsts = (0..bytes.len()).filter(|&offset| !ByteSet::CONTINUATIONS.contains(bytes[offset]));
    Literal {
        bytes: bytes
            .iter()
            .rfold(0, |word, &byte| word << 8 | u32::from(byte)),
        mask: u32::MAX >> (32 - 8 * bytes.len()),
        rarest: firsts
            .min_by(|a, b| frequency(a).total_cmp(&frequency(b)))
            .unwrap_or(0),
    }
}

/// The backreference that `ops` come to after a few single symbols at most.
fn reference(program: &Program, repetition: Repetition, ops: &[Op]) -> Option<Reference> {
    let set = &program.sets[repetition.set as usize];
    // A search begins by finding the run's greatest length, which only a lookaround can afford if it takes time.
    let is_far = || {
        repetition.max == UNBOUNDED
            && set.contains('\n')
            && (repetition.is_unordered || set.sure_bytes(program.reading) == ByteSet::ALL)
    };
    let mut distance = 0;
    for op in ops {
        match *op {
            Op::Assert(_) | Op::Peek { .. } => {}
            Op::Byte(_) | Op::Symbol { .. } if distance < MOST_DISTANCE => distance += 1,
            Op::Backreference {
                group,
                ignore_case,
                direction: Direction::Forward,
                ..
            } => {
                return Some(Reference {
                    group,
                    ignore_case,
                    distance,
                    is_far: is_far(),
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
            Op::Capture { .. } | Op::Leap(_) | Op::Assert(_) | Op::Peek { .. } | Op::Ask { .. } => {
                pc + 1
            }
            _ => return false,
        }
    }
}

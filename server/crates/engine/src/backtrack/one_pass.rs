//! Reads the groups of a known match in one pass, taking the first way that the next bytes allow.
//!
//! If that path reaches the end of the match it is the most preferred one, and so the right one.
//! It nearly always does, and then no stack, budget or memo is needed. Otherwise `vm` starts afresh.
//!
//! While no other way has been passed over, the path is *certain*: it is the only one, so whatever
//! it meets must hold, and tests and the last run are skipped.

use std::ops::Range;

use super::input::Input;
use super::program::{LONG, NONE, Op, Program};
use super::run::{Order, Run};

/// A program that needs more registers has deeply nested groups, and is left to `vm`.
pub(super) const REGISTERS: usize = 8;

/// How often a path may go back, so that no loop reads far and goes back at each iteration.
const RETRIES: usize = 64;

/// The latest branch, whose other targets can be tried as long as no group has been set since.
#[derive(Clone, Copy, Default)]
struct Retry {
    targets: u32,
    viable: u64,
    at: usize,
}

/// Sets the groups of the match at `span` of the input. If it fails, it may have set some wrongly.
#[inline(always)]
pub(super) fn read_groups(
    program: &Program,
    input: &mut Input,
    span: Range<usize>,
    groups: &mut [Option<Range<usize>>],
) -> bool {
    let (bytes, end) = (input.bytes, span.end);
    let (mut pc, mut at, mut registers) = (0, span.start, [0; REGISTERS]);
    let (mut is_certain, mut retry, mut retries) = (true, Retry::default(), RETRIES);
    loop {
        let op = &program.ops[pc as usize];
        pc += 1;
        let after = match *op {
            Op::Byte(byte) => (bytes.get(at) == Some(&byte)).then_some(at + 1),
            Op::Bytes { start, end } => {
                input.literal_at(&program.literals[start as usize..end as usize], at)
            }
            Op::Symbol { set } => input.member_at(&program.sets[set as usize], at),
            Op::Run { run, group, .. } => {
                let run = &program.runs[run as usize];
                let after = if run.is_last && is_certain {
                    Some(end)
                } else if run.is_simple
                    && !run.is_nested
                    && let Some(after) = run.simple_end(input, at, end)
                {
                    (after >= at + run.min).then_some(after)
                } else {
                    let (after, has_other_ways) = first_way(run, input, at, end);
                    if has_other_ways {
                        (is_certain, retry.viable) = (false, 0);
                    }
                    after
                };
                if group != NONE
                    && let Some(after) = after
                {
                    (groups[group as usize], retry.viable) = (Some(at..after), 0);
                }
                after
            }
            Op::Branch { table, targets, .. } => {
                let next = bytes[..end].get(at).map_or(256, |&byte| usize::from(byte));
                let table = &program.tables[table as usize];
                let viable = table.by_byte[next] & table.by_length[LONG.min(end - at)];
                let others = viable & viable.wrapping_sub(1);
                if others != 0 {
                    (is_certain, retry) = (
                        false,
                        Retry {
                            targets,
                            viable: others,
                            at,
                        },
                    );
                }
                (viable != 0).then(|| {
                    pc = program.targets[(targets + viable.trailing_zeros()) as usize];
                    at
                })
            }
            Op::Jump(to) => {
                pc = to;
                Some(at)
            }
            Op::Save(register) => {
                registers[register as usize % REGISTERS] = at;
                Some(at)
            }
            Op::Capture { group, from } => {
                (groups[group as usize], retry.viable) =
                    (Some(registers[from as usize % REGISTERS]..at), 0);
                Some(at)
            }
            Op::Assert(_) | Op::Peek { .. } | Op::Ask { .. } if is_certain => Some(at),
            Op::Assert(number) => input
                .holds(&program.assertions[number as usize], at)
                .then_some(at),
            Op::Leap(_) if is_certain => return true,
            Op::Leap(_) => Some(at),
            Op::Done if at == end => return true,
            Op::Done | Op::Fail => None,
            _ => return false,
        };
        match after {
            Some(after) if after <= end => at = after,
            _ if retry.viable != 0 && retries > 0 => {
                pc = program.targets[(retry.targets + retry.viable.trailing_zeros()) as usize];
                (at, retry.viable, retries) =
                    (retry.at, retry.viable & (retry.viable - 1), retries - 1);
            }
            _ => return false,
        }
    }
}

/// The first end of a run at which what follows can start, and whether there may be others.
#[inline(never)]
fn first_way(run: &Run, input: &mut Input, start: usize, end: usize) -> (Option<usize>, bool) {
    let limit = if run.is_nested {
        input.bytes.len()
    } else {
        end
    };
    let Some(least) = run.take_least(input, start, limit) else {
        return (None, false);
    };
    if run.order == Order::ShortestFirst {
        let found = run.end_from(input, least, run.more, limit).ok();
        return (found.map(|(at, _)| at), found.is_some());
    }
    let most = run.take_most(input, least, limit);
    input.depends_on(most);
    match run.gives_back(&input.bytes[least..most]) {
        false => (Some(most), false),
        true if run.may_end_at(input, most, limit) => (Some(most), true),
        true => {
            let found = run.end_before(input, least, most);
            (found, found.is_some())
        }
    }
}

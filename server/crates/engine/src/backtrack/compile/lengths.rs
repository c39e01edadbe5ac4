//! How many bytes each instruction can still read, which rules out branches in a known match.
//!
//! A lexer has dozens of branches that start with `a`, but few of them match exactly two bytes.

use crate::backtrack::program::{LONG, NONE, Op, Pc, Program};
use crate::skip::bytes::ByteSet;

/// A bit for each number of bytes. The last stands for [`LONG`] and all greater numbers.
pub(super) type Lengths = u32;

const ANY: Lengths = Lengths::MAX;

/// For each instruction, the numbers of bytes from there to the end of a match, and perhaps more.
/// `least_of_run` gives the least count of a run.
pub(super) fn remaining_lengths(
    program: &Program,
    least_of_run: impl Fn(u32) -> usize,
) -> Vec<Lengths> {
    let mut lengths = vec![ANY; program.ops.len() + 1];
    let wide = ByteSet::of([b'\r']) | ByteSet::of(0x80..=0xFF);
    // Each sweep keeps a superset of the truth. The second carries the first's results round the loops.
    for _ in 0..2 {
        for (pc, op) in program.ops.iter().enumerate().rev() {
            let (next, at) = (lengths[pc + 1], |target: Pc| lengths[target as usize]);
            lengths[pc] = match *op {
                Op::Done => 1,
                Op::Fail => 0,
                Op::Byte(_) => longer(next, 1),
                Op::Bytes { start, end } => longer(next, (end - start) as usize),
                Op::Symbol { set }
                    if (program.sets[set as usize].first_bytes & wide).is_empty() =>
                {
                    longer(next, 1)
                }
                Op::Symbol { .. } => (1..=4).fold(0, |all, width| all | longer(next, width)),
                Op::Run { run, .. } => longer(next | next.wrapping_neg(), least_of_run(run)),
                Op::Branch {
                    table: count,
                    targets,
                    ..
                } => {
                    let targets = &program.targets[targets as usize..][..count as usize];
                    targets.iter().fold(0, |all, &target| all | at(target))
                }
                Op::Jump(to) => at(to),
                Op::JumpIfEmpty { to, .. } => next | at(to),
                Op::Enter {
                    then, otherwise, ..
                } if then != NONE => at(then) | at(otherwise),
                Op::Assert(_)
                | Op::Peek { .. }
                | Op::Ask { .. }
                | Op::Save(_)
                | Op::Capture { .. }
                | Op::Leap(_) => next,
                _ => ANY,
            };
        }
    }
    lengths
}

fn longer(lengths: Lengths, bytes: usize) -> Lengths {
    let shifted = u64::from(lengths) << bytes.min(LONG);
    shifted as Lengths | Lengths::from(shifted >> LONG != 0) << LONG
}

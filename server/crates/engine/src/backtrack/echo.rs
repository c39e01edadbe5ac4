//! A backreference at a fixed distance from the start of a match, as a test for many starts at once.
//!
//! Any offset can start `(\w)\1` or `(.)(.)\2\1`, but a match needs two symbols at known offsets to
//! be equal. Where symbols are bytes, eight starts are tested with one exclusive or.

use super::program::{Direction, NONE, Op, Program};
use super::set::{TOP_BITS, zeros};
use crate::skip::simd::CHUNK;

/// The farthest that the backreference may be. Each symbol before it must be seen to be one byte.
const MOST_DISTANCE: usize = 16;
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The first symbols of a group and of its copy, at so many symbols from the start of a match.
pub(super) struct Echo {
    group: usize,
    copy: usize,
    /// In each byte, the bit that tells the cases of an ASCII letter apart, if case is ignored.
    case_bits: u64,
}

impl Echo {
    /// Follows the instructions that every attempt starts with, as far as their lengths are fixed.
    pub fn of(program: &Program) -> Option<Self> {
        let (mut at, mut registers, mut groups) = (0, vec![0; program.registers], Vec::new());
        for op in &program.ops {
            match *op {
                _ if at > MOST_DISTANCE => break,
                Op::Assert(_) | Op::Peek { .. } | Op::Ask { .. } => {}
                Op::Byte(_) | Op::Symbol { .. } => at += 1,
                Op::Save(register) => registers[register as usize] = at,
                Op::Capture { group, from } => groups.push((group, registers[from as usize]..at)),
                Op::Run { run, group, .. } if program.runs[run as usize].more == 0 => {
                    let length = program.runs[run as usize].min;
                    groups.extend((group != NONE).then_some((group, at..at + length)));
                    at += length;
                }
                Op::Backreference {
                    group,
                    ignore_case,
                    direction: Direction::Forward,
                    ..
                } => {
                    let (_, captured) = groups.iter().rfind(|known| known.0 == group)?;
                    let case_bits = 0x20 * ONES * u64::from(ignore_case);
                    return (!captured.is_empty()).then_some(Echo {
                        group: captured.start,
                        copy: at,
                        case_bits,
                    });
                }
                _ => break,
            }
        }
        None
    }

    /// A bit for each of the first [`CHUNK`] offsets of `bytes` at which a match may start.
    pub fn starts(&self, bytes: &[u8]) -> u64 {
        let Some(bytes) = bytes.first_chunk::<{ CHUNK + MOST_DISTANCE }>() else {
            return u64::MAX;
        };
        let word = |at: usize| u64::from_le_bytes(std::array::from_fn(|index| bytes[at + index]));
        let (mut equal, mut wide) = (0, 0u128);
        for at in (0..CHUNK).step_by(8) {
            equal |= top_bits(zeros(
                (word(at + self.group) ^ word(at + self.copy)) & !self.case_bits,
            )) << at;
        }
        for at in (0..bytes.len()).step_by(8) {
            let returns = zeros(word(at) ^ (ONES * u64::from(b'\r')));
            wide |= u128::from(top_bits(word(at) | returns)) << at;
        }
        (0..=self.copy).fold(equal, |starts, distance| starts | (wide >> distance) as u64)
    }
}

/// The top bits of a word's bytes. The product brings them together in its top byte.
fn top_bits(word: u64) -> u64 {
    (word & TOP_BITS).wrapping_mul(0x0002_0408_1020_4081) >> 56
}

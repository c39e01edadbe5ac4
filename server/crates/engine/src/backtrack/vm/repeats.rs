//! Keeps a long attempt from trying the same thing twice.
//!
//! Outside lookarounds, atomic groups and calls, what follows an instruction depends only on the
//! offset, the registers and the groups that the pattern reads. If backtracking arrives at such a
//! state again, all that follows has been tried. There are polynomially many states, so
//! `((?:.+)+)b\1` does not take exponential time. A verb breaks the argument, since it drops choices.

use rustc_hash::FxHashSet;

use super::Vm;
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::program::Pc;

/// The looks at the cancel flag after which an attempt counts as long. Remembering costs some ten steps.
const PATIENCE: u32 = if cfg!(test) { 0 } else { 8 };
/// The words that the states may take. An attempt with more has too many to gain by them.
const MOST_WORDS: usize = 1 << 20;

/// The states at which one attempt has gone on after a failure.
#[derive(Default)]
pub(super) struct Resumptions {
    states: FxHashSet<Box<[usize]>>,
    latest: Vec<usize>,
}

impl Resumptions {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.states.clear();
    }

    pub(super) fn capacity(&self) -> usize {
        self.states.capacity()
    }
}

impl Vm<'_, '_> {
    /// Notes that the attempt goes on at `pc`, and says whether it has done so before in the same state.
    #[inline(always)]
    #[cfg_attr(test, allow(clippy::absurd_extreme_comparisons))]
    pub(super) fn is_repeat(&mut self, pc: Pc, at: usize) -> bool {
        self.checks >= PATIENCE && self.was_resumed(pc, at)
    }

    #[cold]
    fn was_resumed(&mut self, pc: Pc, at: usize) -> bool {
        let program = self.program;
        let Resumptions { states, latest } = &mut self.scratch.resumptions;
        let words = 2 + program.registers + 2 * program.read_groups.len();
        if states.len() * words > MOST_WORDS || !program.outer_resumptions.contains(&pc) {
            return false;
        }
        latest.clear();
        latest.extend([pc as usize, at]);
        latest.extend(&self.scratch.registers[..program.registers]);
        latest.extend(program.read_groups.iter().flat_map(|&group| {
            let captured = self.groups[group as usize].as_ref();
            captured.map_or([NOWHERE; 2], |captured| [captured.start, captured.end])
        }));
        states.contains(&latest[..]) || !states.insert(latest[..].into())
    }
}

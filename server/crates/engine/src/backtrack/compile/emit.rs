//! Adding single instructions to a program, with the registers, sets and choices that they name.

use derivex_syntax::CharSet;

use super::{Compiler, Context};
use crate::backtrack::program::{Direction, NONE, Op, Pc, Program, Register};
use crate::backtrack::set::Set;
use crate::text::is_break;

impl Compiler<'_> {
    pub(super) fn symbol(&mut self, set: &CharSet, context: Context) {
        if context.direction == Direction::Backward {
            let set = self.set_number(set);
            self.push(Op::SymbolBefore { set });
            return;
        }
        match set.ranges() {
            [only] if only.start() == only.end() && !is_break(only.start()) => {
                only.start()
                    .encode_utf8(&mut [0; 4])
                    .bytes()
                    .for_each(|byte| self.byte(byte));
            }
            _ => {
                let set = self.set_number(set);
                self.push(Op::Symbol { set });
            }
        }
    }

    /// Adds a byte to the literal that the program ends with, or begins one.
    fn byte(&mut self, byte: u8) {
        let Program { ops, literals, .. } = &mut self.program;
        let start = literals.len() as u32;
        match ops[self.label as usize..].last_mut() {
            Some(Op::Bytes { end, .. }) => {
                literals.push(byte);
                *end += 1;
            }
            Some(last @ &mut Op::Byte(first)) => {
                literals.extend([first, byte]);
                *last = Op::Bytes {
                    start,
                    end: start + 2,
                };
            }
            _ => ops.push(Op::Byte(byte)),
        }
    }

    /// Makes the placeholder at `pc` a choice among `targets`, the first preferred.
    pub(super) fn branch(&mut self, pc: Pc, targets: &[Pc], context: Context) {
        let op = Op::Branch {
            // Until the tables are made, this is the number of targets.
            table: targets.len() as u32,
            targets: self.program.targets.len() as u32,
            choice: self.choice(context),
        };
        self.program.targets.extend(targets);
        if !context.is_nested {
            self.program.outer_resumptions.extend(targets);
        }
        self.set(pc, op);
    }

    /// Numbers a choice for the memo. A nested one gets no number, since it may succeed many times.
    pub(super) fn choice(&mut self, context: Context) -> u32 {
        if context.is_nested {
            return NONE;
        }
        let Program {
            choices,
            iterations,
            ..
        } = &mut self.program;
        let (number, mut iteration) = (choices.len() as u32, context.iteration);
        choices.push(iteration);
        while iteration != NONE {
            choices.push(NONE);
            iteration = iterations[iteration as usize].outer;
        }
        number
    }

    pub(super) fn push(&mut self, op: Op) -> Pc {
        self.program.ops.push(op);
        self.program.ops.len() as Pc - 1
    }

    pub(super) fn set(&mut self, pc: Pc, op: Op) {
        self.program.ops[pc as usize] = op;
    }

    /// The next instruction, as the target of a jump.
    pub(super) fn here(&mut self) -> Pc {
        self.label = self.program.ops.len() as Pc;
        self.label
    }

    /// The first of so many free registers.
    pub(super) fn take_registers(&mut self, count: Register) -> Register {
        self.registers_in_use += count;
        self.program.registers = self.program.registers.max(self.registers_in_use as usize);
        self.registers_in_use - count
    }

    /// Saves the offset in a new register.
    pub(super) fn save(&mut self) -> Register {
        let register = self.take_registers(1);
        self.push(Op::Save(register));
        register
    }

    /// Adds an [`Op::Enter`] with no targets, and returns it with the first of its two registers.
    pub(super) fn enter(&mut self) -> (Pc, Register) {
        let height = self.take_registers(2);
        let op = Op::Enter {
            height,
            otherwise: NONE,
            then: NONE,
        };
        (self.push(op), height)
    }

    pub(super) fn set_number(&mut self, set: &CharSet) -> u32 {
        let key = set
            .iter()
            .map(|range| (range.start(), range.end()))
            .collect();
        let sets = &mut self.program.sets;
        *self.sets.entry(key).or_insert_with(|| {
            sets.push(Set::new(set.clone()));
            sets.len() as u32 - 1
        })
    }
}

//! The lazy DFA: derivatives, cached in a flat table as the text asks for them.

mod probe;
mod state;
mod walk;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Entry, Machine};
use crate::automaton::term::{Expansion, LookId, Neighbour, Pause};
use crate::error::Halt;
use crate::limits;
pub(crate) use probe::Goal;
use state::Started;
pub(crate) use state::{Mode, State};
pub(crate) use walk::{Cursor, NOWHERE, Walker};

/// The offset of a state's row in the table. It is valid until the DFA next makes room.
pub(crate) type Row = u32;

/// A transition: the target's [`Row`] in the low bits, and flags above.
pub(crate) mod edge {
    pub const TARGET: u32 = (1 << 24) - 1;
    /// It leads back to its own state, as do all symbols but a few bytes, which `memchr` can find.
    pub const LOOP: u32 = 1 << 24;
    /// A match ends before the symbol.
    pub const ACCEPT: u32 = 1 << 25;
    /// That match is empty.
    pub const EMPTY: u32 = 1 << 26;
    /// That match started where the walk was last idle.
    pub const FROM_IDLE: u32 = 1 << 27;
    /// No attempt is under way after the symbol.
    pub const IDLE: u32 = 1 << 28;
    /// No match can end after the symbol.
    pub const DEAD: u32 = 1 << 29;
    /// The low bits number a question about a lookaround, and its answer picks the transition.
    pub const ASK: u32 = 1 << 30;
    pub const UNKNOWN: u32 = 1 << 31;
}

const BYTES: usize = if cfg!(test) {
    20_000
} else {
    limits::DFA_BYTES
};

/// Finding out whether a loop can be skipped takes a derivative for each class.
const LOOP_CLASSES: Class = 24;

struct Question {
    look: LookId,
    /// The answers that led here.
    answers: Vec<(LookId, bool)>,
    /// The transitions for no and for yes.
    edges: [u32; 2],
}

/// One thread's cache of states and transitions.
pub(crate) struct Dfa {
    table: Vec<u32>,
    /// A row has `1 << shift` columns.
    shift: u32,
    states: Vec<Arc<State>>,
    rows: FxHashMap<Arc<State>, Row>,
    starts: Vec<[Row; Neighbour::COUNT]>,
    questions: Vec<Question>,
    /// For each state with [`edge::LOOP`] transitions, the bytes that may leave it, if any can.
    exits: FxHashMap<Row, Option<[u8; 3]>>,
    bytes: usize,
    scratch: Expansion,
}

impl Dfa {
    fn new(machine: &Machine) -> Self {
        Dfa {
            table: Vec::new(),
            shift: (u32::from(machine.alphabet.edge()) + 1)
                .next_power_of_two()
                .trailing_zeros(),
            states: Vec::new(),
            rows: FxHashMap::default(),
            starts: Vec::new(),
            questions: Vec::new(),
            exits: FxHashMap::default(),
            bytes: 0,
            scratch: Expansion::default(),
        }
    }

    #[inline]
    pub fn state(&self, row: Row) -> &Arc<State> {
        &self.states[(row >> self.shift) as usize]
    }

    pub fn row(&mut self, state: Arc<State>) -> Row {
        *self.rows.entry(state).or_insert_with_key(|state| {
            let row = self.table.len();
            self.table.resize(row + (1 << self.shift), edge::UNKNOWN);
            self.bytes += 4 * (state.words() + (1 << self.shift));
            self.states.push(state.clone());
            row as Row
        })
    }

    #[inline]
    fn start(&mut self, entry: Entry, before: Neighbour) -> Row {
        match self
            .starts
            .get(entry.slot)
            .map(|rows| rows[before as usize])
        {
            Some(row) if row != edge::UNKNOWN => row,
            _ => self.add_start(entry, before),
        }
    }

    #[cold]
    fn add_start(&mut self, entry: Entry, before: Neighbour) -> Row {
        let row = self.row(Arc::new(State::start(entry, before)));
        let row = self.make_room(row);
        self.starts.resize(
            self.starts.len().max(entry.slot + 1),
            [edge::UNKNOWN; Neighbour::COUNT],
        );
        self.starts[entry.slot][before as usize] = row;
        row
    }

    /// Forgets everything but one state if the cache is full, and returns that state's row.
    fn make_room(&mut self, row: Row) -> Row {
        if self.bytes <= BYTES {
            return row;
        }
        let kept = self.state(row).clone();
        self.table.clear();
        self.states.clear();
        self.rows.clear();
        self.starts.clear();
        self.questions.clear();
        self.exits.clear();
        self.bytes = 0;
        self.row(kept)
    }

    /// Flags the transitions of a row that equal `looping`, if few bytes do anything else.
    fn mark_loop(&mut self, machine: &Machine, row: Row, looping: u32) -> Result<(), Halt> {
        let classes = machine.alphabet.edge();
        if classes > LOOP_CLASSES || machine.marks.is_some() {
            return Ok(());
        }
        for class in 0..classes {
            let cell = row as usize + usize::from(class);
            if self.table[cell] == edge::UNKNOWN {
                self.table[cell] = self.build(machine, row, class, Vec::new())?;
            }
        }
        let edges = &mut self.table[row as usize..][..classes.into()];
        if let Some(bytes) = machine
            .alphabet
            .few_bytes(|class| edges[usize::from(class)] != looping, 3)
        {
            self.exits.insert(
                row,
                bytes
                    .last()
                    .map(|&last| std::array::from_fn(|index| *bytes.get(index).unwrap_or(&last))),
            );
            edges
                .iter_mut()
                .filter(|edge| **edge == looping)
                .for_each(|edge| *edge |= edge::LOOP);
        }
        Ok(())
    }

    /// Computes a transition, or the question that it waits for.
    fn build(
        &mut self,
        machine: &Machine,
        row: Row,
        class: Class,
        answers: Vec<(LookId, bool)>,
    ) -> Result<u32, Halt> {
        let state = self.state(row).clone();
        if machine.marks == Some(class) {
            return Ok(if state.is_idle() {
                row | edge::IDLE
            } else {
                row
            });
        }
        let neighbour = machine.neighbour(class);
        let mut next = |answers: &[(LookId, bool)]| {
            machine.deriving(answers, |deriving| {
                state.next(class, neighbour, deriving, &mut self.scratch)
            })
        };
        let (target, started) = match next(&answers) {
            Ok(known) => known,
            Err(Pause::TooManyTerms) => return Err(Halt::TooManyTerms),
            // Usually what follows the lookaround fails on this symbol, whatever the answer.
            Err(Pause::Ask(look)) => match [false, true]
                .map(|answer| next(&[&answers[..], &[(look, answer)]].concat()))
            {
                [Ok(no), Ok(yes)] if no == yes => no,
                _ => {
                    self.bytes += 64 + 8 * answers.len();
                    self.questions.push(Question {
                        look,
                        answers,
                        edges: [edge::UNKNOWN; 2],
                    });
                    return Ok(edge::ASK | (self.questions.len() as u32 - 1));
                }
            },
        };
        let before = match started {
            None => 0,
            Some(Started::Here) => edge::ACCEPT | edge::EMPTY,
            Some(Started::WhenLastIdle) => edge::ACCEPT | edge::FROM_IDLE,
            Some(Started::Earlier) => edge::ACCEPT,
        };
        let after = match (target.is_dead(), target.is_idle()) {
            (true, _) => edge::DEAD,
            (false, true) => edge::IDLE,
            (false, false) => 0,
        };
        Ok(before | after | self.row(Arc::new(target)))
    }
}

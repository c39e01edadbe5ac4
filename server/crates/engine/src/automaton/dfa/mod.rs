//! The lazy DFA: derivatives, cached in a flat table as the text asks for them.
//!
//! `state` takes the derivatives and `transition` turns them into table entries. `walk` follows the
//! table through the text a symbol at a time, and `lanes` does so in several places at once. What
//! the table cannot know is asked of the text: `ask` answers for lookarounds and `gap` for long
//! counts, both by further walks, whose total `probe` keeps linear.

mod ask;
mod gap;
mod lane_table;
mod lanes;
mod probe;
mod state;
mod transition;
mod walk;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::shared::{Context, Entry, Machine};
use crate::automaton::term::{Expansion, QuestionId};
use crate::skip::simd::SetTable;
use ask::Subject;
use lane_table::LaneTable;
pub(crate) use lanes::{Event, Recording};
pub(crate) use probe::Goal;
pub(crate) use state::{Mode, State};
pub(crate) use transition::flag;
use transition::{Fork, Transition};
pub(crate) use walk::{Cursor, Dfas, NOWHERE, Walker};

/// The offset of a state's row in the table. It is valid until the DFA next makes room.
pub(crate) type Row = u32;

/// One thread's cache of states and transitions.
#[derive(Default)]
pub(crate) struct Dfa {
    /// A row for each state, and in it a transition for each class and for the edge of the text.
    table: Vec<Transition>,
    lanes: LaneTable,
    /// A row has `1 << shift` columns.
    shift: u32,
    states: Vec<Arc<State>>,
    rows: FxHashMap<Arc<State>, Row>,
    /// For each entry, its start state in each context.
    starts: Vec<Row>,
    contexts: usize,
    forks: Vec<Fork>,
    subjects: FxHashMap<QuestionId, Subject>,
    /// For each state, as far as any has [`flag::LOOP`] transitions, the bytes that may take another.
    exits: Vec<SetTable>,
    /// The memory in use, roughly, and how much of it makes the cache full.
    bytes: usize,
    capacity: usize,
    scratch: Expansion,
}

impl Dfa {
    fn new(machine: &Machine) -> Self {
        let columns = u32::from(machine.alphabet.edge()) + 1;
        Dfa {
            shift: columns.next_power_of_two().trailing_zeros(),
            contexts: machine.contexts(),
            capacity: machine.cache_bytes,
            ..Dfa::default()
        }
    }

    #[inline]
    pub fn state(&self, row: Row) -> &Arc<State> {
        &self.states[(row >> self.shift) as usize]
    }

    pub fn row(&mut self, state: Arc<State>) -> Row {
        *self.rows.entry(state).or_insert_with_key(|state| {
            let row = self.table.len();
            self.table.resize(row + (1 << self.shift), flag::UNKNOWN);
            self.bytes += state.bytes() + (size_of::<Transition>() << self.shift);
            self.states.push(state.clone());
            row as Row
        })
    }

    #[inline(always)]
    fn start(&mut self, entry: Entry, context: Context) -> Row {
        let index = entry.slot * self.contexts + context.index();
        match self.starts.get(index) {
            Some(&row) if row != flag::UNKNOWN => row,
            _ => self.add_start(index, entry, context),
        }
    }

    #[cold]
    fn add_start(&mut self, index: usize, entry: Entry, context: Context) -> Row {
        self.starts
            .resize(self.starts.len().max(index + 1), flag::UNKNOWN);
        self.starts[index] = self.row(Arc::new(State::start(entry, context)));
        self.starts[index]
    }

    fn is_full(&self) -> bool {
        self.bytes.max(size_of_val(&self.lanes.entries[..])) > self.capacity
    }

    /// If the cache is full, forgets everything but one state. Returns that state's row.
    #[inline]
    fn make_room(&mut self, row: Row) -> Row {
        if self.is_full() {
            self.clear_but(row)
        } else {
            row
        }
    }

    #[cold]
    fn clear_but(&mut self, row: Row) -> Row {
        let kept = self.state(row).clone();
        self.table.clear();
        self.lanes = LaneTable::default();
        self.states.clear();
        self.rows.clear();
        self.starts.clear();
        self.forks.clear();
        self.subjects.clear();
        self.exits.clear();
        self.bytes = 0;
        self.row(kept)
    }
}

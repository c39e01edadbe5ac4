//! Walks several stretches of the text at once, and records what happens at each symbol.
//!
//! One walk is slow for two reasons: each step waits for the load of the step before, and each match
//! costs mispredicted branches. So a window of text is cut into *lanes*, and one loop takes a step in
//! each of them in turn. That loop never stops for a match. Its table has the restart after a match
//! built into the transitions, and each step only writes down a byte of flags.
//!
//! Each lane starts as if no attempt were under way, which may be wrong. But wherever a lane's
//! transition has [`BEGIN`](super::flag::BEGIN), the lane is in the state of a search that began at that symbol.
//! Hence the invariant: **if the real search is idle at a symbol that is recorded with `BEGIN`, the
//! record is right from there on**, up to the lane's end or to a symbol that is recorded as `STUCK`.
//! A lane is stuck where a walk would ask a question, or would go back over more than
//! [its table](super::lane_table) allows for. There the ordinary walk takes over from the last
//! `BEGIN`, until it meets the record again.

use std::hint::select_unpredictable;
use std::ops::Range;

use memchr::{memchr, memrchr};

use super::lane_table::{
    BEGIN, CONFIRMED, EMPTY, END, FOLLOWER_BEGIN, STUCK, TENTATIVE_END, UNKNOWN, UNSURE_START,
};
use super::{Row, Walker};
use crate::automaton::alphabet::Class;
use crate::automaton::shared::{Entry, Machine};
use crate::error::Halt;
use crate::skip::bytes::ByteSet;
use crate::skip::simd::{CHUNK, SetTable};

/// Enough to hide the latency of a load, and few enough for their rows to stay in registers.
const LANES: usize = 8;
/// The bytes of text in one lane, at most, before its ends are moved.
const LANE_BYTES: usize = if cfg!(test) { 70 } else { 2048 };
/// How far each end of a lane may be moved to reach the start of a line.
const REACH: usize = LANE_BYTES / 16;
/// The chunks that a lane takes up. The spare one also keeps lanes from sharing cache sets.
const CHUNKS: usize = (LANE_BYTES + 2 * REACH).div_ceil(CHUNK) + 1;

/// What it costs to compute an entry of the lane table, in steps of an ordinary walk.
const ENTRY_STEPS: usize = 50;

/// The column of a byte that does not start a symbol. A class has the column of its number plus one.
const NO_SYMBOL: u8 = 0;

type Lane = [[u8; CHUNK]; CHUNKS];

/// What a replay reports.
pub(crate) enum Event {
    /// A match that is not empty.
    Match(Range<usize>),
    /// A match that ends at the end of the range, and starts somewhere in it.
    MatchWithin(Range<usize>),
    /// An empty match, which counts only if no other match ends there.
    Empty(usize),
}

impl Event {
    /// A match that is not empty, given the flags at its end.
    #[inline(always)]
    fn of(flags: u8, range: Range<usize>) -> Event {
        match flags & UNSURE_START {
            0 => Event::Match(range),
            _ => Event::MatchWithin(range),
        }
    }
}

/// The record of one window of text.
pub(crate) struct Recording {
    /// Where each lane starts, and where the last one ends.
    bounds: [usize; LANES + 1],
    /// Whether lanes start with a line where they can. If matches are lines, none is then cut and walked again.
    follows_lines: bool,
    /// For each byte of text, first its column and then its flags.
    cells: [Lane; LANES],
    /// A bit for each cell that has `BEGIN`, and for each that has something to report.
    begins: [[u64; CHUNKS]; LANES],
    events: [[u64; CHUNKS]; LANES],
    /// The column of each ASCII character, and of each two-byte character that has been met.
    columns: [u8; 0x800],
    /// The bytes that start a symbol of more than one byte, or may do so.
    wide_starts: SetTable,
    /// The cells that count for `begins` and for `events`.
    flag_sets: [SetTable; 2],
}

impl Recording {
    /// The most text that one recording holds.
    pub const MOST_BYTES: usize = LANES * LANE_BYTES;

    /// Whether lanes can serve a machine, and are quicker than one walk.
    pub fn suits(machine: &Machine) -> bool {
        machine.isa.has_vectors() && machine.alphabet.edge() < Class::from(u8::MAX)
    }

    pub fn new(machine: &Machine, follows_lines: bool) -> Box<Self> {
        let mut columns = [NO_SYMBOL; 0x800];
        for (column, byte) in columns.iter_mut().zip(0..0x80) {
            *column = machine.alphabet.class_of(char::from(byte)) as u8 + 1;
        }
        let wide_starts = (ByteSet::NON_ASCII & !ByteSet::CONTINUATIONS) | ByteSet::of(*b"\r");
        let having =
            |flags: u8| SetTable::new(ByteSet::of((0..=u8::MAX).filter(|cell| cell & flags != 0)));
        Box::new(Recording {
            bounds: [0; LANES + 1],
            follows_lines,
            cells: [[[0; CHUNK]; CHUNKS]; LANES],
            begins: [[0; CHUNKS]; LANES],
            events: [[0; CHUNKS]; LANES],
            columns,
            wide_starts: SetTable::new(wide_starts),
            flag_sets: [BEGIN, END | EMPTY | STUCK | CONFIRMED].map(having),
        })
    }

    pub fn covers(&self, at: usize) -> bool {
        (self.bounds[0]..self.bounds[LANES]).contains(&at)
    }

    pub fn clear(&mut self) {
        self.bounds = [0; LANES + 1];
    }

    /// Reports the matches of a search that is idle at `at`, as far as the record can be trusted.
    /// Returns what is left to the ordinary walk: it must start afresh at the start of the range,
    /// and reach its end before it replays again.
    #[inline(always)]
    pub fn replay(
        &self,
        at: usize,
        mut report: impl FnMut(Event) -> Result<(), Halt>,
    ) -> Result<Range<usize>, Halt> {
        let lane = self.bounds[1..LANES].partition_point(|&bound| bound <= at);
        let (base, end) = (self.bounds[lane], self.bounds[lane + 1]);
        let (begins, events) = (&self.begins[lane], &self.events[lane]);
        let cells = self.cells[lane].as_flattened();
        let (first, chunks) = ((at - base) / CHUNK, (end - base).div_ceil(CHUNK));
        let mut unread = u64::MAX << ((at - base) % CHUNK);
        if cells[at - base] & BEGIN == 0 {
            let next = cells[at - base..end - base]
                .iter()
                .position(|cell| cell & BEGIN != 0);
            return Ok(at..next.map_or(end, |next| at + next));
        }

        // The last `BEGIN` before the current chunk.
        let mut began = at;
        // The last `BEGIN` of the last follower that has become the search.
        let mut floor = at;
        for chunk in first..chunks {
            let offset = base + chunk * CHUNK;
            let last_of = |begins: u64| {
                select_unpredictable(begins == 0, began, offset + (begins | 1).ilog2() as usize)
            };
            let mut pending = events[chunk] & unread;
            while pending != 0 {
                let here = offset + pending.trailing_zeros() as usize;
                let start = floor.max(last_of(begins[chunk] & unread & (pending - 1) & !pending));
                pending &= pending - 1;
                let cell = cells[here - base];
                // A match that ends at `at` belongs to the lane's own past, not to the real search.
                if cell & END != 0 && here > at {
                    report(Event::of(cell, start..here))?;
                }
                if cell & CONFIRMED != 0 && here > at {
                    let last_with = |flag: u8| {
                        let found = cells[start - base..here - base]
                            .iter()
                            .rposition(|cell| cell & flag != 0);
                        start + found.expect("a follower starts after the match does")
                    };
                    let match_end = last_with(TENTATIVE_END);
                    floor = last_with(FOLLOWER_BEGIN);
                    report(Event::of(cells[match_end - base], start..match_end))?;
                }
                if cell & STUCK != 0 {
                    return Ok(if cell & BEGIN == 0 { start } else { here }..here + 1);
                }
                if cell & EMPTY != 0 {
                    report(Event::Empty(here))?;
                }
            }
            (began, unread) = (last_of(begins[chunk] & unread), u64::MAX);
        }
        Ok(began.max(floor)..end)
    }

    /// Fills the first `chunks` chunks of a lane with the columns of `text`, which is whole symbols.
    fn classify(&mut self, machine: &Machine, lane: usize, text: &[u8], chunks: usize) {
        let (cells, mut wide) = (&mut self.cells[lane][..chunks], [0; CHUNKS]);
        let (copy, padding) = cells.as_flattened_mut().split_at_mut(text.len());
        copy.copy_from_slice(text);
        // Like every byte that is not ASCII, this is translated to `NO_SYMBOL`.
        padding.fill(0x80);
        machine
            .isa
            .mask_members(&self.wide_starts, cells, &mut wide);
        machine.isa.translate(&self.columns.as_chunks().0[0], cells);

        let cells = cells.as_flattened_mut();
        for (chunk, mut starts) in wide.into_iter().enumerate() {
            while starts != 0 {
                let at = chunk * CHUNK + starts.trailing_zeros() as usize;
                starts &= starts - 1;
                if let [first @ 0xC0..0xE0, second, ..] = text[at..] {
                    let code = usize::from(first & 0x1F) << 6 | usize::from(second & 0x3F);
                    if self.columns[code] == NO_SYMBOL {
                        self.columns[code] = machine.alphabet.read::<false>(text, at).0 as u8 + 1;
                    }
                    cells[at] = self.columns[code];
                } else {
                    let (class, width) = machine.alphabet.read::<false>(text, at);
                    // This blanks the LF of a CRLF. Any other last byte is blank already.
                    cells[at + width - 1] = NO_SYMBOL;
                    cells[at] = class as u8 + 1;
                }
            }
        }
    }
}

impl Walker<'_> {
    /// Records a search through `range`, which starts between two symbols. If the DFA's cache fills
    /// up on the way, the recording covers nothing. This may invalidate any row.
    pub fn record(
        &mut self,
        entry: Entry,
        range: Range<usize>,
        recording: &mut Recording,
    ) -> Result<(), Halt> {
        let (machine, share) = (self.machine, range.len().div_ceil(LANES));
        let any_row = self.start::<false>(entry, range.start).row;
        self.dfa.make_room(any_row);
        // Asking for the whole window first has a rope copied in one piece.
        let text = self.reader.window(range.start, range.end);
        let reach = REACH.min(share / 8) * usize::from(recording.follows_lines);
        let offsets: [usize; LANES + 1] = std::array::from_fn(|lane| match lane * share {
            offset if offset == 0 || offset + reach >= text.len() => offset.min(text.len()),
            offset => nearest_line_start(text, offset, reach).unwrap_or(offset),
        });
        let bounds = offsets.map(|offset| self.reader.snap(range.start + offset));
        let mut rows = std::array::from_fn(|lane| {
            let row = self.start::<false>(entry, bounds[lane]).row;
            self.dfa.lane_row(row, None)
        });
        // A last step on padding shows whether the step before it was unknown.
        let steps = 1 + bounds
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(0, usize::max);
        let chunks = steps.div_ceil(CHUNK);
        recording.clear();
        for lane in 0..LANES {
            let text = self.reader.window(bounds[lane], bounds[lane + 1]);
            recording.classify(machine, lane, text, chunks);
        }

        let mut step = 0;
        while let Some((stopped, first)) = run(
            &self.dfa.lanes.entries,
            &mut rows,
            &mut recording.cells,
            step..steps,
        ) {
            self.cancel.check()?;
            for (row, cells) in rows.iter_mut().zip(&mut recording.cells).skip(first) {
                let cells = cells.as_flattened_mut();
                if *row & UNKNOWN != 0 {
                    self.steps += ENTRY_STEPS;
                    let known = self
                        .dfa
                        .lane_entry(machine, entry, (*row & !UNKNOWN) as usize)?;
                    (*row, cells[stopped - 1]) = (known >> 8, known as u8);
                }
                let next = self.dfa.lanes.entries[*row as usize + usize::from(cells[stopped])];
                (*row, cells[stopped]) = (next >> 8, next as u8);
            }
            if self.dfa.is_full() {
                return Ok(());
            }
            step = stopped + 1;
        }

        let Recording {
            cells,
            begins,
            events,
            flag_sets,
            ..
        } = recording;
        for ((cells, begins), events) in cells.iter().zip(begins).zip(events) {
            machine
                .isa
                .mask_members(&flag_sets[0], &cells[..chunks], begins);
            machine
                .isa
                .mask_members(&flag_sets[1], &cells[..chunks], events);
        }
        recording.bounds = bounds;
        Ok(())
    }
}

fn nearest_line_start(text: &[u8], offset: usize, reach: usize) -> Option<usize> {
    let before = memrchr(b'\n', &text[offset - reach..offset]).map(|at| offset - reach + at + 1);
    let reach = before.map_or(reach, |before| offset - before);
    let after = memchr(b'\n', &text[offset..offset + reach]).map(|at| offset + at + 1);
    after.or(before)
}

/// Takes the steps in all lanes, replacing each column with the flags of its transition. If a lane
/// is found to have taken an unknown entry, returns the step and the lane that would have been next.
#[inline(never)]
fn run(
    table: &[u32],
    rows: &mut [Row; LANES],
    cells: &mut [Lane; LANES],
    steps: Range<usize>,
) -> Option<(usize, usize)> {
    let mut local = rows.map(|row| row as usize);
    let stopped = 'steps: {
        for step in steps.start..steps.end.min(CHUNKS * CHUNK) {
            for (lane, row) in local.iter_mut().enumerate() {
                let cell = &mut cells[lane].as_flattened_mut()[step];
                let Some(&entry) = table.get(*row + usize::from(*cell)) else {
                    break 'steps Some((step, lane));
                };
                (*row, *cell) = ((entry >> 8) as usize, entry as u8);
            }
        }
        None
    };
    *rows = local.map(|row| row as Row);
    stopped
}

//! Myers's bit-parallel edit distance, in blocks of 64 rows, extended to unrestricted swaps.
//!
//! In the usual table, `D[i][j]` is the distance between the first `i` symbols of the phrase and the
//! text up to its `j`th symbol. Neighbouring cells differ by at most 1, so a column is two bit vectors
//! of differences, and a few word operations give the next column. The cost does not depend on the
//! number of edits, except that blocks of rows which are all over the limit are left out (Ukkonen).
//!
//! Along a diagonal a cell is equal to the one before it, or 1 more. Myers's step takes a vector of the
//! rows in which a match makes it equal. A swap can only do the same, so [`Block::advance`] adds the
//! rows in which one does. Of the swaps with edits between their halves, only two kinds can be better
//! than other edits: those with only missing symbols between, and those with only extra ones.

use crate::automaton::alphabet::Class;

const ROWS: usize = u64::BITS as usize;

/// For each class, the rows of a phrase that it matches.
#[derive(Default)]
pub(super) struct Masks {
    /// `blocks` words for each class.
    words: Vec<u64>,
    blocks: usize,
    rows: usize,
    /// The words that are not zero.
    used: Vec<u32>,
}

impl Masks {
    /// Sets the masks for a phrase, which is given as the classes that each of its symbols matches.
    #[inline]
    pub fn load<'a>(&mut self, classes: usize, rows: impl ExactSizeIterator<Item = &'a [Class]>) {
        self.used
            .drain(..)
            .for_each(|index| self.words[index as usize] = 0);
        (self.rows, self.blocks) = (rows.len(), rows.len().div_ceil(ROWS));
        if self.words.len() < classes * self.blocks {
            self.words.resize(classes * self.blocks, 0);
        }
        for (row, matching) in rows.enumerate() {
            for &class in matching {
                let index = usize::from(class) * self.blocks + row / ROWS;
                self.words[index] |= 1 << (row % ROWS);
                self.used.push(index as u32);
            }
        }
    }

    /// The rows that a class matches, in a phrase of at most 64 symbols.
    #[inline(always)]
    pub fn of_short(&self, class: Class) -> u64 {
        self.words[usize::from(class)]
    }
}

/// Where a piece of text may begin.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Begin {
    AtFirstSymbol,
    Anywhere,
}

/// 64 rows of a column.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The rows that are 1 more, and 1 less, than the row above.
    plus: u64,
    minus: u64,
    /// The rows that are equal to the cell before them on the diagonal.
    level: u64,
    /// The rows that the column's symbol matches.
    matched: u64,
    /// The rows whose symbol has been seen early, with only extra symbols after it.
    seen_early: u64,
    /// The value of the last row.
    score: u32,
}

/// The top bits that a block's shifted vectors pass to the next block, each as 0 or 1.
#[derive(Clone, Copy, Default)]
struct Carries {
    plus: u64,
    minus: u64,
    skipping: u64,
    matched: u64,
    rising: u64,
}

impl Block {
    /// Rows that each have 1 more than the row above, up to `score`.
    fn rising_to(score: usize) -> Self {
        Block {
            plus: u64::MAX,
            minus: 0,
            level: u64::MAX,
            matched: 0,
            seen_early: 0,
            score: score as u32,
        }
    }

    /// Moves on to the column of a symbol that matches the rows `matched`. `last` is the block's last row.
    #[inline(always)]
    fn advance<const SWAPS: bool>(
        &mut self,
        matched: u64,
        last: usize,
        carries: Carries,
    ) -> Carries {
        let (mut free, mut next) = (matched | carries.minus, Carries::default());
        if SWAPS {
            // This symbol matches a row `p` and the one before matched a later row `i`. The swap gains
            // only if the last column rose on the diagonal at `p`, and in every row between the two.
            let seeds = !self.level & matched;
            let below = seeds << 1 | carries.skipping;
            let skipping = ((below & self.plus).wrapping_add(self.plus) ^ self.plus) | below;
            next.skipping = (seeds | skipping & self.plus) >> 63;
            // Or it matches the row above one that was seen early.
            free |= skipping & self.matched | self.seen_early & (matched << 1 | carries.matched);
            next.matched = matched >> 63;
        }
        let level = ((free & self.plus).wrapping_add(self.plus) ^ self.plus) | free | self.minus;
        // The rows that are 1 more, and 1 less, than in the last column.
        let (more, less) = (self.minus | !(level | self.plus), level & self.plus);
        self.score = self.score + (more >> last & 1) as u32 - (less >> last & 1) as u32;
        (next.plus, next.minus) = (more >> 63, less >> 63);
        let (more, less) = (more << 1 | carries.plus, less << 1 | carries.minus);
        (self.plus, self.minus) = (less | !(level | more), more & level);
        if SWAPS {
            // Likewise, this swap gains only if the row above rose on the diagonal when the symbol was
            // seen, and has risen in every column since.
            self.seen_early = (!level << 1 | carries.rising) & matched | self.seen_early & more;
            (self.level, self.matched, next.rising) = (level, matched, !level >> 63);
        }
        next
    }
}

/// Reads `text`, and calls `visit` with the number of symbols read and the distance wherever the piece
/// that ends there is within `limit` of the phrase, which must not be empty.
#[inline(always)]
pub(super) fn run<const SWAPS: bool>(
    masks: &Masks,
    column: &mut Vec<Block>,
    begin: Begin,
    limit: u32,
    text: impl Iterator<Item = Class>,
    mut visit: impl FnMut(usize, u32),
) {
    let top = Carries {
        plus: u64::from(begin == Begin::AtFirstSymbol),
        ..Carries::default()
    };
    let (rows, blocks) = (masks.rows, masks.blocks);
    if blocks == 1 {
        let mut block = Block::rising_to(rows);
        for (index, class) in text.enumerate() {
            block.advance::<SWAPS>(masks.of_short(class), rows - 1, top);
            if block.score <= limit {
                visit(index + 1, block.score);
            }
        }
        return;
    }
    let height = |block: usize| ROWS.min(rows - block * ROWS);
    // Every row below `column` is over the limit, and so is its own last row unless there are no more.
    // One more than the limit is allowed for, so that a block is there for the first half of a swap.
    column.clear();
    column.push(Block::rising_to(ROWS));
    for (index, class) in text.enumerate() {
        while let score = column[column.len() - 1].score
            && column.len() < blocks
            && score <= limit + 1
        {
            column.push(Block::rising_to(score as usize + height(column.len())));
        }
        let (matched, mut carries) = (&masks.words[usize::from(class) * blocks..][..blocks], top);
        for (number, (block, &matched)) in column.iter_mut().zip(matched).enumerate() {
            carries = block.advance::<SWAPS>(matched, height(number) - 1, carries);
        }
        match column[..] {
            [.., last] if column.len() == blocks && last.score <= limit => {
                visit(index + 1, last.score)
            }
            // No row of the last block can be within the limit if its two ends are this far over it.
            [.., above, last]
                if above.score > limit + 1
                    && above.score + last.score
                        > 2 * limit + 2 + height(column.len() - 1) as u32 =>
            {
                column.pop();
            }
            _ => {}
        }
    }
}

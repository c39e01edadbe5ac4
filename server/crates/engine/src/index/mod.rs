//! Keeps the results of a search current while the text is edited.

mod order;
mod parallel;
mod repair;
mod tree;

use std::ops::{ControlFlow, Range};

use crate::error::{Cancel, Error, Halt};
use crate::plausibility::{Judge, Penalty};
use crate::query::Match;
use crate::scan::{Carry, Output, Scanner};
use crate::searcher::{Searcher, touching};
use crate::text::Text;
use tree::{Located, Summary, Tree};

/// The usual size of a block, which is about what an edit costs to scan.
const BLOCK: usize = if cfg!(test) { 12 } else { 16 << 10 };

/// The matches of one query in one text, kept current at a cost in proportion to each edit.
///
/// It stores how many matches each block of the text has, not the matches, so its size does not
/// depend on their number. It holds no text: tell it of each [`edit`](Self::edit), and give the
/// current text to each question. A question first scans whatever is out of date, on all cores if
/// that is much; if it is cancelled, the work done so far is kept.
///
/// # Panics
///
/// A question panics if the length of its text is not what the edits add up to.
pub struct LiveIndex {
    searcher: Searcher,
    tree: Tree,
    carries: Vec<Carries>,
    /// Whether edits have left blocks much too large or small.
    is_uneven: bool,
}

/// What a block was last scanned from, and what that left to the next.
#[derive(Default)]
struct Carries {
    entry: Carry,
    exit: Carry,
}

impl LiveIndex {
    /// An index of a text of `text_len` bytes. Nothing is scanned until the first question.
    pub fn new(searcher: Searcher, text_len: usize) -> Self {
        let tree = Tree::new(&[Summary::dirty(text_len)]);
        LiveIndex {
            searcher,
            tree,
            carries: vec![Carries::default()],
            is_uneven: true,
        }
    }

    /// The search that it keeps current.
    pub fn searcher(&self) -> &Searcher {
        &self.searcher
    }

    /// Notes that the bytes in `replaced` gave way to `new_len` others.
    pub fn edit(&mut self, replaced: Range<usize>, new_len: usize) {
        // Touching counts, since a scan also depends on where the text ends.
        let has_read = |before: &Summary, run: &Summary| {
            let reach = run.reach(before.len);
            reach.start <= replaced.end && replaced.start <= reach.end
        };
        let touched: Vec<(usize, usize)> =
            std::iter::successors(self.tree.first(0, has_read), |located| {
                self.tree.first(located.index + 1, has_read)
            })
            .map(|located| (located.index, located.before.len))
            .collect();
        let mut added = Some(new_len);
        for (index, start) in touched {
            let end = start + self.tree.blocks()[index].len;
            let removed = replaced
                .end
                .min(end)
                .saturating_sub(replaced.start.max(start));
            let len = end - start - removed + added.take_if(|_| replaced.start <= end).unwrap_or(0);
            self.is_uneven |= len > 2 * BLOCK || (len == 0 && removed > 0);
            self.tree.set(index, Summary::dirty(len));
        }
    }

    /// The number of matches.
    pub fn count<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        cancel: &Cancel,
    ) -> Result<usize, Error> {
        self.repair(text.into(), cancel)?;
        Ok(self.standing(self.tree.total()))
    }

    /// Visits, in order, the matches that overlap or touch `range`.
    pub fn for_each<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        range: Range<usize>,
        cancel: &Cancel,
        visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        let mut scanner = self.searcher.scanner(text, cancel);
        let mut take = touching(&range, visit);
        Halt::finish(self.blocks_reaching(range.start).try_for_each(|block| {
            cancel.check()?;
            self.rescan(text, &mut *scanner, block, range.start, &mut take)
        }))
    }

    /// The number of matches that start before `offset`.
    pub fn rank<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        offset: usize,
        cancel: &Cancel,
    ) -> Result<usize, Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        let mut scanner = self.searcher.scanner(text, cancel);
        for block in self.blocks_reaching(offset) {
            let mut passed = self.standing(&block.before);
            let mut take = |found: Match| {
                if found.end >= offset && found.start >= offset {
                    return ControlFlow::Break(());
                }
                passed += 1;
                ControlFlow::Continue(())
            };
            match self.rescan(text, &mut *scanner, block, offset, &mut take) {
                Err(Halt::Satisfied) => return Ok(passed),
                outcome => outcome?,
            }
        }
        Ok(self.standing(self.tree.total()))
    }

    /// The match that has `rank` others before it.
    pub fn nth<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        rank: usize,
        cancel: &Cancel,
    ) -> Result<Option<Match>, Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        let Some(located) = self.tree.first(0, |before, run| {
            self.standing(before) + self.standing(run) > rank
        }) else {
            return Ok(None);
        };
        let (mut ranks, mut nth) = (self.standing(&located.before).., None);
        let mut take = |found| {
            nth = Some(found);
            if ranks.next() == Some(rank) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        Halt::finish(self.rescan(
            text,
            &mut *self.searcher.scanner(text, cancel),
            located,
            0,
            &mut take,
        ))?;
        Ok(nth)
    }

    /// The search whose matches these are in the text as it is now. It differs from
    /// [`searcher`](Self::searcher) in that it need not read the whole text to know the best matches.
    pub fn current_searcher<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        cancel: &Cancel,
    ) -> Result<Searcher, Error> {
        if !self.searcher.keeps_only_best() {
            return Ok(self.searcher.clone());
        }
        self.repair(text.into(), cancel)?;
        Ok(self.searcher.up_to_penalty(self.tree.total().least_penalty))
    }

    /// The penalty that a match must have, if only the best stand. The blocks are summed up without
    /// regard to it, so that an edit which changes it dirties no other block.
    fn required_penalty(&self) -> Option<Penalty> {
        (self.searcher.keeps_only_best()).then(|| self.tree.total().least_penalty)
    }

    /// How many of a run's matches stand.
    fn standing(&self, run: &Summary) -> usize {
        self.required_penalty()
            .map_or(run.count, |penalty| run.count_at(penalty))
    }

    /// The blocks that may have a match that stands and ends at or after `offset`.
    fn blocks_reaching(&self, offset: usize) -> impl Iterator<Item = Located> {
        let reaches = move |before: &Summary, run: &Summary| {
            self.standing(run) > 0 && run.floor.is_some_and(|floor| before.len + floor >= offset)
        };
        let mut from = 0;
        std::iter::from_fn(move || {
            let block = self.tree.first(from, reaches)?;
            from = block.index + 1;
            Some(block)
        })
    }

    /// Gives `take` the matches of a clean block that stand.
    fn rescan(
        &self,
        text: Text,
        scanner: &mut dyn Scanner,
        Located { index, before }: Located,
        wanted_from: usize,
        take: &mut dyn FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let block = before.len..before.len + self.tree.blocks()[index].len;
        let (mut judge, required) = (Judge::new(&self.searcher, text), self.required_penalty());
        let mut output = Output {
            wanted_from,
            floor: before.floor.unwrap_or(0),
            take: &mut |found| match required {
                Some(penalty) if judge.penalty_up_to(found, penalty).is_none() => {
                    ControlFlow::Continue(())
                }
                _ => take(found),
            },
        };
        let (is_last, entry) = (index + 1 == self.carries.len(), &self.carries[index].entry);
        scanner.scan(block, is_last, entry, &mut output).map(drop)
    }
}

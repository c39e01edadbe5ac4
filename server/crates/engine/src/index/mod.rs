//! Keeps the results of a search current while the text is edited.

mod parallel;
mod repair;
mod tree;

use std::ops::{ControlFlow, Range};

use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::scan::{Carry, Output, Scanner};
use crate::searcher::{Searcher, touching};
use crate::text::Text;
use tree::{Place, Summary, Tree};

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
            std::iter::successors(self.tree.first(0, has_read), |place| {
                self.tree.first(place.index + 1, has_read)
            })
            .map(|place| (place.index, place.before.len))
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
        Ok(self.tree.total().count)
    }

    /// Visits, in order, the matches that overlap or touch `range`.
    pub fn for_each<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        range: Range<usize>,
        cancel: &Cancel,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        Halt::finish(self.visit(text, range, u64::MAX, cancel, &mut visit))
    }

    /// Visits the same matches as [`for_each`](Self::for_each), by distance and then in order.
    pub fn best<'t>(
        &mut self,
        text: impl Into<Text<'t>>,
        range: Range<usize>,
        cancel: &Cancel,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let text = text.into();
        self.repair(text, cancel)?;
        let mut flow = ControlFlow::Continue(());
        for distance in 0..=self.searcher.max_distance() {
            let mut at_distance = |found: Match| {
                if found.distance == distance {
                    flow = visit(found);
                }
                flow
            };
            Halt::finish(self.visit(text, range.clone(), 1 << distance, cancel, &mut at_distance))?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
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
        let (mut next, mut rank) = (self.first_reaching(0, offset, u64::MAX), None);
        while let Some(place) = next.filter(|_| rank.is_none()) {
            let mut passed = place.before.count;
            let mut take = |found: Match| {
                if found.end >= offset && found.start >= offset {
                    rank = Some(passed);
                    return ControlFlow::Break(());
                }
                passed += 1;
                ControlFlow::Continue(())
            };
            Halt::finish(self.rescan(&mut *scanner, place, offset, &mut take))?;
            next = self.first_reaching(place.index + 1, offset, u64::MAX);
        }
        Ok(rank.unwrap_or(self.tree.total().count))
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
        let Some(place) = self
            .tree
            .first(0, |before, run| before.count + run.count > rank)
        else {
            return Ok(None);
        };
        let (mut ranks, mut nth) = (place.before.count.., None);
        let mut take = |found| {
            nth = Some(found);
            if ranks.next() == Some(rank) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        Halt::finish(self.rescan(
            &mut *self.searcher.scanner(text, cancel),
            place,
            0,
            &mut take,
        ))?;
        Ok(nth)
    }

    /// The first block from `from` on that may have a match, at one of the distances, that ends at or after `offset`.
    fn first_reaching(&self, from: usize, offset: usize, distances: u64) -> Option<Place> {
        self.tree.first(from, |before, run| {
            run.distances & distances != 0
                && run.floor.is_some_and(|floor| before.len + floor >= offset)
        })
    }

    fn visit(
        &self,
        text: Text,
        range: Range<usize>,
        distances: u64,
        cancel: &Cancel,
        visit: &mut dyn FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let mut scanner = self.searcher.scanner(text, cancel);
        let mut from = 0;
        while let Some(place) = self.first_reaching(from, range.start, distances) {
            cancel.check()?;
            self.rescan(
                &mut *scanner,
                place,
                range.start,
                &mut touching(&range, &mut *visit),
            )?;
            from = place.index + 1;
        }
        Ok(())
    }

    fn rescan(
        &self,
        scanner: &mut dyn Scanner,
        place: Place,
        wanted_from: usize,
        take: &mut dyn FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let Place { index, before } = place;
        let block = before.len..before.len + self.tree.blocks()[index].len;
        let mut output = Output {
            wanted_from,
            floor: before.floor.unwrap_or(0),
            take,
        };
        scanner
            .scan(
                block,
                index + 1 == self.carries.len(),
                &self.carries[index].entry,
                &mut output,
            )
            .map(drop)
    }
}

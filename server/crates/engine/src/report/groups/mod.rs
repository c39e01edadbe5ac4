//! The groups of a match that is already known.

mod approximate;
mod origin;

use std::ops::Range;
use std::sync::OnceLock;

use derivex_syntax::Kind;

use crate::automaton::dfa::NOWHERE;
use crate::backtrack::{Backtracker, Program, Purpose};
use crate::error::{Cancel, Error};
use crate::fold::Surroundings;
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::Text;

type Group = Option<Range<usize>>;

/// What a query needs for reading groups. It is made when the first group is asked for.
pub(crate) struct GroupPrograms {
    exact: Program,
    /// Whether `\K` or `\G` makes a match's range too little to go on.
    needs_origin: bool,
    /// The search without `\K`.
    whole: OnceLock<Result<Searcher, Error>>,
    /// The program for the nearest word of an approximate match.
    nearest: OnceLock<Program>,
}

impl Searcher {
    /// The range of a match of this search, and then of each group that took part in it.
    ///
    /// The groups of an approximate match are those of the nearest word, carried over to the text.
    /// For many matches of one text, a [`group_reader`](Self::group_reader) is quicker.
    pub fn captures<'t>(
        &self,
        text: impl Into<Text<'t>>,
        found: Match,
        cancel: &Cancel,
    ) -> Result<Vec<Option<Range<usize>>>, Error> {
        let mut groups: Vec<Group> = (0..self.group_names().len() + 1).map(|_| None).collect();
        GroupFinder::new(self, text.into(), cancel).find(found, &mut groups)?;
        Ok(groups)
    }

    /// Reads the groups of any number of this search's matches in one text.
    ///
    /// ```
    /// use derivex_engine::{Cancel, Query, Searcher};
    ///
    /// let (text, cancel) = ("width=80 height=24", Cancel::new());
    /// let searcher = Searcher::new(&Query::new(r"(\w+)=(\d+)"))?;
    /// let mut reader = searcher.group_reader(text, &cancel);
    /// let mut values = Vec::new();
    /// for found in searcher.find_all(text)? {
    ///     values.extend(reader.read(found)?[2].clone().map(|value| &text[value]));
    /// }
    /// assert_eq!(values, ["80", "24"]);
    /// # Ok::<(), derivex_engine::Error>(())
    /// ```
    pub fn group_reader<'a>(
        &'a self,
        text: impl Into<Text<'a>>,
        cancel: &'a Cancel,
    ) -> GroupReader<'a> {
        GroupReader {
            finder: GroupFinder::new(self, text.into(), cancel),
            groups: vec![None; self.group_names().len() + 1],
        }
    }

    #[inline]
    fn group_programs(&self) -> &GroupPrograms {
        self.0.groups.get_or_init(|| {
            let root = &self.0.pattern.root;
            GroupPrograms {
                exact: Program::new(root, Purpose::Groups, self.0.options.reading),
                needs_origin: root.has(|kind| matches!(kind, Kind::ResetStart | Kind::SearchStart)),
                whole: OnceLock::new(),
                nearest: OnceLock::new(),
            }
        })
    }
}

/// Reads the groups of a search's matches in one text. [`Searcher::group_reader`] makes one.
///
/// It allocates nothing for an ordinary match, and remembers what it has learnt about the text, so
/// that a lookaround that reads far is not read again for each match.
pub struct GroupReader<'a> {
    finder: GroupFinder<'a>,
    groups: Vec<Group>,
}

impl GroupReader<'_> {
    /// The range of a match, and then of each group that took part in it, as [`Searcher::captures`] gives them.
    pub fn read(&mut self, found: Match) -> Result<&[Option<Range<usize>>], Error> {
        self.groups.fill(None);
        self.finder.find(found, &mut self.groups)?;
        Ok(&self.groups)
    }
}

impl std::fmt::Debug for GroupReader<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("GroupReader")
            .finish_non_exhaustive()
    }
}

struct GroupFinder<'a> {
    searcher: &'a Searcher,
    text: Text<'a>,
    cancel: &'a Cancel,
    backtracker: Option<Box<Backtracker<'a>>>,
    /// The folded text round the last match, if the search folds the text.
    surroundings: Option<Box<Surroundings<'a>>>,
    /// The end of the last match that was read, from which the search can be taken up again.
    last_end: usize,
}

impl<'a> GroupFinder<'a> {
    #[inline]
    fn new(searcher: &'a Searcher, text: Text<'a>, cancel: &'a Cancel) -> Self {
        GroupFinder {
            searcher,
            text,
            cancel,
            backtracker: None,
            surroundings: None,
            last_end: 0,
        }
    }

    /// Sets `groups`, which must all be unset.
    #[inline]
    fn find(&mut self, found: Match, groups: &mut [Group]) -> Result<(), Error> {
        match groups.len() > 1 && !self.searcher.0.pattern.folding.is_identity() {
            true => self.find_by_folding(found, groups),
            false => self.find_in_text(found, groups),
        }
    }

    /// Finds the groups in the folded text. A character that two groups share goes to the first.
    #[inline(never)]
    fn find_by_folding(&mut self, found: Match, groups: &mut [Group]) -> Result<(), Error> {
        let (searcher, text) = (self.searcher, self.text);
        let surroundings =
            (self.surroundings).get_or_insert_with(|| Box::new(Surroundings::new(searcher, text)));
        let (folded, excerpt) = surroundings.fold_round(found);
        GroupFinder::new(searcher, excerpt.text(), self.cancel).find_in_text(folded, groups)?;
        for group in groups.iter_mut().flatten() {
            *group = excerpt.to_original(group.start).end..excerpt.to_original(group.end).end;
        }
        groups[0] = Some(found.range());
        Ok(())
    }

    #[inline]
    fn find_in_text(&mut self, found: Match, groups: &mut [Group]) -> Result<(), Error> {
        if groups.len() > 1 {
            let programs = self.searcher.group_programs();
            if found.distance > 0 {
                self.find_approximate(found, groups)?;
            } else if programs.needs_origin {
                self.find_from_origin(found, groups)?;
            } else {
                self.find_exact(&programs.exact, found.range(), NOWHERE, groups)?;
            }
        }
        groups[0] = Some(found.range());
        Ok(())
    }

    /// The same for an attempt that matched `span`, with `\G` at `search_start`.
    #[inline(always)]
    fn find_exact(
        &mut self,
        program: &'a Program,
        span: Range<usize>,
        search_start: usize,
        groups: &mut [Group],
    ) -> Result<(), Error> {
        match program.place_groups(self.text, span.clone(), groups) {
            true => Ok(()),
            false => self.backtrack(program, span, search_start, groups),
        }
    }

    #[inline(never)]
    fn backtrack(
        &mut self,
        program: &'a Program,
        span: Range<usize>,
        search_start: usize,
        groups: &mut [Group],
    ) -> Result<(), Error> {
        let new = || Box::new(Backtracker::new(program, self.text, self.cancel));
        if !self
            .backtracker
            .get_or_insert_with(new)
            .groups(span, search_start, groups)?
        {
            groups.fill(None);
        }
        Ok(())
    }
}

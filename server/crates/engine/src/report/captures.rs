//! What can be said of one match: its groups, and how it differs from the pattern.

use std::ops::Range;

use crate::automaton::dfa::Walker;
use crate::automaton::shared::{Entries, Machine};
use crate::automaton::term::{Builder, TermId};
use crate::backtrack::{Backtracker, Program};
use crate::error::{Cancel, Error};
use crate::query::Match;
use crate::query::lower::relax;
use crate::report::align::{Alignment, Column, nearest};
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

/// The pattern as a term, whichever scanner the search itself uses.
pub(crate) struct Explainer {
    pub machine: Machine,
    pub root: TermId,
}

impl Searcher {
    /// The range of a match of this search, and then of each group that took part in it.
    ///
    /// The groups of an approximate match are those of the nearest word, carried over to the text.
    pub fn captures<'t>(
        &self,
        text: impl Into<Text<'t>>,
        found: Match,
        cancel: &Cancel,
    ) -> Result<Vec<Option<Range<usize>>>, Error> {
        let (text, mut captures) = (text.into(), vec![Some(found.range())]);
        if self.group_names().is_empty() {
            return Ok(captures);
        }
        let program = self
            .0
            .groups
            .get_or_init(|| Program::new(&self.0.pattern.root, self.group_names().len()));
        let backtracker = Backtracker::new(cancel);
        if found.distance == 0 {
            captures.extend(backtracker.groups(
                program,
                &mut Reader::new(text, self.0.options.reading),
                found.range(),
                true,
            )?);
            return Ok(captures);
        }
        let columns = self.columns(text, found, cancel)?;
        let word: String = columns.iter().filter_map(|column| column.letter).collect();
        let groups = backtracker.groups(
            program,
            &mut Reader::new(Text::from(&word), Reading::default()),
            0..word.len(),
            false,
        )?;
        let in_text = |offset: usize| {
            let (mut in_word, mut in_text) = (0, found.start);
            // An extra symbol goes with the letter before it, so that no group loses it.
            for column in columns.iter().take_while(|_| offset > 0) {
                in_word += column.letter.map_or(0, char::len_utf8);
                if in_word > offset {
                    break;
                }
                in_text += column.width;
            }
            in_text
        };
        captures.extend(
            groups
                .into_iter()
                .map(|group| group.map(|group| in_text(group.start)..in_text(group.end))),
        );
        Ok(captures)
    }

    /// The word of the pattern that is nearest to a match of this search, and the edits between them.
    pub fn alignment<'t>(
        &self,
        text: impl Into<Text<'t>>,
        found: Match,
    ) -> Result<Alignment, Error> {
        let text = text.into();
        if found.distance == 0 {
            return Ok(Alignment {
                distance: 0,
                word: Reader::new(text, Reading::default()).string(found.range()),
                edits: Vec::new(),
            });
        }
        Ok(Alignment::of(
            &self.columns(text, found, &Cancel::new())?,
            found.start,
        ))
    }

    pub(crate) fn explainer(&self) -> Result<&Explainer, Error> {
        let build = || {
            let options = self.0.options;
            let mut builder = Builder::new(options.metric);
            let root = builder.build(&relax(&self.0.pattern.root), false);
            Ok(Explainer {
                machine: Machine::new(builder, Entries::default(), options.reading, true)?,
                root,
            })
        };
        self.0
            .explainer
            .get_or_init(build)
            .as_ref()
            .map_err(Error::clone)
    }

    fn columns(&self, text: Text, found: Match, cancel: &Cancel) -> Result<Vec<Column>, Error> {
        let explainer = self.explainer()?;
        let mut walker = Walker::new(&explainer.machine, text, cancel);
        let columns = nearest(
            &mut walker,
            explainer.root,
            found.range(),
            self.0.options.metric,
            found.distance,
        )?;
        columns.ok_or_else(|| Error::Limit("the text there is not a match of this search".into()))
    }
}

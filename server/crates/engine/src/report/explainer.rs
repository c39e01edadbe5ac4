//! How a match differs from the pattern.

use std::ops::Range;

use crate::automaton::dfa::Walker;
use crate::automaton::shared::{Entries, Machine};
use crate::automaton::term::{Builder, TermId};
use crate::error::{Cancel, Error, Halt};
use crate::fold::{Surroundings, without_accents};
use crate::query::Match;
use crate::query::lower::relax;
use crate::report::align::{Alignment, Column, Role, align_phrase, nearest};
use crate::scan::Options;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

/// With no more edits than this, the nearest word is quick to find among the derivatives.
const FEW_EDITS: u32 = 3;

/// The pattern as a term, whichever scanner the search itself uses.
pub(crate) struct Explainer {
    pub machine: Machine,
    pub root: TermId,
}

impl Searcher {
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
        let cancel = Cancel::new();
        if self.0.pattern.folding.is_identity() {
            return Ok(Alignment::of(
                &self.columns(text, found, &cancel)?,
                found.start,
            ));
        }
        let mut surroundings = Surroundings::new(self, text);
        let (folded, excerpt) = surroundings.fold_round(found);
        let mut columns = self.columns(excerpt.text(), folded, &cancel)?;
        // A letter that needs no edit is spelled as in the text, with its accent.
        let mut at = folded.start;
        for column in &mut columns {
            let original = excerpt
                .exactly(at..at + column.width)
                .filter(|_| column.role == Role::Kept);
            let letter = original.and_then(|range| text.slice(range).chars().next());
            if letter.map(without_accents) == column.letter {
                column.letter = letter;
            }
            at += column.width;
        }
        let mut alignment = Alignment::of(&columns, folded.start);
        for edit in &mut alignment.edits {
            edit.text = excerpt.covering(&edit.text);
        }
        Ok(alignment)
    }

    /// The distance of a piece of a folded text, if it is within the search's own.
    pub(crate) fn distance(
        &self,
        text: Text,
        piece: Range<usize>,
        cancel: &Cancel,
    ) -> Result<Option<u32>, Halt> {
        let explainer = self.explainer().map_err(|_| Halt::TooManyTerms)?;
        let mut walker = Walker::new(&explainer.machine, text, cancel);
        let Options { metric, edits, .. } = self.0.options;
        let columns = nearest(&mut walker, explainer.root, piece, metric, edits)?;
        Ok(columns.map(|columns| Alignment::of(&columns, 0).distance))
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

    pub(crate) fn columns(
        &self,
        text: Text,
        found: Match,
        cancel: &Cancel,
    ) -> Result<Vec<Column>, Error> {
        let Options {
            reading, metric, ..
        } = self.0.options;
        if found.distance > FEW_EDITS
            && let Some(columns) = align_phrase(
                &self.0.pattern.root,
                &mut Reader::new(text, reading),
                found,
                metric,
            )
        {
            return Ok(columns);
        }
        let explainer = self.explainer()?;
        let mut walker = Walker::new(&explainer.machine, text, cancel);
        let columns = nearest(
            &mut walker,
            explainer.root,
            found.range(),
            metric,
            found.distance,
        )?;
        columns.ok_or_else(|| Error::Limit("the text there is not a match of this search".into()))
    }
}

//! How a match differs from the pattern.

use crate::automaton::dfa::Walker;
use crate::automaton::shared::{Entries, Machine};
use crate::automaton::term::{Builder, TermId};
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

    pub(crate) fn columns(
        &self,
        text: Text,
        found: Match,
        cancel: &Cancel,
    ) -> Result<Vec<Column>, Error> {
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

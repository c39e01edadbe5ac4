//! The one way for explanations and lints to ask whether a pattern matches a text.
//!
//! The verdict, the groups and the derivatives all come from the tree that a search would run, read
//! as the pattern's host reads it, so they cannot disagree about case, line breaks or anything else.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use derivex_syntax::{Assertion, Kind, Node, Pattern, Syntax};

use super::Derivatives;
use crate::{Cancel, Error, Match, Searcher};

/// Where in a text a match must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Anywhere.
    Anywhere,
    /// At its start.
    Start,
    /// From its start to its end.
    Whole,
}

/// A parsed pattern, ready to be tried on texts.
pub struct Matcher {
    pattern: Pattern,
    syntax: Syntax,
    /// One for each [`Extent`], compiled when it is first asked for.
    searchers: [OnceLock<Result<Searcher, Error>>; 3],
    derivatives: OnceLock<Result<Derivatives, Error>>,
}

impl Matcher {
    /// Nothing is compiled yet, so a pattern that cannot be run fails each question instead.
    pub fn new(pattern: Pattern, syntax: Syntax) -> Matcher {
        let (searchers, derivatives) = Default::default();
        Matcher {
            pattern,
            syntax,
            searchers,
            derivatives,
        }
    }

    /// The first match.
    pub fn find(
        &self,
        text: &str,
        extent: Extent,
        cancel: &Cancel,
    ) -> Result<Option<Match>, Error> {
        let mut first = None;
        self.searcher(extent)?
            .for_each(text, 0..text.len(), cancel, |found| {
                first = Some(found);
                ControlFlow::Break(())
            })?;
        // `(*ACCEPT)` passes over the assertion at the end.
        Ok(first.filter(|found| extent != Extent::Whole || found.end == text.len()))
    }

    /// Whether there is a match.
    pub fn is_match(&self, text: &str, extent: Extent, cancel: &Cancel) -> Result<bool, Error> {
        Ok(self.find(text, extent, cancel)?.is_some())
    }

    /// The range of the first match, and then of each group that took part in it.
    pub fn captures(
        &self,
        text: &str,
        extent: Extent,
        cancel: &Cancel,
    ) -> Result<Option<Vec<Option<Range<usize>>>>, Error> {
        let found = self.find(text, extent, cancel)?;
        let captures = |found| self.searcher(extent)?.captures(text, found, cancel);
        found.map(captures).transpose()
    }

    /// The derivatives of the tree that gives the verdicts.
    pub fn derivatives(&self) -> Result<&Derivatives, Error> {
        let build = || Derivatives::new(self.searcher(Extent::Anywhere)?, Some(&self.pattern.root));
        self.derivatives
            .get_or_init(build)
            .as_ref()
            .map_err(Error::clone)
    }

    /// The search itself, for all the matches and for replacing them.
    pub fn searcher(&self, extent: Extent) -> Result<&Searcher, Error> {
        let compile = || {
            let at = |assertion| Node::from(Kind::Assertion(assertion));
            let mut pattern = self.pattern.clone();
            pattern.root = match extent {
                Extent::Anywhere => pattern.root,
                Extent::Start => Kind::Concat(vec![at(Assertion::TextStart), pattern.root]).into(),
                Extent::Whole => Kind::Concat(vec![
                    at(Assertion::TextStart),
                    pattern.root,
                    at(Assertion::TextEnd),
                ])
                .into(),
            };
            super::searcher(pattern, self.syntax)
        };
        let compiled = self.searchers[extent as usize].get_or_init(compile);
        compiled.as_ref().map_err(Error::clone)
    }
}

//! Which approximate matches are most likely to be what was meant.

mod rule;

use std::ops::ControlFlow;

pub(crate) use rule::Rule;

use crate::error::{Cancel, Error, Halt};
use crate::fold::{Excerpt, Margins};
use crate::query::Match;
use crate::scan::Output;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

/// How implausible a match is: the lower, the likelier that it is what was meant.
///
/// Only the order of two penalties from one query has a meaning, and the rule may be refined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Penalty(u32);

impl Penalty {
    /// That of every exact match, and lower than any other.
    pub const EXACT: Penalty = Penalty(0);
    /// Higher than that of any match.
    pub const MAX: Penalty = Penalty(u32::MAX);

    /// Compares by `points`, then by `distance`, and then by `ties`, which is below 4.
    fn new(points: u32, distance: u32, ties: u32) -> Self {
        Penalty(points << 16 | distance << 2 | ties)
    }

    /// The lowest that a match at this distance can have.
    pub(crate) fn least_at(distance: u32) -> Self {
        Penalty::new(distance, distance, 0)
    }
}

/// The highest penalty that a match of a search may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ceiling {
    Fixed(Penalty),
    /// The lowest penalty in the text.
    Best,
}

impl Ceiling {
    pub const NONE: Ceiling = Ceiling::Fixed(Penalty::MAX);

    /// The part of it that does not depend on the text.
    pub fn fixed(self) -> Penalty {
        match self {
            Ceiling::Fixed(ceiling) => ceiling,
            Ceiling::Best => Penalty::MAX,
        }
    }
}

/// Gives the matches in one text their penalties.
pub(crate) struct Judge<'a> {
    searcher: &'a Searcher,
    pub reader: Reader<'a>,
    excerpt: Excerpt,
}

impl<'a> Judge<'a> {
    pub fn new(searcher: &'a Searcher, text: Text<'a>) -> Self {
        let reader = Reader::new(text, Reading::default());
        Judge {
            searcher,
            reader,
            excerpt: Excerpt::default(),
        }
    }

    pub fn penalty(&mut self, found: Match) -> Penalty {
        if found.distance == 0 {
            return Penalty::EXACT;
        }
        let compiled = &self.searcher.0;
        let rule = compiled
            .rule
            .get_or_init(|| Rule::new(&compiled.pattern.root));
        self.excerpt.fill(
            compiled.pattern.folding,
            &mut self.reader,
            &found.range(),
            Margins::NONE,
        );
        let [start, end] = [found.start, found.end].map(|offset| self.excerpt.to_folded(offset));
        let spelling = self.excerpt.text().slice(start..end);
        rule.penalty(&mut self.reader, found, &spelling)
    }

    /// The penalty of a match, unless it is above `ceiling`. The distance alone often shows that.
    #[inline]
    pub fn penalty_up_to(&mut self, found: Match, ceiling: Penalty) -> Option<Penalty> {
        (Penalty::least_at(found.distance) <= ceiling)
            .then(|| self.penalty(found))
            .filter(|&penalty| penalty <= ceiling)
    }
}

impl Searcher {
    /// How implausible a match of this search is.
    pub fn penalty<'t>(&self, text: impl Into<Text<'t>>, found: Match) -> Penalty {
        Judge::new(self, text.into()).penalty(found)
    }

    /// The lowest penalty of any match in a text, if it has a match.
    pub fn least_penalty<'t>(
        &self,
        text: impl Into<Text<'t>>,
        cancel: &Cancel,
    ) -> Result<Option<Penalty>, Error> {
        let least = self.find_least_penalty(text.into(), cancel)?;
        Ok((least < Penalty::MAX).then_some(least))
    }

    pub(crate) fn find_least_penalty(&self, text: Text, cancel: &Cancel) -> Result<Penalty, Halt> {
        let (mut judge, mut least) = (Judge::new(self, text), Penalty::MAX);
        let mut output = Output {
            wanted_from: 0,
            floor: 0,
            take: &mut |found| {
                least = judge.penalty_up_to(found, least).unwrap_or(least);
                match least {
                    Penalty::EXACT => ControlFlow::Break(()),
                    _ => ControlFlow::Continue(()),
                }
            },
        };
        let all = self.up_to_penalty(self.1.fixed());
        match all.scan(text, 0, 0..usize::MAX, cancel, &mut output) {
            Ok(()) | Err(Halt::Satisfied) => Ok(least),
            Err(halt) => Err(halt),
        }
    }

    /// The same search, which keeps the matches whose penalty is at most `ceiling` in place of the
    /// [`best`](crate::Query::best) ones of each text. This finds the best matches of several texts:
    ///
    /// ```
    /// use derivex_engine::{Cancel, Fuzzy, Query, Searcher};
    ///
    /// let mut query = Query::new("recieve");
    /// query.fuzzy = Some(Fuzzy::default());
    /// let (searcher, cancel) = (Searcher::new(&query)?, Cancel::new());
    /// let texts = ["I believe so", "to relieve, to receive"];
    /// let mut penalties = Vec::new();
    /// for text in texts {
    ///     penalties.extend(searcher.least_penalty(text, &cancel)?);
    /// }
    /// let best = searcher.up_to_penalty(*penalties.iter().min().unwrap());
    /// assert_eq!(best.find_all(texts[0])?, []);
    /// assert_eq!(best.find_all(texts[1])?[0].range(), 15..22);
    /// # Ok::<(), derivex_engine::Error>(())
    /// ```
    pub fn up_to_penalty(&self, ceiling: Penalty) -> Searcher {
        Searcher(self.0.clone(), Ceiling::Fixed(ceiling))
    }

    /// Whether a match stands only if the text has no more plausible one.
    pub fn keeps_only_best(&self) -> bool {
        self.1 == Ceiling::Best
    }
}

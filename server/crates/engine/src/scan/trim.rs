//! Gives back the punctuation and spaces that an approximate match took only because they were free.

use derivex_syntax::Node;

use crate::automaton::dfa::{Goal, Mode, Walker};
use crate::automaton::shared::{Entries, Entry};
use crate::automaton::term::{Around, Builder, Symbol, TermId};
use crate::error::Halt;
use crate::query::Match;

/// What is needed to trim the matches of one pattern.
pub(super) struct Edges {
    pub forward: TermId,
    pub backward: TermId,
    /// For each distance, the pattern within that many edits.
    within: Vec<Entry>,
}

impl Edges {
    pub fn new(root: &Node, edits: u32, builder: &mut Builder, entries: &mut Entries) -> Self {
        let (forward, backward) = (builder.build(root, false), builder.build(root, true));
        let within = (0..=edits)
            .map(|edits| entries.anchored(builder.terms.fuzzy(forward, edits), Mode::All))
            .collect();
        Edges {
            forward,
            backward,
            within,
        }
    }

    /// Gives back what it can at the start, and then at the end.
    #[inline]
    pub fn trim(&self, walker: &mut Walker, mut found: Match) -> Result<Match, Halt> {
        if found.distance == 0 {
            return Ok(found);
        }
        while let Some((first, start)) = walker.reader.symbol_at(found.start)
            && self.can_spare(walker, self.forward, first, Match { start, ..found })?
        {
            found.start = start;
        }
        while let Some((last, end)) = walker.reader.symbol_before(found.end)
            && self.can_spare(walker, self.backward, last, Match { end, ..found })?
        {
            found.end = end;
        }
        Ok(found)
    }

    #[inline]
    fn can_spare(
        &self,
        walker: &mut Walker,
        pattern: TermId,
        symbol: char,
        rest: Match,
    ) -> Result<bool, Halt> {
        if rest.start >= rest.end
            || symbol.is_ascii_alphanumeric()
            || regex_syntax::is_word_character(symbol)
        {
            return Ok(false);
        }
        if walker.find::<false>(
            self.within[rest.distance as usize],
            rest.start,
            rest.end,
            Goal::Last,
        )? != Some(rest.end)
        {
            return Ok(false);
        }
        let class = Symbol::Imagined(walker.machine.alphabet.class_of(symbol));
        let derivative = walker.machine.deriving(&[], |deriving| {
            deriving.derive(pattern, Around::Anywhere, class)
        });
        Ok(derivative
            .map_err(|_| Halt::TooManyTerms)?
            .iter()
            .all(|&rest| rest == TermId::ACCEPT))
    }
}

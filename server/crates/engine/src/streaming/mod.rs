//! Searches a text that arrives in blocks of whole lines, such as a pipe or a large file.
//!
//! A match is *settled* once no text that may still come can change it. With `error\s+\d+` and the
//! text `error 1⏎error⏎`, the first match is settled, but the second `error` starts a *partial
//! match*: an attempt that reached the end of the text while it could still go on. Every match that
//! starts before the first partial match is settled, and the text from there on must be held until
//! more has come.
//!
//! This module is for Derivex's own binary. Nothing here is promised to stay.

mod lines;
mod partial;

pub use lines::for_each_matching_line;

use std::ops::ControlFlow;

use derivex_syntax::{Assertion, Kind, Lengths, Node};

use crate::automaton::dfa::{Goal, Mode, Walker};
use crate::automaton::shared::{Entries, Entry, Machine};
use crate::automaton::term::Builder;
use crate::error::{Cancel, Error};
use crate::fold::{Excerpt, Folding, Margins};
use crate::query::Match;
use crate::query::lower::relax;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};
use partial::{End, LineBreaks, PADDING, allowing_partial_matches};

/// Tells how much of a text that will go on is settled, for a pattern that can span lines.
pub struct Settler {
    searcher: Searcher,
    /// Runs backwards from the end of the text, and accepts wherever a partial match may start.
    machine: Machine,
    backward: Entry,
    /// The search with partial matches allowed, and the padding that those run into. Unlike the
    /// backward automaton it knows which alternative is preferred, and so that `a.*?b` stops at `b`.
    forward: Option<(Searcher, String)>,
    context: usize,
}

impl Settler {
    /// `None` if nothing is settled before the text has ended.
    pub fn new(searcher: &Searcher) -> Option<Settler> {
        let (pattern, options) = (&searcher.0.pattern, searcher.0.options);
        let (is_folded, breaks) = (
            !pattern.folding.is_identity(),
            LineBreaks::after(pattern.folding),
        );
        if searcher.keeps_only_best()
            || (is_folded && searcher.has_hidden_rivals())
            || pattern.root.has(depends_on_whole_text)
        {
            return None;
        }
        let partial = allowing_partial_matches(&relax(&pattern.root), End::OfText, breaks);
        let (mut builder, mut entries) = (Builder::new(options.metric), Entries::default());
        let mirrored = builder.build(&partial, true);
        let backward = entries.anchored(builder.terms.fuzzy(mirrored, options.edits), Mode::All);

        let is_boolean = |kind: &Kind| matches!(kind, Kind::Intersection(_) | Kind::Complement(_));
        let has_plain_order = !searcher.has_hidden_rivals()
            && !options.overlapping
            && !is_folded
            && !pattern
                .root
                .has(|kind| kind.needs_backtracking() || is_boolean(kind));
        let forward = has_plain_order.then(|| {
            let root = allowing_partial_matches(&pattern.root, End::Padded, breaks);
            let padding = String::from(PADDING).repeat(pattern.root.expanded_size() + 2);
            Some((searcher.with_root(root).ok()?, padding))
        });
        Some(Settler {
            searcher: searcher.clone(),
            machine: Machine::new(builder, entries, options.reading, options.edits > 0).ok()?,
            backward,
            forward: forward.flatten(),
            context: context(&pattern.root, pattern.folding)?,
        })
    }

    /// How many bytes before the start of a line its matches may depend on.
    pub fn context(&self) -> usize {
        self.context
    }

    /// Whether matches may overlap, so that an empty one may directly follow another.
    pub fn is_overlapping(&self) -> bool {
        self.searcher.0.options.overlapping
    }

    /// Cuts `text`, which ends in a line break and will go on, at the start of a line.
    ///
    /// `matches` are those that a search from `from` finds if the text ends here. Those that start
    /// before the cut are kept. They are settled and end by the cut, so a search that starts afresh
    /// at the cut finds all the later ones.
    pub fn cut(
        &self,
        text: &str,
        from: usize,
        matches: &mut Vec<Match>,
        cancel: &Cancel,
    ) -> Result<usize, Error> {
        let line_start = |offset: usize| lines::start(text, from, offset);
        let mut cut = line_start(self.first_partial_match(text, from, matches, cancel)?);
        while self.searcher.has_hidden_rivals()
            && let earlier = self.earliest_candidate(&text[..cut], from, cancel)?
            && earlier < cut
        {
            cut = line_start(earlier);
        }
        for found in matches.iter().rev() {
            if found.start < cut && cut < found.end {
                cut = line_start(found.start);
            }
        }
        matches.truncate(matches.partition_point(|found| found.start < cut));
        Ok(cut)
    }

    /// The start of the first partial match, or an offset before it; the end if there is none.
    fn first_partial_match(
        &self,
        text: &str,
        from: usize,
        matches: &[Match],
        cancel: &Cancel,
    ) -> Result<usize, Error> {
        let options = self.searcher.0.options;
        let mut start = self.earliest_candidate(text, from, cancel)?;
        // No attempt starts inside a settled match: the quote that closes `"a"` opens nothing.
        while !self.searcher.has_hidden_rivals()
            && !options.overlapping
            && let Some(last) = matches[..matches.partition_point(|it| it.start < start)].last()
            && last.end > start
        {
            start = self.earliest_candidate(text, last.end, cancel)?;
        }
        let holds_back_a_match = matches.last().is_some_and(|last| last.start >= start);
        let Some((forward, padding)) = self.forward.as_ref().filter(|_| holds_back_a_match) else {
            return Ok(start);
        };
        let base =
            text.floor_char_boundary(lines::start(text, 0, start).saturating_sub(self.context));
        if text[base..].contains(PADDING) {
            return Ok(start);
        }
        let (padded, end) = ([&text[base..], padding].concat(), text.len() - base);
        let mut first = text.len();
        forward.for_each_from(&padded, start - base, 0..end, cancel, |found| {
            if found.end <= end {
                return ControlFlow::Continue(());
            }
            first = base + found.start;
            ControlFlow::Break(())
        })?;
        Ok(first)
    }

    /// The first offset from `floor` on at which a partial match could start, whatever is preferred.
    fn earliest_candidate(
        &self,
        text: &str,
        floor: usize,
        cancel: &Cancel,
    ) -> Result<usize, Error> {
        let walk_back = |text: Text, floor: usize| {
            let mut walker = Walker::new(&self.machine, text, cancel);
            walker.find::<true>(self.backward, text.len(), floor, Goal::Last)
        };
        let folding = self.searcher.0.pattern.folding;
        if folding.is_identity() {
            return Ok(walk_back(text.into(), floor)?.unwrap_or(text.len()));
        }
        let (mut excerpt, mut reader) = (
            Excerpt::default(),
            Reader::new(text.into(), Reading::default()),
        );
        excerpt.fill(folding, &mut reader, &(floor..text.len()), Margins::USUAL);
        let start = walk_back(excerpt.text(), excerpt.to_folded(floor))?;
        Ok(start.map_or(text.len(), |start| {
            excerpt.to_original(start).start.max(floor)
        }))
    }
}

impl Searcher {
    /// Whether a match can be displaced by one that is not reported: by a better approximate match,
    /// or by one of another spelling. No attempt at all may then cross a cut.
    fn has_hidden_rivals(&self) -> bool {
        self.max_distance() > 0 || self.0.spellings.is_some()
    }
}

/// Whether a construct makes a match depend on where the search began, or reads text in a way
/// that a relaxed pattern does not show.
fn depends_on_whole_text(kind: &Kind) -> bool {
    match kind {
        Kind::SearchStart | Kind::ResetStart | Kind::Verb(_) => true,
        Kind::Look { body, behind, .. } => body.has(|inner| {
            inner.needs_backtracking()
                || (*behind && matches!(inner, Kind::Look { behind: false, .. }))
        }),
        Kind::Complement(body) => {
            body.has(|inner| matches!(inner, Kind::Look { behind: false, .. }))
        }
        _ => false,
    }
}

/// How many bytes before the start of a line the pattern can read; `None` if there is no bound.
fn context(root: &Node, folding: Folding) -> Option<usize> {
    // One symbol is at most a character of four bytes, or CRLF.
    const SYMBOL: usize = 4;
    // White space at the start of a line may be folded together with the line break before it.
    let mut bytes = if folding.joins_lines() { SYMBOL } else { 0 };
    for node in root.descendants() {
        match &node.kind {
            Kind::Assertion(Assertion::TextStart | Assertion::LineStart(_)) => bytes += SYMBOL,
            Kind::Look {
                body, behind: true, ..
            } if LineBreaks::after(folding).can_be_in(body) => {
                // One folded symbol may stand for any number of bytes.
                if !folding.is_identity() {
                    return None;
                }
                let longest = Some(body.lengths().max).filter(|&max| max != Lengths::INFINITE)?;
                bytes = bytes.checked_add((longest + 1).checked_mul(SYMBOL)?)?;
            }
            _ => {}
        }
    }
    Some(bytes)
}

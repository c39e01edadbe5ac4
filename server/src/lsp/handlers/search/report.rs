//! A match as the protocol spells it, with the details that were asked for.

use derivex_engine::{GroupReader, Match, Replacement, Searcher};

use super::replace::Replacer;
use crate::lsp::protocol::position::Range;
use crate::lsp::protocol::search::{self as protocol, Detail, Edit, Group, Line};
use crate::lsp::state::locator::Locator;
use crate::lsp::{Cancel, Document, Failure, Result};

/// How many characters of a long line are shown.
const EXCERPT: usize = 200;

/// How many of those come before the match, unless the line ends soon after it.
const LEAD: usize = 40;

/// Describes matches in one document. It is quickest when they come in order.
pub struct Reporter<'a> {
    searcher: &'a Searcher,
    document: &'a Document,
    wanted: &'a [Detail],
    cancel: &'a Cancel,
    locator: Locator<'a>,
    first_line: u32,
    replacer: Option<Replacer<'a>>,
    groups: Option<GroupReader<'a>>,
}

impl<'a> Reporter<'a> {
    /// A reporter of the `wanted` report.
    pub fn new(
        searcher: &'a Searcher,
        document: &'a Document,
        wanted: &'a [Detail],
        cancel: &'a Cancel,
    ) -> Self {
        Reporter {
            searcher,
            document,
            wanted,
            cancel,
            locator: Locator::new(document),
            first_line: 0,
            replacer: None,
            groups: None,
        }
    }

    /// Says that the document is the part of a file from this line on.
    pub fn starting_at(self, first_line: u32) -> Self {
        Reporter { first_line, ..self }
    }

    /// Gives each match the new text of this replacement.
    pub fn replacing(self, replacement: Option<&'a Replacement>) -> Self {
        let replacer = replacement.map(|it| Replacer::new(it, self.document, self.cancel));
        Reporter { replacer, ..self }
    }

    /// Describes one match.
    pub fn report(&mut self, found: Match) -> Result<protocol::Match> {
        if self.cancel.is_cancelled() {
            return Err(Failure::cancelled());
        }
        let mut report = protocol::Match {
            range: self.range(found.range()),
            distance: found.distance,
            ..protocol::Match::default()
        };
        if let Some(replacer) = &mut self.replacer
            && let Some(edit) = replacer.edit(found)?
        {
            report.range = self.in_file(edit.range);
            report.new_text = Some(edit.new_text);
        }
        if self.wanted.contains(&Detail::Line) {
            report.line = Some(self.line(found));
        }
        if self.wanted.contains(&Detail::Groups) {
            report.groups = Some(self.groups(found)?);
        }
        if self.wanted.contains(&Detail::Edits) && found.distance > 0 {
            let alignment = self.searcher.alignment(&self.document.text, found)?;
            let edits = alignment.edits.into_iter();
            let edits = edits.map(|edit| Edit {
                kind: edit.kind.into(),
                range: self.range(edit.text),
            });
            report.edits = Some(edits.collect());
            report.word = Some(alignment.word);
        }
        Ok(report)
    }

    fn line(&self, found: Match) -> Line {
        let text = &self.document.text;
        let line = self.document.line_span(text.byte_to_line(found.start));
        let [line_start, start, end, line_end] = [line.start, found.start, found.end, line.end]
            .map(|at| text.byte_to_char(at.min(line.end)));
        let from = start
            .saturating_sub(LEAD)
            .min(line_end.saturating_sub(EXCERPT))
            .max(line_start);
        let to = line_end.min(from + EXCERPT);
        let excerpt = String::from(text.slice(from..to));
        let units_to = |at: usize| {
            let bytes = str_indices::chars::to_byte_idx(&excerpt, at - from);
            self.document.encoding.length(&excerpt[..bytes])
        };
        Line {
            start: units_to(start),
            end: units_to(end),
            text: excerpt,
        }
    }

    fn groups(&mut self, found: Match) -> Result<Vec<Group>> {
        let names = self.searcher.group_names();
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let new_reader = || self.searcher.group_reader(&self.document.text, self.cancel);
        let spans = self
            .groups
            .get_or_insert_with(new_reader)
            .read(found)?
            .to_vec();
        let groups = (1..).zip(names).zip(spans.into_iter().skip(1));
        let groups = groups.filter_map(|((index, name), span)| {
            Some(Group {
                index,
                range: self.range(span?),
                name: name.clone(),
            })
        });
        Ok(groups.collect())
    }

    fn range(&mut self, span: std::ops::Range<usize>) -> Range {
        let range = self.locator.range(span);
        self.in_file(range)
    }

    fn in_file(&self, mut range: Range) -> Range {
        for position in [&mut range.start, &mut range.end] {
            position.line = position.line.saturating_add(self.first_line);
        }
        range
    }
}

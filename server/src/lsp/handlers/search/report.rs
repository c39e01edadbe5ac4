//! A match as the protocol spells it, with the details that were asked for.

use derivex_engine::{EditKind, Match, Searcher};
use lsp_types::Range;
use serde::{Deserialize, Serialize};

use crate::lsp::state::locator::Locator;
use crate::lsp::{Cancel, Document, Failure, Result};

/// How many characters of a long line are shown.
const EXCERPT: usize = 200;

/// How many of those come before the match, unless the line ends soon after it.
const LEAD: usize = 40;

/// Something more to say about each match.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Detail {
    Line,
    Groups,
    Edits,
}

/// A match.
#[derive(Serialize)]
pub struct Report {
    range: Range,
    pub distance: u32,
    #[serde(flatten)]
    details: Option<Box<Details>>,
}

#[derive(Default, Serialize)]
struct Details {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<Line>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<Vec<Group>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    word: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<Vec<Edit>>,
}

#[derive(Serialize)]
struct Line {
    text: String,
    start: usize,
    end: usize,
}

#[derive(Serialize)]
struct Group {
    index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    range: Range,
}

#[derive(Serialize)]
struct Edit {
    kind: &'static str,
    range: Range,
}

/// Describes matches in one document. It is quickest when they come in order.
pub struct Reporter<'a> {
    searcher: &'a Searcher,
    document: &'a Document,
    wanted: &'a [Detail],
    cancel: &'a Cancel,
    locator: Locator<'a>,
    first_line: u32,
}

impl<'a> Reporter<'a> {
    /// A reporter of the `wanted` details.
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
        }
    }

    /// Says that the document is the part of a file from this line on.
    pub fn starting_at(self, first_line: u32) -> Self {
        Reporter { first_line, ..self }
    }

    /// Describes one match.
    pub fn report(&mut self, found: Match) -> Result<Report> {
        if self.cancel.is_cancelled() {
            return Err(Failure::cancelled());
        }
        let range = self.range(found.range());
        let details = (!self.wanted.is_empty())
            .then(|| self.details(found))
            .transpose()?;
        Ok(Report {
            range,
            distance: found.distance,
            details,
        })
    }

    fn details(&mut self, found: Match) -> Result<Box<Details>> {
        let mut details = Box::<Details>::default();
        if self.wanted.contains(&Detail::Line) {
            details.line = Some(self.line(found));
        }
        if self.wanted.contains(&Detail::Groups) {
            details.groups = Some(self.groups(found)?);
        }
        if self.wanted.contains(&Detail::Edits) && found.distance > 0 {
            let alignment = self.searcher.alignment(&self.document.text, found)?;
            let edits = alignment.edits.into_iter();
            let edits = edits.map(|edit| Edit {
                kind: kind_name(edit.kind),
                range: self.range(edit.text),
            });
            details.edits = Some(edits.collect());
            details.word = Some(alignment.word);
        }
        Ok(details)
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
        let spans = self
            .searcher
            .captures(&self.document.text, found, self.cancel)?;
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
        let mut range = self.locator.range(span);
        for position in [&mut range.start, &mut range.end] {
            position.line = position.line.saturating_add(self.first_line);
        }
        range
    }
}

fn kind_name(kind: EditKind) -> &'static str {
    match kind {
        EditKind::Replaced => "replaced",
        EditKind::Inserted => "inserted",
        EditKind::Deleted => "deleted",
        EditKind::Swapped => "swapped",
    }
}

//! `derivex/replace`.

use derivex_engine::{Cancel, Expander, Match, Replacement};

use super::matches::{EVERYWHERE, Matches};
use crate::lsp::protocol::position::TextEdit;
use crate::lsp::protocol::replace::{ReplaceParams, ReplaceResult};
use crate::lsp::protocol::search::Order;
use crate::lsp::state::locator::Locator;
use crate::lsp::{Document, Failure, Result};

/// The most new text for one document, in bytes.
const TEXT_LIMIT: usize = 256 << 20;

/// The edits that replace the matches.
pub fn replace(matches: &mut Matches, params: &ReplaceParams) -> Result<ReplaceResult> {
    let replacement = params
        .options
        .compile(&params.replacement, matches.searcher)?;
    matches.set_scope(params.within.as_ref())?;
    matches.narrow(params.range);
    let limit = params.limit.unwrap_or(usize::MAX);
    let listed = matches
        .starting_at(params.from)?
        .list(EVERYWHERE, Order::Position, 0, limit)?;
    let mut replacer = Replacer::new(&replacement, matches.document, matches.cancel);
    let edits = listed
        .into_iter()
        .filter_map(|found| replacer.edit(found).transpose());
    Ok(ReplaceResult {
        version: matches.document.version,
        edits: edits.collect::<Result<_>>()?,
    })
}

/// Turns the matches of one document, given in order, into edits that do not overlap.
pub struct Replacer<'a> {
    expander: Expander<'a>,
    document: &'a Document,
    cancel: &'a Cancel,
    locator: Locator<'a>,
    previous: Option<std::ops::Range<usize>>,
    /// The bytes of new text so far.
    size: usize,
}

impl<'a> Replacer<'a> {
    /// A replacer at the start of a document.
    pub fn new(replacement: &'a Replacement, document: &'a Document, cancel: &'a Cancel) -> Self {
        Replacer {
            expander: replacement.for_text(&document.text, cancel),
            document,
            cancel,
            locator: Locator::new(document),
            previous: None,
            size: 0,
        }
    }

    /// The edit for the next match; `None` if it overlaps the last one that was replaced.
    pub fn edit(&mut self, found: Match) -> Result<Option<TextEdit>> {
        if self.cancel.is_cancelled() {
            return Err(Failure::cancelled());
        }
        let (text, mut span) = (&self.document.text, found.range());
        let is_taken =
            |last: &std::ops::Range<usize>| last.contains(&span.start) || span.start == last.start;
        if self.previous.as_ref().is_some_and(is_taken) {
            return Ok(None);
        }
        let mut new_text = self.expander.expand(found)?.to_owned();
        // LSP has no position between a CR and its LF, so an edit of the CR takes the LF along.
        let ends_in_crlf = span.end > span.start
            && text.byte(span.end - 1) == b'\r'
            && text.get_byte(span.end) == Some(b'\n');
        if ends_in_crlf {
            span.end += 1;
            new_text.push('\n');
        } else if new_text.contains('\n') && uses_crlf(self.document, text.byte_to_line(span.start))
        {
            new_text = new_text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        self.size += new_text.len();
        if self.size > TEXT_LIMIT {
            let megabytes = TEXT_LIMIT >> 20;
            return Err(Failure::refused(format!(
                "the new text is over the limit of {megabytes} MB for one answer"
            )));
        }
        self.previous = Some(span.clone());
        let range = self.locator.range(span);
        Ok(Some(TextEdit { range, new_text }))
    }
}

/// Whether a line ends in CRLF. The last line has no end, and follows the one before it.
fn uses_crlf(document: &Document, line: usize) -> bool {
    let Some(last_with_end) = document.text.len_lines().checked_sub(2) else {
        return false;
    };
    let line = line.min(last_with_end);
    document.text.line_to_byte(line + 1) - document.line_span(line).end == 2
}

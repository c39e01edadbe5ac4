//! `derivex/replace`.

use derivex_engine::{Error, Replacement};
use lsp_types::{Range, TextEdit};
use serde::{Deserialize, Serialize};

use super::matches::{Matches, Order};
use crate::lsp::state::locator::Locator;
use crate::lsp::{Document, Failure, Result};

/// The most new text in one answer, in bytes.
const TEXT_LIMIT: usize = 256 << 20;

/// The parameters, less the document and the query.
#[derive(Deserialize)]
pub struct Params {
    replacement: String,
    range: Option<Range>,
    within: Option<Range>,
    limit: Option<usize>,
}

/// The result.
#[derive(Serialize)]
pub struct Edits {
    version: i32,
    edits: Vec<TextEdit>,
}

/// The edits that replace the matches. Of matches that overlap, the first is replaced.
pub fn replace(matches: &mut Matches, params: &Params) -> Result<Edits> {
    let (document, cancel) = (matches.document, matches.cancel);
    let template = &params.replacement;
    let replacement =
        Replacement::new(template, matches.searcher).map_err(|error| match error {
            Error::Replacement { message, span } => {
                Failure::pattern(message, template, span).with("in", "replacement")
            }
            other => other.into(),
        })?;
    matches.narrow(params.range);
    matches.narrow(params.within);
    let listed = matches.list(
        matches.within.clone(),
        Order::Position,
        params.limit.unwrap_or(usize::MAX),
    )?;
    let mut locator = Locator::new(document);
    let mut edits = Vec::with_capacity(listed.len());
    let (mut previous, mut size): (Option<std::ops::Range<usize>>, usize) = (None, 0);
    for found in listed {
        if cancel.is_cancelled() {
            return Err(Failure::cancelled());
        }
        if previous
            .as_ref()
            .is_some_and(|span| found.start < span.end || found.start == span.start)
        {
            continue;
        }
        previous = Some(found.range());
        let range = locator.range(found.range());
        let mut new_text = replacement.expand(&document.text, found, cancel)?;
        if new_text.contains('\n') && uses_crlf(document, range.start.line as usize) {
            new_text = new_text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        size += new_text.len();
        if size > TEXT_LIMIT {
            let megabytes = TEXT_LIMIT >> 20;
            return Err(Failure::refused(format!(
                "the new text is over the limit of {megabytes} MB for one answer"
            )));
        }
        edits.push(TextEdit { range, new_text });
    }
    Ok(Edits {
        version: document.version,
        edits,
    })
}

/// Whether a line ends in CRLF. The last line has no end, and follows the one before it.
fn uses_crlf(document: &Document, line: usize) -> bool {
    let Some(last_with_end) = document.text.len_lines().checked_sub(2) else {
        return false;
    };
    let line = line.min(last_with_end);
    document.text.line_to_byte(line + 1) - document.line_span(line).end == 2
}

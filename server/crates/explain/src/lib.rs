//! Says what a pattern means: in English, by example and by its derivatives.
//!
//! Nothing here decides whether a string matches. Examples and derivatives come from the engine
//! that runs searches, and a section that it refuses is left out rather than guessed.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod cost;
mod cursor;
mod derivatives;
mod edits;
mod examples;
mod hover;
mod page;
#[cfg(test)]
mod properties;
mod prose;
mod railroad;
mod run;
mod search_match;
#[cfg(test)]
mod snapshots;
mod subject;
mod tester;
#[cfg(test)]
mod tests;

use derivex_automata::Theme;
use derivex_engine::{Cancel, Error};
use derivex_literals::Literal;
use derivex_syntax::{ParseError, Span};
use serde::Serialize;

use cursor::AtCursor;
use derivatives::{Branch, branch_rows, show};
use examples::Examples;
pub use hover::{Extras, hover, hover_on_sample};
pub use page::Page;
use page::{label, message, text};
pub use run::{MAX_TEXT, Run};
pub use search_match::explain_match;
use subject::Subject;
pub use tester::{Trial, try_on};

/// The pixels that a railroad diagram is wrapped to, unless a client says.
pub const RAILROAD_WIDTH: u32 = 900;
/// The most rows of outline, of first characters and of a chain of derivatives.
const OUTLINE_ROWS: usize = 200;
const BRANCH_ROWS: usize = 16;
const CHAIN_ROWS: usize = 40;
/// The columns that a line is fitted to.
const COLUMNS: usize = 100;

/// What is asked about a pattern, beyond its meaning.
#[derive(Clone, Copy, Default)]
pub struct Question<'a> {
    /// A text: why does it match, or not?
    pub text: Option<&'a str>,
    /// The byte of the pattern that the user is at.
    pub cursor: Option<usize>,
    /// The width in pixels of a railroad diagram, if one is wanted.
    pub railroad: Option<u32>,
    /// Its colours; `currentColor` if there is none.
    pub theme: Option<Theme>,
}

/// All that there is to say of a pattern. Offsets are in characters.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Explanation {
    /// The explanation as Markdown.
    pub markdown: String,
    /// The same as plain text.
    pub plain: String,
    /// One line on the part at the cursor, or else on the whole.
    summary: String,
    outline: Vec<OutlineEntry>,
    examples: Examples,
    derivatives: Vec<Branch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    at_cursor: Option<AtCursor>,
    /// What is valid, but probably not read as it was meant.
    warnings: Vec<String>,
    /// The railroad diagram as SVG, if it was asked for and is not too large.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub railroad: Option<String>,
    /// How it fares on the text, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub run: Option<Run>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct OutlineEntry {
    depth: usize,
    #[serde(flatten)]
    place: Place,
    text: String,
}

/// A range of characters.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "Span"))]
pub struct Place {
    start: usize,
    end: usize,
}

/// The byte offset of each character of a string.
struct Offsets(Vec<usize>);

impl Offsets {
    fn new(string: &str) -> Offsets {
        Offsets(string.char_indices().map(|(at, _)| at).collect())
    }

    fn place(&self, span: Span) -> Place {
        let index = |offset| self.0.partition_point(|&at| at < offset);
        Place {
            start: index(span.start),
            end: index(span.end),
        }
    }
}

/// Explains a pattern and, given a text, why that matches or does not.
pub fn explain(
    literal: &Literal,
    question: Question,
    cancel: &Cancel,
) -> Result<Explanation, Error> {
    let subject = Subject::new(literal, cancel).map_err(pattern_error)?;
    let cursor = question.cursor.map(|cursor| subject.aim(cursor));
    let (entries, examples) = (subject.outline(), subject.examples());
    let derivatives = optional(subject.branches())?.unwrap_or_default();
    let (run, mut page) = match question.text {
        Some(text) => subject.run(text).map(|(run, page)| (Some(run), page))?,
        None => (None, Page::default()),
    };
    if let Some(run) = &run {
        subject.show_steps(run, CHAIN_ROWS, &mut page);
    }

    let whole = subject.summary(examples.matching.first());
    let focus = cursor
        .map(|cursor| subject.focus(cursor))
        .filter(|(_, span)| *span != subject.root().span);
    let focus = focus.map(|(line, _)| line);
    let summary = focus.as_ref().unwrap_or(&whole).plain();
    let shape = if subject.is_one_sentence() {
        Vec::new()
    } else {
        subject.shape(cursor, 2 * COLUMNS, 8)
    };
    let warnings = derivex_syntax::warnings(subject.source, subject.syntax);
    let notes = warnings
        .iter()
        .map(|warning| text![label("Note"), " ", message(&warning.message)]);
    page.lines(
        focus
            .into_iter()
            .chain([whole])
            .chain(shape)
            .chain([subject.setting()])
            .chain(notes),
    );
    page.lines(hover::example_lines(&examples, COLUMNS));
    if entries.len() > 1 {
        page.outline(subject.rows(&entries, cursor, OUTLINE_ROWS));
    }
    let at_cursor = cursor.and_then(|_| subject.at_cursor(cursor, &examples.matching));
    match &at_cursor {
        _ if run.is_some() => {}
        Some(at_cursor) => page.lines(at_cursor.lines(COLUMNS)),
        None => show(
            &mut page,
            "the first character".into(),
            &branch_rows(&derivatives, BRANCH_ROWS),
        ),
    }

    let draw = |width| {
        subject
            .railroad(f64::from(width), cursor, question.theme)
            .ok()
    };
    let offsets = Offsets::new(subject.source);
    let outline = entries.into_iter().map(|entry| OutlineEntry {
        depth: entry.depth,
        place: offsets.place(entry.span),
        text: entry.text.plain(),
    });
    if cancel.is_cancelled() {
        return Err(Error::Cancelled);
    }
    Ok(Explanation {
        markdown: page.markdown(),
        plain: page.plain(),
        summary,
        outline: outline.collect(),
        examples,
        derivatives,
        at_cursor,
        warnings: warnings
            .into_iter()
            .map(|warning| warning.message)
            .collect(),
        railroad: question.railroad.and_then(draw).map(|picture| picture.svg),
        run,
    })
}

/// A section that the engine refuses is left out, but a cancellation ends the work.
fn optional<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        other => Ok(other.ok()),
    }
}

fn pattern_error(error: ParseError) -> Error {
    Error::Pattern {
        message: error.message,
        index: 0,
        span: error.span,
    }
}

//! Says what a pattern means: in English, by example and by its derivatives.
//!
//! Nothing here decides whether a string matches. Examples and derivatives come from the engine
//! that runs searches, and a section that it refuses is left out rather than guessed.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod cost;
mod derivatives;
mod edits;
mod examples;
mod failure;
mod matcher;
mod nouns;
mod outline;
mod page;
mod prose;
mod run;
mod search_match;
mod subject;
#[cfg(test)]
mod tests;
mod walk;

use derivex_automata::Theme;
use derivex_engine::{Cancel, Error};
use derivex_syntax::{ParseError, Span};
use serde::Serialize;

use derivatives::{Branch, branch_rows, show};
use derivex_literals::Literal;
use examples::Examples;
pub use page::Page;
use page::{Text, head, label, quoted, text};
pub use run::{MAX_TEXT, Run};
pub use search_match::explain_match;
use search_match::optional;
use subject::Subject;

/// The most rows of outline, of first characters and of a chain.
struct Size {
    outline: usize,
    branches: usize,
    chain: usize,
}

/// A hover should be read without scrolling.
const HOVER: Size = Size {
    outline: 13,
    branches: 5,
    chain: 9,
};
const FULL: Size = Size {
    outline: 200,
    branches: 16,
    chain: 40,
};

/// All that there is to say of a pattern. Offsets are in characters.
#[derive(Debug, Serialize)]
pub struct Explanation {
    /// The explanation as Markdown.
    pub markdown: String,
    /// The same as plain text.
    pub plain: String,
    outline: Vec<OutlineEntry>,
    examples: Examples,
    derivatives: Vec<Branch>,
    /// How it fares on the text, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<Run>,
}

#[derive(Debug, Serialize)]
struct OutlineEntry {
    depth: usize,
    #[serde(flatten)]
    place: Place,
    text: String,
}

/// A range of characters.
#[derive(Clone, Copy, Debug, Serialize)]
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
    text: Option<&str>,
    cancel: &Cancel,
) -> Result<Explanation, Error> {
    let subject = Subject::new(literal).map_err(pattern_error)?;
    let entries = subject.outline();
    let examples = subject.examples(cancel);
    let derivatives = optional(subject.branches())?.unwrap_or_default();
    let (run, mut page) = match text {
        Some(text) => subject
            .run(text, FULL.chain, cancel)
            .map(|(run, page)| (Some(run), page))?,
        None => (None, Page::default()),
    };
    page.lines([
        subject.summary(examples.matching.first()),
        subject.setting(),
    ]);
    if entries.len() > 1 {
        page.outline(subject.rows(&entries, None, FULL.outline));
    }
    page.lines(example_lines(&examples));
    if run.is_none() {
        show(
            &mut page,
            "the first character".into(),
            &branch_rows(&derivatives, FULL.branches),
        );
    }
    let offsets = Offsets::new(subject.source);
    let outline = entries.into_iter().map(|entry| OutlineEntry {
        depth: entry.depth,
        place: offsets.place(entry.span),
        text: entry.text.plain(),
    });
    Ok(Explanation {
        markdown: page.markdown(),
        plain: page.plain(),
        outline: outline.collect(),
        examples,
        derivatives,
        run,
    })
}

/// What a hover on a pattern shows beyond the usual.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    /// A picture of the automaton, if that is small.
    pub picture: bool,
    /// The picture's colours; `currentColor` if there is none.
    pub theme: Option<Theme>,
    /// The derivative after each character of a sample or an example.
    pub chain: bool,
}

/// The hover at the byte `cursor` of a pattern, and the part of the pattern that it is about.
///
/// A pattern that does not parse has its error for a hover, unless it may be no fault of the code.
pub fn hover(
    literal: &Literal,
    cursor: Option<usize>,
    extras: Extras,
    cancel: &Cancel,
) -> Result<Option<(Page, Option<Span>)>, Error> {
    let mut page = Page::default();
    let subject = match Subject::new(literal) {
        Ok(subject) => subject,
        Err(_) if !literal.is_certain() => return Ok(None),
        Err(error) => {
            let verdict = if error.is_limit {
                "Too large to explain: "
            } else {
                "Not a valid pattern: "
            };
            page.lines([text![verdict, page::message(&error.message)]]);
            return Ok(Some((page, None)));
        }
    };
    let examples = subject.examples(cancel);
    let cursor = cursor.map(|cursor| subject.aim(cursor));
    let (headline, span) = match cursor.map(|cursor| subject.focus(cursor)) {
        Some((headline, span))
            if span != subject.root().span || subject.root().children().is_empty() =>
        {
            (headline, Some(span))
        }
        _ => (subject.summary(examples.matching.first()), None),
    };
    page.lines([headline, subject.setting()]);
    let entries = subject.outline();
    if entries.len() > 1
        || span
            .as_ref()
            .is_some_and(|span| *span != subject.root().span)
    {
        page.outline(subject.rows(&entries, cursor, HOVER.outline));
    }
    page.lines(example_lines(&examples));
    let derivatives = optional(subject.branches())?.unwrap_or_default();
    show(
        &mut page,
        "the first character".into(),
        &branch_rows(&derivatives, HOVER.branches),
    );
    if extras.chain && !derivatives.is_empty() {
        let samples = literal
            .samples
            .iter()
            .filter(|sample| sample.should_match)
            .map(|sample| &sample.text);
        for text in samples
            .take(3)
            .chain(&examples.matching)
            .filter(|text| text.chars().nth(1).is_some())
        {
            if let Some((run, _)) =
                optional(subject.run(text, HOVER.chain, cancel))?.filter(|(run, _)| run.matched)
            {
                show(
                    &mut page,
                    text!["each character of ", quoted(&head(text, 40))],
                    &run.rows(HOVER.chain),
                );
                break;
            }
        }
    }
    Ok(Some((page, span)))
}

/// The hover on a sample of a `.regex` file: why it matches or does not.
pub fn hover_on_sample(
    literal: &Literal,
    text: &str,
    cancel: &Cancel,
) -> Result<Option<Page>, Error> {
    let Ok(subject) = Subject::new(literal) else {
        return Ok(None);
    };
    optional(subject.sample(text, HOVER.chain, cancel))
}

fn pattern_error(error: ParseError) -> Error {
    Error::Pattern {
        message: error.message,
        index: 0,
        span: error.span,
    }
}

fn example_lines(examples: &Examples) -> [Text; 2] {
    let line = |heading, strings: &[String]| {
        let mut room = 72_usize;
        let fitting = strings.iter().enumerate().take_while(|(index, string)| {
            room = room.saturating_sub(string.chars().count() + 4);
            *index == 0 || room > 0
        });
        let shown: Text = fitting
            .map(|(index, string)| text![if index > 0 { ", " } else { " " }, quoted(string)])
            .collect();
        if shown.is_empty() {
            shown
        } else {
            text![label(heading), shown]
        }
    };
    [
        line("Matches", &examples.matching),
        line("Does not match", &examples.failing),
    ]
}

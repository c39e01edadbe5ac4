//! The hovers on a pattern and on a sample. Each is laid out to be read with no scrolling.

use derivex_automata::Theme;
use derivex_engine::{Cancel, Error};
use derivex_literals::Literal;
use derivex_syntax::Span;

use crate::examples::Examples;
use crate::optional;
use crate::page::{Page, Text, example, head, label, list, message, text};
use crate::prose::focus::VERBOSE;
use crate::prose::parts::one;
use crate::subject::Subject;

/// VS Code's hover is 250 pixels high. Below a line of links, that holds this many lines of about
/// this many columns.
const LINES: usize = 9;
const COLUMNS: usize = 76;
const LINE_PIXELS: f64 = 19.0;
const PICTURE_PIXELS: f64 = 520.0;
/// The most rows of derivatives in the hover on a sample.
const SAMPLE_ROWS: usize = 5;

/// What a client can show in a hover.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    /// A railroad diagram, if there is room for it.
    pub picture: bool,
    /// The picture's colours; `currentColor` if there is none.
    pub theme: Option<Theme>,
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
    let subject = match Subject::new(literal, cancel) {
        Ok(subject) => subject,
        Err(_) if !literal.is_certain() => return Ok(None),
        Err(error) => {
            let verdict = if error.is_limit {
                "Too large to explain: "
            } else {
                "Not a valid pattern: "
            };
            page.lines([text![verdict, message(&error.message)]]);
            return Ok(Some((page, None)));
        }
    };
    let (root, examples) = (subject.root(), subject.examples());
    let cursor = cursor.map(|cursor| subject.aim(cursor));
    let focus = cursor.map(|cursor| subject.focus(cursor));
    let focus =
        focus.filter(|(_, span)| *span != root.span || subject.path_to(span.start).len() == 1);
    let is_whole_said =
        focus.as_ref().is_none_or(|(_, span)| *span == root.span) && subject.is_one_sentence();
    let (headline, span) = match focus {
        Some((headline, span)) => (headline, Some(span)),
        None => (subject.summary(examples.matching.first()), None),
    };

    let modes = list(
        subject
            .modes()
            .into_iter()
            .filter(|mode| mode.plain() != VERBOSE),
        ", ",
    );
    let warnings = derivex_syntax::warnings(subject.source, subject.syntax);
    let warning = warnings
        .first()
        .map(|warning| text![label("Note"), " ", message(&warning.message)]);
    let derivative = subject
        .at_cursor(cursor, &examples.matching)
        .map(|it| it.lines(COLUMNS));
    let [matching, surprise, failing] = example_lines(&examples, COLUMNS);
    let mut tried = vec![matching, surprise];
    let mut top = vec![headline];
    let derivative = derivative.unwrap_or_default();
    let notes = [warning.unwrap_or_default()];
    let spent = |parts: &[&[Text]]| {
        parts
            .iter()
            .copied()
            .flatten()
            .map(|line| line.width().div_ceil(COLUMNS))
            .sum::<usize>()
    };
    if !is_whole_said {
        let rows = LINES.saturating_sub(spent(&[&top, &notes, &tried, &derivative]));
        let sentence = subject
            .sentence(one(root), COLUMNS - 14)
            .filter(|it| it.width() <= COLUMNS - 14 && !subject.is_anchored());
        match sentence {
            Some(sentence) => top.push(text!["As a whole: ", sentence]),
            None => top.extend(subject.shape(cursor, COLUMNS * rows.clamp(1, 2) - 8, rows)),
        }
    }
    if !modes.is_empty() {
        // The modes go on the line that they lengthen least.
        let grown = |line: &Text| {
            (line.width() + modes.width() + 3).div_ceil(COLUMNS) - line.width().div_ceil(COLUMNS)
        };
        let line = (0..top.len().min(2))
            .rev()
            .min_by_key(|&at| grown(&top[at]))
            .unwrap_or(0);
        top[line] = match top.len() > 2 && line == 1 {
            true => text![modes.capitalized(), ". ", top[line].clone()],
            false => text![top[line].clone(), " · ", modes],
        };
    }
    top.extend(notes);
    if spent(&[&top, &tried, &derivative]) < LINES {
        let both = text![tried[0].clone(), " · ", failing.clone()];
        match both.width() <= COLUMNS && !failing.is_empty() {
            true => tried[0] = both,
            false => tried.insert(1, failing),
        }
    }
    let room = LINES.saturating_sub(spent(&[&top, &tried, &derivative])) as f64 * LINE_PIXELS;
    page.lines(top);
    if extras.picture
        && !root.children().is_empty()
        && let Ok(picture) = subject.railroad(PICTURE_PIXELS, cursor, extras.theme)
        && picture.size[0] <= PICTURE_PIXELS
        && picture.size[1] <= room
    {
        page.picture(picture.svg);
    }
    page.lines(tried.into_iter().chain(derivative));
    match cancel.is_cancelled() {
        true => Err(Error::Cancelled),
        false => Ok(Some((page, span))),
    }
}

/// The hover on a sample of a `.regex` file: why it matches or does not.
pub fn hover_on_sample(
    literal: &Literal,
    text: &str,
    cancel: &Cancel,
) -> Result<Option<Page>, Error> {
    match Subject::new(literal, cancel) {
        Ok(subject) => optional(subject.sample(text, SAMPLE_ROWS)),
        Err(_) => Ok(None),
    }
}

/// A line each for what matches, the likeliest surprise, and what does not match.
pub(crate) fn example_lines(examples: &Examples, width: usize) -> [Text; 3] {
    let surprise = examples.surprising.first();
    let line = |heading, strings: &[String]| {
        let mut line = Text::default();
        // A string that is cut short may lose the very thing that it is there to show.
        let whole: Vec<String> = strings
            .iter()
            .filter(|it| it.chars().count() <= width - 20)
            .cloned()
            .collect();
        let strings = if whole.is_empty() && heading == "Matches" {
            strings
        } else {
            &whole
        };
        for string in strings
            .iter()
            .filter(|string| surprise.is_none_or(|it| it.text != **string))
        {
            let shown = example(&head(string, width - 20));
            let longer = match line.is_empty() {
                true => text![label(heading), " ", shown],
                false => text![line.clone(), ", ", shown],
            };
            if line.is_empty() || longer.width() <= width {
                line = longer;
            }
        }
        line
    };
    let surprise = surprise.map(|it| {
        let shown = if it.text.is_empty() {
            "the empty text".into()
        } else {
            example(&head(&it.text, 30))
        };
        text![label("Also matches"), " ", shown, ": ", it.why.clone()]
    });
    [
        line("Matches", &examples.matching),
        surprise.unwrap_or_default(),
        line("Does not match", &examples.failing),
    ]
}

//! Why a text does not match.

use derivex_engine::Error;
use derivex_engine::internal::{Derivative, Extent};
use derivex_syntax::Relaxation;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::{MAX_TEXT, Walk};
use crate::cost::{MOST_OPTIONAL, optional_in_a_row};
use crate::edits::differences;
use crate::optional;
use crate::page::{Page, Text, around, code, head, label, quoted, tail, text, visible};

/// The longest text, in bytes, and the most edits, for which the nearest match is sought.
const NEAREST_LIMITS: (usize, u32) = (300, 6);
/// The most lookarounds and backreferences that are tried for blame.
const MOST_CONDITIONS: usize = 16;
/// How many characters are shown on each side of the place of a failure.
pub(super) const CONTEXT: usize = 30;
const END: &str = "the end of the text";

/// Where a text stops matching.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "Mismatch"))]
pub struct Failure {
    at: usize,
    expected: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    nearest: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    cause: Option<String>,
}

impl Walk<'_> {
    /// Adds to `page` why the whole text does not match. `verdict` is given the text, cut round the
    /// place where it stops. `sought` is the kind of match whose absence needs a cause.
    pub(super) fn tell_failure(
        &self,
        verdict: impl FnOnce(Text) -> Text,
        states: &[Derivative],
        sought: Extent,
        page: &mut Page,
    ) -> Result<Failure, Error> {
        let (read, last) = (states.len() - 1, &states[states.len() - 1]);
        let is_read = read == self.symbols.len() && self.derivatives.accepts(last, None)?;
        let attempt = match sought == Extent::Anywhere && !is_read && self.subject.is_tractable() {
            true => optional(self.best_attempt(read))?.flatten(),
            false => None,
        };
        let furthest = attempt.as_ref().map_or(read, |(_, to, _)| *to);
        let verdict = verdict(quoted(&around(self.text, self.offset(furthest), CONTEXT)));
        let expected = if is_read {
            self.blame()?
        } else {
            self.expected(last, END)?
        };
        let reason = if is_read {
            text!["it fails at ", expected.clone()]
        } else {
            self.stop(read, expected.clone())
        };
        let mut lines = vec![text![verdict, ": ", reason]];
        let cause = self.subject.cause(self.text, sought);
        lines.extend(
            cause
                .iter()
                .map(|cause| text![label("Cause:"), " ", cause.clone()]),
        );
        if let Some((from, to, state)) = attempt.filter(|_| cause.is_none()) {
            let part = quoted(&tail(
                &self.text[self.offset(from)..self.offset(to)],
                CONTEXT,
            ));
            lines.push(text![
                "A search gets furthest with ",
                part,
                ", then ",
                self.stop(to, self.expected(&state, END)?)
            ]);
        }
        let nearest = if is_read { None } else { self.nearest()? };
        lines.extend(
            nearest
                .iter()
                .filter(|_| cause.is_none())
                .map(|(_, line)| line.clone()),
        );
        page.lines(lines);
        if !is_read {
            page.figure(label("Where it stops"), self.figure(read));
        }
        Ok(Failure {
            at: self.text[..self.offset(read)].chars().count(),
            expected: expected.plain(),
            nearest: nearest.map(|(word, _)| word),
            cause: cause.map(|cause| cause.plain()),
        })
    }

    fn stop(&self, read: usize, expected: Text) -> Text {
        match self.symbols.get(read) {
            None => text!["the text ends where ", expected, " was expected"],
            Some(symbol) => {
                let number = self.text[..symbol.span.start].chars().count() + 1;
                text![
                    format!("character {number} is "),
                    quoted(&self.text[symbol.span.clone()]),
                    " where ",
                    expected,
                    " was expected"
                ]
            }
        }
    }

    /// The later start that reads the most symbols, if that is more than `to_beat`.
    fn best_attempt(
        &self,
        mut to_beat: usize,
    ) -> Result<Option<(usize, usize, Derivative)>, Error> {
        let mut best = None;
        let mut spent = 0;
        for from in 1..self.symbols.len() {
            if from + to_beat >= self.symbols.len() {
                break;
            }
            let mut states = self.states(from)?;
            let read = states.len() - 1;
            spent += states.len();
            if spent > 2 * MAX_TEXT {
                return Ok(None);
            }
            if read > to_beat
                && let Some(state) = states.pop()
                && !self.derivatives.accepts(&state, None)?
            {
                (to_beat, best) = (read, Some((from, from + read, state)));
            }
        }
        Ok(best)
    }

    /// The lookaround, backreference or atomic group that rejects the text on its own.
    fn blame(&self) -> Result<Text, Error> {
        let subject = self.subject;
        for condition in subject
            .root()
            .descendants()
            .filter(|node| !node.kind.is_regular())
            .take(MOST_CONDITIONS)
        {
            let others_lifted = Relaxation {
                except: Some(condition),
                ..Relaxation::default()
            };
            let alone = subject.matcher_for(subject.root().relaxed(others_lifted));
            if optional(alone.is_match(self.text, Extent::Whole, subject.cancel))? == Some(false) {
                let meaning = subject
                    .sentence(std::slice::from_ref(condition), 80)
                    .map(|meaning| text![" (", meaning, ")"]);
                return Ok(text![
                    code(&subject.excerpt(condition.span.clone(), 40)),
                    meaning.unwrap_or_default()
                ]);
            }
        }
        Ok("its lookarounds and backreferences taken together".into())
    }

    /// The nearest word of the pattern, and a line on how the text differs from it.
    fn nearest(&self) -> Result<Option<(String, Text)>, Error> {
        let (longest, most_edits) = NEAREST_LIMITS;
        // Each further edit multiplies the work by the number of optional parts.
        let most_edits = if optional_in_a_row(self.derivatives.regular()) > MOST_OPTIONAL / 8 {
            2
        } else {
            most_edits
        };
        if self.text.len() > longest
            || optional_in_a_row(self.derivatives.regular()) > MOST_OPTIONAL / 4
        {
            return Ok(None);
        }
        let Some(Some(alignment)) = optional(self.derivatives.nearest(
            self.text,
            most_edits,
            self.subject.cancel,
        ))?
        else {
            return Ok(None);
        };
        // The word was found with the conditions lifted, so the real pattern must agree.
        let agrees = self.subject.verdict(&alignment.word, Extent::Whole) == Some(true);
        let edits = differences(&alignment, |span| self.text[span].to_owned());
        let first_edit = alignment.edits.first().map_or(0, |edit| edit.word.start);
        let shown = quoted(&around(&alignment.word, first_edit, CONTEXT));
        let line = text![
            label("Nearest match"),
            " ",
            shown,
            " (the text has ",
            edits,
            ")"
        ];
        Ok(agrees.then_some((alignment.word, line)))
    }

    /// The text with a mark under where it stops, and the pattern with marks under what can be next.
    fn figure(&self, read: usize) -> String {
        let at = self.offset(read);
        let before = visible(&tail(&self.text[..at], CONTEXT));
        let after = visible(&head(&self.text[at..], CONTEXT));
        let mut figure = format!(
            "text     {before}{after}\n         {}^",
            " ".repeat(before.width())
        );
        let marks = self.marks(read).pop().unwrap_or_default();
        let is_marked = |at: usize| marks.spans.iter().any(|span| span.contains(&at));
        let characters: Vec<_> = self
            .subject
            .characters(0..self.subject.source.len())
            .collect();
        let first = characters
            .iter()
            .position(|(at, _)| is_marked(*at))
            .unwrap_or(characters.len());
        let start = if characters.len() <= 2 * CONTEXT {
            0
        } else {
            first.saturating_sub(CONTEXT)
        };
        let end = characters.len().min(start + 2 * CONTEXT);
        let (mut pattern, mut under) = if start > 0 {
            ("…".to_owned(), " ".to_owned())
        } else {
            Default::default()
        };
        for &(at, character) in &characters[start..end] {
            let shown = visible(&character.to_string());
            under += &if is_marked(at) { "^" } else { " " }.repeat(shown.width());
            pattern += &shown;
        }
        if end < characters.len() {
            pattern.push('…');
        } else if marks.end {
            under.push('^');
        }
        if under.contains('^') {
            figure += &format!("\npattern  {pattern}\n         {}", under.trim_end());
        }
        figure
    }
}

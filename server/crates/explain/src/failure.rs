//! Why a text does not match.

use derivex_engine::internal::Derivative;
use derivex_engine::{Error, Metric};
use derivex_syntax::{CharSet, Kind};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::MAX_TEXT;
use crate::cost::{MOST_SLACK, slack};
use crate::derivatives::successors;
use crate::edits::differences;
use crate::matcher::{Matcher, is_condition, relaxed};
use crate::page::{Page, Text, code, head, label, list, quoted, tail, text, visible};
use crate::search_match::optional;
use crate::walk::Walk;
use derivex_literals::Anchoring;

/// The longest text, in bytes, and the most edits, for which the nearest match is sought.
const NEAREST_LIMITS: (usize, u32) = (300, 6);
/// The most lookarounds and backreferences that are tried for blame.
const MOST_CONDITIONS: usize = 16;
/// How many characters are shown on each side of the place of a failure.
pub(super) const CONTEXT: usize = 30;

/// Where a text stops matching.
#[derive(Debug, Serialize)]
pub struct Failure {
    at: usize,
    expected: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest: Option<String>,
}

impl Walk<'_> {
    /// Adds to `page` why the whole text does not match. If it `searches`, a later start counts.
    pub fn tell_failure(
        &self,
        verdict: Text,
        states: &[Derivative],
        searches: bool,
        page: &mut Page,
    ) -> Result<Failure, Error> {
        let (read, last) = (states.len() - 1, &states[states.len() - 1]);
        let at = self.text[..self.offset(read)].chars().count();
        if read == self.symbols.len() && self.deriver.accepts(last)? {
            let expected = self.blame()?;
            page.lines([text![verdict, ": it fails at ", expected.clone()]]);
            return Ok(Failure {
                at,
                expected: expected.plain(),
                nearest: None,
            });
        }
        let expected = self.expected(last)?;
        let mut lines = vec![text![verdict, ": ", self.stop(read, expected.clone())]];
        if searches
            && self.subject.is_tractable()
            && let Some((from, to, state)) = self.best_attempt(read)?
        {
            let part = quoted(&tail(
                &self.text[self.offset(from)..self.offset(to)],
                CONTEXT,
            ));
            lines.push(text![
                "A search gets furthest with ",
                part,
                ", then ",
                self.stop(to, self.expected(&state)?)
            ]);
        }
        let nearest = self.nearest()?;
        lines.extend(nearest.iter().map(|(word, edits)| {
            text![
                label("Nearest match"),
                " ",
                quoted(&head(word, 2 * CONTEXT)),
                " (the text has ",
                edits.clone(),
                ")"
            ]
        }));
        page.lines(lines);
        page.figure(label("Where it stops"), self.figure(read));
        Ok(Failure {
            at,
            expected: expected.plain(),
            nearest: nearest.map(|(word, _)| word),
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

    fn expected(&self, state: &Derivative) -> Result<Text, Error> {
        let mut readable = CharSet::empty();
        successors(&self.deriver, state)?
            .iter()
            .for_each(|(set, _)| readable.union(set));
        let character =
            (!readable.ranges().is_empty()).then(|| self.subject.nouns.of(&readable, "").one);
        let end = self
            .deriver
            .accepts(state)?
            .then(|| "the end of the text".into());
        let expected = list(character.into_iter().chain(end), ", or ");
        if !expected.is_empty() {
            return Ok(expected);
        }
        // Nothing can come next, so an assertion at the head of the derivative does not hold.
        let rest = self.deriver.to_node(state);
        let assertion = rest
            .descendants()
            .find(|node| matches!(node.kind, Kind::Assertion(_)));
        let said = assertion.and_then(|node| self.subject.sentence(std::slice::from_ref(node), 0));
        Ok(said.unwrap_or_else(|| "nothing that any text has".into()))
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
            let mut states = self.states(1, from - 1)?;
            let read = states.len().saturating_sub(2);
            spent += states.len();
            if spent > 2 * MAX_TEXT {
                return Ok(None);
            }
            if read > to_beat
                && let Some(state) = states.pop()
                && !self.deriver.accepts(&state)?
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
            .filter(|node| is_condition(node))
            .take(MOST_CONDITIONS)
        {
            let alone = Matcher::new(
                subject,
                &relaxed(subject.root(), Some(condition)),
                Anchoring::Whole,
            );
            if let Some(None) =
                optional(alone.and_then(|alone| alone.find(self.text, self.cancel)))?
            {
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

    /// The nearest word of the pattern, and how the text differs from it.
    fn nearest(&self) -> Result<Option<(String, Text)>, Error> {
        let (longest, most_edits) = NEAREST_LIMITS;
        // Each further edit multiplies the work by the slack.
        let most_edits = if slack(&self.regular) > MOST_SLACK / 8 {
            2
        } else {
            most_edits
        };
        if self.text.len() > longest || !self.subject.is_tractable() {
            return Ok(None);
        }
        let Some(Some(alignment)) =
            optional(self.deriver.nearest(0, self.text, Metric::Dirt, most_edits))?
        else {
            return Ok(None);
        };
        // The word was found with the conditions lifted, so the real pattern must agree.
        let whole = Matcher::new(self.subject, self.subject.root(), Anchoring::Whole)?;
        let agrees = whole.find(&alignment.word, self.cancel)?.is_some();
        let edits = differences(&alignment, |span| self.text[span].to_owned());
        Ok(agrees.then_some((alignment.word, edits)))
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

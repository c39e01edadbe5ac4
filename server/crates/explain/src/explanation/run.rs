//! A pattern run over a text: why it matches, or why not.

use std::collections::HashMap;

use derivex_automata::{Marks, position_marks};
use derivex_engine::internal::{Derivative, Deriver};
use derivex_engine::{Cancel, Error, Metric};
use derivex_syntax::{CharSet, Kind, Node, Span, any_set};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::cost::{MOST_SLACK, slack};
use super::derivatives::{chain_rows, show, successors};
use super::edits::differences;
use super::matcher::{Matcher, is_condition, relaxed};
use super::page::{Page, Row, Text, code, head, label, list, quoted, tail, text, visible};
use super::search_match::{group_rows, optional};
use super::subject::Subject;
use super::{Offsets, Place};
use crate::literals::Anchoring;

/// The most characters in a text to run over.
pub const MAX_TEXT: usize = 10_000;
/// The longest text, in bytes, and the most edits, for which the nearest match is sought.
const NEAREST_LIMITS: (usize, u32) = (300, 6);
/// The most lookarounds and backreferences that are tried for blame.
const MOST_CONDITIONS: usize = 16;
/// How many characters are shown on each side of the place of a failure.
const CONTEXT: usize = 30;

/// How a pattern fares on a text. Offsets are in characters.
#[derive(Debug, Serialize)]
pub struct Run {
    /// Whether the whole text matches.
    pub matched: bool,
    /// The first match that a search of the text finds.
    pub found: Option<Place>,
    /// The start, then one entry for each character.
    pub steps: Vec<Step>,
    /// Why the whole text does not match.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
}

impl Run {
    /// The chain of derivatives up to the first `∅`, in at most `most` rows.
    pub(super) fn rows(&self, most: usize) -> Vec<Row> {
        let alive = self
            .steps
            .iter()
            .take_while(|step| step.derivative != "∅")
            .count();
        let steps = self.steps.iter().take(alive + 1);
        chain_rows(
            steps.map(|step| {
                (
                    step.character.as_deref().unwrap_or_default(),
                    step.derivative.as_str(),
                    step.accepting,
                )
            }),
            most,
        )
    }
}

/// Where a pattern stands after a character.
#[derive(Debug, Serialize)]
pub struct Step {
    character: Option<String>,
    derivative: String,
    accepting: bool,
    marks: Vec<Place>,
}

/// Where a text stops matching.
#[derive(Debug, Serialize)]
pub struct Failure {
    at: usize,
    expected: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest: Option<String>,
}

/// A character of the text. CRLF is one, as in a search, unless the pattern spells out a CR.
struct Symbol {
    span: Span,
    character: char,
    class: usize,
}

/// A pattern, with its conditions lifted, on its way through a text.
struct Walk<'a> {
    subject: &'a Subject<'a>,
    text: &'a str,
    regular: Node,
    deriver: Deriver,
    symbols: Vec<Symbol>,
    cancel: &'a Cancel,
}

impl Subject<'_> {
    /// Why a sample passes or fails. Unlike a text to run over, it need only hold a match.
    pub(super) fn sample(
        &self,
        text: &str,
        most_rows: usize,
        cancel: &Cancel,
    ) -> Result<Page, Error> {
        let matcher = Matcher::new(self, self.root(), self.anchoring)?;
        let Some(found) = matcher
            .find(text, cancel)?
            .filter(|found| found.range() != (0..text.len()))
        else {
            return Ok(self.run(text, most_rows, cancel)?.1);
        };
        let mut page = Page::default();
        page.lines([text![
            quoted(&head(text, 2 * CONTEXT)),
            " holds the match ",
            quoted(&head(&text[found.range()], CONTEXT))
        ]]);
        page.table(
            label("Groups"),
            &group_rows(
                &self.pattern.group_names,
                matcher.groups(text, found, cancel)?,
            ),
        );
        Ok(page)
    }

    /// Runs the pattern over `text`, and tells of it in at most `most_rows` steps.
    pub(super) fn run(
        &self,
        text: &str,
        most_rows: usize,
        cancel: &Cancel,
    ) -> Result<(Run, Page), Error> {
        if text.chars().nth(MAX_TEXT).is_some() {
            return Err(Error::Limit(format!(
                "the text is longer than the limit of {MAX_TEXT} characters"
            )));
        }
        let whole = Matcher::new(self, self.root(), Anchoring::Whole)?;
        let matched = whole.find(text, cancel)?;
        let anchoring = if self.syntax.is_longest() {
            Anchoring::Anywhere
        } else {
            self.anchoring
        };
        let found = Matcher::new(self, self.root(), anchoring)?.find(text, cancel)?;
        let walk = Walk::new(self, text, cancel)?;
        let states = walk.states(0, 0)?;
        let steps = walk.steps(&states)?;
        let offsets = Offsets::new(text);
        let mut run = Run {
            matched: matched.is_some(),
            found: found.map(|found| offsets.place(found.range())),
            steps,
            failure: None,
        };

        let mut page = Page::default();
        let shown = quoted(&head(text, 2 * CONTEXT));
        if let Some(matched) = matched {
            page.lines([text![shown, " matches"]]);
            let groups = whole.groups(text, matched, cancel)?;
            page.table(
                label("Groups"),
                &group_rows(&self.pattern.group_names, groups),
            );
        } else {
            let holds = found
                .filter(|found| found.start < found.end)
                .map(|found| quoted(&head(&text[found.range()], CONTEXT)));
            let verdict = match holds {
                Some(part) => text![
                    shown,
                    " holds the match ",
                    part,
                    ", but does not match as a whole"
                ],
                None if found.is_some() => text![shown, " holds only an empty match"],
                None => text![shown, " does not match"],
            };
            let searches = found.is_none()
                && matches!(self.anchoring, Anchoring::Anywhere | Anchoring::Unknown);
            run.failure = Some(walk.tell_failure(verdict, &states, searches, &mut page)?);
        }
        let aside = if self.root().descendants().any(is_condition) {
            ", lookarounds and backreferences aside"
        } else {
            ""
        };
        // Where only a condition fails, the chain would end in a tick.
        if run.matched || !run.steps.last().is_some_and(|step| step.accepting) {
            show(
                &mut page,
                text!["each character", aside],
                &run.rows(most_rows),
            );
        }
        Ok((run, page))
    }
}

impl<'a> Walk<'a> {
    fn new(subject: &'a Subject<'a>, text: &'a str, cancel: &'a Cancel) -> Result<Self, Error> {
        let regular = relaxed(subject.root(), None);
        // The second root starts one character early, so that assertions see what is before them.
        let any = Kind::Class {
            set: any_set(),
            negated: false,
        }
        .into();
        let deriver = Deriver::new(&[&regular, &Kind::Concat(vec![any, regular.clone()]).into()])?;
        let has_return = regular
            .descendants()
            .any(|node| matches!(node.kind, Kind::Literal { value: '\r', .. }));
        let mut symbols: Vec<Symbol> = Vec::new();
        for (at, character) in text.char_indices() {
            let after_return = !has_return && character == '\n' && text[..at].ends_with('\r');
            let start = symbols
                .pop_if(|_| after_return)
                .map_or(at, |symbol| symbol.span.start);
            symbols.push(Symbol {
                span: start..at + character.len_utf8(),
                character,
                class: deriver.class_of(character),
            });
        }
        Ok(Walk {
            subject,
            text,
            regular,
            deriver,
            symbols,
            cancel,
        })
    }

    /// The derivatives of a root, before symbol `from` and after each one, up to the first `∅`.
    fn states(&self, root: usize, from: usize) -> Result<Vec<Derivative>, Error> {
        let mut states = vec![self.deriver.start(root)];
        for symbol in &self.symbols[from..] {
            if self.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let next = self.deriver.step(&states[states.len() - 1], symbol.class)?;
            if self.deriver.is_empty(&next) {
                break;
            }
            states.push(next);
        }
        Ok(states)
    }

    fn steps(&self, states: &[Derivative]) -> Result<Vec<Step>, Error> {
        let marks = self.marks(self.symbols.len());
        let offsets = Offsets::new(self.subject.source);
        let mut printed = HashMap::new();
        let mut steps = Vec::new();
        for index in 0..=self.symbols.len() {
            if self.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let state = states.get(index);
            let print = |state| {
                self.subject
                    .notation()
                    .derivative(&self.deriver.to_node(state))
            };
            let spans = marks.get(index).into_iter().flat_map(|marks| &marks.spans);
            steps.push(Step {
                character: index
                    .checked_sub(1)
                    .map(|last| self.text[self.symbols[last].span.clone()].to_owned()),
                derivative: printed
                    .entry(state)
                    .or_insert_with(|| state.map_or("∅".to_owned(), print))
                    .clone(),
                accepting: state.map_or(Ok(false), |state| self.deriver.accepts(state))?,
                marks: spans.map(|span| offsets.place(span.clone())).collect(),
            });
        }
        Ok(steps)
    }

    /// The marks at the start and after each of the first `count` symbols; none if too costly.
    fn marks(&self, count: usize) -> Vec<Marks> {
        let read: String = self.symbols[..count]
            .iter()
            .map(|symbol| symbol.character)
            .collect();
        position_marks(&self.regular, &read).unwrap_or_default()
    }

    fn offset(&self, symbol: usize) -> usize {
        self.symbols
            .get(symbol)
            .map_or(self.text.len(), |symbol| symbol.span.start)
    }

    /// Adds to `page` why the whole text does not match. If it `searches`, a later start counts.
    fn tell_failure(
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

//! A pattern run over a text: why it matches, or why not.

mod cause;
mod failure;
mod walk;

use derivex_engine::Error;
use derivex_engine::internal::Extent;
use serde::Serialize;

use self::failure::{CONTEXT, Failure};
use self::walk::Step;
pub(crate) use self::walk::Walk;
use crate::cost::{MOST_OPTIONAL_ON_REQUEST, optional_in_a_row};
use crate::derivatives::{chain_rows, show};
use crate::page::{Page, Row, Text, head, label, quoted, text};
use crate::search_match::group_rows;
use crate::subject::Subject;
use crate::{Offsets, Place, optional};

/// The most characters in a text to run over.
pub const MAX_TEXT: usize = 10_000;

/// How a pattern fares on a text. Offsets are in characters.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "TextRun"))]
pub struct Run {
    /// Whether the whole text matches.
    pub matched: bool,
    /// The first match that a search of the text finds.
    pub found: Option<Place>,
    /// The start, then one entry for each character; none if that would take too long.
    pub steps: Vec<Step>,
    /// Why the whole text does not match.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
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

impl<'a> Subject<'a> {
    /// Why a sample passes or fails. Unlike a text to run over, it need only hold a match.
    pub(super) fn sample(&'a self, text: &'a str, most_rows: usize) -> Result<Page, Error> {
        let found = self.matcher.find(text, self.extent(), self.cancel)?;
        let Some(found) = found.filter(|found| found.range() != (0..text.len())) else {
            let (run, mut page) = self.run(text)?;
            // A failure has filled the hover already.
            if run.matched {
                self.show_steps(&run, most_rows, &mut page);
            }
            return Ok(page);
        };
        let mut page = Page::default();
        let part = quoted(&head(&text[found.range()], CONTEXT));
        page.lines([text![
            quoted(&head(text, 2 * CONTEXT)),
            " holds the match ",
            part
        ]]);
        self.show_groups(text, self.extent(), &mut page)?;
        Ok(page)
    }

    /// Runs the pattern over `text`, and says why it matches or does not.
    pub(super) fn run(&'a self, text: &'a str) -> Result<(Run, Page), Error> {
        if text.chars().nth(MAX_TEXT).is_some() {
            return Err(Error::Limit(format!(
                "the text is longer than the limit of {MAX_TEXT} characters"
            )));
        }
        let matched = self.matcher.is_match(text, Extent::Whole, self.cancel)?;
        let in_use = if self.syntax.is_longest() {
            Extent::Anywhere
        } else {
            self.extent()
        };
        let found = self.matcher.find(text, in_use, self.cancel)?;
        let verdict = |shown: Text| match found {
            _ if matched => text![shown, " matches"],
            Some(found) if found.start < found.end => {
                let part = quoted(&head(&text[found.range()], CONTEXT));
                text![
                    shown,
                    " holds the match ",
                    part,
                    ", but does not match as a whole"
                ]
            }
            Some(_) => text![shown, " holds only an empty match"],
            None => text![shown, " does not match"],
        };
        let mut run = Run {
            matched,
            found: found.map(|found| Offsets::new(text).place(found.range())),
            steps: Vec::new(),
            failure: None,
        };

        let mut page = Page::default();
        let walk = Walk::new(self, text, 0..text.len())?;
        let is_affordable = optional_in_a_row(self.root()) <= MOST_OPTIONAL_ON_REQUEST;
        let states = if is_affordable {
            optional(walk.states(0))?
        } else {
            None
        };
        match &states {
            Some(states) if !matched => {
                let sought = if found.is_none() {
                    self.extent()
                } else {
                    Extent::Whole
                };
                run.failure = Some(walk.tell_failure(verdict, states, sought, &mut page)?);
            }
            _ => page.lines([verdict(quoted(&head(text, 2 * CONTEXT)))]),
        }
        if matched {
            self.show_groups(text, Extent::Whole, &mut page)?;
        }
        if let Some(states) = states {
            run.steps = optional(walk.steps(&states))?.unwrap_or_default();
        }
        Ok((run, page))
    }

    /// Adds the derivative after each character, in at most `most_rows` rows.
    pub(super) fn show_steps(&self, run: &Run, most_rows: usize, page: &mut Page) {
        if run.steps.is_empty() {
            return page.lines(["The derivatives are left out: they would take too long.".into()]);
        }
        let aside = match self.matcher.derivatives().is_ok_and(|it| it.is_exact()) {
            true => "",
            false => ", lookarounds and backreferences unchecked",
        };
        show(page, text!["each character", aside], &run.rows(most_rows));
    }

    fn show_groups(&self, text: &str, extent: Extent, page: &mut Page) -> Result<(), Error> {
        let spans = self
            .matcher
            .captures(text, extent, self.cancel)?
            .unwrap_or_default();
        let groups = spans
            .into_iter()
            .skip(1)
            .map(|span| span.map(|span| text[span].to_owned()));
        page.table(
            label("Groups"),
            &group_rows(&self.pattern.group_names, groups),
        );
        Ok(())
    }
}

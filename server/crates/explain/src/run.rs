//! A pattern run over a text: why it matches, or why not.

use derivex_engine::{Cancel, Error};
use serde::Serialize;

use crate::derivatives::{chain_rows, show};
use crate::failure::{CONTEXT, Failure};
use crate::matcher::{Matcher, is_condition};
use crate::page::{Page, Row, head, label, quoted, text};
use crate::search_match::group_rows;
use crate::subject::Subject;
use crate::walk::{Step, Walk};
use crate::{Offsets, Place};
use derivex_literals::Anchoring;

/// The most characters in a text to run over.
pub const MAX_TEXT: usize = 10_000;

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
        let steps = walk.steps(&states, &whole)?;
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
            ", lookarounds and backreferences unchecked"
        } else {
            ""
        };
        show(
            &mut page,
            text!["each character", aside],
            &run.rows(most_rows),
        );
        Ok((run, page))
    }
}

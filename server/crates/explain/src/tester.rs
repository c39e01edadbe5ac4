//! Tries a pattern on a sample as a regex tester does: every match, its groups, and a replacement.

use std::ops::ControlFlow;

use derivex_engine::internal::{Extent, Matcher};
use derivex_engine::{Cancel, Error, Replacement};
use derivex_literals::Literal;
use serde::Serialize;

use crate::{Offsets, Place, pattern_error};

/// The most bytes in a sample, and in the result of replacing.
const LONGEST_SAMPLE: usize = 1 << 20;
const LONGEST_RESULT: usize = 8 << 20;
/// The most matches that are listed. All are counted and replaced.
const MOST_LISTED: usize = 1000;

/// What a pattern finds in a sample. Offsets are in characters.
#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Trial {
    total: usize,
    matches: Vec<TrialMatch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    replaced: Option<String>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct TrialMatch {
    #[serde(flatten)]
    place: Place,
    groups: Vec<TrialGroup>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct TrialGroup {
    index: usize,
    name: Option<String>,
    /// None if it took no part.
    span: Option<Place>,
}

/// Finds every match in `text` as the pattern's host would, and replaces each if asked to.
pub fn try_on(
    literal: &Literal,
    text: &str,
    template: Option<&str>,
    cancel: &Cancel,
) -> Result<Trial, Error> {
    let too_long = |what, limit: usize| {
        Error::Limit(format!("{what} is over the limit of {} MB", limit >> 20))
    };
    if text.len() > LONGEST_SAMPLE {
        return Err(too_long("the sample", LONGEST_SAMPLE));
    }
    let matcher = Matcher::new(literal.parse().map_err(pattern_error)?, literal.syntax);
    let searcher = matcher.searcher(Extent::Anywhere)?;
    let replacement = template
        .map(|template| Replacement::new(template, searcher))
        .transpose()?;
    let mut all = Vec::new();
    searcher.for_each(text, 0..text.len(), cancel, |found| {
        all.push(found);
        ControlFlow::Continue(())
    })?;

    let (offsets, mut trial) = (
        Offsets::new(text),
        Trial {
            total: all.len(),
            ..Trial::default()
        },
    );
    for &found in all.iter().take(MOST_LISTED) {
        let spans = searcher
            .captures(text, found, cancel)?
            .into_iter()
            .enumerate()
            .skip(1);
        let groups = spans
            .zip(searcher.group_names())
            .map(|((index, span), name)| TrialGroup {
                index,
                name: name.clone(),
                span: span.map(|span| offsets.place(span)),
            });
        trial.matches.push(TrialMatch {
            place: offsets.place(found.range()),
            groups: groups.collect(),
        });
    }
    if let Some(replacement) = replacement {
        let (mut replaced, mut done) = (String::new(), 0);
        for found in all {
            replaced += &text[done..found.start.max(done)];
            replaced += &replacement.expand(text, found, cancel)?;
            done = found.end;
            if replaced.len() > LONGEST_RESULT {
                return Err(too_long("the result", LONGEST_RESULT));
            }
        }
        trial.replaced = Some(replaced + &text[done..]);
    }
    Ok(trial)
}

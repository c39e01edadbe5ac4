//! Tries the patterns of a `.regex` file on their samples, with the search's own engine.

use std::ops::ControlFlow;

use derivex_engine::{Cancel, Searcher};
use derivex_syntax::Span;

use derivex_literals::{Anchoring, Literal};

/// Finds the part of a text that a pattern matches, if any; gives nothing if it cannot tell.
type Finder = Box<dyn Fn(&str) -> Option<Option<Span>>>;

/// The samples that do not go as they say, each with what happened instead.
pub(super) fn failures(literal: &Literal, stop: &dyn Fn() -> bool) -> Vec<(Span, String)> {
    if literal.samples.is_empty() || stop() {
        return Vec::new();
    }
    let is_whole = literal.anchoring == Anchoring::Whole;
    let Some(find) = (if is_whole {
        whole(literal)
    } else {
        anywhere(literal)
    }) else {
        return Vec::new();
    };
    let failures = literal
        .samples
        .iter()
        .take_while(|_| !stop())
        .filter_map(|sample| {
            let message = match (find(&sample.text)?, sample.should_match) {
                (None, true) => "the pattern should match this sample, but does not".to_owned(),
                (Some(span), false) if span.len() == sample.text.len() => {
                    "the pattern should not match this sample, but does".to_owned()
                }
                (Some(span), false) => {
                    let part = serde_json::Value::from(&sample.text[span]);
                    format!("the pattern should not match this sample, but finds {part} in it")
                }
                _ => return None,
            };
            Some((sample.span.clone(), message))
        });
    failures.collect()
}

fn anywhere(literal: &Literal) -> Option<Finder> {
    let searcher = Searcher::new(&literal.query()?).ok()?;
    Some(Box::new(move |text| {
        let mut first = None;
        let outcome = searcher.for_each(text, 0..text.len(), &Cancel::new(), |found| {
            first = Some(found.range());
            ControlFlow::Break(())
        });
        outcome.ok().map(|()| first)
    }))
}

fn whole(literal: &Literal) -> Option<Finder> {
    let root = literal.parse().ok()?.root;
    Some(Box::new(move |text| {
        Some(
            derivex_automata::contains(&root, &text.replace("\r\n", "\n"))
                .ok()?
                .then_some(0..text.len()),
        )
    }))
}

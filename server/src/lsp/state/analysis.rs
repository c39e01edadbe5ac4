//! The regex literals of an open document, found again at the cost of what was edited.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use derivex_lints::{Finding, Levels, Linter, Rule};
use derivex_literals::{Language, Literal, Source};
use ropey::Rope;

use crate::lsp::{Context, Document, Result};

/// The longest document that is parsed whole, in bytes. A syntax tree takes some fifty times that.
const LONGEST_DOCUMENT: usize = 2 << 20;
/// How much of a longer one is parsed on each side of the place that is asked about.
const MARGIN: usize = 32 << 10;
/// How much of that place itself is.
const LONGEST_SPAN: usize = 128 << 10;
/// Recovering from errors in text that is not in its language at all can take minutes.
const LONGEST_PARSE: Duration = Duration::from_secs(10);
/// The time for analysing new patterns in one check. The next check goes on from there.
const LONGEST_CHECK: Duration = Duration::from_secs(10);

/// What is remembered about a document, across its versions.
#[derive(Default)]
pub struct Analysis {
    latest: Mutex<Option<(Rope, Arc<Source>)>>,
    linter: Mutex<Linter>,
}

/// The language of a document: what the editor says, or else what its name does.
pub fn language(document: &Document) -> Option<Language> {
    let by_name = Language::from_path(document.uri.path());
    match Language::from_id(&document.language_id) {
        // Some clients have one name for both of TypeScript's grammars.
        Some(Language::TypeScript) if by_name == Some(Language::Tsx) => by_name,
        by_id => by_id.or(by_name),
    }
}

/// The parsed document, unless it is too long or in no language that is known.
pub fn source(context: &Context, document: &Document) -> Result<Option<Arc<Source>>> {
    let is_short = document.text.len_bytes() <= LONGEST_DOCUMENT;
    let Some(language) = language(document).filter(|_| is_short) else {
        return Ok(None);
    };
    // Held while parsing, so that a hover and a check share one parse. No search takes it.
    let latest = document.analysis.latest.lock();
    let mut latest = latest.unwrap_or_else(PoisonError::into_inner);
    let old = match &*latest {
        Some((text, source)) if text.is_instance(&document.text) => {
            return Ok(Some(source.clone()));
        }
        Some((_, source)) => source.as_ref(),
        None => &Source::new(language),
    };
    let source = Arc::new(parse(context, old, String::from(&document.text))?);
    *latest = Some((document.text.clone(), source.clone()));
    Ok(Some(source))
}

/// What is wrong in the parsed document, under the user's settings.
pub fn findings(context: &Context, document: &Document, source: &Source) -> Result<Vec<Finding>> {
    let mut levels = Levels::default();
    for rule in Rule::ALL {
        let is_off = context
            .settings
            .disabled_rules
            .iter()
            .any(|code| code == rule.code());
        let chosen = context.settings.rule_severities.get(rule.code()).copied();
        levels.set(rule, chosen.or(levels.of(rule)).filter(|_| !is_off));
    }
    let mut linter = document
        .analysis
        .linter
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    let deadline = Instant::now() + LONGEST_CHECK;
    let stop = || context.cancel.is_cancelled() || Instant::now() > deadline;
    let (findings, passed_over) = linter.check(source, levels, &stop);
    context.check_cancelled()?;
    if passed_over > 0 {
        context.outbox.log(format!(
            "{}: no time to check {passed_over} of the regexes",
            document.uri
        ));
    }
    Ok(findings)
}

/// The literal at a byte offset: the innermost, if one is built from another.
pub fn literal_at(
    context: &Context,
    document: &Document,
    offset: usize,
) -> Result<Option<Literal>> {
    Ok(literals_in(context, document, offset..offset)?.pop())
}

/// The literals that overlap or touch `span`. In a document too long to parse, they are read from
/// an excerpt around the start of the span.
pub fn literals_in(
    context: &Context,
    document: &Document,
    span: Range<usize>,
) -> Result<Vec<Literal>> {
    let (source, start) = match (source(context, document)?, language(document)) {
        (Some(source), _) => (source, 0),
        (None, Some(language)) => {
            let end = span.end.min(span.start + LONGEST_SPAN) + MARGIN;
            let excerpt = excerpt(document, span.start, end);
            let source = parse(
                context,
                &Source::new(language),
                document.slice(excerpt.clone()),
            )?;
            (Arc::new(source), excerpt.start)
        }
        (None, None) => return Ok(Vec::new()),
    };
    let is_wanted = |literal: &&Literal| {
        start + literal.span.start <= span.end && start + literal.span.end >= span.start
    };
    let mut literals: Vec<Literal> = source
        .literals()
        .iter()
        .filter(is_wanted)
        .cloned()
        .collect();
    literals.iter_mut().for_each(|literal| literal.shift(start));
    Ok(literals)
}

/// Whether [`literals_in`] reads only a part of `span`.
pub fn is_cut_short(document: &Document, span: &Range<usize>) -> bool {
    document.text.len_bytes() > LONGEST_DOCUMENT
        && span.len() > LONGEST_SPAN
        && language(document).is_some()
}

/// A stretch from before `offset` to `end`, which starts where a statement is likely to.
fn excerpt(document: &Document, offset: usize, end: usize) -> Range<usize> {
    let text = &document.text;
    let floor = |at: usize| text.char_to_byte(text.byte_to_char(at.min(text.len_bytes())));
    let start = floor(offset.saturating_sub(MARGIN));
    let before = document.slice(start..floor(offset));
    let unindented = before
        .match_indices('\n')
        .map(|(at, _)| at)
        .find(|&at| before[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '('));
    let cut = unindented
        .or(before.find('\n'))
        .or(before.find(";var "))
        .or(before.find(';'));
    cut.filter(|_| start > 0)
        .map_or(start, |cut| start + cut + 1)..floor(end)
}

fn parse(context: &Context, old: &Source, text: String) -> Result<Source> {
    let deadline = Instant::now() + LONGEST_PARSE;
    let stop = || context.cancel.is_cancelled() || Instant::now() > deadline;
    let source = old.with_text(text, &stop);
    context.check_cancelled()?;
    Ok(source.unwrap_or_else(|_| Source::new(old.language())))
}

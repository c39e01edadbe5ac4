//! The regex literals of an open document, found again at the cost of what was edited.

use std::ops::Range;
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use derivex_lints::{Report, Rule, Settings};
use derivex_literals::{Language, Literal, Source};

use crate::files;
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

/// The language of a document: what the editor says, or else what its name does.
pub fn language(document: &Document) -> Option<Language> {
    let by_name = Language::from_path(document.uri.path());
    match Language::from_id(&document.language_id) {
        // Some clients have one name for both of TypeScript's grammars.
        Some(Language::TypeScript) if by_name == Some(Language::Tsx) => by_name,
        by_id => by_id.or(by_name),
    }
}

/// The settings of the nearest `derivex.toml` around a document, or none if they exclude it. They
/// are read each time, which is cheap and never stale.
pub fn project_settings(document: &Document) -> std::result::Result<Option<Settings>, String> {
    let file = document
        .uri
        .to_file_path()
        .ok()
        .filter(|_| document.uri.scheme() == "file");
    let Some((path, file)) = file.and_then(|file| Some((Settings::locate(&file)?, file))) else {
        return Ok(Some(Settings::default()));
    };
    let text = files::read(&path, None).map_err(|error| format!("{}: {error}", path.display()))?;
    let settings = Settings::parse(&path, &text).map_err(|error| error.to_string())?;
    Ok((!settings.excludes(&file)).then_some(settings))
}

/// An empty file in a document's language and project.
fn empty_source(document: &Document, language: Language) -> Source {
    let settings = project_settings(document)
        .ok()
        .flatten()
        .unwrap_or_default();
    Source::in_project(language, settings.conventions)
}

/// The parsed document, unless it is too long, too slow to parse, or in no language that is known.
pub fn source(context: &Context, document: &Document) -> Result<Option<Arc<Source>>> {
    let is_short = document.text.len_bytes() <= LONGEST_DOCUMENT;
    let Some(language) = language(document).filter(|_| is_short) else {
        return Ok(None);
    };
    let empty = empty_source(document, language);
    // Held while parsing, so that a hover and a check share one parse. No search takes it.
    let latest = document.analysis.latest.lock();
    let mut latest = latest.unwrap_or_else(PoisonError::into_inner);
    let old = match &*latest {
        Some((_, Some(source))) if source.conventions() != empty.conventions() => &empty,
        Some((text, source)) if text.is_instance(&document.text) => return Ok(source.clone()),
        Some((_, Some(source))) => source.as_ref(),
        _ => &empty,
    };
    let source = parse(context, old, String::from(&document.text))?.map(Arc::new);
    *latest = Some((document.text.clone(), source.clone()));
    Ok(source)
}

/// What is wrong in the parsed document. The user's settings count for more than the project's.
pub fn check(
    context: &Context,
    document: &Document,
    source: &Source,
    project: &Settings,
) -> Result<Report> {
    let mut levels = project.levels;
    for &rule in Rule::ALL {
        if context
            .settings
            .disabled_rules
            .iter()
            .any(|code| code == rule.code())
        {
            levels.set(rule, None);
        } else if let Some(&severity) = context.settings.rule_severities.get(rule.code()) {
            levels.set(rule, Some(severity));
        }
    }
    let linter = document.analysis.linter.lock();
    let mut linter = linter.unwrap_or_else(PoisonError::into_inner);
    let deadline = Instant::now() + LONGEST_CHECK;
    let stop = || context.cancel.is_cancelled() || Instant::now() > deadline;
    let report = linter.check(source, levels, &stop);
    context.check_cancelled()?;
    Ok(report)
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
        (None, Some(language)) if document.text.len_bytes() > LONGEST_DOCUMENT => {
            let end = span.end.min(span.start + LONGEST_SPAN) + MARGIN;
            let excerpt = excerpt(document, span.start, end);
            let empty = empty_source(document, language);
            let source = parse(context, &empty, document.slice(excerpt.clone()))?;
            (Arc::new(source.unwrap_or(empty)), excerpt.start)
        }
        (None, _) => return Ok(Vec::new()),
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

/// None if the parser ran out of time.
fn parse(context: &Context, old: &Source, text: String) -> Result<Option<Source>> {
    let deadline = Instant::now() + LONGEST_PARSE;
    let stop = || context.cancel.is_cancelled() || Instant::now() > deadline;
    let source = old.with_text(text, &stop);
    context.check_cancelled()?;
    Ok(source.ok())
}

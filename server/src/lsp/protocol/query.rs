//! A query as the protocol spells it, and the engine's errors likewise.

use std::ops::RangeInclusive;

use derivex_engine::{self as engine, Error, Searcher};
use serde::Deserialize;
use serde_json::Value;

use crate::lsp::failure::{Failure, Result};

/// What to search for. docs/searching.md gives the meaning of each field.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Query {
    pattern: Patterns,
    combine: Option<Combine>,
    /// `regex` by default.
    syntax: Option<String>,
    case: Option<Case>,
    whole_word: Option<bool>,
    whole_line: Option<bool>,
    ignore_accents: Option<bool>,
    ignore_spacing: Option<bool>,
    ignore_variants: Option<bool>,
    fuzzy: Option<Fuzzy>,
    /// Only the matches whose text is one of these stand.
    spellings: Option<Vec<String>>,
    /// The least length of a piece of the pattern that counts as a match.
    pieces: Option<usize>,
    overlapping: Option<bool>,
    /// The flag letters of the syntax, such as `is`.
    flags: Option<String>,
    /// Whether a match may span lines; true by default.
    multiline: Option<Multiline>,
    word_boundaries: Option<bool>,
    /// The word constituents of an Emacs buffer, as ranges `[first, last]` of code points.
    word_characters: Option<Vec<(u32, u32)>>,
    /// Its symbol constituents, likewise.
    symbol_characters: Option<Vec<(u32, u32)>>,
}

/// One pattern, or several.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged, expecting = "expected a string or a list of strings")]
enum Patterns {
    One(String),
    Many(Vec<String>),
}

/// How several patterns make one.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum Combine {
    Any,
    Sequence,
}

/// Whether case matters. With `smart`, it does if a pattern holds a capital letter.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum Case {
    Sensitive,
    Insensitive,
    Smart,
}

/// With `auto`, a match may span lines only if the pattern asks for a line break.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged, expecting = "expected true, false or \"auto\"")]
enum Multiline {
    Chosen(bool),
    Automatic(Auto),
}

/// Leaves a choice to the server.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum Auto {
    Auto,
}

/// What counts as an edit.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum Metric {
    Dirt,
    Levenshtein,
    Hamming,
}

/// The typos to forgive.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
struct Fuzzy {
    #[serde(default)]
    #[cfg_attr(test, ts(type = r#"number | "auto" | "scaled""#))]
    max_distance: Value,
    metric: Option<Metric>,
    /// Whether only the most plausible matches stand.
    best: Option<bool>,
}

impl Query {
    /// The same query for the engine.
    pub fn to_engine(&self) -> Result<engine::Query> {
        let mut query = engine::Query::default();
        query.patterns = match &self.pattern {
            Patterns::One(pattern) => vec![pattern.clone()],
            Patterns::Many(patterns) => patterns.clone(),
        };
        query.combine = match self.combine {
            None | Some(Combine::Any) => engine::Combine::Any,
            Some(Combine::Sequence) => engine::Combine::Sequence,
        };
        if let Some(name) = &self.syntax {
            query.syntax = name.parse().map_err(Failure::invalid)?;
        }
        query.case = match self.case {
            None | Some(Case::Sensitive) => engine::Case::Sensitive,
            Some(Case::Insensitive) => engine::Case::Insensitive,
            Some(Case::Smart) => engine::Case::Smart,
        };
        query.whole_word = self.whole_word.unwrap_or(false);
        query.whole_line = self.whole_line.unwrap_or(false);
        query.ignore_accents = self.ignore_accents.unwrap_or(false);
        query.fuzzy = self.fuzzy.as_ref().map(Fuzzy::to_engine).transpose()?;
        if let Some(fuzzy) = &self.fuzzy {
            query.scale_distance = fuzzy.max_distance == "scaled";
            query.best = fuzzy.best.unwrap_or(false);
        }
        query.spellings = self.spellings.clone();
        query.ignore_spacing = self.ignore_spacing.unwrap_or(false);
        query.ignore_variants = self.ignore_variants.unwrap_or(false);
        query.pieces = self.pieces;
        query.overlapping = self.overlapping.unwrap_or(false);
        query.flags = self.flags.clone().unwrap_or_default();
        query.multiline = match self.multiline {
            None | Some(Multiline::Chosen(true)) => engine::Multiline::On,
            Some(Multiline::Chosen(false)) => engine::Multiline::Off,
            Some(Multiline::Automatic(Auto::Auto)) => engine::Multiline::Auto,
        };
        query.word_boundaries = self.word_boundaries.unwrap_or(false);
        query.word_characters = self.word_characters.as_deref().map(characters);
        query.symbol_characters = self.symbol_characters.as_deref().map(characters);
        Ok(query)
    }
}

impl Fuzzy {
    fn to_engine(&self) -> Result<engine::Fuzzy> {
        let max_distance = match self.max_distance.as_u64() {
            Some(distance) => Some(u32::try_from(distance).unwrap_or(u32::MAX)),
            None if self.max_distance.is_null() || self.max_distance == "auto" => None,
            None if self.max_distance == "scaled" => None,
            None => {
                let message =
                    "query.fuzzy.maxDistance: expected a whole number, \"auto\" or \"scaled\"";
                return Err(Failure::invalid(message));
            }
        };
        let metric = match self.metric {
            None | Some(Metric::Dirt) => engine::Metric::Dirt,
            Some(Metric::Levenshtein) => engine::Metric::Levenshtein,
            Some(Metric::Hamming) => engine::Metric::Hamming,
        };
        Ok(engine::Fuzzy {
            max_distance,
            metric,
        })
    }
}

/// The characters in ranges of code points. Emacs also has surrogates, and codes beyond Unicode.
fn characters(ranges: &[(u32, u32)]) -> Vec<RangeInclusive<char>> {
    let in_unicode = ranges
        .iter()
        .filter(|&&(first, _)| first <= char::MAX.into());
    let narrowed = in_unicode.map(|&(first, last)| {
        let last = char::from_u32(last.min(char::MAX.into())).unwrap_or('\u{D7FF}');
        char::from_u32(first).unwrap_or('\u{E000}')..=last
    });
    narrowed.filter(|range| !range.is_empty()).collect()
}

/// Compiles a query. A failure points into the pattern at fault.
pub fn compile(query: &engine::Query) -> Result<Searcher> {
    crate::log::compiling(query);
    Searcher::new(query).map_err(|error| match error {
        Error::Pattern {
            message,
            index,
            span,
        } => {
            let pattern = query.patterns.get(index).map_or("", String::as_str);
            let failure = Failure::pattern(message, pattern, span);
            if query.patterns.len() > 1 {
                failure.with("index", index)
            } else {
                failure
            }
        }
        other => other.into(),
    })
}

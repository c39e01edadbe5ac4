//! `derivex/search`, `derivex/next` and `derivex/clear`, and a match as they all report it.

use serde::{Deserialize, Serialize};

use super::position::{Position, Range, TextDocumentIdentifier, Within};
use super::query::Query;
use super::replace::ReplacementOptions;

/// The parameters of `derivex/search`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct SearchParams {
    pub text_document: TextDocumentIdentifier,
    pub query: Query,
    /// Only the matches that overlap this are listed. All are counted.
    pub range: Option<Range>,
    /// Only the matches inside this are listed and counted.
    pub within: Option<Within>,
    /// Matching starts here, and only the matches from here on are listed and counted.
    pub from: Option<Position>,
    /// No match reaches past here, but a shorter one from the same start is listed in its place.
    pub until: Option<Position>,
    /// Lists the match that starts last, then the last that ends by its start, and so on.
    pub backward: Option<bool>,
    /// Whether the matches come as `compactMatches`.
    pub compact: Option<bool>,
    /// How many matches to pass over before the first that is listed.
    pub offset: Option<usize>,
    /// The most matches to list; 1000 by default.
    pub limit: Option<usize>,
    /// With `false`, nothing is counted, and the answer comes as soon as the list is known.
    pub count: Option<bool>,
    pub order: Option<Order>,
    pub details: Option<Vec<Detail>>,
    /// Whether an exact query that finds nothing also reports what a few edits would find.
    pub near: Option<bool>,
    /// A number of equal parts to cut the document's lines into, for a scroll bar's marks.
    pub overview: Option<usize>,
    /// With this, each match has its `newText`.
    pub replacement: Option<String>,
    #[serde(flatten)]
    pub replacement_options: ReplacementOptions,
}

/// The result of `derivex/search`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct SearchResult {
    pub version: i32,
    /// Never capped; null if `count` is false.
    #[cfg_attr(test, ts(optional = false))]
    pub total: Option<usize>,
    /// The most edits that a match could have.
    pub max_distance: u32,
    /// How many matches come before the first listed, if they are counted and listed by position.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_index: Option<usize>,
    pub matches: Vec<Match>,
    /// With `compact`: each match as `[distance, start, end]`, and then the start and end of each
    /// group if `details` has `groups`. Offsets count code points from the start of the document.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compact_matches: Option<Vec<Vec<Option<usize>>>>,
    /// With `compact`: the name of each group, from group 1 on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group_names: Option<Vec<Option<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near: Option<Option<Near>>,
    /// The first match in each part that has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overview: Option<Vec<Range>>,
}

/// The parameters of `derivex/next`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct NextParams {
    pub text_document: TextDocumentIdentifier,
    pub query: Query,
    pub position: Position,
    pub backward: Option<bool>,
    /// Whether to pass over a match that starts at `position`.
    pub skip: Option<bool>,
    pub within: Option<Within>,
    /// Matching starts afresh here. The matches that end by here can still be stepped to.
    pub from: Option<Position>,
    /// With `false`, nothing is counted, and the answer comes as soon as the match is known.
    pub count: Option<bool>,
    pub details: Option<Vec<Detail>>,
}

/// The result of `derivex/next`, if there is any match.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NextResult {
    #[serde(flatten)]
    pub found: Match,
    /// How many matches come before it; null if `count` is false.
    pub index: Option<usize>,
    pub total: Option<usize>,
    /// Whether the step went past an end of the document.
    pub wrapped: bool,
    pub version: i32,
}

/// The parameters of `derivex/clear`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct ClearParams {
    pub text_document: TextDocumentIdentifier,
}

/// The order of a list of matches.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Order {
    #[default]
    Position,
    Distance,
    Plausibility,
}

/// Something more to say about each match.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Detail {
    Line,
    Groups,
    Edits,
}

/// The fewest edits with which a query finds anything, and how many matches it then has.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Near {
    pub max_distance: u32,
    pub total: usize,
}

/// A match, with the details that were asked for.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Match {
    pub range: Range,
    /// How many edits it is away from the pattern.
    pub distance: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<Line>,
    /// The groups that took part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<Group>>,
    /// Of an approximate match: the nearest string that the pattern matches exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub word: Option<String>,
    /// How the text differs from `word`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edits: Option<Vec<Edit>>,
    /// If the request has a `replacement`: the text to put in place of `range`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_text: Option<String>,
    /// What a workspace search sorts by, if its order is by plausibility.
    #[serde(skip)]
    pub penalty: derivex_engine::Penalty,
}

/// A match's first line, cut to about 200 characters, and where the match is in that text.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Line {
    pub text: String,
    pub start: usize,
    pub end: usize,
}

/// What a group of the pattern matched.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Group {
    pub index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub range: Range,
}

/// One typo in the text. The range of a missing character is empty.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Edit {
    pub kind: EditKind,
    pub range: Range,
}

/// What is wrong with the text: `inserted` is an extra character, and `deleted` a missing one.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum EditKind {
    Replaced,
    Inserted,
    Deleted,
    Swapped,
}

impl From<derivex_engine::EditKind> for EditKind {
    fn from(kind: derivex_engine::EditKind) -> Self {
        match kind {
            derivex_engine::EditKind::Replaced => EditKind::Replaced,
            derivex_engine::EditKind::Inserted => EditKind::Inserted,
            derivex_engine::EditKind::Deleted => EditKind::Deleted,
            derivex_engine::EditKind::Swapped => EditKind::Swapped,
        }
    }
}

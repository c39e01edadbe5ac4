//! `derivex/spellings`.

use serde::{Deserialize, Serialize};

use super::position::{TextDocumentIdentifier, Within};
use super::query::Query;
use super::workspace::FileOptions;

/// The parameters of `derivex/spellings`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct SpellingsParams {
    /// Without this, the workspace is searched.
    pub text_document: Option<TextDocumentIdentifier>,
    pub query: Query,
    /// Only the matches inside this part of the document count.
    pub within: Option<Within>,
    #[serde(flatten)]
    pub files: FileOptions,
    /// The most spellings to list; 1000 by default.
    pub limit: Option<usize>,
}

/// The result of `derivex/spellings`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SpellingsResult {
    /// Null for the workspace.
    pub version: Option<i32>,
    /// The number of matches, those of unlisted spellings included.
    pub total: usize,
    /// The most plausible first, and of equally plausible ones the most frequent.
    pub spellings: Vec<Spelling>,
    /// Whether the limit cut any spellings.
    pub truncated: bool,
}

/// A text that some matches have.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Spelling {
    pub text: String,
    pub count: usize,
    pub distance: u32,
}

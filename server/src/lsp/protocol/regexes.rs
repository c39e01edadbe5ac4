//! `derivex/regexes` and `derivex/rewriteRegex`.

use serde::{Deserialize, Serialize};

use super::explain::Anchoring;
use super::position::{Position, Range, TextDocumentIdentifier, TextEdit};

/// The parameters of `derivex/regexes`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct RegexesParams {
    pub text_document: TextDocumentIdentifier,
    /// Only the regexes that touch this range are listed.
    pub range: Option<Range>,
    /// The regex that holds this position gets a `cursor`.
    pub position: Option<Position>,
}

/// The result of `derivex/regexes`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RegexesResult {
    pub version: i32,
    pub regexes: Vec<RegexLiteral>,
    /// Whether the document is so long that only the start of the range was read.
    pub truncated: bool,
}

/// A regex in source code.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RegexLiteral {
    pub range: Range,
    /// What the host's engine is given, with `…` for each part that is not known.
    pub pattern: String,
    pub syntax: &'static str,
    pub flags: String,
    pub anchoring: Anchoring,
    /// The character of the pattern that is written at `position`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub cursor: Option<usize>,
    /// Null if the pattern is not known in full, or does not parse.
    pub query: Option<RegexQuery>,
    pub tokens: Vec<RegexToken>,
    pub samples: Vec<RegexSample>,
}

/// A query that searches as a regex in source code would.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RegexQuery {
    pub pattern: String,
    pub syntax: &'static str,
    #[cfg_attr(test, ts(type = "'sensitive' | 'insensitive'"))]
    pub case: &'static str,
    /// The flags, where the dialect cannot say them inside the pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub flags: Option<String>,
}

/// A piece of a regex to colour.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RegexToken {
    pub range: Range,
    #[cfg_attr(
        test,
        ts(
            type = "'group' | 'class' | 'quantifier' | 'anchor' | 'escape' | 'alternation' | 'backreference' | 'flag' | 'comment'"
        )
    )]
    pub kind: &'static str,
}

/// A text on which a `.regex` file tries a pattern.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct RegexSample {
    pub text: String,
    pub should_match: bool,
}

/// The parameters of `derivex/rewriteRegex`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct RewriteParams {
    pub text_document: TextDocumentIdentifier,
    /// A position in the literal.
    pub position: Position,
    /// The pattern that the literal must still have.
    pub old_pattern: String,
    pub pattern: String,
    /// The literal's flags, with at most one more.
    pub flags: Option<String>,
}

/// The result of `derivex/rewriteRegex`. The edits fit only the document at `version`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RewriteResult {
    pub version: i32,
    pub edits: Vec<TextEdit>,
    /// The pattern as the literal will have it: a delimiter may have gained a backslash.
    pub pattern: String,
}

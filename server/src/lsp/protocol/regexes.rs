//! `derivex/regexes`.

use serde::{Deserialize, Serialize};

use super::position::{Range, TextDocumentIdentifier};

/// The parameters of `derivex/regexes`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct RegexesParams {
    pub text_document: TextDocumentIdentifier,
    /// Only the regexes that touch this range are listed.
    pub range: Option<Range>,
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

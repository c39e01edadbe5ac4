//! `derivex/replace`, and the options of a replacement.

use derivex_engine::{self as engine, Error, Replacement, Searcher};
use serde::{Deserialize, Serialize};

use super::position::{Position, Range, TextDocumentIdentifier, TextEdit, Within};
use super::query::Query;
use crate::lsp::failure::{Failure, Result};

/// The parameters of `derivex/replace`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct ReplaceParams {
    pub text_document: TextDocumentIdentifier,
    pub query: Query,
    pub replacement: String,
    #[serde(flatten)]
    pub options: ReplacementOptions,
    /// Only the matches inside both this and `within` are replaced.
    pub range: Option<Range>,
    pub within: Option<Within>,
    /// Matching starts here, and nothing before is replaced.
    pub from: Option<Position>,
    /// The most matches to replace; all by default.
    pub limit: Option<usize>,
}

/// The result of `derivex/replace`. The edits fit only the document at `version`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ReplaceResult {
    pub version: i32,
    pub edits: Vec<TextEdit>,
}

/// How a replacement is read and applied.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct ReplacementOptions {
    /// Whether the replacement is plain text, in which `$` and `\` mean nothing.
    literal: Option<bool>,
    /// Whether the new text takes the case of each match.
    preserve_case: Option<bool>,
    replacement_syntax: Option<ReplacementSyntax>,
}

/// `vscode` gives a replacement the meaning that it has in VS Code's own Find.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum ReplacementSyntax {
    Derivex,
    VsCode,
}

impl ReplacementOptions {
    /// Compiles a replacement. A failure points into it.
    pub fn compile(&self, template: &str, searcher: &Searcher) -> Result<Replacement> {
        let mut options = engine::ReplacementOptions::default();
        options.literal = self.literal.unwrap_or(false);
        options.preserve_case = self.preserve_case.unwrap_or(false);
        options.syntax = match self.replacement_syntax {
            None | Some(ReplacementSyntax::Derivex) => engine::ReplacementSyntax::Derivex,
            Some(ReplacementSyntax::VsCode) => engine::ReplacementSyntax::VsCode,
        };
        Replacement::with_options(template, searcher, options).map_err(|error| match error {
            Error::Replacement { message, span } => {
                Failure::pattern(message, template, span).with("in", "replacement")
            }
            other => other.into(),
        })
    }
}

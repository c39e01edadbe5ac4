//! `derivex/searchWorkspace`.

use lsp_types::ProgressToken;
use serde::{Deserialize, Serialize};

use super::query::Query;
use super::replace::ReplacementOptions;
use super::search::{Detail, Match, Order};

/// The parameters of `derivex/searchWorkspace`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct WorkspaceParams {
    pub query: Query,
    #[serde(flatten)]
    pub files: FileOptions,
    /// The most matches to list; 10,000 by default.
    pub limit: Option<usize>,
    pub order: Option<Order>,
    /// Every match has its `line` in any case.
    pub details: Option<Vec<Detail>>,
    /// With this, each match has its `newText`. No file is changed.
    pub replacement: Option<String>,
    #[serde(flatten)]
    pub replacement_options: ReplacementOptions,
    /// With this, the files arrive as `$/progress`, and the result has none.
    #[cfg_attr(test, ts(type = "number | string", optional))]
    pub partial_result_token: Option<ProgressToken>,
}

/// Which files are searched, and how they are read.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct FileOptions {
    /// The URIs of the folders; those of the workspace by default.
    pub folders: Option<Vec<String>>,
    /// The URIs of the only documents or files to search.
    pub documents: Option<Vec<String>>,
    /// Globs. If there are any, a file or a folder above it must match one. A glob matches at any
    /// depth, unless it starts with `./`.
    pub include: Option<Vec<String>>,
    /// Globs of the files and folders to leave out.
    pub exclude: Option<Vec<String>>,
    /// The encoding of files with no byte-order mark, by its standard name or by VS Code's.
    pub encoding: Option<String>,
    /// True by default.
    pub follow_symlinks: Option<bool>,
    /// Whether `.gitignore` and `.ignore` files count; true by default.
    pub use_ignore_files: Option<bool>,
    /// Whether those above a folder, in its repository, count too; true by default.
    pub use_parent_ignore_files: Option<bool>,
    /// Whether the user's global Git ignore file counts too; true by default.
    pub use_global_ignore_files: Option<bool>,
}

/// The result of `derivex/searchWorkspace`.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct WorkspaceResult {
    pub files: Vec<FileMatches>,
    /// How many files were searched.
    pub searched: usize,
    /// Whether the limit cut any matches.
    pub truncated: bool,
    /// The first 1000 of the files and folders that could not be searched.
    pub skipped: Vec<Skipped>,
    /// How many of those there are in all.
    pub skipped_count: usize,
}

/// The value of a `$/progress` notification of a workspace search.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WorkspaceProgress {
    pub files: Vec<FileMatches>,
    pub searched: usize,
}

/// The matches in one file or open document.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct FileMatches {
    pub uri: String,
    pub matches: Vec<Match>,
    /// Of an open document: the version that was searched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i32>,
    /// Of a file: when it was last changed before it was read, in whole milliseconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modified: Option<u64>,
    /// Of a file: its size then, in bytes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<u64>,
    /// True if the file is not UTF-8 and was read as Windows-1252, which may be wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding_guessed: Option<bool>,
}

/// A file or a folder that was not searched, and why.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Skipped {
    pub uri: String,
    pub reason: String,
}

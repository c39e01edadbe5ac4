//! What the analysis of a document keeps from one version to the next.

use std::sync::{Arc, Mutex};

use derivex_lints::Linter;
use derivex_literals::Source;
use ropey::Rope;

/// What is remembered about a document, across its versions.
#[derive(Default)]
pub struct AnalysisCache {
    /// The last text that was parsed, and the result unless the parser ran out of time.
    pub latest: Mutex<Option<(Rope, Option<Arc<Source>>)>>,
    pub linter: Mutex<Linter>,
}

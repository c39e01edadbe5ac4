//! `derivex/automaton` and `derivex/compare`.

use derivex_automata::{Description, Labels, Method, Theme};
use serde::{Deserialize, Serialize};

use super::explain::Pattern;

/// The parameters of `derivex/automaton`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct AutomatonParams {
    #[serde(flatten)]
    pub pattern: Pattern,
    pub method: Option<Method>,
    /// A word to run the automaton on.
    pub word: Option<String>,
    pub theme: Option<Theme>,
    pub labels: Option<Labels>,
    /// Whether to add the dead state.
    pub complete: Option<bool>,
    /// The symbols that a complete DFA has edges for.
    pub alphabet: Option<String>,
    pub export: Option<Export>,
}

/// A format for other programs.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Export {
    Dot,
    Tikz,
    Jff,
}

/// The result of `derivex/automaton`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct AutomatonResult {
    #[serde(flatten)]
    pub automaton: Description,
    pub table: String,
    /// The working of the construction.
    pub steps: String,
    /// Null if it is too large to draw, which `note` then says.
    pub svg: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub note: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub exported: Option<String>,
    /// With a word, the active states at the start and after each character.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub run: Option<Vec<Vec<usize>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub accepted: Option<bool>,
}

/// The parameters of `derivex/compare`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct CompareParams {
    pub left: String,
    pub right: String,
    pub syntax: Option<String>,
    pub flags: Option<String>,
}

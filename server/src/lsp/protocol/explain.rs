//! `derivex/explain` and `derivex/try`. Their results are the types of `derivex_explain`.

use derivex_automata::Theme;
use derivex_engine::{Error, Syntax};
use derivex_literals::Literal;
use serde::{Deserialize, Serialize};

use crate::lsp::failure::{Failure, Result};

/// A pattern as a program gives it to its regex engine.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Pattern {
    pub pattern: String,
    /// `regex` by default.
    pub syntax: Option<String>,
    /// The flag letters of the syntax, such as `is`.
    pub flags: Option<String>,
}

/// The parameters of `derivex/explain`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct ExplainParams {
    #[serde(flatten)]
    pub pattern: Pattern,
    /// A text: why does it match, or not?
    pub text: Option<String>,
    pub anchoring: Option<Anchoring>,
    /// The character of the pattern that the user is at.
    pub cursor: Option<usize>,
    /// Whether to draw a railroad diagram.
    pub railroad: Option<bool>,
    /// The pixels that the diagram is wrapped to; 900 by default.
    pub width: Option<u32>,
    pub theme: Option<Theme>,
}

/// Where the program looks for a match: `start` is Python's `re.match`, `whole` is Java's `matches`.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Anchoring {
    Anywhere,
    Start,
    Whole,
}

/// The parameters of `derivex/try`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct TryParams {
    #[serde(flatten)]
    pub pattern: Pattern,
    pub text: String,
    pub replacement: Option<String>,
}

/// The syntax of a name that a client gave.
pub fn syntax(name: Option<&str>) -> Result<Syntax> {
    name.map_or(Ok(Syntax::default()), str::parse)
        .map_err(Failure::invalid)
}

impl Pattern {
    pub fn literal(&self) -> Result<Literal> {
        let flags = self.flags.as_deref().unwrap_or_default();
        let literal = Literal::bare(&self.pattern, syntax(self.syntax.as_deref())?, flags);
        literal.parsed_flags().map_err(Failure::refused)?;
        Ok(literal)
    }

    /// An error of the engine, pointing into this pattern if that is at fault.
    pub fn failure(&self, error: Error) -> Failure {
        match error {
            Error::Pattern { message, span, .. } => Failure::pattern(message, &self.pattern, span),
            other => other.into(),
        }
    }
}

impl From<Anchoring> for derivex_literals::Anchoring {
    fn from(anchoring: Anchoring) -> Self {
        match anchoring {
            Anchoring::Anywhere => Self::Anywhere,
            Anchoring::Start => Self::Start,
            Anchoring::Whole => Self::Whole,
        }
    }
}

impl From<derivex_literals::Anchoring> for Anchoring {
    fn from(anchoring: derivex_literals::Anchoring) -> Self {
        match anchoring {
            derivex_literals::Anchoring::Start => Self::Start,
            derivex_literals::Anchoring::Whole => Self::Whole,
            _ => Self::Anywhere,
        }
    }
}

//! What a program does with a regex, as far as the file shows.

use derivex_syntax::Span;
use serde::{Deserialize, Serialize};

use crate::{Character, Edit};

/// Where in a text a program looks for a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Anchoring {
    /// Anywhere.
    Anywhere,
    /// At the start.
    Start,
    /// From the start to the end.
    Whole,
    /// In any of those ways: the pattern is compiled here and used elsewhere.
    Unknown,
}

/// What a call does with the matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// It tests a text, or extracts parts of it.
    Match,
    /// It replaces them.
    Replace,
    /// It splits a text at them.
    Split,
    /// It checks a message in a test, where the pattern is mostly the message pasted as it is.
    Assert,
}

/// A constant replacement that the program uses with a regex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    /// Its value, with the host's string escapes undone.
    pub characters: Vec<Character>,
}

/// Flags that are passed where a call takes something else, as in `re.sub(a, b, text, re.I)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MisplacedFlags {
    /// The argument.
    pub span: Span,
    /// The parameter that receives it; none if the call ignores it.
    pub parameter: Option<&'static str>,
    /// The edit that passes it as flags, if the call takes any.
    pub correction: Option<Edit>,
}

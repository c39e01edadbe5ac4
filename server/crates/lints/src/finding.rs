//! What a rule reports, before and after it is placed in a file.

use derivex_literals::{Edit, Literal, Source};
use derivex_syntax::Span;

use crate::{Rule, Severity, Witness};

/// Something wrong in a source file.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The rule that it breaks.
    pub rule: Rule,
    /// How much that matters.
    pub severity: Severity,
    /// The bytes at fault.
    pub span: Span,
    /// What is wrong, in plain text.
    pub message: String,
    /// The slow text, for a finding about backtracking.
    pub witness: Option<Witness>,
    /// The index of the file's literal that it is about.
    pub(super) literal: Option<usize>,
    /// What the rule reported.
    pub(super) fault: Fault,
}

/// What a rule reports. Its offsets are in the pattern, or for a rule that reads the code around
/// the pattern, in the source.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub span: Span,
    pub message: String,
    pub witness: Option<Witness>,
    /// What the author probably meant, which behaves differently.
    pub correction: Option<Repair>,
    /// Whether it is only a hint: it does no harm, or holds only in some versions of the host.
    pub is_minor: bool,
}

/// A change that removes a fault, in the same offsets as the fault.
#[derive(Clone, Debug)]
pub(super) struct Repair {
    pub title: String,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
    /// A flag to add to the regex.
    pub flag: Option<char>,
}

impl Finding {
    /// The regex of `source` that it is about, if it is about one.
    pub fn regex<'a>(&self, source: &'a Source) -> Option<&'a Literal> {
        source.literals().get(self.literal?)
    }
}

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Fault {
        Fault {
            span,
            message: message.into(),
            witness: None,
            correction: None,
            is_minor: false,
        }
    }

    pub fn corrected(self, correction: impl Into<Option<Repair>>) -> Fault {
        Fault {
            correction: correction.into(),
            ..self
        }
    }
}

impl Repair {
    pub fn new(title: impl Into<String>, edits: Vec<Edit>) -> Repair {
        Repair {
            title: title.into(),
            edits,
            flag: None,
        }
    }

    pub fn adding_flag(flag: char) -> Repair {
        Repair {
            flag: Some(flag),
            ..Repair::new(format!("Add the flag `{flag}`"), Vec::new())
        }
    }
}

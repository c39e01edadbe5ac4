//! What defines a rule, and how loudly each speaks.

use std::str::FromStr;

use derivex_literals::{Language, Literal, Source};
use serde::{Deserialize, Serialize};

use crate::Rule;
use crate::finding::{Fault, Repair};
use crate::subject::Subject;

/// All that there is to a rule. The manual's page on the rules is generated from these.
pub(super) struct Definition {
    /// Its name in output, settings and comments. A released code never changes.
    pub code: &'static str,
    /// None if it is off unless it is asked for.
    pub severity: Option<Severity>,
    /// What it reports, as a noun phrase.
    pub summary: &'static str,
    /// Its section of the manual, in Markdown.
    pub explanation: &'static str,
    /// Code that it reports. The manual shows each with its message and its fix.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test generates the manual"))]
    pub examples: &'static [(Language, &'static str)],
    pub check: Check,
    /// The rules whose findings in the same regex explain this one's, which are then left out.
    pub yields_to: &'static [Rule],
    /// Proposes changes that may remove a fault. One is offered only if it is proven to keep every
    /// match and group.
    pub simplify: Option<fn(&Subject, &Fault) -> Vec<Repair>>,
}

/// What a rule looks at.
#[derive(Clone, Copy)]
pub(super) enum Check {
    /// A pattern that does not parse. The linter reports those itself.
    Syntax,
    /// A pattern that is known in full and is run as it is written.
    Whole(fn(&Subject) -> Vec<Fault>),
    /// The parts of any pattern, even one that has holes or is a piece of another.
    Parts(fn(&Subject) -> Vec<Fault>),
    /// A regex with the code around it. The offsets are the source's.
    Code(fn(&Source, &Literal) -> Vec<Fault>),
    /// The calls in a file, whether or not their patterns are known. The offsets are the source's.
    Calls(fn(&Source) -> Vec<Fault>),
}

/// How much a finding matters, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth a look.
    Hint,
    /// Worth knowing.
    Information,
    /// Probably a fault.
    Warning,
    /// Certainly a fault.
    Error,
}

/// Which rules are on, and the severities that the user has given them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels {
    /// For each rule: nothing if the user has not said, or else its severity unless it is off.
    chosen: [Option<Option<Severity>>; Rule::ALL.len()],
    /// What is less severe than this is not reported.
    pub minimum: Severity,
}

impl Severity {
    /// Its name in output and settings.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Hint => "hint",
            Severity::Information => "information",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

impl FromStr for Severity {
    type Err = String;

    fn from_str(name: &str) -> Result<Severity, String> {
        let all = [
            Severity::Hint,
            Severity::Information,
            Severity::Warning,
            Severity::Error,
        ];
        let severity = all.into_iter().find(|severity| severity.name() == name);
        severity
            .ok_or_else(|| format!("`{name}` is not one of error, warning, information and hint"))
    }
}

impl Default for Levels {
    fn default() -> Levels {
        Levels {
            chosen: [None; Rule::ALL.len()],
            minimum: Severity::Hint,
        }
    }
}

impl Levels {
    /// The severity of a rule, unless it is off.
    pub fn of(&self, rule: Rule) -> Option<Severity> {
        let severity = self.chosen[rule as usize].unwrap_or(rule.default_severity());
        severity.filter(|severity| *severity >= self.minimum)
    }

    /// Gives a rule a severity, or turns it off.
    pub fn set(&mut self, rule: Rule, severity: Option<Severity>) {
        self.chosen[rule as usize] = Some(severity);
    }

    /// The severity of one fault. A minor one is a hint, unless the user has given its rule a severity.
    pub(super) fn of_fault(&self, rule: Rule, fault: &Fault) -> Option<Severity> {
        let is_hint = fault.is_minor && self.chosen[rule as usize].is_none();
        let severity = if is_hint {
            Severity::Hint
        } else {
            self.of(rule)?
        };
        (severity >= self.minimum).then_some(severity)
    }
}

//! The rules, and how loudly each speaks.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// The dialect refuses the pattern.
    SyntaxError,
    /// A sample of a `.regex` file does not go as it says.
    FailingSample,
    /// No text matches the pattern.
    NeverMatches,
    /// No match goes through a branch.
    DeadBranch,
    /// Other branches match whatever a branch would.
    CoveredBranch,
    /// Some text takes exponential time.
    ExponentialBacktracking,
    /// Some text takes more than linear time.
    PolynomialBacktracking,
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

/// The severity of each rule; none for a rule that is off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels([Option<Severity>; Rule::ALL.len()]);

impl Rule {
    /// Every rule.
    pub const ALL: [Rule; 7] = [
        Rule::SyntaxError,
        Rule::FailingSample,
        Rule::NeverMatches,
        Rule::DeadBranch,
        Rule::CoveredBranch,
        Rule::ExponentialBacktracking,
        Rule::PolynomialBacktracking,
    ];

    /// Its name in output, settings and comments.
    pub fn code(self) -> &'static str {
        match self {
            Rule::SyntaxError => "syntax-error",
            Rule::FailingSample => "failing-sample",
            Rule::NeverMatches => "never-matches",
            Rule::DeadBranch => "dead-branch",
            Rule::CoveredBranch => "covered-branch",
            Rule::ExponentialBacktracking => "exponential-backtracking",
            Rule::PolynomialBacktracking => "polynomial-backtracking",
        }
    }
}

impl FromStr for Rule {
    type Err = String;

    fn from_str(code: &str) -> Result<Rule, String> {
        let codes = Rule::ALL.map(Rule::code).join(", ");
        let rule = Rule::ALL.into_iter().find(|rule| rule.code() == code);
        rule.ok_or_else(|| format!("`{code}` is not a rule; the rules are {codes}"))
    }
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
        Levels(Rule::ALL.map(|rule| match rule {
            Rule::SyntaxError | Rule::FailingSample => Some(Severity::Error),
            Rule::PolynomialBacktracking => Some(Severity::Hint),
            _ => Some(Severity::Warning),
        }))
    }
}

impl Levels {
    /// The severity of a rule, unless it is off.
    pub fn of(&self, rule: Rule) -> Option<Severity> {
        self.0[rule as usize]
    }

    /// Gives a rule a severity, or turns it off.
    pub fn set(&mut self, rule: Rule, severity: Option<Severity>) {
        self.0[rule as usize] = severity;
    }
}

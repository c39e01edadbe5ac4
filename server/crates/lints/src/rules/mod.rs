//! The rules. To add one, write its file and add its line to the list below.

use std::str::FromStr;

use crate::Severity;
use crate::rule::Definition;

mod broken_quantifier;
mod covered_branch;
mod dead_branch;
mod exponential_backtracking;
mod failing_sample;
mod foreign_syntax;
mod lost_backslash;
mod metacharacter_as_text;
mod misplaced_flags;
mod missing_group;
mod mistyped_group;
mod never_matches;
mod number_in_class;
mod partly_anchored;
mod polynomial_backtracking;
mod quadratic_search;
mod separator_in_class;
mod split_character;
mod suspicious_range;
mod syntax_error;
mod unescaped_dot;
mod word_in_class;

macro_rules! rules {
    ($($name:ident in $module:ident,)*) => {
        /// A kind of finding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $(#[doc = concat!("Defined in `rules/", stringify!($module), ".rs`.")] $name,)*
        }

        impl Rule {
            /// Every rule, in the order of the manual.
            pub const ALL: &[Rule] = &[$(Rule::$name,)*];

            pub(super) fn definition(self) -> &'static Definition {
                match self {
                    $(Rule::$name => &$module::RULE,)*
                }
            }
        }
    };
}

rules! {
    SyntaxError in syntax_error,
    FailingSample in failing_sample,
    NeverMatches in never_matches,
    DeadBranch in dead_branch,
    CoveredBranch in covered_branch,
    SeparatorInClass in separator_in_class,
    WordInClass in word_in_class,
    NumberInClass in number_in_class,
    SuspiciousRange in suspicious_range,
    SplitCharacter in split_character,
    PartlyAnchored in partly_anchored,
    MistypedGroup in mistyped_group,
    BrokenQuantifier in broken_quantifier,
    UnescapedDot in unescaped_dot,
    ForeignSyntax in foreign_syntax,
    LostBackslash in lost_backslash,
    MetacharacterAsText in metacharacter_as_text,
    MisplacedFlags in misplaced_flags,
    MissingGroup in missing_group,
    ExponentialBacktracking in exponential_backtracking,
    PolynomialBacktracking in polynomial_backtracking,
    QuadraticSearch in quadratic_search,
}

impl Rule {
    /// Its name in output, settings and comments.
    pub fn code(self) -> &'static str {
        self.definition().code
    }

    /// What it reports, as a noun phrase in Markdown.
    pub fn summary(self) -> &'static str {
        self.definition().summary
    }

    /// Its section of the manual, in Markdown.
    pub fn explanation(self) -> &'static str {
        self.definition().explanation
    }

    /// Its severity unless the user says otherwise; none if it is off.
    pub fn default_severity(self) -> Option<Severity> {
        self.definition().severity
    }
}

impl FromStr for Rule {
    type Err = String;

    fn from_str(code: &str) -> Result<Rule, String> {
        let rule = Rule::ALL.iter().copied().find(|rule| rule.code() == code);
        rule.ok_or_else(|| {
            let codes: Vec<&str> = Rule::ALL.iter().map(|rule| rule.code()).collect();
            format!("`{code}` is not a rule; the rules are {}", codes.join(", "))
        })
    }
}

/// What the file of every rule needs.
mod prelude {
    pub(super) use derivex_literals::{Edit, Language};

    pub(super) use crate::Severity;
    pub(super) use crate::finding::{Fault, Repair};
    pub(super) use crate::rule::{Check, Definition};
    pub(super) use crate::subject::{Subject, quote};
    #[cfg(test)]
    pub(super) use crate::tests::{fixes, ignores, reports};

    pub(super) use super::Rule;
}

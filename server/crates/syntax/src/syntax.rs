//! The names of the dialects.

use std::{fmt, str::FromStr};

use crate::Iteration;

/// The notation that a pattern is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Perl-style, as typed into an editor or ripgrep.
    #[default]
    Regex,
    /// Every character stands for itself.
    Literal,
    /// `?` is any character and `*` any run within the line.
    Wildcard,
    /// The characters in order on one line, with anything between.
    Subsequence,
    /// `Regex` with `&` and `~(…)`.
    Boolean,
    /// Emacs's regexps.
    Emacs,
    /// `+` for union, with `ε` and `∅`.
    Textbook,
    /// JavaScript's `RegExp`.
    JavaScript,
    /// Python's `re`.
    Python,
    /// Rust's `regex` crate.
    Rust,
    /// Go's `regexp`.
    Go,
    /// Java's `Pattern`.
    Java,
    /// Ruby's `Regexp`.
    Ruby,
    /// PHP's `preg` functions (PCRE).
    Php,
    /// .NET's `Regex`, as in C#.
    DotNet,
}

impl Syntax {
    /// Every syntax.
    pub const ALL: &[Syntax] = &[
        Syntax::Regex,
        Syntax::Literal,
        Syntax::Wildcard,
        Syntax::Subsequence,
        Syntax::Boolean,
        Syntax::Emacs,
        Syntax::Textbook,
        Syntax::JavaScript,
        Syntax::Python,
        Syntax::Rust,
        Syntax::Go,
        Syntax::Java,
        Syntax::Ruby,
        Syntax::Php,
        Syntax::DotNet,
    ];

    /// The name that the protocol and the command line use.
    pub fn name(self) -> &'static str {
        match self {
            Syntax::Regex => "regex",
            Syntax::Literal => "literal",
            Syntax::Wildcard => "wildcard",
            Syntax::Subsequence => "subsequence",
            Syntax::Boolean => "boolean",
            Syntax::Emacs => "emacs",
            Syntax::Textbook => "textbook",
            Syntax::JavaScript => "javascript",
            Syntax::Python => "python",
            Syntax::Rust => "rust",
            Syntax::Go => "go",
            Syntax::Java => "java",
            Syntax::Ruby => "ruby",
            Syntax::Php => "php",
            Syntax::DotNet => "dotnet",
        }
    }

    /// Whether the longest match from a start wins, rather than the first that the pattern prefers.
    pub fn is_longest(self) -> bool {
        matches!(self, Syntax::Boolean | Syntax::Textbook)
    }

    /// Whether it is the dialect of a programming language or of Emacs, whose own engine says what a pattern means.
    #[doc(hidden)]
    pub fn is_host(self) -> bool {
        use Syntax::*;
        !matches!(
            self,
            Regex | Literal | Wildcard | Subsequence | Boolean | Textbook
        )
    }

    /// The rule that its repetitions follow.
    #[doc(hidden)]
    pub fn iteration(self) -> Iteration {
        match self {
            Syntax::JavaScript => Iteration::JavaScript,
            Syntax::Rust | Syntax::Go => Iteration::Automaton,
            Syntax::Python => Iteration::Python,
            Syntax::Php => Iteration::Pcre,
            _ => Iteration::Perl,
        }
    }

    /// The name as it stands in a sentence.
    #[doc(hidden)]
    pub fn title(self) -> &'static str {
        match self {
            Syntax::Emacs => "Emacs",
            Syntax::JavaScript => "JavaScript",
            Syntax::Python => "Python",
            Syntax::Rust => "Rust",
            Syntax::Go => "Go",
            Syntax::Java => "Java",
            Syntax::Ruby => "Ruby",
            Syntax::Php => "PHP",
            Syntax::DotNet => ".NET",
            _ => "this syntax",
        }
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Syntax {
    type Err = UnknownSyntax;

    fn from_str(name: &str) -> Result<Self, UnknownSyntax> {
        let mut all = Syntax::ALL.iter().copied();
        all.find(|syntax| syntax.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownSyntax(name.to_owned()))
    }
}

/// The error of parsing a name that no [`Syntax`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown syntax {0:?}; the choices are {names}", names = all_names())]
pub struct UnknownSyntax(String);

fn all_names() -> String {
    let names: Vec<_> = Syntax::ALL.iter().map(|syntax| syntax.name()).collect();
    names.join(", ")
}

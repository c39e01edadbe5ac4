//! The names of the dialects.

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
}

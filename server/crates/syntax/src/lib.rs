//! Parses every dialect to one tree with source spans.
//!
//! Whatever differs between dialects (what `\d` holds, whether `^` matches at each line, which
//! flags are on) is settled here, so that nothing downstream needs to know the dialect.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod assertion;
mod constructs;
mod emacs;
mod facts;
mod flags;
mod pattern;
mod perl;
mod plain;
mod print;
mod property;
mod reader;
mod sets;
mod syntax;
mod textbook;
mod tree;
mod warnings;

#[doc(hidden)]
pub use assertion::*;
#[doc(hidden)]
pub use emacs::SyntaxTable;
#[doc(hidden)]
pub use facts::{Lengths, Minterms, Partition, Relaxation};
#[doc(hidden)]
pub use flags::Flags;
#[doc(hidden)]
pub use pattern::*;
#[doc(hidden)]
pub use print::{is_mark, is_visible, print, print_set, print_set_with, print_with};
#[doc(hidden)]
pub use sets::{
    any_set, case_fold, cases, complement, contains, members, readability, readable_member, single,
    word_set,
};
pub use syntax::{Syntax, UnknownSyntax};
#[doc(hidden)]
pub use tree::*;
#[doc(hidden)]
pub use warnings::{Warning, warnings};

/// Parses `pattern`, starting with `flags` in force.
#[doc(hidden)]
pub fn parse(pattern: &str, syntax: Syntax, flags: Flags) -> Result<Pattern, ParseError> {
    reader::check_length(pattern)?;
    match syntax {
        Syntax::Literal => Ok(plain::literal(pattern, flags)),
        Syntax::Wildcard => Ok(plain::wildcard(pattern, flags)),
        Syntax::Subsequence => Ok(plain::subsequence(pattern, flags)),
        Syntax::Textbook => textbook::parse(pattern, flags),
        Syntax::Emacs => emacs::parse(pattern, flags, SyntaxTable::standard()),
        _ => perl::parse(pattern, syntax, flags),
    }
}

/// Parses an Emacs regexp as it reads in a buffer that has `table`.
#[doc(hidden)]
pub fn parse_emacs(
    pattern: &str,
    flags: Flags,
    table: &SyntaxTable,
) -> Result<Pattern, ParseError> {
    reader::check_length(pattern)?;
    emacs::parse(pattern, flags, table)
}

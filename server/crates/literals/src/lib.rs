//! Finds the regexes in source code.
//!
//! A regex is known by its literal syntax or by the call that it is passed to, in a tree-sitter
//! tree, so that divisions, tags and comments are never taken for one. Every character of a
//! pattern remembers where it was written. Where the reading is a guess, the literal says so: it
//! is then explained, but nothing is reported about it.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod bindings;
mod decoded;
mod escapes;
mod holes;
mod hosts;
mod language;
mod literal;
mod query;
pub mod regex_file;
mod source;
#[cfg(test)]
mod tests;

pub use language::Language;
pub use literal::{Anchoring, Hole, Literal, Sample};
pub use source::{Source, Stopped};

//! Finds the regexes in source code.
//!
//! A regex is known by its literal syntax or by the call that it is passed to, in a tree-sitter
//! tree, so that divisions, tags and comments are never taken for one. Every character of a
//! pattern remembers where it was written. Where the reading is a guess, the literal says so: it
//! is then explained, but nothing is reported about it.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod bindings;
mod calls;
mod conventions;
mod declared;
mod decoded;
mod edit;
mod escapes;
mod file;
mod holes;
mod hosts;
mod language;
mod literal;
mod nodes;
pub mod regex_file;
mod script_blocks;
mod source;
#[cfg(test)]
mod tests;
mod usage;
mod values;

pub use conventions::{Conventions, Table, Wrapper};
pub use decoded::{Character, Form};
pub use edit::Edit;
pub use language::Language;
pub use literal::{Hole, Literal, Sample};
pub use source::{Source, Stopped};
pub use usage::{Anchoring, MisplacedFlags, Purpose, Replacement};

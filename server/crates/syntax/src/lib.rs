//! Parses every dialect to one tree with source spans.
//!
//! Whatever differs between dialects (what `\d` holds, whether `^` matches at each line, which
//! flags are on) is settled here, so that nothing downstream needs to know the dialect.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod syntax;
mod tree;

pub use syntax::Syntax;
#[doc(hidden)]
pub use tree::*;

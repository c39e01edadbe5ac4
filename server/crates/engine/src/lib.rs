//! Exact, approximate and incremental search with Brzozowski derivatives.
//!
//! A [`Query`] compiles to a [`Searcher`], which finds each [`Match`] in a string or a rope. A
//! [`LiveIndex`] keeps the results current while the text is edited.
//!
//! The key decision is that everything is a derivative. What is left of a pattern after a character
//! is another pattern, and so is "this pattern within two edits", "both of these" or "not this". So
//! one lazy DFA serves them all, and it builds only the states that the text leads to, which is what
//! a search that is compiled at every keystroke needs.
//!
//! ```
//! use derivex_engine::{Cancel, LiveIndex, Query, Searcher};
//!
//! let mut text = String::from("walking and talking");
//! let mut index = LiveIndex::new(Searcher::new(&Query::new(r"\b\w+ing\b"))?, text.len());
//! assert_eq!(index.count(&text, &Cancel::new())?, 2);
//!
//! text.insert_str(0, "singing, ");
//! index.edit(0..0, "singing, ".len());
//! assert_eq!(index.count(&text, &Cancel::new())?, 3);
//! # Ok::<(), derivex_engine::Error>(())
//! ```

mod automaton;
mod backtrack;
mod error;
mod fold;
mod index;
#[doc(hidden)]
pub mod internal;
mod limits;
mod plausibility;
mod query;
mod report;
mod scan;
mod searcher;
mod skip;
#[doc(hidden)]
pub mod streaming;
#[cfg(test)]
mod tests;
mod text;

pub use derivex_syntax::Syntax;
pub use error::{Cancel, Error};
pub use index::LiveIndex;
pub use plausibility::Penalty;
pub use query::{Case, Combine, Fuzzy, Match, Metric, Multiline, Query};
pub use report::align::{Alignment, Edit, EditKind, align};
pub use report::groups::GroupReader;
pub use report::replace::{Expander, Replacement, ReplacementOptions, ReplacementSyntax};
pub use searcher::Searcher;
pub use text::Text;

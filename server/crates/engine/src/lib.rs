//! Search with Brzozowski derivatives.
#![allow(dead_code, unused_imports)]

mod accents;
mod align;
mod alphabet;
mod dfa;
mod error;
#[doc(hidden)]
pub mod internal;
mod limits;
mod machine;
mod query;
mod term;
mod text;
mod tree;

pub use align::{Alignment, Edit, EditKind, align};
pub use derivex_syntax::Syntax;
pub use error::{Cancel, Error};
pub use query::{Case, Combine, Fuzzy, Match, Metric, Query};
pub use text::Text;

//! Regex literals in source code, their meaning in prose, and their faults.

#[doc(hidden)]
pub mod explanation;
#[doc(hidden)]
pub mod lints;
#[doc(hidden)]
pub mod literals;

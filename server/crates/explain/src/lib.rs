//! Regex literals in source code, their meaning in prose, and their faults.

#[doc(hidden)]
pub mod explanation;
pub mod literals;

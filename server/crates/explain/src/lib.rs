//! Regex literals in source code, their meaning in prose, and their faults.

pub mod literals;

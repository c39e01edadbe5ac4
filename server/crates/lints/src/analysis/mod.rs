//! The analyses of a pattern that the rules and the fixes are built on.

pub mod backtracking;
pub mod class_members;
pub mod emptiness;
pub mod equivalence;
pub mod matcher;
pub mod tagged;
pub mod trees;

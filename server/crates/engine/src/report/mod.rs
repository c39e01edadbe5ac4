//! What is worked out for a match once it is found: its groups, its edits and its replacement.

pub(crate) mod align;
pub(crate) mod explainer;
pub(crate) mod groups;
pub(crate) mod replace;

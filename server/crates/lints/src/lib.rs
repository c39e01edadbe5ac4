//! Finds what is broken or dangerous in regexes.
//!
//! A false alarm costs more than a miss. So a finding rests on a proof (a language is empty, or
//! lies inside another), on a witness that was run, or on a shape that people rarely write on
//! purpose. An analysis that is over its budget, or meets something that it does not model, says
//! nothing, and so does one whose answer depends on a mode that is not known.
//!
//! Each rule is one file of `rules/`, with its documentation and its tests. What several rules
//! share is in `analysis/`.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod analysis;
mod finding;
mod fix;
mod linter;
mod rule;
mod rules;
mod settings;
mod subject;
mod suppression;
#[cfg(test)]
mod tests;

pub use analysis::backtracking::Witness;
pub use finding::Finding;
pub use fix::{Fix, fix};
pub use linter::{Linter, Report};
pub use rule::{Levels, Severity};
pub use rules::Rule;
pub use settings::{Settings, SettingsError};
pub use suppression::silence;

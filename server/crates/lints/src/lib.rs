//! Finds what is broken or dangerous in regexes.
//!
//! A false alarm costs more than a miss, so each finding rests on a proof (a language is empty, or
//! lies inside another) or on a witness that was run. An analysis that is over its budget, or
//! meets something that it does not model, says nothing.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod backtracking;
mod covered;
mod fixes;
mod linter;
mod matcher;
#[cfg(test)]
mod properties;
mod rule;
mod samples;
mod subject;
mod suppression;
mod tagged;
#[cfg(test)]
mod tests;
mod trees;
mod unmatchable;

pub use backtracking::Witness;
pub use fixes::{Fix, fix};
pub use linter::{Finding, Linter};
pub use rule::{Levels, Rule, Severity};
pub use suppression::silence;

//! For Derivex's other crates only. Nothing here is promised to stay.

mod chain;
mod deriver;

pub use chain::{Link, chain};
pub use deriver::{Derivative, Deriver};

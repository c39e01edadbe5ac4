//! For Derivex's other crates only. Nothing here is promised to stay.

mod deriver;

pub use deriver::{Derivative, Deriver};

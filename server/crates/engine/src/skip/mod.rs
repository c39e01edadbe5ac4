//! Passes over text that cannot hold a match, faster than the DFA could read it.

pub(crate) mod bytes;
pub(crate) mod prefilter;
pub(crate) mod sieve;
pub(crate) mod simd;

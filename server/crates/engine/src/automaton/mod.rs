//! Terms, their derivatives, and the lazy DFA whose states they are.

pub(crate) mod alphabet;
pub(crate) mod dfa;
pub(crate) mod shared;
pub(crate) mod term;

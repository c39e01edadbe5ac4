//! The `derivex` binary.

fn main() {}

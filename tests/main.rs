//! Drives the real binary: over standard input and output as an editor does, and as a command.

#![allow(dead_code, unused_imports)]

mod lifecycle;
mod support;

//! Drives the real binary: over standard input and output as an editor does, and as a command.

mod automata;
mod check;
mod diagnostics;
mod distance;
mod explain;
mod faults;
mod files;
mod find;
mod lifecycle;
mod log;
mod plausibility;
mod replace;
#[cfg(target_os = "linux")]
mod resources;
// Wine cannot start the host's ripgrep.
#[cfg(unix)]
mod ripgrep;
mod scope;
mod search;
mod support;
mod sync;
mod workspace;

//! What the tests share.

mod command;
mod server;

pub use command::*;
pub use server::*;

pub const BINARY: &str = env!("CARGO_BIN_EXE_derivex");

//! What the tests share.

mod command;
mod server;

pub use command::*;
pub use server::*;

/// The program or, when it is built for another processor, a script that runs it in an emulator.
pub const BINARY: &str = match option_env!("DERIVEX_TEST_LAUNCHER") {
    Some(launcher) => launcher,
    None => env!("CARGO_BIN_EXE_derivex"),
};

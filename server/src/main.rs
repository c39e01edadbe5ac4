//! The `derivex` binary: a language server and a command line over the same engine.

mod cli;
mod files;
mod log;
mod lsp;

use std::process::ExitCode;

/// The stack of every thread that parses or walks a pattern. Platforms' defaults go down to 1 MB.
const STACK_SIZE: usize = 32 << 20;

fn main() -> ExitCode {
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
    match thread.spawn(cli::run).map(|thread| thread.join()) {
        Ok(Ok(code)) => code,
        Ok(Err(_panic)) => ExitCode::from(2),
        Err(error) => {
            eprintln!("derivex: cannot start a thread: {error}");
            ExitCode::from(2)
        }
    }
}

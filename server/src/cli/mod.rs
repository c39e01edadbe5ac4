//! The command line. Each subcommand has a file with its `Args` and its `run`.

mod error;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use error::Error;

/// Exact, approximate and explained search, as a language server and on the command line.
#[derive(Parser)]
#[command(name = "derivex", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

/// Whether a subcommand has what was asked for (exit status 0) or not (1). An error is status 2.
type Outcome = Result<bool, Error>;

/// Runs the subcommand that the process's arguments name.
pub fn run() -> ExitCode {
    let outcome: Outcome = match Arguments::parse().command {
        Command::Lsp { stdio: _ } => crate::lsp::serve().map_err(Error::from),
    };
    match outcome {
        Ok(true) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            error.report();
            ExitCode::from(2)
        }
    }
}

//! The command line. Each subcommand has a file with its `Args` and its `run`.

mod automata;
mod check;
mod distance;
mod error;
mod explain;
mod find;
mod man;
mod query;
mod terminal;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::log;
use error::Error;

/// Exact, approximate and explained search, as a language server and on the command line.
#[derive(Parser)]
#[command(name = "derivex", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log to standard error [default: the variable DERIVEX_LOG, else off]
    #[arg(long, value_name = "LEVEL", global = true, help_heading = "Debugging")]
    log: Option<log::Level>,
}

#[derive(Subcommand)]
enum Command {
    /// Search files, folders or standard input, exactly or approximately
    Find(Box<find::Args>),
    /// Show how many edits turn one word into another, and which
    Distance(distance::Args),
    /// Say what a pattern means, and why a text matches it or does not
    Explain(explain::Args),
    /// Build a pattern's automaton, as a table, JSON, DOT or a picture
    Automaton(automata::automaton::Args),
    /// Tell whether two patterns match the same strings; if not, the exit status is 1
    Compare(automata::compare::Args),
    /// Derive, simplify or reverse an expression, or get one from an automaton
    Expression(automata::expression::Args),
    /// List, test and combine the sets of strings that patterns match
    Language(automata::language::Args),
    /// Watch a classical search algorithm at work
    Trace(automata::trace::Args),
    /// Lint the regexes in source files; exit status 1 if anything is found
    Check(check::Args),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print a manual page, or write them all
    Man(man::Args),
    /// Print a shell's completion script
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Whether a subcommand has what was asked for (exit status 0) or not (1). An error is status 2.
type Outcome = Result<bool, Error>;

/// Runs the subcommand that the process's arguments name.
pub fn run() -> ExitCode {
    let Arguments { command, log } = Arguments::parse();
    let level = log.map_or_else(log::Level::from_environment, Ok);
    match level
        .map_err(Error::new)
        .and_then(|level| dispatch(command, level))
    {
        Ok(true) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            error.report();
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command, level: log::Level) -> Outcome {
    if !matches!(command, Command::Lsp { .. }) {
        log::start(level);
    }
    match command {
        Command::Man(args) => man::run(args, Arguments::command()),
        Command::Find(args) => find::run(*args),
        Command::Distance(args) => distance::run(args),
        Command::Completions { shell } => completions(shell),
        Command::Explain(args) => explain::run(args),
        Command::Automaton(args) => automata::automaton::run(args),
        Command::Compare(args) => automata::compare::run(args),
        Command::Expression(args) => automata::expression::run(args),
        Command::Language(args) => automata::language::run(args),
        Command::Trace(args) => automata::trace::run(args),
        Command::Check(args) => check::run(args),
        Command::Lsp { stdio: _ } => crate::lsp::serve(level).map_err(Error::from),
    }
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    // The generator panics on a closed pipe, so it does not get to see one.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "derivex", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(true)
}

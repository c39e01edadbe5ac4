//! `derivex trace`: a classical search algorithm, step by step.

use derivex_automata::{Algorithm, trace};

use super::{Options, one_of};
use crate::cli::Outcome;

#[derive(clap::Args)]
#[command(allow_missing_positional = true)]
pub struct Args {
    /// What to search for: one word for kmp, boyer-moore, horspool and sunday; a few, such as
    /// `he|she`, for aho-corasick and commentz-walter; any expression for dfa and buczilowski
    #[arg(required_unless_present = "patterns", conflicts_with = "patterns")]
    pattern: Option<String>,
    /// The text to search in
    text: String,
    /// The algorithm
    #[arg(short, long, value_parser = one_of(&Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    /// One of several patterns, in place of PATTERN
    #[arg(
        short = 'e',
        long = "regexp",
        value_name = "PATTERN",
        allow_hyphen_values = true
    )]
    patterns: Vec<String>,
    /// Also show the run as configurations of a two-way jump automaton
    #[arg(long)]
    configurations: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let options = &args.options;
    let patterns = args.pattern.iter().chain(&args.patterns);
    let trace = options.with(&patterns.map(String::as_str).collect::<Vec<_>>(), |roots| {
        trace(
            args.algorithm,
            roots,
            options.syntax(),
            &args.text,
            &options.budget(),
        )
    })?;
    let in_full = args.configurations;
    options.print(trace.describe(in_full), &trace.report(in_full))?;
    Ok(!trace.occurrences().is_empty())
}

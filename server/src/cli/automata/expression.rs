//! `derivex expression`: operations on an expression as it is written.

use std::path::{Path, PathBuf};

use derivex_automata::expression::{
    derivative, eliminate_states, kleene, length, reverse, simplify,
};
use derivex_automata::{Marks, Working, marks_table, position_marks};
use serde_json::json;

use super::{Expression, Options};
use crate::cli::{Error, Outcome};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    operation: Operation,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// What is left to match after a word
    Derivative {
        pattern: String,
        #[arg(allow_hyphen_values = true)]
        word: String,
        /// Show the derivative after each symbol, and whether it is nullable
        #[arg(long)]
        steps: bool,
    },
    /// Mark the symbols that can come next, at the start and after each symbol of a word
    Positions {
        pattern: String,
        #[arg(
            default_value = "",
            hide_default_value = true,
            allow_hyphen_values = true
        )]
        word: String,
    },
    /// A simpler expression for the same strings; groups and preferences are not kept
    Simplify {
        pattern: String,
        /// Name the law of each step
        #[arg(long)]
        steps: bool,
    },
    /// The length d(E): 1 for each symbol and operator, 2 for parentheses
    Length { pattern: String },
    /// The expression for the same words, read backwards
    Reverse { pattern: String },
    /// An expression for the language of an automaton
    FromAutomaton {
        /// A transition table, a list of edges or JSON; `-` is standard input
        #[arg(default_value = "-")]
        path: PathBuf,
        /// State elimination, or Kleene's R(i,j,k)
        #[arg(short, long, value_enum, default_value_t)]
        method: Method,
        /// The states to eliminate first
        #[arg(long, value_name = "A,B", value_delimiter = ',')]
        order: Vec<String>,
        /// Show the working
        #[arg(long)]
        steps: bool,
    },
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Method {
    #[default]
    Elimination,
    Kleene,
}

pub fn run(Args { operation, options }: Args) -> Outcome {
    let (syntax, budget) = (options.syntax(), options.budget());
    let mut working = Working::new(matches!(
        operation,
        Operation::Derivative { steps: true, .. }
            | Operation::Simplify { steps: true, .. }
            | Operation::FromAutomaton { steps: true, .. }
    ));
    let result = match &operation {
        Operation::Derivative { pattern, word, .. } => options.with(&[pattern], |roots| {
            let (rest, nullable) = derivative(&roots[0], options.word(word), syntax, &mut working)?;
            Ok(Expression {
                nullable: Some(nullable),
                ..Expression::new(&rest, syntax)?
            })
        }),
        Operation::Simplify { pattern, .. } => options.with(&[pattern], |roots| {
            Expression::new(&simplify(&roots[0], pattern, syntax, &mut working)?, syntax)
        }),
        Operation::Reverse { pattern } => options.with(&[pattern], |roots| {
            Expression::new(&reverse(&roots[0], syntax, &budget)?, syntax)
        }),
        Operation::FromAutomaton {
            path,
            method,
            order,
            ..
        } => recover(&options, path, *method, order, &mut working),
        Operation::Positions { pattern, word } => return positions(&options, pattern, word),
        Operation::Length { pattern } => {
            let length = options.with(&[pattern], |roots| Ok(length(&roots[0])))?;
            options.print(json!({"length": length}), &format!("{length}\n"))?;
            return Ok(true);
        }
    };
    options.print_expression(&result?, &working)?;
    Ok(true)
}

fn recover(
    options: &Options,
    path: &Path,
    method: Method,
    order: &[String],
    working: &mut Working,
) -> Result<Expression, Error> {
    let (automaton, budget) = (options.read_automaton(path)?, options.budget());
    let node = match method {
        Method::Elimination => eliminate_states(&automaton, order, &budget, working),
        Method::Kleene if order.is_empty() => kleene(&automaton, &budget, working),
        Method::Kleene => return Err(Error::new("--order is for state elimination")),
    };
    let spelled = node.and_then(|node| Expression::new(&node, automaton.syntax()));
    spelled.map_err(Error::new)
}

fn positions(options: &Options, pattern: &str, word: &str) -> Outcome {
    let word = options.word(word);
    let all = options.with(&[pattern], |roots| position_marks(&roots[0], word))?;
    let starts: Vec<usize> = pattern.char_indices().map(|(at, _)| at).collect();
    let characters = |offset: usize| starts.partition_point(|&start| start < offset);
    let describe = |Marks { spans, end }: &Marks| {
        let marks = (spans.iter()).map(|span| characters(span.start)..characters(span.end));
        json!({"marks": marks.collect::<Vec<_>>(), "accepting": end})
    };
    let json = json!({"positions": all.iter().map(describe).collect::<Vec<_>>()});
    options.print(json, &marks_table(pattern, word, &all))?;
    Ok(true)
}

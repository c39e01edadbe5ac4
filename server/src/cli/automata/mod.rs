//! The subcommands of the automata workbench, and the options that they share.

pub mod automaton;
pub mod compare;
pub mod expression;
pub mod language;
mod operands;
pub mod trace;

use std::io::{Read, Write};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use derivex_automata::{Automaton, Budget, Working};
use derivex_syntax::{Node, Syntax};
use serde::Serialize;

use super::{Error, error, terminal};
use crate::files;

/// The most bytes in the file of an automaton.
const LARGEST_FILE: u64 = 64 << 20;

/// How patterns are read, and how results are given.
#[derive(clap::Args)]
#[command(next_display_order = 100)]
struct Options {
    /// The syntax of the patterns and of the results [default: regex]
    #[arg(long, global = true, value_parser = one_of(Syntax::ALL, Syntax::name))]
    syntax: Option<Syntax>,
    /// Take the patterns as plain text
    #[arg(short = 'F', long, global = true, conflicts_with = "syntax")]
    fixed_strings: bool,
    /// Letters match in either case
    #[arg(short, long, global = true)]
    ignore_case: bool,
    /// The flags that follow a literal in its own language, such as `su`
    #[arg(long, global = true, value_name = "LETTERS")]
    flags: Option<String>,
    /// Give up on an automaton with more states than this
    #[arg(long, global = true, value_name = "N", default_value_t = Budget::DEFAULT_STATES)]
    max_states: usize,
    /// Print one JSON object
    #[arg(long, global = true)]
    json: bool,
}

impl Options {
    fn syntax(&self) -> Syntax {
        match self.fixed_strings {
            true => Syntax::Literal,
            false => self.syntax.unwrap_or_default(),
        }
    }

    fn budget(&self) -> Budget {
        Budget::states(self.max_states)
    }

    /// Parses `patterns` and works on their trees. An error points into the pattern at fault.
    fn with<T>(
        &self,
        patterns: &[&str],
        work: impl FnOnce(&[Node]) -> derivex_automata::Result<T>,
    ) -> Result<T, Error> {
        let case = if self.ignore_case { "i" } else { "" };
        let letters = self.flags.clone().unwrap_or_default() + case;
        (patterns.iter()).for_each(|pattern| error::warn_of_misreading(pattern, self.syntax()));
        let roots = derivex_automata::parse_all(patterns, self.syntax(), &letters);
        let result = roots.and_then(|roots| work(&roots));
        result.map_err(|error| match error {
            derivex_automata::Error::Pattern {
                message,
                index,
                span,
            } if index < patterns.len() => Error::pattern(message, patterns[index], span),
            other => Error::new(other),
        })
    }

    /// A word as typed; in textbook syntax `ε` is the empty one.
    fn word<'a>(&self, typed: &'a str) -> &'a str {
        match (self.syntax(), typed) {
            (Syntax::Textbook, "ε" | "λ") => "",
            _ => typed,
        }
    }

    /// Reads an automaton from a file, or from standard input for `-`.
    fn read_automaton(&self, path: &Path) -> Result<Automaton, Error> {
        let in_file = |error: &dyn std::fmt::Display| match path.to_str() {
            Some("-") => Error::new(error),
            _ => Error::new(format!("{}: {error}", path.display())),
        };
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(std::io::stdin()),
            _ => Box::new(std::fs::File::open(path).map_err(|error| in_file(&error))?),
        };
        let mut source = source.take(LARGEST_FILE);
        let text = files::read_all(&mut source, None).map_err(|error| in_file(&error))?;
        if source.limit() == 0 {
            let megabytes = LARGEST_FILE >> 20;
            return Err(in_file(&format!("over the limit of {megabytes} MB")));
        }
        let automaton = derivex_automata::read(&text, self.syntax, &self.budget());
        let automaton = automaton.map_err(|error| in_file(&error))?;
        for warning in automaton.warnings() {
            error::note(format!("warning: {}: {warning}", path.display()));
        }
        Ok(automaton)
    }

    /// Prints `json` if that was asked for, and otherwise `text`.
    fn print(&self, json: impl Serialize, text: &str) -> Result<(), Error> {
        match self.json {
            true => print(&(serde_json::to_string(&json)? + "\n")),
            false => print(text),
        }
    }

    /// Prints a resulting expression on the last line, after its working if there is any.
    fn print_expression(&self, result: &Expression, working: &Working) -> Result<(), Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            result: &'a Expression,
            #[serde(skip_serializing_if = "str::is_empty")]
            steps: &'a str,
        }
        let steps = working.text();
        let line = derivex_automata::visible(&result.expression) + "\n";
        self.print(Json { result, steps }, &paragraphs(&[steps, &line]))
    }
}

/// An expression that is the result of a subcommand.
#[derive(Serialize)]
struct Expression {
    expression: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    nullable: Option<bool>,
}

impl Expression {
    fn new(node: &Node, syntax: Syntax) -> derivex_automata::Result<Expression> {
        Ok(Expression {
            expression: derivex_automata::expression::spell(node, syntax)?,
            nullable: None,
        })
    }
}

fn print(text: &str) -> Result<(), Error> {
    let mut out = terminal::stdout();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

/// Those of `parts` that are not empty, with a blank line between them.
fn paragraphs(parts: &[&str]) -> String {
    let parts: Vec<&str> = parts.iter().copied().filter(|p| !p.is_empty()).collect();
    parts.join("\n")
}

/// Parses the name of one of `all`, and lists the names in the help.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |given| {
        let found = all.iter().find(|&&value| name(value) == given);
        found.copied().ok_or("not a possible value")
    })
}

//! `derivex explain`.

use std::io::Write;

use derivex_engine::{Cancel, Syntax};
use derivex_explain::explain;
use derivex_literals::Literal;

use super::query::syntax_parser;
use super::{Error, Outcome, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// The pattern to explain
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// Say why this text matches as a whole, or why not (exit status 1)
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// How the pattern is written
    #[arg(long, value_name = "NAME", default_value = "regex", value_parser = syntax_parser())]
    syntax: Syntax,
    /// The pattern's flags, as that syntax writes them, such as "is"
    #[arg(
        long,
        value_name = "LETTERS",
        default_value = "",
        hide_default_value = true
    )]
    flags: String,
    /// Print the explanation as one JSON object
    #[arg(long)]
    json: bool,
}

/// Prints the explanation. Its answer is no only if a text was given and does not match.
pub fn run(args: Args) -> Outcome {
    let literal = Literal::bare(&args.pattern, args.syntax, &args.flags);
    literal.parsed_flags().map_err(Error::new)?;
    let explanation =
        explain(&literal, args.text.as_deref(), &Cancel::new()).map_err(|error| match error {
            derivex_engine::Error::Pattern { message, span, .. } => {
                Error::pattern(message, &args.pattern, span)
            }
            other => Error::new(other),
        })?;
    let mut out = terminal::stdout();
    if args.json {
        serde_json::to_writer(&mut out, &explanation)?;
        writeln!(out)?;
    } else {
        writeln!(out, "{}", explanation.plain)?;
    }
    out.flush()?;
    Ok(explanation.run.is_none_or(|run| run.matched))
}

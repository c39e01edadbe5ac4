//! `derivex explain`.

use std::io::Write;

use derivex_automata::Theme;
use derivex_engine::{Cancel, Syntax};
use derivex_explain::{Extras, Question, explain, hover};
use derivex_literals::{Anchoring, Literal};

use super::automata::one_of;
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
    /// Where the program looks for a match: `start` is Python's re.match, `whole` is Java's matches()
    #[arg(long, value_enum, value_name = "WHERE", default_value = "anywhere")]
    anchoring: Where,
    /// Explain the part at this character of the pattern, counted from 0
    #[arg(long, value_name = "N")]
    cursor: Option<usize>,
    /// What to print: the whole explanation, the few lines of a hover, or a railroad diagram as SVG
    #[arg(long, value_enum, default_value = "text", conflicts_with = "json")]
    format: Format,
    /// The pixels that a railroad diagram is wrapped to
    #[arg(long, value_name = "PIXELS", default_value_t = derivex_explain::RAILROAD_WIDTH)]
    width: u32,
    /// The background of a railroad diagram
    #[arg(long, default_value = "light", value_parser = one_of(Theme::ALL, Theme::name))]
    theme: Theme,
    /// Print the explanation as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Where {
    Anywhere,
    Start,
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Hover,
    Railroad,
}

/// Prints the explanation. Its answer is no only if a text was given and does not match.
pub fn run(args: Args) -> Outcome {
    let mut literal = Literal::bare(&args.pattern, args.syntax, &args.flags);
    literal.anchoring = match args.anchoring {
        Where::Anywhere => Anchoring::Anywhere,
        Where::Start => Anchoring::Start,
        Where::Whole => Anchoring::Whole,
    };
    literal.parsed_flags().map_err(Error::new)?;
    let question = Question {
        text: args.text.as_deref(),
        cursor: (args.cursor).map(|cursor| str_indices::chars::to_byte_idx(&args.pattern, cursor)),
        railroad: (args.format == Format::Railroad).then_some(args.width),
        theme: Some(args.theme),
    };
    let explanation = explain(&literal, question, &Cancel::new()).map_err(|error| match error {
        derivex_engine::Error::Pattern { message, span, .. } => {
            Error::pattern(message, &args.pattern, span)
        }
        other => Error::new(other),
    })?;
    let mut out = terminal::stdout();
    if args.json {
        serde_json::to_writer(&mut out, &explanation)?;
        writeln!(out)?;
    } else if args.format == Format::Railroad {
        let svg = explanation
            .railroad
            .ok_or_else(|| Error::new("the pattern has too many parts to draw"))?;
        write!(out, "{svg}")?;
    } else if args.format == Format::Hover {
        let found = hover(&literal, question.cursor, Extras::default(), &Cancel::new())
            .map_err(Error::new)?;
        writeln!(
            out,
            "{}",
            found.map(|(page, _)| page.plain()).unwrap_or_default()
        )?;
    } else {
        writeln!(out, "{}", explanation.plain)?;
    }
    out.flush()?;
    Ok(explanation.run.is_none_or(|run| run.matched))
}

//! `derivex automaton`: builds an automaton, shows it and runs it.

use std::path::PathBuf;

use derivex_automata::{
    Automaton, Description, Labels, Method, Run, Theme, Working, build, transform,
};
use serde::Serialize;

use super::{Options, one_of, paragraphs, print};
use crate::cli::{Error, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// The pattern, which stands for the whole strings that it matches
    #[arg(required_unless_present = "file")]
    pattern: Option<String>,
    /// The construction [default: brzozowski, and none with --file]
    #[arg(short, long, value_parser = one_of(&Method::ALL, Method::name))]
    method: Option<Method>,
    /// The construction that epsilon-free, subset or minimal starts from
    #[arg(long, value_name = "METHOD", requires = "method", hide_possible_values = true,
          value_parser = one_of(&Method::ALL, Method::name))]
    from: Option<Method>,
    /// Start from an automaton: a transition table, a list of edges, JSON or a JFLAP file; `-` is standard input
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["pattern", "from"])]
    file: Option<PathBuf>,
    /// Add the dead state, so that every state has an edge for every symbol
    #[arg(long)]
    complete: bool,
    /// The symbols for --complete [default: all; in textbook syntax or from a file, its own]
    #[arg(long, value_name = "SYMBOLS", requires = "complete")]
    alphabet: Option<String>,
    /// Show the working
    #[arg(long)]
    steps: bool,
    /// Run the automaton on this word; the exit status is 1 if it is rejected
    #[arg(long, allow_hyphen_values = true)]
    word: Option<String>,
    /// How to show the automaton
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
    /// The background of an SVG picture
    #[arg(long, default_value = "light", value_parser = one_of(Theme::ALL, Theme::name))]
    theme: Theme,
    /// Where an SVG picture has the states' labels
    #[arg(long, value_name = "PLACE", default_value = "auto", value_parser = one_of(Labels::ALL, Labels::name))]
    labels: Labels,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Table,
    Json,
    Dot,
    Svg,
    Tikz,
    Jff,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    automaton: Description,
    #[serde(skip_serializing_if = "str::is_empty")]
    steps: &'a str,
    #[serde(flatten)]
    run: &'a Option<Run>,
}

pub fn run(args: Args) -> Outcome {
    let mut working = Working::new(args.steps);
    let given = args
        .file
        .as_ref()
        .map(|path| args.options.read_automaton(path))
        .transpose()?;
    let file_alphabet = given.as_ref().and_then(Automaton::alphabet);
    let mut automaton = construct(&args, given, &mut working)?;
    if args.complete {
        let alphabet = args.alphabet.as_deref().or(file_alphabet.as_deref());
        automaton = automaton.complete(alphabet).map_err(Error::new)?;
    }
    let undrawable = |error| Error::new(format!("{error}; try --format dot"));
    let word = args.word.as_deref().map(|word| args.options.word(word));
    let run = word.map(|word| automaton.run(word, &args.options.budget()));
    let run = run.transpose().map_err(Error::new)?;
    let steps = working.text();
    let format = if args.options.json {
        Format::Json
    } else {
        args.format
    };
    print(&match format {
        Format::Table => {
            let run = (word.zip(run.as_ref())).map(|(word, run)| automaton.run_table(word, run));
            paragraphs(&[steps, &automaton.table(), &run.unwrap_or_default()])
        }
        Format::Json => {
            let (automaton, run) = (automaton.describe(), &run);
            serde_json::to_string(&Json {
                automaton,
                steps,
                run,
            })? + "\n"
        }
        _ if args.steps => {
            return Err(Error::new("--steps needs the table or JSON format"));
        }
        Format::Dot => automaton.dot(),
        Format::Svg => {
            let active = run.as_ref().map_or(&[][..], Run::last);
            let svg = automaton.svg(Some(args.theme), args.labels, active);
            svg.map_err(undrawable)?
        }
        Format::Tikz => automaton.tikz().map_err(undrawable)?,
        Format::Jff => automaton.jflap().map_err(Error::new)?,
    })?;
    Ok(run.is_none_or(|run| run.accepted))
}

fn construct(
    args: &Args,
    given: Option<Automaton>,
    working: &mut Working,
) -> Result<Automaton, Error> {
    let (options, budget) = (&args.options, args.options.budget());
    let Some(given) = given else {
        let (syntax, method) = (options.syntax(), args.method.unwrap_or_default());
        return options.with(&[args.pattern.as_deref().unwrap_or_default()], |roots| {
            build(&roots[0], syntax, method, args.from, &budget, working)
        });
    };
    match args.method {
        Some(method) => transform(&given, method, &budget, working).map_err(Error::new),
        None => Ok(given),
    }
}

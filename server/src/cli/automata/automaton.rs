//! `derivex automaton`: builds an automaton, shows it and runs it.

use std::path::PathBuf;

use derivex_automata::{Automaton, Description, Method, Run, Theme, Working, build, transform};
use serde::Serialize;

use super::{Options, one_of, paragraphs, print};
use crate::cli::{Error, Outcome};

const THEMES: &[Theme] = &[Theme::Light, Theme::Dark];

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
    /// Start from an automaton: a transition table, a list of edges or JSON; `-` is standard input
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["pattern", "from"])]
    file: Option<PathBuf>,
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
    #[arg(long, default_value = "light", value_parser = one_of(THEMES, Theme::name))]
    theme: Theme,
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
    let automaton = construct(&args, &mut working)?;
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
        Format::Dot | Format::Svg if args.steps => {
            return Err(Error::new("--steps needs the table or JSON format"));
        }
        Format::Dot => automaton.dot(),
        Format::Svg => {
            let active = run.as_ref().map_or(&[][..], Run::last);
            let svg = automaton.svg(Some(args.theme), active);
            svg.map_err(|error| Error::new(format!("{error}; try --format dot")))?
        }
    })?;
    Ok(run.is_none_or(|run| run.accepted))
}

fn construct(args: &Args, working: &mut Working) -> Result<Automaton, Error> {
    let (options, budget) = (&args.options, args.options.budget());
    let Some(path) = &args.file else {
        let (syntax, method) = (options.syntax(), args.method.unwrap_or_default());
        return options.with(&[args.pattern.as_deref().unwrap_or_default()], |roots| {
            build(&roots[0], syntax, method, args.from, &budget, working)
        });
    };
    let given = options.read_automaton(path)?;
    match args.method {
        Some(method) => transform(&given, method, &budget, working).map_err(Error::new),
        None => Ok(given),
    }
}

//! `derivex language`: questions about the set of strings that a pattern matches, and operations
//! on such sets.

use derivex_automata::expression::{
    complement, difference, intersection, preimage, substitute, union,
};
use derivex_automata::{Working, contains, quote, shortest_word, visible, words};
use derivex_syntax::{Node, Syntax};
use serde_json::json;

use super::{Expression, Options};
use crate::cli::{Outcome, error};

/// The most words that are listed when no length is given, when one is, and at all.
const FIRST_WORDS: u32 = 20;
const BOUNDED_WORDS: u32 = 10_000;
const MOST_WORDS: i64 = 1_000_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    operation: Operation,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// List its words, shortest first
    Words {
        pattern: String,
        /// Only words of at most this many characters
        #[arg(long, value_name = "N")]
        max_length: Option<usize>,
        /// The most words to list [default: 20, and 10000 with --max-length]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_WORDS))]
        limit: Option<u32>,
    },
    /// Whether it has no word; if it has, the exit status is 1 and a shortest is shown
    Empty { pattern: String },
    /// Whether it has a word; if not, the exit status is 1
    Contains {
        pattern: String,
        #[arg(allow_hyphen_values = true)]
        word: String,
    },
    /// The words of either
    Union(Pair),
    /// The words of both
    Intersection(Pair),
    /// The words of the first that are not in the second
    Difference(Pair),
    /// The words that it does not have
    Complement {
        pattern: String,
        /// The symbols that words are made of [default: all; in textbook syntax, the pattern's]
        #[arg(long, value_name = "SYMBOLS")]
        alphabet: Option<String>,
    },
    /// Replace symbols by words (a homomorphism) or by languages
    Substitute(Mapping),
    /// The words that a homomorphism maps into it
    Preimage(Mapping),
}

#[derive(clap::Args)]
struct Pair {
    left: String,
    right: String,
}

#[derive(clap::Args)]
struct Mapping {
    pattern: String,
    /// A symbol and what it maps to, such as `0=ab`
    #[arg(required = true, value_name = "SYMBOL=PATTERN", value_parser = parse_image)]
    images: Vec<(char, String)>,
}

impl Mapping {
    /// The pattern, and then the images.
    fn patterns(&self) -> Vec<&str> {
        let images = self.images.iter().map(|(_, image)| image.as_str());
        [self.pattern.as_str()].into_iter().chain(images).collect()
    }

    /// Each symbol with its image, given the trees of [`Self::patterns`].
    fn parsed(&self, roots: &[Node]) -> Vec<(char, Node)> {
        let symbols = self.images.iter().map(|(symbol, _)| *symbol);
        symbols.zip(roots[1..].iter().cloned()).collect()
    }
}

fn parse_image(given: &str) -> Result<(char, String), &'static str> {
    let mut characters = given.chars();
    match (characters.next(), characters.next()) {
        (Some(symbol), Some('=')) => Ok((symbol, characters.collect())),
        _ => Err("expected one symbol, `=` and a pattern"),
    }
}

pub fn run(Args { operation, options }: Args) -> Outcome {
    let (syntax, budget) = (options.syntax(), options.budget());
    let answer = |patterns: &[&str], work: &dyn Fn(&[Node]) -> derivex_automata::Result<Node>| {
        let result = options.with(patterns, |roots| Expression::new(&work(roots)?, syntax))?;
        options.print_expression(&result, &Working::new(false))?;
        Ok(true)
    };
    match &operation {
        Operation::Words {
            pattern,
            max_length,
            limit,
        } => list(&options, pattern, *max_length, *limit),
        Operation::Empty { pattern } => emptiness(&options, pattern),
        Operation::Contains { pattern, word } => membership(&options, pattern, options.word(word)),
        Operation::Union(Pair { left, right }) => {
            answer(&[left, right], &|roots| union(&roots[0], &roots[1], syntax))
        }
        Operation::Intersection(Pair { left, right }) => answer(&[left, right], &|roots| {
            intersection(&roots[0], &roots[1], syntax, &budget)
        }),
        Operation::Difference(Pair { left, right }) => answer(&[left, right], &|roots| {
            difference(&roots[0], &roots[1], syntax, &budget)
        }),
        Operation::Complement { pattern, alphabet } => answer(&[pattern], &|roots| {
            complement(&roots[0], alphabet.as_deref(), syntax, &budget)
        }),
        Operation::Substitute(mapping) => answer(&mapping.patterns(), &|roots| {
            substitute(&roots[0], &mapping.parsed(roots), syntax, &budget)
        }),
        Operation::Preimage(mapping) => answer(&mapping.patterns(), &|roots| {
            preimage(&roots[0], &mapping.parsed(roots), syntax, &budget)
        }),
    }
}

fn emptiness(options: &Options, pattern: &str) -> Outcome {
    let budget = options.budget();
    let word = options.with(&[pattern], |roots| shortest_word(&roots[0], &budget))?;
    let text = match &word {
        Some(word) => format!("Not empty: a shortest word is {}.\n", quote(word)),
        None => "Empty: it has no word.\n".to_owned(),
    };
    options.print(json!({"empty": word.is_none(), "shortest": word}), &text)?;
    Ok(word.is_none())
}

fn membership(options: &Options, pattern: &str, word: &str) -> Outcome {
    let is_in = options.with(&[pattern], |roots| contains(&roots[0], word))?;
    let verdict = if is_in { "is" } else { "is not" };
    let text = format!("{} {verdict} in the language.\n", quote(word));
    options.print(json!({"contains": is_in}), &text)?;
    Ok(is_in)
}

fn list(
    options: &Options,
    pattern: &str,
    max_length: Option<usize>,
    limit: Option<u32>,
) -> Outcome {
    let limit = limit.unwrap_or(max_length.map_or(FIRST_WORDS, |_| BOUNDED_WORDS)) as usize;
    let mut words = options.with(&[pattern], |roots| {
        words(&roots[0], max_length, limit + 1, &options.budget())
    })?;
    let is_truncated = words.len() > limit;
    words.truncate(limit);
    let line = |word: &String| match (options.syntax(), word.as_str()) {
        (Syntax::Textbook, "") => "ε\n".to_owned(),
        _ => visible(word) + "\n",
    };
    let text: String = words.iter().map(line).collect();
    options.print(json!({"words": words, "truncated": is_truncated}), &text)?;
    if is_truncated && !options.json {
        error::note(format!("these are the first {limit}; --limit lists more"));
    }
    Ok(!words.is_empty())
}

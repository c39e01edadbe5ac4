//! `derivex language`: questions about the set of strings that a pattern matches, and operations
//! on such sets.

use derivex_automata::expression::{
    complement, difference, intersection, preimage, substitute, union,
};
use derivex_automata::{Size, Working, contains, quote, shortest_word, size, visible, words};
use derivex_syntax::{Node, Syntax};
use serde_json::json;

use super::operands::{Files, Operands, given};
use super::{Expression, Options};
use crate::cli::{Error, Outcome, error};

/// The most words that are listed when no length is given, when one is, and at all.
const FIRST_WORDS: u32 = 20;
const BOUNDED_WORDS: u32 = 10_000;
const MOST_WORDS: i64 = 1_000_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    operation: Operation,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// List its words, shortest first
    Words {
        pattern: Option<String>,
        /// Only words of at most this many characters
        #[arg(long, value_name = "N")]
        max_length: Option<usize>,
        /// The most words to list [default: 20, and 10000 with --max-length]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_WORDS))]
        limit: Option<u32>,
    },
    /// Whether it has no word; if it has, the exit status is 1 and a shortest is shown
    Empty { pattern: Option<String> },
    /// Whether it is finite, and how many words it has; if it is infinite, the exit status is 1
    Size { pattern: Option<String> },
    /// Whether it has a word; if not, the exit status is 1
    Contains {
        #[arg(allow_hyphen_values = true)]
        pattern: Option<String>,
        #[arg(allow_hyphen_values = true)]
        word: Option<String>,
    },
    /// The words of either
    Union(Pair),
    /// The words of both
    Intersection(Pair),
    /// The words of the first that are not in the second
    Difference(Pair),
    /// The words that it does not have
    Complement {
        pattern: Option<String>,
        /// The symbols that words are made of [default: all; in textbook syntax or from a file, its own]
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
    left: Option<String>,
    right: Option<String>,
}

#[derive(clap::Args)]
struct Mapping {
    pattern: Option<String>,
    /// A symbol and what it maps to, such as `0=ab`
    #[arg(value_name = "SYMBOL=PATTERN")]
    images: Vec<String>,
}

pub fn run(
    Args {
        operation,
        files,
        options,
    }: Args,
) -> Outcome {
    let (syntax, budget) = (options.syntax(), options.budget());
    let operands = files.read(&options)?;
    let answer =
        |count, patterns: &[&str], work: &dyn Fn(&[Node]) -> derivex_automata::Result<Node>| {
            let result = operands.with(count, patterns, |languages| {
                let roots = languages
                    .iter()
                    .map(|language| language.to_expression(&budget));
                Expression::new(&work(&roots.collect::<Result<Vec<_>, _>>()?)?, syntax)
            })?;
            options.print_expression(&result, &Working::new(false))?;
            Ok(true)
        };
    match &operation {
        Operation::Words {
            pattern,
            max_length,
            limit,
        } => list(&options, &operands, pattern, *max_length, *limit),
        Operation::Empty { pattern } => emptiness(&options, &operands, pattern),
        Operation::Size { pattern } => finiteness(&options, &operands, pattern),
        Operation::Contains { pattern, word } => {
            membership(&options, &operands, given(&[pattern, word]))
        }
        Operation::Union(Pair { left, right }) => answer(2, &given(&[left, right]), &|roots| {
            union(&roots[0], &roots[1], syntax)
        }),
        Operation::Intersection(Pair { left, right }) => {
            answer(2, &given(&[left, right]), &|roots| {
                intersection(&roots[0], &roots[1], syntax, &budget)
            })
        }
        Operation::Difference(Pair { left, right }) => {
            answer(2, &given(&[left, right]), &|roots| {
                difference(&roots[0], &roots[1], syntax, &budget)
            })
        }
        Operation::Complement { pattern, alphabet } => {
            let own = operands
                .automata()
                .first()
                .and_then(|automaton| automaton.alphabet());
            let alphabet = alphabet.as_deref().or(own.as_deref());
            answer(1, &given(&[pattern]), &|roots| {
                complement(&roots[0], alphabet, syntax, &budget)
            })
        }
        Operation::Substitute(mapping) | Operation::Preimage(mapping) => {
            let (symbols, patterns) = mapping.split(&operands)?;
            answer(1 + symbols.len(), &patterns, &|roots| {
                let images: Vec<_> = symbols
                    .iter()
                    .copied()
                    .zip(roots[1..].iter().cloned())
                    .collect();
                match operation {
                    Operation::Substitute(_) => substitute(&roots[0], &images, syntax, &budget),
                    _ => preimage(&roots[0], &images, syntax, &budget),
                }
            })
        }
    }
}

impl Mapping {
    /// The symbols that are mapped; and the pattern, unless a file stands for it, with their images.
    fn split(&self, operands: &Operands) -> Result<(Vec<char>, Vec<&str>), Error> {
        let mut arguments = self.pattern.iter().chain(&self.images).map(String::as_str);
        let mut patterns = match operands.automata() {
            [] => Vec::from_iter(arguments.next()),
            [_] => Vec::new(),
            _ => return Err(Error::new("expected one language, but found several files")),
        };
        let malformed = || Error::new("expected one symbol, `=` and a pattern, such as 0=ab");
        let mut symbols = Vec::new();
        for image in arguments {
            let mut characters = image.chars();
            symbols.push(characters.next().ok_or_else(malformed)?);
            patterns.push(
                characters
                    .as_str()
                    .strip_prefix('=')
                    .ok_or_else(malformed)?,
            );
        }
        if symbols.is_empty() {
            return Err(malformed());
        }
        Ok((symbols, patterns))
    }
}

fn emptiness(options: &Options, operands: &Operands, pattern: &Option<String>) -> Outcome {
    let budget = options.budget();
    let word = operands.with(1, &given(&[pattern]), |all| shortest_word(all[0], &budget))?;
    let text = match &word {
        Some(word) => format!("Not empty: a shortest word is {}.\n", quote(word)),
        None => "Empty: it has no word.\n".to_owned(),
    };
    options.print(json!({"empty": word.is_none(), "shortest": word}), &text)?;
    Ok(word.is_none())
}

fn finiteness(options: &Options, operands: &Operands, pattern: &Option<String>) -> Outcome {
    let size = operands.with(1, &given(&[pattern]), |all| size(all[0], &options.budget()))?;
    let Size::Finite { words, longest } = size else {
        let json = json!({"finite": false, "size": null, "longest": null});
        options.print(
            json,
            "Infinite: there is no bound on the length of its words.\n",
        )?;
        return Ok(false);
    };
    let words = words.to_string();
    let text = match longest {
        None => "Finite: it has no word.\n".to_owned(),
        Some(length) if words == "1" => format!("Finite: 1 word, of length {length}.\n"),
        Some(length) => format!("Finite: {words} words, the longest of length {length}.\n"),
    };
    options.print(
        json!({"finite": true, "size": words, "longest": longest}),
        &text,
    )?;
    Ok(true)
}

fn membership(options: &Options, operands: &Operands, mut arguments: Vec<&str>) -> Outcome {
    let word = arguments
        .pop()
        .filter(|_| arguments.len() + operands.automata().len() > 0);
    let word = options.word(word.ok_or_else(|| Error::new("expected a language and a word"))?);
    let is_in = operands.with(1, &arguments, |all| contains(all[0], word))?;
    let verdict = if is_in { "is" } else { "is not" };
    let text = format!("{} {verdict} in the language.\n", quote(word));
    options.print(json!({"contains": is_in}), &text)?;
    Ok(is_in)
}

fn list(
    options: &Options,
    operands: &Operands,
    pattern: &Option<String>,
    max_length: Option<usize>,
    limit: Option<u32>,
) -> Outcome {
    let limit = limit.unwrap_or(max_length.map_or(FIRST_WORDS, |_| BOUNDED_WORDS)) as usize;
    let mut words = operands.with(1, &given(&[pattern]), |all| {
        words(all[0], max_length, limit + 1, &options.budget())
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

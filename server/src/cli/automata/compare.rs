//! `derivex compare`: whether two patterns or automata have the same language.

use derivex_automata::expression::has_assertion;
use derivex_automata::{Language, anywhere, compare};

use super::Options;
use super::operands::{Files, given};
use crate::cli::Outcome;

#[derive(clap::Args)]
pub struct Args {
    /// The first pattern
    left: Option<String>,
    /// The second pattern
    right: Option<String>,
    #[command(flatten)]
    files: Files,
    /// Compare the texts in which each finds a match, not the whole strings that each matches
    #[arg(long)]
    anywhere: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let (budget, operands) = (args.options.budget(), args.files.read(&args.options)?);
    let (comparison, text) = operands.with(2, &given(&[&args.left, &args.right]), |languages| {
        let in_texts = || {
            let [left, right] = [0, 1].map(|side| languages[side].to_expression(&budget));
            compare(&anywhere(&left?), &anywhere(&right?), &budget)
        };
        let comparison = match args.anywhere {
            true => in_texts()?,
            false => compare(languages[0], languages[1], &budget)?,
        };
        let mut text = comparison.summary() + "\n";
        if let [Language::Automaton(_), Language::Pattern(_)] = languages
            && let Some(mistake) = comparison.shortest_mistake()
        {
            text += &(mistake + "\n");
        }
        // `^a$` and `a` have one language, which is not what someone who rewrote a search means.
        if let [Language::Pattern(left), Language::Pattern(right)] = languages
            && comparison.is_equal()
            && !args.anywhere
            && (has_assertion(left) || has_assertion(right))
            && let Ok(searches) = in_texts()
            && !searches.is_equal()
        {
            text += &format!(
                "As searches (--anywhere) they differ. {}\n",
                searches.summary()
            );
        }
        Ok((comparison, text))
    })?;
    args.options.print(comparison.describe(), &text)?;
    Ok(comparison.is_equal())
}

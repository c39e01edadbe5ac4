//! `derivex compare`: whether two patterns match the same strings.

use derivex_automata::expression::has_assertion;
use derivex_automata::{anywhere, compare};

use super::Options;
use crate::cli::Outcome;

#[derive(clap::Args)]
pub struct Args {
    /// The first pattern
    left: String,
    /// The second pattern
    right: String,
    /// Compare the texts in which each finds a match, not the whole strings that each matches
    #[arg(long)]
    anywhere: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let budget = args.options.budget();
    let (comparison, text) = args.options.with(&[&args.left, &args.right], |roots| {
        let in_texts = || compare(&anywhere(&roots[0]), &anywhere(&roots[1]), &budget);
        let comparison = match args.anywhere {
            true => in_texts()?,
            false => compare(&roots[0], &roots[1], &budget)?,
        };
        let mut text = comparison.summary() + "\n";
        // `^a$` and `a` have one language, which is not what someone who rewrote a search means.
        if comparison.is_equal()
            && !args.anywhere
            && roots.iter().any(has_assertion)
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

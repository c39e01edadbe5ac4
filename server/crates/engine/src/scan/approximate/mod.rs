//! Approximate search, best matches first.
//!
//! A *candidate* is a piece of text within the allowed distance of the pattern. A closer candidate
//! displaces any that it overlaps, on either side, so matches cannot simply be taken from left to
//! right. But a *cut*, an offset that no candidate crosses, splits the problem in two. So each scanner
//! here finds the *regions* between cuts that may hold a candidate, and chooses the matches of each
//! region on its own. A block owns the regions up to the first cut at or after its end.
//!
//! | pattern | regions are found by | matches are chosen by |
//! |---|---|---|
//! | a phrase, with few edits | the sieve | bit vectors |
//! | a phrase with many edits | bit vectors | bit vectors |
//! | a long list of phrases | a table of their pieces | bit vectors |
//! | any other | the sieve, or else the DFA | the DFA |

mod automaton;
mod cache;
mod phrases;
mod regions;

use derivex_syntax::{CharSet, Kind, Node, Terminators, word_set};

use super::{Options, Plan};
use crate::automaton::alphabet::Alphabet;
use crate::error::Error;
use crate::limits;
use crate::query::lower::Lowered;
use crate::skip::sieve::Sieve;
use automaton::Automaton;
use phrases::Phrases;
pub(crate) use phrases::is_made_of_phrases;
use regions::Regions;

/// With more edits than this, the sieve costs more than running bit vectors over the whole text.
const MOST_SIEVED_EDITS: u32 = 6;
/// With fewer edits than this, the DFA for several phrases is small, and quicker than trying each.
const LEAST_COSTLY_EDITS: u32 = 3;

pub(super) fn plan(pattern: &Lowered, options: Options) -> Result<Box<dyn Plan>, Error> {
    let root = &pattern.root;
    // The sieve's kernels read CRLF as one symbol.
    let isa = options.shortcuts.filter(|_| !options.reading.splits_crlf);
    let sieve = || Sieve::new(root, options.edits as usize, options.metric, isa?);
    let phrases = (options.shortcuts.is_some() || options.edits > limits::DISTANCE)
        .then(|| Phrases::new(pattern, options))
        .flatten();
    let (scanner, plan): (_, Box<dyn Plan>) = match phrases {
        Some(phrases) if phrases.is_long_list() => ("PhraseList", Box::new(phrases)),
        Some(phrases) if phrases.len() == 1 || options.edits >= LEAST_COSTLY_EDITS => {
            match (options.edits <= MOST_SIEVED_EDITS).then(sieve).flatten() {
                None => ("Phrases", Box::new(phrases)),
                sieve => (
                    "SievedPhrases",
                    Box::new(Regions::new(phrases, sieve, root, options)),
                ),
            }
        }
        _ => {
            let (automaton, sieve) = (Automaton::new(pattern, options)?, sieve());
            let scanner = if sieve.is_some() {
                "SievedAutomaton"
            } else {
                "Automaton"
            };
            (
                scanner,
                Box::new(Regions::new(automaton, sieve, root, options)),
            )
        }
    };
    tracing::debug!(scanner, "chose a scanner");
    Ok(plan)
}

/// An alphabet in which two characters of one class can be exchanged in a text with no effect on its
/// matches. Besides the pattern, the rules for line breaks and for trimming tell characters apart.
fn alphabet(root: &Node, options: Options) -> Option<Alphabet> {
    let mut literals = Vec::new();
    let mut sets: Vec<CharSet> = vec![Terminators::CrOrLf.set(), word_set().clone()];
    let mut add = |set: &CharSet| {
        if !sets.iter().rev().take(16).any(|known| known == set) {
            sets.push(set.clone());
        }
    };
    for node in root.descendants() {
        match &node.kind {
            &Kind::Literal { value, ignore_case } => literals.push(((value, ignore_case), node)),
            Kind::Class { set, .. } => add(set),
            Kind::Assertion(assertion) => assertion.distinguished_sets().iter().for_each(&mut add),
            _ => {}
        }
    }
    literals.sort_unstable_by_key(|literal| literal.0);
    literals.dedup_by_key(|literal| literal.0);
    sets.extend(
        literals
            .iter()
            .filter_map(|literal| Some(literal.1.set()?.into_owned())),
    );
    Alphabet::new(sets.iter(), options.reading, limits::CLASSES)
}

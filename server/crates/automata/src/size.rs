//! Whether a language is finite, and how many words it has.

use num_bigint::BigUint;

use crate::{Budget, Language, Result};

/// How many words a language has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Size {
    /// There is no bound on their length.
    Infinite,
    /// There is one.
    Finite {
        /// Their number.
        words: BigUint,
        /// The characters in the longest, if there is any word.
        longest: Option<usize>,
    },
}

/// Counts the words of a language.
///
/// Each word is one path of the DFA, and every state is on an accepting path, so the language is
/// infinite exactly if the DFA has a cycle. A state is counted once all its successors have been;
/// the start is never reached in that way if a cycle lies beyond it.
pub fn size<'a>(language: impl Into<Language<'a>>, budget: &Budget) -> Result<Size> {
    let dfa = language.into().to_dfa(budget)?;
    let incoming = dfa.incoming();
    let members: Vec<usize> = (dfa.symbols.iter())
        .map(|set| {
            set.iter()
                .map(|range| (range.start()..=range.end()).count())
                .sum()
        })
        .collect();
    let mut uncounted: Vec<usize> = dfa.states.iter().map(|state| state.edges.len()).collect();
    let mut totals: Vec<(BigUint, Option<usize>)> = (dfa.states.iter())
        .map(|state| {
            (
                u8::from(state.accepting).into(),
                state.accepting.then_some(0),
            )
        })
        .collect();
    let mut ready: Vec<usize> = (0..uncounted.len())
        .filter(|&s| uncounted[s] == 0)
        .collect();
    while let Some(state) = ready.pop() {
        budget.check_cancelled()?;
        let (words, longest) = std::mem::take(&mut totals[state]);
        if state == dfa.start {
            return Ok(Size::Finite { words, longest });
        }
        for edge in &incoming[state] {
            let earlier = &mut totals[edge.to];
            earlier.0 += &words * edge.on.map_or(1, |on| members[on]);
            earlier.1 = earlier.1.max(longest.map(|length| length + 1));
            uncounted[edge.to] -= 1;
            if uncounted[edge.to] == 0 {
                ready.push(edge.to);
            }
        }
    }
    Ok(Size::Infinite)
}

//! The first words of a language.

use crate::{Automaton, Budget, Error, Language, Result};

const MOST_CHARACTERS: usize = 10_000_000;

/// Up to `count` words of at most `max_length` characters: shortest first, then in the order of
/// their code points, except that control characters come last.
pub fn words<'a>(
    language: impl Into<Language<'a>>,
    max_length: Option<usize>,
    count: usize,
    budget: &Budget,
) -> Result<Vec<String>> {
    let dfa = language.into().to_dfa(budget)?;
    let incoming = dfa.incoming();
    let mut words = Vec::new();
    // `finishers[n]` holds, in order, the states that accept some word of exactly n characters.
    let mut finishers = vec![dfa.accepting()];
    let (mut spent, mut characters) = (0, 0);
    for length in 0..=max_length.unwrap_or(usize::MAX) {
        if finishers[length].is_empty() || words.len() >= count {
            break;
        }
        if finishers[length].binary_search(&dfa.start).is_ok() {
            let before = words.len();
            let room = (MOST_CHARACTERS - characters) / length.max(1);
            spell_all(&dfa, &finishers, count.min(before + room + 1), &mut words);
            characters += (words.len() - before) * length;
            if characters > MOST_CHARACTERS {
                return Err(Error::Limit(format!(
                    "the words have more than the limit of {MOST_CHARACTERS} characters in all"
                )));
            }
        }
        let edges = finishers[length].iter().flat_map(|&s| &incoming[s]);
        let mut earlier: Vec<usize> = edges.map(|edge| edge.to).collect();
        earlier.sort_unstable();
        earlier.dedup();
        spent += earlier.len();
        budget.check_parts(spent, "steps")?;
        finishers.push(earlier);
    }
    Ok(words)
}

/// Adds the words that use up all of `finishers`, until there are `count`.
fn spell_all(dfa: &Automaton, finishers: &[Vec<usize>], count: usize, words: &mut Vec<String>) {
    // The characters that lead from a state to one that can finish in `left` more.
    let choices = |state: usize, left: usize| {
        let mut ranges = Vec::new();
        let edges = dfa.states[state].edges.iter();
        for edge in edges.filter(|edge| finishers[left].binary_search(&edge.to).is_ok()) {
            for range in edge.on.iter().flat_map(|&on| dfa.symbols[on].iter()) {
                ranges.push((false, range.start().max(' '), range.end(), edge.to));
                ranges.push((true, range.start(), range.end().min('\x1f'), edge.to));
            }
        }
        ranges.sort_unstable();
        (ranges.into_iter()).flat_map(|(_, low, high, to)| (low..=high).map(move |c| (c, to)))
    };
    let length = finishers.len() - 1;
    if length == 0 {
        return words.push(String::new());
    }
    let mut word = String::new();
    let mut pending = vec![choices(dfa.start, length - 1)];
    while let Some(options) = pending.last_mut().filter(|_| words.len() < count) {
        match options.next() {
            Some((character, _)) if pending.len() == length => {
                words.push(format!("{word}{character}"));
            }
            Some((character, state)) => {
                word.push(character);
                pending.push(choices(state, length - pending.len() - 1));
            }
            None => {
                word.pop();
                pending.pop();
            }
        }
    }
}

//! Long lists of words, whose trie is built only as far as the text leads into it.
//!
//! The letters of all words lie in one array, each word followed by `ε`. A [`Term::Words`] is a
//! list of offsets into that array, and stands for the union of the suffixes that start there. Its
//! derivative keeps the offsets whose letter fits, and adds one to each. So a dictionary costs one
//! pass to compile, and a search makes terms only for the prefixes that occur in the text.

use super::derive::{Deriving, Symbol};
use super::{Term, TermId, Terms};

impl Terms {
    /// Whether each factor is a set.
    pub(super) fn is_word(&self, factors: &[TermId]) -> bool {
        factors
            .iter()
            .all(|&factor| matches!(self.get(factor), Term::Set(_)))
    }

    /// The union of some words, the first preferred.
    pub(super) fn word_list(&mut self, words: &[&[TermId]]) -> TermId {
        let add = |word: &&[TermId]| {
            let start = self.letters.len() as u32;
            self.letters.extend_from_slice(word);
            self.letters.push(TermId::EMPTY);
            start
        };
        let starts = words.iter().map(add).collect();
        self.intern(Term::Words(starts))
    }

    /// The letters of the suffix that starts at `start`.
    pub(super) fn suffix(&self, start: u32) -> impl Iterator<Item = TermId> {
        let letters = self.letters[start as usize..].iter().copied();
        letters.take_while(|&letter| letter != TermId::EMPTY)
    }
}

impl Deriving<'_> {
    pub(super) fn derive_words(&mut self, suffixes: &[u32], symbol: Symbol) -> Vec<TermId> {
        // The first suffix that is empty accepts here, and so ranks between the others.
        let (mut above, mut below) = (Vec::new(), None);
        let mut last = (TermId::NOTHING, false);
        for &start in suffixes {
            let letter = self.terms.letters[start as usize];
            // In a sorted list, most words have the letter of the word before.
            if letter != last.0 {
                let fits =
                    matches!(*self.terms.get(letter), Term::Set(set) if self.admits(set, symbol));
                last = (letter, fits);
            }
            if last.1 {
                below.as_mut().unwrap_or(&mut above).push(start + 1);
            } else if letter == TermId::EMPTY {
                below.get_or_insert_default();
            }
        }
        let mut term = |rest: Vec<u32>| {
            (!rest.is_empty()).then(|| self.terms.intern(Term::Words(rest.into())))
        };
        let mut derived = Vec::from_iter(term(above));
        if let Some(below) = below {
            derived.push(TermId::ACCEPT);
            derived.extend(term(below));
        }
        derived
    }
}

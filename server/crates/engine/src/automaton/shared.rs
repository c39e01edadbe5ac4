//! A query's terms and alphabet, and the ways into its DFA.

use std::sync::{Mutex, MutexGuard, PoisonError};

use derivex_syntax::{Assertion, CharRange, CharSet, word_set};

use crate::automaton::alphabet::{Alphabet, Class};
use crate::automaton::dfa::{Dfa, Mode};
use crate::automaton::term::{Builder, Deriving, LookId, Neighbour, TermId, Terms};
use crate::error::Error;
use crate::limits;
use crate::query::accents;

/// A way into the DFA.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// Where a DFA keeps this entry's start states.
    pub slot: usize,
    pub term: TermId,
    pub mode: Mode,
    /// Whether a match must start where the walk does.
    pub anchored: bool,
}

/// Numbers the entries of one machine.
#[derive(Default)]
pub(crate) struct Entries(usize);

impl Entries {
    pub fn anchored(&mut self, term: TermId, mode: Mode) -> Entry {
        self.0 += 1;
        Entry {
            slot: self.0 - 1,
            term,
            mode,
            anchored: true,
        }
    }

    pub fn unanchored(&mut self, term: TermId, mode: Mode) -> Entry {
        Entry {
            anchored: false,
            ..self.anchored(term, mode)
        }
    }
}

/// What the threads that search for one query share.
pub(crate) struct Machine {
    pub alphabet: Alphabet,
    /// The body of each lookaround, and whether it looks behind.
    pub looks: Vec<(Entry, bool)>,
    pub has_assertions: bool,
    /// The class of accents, if the search passes over them.
    pub marks: Option<Class>,
    /// What the assertions in use can tell about each class, and about the edge.
    neighbours: Vec<Neighbour>,
    terms: Mutex<Terms>,
    /// The DFAs of finished scans, one for each depth of lookaround.
    spare: Mutex<Vec<Vec<Dfa>>>,
}

impl Machine {
    pub fn new(
        builder: Builder,
        mut entries: Entries,
        skips_marks: bool,
        has_edits: bool,
    ) -> Result<Self, Error> {
        let Builder {
            terms,
            looks,
            assertions,
            ..
        } = builder;
        let uses_words = |ascii| {
            assertions
                .iter()
                .any(|used| matches!(*used, Assertion::Word { ascii: its, .. } if its == ascii))
        };
        let (ascii_words, unicode_words) = (uses_words(true), uses_words(false));
        let uses_lines = assertions
            .iter()
            .any(|used| !matches!(used, Assertion::Word { .. }));

        let mut distinct = Vec::new();
        if uses_lines || has_edits {
            distinct.push(CharSet::new(
                ['\n', '\r'].map(|end| CharRange::new(end, end)),
            ));
        }
        if ascii_words {
            distinct.push(CharSet::new(
                [('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')].map(|(a, z)| CharRange::new(a, z)),
            ));
        }
        let marks = skips_marks.then(accents::marks);
        distinct.extend(marks.clone());
        // A set that split the marks would give them several classes.
        let whole = |set: &CharSet| {
            let mut set = set.clone();
            marks.iter().for_each(|marks| set.difference(marks));
            set
        };
        let sets = terms.sets().chain(unicode_words.then(word_set));
        let alphabet = if skips_marks {
            distinct.extend(sets.map(whole));
            Alphabet::new(distinct.iter(), limits::CLASSES)
        } else {
            Alphabet::new(sets.chain(&distinct), limits::CLASSES)
        };
        let message = || {
            format!(
                "the pattern tells too many characters apart (the limit is {})",
                limits::CLASSES
            )
        };
        let alphabet = alphabet.ok_or_else(|| Error::pattern(message(), 0, 0..0))?;

        // Telling apart what no assertion asks about would only multiply the states.
        let neighbour = |class| match assertions.is_empty() {
            true => Neighbour::Other,
            false => match Neighbour::of(alphabet.sample(class)) {
                Neighbour::Edge | Neighbour::Break if !uses_lines => Neighbour::Other,
                Neighbour::AsciiWord | Neighbour::OtherWord if unicode_words && !ascii_words => {
                    Neighbour::AsciiWord
                }
                Neighbour::OtherWord if !unicode_words => Neighbour::Other,
                Neighbour::AsciiWord if !ascii_words => Neighbour::Other,
                neighbour => neighbour,
            },
        };
        Ok(Machine {
            neighbours: (0..=alphabet.edge()).map(neighbour).collect(),
            looks: looks
                .into_iter()
                .map(|(body, behind)| (entries.anchored(body, Mode::All), behind))
                .collect(),
            has_assertions: !assertions.is_empty(),
            marks: marks.map(|marks| alphabet.class_of(marks.ranges()[0].start())),
            alphabet,
            terms: Mutex::new(terms),
            spare: Mutex::default(),
        })
    }

    pub fn neighbour(&self, class: Class) -> Neighbour {
        self.neighbours[usize::from(class)]
    }

    /// The class of a symbol, or of the edge.
    #[inline]
    pub fn class_of(&self, symbol: Option<(char, usize)>) -> Class {
        symbol.map_or(self.alphabet.edge(), |(symbol, _)| {
            self.alphabet.class_of(symbol)
        })
    }

    pub fn terms(&self) -> MutexGuard<'_, Terms> {
        self.terms.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn deriving<T>(
        &self,
        answers: &[(LookId, bool)],
        work: impl FnOnce(&mut Deriving) -> T,
    ) -> T {
        work(&mut Deriving {
            terms: &mut self.terms(),
            alphabet: &self.alphabet,
            answers,
        })
    }

    pub fn spare(&self) -> MutexGuard<'_, Vec<Vec<Dfa>>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A member of a class that reads well in a message.
    pub fn readable(&self, class: Class) -> char {
        let plain = ('a'..='z')
            .chain('0'..='9')
            .chain('A'..='Z')
            .chain(' '..='~');
        let sample = self.alphabet.sample(class).unwrap_or_default();
        let lower = sample
            .to_lowercase()
            .map(accents::plain)
            .chain(sample.to_lowercase());
        plain
            .chain(lower)
            .find(|&member| self.alphabet.class_of(member) == class)
            .unwrap_or(sample)
    }
}

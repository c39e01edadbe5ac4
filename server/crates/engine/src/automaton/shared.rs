//! A query's terms and alphabet, and the ways into its DFA.

use std::sync::{Mutex, MutexGuard, PoisonError};

use derivex_syntax::{CharSet, Terminators};

use crate::automaton::alphabet::{Alphabet, Class};
use crate::automaton::dfa::{Dfa, Mode};
use crate::automaton::term::{Builder, Deriving, LookId, Neighbour, TermId, Terms};
use crate::error::Error;
use crate::limits;
use crate::query::accents;
use crate::text::Reading;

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
    pub reading: Reading,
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
        reading: Reading,
        has_edits: bool,
    ) -> Result<Self, Error> {
        let Builder {
            terms,
            looks,
            assertions,
            ..
        } = builder;
        let mut distinct: Vec<CharSet> = assertions
            .iter()
            .flat_map(|assertion| assertion.distinguished_sets())
            .collect();
        distinct.extend(has_edits.then(|| Terminators::CrOrLf.set()));
        let marks = reading.skips_marks.then(accents::marks);
        let sets = terms.sets().chain(&distinct);
        let alphabet = match &marks {
            None => Alphabet::new(sets, reading, limits::CLASSES),
            Some(marks) => {
                // A set that split the marks would give them several classes.
                let mut sets: Vec<CharSet> = sets.cloned().collect();
                sets.iter_mut().for_each(|set| set.difference(marks));
                Alphabet::new(sets.iter().chain([marks]), reading, limits::CLASSES)
            }
        };
        let message = || {
            format!(
                "the pattern tells too many characters apart (the limit is {})",
                limits::CLASSES
            )
        };
        let alphabet = alphabet.ok_or_else(|| Error::pattern(message(), 0, 0..0))?;

        // Telling apart what no assertion asks about would only multiply the states.
        let representatives = Neighbour::representatives(&assertions);
        let neighbour = |class| representatives[Neighbour::of(alphabet.sample(class)) as usize];
        Ok(Machine {
            neighbours: (0..=alphabet.edge()).map(neighbour).collect(),
            looks: looks
                .into_iter()
                .map(|(body, behind)| (entries.anchored(body, Mode::All), behind))
                .collect(),
            has_assertions: !assertions.is_empty(),
            marks: marks.map(|marks| alphabet.class_of(marks.ranges()[0].start())),
            alphabet,
            reading,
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

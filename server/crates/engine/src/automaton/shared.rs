//! What all threads that search for one query share: its terms, its alphabet and the ways into its DFA.

use std::sync::{Mutex, MutexGuard, PoisonError};

use derivex_syntax::{CharSet, Terminators};

use crate::automaton::alphabet::{Alphabet, Class};
use crate::automaton::dfa::{Dfas, Mode};
use crate::automaton::term::{
    Answers, Builder, Deriving, Neighbour, Question, QuestionId, TermId, Terms,
};
use crate::error::Error;
use crate::limits;
use crate::skip::simd::Isa;
use crate::text::Reading;

/// The lookbehinds whose answers a state can hold. Each may multiply the states.
const SETTLED_LOOKS: usize = 8;

/// Numbers what a state remembers of the symbol that it read last: what kind of neighbour that is
/// to an assertion, and which lookbehinds it settles. So `(?<!\$)` costs no more than `\b`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Context(u16);

impl Context {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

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
    /// Whether there is an assertion or a question, so that a match depends on the text around it.
    pub has_conditions: bool,
    pub isa: Isa,
    /// The memory that the states and transitions of one DFA may take.
    pub cache_bytes: usize,
    pub reading: Reading,
    /// The context after each class, and after the edge of the text.
    contexts: Vec<Context>,
    /// What each context stands for.
    meanings: Vec<(Neighbour, Vec<(QuestionId, bool)>)>,
    /// The number of entries, after which come those of the questions.
    entries: usize,
    terms: Mutex<Terms>,
    /// The DFAs of finished scans.
    spare: Mutex<Vec<Dfas>>,
}

impl Machine {
    pub fn new(
        builder: Builder,
        entries: Entries,
        reading: Reading,
        has_edits: bool,
    ) -> Result<Self, Error> {
        let Builder {
            mut terms,
            shortcuts,
            assertions,
            ..
        } = builder;
        let mut distinct: Vec<CharSet> = assertions
            .iter()
            .flat_map(|assertion| assertion.distinguished_sets())
            .collect();
        distinct.extend(has_edits.then(|| Terminators::CrOrLf.set()));
        let alphabet = Alphabet::new(terms.sets().chain(&distinct), reading, limits::CLASSES);
        let message = || {
            format!(
                "the pattern tells too many characters apart (the limit is {})",
                limits::CLASSES
            )
        };
        let alphabet = alphabet.ok_or_else(|| Error::pattern(message(), 0, 0..0))?;

        // Telling apart what no assertion asks about would only multiply the states.
        let representatives = Neighbour::representatives(&assertions);
        let lookbehind = |(id, question): (QuestionId, &Question)| match *question {
            Question::Behind(body) if shortcuts.is_some() => Some((id, body)),
            _ => None,
        };
        let lookbehinds = (0..).zip(terms.questions()).filter_map(lookbehind);
        let lookbehinds: Vec<_> = lookbehinds.take(SETTLED_LOOKS).collect();
        let mut deriving = Deriving {
            terms: &mut terms,
            alphabet: &alphabet,
            answers: &[],
            settled: &[],
        };
        let mut meanings = Vec::new();
        let context = |class| {
            let neighbour = representatives[Neighbour::of(alphabet.sample(class)) as usize];
            let settle =
                |&(id, body): &(QuestionId, TermId)| Some((id, deriving.settled_by(body, class)?));
            let meaning = (neighbour, lookbehinds.iter().filter_map(settle).collect());
            let index = meanings.iter().position(|known| *known == meaning);
            Context(index.unwrap_or_else(|| {
                meanings.push(meaning);
                meanings.len() - 1
            }) as u16)
        };
        Ok(Machine {
            contexts: (0..=alphabet.edge()).map(context).collect(),
            meanings,
            entries: entries.0,
            has_conditions: !assertions.is_empty() || !terms.questions().is_empty(),
            isa: shortcuts.unwrap_or_else(Isa::best),
            cache_bytes: cache_bytes(&terms),
            alphabet,
            reading,
            terms: Mutex::new(terms),
            spare: Mutex::default(),
        })
    }

    /// The number of contexts.
    #[inline]
    pub fn contexts(&self) -> usize {
        self.meanings.len()
    }

    #[inline]
    pub fn context(&self, class: Class) -> Context {
        self.contexts[usize::from(class)]
    }

    pub fn neighbour_in(&self, context: Context) -> Neighbour {
        self.meanings[context.index()].0
    }

    pub fn neighbour(&self, class: Class) -> Neighbour {
        self.neighbour_in(self.context(class))
    }

    /// The entry of the walks that answer a question.
    pub fn entry_for(&self, question: QuestionId, term: TermId, mode: Mode) -> Entry {
        Entries(self.entries + question as usize).anchored(term, mode)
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

    pub fn deriving<T>(&self, answers: &Answers, work: impl FnOnce(&mut Deriving) -> T) -> T {
        self.deriving_with(answers, &[], work)
    }

    /// The same, after a symbol that leaves this context.
    pub fn deriving_in<T>(
        &self,
        context: Context,
        answers: &Answers,
        work: impl FnOnce(&mut Deriving) -> T,
    ) -> T {
        self.deriving_with(answers, &self.meanings[context.index()].1, work)
    }

    fn deriving_with<T>(
        &self,
        answers: &Answers,
        settled: &Answers,
        work: impl FnOnce(&mut Deriving) -> T,
    ) -> T {
        work(&mut Deriving {
            terms: &mut self.terms(),
            alphabet: &self.alphabet,
            answers,
            settled,
        })
    }

    pub fn spare(&self) -> MutexGuard<'_, Vec<Dfas>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A member of a class that reads well in a message.
    pub fn readable(&self, class: Class) -> char {
        let plain = ('a'..='z')
            .chain('0'..='9')
            .chain('A'..='Z')
            .chain(' '..='~');
        let sample = self.alphabet.sample(class).unwrap_or_default();
        plain
            .chain(sample.to_lowercase())
            .find(|&member| self.alphabet.class_of(member) == class)
            .unwrap_or(sample)
    }
}

/// A list of words has a state for each of their prefixes, so a large pattern gets a larger cache.
fn cache_bytes(terms: &Terms) -> usize {
    let bytes = limits::DFA_BYTES + 256 * terms.size();
    if cfg!(test) {
        20_000
    } else {
        bytes.min(limits::MOST_DFA_BYTES)
    }
}

//! Approximate search for *phrases*: fixed sequences of characters or classes, such as a word, a
//! sentence or `\d{4}-\d\d`, perhaps with an assertion at either end.
//!
//! The DFA for a phrase within many edits, or for many phrases, has too many states to build. Bit
//! vectors give the same distances and need no states.

mod bit_vectors;
mod choose;
mod expand;
mod one_edit;
mod pieces;
mod search;

use std::ops::Range;

use derivex_syntax::{CharSet, Kind, Node, contains};
use rustc_hash::FxHashMap;

use crate::automaton::alphabet::{Alphabet, Class};
use crate::query::Metric;
use crate::query::lower::Lowered;
use crate::scan::Options;
use crate::text::{Reading, is_break};
use expand::{Path, VARIANTS, is_condition, paths};
use one_edit::Packed;
use pieces::Pieces;

/// A pattern as a list of phrases, in order of preference.
pub(crate) struct Phrases {
    phrases: Vec<Phrase>,
    /// The symbols of all the phrases, each as a range of `members`.
    symbols: Vec<Range<u32>>,
    /// The classes that a symbol matches.
    members: Vec<Class>,
    conditions: Vec<Node>,
    alphabet: Alphabet,
    traits: Vec<Traits>,
    /// For a list that is too long to try each phrase everywhere.
    pieces: Option<Pieces>,
    /// The most symbols in a candidate.
    longest: usize,
    has_line_breaks: bool,
    prefers_longest: bool,
    edits: u32,
    metric: Metric,
    reading: Reading,
}

struct Phrase {
    /// A range of [`Phrases::symbols`].
    symbols: Range<usize>,
    /// Those of them that are line breaks, which no edit may touch.
    line_breaks: Vec<usize>,
    /// The numbers of the conditions that must hold at its start, and at its end.
    at_start: Vec<usize>,
    at_end: Vec<usize>,
    /// In a long list at one edit, if it is short and plain.
    packed: Option<Packed>,
}

/// What is known of a class.
#[derive(Clone, Copy)]
struct Traits {
    is_break: bool,
    /// Whether a match gives it back at its start, and at its end, if it can: it is no word character,
    /// and no phrase starts or ends with it.
    is_spare_at_start: bool,
    is_spare_at_end: bool,
}

/// Whether [`Phrases::new`] takes this pattern with any number of edits.
pub(crate) fn is_made_of_phrases(root: &Node) -> bool {
    paths(root).is_some_and(|paths| {
        paths.len() <= VARIANTS && paths.iter().all(|path| split(path).is_some())
    })
}

/// The conditions at the start of a path, its symbols, and the conditions at its end. `None` if it is
/// no phrase: it has a condition inside, or a symbol that may or may not be a line break.
fn split<'p, 'a>(path: &'p Path<'a>) -> Option<[&'p [&'a Node]; 3]> {
    let start = path.iter().position(|node| !is_condition(node))?;
    let end = path.iter().rposition(|node| !is_condition(node))? + 1;
    let is_symbol = |node: &&Node| match &node.kind {
        Kind::Literal { .. } => true,
        Kind::Class { set, .. } => {
            let is_only_breaks = || derivex_syntax::members(set).all(is_break);
            !(contains(set, '\n') || contains(set, '\r')) || is_only_breaks()
        }
        _ => false,
    };
    let is_possible =
        |node: &&Node| !matches!(&node.kind, Kind::Class { set, .. } if set.ranges().is_empty());
    let symbols = &path[start..end];
    (symbols.iter().all(is_symbol) && symbols.iter().all(is_possible)).then_some([
        &path[..start],
        symbols,
        &path[end..],
    ])
}

impl Phrases {
    /// `None` if the pattern is not made of phrases.
    pub fn new(pattern: &Lowered, options: Options) -> Option<Self> {
        let paths = paths(&pattern.root)?;
        let parts: Vec<_> = paths.iter().map(split).collect::<Option<_>>()?;
        let mut this = Phrases {
            phrases: Vec::new(),
            symbols: Vec::new(),
            members: Vec::new(),
            conditions: Vec::new(),
            alphabet: super::alphabet(&pattern.root, options)?,
            traits: Vec::new(),
            pieces: None,
            longest: parts.iter().map(|parts| parts[1].len()).max()? + options.edits as usize,
            has_line_breaks: false,
            prefers_longest: pattern.is_longest,
            edits: options.edits,
            metric: options.metric,
            reading: options.reading,
        };
        let mut known = Known::default();
        for [at_start, symbols, at_end] in parts {
            let first = this.symbols.len();
            for node in symbols {
                let members = this.add_members(node, &mut known);
                this.symbols.push(members);
            }
            let symbols = first..this.symbols.len();
            let is_line_break = |&symbol: &usize| {
                this.sample(this.members[this.symbols[symbol].start as usize])
                    .is_some_and(is_break)
            };
            let line_breaks: Vec<usize> = symbols.clone().filter(is_line_break).collect();
            this.has_line_breaks |= !line_breaks.is_empty();
            let [at_start, at_end] = [at_start, at_end]
                .map(|nodes| nodes.iter().map(|node| this.add_condition(node)).collect());
            let is_packed = paths.len() > VARIANTS && options.edits == 1 && line_breaks.is_empty();
            let packed = is_packed
                .then(|| Packed::new(this.symbols(symbols.clone())))
                .flatten();
            this.phrases.push(Phrase {
                packed,
                symbols,
                line_breaks,
                at_start,
                at_end,
            });
        }
        this.traits = this.traits();
        if this.len() > VARIANTS {
            this.pieces = Some(Pieces::new(&this)?);
        }
        Some(this)
    }

    pub fn len(&self) -> usize {
        self.phrases.len()
    }

    pub fn is_long_list(&self) -> bool {
        self.pieces.is_some()
    }

    /// The classes that each of some symbols matches.
    fn symbols(
        &self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &[Class]> + ExactSizeIterator {
        self.symbols[range]
            .iter()
            .map(|members| &self.members[members.start as usize..members.end as usize])
    }

    fn sample(&self, class: Class) -> Option<char> {
        self.alphabet.sample(class)
    }

    fn add_members(&mut self, node: &Node, known: &mut Known) -> Range<u32> {
        let mut add = |set: &CharSet| {
            let start = self.members.len() as u32;
            if derivex_syntax::members(set).nth(4).is_none() {
                let mut classes: Vec<Class> = derivex_syntax::members(set)
                    .map(|it| self.alphabet.class_of(it))
                    .collect();
                classes.sort_unstable();
                classes.dedup();
                self.members.extend(classes);
            } else {
                let is_member = |&class: &Class| {
                    self.alphabet
                        .sample(class)
                        .is_some_and(|it| contains(set, it))
                };
                self.members
                    .extend((0..self.alphabet.edge()).filter(is_member));
            }
            start..self.members.len() as u32
        };
        let add = || node.set().map_or(0..0, |set| add(&set));
        match &node.kind {
            &Kind::Literal { value, ignore_case } => known
                .literals
                .entry((value, ignore_case))
                .or_insert_with(add)
                .clone(),
            _ => known
                .classes
                .entry(std::ptr::from_ref(node))
                .or_insert_with(add)
                .clone(),
        }
    }

    fn add_condition(&mut self, node: &Node) -> usize {
        let node = node.without_spans();
        let known = self.conditions.iter().position(|known| *known == node);
        known.unwrap_or_else(|| {
            self.conditions.push(node);
            self.conditions.len() - 1
        })
    }

    /// The traits of each class, and of the edge of the text.
    fn traits(&self) -> Vec<Traits> {
        let of = |class| {
            let is_spare = !self
                .sample(class)
                .is_some_and(regex_syntax::is_word_character);
            Traits {
                is_break: self.sample(class).is_some_and(is_break),
                is_spare_at_start: is_spare,
                is_spare_at_end: is_spare,
            }
        };
        let mut traits: Vec<Traits> = (0..=self.alphabet.edge()).map(of).collect();
        for phrase in &self.phrases {
            let symbols = || self.symbols(phrase.symbols.clone());
            for &class in symbols().next().unwrap_or_default() {
                traits[usize::from(class)].is_spare_at_start = false;
            }
            for &class in symbols().next_back().unwrap_or_default() {
                traits[usize::from(class)].is_spare_at_end = false;
            }
        }
        traits
    }
}

/// The members of the symbols that have been seen. A class is seen again in each round of a repetition.
#[derive(Default)]
struct Known {
    literals: FxHashMap<(char, bool), Range<u32>>,
    classes: FxHashMap<*const Node, Range<u32>>,
}

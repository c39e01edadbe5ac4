//! The rule by which an approximate match gets its [`Penalty`].
//!
//! A match gets a point for each edit, two if it starts inside a word, one if it starts with another
//! letter than the pattern, and one if it lacks a letter of the pattern. Ties go to fewer edits, then
//! to a match with no letter that the pattern lacks, and then to one that ends a word.

use derivex_syntax::{CharRange, CharSet, Kind, Node, any_set, case_fold, contains};

use super::Penalty;
use crate::query::Match;
use crate::text::Reader;

/// The scripts that put no spaces between words: Thai and Lao, Tibetan, Myanmar, Khmer, and those of
/// Chinese and Japanese. A word may start or end at any of their characters.
const UNSPACED_SCRIPTS: [(char, char); 9] = [
    ('\u{E00}', '\u{109F}'),
    ('\u{1780}', '\u{17FF}'),
    ('\u{2E80}', '\u{312F}'),
    ('\u{31A0}', '\u{31FF}'),
    ('\u{3400}', '\u{A4CF}'),
    ('\u{F900}', '\u{FAFF}'),
    ('\u{FF66}', '\u{FF9F}'),
    ('\u{1B000}', '\u{1B16F}'),
    ('\u{20000}', '\u{3FFFF}'),
];

/// What the rule needs to know of a pattern. Case plays no part in it.
pub(crate) struct Rule {
    first_letters: CharSet,
    all_letters: CharSet,
    required: Required,
}

impl Rule {
    pub fn new(root: &Node) -> Self {
        let mut first = Vec::new();
        add_first_letters(root, &mut first);
        let mut all = Vec::new();
        for set in root.descendants().filter_map(Node::set) {
            all.extend_from_slice(set.ranges());
        }
        let [first_letters, all_letters] = [first, all].map(|ranges| {
            let mut set = CharSet::new(ranges);
            case_fold(&mut set);
            set
        });
        Rule {
            first_letters,
            all_letters,
            required: Required::of(root),
        }
    }

    /// The penalty of an approximate match whose text, as it was searched, is `spelling`.
    pub fn penalty(&self, reader: &mut Reader, found: Match, spelling: &str) -> Penalty {
        let mut letters = Letters::default();
        spelling.chars().for_each(|letter| letters.insert(letter));
        let keeps_first_letter = spelling.starts_with(|first| contains(&self.first_letters, first));
        let points = found.distance
            + 2 * u32::from(is_inside_word(reader, found.start))
            + u32::from(!keeps_first_letter)
            + u32::from(!self.required.is_met_by(&letters));
        let has_new_letter = spelling.contains(|letter| !contains(&self.all_letters, letter));
        let ties = 2 * u32::from(has_new_letter) + u32::from(is_inside_word(reader, found.end));
        Penalty::new(points, found.distance, ties)
    }
}

/// Adds the characters that a match of `node` can start with, and says whether it can be empty.
fn add_first_letters(node: &Node, ranges: &mut Vec<CharRange>) -> bool {
    if let Some(set) = node.set() {
        ranges.extend_from_slice(set.ranges());
        return false;
    }
    let mut children = node.children().iter();
    match &node.kind {
        Kind::Look { .. } => true,
        Kind::Complement(_) => {
            ranges.extend_from_slice(any_set().ranges());
            true
        }
        Kind::Repeat { body, min, .. } => add_first_letters(body, ranges) || *min == 0,
        Kind::Alternation(_) => {
            let empty_branches = children.filter(|branch| add_first_letters(branch, ranges));
            empty_branches.count() > 0
        }
        _ => children.all(|part| add_first_letters(part, ranges)),
    }
}

/// A set of characters in lower case.
#[derive(Default)]
struct Letters {
    ascii: u128,
    others: Vec<char>,
}

impl Letters {
    fn insert(&mut self, letter: char) {
        if letter.is_ascii() {
            self.ascii |= 1 << letter.to_ascii_lowercase() as u32;
            return;
        }
        let lower = letter.to_lowercase().next().unwrap_or(letter);
        if lower.is_ascii() {
            self.insert(lower);
        } else if let Err(index) = self.others.binary_search(&lower) {
            self.others.insert(index, lower);
        }
    }

    fn is_subset(&self, of: &Letters) -> bool {
        let is_there = |letter| of.others.binary_search(letter).is_ok();
        self.ascii & !of.ascii == 0 && self.others.iter().all(is_there)
    }
}

/// The literal characters that every exact match has: all of `letters`, and those of one branch of
/// each alternation.
#[derive(Default)]
struct Required {
    letters: Letters,
    alternations: Vec<Vec<Required>>,
}

impl Required {
    fn of(node: &Node) -> Self {
        let mut required = Required::default();
        required.add(node);
        required
    }

    fn add(&mut self, node: &Node) {
        match &node.kind {
            Kind::Literal { value, .. } => self.letters.insert(*value),
            Kind::Alternation(branches) => self
                .alternations
                .push(branches.iter().map(Required::of).collect()),
            Kind::Repeat { min: 0, .. } | Kind::Look { .. } | Kind::Complement(_) => {}
            _ => node.children().iter().for_each(|part| self.add(part)),
        }
    }

    fn is_met_by(&self, letters: &Letters) -> bool {
        let has_branch =
            |branches: &Vec<Required>| branches.iter().any(|branch| branch.is_met_by(letters));
        self.letters.is_subset(letters) && self.alternations.iter().all(has_branch)
    }
}

/// Whether `at` is inside a word. Each part of `parse_known`, `getUser`, `XMLParser` and `utf8` is one.
fn is_inside_word(reader: &mut Reader, at: usize) -> bool {
    let (Some((before, _)), Some((after, end))) = (reader.symbol_before(at), reader.symbol_at(at))
    else {
        return false;
    };
    if !joins_words(before) || !joins_words(after) || before.is_numeric() != after.is_numeric() {
        return false;
    }
    let mut is_before_lower_case = || {
        reader
            .symbol_at(end)
            .is_some_and(|next| next.0.is_lowercase())
    };
    !(after.is_uppercase() && (!before.is_uppercase() || is_before_lower_case()))
}

/// Whether a character makes one word with the letters next to it.
fn joins_words(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric();
    }
    let is_unspaced = |&(first, last): &(char, char)| (first..=last).contains(&character);
    !UNSPACED_SCRIPTS.iter().any(is_unspaced) && regex_syntax::is_word_character(character)
}

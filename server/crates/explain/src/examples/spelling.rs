//! Chooses the members of classes so that they spell words and numbers, and not `abc` and `aaa`.

use derivex_syntax::{CharSet, contains, is_visible, members};

const WORDS: &[&str] = &[
    "name", "value", "item", "test", "user", "file", "word", "page", "key", "tag",
];
/// For the later rounds, to show what else a wide class holds.
const COMPOUNDS: &[&str] = &[
    "my_var",
    "my-app",
    "Hello",
    "user1",
    "a.b",
    "two words",
    "x1",
];
const NUMBERS: &[&str] = &[
    "42", "7", "15", "365", "2024", "12", "8", "1999", "250", "31", "90210", "10",
];
/// Two digits are mostly a part of a date or a time.
const TWO_DIGITS: &[&str] = &["12", "10", "08", "11", "03"];
const HEX: &[&str] = &["3f", "a1", "c0de", "ff", "9b", "e4"];
const SCRIPTS: &[&str] = &[
    "éàüñ",
    "λογος",
    "слово",
    "中文字",
    "ことば",
    "한국어",
    "שלום",
    "كلمة",
    "कमल",
];
const OTHERS: &str = " -._/,:;+=!?@#$%&*()<>[]{}'\"|~^\\`";

/// Spells one string. A word may run on through several classes, as in `[A-Z][a-z]+`.
pub(super) struct Speller {
    round: usize,
    random: u64,
    /// How many words have been begun, so that each is another.
    begun: usize,
    /// The rest of the word that is under way; `None` between words.
    rest: Option<String>,
}

impl Speller {
    pub fn new(round: u32) -> Speller {
        let random = u64::from(round).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Speller {
            round: round as usize,
            random,
            begun: 0,
            rest: None,
        }
    }

    /// A number under `sides`, the same on every run.
    pub fn toss(&mut self, sides: usize) -> usize {
        self.random = self
            .random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) as usize % sides.max(1)
    }

    pub fn end_word(&mut self) {
        self.rest = None;
    }

    /// From `min` to `max` members of `set`, to follow `before`; none if it is empty.
    pub fn spell(&mut self, set: &CharSet, min: usize, max: usize, before: &str) -> Option<String> {
        let is_after_word = before.ends_with(char::is_alphanumeric);
        if contains(set, ' ') && members(set).all(|c| c.is_whitespace() || c == '\u{feff}') {
            self.end_word();
            return Some(self.blanks(set, min, max));
        }
        // Right after a word, a class of nearly everything is there for a separator.
        let is_wide = contains(set, '.') && contains(set, ' ') && contains(set, 'a');
        if max == 1 && is_wide && is_after_word && self.rest.as_ref().is_none_or(String::is_empty) {
            return Some(".".into());
        }
        // After a backslash, a letter would read as one of our own escapes.
        if max == 1 && before.ends_with('\\') && contains(set, '*') {
            return Some("*".into());
        }
        let mut spelled = String::new();
        match self.rest.take() {
            // A plural's `s` ends a word whose last letter has a class of its own.
            Some(rest)
                if rest.is_empty()
                    && max == 1
                    && before.ends_with(char::is_lowercase)
                    && contains(set, 's') =>
            {
                return Some("s".into());
            }
            Some(rest) if rest.is_empty() && min == 0 && contains(set, 'a') => {
                return Some(spelled);
            }
            Some(rest) if !rest.is_empty() => spelled = fitted(&rest, set).unwrap_or_default(),
            _ => {}
        }
        while spelled.chars().count() < min.max(1) {
            let Some(word) = self.word(set, min, max) else {
                return (min == 0).then_some(spelled);
            };
            spelled += &word;
        }
        let end = spelled
            .char_indices()
            .nth(max)
            .map_or(spelled.len(), |(at, _)| at);
        let is_word = spelled.starts_with(char::is_alphanumeric);
        self.rest = Some(spelled.split_off(end)).filter(|_| is_word);
        Some(spelled)
    }

    fn blanks(&self, set: &CharSet, min: usize, max: usize) -> String {
        let (blank, count) = match self.round % 4 {
            1 if min == 0 => (" ", 0),
            2 => (" ", 2),
            3 if contains(set, '\t') => ("\t", 1),
            _ => (" ", 1),
        };
        blank.repeat(count.clamp(min, max))
    }

    /// A word of members of `set`, if possible of a length from `min` to `max`.
    fn word(&mut self, set: &CharSet, min: usize, max: usize) -> Option<String> {
        self.begun += 1;
        let turn = self.begun - 1 + 3 * self.round;
        let is_hex = ['a', 'A'].into_iter().any(|a| contains(set, a))
            && !['g', 'G'].into_iter().any(|g| contains(set, g));
        let lists: &[&[&str]] = match self.round % 4 {
            _ if max == 2 && !contains(set, 'a') && !is_hex => &[TWO_DIGITS, WORDS, NUMBERS],
            _ if is_hex => &[HEX, NUMBERS],
            1 => &[COMPOUNDS, WORDS, NUMBERS],
            3 => &[NUMBERS, WORDS],
            _ => &[WORDS, NUMBERS],
        };
        for list in lists {
            let fitting: Vec<String> = list.iter().filter_map(|word| fitted(word, set)).collect();
            let of_length = |lengths: std::ops::RangeInclusive<usize>| {
                let words: Vec<&String> = fitting
                    .iter()
                    .filter(|word| lengths.contains(&word.len()))
                    .collect();
                words
                    .get(turn % words.len().max(1))
                    .map(|&word| word.clone())
            };
            if let Some(word) = of_length(min.max(2)..=max).or_else(|| of_length(1..=usize::MAX)) {
                return Some(word);
            }
        }
        let within = |all: &str| {
            all.chars()
                .filter(|&c| contains(set, c))
                .collect::<Vec<char>>()
        };
        let (plain, others) = (
            within("1234567890abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"),
            within(OTHERS),
        );
        // Each round starts a word at another letter, so that short classes vary too.
        let foreign = SCRIPTS.iter().find_map(|word| fitted(word, set));
        let foreign = foreign.map(|word| word.chars().skip(self.round % 3).collect());
        let visible: Vec<char> = members(set)
            .take(2000)
            .filter(|&c| is_visible(c))
            .take(8)
            .collect();
        let pick = |all: &[char]| {
            all.get((self.begun - 1 + self.round) % all.len().max(1))
                .map(char::to_string)
        };
        pick(&plain)
            .or_else(|| pick(&others))
            .or(foreign)
            .or_else(|| pick(&visible))
            .or_else(|| pick(&within("\n\t")))
            .or_else(|| members(set).next().map(String::from))
    }
}

/// `word`, as it is or in the other case, if `set` holds all its characters.
fn fitted(word: &str, set: &CharSet) -> Option<String> {
    let cases = [word.to_owned(), word.to_lowercase(), word.to_uppercase()];
    cases
        .into_iter()
        .find(|word| word.chars().all(|c| contains(set, c)))
}

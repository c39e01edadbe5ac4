//! What is searched for, and what is found.

mod line_breaks;
pub(crate) mod lower;
pub(crate) mod max_distance;
pub(crate) mod parse;
pub(crate) mod regular;
mod whole_word;

use std::ops::{Range, RangeInclusive};

use derivex_syntax::Syntax;

/// Patterns, and how to search for them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Query {
    /// One or more patterns. Their groups are numbered on from one to the next.
    pub patterns: Vec<String>,
    /// How several patterns make one.
    pub combine: Combine,
    /// The notation of the patterns.
    pub syntax: Syntax,
    /// Whether case matters.
    pub case: Case,
    /// Whether a match must have no word character on either side.
    pub whole_word: bool,
    /// Whether a match must start at the start of a line, and end at the end of one.
    pub whole_line: bool,
    /// Whether `e` and `é`, composed or not, are the same letter.
    pub ignore_accents: bool,
    /// Whether a run of white space, line breaks included, is one space.
    pub ignore_spacing: bool,
    /// Whether compatibility forms and look-alikes are equal, such as `ß` and `ss` or `’` and `'`,
    /// and invisible characters are skipped.
    pub ignore_variants: bool,
    /// The typos to forgive.
    pub fuzzy: Option<Fuzzy>,
    /// Whether the automatic [`Fuzzy::max_distance`] goes on growing with a long pattern.
    pub scale_distance: bool,
    /// Whether only the matches with the lowest [`Penalty`](crate::Penalty) in the text stand. Those
    /// are the exact ones, if there are any.
    pub best: bool,
    /// If given, only the matches whose text is one of these stand. [`Self::best`] chooses among them.
    pub spellings: Option<Vec<String>>,
    /// Search for the longest pieces of the pattern that have at least this many characters.
    pub pieces: Option<usize>,
    /// Whether to report each pattern's match at every start position.
    pub overlapping: bool,
    /// The letters that would follow a literal in this syntax, such as `"is"`.
    pub flags: String,
    /// Whether a match may span lines.
    pub multiline: Multiline,
    /// Whether neither end of a match may lie between two word characters. This asks less than
    /// [`Self::whole_word`]: `-x` is then found in `a-x`.
    pub word_boundaries: bool,
    /// The word characters of [`Self::whole_word`], [`Self::word_boundaries`] and [`Syntax::Emacs`],
    /// if they are not the usual ones.
    pub word_characters: Option<Vec<RangeInclusive<char>>>,
    /// The symbol constituents of [`Syntax::Emacs`], if they are not those of its standard table.
    pub symbol_characters: Option<Vec<RangeInclusive<char>>>,
    /// Whether, in a host's dialect, CR and LF are characters like any others, as they are to the host.
    pub(crate) matches_as_host: bool,
    /// Whether the text's last character may be looked at but not matched.
    pub(crate) spares_last_character: bool,
}

impl Query {
    /// An exact, case-sensitive search for one regex.
    pub fn new(pattern: impl Into<String>) -> Self {
        Query {
            patterns: vec![pattern.into()],
            ..Query::default()
        }
    }
}

/// How several patterns make one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Combine {
    /// Any of them, the first preferred.
    #[default]
    Any,
    /// All of them in order on one line, with anything between.
    Sequence,
}

/// Whether a match may span lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Multiline {
    /// It may.
    #[default]
    On,
    /// Each line is searched as if it were the whole text.
    Off,
    /// It may if a pattern spells a line break (`\n`, `\r`, `\R`) or has the `s` flag.
    Auto,
}

/// Whether case matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Case {
    /// It does.
    #[default]
    Sensitive,
    /// It does not.
    Insensitive,
    /// It does if a pattern holds a capital letter, or a class of one case such as `\p{Lu}`.
    Smart,
}

/// The typos to forgive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fuzzy {
    /// The most edits in a match; `None` chooses 0, 1 or 2 by the pattern's length.
    pub max_distance: Option<u32>,
    /// What counts as an edit.
    pub metric: Metric,
}

/// What counts as an edit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Metric {
    /// Deleting, inserting, replacing, or swapping two neighbours: unrestricted Damerau–Levenshtein.
    #[default]
    Dirt,
    /// Deleting, inserting or replacing.
    Levenshtein,
    /// Replacing.
    Hamming,
}

/// A piece of text that matches, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Match {
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// The edits that it is away from the pattern; 0 if it is exact.
    pub distance: u32,
}

impl Match {
    /// `start..end`.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub(crate) fn exact(start: usize, end: usize) -> Self {
        Match {
            start,
            end,
            distance: 0,
        }
    }
}

//! What it means to ignore accents.
//!
//! Only marks that writers leave out count: diacritics, and Hebrew and Arabic vowel points. The
//! vowel signs of Indic scripts are marks to Unicode too, but they spell a different word.

use std::sync::LazyLock;

use derivex_syntax::{CharRange, CharSet, contains};
use unicode_normalization::char::decompose_canonical;

const MARKS: [(char, char); 11] = [
    ('\u{300}', '\u{36F}'),
    ('\u{591}', '\u{5BD}'),
    ('\u{5BF}', '\u{5BF}'),
    ('\u{5C1}', '\u{5C2}'),
    ('\u{5C7}', '\u{5C7}'),
    ('\u{64B}', '\u{65F}'),
    ('\u{670}', '\u{670}'),
    ('\u{1AB0}', '\u{1AFF}'),
    ('\u{1DC0}', '\u{1DFF}'),
    ('\u{20D0}', '\u{20FF}'),
    ('\u{FE20}', '\u{FE2F}'),
];

/// Letters with a stroke, which Unicode does not decompose.
const STROKED: [(char, char); 8] = [
    ('Ø', 'O'),
    ('ø', 'o'),
    ('Đ', 'D'),
    ('đ', 'd'),
    ('Ħ', 'H'),
    ('ħ', 'h'),
    ('Ł', 'L'),
    ('ł', 'l'),
];

/// Every accented letter, with its plain one.
static ACCENTED: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let blocks = ('\u{C0}'..='\u{6FF}')
        .chain('\u{1E00}'..='\u{212B}')
        .chain('\u{FB1D}'..='\u{FB4F}');
    blocks
        .map(|letter| (letter, plain(letter)))
        .filter(|(letter, base)| letter != base)
        .collect()
});

#[inline]
pub(crate) fn is_mark(character: char) -> bool {
    character >= MARKS[0].0
        && MARKS
            .iter()
            .any(|&(first, last)| (first..=last).contains(&character))
}

pub(crate) fn marks() -> CharSet {
    CharSet::new(MARKS.map(|(first, last)| CharRange::new(first, last)))
}

/// A letter without its accents.
pub(crate) fn plain(letter: char) -> char {
    let (mut base, mut only_marks) = (None, true);
    decompose_canonical(letter, |part| match base {
        None => base = Some(part),
        Some(_) => only_marks &= is_mark(part),
    });
    let base = base
        .filter(|base| only_marks && base.is_alphabetic())
        .unwrap_or(letter);
    STROKED
        .iter()
        .find(|pair| pair.0 == base)
        .map_or(base, |pair| pair.1)
}

/// The characters that differ from a member of `set` in their accents at most.
pub(crate) fn with_any_accent(set: &CharSet) -> CharSet {
    let single = |character| CharRange::new(character, character);
    let bases = ACCENTED
        .iter()
        .filter(|pair| contains(set, pair.0))
        .map(|pair| single(pair.1));
    let mut closed = CharSet::new(bases);
    closed.union(set);
    let accented = ACCENTED
        .iter()
        .filter(|pair| contains(&closed, pair.1))
        .map(|pair| single(pair.0));
    let accented = CharSet::new(accented);
    closed.union(&accented);
    closed
}

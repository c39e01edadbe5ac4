//! What it means to ignore accents.
//!
//! Only marks that writers leave out count: diacritics, and Hebrew and Arabic vowel points. The
//! vowel signs of Indic scripts are marks to Unicode too, but they spell a different word.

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

#[inline]
pub(crate) fn is_mark(character: char) -> bool {
    character >= MARKS[0].0
        && MARKS
            .iter()
            .any(|&(first, last)| (first..=last).contains(&character))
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

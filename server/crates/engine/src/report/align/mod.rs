//! How a piece of text differs from the nearest word of a pattern.

mod nearest;
mod phrase;
mod words;

use std::ops::Range;

pub(crate) use nearest::nearest;
pub(crate) use phrase::align_phrase;
pub use words::align;

/// The fewest edits between a piece of text and a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alignment {
    /// The number of edits.
    pub distance: u32,
    /// The word.
    pub word: String,
    /// The edits, from left to right. A swap comes before any edits between its two characters.
    pub edits: Vec<Edit>,
}

/// One difference, in bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What is wrong with the text.
    pub kind: EditKind,
    /// Where it is in the text.
    pub text: Range<usize>,
    /// Where it is in the word.
    pub word: Range<usize>,
}

/// What is wrong with the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EditKind {
    /// It has one character in place of another.
    Replaced,
    /// It has an extra character.
    Inserted,
    /// It lacks a character.
    Deleted,
    /// The first and the last character of the range have changed places.
    Swapped,
}

/// One column of an alignment: a symbol of the text, of the word, or of both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    /// The bytes that it takes of the text.
    pub width: usize,
    pub letter: Option<char>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Kept,
    /// Replaced, inserted or deleted.
    Edited,
    OpensSwap,
    ClosesSwap,
}

impl Column {
    fn new(width: usize, letter: Option<char>, role: Role) -> Self {
        Column {
            width,
            letter,
            role,
        }
    }
}

impl Alignment {
    /// The alignment whose columns begin at `start` in the text.
    pub(crate) fn of(columns: &[Column], start: usize) -> Self {
        let (mut at, mut word, mut edits, mut swap) = (start, String::new(), Vec::<Edit>::new(), 0);
        for column in columns {
            let (text, from) = (at..at + column.width, word.len());
            word.extend(column.letter);
            at = text.end;
            let kind = match column.role {
                Role::Kept => continue,
                Role::ClosesSwap => {
                    (edits[swap].text.end, edits[swap].word.end) = (at, word.len());
                    continue;
                }
                Role::OpensSwap => {
                    swap = edits.len();
                    EditKind::Swapped
                }
                Role::Edited if column.letter.is_none() => EditKind::Inserted,
                Role::Edited if column.width == 0 => EditKind::Deleted,
                Role::Edited => EditKind::Replaced,
            };
            edits.push(Edit {
                kind,
                text,
                word: from..word.len(),
            });
        }
        Alignment {
            distance: edits.len() as u32,
            word,
            edits,
        }
    }
}

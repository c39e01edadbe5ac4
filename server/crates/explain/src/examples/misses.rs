//! Small changes to a string that matches, which may spoil the match.

use std::ops::Range;

/// The most places in a string where one kind of change is tried.
const MOST_PLACES: usize = 24;

/// A kind of change. One miss of each kind says more than three of one.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Shortened,
    WrongCharacter,
    Padded,
    PieceLeftOut,
    PieceDoubled,
    Unrelated,
}

impl Change {
    pub const ALL: [Change; 6] = [
        Change::Shortened,
        Change::WrongCharacter,
        Change::Padded,
        Change::PieceLeftOut,
        Change::PieceDoubled,
        Change::Unrelated,
    ];

    pub fn apply(self, text: &str) -> Vec<String> {
        let with = |span: Range<usize>, new: &str| {
            format!("{}{new}{}", &text[..span.start], &text[span.end..])
        };
        let last_of = |piece: &Range<usize>| text.floor_char_boundary(piece.end - 1)..piece.end;
        let others = |old: &str| match old.starts_with(char::is_alphabetic) {
            true => ["1", "-", " "],
            false => ["x", "1", "!"],
        };
        let all = pieces(text);
        let (first_half, second_half) = all.split_at(all.len() / 2);
        let pieces = second_half.iter().chain(first_half).take(MOST_PLACES);
        match self {
            Change::Shortened => (all.iter().rev().take(MOST_PLACES))
                .map(|piece| with(last_of(piece), ""))
                .collect(),
            Change::WrongCharacter => pieces
                .flat_map(|piece| {
                    others(&text[last_of(piece)]).map(|new| with(last_of(piece), new))
                })
                .collect(),
            Change::Padded => vec![
                format!("x{text}"),
                format!("{text}x"),
                format!("{text}!"),
                format!(" {text}"),
            ],
            Change::PieceLeftOut => pieces
                .flat_map(|piece| {
                    ["", others(&text[piece.clone()])[0]].map(|new| with(piece.clone(), new))
                })
                .collect(),
            Change::PieceDoubled => pieces
                .map(|piece| with(piece.start..piece.start, &text[piece.clone()]))
                .collect(),
            Change::Unrelated => vec![
                text.to_uppercase(),
                text.to_lowercase(),
                "abc".into(),
                "123".into(),
                "-".into(),
            ],
        }
    }
}

/// The runs of letters and of digits, and each other character.
fn pieces(text: &str) -> Vec<Range<usize>> {
    let characters: Vec<(usize, char)> = text.char_indices().collect();
    let is_run = |&(_, left): &(usize, char), &(_, right): &(usize, char)| {
        left.is_alphabetic() && right.is_alphabetic() || left.is_numeric() && right.is_numeric()
    };
    let span =
        |run: &[(usize, char)]| run[0].0..run[run.len() - 1].0 + run[run.len() - 1].1.len_utf8();
    characters.chunk_by(is_run).map(span).collect()
}

//! Writes the new text for the matches of one text.

use super::piece::{Letters, Piece};
use super::preserve_case::{Caseless, in_case_of};
use crate::error::{Cancel, Error};
use crate::query::Match;
use crate::report::groups::GroupReader;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

/// A [`Replacement`](super::Replacement) at work on one text. It reuses its memory from match to match.
pub struct Expander<'a> {
    /// Present if the replacement uses a group.
    groups: Option<GroupReader<'a>>,
    pieces: &'a [Piece],
    preserved_case: Option<Caseless>,
    reader: Reader<'a>,
    expanded: String,
}

impl<'a> Expander<'a> {
    pub(super) fn new(
        searcher: &'a Searcher,
        pieces: &'a [Piece],
        preserved_case: Option<Caseless>,
        text: Text<'a>,
        cancel: &'a Cancel,
    ) -> Self {
        let has_groups = pieces.iter().any(|piece| matches!(piece, Piece::Group(_)));
        Expander {
            groups: has_groups.then(|| searcher.group_reader(text, cancel)),
            pieces,
            preserved_case,
            reader: Reader::new(text, Reading::default()),
            expanded: String::new(),
        }
    }

    /// The text to put in place of a match.
    pub fn expand(&mut self, found: Match) -> Result<&str, Error> {
        let captures = match &mut self.groups {
            Some(groups) => groups.read(found)?,
            None => &[],
        };
        self.expanded.clear();
        let mut changes = CaseChanges::default();
        for piece in self.pieces {
            let range = match piece {
                Piece::Whole => found.range(),
                Piece::Group(groups) => {
                    let range = groups.iter().find_map(|&group| captures[group].clone());
                    range.unwrap_or(found.start..found.start)
                }
                Piece::Text(part) => {
                    changes.push(part, &mut self.expanded);
                    continue;
                }
                Piece::NextCase(letters) => {
                    changes.next_character = Some(*letters);
                    continue;
                }
                Piece::Case(letters) => {
                    changes.all = *letters;
                    continue;
                }
                Piece::CaseOfNextGroup(first, rest) => {
                    changes.next_piece = (first, *rest);
                    continue;
                }
            };
            let part = String::from_utf8_lossy(self.reader.window(range.start, range.end));
            changes.push(&part, &mut self.expanded);
        }
        if let Some(caseless) = self.preserved_case {
            self.expanded =
                in_case_of(&self.reader.string(found.range()), &self.expanded, caseless);
        }
        Ok(&self.expanded)
    }
}

/// The changes of case that are in force.
#[derive(Default)]
struct CaseChanges<'a> {
    all: Option<Letters>,
    next_character: Option<Letters>,
    next_piece: (&'a [Letters], Option<Letters>),
}

impl CaseChanges<'_> {
    /// Appends a piece's text to `expanded`, and uses up the changes that were waiting for it.
    fn push(&mut self, mut part: &str, expanded: &mut String) {
        let (first_changes, rest_change) = std::mem::take(&mut self.next_piece);
        let next_character = self.next_character.take_if(|_| !part.is_empty());
        for &letters in first_changes.iter().chain(&next_character) {
            let (first, rest) = part.split_at(part.chars().next().map_or(0, char::len_utf8));
            push_in_case(expanded, first, Some(letters));
            part = rest;
        }
        push_in_case(expanded, part, rest_change.or(self.all));
    }
}

fn push_in_case(expanded: &mut String, part: &str, case: Option<Letters>) {
    match case {
        None => expanded.push_str(part),
        Some(Letters::Upper) => expanded.push_str(&part.to_uppercase()),
        Some(Letters::Lower) => expanded.push_str(&part.to_lowercase()),
    }
}

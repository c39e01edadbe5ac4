//! What a match is replaced with.

mod preserve_case;
mod template;
mod vscode;

use crate::error::{Cancel, Error};
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};
use preserve_case::{Caseless, in_case_of};

/// A template for replacing the matches of one search.
///
/// | write | for |
/// |---|---|
/// | `$1`, `\1`, `${1}`, `${name}` | a group; empty if it took no part in the match |
/// | `$0`, `$&` | the whole match |
/// | `\n`, `\t` | a line feed, a tab |
/// | `$$`, `\$`, `\\` | `$`, `$`, `\` |
/// | `\u`, `\l` | the next character in upper or lower case |
/// | `\U`, `\L` | everything up to `\E` in upper or lower case |
///
/// Any other `$` or `\` stands for itself.
#[derive(Clone, Debug)]
pub struct Replacement {
    searcher: Searcher,
    pieces: Vec<Piece>,
    syntax: ReplacementSyntax,
    preserves_case: bool,
}

/// How the template of a [`Replacement`] is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplacementSyntax {
    /// As in the table of [`Replacement`].
    #[default]
    Derivex,
    /// As in VS Code's Find. `\u`, `\l`, `\U` and `\L` change only the next group, there is no
    /// `\1` or `\E`, and a group that the search lacks stays as it is written. `${name}` works too.
    VsCode,
}

/// How a [`Replacement`] reads and applies its template.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReplacementOptions {
    /// How the template is written.
    pub syntax: ReplacementSyntax,
    /// Whether the template is plain text, in which `$` and `\` mean nothing.
    pub literal: bool,
    /// Whether the new text takes the case of each match: upper, lower or capitalised, and part by
    /// part if both have the same number of hyphens or of underscores.
    pub preserve_case: bool,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Whole,
    /// The first of these groups that took part; several patterns may use one name.
    Group(Vec<usize>),
    NextCase(Letters),
    Case(Option<Letters>),
    /// Changes to the next piece alone: to each of its first characters, and then to all the rest.
    CaseOfNextPiece(Vec<Letters>, Option<Letters>),
}

#[derive(Clone, Copy, Debug)]
enum Letters {
    Upper,
    Lower,
}

impl Replacement {
    /// Parses a template. Naming a group that the search lacks is an error.
    pub fn new(template: &str, searcher: &Searcher) -> Result<Self, Error> {
        Replacement::with_options(template, searcher, ReplacementOptions::default())
    }

    /// Parses a template as `options` say.
    pub fn with_options(
        template: &str,
        searcher: &Searcher,
        options: ReplacementOptions,
    ) -> Result<Self, Error> {
        let names = searcher.group_names();
        let pieces = match options.syntax {
            _ if options.literal => vec![Piece::Text(template.into())],
            ReplacementSyntax::Derivex => template::parse(template, names)?,
            ReplacementSyntax::VsCode => vscode::parse(template, names),
        };
        let keeps_own_case = |piece: &Piece| match options.syntax {
            ReplacementSyntax::Derivex => matches!(piece, Piece::NextCase(_) | Piece::Case(_)),
            // VS Code preserves case only in a replacement that has no groups.
            ReplacementSyntax::VsCode => !matches!(piece, Piece::Text(_)),
        };
        Ok(Replacement {
            searcher: searcher.clone(),
            syntax: options.syntax,
            preserves_case: options.preserve_case && !pieces.iter().any(keeps_own_case),
            pieces,
        })
    }

    /// The text to put in place of a match.
    pub fn expand<'t>(
        &self,
        text: impl Into<Text<'t>>,
        found: Match,
        cancel: &Cancel,
    ) -> Result<String, Error> {
        let text = text.into();
        let has_groups = self
            .pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Group(_)));
        let captures = if has_groups {
            self.searcher.captures(text, found, cancel)?
        } else {
            Vec::new()
        };
        let mut reader = Reader::new(text, Reading::default());
        let (mut expanded, mut case, mut next_case) = (String::new(), None, None);
        let mut piece_case = None;
        for piece in &self.pieces {
            let part = match piece {
                Piece::Text(part) => part,
                Piece::Whole => &reader.string(found.range()),
                Piece::Group(groups) => &groups
                    .iter()
                    .find_map(|&group| captures[group].clone())
                    .map(|range| reader.string(range))
                    .unwrap_or_default(),
                Piece::NextCase(letters) => {
                    next_case = Some(*letters);
                    continue;
                }
                Piece::Case(letters) => {
                    case = *letters;
                    continue;
                }
                Piece::CaseOfNextPiece(first, rest) => {
                    piece_case = Some((first, *rest));
                    continue;
                }
            };
            if let Some((first, rest)) = piece_case.take() {
                for (index, character) in part.chars().enumerate() {
                    let letters = first.get(index).copied().or(rest);
                    push_in_case(&mut expanded, character.encode_utf8(&mut [0; 4]), letters);
                }
                continue;
            }
            let first = part.chars().next().filter(|_| next_case.is_some());
            let (first, rest) = part.split_at(first.map_or(0, char::len_utf8));
            push_in_case(
                &mut expanded,
                first,
                next_case.take_if(|_| !first.is_empty()),
            );
            push_in_case(&mut expanded, rest, case);
        }
        if !self.preserves_case {
            return Ok(expanded);
        }
        let caseless = match self.syntax {
            ReplacementSyntax::Derivex => Caseless::ChangesNothing,
            ReplacementSyntax::VsCode => Caseless::CountsAsUpper,
        };
        Ok(in_case_of(
            &reader.string(found.range()),
            &expanded,
            caseless,
        ))
    }
}

fn push_in_case(expanded: &mut String, part: &str, case: Option<Letters>) {
    match case {
        None => expanded.push_str(part),
        Some(Letters::Upper) => expanded.push_str(&part.to_uppercase()),
        Some(Letters::Lower) => expanded.push_str(&part.to_lowercase()),
    }
}

//! What a match is replaced with.

use std::ops::Range;

use crate::error::{Cancel, Error};
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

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
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Whole,
    /// The first of these groups that took part; several patterns may use one name.
    Group(Vec<usize>),
    NextCase(Letters),
    Case(Option<Letters>),
}

#[derive(Clone, Copy, Debug)]
enum Letters {
    Upper,
    Lower,
}

impl Replacement {
    /// Parses a template. Naming a group that the search lacks is an error.
    pub fn new(template: &str, searcher: &Searcher) -> Result<Self, Error> {
        let (mut pieces, mut at) = (Vec::new(), 0);
        while at < template.len() {
            let (piece, length) = parse_piece(&template[at..], at, searcher.group_names())?;
            pieces.push(piece);
            at += length;
        }
        Ok(Replacement {
            searcher: searcher.clone(),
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
            };
            let first = part.chars().next().filter(|_| next_case.is_some());
            let (first, rest) = part.split_at(first.map_or(0, char::len_utf8));
            push_in_case(
                &mut expanded,
                first,
                next_case.take_if(|_| !first.is_empty()),
            );
            push_in_case(&mut expanded, rest, case);
        }
        Ok(expanded)
    }
}

fn push_in_case(expanded: &mut String, part: &str, case: Option<Letters>) {
    match case {
        None => expanded.push_str(part),
        Some(Letters::Upper) => expanded.push_str(&part.to_uppercase()),
        Some(Letters::Lower) => expanded.push_str(&part.to_lowercase()),
    }
}

/// The piece that `rest`, which is at `at` in the template, starts with, and its length.
fn parse_piece(rest: &str, at: usize, names: &[Option<String>]) -> Result<(Piece, usize), Error> {
    let text = |text: &str| Piece::Text(text.into());
    let piece = match rest.as_bytes() {
        [b'$' | b'\\', b'0'..=b'9', ..] => {
            let length = 1 + rest[1..].bytes().take_while(u8::is_ascii_digit).count();
            return Ok((group(&rest[1..length], at..at + length, names)?, length));
        }
        [b'$', b'{', ..] => {
            let unclosed = || Error::Replacement {
                message: "`${` is never closed; write `$${` for the characters themselves".into(),
                span: at..at + rest.len(),
            };
            let close = rest.find('}').ok_or_else(unclosed)?;
            return Ok((
                group(&rest[2..close], at..at + close + 1, names)?,
                close + 1,
            ));
        }
        [b'$', b'&', ..] => Piece::Whole,
        [b'$' | b'\\', b'$', ..] => text("$"),
        [b'\\', b'\\', ..] => text("\\"),
        [b'\\', b'n', ..] => text("\n"),
        [b'\\', b't', ..] => text("\t"),
        [b'\\', b'u', ..] => Piece::NextCase(Letters::Upper),
        [b'\\', b'l', ..] => Piece::NextCase(Letters::Lower),
        [b'\\', b'U', ..] => Piece::Case(Some(Letters::Upper)),
        [b'\\', b'L', ..] => Piece::Case(Some(Letters::Lower)),
        [b'\\', b'E', ..] => Piece::Case(None),
        bytes => {
            let length = 1 + bytes[1..]
                .iter()
                .take_while(|byte| !b"$\\".contains(byte))
                .count();
            return Ok((text(&rest[..length]), length));
        }
    };
    Ok((piece, 2))
}

fn group(reference: &str, span: Range<usize>, names: &[Option<String>]) -> Result<Piece, Error> {
    let is_number = !reference.is_empty() && reference.bytes().all(|byte| byte.is_ascii_digit());
    let named: Vec<usize> = (1..=names.len())
        .filter(|group| names[group - 1].as_deref() == Some(reference))
        .collect();
    let message = match reference.parse::<usize>() {
        Ok(0) if is_number => return Ok(Piece::Whole),
        Ok(number) if is_number && number <= names.len() => return Ok(Piece::Group(vec![number])),
        _ if !named.is_empty() => return Ok(Piece::Group(named)),
        _ if !is_number => format!(
            "the replacement uses a group named `{reference}`, but the pattern has none of that name"
        ),
        _ if names.is_empty() => {
            format!("the replacement uses group {reference}, but the pattern has no groups")
        }
        _ => format!(
            "the replacement uses group {reference}, but the pattern has only {}",
            names.len()
        ),
    };
    Err(Error::Replacement { message, span })
}

//! Parses a replacement in Derivex's own syntax, which is Perl's.

use std::ops::Range;

use super::piece::{Letters, Piece};
use crate::error::Error;

/// The pieces of `template`, for a search whose groups have these names.
pub(super) fn parse(template: &str, names: &[Option<String>]) -> Result<Vec<Piece>, Error> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    while at < template.len() {
        let (piece, length) = parse_piece(&template[at..], at, names)?;
        pieces.push(piece);
        at += length;
    }
    Ok(pieces)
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
    let named = groups_named(reference, names);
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

/// The numbers of the groups with this name.
pub(super) fn groups_named(name: &str, names: &[Option<String>]) -> Vec<usize> {
    (1..=names.len())
        .filter(|group| names[group - 1].as_deref() == Some(name))
        .collect()
}

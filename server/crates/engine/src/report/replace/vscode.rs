//! Parses a replacement as VS Code's Find does. Every template is valid there.

use super::piece::{Letters, Piece};
use super::template::groups_named;

/// The pieces of `template`, for a search whose groups have these names.
pub(super) fn parse(template: &str, names: &[Option<String>]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    // The case escapes since the last group. They pass over text, and wait for the next group.
    let (mut first, mut rest) = (Vec::new(), None);
    let mut characters = template.chars().peekable();
    while let Some(character) = characters.next() {
        let Some(second) = characters.next_if(|_| matches!(character, '\\' | '$')) else {
            push_text(&mut pieces, &[character]);
            continue;
        };
        match (character, second) {
            ('\\', 'n') => push_text(&mut pieces, &['\n']),
            ('\\', 't') => push_text(&mut pieces, &['\t']),
            ('\\', '\\') | ('$', '$') => push_text(&mut pieces, &[second]),
            ('\\', 'u' | 'l' | 'U' | 'L') if rest.is_some() => {}
            ('\\', 'u') => first.push(Letters::Upper),
            ('\\', 'l') => first.push(Letters::Lower),
            ('\\', 'U') => rest = Some(Letters::Upper),
            ('\\', 'L') => rest = Some(Letters::Lower),
            ('$', '&' | '0'..='9') => {
                let mut digits = String::from(second);
                digits.extend(characters.next_if(|next| second > '0' && next.is_ascii_digit()));
                let (group, unused) = reference(&digits, names.len());
                pieces.push(Piece::CaseOfNextGroup(
                    std::mem::take(&mut first),
                    rest.take(),
                ));
                pieces.extend([group, Piece::Text(unused.into())]);
            }
            ('$', '{') => {
                let name: String = characters.clone().take_while(|&next| next != '}').collect();
                let mut after = characters.clone();
                let (is_closed, groups) = (
                    after.nth(name.chars().count()).is_some(),
                    groups_named(&name, names),
                );
                if is_closed && !groups.is_empty() {
                    characters = after;
                    pieces.push(Piece::CaseOfNextGroup(
                        std::mem::take(&mut first),
                        rest.take(),
                    ));
                    pieces.push(Piece::Group(groups));
                } else {
                    push_text(&mut pieces, &[character, second]);
                }
            }
            _ => push_text(&mut pieces, &[character, second]),
        }
    }
    pieces
}

/// What `$` and `digits` stand for, and the digits that are left as text: with one group, `$12` is
/// that group and then `2`.
fn reference(digits: &str, groups: usize) -> (Piece, &str) {
    if matches!(digits, "&" | "0") {
        return (Piece::Whole, "");
    }
    for (used, unused) in [digits.split_at(digits.len()), digits.split_at(1)] {
        if let Some(number) = used.parse().ok().filter(|&number| number <= groups) {
            return (Piece::Group(vec![number]), unused);
        }
    }
    (Piece::Text("$".into()), digits)
}

fn push_text(pieces: &mut Vec<Piece>, characters: &[char]) {
    match pieces.last_mut() {
        Some(Piece::Text(text)) => text.extend(characters),
        _ => pieces.push(Piece::Text(characters.iter().collect())),
    }
}

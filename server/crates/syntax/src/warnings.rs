//! What is valid in a pattern, but is probably not read as its author meant.

use crate::{Span, Syntax};

/// A part of a pattern that is likely to be misread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// How it is read, and what to write instead.
    pub message: String,
    /// Its first occurrence.
    pub span: Span,
}

/// One warning for each character of a `textbook` pattern that other books and regexes use as an
/// operator, and that is a plain symbol here. A backslash before it says that the symbol is meant.
pub fn warnings(pattern: &str, syntax: Syntax) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    let mut characters = pattern
        .char_indices()
        .filter(|_| syntax == Syntax::Textbook);
    while let Some((at, character)) = characters.next() {
        let remedy = match character {
            '\\' => {
                characters.next();
                continue;
            }
            '|' | '∪' | '∨' => "write `+` for union",
            'Σ' | '∑' => "write out the alphabet, as in `(0+1)`",
            '∘' | '◦' | '⋅' | '•' => "write `.`, or nothing, for concatenation",
            '∗' | '⋆' | '★' => "write `*` for iteration",
            '⁺' => "write `RR*` for one or more",
            '?' => "write `(R+ε)` for an optional part",
            '^' => "write a power out, and `*` with no `^`",
            'ϵ' | 'Λ' | 'ɛ' | '∊' => "write `ε` or `λ` for the empty word",
            'Ø' | 'ø' | 'Φ' | 'φ' | 'ϕ' | '⌀' => "write `∅` for the empty language",
            '[' | '{' => "write `(a+b)` for a choice of symbols",
            '∩' | '&' => "the `boolean` syntax has intersection",
            _ => continue,
        };
        let message = format!(
            "`{character}` is a plain symbol in textbook syntax; {remedy}, or `\\{character}` if the symbol is meant"
        );
        if warnings.iter().all(|earlier| earlier.message != message) {
            let span = at..at + character.len_utf8();
            warnings.push(Warning { message, span });
        }
    }
    warnings
}

#[test]
fn an_operator_of_another_notation_is_named_once() {
    let spans = |pattern, syntax| -> Vec<_> {
        warnings(pattern, syntax)
            .into_iter()
            .map(|warning| warning.span)
            .collect()
    };
    assert_eq!(spans("(0|1|2)*∪Σ", Syntax::Textbook), [2..3, 8..11, 11..13]);
    assert_eq!(spans(r"(0+\|)*", Syntax::Textbook), []);
    assert_eq!(spans("0|1", Syntax::Regex), []);
}

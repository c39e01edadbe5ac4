//! The syntaxes in which every string is a pattern: literal, wildcard and subsequence.

use crate::reader::Reader;
use crate::{Flags, Greed, Kind, Node, Pattern, Span, Syntax, TokenKind, sets};

pub(crate) fn literal(pattern: &str, flags: Flags) -> Pattern {
    let mut input = Reader::new(pattern);
    let mut parts = Vec::with_capacity(pattern.len());
    while let Some(node) = character(&mut input, flags) {
        parts.push(node);
    }
    finish(input, parts)
}

pub(crate) fn wildcard(pattern: &str, flags: Flags) -> Pattern {
    let mut input = Reader::new(pattern);
    let mut parts = Vec::with_capacity(pattern.len());
    loop {
        let start = input.at;
        if input.eat("?") {
            parts.push(input.leaf(start, TokenKind::Class, within_line()));
        } else if !input.take_while(|c| c == '*').is_empty() {
            // A lazy run at the end would always be empty.
            let greed = if input.rest().is_empty() {
                Greed::Greedy
            } else {
                Greed::Lazy
            };
            input.token(start, TokenKind::Quantifier);
            parts.push(gap(start..input.at, greed));
        } else {
            let escaped = input.rest() != "\\" && input.eat("\\");
            let Some(node) = character(&mut input, flags) else {
                return finish(input, parts);
            };
            if escaped {
                input.token(start, TokenKind::Escape);
            }
            parts.push(input.node(start, node.kind));
        }
    }
}

pub(crate) fn subsequence(pattern: &str, flags: Flags) -> Pattern {
    let mut input = Reader::new(pattern);
    let mut parts = Vec::with_capacity(2 * pattern.len());
    while let Some(node) = character(&mut input, flags) {
        if !parts.is_empty() {
            parts.push(gap(node.span.start..node.span.start, Greed::Lazy));
        }
        parts.push(node);
    }
    finish(input, parts)
}

/// The next character. A pasted CRLF is one line break, as it is in the text.
fn character(input: &mut Reader, flags: Flags) -> Option<Node> {
    let start = input.at;
    let value = if input.eat("\r\n") {
        '\n'
    } else {
        input.take()?
    };
    Some(input.literal(start, value, flags.ignore_case))
}

fn within_line() -> Kind {
    Kind::Class {
        set: sets::dot(Syntax::Regex, Flags::of(Syntax::Regex)),
        negated: true,
    }
}

fn gap(span: Span, greed: Greed) -> Node {
    let body = Box::new(Node {
        span: span.clone(),
        kind: within_line(),
    });
    Node {
        span,
        kind: Kind::Repeat {
            body,
            min: 0,
            max: None,
            greed,
            iteration: Default::default(),
        },
    }
}

fn finish(input: Reader, parts: Vec<Node>) -> Pattern {
    let root = input.join(parts, Kind::Concat);
    input.finish(root)
}

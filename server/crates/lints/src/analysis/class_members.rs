//! The members of a bracketed class, as they were written. The tree keeps only their union.

use derivex_syntax::{CharSet, Node, Span, Syntax, TokenKind};

use crate::subject::Subject;

/// A `[…]` with no hole, nested class or set operation in it.
pub(crate) struct Class<'a> {
    pub span: Span,
    /// What is between the brackets, after any `^`.
    pub body: Span,
    pub is_negated: bool,
    pub members: Vec<Member<'a>>,
}

pub(crate) struct Member<'a> {
    pub span: Span,
    pub text: &'a str,
    pub kind: MemberKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MemberKind {
    /// A character that is written as itself, or as a backslash and itself.
    Character(char),
    /// A range between two such characters.
    Range(char, char),
    /// A character or a range that is written with codes, such as `\n` or `\x00-\x1f`.
    Coded,
    /// `\d`, `\p{L}`, `[:alpha:]`.
    Named,
}

impl Class<'_> {
    /// The characters that it matches.
    pub fn set(&self, subject: &Subject) -> Option<CharSet> {
        let node = subject
            .root
            .find(&|it: &Node| it.span == self.span && it.set().is_some())?;
        Some(node.set()?.into_owned())
    }
}

impl Member<'_> {
    pub fn is_alphanumeric(&self) -> bool {
        match self.kind {
            MemberKind::Character(only) => only.is_alphanumeric(),
            MemberKind::Range(first, last) => first.is_alphanumeric() && last.is_alphanumeric(),
            _ => false,
        }
    }
}

/// The plain classes of a pattern.
pub(crate) fn classes<'a>(subject: &'a Subject) -> impl Iterator<Item = Class<'a>> {
    let tokens = subject
        .tokens
        .iter()
        .filter(|it| it.kind == TokenKind::Class);
    tokens.filter_map(|token| read_class(subject, token.span.clone()))
}

fn read_class<'a>(subject: &'a Subject, span: Span) -> Option<Class<'a>> {
    let inner = subject.text[span.clone()]
        .strip_prefix('[')?
        .strip_suffix(']')?;
    let is_negated = inner.starts_with('^');
    let body = span.start + 1 + usize::from(is_negated)..span.end - 1;
    let has_hole = subject
        .literal
        .holes
        .iter()
        .any(|it| span.contains(&it.span.start));
    if has_hole || ["&&", "--", "\\Q"].iter().any(|it| inner.contains(it)) {
        return None;
    }
    let (mut members, mut at) = (Vec::new(), body.start);
    while at < body.end {
        let (mut kind, mut length) = read_item(subject, &subject.text[at..body.end])?;
        let after_hyphen = subject.text[at + length..body.end].strip_prefix('-');
        if let Some(rest) = after_hyphen.filter(|it| !it.is_empty() && kind != MemberKind::Named) {
            let (last, last_length) = read_item(subject, rest)?;
            (kind, length) = match (kind, last) {
                (_, MemberKind::Named) => (kind, length),
                (MemberKind::Character(first), MemberKind::Character(last)) => {
                    (MemberKind::Range(first, last), length + 1 + last_length)
                }
                _ => (MemberKind::Coded, length + 1 + last_length),
            };
        }
        let (span, text) = (at..at + length, subject.text.get(at..at + length)?);
        members.push(Member { span, text, kind });
        at += length;
    }
    Some(Class {
        span,
        body,
        is_negated,
        members,
    })
}

/// The character or named class that `rest` starts with, and its length.
fn read_item(subject: &Subject, rest: &str) -> Option<(MemberKind, usize)> {
    let mut characters = rest.chars();
    let (first, second) = (characters.next()?, characters.next());
    let nests = matches!(
        subject.syntax,
        Syntax::Regex | Syntax::Rust | Syntax::Java | Syntax::Ruby | Syntax::DotNet
    );
    let digits = |most: usize| {
        2 + rest[2..]
            .bytes()
            .take(most)
            .take_while(u8::is_ascii_hexdigit)
            .count()
    };
    let braced = || Some(rest.find('}')? + 1).filter(|_| rest[2..].starts_with('{'));
    Some(match (first, second) {
        ('[', Some(':')) if rest.contains(":]") => (MemberKind::Named, rest.find(":]")? + 2),
        ('[', _) if nests || subject.flags.class_sets => return None,
        ('\\', Some(letter)) if subject.syntax != Syntax::Emacs => match letter {
            'd' | 'D' | 'w' | 'W' | 's' | 'S' | 'h' | 'H' => (MemberKind::Named, 2),
            'p' | 'P' => (MemberKind::Named, braced().unwrap_or(2)),
            'x' | '0'..='9' => (MemberKind::Coded, braced().unwrap_or(digits(2))),
            'u' | 'N' => (MemberKind::Coded, braced().unwrap_or(digits(4))),
            'U' => (MemberKind::Coded, digits(8)),
            'c' => return None,
            _ if letter.is_ascii_alphabetic() => (MemberKind::Coded, 2),
            _ => (MemberKind::Character(letter), 1 + letter.len_utf8()),
        },
        _ if first.is_control() => (MemberKind::Coded, first.len_utf8()),
        _ => (MemberKind::Character(first), first.len_utf8()),
    })
}

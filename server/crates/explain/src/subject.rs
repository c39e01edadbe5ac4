//! The pattern that is being explained.

use derivex_syntax::{Flags, Kind, Node, ParseError, Pattern, Span, Syntax, Token, TokenKind};

use crate::cost::{MOST_SLACK, slack};
use crate::nouns::Nouns;
use crate::page::with_edges;
use derivex_literals::{Anchoring, Literal};

pub(super) struct Subject<'a> {
    pub source: &'a str,
    pub syntax: Syntax,
    pub flags: Flags,
    pub pattern: Pattern,
    pub anchoring: Anchoring,
    pub nouns: Nouns,
    /// For each byte, whether it is only a comment or the layout of a verbose pattern.
    is_layout: Vec<bool>,
}

impl<'a> Subject<'a> {
    pub fn new(literal: &'a Literal) -> Result<Self, ParseError> {
        let (source, syntax) = (literal.pattern.as_str(), literal.syntax);
        let flags = literal.parsed_flags()?;
        let pattern = literal.parse()?;
        let mut is_layout: Vec<_> = source
            .bytes()
            .map(|byte| byte.is_ascii_whitespace())
            .collect();
        for leaf in pattern
            .root
            .descendants()
            .filter(|node| node.children().is_empty())
        {
            if !matches!(leaf.kind, Kind::Opaque { .. }) {
                is_layout[leaf.span.clone()].fill(false);
            }
        }
        for comment in pattern
            .tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Comment)
        {
            is_layout[comment.span.clone()].fill(true);
        }
        // A leading `(?i)` reads best as a flag of the whole pattern.
        let leading = pattern.tokens.first().filter(|token| {
            token.kind == TokenKind::Flag && source[..token.span.start].trim().is_empty()
        });
        let letters = leading.map(|token| source[token.span.clone()].trim_matches(['(', '?', ')']));
        let flags = letters
            .and_then(|letters| flags.with_letters(syntax, letters).ok())
            .unwrap_or(flags);
        let anchoring = if syntax.is_longest() {
            Anchoring::Whole
        } else {
            literal.anchoring
        };
        Ok(Subject {
            source,
            syntax,
            flags,
            pattern,
            anchoring,
            nouns: Nouns::new(syntax, flags),
            is_layout,
        })
    }

    /// Whether derivatives are cheap enough to take unasked.
    pub fn is_tractable(&self) -> bool {
        slack(self.root()) <= MOST_SLACK
    }

    pub fn root(&self) -> &Node {
        &self.pattern.root
    }

    /// The characters of `span` that are neither layout nor comment, each with its offset.
    pub fn characters(&self, span: Span) -> impl Iterator<Item = (usize, char)> {
        let characters = self.source[span.clone()].char_indices();
        characters
            .map(move |(at, character)| (span.start + at, character))
            .filter(|(at, _)| !self.is_layout[*at])
    }

    /// The character that a cursor at `offset` points to: a comment is about what comes before it,
    /// and indentation about what comes after.
    pub fn aim(&self, offset: usize) -> usize {
        let is_comment =
            |token: &Token| token.kind == TokenKind::Comment && token.span.contains(&offset);
        let before = || self.characters(0..offset).last();
        let after = || self.characters(offset..self.source.len()).next();
        let found = if self.pattern.tokens.iter().any(is_comment) {
            before().or_else(after)
        } else {
            after().or_else(before)
        };
        found.map_or(offset, |(at, _)| at)
    }

    /// `span` without layout and comments, its middle cut out if it has over `most` characters.
    pub fn excerpt(&self, span: Span, most: usize) -> String {
        let all: Vec<_> = self
            .characters(span)
            .map(|(_, character)| character)
            .collect();
        if all.len() <= most {
            return with_edges(&String::from_iter(all));
        }
        let ending = most / 4;
        all[..most - ending - 1]
            .iter()
            .chain(&['…'])
            .chain(&all[all.len() - ending..])
            .collect()
    }
}

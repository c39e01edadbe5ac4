//! The pattern that is being explained.

use std::cell::RefCell;
use std::collections::HashMap;

use derivex_engine::Cancel;
use derivex_engine::internal::{Extent, Matcher};
use derivex_syntax::{Flags, Kind, Node, ParseError, Pattern, Span, Syntax, Token, TokenKind};

use crate::cost::{MOST_OPTIONAL, optional_in_a_row};
use crate::page::with_edges;
use crate::prose::names::Name;
use crate::prose::nouns::Nouns;
use derivex_literals::{Anchoring, Literal};

pub(super) struct Subject<'a> {
    pub literal: &'a Literal,
    pub source: &'a str,
    pub syntax: Syntax,
    pub flags: Flags,
    pub pattern: Pattern,
    pub anchoring: Anchoring,
    pub nouns: Nouns,
    pub matcher: Matcher,
    pub cancel: &'a Cancel,
    /// The names that were looked for, by the span of a part and the end of its first node.
    pub names: RefCell<HashMap<(Span, usize), Option<Name>>>,
    /// For each byte, whether it is only a comment or the layout of a verbose pattern.
    is_layout: Vec<bool>,
}

impl<'a> Subject<'a> {
    pub fn new(literal: &'a Literal, cancel: &'a Cancel) -> Result<Self, ParseError> {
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
            literal,
            cancel,
            matcher: Matcher::new(pattern.clone(), syntax),
            names: RefCell::default(),
            source,
            syntax,
            flags,
            pattern,
            anchoring,
            nouns: Nouns::new(syntax, flags),
            is_layout,
        })
    }

    /// Where the program that uses the pattern looks for a match.
    pub fn extent(&self) -> Extent {
        match self.anchoring {
            Anchoring::Whole => Extent::Whole,
            Anchoring::Start => Extent::Start,
            Anchoring::Anywhere | Anchoring::Unknown => Extent::Anywhere,
        }
    }

    /// A matcher for another tree in this dialect, such as a part of the pattern.
    pub fn matcher_for(&self, root: Node) -> Matcher {
        let pattern = Pattern {
            group_names: self.pattern.group_names.clone(),
            narrowed_literals: self.pattern.narrowed_literals.clone(),
            ..root.into()
        };
        Matcher::new(pattern, self.syntax)
    }

    /// Whether `text` has a match; none if the engine cannot say.
    pub fn verdict(&self, text: &str, extent: Extent) -> Option<bool> {
        self.matcher.is_match(text, extent, self.cancel).ok()
    }

    /// Whether derivatives are cheap enough to take unasked.
    pub fn is_tractable(&self) -> bool {
        optional_in_a_row(self.root()) <= MOST_OPTIONAL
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

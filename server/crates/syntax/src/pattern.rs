//! What parsing gives, and its limits.

use crate::{Kind, Node, Span};

/// The most characters in a pattern.
pub const MAX_LENGTH: usize = 100_000;
/// The deepest nesting of groups, classes and stacked quantifiers.
pub const MAX_NESTING: usize = 200;
/// The greatest count in a repetition.
pub const MAX_REPETITION: u32 = 10_000;
/// The most ranges of characters in all of a pattern's classes; Unicode's `\w` has about 800.
pub const MAX_CLASS_RANGES: usize = 4_000_000;

/// A parsed pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The tree.
    pub root: Node,
    /// An entry for each capturing group: `[i]` is the name of group `i + 1`.
    pub group_names: Vec<Option<String>>,
    /// What to colour, in order and without overlap. Plain characters have no token.
    pub tokens: Vec<Token>,
    /// Whether it asks for a case, by a capital letter or a class such as `\p{Lu}`. Smart case heeds this.
    pub has_uppercase: bool,
    /// Whether LF, CR or `\R` is written in it, or a `.` that matches line breaks.
    pub spells_line_break: bool,
    /// The offset and the exact class of each literal that has fewer cases in its dialect than in
    /// Unicode, in order. See [`Pattern::narrow_literals`].
    pub narrowed_literals: Vec<(usize, Kind)>,
}

impl Pattern {
    /// Makes the tree exact for matching. Most hosts do not take the Kelvin sign for a `k`, nor the
    /// long s for an `s`, and .NET keeps `σ` from `ς`. The parser leaves those letters literals all the same, so that an
    /// explanation does not break up a word for so little.
    pub fn narrow_literals(&mut self) {
        let narrowed = std::mem::take(&mut self.narrowed_literals);
        if narrowed.is_empty() {
            return;
        }
        self.root.rewrite(&mut |node| {
            if let Kind::Literal { .. } = node.kind
                && let Ok(at) =
                    narrowed.binary_search_by_key(&node.span.start, |(offset, _)| *offset)
            {
                node.kind = narrowed[at].1.clone();
            }
        });
    }
}

impl From<Node> for Pattern {
    /// A pattern that nobody typed, with no capturing groups.
    fn from(root: Node) -> Pattern {
        Pattern {
            root,
            group_names: Vec::new(),
            tokens: Vec::new(),
            has_uppercase: false,
            spells_line_break: false,
            narrowed_literals: Vec::new(),
        }
    }
}

/// A piece of a pattern that is not a plain character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// Where it is.
    pub span: Span,
    /// What it is.
    pub kind: TokenKind,
}

/// What a [`Token`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// A group's opening, such as `(?<name>`, or its `)`.
    Group,
    /// A whole `[…]`, `.` or `\d`.
    Class,
    /// `*`, `+?`, `{2,3}`.
    Quantifier,
    /// `^`, `\b`.
    Anchor,
    /// An escaped character.
    Escape,
    /// `|`, or `&`.
    Alternation,
    /// `\1`, `\k<name>`.
    Backreference,
    /// `(?i)`.
    Flag,
    /// `(?#…)`, or `# …` in a verbose pattern.
    Comment,
}

impl TokenKind {
    /// The name that the protocol uses.
    pub fn name(self) -> &'static str {
        match self {
            TokenKind::Group => "group",
            TokenKind::Class => "class",
            TokenKind::Quantifier => "quantifier",
            TokenKind::Anchor => "anchor",
            TokenKind::Escape => "escape",
            TokenKind::Alternation => "alternation",
            TokenKind::Backreference => "backreference",
            TokenKind::Flag => "flag",
            TokenKind::Comment => "comment",
        }
    }
}

/// Why a pattern was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ParseError {
    /// The cause and, where there is one, the remedy.
    pub message: String,
    /// The bytes at fault.
    pub span: Span,
    /// Whether the pattern is over one of our limits, and may be valid in its own dialect.
    pub is_limit: bool,
}

impl ParseError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        // Messages quote the pattern, and end up in terminals.
        let mut shown = String::new();
        for character in message.into().chars() {
            if character.is_control() {
                shown.extend(character.escape_default());
            } else {
                shown.push(character);
            }
        }
        ParseError {
            message: shown,
            span,
            is_limit: false,
        }
    }

    pub(crate) fn limit(span: Span, message: String) -> Self {
        ParseError {
            message,
            span,
            is_limit: true,
        }
    }
}

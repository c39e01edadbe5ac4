//! The tree that every dialect parses to.

/// A set of characters, as sorted ranges.
pub type CharSet = regex_syntax::hir::ClassUnicode;
/// One range of a [`CharSet`].
pub type CharRange = regex_syntax::hir::ClassUnicodeRange;
/// Byte offsets in the pattern; `0..0` for a node that nobody typed.
pub type Span = std::ops::Range<usize>;

/// A part of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// Where it was written.
    pub span: Span,
    /// What it means.
    pub kind: Kind,
}

impl From<Kind> for Node {
    fn from(kind: Kind) -> Self {
        Node { span: 0..0, kind }
    }
}

/// What a [`Node`] means, with the dialect and all flags applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The empty word, `ε`.
    Empty,
    /// One character.
    Literal {
        /// The character as written.
        value: char,
        /// Whether its simple Unicode case foldings match too.
        ignore_case: bool,
    },
    /// One character of a set. The empty set is `∅`.
    Class {
        /// Exactly the characters that match: case folding and negation are already applied.
        set: CharSet,
        /// Whether it was written as the complement of something (`[^…]`, `\W`, `.`).
        negated: bool,
    },
    /// A condition on the two neighbouring characters.
    Assertion(Assertion),
    /// The parts one after another.
    Concat(Vec<Node>),
    /// Any one of the branches, the first preferred.
    Alternation(Vec<Node>),
    /// All of the parts, on the same text.
    Intersection(Vec<Node>),
    /// Any text, line breaks included, that the body does not match.
    Complement(Box<Node>),
    /// The body several times over.
    Repeat {
        /// What is repeated.
        body: Box<Node>,
        /// The least number of times.
        min: u32,
        /// The greatest number of times, if there is one.
        max: Option<u32>,
        /// Which number is preferred.
        greed: Greed,
    },
    /// Parentheses.
    Group {
        /// What they hold.
        body: Box<Node>,
        /// The group's number, from 1, if it captures.
        index: Option<u32>,
        /// The group's name.
        name: Option<String>,
    },
    /// A group that is never re-entered once it has matched.
    Atomic(Box<Node>),
    /// A lookahead or lookbehind.
    Look {
        /// What is looked for.
        body: Box<Node>,
        /// Whether it ends here, rather than starts here.
        behind: bool,
        /// Whether it must be absent.
        negated: bool,
    },
    /// The text that a group captured.
    Backreference {
        /// The group's number.
        index: u32,
        /// Whether case is ignored in the comparison.
        ignore_case: bool,
        /// Whether a group that captured nothing matches the empty word (JavaScript) or fails.
        unset_matches: bool,
    },
    /// Valid in its dialect, but with no meaning here: recursion, conditionals, `\G`.
    Opaque {
        /// What it is, as a noun phrase.
        description: String,
    },
}

/// Which number of repetitions is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Greed {
    /// As many as lead to a match.
    Greedy,
    /// As few as lead to a match.
    Lazy,
    /// As many as there are, with none given back.
    Possessive,
}

/// A condition on the two characters around a position. LF, CR and CRLF each end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assertion {
    /// `\A`.
    TextStart,
    /// `\z`.
    TextEnd,
    /// The end of the text, or before a line break that ends it: Perl's `\Z`.
    TextEndOrFinalBreak,
    /// `^` in multi-line mode.
    LineStart,
    /// `$` in multi-line mode.
    LineEnd,
    /// A condition on word characters, which are ASCII's or Unicode's.
    Word {
        /// The condition.
        edge: WordEdge,
        /// Whether only `[0-9A-Za-z_]` are word characters.
        ascii: bool,
    },
}

/// How a position lies between word characters and others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordEdge {
    /// `\b`.
    Boundary,
    /// `\B`.
    NotBoundary,
    /// `\<`: a word character after, and none before.
    Start,
    /// `\>`: a word character before, and none after.
    End,
    /// No word character before.
    StartHalf,
    /// No word character after.
    EndHalf,
}

impl Node {
    /// The nodes directly below this one.
    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Concat(parts) | Kind::Alternation(parts) | Kind::Intersection(parts) => parts,
            Kind::Complement(body)
            | Kind::Atomic(body)
            | Kind::Repeat { body, .. }
            | Kind::Group { body, .. }
            | Kind::Look { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// This node and all below it, in the order written.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children().iter().rev());
            Some(node)
        })
    }
}

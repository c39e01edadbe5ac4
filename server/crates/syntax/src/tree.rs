//! The tree that every dialect parses to.

use crate::{Assertion, WordTest};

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
        /// What an iteration that matches nothing does, and whether groups are reset.
        iteration: Iteration,
    },
    /// Parentheses.
    Group {
        /// What they hold.
        body: Box<Node>,
        /// The group's number, from 1, if it captures. Several groups may share a number.
        index: Option<u32>,
        /// The group's name.
        name: Option<String>,
        /// What was written, if the parser made this group to spell out its meaning.
        stands_for: Option<Construct>,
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
    /// A subroutine call: the pattern of a group, matched here. It can be backtracked into.
    Call {
        /// The first group with this number is called. 0 is the nearest enclosing group that
        /// stands for [`Construct::WholePattern`].
        index: u32,
        /// Whether what the call captures outlasts it (Ruby) or is undone on its return (PCRE).
        keeps_captures: bool,
    },
    /// A test, the branch to take if it holds, and the branch to take if it does not. The test is
    /// a [`Kind::Condition`] or a [`Kind::Look`].
    Conditional(Box<[Node; 3]>),
    /// The empty word, if something is true of the attempt so far.
    Condition(Condition),
    /// `\K`: the match that is reported starts here.
    ResetStart,
    /// `\G`: the end of the previous match or, for the first match, the start of the search.
    SearchStart,
    /// A backtracking control verb of PCRE.
    Verb(Verb),
    /// Valid in its dialect, but with no meaning here, such as a callout or half a surrogate pair.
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

/// The engines' rules for the iterations of a repetition beyond its least number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Iteration {
    /// An iteration that matches nothing counts, with what it captured, and is the last one.
    /// `(a*)*` on `aa` leaves the empty text in group 1.
    #[default]
    Perl,
    /// The same, but the last required iteration of `+` or `{n,}` does not end the loop by being empty.
    Python,
    /// As in Perl, but a repetition with an upper bound is written out, and nothing ends it early.
    Pcre,
    /// An iteration that matches nothing fails, and every iteration starts by unsetting the groups
    /// in the body. `(a*)*` on `aa` leaves `aa` in group 1, and on `b` leaves it unset.
    JavaScript,
    /// The rule of RE2, Go and Rust, which simulate an automaton: a path that comes to a state that
    /// was already reached at this position fails. `(a*)*` on `aa` leaves `aa` in group 1, and on `b`
    /// the empty text.
    Automaton,
}

/// What the test of a conditional asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// Whether the group with this number has captured something.
    Captured(u32),
    /// Whether a call is under way; with a number, whether the innermost call is of that group.
    InCall(Option<u32>),
}

/// A backtracking control verb. `(*FAIL)` is none of these, but the empty set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    /// The match (or the call or lookaround that this is in) ends here, and open groups are closed.
    Accept,
    /// Backtracking to here ends the whole search.
    Commit,
    /// Backtracking to here ends the attempt from this start.
    Prune,
    /// Backtracking to here ends the attempt, and the next one starts here.
    Skip,
    /// Backtracking to here goes on with the next branch of the innermost alternation.
    Then,
}

/// A construct that the parser spells out in simpler nodes. Matchers need only the group's body;
/// prose and pictures should name the construct instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Construct {
    /// The whole of a pattern that calls itself.
    WholePattern,
    /// `(?(DEFINE)…)`: groups that are only there to be called, as a repetition of zero times.
    Definitions,
    /// `(*FAIL)`.
    Fail,
    /// `\R`.
    LineBreak,
    /// `\X`.
    Grapheme,
    /// A word boundary or its like, for word characters that an [`Assertion`] does not know.
    Word(WordTest),
    /// Emacs's `\_<`.
    SymbolStart,
    /// Emacs's `\_>`.
    SymbolEnd,
}

impl Construct {
    /// What to call it, if its body is the parser's own work and not what the user wrote.
    pub fn description(self) -> Option<&'static str> {
        Some(match self {
            Construct::WholePattern | Construct::Definitions => return None,
            Construct::Fail => "a forced failure",
            Construct::LineBreak => "a line break",
            Construct::Grapheme => "one grapheme (a character with its marks)",
            Construct::Word(test) => test.description(),
            Construct::SymbolStart => "the start of a symbol",
            Construct::SymbolEnd => "the end of a symbol",
        })
    }
}

impl Kind {
    /// What to call this construct in a message.
    pub fn description(&self) -> &str {
        match self {
            Kind::Empty => "the empty word",
            Kind::Literal { .. } => "a character",
            Kind::Class { .. } => "a class",
            Kind::Assertion(_) => "an assertion",
            Kind::Concat(_) => "a concatenation",
            Kind::Alternation(_) => "an alternation",
            Kind::Intersection(_) => "an intersection",
            Kind::Complement(_) => "a complement",
            Kind::Repeat {
                greed: Greed::Possessive,
                ..
            } => "a possessive repetition",
            Kind::Repeat { .. } => "a repetition",
            Kind::Group { stands_for, .. } => stands_for
                .and_then(Construct::description)
                .unwrap_or("a group"),
            Kind::Atomic(_) => "an atomic group",
            Kind::Look { behind: true, .. } => "a lookbehind",
            Kind::Look { behind: false, .. } => "a lookahead",
            Kind::Backreference { .. } => "a backreference",
            Kind::Call { index: 0, .. } => "a recursion into the whole pattern",
            Kind::Call { .. } => "a call of a group's pattern",
            Kind::Conditional(_) => "a conditional",
            Kind::Condition(_) => "a condition",
            Kind::ResetStart => "a reset of the match's start",
            Kind::SearchStart => "the end of the previous match",
            Kind::Verb(_) => "a backtracking control verb",
            Kind::Opaque { description } => description,
        }
    }
}

/// Nodes that nobody typed.
impl Node {
    /// One character, in this case only.
    pub fn literal(value: char) -> Node {
        Kind::Literal {
            value,
            ignore_case: false,
        }
        .into()
    }

    /// One character of `set`.
    pub fn class(set: CharSet) -> Node {
        Kind::Class {
            set,
            negated: false,
        }
        .into()
    }

    /// Any text at all.
    pub fn anything() -> Node {
        Node::class(crate::any_set()).star()
    }

    /// This node from `min` to `max` times.
    pub fn repeated(self, min: u32, max: Option<u32>, greed: Greed) -> Node {
        Kind::Repeat {
            body: Box::new(self),
            min,
            max,
            greed,
            iteration: Iteration::default(),
        }
        .into()
    }

    /// This node any number of times, as many as possible.
    pub fn star(self) -> Node {
        self.repeated(0, None, Greed::Greedy)
    }

    /// This node or, failing that, nothing.
    pub fn optional(self) -> Node {
        self.repeated(0, Some(1), Greed::Greedy)
    }

    /// `(?=…)`.
    pub fn ahead(self) -> Node {
        Kind::Look {
            body: Box::new(self),
            behind: false,
            negated: false,
        }
        .into()
    }

    /// `(?!…)`.
    pub fn not_ahead(self) -> Node {
        Kind::Look {
            body: Box::new(self),
            behind: false,
            negated: true,
        }
        .into()
    }

    /// `(?<=…)`.
    pub fn behind(self) -> Node {
        Kind::Look {
            body: Box::new(self),
            behind: true,
            negated: false,
        }
        .into()
    }

    /// `(?<!…)`.
    pub fn not_behind(self) -> Node {
        Kind::Look {
            body: Box::new(self),
            behind: true,
            negated: true,
        }
        .into()
    }

    /// `(?:…)`.
    pub fn grouped(self) -> Node {
        Kind::Group {
            body: Box::new(self),
            index: None,
            name: None,
            stands_for: None,
        }
        .into()
    }

    /// A group that says that this node is the meaning of `construct`.
    pub fn standing_for(self, construct: Construct) -> Node {
        Kind::Group {
            body: Box::new(self),
            index: None,
            name: None,
            stands_for: Some(construct),
        }
        .into()
    }
}

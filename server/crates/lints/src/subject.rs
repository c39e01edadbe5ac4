//! A parsed pattern under analysis, and the ways to show what it does.

use std::cell::{Cell, OnceCell};

use derivex_automata::{Budget, only_in};
use derivex_literals::{Anchoring, Edit, Literal, Purpose};
use derivex_syntax::{
    Flags, Kind, Node, ParseError, Pattern, Relaxation, Span, Syntax, Token, TokenKind, any_set,
    is_visible,
};

use crate::analysis::matcher::{Matcher, Outcome};
use crate::finding::Repair;

/// The states that one question about languages may visit.
const MOST_STATES: usize = 2_000;
/// The questions about one pattern. One that runs out of states counts for a third of them.
const MOST_QUESTIONS: usize = 120;

/// A literal's pattern, or a changed one, as it is read under one set of flags.
pub(super) struct Subject<'a> {
    pub literal: &'a Literal,
    pub text: String,
    pub flags: Flags,
    pub syntax: Syntax,
    pub anchoring: Anchoring,
    pub root: Node,
    pub group_names: Vec<Option<String>>,
    pub tokens: Vec<Token>,
    /// Whether its tree says less than all about its matches: the host matches it against units
    /// other than characters, or it steers the backtracking itself.
    pub is_irregular: bool,
    known_root: OnceCell<Node>,
    questions_left: Cell<usize>,
}

impl<'a> Subject<'a> {
    pub fn new(literal: &'a Literal, flags: Flags) -> Result<Subject<'a>, ParseError> {
        Ok(Subject::of(
            literal,
            literal.pattern.clone(),
            flags,
            literal.parse_with(flags)?,
        ))
    }

    /// The subject after some edits, if it still parses.
    pub fn edited(&self, edits: &[Edit]) -> Option<Subject<'a>> {
        let text = Edit::apply_all(edits, &self.text);
        let pattern = derivex_syntax::parse(&text, self.syntax, self.flags).ok()?;
        Some(Subject::of(self.literal, text, self.flags, pattern))
    }

    fn of(literal: &'a Literal, text: String, flags: Flags, mut pattern: Pattern) -> Subject<'a> {
        pattern.narrow_literals();
        let root = pattern.root;
        let is_astral =
            |kind: &Kind| matches!(kind, Kind::Literal { value, .. } if *value > '\u{FFFF}');
        let splits_characters = match literal.syntax {
            Syntax::JavaScript => !flags.unicode && root.has(is_astral),
            Syntax::DotNet => root.has(is_astral),
            Syntax::Php => text.contains("(*") || !flags.unicode && !text.is_ascii(),
            _ => false,
        };
        let steers = |kind: &Kind| {
            matches!(
                kind,
                Kind::Call { .. } | Kind::Conditional(_) | Kind::Verb(_)
            )
        };
        Subject {
            literal,
            text,
            flags,
            syntax: literal.syntax,
            anchoring: literal.anchoring,
            is_irregular: splits_characters || root.has(steers),
            root,
            group_names: pattern.group_names,
            tokens: pattern.tokens,
            known_root: OnceCell::new(),
            questions_left: Cell::new(MOST_QUESTIONS),
        }
    }

    /// What was written for a node.
    pub fn text_of(&self, node: &Node) -> &str {
        self.text.get(node.span.clone()).unwrap_or_default()
    }

    /// The kind of the token that holds an offset; none for a plain character.
    pub fn token_at(&self, at: usize) -> Option<TokenKind> {
        let token = self
            .tokens
            .get(self.tokens.partition_point(|it| it.span.end <= at))?;
        token.span.contains(&at).then_some(token.kind)
    }

    pub fn is_for(&self, purpose: Purpose) -> bool {
        self.literal.purposes.contains(&purpose)
    }

    /// The tree, in which each test whose meaning is not known here is an opaque lookahead that is
    /// named by its text. In Emacs that is all that depends on the buffer's syntax table.
    pub fn known_root(&self) -> &Node {
        let hide = |node: &Node| {
            let text = self.text_of(node);
            let opaque = || Kind::Opaque {
                description: text.to_owned(),
            };
            let test = || Node::from(opaque()).ahead();
            match node.kind {
                Kind::Opaque { .. } => Some(opaque()),
                _ if self.syntax != Syntax::Emacs => None,
                Kind::Class { .. } if self.depends_on_syntax_table(node) => {
                    Some(Kind::Concat(vec![test(), Node::class(any_set())]))
                }
                Kind::Assertion(_)
                | Kind::Look { .. }
                | Kind::Group {
                    stands_for: Some(_),
                    ..
                } => (!matches!(text, "^" | "$" | "\\`" | "\\'")).then(|| test().kind),
                _ => None,
            }
        };
        self.known_root
            .get_or_init(|| self.root.replaced(&mut { hide }))
    }

    /// Whether a class is one of Emacs's that differ from one major mode to the next.
    pub fn depends_on_syntax_table(&self, class: &Node) -> bool {
        const NAMES: &[&str] = &[
            "[:word:]",
            "[:space:]",
            "[:punct:]",
            "[:upper:]",
            "[:lower:]",
        ];
        let text = self.text_of(class);
        self.syntax == Syntax::Emacs
            && (text.starts_with('\\') || NAMES.iter().any(|name| text.contains(name)))
    }

    /// Puts a question about languages, unless the pattern has used up its share of them.
    pub fn ask<T, E>(&self, question: impl FnOnce(&Budget) -> Result<T, E>) -> Option<T> {
        let left = self.questions_left.get().checked_sub(1)?;
        let answer = question(&Budget::states(MOST_STATES)).ok();
        let penalty = if answer.is_none() {
            MOST_QUESTIONS / 3
        } else {
            0
        };
        self.questions_left.set(left.saturating_sub(penalty));
        answer
    }

    /// A part of the pattern, for a message.
    pub fn quote(&self, span: &Span) -> String {
        quote(&self.text[span.clone()])
    }

    /// The repair that makes some edits inside `span`, titled by what they make of it.
    pub fn repair(&self, span: &Span, edits: Vec<Edit>) -> Repair {
        let edited = Edit::apply_all(&edits, &self.text);
        let title = match &edited[span.start..span.end + edited.len() - self.text.len()] {
            "" => format!("Remove {}", self.quote(span)),
            new if new.len() > 2 * LONGEST_QUOTE => format!("Rewrite {}", self.quote(span)),
            new => format!("Replace {} with {}", self.quote(span), quote(new)),
        };
        Repair::new(title, edits)
    }

    /// A shortest text that the pattern matches as a whole, and would not after the edits.
    pub fn wrongly_accepted(&self, edits: &[Edit]) -> Option<String> {
        self.accepted_only_by(self, &self.edited(edits)?)
    }

    /// A shortest text that the pattern does not match as a whole, and would after the edits.
    pub fn wrongly_rejected(&self, edits: &[Edit]) -> Option<String> {
        self.accepted_only_by(&self.edited(edits)?, self)
    }

    /// The end of a message, which shows with a text how the pattern differs from the edited one:
    /// one that it accepts, if there is one. It is empty if no text is found.
    pub fn so_it_accepts(&self, edits: &[Edit]) -> String {
        match self.wrongly_accepted(edits) {
            Some(text) => format!(", so {} also accepts {}", self.name(), quote(&text)),
            None => self.so_it_rejects(edits),
        }
    }

    /// The same, with a text that it should accept.
    pub fn so_it_rejects(&self, edits: &[Edit]) -> String {
        let text = self.wrongly_rejected(edits);
        text.map_or(String::new(), |text| {
            format!(", so {} does not accept {}", self.name(), quote(&text))
        })
    }

    /// What to call the whole pattern in a message.
    pub fn name(&self) -> String {
        match self.text.len() {
            ..=LONGEST_QUOTE => quote(&self.text),
            _ => "the pattern".to_owned(),
        }
    }

    /// The automata propose a text, from the regular parts alone, and a run of each pattern checks it.
    fn accepted_only_by(&self, accepting: &Subject, rejecting: &Subject) -> Option<String> {
        if !self.literal.holes.is_empty() {
            return None;
        }
        let [left, right] = [accepting, rejecting].map(|it| it.root.relaxed(Relaxation::default()));
        let text = self.ask(|budget| only_in(&left, &right, budget))??;
        let characters: Vec<char> = text.chars().collect();
        let run = |it: &Subject| Matcher::new(&it.root).glance(&characters, Anchoring::Whole);
        let is_shown = matches!(
            (run(accepting), run(rejecting)),
            (Outcome::Matched(_), Outcome::Failed)
        );
        (is_shown && characters.len() <= LONGEST_QUOTE).then_some(text)
    }
}

/// A message quotes at most this many characters.
const LONGEST_QUOTE: usize = 48;

/// Whether a character that cannot be seen by itself is a vowel sign or the like, which can in a word.
fn is_combining(character: char) -> bool {
    ('\u{900}'..='\u{EFF}').contains(&character)
}

/// A text in backquotes, for a message.
pub(super) fn quote(text: &str) -> String {
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST_QUOTE {
            shown.push('…');
            break;
        } else if character == ' ' || is_visible(character) || is_combining(character) {
            shown.push(character);
        } else {
            shown.extend(character.escape_default());
        }
    }
    if text.is_empty() {
        "the empty text".to_owned()
    } else {
        format!("`{shown}`")
    }
}

//! A parsed pattern under analysis, and what an analysis says about it.

use std::cell::Cell;

use derivex_automata::Budget;
use derivex_syntax::{Kind, Node, ParseError, Span, Syntax, is_visible};

use crate::trees::rewrite;
use crate::{Rule, Witness};
use derivex_literals::{Anchoring, Literal};

/// The states that one question about languages may visit.
const MOST_STATES: usize = 2_000;
/// The questions about one pattern. One that runs out of states counts for a third of them.
const MOST_QUESTIONS: usize = 120;

pub(super) struct Subject<'a> {
    pub text: &'a str,
    pub syntax: Syntax,
    pub anchoring: Anchoring,
    pub root: Node,
    pub group_names: Vec<Option<String>>,
    /// Whether the host matches it against units other than characters, or under its own orders.
    pub is_irregular: bool,
    credit: Cell<usize>,
}

/// A finding, in the pattern's own offsets.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub rule: Rule,
    pub span: Span,
    pub message: String,
    pub witness: Option<Witness>,
}

impl Fault {
    pub fn new(rule: Rule, span: Span, message: String) -> Fault {
        Fault {
            rule,
            span,
            message,
            witness: None,
        }
    }
}

impl<'a> Subject<'a> {
    /// `text` with the dialect, flags and use of `literal`.
    pub fn new(text: &'a str, literal: &Literal) -> Result<Subject<'a>, ParseError> {
        let flags = literal.parsed_flags()?;
        let pattern = derivex_syntax::parse(text, literal.syntax, flags)?;
        let has_literal_above = |last: char| {
            let mut nodes = pattern.root.descendants();
            nodes.any(|node| matches!(node.kind, Kind::Literal { value, .. } if value > last))
        };
        let is_irregular = match literal.syntax {
            Syntax::JavaScript => !flags.unicode && has_literal_above('\u{FFFF}'),
            Syntax::Php => text.contains("(*") || !flags.unicode && !text.is_ascii(),
            _ => false,
        };
        Ok(Subject {
            text,
            syntax: literal.syntax,
            anchoring: literal.anchoring,
            root: pattern.root,
            group_names: pattern.group_names,
            is_irregular,
            credit: Cell::new(MOST_QUESTIONS),
        })
    }

    /// The tree, with whatever has a meaning that is not known here made opaque and named by its
    /// text: in Emacs, that includes all that depends on the buffer's syntax table.
    pub fn known_root(&self) -> Node {
        rewrite(&self.root, &mut |node| {
            let text = self.text.get(node.span.clone())?;
            let is_unknown = match node.kind {
                Kind::Opaque { .. } => true,
                Kind::Class { .. } => self.is_by_table(node),
                Kind::Assertion(_) | Kind::Look { .. } if self.syntax == Syntax::Emacs => {
                    !matches!(text, "^" | "$" | "\\`" | "\\'")
                }
                _ => false,
            };
            is_unknown.then(|| Kind::Opaque {
                description: text.to_owned(),
            })
        })
    }

    /// Whether a class is one of Emacs's that differ from one major mode to the next.
    pub fn is_by_table(&self, class: &Node) -> bool {
        const NAMES: &[&str] = &[
            "[:word:]",
            "[:space:]",
            "[:punct:]",
            "[:upper:]",
            "[:lower:]",
        ];
        let text = &self.text[class.span.clone()];
        self.syntax == Syntax::Emacs
            && (text.starts_with('\\') || NAMES.iter().any(|name| text.contains(name)))
    }

    /// Puts a question about languages, unless the pattern has used up its share of them.
    pub fn ask<T, E>(&self, question: impl FnOnce(&Budget) -> Result<T, E>) -> Option<T> {
        self.credit.set(self.credit.get().checked_sub(1)?);
        let answer = question(&Budget::states(MOST_STATES)).ok();
        if answer.is_none() {
            self.credit
                .set(self.credit.get().saturating_sub(MOST_QUESTIONS / 3));
        }
        answer
    }

    /// A part of the pattern, for a message.
    pub fn quote(&self, span: &Span) -> String {
        const LONGEST: usize = 40;
        let mut shown = String::new();
        for (count, character) in self.text[span.clone()].chars().enumerate() {
            if count == LONGEST {
                shown.push('…');
                break;
            } else if character == ' ' || is_visible(character) {
                shown.push(character);
            } else {
                shown.extend(character.escape_default());
            }
        }
        format!("`{shown}`")
    }
}

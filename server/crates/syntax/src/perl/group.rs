//! Groups and lookarounds.

use super::Parser;
use crate::Syntax::*;
use crate::reader::Parsed;
use crate::{Kind, Node, ParseError, TokenKind};

/// What a group's opening makes of its body.
pub(super) enum Opening {
    Plain,
    Capture(u32, Option<String>),
    /// `(?|`, in which each branch numbers its groups from the same start.
    BranchReset,
    Atomic,
    Look {
        behind: bool,
        negated: bool,
    },
    Opaque(&'static str),
}

/// What was read from a `(`.
pub(super) enum Start {
    Open(Opening),
    /// Something that was read through its `)`.
    Whole(Node),
    /// Flags that hold for the rest of the enclosing group, or something else that matches nothing.
    Nothing,
}

impl Parser<'_> {
    /// Reads a group; `(?i)` gives no node.
    pub(super) fn group(&mut self) -> Parsed<Option<Node>> {
        let (start, outer) = (self.input.at, self.flags);
        let node = match self.start(start)? {
            Start::Open(opening) => self.rest_of_group(start, opening)?,
            Start::Whole(node) => node,
            Start::Nothing => return Ok(None),
        };
        self.flags = outer;
        Ok(Some(node))
    }

    pub(super) fn complement(&mut self, start: usize) -> Parsed<Node> {
        if !self.input.eat("(") {
            return self.input.error(
                start,
                r"`~` needs parentheses, as in `~(abc)`; write `\~` to match a tilde",
            );
        }
        let outer = self.flags;
        let body = self.enclosed(start, Self::alternation)?;
        self.flags = outer;
        Ok(self.input.node(start, Kind::Complement(Box::new(body))))
    }

    /// Reads from after a group's opening through its `)`.
    pub(super) fn enclosed<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let opening = start..self.input.at;
        self.input.token(start, TokenKind::Group);
        self.has_begun = true;
        self.input.enter(start)?;
        let inside = read(self)?;
        self.input.leave();
        if !self.input.eat(")") {
            return Err(ParseError::new(
                opening,
                r"this `(` is never closed; write `\(` to match a parenthesis",
            ));
        }
        self.input.token(self.input.at - 1, TokenKind::Group);
        Ok(inside)
    }

    pub(super) fn rest_of_group(&mut self, start: usize, opening: Opening) -> Parsed<Node> {
        let outer_groups = self.groups.open.len();
        if let Opening::Capture(index, _) = opening {
            self.groups.open.push(index);
        }
        let read = match opening {
            Opening::BranchReset => Self::reset_branches,
            _ => Self::alternation,
        };
        let body = Box::new(self.enclosed(start, read)?);
        self.groups.open.truncate(outer_groups);
        let kind = match opening {
            Opening::Plain | Opening::BranchReset => body.grouped().kind,
            Opening::Capture(index, name) => Kind::Group {
                body,
                index: Some(index),
                name,
                stands_for: None,
            },
            Opening::Atomic => Kind::Atomic(body),
            Opening::Look { behind, negated } => Kind::Look {
                body,
                behind,
                negated,
            },
            Opening::Opaque(description) => Kind::Opaque {
                description: description.to_owned(),
            },
        };
        Ok(self.input.node(start, kind))
    }

    fn reset_branches(&mut self) -> Parsed<Node> {
        let (first, mut greatest) = (self.groups.latest, 0);
        let branches = self.branches(|parser| {
            greatest = greatest.max(std::mem::replace(&mut parser.groups.latest, first));
        })?;
        self.groups.latest = self.groups.latest.max(greatest);
        Ok(self.input.join(branches, Kind::Alternation))
    }

    fn start(&mut self, start: usize) -> Parsed<Start> {
        self.input.take();
        while self.syntax == Java && self.flags.verbose && self.skip_blank() {}
        if matches!(self.syntax, Regex | Php) && self.input.eat("*") {
            return self.after_star(start);
        }
        if !self.input.eat("?") {
            return Ok(Start::Open(match self.flags.named_only {
                true => Opening::Plain,
                false => Opening::Capture(self.number_group(), None),
            }));
        }
        for (prefix, behind, negated) in [
            ("=", false, false),
            ("!", false, true),
            ("<=", true, false),
            ("<!", true, true),
        ] {
            if self.input.eat(prefix) {
                if matches!(self.syntax, Rust | Go) {
                    return self.unsupported(start, "lookahead or lookbehind");
                }
                return Ok(Start::Open(Opening::Look { behind, negated }));
            }
        }
        if matches!(self.syntax, Regex | Php)
            && let Some(call) = self.call_in_parentheses(start)?
        {
            return Ok(Start::Whole(call));
        }
        self.extension(start)
    }

    /// Reads what follows `(?`, other than a lookaround or a call.
    fn extension(&mut self, start: usize) -> Parsed<Start> {
        let after_question = self.input.at;
        let opening = match (self.input.take(), self.syntax) {
            (Some(':'), _) => Opening::Plain,
            (Some('>'), JavaScript | Rust | Go) => return self.unsupported(start, "atomic groups"),
            (Some('>'), _) => Opening::Atomic,
            (Some('<'), Python) => {
                return self
                    .input
                    .error(start, "Python writes a named group as `(?P<name>…)`");
            }
            (Some('<'), Php) if self.input.eat("*") => Opening::Opaque(super::control::NON_ATOMIC),
            (Some('*'), Php) => Opening::Opaque(super::control::NON_ATOMIC),
            (Some('<'), _) => self.named('>')?,
            (Some('\''), Regex | Ruby | Php | DotNet) => self.named('\'')?,
            (Some('P'), JavaScript | Java | Ruby | DotNet) => {
                let message = format!(
                    "{} writes a named group as `(?<name>…)`",
                    self.syntax.title()
                );
                return self.input.error(start, message);
            }
            (Some('P'), _) if self.input.eat("<") => self.named('>')?,
            (Some('P'), Regex | Python | Php) if self.input.eat("=") => {
                let name = self.name(')')?;
                return self.reference_by_name(start, &name).map(Start::Whole);
            }
            (Some('['), Php) => return self.extended_class(start),
            (Some('C'), Php) => return self.callout(start),
            (Some('|'), Regex | Php) => Opening::BranchReset,
            (Some('~'), Ruby) => Opening::Opaque("a run of text in which a pattern is absent"),
            (Some('('), Regex | Python | Ruby | Php | DotNet) => {
                return self.conditional(start).map(Start::Whole);
            }
            _ => {
                self.input.at = after_question;
                return self.modifiers(start);
            }
        };
        Ok(Start::Open(opening))
    }

    fn named(&mut self, close: char) -> Parsed<Opening> {
        if self.syntax == DotNet
            && let Some(balancing) = self.balancing(close)?
        {
            return Ok(balancing);
        }
        let (index, name) = self.number_named_group(close)?;
        Ok(Opening::Capture(index, name))
    }

    /// Reads the names of .NET's `(?<new-old>…)`, if that is what follows.
    fn balancing(&mut self, close: char) -> Parsed<Option<Opening>> {
        let rest = self.input.rest();
        if !rest
            .find(['-', close])
            .is_some_and(|end| rest[end..].starts_with('-'))
        {
            return Ok(None);
        }
        if !self.input.eat("-") {
            self.number_named_group('-')?;
        }
        let start = self.input.at;
        let old = self.name(close)?;
        self.numbers_of(start, &old)?;
        Ok(Some(Opening::Opaque("a balancing group")))
    }
}

//! Everything that starts with `(`.

use super::Parser;
use crate::Syntax::*;
use crate::reader::Parsed;
use crate::{Kind, Node, ParseError, TokenKind};

/// What a group's opening makes of its body.
enum Opening<'a> {
    Plain,
    Capture(u32, Option<&'a str>),
    Atomic,
    Look { behind: bool, negated: bool },
    Opaque(&'static str),
}

/// What was read from a `(`.
enum Start<'a> {
    Open(Opening<'a>),
    /// Something with no body, through its `)`.
    Whole(Node),
    /// Flags that hold for the rest of the enclosing group.
    Flags,
}

impl<'a> Parser<'a> {
    /// Reads a group; `(?i)` gives no node.
    pub(super) fn group(&mut self) -> Parsed<Option<Node>> {
        let start = self.input.at;
        let outer = self.flags;
        let opening = match self.start(start)? {
            Start::Open(opening) => opening,
            Start::Whole(node) => return Ok(Some(node)),
            Start::Flags => return Ok(None),
        };
        let body = self.body(start)?;
        self.flags = outer;
        self.close(start, opening, body).map(Some)
    }

    pub(super) fn complement(&mut self, start: usize) -> Parsed<Node> {
        if !self.input.eat("(") {
            return self.input.error(
                start,
                r"`~` needs parentheses, as in `~(abc)`; write `\~` to match a tilde",
            );
        }
        let outer = self.flags;
        let body = self.body(start)?;
        self.flags = outer;
        Ok(self.input.node(start, Kind::Complement(body)))
    }

    pub(super) fn comment_group(&mut self) -> Parsed<()> {
        let start = self.input.at;
        loop {
            match self.input.take() {
                None => {
                    return self
                        .input
                        .error(start, "this comment is never closed with `)`");
                }
                Some(')') => break,
                Some('\\') if matches!(self.syntax, Python | Ruby) => _ = self.input.take(),
                Some(_) => {}
            }
        }
        self.input.token(start, TokenKind::Comment);
        Ok(())
    }

    /// Reads from after a group's opening through its `)`.
    fn body(&mut self, start: usize) -> Parsed<Box<Node>> {
        let opening = start..self.input.at;
        self.input.token(start, TokenKind::Group);
        self.has_begun = true;
        self.input.enter(start)?;
        let body = self.alternation()?;
        self.input.leave();
        if !self.input.eat(")") {
            return Err(ParseError::new(
                opening,
                r"this `(` is never closed; write `\(` to match a parenthesis",
            ));
        }
        self.input.token(self.input.at - 1, TokenKind::Group);
        Ok(Box::new(body))
    }

    fn close(&self, start: usize, opening: Opening, body: Box<Node>) -> Parsed<Node> {
        let kind = match opening {
            Opening::Plain => Kind::Group {
                body,
                index: None,
                name: None,
                stands_for: None,
            },
            Opening::Capture(index, name) => Kind::Group {
                body,
                index: Some(index),
                name: name.map(str::to_owned),
                stands_for: None,
            },
            Opening::Atomic => Kind::Atomic(body),
            Opening::Look { behind: true, .. }
                if self.syntax == Python && width(&body) == Width::Varies =>
            {
                return self
                    .input
                    .error(start, "in Python a lookbehind must have one fixed length");
            }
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

    fn start(&mut self, start: usize) -> Parsed<Start<'a>> {
        self.input.take();
        if self.syntax == Php && self.input.eat("*") {
            self.input
                .take_while(|c| c.is_ascii_lowercase() || c == '_');
            if self.input.at > start + 2 && self.input.eat(":") {
                return Ok(Start::Open(Opening::Opaque(
                    "a named kind of assertion or group",
                )));
            }
            return self.bodiless(start, "a directive to the matcher");
        }
        if !self.input.eat("?") {
            return Ok(Start::Open(match self.flags.named_only {
                true => Opening::Plain,
                false => Opening::Capture(self.input.capture(None), None),
            }));
        }
        for (mark, behind, negated) in [
            ("=", false, false),
            ("!", false, true),
            ("<=", true, false),
            ("<!", true, true),
        ] {
            if self.input.eat(mark) {
                if matches!(self.syntax, Rust | Go) {
                    return self.unsupported(start, "lookahead or lookbehind");
                }
                return Ok(Start::Open(Opening::Look { behind, negated }));
            }
        }
        self.extension(start)
    }

    /// Reads what follows `(?`, other than a lookaround.
    fn extension(&mut self, start: usize) -> Parsed<Start<'a>> {
        let after_mark = self.input.at;
        let opening = match (self.input.take(), self.syntax) {
            (Some(':'), _) => Opening::Plain,
            (Some('>'), JavaScript | Rust | Go) => return self.unsupported(start, "atomic groups"),
            (Some('>'), _) => Opening::Atomic,
            (Some('<'), Python) => {
                return self
                    .input
                    .error(start, "Python writes a named group as `(?P<name>…)`");
            }
            (Some('<'), _) => self.named('>')?,
            (Some('\''), Regex | Ruby | Php) => self.named('\'')?,
            (Some('P'), JavaScript | Java | Ruby) => {
                let message = format!(
                    "{} writes a named group as `(?<name>…)`",
                    self.syntax.title()
                );
                return self.input.error(start, message);
            }
            (Some('P'), _) if self.input.eat("<") => self.named('>')?,
            (Some('P'), Regex | Python | Php) if self.input.eat("=") => {
                return self.named_reference(start, ')').map(Start::Whole);
            }
            (Some('P'), Regex | Php) if self.input.sees(">") => {
                return self.bodiless(start, "a call of a group's pattern");
            }
            (Some('R' | '0'), Regex | Php)
                if self.input.sees(")")
                    && (self.syntax == Php || self.input.since(after_mark) == "0") =>
            {
                return self.bodiless(start, "a recursion into the whole pattern");
            }
            (Some('&' | '+' | '1'..='9'), Regex | Php) => {
                return self.bodiless(start, "a call of a group's pattern");
            }
            (Some('-'), Regex | Php) if self.input.decimal().is_some() => {
                return self.bodiless(start, "a call of a group's pattern");
            }
            (Some('C'), Php) => return self.bodiless(start, "a callout"),
            (Some('|'), Regex | Php) => {
                Opening::Opaque("a group whose branches share their group numbers")
            }
            (Some('~'), Ruby) => Opening::Opaque("a run of text in which a pattern is absent"),
            (Some('('), Regex | Python | Ruby | Php) => {
                if self.input.sees("?") || self.input.sees("*") {
                    // The condition is a lookaround, which reads as the start of the body.
                    self.input.at = after_mark;
                } else if self.input.take_through(')').is_none() {
                    return self
                        .input
                        .error(start, "this condition is never closed with `)`");
                }
                Opening::Opaque("a conditional")
            }
            _ => {
                self.input.at = after_mark;
                return self.inline_flags(start);
            }
        };
        Ok(Start::Open(opening))
    }

    fn bodiless(&mut self, start: usize, description: &str) -> Parsed<Start<'a>> {
        if self.input.take_through(')').is_none() {
            return self.input.error(start, "this `(` is never closed");
        }
        Ok(Start::Whole(self.input.opaque(
            start,
            TokenKind::Group,
            description,
        )))
    }

    fn named(&mut self, close: char) -> Parsed<Opening<'a>> {
        let start = self.input.at;
        let syntax = self.syntax;
        let name = self.input.take_while(|c| match syntax {
            Java => c.is_ascii_alphanumeric(),
            Ruby => c != close && c != ')',
            Regex | Rust if ".[]".contains(c) => true,
            JavaScript if "$\\{}".contains(c) => true,
            _ => {
                c.is_ascii_alphanumeric()
                    || c == '_'
                    || !c.is_ascii() && crate::contains(crate::word_set(), c)
            }
        });
        let span = start..self.input.at;
        let problem = match self.input.take() {
            None => format!("this group's name is never closed with `{close}`"),
            Some(other) if other != close => {
                let message =
                    format!("a group's name cannot hold `{other}`; end the name with `{close}`");
                return self.input.error(span.end, message);
            }
            _ if name.is_empty() => return self.input.error(start, "this group's name is empty"),
            _ if syntax != Go && name.starts_with(|c: char| c.is_ascii_digit()) => {
                "a group's name cannot start with a digit".to_owned()
            }
            _ if matches!(syntax, Regex | Python | Rust | Java)
                && self
                    .input
                    .group_names
                    .iter()
                    .flatten()
                    .any(|used| used == name) =>
            {
                format!("another group is already named `{name}`")
            }
            _ => return Ok(Opening::Capture(self.input.capture(Some(name)), Some(name))),
        };
        Err(ParseError::new(span, problem))
    }

    fn inline_flags(&mut self, start: usize) -> Parsed<Start<'a>> {
        let mut on = true;
        loop {
            let at = self.input.at;
            match self.input.take() {
                None => return self.input.error(start, "this `(?` is never closed"),
                Some(':') => return Ok(Start::Open(Opening::Plain)),
                Some(')') => break,
                Some('-') if on => on = false,
                Some('^') if self.syntax == Php => "imnsx"
                    .chars()
                    .for_each(|letter| _ = self.flags.set(Php, letter, false)),
                Some(letter) if self.flags.set(self.syntax, letter, on) => {}
                Some(other) => {
                    let title = self.syntax.title();
                    return self.input.error(
                        at,
                        format!("`{other}` is not a flag or a kind of group in {title}"),
                    );
                }
            }
        }
        let problem = match self.syntax {
            Regex | JavaScript | Python | Rust | Ruby if self.input.since(start) == "(?)" => {
                "`(?)` names no flag"
            }
            JavaScript => "JavaScript takes flags after the literal, or for a group as in `(?i:…)`",
            Python if !on => "Python turns a flag off only for a group, as in `(?-i:…)`",
            Python if self.has_begun => {
                "in Python these flags must start the pattern; for a part of it write `(?i:…)`"
            }
            _ => {
                self.input.token(start, TokenKind::Flag);
                return Ok(Start::Flags);
            }
        };
        self.input.error(start, problem)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Width {
    Fixed(u64),
    Varies,
    Unknown,
}

/// How many characters `node` matches.
fn width(node: &Node) -> Width {
    use Width::*;
    let fold = |combine: fn(u64, u64) -> Width| {
        let widths = node.children().iter().map(width);
        widths
            .reduce(|left, right| match (left, right) {
                (Fixed(left), Fixed(right)) => combine(left, right),
                (Varies, _) | (_, Varies) => Varies,
                _ => Unknown,
            })
            .unwrap_or(Fixed(0))
    };
    match &node.kind {
        Kind::Literal { .. } | Kind::Class { .. } => Fixed(1),
        Kind::Look { .. } => Fixed(0),
        Kind::Backreference { .. } | Kind::Opaque { .. } => Unknown,
        Kind::Alternation(_) => {
            fold(|left, right| if left == right { Fixed(left) } else { Varies })
        }
        Kind::Repeat { body, min, max, .. } => match width(body) {
            _ if *max == Some(0) => Fixed(0),
            Fixed(each) if each == 0 || *max == Some(*min) => {
                Fixed(each.saturating_mul(u64::from(*min)))
            }
            Unknown => Unknown,
            _ => Varies,
        },
        _ => fold(|left, right| Fixed(left.saturating_add(right))),
    }
}

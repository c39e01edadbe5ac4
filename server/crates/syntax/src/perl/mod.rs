//! The Perl family: `regex`, `boolean` and the host languages.
//!
//! One parser serves them all and asks for the dialect where they differ. Where versions of a host
//! disagree it follows the newest. Each host's own engine checks it, in the engine's `hosts` test.

mod class;
mod class_set;
mod code;
mod control;
mod escape;
mod group;
mod modifiers;
mod numbering;
mod quantifier;
mod reference;
mod validate;

use crate::Syntax::{self, *};
use crate::reader::{Parsed, Reader};
use crate::sets::{self, Folding};
use crate::{Assertion, Construct, Flags, Kind, Node, Pattern, TokenKind};
use numbering::Numbering;

pub(crate) fn parse(pattern: &str, syntax: Syntax, mut flags: Flags) -> Parsed<Pattern> {
    let mut parser = Parser::new(pattern, syntax, flags, None);
    let mut root = parser.pattern()?;
    // In Ruby one named group stops the plain ones from capturing.
    if syntax == Ruby && !flags.named_only && parser.input.group_names.iter().any(Option::is_some) {
        flags.named_only = true;
        return parse(pattern, syntax, flags);
    }
    let all_groups;
    if parser.groups.is_provisional {
        all_groups = parser.into_group_names();
        parser = Parser::new(pattern, syntax, flags, Some(&all_groups));
        root = parser.pattern()?;
    }
    if root.has(|kind| matches!(kind, Kind::Call { index: 0, .. })) {
        root = Node {
            span: root.span.clone(),
            ..root.standing_for(Construct::WholePattern)
        };
    }
    validate::validate(&root, pattern, syntax, flags)?;
    Ok(parser.input.finish(root))
}

struct Parser<'a> {
    input: Reader<'a>,
    /// `Boolean` is `Regex` with `boolean` set.
    syntax: Syntax,
    boolean: bool,
    flags: Flags,
    /// Whether the cursor is between `\Q` and `\E`.
    quoting: bool,
    /// Whether anything but flags and comments has been read.
    has_begun: bool,
    /// The depth of the branches of the innermost open conditional, if its test is a pattern.
    tested_branches: Option<usize>,
    groups: Numbering<'a>,
}

impl<'a> Parser<'a> {
    fn new(
        pattern: &'a str,
        syntax: Syntax,
        flags: Flags,
        all_groups: Option<&'a [Option<String>]>,
    ) -> Self {
        Parser {
            input: Reader::new(pattern),
            syntax: if syntax == Boolean { Regex } else { syntax },
            boolean: syntax == Boolean,
            flags,
            quoting: false,
            has_begun: false,
            tested_branches: None,
            groups: Numbering::new(all_groups),
        }
    }

    fn pattern(&mut self) -> Parsed<Node> {
        let unsupported = self.start_options();
        let root = self.alternation()?;
        let start = self.input.at;
        if self.input.take().is_some() {
            return self.input.error(
                start,
                r"this `)` closes nothing; write `\)` to match a parenthesis",
            );
        }
        Ok(self.input.join(
            unsupported.into_iter().chain([root]).collect(),
            Kind::Concat,
        ))
    }

    fn alternation(&mut self) -> Parsed<Node> {
        let branches = self.branches(|_| {})?;
        Ok(self.input.join(branches, Kind::Alternation))
    }

    /// Reads branches up to a `)` or the end, and calls `between` at each `|`.
    fn branches(&mut self, mut between: impl FnMut(&mut Self)) -> Parsed<Vec<Node>> {
        self.groups.branch_path.push((self.input.at, 0));
        let mut branches = vec![self.intersection()?];
        while self.input.eat("|") {
            self.has_begun = true;
            self.input.token(self.input.at - 1, TokenKind::Alternation);
            if let Some((_, branch)) = self.groups.branch_path.last_mut() {
                *branch += 1;
            }
            between(self);
            branches.push(self.intersection()?);
        }
        self.groups.branch_path.pop();
        Ok(branches)
    }

    fn intersection(&mut self) -> Parsed<Node> {
        let first = self.concatenation()?;
        if !self.boolean {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.input.eat("&") {
            self.input.token(self.input.at - 1, TokenKind::Alternation);
            parts.push(self.concatenation()?);
        }
        Ok(self.input.join(parts, Kind::Intersection))
    }

    fn concatenation(&mut self) -> Parsed<Node> {
        let mut parts: Vec<Node> = Vec::new();
        loop {
            self.skip_ignored()?;
            match self.input.peek() {
                None => break,
                Some('|' | ')') if !self.quoting => break,
                Some('&') if self.boolean && !self.quoting => break,
                Some(_) => {}
            }
            let outer = self.input.begin_atom();
            let atom = if !self.quoting && self.input.sees("(") {
                match self.group()? {
                    // Go lets a quantifier reach back over `(?i)`.
                    None if self.syntax == Go && self.sees_counts() => {
                        parts.pop_if(|last| !matches!(last.kind, Kind::Repeat { .. }))
                    }
                    group => group,
                }
            } else {
                Some(self.atom(&mut parts)?)
            };
            if let Some(atom) = atom {
                self.has_begun = true;
                parts.push(self.quantified(atom)?);
            }
            self.input.end_atom(outer);
        }
        Ok(self.input.join(parts, Kind::Concat))
    }

    /// Passes over comments, `\Q` and `\E`, and the white space of a verbose pattern.
    fn skip_ignored(&mut self) -> Parsed<()> {
        loop {
            let start = self.input.at;
            if self.quote_escape() {
                self.input.token(start, TokenKind::Escape);
            } else if self.quoting {
                return Ok(());
            } else if self.input.sees("(?#")
                && matches!(self.syntax, Regex | Python | Ruby | Php | DotNet)
            {
                self.comment_group()?;
            } else if !self.flags.verbose || !self.skip_blank() {
                return Ok(());
            } else if self.input.since(start).starts_with('#') {
                self.input.token(start, TokenKind::Comment);
            }
        }
    }

    fn comment_group(&mut self) -> Parsed<()> {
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

    /// Reads a `\Q` or `\E`, if one is next.
    fn quote_escape(&mut self) -> bool {
        if !self.input.sees("\\") || !matches!(self.syntax, Regex | Go | Java | Php) {
            return false;
        }
        let escape = if self.quoting { r"\E" } else { r"\Q" };
        let seen = self.input.eat(escape);
        self.quoting ^= seen;
        seen || self.syntax == Php && self.input.eat(r"\E")
    }

    /// Reads a run of white space or a `#` comment, if one is next.
    fn skip_blank(&mut self) -> bool {
        let syntax = self.syntax;
        let terminators = self.flags.lines(syntax).terminators;
        let skipped = match self.input.peek() {
            Some('#') if syntax == Java => self
                .input
                .take_while(|c| !terminators.has(crate::Neighbour::of(Some(c)))),
            Some('#') => self.input.take_while(|c| c != '\n'),
            _ => self.input.take_while(|c| match (c, syntax) {
                (_, Regex | Rust) => c.is_whitespace(),
                ('\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}', Php) => true,
                ('\x0b', _) => !matches!(syntax, Ruby | DotNet),
                _ => c.is_ascii_whitespace(),
            }),
        };
        !skipped.is_empty()
    }

    /// Reads what a quantifier could follow, other than a group. An escape that stands for several
    /// characters adds all but the last to `earlier`.
    fn atom(&mut self, earlier: &mut Vec<Node>) -> Parsed<Node> {
        let start = self.input.at;
        if !self.quoting && self.counts()?.is_some() {
            return self.nothing_to_repeat(start);
        }
        let character = self.input.take().unwrap_or_default();
        match character {
            _ if self.quoting => Ok(self.literal(start, character)),
            '[' => self.class(start),
            '\\' => self.escape(start, earlier),
            '.' => {
                self.input.spells_line_break |= self.flags.dot_all;
                self.input
                    .class(start, sets::dot(self.syntax, self.flags), true)
            }
            '^' if self.flags.multi_line => {
                Ok(self.assertion(start, Assertion::LineStart(self.flags.lines(self.syntax))))
            }
            '^' => Ok(self.assertion(start, Assertion::TextStart)),
            '$' => Ok(self.assertion(start, dollar(self.syntax, self.flags))),
            '~' if self.boolean => self.complement(start),
            ']' | '}' if self.is_strict_javascript() => self.input.error(
                start,
                format!(r"with the `u` or `v` flag, write `\{character}` to match `{character}`"),
            ),
            '\r' if self.syntax == Regex && self.input.eat("\n") => Ok(self.literal(start, '\n')),
            _ => Ok(self.literal(start, character)),
        }
    }

    fn literal(&mut self, start: usize, value: char) -> Node {
        let mut node = self.input.folded_literal(start, value, self.folding());
        // The search's own syntax has no host whose words an explanation must keep whole.
        if self.syntax == Regex
            && let Some((_, class)) = self.input.narrowed_literals.pop()
        {
            node.kind = class;
        }
        node
    }

    fn assertion(&mut self, start: usize, assertion: Assertion) -> Node {
        self.input
            .leaf(start, TokenKind::Anchor, Kind::Assertion(assertion))
    }

    fn folding(&self) -> Folding {
        Folding::of(self.syntax, self.flags)
    }

    fn is_strict_javascript(&self) -> bool {
        self.syntax == JavaScript && self.flags.unicode
    }

    fn unsupported<T>(&self, start: usize, what: &str) -> Parsed<T> {
        self.input
            .error(start, format!("{} has no {what}", self.syntax.title()))
    }
}

/// What `$` means.
pub(crate) fn dollar(syntax: Syntax, flags: Flags) -> Assertion {
    match syntax {
        _ if flags.multi_line => Assertion::LineEnd(flags.lines(syntax)),
        Python | Java | Php | DotNet if !flags.dollar_end_only => {
            Assertion::TextEndOrFinalBreak(flags.lines(syntax))
        }
        _ => Assertion::TextEnd,
    }
}

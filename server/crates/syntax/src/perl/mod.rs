//! The Perl family: `regex`, `boolean` and the host languages.
//!
//! One parser serves them all and asks for the dialect where they differ. Where versions of a host
//! disagree it takes the most lenient, since a false error costs more than a missed one.

mod class;
mod escape;
mod group;
mod quantifier;
mod reference;

use crate::Syntax::{self, *};
use crate::reader::{Parsed, Reader};
use crate::sets::{self, Folding};
use crate::{Assertion, Flags, Kind, Node, Pattern, TokenKind};

pub(crate) fn parse(pattern: &str, syntax: Syntax, flags: Flags) -> Parsed<Pattern> {
    let mut first = Parser::new(pattern, syntax, flags, None);
    let root = first.pattern()?;
    let names = &first.input.group_names;
    // In Ruby one named group stops the plain ones from capturing.
    if syntax == Ruby && !flags.named_only && names.iter().any(Option::is_some) {
        return parse(
            pattern,
            syntax,
            Flags {
                named_only: true,
                ..flags
            },
        );
    }
    if !first.looked_ahead {
        return Ok(first.input.finish(root));
    }
    let mut second = Parser::new(pattern, syntax, flags, Some(names));
    let root = second.pattern()?;
    Ok(second.input.finish(root))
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
    /// All the groups of the pattern, on a second reading.
    all_groups: Option<&'a [Option<String>]>,
    /// Whether the meaning of something depended on groups not yet read.
    looked_ahead: bool,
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
            all_groups,
            looked_ahead: false,
        }
    }

    fn pattern(&mut self) -> Parsed<Node> {
        let root = self.alternation()?;
        let start = self.input.at;
        if self.input.take().is_some() {
            return self.input.error(
                start,
                r"this `)` closes nothing; write `\)` to match a parenthesis",
            );
        }
        Ok(root)
    }

    fn alternation(&mut self) -> Parsed<Node> {
        self.separated("|", Self::intersection, Kind::Alternation)
    }

    fn intersection(&mut self) -> Parsed<Node> {
        if self.boolean {
            self.separated("&", Self::concatenation, Kind::Intersection)
        } else {
            self.concatenation()
        }
    }

    fn separated(
        &mut self,
        operator: &str,
        part: fn(&mut Self) -> Parsed<Node>,
        kind: fn(Vec<Node>) -> Kind,
    ) -> Parsed<Node> {
        let first = part(self)?;
        if !self.input.sees(operator) {
            return Ok(first);
        }
        self.has_begun = true;
        let mut parts = vec![first];
        while self.input.eat(operator) {
            self.input.token(self.input.at - 1, TokenKind::Alternation);
            parts.push(part(self)?);
        }
        Ok(self.input.join(parts, kind))
    }

    fn concatenation(&mut self) -> Parsed<Node> {
        let mut parts = Vec::new();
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
                self.group()?
            } else {
                Some(self.atom()?)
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
            if self.quote_mark() {
                self.input.token(start, TokenKind::Escape);
            } else if self.quoting {
                return Ok(());
            } else if self.input.sees("(?#") && matches!(self.syntax, Regex | Python | Ruby | Php) {
                self.comment_group()?;
            } else if !self.flags.verbose || !self.skip_blank() {
                return Ok(());
            } else if self.input.since(start).starts_with('#') {
                self.input.token(start, TokenKind::Comment);
            }
        }
    }

    /// Reads a `\Q` or `\E`, if one is next.
    fn quote_mark(&mut self) -> bool {
        if !self.input.sees("\\") || !matches!(self.syntax, Regex | Go | Java | Php) {
            return false;
        }
        let mark = if self.quoting { r"\E" } else { r"\Q" };
        let seen = self.input.eat(mark);
        self.quoting ^= seen;
        seen || self.syntax == Php && self.input.eat(r"\E")
    }

    /// Reads a run of white space or a `#` comment, if one is next.
    fn skip_blank(&mut self) -> bool {
        let unicode = matches!(self.syntax, Regex | Rust);
        let skipped = match self.input.peek() {
            Some('#') => self.input.take_while(|c| c != '\n'),
            _ => self
                .input
                .take_while(|c| c.is_whitespace() && (unicode || c.is_ascii())),
        };
        !skipped.is_empty()
    }

    fn atom(&mut self) -> Parsed<Node> {
        let start = self.input.at;
        if !self.quoting && self.counts()?.is_some() {
            return self.nothing_to_repeat(start);
        }
        let character = self.input.take().unwrap_or_default();
        match character {
            _ if self.quoting => Ok(self.literal(start, character)),
            '[' => self.class(start),
            '\\' => self.escape(start),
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
        let folding = self.folding();
        let ignore_case =
            folding != Folding::None && (folding != Folding::Ascii || value.is_ascii());
        let mut node = self.input.literal(start, value, ignore_case);
        // Unicode folds these two with the Kelvin sign and the long s. Hosts keep them as literals,
        // so that an explanation does not break up a word for so little.
        if folding == Folding::Ascii && self.syntax == Regex && "kKsS".contains(value) {
            let mut set = sets::single(value);
            folding.apply(&mut set);
            node.kind = Kind::Class {
                set,
                negated: false,
            };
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
        Python | Java | Php if !flags.dollar_end_only => {
            Assertion::TextEndOrFinalBreak(flags.lines(syntax))
        }
        _ => Assertion::TextEnd,
    }
}

//! Everything that starts with a backslash.

use super::Parser;
use crate::Syntax::*;
use crate::property::property;
use crate::reader::Parsed;
use crate::sets::{self, Folding};
use crate::{Assertion, CharSet, Flags, Node, TokenKind, WordTest, complement};

/// An escape that stands for one character, in a class or outside.
pub(super) enum Item {
    /// A code point, which may be a surrogate.
    Code(u32),
    /// A class with case folding applied, and whether it was written as a complement.
    Set(CharSet, bool),
    Opaque(&'static str),
}

pub(super) const SURROGATE: &str = "half of a UTF-16 surrogate pair";

impl Parser<'_> {
    /// Reads an escape outside a class, from after its backslash.
    pub(super) fn escape(&mut self, start: usize) -> Parsed<Node> {
        if let Some(node) = self.reference(start)? {
            return Ok(node);
        }
        if let Some(node) = self.outer_escape(start)? {
            return Ok(node);
        }
        self.input.at = start + 1;
        Ok(match self.item(start, false)? {
            Item::Code(code) => match char::from_u32(code) {
                Some(value) => {
                    self.input.token(start, TokenKind::Escape);
                    self.literal(start, value)
                }
                None => self.input.opaque(start, TokenKind::Escape, SURROGATE),
            },
            Item::Set(set, negated) => self.input.class(start, set, negated)?,
            Item::Opaque(description) => self.input.opaque(start, TokenKind::Class, description),
        })
    }

    /// The escapes that mean nothing in a class.
    fn outer_escape(&mut self, start: usize) -> Parsed<Option<Node>> {
        let words = self.flags.words(self.syntax);
        let word = |test| Assertion::Word { test, words };
        let opaque = |parser: &mut Self, token, description| {
            Ok(Some(parser.input.opaque(start, token, description)))
        };
        let assertion = match (self.input.take().unwrap_or_default(), self.syntax) {
            ('b', Java) if self.input.eat("{g}") => {
                return opaque(self, TokenKind::Anchor, "a boundary between graphemes");
            }
            ('b', Regex | Rust) => word(self.word_edge()),
            ('b', _) => word(WordTest::Boundary),
            ('B', _) => word(WordTest::NotBoundary),
            (_, JavaScript) => return Ok(None),
            ('<', Regex | Rust) => word(WordTest::Start),
            ('>', Regex | Rust) => word(WordTest::End),
            ('A', _) => Assertion::TextStart,
            ('z', _) | ('Z', Python) => Assertion::TextEnd,
            ('Z', Regex | Java | Ruby | Php) => {
                Assertion::TextEndOrFinalBreak(self.flags.lines(self.syntax))
            }
            ('R', Regex | Java | Ruby | Php) => {
                self.input.spells_line_break = true;
                return self
                    .input
                    .construct(
                        start,
                        TokenKind::Class,
                        crate::Construct::LineBreak,
                        crate::constructs::line_break(),
                    )
                    .map(Some);
            }
            ('N', Regex | Php) if !self.input.sees("{U+") => {
                let set = sets::dot(
                    self.syntax,
                    Flags {
                        dot_all: false,
                        ..self.flags
                    },
                );
                return self.input.class(start, set, true).map(Some);
            }
            ('G', Regex | Java | Ruby | Php) => {
                return opaque(self, TokenKind::Anchor, "the end of the previous match");
            }
            ('K', Regex | Ruby | Php) => {
                return opaque(self, TokenKind::Anchor, "a reset of the match's start");
            }
            ('X', Regex | Java | Ruby | Php) => {
                return self
                    .input
                    .construct(
                        start,
                        TokenKind::Class,
                        crate::Construct::Grapheme,
                        crate::constructs::grapheme(),
                    )
                    .map(Some);
            }
            ('C', Php) => return opaque(self, TokenKind::Class, "one byte"),
            _ => return Ok(None),
        };
        Ok(Some(self.assertion(start, assertion)))
    }

    fn word_edge(&mut self) -> WordTest {
        let named = [
            ("{start}", WordTest::Start),
            ("{end}", WordTest::End),
            ("{start-half}", WordTest::StartHalf),
            ("{end-half}", WordTest::EndHalf),
        ];
        let found = named.into_iter().find(|(name, _)| self.input.eat(name));
        found.map_or(WordTest::Boundary, |(_, edge)| edge)
    }

    /// Reads an escape that stands for one character, from after its backslash.
    pub(super) fn item(&mut self, start: usize, in_class: bool) -> Parsed<Item> {
        let Some(letter) = self.input.take() else {
            return self.input.error(
                start,
                r"the pattern ends in a backslash; write `\\` to match one",
            );
        };
        if let Some(set) = sets::shorthand(letter, self.syntax, self.flags) {
            return Ok(Item::Set(set.clone(), letter.is_ascii_uppercase()));
        }
        let strict = self.is_strict_javascript();
        let code = match (letter, self.syntax) {
            ('t', _) => 9,
            ('n', _) => 10,
            ('v', _) => 11,
            ('f', _) => 12,
            ('r', _) => 13,
            ('a', syntax) if syntax != JavaScript => 7,
            ('b', Regex | JavaScript | Python | Ruby | Php) if in_class => 8,
            ('e', Regex | Java | Ruby | Php) => 27,
            ('0'..='7', _) => self.octal(start, letter)?,
            ('8' | '9', Php) => letter.into(),
            ('x', _)
            | ('u', Regex | JavaScript | Python | Rust | Java | Ruby)
            | ('U', Regex | Python | Rust) => {
                return self.hexadecimal(start, letter, in_class);
            }
            ('o', Regex | Php) if self.input.sees("{") => self.braced_code(start, 8)?,
            ('c', Regex | JavaScript | Java | Ruby | Php) => self.control(start, in_class)?,
            ('C' | 'M', Ruby) if self.input.eat("-") => {
                while self.input.eat(r"\C-") || self.input.eat(r"\M-") || self.input.eat(r"\c") {}
                self.input.eat("\\");
                self.input.take();
                return Ok(Item::Opaque("a control or meta character"));
            }
            ('N', Regex | Php) if self.input.sees("{U+") => {
                self.input.at += 2;
                self.braced_code(start, 16)?
            }
            ('N', Python | Java)
                if self.input.sees("{") && self.input.take_through('}').is_some() =>
            {
                return Ok(Item::Opaque("a character given by its Unicode name"));
            }
            ('p' | 'P', Regex | Rust | Go | Java | Php) => return self.property(start, letter),
            ('p' | 'P', _) if strict || self.syntax == Ruby && self.input.sees("{") => {
                return self.property(start, letter);
            }
            _ if self.escapes_to_itself(letter, in_class) => letter.into(),
            _ => {
                let place = if in_class { "a class in " } else { "" };
                let mode = if strict {
                    " with the `u` or `v` flag"
                } else {
                    ""
                };
                let title = self.syntax.title();
                return self.input.error(start, format!(
                    r"`\{letter}` is not an escape in {place}{title}{mode}; write `\\` to match a backslash"
                ));
            }
        };
        Ok(Item::Code(code))
    }

    fn escapes_to_itself(&self, character: char, in_class: bool) -> bool {
        match self.syntax {
            JavaScript if self.flags.unicode => {
                r"^$\.*+?()[]{}|/".contains(character)
                    || in_class
                        && (character == '-'
                            || self.flags.class_sets && "&!#%,:;<=>@`~".contains(character))
            }
            JavaScript | Ruby => true,
            Rust | Go if !character.is_ascii() => false,
            _ => !character.is_ascii_alphanumeric(),
        }
    }

    fn octal(&mut self, start: usize, first: char) -> Parsed<u32> {
        let more = self.input.peek().is_some_and(|c| c.is_ascii_digit());
        match self.syntax {
            Rust => return self.unsupported(start, r"octal escapes; write `\x00`"),
            JavaScript if self.flags.unicode && (first != '0' || more) => {
                return self.input.error(
                    start,
                    r"the `u` and `v` flags allow no octal escapes; write `\x01`",
                );
            }
            Java if first != '0' || !self.input.peek().is_some_and(|c| c.is_digit(8)) => {
                return self.input.error(
                    start,
                    r"Java writes an octal escape as `\0` and one to three digits",
                );
            }
            Java => {}
            _ => self.input.at -= 1,
        }
        let byte_only = matches!(self.syntax, JavaScript | Java);
        let most = if byte_only && self.input.peek() > Some('3') {
            2
        } else {
            3
        };
        let code = self.input.number(8, 1, most).unwrap_or_default();
        if self.syntax == Python && code > 0o377 {
            return self
                .input
                .error(start, r"Python allows no octal escape over `\377`");
        }
        Ok(code)
    }

    fn hexadecimal(&mut self, start: usize, letter: char, in_class: bool) -> Parsed<Item> {
        let braces = match (self.syntax, letter) {
            (Regex | Rust, _) | (Go | Java | Php, 'x') | (Ruby, 'u') => true,
            (JavaScript, 'u') => self.flags.unicode,
            _ => false,
        };
        if braces && self.input.sees("{") {
            let inside = self.input.rest().split('}').next().unwrap_or_default();
            if self.syntax == Ruby && inside.contains(' ') && self.input.take_through('}').is_some()
            {
                return Ok(Item::Opaque(
                    "several characters given by their code points",
                ));
            }
            return self.braced_code(start, 16).map(Item::Code);
        }
        let (least, most) = match (letter, self.syntax) {
            ('x', Php) => (0, 2),
            ('x', Ruby) => (1, 2),
            ('x', _) => (2, 2),
            ('u', _) => (4, 4),
            _ => (8, 8),
        };
        match self.input.number(16, least, most) {
            Some(high @ 0xd800..0xdc00)
                if matches!(self.syntax, Regex | Java)
                    || self.syntax == JavaScript && (self.flags.unicode || !in_class) =>
            {
                let after_high = self.input.at;
                if self.input.eat(r"\u")
                    && let Some(low @ 0xdc00..0xe000) = self.input.number(16, 4, 4)
                {
                    return Ok(Item::Code(
                        0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00),
                    ));
                }
                self.input.at = after_high;
                self.checked_code(start, high).map(Item::Code)
            }
            Some(code) => self.checked_code(start, code).map(Item::Code),
            None if self.syntax == JavaScript && !self.flags.unicode => {
                Ok(Item::Code(letter.into()))
            }
            None => self.input.error(
                start,
                format!(r"`\{letter}` needs {most} hexadecimal digits"),
            ),
        }
    }

    /// Reads one character of opening, then digits and `}`.
    fn braced_code(&mut self, start: usize, radix: u32) -> Parsed<u32> {
        self.input.take();
        match self.input.number(radix, 1, usize::MAX) {
            Some(code) if self.input.eat("}") => self.checked_code(start, code),
            _ => self.input.error(
                start,
                "this escape needs the digits of a code point, then `}`",
            ),
        }
    }

    fn checked_code(&self, start: usize, code: u32) -> Parsed<u32> {
        let takes_surrogates = !matches!(self.syntax, Regex | Rust);
        if char::from_u32(code).is_some() || takes_surrogates && code <= char::MAX.into() {
            return Ok(code);
        }
        self.input.error(
            start,
            format!("`{}` is not a Unicode character", self.input.since(start)),
        )
    }

    fn control(&mut self, start: usize, in_class: bool) -> Parsed<u32> {
        let legacy = self.syntax == JavaScript && !self.flags.unicode;
        match self.input.peek() {
            Some(letter)
                if letter.is_ascii_alphabetic()
                    || legacy && in_class && (letter.is_ascii_digit() || letter == '_') =>
            {
                self.input.take();
                Ok(u32::from(letter) % 32)
            }
            Some(other) if other.is_ascii() && self.syntax != JavaScript => {
                self.input.take();
                Ok(u32::from(other) ^ 64)
            }
            _ if legacy => {
                self.input.at -= 1;
                Ok('\\'.into())
            }
            _ => self.input.error(start, r"`\c` needs a letter, as in `\cM`"),
        }
    }

    fn property(&mut self, start: usize, letter: char) -> Parsed<Item> {
        let after_letter = self.input.at;
        let name = match self.input.take() {
            Some('{') => self.input.take_through('}'),
            Some(_) if self.syntax != JavaScript => Some(self.input.since(after_letter)),
            _ => None,
        };
        let Some(written) = name.filter(|name| !name.is_empty()) else {
            return self.input.error(
                start,
                format!(r"`\{letter}` needs a property in braces, as in `\{letter}{{Greek}}`"),
            );
        };
        let negated = (letter == 'P') ^ written.starts_with('^') ^ written.contains("!=");
        let name = written
            .strip_prefix('^')
            .unwrap_or(written)
            .replace("!=", "=");
        match property(
            &name,
            self.syntax,
            self.flags,
            self.folding() == Folding::Unicode,
        ) {
            Some(set) => Ok(Item::Set(
                if negated { complement(&set) } else { set },
                negated,
            )),
            None if matches!(self.syntax, Regex | Rust) => self.input.error(
                start,
                format!("`{written}` is not a Unicode property, script or category"),
            ),
            // Hosts have blocks, properties of strings and names of their own.
            None => Ok(Item::Opaque("a character with a Unicode property")),
        }
    }
}

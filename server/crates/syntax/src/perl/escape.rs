//! What follows a backslash, other than a reference or a character's code.

use super::Parser;
use crate::Syntax::*;
use crate::property::{self, Property};
use crate::reader::Parsed;
use crate::sets::{self, Folding};
use crate::{
    Assertion, CharSet, Construct, Flags, Kind, Node, TokenKind, WordTest, complement, constructs,
};

/// An escape that stands for one character, in a class or outside.
pub(super) enum Item {
    /// A code point, which may be a surrogate.
    Code(u32),
    /// A byte that is not ASCII, where the host matches bytes.
    Byte(u8),
    /// A class with case folding applied.
    Set {
        set: CharSet,
        negated: bool,
    },
    Opaque(&'static str),
}

pub(super) const SURROGATE: &str = "half of a UTF-16 surrogate pair";
pub(super) const BYTE: &str = "a byte that is only a part of a character";

impl Parser<'_> {
    /// Reads an escape outside a class, from after its backslash. If it stands for several
    /// characters, all but the last are added to `earlier`.
    pub(super) fn escape(&mut self, start: usize, earlier: &mut Vec<Node>) -> Parsed<Node> {
        if let Some(node) = self.reference(start)? {
            return Ok(node);
        }
        if let Some(node) = self.outer_escape(start)? {
            return Ok(node);
        }
        self.input.at = start + 1;
        if let Some((last, others)) = self.code_point_list(start)?.split_last() {
            self.input.token(start, TokenKind::Escape);
            earlier.extend(others.iter().map(|&value| self.literal(start, value)));
            return Ok(self.literal(start, *last));
        }
        Ok(match self.item(start, Position::Outside)? {
            Item::Code(code) => match char::from_u32(code) {
                Some(value) => {
                    self.input.token(start, TokenKind::Escape);
                    self.literal(start, value)
                }
                None => self.input.opaque(start, TokenKind::Escape, SURROGATE),
            },
            Item::Byte(_) => self.input.opaque(start, TokenKind::Escape, BYTE),
            Item::Set { set, negated } => self.input.class(start, set, negated)?,
            Item::Opaque(description) => self.input.opaque(start, TokenKind::Class, description),
        })
    }

    /// The escapes that mean nothing in a class.
    fn outer_escape(&mut self, start: usize) -> Parsed<Option<Node>> {
        let words = self.flags.words(self.syntax);
        let word = |test| Kind::Assertion(Assertion::Word { test, words });
        let kind = match (self.input.take().unwrap_or_default(), self.syntax) {
            ('b', Java) if self.input.eat("{g}") => Kind::Opaque {
                description: "a boundary between graphemes".into(),
            },
            ('b', Regex | Rust) => word(self.word_test()),
            ('b', _) => word(WordTest::Boundary),
            ('B', _) => word(WordTest::NotBoundary),
            (_, JavaScript) => return Ok(None),
            ('<', Regex | Rust) => word(WordTest::Start),
            ('>', Regex | Rust) => word(WordTest::End),
            ('A', _) => Kind::Assertion(Assertion::TextStart),
            ('z', _) | ('Z', Python) => Kind::Assertion(Assertion::TextEnd),
            ('Z', Regex | Java | Ruby | Php | DotNet) => Kind::Assertion(
                Assertion::TextEndOrFinalBreak(self.flags.lines(self.syntax)),
            ),
            ('G', Regex | Java | Ruby | Php | DotNet) => Kind::SearchStart,
            ('K', Regex | Ruby | Php) => Kind::ResetStart,
            ('R', Regex | Java | Ruby | Php) => {
                self.input.spells_line_break = true;
                return self
                    .input
                    .construct(
                        start,
                        TokenKind::Class,
                        Construct::LineBreak,
                        constructs::line_break(),
                    )
                    .map(Some);
            }
            ('X', Regex | Java | Ruby | Php) => {
                return self
                    .input
                    .construct(
                        start,
                        TokenKind::Class,
                        Construct::Grapheme,
                        constructs::grapheme(),
                    )
                    .map(Some);
            }
            ('N', Regex | Php) if !self.input.sees("{U+") => {
                if self.syntax == Php && self.input.sees("{") && !self.sees_counts() {
                    return self.unsupported(start, r"names of characters; write `\N{U+00E9}`");
                }
                let set = sets::dot(
                    self.syntax,
                    Flags {
                        dot_all: false,
                        ..self.flags
                    },
                );
                return self.input.class(start, set, true).map(Some);
            }
            ('C', Php) => return Ok(Some(self.input.opaque(start, TokenKind::Class, "one byte"))),
            _ => return Ok(None),
        };
        Ok(Some(self.input.leaf(start, TokenKind::Anchor, kind)))
    }

    fn word_test(&mut self) -> WordTest {
        let named = [
            ("{start}", WordTest::Start),
            ("{end}", WordTest::End),
            ("{start-half}", WordTest::StartHalf),
            ("{end-half}", WordTest::EndHalf),
        ];
        let found = named.into_iter().find(|(name, _)| self.input.eat(name));
        found.map_or(WordTest::Boundary, |(_, test)| test)
    }

    /// Reads an escape that stands for one character, from after its backslash.
    pub(super) fn item(&mut self, start: usize, position: Position) -> Parsed<Item> {
        let Some(letter) = self.input.take() else {
            return self.input.error(
                start,
                r"the pattern ends in a backslash; write `\\` to match one",
            );
        };
        if let Some(set) = sets::shorthand(letter, self.syntax, self.flags) {
            return Ok(Item::Set {
                set: set.clone(),
                negated: letter.is_ascii_uppercase(),
            });
        }
        if let Some(item) = self.coded(start, letter, position)? {
            return Ok(item);
        }
        let (strict, syntax, in_class) = (
            self.is_strict_javascript(),
            self.syntax,
            position == Position::InClass,
        );
        let code = match (letter, syntax) {
            ('t', _) => 9,
            ('n', _) => 10,
            ('v', _) => 11,
            ('f', _) => 12,
            ('r', _) => 13,
            ('a', _) if syntax != JavaScript => 7,
            ('b', Regex | JavaScript | Python | Ruby | Php | DotNet) if in_class => 8,
            ('e', Regex | Java | Ruby | Php | DotNet) => 27,
            ('8' | '9' | 'g' | 'k', Php) if in_class => letter.into(),
            ('N', Python | Java) if self.input.sees("{") => return self.character_name(start),
            ('p' | 'P', Regex | Rust | Go | Java | Php | DotNet) => {
                return self.property(start, letter);
            }
            ('p' | 'P', _) if strict || syntax == Ruby && self.input.sees("{") => {
                return self.property(start, letter);
            }
            ('k', JavaScript) if !strict && self.has_named_groups() => {
                return self.input.error(
                    start,
                    r"`\k` is not an escape in a class, if the pattern has a named group",
                );
            }
            _ if self.escapes_to_itself(letter, position) => letter.into(),
            _ => {
                let place = if in_class { "a class in " } else { "" };
                let mode = if strict {
                    " with the `u` or `v` flag"
                } else {
                    ""
                };
                let title = syntax.title();
                let message = format!(
                    r"`\{letter}` is not an escape in {place}{title}{mode}; write `\\` to match a backslash"
                );
                return self.input.error(start, message);
            }
        };
        Ok(Item::Code(code))
    }

    fn escapes_to_itself(&self, character: char, position: Position) -> bool {
        match self.syntax {
            JavaScript if self.flags.unicode => {
                let also_in_class = if self.flags.class_sets {
                    "-&!#%,:;<=>@`~"
                } else {
                    "-"
                };
                r"^$\.*+?()[]{}|/".contains(character)
                    || position == Position::InClass && also_in_class.contains(character)
            }
            JavaScript | Ruby => true,
            Rust | Go if !character.is_ascii() => false,
            DotNet => !crate::contains(crate::word_set(), character),
            _ => !character.is_ascii_alphanumeric(),
        }
    }

    /// Reads the `{…}` of `\N{…}`. The names are not at hand, so only their form is checked.
    fn character_name(&mut self, start: usize) -> Parsed<Item> {
        self.input.take();
        let name = self
            .input
            .take_while(|c| c.is_ascii_alphanumeric() || " -()".contains(c));
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !self.input.eat("}") {
            return self.input.error(
                start,
                r"`\N` needs the name of a character, as in `\N{EM DASH}`",
            );
        }
        Ok(Item::Opaque("a character given by its Unicode name"))
    }

    fn property(&mut self, start: usize, letter: char) -> Parsed<Item> {
        let after_letter = self.input.at;
        let name = match self.input.take() {
            Some('{') => self.input.take_through('}'),
            Some(_) if !matches!(self.syntax, JavaScript | DotNet) => {
                Some(self.input.since(after_letter))
            }
            _ => None,
        };
        let Some(written) = name.filter(|name| !name.is_empty()) else {
            return self.input.error(
                start,
                format!(r"`\{letter}` needs a property in braces, as in `\{letter}{{L}}`"),
            );
        };
        let (mut name, mut negated) = (written.to_owned(), letter == 'P');
        if self.syntax == Php {
            name.retain(|character| !" _-".contains(character));
        }
        if matches!(self.syntax, Regex | Go | Ruby | Php) && name.starts_with('^') {
            (name, negated) = (name.split_off(1), !negated);
        }
        if matches!(self.syntax, Regex | Rust) && name.contains("!=") {
            (name, negated) = (name.replace("!=", "="), !negated);
        }
        self.input.has_uppercase |= property::names_a_case(&name);
        // JavaScript's `u` flag folds the complement, where all others complement what they folded.
        let folds_last = self.syntax == JavaScript && !self.flags.class_sets && negated;
        let flags = Flags {
            ignore_case: self.flags.ignore_case && !folds_last,
            ..self.flags
        };
        match property::property(&name, self.syntax, flags) {
            Some(Property::Set(mut set)) => {
                if negated {
                    set = complement(&set);
                }
                if folds_last && self.flags.ignore_case {
                    Folding::Unicode.apply(&mut set);
                }
                Ok(Item::Set { set, negated })
            }
            Some(Property::Strings) if negated => self
                .input
                .error(start, "a property of strings has no complement"),
            Some(Property::Strings) => Ok(Item::Opaque("a string with a Unicode property")),
            Some(Property::NotAtHand) => Ok(Item::Opaque("a character with a Unicode property")),
            None => self
                .input
                .error(start, property::unknown(written, self.syntax, self.flags)),
        }
    }
}

/// Where an escape stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Outside,
    InClass,
}

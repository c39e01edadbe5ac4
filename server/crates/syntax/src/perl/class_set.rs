//! `[…]` under JavaScript's `v` flag, where a class nests, has operators and may hold strings.

use std::collections::BTreeSet;

use super::Parser;
use super::class::Context;
use super::escape::{Item, Position};
use crate::reader::Parsed;
use crate::{CharSet, Kind, Node, TokenKind, complement};

/// What a class, or a part of one, matches.
struct Members {
    characters: CharSet,
    /// The strings that are not of one character.
    strings: BTreeSet<Vec<char>>,
    /// Whether JavaScript, which goes by the form alone, thinks that there could be such strings.
    may_have_strings: bool,
}

impl From<CharSet> for Members {
    fn from(characters: CharSet) -> Self {
        Members {
            characters,
            strings: BTreeSet::new(),
            may_have_strings: false,
        }
    }
}

impl Members {
    fn add(&mut self, other: Members) {
        self.characters.union(&other.characters);
        self.strings.extend(other.strings);
        self.may_have_strings |= other.may_have_strings;
    }
}

/// A code point on its own, which could start a range, or anything else.
enum Operand {
    Code(u32),
    Members(Members),
}

impl Parser<'_> {
    /// Reads a class from after its `[`.
    pub(super) fn class_set(&mut self, start: usize) -> Parsed<Node> {
        let (mut context, negated) = (Context::default(), self.input.sees("^"));
        let members = self.set_expression(start, &mut context)?;
        if members.strings.is_empty() || context.opaque.is_some() {
            return self.finish_class(start, members.characters, negated, &context);
        }
        // The longest string is tried first, and the empty one last.
        let mut branches = vec![(
            1,
            self.input.node(start, Node::class(members.characters).kind),
        )];
        for string in members.strings {
            let letters = string
                .iter()
                .map(|&letter| self.literal(start, letter))
                .collect();
            branches.push((string.len(), self.input.join(letters, Kind::Concat)));
        }
        branches.sort_by_key(|(length, _)| std::cmp::Reverse(*length));
        let choice = self.input.node(
            start,
            Kind::Alternation(branches.into_iter().map(|(_, branch)| branch).collect()),
        );
        Ok(self
            .input
            .leaf(start, TokenKind::Class, choice.grouped().kind))
    }

    fn set_expression(&mut self, start: usize, context: &mut Context) -> Parsed<Members> {
        let negated = self.input.eat("^");
        let mut members = Members::from(CharSet::empty());
        let mut is_first = true;
        while !self.input.eat("]") {
            let at = self.input.at;
            let operand = self.operand(start, context)?;
            if is_first
                && let Some(operator) = ["&&", "--"]
                    .into_iter()
                    .find(|operator| self.input.sees(operator))
            {
                members = self.members(operand, context);
                self.operations(start, operator, &mut members, context)?;
                break;
            }
            let next = match operand {
                Operand::Code(low) if !self.input.sees("--") && self.input.eat("-") => {
                    match self.operand(start, context)? {
                        Operand::Code(high) if low <= high => self.range(low, high, context),
                        _ => {
                            return self
                                .input
                                .error(at, format!("`{}` is no range", self.input.since(at)));
                        }
                    }
                }
                operand => self.members(operand, context),
            };
            members.add(next);
            self.input.count_ranges(start, &members.characters)?;
            is_first = false;
        }
        if negated && members.may_have_strings {
            return self
                .input
                .error(start, "a class that may hold strings has no complement");
        }
        Ok(if negated {
            complement(&members.characters).into()
        } else {
            members
        })
    }

    /// Applies `operator` to each further operand, through the `]`.
    fn operations(
        &mut self,
        start: usize,
        operator: &str,
        left: &mut Members,
        context: &mut Context,
    ) -> Parsed<()> {
        while !self.input.eat("]") {
            if !self.input.eat(operator) || operator == "&&" && self.input.sees("&") {
                return self.input.error(start, format!("a class with `{operator}` has one operand between each two; nest the rest in `[…]`"));
            }
            let right = self.operand(start, context)?;
            let right = self.members(right, context);
            if operator == "&&" {
                left.characters.intersect(&right.characters);
                left.may_have_strings &= right.may_have_strings;
            } else {
                left.characters.difference(&right.characters);
            }
            left.strings
                .retain(|string| right.strings.contains(string) == (operator == "&&"));
        }
        Ok(())
    }

    fn operand(&mut self, class_start: usize, context: &mut Context) -> Parsed<Operand> {
        let start = self.input.at;
        if self.input.eat("[") {
            self.input.enter(start)?;
            let members = self.set_expression(start, context)?;
            self.input.leave();
            return Ok(Operand::Members(members));
        }
        if self.input.eat(r"\q{") {
            return self.strings(class_start, context).map(Operand::Members);
        }
        Ok(match self.set_item(class_start)? {
            Item::Code(code) => Operand::Code(code),
            Item::Byte(byte) => Operand::Code(byte.into()),
            Item::Set { set, .. } => Operand::Members(set.into()),
            Item::Opaque(description) => {
                context.opaque = Some(description);
                Operand::Members(Members {
                    may_have_strings: description.starts_with("a string"),
                    ..CharSet::empty().into()
                })
            }
        })
    }

    /// Reads the rest of `\q{ab|c}`.
    fn strings(&mut self, class_start: usize, context: &mut Context) -> Parsed<Members> {
        let (mut members, mut string) = (Members::from(CharSet::empty()), Vec::new());
        loop {
            let at = self.input.at;
            if !self.input.eat("|") && !self.input.eat("}") {
                match self.set_item(class_start)? {
                    Item::Code(code) => {
                        string.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
                    }
                    _ => return self.input.error(at, r"`\q{…}` holds only characters"),
                }
                continue;
            }
            match std::mem::take(&mut string)[..] {
                [only] => members.add(self.range(only.into(), only.into(), context)),
                ref letters => {
                    members.strings.insert(letters.to_vec());
                    members.may_have_strings = true;
                }
            }
            if self.input.since(at) == "}" {
                return Ok(members);
            }
        }
    }

    fn set_item(&mut self, class_start: usize) -> Parsed<Item> {
        let start = self.input.at;
        match self.input.take() {
            None => Err(Self::unclosed_class(class_start)),
            Some('\\') => self.item(start, Position::InClass),
            Some(sign)
                if "()[]{}/-|".contains(sign)
                    || "&!#$%*+,.:;<=>?@^`~".contains(sign) && self.input.peek() == Some(sign) =>
            {
                self.input.error(
                    start,
                    format!(r"with the `v` flag, write `\{sign}` to match `{sign}` here"),
                )
            }
            Some(character) => Ok(Item::Code(character.into())),
        }
    }

    fn members(&mut self, operand: Operand, context: &mut Context) -> Members {
        match operand {
            Operand::Code(code) => self.range(code, code, context),
            Operand::Members(members) => members,
        }
    }

    fn range(&mut self, low: u32, high: u32, context: &mut Context) -> Members {
        let mut set = CharSet::new(self.characters(low, high, context));
        self.folding().apply(&mut set);
        set.into()
    }
}

//! Backreferences, and the octal escapes that look like them.

use super::Parser;
use crate::Syntax::*;
use crate::reader::Parsed;
use crate::{Kind, Node, TokenKind};

impl<'a> Parser<'a> {
    /// Reads what follows a backslash as a reference, if it is one.
    pub(super) fn reference(&mut self, start: usize) -> Parsed<Option<Node>> {
        let after_backslash = self.input.at;
        let node = match (self.input.peek(), self.syntax) {
            (Some('1'..='9'), _) => self.numbered(start)?,
            (Some('k'), Regex | JavaScript | Java | Ruby | Php) => self.after_k(start)?,
            (Some('g'), Regex | Ruby | Php) => self.after_g(start)?,
            _ => None,
        };
        if node.is_none() {
            self.input.at = after_backslash;
        }
        Ok(node)
    }

    /// The pattern's groups, or `None` on a first reading, which this makes provisional.
    fn all_groups(&mut self) -> Option<&'a [Option<String>]> {
        self.looked_ahead = true;
        self.all_groups
    }

    fn has_group(&mut self, index: u32) -> bool {
        let index = index as usize;
        index <= self.input.group_names.len()
            || self.syntax != Python && self.all_groups().is_none_or(|all| index <= all.len())
    }

    fn numbered(&mut self, start: usize) -> Parsed<Option<Node>> {
        let opened = self.input.group_names.len() as u32;
        let octal_digits = self
            .input
            .rest()
            .chars()
            .take(3)
            .take_while(|c| c.is_digit(8))
            .count();
        let most_digits = match self.syntax {
            Python if octal_digits == 3 => return Ok(None),
            Go if octal_digits >= 2 => return Ok(None),
            Python => 2,
            // Java takes as many digits as name a group.
            Java => {
                let fits = |&count: &usize| {
                    self.input
                        .rest()
                        .get(..count)
                        .and_then(|digits| digits.parse().ok())
                        .is_some_and(|index: u32| index <= opened)
                };
                (2..6).take_while(fits).last().unwrap_or(1)
            }
            _ => usize::MAX,
        };
        let index = self.input.number(10, 1, most_digits).unwrap_or_default();
        let syntax = self.syntax;
        match syntax {
            Rust | Go => self.unsupported(start, "backreferences"),
            Ruby | Php if index > opened.max(9) => Ok(None),
            JavaScript if !self.flags.unicode && !self.has_group(index) => Ok(None),
            _ => self.backreference(start, index).map(Some),
        }
    }

    fn after_k(&mut self, start: usize) -> Parsed<Option<Node>> {
        self.input.take();
        if self.syntax == JavaScript && !self.flags.unicode {
            // Without named groups, `\k` is the letter.
            let named = self
                .all_groups()
                .is_some_and(|all| all.iter().any(Option::is_some));
            if !named {
                return Ok(None);
            }
        }
        let close = match (self.input.take(), self.syntax) {
            (Some('<'), _) => '>',
            (Some('\''), Regex | Ruby | Php) => '\'',
            (Some('{'), Regex | Php) => '}',
            (_, Ruby) => return Ok(None),
            _ => {
                return self
                    .input
                    .error(start, r"`\k` needs a group's name, as in `\k<name>`");
            }
        };
        self.named_reference(start, close).map(Some)
    }

    fn after_g(&mut self, start: usize) -> Parsed<Option<Node>> {
        self.input.take();
        for (open, close) in [("<", '>'), ("'", '\'')] {
            if self.input.eat(open) && self.input.take_through(close).is_some() {
                return Ok(Some(self.input.opaque(
                    start,
                    TokenKind::Backreference,
                    "a call of a group's pattern",
                )));
            }
        }
        if self.syntax == Ruby {
            return Ok(None);
        }
        if self.input.eat("{") {
            return self.named_reference(start, '}').map(Some);
        }
        match self
            .input
            .take_while(|c| c.is_ascii_digit() || c == '-' || c == '+')
        {
            "" => Ok(None),
            name => self.resolve(start, name).map(Some),
        }
    }

    pub(super) fn named_reference(&mut self, start: usize, close: char) -> Parsed<Node> {
        match self.input.take_through(close) {
            Some(name) => self.resolve(start, name),
            None => self.input.error(
                start,
                format!("this reference is never closed with `{close}`"),
            ),
        }
    }

    fn resolve(&mut self, start: usize, name: &str) -> Parsed<Node> {
        if matches!(self.syntax, Regex | Ruby | Php)
            && let Ok(number) = name.parse::<i32>()
        {
            let opened = self.input.group_names.len() as u32;
            let index = match name.as_bytes()[0] {
                b'-' => (opened + 1).saturating_add_signed(number),
                b'+' => opened.saturating_add_signed(number),
                _ => number.unsigned_abs(),
            };
            return self.backreference(start, index);
        }
        let all = if matches!(self.syntax, Python | Java) {
            None
        } else {
            self.all_groups()
        };
        let groups = all.unwrap_or(&self.input.group_names);
        let mut found = (1..)
            .zip(groups)
            .filter(|(_, group)| group.as_deref() == Some(name));
        let provisional = self.looked_ahead && all.is_none();
        let description = match (found.next(), found.next()) {
            (Some((index, _)), None) => return self.backreference(start, index),
            (Some(_), Some(_)) => "a reference to several groups of one name",
            _ if provisional || self.syntax == Ruby && name.contains(['+', '-']) => {
                "a reference to a group at another level of recursion"
            }
            _ => {
                return self.input.error(
                    start,
                    format!("there is no group named `{name}` to refer to"),
                );
            }
        };
        Ok(self
            .input
            .opaque(start, TokenKind::Backreference, description))
    }

    fn backreference(&mut self, start: usize, index: u32) -> Parsed<Node> {
        if index == 0 || !self.has_group(index) {
            if self.syntax == Java {
                return Ok(self.input.opaque(
                    start,
                    TokenKind::Backreference,
                    "a reference to a group that does not exist",
                ));
            }
            return self
                .input
                .error(start, format!("there is no group {index} to refer to"));
        }
        let kind = Kind::Backreference {
            index,
            ignore_case: self.flags.ignore_case,
            unset_matches: self.syntax == JavaScript,
        };
        Ok(self.input.leaf(start, TokenKind::Backreference, kind))
    }
}

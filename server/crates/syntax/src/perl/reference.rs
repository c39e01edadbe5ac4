//! Backreferences and calls, and the octal escapes that look like them.

use super::Parser;
use super::numbering::numbers_named;
use crate::Syntax::*;
use crate::reader::Parsed;
use crate::{CharSet, Condition, Construct, Kind, Node, TokenKind};

/// A reference to a shared name tests each earlier group of that name, so its size is quadratic in this.
pub(super) const MOST_NAMESAKES: usize = 32;

impl<'a> Parser<'a> {
    /// Reads what follows a backslash as a reference, if it is one.
    pub(super) fn reference(&mut self, start: usize) -> Parsed<Option<Node>> {
        let after_backslash = self.input.at;
        let node = match (self.input.peek(), self.syntax) {
            (Some('1'..='9'), _) => self.numbered(start)?,
            (Some('k'), Regex | JavaScript | Java | Ruby | Php | DotNet) => self.after_k(start)?,
            (Some('g'), Regex | Ruby | Php) => self.after_g(start)?,
            // .NET still takes `\<name>` for `\k<name>`.
            (Some(open @ ('<' | '\'')), DotNet) => {
                self.input.take();
                let name = self.name(if open == '<' { '>' } else { open });
                name.ok()
                    .map(|name| self.reference_by_name(start, &name))
                    .transpose()?
            }
            _ => None,
        };
        if node.is_none() {
            self.input.at = after_backslash;
        }
        Ok(node)
    }

    /// Reads `(?R)`, `(?1)`, `(?-1)`, `(?&name)` or `(?P>name)` from after its `(?`, if one is there.
    pub(super) fn call_in_parentheses(&mut self, start: usize) -> Parsed<Option<Node>> {
        let rest = self.input.rest();
        // A recursion that starts the pattern could never end, so there `(?R)` is the `regex` crate's flag.
        let target = if rest.starts_with("R)") && (self.syntax == Php || self.has_begun) {
            self.input.at += 2;
            "0".to_owned()
        } else if self.input.eat("&") || self.input.eat("P>") {
            self.name(')')?
        } else if rest
            .strip_prefix(['+', '-'])
            .unwrap_or(rest)
            .starts_with(|c: char| c.is_ascii_digit())
        {
            self.target(start, ')')?.to_owned()
        } else {
            return Ok(None);
        };
        self.call(start, &target).map(Some)
    }

    /// Whether `\k` must start a reference, as it must in JavaScript once there is a named group.
    pub(super) fn has_named_groups(&mut self) -> bool {
        self.groups
            .all()
            .is_some_and(|all| all.iter().any(Option::is_some))
    }

    /// The groups that a name, a number or a relative number refers to. There is at least one.
    pub(super) fn numbers_of(&mut self, start: usize, target: &str) -> Parsed<Vec<u32>> {
        let takes_sign = matches!(self.syntax, Regex | Ruby | Php);
        let is_number = !matches!(self.syntax, JavaScript | Java)
            && (takes_sign || !target.starts_with(['+', '-']));
        if is_number && let Ok(number) = target.parse::<i32>() {
            let index = match target.as_bytes()[0] {
                _ if number == 0 => 0,
                b'-' => (self.groups.latest + 1).saturating_add_signed(number),
                b'+' => self.groups.latest.saturating_add_signed(number),
                _ => number.unsigned_abs(),
            };
            return self.existing(start, index).map(|index| vec![index]);
        }
        let numbers = match self.syntax {
            Python | Java | Ruby => numbers_named(&self.input.group_names, target),
            _ => self
                .groups
                .all()
                .map_or(vec![1], |all| numbers_named(all, target)),
        };
        if numbers.is_empty() {
            return self.input.error(
                start,
                format!("there is no group named `{target}` to refer to"),
            );
        }
        Ok(numbers)
    }

    pub(super) fn reference_by_name(&mut self, start: usize, target: &str) -> Parsed<Node> {
        let mut numbers = self.numbers_of(start, target)?;
        if numbers.len() > MOST_NAMESAKES {
            let description = "a reference to so many groups of one name";
            return Ok(self
                .input
                .opaque(start, TokenKind::Backreference, description));
        }
        if self.syntax == Ruby {
            numbers.reverse();
        }
        let references = numbers
            .iter()
            .map(|&index| self.backreference(start, index));
        let mut references = references.collect::<Parsed<Vec<Node>>>()?;
        self.input.token(start, TokenKind::Backreference);
        let kind = match self.syntax {
            _ if references.len() == 1 => return Ok(references.remove(0)),
            // At most one of the groups is set, and the others match the empty word.
            JavaScript => Kind::Concat(references),
            // The last group whose text is here counts.
            Ruby => Kind::Atomic(Box::new(
                self.input.node(start, Kind::Alternation(references)),
            )),
            // The first group that is set counts.
            _ => {
                let branch = |at: usize| {
                    let is_unset = |&index| {
                        Node::from(Kind::Condition(Condition::Captured(index))).not_ahead()
                    };
                    let parts = numbers[..at]
                        .iter()
                        .map(is_unset)
                        .chain([references[at].clone()]);
                    self.input.node(start, Kind::Concat(parts.collect()))
                };
                Kind::Alternation((0..numbers.len()).map(branch).collect())
            }
        };
        Ok(self
            .input
            .node(start, self.input.node(start, kind).grouped().kind))
    }

    fn numbered(&mut self, start: usize) -> Parsed<Option<Node>> {
        let (opened, digits) = (self.groups.latest, self.input.rest());
        let octal_digits = digits.chars().take(3).take_while(|c| c.is_digit(8)).count();
        let most_digits = match self.syntax {
            Python if octal_digits == 3 => return Ok(None),
            Go if octal_digits >= 2 => return Ok(None),
            Python => 2,
            // Java takes as many digits as name a group.
            Java => {
                let number = |count| digits.get(..count)?.parse::<u32>().ok();
                (2..6)
                    .take_while(|&count| number(count).is_some_and(|index| index <= opened))
                    .last()
                    .unwrap_or(1)
            }
            _ => usize::MAX,
        };
        let index = self.input.number(10, 1, most_digits).unwrap_or_default();
        let syntax = self.syntax;
        match syntax {
            Rust | Go => return self.unsupported(start, "backreferences"),
            Ruby if index > opened.max(9) => return Ok(None),
            Php if index > opened.max(9) && octal_digits > 0 => return Ok(None),
            DotNet if index > 9 && !self.has_group(index) => return Ok(None),
            JavaScript if !self.flags.unicode && !self.has_group(index) => return Ok(None),
            // Java takes a reference to a group that does not exist, and fails there.
            Java if !self.has_group(index) => {
                let nothing = Node::class(CharSet::empty());
                return self
                    .input
                    .construct(start, TokenKind::Backreference, Construct::Fail, nothing)
                    .map(Some);
            }
            _ => {}
        }
        let index = self.existing(start, index)?;
        self.input.token(start, TokenKind::Backreference);
        self.backreference(start, index).map(Some)
    }

    fn after_k(&mut self, start: usize) -> Parsed<Option<Node>> {
        self.input.take();
        if self.syntax == JavaScript && !self.flags.unicode && !self.has_named_groups() {
            return Ok(None);
        }
        let close = match (self.input.take(), self.syntax) {
            (Some('<'), _) => '>',
            (Some('\''), Regex | Ruby | Php | DotNet) => '\'',
            (Some('{'), Regex | Php) => '}',
            (_, Ruby) => return Ok(None),
            _ => {
                return self
                    .input
                    .error(start, r"`\k` needs a group's name, as in `\k<name>`");
            }
        };
        let target = match self.syntax {
            Regex | Ruby => self.target(start, close)?.to_owned(),
            Php if close == '}' && self.input.sees(" ") => {
                self.target(start, close)?.trim().to_owned()
            }
            _ => self.name(close)?,
        };
        if self.syntax == Ruby
            && let Some((group @ [_, ..], level)) = target
                .rfind(['+', '-'])
                .map(|at| target.as_bytes().split_at(at))
            && level.len() > 1
            && level[1..].iter().all(u8::is_ascii_digit)
        {
            self.numbers_of(start, &target[..group.len()])?;
            let description = "a reference to a group at another level of recursion";
            return Ok(Some(self.input.opaque(
                start,
                TokenKind::Backreference,
                description,
            )));
        }
        self.reference_by_name(start, &target).map(Some)
    }

    fn after_g(&mut self, start: usize) -> Parsed<Option<Node>> {
        self.input.take();
        for (open, close) in [("<", '>'), ("'", '\'')] {
            if self.input.eat(open) {
                let target = self.target(start, close)?;
                return self.call(start, target).map(Some);
            }
        }
        if self.syntax == Ruby {
            return Ok(None);
        }
        let first = self.input.at;
        let target = if self.input.eat("{") {
            self.target(start, '}')?.trim_matches([' ', '\t'])
        } else {
            _ = self.input.eat("-") || self.input.eat("+");
            if self.input.decimal().is_none() {
                return Ok(None);
            }
            self.input.since(first)
        };
        self.reference_by_name(start, target).map(Some)
    }

    fn call(&mut self, start: usize, target: &str) -> Parsed<Node> {
        let numbers = match self.syntax {
            _ if target == "0" => vec![0],
            // Unlike a backreference, a call may name a later group.
            Ruby if target.parse::<i32>().is_err() => match self
                .groups
                .all()
                .map_or(vec![1], |all| numbers_named(all, target))
            {
                numbers if numbers.len() == 1 => numbers,
                _ => {
                    return self.input.error(
                        start,
                        format!("a call needs exactly one group named `{target}`"),
                    );
                }
            },
            _ => self.numbers_of(start, target)?,
        };
        let kind = Kind::Call {
            index: numbers[0],
            keeps_captures: self.syntax == Ruby,
        };
        Ok(self.input.leaf(start, TokenKind::Backreference, kind))
    }

    fn existing(&mut self, start: usize, index: u32) -> Parsed<u32> {
        if self.syntax == Ruby && self.flags.named_only {
            return self.input.error(
                start,
                "Ruby refers to groups only by name in a pattern that has a named group",
            );
        }
        if index == 0 || !self.has_group(index) {
            return self
                .input
                .error(start, format!("there is no group {index} to refer to"));
        }
        Ok(index)
    }

    fn backreference(&self, start: usize, index: u32) -> Parsed<Node> {
        if self.syntax == Python
            && (index > self.groups.latest || self.groups.open.contains(&index))
        {
            return self.input.error(
                start,
                format!("there is no group {index} to refer to: in Python it must end first"),
            );
        }
        let kind = Kind::Backreference {
            index,
            ignore_case: self.flags.ignore_case,
            unset_matches: self.syntax == JavaScript,
        };
        Ok(self.input.node(start, kind))
    }

    /// Reads the name or number of a group, through `close`.
    fn target(&mut self, start: usize, close: char) -> Parsed<&'a str> {
        match self.input.take_through(close) {
            Some(target) => Ok(target),
            None => self.input.error(
                start,
                format!("this reference is never closed with `{close}`"),
            ),
        }
    }
}

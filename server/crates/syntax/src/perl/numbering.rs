//! The numbers and names of capturing groups.
//!
//! A reference may come before its group, and .NET numbers its named groups after all the others.
//! So a reading that needed to know about later groups is provisional, and the pattern is read
//! again with the names that the first reading found.

use super::Parser;
use crate::Syntax::*;
use crate::property::cached;
use crate::reader::Parsed;
use crate::{MAX_REPETITION, ParseError, Span, contains, word_set};

/// For each alternation around a position, where it starts and which of its branches holds the position.
type BranchPath = Vec<(usize, usize)>;

#[derive(Default)]
pub(super) struct Numbering<'a> {
    /// The number of the latest group. A branch reset winds it back.
    pub latest: u32,
    /// The numbers of the groups that the cursor is in.
    pub open: Vec<u32>,
    /// The branches that the cursor is in.
    pub branch_path: BranchPath,
    /// Whether the meaning of something depended on groups not yet read.
    pub is_provisional: bool,
    /// The names of all the groups, on a second reading.
    all: Option<&'a [Option<String>]>,
    /// The named groups so far, in the dialects that need more than their numbers.
    named: Vec<(String, BranchPath)>,
}

impl<'a> Numbering<'a> {
    pub fn new(all: Option<&'a [Option<String>]>) -> Self {
        Numbering {
            all,
            ..Numbering::default()
        }
    }

    /// The names of all the groups, or `None` on a first reading, which this makes provisional.
    pub fn all(&mut self) -> Option<&'a [Option<String>]> {
        self.is_provisional = true;
        self.all
    }
}

impl<'a> Parser<'a> {
    /// Numbers a group that has no name.
    pub(super) fn number_group(&mut self) -> u32 {
        self.groups.latest += 1;
        self.register(self.groups.latest, None)
    }

    /// Reads a group's name through `close`, and numbers the group.
    pub(super) fn number_named_group(&mut self, close: char) -> Parsed<(u32, Option<String>)> {
        let start = self.input.at;
        let name = self.name(close)?;
        let span = start..self.input.at - 1;
        if self.syntax == DotNet {
            return self.number_dotnet_group(name, span);
        }
        self.groups.latest += 1;
        let index = self.groups.latest;
        let names = &self.input.group_names;
        if let Some(Some(other)) = names.get(index as usize - 1)
            && *other != name
        {
            return Err(ParseError::new(
                span,
                format!("group {index} is already named `{other}`"),
            ));
        }
        let is_taken = match self.syntax {
            Ruby | Go => false,
            JavaScript => {
                let path = &self.groups.branch_path;
                let excludes = |other: &BranchPath| {
                    path.iter()
                        .zip(other)
                        .any(|(a, b)| a.0 == b.0 && a.1 != b.1)
                };
                let is_taken = self
                    .groups
                    .named
                    .iter()
                    .any(|(used, other)| *used == name && !excludes(other));
                self.groups.named.push((name.clone(), path.clone()));
                is_taken
            }
            _ => {
                !self.flags.duplicate_names
                    && numbers_named(names, &name)
                        .iter()
                        .any(|&other| other != index)
            }
        };
        if is_taken {
            return Err(ParseError::new(
                span,
                format!("another group is already named `{name}`"),
            ));
        }
        Ok((self.register(index, Some(&name)), Some(name)))
    }

    fn number_dotnet_group(&mut self, name: String, span: Span) -> Parsed<(u32, Option<String>)> {
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            return match name.parse() {
                Ok(index @ 1..=MAX_REPETITION) => Ok((self.register(index, None), None)),
                Ok(1..) => Err(ParseError::limit(
                    span,
                    format!("the group's number is over the limit of {MAX_REPETITION}"),
                )),
                _ => Err(ParseError::new(
                    span,
                    "a group's name cannot start with a digit, unless it is a number from 1",
                )),
            };
        }
        let known = self
            .groups
            .all()
            .and_then(|all| numbers_named(all, &name).first().copied());
        self.groups.named.push((name.clone(), Vec::new()));
        Ok((
            known.map_or(1, |index| self.register(index, Some(&name))),
            Some(name),
        ))
    }

    fn register(&mut self, index: u32, name: Option<&str>) -> u32 {
        let names = &mut self.input.group_names;
        names.resize(names.len().max(index as usize), None);
        if let Some(name) = name {
            names[index as usize - 1] = Some(name.to_owned());
        }
        index
    }

    /// The name of each group, after a first reading.
    pub(super) fn into_group_names(self) -> Vec<Option<String>> {
        let mut names = self.input.group_names;
        for (name, _) in self.groups.named {
            if !names.iter().flatten().any(|used| *used == name) {
                names.push(Some(name));
            }
        }
        names
    }

    /// Whether there is a group with this number, or may yet turn out to be.
    pub(super) fn has_group(&mut self, index: u32) -> bool {
        let index = index as usize;
        index <= self.input.group_names.len()
            || self.groups.all().is_none_or(|all| index <= all.len())
    }

    /// Reads a name through `close`.
    pub(super) fn name(&mut self, close: char) -> Parsed<String> {
        let start = self.input.at;
        let mut name = String::new();
        loop {
            let at = self.input.at;
            let character = match self.input.take() {
                None => {
                    return self.input.error(
                        start,
                        format!("this group's name is never closed with `{close}`"),
                    );
                }
                Some(end) if end == close && name.is_empty() => {
                    return self.input.error(start, "this group's name is empty");
                }
                Some(end) if end == close => return Ok(name),
                Some('\\') if self.syntax == JavaScript && self.input.eat("u") => {
                    self.escape_in_name(at)?
                }
                Some(character) => character,
            };
            if !self.is_name_character(character) {
                let message = format!(
                    "a group's name cannot hold `{character}`; end the name with `{close}`"
                );
                return self.input.error(at, message);
            }
            if name.is_empty() && !self.starts_name(character) {
                let what = if character.is_numeric() {
                    "a digit".to_owned()
                } else {
                    format!("`{character}`")
                };
                return self
                    .input
                    .error(at, format!("a group's name cannot start with {what}"));
            }
            name.push(character);
        }
    }

    fn is_name_character(&self, character: char) -> bool {
        match self.syntax {
            Ruby => character != ')',
            Java => character.is_ascii_alphanumeric(),
            _ if character.is_ascii_alphanumeric() || character == '_' => true,
            Regex | Rust if ".[]".contains(character) => true,
            JavaScript if "$\u{200c}\u{200d}".contains(character) => true,
            _ if character.is_ascii()
                || self.syntax == Go
                || self.flags.matches_bytes(self.syntax) =>
            {
                false
            }
            JavaScript | Python => has_property(character, "XID_Continue"),
            Php | Rust => character.is_alphanumeric(),
            _ => contains(word_set(), character),
        }
    }

    fn starts_name(&self, character: char) -> bool {
        match self.syntax {
            Go | DotNet => true,
            JavaScript | Python if !character.is_ascii() => has_property(character, "XID_Start"),
            Ruby if character == '-' => false,
            _ => !character.is_ascii_digit(),
        }
    }
}

/// The numbers of the groups that have this name.
pub(super) fn numbers_named(names: &[Option<String>], name: &str) -> Vec<u32> {
    let named = (1..)
        .zip(names)
        .filter(|(_, its)| its.as_deref() == Some(name));
    named.map(|(index, _)| index).collect()
}

fn has_property(character: char, name: &str) -> bool {
    cached(format!(r"\p{{{name}}}"), false).is_some_and(|set| contains(&set, character))
}

//! Printing what refers to groups, and the constructs that the parser spelled out.

use std::collections::{HashMap, HashSet};

use super::{Level, Printer};
use crate::Syntax::*;
use crate::{Condition, Construct, Kind, Node, WordTest};

/// The name of each named group, by its number.
pub(super) fn names(root: &Node) -> HashMap<u32, String> {
    let named = root.descendants().filter_map(|node| match &node.kind {
        Kind::Group { index, name, .. } => index.zip(name.clone()),
        _ => None,
    });
    named.collect()
}

/// Whether two branches have a group of the same number, which takes a branch reset to say.
pub(super) fn share_numbers(branches: &[Node]) -> bool {
    let mut seen = HashSet::new();
    let mut numbers = branches
        .iter()
        .flat_map(|branch| branch.groups_by_number().into_keys());
    numbers.any(|index| !seen.insert(index))
}

/// The test of a conditional, with its parentheses.
pub(super) fn condition(condition: Condition) -> String {
    match condition {
        Condition::Captured(index) => format!("({index})"),
        Condition::InCall(Some(index)) => format!("(R{index})"),
        Condition::InCall(None) => "(R)".to_owned(),
    }
}

impl Printer {
    pub(super) fn backreference(&self, index: u32) -> String {
        match self.required_name(index) {
            Some(name) => format!(r"\k<{name}>"),
            None => format!(r"\{index}"),
        }
    }

    pub(super) fn call(&self, index: u32) -> String {
        match (self.required_name(index), self.syntax) {
            (Some(name), _) => format!(r"\g<{name}>"),
            (None, Ruby) => format!(r"\g<{index}>"),
            _ if index == 0 => "(?R)".to_owned(),
            _ => format!("(?{index})"),
        }
    }

    pub(super) fn conditional(&self, [test, yes, no]: &[Node; 3]) -> String {
        let test = match test.kind {
            Kind::Condition(Condition::Captured(index))
                if self.syntax == Ruby && self.names.contains_key(&index) =>
            {
                format!("(<{}>)", self.names[&index])
            }
            Kind::Condition(test) => condition(test),
            _ => self.node(test).0,
        };
        let branch = |node: &Node| match node.kind {
            Kind::Empty => String::new(),
            _ => self.at(node, Level::Concat),
        };
        match no.kind {
            Kind::Empty => format!("(?{test}{})", branch(yes)),
            _ => format!("(?{test}{}|{})", branch(yes), branch(no)),
        }
    }

    /// How the dialect writes a construct, if it has it.
    pub(super) fn construct(&self, construct: Construct) -> Option<&'static str> {
        Some(match (construct, self.syntax) {
            (Construct::LineBreak, Regex | Boolean | Java | Ruby | Php) => r"\R",
            (Construct::Grapheme, Regex | Boolean | Java | Ruby | Php) => r"\X",
            (Construct::Fail, Regex | Boolean | Php) => "(*FAIL)",
            (Construct::SymbolStart, Emacs) => r"\_<",
            (Construct::SymbolEnd, Emacs) => r"\_>",
            (Construct::Word(WordTest::Boundary), Emacs) => r"\b",
            (Construct::Word(WordTest::NotBoundary), Emacs) => r"\B",
            (Construct::Word(WordTest::Start), Emacs) => r"\<",
            (Construct::Word(WordTest::End), Emacs) => r"\>",
            _ => return None,
        })
    }

    /// Ruby refers to a named group only by its name, and .NET numbers such groups last.
    fn required_name(&self, index: u32) -> Option<&String> {
        self.names
            .get(&index)
            .filter(|_| matches!(self.syntax, Ruby | DotNet))
    }
}

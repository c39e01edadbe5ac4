//! Prints a tree in a dialect, in a short form that parses to the same language.
//!
//! Only the language is kept: parentheses that the printer adds may capture. What a dialect cannot
//! spell (an intersection in Python, a large class in `textbook`) is written as `boolean` has it.

mod groups;
mod plain;
mod set;
mod tidy;

use std::cell::RefCell;
use std::collections::HashMap;
use std::mem::discriminant;

use crate::Syntax::{self, *};
use crate::sets::{self, Folding};
use crate::{Assertion, CharSet, Flags, Greed, Kind, Node, WordTest};
pub use set::{is_mark, is_visible};

/// The most that `textbook` spells out for one class or count, in bytes.
const MOST_SPELLED_OUT: usize = 2000;

/// `node` as a pattern. Outside `textbook`, the empty word is the empty string.
pub fn print(node: &Node, syntax: Syntax) -> String {
    print_with(node, syntax, Flags::of(syntax))
}

/// `node` as a pattern to be read with `flags` in force.
pub fn print_with(node: &Node, syntax: Syntax, flags: Flags) -> String {
    let node = tidy::tidy(node, syntax == Textbook);
    if matches!(syntax, Literal | Wildcard | Subsequence) {
        return plain::print(&node, syntax, flags)
            .unwrap_or_else(|| print_with(&node, Regex, flags));
    }
    let numbers_matter = |node: &Node| {
        matches!(
            node.kind,
            Kind::Backreference { .. }
                | Kind::Group {
                    stands_for: None,
                    ..
                }
        )
    };
    let printer = Printer {
        syntax,
        flags,
        numbers_matter: node.descendants().any(numbers_matter),
        names: groups::names(&node),
        printed_sets: RefCell::default(),
    };
    match node.kind {
        Kind::Empty if syntax != Textbook => String::new(),
        _ => printer.at(&node, Level::Alternation),
    }
}

/// A pattern for one character of `set`.
pub fn print_set(set: &CharSet, syntax: Syntax) -> String {
    print_set_with(set, syntax, Flags::of(syntax))
}

/// A pattern for one character of `set`, to be read with `flags` in force.
pub fn print_set_with(set: &CharSet, syntax: Syntax, flags: Flags) -> String {
    print_with(
        &Kind::Class {
            set: set.clone(),
            negated: false,
        }
        .into(),
        syntax,
        flags,
    )
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Alternation,
    Intersection,
    Concat,
    Repeat,
    Atom,
}

struct Printer {
    syntax: Syntax,
    flags: Flags,
    numbers_matter: bool,
    /// The name of each named group, by its number.
    names: HashMap<u32, String>,
    /// The latest classes: finding a short form is slow, and a pattern repeats its few.
    printed_sets: RefCell<Vec<(CharSet, (String, Level))>>,
}

impl Printer {
    fn at(&self, node: &Node, least: Level) -> String {
        let (text, level) = self.node(node);
        if level < least {
            self.parenthesized(&text)
        } else {
            text
        }
    }

    fn parenthesized(&self, text: &str) -> String {
        self.group(if self.numbers_matter { "?:" } else { "" }, text)
    }

    fn group(&self, prefix: &str, text: &str) -> String {
        match self.syntax {
            Emacs => format!(r"\({prefix}{text}\)"),
            Textbook if prefix == "?:" => format!("({text})"),
            _ => format!("({prefix}{text})"),
        }
    }

    fn node(&self, node: &Node) -> (String, Level) {
        let all = |parts: &[Node], level, between| {
            let texts: Vec<_> = parts.iter().map(|part| self.at(part, level)).collect();
            texts.join(between)
        };
        let inside =
            |prefix: &str, body: &Node| self.group(prefix, &self.at(body, Level::Alternation));
        let atom = match &node.kind {
            Kind::Alternation(branches) => {
                let bar = match self.syntax {
                    Textbook => "+",
                    Emacs => r"\|",
                    _ => "|",
                };
                let text = all(branches, Level::Alternation, bar);
                if matches!(self.syntax, Regex | Boolean | Php) && groups::share_numbers(branches) {
                    return (self.group("?|", &text), Level::Atom);
                }
                return (text, Level::Alternation);
            }
            Kind::Intersection(parts) => {
                return (all(parts, Level::Concat, "&"), Level::Intersection);
            }
            Kind::Concat(parts) => return (self.concat(parts), Level::Concat),
            Kind::Repeat { body, min, max, .. } if self.syntax == Textbook => {
                return self.textbook_repeat(body, *min, *max);
            }
            Kind::Repeat {
                body,
                min,
                max,
                greed,
                ..
            } => {
                return (
                    self.at(body, Level::Atom) + &self.quantifier(*min, *max, *greed),
                    Level::Repeat,
                );
            }
            Kind::Assertion(assertion) => return (self.assertion(*assertion), Level::Repeat),
            Kind::Look {
                body,
                behind,
                negated,
            } => {
                let prefix =
                    ["?=", "?!", "?<=", "?<!"][2 * usize::from(*behind) + usize::from(*negated)];
                return (inside(prefix, body), Level::Repeat);
            }
            Kind::Class { set, .. } => return self.set(set),
            Kind::Literal { value, ignore_case } => return self.literal(*value, *ignore_case),
            Kind::Empty if self.syntax == Textbook => "ε".to_owned(),
            Kind::Empty => self.parenthesized(""),
            Kind::Complement(body) => format!("~{}", inside("", body)),
            Kind::Atomic(body) => inside("?>", body),
            Kind::Group {
                body,
                name: Some(name),
                ..
            } => {
                let python = if matches!(self.syntax, Python | Go) {
                    "P"
                } else {
                    ""
                };
                inside(&format!("?{python}<{name}>"), body)
            }
            Kind::Group {
                body,
                stands_for: Some(construct),
                ..
            } => match self.construct(*construct) {
                Some(text) => text.to_owned(),
                None => return self.node(body),
            },
            Kind::Group { body, .. } => inside("", body),
            Kind::Backreference {
                index, ignore_case, ..
            } => self.with_case(*ignore_case, self.backreference(*index)),
            Kind::Call { index, .. } => self.call(*index),
            Kind::Conditional(parts) => self.conditional(parts),
            Kind::Condition(condition) => format!("(?{}|(?!))", groups::condition(*condition)),
            Kind::ResetStart => return (r"\K".to_owned(), Level::Repeat),
            Kind::SearchStart => return (r"\G".to_owned(), Level::Repeat),
            Kind::Verb(verb) => return (format!("(*{verb:?})").to_uppercase(), Level::Repeat),
            Kind::Opaque { .. } => "…".to_owned(),
        };
        (atom, Level::Atom)
    }

    fn concat(&self, parts: &[Node]) -> String {
        let mut text = String::new();
        for (index, part) in parts.iter().enumerate() {
            let next = self.at(part, Level::Concat);
            let needs_parentheses = match &part.kind {
                // In Emacs these are anchors only at the ends of a branch.
                Kind::Assertion(Assertion::LineStart(_)) => self.syntax == Emacs && index > 0,
                Kind::Assertion(Assertion::LineEnd(_)) => {
                    self.syntax == Emacs && index + 1 < parts.len()
                }
                // A digit would join the reference's number.
                Kind::Backreference { .. } => parts.get(index + 1).is_some_and(|after| {
                    self.at(after, Level::Concat)
                        .starts_with(|c: char| c.is_ascii_digit())
                }),
                _ => false,
            };
            let is_literal = |node: &Node| matches!(node.kind, Kind::Literal { .. });
            let continues_run = index > 0 && is_literal(part) && is_literal(&parts[index - 1]);
            if needs_parentheses {
                text += &self.parenthesized(&next);
            } else if continues_run
                && self.syntax != Textbook
                && let Some(rest) = next.strip_prefix("(?i:")
                && self
                    .at(&parts[index - 1], Level::Concat)
                    .starts_with("(?i:")
            {
                text.pop();
                text += rest;
            } else {
                text += &next;
            }
        }
        text
    }

    fn quantifier(&self, min: u32, max: Option<u32>, greed: Greed) -> String {
        let slash = if self.syntax == Emacs { r"\" } else { "" };
        let counts = match (min, max) {
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (0, Some(1)) => "?".to_owned(),
            (_, None) => format!("{slash}{{{min},{slash}}}"),
            (_, Some(max)) if max == min => format!("{slash}{{{min}{slash}}}"),
            (_, Some(max)) => format!("{slash}{{{min},{max}{slash}}}"),
        };
        let has_choice = max != Some(min) && !counts.starts_with('\\');
        match greed {
            Greed::Possessive => counts + "+",
            _ if has_choice && (greed == Greed::Lazy) != self.flags.swap_greed => counts + "?",
            _ => counts,
        }
    }

    fn textbook_repeat(&self, body: &Node, min: u32, max: Option<u32>) -> (String, Level) {
        let (text, level) = self.node(body);
        let wrapped = |least| {
            if level < least {
                format!("({text})")
            } else {
                text.clone()
            }
        };
        if text.len() * max.unwrap_or(min).saturating_sub(1) as usize > MOST_SPELLED_OUT {
            return (
                wrapped(Level::Atom) + &self.quantifier(min, max, Greed::Greedy),
                Level::Repeat,
            );
        }
        let required = wrapped(Level::Concat).repeat(min as usize);
        match max {
            None if min == 0 => (wrapped(Level::Atom) + "*", Level::Repeat),
            None => (required + &wrapped(Level::Atom) + "*", Level::Concat),
            Some(1) if min == 0 => (text + "+ε", Level::Alternation),
            Some(max) => (
                required + &format!("({text}+ε)").repeat((max - min) as usize),
                Level::Concat,
            ),
        }
    }

    fn assertion(&self, assertion: Assertion) -> String {
        let Printer { syntax, flags, .. } = *self;
        let text = match (assertion, syntax) {
            (Assertion::TextStart, Emacs) => r"\`",
            (Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_), Emacs) => r"\'",
            _ if discriminant(&assertion) == discriminant(&crate::perl::dollar(syntax, flags)) => {
                "$"
            }
            (Assertion::LineStart(_), _) if flags.multi_line => "^",
            (Assertion::TextStart, _) if !flags.multi_line => "^",
            (Assertion::LineStart(_), JavaScript) => "(?<!.)",
            (Assertion::LineEnd(_), JavaScript) => "(?!.)",
            (Assertion::LineStart(_), _) => "(?m:^)",
            (Assertion::LineEnd(_), _) => "(?m:$)",
            (Assertion::TextStart, JavaScript) => "(?<![^])",
            (Assertion::TextEnd, JavaScript) => "(?![^])",
            (Assertion::TextStart, _) => r"\A",
            (Assertion::TextEnd, Python) => r"\Z",
            (Assertion::TextEnd, _) => r"\z",
            (Assertion::TextEndOrFinalBreak(_), Python) => "(?-m:$)",
            (Assertion::TextEndOrFinalBreak(_), _) => r"\Z",
            (Assertion::Word { test, words }, _) => {
                let text = match (test, syntax) {
                    (WordTest::Boundary, _) => r"\b",
                    (WordTest::NotBoundary, _) => r"\B",
                    (WordTest::Start, Regex | Boolean | Rust | Emacs) => r"\<",
                    (WordTest::End, Regex | Boolean | Rust | Emacs) => r"\>",
                    (WordTest::StartHalf, Regex | Boolean | Rust) => r"\b{start-half}",
                    (WordTest::EndHalf, Regex | Boolean | Rust) => r"\b{end-half}",
                    (WordTest::StartHalf, Emacs) => r"\_<",
                    (WordTest::EndHalf, Emacs) => r"\_>",
                    (WordTest::Start, _) => r"\b(?=\w)",
                    (WordTest::End, _) => r"\b(?<=\w)",
                    (WordTest::StartHalf, _) => r"(?<!\w)",
                    (WordTest::EndHalf, _) => r"(?!\w)",
                };
                return match (syntax, words == crate::Words::Ascii, flags.unicode) {
                    (Regex | Boolean | Rust, true, true) => format!("(?-u:{text})"),
                    (Python, true, true) => format!("(?a:{text})"),
                    (Regex | Boolean | Rust | Python, false, false) => format!("(?u:{text})"),
                    (Java, false, false) => format!("(?U:{text})"),
                    _ => text.to_owned(),
                };
            }
        };
        text.to_owned()
    }

    fn literal(&self, value: char, ignore_case: bool) -> (String, Level) {
        let mut cases = sets::single(value);
        crate::case_fold(&mut cases);
        let is_cased = cases != sets::single(value);
        let lacks_flags = matches!(self.syntax, JavaScript | Emacs | Textbook)
            || !value.is_ascii()
                && Folding::of(
                    self.syntax,
                    Flags {
                        ignore_case: true,
                        ..self.flags
                    },
                ) == Folding::Ascii;
        if is_cased && ignore_case && !self.flags.ignore_case && lacks_flags {
            return self.set(&cases);
        }
        let text = set::character(value, self.syntax, self.flags);
        (
            if is_cased {
                self.with_case(ignore_case, text)
            } else {
                text
            },
            Level::Atom,
        )
    }

    /// Switches case folding for `text`, if it differs from the flag in force.
    fn with_case(&self, ignore_case: bool, text: String) -> String {
        match ignore_case {
            _ if ignore_case == self.flags.ignore_case
                || matches!(self.syntax, Emacs | Textbook) =>
            {
                text
            }
            true => format!("(?i:{text})"),
            false => format!("(?-i:{text})"),
        }
    }

    fn set(&self, set: &CharSet) -> (String, Level) {
        const REMEMBERED: usize = 16;
        let mut printed = self.printed_sets.borrow_mut();
        if let Some((_, known)) = printed
            .iter()
            .rev()
            .take(REMEMBERED)
            .find(|(known, _)| known == set)
        {
            return known.clone();
        }
        let new = self.new_set(set);
        printed.push((set.clone(), new.clone()));
        new
    }

    fn new_set(&self, set: &CharSet) -> (String, Level) {
        let mut folded = set.clone();
        Folding::of(self.syntax, self.flags).apply(&mut folded);
        let ignore_case = self.flags.ignore_case && folded == *set;
        let flags = Flags {
            ignore_case,
            ..self.flags
        };
        let size: usize = set.iter().map(|range| range.len()).sum();
        if self.syntax == Textbook && size <= MOST_SPELLED_OUT / 8 {
            let members = set::without_other_cases(set, self.syntax, flags);
            let members = members.iter().flat_map(|range| range.start()..=range.end());
            let members: Vec<_> = members
                .map(|member| set::character(member, Textbook, flags))
                .collect();
            return match members.len() {
                0 => ("∅".to_owned(), Level::Atom),
                1 => (members.concat(), Level::Atom),
                _ => (members.join("+"), Level::Alternation),
            };
        }
        let syntax = if self.syntax == Textbook {
            Regex
        } else {
            self.syntax
        };
        (
            self.with_case(ignore_case, set::class(set, syntax, flags)),
            Level::Atom,
        )
    }
}

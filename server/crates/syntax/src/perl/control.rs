//! Conditionals, and what PCRE writes with `(*`: options, verbs and the named lookarounds.

use super::Parser;
use super::group::{Opening, Start};
use super::reference::MOST_NAMESAKES;
use crate::Syntax::*;
use crate::reader::Parsed;
use crate::{CharSet, Condition, Construct, Greed, Kind, Node, Terminators, TokenKind, Verb};

pub(super) const NON_ATOMIC: &str = "a lookaround that can be backtracked into";

/// The test of a conditional.
enum Test {
    /// A test that has been read.
    Known(Node),
    /// `(?(DEFINE)…)`.
    Define,
    /// A lookaround, which is yet to be read.
    Lookaround,
    /// .NET takes any other pattern in parentheses for a lookahead.
    Expression,
}

impl Parser<'_> {
    /// Reads the options that may start a pattern, such as `(*UTF)`. Gives a node for one that is not modelled.
    pub(super) fn start_options(&mut self) -> Option<Node> {
        let mut unsupported = None;
        while matches!(self.syntax, Regex | Php) {
            let start = self.input.at;
            let option = self
                .input
                .rest()
                .strip_prefix("(*")
                .and_then(|rest| rest.split_once(')'));
            let Some((option, _)) = option else { break };
            let is_limit = |(name, count): (&str, &str)| {
                matches!(
                    name,
                    "LIMIT_DEPTH" | "LIMIT_HEAP" | "LIMIT_MATCH" | "LIMIT_RECURSION"
                ) && count.parse::<u32>().is_ok()
            };
            match option {
                "UTF" | "UTF8" => self.flags.unicode_case = true,
                "UCP" => self.flags.unicode = true,
                "ANYCRLF" => self.flags.terminators = Some(Terminators::CrOrLf),
                "CASELESS_RESTRICT" if self.syntax == Php => self.flags.restricts_case = true,
                "LF" => self.flags.terminators = None,
                "BSR_UNICODE" | "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR" | "NO_JIT"
                | "NO_START_OPT" => {}
                _ if option.split_once('=').is_some_and(is_limit) => {}
                "CR" | "CRLF" | "ANY" | "NUL" | "BSR_ANYCRLF" | "NOTEMPTY" | "NOTEMPTY_ATSTART"
                | "TURKISH_CASING" => {
                    let kind = Kind::Opaque {
                        description: format!("the option `(*{option})`"),
                    };
                    unsupported = Some(Node {
                        span: start..start + option.len() + 3,
                        kind,
                    });
                }
                _ => break,
            }
            self.input.at += option.len() + 3;
            self.input.token(start, TokenKind::Flag);
        }
        unsupported
    }

    /// Reads what follows `(*`.
    pub(super) fn after_star(&mut self, start: usize) -> Parsed<Start> {
        let name = self
            .input
            .take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        let has_colon = self.input.eat(":");
        let look = |behind, negated| Opening::Look { behind, negated };
        Ok(Start::Open(match name {
            "" if !has_colon => {
                return self.input.error(
                    start + 1,
                    r"`*` has nothing before it to repeat; write `\*` to match it",
                );
            }
            _ if !has_colon => return self.verb(start, name, false).map(Start::Whole),
            "pla" | "positive_lookahead" => look(false, false),
            "nla" | "negative_lookahead" => look(false, true),
            "plb" | "positive_lookbehind" => look(true, false),
            "nlb" | "negative_lookbehind" => look(true, true),
            "atomic" => Opening::Atomic,
            "napla"
            | "naplb"
            | "non_atomic_positive_lookahead"
            | "non_atomic_positive_lookbehind" => Opening::Opaque(NON_ATOMIC),
            "sr" | "asr" | "script_run" | "atomic_script_run" => {
                Opening::Opaque("a run of characters of one script")
            }
            "scs" | "scan_substring" if self.input.eat("(") => {
                self.input.take_through(')');
                Opening::Opaque("a test of the text that a group has captured")
            }
            _ => return self.verb(start, name, true).map(Start::Whole),
        }))
    }

    fn verb(&mut self, start: usize, name: &str, has_colon: bool) -> Parsed<Node> {
        let label = self.input.take_while(|c| has_colon && c != ')');
        if !self.input.eat(")") {
            return self.input.error(start, "this `(*` is never closed");
        }
        let kind = match name {
            "F" | "FAIL" => {
                return self.input.construct(
                    start,
                    TokenKind::Anchor,
                    Construct::Fail,
                    Node::class(CharSet::empty()),
                );
            }
            "ACCEPT" => Kind::Verb(Verb::Accept),
            "COMMIT" => Kind::Verb(Verb::Commit),
            "PRUNE" => Kind::Verb(Verb::Prune),
            "THEN" => Kind::Verb(Verb::Then),
            "SKIP" if label.is_empty() => Kind::Verb(Verb::Skip),
            "SKIP" => Kind::Opaque {
                description: "a skip to a named mark".into(),
            },
            "" | "MARK" if label.is_empty() => {
                return self
                    .input
                    .error(start, "a mark needs a name, as in `(*MARK:name)`");
            }
            "" | "MARK" => Kind::Empty,
            _ => {
                return self.input.error(
                    start,
                    format!("`(*{name}` is not a verb or a kind of group"),
                );
            }
        };
        Ok(self.input.leaf(start, TokenKind::Anchor, kind))
    }

    /// Reads a callout from after `(?C`. PHP sets no function for it to call, so it does nothing.
    pub(super) fn callout(&mut self, start: usize) -> Parsed<Start> {
        let is_well_formed = match self.input.peek() {
            Some(open) if "`'\"^%#${".contains(open) => {
                self.input.take();
                self.input
                    .take_through(if open == '{' { '}' } else { open })
                    .is_some()
            }
            _ => self.input.decimal().is_none_or(|number| number < 256),
        };
        if !is_well_formed || !self.input.eat(")") {
            return self.input.error(
                start,
                "a callout takes a number up to 255 or a quoted string, and then `)`",
            );
        }
        self.input.token(start, TokenKind::Comment);
        Ok(Start::Nothing)
    }

    /// Reads an extended class from after `(?[`. Only its brackets are checked.
    pub(super) fn extended_class(&mut self, start: usize) -> Parsed<Start> {
        let mut depth = 1;
        while depth > 0 {
            match self.input.take() {
                Some('\\') => _ = self.input.take(),
                Some('[') => {
                    depth += 1;
                    // A `]` that comes first is a member.
                    _ = self.input.eat("]") || self.input.eat("^]");
                }
                Some(']') => depth -= 1,
                Some(_) => {}
                None => break,
            }
        }
        if !self.input.eat(")") {
            return self
                .input
                .error(start, "this `(?[` is never closed with `])`");
        }
        let description = "a character of an extended class";
        Ok(Start::Whole(self.input.opaque(
            start,
            TokenKind::Class,
            description,
        )))
    }

    /// Reads a conditional from after `(?(`.
    pub(super) fn conditional(&mut self, start: usize) -> Parsed<Node> {
        let test = self.test(self.input.at - 1)?;
        let most_branches = if matches!(test, Test::Define) { 1 } else { 2 };
        let (test, mut branches) = self.enclosed(start, |parser| {
            let is_pattern = matches!(test, Test::Lookaround | Test::Expression);
            let outer = parser.tested_branches;
            parser.tested_branches = is_pattern.then_some(parser.input.depth);
            let test = match test {
                Test::Known(test) => Some(test),
                Test::Define => None,
                Test::Lookaround | Test::Expression => Some(parser.lookaround_test(&test)?),
            };
            let branches = parser.branches(|_| {})?;
            parser.tested_branches = outer;
            Ok((test, branches))
        })?;
        if branches.len() > most_branches {
            let message = [
                "`(?(DEFINE)…)` takes no `|`",
                "a conditional takes at most two branches",
            ];
            return self.input.error(start, message[most_branches - 1]);
        }
        let yes = branches.remove(0);
        let Some(test) = test else {
            let never = Node {
                span: yes.span.clone(),
                ..yes.repeated(0, Some(0), Greed::Greedy)
            };
            return Ok(self
                .input
                .node(start, never.standing_for(Construct::Definitions).kind));
        };
        let no = branches.pop().unwrap_or(Node {
            span: yes.span.end..yes.span.end,
            kind: Kind::Empty,
        });
        Ok(self
            .input
            .node(start, Kind::Conditional(Box::new([test, yes, no]))))
    }

    fn lookaround_test(&mut self, test: &Test) -> Parsed<Node> {
        let start = self.input.at;
        if let Test::Expression = test {
            self.input.take();
            return self.rest_of_group(
                start,
                Opening::Look {
                    behind: false,
                    negated: false,
                },
            );
        }
        match self.group()? {
            Some(node) if matches!(node.kind, Kind::Look { .. }) => Ok(node),
            Some(node)
                if self.syntax == DotNet
                    && !matches!(node.kind, Kind::Group { index: Some(_), .. }) =>
            {
                Ok(self.input.node(start, node.ahead().kind))
            }
            _ => self.input.error(
                start,
                "a condition must be a lookaround, or the number or name of a group",
            ),
        }
    }

    /// Reads a test from after its `(`, which is at `open`. A test that is a pattern is left unread.
    fn test(&mut self, open: usize) -> Parsed<Test> {
        let is_pcre = matches!(self.syntax, Regex | Php);
        if is_pcre && self.input.sees("*")
            || (is_pcre || self.syntax == DotNet) && self.input.sees("?")
        {
            self.input.at = open;
            return Ok(Test::Lookaround);
        }
        let Some(written) = self.input.take_through(')') else {
            return self
                .input
                .error(open, "this condition is never closed with `)`");
        };
        let unquoted = [("<", '>'), ("'", '\'')]
            .iter()
            .find_map(|(first, last)| written.strip_prefix(first)?.strip_suffix(*last));
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_name = self
            .groups
            .all()
            .is_some_and(|all| all.iter().flatten().any(|name| name == written));
        let conditions = match (self.syntax, written.strip_prefix('R')) {
            _ if is_pcre && written == "DEFINE" => return Ok(Test::Define),
            (Php, _) if written.starts_with("VERSION=") || written.starts_with("VERSION>=") => {
                let description = "a test of PCRE's version".into();
                return Ok(Test::Known(
                    self.input.node(open, Kind::Opaque { description }),
                ));
            }
            (Regex | Php, Some("" | "0")) if !is_name => vec![Condition::InCall(None)],
            (Regex | Php, Some(group))
                if !is_name && (is_number(group) || group.starts_with('&')) =>
            {
                let numbers = self.numbers_of(open, group.trim_start_matches('&'))?;
                numbers
                    .into_iter()
                    .map(|index| Condition::InCall(Some(index)))
                    .collect()
            }
            (DotNet, _) if !is_name && !is_number(written) => {
                self.input.at = open;
                return Ok(Test::Expression);
            }
            (Ruby, _) if unquoted.is_none() && !is_number(written) => {
                return self
                    .input
                    .error(open, "Ruby writes a condition as `(1)` or `(<name>)`");
            }
            (Python | DotNet, _) => self
                .numbers_of(open, written)?
                .into_iter()
                .map(Condition::Captured)
                .collect(),
            _ => self
                .numbers_of(open, unquoted.unwrap_or(written))?
                .into_iter()
                .map(Condition::Captured)
                .collect(),
        };
        let mut tests: Vec<Node> = conditions
            .into_iter()
            .map(|condition| self.input.node(open, Kind::Condition(condition)))
            .collect();
        // Of several groups with one name, any will do.
        let test = match tests.len() {
            1 => tests.remove(0),
            2..=MOST_NAMESAKES => self.input.node(open, Kind::Alternation(tests)).ahead(),
            _ => Kind::Opaque {
                description: "a condition on so many groups of one name".into(),
            }
            .into(),
        };
        Ok(Test::Known(self.input.node(open, test.kind)))
    }
}

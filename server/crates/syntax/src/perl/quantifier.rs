//! `*`, `+`, `?` and `{m,n}`.

use super::Parser;
use super::validate::GO_MAX_COUNT;
use crate::Syntax::{self, *};
use crate::reader::{Counts, Parsed};
use crate::{Assertion, Construct, Greed, Kind, Node, Verb, WordTest};

impl Parser<'_> {
    /// Applies the quantifiers that follow `node`.
    pub(super) fn quantified(&mut self, mut node: Node) -> Parsed<Node> {
        let mut is_quantified = false;
        loop {
            self.skip_ignored()?;
            let start = self.input.at;
            if self.quoting {
                return Ok(node);
            }
            // Java takes a second count for a repetition of the empty word.
            if self.syntax == Java && is_quantified && self.input.sees("{") {
                return Ok(node);
            }
            let Some(counts) = self.counts()? else {
                return Ok(node);
            };
            self.check_repeatable(&node, start)?;
            if let Some(max) = max_count(self.syntax)
                && counts.1.unwrap_or(counts.0) > max
            {
                return self.input.error(
                    start,
                    format!("{} allows no count over {max}", self.syntax.title()),
                );
            }
            let greed = self.greed(start);
            is_quantified = true;
            node = self
                .input
                .repeat(node, start, counts, greed, self.syntax.iteration())?;
        }
    }

    /// Reads a quantifier without its `?` or `+`, if one is next.
    pub(super) fn counts(&mut self) -> Parsed<Option<Counts>> {
        let counts = match self.input.peek() {
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('?') => (0, Some(1)),
            Some('{') => return self.braces(),
            _ => return Ok(None),
        };
        self.input.take();
        Ok(Some(counts))
    }

    /// Whether a quantifier is next.
    pub(super) fn sees_counts(&mut self) -> bool {
        let start = self.input.at;
        let counts = self.counts();
        self.input.at = start;
        matches!(counts, Ok(Some(_)))
    }

    fn braces(&mut self) -> Parsed<Option<Counts>> {
        let start = self.input.at;
        self.input.take();
        let min = self.count();
        let comma = self.input.eat(",");
        let max = if comma { self.count() } else { min };
        let complete = match self.syntax {
            _ if min.is_some() => true,
            Python => comma,
            Regex | Ruby | Php => max.is_some(),
            _ => false,
        };
        if complete && self.input.eat("}") {
            return Ok(Some((min.unwrap_or(0), max)));
        }
        if matches!(self.syntax, Rust | Java) || self.is_strict_javascript() {
            return self.input.error(
                start,
                r"this `{` starts no count such as `{2,5}`; write `\{` to match a brace",
            );
        }
        self.input.at = start;
        Ok(None)
    }

    fn count(&mut self) -> Option<u32> {
        let spaced =
            matches!(self.syntax, Regex | Rust) || self.syntax == Java && self.flags.verbose;
        // Java wants a digit right after the brace.
        if self.syntax != Java || !self.input.text[..self.input.at].ends_with('{') {
            self.input.take_while(|c| spaced && c.is_whitespace());
        }
        // Go takes no count with a leading zero.
        if self.syntax == Go && matches!(self.input.rest().as_bytes(), [b'0', b'0'..=b'9', ..]) {
            return None;
        }
        let count = self.input.decimal();
        self.input.take_while(|c| spaced && c.is_whitespace());
        count
    }

    fn greed(&mut self, start: usize) -> Greed {
        // Ruby reads `a{2}?` and `a{2,3}+` as two quantifiers.
        let written = self.input.since(start);
        let ruby_count = self.syntax == Ruby && written.starts_with('{');
        while self.flags.verbose && matches!(self.syntax, Java | Php | DotNet) && self.skip_blank()
        {
        }
        let possessive = matches!(self.syntax, Regex | Python | Java | Ruby | Php) && !ruby_count;
        if possessive && self.input.eat("+") {
            return Greed::Possessive;
        }
        let marked = (!ruby_count || written.contains(',')) && self.input.eat("?");
        if marked == self.flags.swap_greed {
            Greed::Greedy
        } else {
            Greed::Lazy
        }
    }

    fn check_repeatable(&self, node: &Node, start: usize) -> Parsed<()> {
        let written = self.input.since(start);
        let stacks = !matches!(self.syntax, JavaScript | Python | Go | Java | Php | DotNet);
        let problem = match (&node.kind, self.syntax) {
            (Kind::Repeat { .. }, _) if !stacks => {
                "follows another quantifier; put the first in a group, `(?:…)`"
            }
            (
                Kind::Assertion(Assertion::Word {
                    test: WordTest::Start | WordTest::End,
                    ..
                }),
                Php,
            ) => return Ok(()),
            (
                Kind::Assertion(_) | Kind::ResetStart | Kind::SearchStart,
                JavaScript | Python | Php,
            ) => "cannot repeat an anchor",
            (Kind::Verb(Verb::Accept), _) => return Ok(()),
            (
                Kind::Verb(_)
                | Kind::Empty
                | Kind::Group {
                    stands_for: Some(Construct::Fail),
                    ..
                },
                Regex | Php,
            ) => "cannot repeat a verb",
            (Kind::Look { behind, .. }, JavaScript) if *behind || self.flags.unicode => {
                "cannot repeat a lookaround"
            }
            _ => return Ok(()),
        };
        self.input.error(start, format!("`{written}` {problem}"))
    }

    pub(super) fn nothing_to_repeat(&mut self, start: usize) -> Parsed<Node> {
        let written = self.input.since(start);
        if self.syntax == Php && written.starts_with("{,") {
            // Before PHP 8.4 this is no count.
            self.input.at = start + 1;
            return Ok(self.literal(start, '{'));
        }
        if self.syntax == Java && written.starts_with('{') {
            // Java repeats the empty word.
            self.input.at = start;
            return Ok(self.input.node(start, Kind::Empty));
        }
        self.input.error(
            start,
            format!(r"`{written}` has nothing before it to repeat; write `\{written}` to match it"),
        )
    }
}

/// The greatest count that a host accepts, if it has a limit of its own.
fn max_count(syntax: Syntax) -> Option<u32> {
    match syntax {
        Go => Some(GO_MAX_COUNT),
        Php => Some(65_535),
        Ruby => Some(100_000),
        _ => None,
    }
}

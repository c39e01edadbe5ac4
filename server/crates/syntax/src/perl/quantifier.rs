//! `*`, `+`, `?` and `{m,n}`.

use super::Parser;
use crate::Syntax::*;
use crate::reader::{Counts, Parsed};
use crate::{Greed, Kind, Node};

/// The greatest count that Go accepts.
const GO_MAX_COUNT: u32 = 1000;

impl Parser<'_> {
    /// Applies the quantifiers that follow `node`.
    pub(super) fn quantified(&mut self, mut node: Node) -> Parsed<Node> {
        loop {
            self.skip_ignored()?;
            let start = self.input.at;
            if self.quoting {
                return Ok(node);
            }
            let Some(counts) = self.counts()? else {
                return Ok(node);
            };
            self.check_repeatable(&node, start)?;
            if self.syntax == Go && counts.1.unwrap_or(counts.0) > GO_MAX_COUNT {
                return self
                    .input
                    .error(start, format!("Go allows no count over {GO_MAX_COUNT}"));
            }
            let greed = self.greed(start);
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
        self.input.take_while(|c| spaced && c.is_whitespace());
        let count = self.input.decimal();
        self.input.take_while(|c| spaced && c.is_whitespace());
        count
    }

    fn greed(&mut self, start: usize) -> Greed {
        // Ruby reads `a{2}?` and `a{2,3}+` as two quantifiers.
        let written = self.input.since(start);
        let ruby_count = self.syntax == Ruby && written.starts_with('{');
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
        let stacks = match self.syntax {
            JavaScript | Python | Go => false,
            Java | Php => written.starts_with('{'),
            _ => true,
        };
        let problem = match (&node.kind, self.syntax) {
            (Kind::Repeat { .. }, _) if !stacks => {
                "follows another quantifier; put the first in a group, `(?:…)`"
            }
            (Kind::Assertion(_), JavaScript | Python) => "cannot repeat an anchor",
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

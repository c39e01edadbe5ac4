//! Flags within a pattern: `(?i)` and `(?i-s:…)`.

use super::Parser;
use super::group::{Opening, Start};
use crate::Syntax::*;
use crate::flags::ASCII_CLASSES;
use crate::reader::Parsed;
use crate::{Node, TokenKind};

impl Parser<'_> {
    /// Reads flags from after `(?`, through the `:` or `)` that ends them.
    pub(super) fn modifiers(&mut self, start: usize) -> Parsed<Start> {
        let resets = matches!(self.syntax, Regex | Php) && self.input.eat("^");
        if resets {
            "imnrsx"
                .chars()
                .for_each(|letter| _ = self.flags.set(Php, letter, false));
        }
        let (first, mut on, mut has_double_x) = (self.input.at, true, false);
        let end = loop {
            while self.syntax == Java && self.flags.verbose && self.skip_blank() {}
            let at = self.input.at;
            match self.input.take() {
                None => return self.input.error(start, "this `(?` is never closed"),
                Some(end @ (':' | ')')) => break end,
                Some('-') if on && !resets || matches!(self.syntax, Ruby | DotNet) => on = false,
                Some('+') if self.syntax == DotNet => on = true,
                Some('a') if self.syntax == Php => {
                    let only = self.input.peek().filter(|it| ASCII_CLASSES.contains(it));
                    self.input.at += usize::from(only.is_some());
                    self.flags.set_ascii_classes(only, on);
                }
                Some('x') if self.syntax == Php && on => {
                    has_double_x |= self.input.since(first).ends_with("xx");
                    (self.flags.verbose, self.flags.verbose_classes) = (true, has_double_x);
                }
                Some(letter)
                    if self.syntax == DotNet
                        && self.flags.set(DotNet, letter.to_ascii_lowercase(), on) => {}
                Some(letter) if self.flags.set(self.syntax, letter, on) => {}
                Some(other) => {
                    let title = self.syntax.title();
                    return self.input.error(
                        at,
                        format!("`{other}` is not a flag or a kind of group in {title}"),
                    );
                }
            }
        };
        let letters = &self.input.text[first..self.input.at - 1];
        if let Some(problem) = self.fault_in_letters(letters).filter(|_| !resets) {
            return self.input.error(start, problem);
        }
        let problem = match self.syntax {
            DotNet if self.tested_branches == Some(self.input.depth) => {
                ".NET takes no flags directly in this conditional; put them in a group, `(?:…)`"
            }
            _ if end == ':' => return Ok(Start::Open(Opening::Plain)),
            JavaScript => "JavaScript takes flags after the literal, or for a group as in `(?i:…)`",
            Python if !on => "Python turns a flag off only for a group, as in `(?-i:…)`",
            Python if self.has_begun => {
                "in Python these flags must start the pattern; for a part of it write `(?i:…)`"
            }
            _ => {
                self.input.token(start, TokenKind::Flag);
                return match self.syntax {
                    Ruby if self.has_begun => self.rest_as_group(start).map(Start::Whole),
                    _ => Ok(Start::Nothing),
                };
            }
        };
        self.input.error(start, problem)
    }

    /// In Ruby, flags open a group that lasts as long as the one around them, so `a(?i)b|c` is `a(?i:b|c)`.
    fn rest_as_group(&mut self, start: usize) -> Parsed<Node> {
        self.input.enter(start)?;
        let body = self.alternation()?;
        self.input.leave();
        Ok(self.input.node(body.span.start, body.grouped().kind))
    }

    fn fault_in_letters(&self, letters: &str) -> Option<&'static str> {
        let (set, cleared) = letters.split_once('-').unwrap_or((letters, ""));
        let repeats = || {
            letters
                .char_indices()
                .any(|(at, letter)| letters[..at].contains(letter))
        };
        Some(match self.syntax {
            Regex | JavaScript | Python | Rust | Ruby | DotNet if letters.is_empty() => {
                "`(?)` names no flag"
            }
            Python | Go if letters.ends_with('-') => "no flag follows the `-`",
            JavaScript if letters == "-" => "no flag follows the `-`",
            JavaScript if repeats() => "a flag is given twice",
            Python if cleared.contains(['a', 'u', 'L']) => "Python cannot turn off `a`, `u` or `L`",
            Ruby if cleared.contains(['a', 'u', 'd']) => "Ruby cannot turn off `a`, `d` or `u`",
            Python if "auL".chars().filter(|&letter| set.contains(letter)).count() > 1 => {
                "the flags `a`, `u` and `L` exclude each other"
            }
            Python if set.chars().any(|letter| cleared.contains(letter)) => {
                "a flag is turned both on and off"
            }
            _ => return None,
        })
    }
}

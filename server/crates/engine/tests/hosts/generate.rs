//! Random patterns, valid and invalid, and texts for them.

use derivex_engine::Syntax::{self, *};
use fastrand::Rng;

use crate::vocabulary::{self, Vocabulary};

#[derive(Clone, Debug)]
pub struct Case {
    pub flags: String,
    pub pattern: String,
    pub texts: Vec<String>,
}

/// Characters on which the dialects disagree: line terminators, spaces, marks, digits and cases.
const TRICKY: &str = "\n\n\n\r\r\t\x0b\x0c\x1c\x08\x01   __--..$[]{}\\&^:<,#/019cfkKsSzABpxé\
    éÉωΩж中٣²€\u{a0}\u{85}\u{2028}\u{feff}\u{301}\u{200d}\u{212a}\u{17f}😀🇫🇷ᄀ가";

pub fn cases(syntax: Syntax, seed: u64, count: usize) -> Vec<Case> {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        syntax,
        own: vocabulary::of(syntax),
        foreign: vocabulary::all(),
    };
    (0..count).map(|_| generator.case()).collect()
}

struct Generator {
    random: Rng,
    syntax: Syntax,
    own: Vocabulary,
    /// What the other dialects write, which this one may refuse or read in another way.
    foreign: Vocabulary,
}

impl Generator {
    fn case(&mut self) -> Case {
        let flags = self.pick(|words| &words.flags, 0).replace('-', "");
        let mut pattern = match self.random.usize(..10) {
            0..2 => self.atom(0) + &self.quantifier(),
            2..4 => self.class(1),
            4..6 => self.structure(3),
            _ => self.alternation(2),
        };
        // A slip in `regex` would only show that it is more lenient than PCRE.
        if self.random.usize(..6) == 0 && self.syntax != Regex {
            pattern = self.mutated(&pattern);
        }
        let texts = (0..10).map(|_| self.text(&pattern)).collect();
        Case {
            flags,
            pattern,
            texts,
        }
    }

    /// One of the dialect's own words or, so many times in a hundred, another dialect's.
    fn pick(&mut self, list: fn(&Vocabulary) -> &Vec<String>, foreign_percent: usize) -> String {
        let is_foreign =
            self.random.usize(..100) < foreign_percent && !matches!(self.syntax, Regex);
        let words = list(if is_foreign { &self.foreign } else { &self.own });
        words[self.random.usize(..words.len())].clone()
    }

    fn bar(&self) -> &'static str {
        if self.syntax == Emacs { r"\|" } else { "|" }
    }

    fn alternation(&mut self, depth: usize) -> String {
        let count = [1, 1, 1, 2, 2, 3][self.random.usize(..6)];
        let branch = |_| {
            (0..self.random.usize(..4))
                .map(|_| self.atom(depth) + &self.quantifier())
                .collect()
        };
        (0..count)
            .map(branch)
            .collect::<Vec<String>>()
            .join(self.bar())
    }

    fn atom(&mut self, depth: usize) -> String {
        match self.random.usize(..10) {
            0..3 if depth > 0 => {
                let opening = self.pick(|words| &words.openings, 8);
                let body = self.alternation(depth - 1);
                self.closed(opening + &body)
            }
            0..5 => self
                .random
                .choice(["a", "a", "b", "b", "."])
                .unwrap()
                .into(),
            5 => self.class(1),
            _ => self.pick(|words| &words.atoms, 10),
        }
    }

    fn closed(&self, group: String) -> String {
        group + if self.syntax == Emacs { r"\)" } else { ")" }
    }

    fn quantifier(&mut self) -> String {
        if self.random.usize(..3) > 0 {
            return String::new();
        }
        self.pick(|words| &words.quantifiers, 10)
    }

    fn class(&mut self, depth: usize) -> String {
        let mut class = String::from(if self.random.usize(..4) == 0 {
            "[^"
        } else {
            "["
        });
        for _ in 0..self.random.usize(1..5) {
            class += &match self.random.usize(..20) {
                0 if depth > 0 && self.syntax != Regex => self.class(depth - 1),
                1 if self.syntax != Regex => self.pick(|words| &words.atoms, 10),
                _ => self.pick(|words| &words.members, 10),
            };
        }
        class + "]"
    }

    /// A pattern over two letters that is all groups, loops and references, so that it often matches.
    fn structure(&mut self, depth: usize) -> String {
        let mut pattern = String::new();
        for _ in 0..self.random.usize(1..4) {
            pattern += &match self.random.usize(..10) {
                0..4 if depth > 0 => {
                    let opening = match self.random.bool() {
                        true => self.own.openings[0].clone(),
                        false => self.pick(|words| &words.openings, 0),
                    };
                    let body = self.structure(depth - 1);
                    self.closed(opening + &body)
                }
                4 => self.pick(|words| &words.references, 0),
                _ => self.random.choice(["a", "b"]).unwrap().into(),
            };
            pattern += &match self.random.usize(..8) {
                0..3 => self.pick(|words| &words.quantifiers, 0),
                3 => self.bar().into(),
                _ => String::new(),
            };
        }
        pattern
    }

    fn mutated(&mut self, pattern: &str) -> String {
        let mut characters: Vec<char> = pattern.chars().collect();
        let at = self.random.usize(..=characters.len());
        if self.random.bool() && at < characters.len() {
            characters.remove(at);
        } else {
            characters.insert(
                at,
                self.random
                    .choice(r"\()[]{}|*+?^$-<>:=!,1a #".chars().collect::<Vec<_>>())
                    .unwrap(),
            );
        }
        characters.into_iter().collect()
    }

    fn text(&mut self, pattern: &str) -> String {
        let (tricky, written): (Vec<char>, Vec<char>) =
            (TRICKY.chars().collect(), pattern.chars().collect());
        let plain_share = self.random.choice([2, 6, 10]).unwrap();
        let length = self.random.usize(..8);
        let piece = |_| match self.random.usize(..10) {
            roll if roll < plain_share => self.random.choice(['a', 'b']).unwrap().to_string(),
            _ if self.random.usize(..10) == 0 => "\r\n".into(),
            _ if self.random.usize(..4) == 0 => {
                self.random.choice(&written).unwrap_or(&'a').to_string()
            }
            _ => self.random.choice(&tricky).unwrap().to_string(),
        };
        (0..length).map(piece).collect()
    }
}

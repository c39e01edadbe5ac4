//! Strings that match and near misses that do not.
//!
//! They are guessed from the tree, which gives strings that look like real ones where the shortest
//! words would all be `a` and `0`. The engine then has the last word on each.

use std::collections::HashMap;

use derivex_automata::{Budget, shortest_word};
use derivex_engine::Cancel;
use derivex_syntax::{CharSet, Kind, Node, Syntax, contains, is_visible};
use serde::Serialize;

use crate::matcher::Matcher;
use crate::subject::Subject;
use derivex_literals::Anchoring;

/// How many of each kind are shown.
const WANTED: usize = 3;
/// How many guesses are made at a match.
const GUESSES: u32 = 40;
/// The most bytes in an example.
const LONGEST: usize = 160;

/// Strings that the engine has tried.
#[derive(Debug, Default, Serialize)]
pub struct Examples {
    /// Each matches whole or, where a lookaround needs text around it, holds a match.
    pub matching: Vec<String>,
    /// None holds a match.
    pub failing: Vec<String>,
}

impl Subject<'_> {
    pub(super) fn examples(&self, cancel: &Cancel) -> Examples {
        if !self.is_tractable() {
            return Examples::default();
        }
        let matcher = |anchoring| Matcher::new(self, self.root(), anchoring);
        let (Ok(whole), Ok(in_use)) = (matcher(Anchoring::Whole), matcher(self.anchoring)) else {
            return Examples::default();
        };
        let verdict = |matcher: &Matcher, text: &str| {
            matcher.find(text, cancel).ok().map(|found| found.is_some())
        };
        let guesses: Vec<_> = (0..GUESSES)
            .filter_map(|round| Guess::new(self.root(), round))
            .collect();
        let mut matching = Vec::new();
        let texts = || guesses.iter().map(|guess| guess.text.clone());
        keep(&mut matching, texts(), |text| {
            !text.is_empty() && verdict(&whole, text) == Some(true)
        });
        if self
            .root()
            .descendants()
            .any(|node| matches!(node.kind, Kind::Look { .. }))
        {
            keep(&mut matching, texts(), |text| {
                !text.is_empty() && verdict(&in_use, text) == Some(true)
            });
        }
        if matching.is_empty() {
            let budget = Budget::states(2000).cancelled_by(cancel.clone());
            let shortest = shortest_word(self.root(), &budget).ok().flatten();
            keep(&mut matching, shortest, |text| {
                text.len() <= LONGEST && verdict(&whole, text) == Some(true)
            });
        }
        keep(&mut matching, [String::new()], |text| {
            verdict(&whole, text) == Some(true)
        });

        let mut failing = Vec::new();
        let good: Vec<_> = matching
            .iter()
            .filter_map(|text| guesses.iter().find(|guess| guess.text == *text))
            .collect();
        // In a course, a word is over the expression's own alphabet.
        let is_word = |text: &str| {
            self.syntax != Syntax::Textbook || text.chars().all(|c| self.source.contains(c))
        };
        let fails =
            |text: &str| !text.is_empty() && is_word(text) && verdict(&in_use, text) == Some(false);
        // One miss of each kind says more than three of one.
        for kind in 0..Guess::KINDS_OF_MISS {
            let mut rotated = good
                .iter()
                .cycle()
                .skip(kind)
                .take(good.len())
                .flat_map(|guess| guess.misses(kind));
            let miss = rotated.find(|text| !failing.contains(text) && fails(text));
            keep(&mut failing, miss, |_| true);
        }
        keep(&mut failing, texts(), fails);
        Examples { matching, failing }
    }
}

/// Adds the new `candidates` that pass `test`, until there are enough.
fn keep(
    kept: &mut Vec<String>,
    candidates: impl IntoIterator<Item = String>,
    test: impl Fn(&str) -> bool,
) {
    for candidate in candidates {
        if kept.len() < WANTED && !kept.contains(&candidate) && test(&candidate) {
            kept.push(candidate);
        }
    }
}

/// A string that may match, written by walking the tree.
struct Guess {
    text: String,
    /// Round 0 takes every option, round 1 none, and the others toss coins.
    round: u32,
    random: u64,
    /// How many characters were drawn from classes, so that they run `abc` and `123`.
    drawn: usize,
    groups: HashMap<u32, String>,
    /// What lookaheads want to come next.
    ahead: String,
    /// The characters written for each literal, class or repeated class.
    pieces: Vec<std::ops::Range<usize>>,
    fuel: usize,
}

impl Guess {
    const KINDS_OF_MISS: usize = 6;

    fn new(root: &Node, round: u32) -> Option<Guess> {
        let mut guess = Guess {
            text: String::new(),
            round,
            random: u64::from(round).wrapping_mul(0x9e37_79b9_7f4a_7c15),
            drawn: 0,
            groups: HashMap::new(),
            ahead: String::new(),
            pieces: Vec::new(),
            fuel: 20 * LONGEST,
        };
        guess.write(root)?;
        guess.text += &std::mem::take(&mut guess.ahead);
        Some(guess)
    }

    fn toss(&mut self, sides: usize) -> usize {
        self.random = self
            .random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) as usize % sides.max(1)
    }

    fn write(&mut self, node: &Node) -> Option<()> {
        self.fuel = self
            .fuel
            .checked_sub(1)
            .filter(|_| self.text.len() <= LONGEST)?;
        let start = self.text.len();
        match &node.kind {
            Kind::Literal {
                value,
                ignore_case: true,
            } if self.round == 2 && value.is_ascii_lowercase() => {
                self.push(value.to_ascii_uppercase())
            }
            Kind::Literal { value, .. } => self.push(*value),
            Kind::Class { set, .. } => {
                let wanted = self
                    .ahead
                    .chars()
                    .next()
                    .filter(|&next| contains(set, next));
                let character = wanted.or_else(|| self.draw(set))?;
                self.push(character);
            }
            Kind::Concat(parts) => return parts.iter().try_for_each(|part| self.write(part)),
            Kind::Alternation(branches) => {
                let branch = if self.round < 3 {
                    self.round as usize % branches.len()
                } else {
                    self.toss(branches.len())
                };
                return self.write(&branches[branch]);
            }
            Kind::Intersection(parts) => {
                let mut plain = parts
                    .iter()
                    .filter(|part| !matches!(part.kind, Kind::Complement(_)))
                    .cycle();
                return self.write(plain.nth(self.round as usize).unwrap_or(&parts[0]));
            }
            Kind::Complement(_) => (0..self.toss(4)).for_each(|at| self.push(['x', 'y', 'z'][at])),
            Kind::Repeat { body, min, max, .. } => {
                let pieces = self.pieces.len();
                (0..self.times(body, *min, *max)).try_for_each(|_| self.write(body))?;
                if !body.children().is_empty() {
                    return Some(());
                }
                self.pieces.truncate(pieces);
            }
            Kind::Group { body, index, .. } => {
                self.write(body)?;
                self.groups
                    .extend(index.map(|index| (index, self.text[start..].to_owned())));
                return Some(());
            }
            Kind::Atomic(body) => return self.write(body),
            Kind::Look {
                body,
                behind: true,
                negated: false,
            } if self.text.is_empty() => return self.write(body),
            Kind::Look {
                body,
                behind: false,
                negated: false,
            } => {
                let (earlier, pieces) = (std::mem::take(&mut self.ahead), self.pieces.len());
                self.write(body)?;
                self.ahead = earlier + &self.text.split_off(start);
                self.pieces.truncate(pieces);
            }
            Kind::Backreference { index, .. } => self
                .groups
                .get(index)
                .cloned()
                .unwrap_or_default()
                .chars()
                .for_each(|c| self.push(c)),
            Kind::Opaque { .. } | Kind::Call { .. } | Kind::Conditional(_) => return None,
            Kind::Empty
            | Kind::Assertion(_)
            | Kind::Look { .. }
            | Kind::Condition(_)
            | Kind::ResetStart
            | Kind::SearchStart
            | Kind::Verb(_) => {}
        }
        if self.text.len() > start {
            self.pieces.push(start..self.text.len());
        }
        Some(())
    }

    fn push(&mut self, character: char) {
        self.text.push(character);
        if self.ahead.starts_with(character) {
            self.ahead.remove(0);
        }
    }

    fn times(&mut self, body: &Node, min: u32, max: Option<u32>) -> u32 {
        let is_run = matches!(&body.kind, Kind::Class { set, .. } if contains(set, 'a') || contains(set, 'A') || contains(set, '1'));
        let wanted = match self.round {
            0 if is_run => 3,
            0 => 1,
            1 if is_run && max != Some(1) && min > 0 => 2,
            1 => 0,
            _ if is_run => 1 + self.toss(4) as u32,
            _ => self.toss(3) as u32,
        };
        wanted.clamp(min, max.unwrap_or(u32::MAX))
    }

    /// A member of `set` that is easy to read.
    fn draw(&mut self, set: &CharSet) -> Option<char> {
        const LOWER: &str = "abcdefghijklmnopqrstuvwxyz";
        const UPPER: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
        const DIGITS: &str = "1234567890";
        const SCRIPTS: [&str; 6] = ["éàüñ", "αβγδ", "абвг", "中文字", "あいう", "한글"];
        const OTHERS: &str = " -._/,:;+=!?@#$%&*()<>[]{}'\"|~^\\`\t\n\r";
        let families = match self.round % 3 {
            0 => [LOWER, UPPER, DIGITS],
            1 => [UPPER, LOWER, DIGITS],
            _ if self.toss(2) == 0 => [DIGITS, LOWER, UPPER],
            _ => [LOWER, DIGITS, UPPER],
        };
        let members =
            |family: &str| -> Vec<char> { family.chars().filter(|&c| contains(set, c)).collect() };
        let others = members(OTHERS);
        let scripts = SCRIPTS.into_iter().filter(|_| others.is_empty());
        if let Some(members) = families
            .into_iter()
            .chain(scripts)
            .map(members)
            .find(|members| !members.is_empty())
        {
            self.drawn += 1;
            return Some(members[(self.drawn - 1 + 3 * self.round as usize) % members.len()]);
        }
        let choice = if contains(set, ' ') || contains(set, '\n') {
            0
        } else {
            self.round as usize % others.len().max(1)
        };
        let all = || set.iter().flat_map(|range| range.start()..=range.end());
        let readable = || {
            all()
                .take(2000)
                .filter(|&c| is_visible(c))
                .take(8)
                .collect::<Vec<_>>()
        };
        others.get(choice).copied().or_else(|| {
            let readable = readable();
            readable
                .get(self.toss(readable.len()))
                .copied()
                .or_else(|| all().next())
        })
    }

    /// Small changes of one kind, which may spoil the match.
    fn misses(&self, kind: usize) -> Vec<String> {
        let text = &self.text;
        let with = |span: std::ops::Range<usize>, new: &str| {
            format!("{}{new}{}", &text[..span.start], &text[span.end..])
        };
        let last_of =
            |piece: &std::ops::Range<usize>| text.floor_char_boundary(piece.end - 1)..piece.end;
        let middle = self.pieces.len() / 2;
        let pieces = self.pieces[middle..]
            .iter()
            .chain(&self.pieces[..middle])
            .take(24);
        let others = |old: &str| {
            if old.starts_with(char::is_alphabetic) {
                ["1", "-", " "]
            } else {
                ["x", "1", "!"]
            }
        };
        match kind {
            0 => self
                .pieces
                .iter()
                .rev()
                .take(24)
                .map(|piece| with(last_of(piece), ""))
                .collect(),
            1 => pieces
                .flat_map(|piece| {
                    others(&text[last_of(piece)]).map(|new| with(last_of(piece), new))
                })
                .collect(),
            2 => vec![
                format!("x{text}"),
                format!("{text}x"),
                format!("{text}!"),
                format!(" {text}"),
            ],
            3 => pieces
                .flat_map(|piece| {
                    [
                        with(piece.clone(), ""),
                        with(piece.clone(), others(&text[piece.clone()])[0]),
                    ]
                })
                .collect(),
            4 => pieces
                .map(|piece| with(piece.start..piece.start, &text[piece.clone()]))
                .collect(),
            _ => vec![
                text.to_uppercase(),
                text.to_lowercase(),
                "abc".into(),
                "123".into(),
                "-".into(),
            ],
        }
    }
}

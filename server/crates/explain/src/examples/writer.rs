//! Writes strings that may match, by walking the tree. The engine has the last word on each.

use std::collections::HashMap;

use derivex_syntax::{CharSet, Condition, Construct, Kind, Node, Span, contains};

use super::spelling::Speller;
use crate::prose::parts::Part;

/// The most bytes in an example.
pub(super) const LONGEST: usize = 160;
/// From this depth of calls on, the shortest way out is taken.
const DEEPEST_CALL: usize = 2;
/// The rounds that work through the choices in turn. The later ones toss coins.
const ORDERLY_ROUNDS: u32 = 12;

/// A branch of an alternation, or whether an optional part is there.
pub(super) type Choice = (Span, usize);

/// What all the strings for one pattern share.
#[derive(Default)]
pub(super) struct Plan {
    /// How often each choice has been made, so that the next string makes others.
    made: HashMap<Choice, u32>,
    /// Real-looking texts that some groups are known to match.
    pub hints: HashMap<Span, Vec<&'static str>>,
    /// A part that every string is steered through.
    pub through: Option<Span>,
    /// A class that is to be written as this character.
    pub forced: Option<(Span, char)>,
}

/// A string that may match.
pub(super) struct Guess {
    pub text: String,
    pub choices: Vec<Choice>,
}

impl Plan {
    /// A string for `part` of the pattern `root`. Each `round` gives another.
    pub fn write(&mut self, root: &Node, part: Part, round: u32) -> Option<Guess> {
        let mut writer = Writer {
            plan: self,
            root,
            round,
            speller: Speller::new(round),
            text: String::new(),
            choices: Vec::new(),
            groups: HashMap::new(),
            ahead: String::new(),
            calls: 0,
            fuel: 20 * LONGEST,
        };
        part.iter().try_for_each(|node| writer.write(node))?;
        Some(Guess {
            text: writer.text + &writer.ahead,
            choices: writer.choices,
        })
    }
}

struct Writer<'a> {
    plan: &'a mut Plan,
    root: &'a Node,
    round: u32,
    speller: Speller,
    text: String,
    choices: Vec<Choice>,
    groups: HashMap<u32, String>,
    /// What lookaheads want to come next.
    ahead: String,
    /// How many calls are under way.
    calls: usize,
    fuel: usize,
}

impl Writer<'_> {
    fn write(&mut self, node: &Node) -> Option<()> {
        self.fuel = self
            .fuel
            .checked_sub(1)
            .filter(|_| self.text.len() <= LONGEST)?;
        let start = self.text.len();
        match &node.kind {
            &Kind::Literal { value, .. } => {
                self.speller.end_word();
                self.push(value);
            }
            Kind::Class { set, .. } => self.class(node, set, 1, Some(1))?,
            Kind::Concat(parts) => parts.iter().try_for_each(|part| self.write(part))?,
            Kind::Alternation(branches) => {
                let branch = self.branch(node, branches)?;
                self.write(&branches[branch])?;
            }
            Kind::Intersection(parts) => {
                let mut plain = parts
                    .iter()
                    .filter(|part| !matches!(part.kind, Kind::Complement(_)))
                    .cycle();
                self.write(plain.nth(self.round as usize).unwrap_or(&parts[0]))?;
            }
            Kind::Complement(_) => "xyz"
                .chars()
                .take(self.speller.toss(4))
                .for_each(|c| self.push(c)),
            &Kind::Repeat {
                ref body, min, max, ..
            } => match &body.kind {
                Kind::Class { set, .. } if max != Some(1) => self.class(body, set, min, max)?,
                _ => (0..self.times(node, min, max)).try_for_each(|_| self.write(body))?,
            },
            Kind::Group {
                stands_for: Some(Construct::LineBreak),
                ..
            } => self.push('\n'),
            Kind::Group {
                stands_for: Some(Construct::Grapheme),
                ..
            } => self.push('é'),
            Kind::Group {
                stands_for: Some(_),
                ..
            } if node.lengths().max == 0 => {}
            Kind::Group { body, index, .. } => {
                let hints = self
                    .plan
                    .hints
                    .get(&node.span)
                    .filter(|_| !self.is_steered_into(body));
                match hints.and_then(|hints| hints.get(self.round as usize)) {
                    Some(hint) => hint.chars().for_each(|c| self.push(c)),
                    None => self.write(body)?,
                }
                self.groups
                    .extend(index.map(|index| (index, self.text[start..].to_owned())));
            }
            Kind::Atomic(body) => self.write(body)?,
            Kind::Look {
                body,
                behind: true,
                negated: false,
            } if self.text.is_empty() => self.write(body)?,
            Kind::Look {
                body,
                behind: false,
                negated: false,
            } => {
                let earlier = std::mem::take(&mut self.ahead);
                self.write(body)?;
                self.speller.end_word();
                self.ahead = earlier + &self.text.split_off(start);
            }
            Kind::Backreference { index, .. } => {
                let captured = self.groups.get(index).cloned().unwrap_or_default();
                captured.chars().for_each(|c| self.push(c));
            }
            &Kind::Call { index, .. } => {
                let called = if index == 0 {
                    self.root
                } else {
                    self.root.groups_numbered(index).next()?
                };
                let groups = self.groups.clone();
                self.calls += 1;
                self.write(called)
                    .filter(|()| self.calls <= 4 * DEEPEST_CALL)?;
                (self.calls, self.groups) = (self.calls - 1, groups);
            }
            Kind::Conditional(parts) => {
                let holds = match parts[0].kind {
                    Kind::Condition(Condition::Captured(index)) => self.groups.contains_key(&index),
                    Kind::Condition(Condition::InCall(_)) => self.calls > 0,
                    _ => self.choose(node, &[0, 1]) == 0,
                };
                if holds {
                    self.write(&parts[0])?;
                }
                self.write(&parts[if holds { 1 } else { 2 }])?;
            }
            Kind::Opaque { .. } => return None,
            _ => {}
        }
        Some(())
    }

    fn push(&mut self, character: char) {
        self.text.push(character);
        if self.ahead.starts_with(character) {
            self.ahead.remove(0);
        }
    }

    fn is_steered_into(&self, node: &Node) -> bool {
        let is_inside = |span: &Span| node.span.start <= span.start && span.end <= node.span.end;
        self.plan.through.as_ref().is_some_and(is_inside)
    }

    /// Writes from `min` to `max` members of a class, first of all those that a lookahead wants.
    fn class(&mut self, class: &Node, set: &CharSet, min: u32, max: Option<u32>) -> Option<()> {
        let max = max.map_or(usize::MAX, |max| max as usize);
        let forced = self
            .plan
            .forced
            .iter()
            .filter(|(span, _)| *span == class.span)
            .map(|&(_, c)| c);
        let wanted = self.ahead.chars().take_while(|&next| contains(set, next));
        let given: Vec<char> = forced.chain(wanted).take(max).collect();
        given.iter().for_each(|&c| self.push(c));
        let min = (min as usize)
            .max(usize::from(self.is_steered_into(class)))
            .saturating_sub(given.len());
        if (given.is_empty() || min > 0) && min <= LONGEST {
            let rest = self
                .speller
                .spell(set, min, (max - given.len()).max(min), &self.text)?;
            rest.chars().for_each(|c| self.push(c));
        }
        (min <= LONGEST).then_some(())
    }

    fn branch(&mut self, node: &Node, branches: &[Node]) -> Option<usize> {
        let all = || (0..branches.len()).filter(|&at| branches[at].lengths().min != usize::MAX);
        let is_way_out = |&at: &usize| !branches[at].has(|kind| matches!(kind, Kind::Call { .. }));
        let mut open: Vec<usize> = all()
            .filter(|&at| self.is_steered_into(&branches[at]))
            .collect();
        if self.calls >= DEEPEST_CALL {
            open = all().filter(is_way_out).collect();
        }
        if open.is_empty() {
            open = all().collect();
        }
        (!open.is_empty()).then(|| self.choose(node, &open))
    }

    fn times(&mut self, node: &Node, min: u32, max: Option<u32>) -> u32 {
        let wanted = match max {
            _ if self.calls >= DEEPEST_CALL || max == Some(min) => 0,
            _ if node
                .children()
                .iter()
                .any(|body| self.is_steered_into(body)) =>
            {
                1
            }
            Some(1) => 1 - self.choose(node, &[0, 1]) as u32,
            // Twice shows the repetition, but would bury a long part.
            _ if node.span.len() < 30 => {
                [min.max(1), min, min.max(1) + 1][self.choose(node, &[0, 1, 2])]
            }
            _ => [min.max(1), min][self.choose(node, &[0, 1])],
        };
        wanted.clamp(min, max.unwrap_or(u32::MAX))
    }

    /// The one of `options` that has been chosen least often, or in a late round any of them.
    fn choose(&mut self, node: &Node, options: &[usize]) -> usize {
        let made = |option: &usize| self.plan.made.get(&(node.span.clone(), *option)).copied();
        let option = match self.round < ORDERLY_ROUNDS {
            true => options.iter().copied().min_by_key(made).unwrap_or_default(),
            false => options[self.speller.toss(options.len())],
        };
        *self
            .plan
            .made
            .entry((node.span.clone(), option))
            .or_default() += 1;
        if !matches!(node.kind, Kind::Repeat { .. }) || option < 2 {
            self.choices.push((node.span.clone(), option));
        }
        option
    }
}

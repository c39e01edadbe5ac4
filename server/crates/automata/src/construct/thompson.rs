//! Thompson's ε-NFA, with the end of each part shared as the start of the next.

use derivex_syntax::{Kind, Node, Syntax};

use super::guard::{Draft, Guard};
use crate::automaton::Edge;
use crate::expression::tree::is_nothing;
use crate::text::{Table, Working, shorten, show};
use crate::{Budget, Result};

pub(super) fn build(
    root: &Node,
    syntax: Syntax,
    budget: &Budget,
    working: &mut Working,
) -> Result<Draft> {
    let builder = Builder::run(root, u32::MAX, budget)?;
    let title = "Thompson's construction, from the inside out";
    working.section(title, builder.parts.len(), || {
        let mut table = Table::with_heading(["part", "rule", "start", "end"]);
        for &(node, rule, start, end) in &builder.parts {
            let part = shorten(&show(node, syntax), 60);
            table.row([part, rule.into(), start.to_string(), end.to_string()]);
        }
        table
    });
    Ok(builder.draft)
}

/// An NFA that follows any pattern through a text of `length` characters. It lets through at
/// least what the pattern does, and no more if that has only the classical operators.
pub(crate) fn for_text(root: &Node, length: usize, budget: &Budget) -> Result<Draft> {
    let enough = u32::try_from(length + 1).unwrap_or(u32::MAX);
    Ok(Builder::run(root, enough, budget)?.draft)
}

struct Builder<'a> {
    draft: Draft,
    budget: &'a Budget,
    /// Counts of repetitions above this need not be told apart.
    enough: u32,
    parts: Vec<(&'a Node, &'static str, usize, usize)>,
}

impl<'a> Builder<'a> {
    fn run(root: &'a Node, enough: u32, budget: &'a Budget) -> Result<Self> {
        let mut builder = Builder {
            draft: Draft::default(),
            budget,
            enough,
            parts: Vec::new(),
        };
        let start = builder.draft.add_state(budget)?;
        let end = builder.part(root, start)?;
        builder.draft.states[end].accepts = Guard::ALWAYS;
        Ok(builder)
    }

    /// Builds `node` on from `start`, which has no edge out yet, and returns its end, which has none.
    fn part(&mut self, node: &'a Node, start: usize) -> Result<usize> {
        let (rule, end) = match &node.kind {
            Kind::Group { body, .. } | Kind::Atomic(body) => return self.part(body, start),
            _ if is_nothing(node) => ("empty language", self.draft.add_state(self.budget)?),
            Kind::Literal { .. } | Kind::Class { .. } => {
                let on = Some(self.draft.symbol(node));
                ("symbol", self.step(start, Guard::ALWAYS, on)?)
            }
            Kind::Empty | Kind::Look { .. } => ("empty word", self.epsilon_step(start)?),
            Kind::Assertion(assertion) => {
                ("assertion", self.step(start, Guard::of(*assertion), None)?)
            }
            Kind::Concat(parts) => {
                let end = parts.iter().try_fold(start, |at, part| self.part(part, at));
                ("concatenation", end?)
            }
            Kind::Alternation(parts) | Kind::Intersection(parts) => {
                ("union", self.union(parts, start)?)
            }
            Kind::Repeat { body, min, max, .. } => {
                ("repetition", self.repeat(body, *min, *max, start)?)
            }
            _ => {
                let middle = self.epsilon_step(start)?;
                let on = Some(self.draft.symbol(node));
                let edge = Edge { on, to: middle };
                self.draft.states[middle].edges.push((Guard::ALWAYS, edge));
                ("any text", self.epsilon_step(middle)?)
            }
        };
        self.parts.push((node, rule, start, end));
        Ok(end)
    }

    /// Forks in twos, so that no state has more than two edges out.
    fn union(&mut self, branches: &'a [Node], mut fork: usize) -> Result<usize> {
        let mut ends = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 && index + 1 < branches.len() {
                fork = self.epsilon_step(fork)?;
            }
            let start = self.epsilon_step(fork)?;
            ends.push(self.part(branch, start)?);
        }
        self.gather(ends)
    }

    fn repeat(
        &mut self,
        body: &'a Node,
        min: u32,
        max: Option<u32>,
        start: usize,
    ) -> Result<usize> {
        let (min, max) = (min.min(self.enough), max.filter(|&max| max < self.enough));
        if max == Some(0) {
            return self.epsilon_step(start);
        }
        // A loop is itself the last of the copies that must be there.
        let copies = min.saturating_sub(u32::from(max.is_none()));
        let mut at = (0..copies).try_fold(start, |at, _| self.part(body, at))?;
        let Some(max) = max else {
            let entry = self.epsilon_step(at)?;
            let exit = self.part(body, entry)?;
            self.link(exit, entry);
            return self.gather([exit].into_iter().chain((min == 0).then_some(at)));
        };
        let mut exits = Vec::new();
        for _ in min..max {
            exits.push(at);
            let entry = self.epsilon_step(at)?;
            at = self.part(body, entry)?;
        }
        match exits.is_empty() {
            true => Ok(at),
            false => self.gather(exits.into_iter().chain([at])),
        }
    }

    /// Adds a state with an ε-edge from each of `ends`.
    fn gather(&mut self, ends: impl IntoIterator<Item = usize>) -> Result<usize> {
        let to = self.draft.add_state(self.budget)?;
        ends.into_iter().for_each(|end| self.link(end, to));
        Ok(to)
    }

    fn link(&mut self, from: usize, to: usize) {
        let edge = Edge { on: None, to };
        self.draft.states[from].edges.push((Guard::ALWAYS, edge));
    }

    fn epsilon_step(&mut self, from: usize) -> Result<usize> {
        self.gather([from])
    }

    fn step(&mut self, from: usize, guard: Guard, on: Option<usize>) -> Result<usize> {
        let to = self.draft.add_state(self.budget)?;
        self.draft.states[from].edges.push((guard, Edge { on, to }));
        Ok(to)
    }
}

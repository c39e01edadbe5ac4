//! Matching straight from the definitions: slow, and easy to believe.

use std::cell::RefCell;

use derivex_syntax::{Flags, Greed, Kind, Node, Syntax, contains, parse};

pub struct Naive {
    root: Node,
    text: Vec<char>,
    groups: RefCell<Vec<Option<(usize, usize)>>>,
}

impl Naive {
    /// The matches in a text without CR, as byte offsets.
    pub fn find(pattern: &str, syntax: Syntax, text: &str) -> Vec<(usize, usize)> {
        let root = parse(pattern, syntax, Flags::of(syntax)).unwrap().root;
        let naive = Naive {
            root,
            text: text.chars().collect(),
            groups: RefCell::default(),
        };
        let offsets: Vec<usize> = text
            .char_indices()
            .map(|(at, _)| at)
            .chain([text.len()])
            .collect();
        let (mut matches, mut start, mut last_end) = (Vec::new(), 0, None);
        while start <= naive.text.len() {
            naive.groups.replace(vec![None; 100]);
            let mut best = None;
            naive.run(&naive.root, start, &mut |end| {
                best = best.max(Some(end));
                !syntax.is_longest()
            });
            if let Some(end) = best.filter(|&end| Some(end) != last_end) {
                matches.push((offsets[start], offsets[end]));
                last_end = Some(end);
            }
            start = best.unwrap_or(0).max(start + 1);
        }
        matches
    }

    fn spans(&self, node: &Node, start: usize, end: usize) -> bool {
        self.run(node, start, &mut |at| at == end)
    }

    /// Offers each end to `then`, in order of preference, until it takes one.
    fn run(&self, node: &Node, at: usize, then: &mut dyn FnMut(usize) -> bool) -> bool {
        match &node.kind {
            Kind::Empty => then(at),
            Kind::Literal { .. } | Kind::Class { .. } => {
                self.text
                    .get(at)
                    .is_some_and(|&next| contains(&node.set().unwrap(), next))
                    && then(at + 1)
            }
            &Kind::Assertion(assertion) => assertion.holds_at(&self.text, at) && then(at),
            Kind::Concat(parts) => self.in_turn(parts, at, then),
            Kind::Alternation(branches) => branches.iter().any(|branch| self.run(branch, at, then)),
            Kind::Intersection(parts) => (at..=self.text.len())
                .any(|end| parts.iter().all(|part| self.spans(part, at, end)) && then(end)),
            Kind::Complement(body) => {
                (at..=self.text.len()).any(|end| !self.spans(body, at, end) && then(end))
            }
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed,
                ..
            } => self.repeat(
                body,
                (min, max.unwrap_or(u32::MAX)),
                greed == Greed::Lazy,
                at,
                then,
            ),
            Kind::Group { body, index, .. } => self.run(body, at, &mut |end| {
                let index = index.unwrap_or(0) as usize;
                let earlier = self.groups.borrow_mut()[index].replace((at, end));
                then(end) || {
                    self.groups.borrow_mut()[index] = earlier;
                    false
                }
            }),
            Kind::Atomic(body) => {
                let mut first = at;
                self.run(body, at, &mut |end| {
                    first = end;
                    true
                }) && then(first)
            }
            Kind::Look {
                body,
                behind: true,
                negated,
            } => (0..=at).any(|start| self.spans(body, start, at)) != *negated && then(at),
            Kind::Look { body, negated, .. } => {
                self.run(body, at, &mut |_| true) != *negated && then(at)
            }
            Kind::Backreference { index, .. } => {
                let captured = self.groups.borrow()[*index as usize];
                captured.is_some_and(|(start, end)| {
                    self.text[at..].starts_with(&self.text[start..end]) && then(at + end - start)
                })
            }
            _ => unreachable!(),
        }
    }

    fn in_turn(&self, parts: &[Node], at: usize, then: &mut dyn FnMut(usize) -> bool) -> bool {
        match parts.split_first() {
            None => then(at),
            Some((first, rest)) => self.run(first, at, &mut |end| self.in_turn(rest, end, then)),
        }
    }

    fn repeat(
        &self,
        body: &Node,
        (min, max): (u32, u32),
        lazy: bool,
        at: usize,
        then: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let mut again = |end| match min {
            0 if end == at => then(end),
            _ => self.repeat(body, (min.saturating_sub(1), max - 1), lazy, end, then),
        };
        match (min, max) {
            (_, 0) => then(at),
            (0, _) if lazy => {
                then(at)
                    || self.run(body, at, &mut |end| {
                        end != at && self.repeat(body, (0, max - 1), lazy, end, then)
                    })
            }
            (0, _) => self.run(body, at, &mut again) || then(at),
            _ => self.run(body, at, &mut again),
        }
    }
}

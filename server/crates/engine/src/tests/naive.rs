//! Matching straight from the definitions: slow, and easy to believe.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use derivex_syntax::{
    Condition, Flags, Greed, Iteration, Kind, Node, Syntax, Verb, cases, contains, parse,
};

type Groups = Vec<Option<Range<usize>>>;
/// Takes the end of one way to match, and says whether to stop looking for others.
type Then<'a> = &'a mut dyn FnMut(usize) -> bool;

pub struct Naive {
    root: Node,
    text: Vec<char>,
    /// Group 0 is where `\K` was passed.
    groups: RefCell<Groups>,
    /// The calls under way, each with its group and where it began.
    calls: RefCell<Vec<(u32, usize)>>,
    search_start: Cell<usize>,
    /// The verb that backtracking has come to, and where it stands in the text.
    verb: Cell<Option<(Verb, usize)>>,
}

impl Naive {
    /// The matches in a text without CR, as byte offsets.
    pub fn find(pattern: &str, syntax: Syntax, text: &str) -> Vec<(usize, usize)> {
        let whole = |groups: Groups| groups[0].as_ref().map(|whole| (whole.start, whole.end));
        Naive::captures(pattern, syntax, text)
            .into_iter()
            .filter_map(whole)
            .collect()
    }

    /// The same, each with its groups. It knows neither `(*ACCEPT)` and `(*THEN)` nor the rule of Rust and Go.
    pub fn captures(pattern: &str, syntax: Syntax, text: &str) -> Vec<Groups> {
        let pattern = parse(pattern, syntax, Flags::of(syntax)).unwrap();
        let naive = Naive {
            root: pattern.root,
            text: text.chars().collect(),
            groups: RefCell::default(),
            calls: RefCell::default(),
            search_start: Cell::new(0),
            verb: Cell::new(None),
        };
        let offsets: Vec<usize> = text
            .char_indices()
            .map(|(at, _)| at)
            .chain([text.len()])
            .collect();
        let in_bytes = |group: Option<Range<usize>>| {
            group.map(|group| offsets[group.start]..offsets[group.end])
        };
        let (mut matches, mut start, mut last_end) = (Vec::new(), 0, None);
        while start <= naive.text.len() {
            naive
                .groups
                .replace(vec![None; pattern.group_names.len() + 1]);
            let mut best: Option<(usize, Groups)> = None;
            naive.run(&naive.root, start, &mut |end| {
                if best.as_ref().is_none_or(|best| end > best.0) {
                    best = Some((end, naive.groups.borrow().clone()));
                }
                !syntax.is_longest()
            });
            let mut next = start + 1;
            match (best, naive.verb.take()) {
                (Some((end, mut groups)), _) => {
                    groups[0] = Some(groups[0].as_ref().map_or(start, |kept| kept.start)..end);
                    if last_end.replace(end) != Some(end) {
                        matches.push(groups.into_iter().map(in_bytes).collect());
                    }
                    naive.search_start.set(end);
                    next = next.max(end);
                }
                (None, Some((Verb::Commit, _))) => break,
                (None, Some((Verb::Skip, at))) => next = next.max(at),
                (None, _) => {}
            }
            start = next;
        }
        matches
    }

    /// Offers each end to `then`, in order of preference, until it takes one or a verb ends the attempt.
    fn run(&self, node: &Node, at: usize, then: Then) -> bool {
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
            Kind::Repeat {
                greed: Greed::Possessive,
                ..
            } => self.once(&mut |then| self.repeat(node, 0, at, then), then),
            Kind::Repeat { .. } => self.repeat(node, 0, at, then),
            Kind::Group {
                body, index: None, ..
            } => self.run(body, at, then),
            Kind::Group {
                body,
                index: Some(index),
                ..
            } => self.run(body, at, &mut |end| {
                self.changing(
                    |groups| groups[*index as usize] = Some(at..end),
                    || then(end),
                )
            }),
            Kind::Atomic(body) => self.once(&mut |then| self.run(body, at, then), then),
            Kind::Look { .. } | Kind::Condition(_) => {
                self.either(node, at, &mut |holds| holds && then(at))
            }
            Kind::Conditional(parts) => self.either(&parts[0], at, &mut |holds| {
                self.run(&parts[if holds { 1 } else { 2 }], at, then)
            }),
            &Kind::Backreference {
                index,
                ignore_case,
                unset_matches,
            } => {
                let Some(captured) = self.groups.borrow()[index as usize].clone() else {
                    return unset_matches && then(at);
                };
                let end = at + captured.len();
                let are_same =
                    |(&a, &b): (&char, &char)| a == b || (ignore_case && contains(&cases(a), b));
                self.text
                    .get(at..end)
                    .is_some_and(|copy| self.text[captured].iter().zip(copy).all(are_same))
                    && then(end)
            }
            &Kind::Call {
                index,
                keeps_captures,
            } => self.call(index, keeps_captures, at, then),
            Kind::ResetStart => self.changing(|groups| groups[0] = Some(at..at), || then(at)),
            Kind::SearchStart => at == self.search_start.get() && then(at),
            &Kind::Verb(verb) => {
                if !then(at) {
                    self.verb.set(Some((verb, at)));
                }
                true
            }
            Kind::Opaque { .. } => unreachable!(),
        }
    }

    fn spans(&self, node: &Node, start: usize, end: usize) -> bool {
        self.run(node, start, &mut |at| at == end)
    }

    /// Goes on with some groups changed, and puts them back afterwards.
    fn changing(&self, change: impl FnOnce(&mut Groups), go_on: impl FnOnce() -> bool) -> bool {
        let earlier = self.groups.borrow().clone();
        change(&mut self.groups.borrow_mut());
        let stops = go_on();
        self.groups.replace(earlier);
        stops
    }

    /// The end and the groups of the first way that `ways` offers.
    fn first(&self, ways: &mut dyn FnMut(Then) -> bool) -> Option<(usize, Groups)> {
        let mut first = None;
        ways(&mut |end| {
            first = Some((end, self.groups.borrow().clone()));
            true
        });
        first
    }

    fn once(&self, ways: &mut dyn FnMut(Then) -> bool, then: Then) -> bool {
        match self.first(ways) {
            Some((end, captured)) => self.changing(|groups| *groups = captured, || then(end)),
            None => self.verb.get().is_some(),
        }
    }

    /// Tells `go_on` whether a lookaround or a condition holds.
    fn either(&self, test: &Node, at: usize, go_on: &mut dyn FnMut(bool) -> bool) -> bool {
        let holds = match test.kind {
            Kind::Look {
                ref body,
                behind,
                negated,
            } => {
                let found = self.first(&mut |then| match behind {
                    true => (0..=at)
                        .any(|start| self.run(body, start, &mut |end| end == at && then(end))),
                    false => self.run(body, at, then),
                });
                return match found {
                    Some((_, captured)) => {
                        self.changing(|groups| *groups = captured, || go_on(!negated))
                    }
                    None => go_on(negated),
                };
            }
            Kind::Condition(Condition::Captured(group)) => {
                self.groups.borrow()[group as usize].is_some()
            }
            Kind::Condition(Condition::InCall(group)) => self
                .calls
                .borrow()
                .last()
                .is_some_and(|call| group.is_none_or(|group| group == call.0)),
            _ => unreachable!(),
        };
        go_on(holds)
    }

    fn call(&self, group: u32, keeps_captures: bool, at: usize, then: Then) -> bool {
        if self.calls.borrow().contains(&(group, at)) {
            return false;
        }
        let (called, before) = (
            self.root.groups_numbered(group).next(),
            self.groups.borrow().clone(),
        );
        self.calls.borrow_mut().push((group, at));
        let stops = self.run(called.unwrap_or(&self.root), at, &mut |end| {
            let call = self.calls.borrow_mut().pop();
            let restore = |groups: &mut Groups| {
                if !keeps_captures {
                    groups[1..].clone_from_slice(&before[1..]);
                }
            };
            let stops = self.changing(restore, || then(end));
            self.calls.borrow_mut().extend(call);
            stops
        });
        self.calls.borrow_mut().pop();
        stops
    }

    fn in_turn(&self, parts: &[Node], at: usize, then: Then) -> bool {
        match parts.split_first() {
            None => then(at),
            Some((first, rest)) => self.run(first, at, &mut |end| self.in_turn(rest, end, then)),
        }
    }

    /// The rest of a repetition, after `done` iterations.
    fn repeat(&self, node: &Node, done: u32, at: usize, then: Then) -> bool {
        let Kind::Repeat {
            ref body,
            min,
            max,
            greed,
            iteration,
        } = node.kind
        else {
            unreachable!()
        };
        let is_optional = done >= min;
        let is_checked = match (iteration, max) {
            (Iteration::Pcre, Some(_)) => false,
            (Iteration::Perl | Iteration::Pcre, None) => done + 1 >= min,
            _ => is_optional,
        };
        let unset = |groups: &mut Groups| {
            for node in body
                .descendants()
                .filter(|_| iteration == Iteration::JavaScript)
            {
                if let Kind::Group {
                    index: Some(index), ..
                } = node.kind
                {
                    groups[index as usize] = None;
                }
            }
        };
        let again = |then: Then| {
            let mut after = |end| match is_checked && end == at {
                true => iteration != Iteration::JavaScript && then(end),
                false => self.repeat(node, done + 1, end, then),
            };
            self.changing(unset, || self.run(body, at, &mut after))
        };
        match (is_optional, greed) {
            _ if Some(done) == max => then(at),
            (false, _) => again(then),
            (true, Greed::Lazy) => then(at) || again(then),
            (true, _) => again(then) || then(at),
        }
    }
}

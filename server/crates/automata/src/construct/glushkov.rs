//! Glushkov's NFA: a state for each symbol written in the pattern, and one to start in.

use std::collections::BTreeMap;

use derivex_syntax::{Kind, Node, Syntax};

use super::guard::{Draft, Guard};
use crate::automaton::Edge;
use crate::expression::tree::is_nothing;
use crate::text::{Table, Working, braces, join, shorten, show_set};
use crate::{Budget, Result};

/// Builds it for a pattern that has only the classical operators and assertions.
pub(super) fn build(
    root: &Node,
    syntax: Syntax,
    budget: &Budget,
    working: &mut Working,
) -> Result<Draft> {
    let mut builder = Builder {
        draft: Draft::default(),
        budget,
        symbols: vec![0],
        neighbours: BTreeMap::new(),
        work: 0,
    };
    builder.draft.add_state(budget)?;
    let whole = builder.part(root)?;
    builder.link(&[(0, Guard::ALWAYS)], &whole.first)?;

    let mut draft = builder.draft;
    let show = |set| shorten(&show_set(set, syntax), 24);
    let shown: Vec<String> = draft.symbols.iter().map(show).collect();
    for (position, &symbol) in builder.symbols.iter().enumerate().skip(1) {
        draft.states[position].label = format!("{}{}", shown[symbol], subscript(position));
    }
    for ((from, to), guard) in builder.neighbours {
        let on = Some(builder.symbols[to]);
        draft.states[from].edges.push((guard, Edge { on, to }));
    }
    draft.states[0].accepts = whole.empty;
    for &(position, guard) in &whole.last {
        draft.states[position].accepts = guard;
    }
    describe(&draft, working);
    Ok(draft)
}

fn describe(draft: &Draft, working: &mut Working) {
    let positions = &draft.states[1..];
    let next = |state: usize| {
        let edges = draft.states[state].edges.iter();
        braces(edges.map(|(_, edge)| &draft.states[edge.to].label))
    };
    working.section("Glushkov's construction", positions.len(), || {
        let last = positions.iter().filter(|p| p.accepts != Guard::NEVER);
        let is_nullable = draft.states[0].accepts != Guard::NEVER;
        let mut table = Table::default();
        table.row(["positions", &join(positions.iter().map(|p| &p.label), " ")]);
        table.row(["first", &next(0)]);
        table.row(["last", &braces(last.map(|position| &position.label))]);
        table.row(["nullable", if is_nullable { "yes" } else { "no" }]);
        table
    });
    working.section("Neighbours", positions.len(), || {
        let mut table = Table::with_heading(["position", "can be followed by"]);
        for (index, position) in positions.iter().enumerate() {
            table.row([&position.label, &next(index + 1)]);
        }
        table
    });
}

fn subscript(number: usize) -> String {
    let lower = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(lower).collect()
}

/// Positions, each with the guard that lies between it and the edge of its part.
type Positions = Vec<(usize, Guard)>;

struct Part {
    first: Positions,
    last: Positions,
    /// When it matches the empty word.
    empty: Guard,
}

impl Part {
    fn without_symbols(empty: Guard) -> Part {
        Part {
            first: Vec::new(),
            last: Vec::new(),
            empty,
        }
    }
}

struct Builder<'a> {
    draft: Draft,
    budget: &'a Budget,
    /// The symbol of each position.
    symbols: Vec<usize>,
    neighbours: BTreeMap<(usize, usize), Guard>,
    work: usize,
}

impl Builder<'_> {
    fn part(&mut self, node: &Node) -> Result<Part> {
        self.spend(1)?;
        Ok(match &node.kind {
            _ if is_nothing(node) => Part::without_symbols(Guard::NEVER),
            Kind::Literal { .. } | Kind::Class { .. } => {
                let position = vec![(self.draft.add_state(self.budget)?, Guard::ALWAYS)];
                self.symbols.push(self.draft.symbol(node));
                Part {
                    first: position.clone(),
                    last: position,
                    empty: Guard::NEVER,
                }
            }
            Kind::Assertion(assertion) => Part::without_symbols(Guard::of(*assertion)),
            Kind::Group { body, .. } => self.part(body)?,
            Kind::Concat(parts) => self.sequence(parts.iter())?,
            Kind::Alternation(branches) => {
                let mut whole = Part::without_symbols(Guard::NEVER);
                for branch in branches {
                    let branch = self.part(branch)?;
                    whole.first.extend(branch.first);
                    whole.last.extend(branch.last);
                    whole.empty = whole.empty | branch.empty;
                }
                whole
            }
            Kind::Repeat { body, min, max, .. } => self.repeat(body, *min, *max)?,
            _ => Part::without_symbols(Guard::ALWAYS),
        })
    }

    fn sequence<'n>(&mut self, mut nodes: impl Iterator<Item = &'n Node>) -> Result<Part> {
        nodes.try_fold(Part::without_symbols(Guard::ALWAYS), |left, node| {
            let right = self.part(node)?;
            self.concat(left, right)
        })
    }

    fn repeat(&mut self, body: &Node, min: u32, max: Option<u32>) -> Result<Part> {
        let copies = min.saturating_sub(u32::from(max.is_none()));
        let required = self.sequence((0..copies).map(|_| body))?;
        let Some(max) = max else {
            let mut again = self.part(body)?;
            self.link(&again.last, &again.first)?;
            if min == 0 {
                again.empty = Guard::ALWAYS;
            }
            return self.concat(required, again);
        };
        // Nested as (R(R…)?)?, which has far fewer neighbours than R?R?….
        let copies: Vec<Part> = (min..max).map(|_| self.part(body)).collect::<Result<_>>()?;
        let mut optional = Part::without_symbols(Guard::ALWAYS);
        for copy in copies.into_iter().rev() {
            optional = self.concat(copy, optional)?;
            optional.empty = Guard::ALWAYS;
        }
        self.concat(required, optional)
    }

    fn concat(&mut self, mut left: Part, mut right: Part) -> Result<Part> {
        self.link(&left.last, &right.first)?;
        let through = |positions: Positions, empty: Guard| {
            let guarded = positions.into_iter().map(move |(p, g)| (p, g & empty));
            guarded.filter(|&(_, guard)| guard != Guard::NEVER)
        };
        left.first.extend(through(right.first, left.empty));
        right.last.extend(through(left.last, right.empty));
        Ok(Part {
            first: left.first,
            last: right.last,
            empty: left.empty & right.empty,
        })
    }

    fn link(&mut self, last: &[(usize, Guard)], first: &[(usize, Guard)]) -> Result<()> {
        // A neighbour takes several times the time and room of a plain edge.
        self.spend(last.len() * first.len() * 5)?;
        for &(from, leaving) in last {
            for &(to, entering) in first {
                if leaving & entering != Guard::NEVER {
                    let guard = self.neighbours.entry((from, to)).or_insert(Guard::NEVER);
                    *guard = *guard | (leaving & entering);
                }
            }
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        self.budget.check_parts(self.work, "steps")
    }
}

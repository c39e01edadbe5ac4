//! The position automaton, with a count of the ways along each edge.
//!
//! The textbook construction gives `(a*)*` and `a*` the same edges, but an engine has two ways from
//! one `a` to the next in the first. Assertions are taken to hold, and atomic groups to give back:
//! the runs that follow weed out what that lets through.

use std::collections::BTreeMap;

use derivex_syntax::{
    CharSet, Kind, Node, Partition, Span, any_set, contains, readability, single, word_set,
};

const MOST_POSITIONS: usize = 2_000;
const MOST_EDGES: usize = 100_000;
/// Beyond this, a repetition's range of counts is not written out.
const LARGE_COUNT: u32 = 16;

/// A set of [`Automaton::letters`], a bit for each.
pub(super) type Letters = u128;

/// What to make of a count such as `{1,255}`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Counts {
    /// 2 to the 255th is as good as for ever.
    LargeAreEndless,
    /// 255 squared is not.
    LargeAreSmall,
}

/// Where a match may start.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Fixed,
    /// The automaton may pass over any text first, as a search does.
    Anywhere,
}

/// State 0 is the start; every other is a character of the pattern, just read.
pub(super) struct Automaton {
    /// One character of each kind that the pattern tells apart, the most readable first.
    pub letters: Vec<char>,
    pub states: Vec<State>,
}

#[derive(Default)]
pub(super) struct State {
    /// The letters that lead into it.
    pub reads: Letters,
    /// The states that may follow, each with the number of ways there: 1, or 2 for more.
    pub next: BTreeMap<usize, u8>,
    /// The outermost loop around it, named by its first state. The states of a loop all reach each other.
    pub cycle: Option<usize>,
    /// Where that loop is written; empty for the loop of a search over its starts.
    pub span: Span,
}

/// The ways into a part, out of it, and past it with nothing read.
#[derive(Default)]
struct Part {
    first: Vec<(usize, u8)>,
    last: Vec<(usize, u8)>,
    empty: u8,
}

struct Builder {
    states: Vec<State>,
    /// For each state but the start, its place in `sets`.
    set_indexes: Vec<usize>,
    sets: Vec<CharSet>,
    counts: Counts,
    edges: usize,
}

impl Automaton {
    pub fn new(root: &Node, counts: Counts, start: Start) -> Option<Automaton> {
        let states = vec![State::default()];
        let mut builder = Builder {
            states,
            set_indexes: Vec::new(),
            sets: Vec::new(),
            counts,
            edges: 0,
        };
        let mut whole = Part {
            last: vec![(0, 1)],
            ..Part::default()
        };
        if start == Start::Anywhere {
            let any = builder.position(any_set())?;
            let any = builder.close_loop(any, 1, 0..0)?;
            whole = builder.join(whole, Part { empty: 1, ..any })?;
        }
        // A search finds what a leading lookbehind asks for in the text before the match.
        if let Some(Kind::Look {
            body,
            behind: true,
            negated: false,
        }) = root.sequence().first().map(|node| &node.kind)
        {
            let lead = builder.part(body)?;
            whole = builder.join(whole, lead)?;
        }
        let part = builder.part(root)?;
        builder.join(whole, part)?;
        let letters = letters_of(&builder.sets);
        let reads = |set: &CharSet| {
            let members = letters
                .iter()
                .enumerate()
                .filter(|(_, letter)| contains(set, **letter));
            members.fold(0, |all, (bit, _)| all | 1 << bit)
        };
        let reads: Vec<Letters> = builder.sets.iter().map(reads).collect();
        for (state, index) in builder.states[1..].iter_mut().zip(builder.set_indexes) {
            state.reads = reads[index];
        }
        Some(Automaton {
            letters,
            states: builder.states,
        })
    }

    /// The most readable of a set that is not empty.
    pub fn letter(&self, letters: Letters) -> char {
        self.letters[letters.trailing_zeros() as usize]
    }

    /// How many states read a letter.
    pub fn uses(&self, letter: char) -> usize {
        let bit = self
            .letters
            .iter()
            .position(|&known| known == letter)
            .unwrap_or_default();
        self.states
            .iter()
            .filter(|state| state.reads >> bit & 1 == 1)
            .count()
    }
}

/// The most readable member of each class of characters that the sets tell apart.
fn letters_of(sets: &[CharSet]) -> Vec<char> {
    let line_feed = single('\n');
    let classes = Partition::new(sets.iter().chain([word_set(), &line_feed])).sets();
    let mut letters: Vec<(usize, char)> = classes.iter().filter_map(readability).collect();
    letters.sort_unstable();
    letters.truncate(Letters::BITS as usize);
    letters.into_iter().map(|(_, letter)| letter).collect()
}

fn times(ways: &[(usize, u8)], factor: u8) -> impl Iterator<Item = (usize, u8)> {
    ways.iter()
        .filter(move |_| factor > 0)
        .map(move |&(state, count)| (state, (count * factor).min(2)))
}

impl Builder {
    fn part(&mut self, node: &Node) -> Option<Part> {
        let nothing = Part {
            empty: 1,
            ..Part::default()
        };
        match &node.kind {
            Kind::Literal { .. } | Kind::Class { .. } => self.position(node.set()?.into_owned()),
            Kind::Concat(parts) => parts.iter().try_fold(nothing, |whole, part| {
                let part = self.part(part)?;
                self.join(whole, part)
            }),
            Kind::Alternation(branches) => {
                branches
                    .iter()
                    .try_fold(Part::default(), |mut whole, branch| {
                        let branch = self.part(branch)?;
                        whole.first.extend(branch.first);
                        whole.last.extend(branch.last);
                        Some(Part {
                            empty: (whole.empty + branch.empty).min(2),
                            ..whole
                        })
                    })
            }
            Kind::Group { body, .. } | Kind::Atomic(body) => self.part(body),
            &Kind::Repeat {
                ref body, min, max, ..
            } => self.repeat(body, min, max, &node.span),
            // A lookahead is a side road, which may be slow in itself.
            Kind::Look {
                body,
                behind: false,
                ..
            } => Some(Part {
                first: self.part(body)?.first,
                ..nothing
            }),
            _ => Some(nothing),
        }
    }

    fn repeat(&mut self, body: &Node, min: u32, max: Option<u32>, span: &Span) -> Option<Part> {
        let optional = match max.map(|max| max - min) {
            Some(spare) if spare <= LARGE_COUNT => Some(spare),
            Some(_) if self.counts == Counts::LargeAreSmall => Some(2),
            _ => None,
        };
        let mut tail = Part {
            empty: 1,
            ..Part::default()
        };
        if optional.is_none() {
            let start = self.states.len();
            let part = self.part(body)?;
            tail = self.close_loop(part, start, span.clone())?;
            tail.empty = if min == 0 { 1 } else { tail.empty };
        }
        for _ in 0..optional.unwrap_or(0) {
            let part = Part {
                empty: 0,
                ..self.part(body)?
            };
            tail = Part {
                empty: 1,
                ..self.join(part, tail)?
            };
        }
        for _ in u32::from(optional.is_none())..min {
            let part = self.part(body)?;
            tail = self.join(part, tail)?;
        }
        Some(tail)
    }

    fn position(&mut self, set: CharSet) -> Option<Part> {
        let index = self
            .sets
            .iter()
            .position(|known| *known == set)
            .unwrap_or_else(|| {
                self.sets.push(set);
                self.sets.len() - 1
            });
        self.set_indexes.push(index);
        let ways = vec![(self.states.len(), 1)];
        self.states.push(State::default());
        (self.states.len() <= MOST_POSITIONS).then(|| Part {
            first: ways.clone(),
            last: ways,
            empty: 0,
        })
    }

    /// Lets a part, whose states are those from `start` on, follow itself.
    fn close_loop(&mut self, part: Part, start: usize, span: Span) -> Option<Part> {
        self.link(&part.last, &part.first)?;
        for state in &mut self.states[start..] {
            (state.cycle, state.span) = (Some(start), span.clone());
        }
        Some(part)
    }

    fn join(&mut self, mut left: Part, mut right: Part) -> Option<Part> {
        self.link(&left.last, &right.first)?;
        left.first.extend(times(&right.first, left.empty));
        right.last.extend(times(&left.last, right.empty));
        Some(Part {
            first: left.first,
            last: right.last,
            empty: (left.empty * right.empty).min(2),
        })
    }

    fn link(&mut self, from: &[(usize, u8)], to: &[(usize, u8)]) -> Option<()> {
        // Counted even when there are none, so that repeating nothing is not free.
        self.edges += 1 + from.len() * to.len();
        (self.edges <= MOST_EDGES).then_some(())?;
        for &(source, ways) in from {
            for (target, more) in times(to, ways) {
                let count = self.states[source].next.entry(target).or_default();
                *count = (*count + more).min(2);
            }
        }
        Some(())
    }
}

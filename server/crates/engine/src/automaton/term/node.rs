//! From a term back to a tree, for printing.

use derivex_syntax::{CharSet, Greed, Kind, Node};

use super::{Question, Term, TermId, Terms, UNBOUNDED};

impl Terms {
    /// The union of some terms.
    pub fn to_node(&self, union: &[TermId]) -> Node {
        let printer = Printer {
            terms: self,
            back: false,
        };
        match self.branches(union)[..] {
            [] => printer.node(TermId::NOTHING),
            [only] => printer.node(only),
            ref branches => Kind::Alternation(printer.nodes(branches)).into(),
        }
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    terms: &'a Terms,
    back: bool,
}

impl Printer<'_> {
    fn nodes(self, terms: &[TermId]) -> Vec<Node> {
        terms.iter().map(|&term| self.node(term)).collect()
    }

    fn node(self, term: TermId) -> Node {
        let boxed = |term| Box::new(self.node(term));
        let kind = match *self.terms.get(term) {
            Term::Nothing => Kind::Class {
                set: CharSet::empty(),
                negated: false,
            },
            Term::Empty => Kind::Empty,
            Term::Set(set) => {
                let written = &self.terms.sets[set as usize];
                match written.literal {
                    Some((value, ignore_case)) => Kind::Literal { value, ignore_case },
                    None => Kind::Class {
                        set: written.set.clone(),
                        negated: written.negated,
                    },
                }
            }
            Term::Assert { assertion, .. } => Kind::Assertion(assertion),
            Term::Look {
                question, negated, ..
            } => {
                let (body, behind) = match self.terms.question(question) {
                    Question::Ahead(body) => (body, false),
                    Question::Behind(body) => (body, true),
                    Question::Gap { .. } => unreachable!("a lookaround asks about its body"),
                };
                Kind::Look {
                    body: Box::new(
                        Printer {
                            back: behind,
                            ..self
                        }
                        .node(body),
                    ),
                    behind,
                    negated,
                }
            }
            Term::Cat(..) => {
                let mut parts: Vec<Node> = self
                    .terms
                    .factors(term)
                    .map(|factor| self.node(factor))
                    .collect();
                if self.back {
                    parts.reverse();
                }
                Kind::Concat(parts)
            }
            Term::Alt(ref branches) => Kind::Alternation(self.nodes(branches)),
            Term::Words(ref suffixes) => {
                let word = |&start| {
                    Kind::Concat(self.nodes(&Vec::from_iter(self.terms.suffix(start)))).into()
                };
                Kind::Alternation(suffixes.iter().map(word).collect())
            }
            Term::And(ref parts) => Kind::Intersection(self.nodes(parts)),
            Term::Not(body) => Kind::Complement(boxed(body)),
            Term::Loop {
                body,
                min,
                max,
                lazy,
                ..
            } => {
                let greed = if lazy { Greed::Lazy } else { Greed::Greedy };
                Kind::Repeat {
                    body: boxed(body),
                    min,
                    max: (max != UNBOUNDED).then_some(max),
                    greed,
                    iteration: Default::default(),
                }
            }
            Term::Gap(term) | Term::Fuzzy { term, .. } | Term::Swap { rest: term, .. } => {
                return self.node(term);
            }
        };
        kind.into()
    }
}

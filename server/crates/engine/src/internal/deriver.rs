//! The search's own derivatives, seen as languages.

use std::sync::Arc;

use derivex_syntax::{Assertion, CharSet, Node, Terminators};

use crate::automaton::alphabet::Class;
use crate::automaton::dfa::Walker;
use crate::automaton::shared::{Entries, Machine};
use crate::automaton::term::{Around, Builder, Expansion, Neighbour, Symbol, TermId};
use crate::error::{Cancel, Error, Halt};
use crate::query::Metric;
use crate::report::align::{Alignment, nearest};
use crate::text::Reading;

/// Takes derivatives of some patterns over one alphabet. A word must match as a whole, and
/// neither order nor greed counts.
#[derive(Clone)]
pub struct Deriver {
    machine: Arc<Machine>,
    roots: Vec<TermId>,
    /// The line terminators before which a `\Z` can hold, if there is one.
    final_breaks: Option<Terminators>,
}

/// What is left to match.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Derivative {
    union: Vec<TermId>,
    before: Neighbour,
    /// Overrides the union on the empty word.
    accepts: Option<bool>,
}

impl Deriver {
    /// Fails on what has no derivative of its own: lookarounds, and what needs backtracking.
    pub fn new(roots: &[&Node]) -> Result<Self, Error> {
        Self::build(roots, Reading::default(), None)
    }

    /// The classes of characters that the patterns tell apart.
    pub fn classes(&self) -> Vec<CharSet> {
        self.machine.alphabet.sets()
    }

    /// The index of a character's class.
    pub fn class_of(&self, character: char) -> usize {
        self.machine.alphabet.class_of(character).into()
    }

    /// The pattern with this index, before any character.
    pub fn start(&self, root: usize) -> Derivative {
        self.start_after(root, None)
    }

    /// The same, where the word comes after the character `before`.
    pub(super) fn start_after(&self, root: usize, before: Option<char>) -> Derivative {
        let class = self
            .machine
            .class_of(before.map(|character| (character, 0)));
        self.derivative(&[self.roots[root]], class)
    }

    /// The derivative by any character of a class.
    pub fn step(&self, from: &Derivative, class: usize) -> Result<Derivative, Error> {
        let class = class as Class;
        let after = self.machine.neighbour(class);
        let mut next = self.derivative(&self.derive(from, class, after)?, class);
        let read = Neighbour::of(self.machine.alphabet.sample(class));
        if self.final_breaks.is_some_and(|breaks| breaks.has(read)) {
            // If the word ends here, a `\Z` before this break held.
            let ending = self.accepts(
                &self.derivative(&self.derive(from, class, Neighbour::FinalBreak)?, class),
            )?;
            next.accepts = (ending != self.accepts(&next)?).then_some(ending);
        }
        Ok(next)
    }

    /// Whether the word may end here.
    pub fn accepts(&self, derivative: &Derivative) -> Result<bool, Error> {
        if let Some(accepts) = derivative.accepts {
            return Ok(accepts);
        }
        let edge = self.machine.alphabet.edge();
        Ok(self
            .derive(derivative, edge, self.machine.neighbour(edge))?
            .contains(&TermId::ACCEPT))
    }

    /// Whether the word may end here, in a text where `next` follows it.
    pub(super) fn accepts_before(
        &self,
        derivative: &Derivative,
        next: char,
    ) -> Result<bool, Error> {
        let class = self.machine.alphabet.class_of(next);
        let derived = self.derive(derivative, class, self.machine.neighbour(class))?;
        Ok(derived.contains(&TermId::ACCEPT))
    }

    /// Whether it is `∅` as written. Others may have no words either.
    pub fn is_empty(&self, derivative: &Derivative) -> bool {
        derivative.union.is_empty() && derivative.accepts.is_none()
    }

    /// A tree to print.
    pub fn to_node(&self, derivative: &Derivative) -> Node {
        let ending = (derivative.accepts == Some(true)).then_some(TermId::EMPTY);
        let union: Vec<TermId> = derivative.union.iter().copied().chain(ending).collect();
        self.machine.terms().to_node(&union)
    }

    /// The word of a pattern that is nearest to `text`, if it is within `limit` edits.
    pub(super) fn nearest(
        root: &Node,
        text: &str,
        reading: Reading,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<Option<Alignment>, Error> {
        let metric = Metric::Dirt;
        let edited = Self::build(&[root], reading, Some(metric))?;
        let mut walker = Walker::new(&edited.machine, text.into(), cancel);
        let columns = nearest(&mut walker, edited.roots[0], 0..text.len(), metric, limit)?;
        Ok(columns.map(|columns| Alignment::of(&columns, 0)))
    }

    /// With a metric of `edits`, line breaks get the class of their own that edits need.
    fn build(roots: &[&Node], reading: Reading, edits: Option<Metric>) -> Result<Self, Error> {
        for (index, root) in roots.iter().enumerate() {
            if let Some(node) = root.find(&|node| !node.kind.is_regular()) {
                let message = format!(
                    "the classical constructions are not defined for {}",
                    node.kind.description()
                );
                return Err(Error::pattern(message, index, node.span.clone()));
            }
        }
        let mut builder = Builder::new(edits.unwrap_or_default());
        let roots = roots
            .iter()
            .map(|root| builder.build(root, false))
            .collect();
        let final_breaks = builder
            .assertions
            .iter()
            .find_map(|assertion| match assertion {
                Assertion::TextEndOrFinalBreak(lines) => Some(lines.terminators),
                _ => None,
            });
        let machine = Arc::new(Machine::new(
            builder,
            Entries::default(),
            reading,
            edits.is_some(),
        )?);
        Ok(Deriver {
            machine,
            roots,
            final_breaks,
        })
    }

    fn derivative(&self, union: &[TermId], after: Class) -> Derivative {
        let terms = self.machine.terms();
        let union = terms.unordered(union);
        let matters = union.iter().any(|&term| terms.has_assertion(term));
        Derivative {
            union,
            accepts: None,
            before: if matters {
                self.machine.neighbour(after)
            } else {
                Neighbour::Other
            },
        }
    }

    fn derive(
        &self,
        from: &Derivative,
        class: Class,
        after: Neighbour,
    ) -> Result<Vec<TermId>, Halt> {
        let (around, mut derived) = (Around::Between(from.before, after), Expansion::default());
        self.machine
            .deriving(&[], |deriving| {
                from.union.iter().try_for_each(|&term| {
                    deriving.expand(term, around, Symbol::Next(class), &mut derived)
                })
            })
            .map_err(|_| Halt::TooManyTerms)?;
        Ok(derived.list)
    }
}

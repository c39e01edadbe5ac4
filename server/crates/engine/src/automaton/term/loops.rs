//! Loops whose body can match nothing, on which the dialects differ.
//!
//! Their rules leave the language alone, but change the order in which a backtracker tries its
//! words, and so where a match ends. On `aa`, `(|a)*` matches nothing in Perl and all in JavaScript.

use derivex_syntax::{Iteration, Node};

use super::{Around, Deriving, Expansion, Pause, Symbol, Term, TermId, Terms, UNBOUNDED};

/// What an optional iteration that matches nothing does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum EmptyIteration {
    EndsLoop,
    Fails,
    /// Nothing: the loop is part of an automaton, in which a path ends at a state that was already
    /// reached at this position.
    IsUnchecked,
    /// The same, after the first iteration of a star. That is another state than the one before it.
    IsUncheckedAgain,
}

impl EmptyIteration {
    pub fn of(iteration: Iteration, body: &Node, max: Option<u32>) -> Self {
        let rule = match iteration {
            Iteration::JavaScript => EmptyIteration::Fails,
            Iteration::Automaton => EmptyIteration::IsUnchecked,
            Iteration::Pcre if max.is_some() => EmptyIteration::IsUnchecked,
            _ => return EmptyIteration::EndsLoop,
        };
        if body.lengths().min == 0 {
            rule
        } else {
            EmptyIteration::EndsLoop
        }
    }

    fn is_unchecked(self) -> bool {
        matches!(
            self,
            EmptyIteration::IsUnchecked | EmptyIteration::IsUncheckedAgain
        )
    }
}

impl Terms {
    pub(super) fn starts_with_unchecked_loop(&self, term: TermId) -> bool {
        matches!(*self.get(self.split_head(term).0), Term::Loop { empty, .. } if empty.is_unchecked())
    }
}

enum Task {
    Expand(TermId),
    List(TermId),
}

impl Deriving<'_> {
    /// Appends the derivative of `term` as a depth-first search of its automaton finds it. A term is
    /// a state, and one that `into` has expanded, even in part, is not entered again.
    pub(super) fn expand_as_automaton(
        &mut self,
        term: TermId,
        around: Around,
        symbol: Symbol,
        into: &mut Expansion,
    ) -> Result<(), Pause> {
        let mut tasks = vec![Task::Expand(term)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::List(term) => into.push(term),
                Task::Expand(TermId::EMPTY) => into.push(TermId::ACCEPT),
                Task::Expand(term) if into.expands(term) => {
                    tasks.extend(self.successors(term, around, symbol)?.into_iter().rev())
                }
                Task::Expand(_) => {}
            }
        }
        Ok(())
    }

    /// What one step from a state leads to, the most preferred first.
    fn successors(
        &mut self,
        term: TermId,
        around: Around,
        symbol: Symbol,
    ) -> Result<Vec<Task>, Pause> {
        let (head, tail) = self.terms.split_head(term);
        let heads = match *self.terms.get(head) {
            Term::Alt(ref branches) => branches.to_vec(),
            Term::Loop {
                body,
                min,
                max,
                lazy,
                empty,
            } if empty.is_unchecked() => {
                let (fewer, empty) = match max {
                    UNBOUNDED => (max, EmptyIteration::IsUncheckedAgain),
                    _ => (max - 1, empty),
                };
                let rest = self
                    .terms
                    .repeat(body, min.saturating_sub(1), fewer, lazy, empty);
                let again = self.terms.cat(body, rest);
                match (min, lazy) {
                    (1.., _) => vec![again],
                    (0, false) => vec![again, TermId::EMPTY],
                    (0, true) => vec![TermId::EMPTY, again],
                }
            }
            _ => {
                let derived = self.derive(head, around, symbol)?;
                let task = |item| match item {
                    TermId::ACCEPT => Task::Expand(tail),
                    _ => Task::List(self.terms.cat(item, tail)),
                };
                return Ok(derived.into_iter().map(task).collect());
            }
        };
        Ok(heads
            .into_iter()
            .map(|head| Task::Expand(self.terms.cat(head, tail)))
            .collect())
    }
}

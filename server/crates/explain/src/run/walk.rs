//! A pattern's derivatives along a text.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use derivex_automata::{Marks, position_marks};
use derivex_engine::Error;
use derivex_engine::internal::{Derivative, Derivatives, Extent, Symbol};
use derivex_syntax::{CharSet, Kind};
use serde::Serialize;

use crate::page::{Text, list};
use crate::prose::parts::one;
use crate::subject::Subject;
use crate::{Offsets, Place};

/// How long a walk may take. The verdict does not depend on it.
const PATIENCE: Duration = Duration::from_secs(2);

/// Where a pattern stands after a character.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Step {
    pub(crate) character: Option<String>,
    pub(crate) derivative: String,
    pub(crate) accepting: bool,
    pub(crate) marks: Vec<Place>,
}

/// A pattern on its way through a range of a text.
pub(crate) struct Walk<'a> {
    pub subject: &'a Subject<'a>,
    pub text: &'a str,
    pub derivatives: &'a Derivatives,
    pub symbols: Vec<Symbol>,
    end: usize,
    deadline: Instant,
    /// A long text meets the same few derivatives again and again.
    known: RefCell<HashMap<(Derivative, char), Derivative>>,
}

impl<'a> Walk<'a> {
    pub fn new(
        subject: &'a Subject<'a>,
        text: &'a str,
        range: Range<usize>,
    ) -> Result<Self, Error> {
        let derivatives = subject.matcher.derivatives()?;
        Ok(Walk {
            subject,
            text,
            derivatives,
            end: range.end,
            symbols: derivatives.symbols(text, range).collect(),
            deadline: Instant::now() + PATIENCE,
            known: RefCell::default(),
        })
    }

    /// Fails if the walk is cancelled or has run out of time.
    pub fn check(&self) -> Result<(), Error> {
        if self.subject.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        match Instant::now() < self.deadline {
            true => Ok(()),
            false => Err(Error::Limit("the derivatives take too long".to_owned())),
        }
    }

    /// The derivatives before symbol `from` and after each one, up to the first `∅`.
    pub fn states(&self, from: usize) -> Result<Vec<Derivative>, Error> {
        let mut states = vec![self.derivatives.start(self.text, self.offset(from))];
        let mut known = self.known.borrow_mut();
        for symbol in &self.symbols[from..] {
            let key = (states[states.len() - 1].clone(), symbol.character);
            let next = match known.get(&key) {
                Some(next) => next.clone(),
                None => {
                    self.check()?;
                    let next = self.derivatives.step(&key.0, key.1)?;
                    known.entry(key).or_insert(next).clone()
                }
            };
            if self.derivatives.is_empty(&next) {
                break;
            }
            states.push(next);
        }
        Ok(states)
    }

    pub fn print(&self, state: &Derivative) -> String {
        self.subject
            .notation()
            .derivative(&self.derivatives.to_node(state))
    }

    /// A step for the start and for each symbol of a walk over a whole text.
    pub fn steps(&self, states: &[Derivative]) -> Result<Vec<Step>, Error> {
        let (subject, marks) = (self.subject, self.marks(self.symbols.len()));
        let offsets = Offsets::new(subject.source);
        let (mut seen, mut steps) = (HashMap::new(), Vec::new());
        for index in 0..=self.symbols.len() {
            self.check()?;
            let state = states.get(index);
            let describe = || match state {
                Some(state) => Ok((self.print(state), self.derivatives.accepts(state, None)?)),
                None => Ok::<_, Error>(("∅".to_owned(), false)),
            };
            let (derivative, may_accept) = seen.entry(state).or_insert_with(describe).clone()?;
            let read = &self.text[..self.offset(index)];
            let accepting = may_accept
                && (self.derivatives.is_exact()
                    || subject
                        .matcher
                        .is_match(read, Extent::Whole, subject.cancel)?);
            let spans = marks.get(index).into_iter().flat_map(|marks| &marks.spans);
            steps.push(Step {
                character: index
                    .checked_sub(1)
                    .map(|last| self.text[self.symbols[last].span.clone()].to_owned()),
                derivative,
                accepting,
                marks: spans.map(|span| offsets.place(span.clone())).collect(),
            });
        }
        Ok(steps)
    }

    /// The characters that `state` can read.
    pub fn next_characters(&self, state: &Derivative) -> Result<CharSet, Error> {
        let mut readable = CharSet::empty();
        self.derivatives
            .successors(state)?
            .iter()
            .for_each(|(set, _)| readable.union(set));
        Ok(readable)
    }

    /// What can come next, in English. `end` is what to call the end of a match.
    pub fn expected(&self, state: &Derivative, end: &str) -> Result<Text, Error> {
        let readable = self.next_characters(state)?;
        let character =
            (!readable.ranges().is_empty()).then(|| self.subject.nouns.of(&readable, "").one);
        let end = self.derivatives.accepts(state, None)?.then(|| end.into());
        let expected = list(character.into_iter().chain(end), ", or ");
        if !expected.is_empty() {
            return Ok(expected);
        }
        // Nothing can come next, so an assertion at the head of the derivative does not hold.
        let rest = self.derivatives.to_node(state);
        let assertion = rest.find(&|node| matches!(node.kind, Kind::Assertion(_)));
        let said = assertion.and_then(|node| self.subject.sentence(one(node), 0));
        Ok(said.unwrap_or_else(|| "nothing that any text has".into()))
    }

    /// The marks at the start and after each of the first `count` symbols; none if too costly.
    pub fn marks(&self, count: usize) -> Vec<Marks> {
        let read: String = self.symbols[..count]
            .iter()
            .map(|symbol| symbol.character)
            .collect();
        position_marks(self.derivatives.regular(), &read).unwrap_or_default()
    }

    /// Where a symbol starts in the text.
    pub fn offset(&self, symbol: usize) -> usize {
        self.symbols
            .get(symbol)
            .map_or(self.end, |symbol| symbol.span.start)
    }
}

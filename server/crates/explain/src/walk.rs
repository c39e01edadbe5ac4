//! A pattern's derivatives along a text.

use std::collections::HashMap;

use derivex_automata::{Marks, position_marks};
use derivex_engine::internal::{Derivative, Deriver};
use derivex_engine::{Cancel, Error};
use derivex_syntax::{Kind, Node, Span, any_set};
use serde::Serialize;

use crate::matcher::{Matcher, is_condition, relaxed, with_references};
use crate::subject::Subject;
use crate::{Offsets, Place};

/// Where a pattern stands after a character.
#[derive(Debug, Serialize)]
pub struct Step {
    pub(super) character: Option<String>,
    pub(super) derivative: String,
    pub(super) accepting: bool,
    pub(super) marks: Vec<Place>,
}

/// A character of the text. CRLF is one, as in a search, unless the pattern spells out a CR.
pub(super) struct Symbol {
    pub span: Span,
    pub character: char,
    pub class: usize,
}

/// A pattern, with its conditions lifted, on its way through a text.
pub(super) struct Walk<'a> {
    pub subject: &'a Subject<'a>,
    pub text: &'a str,
    pub regular: Node,
    pub deriver: Deriver,
    pub symbols: Vec<Symbol>,
    pub cancel: &'a Cancel,
}

impl<'a> Walk<'a> {
    pub fn new(subject: &'a Subject<'a>, text: &'a str, cancel: &'a Cancel) -> Result<Self, Error> {
        let regular = relaxed(subject.root(), None);
        // The second root starts one character early, so that assertions see what is before them.
        let any = Kind::Class {
            set: any_set(),
            negated: false,
        }
        .into();
        let deriver = Deriver::new(&[&regular, &Kind::Concat(vec![any, regular.clone()]).into()])?;
        let has_return = regular
            .descendants()
            .any(|node| matches!(node.kind, Kind::Literal { value: '\r', .. }));
        let mut symbols: Vec<Symbol> = Vec::new();
        for (at, character) in text.char_indices() {
            let after_return = !has_return && character == '\n' && text[..at].ends_with('\r');
            let start = symbols
                .pop_if(|_| after_return)
                .map_or(at, |symbol| symbol.span.start);
            symbols.push(Symbol {
                span: start..at + character.len_utf8(),
                character,
                class: deriver.class_of(character),
            });
        }
        Ok(Walk {
            subject,
            text,
            regular,
            deriver,
            symbols,
            cancel,
        })
    }

    /// The derivatives of a root, before symbol `from` and after each one, up to the first `∅`.
    pub fn states(&self, root: usize, from: usize) -> Result<Vec<Derivative>, Error> {
        let mut states = vec![self.deriver.start(root)];
        for symbol in &self.symbols[from..] {
            if self.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let next = self.deriver.step(&states[states.len() - 1], symbol.class)?;
            if self.deriver.is_empty(&next) {
                break;
            }
            states.push(next);
        }
        Ok(states)
    }

    pub fn steps(&self, states: &[Derivative], whole: &Matcher) -> Result<Vec<Step>, Error> {
        let has_conditions = self.subject.root().descendants().any(is_condition);
        let marks = self.marks(self.symbols.len());
        let offsets = Offsets::new(self.subject.source);
        let mut printed = HashMap::new();
        let mut steps = Vec::new();
        for index in 0..=self.symbols.len() {
            if self.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let state = states.get(index);
            let print = |state| {
                self.subject.notation().derivative(&with_references(
                    self.deriver.to_node(state),
                    self.subject.root(),
                ))
            };
            let spans = marks.get(index).into_iter().flat_map(|marks| &marks.spans);
            let accepting = state.map_or(Ok(false), |state| self.deriver.accepts(state))?
                && (!has_conditions
                    || whole
                        .find(&self.text[..self.offset(index)], self.cancel)?
                        .is_some());
            steps.push(Step {
                character: index
                    .checked_sub(1)
                    .map(|last| self.text[self.symbols[last].span.clone()].to_owned()),
                derivative: printed
                    .entry(state)
                    .or_insert_with(|| state.map_or("∅".to_owned(), print))
                    .clone(),
                accepting,
                marks: spans.map(|span| offsets.place(span.clone())).collect(),
            });
        }
        Ok(steps)
    }

    /// The marks at the start and after each of the first `count` symbols; none if too costly.
    pub fn marks(&self, count: usize) -> Vec<Marks> {
        let read: String = self.symbols[..count]
            .iter()
            .map(|symbol| symbol.character)
            .collect();
        position_marks(&self.regular, &read).unwrap_or_default()
    }

    pub fn offset(&self, symbol: usize) -> usize {
        self.symbols
            .get(symbol)
            .map_or(self.text.len(), |symbol| symbol.span.start)
    }
}

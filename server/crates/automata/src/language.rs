//! A language, given by a pattern or by an automaton, and reading a word in it.

use derivex_engine::internal::{Derivative, Deriver};
use derivex_syntax::{CharSet, Kind, Node, Syntax};
use fixedbitset::FixedBitSet;

use crate::construct::brzozowski::Derived;
use crate::{Automaton, Budget, Method, Result, Working, expression, sets, transform};

/// A regular language.
#[derive(Clone, Copy)]
pub enum Language<'a> {
    /// The whole strings that a pattern matches.
    Pattern(&'a Node),
    /// The words that an automaton accepts.
    Automaton(&'a Automaton),
}

impl<'a> From<&'a Node> for Language<'a> {
    fn from(root: &'a Node) -> Self {
        Language::Pattern(root)
    }
}

impl<'a> From<&'a Automaton> for Language<'a> {
    fn from(automaton: &'a Automaton) -> Self {
        Language::Automaton(automaton)
    }
}

impl Language<'_> {
    /// An expression for it.
    pub fn to_expression(self, budget: &Budget) -> Result<Node> {
        match self {
            Language::Pattern(root) => Ok(root.clone()),
            Language::Automaton(automaton) => {
                expression::eliminate_states(automaton, &[], budget, &mut Working::new(false))
            }
        }
    }

    /// A DFA for it, in which every state but perhaps the start is on an accepting path.
    pub(crate) fn to_dfa(self, budget: &Budget) -> Result<Automaton> {
        match self {
            Language::Pattern(root) => Ok(Derived::new(root, Syntax::Regex, budget)?.dfa),
            Language::Automaton(automaton) => {
                transform(automaton, Method::Minimal, budget, &mut Working::new(false))
            }
        }
    }
}

/// What is left of a language after some word.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Residual {
    Derivative(Derivative),
    /// The active states of the automaton with this index.
    States(usize, Vec<usize>),
}

/// Reads words in several languages at once, and builds only the states that those words reach.
pub(crate) struct Recogniser<'a> {
    deriver: Deriver,
    /// For each language, its automaton if it was given as one.
    automata: Vec<Option<&'a Automaton>>,
}

impl<'a> Recogniser<'a> {
    pub fn new(languages: &[Language<'a>]) -> Result<Self> {
        // An automaton keeps its place among the roots, so that an error has the right index.
        let placeholder = Node::from(Kind::Empty);
        let (roots, automata): (Vec<&Node>, _) = (languages.iter())
            .map(|language| match *language {
                Language::Pattern(root) => (root, None),
                Language::Automaton(automaton) => (&placeholder, Some(automaton)),
            })
            .unzip();
        let deriver = Deriver::new(&roots)?;
        Ok(Recogniser { deriver, automata })
    }

    /// One character of each class that the languages tell apart, the most readable first.
    pub fn alphabet(&self) -> Vec<char> {
        let mut classes: Vec<CharSet> = self.deriver.classes();
        if self.automata.iter().any(Option::is_some) {
            let automata = self.automata.iter().flatten();
            classes.extend(automata.flat_map(|automaton| automaton.symbols.iter().cloned()));
            classes = sets::Minterms::of(&classes).classes;
        }
        let mut ranked: Vec<_> = classes.iter().filter_map(sets::readability).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, member)| member).collect()
    }

    pub fn start(&self, language: usize) -> Residual {
        match self.automata[language] {
            Some(automaton) => {
                let mut scratch = FixedBitSet::with_capacity(automaton.states.len());
                Residual::States(language, automaton.closure([automaton.start], &mut scratch))
            }
            None => Residual::Derivative(self.deriver.start(language)),
        }
    }

    pub fn step(&self, from: &Residual, character: char) -> Result<Residual> {
        Ok(match from {
            Residual::Derivative(derivative) => {
                let class = self.deriver.class_of(character);
                Residual::Derivative(self.deriver.step(derivative, class)?)
            }
            Residual::States(language, active) => {
                let next = self.automata[*language].map(|automaton| {
                    let mut scratch = FixedBitSet::with_capacity(automaton.states.len());
                    automaton.step(active, character, &mut scratch)
                });
                Residual::States(*language, next.unwrap_or_default())
            }
        })
    }

    pub fn accepts(&self, residual: &Residual) -> Result<bool> {
        Ok(match residual {
            Residual::Derivative(derivative) => self.deriver.accepts(derivative)?,
            Residual::States(language, active) => {
                self.automata[*language].is_some_and(|automaton| automaton.any_accepting(active))
            }
        })
    }

    /// Whether it plainly has no word. Others may have none either.
    pub fn is_empty(&self, residual: &Residual) -> bool {
        match residual {
            Residual::Derivative(derivative) => self.deriver.is_empty(derivative),
            Residual::States(_, active) => active.is_empty(),
        }
    }
}

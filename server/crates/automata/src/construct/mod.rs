//! From a pattern to an automaton, and from one automaton to a better one.

pub(crate) mod brzozowski;
mod complete;
mod glushkov;
pub(crate) mod guard;
pub(crate) mod minimal;
pub(crate) mod subset;
pub(crate) mod thompson;

use derivex_engine::internal::Deriver;
use derivex_syntax::{Kind, Node, Syntax};

use self::brzozowski::Derived;
use crate::expression;
use crate::text::{Working, show};
use crate::{Automaton, Budget, Error, Result};

/// A construction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The DFA of derivatives.
    #[default]
    Brzozowski,
    /// The smallest DFA.
    Minimal,
    /// The DFA of sets of an NFA's states.
    Subset,
    /// The NFA of positions.
    Glushkov,
    /// The ε-NFA.
    Thompson,
    /// An NFA with its ε-edges removed.
    EpsilonFree,
}

impl Method {
    /// Every construction.
    pub const ALL: [Method; 6] = [
        Method::Brzozowski,
        Method::Minimal,
        Method::Subset,
        Method::Glushkov,
        Method::Thompson,
        Method::EpsilonFree,
    ];

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Method::Brzozowski => "brzozowski",
            Method::Minimal => "minimal",
            Method::Subset => "subset",
            Method::Glushkov => "glushkov",
            Method::Thompson => "thompson",
            Method::EpsilonFree => "epsilon-free",
        }
    }

    /// For one that works on an automaton, the construction that it usually follows.
    fn usual_source(self) -> Option<Method> {
        match self {
            Method::Minimal => Some(Method::Brzozowski),
            Method::Subset | Method::EpsilonFree => Some(Method::Thompson),
            Method::Brzozowski | Method::Glushkov | Method::Thompson => None,
        }
    }
}

/// Builds a pattern's automaton. A method that works on an automaton starts from that of `source`,
/// if one is given.
pub fn build(
    root: &Node,
    syntax: Syntax,
    method: Method,
    source: Option<Method>,
    budget: &Budget,
    working: &mut Working,
) -> Result<Automaton> {
    match (method.usual_source(), source) {
        (Some(usual), _) => {
            let source = source.unwrap_or(usual);
            let first = build(root, syntax, source, None, budget, working)?;
            working.section("The automaton so far", first.state_count(), || {
                first.table()
            });
            match (source, method) {
                (Method::Brzozowski, Method::Minimal) => {
                    minimal::minimise(&first, true, budget, working)
                }
                _ => transform(&first, method, budget, working),
            }
        }
        (None, Some(_)) => Err(needs_a_pattern(method)),
        (None, None) if method == Method::Brzozowski => {
            let dfa = Derived::new(root, syntax, budget)?.labelled();
            let title = "Derivatives, until a round finds no new one (∅ is left out)";
            working.section(title, dfa.state_count(), || {
                subset::discoveries(&dfa, "derivative")
            });
            Ok(dfa)
        }
        (None, None) => build_nfa(root, syntax, method, budget, working),
    }
}

/// Removes an automaton's ε-edges, determinises it or minimises it.
pub fn transform(
    automaton: &Automaton,
    method: Method,
    budget: &Budget,
    working: &mut Working,
) -> Result<Automaton> {
    match method {
        Method::EpsilonFree => subset::remove_epsilon(automaton, budget, working),
        Method::Subset => subset::determinise(automaton, budget, working),
        Method::Minimal => {
            let dfa = match automaton.is_deterministic() {
                true => automaton.with_disjoint_symbols(),
                false => subset::determinise(automaton, budget, working)?,
            };
            minimal::minimise(&dfa, false, budget, working)
        }
        _ => Err(needs_a_pattern(method)),
    }
}

/// The smallest DFA of a pattern, with no labels.
pub(crate) fn smallest(root: &Node, syntax: Syntax, budget: &Budget) -> Result<Automaton> {
    let dfa = Derived::new(root, syntax, budget)?.dfa;
    minimal::minimise(&dfa, true, budget, &mut Working::new(false))
}

/// Refuses a pattern that has no automaton, in the engine's words.
pub(crate) fn require_regular(root: &Node) -> Result<()> {
    Deriver::new(&[root])?;
    Ok(())
}

fn needs_a_pattern(method: Method) -> Error {
    Error::Input(format!(
        "{} starts from a pattern; only epsilon-free, subset and minimal start from an automaton",
        method.name()
    ))
}

fn build_nfa(
    root: &Node,
    syntax: Syntax,
    method: Method,
    budget: &Budget,
    working: &mut Working,
) -> Result<Automaton> {
    require_regular(root)?;
    let is_boolean = |node: &Node| matches!(node.kind, Kind::Intersection(_) | Kind::Complement(_));
    let mut root = root;
    let plain;
    if root.descendants().any(is_boolean) {
        plain = expression::plain(root, syntax, budget)?;
        root = &plain;
        let title = "The construction has no rule for & and ~, so it is given an equal pattern";
        working.section(title, 1, || show(root, syntax));
    }
    let draft = match method {
        Method::Glushkov => glushkov::build(root, syntax, budget, working)?,
        _ => thompson::build(root, syntax, budget, working)?,
    };
    let (mut nfa, was_split) = draft.resolve(syntax, budget)?;
    let size = nfa.state_count();
    nfa.trim();
    if was_split {
        working.section("Assertions", 1, || {
            "States next to an assertion are split by the kind of character on each side.\n\
             The copies on which it fails are dropped, and the states are numbered again."
        });
    } else if nfa.state_count() < size {
        working.section(
            "Dead states",
            1,
            || "States on no accepting path are dropped, and the rest are numbered again.",
        );
    }
    Ok(nfa)
}

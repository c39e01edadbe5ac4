//! Operations that give an expression. Those on languages keep neither groups nor preferences.

mod laws;
mod mapping;
mod recover;
mod simplify;
pub(crate) mod tree;

use derivex_engine::internal::Deriver;
use derivex_syntax::{CharSet, Flags, Kind, Node, Syntax};

use self::laws::Laws;
pub use self::mapping::{preimage, substitute};
pub use self::recover::{eliminate_states, kleene};
pub use self::simplify::simplify;
use crate::automaton::{Edge, State};
use crate::construct::{require_regular, smallest};
use crate::text::{self, Table, Working, show, show_char};
use crate::{Automaton, Budget, Error, Method, Result, sets, transform};

/// Spells a result in the user's syntax, making sure that it can be read again.
pub fn spell(node: &Node, syntax: Syntax) -> Result<String> {
    let syntax = text::notation(syntax);
    let printed = match text::print(node, syntax) {
        printed if !printed.is_empty() => printed,
        _ if syntax == Syntax::Emacs => r"\(?:\)".to_owned(),
        _ => "(?:)".to_owned(),
    };
    match derivex_syntax::parse(&printed, syntax, Flags::of(syntax)) {
        Ok(_) => Ok(printed),
        Err(error) => Err(Error::Limit(format!(
            "the result cannot be written in {syntax} syntax: {}",
            error.message
        ))),
    }
}

/// The length d(E): 1 for each symbol, union, concatenation and repetition, 2 for parentheses.
pub fn length(node: &Node) -> usize {
    let own = match &node.kind {
        Kind::Concat(parts) | Kind::Alternation(parts) | Kind::Intersection(parts) => {
            parts.len().saturating_sub(1)
        }
        Kind::Group { .. } | Kind::Atomic(_) | Kind::Look { .. } => 2,
        _ => 1,
    };
    own + node.children().iter().map(length).sum::<usize>()
}

/// The derivative by a word, and whether it is nullable.
pub fn derivative(
    root: &Node,
    word: &str,
    syntax: Syntax,
    working: &mut Working,
) -> Result<(Node, bool)> {
    let deriver = Deriver::new(&[root])?;
    let characters: Vec<char> = word.chars().collect();
    let mut state = deriver.start(0);
    let mut chain = vec![(String::new(), state.clone(), deriver.accepts(&state)?)];
    for &character in &characters {
        state = deriver.step(&state, deriver.class_of(character))?;
        if working.is_wanted() {
            let is_nullable = deriver.accepts(&state)?;
            chain.push((show_char(character), state.clone(), is_nullable));
        }
    }
    working.section("Derivatives", chain.len(), || {
        let mut table = Table::with_heading(["by", "nullable", "derivative"]);
        for (by, state, is_nullable) in &chain {
            let nullable = if *is_nullable { "yes" } else { "no" };
            table.row([by, nullable, &show(&deriver.to_node(state), syntax)]);
        }
        table
    });
    let mut result = deriver.to_node(&state);
    if let Some(&last) = characters.last()
        && has_assertion(&result)
    {
        // An assertion at its start looks back at the word, which the result cannot.
        let mut dfa = smallest(&after(last, result), syntax, &Budget::default())?;
        result = match dfa.next(dfa.start, last) {
            Some(state) => {
                dfa.start = state;
                dfa.trim();
                expression_of(&dfa, &Budget::default())?
            }
            None => tree::nothing(),
        };
    }
    Ok((result, deriver.accepts(&state)?))
}

fn after(character: char, node: Node) -> Node {
    tree::concat(vec![tree::symbol(sets::of([character])), node])
}

/// The expression for the same words, read backwards.
pub fn reverse(root: &Node, syntax: Syntax, budget: &Budget) -> Result<Node> {
    require_regular(root)?;
    let has_no_mirror = |node: &Node| matches!(node.kind, Kind::Assertion(assertion) if assertion.mirrored().is_none());
    Ok(mirrored(
        match root.descendants().find(|node| has_no_mirror(node)) {
            Some(_) => plain(root, syntax, budget)?,
            None => root.clone(),
        },
    ))
}

fn mirrored(mut root: Node) -> Node {
    root.rewrite(&mut |node| match &mut node.kind {
        Kind::Concat(parts) => parts.reverse(),
        Kind::Assertion(assertion) => *assertion = assertion.mirrored().unwrap_or(*assertion),
        _ => {}
    });
    root
}

/// The words of either language.
pub fn union(left: &Node, right: &Node, syntax: Syntax) -> Result<Node> {
    Deriver::new(&[left, right])?;
    let mut either = tree::bare(&tree::union(vec![left.clone(), right.clone()]));
    Laws::new(syntax).settle(&mut either);
    Ok(either)
}

/// The words of both languages, with no `&` or `~`.
pub fn intersection(left: &Node, right: &Node, syntax: Syntax, budget: &Budget) -> Result<Node> {
    Deriver::new(&[left, right])?;
    let both = Kind::Intersection(vec![left.clone(), right.clone()]);
    plain(&both.into(), syntax, budget)
}

/// The words of `left` that are not in `right`, with no `&` or `~`.
pub fn difference(left: &Node, right: &Node, syntax: Syntax, budget: &Budget) -> Result<Node> {
    let outside = Kind::Complement(Box::new(right.clone()));
    intersection(left, &outside.into(), syntax, budget)
}

/// The words over `alphabet` that are not in the language. With no alphabet, that of a textbook
/// expression is its own symbols, and that of any other is every character.
pub fn complement(
    root: &Node,
    alphabet: Option<&str>,
    syntax: Syntax,
    budget: &Budget,
) -> Result<Node> {
    require_regular(root)?;
    let alphabet = match alphabet {
        Some(symbols) => sets::of(symbols.chars()),
        None if syntax == Syntax::Textbook => symbols_in(root),
        None => sets::everything(),
    };
    difference(&tree::star(tree::symbol(alphabet)), root, syntax, budget)
}

fn symbols_in(node: &Node) -> CharSet {
    let inner: Vec<CharSet> = node.children().iter().map(symbols_in).collect();
    sets::of_leaf(node).unwrap_or_else(|| sets::union(&inner))
}

/// Whether it has an anchor or a word boundary, which a language sees only from the inside.
pub fn has_assertion(root: &Node) -> bool {
    (root.descendants()).any(|node| matches!(node.kind, Kind::Assertion(_)))
}

/// An expression for the same language with only symbols, union, concatenation and repetition.
pub(crate) fn plain(root: &Node, syntax: Syntax, budget: &Budget) -> Result<Node> {
    expression_of(&smallest(root, syntax, budget)?, budget)
}

/// A short expression for a DFA. What is tangled forwards is often simple backwards, so the DFA
/// of the reversed language is tried too.
fn expression_of(dfa: &Automaton, budget: &Budget) -> Result<Node> {
    let quiet = || Working::new(false);
    let forwards = eliminate_states(dfa, &[], budget, &mut quiet());
    let small = Budget::states(dfa.state_count() + 1);
    let backwards = transform(&reversed(dfa), Method::Minimal, &small, &mut quiet())
        .and_then(|reversed| eliminate_states(&reversed, &[], budget, &mut quiet()))
        .map(mirrored);
    match (forwards, backwards) {
        (Ok(forwards), Ok(backwards)) if tree::size(&backwards) < tree::size(&forwards) => {
            Ok(backwards)
        }
        (Err(Error::Limit(_)), Ok(backwards)) => Ok(backwards),
        (forwards, _) => forwards,
    }
}

/// An NFA for the same words, read backwards.
pub(crate) fn reversed(automaton: &Automaton) -> Automaton {
    let state = |accepting, edges| State {
        label: String::new(),
        accepting,
        edges,
    };
    let incoming = automaton.incoming().into_iter().enumerate();
    let mut states: Vec<State> = incoming
        .map(|(index, edges)| state(index == automaton.start, edges))
        .collect();
    let ends = automaton.accepting().into_iter();
    states.push(state(false, ends.map(|to| Edge { on: None, to }).collect()));
    Automaton {
        start: automaton.states.len(),
        ..Automaton::new(automaton.syntax, automaton.symbols.clone(), states)
    }
}

pub(crate) fn too_many_symbols() -> Error {
    Error::Limit(format!(
        "textbook syntax has no classes, and an edge reads more than the limit of {} symbols",
        sets::MOST_LISTED
    ))
}

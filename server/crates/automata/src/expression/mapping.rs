//! Substitution, homomorphism and its inverse.

use derivex_engine::internal::Deriver;
use derivex_syntax::{Kind, Node, Syntax};

use super::laws::Laws;
use super::{expression_of, plain, tree};
use crate::automaton::Edge;
use crate::construct::smallest;
use crate::text::{Working, quote};
use crate::{Budget, Error, Method, Result, sets, transform, words};

const MOST_NODES: usize = 1_000_000;

/// Replaces each of some symbols by a language, and keeps the others. Where each of those
/// languages is one word, this is a homomorphism.
///
/// In an error, pattern 0 is `root` and the images follow.
pub fn substitute(
    root: &Node,
    images: &[(char, Node)],
    syntax: Syntax,
    budget: &Budget,
) -> Result<Node> {
    check(root, images)?;
    // Only union, concatenation and repetition commute with a substitution.
    let classical = |node: &Node| {
        let is_other = |node: &Node| {
            use Kind::{Assertion, Complement, Intersection};
            matches!(node.kind, Assertion(_) | Complement(_) | Intersection(_))
        };
        match node.descendants().find(|node| is_other(node)) {
            Some(_) => plain(node, syntax, budget),
            None => Ok(tree::bare(node)),
        }
    };
    let mut result = classical(root)?;
    let images: Vec<(char, Node)> = (images.iter())
        .map(|(symbol, image)| Ok((*symbol, classical(image)?)))
        .collect::<Result<_>>()?;
    let added: usize = images.iter().map(|(_, image)| tree::size(image)).sum();
    if tree::size(&result).saturating_mul(added) > MOST_NODES {
        return Err(Error::Limit(format!(
            "the result could pass the limit of {MOST_NODES} symbols and operators"
        )));
    }
    result.rewrite(&mut |node| {
        let Some(mut rest) = sets::of_leaf(node) else {
            return;
        };
        let mapped = images.iter().filter(|(c, _)| sets::contains(&rest, *c));
        let mut branches: Vec<Node> = mapped.map(|(_, image)| image.clone()).collect();
        if !branches.is_empty() {
            rest.difference(&sets::of(images.iter().map(|(symbol, _)| *symbol)));
            branches.push(tree::one_of(&rest, syntax));
            *node = tree::union(branches);
        }
    });
    Laws::new(syntax).settle(&mut result);
    Ok(result)
}

/// The words over the symbols of a homomorphism whose images are in the language. Each image must
/// be one word.
///
/// In an error, pattern 0 is `root` and the images follow.
pub fn preimage(
    root: &Node,
    images: &[(char, Node)],
    syntax: Syntax,
    budget: &Budget,
) -> Result<Node> {
    check(root, images)?;
    let dfa = smallest(root, syntax, budget)?;
    let mut inverse = dfa.clone();
    inverse.symbols = images.iter().map(|(c, _)| sets::of([*c])).collect();
    inverse.states.iter_mut().for_each(|s| s.edges.clear());
    for (on, (symbol, image)) in images.iter().enumerate() {
        let [word] = &words(image, None, 2, budget)?[..] else {
            return Err(Error::Input(format!(
                "the image of {} must be exactly one word",
                quote(&symbol.to_string())
            )));
        };
        for (from, state) in inverse.states.iter_mut().enumerate() {
            let to = word.chars().try_fold(from, |state, c| dfa.next(state, c));
            state.edges.extend(to.map(|to| Edge { on: Some(on), to }));
        }
    }
    let minimal = transform(&inverse, Method::Minimal, budget, &mut Working::new(false))?;
    expression_of(&minimal, budget)
}

fn check(root: &Node, images: &[(char, Node)]) -> Result<()> {
    for (index, (symbol, _)) in images.iter().enumerate() {
        if images[..index].iter().any(|(other, _)| other == symbol) {
            let symbol = quote(&symbol.to_string());
            return Err(Error::Input(format!("{symbol} is given two images")));
        }
    }
    let all = [root].into_iter().chain(images.iter().map(|(_, i)| i));
    Deriver::new(&all.collect::<Vec<_>>())?;
    Ok(())
}

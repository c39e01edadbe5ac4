//! Parses the patterns of one question, so that an error says which of them is at fault.

use derivex_syntax::{Flags, Kind, Node, ParseError, Syntax, parse};

use crate::{Error, Result};

/// The trees of `patterns`, with the flags that `letters` name in force.
pub fn parse_all(patterns: &[&str], syntax: Syntax, letters: &str) -> Result<Vec<Node>> {
    let flags = Flags::of(syntax).with_letters(syntax, letters);
    let mut flags = flags.map_err(|error| Error::Input(error.message))?;
    let roots = parse_with(patterns, syntax, flags)?;
    let is_look = |node: &Node| matches!(node.kind, Kind::Look { .. });
    if syntax == Syntax::Emacs && roots.iter().flat_map(Node::descendants).any(is_look) {
        // Emacs's word boundaries have an automaton only if `_` counts as a word character.
        flags.underscore_in_words = true;
        return parse_with(patterns, syntax, flags);
    }
    Ok(roots)
}

fn parse_with(patterns: &[&str], syntax: Syntax, flags: Flags) -> Result<Vec<Node>> {
    let parse = |(index, pattern): (usize, &&str)| match parse(pattern, syntax, flags) {
        Ok(pattern) => Ok(pattern.root),
        Err(ParseError { message, span, .. }) => Err(Error::Pattern {
            message,
            index,
            span,
        }),
    };
    patterns.iter().enumerate().map(parse).collect()
}

//! What a host refuses in a pattern that is otherwise well formed. These rules need the whole tree.

use std::collections::HashMap;

use crate::Syntax::{self, *};
use crate::reader::Parsed;
use crate::{Assertion, Construct, Flags, Greed, Kind, Lengths, Node, ParseError};

/// The greatest count that Go accepts, with nested counts multiplied.
pub(super) const GO_MAX_COUNT: u32 = 1000;
/// The greatest length of a lookbehind in PCRE 10.43 and later, if it varies.
const PCRE_MAX_LOOKBEHIND: usize = 255;

pub(super) fn validate(root: &Node, pattern: &str, syntax: Syntax, flags: Flags) -> Parsed<()> {
    match syntax {
        Rust => return validate_rust(pattern, flags),
        Go => return validate_counts(root, GO_MAX_COUNT),
        Ruby => validate_recursion(root)?,
        Python | Java | Php => {}
        _ => return Ok(()),
    }
    let mut measure = Measure {
        groups: root.groups_by_number(),
        syntax,
        fuel: 100_000,
    };
    for node in root.descendants() {
        if let Kind::Look {
            body,
            behind: true,
            negated,
        } = &node.kind
            && let Some(problem) = fault_in_lookbehind(body, *negated, &mut measure)
        {
            return Err(ParseError::new(
                node.span.clone(),
                format!("in {} a lookbehind {problem}", syntax.title()),
            ));
        }
    }
    Ok(())
}

/// Rust's own parser is at hand, so it has the last word.
fn validate_rust(pattern: &str, flags: Flags) -> Parsed<()> {
    let mut parser = regex_syntax::ParserBuilder::new();
    // `regex::bytes` takes patterns that could match what is not UTF-8.
    parser
        .utf8(false)
        .ignore_whitespace(flags.verbose)
        .unicode(flags.unicode);
    let (message, span) = match parser.build().parse(pattern) {
        Err(regex_syntax::Error::Parse(error)) => (error.kind().to_string(), *error.span()),
        Err(regex_syntax::Error::Translate(error)) => (error.kind().to_string(), *error.span()),
        _ => return Ok(()),
    };
    Err(ParseError::new(span.start.offset..span.end.offset, message))
}

fn validate_counts(node: &Node, mut allowed: u32) -> Parsed<()> {
    if let Kind::Repeat { min, max, .. } = node.kind {
        let count = max.unwrap_or(min);
        if count > allowed.max(1) {
            return Err(ParseError::new(
                node.span.clone(),
                format!("Go allows no count over {GO_MAX_COUNT}, with nested counts multiplied"),
            ));
        }
        allowed = if max == Some(0) {
            GO_MAX_COUNT
        } else {
            allowed / count.max(1)
        };
    }
    node.children()
        .iter()
        .try_for_each(|child| validate_counts(child, allowed))
}

fn fault_in_lookbehind(body: &Node, negated: bool, measure: &mut Measure) -> Option<&'static str> {
    if body.has(|kind| matches!(kind, Kind::Opaque { .. })) {
        return None;
    }
    let syntax = measure.syntax;
    let branches = match &body.kind {
        Kind::Alternation(branches) if syntax != Python => branches,
        _ => std::slice::from_ref(body),
    };
    let lengths: Vec<Lengths> = branches
        .iter()
        .map(|branch| measure.lengths(branch))
        .collect();
    if measure.fuel == 0 {
        return None;
    }
    let is_fixed = lengths.iter().all(|lengths| lengths.fixed().is_some());
    let is_long = lengths
        .iter()
        .any(|lengths| lengths.max > PCRE_MAX_LOOKBEHIND);
    let own_groups = body.groups_by_number();
    let is_reference = |kind: &Kind| matches!(kind, Kind::Backreference { .. });
    let refers_within = |node: &Node| matches!(node.kind, Kind::Backreference { index, .. } if own_groups.contains_key(&index));
    Some(match syntax {
        Python if !is_fixed => "must have one fixed length",
        Python if body.find(&refers_within).is_some() => "cannot refer to a group of its own",
        Php if !is_fixed && is_long => "must have a fixed length, or one of at most 255 characters",
        Java if has_no_obvious_length(body) => "must have an obvious greatest length",
        Ruby if body.has(is_reference) => "cannot hold a backreference",
        Ruby if body.has(is_barred_from_ruby_lookbehind) => {
            r"cannot hold a lookahead, an atomic group, a conditional, `\z` or `\Z`"
        }
        Ruby if negated && body.captures() => "that is negative cannot capture",
        Ruby if !is_fixed => "must have a fixed length in each of its branches",
        _ => return None,
    })
}

fn is_barred_from_ruby_lookbehind(kind: &Kind) -> bool {
    matches!(
        kind,
        Kind::Look { behind: false, .. }
            | Kind::Atomic(_)
            | Kind::Repeat {
                greed: Greed::Possessive,
                ..
            }
            | Kind::Conditional(_)
            | Kind::Assertion(Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_))
    )
}

/// Java gives up on a backreference, and on a repeated group that can match in several ways.
fn has_no_obvious_length(node: &Node) -> bool {
    fn has_choice(node: &Node) -> bool {
        match node.kind {
            Kind::Look { .. } => false,
            Kind::Alternation(_) => true,
            Kind::Repeat { min, max, .. } if max != Some(min) => true,
            _ => node.children().iter().any(has_choice),
        }
    }
    match &node.kind {
        Kind::Backreference { .. }
        | Kind::Group {
            stands_for: Some(Construct::Fail),
            ..
        } => true,
        Kind::Look { .. }
        | Kind::Group {
            stands_for: Some(_),
            ..
        } => false,
        Kind::Repeat {
            body,
            min,
            max,
            greed,
            ..
        } if (*min, *max) != (0, Some(1))
            && *greed != Greed::Possessive
            && matches!(
                body.kind,
                Kind::Group {
                    stands_for: None,
                    ..
                }
            )
            && has_choice(body) =>
        {
            true
        }
        _ => node.children().iter().any(has_no_obvious_length),
    }
}

/// Measures a node as the hosts do: a reference or a call is as long as its group, and every class,
/// even an empty one, is one character.
struct Measure<'a> {
    groups: HashMap<u32, &'a Node>,
    syntax: Syntax,
    /// How many more nodes may be copied, since references to references multiply.
    fuel: usize,
}

impl Measure<'_> {
    fn lengths(&mut self, node: &Node) -> Lengths {
        self.resolved(node, 0).lengths()
    }

    fn resolved(&mut self, node: &Node, depth: usize) -> Node {
        const DEEPEST: usize = 3;
        let character = || Node::literal('a');
        node.replaced(&mut |node| {
            self.fuel = self.fuel.saturating_sub(1);
            Some(match node.kind {
                Kind::Look { .. }
                | Kind::Verb(_)
                | Kind::Group {
                    stands_for: Some(Construct::Fail),
                    ..
                } => Kind::Empty,
                Kind::Class { .. } => character().kind,
                Kind::Repeat { min, max, .. } if self.syntax == Ruby && max != Some(min) => {
                    Node::anything().kind
                }
                Kind::Group {
                    stands_for: Some(Construct::LineBreak),
                    ..
                } if self.syntax == Php => Node::anything().kind,
                Kind::Backreference { index, .. } | Kind::Call { index, .. }
                    if depth < DEEPEST && self.fuel > 0 =>
                {
                    let group = *self.groups.get(&index)?;
                    self.resolved(group, depth + 1).kind
                }
                _ => return None,
            })
        })
    }
}

/// Ruby refuses a group that calls itself before it has consumed anything, or on every path.
fn validate_recursion(root: &Node) -> Parsed<()> {
    let mut called: Vec<u32> = root
        .descendants()
        .filter_map(|node| match node.kind {
            Kind::Call { index, .. } => Some(index),
            _ => None,
        })
        .collect();
    called.sort_unstable();
    called.dedup();
    let groups = root.groups_by_number();
    for index in called {
        let group = groups.get(&index).copied().unwrap_or(root);
        if let Some(call) = calls_at_once(group, index).or_else(|| always_calls(group, index)) {
            return Err(ParseError::new(
                call.span.clone(),
                "this recursion never ends",
            ));
        }
    }
    Ok(())
}

/// A call of group `index` that can be reached in `node` with nothing consumed.
fn calls_at_once(node: &Node, index: u32) -> Option<&Node> {
    match &node.kind {
        Kind::Call { index: called, .. } => (*called == index).then_some(node),
        Kind::Concat(parts) => {
            let consumes = |part: &Node| {
                part.lengths().min > 0
                    || part
                        .has(|kind| matches!(kind, Kind::Call { .. } | Kind::Backreference { .. }))
            };
            let end = parts
                .iter()
                .position(consumes)
                .map_or(parts.len(), |at| at + 1);
            parts[..end]
                .iter()
                .find_map(|part| calls_at_once(part, index))
        }
        _ => node
            .children()
            .iter()
            .find_map(|child| calls_at_once(child, index)),
    }
}

/// A call of group `index` that every match of `node` makes.
fn always_calls(node: &Node, index: u32) -> Option<&Node> {
    let mut calls = node
        .children()
        .iter()
        .map(|child| always_calls(child, index));
    match &node.kind {
        Kind::Call { index: called, .. } => (*called == index).then_some(node),
        Kind::Repeat { min: 0, .. } => None,
        Kind::Alternation(_) => calls.reduce(Option::and)?,
        Kind::Conditional(_) => calls.skip(1).reduce(Option::and)?,
        _ => calls.find_map(|call| call),
    }
}

//! Rewrites a pattern so that an attempt that reaches the end of the text succeeds there.
//!
//! Each step that could be taken at the end gets the end itself as a preferred alternative:
//! `a\nb` becomes `a\n(?:END|b)`. The text ends in a line break, so only the steps after one that
//! can match a line break need that, and the pattern keeps its literal prefix.

use derivex_syntax::{Assertion, Kind, Node, contains};

use crate::fold::{BREAK_MARKER, Folding};

/// A character that Unicode keeps out of texts, for programs' own use.
pub(super) const PADDING: char = '\u{10FFFF}';

/// How the end of the text is recognised.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// By `\z`. A whole match that ends there is then like a partial one.
    OfText,
    /// By a run of [`PADDING`] after the text, which only a partial match enters.
    Padded,
}

/// The characters that a line break may be read as.
#[derive(Clone, Copy)]
pub(super) struct LineBreaks(&'static [char]);

impl LineBreaks {
    /// Those of a text that is folded so.
    pub fn after(folding: Folding) -> Self {
        match folding.joins_lines() {
            true => LineBreaks(&[' ', BREAK_MARKER as char]),
            false => LineBreaks(&['\n', '\r']),
        }
    }

    /// Whether any part of `node` matches one.
    pub fn can_be_in(self, node: &Node) -> bool {
        node.descendants().any(|part| {
            matches!(part.kind, Kind::Complement(_))
                || part
                    .set()
                    .is_some_and(|set| self.0.iter().any(|&it| contains(&set, it)))
        })
    }
}

/// The pattern, which must not need backtracking, with partial matches allowed.
pub(super) fn allowing_partial_matches(root: &Node, end: End, breaks: LineBreaks) -> Node {
    rewrite(root, end, breaks, &mut false)
}

/// `may_be_at_end` says whether an attempt can be at the end before `node`, and then after it.
fn rewrite(node: &Node, end: End, breaks: LineBreaks, may_be_at_end: &mut bool) -> Node {
    let at_start = *may_be_at_end;
    if !at_start && !breaks.can_be_in(node) {
        return node.clone();
    }
    let or_else_node =
        |first: Node| Node::from(Kind::Alternation(vec![first, node.clone()])).grouped();
    let rewritten = match &node.kind {
        Kind::Concat(_) | Kind::Group { .. } | Kind::Repeat { max: Some(1), .. } => {
            return node.map_children(&mut |part| rewrite(part, end, breaks, may_be_at_end));
        }
        Kind::Alternation(_) | Kind::Intersection(_) => {
            node.map_children(&mut |part| rewrite(part, end, breaks, &mut { at_start }))
        }
        Kind::Repeat { .. } => node.map_children(&mut |body| rewrite(body, end, breaks, &mut true)),
        Kind::Complement(_) => Node::anything(),
        // A lookahead that reads to the end makes the whole attempt partial, so it is consumed.
        Kind::Look {
            body,
            behind: false,
            ..
        } => {
            let body = rewrite(body, end, breaks, &mut { at_start }).grouped();
            or_else_node(Kind::Concat(vec![body, end.is_reached()]).into())
        }
        Kind::Empty => node.clone(),
        _ if at_start => or_else_node(end.step()),
        _ => node.clone(),
    };
    *may_be_at_end = true;
    rewritten
}

impl End {
    /// Stands in for any one step of the pattern at the end.
    fn step(self) -> Node {
        match self {
            End::OfText => Kind::Assertion(Assertion::TextEnd).into(),
            End::Padded => Node::literal(PADDING),
        }
    }

    /// Holds once an attempt has taken such a step.
    fn is_reached(self) -> Node {
        match self {
            End::OfText => self.step(),
            End::Padded => self.step().behind(),
        }
    }
}

//! Groups whose ends lie at fixed distances from the ends of the match, and so need no matching.
//!
//! In `(\d{4})-(.*)\.txt`, group 1 is the first four symbols, and group 2 runs from the sixth to
//! four before the end. Distances count symbols, so they hold for bytes only where the text is ASCII.

use std::ops::Range;

use derivex_syntax::{Kind, Node};

use crate::text::{Text, is_break};

#[derive(Clone, Copy)]
enum Position {
    FromStart(usize),
    FromEnd(usize),
}

/// Where all the groups of a pattern lie in any match.
pub(super) struct Layout {
    groups: Vec<(usize, Position, Position)>,
    /// The symbols at the start and at the end of a match that the positions count.
    head: usize,
    tail: usize,
    /// Whether the pattern makes each of those one byte.
    is_ascii: bool,
}

/// What every match passes, in order.
enum Step<'a> {
    Open,
    /// With the group's number, and the index of its `Open`.
    Close(usize, usize),
    Read(&'a Node),
}

impl Layout {
    pub fn of(root: &Node) -> Option<Self> {
        let mut steps = Vec::new();
        list_steps(root, &mut steps)?;
        let length = |steps: &[Step]| {
            steps.iter().try_fold(0, |sum, step| match step {
                Step::Read(node) => Some(sum + node.lengths().fixed()?),
                _ => Some(sum),
            })
        };
        let (mut head, mut tail, mut is_ascii) = (0, 0, true);
        let mut position = |index: usize| {
            let (before, after) = steps.split_at(index);
            let (position, counted) = match (length(before), length(after)) {
                (Some(symbols), _) => {
                    head = symbols.max(head);
                    (Position::FromStart(symbols), before)
                }
                (None, symbols) => {
                    tail = symbols?.max(tail);
                    (Position::FromEnd(symbols?), after)
                }
            };
            is_ascii &= counted
                .iter()
                .all(|step| !matches!(step, Step::Read(node) if !reads_ascii(node)));
            Some(position)
        };
        let mut groups = Vec::new();
        for (index, step) in steps.iter().enumerate() {
            if let Step::Close(group, open) = *step {
                groups.push((group, position(open)?, position(index)?));
            }
        }
        Some(Layout {
            groups,
            head,
            tail,
            is_ascii,
        })
    }

    /// Sets the groups of a match, unless its symbols may be wider than bytes.
    #[inline]
    pub fn place(
        &self,
        text: Text,
        span: &Range<usize>,
        groups: &mut [Option<Range<usize>>],
    ) -> bool {
        let are_narrow = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(true, |all, &byte| all & (byte as i8 > b'\r' as i8))
        };
        let fits = span.len() >= self.head + self.tail
            && (self.is_ascii
                || text.as_flat().is_some_and(|bytes| {
                    are_narrow(&bytes[span.start..][..self.head])
                        && are_narrow(&bytes[span.end - self.tail..span.end])
                }));
        if fits {
            let offset = |position| match position {
                Position::FromStart(bytes) => span.start + bytes,
                Position::FromEnd(bytes) => span.end - bytes,
            };
            for &(group, start, end) in &self.groups {
                groups[group] = Some(offset(start)..offset(end));
            }
        }
        fits
    }
}

/// The most steps that a layout is worked out for, which takes time in their square.
const MOST_STEPS: usize = 256;

/// Fails if a group is in an alternation, a repetition or a lookaround.
fn list_steps<'a>(node: &'a Node, steps: &mut Vec<Step<'a>>) -> Option<()> {
    let sets_group = |kind: &Kind| {
        matches!(
            kind,
            Kind::Group { index: Some(_), .. }
                | Kind::ResetStart
                | Kind::Call { .. }
                | Kind::Verb(_)
        )
    };
    let open = steps.len();
    match &node.kind {
        _ if open > MOST_STEPS => return None,
        _ if !node.has(sets_group) => steps.push(Step::Read(node)),
        Kind::ResetStart => steps.extend([Step::Open, Step::Close(0, open)]),
        Kind::Group {
            body,
            index: Some(group),
            ..
        } => {
            steps.push(Step::Open);
            list_steps(body, steps)?;
            steps.push(Step::Close(*group as usize, open));
        }
        Kind::Concat(_) | Kind::Group { .. } | Kind::Atomic(_) => node
            .children()
            .iter()
            .try_for_each(|part| list_steps(part, steps))?,
        _ => return None,
    }
    Some(())
}

/// Whether each symbol that a node reads is one byte.
fn reads_ascii(node: &Node) -> bool {
    match (&node.kind, node.set()) {
        (Kind::Look { .. }, _) => true,
        (Kind::Complement(_), _) => false,
        (_, Some(set)) => set.is_ascii() && !derivex_syntax::members(&set).any(is_break),
        _ => node.children().iter().all(reads_ascii),
    }
}

/// The pattern without the assertions and lookarounds at its two ends, which a known match has passed.
pub(super) fn without_context(root: &Node) -> Node {
    let mut trimmed = root.clone();
    // Those of a pattern that calls itself are passed again inside the match.
    if !root.has(|kind| matches!(kind, Kind::Call { .. } | Kind::Verb(_))) {
        trim(&mut trimmed, Side::Start);
        trim(&mut trimmed, Side::End);
    }
    trimmed
}

#[derive(Clone, Copy)]
enum Side {
    Start,
    End,
}

/// Drops the tests on one side of a node, and says whether that leaves it reading nothing.
fn trim(node: &mut Node, side: Side) -> bool {
    match (&node.kind, side) {
        (Kind::Empty, _) => true,
        (Kind::Assertion(_) | Kind::Look { .. }, _)
            if !node.captures() && !node.has(Kind::needs_backtracking) =>
        {
            node.kind = Kind::Empty;
            true
        }
        (Kind::Concat(_) | Kind::Group { .. }, Side::Start) => {
            node.children_mut().iter_mut().all(|part| trim(part, side))
        }
        (Kind::Concat(_) | Kind::Group { .. }, Side::End) => node
            .children_mut()
            .iter_mut()
            .rev()
            .all(|part| trim(part, side)),
        _ => false,
    }
}

//! A regular pattern that matches whatever a pattern does, and perhaps more.

use crate::{CharSet, Greed, Kind, Node, Verb, any_set, case_fold};

/// How to relax a pattern. The default leaves only what [`Kind::is_regular`] accepts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Relaxation<'a> {
    /// Whether a lookaround stays, if nothing in it needs backtracking.
    pub keeps_lookarounds: bool,
    /// Whether a backreference or a call becomes a run of the characters in its group, rather than
    /// any text.
    pub narrows_references: bool,
    /// A node of the tree, known by its address, that stays as it is.
    pub except: Option<&'a Node>,
}

impl Node {
    /// A regular pattern that matches all the text that this one consumes, and perhaps more.
    /// The nodes keep their spans.
    pub fn relaxed(&self, how: Relaxation) -> Node {
        let mut relaxed = how.apply(self, self);
        // `(*ACCEPT)` can cut a match short anywhere.
        if self.has(|kind| *kind == Kind::Verb(Verb::Accept)) {
            relaxed.kind = Node::anything().kind;
        }
        relaxed
    }
}

impl Relaxation<'_> {
    fn apply(self, node: &Node, root: &Node) -> Node {
        if self.except.is_some_and(|except| std::ptr::eq(except, node)) {
            return node.clone();
        }
        let inner = |child: &Node| self.apply(child, root);
        let run_of = |set| {
            Node {
                span: node.span.clone(),
                ..Node::class(set)
            }
            .star()
            .kind
        };
        let kind = match &node.kind {
            // More words inside a complement or a negative lookaround would mean fewer outside it.
            Kind::Look { .. } if node.has(|kind| self.changes(kind)) => Kind::Empty,
            Kind::Complement(_) if node.has(|kind| self.changes(kind)) => run_of(any_set()),
            Kind::Atomic(body) => inner(body).grouped().kind,
            Kind::Conditional(parts) => Kind::Alternation(parts[1..].iter().map(inner).collect()),
            Kind::Condition(_) | Kind::ResetStart | Kind::SearchStart | Kind::Verb(_) => {
                Kind::Empty
            }
            &Kind::Backreference {
                index, ignore_case, ..
            } if self.narrows_references => {
                let mut set = characters_in_group(root, index);
                if ignore_case {
                    case_fold(&mut set);
                }
                run_of(set)
            }
            &Kind::Call {
                index: index @ 1.., ..
            } if self.narrows_references => run_of(characters_in_group(root, index)),
            Kind::Backreference { .. } | Kind::Call { .. } | Kind::Opaque { .. } => {
                run_of(any_set())
            }
            _ => {
                let mut kind = node.map_children(&mut |child| inner(child)).kind;
                if let Kind::Repeat {
                    greed: greed @ Greed::Possessive,
                    ..
                } = &mut kind
                {
                    *greed = Greed::Greedy;
                }
                kind
            }
        };
        Node {
            span: node.span.clone(),
            kind,
        }
    }

    fn changes(self, kind: &Kind) -> bool {
        match kind {
            Kind::Look { .. } => !self.keeps_lookarounds,
            _ => !kind.is_regular(),
        }
    }
}

/// All the characters that the groups numbered `index` can consume.
fn characters_in_group(root: &Node, index: u32) -> CharSet {
    let mut ranges = Vec::new();
    for node in root.groups_numbered(index).flat_map(Node::descendants) {
        match node.kind {
            Kind::Call { index: called, .. } if called == index => {}
            Kind::Backreference { .. }
            | Kind::Call { .. }
            | Kind::Complement(_)
            | Kind::Opaque { .. } => return any_set(),
            _ => ranges.extend(node.set().iter().flat_map(|set| set.iter().copied())),
        }
    }
    CharSet::new(ranges)
}

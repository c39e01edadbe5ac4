//! Writing out the calls and conditionals that need no backtracker.

use std::collections::HashMap;

use crate::{Kind, MAX_NESTING, Node};

/// The most nodes that inlining may add. Calls can double a pattern's size at each level.
const MOST_ADDED: usize = 50_000;

impl Node {
    /// Replaces each call that is not recursive by the pattern that it calls, and each conditional
    /// on a lookaround by an alternation. The matches and their groups stay the same.
    pub fn inline_calls(&mut self) {
        if !self.has(|kind| matches!(kind, Kind::Call { .. } | Kind::Conditional(_))) {
            return;
        }
        let mut room = MOST_ADDED;
        self.rewrite(&mut |node| branch_on_lookaround(node, &mut room));
        // Each round inlines the groups that hold no call, so a recursive group's turn never comes.
        while inline_leaves(self, &mut room) {}
    }
}

fn branch_on_lookaround(node: &mut Node, room: &mut usize) {
    let Kind::Conditional(parts) = &mut node.kind else {
        return;
    };
    let test = &parts[0];
    // PCRE keeps what a negative test captured even though the test fails.
    if !matches!(test.kind, Kind::Look { .. }) || test.captures() || !take(room, test) {
        return;
    }
    // `(*THEN)` would take the new alternation for its own.
    if parts
        .iter()
        .any(|part| part.has(|kind| matches!(kind, Kind::Verb(_))))
    {
        return;
    }
    let [test, yes, no] =
        std::mem::replace(&mut **parts, [const { Kind::Empty }; 3].map(Node::from));
    let mut opposite = test.clone();
    if let Kind::Look { negated, .. } = &mut opposite.kind {
        *negated = !*negated;
    }
    let branches = [[test, yes], [opposite, no]].map(|parts| Kind::Concat(parts.into()).into());
    node.kind = Node::from(Kind::Alternation(branches.into()))
        .grouped()
        .kind;
}

/// Inlines the calls of groups that hold no call, and says whether there were any.
fn inline_leaves(root: &mut Node, room: &mut usize) -> bool {
    if depth(root) > 2 * MAX_NESTING {
        return false;
    }
    let (groups, mut copies) = (root.groups_by_number(), HashMap::new());
    for node in root.descendants() {
        if let Kind::Call {
            index: index @ 1..,
            keeps_captures,
        } = node.kind
        {
            copies
                .entry(index)
                .or_insert_with(|| copy_for_call(groups.get(&index)?, keeps_captures));
        }
    }
    let mut has_changed = false;
    root.rewrite(&mut |node| {
        if let Kind::Call { index, .. } = node.kind
            && let Some(Some(copy)) = copies.get(&index)
            && take(room, copy)
        {
            node.kind = copy.kind.clone();
            has_changed = true;
        }
    });
    has_changed
}

/// What a call of `group` amounts to, unless something in it can tell that it was called.
fn copy_for_call(group: &Node, keeps_captures: bool) -> Option<Node> {
    let notices_call = |kind: &Kind| match kind {
        Kind::Call { .. } | Kind::Verb(_) => true,
        Kind::Backreference { .. } | Kind::Condition(_) => !keeps_captures,
        _ => false,
    };
    if group.has(notices_call) || depth(group) > MAX_NESTING {
        return None;
    }
    let mut copy = group.clone();
    copy.rewrite(&mut |node| {
        if let Kind::Group { index, name, .. } = &mut node.kind
            && !keeps_captures
        {
            (*index, *name) = (None, None);
        }
    });
    Some(copy)
}

/// Takes the size of `node` from `room`, if it fits.
fn take(room: &mut usize, node: &Node) -> bool {
    let left = room.checked_sub(node.descendants().take(*room + 1).count());
    *room = left.unwrap_or(0);
    left.is_some()
}

fn depth(node: &Node) -> usize {
    1 + node.children().iter().map(depth).max().unwrap_or(0)
}

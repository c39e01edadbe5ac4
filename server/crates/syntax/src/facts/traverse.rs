//! Visiting and rewriting the nodes of a tree.

use crate::{Kind, Node};

impl Node {
    /// The nodes directly below this one.
    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Concat(parts) | Kind::Alternation(parts) | Kind::Intersection(parts) => parts,
            Kind::Conditional(parts) => &parts[..],
            Kind::Complement(body)
            | Kind::Atomic(body)
            | Kind::Repeat { body, .. }
            | Kind::Group { body, .. }
            | Kind::Look { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// The nodes directly below this one, to be changed.
    pub fn children_mut(&mut self) -> &mut [Node] {
        match &mut self.kind {
            Kind::Concat(parts) | Kind::Alternation(parts) | Kind::Intersection(parts) => parts,
            Kind::Conditional(parts) => &mut parts[..],
            Kind::Complement(body)
            | Kind::Atomic(body)
            | Kind::Repeat { body, .. }
            | Kind::Group { body, .. }
            | Kind::Look { body, .. } => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// This node and all below it, in the order written.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children().iter().rev());
            Some(node)
        })
    }

    /// The first node at or below this one that passes `test`.
    pub fn find(&self, test: &impl Fn(&Node) -> bool) -> Option<&Node> {
        if test(self) {
            return Some(self);
        }
        self.children().iter().find_map(|child| child.find(test))
    }

    /// Whether a node at or below this one is of a kind that passes `test`.
    pub fn has(&self, test: impl Fn(&Kind) -> bool) -> bool {
        self.find(&|node| test(&node.kind)).is_some()
    }

    /// Changes every node in place, children first.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Node)) {
        for child in self.children_mut() {
            child.rewrite(change);
        }
        change(self);
    }

    /// A copy in which each topmost node that `change` has a new meaning for is given that meaning.
    /// `change` sees the original nodes, so it may compare their addresses.
    pub fn replaced(&self, change: &mut dyn FnMut(&Node) -> Option<Kind>) -> Node {
        match change(self) {
            Some(kind) => Node {
                span: self.span.clone(),
                kind,
            },
            None => self.map_children(&mut |child| child.replaced(change)),
        }
    }

    /// A copy of this node with `map` applied to each child.
    pub fn map_children(&self, map: &mut dyn FnMut(&Node) -> Node) -> Node {
        let kind = match &self.kind {
            Kind::Concat(parts) => Kind::Concat(parts.iter().map(map).collect()),
            Kind::Alternation(parts) => Kind::Alternation(parts.iter().map(map).collect()),
            Kind::Intersection(parts) => Kind::Intersection(parts.iter().map(map).collect()),
            Kind::Conditional(parts) => Kind::Conditional(Box::new(parts.each_ref().map(map))),
            Kind::Complement(body) => Kind::Complement(Box::new(map(body))),
            Kind::Atomic(body) => Kind::Atomic(Box::new(map(body))),
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed,
                iteration,
            } => Kind::Repeat {
                body: Box::new(map(body)),
                min,
                max,
                greed,
                iteration,
            },
            &Kind::Look {
                ref body,
                behind,
                negated,
            } => Kind::Look {
                body: Box::new(map(body)),
                behind,
                negated,
            },
            &Kind::Group {
                ref body,
                index,
                ref name,
                stands_for,
            } => Kind::Group {
                body: Box::new(map(body)),
                index,
                name: name.clone(),
                stands_for,
            },
            leaf => leaf.clone(),
        };
        Node {
            span: self.span.clone(),
            kind,
        }
    }

    /// A copy that is equal to any other of the same meaning and shape.
    pub fn without_spans(&self) -> Node {
        self.map_children(&mut Node::without_spans).kind.into()
    }
}

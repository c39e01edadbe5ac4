//! Small questions about the nodes of a tree-sitter tree.

use derivex_syntax::Span;
use tree_sitter::Node;

pub(super) fn field<'a>(node: Node<'a>, name: &str) -> Option<Node<'a>> {
    node.child_by_field_name(name)
}

/// The children that are neither punctuation nor comments.
pub(super) fn named_children(node: Node) -> Vec<Node> {
    let mut cursor = node.walk();
    node.named_children(&mut cursor)
        .filter(|child| !child.is_extra())
        .collect()
}

pub(super) fn children_of_kind<'a>(node: Node<'a>, kind: &str) -> Vec<Node<'a>> {
    named_children(node)
        .into_iter()
        .filter(|child| child.kind() == kind)
        .collect()
}

/// A node's text without `before` and `after` bytes of quotes.
pub(super) fn inside(node: Node, before: usize, after: usize) -> Span {
    node.start_byte() + before..node.end_byte().saturating_sub(after)
}

/// The two sides of `object.name`, however the language writes it.
pub(super) fn member_parts(node: Node) -> Option<(Node, Node)> {
    let is_member = matches!(
        node.kind(),
        "attribute"
            | "member_expression"
            | "selector_expression"
            | "field_expression"
            | "field_access"
            | "scoped_identifier"
            | "scope_resolution"
            | "qualified_name"
            | "member_access_expression"
            | "class_constant_access_expression"
            | "scoped_property_access_expression"
    );
    match is_member.then(|| named_children(node))?[..] {
        [object, .., name] => Some((object, name)),
        _ => None,
    }
}

/// The expression `object.name` of which the node is the name, or else the node itself.
pub(super) fn with_object(name: Node) -> Node {
    let is_its_name = |parent: &Node| member_parts(*parent).is_some_and(|parts| parts.1 == name);
    name.parent().filter(is_its_name).unwrap_or(name)
}

/// Whether two spans overlap or touch.
pub(super) fn touches(left: &Span, right: &Span) -> bool {
    left.start <= right.end && right.start <= left.end
}

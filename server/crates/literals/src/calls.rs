//! One view of a call in every grammar: what is called, on what, and with which arguments.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use crate::file::File;
use crate::nodes::{children_of_kind, field, member_parts, named_children};

/// The kinds of node that [`File::call`] reads.
pub(super) const CALL_KINDS: &[&str] = &[
    "annotation",
    "attribute",
    "call",
    "call_expression",
    "function_call_expression",
    "invocation_expression",
    "list",
    "member_call_expression",
    "method_invocation",
    "new_expression",
    "object_creation_expression",
    "scoped_call_expression",
];

/// A call of a function, method or constructor, or an annotation with arguments.
pub(super) struct Call<'a> {
    pub node: Node<'a>,
    /// The object, class or module before the name.
    pub receiver: Option<Node<'a>>,
    pub name: &'a str,
    /// The receiver and the name, as they are written.
    pub path: &'a str,
    pub arguments: Vec<Argument<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Argument<'a> {
    /// Empty for a positional argument.
    pub keyword: &'a str,
    pub value: Node<'a>,
}

impl<'a> Call<'a> {
    pub fn positional(&self, position: usize) -> Option<Node<'a>> {
        let argument = self.arguments.get(position)?;
        argument.keyword.is_empty().then_some(argument.value)
    }

    pub fn keyword(&self, keyword: &str) -> Option<Node<'a>> {
        let mut arguments = self.arguments.iter();
        let argument = arguments.find(|it| it.keyword == keyword && !keyword.is_empty());
        argument.map(|argument| argument.value)
    }

    /// The argument for a parameter that can be passed either way.
    pub fn argument(&self, position: usize, keyword: &str) -> Option<Node<'a>> {
        self.keyword(keyword).or(self.positional(position))
    }
}

impl<'a> File<'a> {
    /// Reads a node as a call, if it is one.
    pub fn call(&self, node: Node<'a>) -> Option<Call<'a>> {
        let (callee, arguments) = if self.host.syntax == Syntax::Emacs {
            let items = (node.kind() == "list").then(|| named_children(node))?;
            (*items.first()?, items[1..].to_vec())
        } else {
            // Only a few kinds lack the field, and any other node may have thousands of children.
            let list = field(node, "arguments").or_else(|| match node.kind() {
                "object_creation_expression" => children_of_kind(node, "arguments").pop(),
                "attribute" => children_of_kind(node, "attribute_argument_list").pop(),
                _ => None,
            })?;
            let fields = ["function", "constructor", "method", "name", "type"].iter();
            let callee = fields.filter_map(|name| field(node, name)).next();
            (callee.or(node.named_child(0))?, named_children(list))
        };
        let (receiver, name) = match member_parts(callee) {
            Some((object, name)) => (Some(object), name),
            None => {
                let fields = ["object", "receiver", "scope"].iter();
                (fields.filter_map(|name| field(node, name)).next(), callee)
            }
        };
        let start = receiver.unwrap_or(name).start_byte();
        Some(Call {
            node,
            receiver,
            name: self.text_of(name),
            path: self.text.get(start..name.end_byte())?,
            arguments: arguments.into_iter().map(|it| self.argument(it)).collect(),
        })
    }

    /// The call of a method on a value.
    pub fn method_call_on(&self, value: Node<'a>) -> Option<Call<'a>> {
        let mut outer = self.ancestors(value).into_iter().take(2);
        let call = outer.find_map(|node| self.call(node))?;
        (call.receiver == Some(value)).then_some(call)
    }

    /// The call that takes a value as an argument, and its position there.
    pub fn call_taking(&self, value: Node<'a>) -> Option<(Call<'a>, usize)> {
        let mut outer = self.ancestors(value).into_iter().take(3);
        let call = outer.find_map(|node| self.call(node))?;
        let position = call.arguments.iter().position(|it| it.value == value)?;
        Some((call, position))
    }

    pub fn argument(&self, node: Node<'a>) -> Argument<'a> {
        let is_wrapped = matches!(
            node.kind(),
            "keyword_argument" | "pair" | "element_value_pair" | "argument" | "attribute_argument"
        );
        let parts = is_wrapped.then(|| named_children(node));
        let (keyword, value) = match parts.as_deref() {
            Some(&[value]) => ("", value),
            Some(&[keyword, .., value]) => (self.text_of(keyword), value),
            _ => ("", node),
        };
        Argument { keyword, value }
    }
}

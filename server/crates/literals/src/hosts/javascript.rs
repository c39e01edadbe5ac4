//! JavaScript and TypeScript: `/…/`, `RegExp(…)`, and the string methods that compile a string.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{
    File, Host, Shape, arguments, children_of_kind, field, inside, looks_like_regex, named_children,
};
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::JavaScript,
    clues: &["/", "RegExp", ".match", ".search"],
    caveats: &[".source"],
    sites: &["regex", "new_expression", "call_expression"],
    find,
    shape,
};

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    if node.kind() == "regex" {
        return slashed(file, node).map(|literal| vec![literal]);
    }
    let callee = field(node, "function").or(field(node, "constructor"))?;
    let name = file.text_of(field(callee, "property").unwrap_or(callee));
    if !matches!(name, "RegExp" | "match" | "matchAll" | "search") {
        return None;
    }
    let arguments = arguments(node);
    let mut literal = file.literal(*arguments.first()?)?;
    if name != "RegExp" {
        // Routers, caches and indexes have methods of these names too.
        literal.doubtful = true;
        return looks_like_regex(&literal.pattern).then(|| vec![literal]);
    }
    if let Some(&flags) = arguments.get(1) {
        let letters = file
            .evaluate(file.definition(flags).unwrap_or(flags), 0)
            .text();
        literal.doubtful |= !letters.is_ascii();
        literal.flags = letters.chars().filter(char::is_ascii).collect();
    }
    Some(vec![literal])
}

fn slashed<'a>(file: &File<'a>, node: Node<'a>) -> Option<Literal> {
    // Where recovery from an error meets a slash, it makes a regex of a tag or a division.
    let before = file.text[..node.start_byte()].trim_end_matches([' ', '\t']);
    let parent = node.parent()?;
    let follows_value = before.ends_with(|c: char| c.is_alphanumeric() || "<\"'}])".contains(c));

    if node.has_error() || before.ends_with('<') || follows_value && parent.has_error() {
        return None;
    }
    let decoded = file.string(field(node, "pattern")?.byte_range(), None, &[])?;
    let mut literal = Literal::new(file.text, node.byte_range(), decoded, Syntax::JavaScript);
    literal.flags = file.field_text(node, "flags").to_owned();
    // Through `.source`, a regex may become a piece of another.
    if file.has_caveat && parent.kind() != "arguments" {
        literal.anchoring = Anchoring::Unknown;
    } else if literal.flags.contains('y') {
        literal.anchoring = Anchoring::Start;
    }
    Some(literal)
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    let text = |string: Node, quoting| {
        let holes = children_of_kind(string, "template_substitution");
        file.string(inside(string, 1, 1), quoting, &holes)
            .map(Shape::Text)
    };
    match node.kind() {
        "string" | "template_string" => text(node, Some(Quoting::JavaScript)),
        "call_expression" if file.field_text(node, "function") == "String.raw" => text(
            field(node, "arguments").filter(|node| node.kind() == "template_string")?,
            None,
        ),
        "binary_expression" => file.sum(node, "+"),
        "parenthesized_expression" | "as_expression" => {
            Some(Shape::Join(vec![*named_children(node).first()?]))
        }
        "identifier" => Some(Shape::Name),
        _ => None,
    }
}

//! Go: the functions of `regexp`.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{File, Host, Shape, arguments, field, inside, named_children};
use crate::decoded::Placeholders;
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Go,
    clues: &["regexp"],
    caveats: &[".Longest()"],
    sites: &["call_expression"],
    find,
    shape,
};

fn find<'a>(file: &File<'a>, call: Node<'a>) -> Option<Vec<Literal>> {
    let callee = field(call, "function")?;
    let function = file.field_text(callee, "field");
    let required = match function.trim_end_matches("POSIX") {
        "Compile" | "MustCompile" => 1,
        "Match" | "MatchString" | "MatchReader" => 2,
        _ => return None,
    };
    let aliases = file.imports.get_or_init(|| {
        let paths = file.text.match_indices("\"regexp\"");
        let words = paths.filter_map(|(at, _)| file.text[..at].split_whitespace().next_back());
        words
            .chain(["regexp"])
            .map(|alias| (alias, String::new()))
            .collect()
    });
    let (package, arguments) = (file.field_text(callee, "operand"), arguments(call));
    if arguments.len() != required || !aliases.iter().any(|(alias, _)| *alias == package) {
        return None;
    }
    let mut literal = file.literal(arguments[0])?;
    // POSIX's syntax is narrower, and it prefers the longest match.
    literal.doubtful |= function.ends_with("POSIX");
    if file.has_caveat {
        literal.anchoring = Anchoring::Unknown;
    }
    Some(vec![literal])
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    match node.kind() {
        "interpreted_string_literal" => file
            .string(inside(node, 1, 1), Some(Quoting::Go), &[])
            .map(Shape::Text),
        "raw_string_literal" => file.string(inside(node, 1, 1), None, &[]).map(Shape::Text),
        "binary_expression" => file.sum(node, "+"),
        "parenthesized_expression" => Some(Shape::Join(named_children(node))),
        "call_expression" if file.field_text(node, "function") == "fmt.Sprintf" => Some(
            Shape::Format(*arguments(node).first()?, Placeholders::Percent),
        ),
        "identifier" => Some(Shape::Name),
        _ => None,
    }
}

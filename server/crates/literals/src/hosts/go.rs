//! Go: the functions of `regexp`.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::Host;
use crate::decoded::Placeholders;
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::nodes::{inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Go,
    clues: &["regexp"],
    caveats: &[".Longest()"],
    sites: &["call_expression"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
};

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    let call = file.call(node)?;
    let required = match call.name.trim_end_matches("POSIX") {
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
    let package = file.text_of(call.receiver?);
    if call.arguments.len() != required || !aliases.iter().any(|(alias, _)| *alias == package) {
        return None;
    }
    let mut literal = file.literal(call.positional(0)?)?;
    file.follow_uses(&mut literal, node, use_of);
    // POSIX's syntax is narrower, and it prefers the longest match.
    literal.doubtful |= call.name.ends_with("POSIX");
    if file.has_caveat {
        literal.anchoring = Anchoring::Unknown;
    }
    Some(vec![literal])
}

fn use_of<'a>(file: &File<'a>, regex: Node<'a>) -> Use<'a> {
    let Some(call) = file.method_call_on(regex) else {
        return Use::Other;
    };
    let run = |purpose, replacement| Use::Run(Anchoring::Anywhere, purpose, replacement);
    match call.name {
        "String" => Use::Piece,
        "Split" => run(Purpose::Split, None),
        "ReplaceAllString" => run(Purpose::Replace, call.positional(1)),
        name if name.starts_with("Replace") => run(Purpose::Replace, None),
        _ => run(Purpose::Match, None),
    }
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    match node.kind() {
        "interpreted_string_literal" => file
            .string(inside(node, 1, 1), Some(Quoting::Go), &[])
            .map(Shape::Text),
        "raw_string_literal" => file.string(inside(node, 1, 1), None, &[]).map(Shape::Text),
        "binary_expression" => file.sum(node, "+"),
        "parenthesized_expression" => Some(Shape::Join(named_children(node))),
        "call_expression" => {
            let call = file.call(node).filter(|call| call.path == "fmt.Sprintf")?;
            let (template, arguments) = call.arguments.split_first()?;
            Some(Shape::Format(
                template.value,
                Placeholders::Percent,
                arguments.to_vec(),
            ))
        }
        "identifier" => file.constant(node),
        _ => None,
    }
}

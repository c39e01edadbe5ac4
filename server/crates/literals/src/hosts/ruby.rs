//! Ruby: `/…/`, `%r{…}` and `Regexp.new`.

use derivex_syntax::{Span, Syntax};
use tree_sitter::Node;

use super::{File, Host, Shape, arguments, children_of_kind, named_children};
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Ruby,
    clues: &["/", "%r", "Regexp"],
    caveats: &[],
    sites: &["regex", "call"],
    find,
    shape,
};

const FLAGS: &[(&str, &str)] = &[
    ("IGNORECASE", "i"),
    ("true", "i"),
    ("MULTILINE", "m"),
    ("EXTENDED", "x"),
    ("false", ""),
    ("nil", ""),
];

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    if node.kind() == "regex" {
        return slashed(file, node).map(|literal| vec![literal]);
    }
    let is_constructor = matches!(file.field_text(node, "receiver"), "Regexp" | "::Regexp")
        && matches!(file.field_text(node, "method"), "new" | "compile");
    let arguments = if is_constructor {
        arguments(node)
    } else {
        return None;
    };
    let mut literal = file.literal(*arguments.first()?)?;
    match arguments.get(1) {
        Some(&flags) if flags.kind() == "string" => {
            literal.flags = file.evaluate(flags, 0).text();
            literal.doubtful |= !literal.flags.is_ascii();
        }
        Some(&flags) if flags.kind() != "pair" => file.read_flags(&mut literal, flags, FLAGS),
        _ => {}
    }
    Some(vec![literal])
}

fn slashed<'a>(file: &File<'a>, node: Node<'a>) -> Option<Literal> {
    let span = between_tokens(node).filter(|_| !node.has_error())?;
    let mut decoded = file.string(span.clone(), None, &children_of_kind(node, "interpolation"))?;
    // A backslash at the end of a line joins it to the next.
    let mut units = std::mem::take(&mut decoded.units).into_iter();
    while let Some(unit) = units.next() {
        match if unit.value == '\\' {
            units.next()
        } else {
            None
        } {
            Some(next) if next.value == '\n' => {}
            next => decoded.units.extend([unit].into_iter().chain(next)),
        }
    }
    let mut literal = Literal::new(file.text, node.byte_range(), decoded, Syntax::Ruby);
    literal.flags = file.text.get(span.end + 1..node.end_byte())?.to_owned();
    // One that has a name may be interpolated into another.
    if node.parent()?.kind() == "assignment" {
        literal.anchoring = Anchoring::Unknown;
    }
    // With these flags the pattern is in an encoding other than the file's.
    literal.doubtful |= literal.flags.contains(['n', 'e', 's']);
    Some(literal).filter(|literal| literal.pattern.chars().count() > literal.holes.len())
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    match node.kind() {
        "string" => {
            let text = file.text_of(node);
            let is_single = text.starts_with('\'') || text.starts_with("%q");
            let quoting = if is_single {
                Quoting::Single
            } else {
                Quoting::Ruby
            };
            let holes = children_of_kind(node, "interpolation");
            let mut decoded = file.string(between_tokens(node)?, Some(quoting), &holes)?;
            // In `%q(…)` it is the parenthesis that a backslash escapes, not the quote.
            decoded.doubtful |=
                text.starts_with("%q") && text.contains(&format!("\\{}", text.chars().last()?));
            Some(Shape::Text(decoded))
        }
        "chained_string" | "parenthesized_statements" => Some(Shape::Join(named_children(node))),
        "binary" => file.sum(node, "+"),
        // A variable's string can be changed in place, so only constants are followed.
        "constant" => Some(Shape::Name),
        _ => None,
    }
}

/// The text between a node's first and last tokens.
fn between_tokens(node: Node) -> Option<Span> {
    let last = node.child(node.child_count().checked_sub(1)?)?;
    Some(node.child(0)?.end_byte()..last.start_byte())
}

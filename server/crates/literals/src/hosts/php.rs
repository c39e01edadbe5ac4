//! PHP: the `preg` functions, whose strings hold delimiters and flags around the pattern.

use derivex_syntax::{Span, Syntax};
use tree_sitter::Node;

use super::{File, Host, Shape, arguments, field, inside, named_children};
use crate::decoded::{Decoded, Form, Placeholders, Unit};
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Php,
    clues: &["preg_"],
    caveats: &[],
    sites: &["function_call_expression"],
    find,
    shape,
};

fn find<'a>(file: &File<'a>, call: Node<'a>) -> Option<Vec<Literal>> {
    let function = file
        .field_text(call, "function")
        .trim_start_matches('\\')
        .strip_prefix("preg_")?;
    let takes_keys = match function {
        "match" | "match_all" | "replace" | "replace_callback" | "split" | "grep" | "filter" => {
            false
        }
        "replace_callback_array" => true,
        _ => return None,
    };
    let first = file.definition(pattern_argument(file, call)?)?;
    let mut patterns = vec![first];
    if first.kind() == "array_creation_expression" {
        let elements = named_children(first).into_iter().map(named_children);
        let part = |parts: Vec<Node<'a>>| {
            if takes_keys {
                parts.first()
            } else {
                parts.last()
            }
            .copied()
        };
        patterns = elements.filter_map(part).collect();
    }
    let values = patterns
        .into_iter()
        .filter_map(|pattern| file.value(pattern));
    Some(
        values
            .filter_map(|(span, decoded)| delimited(file, span, decoded))
            .collect(),
    )
}

fn pattern_argument<'a>(file: &File<'a>, call: Node<'a>) -> Option<Node<'a>> {
    let mut arguments = arguments(call).into_iter();
    let argument =
        arguments.find(|node| matches!(file.field_text(*node, "name"), "" | "pattern"))?;
    named_children(argument).pop()
}

/// Takes the delimiters and the flags off a pattern.
fn delimited(file: &File, span: Span, mut decoded: Decoded) -> Option<Literal> {
    let start = decoded
        .units
        .iter()
        .position(|unit| !unit.value.is_ascii_whitespace())?;
    let opener = decoded.units[start].clone();
    if opener.form == Form::Hole {
        return None;
    }
    let mut defect = None;
    let mut flags = Vec::new();
    if opener.value.is_alphanumeric() || opener.value == '\\' {
        defect = Some((
            opener.source,
            "the pattern needs delimiters around it, as in `/…/`".to_owned(),
        ));
    } else if let Some(length) = closer_of(&decoded.units[start..]) {
        flags = decoded.units.split_off(start + length + 1);
        decoded.units = decoded.units[start + 1..start + length].to_vec();
    } else {
        decoded.units.drain(..=start);
        defect = Some((
            opener.source,
            format!("the delimiter `{}` is never closed", opener.value),
        ));
    }
    flags.retain(|unit| !matches!(unit.value, ' ' | '\n' | '\r'));
    decoded.doubtful |= flags.iter().any(|unit| unit.form == Form::Hole);
    let (known, unknown): (Vec<Unit>, Vec<Unit>) = flags
        .into_iter()
        .partition(|unit| "imsxnruADSUXJ".contains(unit.value));
    if let Some(unit) = unknown.first() {
        let (flag, delimiter) = (unit.value, opener.value);
        let message =
            format!("`{flag}` is not a flag; is a `{delimiter}` before it missing its backslash?");
        defect = Some((unit.source.clone(), message));
    }
    let mut literal = Literal::new(file.text, span, decoded, Syntax::Php);
    literal.flags = known.iter().map(|unit| unit.value).collect();
    literal.defect = defect;
    if literal.flags.contains('A') {
        literal.anchoring = Anchoring::Start;
    }
    Some(literal)
}

/// Where the delimiter that `units` start with is closed.
fn closer_of(units: &[Unit]) -> Option<usize> {
    let opener = units[0].value;
    let closer = "([{<"
        .find(opener)
        .map_or(opener, |index| b")]}>"[index].into());
    let (mut depth, mut is_escaped) = (1, false);
    let length = units[1..].iter().position(|unit| {
        if !is_escaped && unit.value == closer {
            depth -= 1;
        } else if !is_escaped && unit.value == opener {
            depth += 1;
        }
        is_escaped = !is_escaped && unit.value == '\\';
        depth == 0
    });
    length.map(|length| length + 1)
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    let quoted = || Some(inside(node, file.text_of(node).find(['\'', '"'])? + 1, 1));
    match node.kind() {
        "string" => file
            .string(quoted()?, Some(Quoting::Single), &[])
            .map(Shape::Text),
        "encapsed_string" => file
            .string(quoted()?, Some(Quoting::Php), &variables(node))
            .map(Shape::Text),
        "heredoc" | "nowdoc" => here_document(file, node).map(Shape::Text),
        "binary_expression" => file.sum(node, "."),
        "parenthesized_expression" => Some(Shape::Join(named_children(node))),
        "function_call_expression" if file.field_text(node, "function").ends_with("sprintf") => {
            Some(Shape::Format(
                pattern_argument(file, node)?,
                Placeholders::Percent,
            ))
        }
        "variable_name" => Some(Shape::Name),
        _ => None,
    }
}

/// The interpolations in a string, with the braces of `{$name}`, which are tokens of their own.
fn variables(string: Node) -> Vec<Node> {
    let mut cursor = string.walk();
    let is_text = |node: &Node| {
        matches!(
            node.kind(),
            "string_content" | "escape_sequence" | "nowdoc_string"
        )
    };
    let is_code = |node: &Node| {
        if node.is_named() {
            !is_text(node)
        } else {
            matches!(node.kind(), "{" | "}")
        }
    };
    string.children(&mut cursor).filter(is_code).collect()
}

/// The lines between the tags, less the indentation of the closing one.
fn here_document<'a>(file: &File<'a>, node: Node<'a>) -> Option<Decoded> {
    let text = file.text_of(node);
    let span = inside(node, text.find('\n')? + 1, text.len() - text.rfind('\n')?);
    let quoting = (node.kind() == "heredoc").then_some(Quoting::Php);
    let mut decoded = file.string(span, quoting, &variables(field(node, "value")?))?;
    let indent = field(node, "end_tag")?.start_position().column;
    let mut column = 0;
    decoded.units.retain(|unit| {
        column = if file.text[unit.source.clone()].ends_with('\n') {
            0
        } else {
            column + 1
        };
        column == 0 || column > indent
    });
    Some(decoded)
}

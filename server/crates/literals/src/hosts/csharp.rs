//! C#: the constructor and the static methods of `Regex`, and the attributes that take a regex.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::Host;
use crate::calls::Call;
use crate::decoded::{Decoded, Placeholders};
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::nodes::{children_of_kind, inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::DotNet,
    clues: &["Regex", "RegularExpression"],
    caveats: &[],
    sites: &[
        "object_creation_expression",
        "implicit_object_creation_expression",
        "invocation_expression",
        "attribute",
    ],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
};

/// The other options change the dialect or the engine, and make a literal doubtful.
const FLAGS: &[(&str, &str)] = &[
    ("IgnoreCase", "i"),
    ("Multiline", "m"),
    ("Singleline", "s"),
    ("IgnorePatternWhitespace", "x"),
    ("ExplicitCapture", "n"),
    ("Compiled", ""),
    ("CultureInvariant", ""),
    ("None", ""),
];

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    let call = match node.kind() {
        "implicit_object_creation_expression" => target_typed(file, node)?,
        _ => file.call(node)?,
    };
    let is_static = call
        .receiver
        .is_some_and(|it| file.text_of(it).rsplit('.').next() == Some("Regex"));
    let purpose = purpose_of(call.name).filter(|_| is_static);
    let (pattern_at, options_at) = match (call.name, purpose) {
        (_, Some(Purpose::Replace)) => (1, 3),
        (_, Some(_)) => (1, 2),
        ("Regex", _) if node.kind().ends_with("creation_expression") => (0, 1),
        ("GeneratedRegex" | "RegularExpression", _) if node.kind() == "attribute" => (0, 1),
        _ => return None,
    };
    let mut literal = file.literal(call.argument(pattern_at, "pattern")?)?;
    if let Some(options) = call.argument(options_at, "options") {
        file.read_flags(&mut literal, options, FLAGS);
    }
    match purpose {
        Some(purpose) => file.add_purpose(&mut literal, purpose, call.argument(2, "replacement")),
        // The attribute wants the first match to be the whole text, which is none of the anchorings.
        None if call.name == "RegularExpression" => literal.anchoring = Anchoring::Unknown,
        None => file.follow_uses(&mut literal, node, use_of),
    }
    Some(vec![literal])
}

/// `Regex name = new(…)`, read as `new Regex(…)`.
fn target_typed<'a>(file: &File<'a>, node: Node<'a>) -> Option<Call<'a>> {
    let mut outer = file.ancestors(node).into_iter().take(2);
    outer.find(|it| file.field_text(*it, "type").trim_end_matches('?') == "Regex")?;
    let arguments = named_children(*children_of_kind(node, "argument_list").first()?);
    Some(Call {
        node,
        receiver: None,
        name: "Regex",
        path: "Regex",
        arguments: arguments.into_iter().map(|it| file.argument(it)).collect(),
    })
}

fn purpose_of(method: &str) -> Option<Purpose> {
    match method {
        "IsMatch" | "Match" | "Matches" | "Count" | "EnumerateMatches" => Some(Purpose::Match),
        "Replace" => Some(Purpose::Replace),
        "Split" | "EnumerateSplits" => Some(Purpose::Split),
        _ => None,
    }
}

fn use_of<'a>(file: &File<'a>, regex: Node<'a>) -> Use<'a> {
    let call = file.method_call_on(regex);
    match call.and_then(|call| Some((purpose_of(call.name)?, call.argument(1, "replacement")))) {
        Some((purpose, replacement)) => Use::Run(Anchoring::Anywhere, purpose, replacement),
        None => Use::Other,
    }
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    match node.kind() {
        "string_literal"
        | "verbatim_string_literal"
        | "raw_string_literal"
        | "interpolated_string_expression" => string(file, node).map(Shape::Text),
        "binary_expression" => file.sum(node, "+"),
        "parenthesized_expression" => Some(Shape::Join(named_children(node))),
        "invocation_expression" => {
            let call = file
                .call(node)
                .filter(|call| call.path.eq_ignore_ascii_case("string.Format"))?;
            let (template, arguments) = call.arguments.split_first()?;
            Some(Shape::Format(
                template.value,
                Placeholders::Braces,
                arguments.to_vec(),
            ))
        }
        "identifier" | "member_access_expression" => file.constant(node),
        _ => None,
    }
}

fn string<'a>(file: &File<'a>, node: Node<'a>) -> Option<Decoded> {
    let text = file.text_of(node);
    let (prefix, rest) = text.split_at(text.find('"')?);
    let is_verbatim = prefix.contains('@');
    let is_raw = !is_verbatim && rest.starts_with("\"\"\"");
    let quotes = if is_raw {
        rest.len() - rest.trim_start_matches('"').len()
    } else {
        1
    };
    let span = inside(node, prefix.len() + quotes, quotes);
    let quoting = (!is_verbatim && !is_raw).then_some(Quoting::CSharp);
    let mut decoded = file.string(
        span.clone(),
        quoting,
        &children_of_kind(node, "interpolation"),
    )?;
    if is_verbatim {
        decoded.merge_doubled(&['"']);
    }
    if prefix.contains('$') && !is_raw {
        decoded.merge_doubled(&['{', '}']);
    }
    // A raw string of several lines loses its first and last, and the last one's indentation.
    let body = &file.text[span.clone()];
    if is_raw && let Some((first, last)) = body.find('\n').zip(body.rfind('\n')) {
        let indent = body.len() - last - 1;
        let end = span.start + body[..last].trim_end_matches('\r').len();
        decoded.characters.retain(|character| {
            let at = character.source.start;
            let column = at - file.text[..at].rfind('\n').map_or(0, |it| it + 1);
            let is_indent = column < indent && matches!(character.value, ' ' | '\t');
            (span.start + first + 1..end).contains(&at) && !is_indent
        });
    }
    Some(decoded)
}

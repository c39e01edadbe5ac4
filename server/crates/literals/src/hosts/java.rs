//! Java: `Pattern`, the methods of `String` that take a regex, and `@Pattern`.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{File, Host, Shape, arguments, field, inside, looks_like_regex, named_children};
use crate::decoded::{Decoded, Placeholders};
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Java,
    clues: &[
        "Pattern",
        ".matches",
        ".split",
        ".replaceAll",
        ".replaceFirst",
        "regexp",
    ],
    caveats: &[],
    sites: &["method_invocation", "element_value_pair"],
    find,
    shape,
};

const FLAGS: &[(&str, &str)] = &[
    ("CASE_INSENSITIVE", "i"),
    ("MULTILINE", "m"),
    ("DOTALL", "s"),
    ("COMMENTS", "x"),
    ("UNIX_LINES", "d"),
    ("UNICODE_CASE", "u"),
    ("UNICODE_CHARACTER_CLASS", "U"),
];

const STRING_METHODS: &[&str] = &[
    "toString",
    "trim",
    "strip",
    "substring",
    "toLowerCase",
    "toUpperCase",
    "replace",
    "replaceAll",
    "readLine",
    "nextLine",
    "getName",
    "getProperty",
    "group",
];

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    if file.field_text(node, "key") == "regexp" {
        let literal = file.literal(field(node, "value")?)?;
        return Some(vec![Literal {
            anchoring: Anchoring::Whole,
            ..literal
        }]);
    }
    let method = file.field_text(node, "name");
    if !matches!(
        method,
        "compile" | "matches" | "split" | "replaceAll" | "replaceFirst"
    ) {
        return None;
    }
    let (receiver, arguments) = (field(node, "object")?, arguments(node));
    let is_pattern = matches!(
        file.text_of(receiver),
        "Pattern" | "java.util.regex.Pattern"
    );
    let anchoring = match (is_pattern, method, arguments.len()) {
        (true, "compile", 1 | 2) => anchoring_of_uses(file, node),
        (true, "matches", 2) | (false, "matches", 1) => Anchoring::Whole,
        (false, "split", 1 | 2) | (false, "replaceAll" | "replaceFirst", 2) => Anchoring::Anywhere,
        _ => return None,
    };
    let mut literal = Literal {
        anchoring,
        ..file.literal(arguments[0])?
    };
    if let ("compile", Some(&flags)) = (method, arguments.get(1)) {
        if file.text_of(flags).contains("LITERAL") {
            return None;
        }
        file.read_flags(&mut literal, flags, FLAGS);
    }
    match is_pattern
        .then_some(true)
        .or_else(|| is_string(file, receiver))
    {
        Some(true) => {}
        None if method.starts_with("replace") => {}
        None if looks_like_regex(&literal.pattern) => literal.doubtful = true,
        _ => return None,
    }
    Some(vec![literal])
}

/// Whether an expression is a `String`, if that can be told.
fn is_string<'a>(file: &File<'a>, node: Node<'a>) -> Option<bool> {
    match node.kind() {
        "string_literal" => Some(true),
        "method_invocation" => STRING_METHODS
            .contains(&file.field_text(node, "name"))
            .then_some(true),
        "identifier" => {
            let declaration = file.binding(node)?.declaration;
            let name =
                file.text_of(field(declaration, "type").or(field(declaration.parent()?, "type"))?);
            (name != "var").then_some(name == "String")
        }
        _ => None,
    }
}

/// How the result of `Pattern.compile` is used, if this file always uses it in one way.
fn anchoring_of_uses<'a>(file: &File<'a>, call: Node<'a>) -> Anchoring {
    let of_chain = |pattern: Node| {
        let matcher = pattern
            .parent()
            .filter(|node| file.field_text(*node, "name") == "matcher")?;
        Some(match file.field_text(matcher.parent()?, "name") {
            "matches" => Anchoring::Whole,
            "lookingAt" => Anchoring::Start,
            "find" | "replaceAll" | "replaceFirst" => Anchoring::Anywhere,
            _ => Anchoring::Unknown,
        })
    };
    let of_name = || {
        let declarator = call
            .parent()
            .filter(|node| node.kind() == "variable_declarator")?;
        let uses = file.occurrences(file.field_text(declarator, "name"), file.root)?;
        let mut uses = uses.into_iter().filter_map(of_chain);
        let first = uses.next()?;
        uses.all(|other| other == first).then_some(first)
    };
    of_chain(call)
        .or_else(of_name)
        .unwrap_or(Anchoring::Unknown)
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    match node.kind() {
        "string_literal" if file.text_of(node).starts_with("\"\"\"") => {
            text_block(file, node).map(Shape::Text)
        }
        "string_literal" => file
            .string(inside(node, 1, 1), Some(Quoting::Java), &[])
            .map(Shape::Text),
        "binary_expression" => file.sum(node, "+"),
        "parenthesized_expression" => Some(Shape::Join(named_children(node))),
        "method_invocation" => {
            let template = match (
                file.field_text(node, "object"),
                file.field_text(node, "name"),
            ) {
                ("String", "format") => *arguments(node).first()?,
                (_, "formatted") => field(node, "object")?,
                _ => return None,
            };
            Some(Shape::Format(template, Placeholders::Percent))
        }
        "identifier" => Some(Shape::Name),
        _ => None,
    }
}

/// A text block loses its first line, the indentation that its lines share, and trailing spaces.
fn text_block<'a>(file: &File<'a>, node: Node<'a>) -> Option<Decoded> {
    let span = inside(node, file.text_of(node).find('\n')? + 1, 3);
    let lines: Vec<&str> = file.text.get(span.clone())?.split('\n').collect();
    let counted = lines
        .iter()
        .enumerate()
        .filter(|(index, line)| index + 1 == lines.len() || !line.trim().is_empty());
    let indent = counted
        .map(|(_, line)| line.len() - line.trim_ascii_start().len())
        .min()?;
    let mut dropped = Vec::new();
    let mut start = span.start;
    for line in lines {
        let end = start + line.trim_end_matches('\r').len();
        dropped.push(start..end.min(start + indent));
        dropped.push(
            end.min(start + indent)
                .max(start + line.trim_ascii_end().len())..end,
        );
        start += line.len() + 1;
    }
    let mut decoded = file.string(span, Some(Quoting::Java), &[])?;
    decoded.units.retain(|unit| {
        let next = dropped.partition_point(|span| span.end <= unit.source.start);
        !dropped
            .get(next)
            .is_some_and(|span| span.contains(&unit.source.start))
    });
    Some(decoded)
}

//! Java: `Pattern`, the methods of `String` that take a regex, and `@Pattern`.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{Host, looks_like_regex};
use crate::calls::Call;
use crate::decoded::{Decoded, Placeholders};
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::nodes::{field, inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, MisplacedFlags, Purpose};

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
    sites: &["method_invocation", "annotation"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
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
    let call = file.call(node)?;
    let receiver = call.receiver.map(|it| file.text_of(it));
    let literal = match receiver {
        _ if node.kind() == "annotation" => annotated(file, &call),
        Some("Pattern" | "java.util.regex.Pattern") => compiled(file, &call),
        None if file.mentions("static java.util.regex.Pattern") => compiled(file, &call),
        _ => passed_to_string(file, &call),
    };
    Some(vec![literal?])
}

/// Bean Validation's `@Pattern(regexp = …, flags = …)`, and `@Email`.
fn annotated<'a>(file: &File<'a>, call: &Call<'a>) -> Option<Literal> {
    let mut literal = file.literal(call.keyword("regexp")?)?;
    literal.anchoring = Anchoring::Whole;
    if let Some(flags) = call.keyword("flags") {
        file.read_flags(&mut literal, flags, FLAGS);
    }
    Some(literal)
}

fn compiled<'a>(file: &File<'a>, call: &Call<'a>) -> Option<Literal> {
    let anchoring = match (call.name, call.arguments.len()) {
        ("compile", 1 | 2) => Anchoring::Unknown,
        ("matches", 2) => Anchoring::Whole,
        _ => return None,
    };
    let mut literal = file.literal(call.positional(0)?)?;
    literal.anchoring = anchoring;
    if call.name == "compile" {
        file.follow_uses(&mut literal, call.node, use_of);
        if let Some(flags) = call.positional(1) {
            if file.text_of(file.definition(flags)).contains("LITERAL") {
                return None;
            }
            file.read_flags(&mut literal, flags, FLAGS);
        }
    }
    Some(literal)
}

/// The regex given to a method of `String`. Other classes have methods of the same names.
fn passed_to_string<'a>(file: &File<'a>, call: &Call<'a>) -> Option<Literal> {
    let (anchoring, purpose) = match (call.name, call.arguments.len()) {
        ("matches", 1) => (Anchoring::Whole, Purpose::Match),
        ("split", 1 | 2) => (Anchoring::Anywhere, Purpose::Split),
        ("replaceAll" | "replaceFirst", 2) => (Anchoring::Anywhere, Purpose::Replace),
        _ => return None,
    };
    let receiver = call.receiver?;
    if let Some(limit) = call.positional(1).filter(|_| purpose == Purpose::Split)
        && file.text_of(limit).starts_with("Pattern.")
        && file.flag_letters(limit, FLAGS).1
    {
        file.misplaced_flags.borrow_mut().push(MisplacedFlags {
            span: limit.byte_range(),
            parameter: Some("limit"),
            correction: None,
        });
    }
    let mut literal = file.literal(call.positional(0)?)?;
    literal.anchoring = anchoring;
    file.add_purpose(&mut literal, purpose, call.positional(1));
    // A class's name, a `Pattern` or Guava's `Splitter` takes the text to split instead.
    let written = file.text_of(receiver);
    let is_splitter = written.starts_with(char::is_uppercase) && !written.contains('(')
        || ["Splitter", "Pattern", "attern("]
            .iter()
            .any(|it| written.contains(it));
    match is_string(file, receiver) {
        Some(true) => {}
        None if purpose != Purpose::Match && !is_splitter => {}
        None if purpose == Purpose::Replace && written.to_uppercase() == written => {}
        None if looks_like_regex(&literal.pattern) => literal.doubtful = true,
        _ => return None,
    }
    Some(literal)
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

fn use_of<'a>(file: &File<'a>, pattern: Node<'a>) -> Use<'a> {
    let Some(call) = file.method_call_on(pattern) else {
        let is_joined = pattern.parent().is_some_and(|it| {
            it.kind() == "binary_expression" && file.field_text(it, "operator") == "+"
        });
        return if is_joined { Use::Piece } else { Use::Other };
    };
    let call = match call.name {
        "matcher" => file.method_call_on(call.node).unwrap_or(call),
        _ => call,
    };
    let (anchoring, purpose) = match call.name {
        "pattern" | "toString" => return Use::Piece,
        "matches" | "asMatchPredicate" => (Anchoring::Whole, Purpose::Match),
        "lookingAt" => (Anchoring::Start, Purpose::Match),
        "find" | "results" | "asPredicate" => (Anchoring::Anywhere, Purpose::Match),
        "replaceAll" | "replaceFirst" => (Anchoring::Anywhere, Purpose::Replace),
        "split" | "splitAsStream" => (Anchoring::Anywhere, Purpose::Split),
        _ => (Anchoring::Unknown, Purpose::Match),
    };
    Use::Run(anchoring, purpose, call.positional(0))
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
            let mut call = file.call(node)?;
            let template = match call.name {
                "formatted" => call.receiver?,
                _ if call.path == "String.format" && !call.arguments.is_empty() => {
                    call.arguments.remove(0).value
                }
                _ => return None,
            };
            Some(Shape::Format(
                template,
                Placeholders::Percent,
                call.arguments,
            ))
        }
        "identifier" | "field_access" => file.constant(node),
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
    decoded.characters.retain(|character| {
        let next = dropped.partition_point(|span| span.end <= character.source.start);
        !dropped
            .get(next)
            .is_some_and(|span| span.contains(&character.source.start))
    });
    Some(decoded)
}

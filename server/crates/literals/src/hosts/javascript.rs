//! JavaScript and TypeScript: `/…/`, `RegExp(…)`, and the string methods that compile a string.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{Host, looks_like_regex};
use crate::calls::Call;
use crate::decoded::Decoded;
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::literal::FlagSlot;
use crate::nodes::{children_of_kind, field, inside, member_parts, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, MisplacedFlags, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::JavaScript,
    clues: &["/", "RegExp", ".match", ".search"],
    caveats: &[".source"],
    sites: &["regex", "new_expression", "call_expression"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
};

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    if node.kind() == "regex" {
        return slashed(file, node).map(|literal| vec![literal]);
    }
    let call = file.call(node)?;
    if !matches!(call.name, "RegExp" | "match" | "matchAll" | "search") {
        return None;
    }
    let pattern = call.positional(0)?;
    let mut literal = file.literal(pattern)?;
    if call.name != "RegExp" {
        // Routers, caches and indexes have methods of these names too.
        literal.doubtful = true;
        return looks_like_regex(&literal.pattern).then(|| vec![literal]);
    }
    let slot = |at, before, after| Some(FlagSlot { at, before, after });
    match call.positional(1) {
        Some(flags) => {
            let letters = file.evaluate(file.definition(flags)).text();
            literal.doubtful |= !letters.is_ascii();
            literal.flags = letters.chars().filter(char::is_ascii).collect();
            literal.flag_slot =
                slot(flags.end_byte() - 1, "", "").filter(|_| flags.kind() == "string");
        }
        None if file.text_of(pattern).starts_with('\'') => {
            literal.flag_slot = slot(pattern.end_byte(), ", '", "'")
        }
        None => literal.flag_slot = slot(pattern.end_byte(), ", \"", "\""),
    }
    Some(vec![with_uses(file, literal, node)])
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
    literal.flag_slot = Some(FlagSlot {
        at: node.end_byte(),
        before: "",
        after: "",
    });
    Some(with_uses(file, literal, node))
}

fn with_uses<'a>(file: &File<'a>, mut literal: Literal, regex: Node<'a>) -> Literal {
    // Through `.source`, a regex may become a piece of another in ways that are not followed.
    if file.has_caveat {
        literal.anchoring = Anchoring::Unknown;
    }
    file.follow_uses(&mut literal, regex, use_of);
    if literal.flags.contains('y') && literal.anchoring == Anchoring::Anywhere {
        literal.anchoring = Anchoring::Start;
    }
    if literal.is_fragment {
        // `.source` leaves the flags behind.
        literal.unknown_modes = "u";
    }
    literal
}

fn use_of<'a>(file: &File<'a>, regex: Node<'a>) -> Use<'a> {
    let parent = regex.parent().unwrap_or(regex);
    let property = member_parts(parent).filter(|(object, _)| *object == regex);
    match property.map(|(_, name)| file.text_of(name)) {
        Some("source") => return Use::Piece,
        Some("test" | "exec") => return Use::Run(Anchoring::Anywhere, Purpose::Match, None),
        _ => {}
    }
    let Some((call, position)) = file.call_taking(regex) else {
        return Use::Other;
    };
    let (purpose, parameters) = match (call.name, position) {
        ("match" | "matchAll" | "search", 0) => (Purpose::Match, 1),
        ("replace" | "replaceAll", 0) => (Purpose::Replace, 2),
        ("split", 0) => (Purpose::Split, 1),
        ("throws" | "rejects" | "toThrow" | "toThrowError" | "toMatch" | "match", _) => {
            (Purpose::Assert, 3)
        }
        _ if builds_regex(file, &call) => return Use::Piece,
        _ => return Use::Other,
    };
    let is_flags = |it: &Node| {
        matches!(
            file.text_of(*it).trim_matches(['"', '\'']),
            "g" | "i" | "gi" | "ig" | "gm"
        )
    };
    if let Some(flags) = call
        .positional(parameters)
        .filter(|it| it.kind() == "string" && is_flags(it))
    {
        file.misplaced_flags.borrow_mut().push(MisplacedFlags {
            span: flags.byte_range(),
            parameter: None,
            correction: None,
        });
    }
    // Only a string's own `replace` is known to read `$1` as it does.
    let replacement = call.positional(1).filter(|_| call.arguments.len() == 2);
    Use::Run(Anchoring::Anywhere, purpose, replacement)
}

/// Whether a call hands a regex to a helper that makes another from its source: one that is
/// defined in this file and reads `.source`, or one with a name that such helpers have.
fn builds_regex<'a>(file: &File<'a>, call: &Call<'a>) -> bool {
    const HELPERS: &[&str] = &[
        "concat",
        "either",
        "lookahead",
        "optional",
        "anyNumberOfTimes",
        "source",
    ];
    let reads_source = |name: Node<'a>| {
        let definition = name.parent().filter(|it| field(*it, "name") == Some(name));
        definition.is_some_and(|it| file.text_of(it).contains(".source"))
    };
    let is_method = call.receiver.is_some_and(|it| file.text_of(it) != "regex");
    let is_edited = || {
        file.method_call_on(call.node)
            .is_some_and(|next| next.name == "replace")
    };
    let is_local = || {
        file.occurrences(call.name, file.root)
            .into_iter()
            .flatten()
            .any(reads_source)
    };
    !is_method
        && call.name != "RegExp"
        && (HELPERS.contains(&call.name) || file.has_caveat && (is_edited() || is_local()))
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    let text = |string: Node<'a>, quoting| {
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
        "call_expression" => {
            let call = file.call(node).filter(|call| call.name == "join")?;
            let array = call.receiver.filter(|it| it.kind() == "array")?;
            Some(Shape::Separated(named_children(array), call.positional(0)?))
        }
        "member_expression" if file.field_text(node, "property") == "source" => {
            let regex = file.definition(field(node, "object")?);
            let body = field(regex, "pattern").filter(|_| regex.kind() == "regex")?;
            let mut source = Decoded::default();
            source.append_named(
                file.string(body.byte_range(), None, &[])?,
                node.byte_range(),
            );
            Some(Shape::Text(source))
        }
        "identifier" | "member_expression" => file.constant(node),
        _ => None,
    }
}

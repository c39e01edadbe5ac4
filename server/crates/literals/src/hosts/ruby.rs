//! Ruby: `/…/`, `%r{…}` and `Regexp.new`.

use derivex_syntax::{Span, Syntax};
use tree_sitter::Node;

use super::Host;
use crate::decoded::Decoded;
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::nodes::{children_of_kind, field, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Ruby,
    clues: &["/", "%r", "Regexp"],
    caveats: &[],
    sites: &["regex", "call"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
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
    let call = is_constructor.then(|| file.call(node))??;
    // `Regexp.new(/…/)` copies a regex, which is found where it is written.
    let pattern = call
        .positional(0)
        .filter(|it| file.definition(*it).kind() != "regex")?;
    let mut literal = file.literal(pattern)?;
    match call.positional(1) {
        Some(flags) if flags.kind() == "string" => {
            literal.flags = file.evaluate(flags).text();
            literal.doubtful |= !literal.flags.is_ascii();
        }
        Some(flags) => file.read_flags(&mut literal, flags, FLAGS),
        None => {}
    }
    Some(vec![with_uses(file, literal, node)])
}

fn slashed<'a>(file: &File<'a>, node: Node<'a>) -> Option<Literal> {
    let (body, flags) = body_and_flags(file, node).filter(|(body, _)| !body.is_blank())?;
    let mut literal = Literal::new(file.text, node.byte_range(), body, Syntax::Ruby);
    literal.flags = flags.to_owned();
    // With these flags the pattern is in EUC-JP or Shift JIS.
    literal.doubtful |= flags.contains(['e', 's']);
    Some(with_uses(file, literal, node))
}

fn body_and_flags<'a>(file: &File<'a>, regex: Node<'a>) -> Option<(Decoded, &'a str)> {
    let span = between_tokens(regex).filter(|_| !regex.has_error())?;
    let mut body = file.string(
        span.clone(),
        None,
        &children_of_kind(regex, "interpolation"),
    )?;
    // A backslash at the end of a line joins it to the next.
    let mut characters = std::mem::take(&mut body.characters).into_iter();
    while let Some(character) = characters.next() {
        match (character.value == '\\')
            .then(|| characters.next())
            .flatten()
        {
            Some(next) if next.value == '\n' => {}
            next => body.characters.extend([character].into_iter().chain(next)),
        }
    }
    Some((body, file.text.get(span.end + 1..regex.end_byte())?))
}

fn with_uses<'a>(file: &File<'a>, mut literal: Literal, mut regex: Node<'a>) -> Literal {
    if let Some(frozen) = regex
        .parent()
        .filter(|it| file.field_text(*it, "method") == "freeze")
    {
        regex = frozen;
    }
    // One that has a name may be interpolated into another, in any file.
    if regex.parent().is_some_and(|it| it.kind() == "assignment") {
        literal.anchoring = Anchoring::Unknown;
    }
    file.follow_uses(&mut literal, regex, use_of);
    literal
}

fn use_of<'a>(file: &File<'a>, regex: Node<'a>) -> Use<'a> {
    let parent = regex.parent().unwrap_or(regex);
    let run = |anchoring, purpose| Use::Run(anchoring, purpose, None);
    match (parent.kind(), file.field_text(parent, "method")) {
        ("interpolation", _) | (_, "source") => return Use::Piece,
        ("binary" | "pattern" | "element_reference", _) | (_, "match" | "match?") => {
            return run(Anchoring::Anywhere, Purpose::Match);
        }
        _ => {}
    }
    let Some((call, _)) = file.call_taking(regex) else {
        return Use::Other;
    };
    match call.name.trim_end_matches(['!', '?']) {
        "sub" | "gsub" => Use::Run(Anchoring::Anywhere, Purpose::Replace, call.positional(1)),
        "split" | "partition" => run(Anchoring::Anywhere, Purpose::Split),
        "match" | "index" | "grep" => run(Anchoring::Anywhere, Purpose::Match),
        // A `StringScanner` matches where it stands, and a `String` scans all of itself.
        "scan" => run(Anchoring::Unknown, Purpose::Match),
        "skip" | "check" | "start_with" => run(Anchoring::Start, Purpose::Match),
        "raise_error" | "assert_match" | "assert_no_match" | "refute_match" => {
            run(Anchoring::Anywhere, Purpose::Assert)
        }
        _ => Use::Other,
    }
}

/// What a regex becomes inside a string or another regex: `(?i-mx:…)`.
fn as_string<'a>(file: &File<'a>, regex: Node<'a>) -> Option<Decoded> {
    let (body, flags) = body_and_flags(file, regex)?;
    let (on, off): (String, String) = "mix".chars().partition(|flag| flags.contains(*flag));
    let hyphen = if off.is_empty() { "" } else { "-" };
    let mut group = Decoded {
        doubtful: flags.contains(['e', 's', 'n']),
        ..Decoded::default()
    };
    group.push_generated(&format!("(?{on}{hyphen}{off}:"), regex.byte_range());
    group.append(body);
    group.push_generated(")", regex.byte_range());
    Some(group)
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
        "constant" | "scope_resolution" => file.constant(node),
        "regex" => as_string(file, node).map(Shape::Text),
        "call" => {
            let receiver = field(node, "receiver")?;
            match file.field_text(node, "method") {
                "freeze" => Some(Shape::Named(receiver)),
                "source" => {
                    let regex =
                        Some(file.definition(receiver)).filter(|it| it.kind() == "regex")?;
                    let mut source = Decoded::default();
                    source.append_named(body_and_flags(file, regex)?.0, node.byte_range());
                    Some(Shape::Text(source))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// The text between a node's first and last tokens.
fn between_tokens(node: Node) -> Option<Span> {
    let last = node.child(node.child_count().checked_sub(1)?)?;
    Some(node.child(0)?.end_byte()..last.start_byte())
}

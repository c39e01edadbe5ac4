//! Rust: the constructors of the `regex` crate, also inside macros such as `lazy_static!`.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::Host;
use crate::decoded::Placeholders;
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::nodes::{field, inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Rust,
    clues: &["Regex", "regex"],
    caveats: OTHER_ENGINES,
    // A macro's input is not parsed, so a call is known by the text before its parentheses.
    sites: &["arguments", "token_tree"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
};

const CONSTRUCTORS: &[&str] = &[
    "Regex::new",
    "RegexBuilder::new",
    "RegexSet::new",
    "RegexSetBuilder::new",
    "regex!",
    "lazy_regex!",
    "regex_is_match!",
    "regex_find!",
    "regex_captures!",
    "regex_replace!",
    "regex_replace_all!",
];

/// Crates with a `Regex` of their own, which accepts more.
const OTHER_ENGINES: &[&str] = &["fancy_regex", "onig::", "pcre2::", "regress::"];

const SETTERS: &[(&str, char)] = &[
    ("case_insensitive", 'i'),
    ("multi_line", 'm'),
    ("dot_matches_new_line", 's'),
    ("ignore_whitespace", 'x'),
    ("swap_greed", 'U'),
    ("crlf", 'R'),
];

fn find<'a>(file: &File<'a>, list: Node<'a>) -> Option<Vec<Literal>> {
    let before = file.text.get(..list.start_byte())?;
    let constructor = CONSTRUCTORS.iter().find(|name| {
        before
            .strip_suffix(**name)
            .is_some_and(|path| !path.ends_with(|c: char| c.is_alphanumeric() || c == '_'))
    })?;
    let items = named_children(list);
    let mut patterns = vec![*items.first()?];
    if constructor.contains("Set") {
        let array = *items.last()?;
        patterns = named_children(field(array, "value").unwrap_or(array));
    } else if list.kind() == "token_tree" && items.len() > 1 && patterns[0].kind() == "identifier" {
        patterns = vec![items[1]]
            .into_iter()
            .filter(|node| node.kind() == "token_tree")
            .collect();
    }
    let literals = patterns
        .into_iter()
        .filter_map(|pattern| file.literal(pattern))
        .map(|mut literal| {
            if file.has_caveat {
                (literal.syntax, literal.doubtful) = (Syntax::Regex, true);
            }
            // In `regex_lite`, which a crate can also import under another name, classes are ASCII.
            if file.mentions("regex_lite") || !file.mentions("regex::") {
                literal.unknown_modes = "u";
            }
            if let Some(regex) = unwrapped_result(file, list) {
                file.follow_uses(&mut literal, regex, use_of);
            }
            if constructor.contains("Builder") {
                read_setters(file, list, &mut literal);
            }
            // The macros take flags as a suffix of the string, and a crate may define its own.
            literal.doubtful |= constructor.ends_with('!') && items.len() > 1;
            // What is valid for bytes is not always valid for text.
            literal.doubtful |= literal.pattern.contains("-u)") || literal.pattern.contains("-u:");
            literal
        });
    Some(literals.collect())
}

/// The expression that holds the compiled regex: the call with this list of arguments, with the
/// `unwrap`, `?` and `LazyLock::new(|| …)` around it.
fn unwrapped_result<'a>(file: &File<'a>, arguments: Node<'a>) -> Option<Node<'a>> {
    let mut regex = arguments
        .parent()
        .filter(|it| it.kind() == "call_expression")?;
    loop {
        let parent = regex.parent()?;
        regex = match (parent.kind(), file.method_call_on(regex)) {
            (_, Some(call)) if matches!(call.name, "unwrap" | "expect") => call.node,
            ("try_expression" | "block", _) if named_children(parent) == [regex] => parent,
            ("closure_expression", _) => {
                file.call_taking(parent)
                    .filter(|(call, _)| call.name == "new")?
                    .0
                    .node
            }
            _ => return Some(regex),
        };
    }
}

fn use_of<'a>(file: &File<'a>, regex: Node<'a>) -> Use<'a> {
    let Some(call) = file.method_call_on(regex) else {
        return Use::Other;
    };
    let run = |purpose, replacement| Use::Run(Anchoring::Anywhere, purpose, replacement);
    match call.name {
        "as_str" => Use::Piece,
        "split" | "splitn" => run(Purpose::Split, None),
        "replace" | "replace_all" => run(Purpose::Replace, call.positional(1)),
        "replacen" => run(Purpose::Replace, call.positional(2)),
        _ => run(Purpose::Match, None),
    }
}

/// Reads the chain of calls from a builder to `.build()`.
fn read_setters(file: &File, list: Node, literal: &mut Literal) {
    let mut rest = &file.text[list.end_byte()..];
    while let Some((name, argument, after)) = next_call(rest) {
        match (SETTERS.iter().find(|(setter, _)| *setter == name), argument) {
            _ if name == "build" => return,
            (Some((_, letter)), "true") => literal.flags.push(*letter),
            (Some(_), "false") => {}
            _ => literal.doubtful |= !name.ends_with("_limit"),
        }
        rest = after;
    }
    literal.doubtful = true;
}

fn next_call(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.trim_start().strip_prefix('.')?.split_once('(')?;
    let (argument, rest) = rest.split_once(')')?;
    Some((name, argument.trim(), rest))
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    let text = file.text_of(node);
    match node.kind() {
        "string_literal" => file
            .string(
                inside(node, text.find('"')? + 1, 1),
                Some(Quoting::Rust),
                &[],
            )
            .map(Shape::Text),
        "raw_string_literal" => {
            let span = inside(node, text.find('"')? + 1, text.len() - text.rfind('"')?);
            file.string(span, None, &[]).map(Shape::Text)
        }
        "reference_expression" => Some(Shape::Join(vec![field(node, "value")?])),
        "macro_invocation" => Some(Shape::Join(vec![*named_children(node).last()?])),
        "token_tree" => {
            let (before, items) = (file.text.get(..node.start_byte())?, named_children(node));
            if before.ends_with("format!") {
                // The tokens of a macro are not parsed, so only arguments of one token are followed.
                let commas = node
                    .children(&mut node.walk())
                    .filter(|it| it.kind() == ",")
                    .count();
                let is_simple = node.child_count() as usize == items.len() + commas + 2
                    && items.len() <= commas + 1;
                let (template, arguments) = items.split_first()?;
                let argument = |it: &Node<'a>| {
                    file.argument(if is_simple {
                        *it
                    } else {
                        node.child(0).unwrap_or(*it)
                    })
                };
                Some(Shape::Format(
                    *template,
                    Placeholders::Braces,
                    arguments.iter().map(argument).collect(),
                ))
            } else {
                before.ends_with("concat!").then_some(Shape::Join(items))
            }
        }
        "identifier" | "scoped_identifier" => file.constant(node),
        _ => None,
    }
}

//! The Python libraries that take regexes as strings: unittest, pytest, Django, pydantic, pandas
//! and Pygments.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::python::{FLAGS, add_flags};
use crate::calls::Call;
use crate::file::File;
use crate::nodes::{field, named_children};
use crate::{Anchoring, Literal, Purpose};

/// The regex that a call passes to one of the libraries.
pub(super) fn wrapped<'a>(file: &File<'a>, call: &Call<'a>) -> Option<Literal> {
    let receiver = call.receiver.map_or("", |it| file.text_of(it));
    let (pattern, anchoring, purpose) = match call.name {
        _ if receiver.ends_with(".str") => return string_method_of_pandas(file, call),
        "Field" | "constr" | "StringConstraints" | "Query" | "Path" => {
            return constraint(file, call);
        }
        "assertRegex" | "assertRaisesRegex" | "assertWarnsRegex" => (
            call.argument(1, "expected_regex"),
            Anchoring::Anywhere,
            Purpose::Assert,
        ),
        "assertNotRegex" => (
            call.argument(1, "unexpected_regex"),
            Anchoring::Anywhere,
            Purpose::Assert,
        ),
        "raises" | "warns" | "deprecated_call" => {
            (call.keyword("match"), Anchoring::Anywhere, Purpose::Assert)
        }
        "match" if matches!(receiver, "excinfo" | "exc_info") => {
            (call.positional(0), Anchoring::Anywhere, Purpose::Assert)
        }
        "filterwarnings" if receiver == "warnings" => (
            call.argument(1, "message"),
            Anchoring::Start,
            Purpose::Assert,
        ),
        "url" if !file.mentions("django.conf.urls") || call.receiver.is_some() => return None,
        "re_path" | "url" => (
            call.argument(0, "route"),
            Anchoring::Unknown,
            Purpose::Match,
        ),
        "RegexValidator" | "RegexField" => (
            call.argument(0, "regex"),
            Anchoring::Anywhere,
            Purpose::Match,
        ),
        "Regexp" if file.mentions("wtforms") || file.mentions("marshmallow") => {
            (call.argument(0, "regex"), Anchoring::Start, Purpose::Match)
        }
        "filter" if file.mentions("pandas") => {
            (call.keyword("regex"), Anchoring::Anywhere, Purpose::Match)
        }
        _ => return None,
    };
    let mut literal = file.literal(pattern?)?;
    literal.anchoring = anchoring;
    literal
        .flags
        .extend((call.name == "filterwarnings").then_some('i'));
    file.add_purpose(&mut literal, purpose, None);
    let flags = match call.name {
        "RegexValidator" => call.argument(4, "flags"),
        "Regexp" => call.argument(1, "flags"),
        _ => None,
    };
    add_flags(file, &mut literal, call, flags);
    Some(literal)
}

/// A field of pydantic or FastAPI. Version 1 gives `regex` to `re.match`, and version 2 gives
/// `pattern` to Rust's `regex` crate unless a model's settings choose `re`.
fn constraint<'a>(file: &File<'a>, call: &Call<'a>) -> Option<Literal> {
    let pattern = call.keyword("regex").or(call.keyword("pattern"));
    let is_imported = || file.mentions("pydantic") || file.mentions("fastapi");
    let mut literal = file.literal(pattern.filter(|_| is_imported())?)?;
    literal.purposes.push(Purpose::Match);
    if call.keyword("regex").is_some() || file.mentions("python-re") {
        literal.anchoring = Anchoring::Unknown;
    } else {
        literal.syntax = Syntax::Rust;
        // A base class in another file may have chosen `re`.
        if literal.parse().is_err() {
            literal.syntax = Syntax::Python;
        }
    }
    Some(literal)
}

/// `series.str.contains(…)` and its kin.
fn string_method_of_pandas<'a>(file: &File<'a>, call: &Call<'a>) -> Option<Literal> {
    let option = |name| call.keyword(name).map(|it| file.text_of(it));
    let (anchoring, purpose, is_regex_by_default) = match call.name {
        "contains" | "count" | "extract" | "extractall" | "findall" => {
            (Anchoring::Anywhere, Purpose::Match, true)
        }
        "match" => (Anchoring::Start, Purpose::Match, true),
        "fullmatch" => (Anchoring::Whole, Purpose::Match, true),
        "replace" => (Anchoring::Anywhere, Purpose::Replace, false),
        "split" => (Anchoring::Anywhere, Purpose::Split, false),
        _ => return None,
    };
    let is_regex = option("regex").map_or(is_regex_by_default, |value| value == "True");
    // Polars has methods of the same names, for another dialect.
    let pattern = call
        .argument(0, "pat")
        .filter(|_| is_regex && !file.mentions("polars"));
    let mut literal = file.literal(pattern?)?;
    literal.anchoring = anchoring;
    file.add_purpose(&mut literal, purpose, call.argument(1, "repl"));
    match option("case") {
        Some("False") => literal.flags.push('i'),
        Some("True") | None => {}
        Some(_) => literal.unknown_modes = "i",
    }
    // Further positional arguments say whether it is a regex, and with which flags.
    literal.doubtful |= call
        .positional(1 + usize::from(purpose == Purpose::Replace))
        .is_some();
    add_flags(file, &mut literal, call, call.keyword("flags"));
    Some(literal)
}

/// The `regex` of one of Django's validators or path converters.
pub(super) fn class_attribute<'a>(file: &File<'a>, class: Node<'a>) -> Option<Literal> {
    let name = file.field_text(class, "name");
    let is_validator = file.class_header(class).contains("RegexValidator");
    let is_converter = name.ends_with("Converter") && file.mentions("django");
    if !is_validator && !is_converter {
        return None;
    }
    let value = file.class_member(class, "regex")?.value?;
    let mut literal = file
        .literal(value)
        .filter(|_| class.byte_range().contains(&value.start_byte()))?;
    literal.anchoring = Anchoring::Unknown;
    if let Some(flags) = file.class_member(class, "flags").and_then(|it| it.value) {
        file.read_flags(&mut literal, flags, FLAGS);
    }
    Some(literal)
}

/// The first names of Pygments's token types, and the functions that make a rule's action.
const ACTIONS: &[&str] = &[
    "Comment",
    "Error",
    "Escape",
    "Generic",
    "Keyword",
    "Literal",
    "Name",
    "Number",
    "Operator",
    "Other",
    "Punctuation",
    "String",
    "Text",
    "Token",
    "Whitespace",
    "bygroups",
    "using",
];

/// The regex of a rule `(regex, action)` or `(regex, action, state)` in a Pygments lexer.
pub(super) fn lexer_rule<'a>(file: &File<'a>, rule: Node<'a>) -> Option<Literal> {
    if !file.mentions("pygments.lexer") {
        return None;
    }
    let ([pattern, action] | [pattern, action, _]) = named_children(rule)[..] else {
        return None;
    };
    let ancestors = file.ancestors(rule);
    let is_table =
        |it: &Node| field(*it, "left").is_some_and(|name| file.text_of(name) == "tokens");
    let is_in_state =
        matches!(ancestors[..], [list, pair, ..] if list.kind() == "list" && pair.kind() == "pair");
    let first_name = file.text_of(action).split(['.', '(']).next()?;
    let is_rule = ACTIONS.contains(&first_name)
        && matches!(ancestors.first()?.kind(), "list" | "argument_list")
        || is_in_state && ancestors.iter().any(is_table);
    let mut literal = file.literal(Some(pattern).filter(|_| is_rule)?)?;
    literal.anchoring = Anchoring::Start;
    literal.purposes.push(Purpose::Match);
    let class = file.class_around(rule);
    let is_root = |it| {
        ["(RegexLexer)", "(ExtendedRegexLexer)"]
            .iter()
            .any(|base| file.class_header(it).starts_with(base))
    };
    match class.and_then(|class| file.class_member(class, "flags")?.value) {
        Some(flags) => file.read_flags(&mut literal, flags, FLAGS),
        None => {
            literal.flags.push('m');
            // A base class in another file may set other flags.
            if !class.is_some_and(|class| file.class_and_bases(class).any(is_root)) {
                literal.unknown_modes = "imsx";
            }
        }
    }
    Some(literal)
}

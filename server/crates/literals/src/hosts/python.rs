//! Python: the functions of `re`, under whatever name they are imported.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{Host, python_libraries};
use crate::calls::{Argument, Call};
use crate::decoded::{Decoded, Placeholders};
use crate::escapes::Quoting;
use crate::file::{File, Use};
use crate::nodes::{children_of_kind, field, inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Edit, Literal, MisplacedFlags, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Python,
    clues: &[
        "re.",
        "import re",
        "from re",
        "re as ",
        "regex",
        "Regex",
        "re_",
        "pattern",
        "match",
        ".str.",
        "pygments",
        "filterwarnings",
        "django",
    ],
    caveats: &[],
    sites: &["call", "tuple", "class_definition"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
};

pub(crate) const FLAGS: &[(&str, &str)] = &[
    ("A", "a"),
    ("ASCII", "a"),
    ("I", "i"),
    ("IGNORECASE", "i"),
    ("L", "L"),
    ("LOCALE", "L"),
    ("M", "m"),
    ("MULTILINE", "m"),
    ("S", "s"),
    ("DOTALL", "s"),
    ("X", "x"),
    ("VERBOSE", "x"),
    ("U", ""),
    ("UNICODE", ""),
    ("DEBUG", ""),
    ("NOFLAG", ""),
];

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    let literal = match node.kind() {
        "tuple" => python_libraries::lexer_rule(file, node),
        "class_definition" => python_libraries::class_attribute(file, node),
        _ => {
            let call = file.call(node)?;
            match function_of_re(file, &call) {
                Some((module, function)) => passed_to_re(file, &call, module, function),
                None => python_libraries::wrapped(file, &call),
            }
        }
    };
    Some(vec![literal?])
}

/// The module, `re` or `regex`, and the function that a call names.
fn function_of_re<'f>(file: &'f File, call: &Call<'f>) -> Option<(&'f str, &'f str)> {
    let (module, function) = match call.receiver {
        Some(receiver) => (imported(file, file.text_of(receiver)), call.name),
        None if call.name == "_lazy_re_compile" => ("re", "compile"),
        None => imported(file, call.name).split_once('.')?,
    };
    matches!(module, "re" | "regex").then_some((module, function))
}

/// How a function of `re`, or the method of the same name, runs its pattern.
fn run_by(function: &str) -> Option<(Anchoring, Purpose)> {
    Some(match function {
        "match" => (Anchoring::Start, Purpose::Match),
        "fullmatch" => (Anchoring::Whole, Purpose::Match),
        "search" | "findall" | "finditer" => (Anchoring::Anywhere, Purpose::Match),
        "split" => (Anchoring::Anywhere, Purpose::Split),
        "sub" | "subn" => (Anchoring::Anywhere, Purpose::Replace),
        _ => return None,
    })
}

fn passed_to_re<'a>(
    file: &File<'a>,
    call: &Call<'a>,
    module: &str,
    function: &str,
) -> Option<Literal> {
    let run = run_by(function);
    // The number of arguments that must be there, and the position of the flags.
    let (required, flags_at) = match run {
        None if function == "compile" => (1, 1),
        Some((_, Purpose::Split)) => (2, 3),
        Some((_, Purpose::Replace)) => (3, 4),
        Some(_) => (2, 2),
        None => return None,
    };
    // With fewer arguments, `re` is a compiled pattern and the string is its text.
    if call.arguments.len() < required {
        return None;
    }
    if flags_at > required {
        let parameter = if function == "split" {
            "maxsplit"
        } else {
            "count"
        };
        let can_move = call.argument(flags_at, "flags").is_none();
        note_misplaced_flags(
            file,
            call,
            required,
            parameter,
            can_move.then_some("flags="),
        );
    }
    let mut literal = file.literal(call.argument(0, "pattern")?)?;
    match run {
        Some((anchoring, purpose)) => {
            literal.anchoring = anchoring;
            file.add_purpose(&mut literal, purpose, call.argument(1, "repl"));
        }
        None => {
            literal.anchoring = Anchoring::Unknown;
            file.follow_uses(&mut literal, call.node, use_of);
        }
    }
    // The `regex` package accepts more than `re`.
    literal.doubtful |= module == "regex";
    add_flags(file, &mut literal, call, call.argument(flags_at, "flags"));
    Some(literal)
}

pub(super) fn add_flags<'a>(
    file: &File<'a>,
    literal: &mut Literal,
    call: &Call<'a>,
    flags: Option<Node<'a>>,
) {
    // Unpacked arguments may hold flags.
    literal.doubtful |= call
        .arguments
        .iter()
        .any(|it| it.value.kind().ends_with("splat"));
    if let Some(flags) = flags {
        file.read_flags(literal, flags, FLAGS);
    }
    // A byte string is ASCII unless it follows the locale.
    if literal.flags.contains('L') {
        literal.flags.retain(|flag| flag != 'a');
    }
}

fn use_of<'a>(file: &File<'a>, pattern: Node<'a>) -> Use<'a> {
    if pattern
        .parent()
        .is_some_and(|it| file.field_text(it, "attribute") == "pattern")
    {
        return Use::Piece;
    }
    let Some(call) = file.method_call_on(pattern) else {
        return Use::Other;
    };
    let Some((anchoring, purpose)) = run_by(call.name) else {
        return Use::Other;
    };
    match purpose {
        Purpose::Replace => note_misplaced_flags(file, &call, 2, "count", None),
        Purpose::Split => note_misplaced_flags(file, &call, 1, "maxsplit", None),
        _ => note_misplaced_flags(file, &call, 1, "pos", None),
    }
    Use::Run(anchoring, purpose, call.argument(0, "repl"))
}

/// Notes flags that are passed at `position`, where they are taken for `parameter`. Putting
/// `keyword` before them would make them flags.
fn note_misplaced_flags<'a>(
    file: &File<'a>,
    call: &Call<'a>,
    position: usize,
    parameter: &'static str,
    keyword: Option<&str>,
) {
    let Some(argument) = call.positional(position) else {
        return;
    };
    let (letters, is_complete) = file.flag_letters(argument, FLAGS);
    let written = file
        .text_of(file.definition(argument))
        .trim_start_matches('(');
    let name = written.split(['.', '|', ' ']).next().unwrap_or_default();
    let is_flag = !letters.is_empty() || written.contains(".U");
    if is_complete && is_flag && !imported(file, name).is_empty() {
        file.misplaced_flags.borrow_mut().push(MisplacedFlags {
            span: argument.byte_range(),
            parameter: Some(parameter),
            correction: keyword.map(|keyword| Edit::insert(argument.start_byte(), keyword)),
        });
    }
}

/// What the file's imports make a name stand for.
fn imported<'f>(file: &'f File, name: &'f str) -> &'f str {
    let imports = file.imports.get_or_init(|| {
        let statements = file.text.match_indices("import ").filter_map(|(at, word)| {
            file.root
                .descendant_for_byte_range(at, at + word.len() - 1)?
                .parent()
        });
        let mut imports = Vec::new();
        for statement in statements.filter(|node| node.kind().starts_with("import")) {
            let module = file.field_text(statement, "module_name");
            for item in statement.children_by_field_name("name", &mut statement.walk()) {
                let name = file.text_of(field(item, "name").unwrap_or(item));
                let path = if module.is_empty() {
                    name.to_owned()
                } else {
                    format!("{module}.{name}")
                };
                if matches!(module, "re" | "regex") || matches!(name, "re" | "regex") {
                    imports.push((
                        field(item, "alias").map_or(name, |alias| file.text_of(alias)),
                        path,
                    ));
                }
            }
        }
        imports
    });
    let found = imports.iter().find(|(alias, _)| *alias == name);
    found.map_or(if name == "re" { name } else { "" }, |(_, path)| path)
}

/// The letters before the first quote.
fn prefix(string: &str) -> String {
    let letters = string.split(['\'', '"']).next().unwrap_or_default();
    let letters = letters
        .rsplit(|c: char| !c.is_ascii_alphabetic())
        .next()
        .unwrap_or_default();
    if letters.len() <= 2 {
        letters.to_ascii_lowercase()
    } else {
        String::new()
    }
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    match node.kind() {
        "string" => string(file, node).map(Shape::Text),
        "concatenated_string" | "parenthesized_expression" => {
            Some(Shape::Join(named_children(node)))
        }
        "binary_operator" if file.field_text(node, "operator") == "%" => {
            let arguments = format_arguments(file, field(node, "right")?);
            Some(Shape::Format(
                field(node, "left")?,
                Placeholders::Percent,
                arguments,
            ))
        }
        "binary_operator" => file.sum(node, "+"),
        "call" => {
            let mut call = file.call(node)?;
            match call.name {
                "format" => {
                    call.arguments
                        .retain(|it| !matches!(file.text_of(it.value), "**locals()" | "**vars()"));
                    Some(Shape::Format(
                        call.receiver?,
                        Placeholders::Braces,
                        call.arguments,
                    ))
                }
                "join" => {
                    // A list that has a name can be changed in place.
                    let written = call.positional(0)?;
                    let items = file.definition(written);
                    let is_constant = items.kind() == "tuple" || written.kind() == "list";
                    is_constant.then_some(Shape::Separated(named_children(items), call.receiver?))
                }
                _ => None,
            }
        }
        "identifier" | "attribute" => file.constant(node),
        _ => None,
    }
}

fn string<'a>(file: &File<'a>, node: Node<'a>) -> Option<Decoded> {
    let prefix = prefix(file.text_of(node));
    let quoting = if prefix.contains('b') {
        Quoting::PythonBytes
    } else {
        Quoting::Python
    };
    let quoting = Some(quoting).filter(|_| !prefix.contains('r'));
    let holes = children_of_kind(node, "interpolation");
    // The closing token of a raw string may take in backslashes, so its length is the opening's.
    let opening = node.child(0)?.byte_range().len();
    let span = inside(node, opening, opening.checked_sub(prefix.len())?);
    let mut decoded = file.string(span, quoting, &holes)?;
    decoded.is_bytes = prefix.contains('b');
    if prefix.contains('f') {
        decoded.merge_doubled(&['{', '}']);
    }
    Some(decoded)
}

/// The arguments to the right of `%`. There are none for `locals()`, whose names are variables.
fn format_arguments<'a>(file: &File<'a>, right: Node<'a>) -> Vec<Argument<'a>> {
    let items = match right.kind() {
        "tuple" | "dictionary" => named_children(right),
        _ if matches!(file.text_of(right), "locals()" | "vars()" | "globals()") => Vec::new(),
        _ => vec![right],
    };
    items.into_iter().map(|it| file.argument(it)).collect()
}

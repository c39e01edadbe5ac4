//! Python: the functions of `re`, under whatever name they are imported, and `unittest`'s.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{File, Host, Shape, arguments, children_of_kind, field, inside, named_children};
use crate::decoded::{Decoded, Form, Placeholders};
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Python,
    clues: &["re.", "import re", "from re", "re as ", "regex", "Regex"],
    caveats: &[],
    sites: &["call"],
    find,
    shape,
};

const FLAGS: &[(&str, &str)] = &[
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

fn find<'a>(file: &File<'a>, call: Node<'a>) -> Option<Vec<Literal>> {
    let callee = field(call, "function")?;
    let (module, function) = match callee.kind() {
        "attribute" => (
            file.field_text(callee, "object"),
            file.field_text(callee, "attribute"),
        ),
        _ => imported(file, file.text_of(callee)).split_once('.')?,
    };
    // The number of arguments that must be there, and the place of the flags.
    let (required, flags_at, anchoring) = match function {
        "compile" => (1, 1, Anchoring::Unknown),
        "match" => (2, 2, Anchoring::Start),
        "fullmatch" => (2, 2, Anchoring::Whole),
        "search" | "findall" | "finditer" => (2, 2, Anchoring::Anywhere),
        "split" => (2, 3, Anchoring::Anywhere),
        "sub" | "subn" => (3, 4, Anchoring::Anywhere),
        "assertRegex" | "assertNotRegex" | "assertRaisesRegex" | "assertWarnsRegex" => {
            return Some(vec![file.literal(argument(
                file,
                call,
                1,
                "expected_regex",
            )?)?]);
        }
        _ => return None,
    };
    let module = imported(file, module);
    // With fewer arguments, `re` is a compiled pattern and the string is its text.
    if !matches!(module, "re" | "regex") || arguments(call).len() < required {
        return None;
    }
    let pattern = argument(file, call, 0, "pattern")?;
    let mut literal = file.literal(pattern)?;
    literal.anchoring = if function == "compile" {
        anchoring_of_uses(file, call)
    } else {
        anchoring
    };
    // The `regex` package accepts more than `re`, and unpacked arguments may hold flags.
    literal.doubtful |= module == "regex"
        || arguments(call)
            .iter()
            .any(|node| node.kind().ends_with("splat"));
    if let Some(flags) = argument(file, call, flags_at, "flags") {
        file.read_flags(&mut literal, flags, FLAGS);
    }
    if prefix(&file.text[literal.span.clone()]).contains('b') && !literal.flags.contains(['a', 'L'])
    {
        literal.flags.push('a');
    }
    Some(vec![literal])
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

fn argument<'a>(
    file: &File<'a>,
    call: Node<'a>,
    position: usize,
    keyword: &str,
) -> Option<Node<'a>> {
    let arguments = arguments(call);
    let named = arguments
        .iter()
        .find(|node| file.field_text(**node, "name") == keyword);
    let positional = arguments
        .get(position)
        .filter(|node| node.kind() != "keyword_argument");
    named
        .and_then(|node| field(*node, "value"))
        .or(positional.copied())
}

/// How the result of `re.compile` is used, if this file always uses it in one way.
fn anchoring_of_uses<'a>(file: &File<'a>, call: Node<'a>) -> Anchoring {
    let of_method = |value: Node| match file.field_text(value.parent()?, "attribute") {
        "match" => Some(Anchoring::Start),
        "fullmatch" => Some(Anchoring::Whole),
        "search" | "findall" | "finditer" | "split" | "sub" | "subn" => Some(Anchoring::Anywhere),
        _ => None,
    };
    let of_name = || {
        let target = field(
            call.parent().filter(|node| node.kind() == "assignment")?,
            "left",
        )?;
        let name = file.text_of(field(target, "attribute").unwrap_or(target));
        let uses = file.occurrences(name, file.root)?;
        let mut uses = uses
            .into_iter()
            .filter_map(|name| of_method(name).or(of_method(name.parent()?)));
        let first = uses.next()?;
        uses.all(|other| other == first).then_some(first)
    };
    of_method(call)
        .or_else(of_name)
        .unwrap_or(Anchoring::Unknown)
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
            Some(Shape::Format(field(node, "left")?, Placeholders::Percent))
        }
        "binary_operator" => file.sum(node, "+"),
        "call" => {
            let method = field(node, "function")?;
            let template = field(method, "object")?;
            (file.field_text(method, "attribute") == "format")
                .then_some(Shape::Format(template, Placeholders::Braces))
        }
        "identifier" => Some(Shape::Name),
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
    if prefix.contains('f') {
        let mut is_pair_open = true;
        decoded.units.dedup_by(|second, first| {
            let is_brace = matches!(first.value, '{' | '}') && first.form != Form::Hole;
            let is_pair = is_pair_open && is_brace && second.value == first.value;
            if is_pair {
                first.source.end = second.source.end;
            }
            is_pair_open = !is_pair;
            is_pair
        });
    }
    Some(decoded)
}

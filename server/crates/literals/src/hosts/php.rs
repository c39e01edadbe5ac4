//! PHP: the `preg` functions, whose strings hold delimiters and flags around the pattern.

use derivex_syntax::{Span, Syntax};
use tree_sitter::Node;

use super::Host;
use crate::calls::Call;
use crate::decoded::{Character, Decoded, Form, Placeholders};
use crate::escapes::Quoting;
use crate::file::File;
use crate::literal::FlagSlot;
use crate::nodes::{field, inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Edit, Literal, MisplacedFlags, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Php,
    clues: &["preg_"],
    caveats: &[],
    sites: &["function_call_expression"],
    find,
    shape,
    read,
};

fn find<'a>(file: &File<'a>, node: Node<'a>) -> Option<Vec<Literal>> {
    let call = file.call(node)?;
    let function = call.path.trim_start_matches('\\').strip_prefix("preg_")?;
    let purpose = match function {
        "match" | "match_all" | "grep" => Purpose::Match,
        "replace" | "filter" | "replace_callback" | "replace_callback_array" => Purpose::Replace,
        "split" => Purpose::Split,
        _ => return None,
    };
    note_flags_as_limit(file, &call);
    let first = call.argument(0, "pattern")?;
    let mut patterns = vec![first];
    if file.definition(first).kind() == "array_creation_expression" {
        let elements = named_children(file.definition(first))
            .into_iter()
            .map(named_children);
        let takes_keys = function == "replace_callback_array";
        let part = |parts: Vec<Node<'a>>| {
            if takes_keys {
                parts.first().copied()
            } else {
                parts.last().copied()
            }
        };
        patterns = elements.filter_map(part).collect();
    }
    // One replacement for several patterns may name a group that only some of them have.
    let is_template = !function.contains("callback") && patterns.len() == 1;
    let replacement = call.argument(1, "replacement").filter(|_| is_template);
    let literals = patterns.into_iter().filter_map(|pattern| {
        let (definition, decoded) = file.value(pattern)?;
        let mut literal = delimited(file, definition.byte_range(), decoded)?;
        literal.is_shared = definition != pattern && file.is_shared(definition);
        file.add_purpose(&mut literal, purpose, replacement);
        Some(literal)
    });
    Some(literals.collect())
}

/// Notes `preg_split($pattern, $text, PREG_SPLIT_NO_EMPTY)`, whose third parameter is a limit.
fn note_flags_as_limit<'a>(file: &File<'a>, call: &Call<'a>) {
    let limit = call.positional(2).filter(|_| call.name == "preg_split");
    if let Some(limit) = limit.filter(|it| {
        file.text_of(*it)
            .trim_start_matches('\\')
            .starts_with("PREG_SPLIT_")
    }) {
        file.misplaced_flags.borrow_mut().push(MisplacedFlags {
            span: limit.byte_range(),
            parameter: Some("limit"),
            correction: (call.arguments.len() == 3)
                .then(|| Edit::insert(limit.start_byte(), "-1, ")),
        });
    }
}

/// A string that is known to be a regex, which a wrapper may take without delimiters.
fn read<'a>(file: &File<'a>, pattern: Node<'a>) -> Option<Literal> {
    let (definition, decoded) = file.value(pattern)?;
    let is_delimited = decoded.text().starts_with(|c| "/#~!@%{`".contains(c));
    let literal = is_delimited.then(|| delimited(file, definition.byte_range(), decoded));
    literal
        .flatten()
        .filter(|it| it.defect.is_none())
        .or_else(|| file.literal(pattern))
}

/// Takes the delimiters and the flags off a pattern.
fn delimited(file: &File, span: Span, mut decoded: Decoded) -> Option<Literal> {
    let start = decoded
        .characters
        .iter()
        .position(|character| !character.value.is_ascii_whitespace())?;
    let opener = decoded.characters[start].clone();
    if opener.form == Form::Hole {
        return None;
    }
    let end = decoded.characters.last()?.written().end;
    let mut defect = None;
    let mut flags = Vec::new();
    if opener.value.is_alphanumeric() || opener.value == '\\' {
        defect = Some((
            opener.source,
            "the pattern needs delimiters around it, as in `/…/`".to_owned(),
        ));
    } else if let Some(length) = closer_of(&decoded.characters[start..]) {
        flags = decoded.characters.split_off(start + length + 1);
        decoded.characters = decoded.characters[start + 1..start + length].to_vec();
    } else {
        decoded.characters.drain(..=start);
        defect = Some((
            opener.source,
            format!("the delimiter `{}` is never closed", opener.value),
        ));
    }
    flags.retain(|character| !matches!(character.value, ' ' | '\n' | '\r'));
    decoded.doubtful |= flags.iter().any(|character| character.form == Form::Hole);
    let (known, unknown): (Vec<Character>, Vec<Character>) = flags
        .into_iter()
        .partition(|character| "imsxnruADSUXJ".contains(character.value));
    if let Some(character) = unknown.first() {
        let (flag, delimiter) = (character.value, opener.value);
        let message =
            format!("`{flag}` is not a flag; is a `{delimiter}` before it missing its backslash?");
        defect = Some((character.source.clone(), message));
    }
    let mut literal = Literal::new(file.text, span, decoded, Syntax::Php);
    literal.flags = known.iter().map(|character| character.value).collect();
    literal.defect = defect;
    literal.flag_slot = Some(FlagSlot {
        at: end,
        before: "",
        after: "",
    });
    if literal.flags.contains('A') {
        literal.anchoring = Anchoring::Start;
    }
    Some(literal)
}

/// Where the delimiter that `characters` start with is closed.
fn closer_of(characters: &[Character]) -> Option<usize> {
    let opener = characters[0].value;
    let closer = "([{<"
        .find(opener)
        .map_or(opener, |index| b")]}>"[index].into());
    let (mut depth, mut is_escaped) = (1, false);
    let length = characters[1..].iter().position(|character| {
        if !is_escaped && character.value == closer {
            depth -= 1;
        } else if !is_escaped && character.value == opener {
            depth += 1;
        }
        is_escaped = !is_escaped && character.value == '\\';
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
        "function_call_expression" => {
            let call = file.call(node)?;
            let (first, rest) = call.arguments.split_first()?;
            (call.name == "sprintf")
                .then(|| Shape::Format(first.value, Placeholders::Percent, rest.to_vec()))
        }
        "name" => file.constant(node).or_else(|| defined(file, node)),
        "variable_name"
        | "class_constant_access_expression"
        | "member_access_expression"
        | "scoped_property_access_expression" => file.constant(node),
        _ => None,
    }
}

/// The constant that this file's only `define` of a name makes.
fn defined<'a>(file: &File<'a>, name: Node<'a>) -> Option<Shape<'a>> {
    let occurrences = file.occurrences(file.text_of(name), file.root)?.into_iter();
    let mut values = occurrences.filter_map(|content| {
        let (call, position) = file.call_taking(content.parent()?)?;
        call.positional(1)
            .filter(|_| call.name == "define" && position == 0)
    });
    values
        .next()
        .filter(|_| values.next().is_none())
        .map(Shape::Named)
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
    decoded.characters.retain(|character| {
        column = if file.text[character.source.clone()].ends_with('\n') {
            0
        } else {
            column + 1
        };
        column == 0 || column > indent
    });
    Some(decoded)
}

//! Emacs Lisp: the functions that take a regexp, and variables that are named as holding one.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{Host, rx};
use crate::decoded::Placeholders;
use crate::escapes::Quoting;
use crate::file::File;
use crate::nodes::{inside, named_children};
use crate::values::Shape;
use crate::{Anchoring, Literal, Purpose};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Emacs,
    clues: &["\"", "(rx"],
    caveats: &[],
    sites: &["list", "special_form"],
    find,
    shape,
    read: |file, pattern| file.literal(pattern),
};

fn find<'a>(file: &File<'a>, form: Node<'a>) -> Option<Vec<Literal>> {
    let head = form.child(1)?;
    if head.kind() == "string" {
        return table_entry(file, form, head);
    }
    let (position, anchoring) = match file.text_of(head) {
        "looking-at" | "looking-at-p" | "posix-looking-at" => (0, Anchoring::Start),
        "re-search-forward"
        | "search-forward-regexp"
        | "string-match"
        | "string-match-p"
        | "replace-regexp-in-string"
        | "replace-regexp"
        | "replace-regexp-in-region"
        | "query-replace-regexp"
        | "keep-lines"
        | "flush-lines"
        | "delete-matching-lines"
        | "delete-non-matching-lines"
        | "how-many"
        | "count-matches"
        | "occur"
        | "highlight-regexp"
        | "kill-matching-buffers" => (0, Anchoring::Anywhere),
        "re-search-backward"
        | "search-backward-regexp"
        | "looking-back"
        | "posix-string-match"
        | "posix-search-forward"
        | "posix-search-backward" => (0, Anchoring::Unknown),
        "split-string"
        | "split-string-and-unquote"
        | "string-trim"
        | "string-trim-left"
        | "string-trim-right"
        | "directory-files-recursively" => (1, Anchoring::Unknown),
        "directory-files" | "directory-files-and-attributes" => (2, Anchoring::Anywhere),
        "defvar" | "defvar-local" | "defconst" | "defcustom" | "setq" | "setq-local"
        | "setq-default" => {
            return Some(assignments(file, form));
        }
        "rx" => return Some(vec![standing_alone(file, form)?]),
        _ => return None,
    };
    let operands = operands(form);
    let mut literal = file.literal(*operands.get(position)?)?;
    literal.anchoring = anchoring;
    let name = file.text_of(head);
    let purpose = match name {
        _ if name.contains("replace") || name.contains("trim") => Purpose::Replace,
        _ if name.contains("split") => Purpose::Split,
        _ => Purpose::Match,
    };
    // With its fifth argument, LITERAL, the replacement is plain text.
    let is_template = name == "replace-regexp-in-string"
        && operands.get(4).is_none_or(|it| file.text_of(*it) == "nil");
    file.add_purpose(
        &mut literal,
        purpose,
        operands.get(1).copied().filter(|_| is_template),
    );
    Some(vec![literal])
}

/// An `rx` form that no other site takes as its regexp. One inside `concat` is only a piece.
fn standing_alone<'a>(file: &File<'a>, form: Node<'a>) -> Option<Literal> {
    let outer = form.parent().filter(|it| it.kind() != "unquote");
    let found = outer
        .filter(|it| it.child(1) != Some(form))
        .and_then(|outer| find(file, outer));
    if found.is_some_and(|all| all.iter().any(|it| it.span == form.byte_range())) {
        return None;
    }
    let mut literal = guessed(file.literal(form)?);
    literal.is_fragment = is_piece(file, form);
    Some(literal)
}

/// Whether a form is directly inside one that builds a longer string.
fn is_piece<'a>(file: &File<'a>, form: Node<'a>) -> bool {
    let head = form.parent().and_then(|outer| outer.child(1));
    head.is_some_and(|it| matches!(file.text_of(it), "concat" | "format" | "regexp" | "regex"))
}

/// The value that this file's `defconst` or `defvar` gives a symbol, if nothing in it sets or
/// binds the symbol again.
pub(crate) fn value_of<'a>(file: &File<'a>, name: &str) -> Option<Node<'a>> {
    let mut value = None;
    for symbol in file
        .occurrences(name, file.root)
        .filter(|_| file.host.syntax == Syntax::Emacs)?
    {
        let form = symbol.parent()?;
        let head = form.child(1)?;
        match file.text_of(head) {
            "defconst" | "defvar" if value.is_none() && form.named_child(0) == Some(symbol) => {
                value = Some(*operands(form).get(1)?);
            }
            _ if head == symbol || form.kind() == "quote" => return None,
            word if word.starts_with("set") => return None,
            _ => {}
        }
    }
    value
}

/// What follows the function or keyword.
pub(super) fn operands(form: Node) -> Vec<Node> {
    named_children(form)
        .into_iter()
        .skip(usize::from(form.kind() == "list"))
        .collect()
}

fn assignments<'a>(file: &File<'a>, form: Node<'a>) -> Vec<Literal> {
    let holds_regexp = |name: &str| {
        ["-regexp", "-regex", "-re"]
            .iter()
            .any(|end| name.ends_with(end))
            || matches!(
                name,
                "paragraph-start" | "paragraph-separate" | "page-delimiter"
            )
            || matches!(
                name,
                "comment-start-skip" | "comment-end-skip" | "sentence-end"
            )
    };
    let operands = operands(form);
    let pairs = operands
        .chunks_exact(2)
        .filter(|pair| holds_regexp(file.text_of(pair[0])));
    let literal = |pair: &[Node<'a>]| {
        let mut literal = guessed(file.literal(pair[1])?);
        let uses = file.occurrences(file.text_of(pair[0]), file.root);
        literal.is_fragment = uses.into_iter().flatten().any(|it| is_piece(file, it));
        literal.is_shared = true;
        Some(literal)
    };
    pairs.filter_map(literal).collect()
}

/// `("regexp" . value)` in a table of font-lock keywords or of modes.
fn table_entry<'a>(file: &File<'a>, form: Node<'a>, head: Node<'a>) -> Option<Vec<Literal>> {
    let names_table = |outer: Node| {
        let mut words = file.text_of(outer).split_whitespace().take(2);
        words.any(|word| {
            word.contains("font-lock") && word.contains("keywords")
                || word.ends_with("auto-mode-alist")
        })
    };
    let is_entry = file.text_of(head).contains(['\\', '[', '^'])
        && file.ancestors(form).into_iter().take(5).any(names_table);
    Some(vec![guessed(
        file.literal(Some(head).filter(|_| is_entry)?)?,
    )])
}

/// A literal that is known by convention alone, and may be a piece of a larger regexp.
fn guessed(literal: Literal) -> Literal {
    let doubtful = literal.doubtful || literal.parse().is_err();
    Literal {
        anchoring: Anchoring::Unknown,
        doubtful,
        ..literal
    }
}

fn shape<'a>(file: &File<'a>, node: Node<'a>) -> Option<Shape<'a>> {
    if node.kind() == "string" {
        return file
            .string(inside(node, 1, 1), Some(Quoting::Lisp), &[])
            .map(Shape::Text);
    }
    if node.kind() == "symbol" {
        // A symbol without a package's prefix is most likely a local variable.
        let name = Some(file.text_of(node)).filter(|name| name.contains('-'))?;
        return value_of(file, name).map(Shape::Named);
    }
    match file.text_of(node.named_child(0).filter(|_| node.kind() == "list")?) {
        "concat" | "purecopy" | "eval-when-compile" => Some(Shape::Join(operands(node))),
        "format" => {
            let call = file.call(node)?;
            let (template, arguments) = call.arguments.split_first()?;
            Some(Shape::Format(
                template.value,
                Placeholders::Percent,
                arguments.to_vec(),
            ))
        }
        "rx" => Some(Shape::Text(rx::translate(file, node))),
        _ => None,
    }
}

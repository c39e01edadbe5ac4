//! Emacs Lisp: the functions that take a regexp, and variables that are named as holding one.

use derivex_syntax::Syntax;
use tree_sitter::Node;

use super::{File, Host, Shape, inside, named_children};
use crate::decoded::Placeholders;
use crate::escapes::Quoting;
use crate::{Anchoring, Literal};

pub(super) const HOST: Host = Host {
    syntax: Syntax::Emacs,
    clues: &["\""],
    caveats: &[],
    sites: &["list", "special_form"],
    find,
    shape,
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
        _ => return None,
    };
    let literal = file.literal(*operands(form).get(position)?)?;
    Some(vec![Literal {
        anchoring,
        ..literal
    }])
}

/// What follows the function or keyword.
fn operands(form: Node) -> Vec<Node> {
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
    pairs
        .filter_map(|pair| file.literal(pair[1]))
        .map(guessed)
        .collect()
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
    match file.text_of(node.named_child(0).filter(|_| node.kind() == "list")?) {
        "concat" | "purecopy" | "eval-when-compile" => Some(Shape::Join(operands(node))),
        "format" => Some(Shape::Format(
            *operands(node).first()?,
            Placeholders::Percent,
        )),
        _ => None,
    }
}

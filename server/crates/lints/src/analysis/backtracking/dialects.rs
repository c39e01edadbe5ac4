//! Takes out of a pattern the choices that its own engine would not, or might not, have.

use derivex_syntax::{CharRange, CharSet, Greed, Kind, Node, Syntax};

use crate::subject::Subject;

pub(super) fn as_run(subject: &Subject) -> Node {
    match subject.syntax {
        Syntax::Python => as_python_compiles(subject),
        Syntax::Emacs => in_any_major_mode(subject),
        Syntax::Ruby | Syntax::DotNet => without_stacked_loops(subject.root.clone()),
        _ => subject.root.clone(),
    }
}

/// Ruby and .NET compile a repetition of a repetition, `(?:a+)*`, to a single one.
fn without_stacked_loops(mut root: Node) -> Node {
    root.rewrite(&mut |node| {
        let Kind::Repeat {
            body,
            min: outer_min,
            max: None,
            greed: Greed::Greedy,
            ..
        } = &mut node.kind
        else {
            return;
        };
        let mut inner = &**body;
        while let Kind::Group {
            body, index: None, ..
        } = &inner.kind
        {
            inner = body;
        }
        if let Kind::Repeat {
            body: innermost,
            min: min @ (0 | 1),
            greed: Greed::Greedy,
            ..
        } = inner.kind.clone()
        {
            (*body, *outer_min) = (innermost, min * *outer_min);
        }
    });
    root
}

/// Whoever writes `\w\|_` or `\s-\|\n` has a syntax table in which the branches are apart, so a
/// class that depends on the table keeps only the characters that the tables agree on.
fn in_any_major_mode(subject: &Subject) -> Node {
    subject.root.replaced(&mut |node| match &node.kind {
        Kind::Class { set, negated } if subject.depends_on_syntax_table(node) => {
            let is_named = !negated && subject.text[node.span.clone()].starts_with('\\');
            let varies =
                |c: &char| matches!(c, '_' | '\n' | '\r') || is_named && c.is_ascii_punctuation();
            let mut set = set.clone();
            set.difference(&CharSet::new(
                ('\0'..='~').filter(varies).map(|c| CharRange::new(c, c)),
            ));
            Some(Node::class(set).kind)
        }
        _ => None,
    })
}

/// Python turns an alternation of single characters into one class, which leaves no choice, after
/// taking out what all its branches start with.
fn as_python_compiles(subject: &Subject) -> Node {
    subject.root.replaced(&mut |node| {
        let Kind::Alternation(branches) = &node.kind else {
            return None;
        };
        let branches: Vec<&[Node]> = (branches.iter())
            .map(|branch| {
                if let Kind::Concat(parts) = &branch.kind {
                    parts
                } else {
                    std::slice::from_ref(branch)
                }
            })
            .collect();
        let (_, start) = branches.first()?.split_last()?;
        let is_same = |left: &[Node], right: &[Node]| {
            left.len() == right.len()
                && left
                    .iter()
                    .map(Node::without_spans)
                    .eq(right.iter().map(Node::without_spans))
        };
        if branches.iter().all(|branch| is_same(branch, branches[0])) {
            return None;
        }
        let mut union = CharSet::empty();
        for branch in &branches {
            let (last, rest) = branch.split_last()?;
            let text = &subject.text[last.span.clone()];
            union.union(
                &*last
                    .set()
                    .filter(|_| is_same(rest, start) && text != "." && !text.starts_with("[^"))?,
            );
        }
        Some(Kind::Concat(
            [
                start,
                &[Node {
                    span: node.span.clone(),
                    kind: Node::class(union).kind,
                }],
            ]
            .concat(),
        ))
    })
}

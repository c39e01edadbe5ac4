//! A branch or an optional part that no match goes through.

use derivex_syntax::{Kind, Node, Span};

use super::prelude::*;
use crate::analysis::emptiness::{blame, can_fail, is_deliberate, is_unmatchable};
use crate::analysis::trees::{is_spelled_out, written_nodes};

pub(super) const RULE: Definition = Definition {
    code: "dead-branch",
    severity: Some(Severity::Warning),
    summary: "a branch or optional part that no match goes through",
    explanation: "\
An anchor or a lookaround in the branch contradicts what is around it. If that is a `$` or `^` that reads like a character, the fix
escapes it. Otherwise removing the branch is a safe fix.",
    examples: &[
        (Language::JavaScript, "/a(?:^|-)b/.test(text)"),
        (Language::Python, r"re.findall(r'€\d+|$\d+', text)"),
    ],
    check: Check::Whole(check),
    yields_to: &[Rule::LostBackslash, Rule::ForeignSyntax],
    simplify: Some(|subject, fault| removal(subject, &fault.span).into_iter().collect()),
};

/// The most branches of one pattern that are examined.
const MOST_BRANCHES: usize = 300;

fn check(subject: &Subject) -> Vec<Fault> {
    let root = subject.known_root();
    let mut faults: Vec<Fault> = Vec::new();
    if subject.is_irregular || !root.descendants().any(can_fail) {
        return faults;
    }
    for path in choices(root).into_iter().take(MOST_BRANCHES) {
        let branch = path
            .iter()
            .fold(root, |node, &index| &node.children()[index]);
        let span = branch.span.clone();
        if span.is_empty() || faults.iter().any(|fault| fault.span.contains(&span.start)) {
            continue;
        }
        let forced = through(root, &path);
        if !is_unmatchable(subject, &forced) {
            continue;
        }
        if faults.is_empty() && is_unmatchable(subject, root) {
            break;
        }
        if is_deliberate(subject, branch) && is_unmatchable(subject, branch) {
            continue;
        }
        let message = format!("{} can never be part of a match", subject.quote(&span));
        faults.push(match blame(subject, &forced) {
            Some(blame) => {
                let correction = blame
                    .correction
                    .filter(|_| span.contains(&blame.span.start) && span != blame.span);
                Fault::new(span, message + &blame.cause).corrected(correction)
            }
            None => Fault::new(span, message),
        });
    }
    faults
}

/// Takes out the branch at `span`, and the bar on one side of it.
pub(super) fn removal(subject: &Subject, span: &Span) -> Option<Repair> {
    let (branches, index) = written_nodes(&subject.root).find_map(|node| match &node.kind {
        Kind::Alternation(branches) => {
            Some((branches, branches.iter().position(|it| it.span == *span)?))
        }
        _ => None,
    })?;
    let removed = match index {
        _ if branches[index].captures() => return None,
        0 => span.start..branches.get(1)?.span.start,
        _ => branches[index - 1].span.end..span.end,
    };
    // In a verbose pattern, a comment in between may be about the other branch.
    let has_comment = subject
        .text
        .get(removed.clone())?
        .replacen(&subject.text[span.clone()], "", 1)
        .contains('#');
    let title = format!("Remove the branch {}", subject.quote(span));
    (!has_comment).then(|| Repair::new(title, vec![Edit::new(removed, "")]))
}

/// The way down to each part that a match may or may not go through, outer parts first.
fn choices(node: &Node) -> Vec<Vec<usize>> {
    let is_choice = match node.kind {
        _ if is_spelled_out(node) => return Vec::new(),
        Kind::Look { .. } | Kind::Complement(_) | Kind::Repeat { max: Some(0), .. } => {
            return Vec::new();
        }
        Kind::Alternation(_) | Kind::Repeat { min: 0, .. } => true,
        _ => false,
    };
    let mut paths = Vec::new();
    for (index, child) in node.children().iter().enumerate() {
        let inner = is_choice.then(Vec::new).into_iter().chain(choices(child));
        paths.extend(inner.map(|path| [vec![index], path].concat()));
    }
    paths
}

/// A tree that matches at least what the matches that go down `path` do.
fn through(node: &Node, path: &[usize]) -> Node {
    let Some((&index, rest)) = path.split_first() else {
        return node.clone();
    };
    let chosen = &node.children()[index];
    match &node.kind {
        Kind::Alternation(_) | Kind::Atomic(_) | Kind::Repeat { max: Some(1), .. } => {
            through(chosen, rest)
        }
        Kind::Repeat { .. } => Kind::Concat(vec![
            chosen.clone().star(),
            through(chosen, rest),
            chosen.clone().star(),
        ])
        .into(),
        _ => node.map_children(&mut |child| {
            if std::ptr::eq(child, chosen) {
                through(child, rest)
            } else {
                child.clone()
            }
        }),
    }
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::DeadBranch, Language::JavaScript);
    fixes(
        rule,
        language,
        &[("/a(?:^|-)b/", "/a(?:-)b/"), ("/x|a$b/", r"/x|a\$b/")],
    );
    ignores(
        rule,
        language,
        &[
            "const a = 'a|b'; RegExp(`(?=a)(?:${a})`)",
            "/(?:^a|b)+c/",
            "/(?:^|,)a(?:,|$)/",
            r"/a|\B\b/",
            r"/a|[^\s\S]/",
            "/(?:a|b)^c/",
        ],
    );
}

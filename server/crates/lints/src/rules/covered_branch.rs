//! Branches that make no difference, because others match whatever they would.

use derivex_automata::only_in;
use derivex_literals::Anchoring;
use derivex_syntax::{Assertion, Kind, Node, Syntax, contains};

use super::prelude::*;
use crate::analysis::matcher::{Matcher, Outcome};
use crate::analysis::tagged::Tagger;
use crate::analysis::trees::{example, is_end, is_spelled_out};

pub(super) const RULE: Definition = Definition {
    code: "covered-branch",
    severity: Some(Severity::Warning),
    summary: "a branch that others already match, or that an earlier one always beats",
    explanation: "\
A branch that is written twice is a slip, or was meant to be something else. One that a wider branch takes in, as in `\\s|\\n`, does
no harm and is only a hint. Removing either is a safe fix. A branch that starts with an earlier one is never chosen if nothing follows
the alternation, and belongs before it.",
    examples: &[
        (Language::JavaScript, "/^(?:cat|dog|cat)s?$/.test(word)"),
        (Language::Python, "re.findall(r'<|<=|>', code)"),
    ],
    check: Check::Whole(check),
    yields_to: &[Rule::NeverMatches, Rule::DeadBranch, Rule::LostBackslash, Rule::MetacharacterAsText],
    simplify: Some(|subject, fault| super::dead_branch::removal(subject, &fault.span).into_iter().collect()),
};

/// Each branch is tried on every other, so a longer list is left alone.
const MOST_BRANCHES: usize = 500;

/// What comes after an alternation.
#[derive(Clone, Copy, PartialEq)]
enum Sequel {
    /// Nothing: the first branch that matches ends the search.
    Nothing,
    /// The end of the text, or the longest match wins: the order of the branches is of no account.
    End,
    Other,
}

struct Branch<'a> {
    node: &'a Node,
    tagged: Node,
    matcher: Matcher,
}

fn check(subject: &Subject) -> Vec<Fault> {
    if subject.is_irregular {
        return Vec::new();
    }
    let sequel = match subject.anchoring {
        _ if subject.syntax.is_longest() => Sequel::End,
        Anchoring::Whole => Sequel::End,
        Anchoring::Anywhere | Anchoring::Start => Sequel::Nothing,
        Anchoring::Unknown => Sequel::Other,
    };
    let mut faults = Vec::new();
    visit(subject, subject.known_root(), sequel, &mut faults);
    faults
}

fn visit(subject: &Subject, node: &Node, sequel: Sequel, faults: &mut Vec<Fault>) {
    let children = if is_spelled_out(node) {
        &[]
    } else {
        node.children()
    };
    if matches!(node.kind, Kind::Alternation(_)) && children.len() <= MOST_BRANCHES {
        faults.extend(among(subject, node, sequel).unwrap_or_default());
    }
    for (index, child) in children.iter().enumerate() {
        let sequel = match (&node.kind, &children[index + 1..]) {
            _ if subject.syntax.is_longest() => sequel,
            (Kind::Alternation(_) | Kind::Group { .. }, _) | (Kind::Concat(_), []) => sequel,
            (Kind::Concat(_), [last]) if is_only_end(child, last) => Sequel::End,
            _ => Sequel::Other,
        };
        if !faults.iter().any(|fault| fault.span == child.span) {
            visit(subject, child, sequel, faults);
        }
    }
}

/// Whether `anchor` leaves `part` one place to end. With line breaks in the part, `$` leaves more.
fn is_only_end(part: &Node, anchor: &Node) -> bool {
    let stays_on_line = |node: &Node| match node.kind {
        Kind::Backreference { .. } | Kind::Opaque { .. } => false,
        _ => node.set().is_none_or(|set| !contains(&set, '\n')),
    };
    anchor.kind == Kind::Assertion(Assertion::TextEnd)
        || is_end(anchor) && part.descendants().all(stays_on_line)
}

fn among(subject: &Subject, alternation: &Node, sequel: Sequel) -> Option<Vec<Fault>> {
    // A backreference can tell which branch has captured.
    if alternation.captures()
        && subject
            .root
            .has(|kind| matches!(kind, Kind::Backreference { .. }))
    {
        return None;
    }
    let mut tagger = Tagger::default();
    let mut branches = Vec::new();
    for node in alternation.children() {
        let tagged = tagger.tag(node)?;
        branches.push(Branch {
            node,
            matcher: Matcher::new(&tagged),
            tagged,
        });
    }
    // A later branch stands in for an earlier one only if the match would end in the same place.
    let is_unordered = !alternation.captures()
        && (sequel == Sequel::End || alternation.lengths().fixed().is_some());
    let mut faults = Vec::new();
    // From the last, so that of two equal branches it is the second that goes.
    for index in (0..branches.len()).rev() {
        let (branch, earlier) = (&branches[index], &branches[..index]);
        let later = if is_unordered {
            &branches[index + 1..]
        } else {
            &[]
        };
        let fault = if branch.node.sequence().is_empty() {
            None
        } else if let Some(cover) = cover(
            subject,
            branch,
            earlier.iter().chain(later),
            Anchoring::Whole,
        ) {
            Some(redundant(subject, branch.node, &cover))
        } else if sequel == Sequel::Nothing {
            let earlier = earlier.iter().filter(|other| other.node.lengths().min > 0);
            cover(subject, branch, earlier, Anchoring::Start)
                .map(|cover| shadowed(subject, alternation, branch.node, &cover))
        } else {
            None
        };
        if let Some(fault) = fault {
            faults.push(fault);
            branches.remove(index);
        }
    }
    Some(faults)
}

fn redundant(subject: &Subject, branch: &Node, cover: &[&Branch]) -> Fault {
    let quoted = subject.quote(&branch.span);
    let is_repeated =
        matches!(cover, [one] if subject.text_of(one.node) == subject.text_of(branch));
    let message = match cover {
        _ if is_repeated => format!("{quoted} is already a branch here"),
        [one] => format!(
            "{} already matches all that {quoted} does",
            subject.quote(&one.node.span)
        ),
        _ => format!("the other branches already match all that {quoted} does"),
    };
    // A branch such as `.=` covers others because its dot has lost its backslash.
    let has_dot = |other: &&Branch| {
        other
            .node
            .sequence()
            .iter()
            .any(|it| subject.text_of(it) == ".")
    };
    Fault {
        is_minor: !is_repeated && !cover.iter().any(has_dot),
        ..Fault::new(branch.span.clone(), message)
    }
}

fn shadowed(subject: &Subject, alternation: &Node, branch: &Node, cover: &[&Branch]) -> Fault {
    let quoted = subject.quote(&branch.span);
    let first = match cover {
        [one] => subject.quote(&one.node.span),
        _ => "an earlier branch".to_owned(),
    };
    let message = format!("{quoted} is never chosen, because {first} matches first");
    // Moving a group would renumber it.
    let removal =
        super::dead_branch::removal(subject, &branch.span).filter(|_| !alternation.captures());
    let correction = removal.map(|removal| {
        let bar = if subject.syntax == Syntax::Emacs {
            "\\|"
        } else {
            "|"
        };
        let insertion = Edit::insert(
            cover[0].node.span.start,
            [subject.text_of(branch), bar].concat(),
        );
        Repair::new(
            format!("Move {quoted} before {first}"),
            [vec![insertion], removal.edits].concat(),
        )
    });
    Fault::new(branch.span.clone(), message).corrected(correction)
}

/// Those of `others` that match every word of `branch`, whole or at its start: one if one does.
fn cover<'a>(
    subject: &Subject,
    branch: &Branch,
    others: impl Iterator<Item = &'a Branch<'a>>,
    anchoring: Anchoring,
) -> Option<Vec<&'a Branch<'a>>> {
    let word = example(&branch.tagged)?;
    let others: Vec<&Branch> = others.collect();
    let covers = |cover: &[&Branch]| {
        let mut union: Node =
            Kind::Alternation(cover.iter().map(|other| other.tagged.clone()).collect()).into();
        if anchoring == Anchoring::Start {
            union = Kind::Concat(vec![union, Node::anything()]).into();
        }
        subject.ask(|budget| only_in(&branch.tagged, &union, budget)) == Some(None)
    };
    let likely = *others
        .iter()
        .find(|other| other.matcher.glance(&word, anchoring) != Outcome::Failed)?;
    if covers(&[likely]) {
        return Some(vec![likely]);
    }
    (others.len() > 1 && covers(&others)).then_some(others)
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::CoveredBranch;
    fixes(
        rule,
        JavaScript,
        &[
            ("/(?:cat|dog|cat)s/", "/(?:cat|dog)s/"),
            (r"/(?:\w+|\d+)!/", r"/(?:\w+)!/"),
            (r"/(?:\d|\w)!/", r"/(?:\w)!/"),
            ("/(?:a|b|[ab])!/", "/(?:a|b)!/"),
            ("/(?:get|GET)!/i", "/(?:get)!/i"),
            (r"/^(?:if|\w+)$/", r"/^(?:\w+)$/"),
            ("f(/<|>|<=/)", "f(/<=|<|>/)"),
        ],
    );
    fixes(
        rule,
        Python,
        &[(r#"re.compile("(\\w|\\d)!")"#, r#"re.compile("(\\w)!")"#)],
    );
    reports(rule, JavaScript, &[("/(?:a|(a))b/", "(a)")]);
    reports(rule, Python, &[("re.compile('(a|' 'a)b')", "a")]);
    ignores(
        rule,
        JavaScript,
        &[
            r"/\r\n|\r|\n/",
            r"/(?:\n|\r)!/",
            r"/(?:if|\w+)/",
            "/(?:<|<=)1/",
            r"/a\b|a/",
            "/(?:a|[^!]{1,3})$/m",
            r"/(\d)|(\w)/",
            "/^a|a/",
            "/a(?=b)|ab/",
            r"/(?:(a)|(a))b\2/",
            "const a = /<|<=/, b = RegExp(a.source + '1')",
            r"/\/\*(?:[^*]|<self>)*\*\//.source.replace(/<self>/g, x)",
        ],
    );
    ignores(rule, Ruby, &["A = /<|<=/\nB = /#{A}1/"]);
    ignores(
        rule,
        Python,
        &["re.fullmatch('a|ab', s); re.compile('a|ab')"],
    );
    // These hold only if `case-fold-search` is nil, and only in `regex` as against `regex_lite`.
    ignores(
        rule,
        EmacsLisp,
        &[
            r#"(looking-at "\\([^a-z]\\|A\\)!")"#,
            r#"(looking-at "\\(\\w\\|_\\|\\s.\\|,\\)a")"#,
        ],
    );
    ignores(
        rule,
        Rust,
        &[r#"use regex_lite::Regex; fn f() { Regex::new(r"(\w|é)!"); }"#],
    );
    fixes(
        rule,
        Rust,
        &[(
            r#"fn f() { regex::Regex::new(r"(\w|é)!"); }"#,
            r#"fn f() { regex::Regex::new(r"(\w)!"); }"#,
        )],
    );
}

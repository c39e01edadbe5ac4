//! A text on which a backtracking engine takes exponential time.

use derivex_syntax::{CharSet, Greed, Kind, Node, Span, Syntax, contains, print_set_with};

use super::prelude::*;
use crate::analysis::backtracking::Trial;
use crate::analysis::trees::written_nodes;

pub(super) const RULE: Definition = Definition {
    code: "exponential-backtracking",
    severity: Some(Severity::Warning),
    summary: "a text on which the time at least doubles with each repeat",
    explanation: "\
The rule goes by the ambiguity of the pattern's automaton, not by nesting: `^(xy+)*z` is fine. Each finding has a witness,
`prefix + pump × n + suffix`, on which a step-counting backtracker was seen to slow down as the message says.

- The call matters. `(a+)+` is exponential in `re.fullmatch` and harmless in `re.search`, where it cannot fail.
- Rust and Go do not backtrack, so nothing is reported for them.
- Java is taken to memoise as it has since version 9, which leaves lazy and counted loops and patterns with backreferences.
- Ruby memoises since 3.2, so there a finding is a hint unless the pattern has a backreference.
- PHP gives up at its backtracking limit, and the call then fails instead of taking long.",
    examples: &[
        (Language::Python, r"re.match(r'(\d+)*$', text)"),
        (Language::JavaScript, r#"/^"(?:\\.|[^"])*"$/.test(text)"#),
    ],
    check: Check::Whole(check),
    yields_to: &[Rule::LostBackslash],
    simplify: Some(|subject, fault| simplifications(subject, &fault.span, |it| it.exponential().is_some())),
};

const MOST_PROPOSALS: usize = 24;

fn check(subject: &Subject) -> Vec<Fault> {
    let Some(slowdown) = Trial::new(subject).and_then(|mut trial| trial.exponential()) else {
        return Vec::new();
    };
    let has_backreference = subject
        .root
        .has(|kind| matches!(kind, Kind::Backreference { .. }));
    let is_minor = subject.syntax == Syntax::Ruby && !has_backreference;
    let engine = match subject.syntax {
        Syntax::Regex => " in a backtracking engine",
        Syntax::Php => ", until PCRE gives up and the call fails",
        _ if is_minor => " in a Ruby that does not memoise (before 3.2)",
        _ => "",
    };
    let span = slowdown.candidate.span();
    let message = format!(
        "{} can match the same text in exponentially many ways: {}{engine}",
        subject.quote(&span),
        slowdown.describe(),
    );
    vec![Fault {
        witness: Some(slowdown.witness),
        is_minor,
        correction: backslash_exclusion(subject, &span),
        ..Fault::new(span, message)
    }]
}

/// In `(?:\\.|[^"])*` a backslash can be read by either branch, and was meant for the first.
fn backslash_exclusion(subject: &Subject, span: &Span) -> Option<Repair> {
    let alternation = nodes_in(subject, span).find(|it| matches!(it.kind, Kind::Alternation(_)))?;
    let is_escape =
        |branch: &Node| matches!(subject.text_of(branch), r"\\." | r"\\[\s\S]" | r"\\[\w\W]");
    let is_rest = |branch: &&Node| {
        subject.text_of(branch).starts_with("[^")
            && branch.set().is_some_and(|set| contains(&set, '\\'))
    };
    alternation.children().iter().any(is_escape).then_some(())?;
    let class = alternation.children().iter().find(is_rest)?;
    let backslash = if subject.syntax == Syntax::Emacs {
        "\\"
    } else {
        "\\\\"
    };
    let edits = vec![Edit::insert(class.span.end - 1, backslash)];
    let is_cured = Trial::new(&subject.edited(&edits)?)?
        .exponential()
        .is_none();
    is_cured.then(|| subject.repair(&class.span, edits))
}

/// The small edits inside `span` after which a pattern is not slow, first those that leave no
/// slowdown of any kind.
pub(super) fn simplifications(
    subject: &Subject,
    span: &Span,
    is_slow: fn(&mut Trial) -> bool,
) -> Vec<Repair> {
    let proposals = nodes_in(subject, span).flat_map(|node| proposals(subject, node));
    let cures = proposals.take(MOST_PROPOSALS).filter_map(|edit| {
        let edits = vec![edit];
        let changed = subject.edited(&edits)?;
        let mut trial = Trial::new(&changed);
        if trial.as_mut().is_some_and(is_slow) {
            return None;
        }
        let is_still_polynomial = trial.is_some_and(|mut it| it.polynomial().is_some());
        Some((is_still_polynomial, subject.repair(span, edits)))
    });
    let mut cures: Vec<(bool, Repair)> = cures.collect();
    cures.sort_by_key(|(is_still_polynomial, _)| *is_still_polynomial);
    cures.into_iter().map(|(_, repair)| repair).collect()
}

fn nodes_in<'a>(subject: &'a Subject, span: &'a Span) -> impl Iterator<Item = &'a Node> {
    written_nodes(&subject.root)
        .filter(|node| span.start <= node.span.start && node.span.end <= span.end)
}

/// The edits of one node that may take an ambiguity away.
fn proposals(subject: &Subject, node: &Node) -> Vec<Edit> {
    match &node.kind {
        Kind::Repeat {
            body,
            min: min @ (0 | 1),
            max: None,
            greed: Greed::Greedy,
            ..
        } => {
            let once = Edit::new(
                body.span.end..node.span.end,
                if *min == 0 { "?" } else { "" },
            );
            [once]
                .into_iter()
                .chain((*min == 0).then(|| Edit::new(node.span.clone(), "")))
                .collect()
        }
        Kind::Alternation(branches) => {
            let last = branches.iter().rev().take(MOST_PROPOSALS / 2);
            let removals =
                last.filter_map(|branch| super::dead_branch::removal(subject, &branch.span));
            removals
                .flat_map(|it| it.edits)
                .chain(merged_class(subject, node))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// One class in place of an alternation of single characters, if it is no harder to read.
fn merged_class(subject: &Subject, alternation: &Node) -> Option<Edit> {
    let mut union = CharSet::empty();
    for branch in alternation.children() {
        union.union(&*branch.set()?);
    }
    let merged = print_set_with(&union, subject.syntax, subject.flags);
    (merged.len() <= alternation.span.len() + 8)
        .then(|| Edit::new(alternation.span.clone(), merged))
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::ExponentialBacktracking;
    fixes(
        rule,
        JavaScript,
        &[
            (r"/^(\d+)*$/", r"/^(\d+)?$/"),
            ("/^(x|x)*y/", "/^(x)*y/"),
            (r"/^(?:\w+\s?)*$/", r"/^(?:\w\s?)*$/"),
            ("/^([ab]|[bc])+$/", "/^([a-c])+$/"),
            (r#"/"(?:\\.|[^"])*"!/"#, r#"/"(?:\\.|[^"\\])*"!/"#),
        ],
    );
    reports(rule, JavaScript, &[(r"/^(\w+\s?)*$/", r"(\w+\s?)*")]);
    // Without its first branch this has the same language, but runs past the quote of `"C:\\"`.
    reports(
        rule,
        Python,
        &[(
            r#"re.match(r'key="(?:\\\\|\\"|[^"])*"', s)"#,
            r#"(?:\\\\|\\"|[^"])*"#,
        )],
    );
    fixes(
        rule,
        Python,
        &[("re.fullmatch('(a+)+', s)", "re.fullmatch('(a+)', s)")],
    );
    reports(
        rule,
        Java,
        &[
            (r#"s.matches("(a+\\s?){1,99}")"#, r"(a+\\s?){1,99}"),
            (r#"s.matches("(a+\\s?)+?")"#, r"(a+\\s?)+?"),
        ],
    );
    ignores(
        rule,
        Java,
        &[r#"s.matches("(a+)+")"#, r#"s.matches("(\\w+\\s?)*")"#],
    );
    ignores(rule, Ruby, &["s =~ /^(?:a+)+$/"]);
    ignores(rule, Rust, &[r#"fn f() { Regex::new(r"^(\d+)*$"); }"#]);
    ignores(rule, Go, &["var a = regexp.MustCompile(`^(a+)+$`)"]);
    ignores(
        rule,
        Python,
        &[
            "re.search('(a+)+', s)",
            "re.match('^(?>a+)+$', s)",
            "re.match('(a++)+$', s)",
            "re.match(r'([ab]|[bc])+$', s)",
        ],
    );
    ignores(
        rule,
        EmacsLisp,
        &[r#"(looking-at "\\(\\w\\|_\\)+:\\(\n\\|\\s-\\)*;")"#],
    );
}

//! Anchors that were meant for all the branches of an alternation, and bind to one each.

use derivex_automata::{anywhere, only_in};
use derivex_literals::{Anchoring, Purpose};
use derivex_syntax::{Kind, Node, Relaxation, Syntax, contains};

use super::prelude::*;
use crate::analysis::trees::{branches, example, is_end, is_start};

pub(super) const RULE: Definition = Definition {
    code: "partly-anchored",
    severity: Some(Severity::Warning),
    summary: "`^a|b$`, where each anchor holds for one branch only",
    explanation: "\
`|` binds more loosely than anything else, so `^a|b$` is `^a` or `b$`. The fix puts the branches in a group. Patterns that look at
both ends on purpose are left alone: those that replace or split, as `^\\s+|\\s+$` does, and those whose branches stop at
punctuation, as in `^test_|_test$`.",
    examples: &[
        (Language::JavaScript, "/^cat|dog$/.test(word)"),
        (Language::Python, r"re.search(r'\.jpg|png|gif$', name)"),
    ],
    check: Check::Whole(|subject| check(subject).into_iter().collect()),
    yields_to: &[Rule::LostBackslash],
    simplify: None,
};

fn check(subject: &Subject) -> Option<Fault> {
    let all = branches(&subject.root);
    let is_trimming = subject.is_for(Purpose::Replace) || subject.is_for(Purpose::Split);
    let ([first, .., last], false) = (all, is_trimming || subject.anchoring == Anchoring::Whole)
    else {
        return None;
    };
    let start = first
        .children()
        .first()
        .filter(|it| is_start(it) && matches!(first.kind, Kind::Concat(_)));
    let end = last
        .children()
        .last()
        .filter(|it| is_end(it) && matches!(last.kind, Kind::Concat(_)));
    let is_test = |it: &&Node| matches!(it.kind, Kind::Assertion(_) | Kind::Look { .. });
    let tests = all
        .iter()
        .flat_map(Node::descendants)
        .filter(is_test)
        .count();
    let bare: Vec<Vec<&Node>> = all
        .iter()
        .map(|it| {
            it.sequence()
                .into_iter()
                .filter(|it| !is_test(it))
                .collect()
        })
        .collect();
    if tests != start.iter().chain(&end).count() || bare.iter().any(Vec::is_empty) {
        return None;
    }
    let is_word = |parts: &[&Node]| {
        parts
            .iter()
            .all(|it| matches!(it.kind, Kind::Literal { value, .. } if value.is_alphanumeric()))
    };
    let (first_parts, last_parts) = (&bare[0], &bare[bare.len() - 1]);
    // In `\.jpg|png$`, the dot too was meant for every branch.
    let has_dot = |parts: &[&Node]| {
        parts.len() > 1 && subject.text_of(parts[0]) == r"\." && is_word(&parts[1..])
    };
    let mut inner = start.map_or(first.span.start, |it| it.span.end)
        ..end.map_or(last.span.end, |it| it.span.start);
    let is_mistake = match (start, end) {
        (Some(_), Some(_)) => {
            let spelling = |parts: &[&Node]| {
                parts
                    .iter()
                    .map(|it| subject.text_of(it))
                    .collect::<String>()
            };
            let ends_in_words = is_alphanumeric(first_parts[first_parts.len() - 1], End::Last)
                && is_alphanumeric(last_parts[0], End::First);
            let is_list = all.len() > 2 && bare.iter().all(|it| is_word(it));
            // `^\\cite|cite$` looks for one word at either end.
            let (first_text, last_text) = (spelling(first_parts), spelling(last_parts));
            let word = first_text
                .rsplit(|c: char| !c.is_alphabetic())
                .next()
                .unwrap_or_default();
            let is_one_word = first_text == last_text
                || word.len() > 2 && word != first_text && last_text.starts_with(word);
            !is_one_word
                && ends_in_words
                && (all.len() == 2
                    || is_list
                    || bare.iter().all(|it| is_alphanumeric(it[0], End::First)))
        }
        (None, Some(_)) if has_dot(first_parts) && bare[1..].iter().all(|it| is_word(it)) => {
            inner.start = first_parts[0].span.end;
            true
        }
        (None, Some(_)) => bare.iter().all(|it| has_dot(it)),
        (Some(_), None) => {
            all.len() > 2
                && subject.anchoring == Anchoring::Anywhere
                && bare.iter().all(|it| is_word(it))
        }
        (None, None) => false,
    };
    if !is_mistake {
        return None;
    }
    let (open, close) = if subject.syntax == Syntax::Emacs {
        (r"\(?:", r"\)")
    } else {
        ("(?:", ")")
    };
    let edits = vec![
        Edit::insert(inner.start, open),
        Edit::insert(inner.end, close),
    ];
    let (anchor, branch) = end.map(|it| (it, last)).or(start.map(|it| (it, first)))?;
    let shown = found_in(subject, &edits)
        .map(|text| format!(", so {} also accepts {}", subject.name(), quote(&text)));
    let message = format!(
        "{} holds only for the branch {}{}",
        subject.quote(&anchor.span),
        subject.quote(&branch.span),
        shown.unwrap_or_default()
    );
    let span = first.span.start..last.span.end;
    Some(Fault::new(span.clone(), message).corrected(subject.repair(&span, edits)))
}

/// A text that starts with the first branch or ends with the last, and that the edited pattern
/// would not accept.
fn found_in(subject: &Subject, edits: &[Edit]) -> Option<String> {
    let changed = subject.edited(edits)?;
    let is_regular = !subject.root.has(|kind| !kind.is_regular());
    let [before, after] = [subject, &changed].map(|it| it.root.relaxed(Relaxation::default()));
    let before = match subject.anchoring {
        Anchoring::Anywhere => anywhere(&before),
        _ => Kind::Concat(vec![before.grouped(), Node::anything()]).into(),
    };
    subject
        .ask(|budget| only_in(&before, &anywhere(&after), budget))?
        .filter(|_| is_regular)
}

#[derive(Clone, Copy)]
enum End {
    First,
    Last,
}

/// Whether a part can match a letter or a digit, and no space, at one of its ends.
fn is_alphanumeric(part: &Node, end: End) -> bool {
    let parts = part.sequence();
    let outer = match end {
        End::First => parts.first(),
        End::Last => parts.last(),
    };
    outer.is_some_and(|outer| match outer.set() {
        Some(set) => {
            !contains(&set, ' ') && example(outer).is_some_and(|it| it[0].is_alphanumeric())
        }
        None => {
            !outer.children().is_empty()
                && outer.children().iter().all(|it| is_alphanumeric(it, end))
        }
    })
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::PartlyAnchored, Language::JavaScript);
    fixes(
        rule,
        language,
        &[
            ("/^a|b$/g", "/^(?:a|b)$/g"),
            (r"/^\d{5}|\d{5}-\d{4}$/", r"/^(?:\d{5}|\d{5}-\d{4})$/"),
            ("/^(yes)|(no)$/i", "/^(?:(yes)|(no))$/i"),
            (r"/\.jpg|png$/", r"/\.(?:jpg|png)$/"),
            (r"/\.js|\.ts$/", r"/(?:\.js|\.ts)$/"),
            ("/^get|put|post/", "/^(?:get|put|post)/"),
        ],
    );
    ignores(
        rule,
        language,
        &[
            r"/^\s+|\s+$/g",
            r"/^\s|\s$/",
            "s.replace(/^a|b$/, '')",
            "/^test_|_test$/",
            r"/^\.|\.js$/",
            "/^a$|^b$/",
            "/^(a|b)$/",
            r"/^\d|\d$/",
            "/^a|b/",
            r"/^a\b|b$/",
            "/^$|a/",
        ],
    );
    ignores(
        rule,
        Language::Python,
        &["re.fullmatch('^a|b$', s)", "re.match('^a|b|c', s)"],
    );
}

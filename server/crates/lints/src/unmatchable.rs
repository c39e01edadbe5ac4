//! Patterns and branches that no text can match.
//!
//! What is not regular is replaced with something that matches more. If even that language is
//! empty, so is the pattern's.

use derivex_automata::shortest_word;
use derivex_syntax::{Assertion, Greed, Kind, Node, Syntax, contains};

use crate::Rule;
use crate::matcher::{Matcher, Outcome};
use crate::subject::{Fault, Subject};
use crate::tagged::apart_from_tags;
use crate::trees::{anything, class, example, rewrite, sequence, set_of, star, with_children};
use derivex_literals::Anchoring;

/// The usual ways to write "match nothing" on purpose.
const IDIOMS: &[&str] = &[
    "(?!)", "(?!.*)", "(?!x)x", "$^", ".^", "$.", "$.^", "a^", "x^", "(.)^", r"^\b$", r"\b\B",
    "[]", r"[^\s\S]", r"[^\w\W]", r"\`a\`", "∅",
];

/// The most branches and anchors of one pattern that are examined.
const MOST_BRANCHES: usize = 300;
const MOST_SUSPECTS: usize = 12;

pub(super) fn find(subject: &Subject, root: &Node) -> Vec<Fault> {
    // Whoever tries out such a pattern in a `.regex` file wants to be told.
    let is_idiom =
        |text: &str| IDIOMS.contains(&text) && (subject.syntax != Syntax::Regex || text == "(?!)");
    if !root.descendants().any(can_fail) || is_idiom(subject.text) {
        return Vec::new();
    }
    if is_unmatchable(subject, root) {
        let (span, cause) = blame(subject, root).unwrap_or((0..subject.text.len(), String::new()));
        return vec![Fault::new(
            Rule::NeverMatches,
            span,
            format!("this pattern can never match{cause}"),
        )];
    }
    let mut faults: Vec<Fault> = Vec::new();
    for path in choices(root).into_iter().take(MOST_BRANCHES) {
        let span = path
            .iter()
            .fold(root, |node, &index| &node.children()[index])
            .span
            .clone();
        let is_inside_reported = faults.iter().any(|fault| fault.span.contains(&span.start));
        if span.is_empty() || is_inside_reported || IDIOMS.contains(&&subject.text[span.clone()]) {
            continue;
        }
        let forced = through(root, &path);
        if is_unmatchable(subject, &forced) {
            let cause = blame(subject, &forced)
                .map(|(_, cause)| cause)
                .unwrap_or_default();
            let message = format!(
                "{} can never be part of a match{cause}",
                subject.quote(&span)
            );
            faults.push(Fault::new(Rule::DeadBranch, span, message));
        }
    }
    faults
}

fn can_fail(node: &Node) -> bool {
    match &node.kind {
        Kind::Class { set, .. } => set.ranges().is_empty(),
        Kind::Assertion(_) | Kind::Look { .. } | Kind::Intersection(_) | Kind::Complement(_) => {
            true
        }
        _ => false,
    }
}

/// The way down to each part that a match may or may not go through, outer parts first.
fn choices(node: &Node) -> Vec<Vec<usize>> {
    let is_choice = match node.kind {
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
            star(chosen.clone()),
            through(chosen, rest),
            star(chosen.clone()),
        ])
        .into(),
        _ => with_children(node, &mut |child| {
            if std::ptr::eq(child, chosen) {
                through(child, rest)
            } else {
                child.clone()
            }
        }),
    }
}

/// The last anchor, lookaround or class without which there would be a match, and what to say.
fn blame(subject: &Subject, root: &Node) -> Option<(derivex_syntax::Span, String)> {
    let mut suspects: Vec<&Node> = root.descendants().filter(|node| can_fail(node)).collect();
    // An anchor at either end of the pattern is rarely the mistake.
    suspects.sort_by_key(|node| node.span.start == 0 || node.span.end == subject.text.len());
    let culprit = suspects.into_iter().take(MOST_SUSPECTS).find(|suspect| {
        let without = rewrite(root, &mut |node| (node == *suspect).then_some(Kind::Empty));
        !matches!(suspect.kind, Kind::Intersection(_) | Kind::Complement(_))
            && !is_unmatchable(subject, &without)
    })?;
    let quoted = subject.quote(&culprit.span);
    let cause = match (&culprit.kind, &subject.text[culprit.span.clone()]) {
        (Kind::Class { .. }, _) => format!(": {quoted} holds no character"),
        (Kind::Assertion(Assertion::LineStart(_)), _) => {
            format!(": {quoted} is not at the start of a line here")
        }
        (Kind::Assertion(Assertion::LineEnd(_)), _) => {
            format!(": {quoted} is not at the end of a line here")
        }
        (Kind::Assertion(Assertion::TextStart), _) => format!(": text must come before {quoted}"),
        (Kind::Assertion(Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_)), _) => {
            format!(": text must come after {quoted}")
        }
        _ => format!(": {quoted} cannot hold between its neighbours"),
    };
    let advice = match &subject.text[culprit.span.clone()] {
        sign @ ("^" | "$") => format!(" (for the character itself, write `\\{sign}`)"),
        _ => String::new(),
    };
    Some((culprit.span.clone(), cause + &advice))
}

fn is_unmatchable(subject: &Subject, root: &Node) -> bool {
    let is_matched = |word: Vec<char>| {
        matches!(
            Matcher::new(root).glance(&word, Anchoring::Anywhere),
            Outcome::Matched(_)
        )
    };
    if example(root).is_some_and(is_matched) {
        return false;
    }
    let relaxer = Relaxer::new(subject.syntax, root);
    let looks_behind = root
        .descendants()
        .any(|node| matches!(node.kind, Kind::Look { behind: true, .. }));
    [false, true]
        .into_iter()
        .take(1 + usize::from(looks_behind))
        .any(|behind| {
            let relaxed = relaxer.anywhere(root, behind);
            relaxed.is_some_and(|relaxed| {
                subject.ask(|budget| shortest_word(&relaxed, budget)) == Some(None)
            })
        })
}

struct Relaxer {
    /// Whether the pattern tells LF from another character that may end a line in its dialect.
    has_other_breaks: bool,
}

impl Relaxer {
    fn new(syntax: Syntax, root: &Node) -> Relaxer {
        let breaks: &[char] = match syntax {
            Syntax::JavaScript => &['\r', '\u{2028}', '\u{2029}'],
            Syntax::Java => &['\r', '\u{85}', '\u{2028}', '\u{2029}'],
            Syntax::Python | Syntax::Go | Syntax::Ruby | Syntax::Php | Syntax::Emacs => &[],
            _ => &['\r'],
        };
        let mut sets = root.descendants().filter_map(set_of);
        let has_other_breaks = sets
            .any(|set| !contains(&set, '\n') && breaks.iter().any(|&other| contains(&set, other)));
        Relaxer { has_other_breaks }
    }

    /// At least the texts that hold a match. The outermost lookarounds that face one way are kept,
    /// as conditions on all of the text on that side.
    fn anywhere(&self, root: &Node, behind: bool) -> Option<Node> {
        let join = |near: Node, far: Node| -> Node {
            Kind::Concat(if behind {
                vec![far, near]
            } else {
                vec![near, far]
            })
            .into()
        };
        let mut parts = sequence(root);
        if !behind {
            parts.reverse();
        }
        let (mut side, mut run) = (anything(), Vec::new());
        let close = |run: &mut Vec<Node>, side: Node| {
            if !behind {
                run.reverse();
            }
            join(Kind::Concat(std::mem::take(run)).into(), side)
        };
        for part in parts {
            match &part.kind {
                Kind::Look {
                    body,
                    behind: facing,
                    negated,
                } if *facing == behind && self.is_exact(body) => {
                    let mut condition = join(self.relax(body)?, anything());
                    if *negated {
                        condition = Kind::Complement(Box::new(condition)).into();
                    }
                    side = Kind::Intersection(vec![close(&mut run, side), condition]).into();
                }
                _ => run.push(self.relax(part)?),
            }
        }
        Some(join(anything(), close(&mut run, side)))
    }

    fn is_exact(&self, node: &Node) -> bool {
        node.descendants().all(|node| match node.kind {
            Kind::Look { .. }
            | Kind::Atomic(_)
            | Kind::Backreference { .. }
            | Kind::Opaque { .. } => false,
            Kind::Repeat { greed, .. } => greed != Greed::Possessive,
            // The hosts differ on whether a line starts after the last line break, and on `\B` in no text.
            Kind::Assertion(Assertion::LineStart(_) | Assertion::Word { .. }) => false,
            _ => !self.is_doubtful(node),
        })
    }

    fn is_doubtful(&self, node: &Node) -> bool {
        use Assertion::*;
        self.has_other_breaks
            && matches!(
                node.kind,
                Kind::Assertion(LineStart(_) | LineEnd(_) | TextEndOrFinalBreak(_))
            )
    }

    /// A regular tree that matches at least what the node does.
    fn relax(&self, node: &Node) -> Option<Node> {
        Some(match &node.kind {
            Kind::Literal { .. } | Kind::Class { .. } => {
                class(apart_from_tags(set_of(node)?)?).into()
            }
            Kind::Complement(body) if !self.is_exact(body) => anything(),
            Kind::Backreference { .. } | Kind::Opaque { .. } => anything(),
            Kind::Look { .. } => Kind::Empty.into(),
            Kind::Assertion(_) if self.is_doubtful(node) => Kind::Empty.into(),
            Kind::Atomic(body) => self.relax(body)?,
            &Kind::Repeat {
                ref body, min, max, ..
            } => Kind::Repeat {
                body: Box::new(self.relax(body)?),
                min,
                max,
                greed: Greed::Greedy,
                iteration: Default::default(),
            }
            .into(),
            _ => {
                let children = node.children().iter().map(|child| self.relax(child));
                let mut children = children.collect::<Option<Vec<Node>>>()?.into_iter();
                with_children(node, &mut |child| {
                    children.next().unwrap_or_else(|| child.clone())
                })
            }
        })
    }
}

//! Proves that no text matches a pattern, and finds the part that is to blame.
//!
//! What is not regular is replaced with something that matches more. If even that language is
//! empty, so is the pattern's.

use derivex_automata::shortest_word;
use derivex_literals::{Anchoring, Edit};
use derivex_syntax::{Assertion, Kind, Node, Relaxation, Span, Syntax, contains};

use super::matcher::{Matcher, Outcome};
use super::tagged::apart_from_tags;
use super::trees::{example, is_start, written_nodes};
use crate::finding::Repair;
use crate::subject::Subject;

/// The most anchors of one pattern that are examined.
const MOST_SUSPECTS: usize = 12;

/// The part without which a pattern would have a match.
pub(crate) struct Blame {
    pub span: Span,
    /// The end of a message, from its colon on.
    pub cause: String,
    /// The escaping of a `^` or `$` that was probably meant as a character.
    pub correction: Option<Repair>,
}

/// Whether a part is one of the usual ways to write "match nothing" on purpose. It has an empty
/// class or `(?!)`, or says so in words, or has at most one character beside its assertions.
pub(crate) fn is_deliberate(subject: &Subject, part: &Node) -> bool {
    let text = subject.text_of(part).to_ascii_lowercase();
    let is_failure = |node: &Node| match &node.kind {
        Kind::Class { set, .. } => {
            set.ranges().is_empty()
                && !["&&", "--"]
                    .iter()
                    .any(|it| subject.text_of(node).contains(it))
        }
        Kind::Look {
            body,
            negated: true,
            ..
        } => body.kind == Kind::Empty,
        _ => false,
    };
    let mut consumers = part.sequence();
    consumers.retain(|it| it.lengths().max > 0);
    let is_tiny = match consumers[..] {
        [] => true,
        [only] => {
            only.lengths().max == 1
                && !only
                    .set()
                    .is_some_and(|it| contains(&it, '5') && !contains(&it, 'x'))
        }
        _ => false,
    };
    // Whoever tries out a short pattern in a `.regex` file wants to be told.
    part.find(&is_failure).is_some()
        || subject.syntax.is_host()
            && (is_tiny
                || ["never", "nomatch", "unmatch", "impossible"]
                    .iter()
                    .any(|it| text.contains(it)))
}

/// Whether a node can keep a pattern from having any match.
pub(crate) fn can_fail(node: &Node) -> bool {
    match &node.kind {
        Kind::Class { set, .. } => set.ranges().is_empty(),
        Kind::Assertion(_) | Kind::Look { .. } | Kind::Intersection(_) | Kind::Complement(_) => {
            true
        }
        _ => false,
    }
}

/// The last anchor, lookaround or class without which there would be a match, and what to say.
pub(crate) fn blame(subject: &Subject, root: &Node) -> Option<Blame> {
    let mut suspects: Vec<&Node> = written_nodes(root).filter(|node| can_fail(node)).collect();
    // An anchor at either end of the pattern is rarely the mistake.
    suspects.sort_by_key(|node| {
        (is_start(node) && node.span.start == 0) || node.span.end == subject.text.len()
    });
    let culprit = suspects.into_iter().take(MOST_SUSPECTS).find(|suspect| {
        let without = root.replaced(&mut |node| (node == *suspect).then_some(Kind::Empty));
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
    let span = culprit.span.clone();
    let edits = vec![Edit::insert(span.start, "\\")];
    let is_sign = match subject.text_of(culprit) {
        "$" => !subject.text[span.end..].starts_with([')', '|']),
        "^" => {
            let before = &subject.text[..span.start];
            before.ends_with(|c: char| c.is_alphanumeric() || "+*]".contains(c))
                && !before.ends_with("\\n")
        }
        _ => false,
    };
    let correction = is_sign.then(|| subject.repair(&span, edits));
    let shown = correction
        .as_ref()
        .map(|it| subject.so_it_rejects(&it.edits));
    Some(Blame {
        cause: cause + &shown.unwrap_or_default(),
        span,
        correction,
    })
}

/// Whether a tree is proven to have no match in any text.
pub(crate) fn is_unmatchable(subject: &Subject, root: &Node) -> bool {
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
        let mut sets = root.descendants().filter_map(Node::set);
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
        let mut parts = root.sequence();
        if !behind {
            parts.reverse();
        }
        let (mut side, mut run) = (Node::anything(), Vec::new());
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
                    let mut condition = join(self.relax(body)?, Node::anything());
                    if *negated {
                        condition = Kind::Complement(Box::new(condition)).into();
                    }
                    side = Kind::Intersection(vec![close(&mut run, side), condition]).into();
                }
                _ => run.push(self.relax(part)?),
            }
        }
        Some(join(Node::anything(), close(&mut run, side)))
    }

    fn is_exact(&self, node: &Node) -> bool {
        node.descendants().all(|node| match node.kind {
            _ if !node.kind.is_regular() => false,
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

    /// A regular tree that matches at least what the node does, in which CR is a character like
    /// any other.
    fn relax(&self, node: &Node) -> Option<Node> {
        let mut is_spoiled = false;
        let inexact = node.replaced(&mut |node| match &node.kind {
            Kind::Complement(body) if !self.is_exact(body) => Some(Node::anything().kind),
            Kind::Assertion(_) if self.is_doubtful(node) => Some(Kind::Empty),
            _ => None,
        });
        let relaxed = inexact
            .relaxed(Relaxation::default())
            .replaced(&mut |node| {
                let set = apart_from_tags(node.set()?.into_owned());
                is_spoiled |= set.is_none();
                Some(Node::class(set?).kind)
            });
        (!is_spoiled).then_some(relaxed)
    }
}

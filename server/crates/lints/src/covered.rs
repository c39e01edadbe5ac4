//! Branches that make no difference, because others match whatever they would.

use derivex_automata::only_in;
use derivex_syntax::{Assertion, Kind, Node, contains};

use crate::Rule;
use crate::matcher::{Matcher, Outcome};
use crate::subject::{Fault, Subject};
use crate::tagged::Tagger;
use crate::trees::{anything, captures, example, is_end, sequence, set_of, width};
use derivex_literals::Anchoring;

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

pub(super) fn find(subject: &Subject, root: &Node) -> Vec<Fault> {
    let sequel = match subject.anchoring {
        _ if subject.syntax.is_longest() => Sequel::End,
        Anchoring::Whole => Sequel::End,
        Anchoring::Anywhere | Anchoring::Start => Sequel::Nothing,
        Anchoring::Unknown => Sequel::Other,
    };
    let mut faults = Vec::new();
    visit(subject, root, sequel, &mut faults);
    faults
}

fn visit(subject: &Subject, node: &Node, sequel: Sequel, faults: &mut Vec<Fault>) {
    let children = node.children();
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
        _ => set_of(node).is_none_or(|set| !contains(&set, '\n')),
    };
    anchor.kind == Kind::Assertion(Assertion::TextEnd)
        || is_end(anchor) && part.descendants().all(stays_on_line)
}

fn among(subject: &Subject, alternation: &Node, sequel: Sequel) -> Option<Vec<Fault>> {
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
    let (least, most) = width(alternation);
    let is_unordered = !captures(alternation) && (sequel == Sequel::End || least == most);
    let mut faults = Vec::new();
    // From the last, so that of two equal branches it is the second that goes.
    for index in (0..branches.len()).rev() {
        let (branch, earlier) = (&branches[index], &branches[..index]);
        let later = if is_unordered {
            &branches[index + 1..]
        } else {
            &[]
        };
        let quote = |branch: &Branch| subject.quote(&branch.node.span);
        let message = if sequence(branch.node).is_empty() {
            None
        } else if let Some(cover) = cover(
            subject,
            branch,
            earlier.iter().chain(later),
            Anchoring::Whole,
        ) {
            Some(match cover.as_slice() {
                [one] if quote(one) == quote(branch) => {
                    format!("{} is already a branch here", quote(branch))
                }
                [one] => format!(
                    "{} already matches all that {} does",
                    quote(one),
                    quote(branch)
                ),
                _ => format!(
                    "the other branches already match all that {} does",
                    quote(branch)
                ),
            })
        } else if sequel == Sequel::Nothing {
            let earlier = earlier.iter().filter(|other| width(other.node).0 > 0);
            cover(subject, branch, earlier, Anchoring::Start).map(|cover| {
                let first = if let [one] = cover.as_slice() { quote(one) } else { "an earlier branch".to_owned() };
                format!("{} is never chosen, because {first} matches first; put the longer branch first", quote(branch))
            })
        } else {
            None
        };
        if let Some(message) = message {
            faults.push(Fault::new(
                Rule::CoveredBranch,
                branch.node.span.clone(),
                message,
            ));
            branches.remove(index);
        }
    }
    Some(faults)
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
            union = Kind::Concat(vec![union, anything()]).into();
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

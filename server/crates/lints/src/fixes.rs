//! Edits that remove a finding and change nothing else.
//!
//! Small edits are proposed freely and then made to earn their place: the pattern must parse, have
//! the same groups, and have the same language with the groups' brackets counted as letters.

use derivex_automata::compare;
use derivex_syntax::{CharSet, Greed, Kind, Node, Span, print_set_with};

use crate::matcher::{Matcher, Outcome};
use crate::subject::Subject;
use crate::tagged::Tagger;
use crate::trees::{captures, class, example, rewrite, set_of};
use crate::{Finding, Rule, Witness, backtracking};
use derivex_literals::{Literal, Source};

const MOST_PROPOSALS: usize = 24;

/// A change to a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, for a menu.
    pub title: String,
    /// The bytes to replace.
    pub span: Span,
    /// What to put there.
    pub text: String,
}

/// A change to a pattern.
struct Proposal {
    span: Span,
    text: String,
    /// Whether the groups are known to capture what they did, although their brackets move.
    keeps_groups: bool,
}

/// The fix of a finding in `source`, if one can be proven.
pub fn fix(source: &Source, finding: &Finding) -> Option<Fix> {
    let (index, span) = finding.origin.as_ref()?;
    let literal = &source.literals()[*index];
    let subject = Subject::new(&literal.pattern, literal)
        .ok()
        .filter(|subject| !subject.is_irregular)?;
    match finding.rule {
        Rule::DeadBranch | Rule::CoveredBranch => {
            remove_branch(literal, &subject, finding.rule, span)
        }
        rule => disambiguate(literal, &subject, rule, span, finding.witness.as_ref()?),
    }
}

fn remove_branch(literal: &Literal, subject: &Subject, rule: Rule, span: &Span) -> Option<Fix> {
    let proposal = subject
        .root
        .descendants()
        .find_map(|node| match &node.kind {
            Kind::Alternation(branches) => without_branch(
                subject,
                branches,
                branches.iter().position(|branch| branch.span == *span)?,
            ),
            _ => None,
        })?;
    let text = proposal.apply(subject);
    let changed = Subject::new(&text, literal).ok()?;
    // That no match goes through a dead branch is its proof, so the rest must only stay as it was.
    let before = match rule {
        Rule::DeadBranch => rewrite(&subject.known_root(), &mut |node| {
            (node.span == *span).then(|| class(CharSet::empty()))
        }),
        _ => subject.known_root(),
    };
    (subject.group_names == changed.group_names
        && is_equal(
            subject,
            Tagger::marking_groups(),
            &before,
            &changed.known_root(),
        ))
    .then_some(())?;
    let (source, text) = literal.edit(proposal.span, "")?;
    Some(Fix {
        title: format!("Remove the branch {}", subject.quote(span)),
        span: source,
        text,
    })
}

fn disambiguate(
    literal: &Literal,
    subject: &Subject,
    rule: Rule,
    span: &Span,
    witness: &Witness,
) -> Option<Fix> {
    let is_inside = |node: &&Node| span.start <= node.span.start && node.span.end <= span.end;
    let nodes = subject.root.descendants().filter(is_inside);
    let proposals = nodes.flat_map(|node| proposals(literal, subject, node).unwrap_or_default());
    let fixes = proposals.take(MOST_PROPOSALS).filter_map(|proposal| {
        let (source, replacement) = literal.edit(proposal.span.clone(), &proposal.text)?;
        let text = proposal.apply(subject);
        let changed = Subject::new(&text, literal).ok()?;
        let tagger = if proposal.keeps_groups {
            Tagger::default()
        } else {
            Tagger::marking_groups()
        };
        (subject.group_names == changed.group_names
            && is_equal(
                subject,
                tagger,
                &subject.known_root(),
                &changed.known_root(),
            )
            && prefers_the_same(subject, &changed, witness))
        .then_some(())?;
        let remaining = backtracking::find(&changed, true).map(|fault| fault.rule);
        let now = span.start..span.end + text.len() - subject.text.len();
        let title = match now.is_empty() {
            true => format!("Remove {}", subject.quote(span)),
            false => format!(
                "Replace {} with {}",
                subject.quote(span),
                changed.quote(&now)
            ),
        };
        (remaining != Some(rule)).then_some((
            remaining.is_some(),
            Fix {
                title,
                span: source,
                text: replacement,
            },
        ))
    });
    fixes
        .min_by_key(|(is_still_slow, _)| *is_still_slow)
        .map(|(_, fix)| fix)
}

/// The edits of one node that may take an ambiguity away.
fn proposals(literal: &Literal, subject: &Subject, node: &Node) -> Option<Vec<Proposal>> {
    match &node.kind {
        Kind::Repeat {
            body,
            min: min @ (0 | 1),
            max: None,
            greed: Greed::Greedy,
            ..
        } => {
            let quantifier = body.span.end..node.span.end;
            let once = Proposal::new(quantifier, if *min == 0 { "?" } else { "" });
            let mut all = vec![Proposal {
                keeps_groups: is_greedy_run(body),
                ..once
            }];
            all.extend((*min == 0).then(|| Proposal::new(node.span.clone(), "")));
            Some(all)
        }
        Kind::Alternation(branches) => {
            let indexes = (0..branches.len()).rev().take(MOST_PROPOSALS / 2);
            let mut all: Vec<Proposal> = indexes
                .filter_map(|index| without_branch(subject, branches, index))
                .collect();
            if let Some(sets) = branches
                .iter()
                .map(set_of)
                .collect::<Option<Vec<CharSet>>>()
            {
                let union = CharSet::new(sets.iter().flat_map(|set| set.iter().copied()));
                let merged = print_set_with(&union, subject.syntax, literal.parsed_flags().ok()?);
                let is_readable = merged.len() <= node.span.len() + 8;
                all.extend(is_readable.then(|| Proposal::new(node.span.clone(), &merged)));
            }
            Some(all)
        }
        _ => None,
    }
}

/// Whether the node is `(c+)` for one character c. In a loop, such a group takes the whole run in
/// its first turn; later turns only reach ends that the first turn reaches before them, or from
/// which the match has already failed.
fn is_greedy_run(node: &Node) -> bool {
    match &node.kind {
        Kind::Group { body, .. } => is_greedy_run(body),
        Kind::Repeat {
            body,
            min: 1,
            max: None,
            greed: Greed::Greedy,
            ..
        } => set_of(body).is_some(),
        _ => false,
    }
}

/// Takes out a branch and the bar on one side of it.
fn without_branch(subject: &Subject, branches: &[Node], index: usize) -> Option<Proposal> {
    let span = match index {
        _ if captures(&branches[index]) => return None,
        0 => branches[0].span.start..branches.get(1)?.span.start,
        _ => branches[index - 1].span.end..branches[index].span.end,
    };
    // In a verbose pattern, a comment in between may be about the other branch.
    let has_comment = subject
        .text
        .get(span.clone())?
        .replacen(&subject.text[branches[index].span.clone()], "", 1)
        .contains('#');
    (!has_comment).then(|| Proposal::new(span, ""))
}

fn is_equal(subject: &Subject, mut tagger: Tagger, left: &Node, right: &Node) -> bool {
    let (Some(left), Some(right)) = (tagger.tag(left), tagger.tag(right)) else {
        return false;
    };
    subject
        .ask(|budget| compare(&left, &right, budget))
        .is_some_and(|comparison| comparison.is_equal())
}

/// Equal languages leave open which of several matches is preferred, so the two patterns are also
/// run side by side on every short text that the ambiguous part could meet.
fn prefers_the_same(before: &Subject, after: &Subject, witness: &Witness) -> bool {
    const MOST_TEXTS: usize = 1_500;
    const MOST_LETTERS: usize = 5;
    let leaves = before
        .root
        .descendants()
        .filter(|node| node.children().is_empty());
    let mut letters: Vec<char> = Vec::new();
    for letter in witness
        .pump
        .chars()
        .chain(witness.suffix.chars())
        .chain(leaves.filter_map(example).flatten())
    {
        if !letters.contains(&letter) && letters.len() < MOST_LETTERS {
            letters.push(letter);
        }
    }
    let matchers = [before, after].map(|subject| Matcher::new(&subject.root));
    let whole = example(&before.root).unwrap_or_default();
    let ending = whole
        .get(witness.prefix.chars().count()..)
        .unwrap_or_default();
    let mut texts = vec![witness.prefix.chars().collect::<Vec<char>>()];
    (0..MOST_TEXTS).all(|index| {
        let text = texts[index].clone();
        texts.extend(
            letters
                .iter()
                .map(|&letter| [&text[..], &[letter]].concat()),
        );
        text.len() > witness.prefix.len() + 8
            || [&text, &[&text, ending].concat()].iter().all(|text| {
                let [old, new] = matchers
                    .each_ref()
                    .map(|matcher| matcher.glance(text, before.anchoring));
                old == Outcome::OutOfSteps || old == new
            })
    })
}

impl Proposal {
    fn new(span: Span, text: &str) -> Proposal {
        Proposal {
            span,
            text: text.to_owned(),
            keeps_groups: false,
        }
    }

    fn apply(&self, subject: &Subject) -> String {
        [
            &subject.text[..self.span.start],
            &self.text,
            &subject.text[self.span.end..],
        ]
        .concat()
    }
}

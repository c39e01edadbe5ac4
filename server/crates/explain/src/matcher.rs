//! Asks the engine about a pattern, and makes regular what it cannot take derivatives of.

use std::ops::ControlFlow;

use derivex_engine::{Cancel, Error, Match, Searcher, internal};
use derivex_syntax::{Assertion, Kind, Node, Pattern, Relaxation, any_set};

use crate::subject::Subject;
use derivex_literals::Anchoring;

pub(super) struct Matcher(Searcher);

impl Matcher {
    /// A matcher for `root`, which is the subject's tree or a variant of it.
    pub fn new(subject: &Subject, root: &Node, anchoring: Anchoring) -> Result<Matcher, Error> {
        let edge = |assertion| Node::from(Kind::Assertion(assertion));
        let root = match anchoring {
            Anchoring::Whole => Kind::Concat(vec![
                edge(Assertion::TextStart),
                root.clone(),
                edge(Assertion::TextEnd),
            ])
            .into(),
            Anchoring::Start => Kind::Concat(vec![edge(Assertion::TextStart), root.clone()]).into(),
            Anchoring::Anywhere | Anchoring::Unknown => root.clone(),
        };
        let group_names = subject.pattern.group_names.clone();
        let pattern = Pattern {
            root,
            group_names,
            ..Node::from(Kind::Empty).into()
        };
        internal::searcher(pattern, subject.syntax).map(Matcher)
    }

    /// The first match in `text`.
    pub fn find(&self, text: &str, cancel: &Cancel) -> Result<Option<Match>, Error> {
        let mut first = None;
        self.0.for_each(text, 0..text.len(), cancel, |found| {
            first = Some(found);
            ControlFlow::Break(())
        })?;
        Ok(first)
    }

    /// What each group of a match holds, from group 1.
    pub fn groups(
        &self,
        text: &str,
        found: Match,
        cancel: &Cancel,
    ) -> Result<Vec<Option<String>>, Error> {
        let spans = self.0.captures(text, found, cancel)?.into_iter().skip(1);
        Ok(spans
            .map(|span| span.map(|span| text[span].to_owned()))
            .collect())
    }
}

/// Whether `node` itself asks for more than derivatives can tell.
pub(super) fn is_condition(node: &Node) -> bool {
    !node.kind.is_regular()
}

/// `node` with its conditions lifted, all but `kept`, so that it matches at least as much.
pub(super) fn relaxed(node: &Node, kept: Option<&Node>) -> Node {
    node.relaxed(Relaxation {
        except: kept,
        ..Relaxation::default()
    })
}

/// A derivative of [`relaxed`] `root`, with each run of anything shown as the backreference that it
/// stands for, or as `…` if it could stand for several things.
pub(super) fn with_references(mut derivative: Node, root: &Node) -> Node {
    fn is_anything(node: &Node) -> bool {
        matches!(&node.kind, Kind::Repeat { body, min: 0, max: None, .. }
            if matches!(&body.kind, Kind::Class { set, .. } if *set == any_set()))
    }
    fn restore(node: &mut Node, shown: &Kind) {
        if is_anything(node) {
            node.kind = shown.clone();
        }
        match &mut node.kind {
            Kind::Concat(parts) | Kind::Alternation(parts) => {
                parts.iter_mut().for_each(|part| restore(part, shown))
            }
            Kind::Repeat { body, .. } => restore(body, shown),
            _ => {}
        }
    }
    let is_reference = |node: &&Node| matches!(node.kind, Kind::Backreference { .. });
    if let Some(first) = root.descendants().find(is_reference) {
        let is_other =
            |node: &Node| is_anything(node) || is_reference(&node) && node.kind != first.kind;
        let unknown = Kind::Opaque {
            description: String::new(),
        };
        restore(
            &mut derivative,
            if root.descendants().any(is_other) {
                &unknown
            } else {
                &first.kind
            },
        );
    }
    derivative
}

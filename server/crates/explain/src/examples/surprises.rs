//! Texts that match although the pattern's author probably did not expect them to.

use derivex_engine::internal::Extent;
use derivex_syntax::{Assertion, Kind, Node, contains};
use serde::Serialize;

use super::writer::Plan;
use crate::page::{Text, code, text};
use crate::prose::parts::{one, opened};
use crate::subject::Subject;

/// The most suspicious classes that are tried.
const MOST_CLASSES: usize = 4;

/// A text that holds a match, and why it does.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Surprise {
    pub(crate) text: String,
    reason: String,
    #[serde(skip)]
    pub(crate) why: Text,
}

impl Surprise {
    fn new(text: String, why: Text) -> Surprise {
        Surprise {
            text,
            reason: why.plain(),
            why,
        }
    }
}

impl Subject<'_> {
    /// The surprises, the likeliest mistakes first.
    pub(super) fn surprises(&self) -> Vec<Surprise> {
        let mut all = Vec::from_iter(self.loose_branch());
        let classes = self
            .root()
            .descendants()
            .filter_map(|node| self.stray_member(node));
        for (class, member, why) in classes.take(MOST_CLASSES) {
            let mut plan = Plan::default();
            (plan.through, plan.forced) =
                (Some(class.span.clone()), Some((class.span.clone(), member)));
            let mut texts =
                (0..4).filter_map(|round| plan.write(self.root(), one(self.root()), round));
            let is_shown = |text: &String| {
                text.contains(member) && self.verdict(text, self.extent()) == Some(true)
            };
            if let Some(text) = texts.find_map(|guess| Some(guess.text).filter(is_shown))
                && all.iter().all(|earlier| earlier.text != text)
            {
                all.push(Surprise::new(text, why));
            }
        }
        if self.root().lengths().max > 0
            && self.verdict("", Extent::Whole) == Some(true)
            && !self.syntax.is_longest()
        {
            all.push(Surprise::new(
                String::new(),
                "nothing in it is required".into(),
            ));
        }
        all
    }

    /// In `^a|b$`, each anchor holds only its own branch.
    fn loose_branch(&self) -> Option<Surprise> {
        let Kind::Alternation(branches) = &self.root().kind else {
            return None;
        };
        let is = |node: Option<&Node>, test: fn(&Assertion) -> bool| matches!(node, Some(Node { kind: Kind::Assertion(assertion), .. }) if test(assertion));
        let starts = |branch| {
            is(opened(one(branch)).first(), |it| {
                matches!(it, Assertion::TextStart | Assertion::LineStart(_))
            })
        };
        let ends = |branch| {
            is(opened(one(branch)).last(), |it| {
                matches!(
                    it,
                    Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_) | Assertion::LineEnd(_)
                )
            })
        };
        let (first, last) = (branches.first()?, branches.last()?);
        let (text, why) = match (starts(first), ends(last)) {
            (true, true) if !ends(first) => (
                self.sample_of(one(first))? + " and junk",
                text![code("$"), " binds only the last branch"],
            ),
            (true, _) if !starts(last) => (
                "junk and ".to_owned() + &self.sample_of(one(last))?,
                text![code("^"), " binds only the first branch"],
            ),
            (_, true) if !ends(first) => (
                self.sample_of(one(first))? + " and junk",
                text![code("$"), " binds only the last branch"],
            ),
            _ => return None,
        };
        (self.verdict(&text, self.extent()) == Some(true)).then(|| Surprise::new(text, why))
    }

    /// A class in `node` with a member that it holds by accident, and how it comes to hold it.
    fn stray_member<'n>(&self, node: &'n Node) -> Option<(&'n Node, char, Text)> {
        let is_plain = |node: &Node| matches!(node.kind, Kind::Literal { value, .. } if value.is_alphanumeric());
        let is_dot = |node: &Node| {
            self.source.get(node.span.clone()) == Some(".")
                && matches!(node.kind, Kind::Class { .. })
        };
        if let Kind::Concat(parts) = &node.kind {
            let around = parts.windows(3).find(|it| {
                is_dot(&it[1])
                    && is_plain(&it[2])
                    && (is_plain(&it[0]) || !it[0].children().is_empty())
            })?;
            return Some((&around[1], 'X', text![code("."), " is any character"]));
        }
        let Kind::Class {
            set,
            negated: false,
        } = &node.kind
        else {
            return None;
        };
        let written: Vec<char> = self.source[node.span.clone()]
            .strip_prefix('[')?
            .strip_suffix(']')?
            .chars()
            .collect();
        let is_list = written
            .iter()
            .all(|&c| c.is_alphanumeric() || "-|, ".contains(c));
        let between_items = |mark: &char| {
            let is_between = |it: &[char]| {
                it[1] == *mark
                    && it[0].is_alphanumeric()
                    && (it[2].is_alphanumeric() || it[2] == ' ')
            };
            is_list && written.windows(3).any(is_between)
        };
        if let Some(mark) = ['|', ','].into_iter().find(between_items) {
            return Some((
                node,
                mark,
                text![code(&mark.to_string()), " in a class is a plain character"],
            ));
        }
        // A range whose ends are of different kinds takes in what lies between them in ASCII.
        let stray = |it: &[char]| {
            let member = match *it {
                ['A'..='Z', '-', 'a'..='z'] => '^',
                ['!'..='/', '-', ':'..='@'] => '5',
                _ => return None,
            };
            let is_meant =
                written.contains(&'0') || written.contains(&'\\') || !contains(set, member);
            (member == '^' || !is_meant).then(|| {
                (
                    node,
                    member,
                    text![
                        code(&String::from_iter(it)),
                        " is a range that holds ",
                        code(&member.to_string())
                    ],
                )
            })
        };
        written.windows(3).find_map(stray)
    }
}

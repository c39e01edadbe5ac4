//! Recognises `x(,x)*` and `(x,)*x` as lists.

use derivex_syntax::{Kind, Node};

use super::parts::{Part, canonical, opened};
use crate::page::{Text, quoted, text};
use crate::subject::Subject;

/// Items of one pattern, with a separator between each two.
pub(crate) struct List<'a> {
    pub item: Part<'a>,
    /// The separator, in the plural.
    pub separators: Text,
    /// The least number of items, and the greatest.
    pub min: u32,
    pub max: Option<u32>,
}

impl<'a> List<'a> {
    /// The list that the whole of `part` is.
    pub fn of(subject: &Subject, part: Part<'a>) -> Option<List<'a>> {
        let loop_of = |node: &'a Node| match &node.kind {
            Kind::Repeat { min, max, .. } if max.is_none_or(|max| max > 1) => {
                Some((opened(node.children()), *min, *max))
            }
            _ => None,
        };
        let list = |item: Part<'a>, copy: Part, separator, min: u32, max: Option<u32>| {
            let tree = canonical(item);
            (tree.lengths().min > 0 && tree == canonical(copy)).then_some(())?;
            let separators = subject.separators(separator)?;
            Some(List {
                item,
                separators,
                min: min + 1,
                max: max.map(|max| max + 1),
            })
        };
        // A separator is at most a few characters, so only those cuts of the loop are tried.
        let cuts = |body: Part| 1..body.len().min(5);
        let item_first = || {
            let (last, item) = part.split_last().filter(|(_, item)| !item.is_empty())?;
            let (body, min, max) = loop_of(last)?;
            cuts(body).find_map(|cut| list(item, &body[cut..], &body[..cut], min, max))
        };
        let item_last = || {
            let (first, item) = part.split_first().filter(|(_, item)| !item.is_empty())?;
            let (body, min, max) = loop_of(first)?;
            let mut cuts = cuts(body).map(|cut| body.len() - cut);
            cuts.find_map(|cut| list(item, &body[..cut], &body[cut..], min, max))
        };
        item_first().or_else(item_last)
    }

    /// What to say before the item.
    pub fn label(&self) -> Text {
        let count = match (self.min, self.max) {
            (1, None) => "a list".to_owned(),
            (min, None) => format!("{min} or more items"),
            (min, Some(max)) => format!("{} items", super::amount(min, max)),
        };
        text![count, " with ", self.separators.clone(), " between, each"]
    }
}

impl Subject<'_> {
    /// The plural for a separator, if it is plain enough to be one.
    fn separators(&self, part: Part) -> Option<Text> {
        let (padding, marks): (Vec<&Node>, Vec<&Node>) =
            (part.iter().flat_map(Node::sequence)).partition(|node| self.is_optional_space(node));
        let plural = match marks[..] {
            [
                Node {
                    kind: Kind::Repeat { body, min: 1, .. },
                    ..
                },
            ] => self.noun(body)?.many,
            [only] => self.noun(only)?.many,
            [] => return None,
            _ => quoted(
                &marks
                    .into_iter()
                    .map(super::word)
                    .collect::<Option<String>>()?,
            ),
        };
        let aside = if padding.is_empty() {
            ""
        } else {
            " (and any spaces)"
        };
        Some(text![plural, aside])
    }
}

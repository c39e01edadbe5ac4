//! The derivative at the cursor: after a sample that leads there, what can come next and what is left.

use derivex_engine::internal::Extent;
use derivex_syntax::{CharSet, Kind, Node, Span, contains};
use serde::Serialize;

use crate::page::{Text, code, example, head, label, list, tail, text, with_edges};
use crate::prose::brief::rough_noun;
use crate::prose::nouns::Noun;
use crate::prose::parts::span_of;
use crate::run::Walk;
use crate::subject::Subject;

/// The most examples that are walked in search of one that passes the cursor.
const MOST_SAMPLES: usize = 12;
/// Where the English for what comes next is wider than this, a class is shown instead.
const WIDEST_NEXT: usize = 44;

/// Where a pattern stands after a sample.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct AtCursor {
    after: String,
    next: String,
    rest: String,
    #[serde(skip)]
    next_shown: Text,
}

impl AtCursor {
    /// One line or two, of at most `width` columns each.
    pub(crate) fn lines(&self, width: usize) -> Vec<Text> {
        let first = text![
            label("After"),
            " ",
            example(&tail(&self.after, 24)),
            match self.next.as_str() {
                "the end" => " the match ends".into(),
                _ => text![" comes ", self.next_shown.clone()],
            }
        ];
        let rest = |heading| {
            text![
                label(heading),
                " ",
                code(&with_edges(&head(&self.rest, width - 16)))
            ]
        };
        match text![first.clone(), "; ", rest("left to match:")] {
            _ if self.rest == "ε" => vec![first],
            both if both.width() <= width => vec![both],
            _ => vec![first, rest("Left to match:")],
        }
    }
}

impl<'a> Subject<'a> {
    /// The derivative where one of `examples`, or another sample, reaches the part at `cursor`.
    /// With no cursor it is taken halfway through the pattern.
    pub(crate) fn at_cursor(
        &'a self,
        cursor: Option<usize>,
        examples: &[String],
    ) -> Option<AtCursor> {
        examples.first()?;
        let path =
            self.path_to(cursor.unwrap_or_else(|| {
                self.aim(self.source.floor_char_boundary(self.source.len() / 2))
            }));
        // What is inside a lookaround is never read, so the lookaround stands for it.
        let look = path
            .iter()
            .find(|part| matches!(part[0].kind, Kind::Look { .. }) && part.len() == 1);
        let mut part = span_of(look.unwrap_or(&path[path.len() - 1]));
        let regular = self.matcher.derivatives().ok()?.regular();
        let leaves: Vec<_> = regular
            .descendants()
            .filter_map(|node| Some((&node.span, node.set()?)))
            .collect();
        let is_inside = |part: &Span, leaf: &Span| {
            part.start <= leaf.start && leaf.end <= part.end && !leaf.is_empty()
        };
        let through = part.clone();
        if !leaves.iter().any(|(leaf, _)| is_inside(&part, leaf)) {
            let next = leaves.iter().find(|(leaf, _)| leaf.start >= part.end);
            let next = next.and_then(|(leaf, _)| Some(span_of(self.path_to(leaf.start).pop()?)));
            part = next.unwrap_or(part.start..self.source.len());
        }
        let samples = examples
            .iter()
            .cloned()
            .chain(self.examples_through(through))
            .take(MOST_SAMPLES + examples.len());
        let mut fallback = None;
        for text in samples {
            let found =
                (self.matcher.find(&text, Extent::Whole, self.cancel).ok()?).map(|_| 0..text.len());
            let found = found.or_else(|| {
                Some(
                    self.matcher
                        .find(&text, self.extent(), self.cancel)
                        .ok()??
                        .range(),
                )
            });
            let Some(walk) = found.and_then(|range| Walk::new(self, &text, range).ok()) else {
                continue;
            };
            let marks = walk.marks(walk.symbols.len());
            let is_read_by_part = |&at: &usize| {
                let reads = |span: &Span| {
                    leaves.iter().any(|(leaf, set)| {
                        *leaf == span && contains(set, walk.symbols[at].character)
                    })
                };
                marks.get(at).is_some_and(|marks| {
                    marks
                        .spans
                        .iter()
                        .any(|span| is_inside(&part, span) && reads(span))
                })
            };
            let count = walk.symbols.len();
            match (0..count).find(is_read_by_part) {
                // The derivative by nothing is only the pattern, so the part's own text is read first.
                Some(0) => {
                    let end = (0..count)
                        .find(|at| !is_read_by_part(at))
                        .unwrap_or(count.div_ceil(2));
                    fallback =
                        fallback.or_else(|| describe(&walk, end).filter(|it| it.rest != "ε"));
                }
                Some(at) => return describe(&walk, at).or(fallback),
                None => {
                    fallback = fallback.or_else(|| {
                        describe(&walk, count)
                            .filter(|_| part.end == self.source.len() && count > 1)
                    })
                }
            }
        }
        fallback
    }
}

/// The derivative after `count` symbols or, if that is the pattern again, the next that differs.
fn describe(walk: &Walk, count: usize) -> Option<AtCursor> {
    let states = walk.states(0).ok()?;
    let start = walk.print(&states[0]);
    let (count, rest) = (count.max(1)..states.len())
        .map(|at| (at, walk.print(&states[at])))
        .find(|(_, rest)| *rest != start)?;
    let mut next = walk.expected(&states[count], "the end").ok()?;
    let mut first = First::default();
    let can_end = first.add(&walk.derivatives.to_node(&states[count]));
    if !first.references.is_empty() {
        // The derivative takes a reference to match any text, so it would let anything come next.
        let subject = walk.subject;
        let characters = first.characters.map(|set| subject.nouns.of(&set, "").one);
        let references = first.references.iter().map(|node| match node.kind {
            Kind::Backreference { index, .. } => text!["the text of ", subject.group(index)],
            Kind::Call {
                index: index @ 1.., ..
            } => text!["a match of ", subject.group(index)],
            _ => "a match of the whole pattern".into(),
        });
        let end = can_end.then(|| "the end".into());
        next = list(characters.into_iter().chain(references).chain(end), ", or ");
    } else if next.width() > WIDEST_NEXT || next.plain().starts_with("a character of ") {
        let set = walk.next_characters(&states[count]).ok()?;
        let class = walk.subject.notation().set(&set);
        let listed = text!["one of ", code(&head(&class, WIDEST_NEXT - 12))];
        let kind = match class.chars().count() <= WIDEST_NEXT - 12 {
            true => listed,
            false => text![
                "a character: ",
                rough_noun(&set, Noun::with_plural(listed, Text::default())).one
            ],
        };
        let can_end = walk.derivatives.accepts(&states[count], None).ok()?;
        next = text![kind, if can_end { ", or the end" } else { "" }];
    }
    Some(AtCursor {
        after: walk.text[..walk.offset(count)].to_owned(),
        next: next.plain(),
        rest,
        next_shown: next,
    })
}

/// What a derivative can start with.
#[derive(Default)]
struct First {
    characters: Option<CharSet>,
    /// Backreferences and calls, which are taken to read something.
    references: Vec<Node>,
}

impl First {
    /// Adds what `node` can start with, and says whether it can match without reading anything.
    fn add(&mut self, node: &Node) -> bool {
        if let Some(set) = node.set() {
            self.characters
                .get_or_insert_with(CharSet::empty)
                .union(&set);
            return false;
        }
        match &node.kind {
            Kind::Backreference { .. } | Kind::Call { .. } => {
                if !self.references.iter().any(|known| known.kind == node.kind) {
                    self.references.push(node.clone());
                }
                false
            }
            Kind::Look { .. } => true,
            Kind::Alternation(branches) => {
                let empty_ones = branches.iter().filter(|branch| self.add(branch));
                empty_ones.count() > 0
            }
            Kind::Repeat { body, min, .. } => self.add(body) || *min == 0,
            _ => node.children().iter().all(|child| self.add(child)),
        }
    }
}

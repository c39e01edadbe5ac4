//! The pattern as an indented outline.

use std::collections::HashMap;

use derivex_syntax::{Kind, Node, Span};

use super::Core;
use super::parts::{Joint, Part, canonical, one, opened, span_of};
use crate::page::{Row, Text, code, counted, text};
use crate::subject::Subject;

/// A part that can be said in this many columns takes one line.
const LINE_WIDTH: usize = 60;
/// The most characters of the pattern that are shown beside a line.
const SOURCE_WIDTH: usize = 26;
/// A shorter part is said again, rather than referred to.
const SHORTEST_REPEATED: usize = 12;

/// A line of the outline.
pub(crate) struct Entry<'a> {
    pub span: Span,
    pub depth: usize,
    pub text: Text,
    part: Part<'a>,
    /// What the lines below it explain, if there are any.
    inside: Option<Span>,
}

#[derive(Default)]
struct Outline<'a> {
    entries: Vec<Entry<'a>>,
    /// The parts that took several lines, by their number of nodes, with the tree that tells a copy.
    explained: HashMap<usize, Vec<(Node, Part<'a>)>>,
}

impl<'a> Subject<'a> {
    pub(crate) fn outline(&'a self) -> Vec<Entry<'a>> {
        let (root, mut outline) = (one(self.root()), Outline::default());
        let is_divided = matches!(self.root().kind, Kind::Concat(_))
            && self.reading(root).labels.is_empty()
            && self.name(root).is_none();
        for part in if is_divided {
            self.parts(root)
        } else {
            vec![root]
        } {
            self.enter(part, 0, &mut outline);
        }
        outline.entries
    }

    fn enter(&'a self, part: Part<'a>, depth: usize, outline: &mut Outline<'a>) {
        let mut add = |text, inside| {
            let span = span_of(part);
            outline.entries.push(Entry {
                span,
                depth,
                text,
                part,
                inside,
            });
        };
        let reading = self.reading(part);
        let (core, heading) = match &reading.core {
            // A name does not say what the groups inside it hold.
            Core::Named(name, core) if core.iter().flat_map(Node::children).any(Node::captures) => {
                (*core, text![name.clone(), ":"])
            }
            Core::Named(phrase, _) | Core::Phrase(phrase) => {
                return add(reading.labelled(phrase.clone()), None);
            }
            Core::Compound(core) => match (self.sentence(part, LINE_WIDTH), Joint::of(core)) {
                (Some(sentence), _) => return add(sentence, None),
                (_, Joint::Choice) => (*core, "one of:".into()),
                (_, Joint::Intersection) => (*core, "all of:".into()),
                (_, Joint::Conditional) => (
                    *core,
                    "a test, what to match if it holds, and what if not:".into(),
                ),
                _ if reading.labels.is_empty() => (*core, "in order:".into()),
                _ => (*core, Text::default()),
            },
        };
        if span_of(core).len() >= SHORTEST_REPEATED {
            let tree = canonical(core);
            let alike = outline
                .explained
                .entry(tree.descendants().count())
                .or_default();
            if let Some((_, earlier)) = alike.iter().find(|(earlier, _)| *earlier == tree) {
                let earlier = match earlier {
                    [
                        Node {
                            kind:
                                Kind::Group {
                                    index: Some(index), ..
                                },
                            ..
                        },
                    ] => self.group(*index),
                    _ => text![
                        code(&self.excerpt(span_of(opened(earlier)), SOURCE_WIDTH)),
                        " above"
                    ],
                };
                return add(
                    reading.labelled(text!["the same pattern as ", earlier]),
                    None,
                );
            }
            alike.push((tree, part));
        }
        add(reading.labelled(heading), Some(span_of(core)));
        for part in self.parts(core) {
            self.enter(part, depth + 1, outline);
        }
    }

    /// About `width` columns on a part that is too long for a sentence: its shape, or an example.
    pub(crate) fn gist(&'a self, part: Part<'a>, width: usize) -> Text {
        let reading = self.reading(part);
        reading.labelled(match &reading.core {
            Core::Compound(core) => self.synopsis(core, None, width).0,
            Core::Named(phrase, _) | Core::Phrase(phrase) => phrase.clone(),
        })
    }

    /// The outline in about `most` rows. Parts are unfolded level by level, and around the cursor.
    pub(crate) fn rows(
        &'a self,
        entries: &[Entry<'a>],
        cursor: Option<usize>,
        most: usize,
    ) -> Vec<Row> {
        let holds_cursor =
            |entry: &Entry| cursor.is_some_and(|cursor| entry.span.contains(&cursor));
        let mut parents = Vec::with_capacity(entries.len());
        let mut children = vec![0; entries.len()];
        let mut path: Vec<usize> = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            path.truncate(entry.depth);
            parents.push(path.last().copied());
            path.last()
                .into_iter()
                .for_each(|&parent| children[parent] += 1);
            path.push(index);
        }
        let mut order: Vec<_> = (0..entries.len())
            .filter(|&index| children[index] > 0)
            .collect();
        order.sort_by_key(|&index| (!holds_cursor(&entries[index]), entries[index].depth));
        let mut is_open = vec![false; entries.len()];
        let mut count = entries.iter().filter(|entry| entry.depth == 0).count();
        for index in order {
            let must_open = holds_cursor(&entries[index]) || count == 1;
            if parents[index].is_none_or(|parent| is_open[parent])
                && (must_open || count + children[index] <= most)
            {
                is_open[index] = true;
                count += children[index];
            }
        }
        let shown: Vec<_> = (0..entries.len())
            .filter(|&index| parents[index].is_none_or(|parent| is_open[parent]))
            .collect();
        let current = shown
            .iter()
            .rposition(|&index| holds_cursor(&entries[index]));
        let window = if shown.len() <= most + 2 {
            0..shown.len()
        } else {
            let start = current
                .unwrap_or(0)
                .saturating_sub(most / 2)
                .min(shown.len() - most);
            start..start + most
        };
        let base = window
            .clone()
            .map(|at| entries[shown[at]].depth)
            .min()
            .unwrap_or(0);
        let omitted = |count, place| {
            (count > 0).then(|| {
                Row::new(
                    String::new(),
                    format!("… {} {place}", counted(count, "more line")).into(),
                )
            })
        };
        let mut rows = Vec::from_iter(omitted(window.start, "above"));
        for at in window.clone() {
            let entry = &entries[shown[at]];
            let (source, text) = match &entry.inside {
                Some(inside) if is_open[shown[at]] => {
                    (self.frame(&entry.span, inside), entry.text.clone())
                }
                Some(_) => (
                    self.excerpt(entry.span.clone(), SOURCE_WIDTH),
                    self.gist(entry.part, LINE_WIDTH),
                ),
                None => (
                    self.excerpt(entry.span.clone(), SOURCE_WIDTH),
                    entry.text.clone(),
                ),
            };
            // A Markdown list goes in by one level at a time.
            let depth = (entry.depth - base).min(rows.last().map_or(0, |row| row.depth + 1));
            rows.push(Row {
                depth,
                source,
                text,
                is_current: current == Some(at),
            });
        }
        rows.extend(omitted(shown.len() - window.end, "below"));
        rows
    }

    /// The source of `span`, with `…` for what is `inside`.
    fn frame(&self, span: &Span, inside: &Span) -> String {
        if span == inside {
            return self.excerpt(span.clone(), SOURCE_WIDTH);
        }
        self.excerpt(span.start..inside.start, SOURCE_WIDTH)
            + "…"
            + &self.excerpt(inside.end..span.end, SOURCE_WIDTH)
    }
}

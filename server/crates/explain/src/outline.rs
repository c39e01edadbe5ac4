//! The pattern as an indented outline, and the meaning of the part under the cursor.

use derivex_syntax::{Flags, Kind, Node, Span, Syntax, TokenKind};

use crate::page::{Row, Text, code, counted, head, list, quoted, text};
use crate::prose::{Core, Part, parts, span_of, wrapper};
use crate::subject::Subject;
use derivex_literals::Anchoring;

/// A part that can be said in this many columns takes one line.
const LINE_WIDTH: usize = 60;
/// The first line may be longer, as it has to stand alone.
const SUMMARY_WIDTH: usize = 110;
/// The most characters of the pattern that are shown beside a line.
const SOURCE_WIDTH: usize = 26;
const HEADLINE_SOURCE_WIDTH: usize = 40;

/// A line of the outline.
pub(super) struct Entry {
    pub span: Span,
    pub depth: usize,
    pub text: Text,
    /// What the lines below it explain, if there are any.
    inside: Option<Span>,
    /// What to say instead when those lines are left out.
    folded: Text,
}

impl Subject<'_> {
    pub(super) fn outline(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        match self.root().kind {
            Kind::Concat(_) => parts(self.root())
                .into_iter()
                .for_each(|part| self.enter(part, 0, &mut entries)),
            _ => self.enter(std::slice::from_ref(self.root()), 0, &mut entries),
        }
        entries
    }

    fn enter(&self, part: Part, depth: usize, entries: &mut Vec<Entry>) {
        let span = span_of(part);
        if let Some(text) = self.sentence(part, LINE_WIDTH) {
            return entries.push(Entry {
                span,
                depth,
                text,
                inside: None,
                folded: Text::default(),
            });
        }
        let reading = self.reading(part);
        let Core::Compound(node) = reading.core else {
            return;
        };
        let heading = match node.kind {
            Kind::Alternation(_) => "one of:",
            Kind::Intersection(_) => "all of:",
            _ if reading.labels.is_empty() => "in order:",
            _ => "",
        };
        let (text, folded) = (
            reading.labelled(heading.into()),
            reading.labelled(self.gist(node)),
        );
        entries.push(Entry {
            span,
            depth,
            text,
            inside: Some(node.span.clone()),
            folded,
        });
        parts(node)
            .into_iter()
            .for_each(|part| self.enter(part, depth + 1, entries));
    }

    /// A few words for a sequence or choice that is too long to say.
    fn gist(&self, node: &Node) -> Text {
        let parts = parts(node);
        match node.kind {
            Kind::Alternation(_) => format!("one of {} alternatives", parts.len()).into(),
            Kind::Intersection(_) => {
                format!("{} patterns at once, on the same text", parts.len()).into()
            }
            _ => match self.in_order(&parts, LINE_WIDTH * 3 / 4) {
                (_, 0) => format!("a sequence of {} parts", parts.len()).into(),
                (said, count) => text![
                    said,
                    format!(", then {}", counted(parts.len() - count, "more part"))
                ],
            },
        }
    }

    /// The outline in about `most` rows. Parts are unfolded level by level, and around the cursor.
    pub(super) fn rows(&self, entries: &[Entry], cursor: Option<usize>, most: usize) -> Vec<Row> {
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
                    (self.frame(&entry.span, inside), &entry.text)
                }
                Some(_) => (
                    self.excerpt(entry.span.clone(), SOURCE_WIDTH),
                    &entry.folded,
                ),
                None => (self.excerpt(entry.span.clone(), SOURCE_WIDTH), &entry.text),
            };
            // A Markdown list goes in by one level at a time.
            let depth = (entry.depth - base).min(rows.last().map_or(0, |row| row.depth + 1));
            rows.push(Row {
                depth,
                source,
                text: text.clone(),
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

    /// One line on the whole pattern. An `example` says more than the start of a long description.
    pub(super) fn summary(&self, example: Option<&String>) -> Text {
        let whole = std::slice::from_ref(self.root());
        match example.filter(|_| self.sentence(whole, SUMMARY_WIDTH).is_none()) {
            Some(example) => text![
                code(&self.excerpt(span_of(whole), HEADLINE_SOURCE_WIDTH)),
                " — matches text such as ",
                quoted(&head(example, LINE_WIDTH))
            ],
            None => self.headline(whole, Text::default()),
        }
    }

    /// One line on the part at `cursor`, and where that part is.
    pub(super) fn focus(&self, cursor: usize) -> (Text, Span) {
        let token = self
            .pattern
            .tokens
            .iter()
            .find(|token| token.span.contains(&cursor));
        if let Some(token) = token.filter(|token| token.kind == TokenKind::Flag) {
            let source = &self.source[token.span.clone()];
            return (
                text![code(source), ": from here on, ", self.switches(source)],
                token.span.clone(),
            );
        }
        let mut part = std::slice::from_ref(self.root());
        let mut group = None;
        while let [node] = part {
            let inner = if node.children().len() == 1 {
                vec![node.children()]
            } else {
                parts(node)
            };
            let inner = inner
                .into_iter()
                .find(|inner| span_of(inner).contains(&cursor) && !std::ptr::eq(&inner[0], node));
            match inner {
                // A quantifier and what it repeats are one thought.
                Some([body])
                    if matches!(node.kind, Kind::Repeat { .. })
                        && !body
                            .children()
                            .iter()
                            .any(|child| child.span.contains(&cursor)) =>
                {
                    break;
                }
                Some(inner) => part = inner,
                None => break,
            }
            group = match node.kind {
                Kind::Group { index: Some(_), .. } => wrapper(node),
                Kind::Look {
                    behind, negated, ..
                } => {
                    let sign = if negated { "a negative " } else { "a " };
                    Some(text![sign, if behind { "lookbehind" } else { "lookahead" }])
                }
                _ => group,
            };
        }
        let leaf = match part {
            [
                Node {
                    kind: Kind::Repeat { body, .. },
                    ..
                },
            ] => body,
            _ => &part[0],
        };
        let written = &self.source[leaf.span.clone()];
        let reach = match &leaf.kind {
            Kind::Class { set, .. } if matches!(written, r"\d" | r"\w" | r"\sw") => {
                text!["; here ", code(written), self.nouns.reach(set)]
            }
            _ => Text::default(),
        };
        let place = group
            .map(|group| text!["; inside ", group])
            .unwrap_or_default();
        (self.headline(part, text![place, reach]), span_of(part))
    }

    fn headline(&self, part: Part, ending: Text) -> Text {
        let meaning = self.sentence(part, SUMMARY_WIDTH).unwrap_or_else(|| {
            let reading = self.reading(part);
            match &reading.core {
                Core::Compound(node) => reading.labelled(self.gist(node)),
                Core::Phrase(phrase) => reading.labelled(phrase.clone()),
            }
        });
        match self.excerpt(span_of(part), HEADLINE_SOURCE_WIDTH) {
            source if source.is_empty() => "The empty pattern, which matches everywhere".into(),
            source => text![code(&source), " — ", meaning, ending],
        }
    }

    /// What `(?i-s)` does.
    fn switches(&self, source: &str) -> Text {
        let letters = source.trim_matches(['(', '?', ')']);
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        let of = |letters, is_on| {
            let plain = Flags {
                multi_line: false,
                ..Flags::of(self.syntax)
            };
            let changed = plain.with_letters(self.syntax, letters).unwrap_or(plain);
            let modes = modes(plain, changed).into_iter();
            modes.map(move |mode| {
                if is_on {
                    mode
                } else {
                    text!["no longer: ", mode]
                }
            })
        };
        let all: Vec<_> = of(on, true).chain(of(off, false)).collect();
        if all.is_empty() {
            text!["the flags ", code(letters)]
        } else {
            list(all, ", ")
        }
    }

    /// The dialect, and the flags and anchoring that differ from its defaults.
    pub(super) fn setting(&self) -> Text {
        let mut modes = modes(Flags::of(self.syntax), self.flags);
        match self.anchoring {
            Anchoring::Start => modes.push("must match at the start of the text".into()),
            Anchoring::Whole if !self.syntax.is_longest() => {
                modes.push("must match the whole text".into())
            }
            _ => {}
        }
        let name = match self.syntax {
            Syntax::Regex if modes.is_empty() => return Text::default(),
            Syntax::Regex => "Regex".to_owned(),
            syntax if syntax.title().starts_with(char::is_uppercase) => {
                format!("{} regex", syntax.title())
            }
            syntax => format!("{syntax} pattern"),
        };
        let modes: Text = modes.into_iter().map(|mode| text![" · ", mode]).collect();
        text![name, modes].capitalized()
    }
}

fn modes(before: Flags, after: Flags) -> Vec<Text> {
    let on = |flag: fn(Flags) -> bool| flag(after) && !flag(before);

    let modes = [
        (on(|flags| flags.ignore_case), "case is ignored".into()),
        (
            on(|flags| flags.multi_line),
            text![code("^"), " and ", code("$"), " match at each line"],
        ),
        (
            on(|flags| flags.dot_all),
            text![code("."), " matches line breaks"],
        ),
        (
            on(|flags| flags.verbose),
            "spaces and comments are ignored".into(),
        ),
        (on(|flags| flags.swap_greed), "repetition is lazy".into()),
        (on(|flags| flags.unicode), "Unicode mode".into()),
        (
            on(|flags| !flags.unicode),
            text![code(r"\w"), " and ", code(r"\d"), " are ASCII only"],
        ),
    ];
    modes
        .into_iter()
        .filter(|(is_on, _)| *is_on)
        .map(|(_, mode)| mode)
        .collect()
}

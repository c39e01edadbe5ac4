//! A pattern as a railroad diagram: every way from left to right along the tracks spells a match.

mod track;

use derivex_automata::Theme;
use derivex_automata::svg::{COLUMN, Palette};
use derivex_engine::Error;
use derivex_syntax::{Greed, Kind, Node, Span};
use unicode_width::UnicodeWidthChar;

use self::track::{Canvas, MARGIN, PADDING, Style, Track};
use crate::page::{Text, text, visible};
use crate::prose::names::Name;
use crate::prose::parts::{Joint, Part, is_atom, one, runs, span_of};
use crate::prose::synopsis::are_words;
use crate::prose::{amount, class_run, word, wrapper};
use crate::subject::Subject;

/// The most nodes, other than letters, in a pattern that is drawn.
const MOST_NODES: usize = 3000;
/// A choice of more words than this is one box that lists them.
const MOST_WORD_TRACKS: usize = 8;
/// No part is wrapped more narrowly, however deep it lies.
const NARROWEST: f64 = 130.0;
/// What each level of branches, loops and frames takes from the width.
const NESTING: f64 = 36.0;
/// A box with more columns than this has several lines.
const WIDEST_BOX: usize = 34;

pub(crate) struct Picture {
    pub svg: String,
    pub size: [f64; 2],
}

struct Builder<'a> {
    subject: &'a Subject<'a>,
    /// The smallest part that holds the cursor.
    marked: Option<Span>,
}

impl<'a> Subject<'a> {
    /// The diagram, wrapped to `width` pixels as far as its nesting allows, with the part at `cursor` marked.
    pub(crate) fn railroad(
        &'a self,
        width: f64,
        cursor: Option<usize>,
        theme: Option<Theme>,
    ) -> Result<Picture, Error> {
        let mut nodes = self
            .root()
            .descendants()
            .filter(|node| !matches!(node.kind, Kind::Literal { .. }));
        if nodes.nth(MOST_NODES).is_some() {
            return Err(Error::Limit(format!(
                "too large to draw: over the limit of {MOST_NODES} parts"
            )));
        }
        let marked = cursor.and_then(|cursor| Some(span_of(self.path_to(cursor).pop()?)));
        let builder = Builder {
            subject: self,
            marked: marked.filter(|span| *span != self.root().span),
        };
        let room = width - 2.0 * MARGIN;
        let mut pieces = vec![Track::end()];
        match self.root().kind {
            Kind::Concat(_) if self.name(one(self.root())).is_none() => {
                pieces.extend(builder.pieces(self.root().children(), room - NESTING))
            }
            _ => pieces.push(builder.part(one(self.root()), room - NESTING)),
        }
        pieces.push(Track::end());
        let track = Track::wrapped(pieces, room, track::Exit::AtLastRow);
        let size = [
            track.width + 2.0 * MARGIN,
            track.above + track.below + 2.0 * MARGIN,
        ];
        let palette = Palette::of(theme);
        let mut canvas = Canvas::new(
            palette.open(size, "The pattern as a railroad diagram"),
            palette,
            self.source,
        );
        canvas.draw(&track, MARGIN, MARGIN + track.above);
        Ok(Picture {
            svg: canvas.finish(),
            size,
        })
    }
}

impl Builder<'_> {
    fn part(&self, part: Part, width: f64) -> Track {
        let width = width.max(NARROWEST);
        let span = span_of(part);
        let whole = self.one_box(part, width);
        // A box is marked for anything inside it, since that has no box of its own.
        let is_marked = self.marked.as_ref().is_some_and(|marked| {
            marked.start <= span.start && span.end <= marked.end
                || whole.is_some() && span.contains(&marked.start)
        });
        let track = whole.unwrap_or_else(|| match part {
            [node] => self.node(node, width),
            _ => Track::wrapped(
                self.pieces(part, width - NESTING),
                width,
                track::Exit::AtEntry,
            ),
        });
        track.written_at(span, is_marked)
    }

    /// The box for a word, a class, a range of numbers or a long choice of words.
    fn one_box(&self, part: Part, width: f64) -> Option<Track> {
        let shown = |word: String| visible(&word).replace(' ', "␣");
        if let Some(word) = part.iter().map(word).collect::<Option<String>>() {
            return Some(boxed(&shown(word), Style::Text, width));
        }
        if let Some(Name::Numbers(_, short)) = self.subject.name(part)
            && !part.iter().any(Node::captures)
        {
            return Some(boxed(&format!("number {short}"), Style::Class, width));
        }
        if Joint::of(part) == Joint::Choice
            && part[0].children().len() > MOST_WORD_TRACKS
            && are_words(part)
        {
            let words: Vec<String> = part[0]
                .children()
                .iter()
                .filter_map(word)
                .map(shown)
                .collect();
            let columns = ((width - NESTING - 2.0 * PADDING) / COLUMN) as usize;
            return Some(
                Track::boxed(lines(&words.join(" "), columns), Style::Text)
                    .framed("one of", Style::Class),
            );
        }
        self.class(part, width)
    }

    fn pieces(&self, sequence: Part, width: f64) -> Vec<Track> {
        runs(sequence)
            .into_iter()
            .map(|run| self.part(run, width))
            .collect()
    }

    /// One box for a class and its count, with a way round it if it may be absent.
    fn class(&self, run: Part, width: f64) -> Option<Track> {
        let (class, min, max) = class_run(run)?;
        let mut words = self.subject.brief(run)?;
        // A class with no name is clearest as it was written.
        if words.plain().contains("this set") || words.plain().contains("symbol") {
            let times = match (min, max) {
                (_, Some(1)) => String::new(),
                (min, None) => format!(" × {}+", min.max(1)),
                (min, Some(max)) => format!(" × {}", amount(min, max)),
            };
            words = text![self.subject.excerpt(class.span.clone(), 100), times];
        }
        let track = boxed(
            &text![words, manner(&run[run.len() - 1])].plain(),
            Style::Class,
            width,
        );
        Some(if min == 0 { track.optional() } else { track })
    }

    fn node(&self, node: &Node, width: f64) -> Track {
        let inside = |part| self.part(part, width - NESTING);
        let body = || inside(node.children());
        let caption = || {
            wrapper(node)
                .unwrap_or_default()
                .plain()
                .trim_end()
                .to_owned()
        };
        match &node.kind {
            Kind::Empty => Track::straight(),
            _ if is_atom(node) => {
                let style = if node.lengths().max == 0 {
                    Style::Condition
                } else {
                    Style::Class
                };
                boxed(&self.subject.short_phrase(node).plain(), style, width)
            }
            Kind::Concat(parts) => self.part(parts, width),
            Kind::Alternation(branches) => Track::choice(branches.chunks(1).map(inside).collect()),
            Kind::Intersection(parts) => {
                let each = parts
                    .chunks(1)
                    .map(|part| self.part(part, width - 2.0 * NESTING));
                Track::choice(each.collect())
                    .framed("all of these, on the same text", Style::Condition)
            }
            Kind::Conditional(parts) => {
                let [test, yes, no] =
                    [0, 1, 2].map(|at| self.part(one(&parts[at]), width - 2.0 * NESTING));
                let row = |first, second| {
                    Track::wrapped(vec![first, second], width - NESTING, track::Exit::AtEntry)
                };
                Track::choice(vec![
                    row(test, yes),
                    row(boxed("otherwise", Style::Condition, width), no),
                ])
            }
            &Kind::Repeat { min, max, .. } => {
                let count = match (min, max) {
                    (_, Some(0)) => return body().framed("not matched here", Style::Condition),
                    (0 | 1, None | Some(1)) => String::new(),
                    (_, None) => format!("{min}+ times"),
                    (_, Some(max)) => format!("{} times", amount(min, max)),
                };
                let is_both = min == 0 && max != Some(1);
                let track = if is_both {
                    self.part(node.children(), width - 2.0 * NESTING)
                } else {
                    body()
                };
                let track = if max == Some(1) {
                    track
                } else {
                    track.looped(text![count, manner(node)].plain().trim())
                };
                if min == 0 { track.optional() } else { track }
            }
            Kind::Group { index: None, .. } => self.part(node.children(), width),
            Kind::Group { .. } | Kind::Atomic(_) => body().framed(&caption(), Style::Class),
            _ => body().framed(&caption(), Style::Condition),
        }
    }
}

fn manner(node: &Node) -> Text {
    match node.kind {
        Kind::Repeat {
            greed: Greed::Lazy, ..
        } => " (lazy)".into(),
        Kind::Repeat {
            greed: Greed::Possessive,
            ..
        } => " (possessive)".into(),
        _ => Text::default(),
    }
}

fn boxed(words: &str, style: Style, width: f64) -> Track {
    let columns = ((width - 2.0 * PADDING) / COLUMN) as usize;
    Track::boxed(lines(words, columns.min(WIDEST_BOX)), style)
}

/// `words` in lines of at most `columns`, broken at spaces where there are any.
fn lines(words: &str, columns: usize) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    for character in words.chars() {
        let width = character.width().unwrap_or(0);
        if used + width > columns.max(8) {
            let rest = line.split_off(line.rfind(' ').map_or(line.len(), |space| space + 1));
            used = rest.chars().filter_map(|c| c.width()).sum();
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
        }
        line.push(character);
        used += width;
    }
    lines.push(line);
    lines
}

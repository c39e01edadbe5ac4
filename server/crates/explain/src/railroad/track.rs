//! The pieces of a railroad diagram: their sizes, and how each is drawn.
//!
//! A track is entered at its left edge and left at its right edge, both on one horizontal line, and
//! reaches `above` and `below` that line. So tracks compose with no knowledge of what is inside.

use std::fmt::Write;

use derivex_automata::svg::{CLOSE, COLUMN, Palette, escape};
use derivex_syntax::Span;
use unicode_width::UnicodeWidthStr;

use crate::Offsets;
use crate::page::{head, visible};

pub(super) const MARGIN: f64 = 5.0;
/// Between a box's text and its sides.
pub(super) const PADDING: f64 = 7.0;
/// The radius of every bend.
const BEND: f64 = 7.0;
/// Between neighbours, along the line and across it.
const GAP: f64 = 8.0;
const LINE: f64 = 15.0;
const BOX: f64 = 22.0;
const CAPTION: f64 = 13.0;
const CAPTION_COLUMN: f64 = 6.4;

/// What a box or a frame stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// These very characters.
    Text,
    /// Text of some kind.
    Class,
    /// A test that reads nothing.
    Condition,
}

/// Where a track of several rows is left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// On the line where it was entered.
    AtEntry,
    /// At the end of its last row. Nothing can follow such a track.
    AtLastRow,
}

pub(super) struct Track {
    pub width: f64,
    pub above: f64,
    pub below: f64,
    shape: Shape,
    span: Span,
    is_marked: bool,
}

enum Shape {
    End,
    Box(Vec<String>, Style),
    Row(Vec<Track>),
    /// Rows that follow one another, each with the distance of its line below the first's.
    Rows(Vec<(f64, Track)>, Exit),
    /// Branches, likewise.
    Choice(Vec<(f64, Track)>),
    Optional(Box<Track>),
    Loop(Box<Track>, String),
    Frame(Box<Track>, String, Style),
}

impl Track {
    fn new([width, above, below]: [f64; 3], shape: Shape) -> Track {
        Track {
            width,
            above,
            below,
            shape,
            span: 0..0,
            is_marked: false,
        }
    }

    pub fn end() -> Track {
        Track::new([6.0, 4.0, 4.0], Shape::End)
    }

    pub fn straight() -> Track {
        Track::row(Vec::new())
    }

    pub fn boxed(lines: Vec<String>, style: Style) -> Track {
        let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        let (width, more) = (
            columns as f64 * COLUMN + 2.0 * PADDING,
            (lines.len() - 1) as f64 * LINE,
        );
        Track::new(
            [width.ceil(), BOX / 2.0, BOX / 2.0 + more],
            Shape::Box(lines, style),
        )
    }

    fn row(tracks: Vec<Track>) -> Track {
        let most = |side: fn(&Track) -> f64| tracks.iter().map(side).fold(0.0, f64::max);
        let width = tracks.iter().map(|track| track.width + GAP).sum::<f64>() - GAP;
        Track::new(
            [width.max(0.0), most(|it| it.above), most(|it| it.below)],
            Shape::Row(tracks),
        )
    }

    /// The tracks one after another, in as many rows as `width` needs.
    pub fn wrapped(tracks: Vec<Track>, width: f64, exit: Exit) -> Track {
        if tracks.iter().map(|track| track.width + GAP).sum::<f64>() - GAP <= width {
            return Track::row(tracks);
        }
        let sides = if exit == Exit::AtEntry {
            5.0 * BEND
        } else {
            2.0 * BEND
        };
        let (mut rows, mut used): (Vec<Vec<Track>>, f64) = (Vec::new(), 0.0);
        for track in tracks {
            // A dot at either end never has a row to itself.
            let is_end = |track: &Track| matches!(track.shape, Shape::End);
            let is_glued = is_end(&track) || rows.last().is_some_and(|row| row.iter().all(is_end));
            if rows.is_empty() || used + track.width + sides > width && !is_glued {
                rows.push(Vec::new());
                used = 0.0;
            }
            used += track.width + GAP;
            let last = rows.len() - 1;
            rows[last].push(track);
        }
        if rows.len() == 1 {
            return Track::row(rows.remove(0));
        }
        let (size, rows) = stack(
            rows.into_iter().map(Track::row).collect(),
            sides,
            2.0 * GAP,
            4.0 * BEND,
        );
        Track::new(size, Shape::Rows(rows, exit))
    }

    pub fn choice(branches: Vec<Track>) -> Track {
        let (size, branches) = stack(branches, 4.0 * BEND, GAP - 2.0, 2.0 * BEND);
        Track::new(size, Shape::Choice(branches))
    }

    /// With a way round it, above.
    pub fn optional(self) -> Track {
        let size = [
            self.width + 4.0 * BEND,
            (self.above + 5.0).max(2.0 * BEND),
            self.below,
        ];
        Track::new(size, Shape::Optional(Box::new(self)))
    }

    /// With a way back, below.
    pub fn looped(self, caption: &str) -> Track {
        let width = (self.width + 2.0 * BEND).max(caption.width() as f64 * CAPTION_COLUMN);
        let below = loop_depth(&self)
            + if caption.is_empty() {
                3.0
            } else {
                CAPTION + 1.0
            };
        Track::new(
            [width, self.above, below],
            Shape::Loop(Box::new(self), caption.to_owned()),
        )
    }

    pub fn framed(self, caption: &str, style: Style) -> Track {
        let caption = head(caption, 40);
        let width = self
            .width
            .max(caption.width() as f64 * CAPTION_COLUMN - GAP)
            + 2.0 * GAP;
        let size = [width, self.above + 4.0 + CAPTION, self.below + 4.0];
        Track::new(size, Shape::Frame(Box::new(self), caption, style))
    }

    /// Records which bytes of the pattern it stands for. A mark goes to each box inside.
    pub fn written_at(mut self, span: Span, is_marked: bool) -> Track {
        if self.span.is_empty() {
            self.span = span;
        }
        self.is_marked |= is_marked;
        self
    }
}

/// Puts tracks one below another, `gap` apart and with their lines at least `pitch` apart.
fn stack(tracks: Vec<Track>, sides: f64, gap: f64, pitch: f64) -> ([f64; 3], Vec<(f64, Track)>) {
    let width = tracks.iter().map(|track| track.width).fold(0.0, f64::max) + sides;
    let above = tracks.first().map_or(0.0, |first| first.above);
    let mut stacked: Vec<(f64, Track)> = Vec::new();
    for track in tracks {
        let line = stacked.last().map_or(0.0, |(line, last)| {
            line + (last.below.max(pitch / 2.0 - gap / 2.0)
                + gap
                + track.above.max(pitch / 2.0 - gap / 2.0))
        });
        stacked.push((line, track));
    }
    let below = stacked.last().map_or(0.0, |(line, last)| line + last.below);
    ([width, above, below], stacked)
}

fn loop_depth(body: &Track) -> f64 {
    (body.below + 6.0).max(2.0 * BEND)
}

pub(super) struct Canvas<'a> {
    svg: String,
    /// All the rails, as the data of one path.
    rails: String,
    palette: Palette,
    source: &'a str,
    offsets: Offsets,
    /// The span of the innermost track under way that has one, and whether any is marked.
    current: (Span, bool),
}

impl<'a> Canvas<'a> {
    pub fn new(svg: String, palette: Palette, source: &'a str) -> Self {
        Canvas {
            svg,
            rails: String::new(),
            palette,
            source,
            offsets: Offsets::new(source),
            current: (0..0, false),
        }
    }

    pub fn finish(self) -> String {
        let Canvas {
            svg,
            rails,
            palette,
            ..
        } = self;
        format!(
            "{svg}<path class=\"rail\" d=\"{rails}\" fill=\"none\" stroke=\"{}\"/>\n{CLOSE}",
            palette.line
        )
    }

    /// A rail through `points`, in straight lines along the axes with a bend at each corner.
    fn rail(&mut self, points: &[[f64; 2]]) {
        let towards = |[x, y]: [f64; 2], to: [f64; 2]| {
            let length = ((to[0] - x).abs() + (to[1] - y).abs()).max(BEND);
            [
                x + (to[0] - x) * BEND / length,
                y + (to[1] - y) * BEND / length,
            ]
        };
        let show = |[x, y]: [f64; 2]| format!("{x:.1},{y:.1}");
        let _ = write!(self.rails, "M{}", show(points[0]));
        for corner in points.windows(3) {
            let [before, at, after] = [
                towards(corner[1], corner[0]),
                corner[1],
                towards(corner[1], corner[2]),
            ]
            .map(show);
            let _ = write!(self.rails, "L{before}Q{at} {after}");
        }
        let _ = write!(self.rails, "L{}", show(points[points.len() - 1]));
    }

    /// Draws `track` in the middle of the line from `left` to `right`.
    fn centred(&mut self, track: &Track, left: f64, right: f64, y: f64) {
        let x = left + (right - left - track.width) / 2.0;
        self.rail(&[[left, y], [x, y]]);
        self.draw(track, x, y);
        self.rail(&[[x + track.width, y], [right, y]]);
    }

    /// Draws `track`, which is entered at `x`, `y`.
    pub fn draw(&mut self, track: &Track, x: f64, y: f64) {
        let outer = self.current.clone();
        let span = if track.span.is_empty() {
            outer.0.clone()
        } else {
            track.span.clone()
        };
        self.current = (span, outer.1 || track.is_marked);
        let right = x + track.width;
        let (inner_left, inner_right) = (x + 2.0 * BEND, right - 2.0 * BEND);
        match &track.shape {
            Shape::End => {
                let _ = writeln!(
                    self.svg,
                    "<circle cx=\"{:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{}\"/>",
                    x + 3.0,
                    self.palette.line
                );
            }
            Shape::Box(lines, style) => self.boxed(track, lines, *style, [x, y]),
            Shape::Row(tracks) => {
                let mut at = x;
                for (index, track) in tracks.iter().enumerate() {
                    if index > 0 {
                        self.rail(&[[at, y], [at + GAP, y]]);
                        at += GAP;
                    }
                    self.draw(track, at, y);
                    at += track.width;
                }
            }
            Shape::Rows(rows, exit) => {
                let left = x + if *exit == Exit::AtEntry {
                    2.0 * BEND
                } else {
                    BEND
                };
                for (index, (line, row)) in rows.iter().enumerate() {
                    let (end, line) = (left + row.width, y + line);
                    self.draw(row, left, line);
                    if let Some((next, below)) = rows.get(index + 1) {
                        let between = y + next - (below.above + GAP).max(2.0 * BEND);
                        let (turn, back) = (end + BEND, left - BEND);
                        self.rail(&[
                            [end, line],
                            [turn, line],
                            [turn, between],
                            [back, between],
                            [back, y + next],
                            [left, y + next],
                        ]);
                    } else if *exit == Exit::AtEntry {
                        self.rail(&[[x, y], [left, y]]);
                        self.rail(&[
                            [end, line],
                            [right - BEND, line],
                            [right - BEND, y],
                            [right, y],
                        ]);
                    }
                }
            }
            Shape::Choice(branches) => {
                for (depth, branch) in branches {
                    let line = y + depth;
                    self.detour([x, right], y, line);
                    self.draw(branch, inner_left, line);
                    self.rail(&[[inner_left + branch.width, line], [inner_right, line]]);
                }
            }
            Shape::Optional(body) => {
                self.detour([x, right], y, y - track.above);
                self.rail(&[
                    [inner_left, y - track.above],
                    [inner_right, y - track.above],
                ]);
                self.centred(body, x, right, y);
            }
            Shape::Loop(body, caption) => {
                let (back, middle) = (y + loop_depth(body), x + track.width / 2.0);
                self.rail(&[
                    [right - BEND, y],
                    [right, y],
                    [right, back],
                    [x, back],
                    [x, y],
                    [x + BEND, y],
                ]);
                let _ = write!(
                    self.rails,
                    "M{:.1},{:.1}l-5,3l5,3",
                    middle + 2.5,
                    back - 3.0
                );
                self.caption(caption, [middle, back + CAPTION], "middle");
                self.centred(body, x, right, y);
            }
            Shape::Frame(body, caption, style) => {
                let (top, height) = (y - body.above - 4.0, body.above + body.below + 8.0);
                let dashes = if *style == Style::Condition {
                    "5 3"
                } else {
                    "1.5 2.5"
                };
                let _ = writeln!(
                    self.svg,
                    "<rect class=\"frame\" x=\"{x:.1}\" y=\"{top:.1}\" width=\"{:.1}\" height=\"{height:.1}\" rx=\"4\" \
                     fill=\"none\" stroke=\"{}\" stroke-width=\"1\" stroke-dasharray=\"{dashes}\"/>",
                    track.width, self.palette.line
                );
                self.caption(caption, [x + 2.0, top - 3.5], "start");
                self.centred(body, x, right, y);
            }
        }
        self.current = outer;
    }

    /// The two bends that leave the line at `y` for the one at `line`, and come back.
    fn detour(&mut self, [left, right]: [f64; 2], y: f64, line: f64) {
        for (edge, inwards) in [(left, BEND), (right, -BEND)] {
            self.rail(&[
                [edge, y],
                [edge + inwards, y],
                [edge + inwards, line],
                [edge + 2.0 * inwards, line],
            ]);
        }
    }

    fn caption(&mut self, words: &str, [x, y]: [f64; 2], anchor: &str) {
        if !words.is_empty() {
            let (ink, words) = (self.palette.line, escape(words));
            let _ = writeln!(
                self.svg,
                "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"10.5\" text-anchor=\"{anchor}\" fill=\"{ink}\">{words}</text>"
            );
        }
    }

    fn boxed(&mut self, track: &Track, lines: &[String], style: Style, [x, y]: [f64; 2]) {
        let (span, is_marked) = self.current.clone();
        let palette = &self.palette;
        let (kind, radius, ink, dashes) = match style {
            Style::Text => ("text", 10, palette.symbol, "none"),
            Style::Class => ("class", 3, palette.text, "none"),
            Style::Condition => ("condition", 3, palette.text, "4 2"),
        };
        let (active, fill) = if is_marked {
            (" active", palette.active)
        } else {
            ("", palette.fill)
        };
        let source = escape(&visible(&head(
            self.source.get(span.clone()).unwrap_or_default(),
            200,
        )));
        let place = self.offsets.place(span);
        let _ = write!(
            self.svg,
            "<g class=\"part {kind}{active}\" data-start=\"{}\" data-end=\"{}\"><title>{source}</title>\
             <rect x=\"{x:.1}\" y=\"{:.1}\" width=\"{}\" height=\"{}\" rx=\"{radius}\" fill=\"{fill}\" \
             stroke=\"{ink}\" stroke-width=\"1\" stroke-dasharray=\"{dashes}\"/>",
            place.start,
            place.end,
            y - track.above,
            track.width,
            track.above + track.below
        );
        for (row, line) in lines.iter().enumerate() {
            let (x, y) = (x + track.width / 2.0, y + 4.5 + row as f64 * LINE);
            let _ = write!(
                self.svg,
                "<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{ink}\">{}</text>",
                escape(line)
            );
        }
        self.svg += "</g>\n";
    }
}

//! Automata as pictures, laid out here so that nothing else need be installed.

mod layers;
mod layout;
mod solve;
mod tikz;

use std::collections::BTreeMap;
use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use self::layout::{ARROWHEAD, LOOP_HEIGHT, Layout, Link, Point, Route, START_ARROW, Shape, along};
use crate::svg::{CLOSE, COLUMN, Palette, Theme, escape};
use crate::text::{count, join, shorten};
use crate::{Automaton, Error, Result};

const MOST_STATES: usize = 100;
const MOST_EDGES: usize = 300;
/// The columns of a label that are drawn; its tooltip has the rest.
const WIDEST_LABEL: usize = 26;
/// The columns of each of the two lines of a state's label.
const WIDEST_LINE: usize = 18;
const LINE: f64 = 15.0;
const LEGEND_LINE: f64 = 18.0;
/// Labels move to a legend if they would make the picture wider than this.
const WIDEST_LABELLED: f64 = 800.0;
/// The columns of a label that a legend shows.
const WIDEST_LEGEND: usize = 90;

/// Where a picture has the labels of its states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Labels {
    /// Inside the states while they are short, and otherwise in a legend.
    #[default]
    Auto,
    /// Inside the states.
    Inside,
    /// In a legend below.
    Legend,
    /// Nowhere.
    None,
}

impl Labels {
    /// Every choice.
    pub const ALL: &[Labels] = &[Labels::Auto, Labels::Inside, Labels::Legend, Labels::None];

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Labels::Auto => "auto",
            Labels::Inside => "inside",
            Labels::Legend => "legend",
            Labels::None => "none",
        }
    }
}

/// An automaton that has been laid out.
struct Drawing {
    /// Never `Auto`.
    labels: Labels,
    /// What is read from one state to another. Those that are not loops have a route, in this order.
    edge_labels: BTreeMap<(usize, usize), String>,
    shapes: Vec<Shape>,
    layout: Layout,
}

impl Automaton {
    /// Draws it left to right, with the `active` states filled. With no theme it is drawn in
    /// `currentColor` on nothing.
    pub fn svg(&self, theme: Option<Theme>, labels: Labels, active: &[usize]) -> Result<String> {
        let Drawing {
            labels,
            edge_labels,
            shapes,
            layout,
        } = self.arrange(labels)?;
        let legend: Vec<(usize, String)> = (0..self.states.len())
            .filter(|&state| labels == Labels::Legend && !self.note(state).is_empty())
            .map(|state| {
                (
                    state,
                    format!("{state}: {}", shorten(self.note(state), WIDEST_LEGEND)),
                )
            })
            .collect();
        let columns = legend.iter().map(|(_, line)| line.width()).max();
        let [width, height] = layout.size;
        let size = columns.map_or(layout.size, |columns| {
            let lines = legend.len() as f64 + 0.5;
            [
                width.max(columns as f64 * COLUMN + 2.0 * LINE),
                height + lines * LEGEND_LINE,
            ]
        });

        let mut canvas = Canvas::new(size, theme, &count(self.states.len(), "state"));
        let [x, y] = layout.centres[self.start];
        let tip = [x - shapes[self.start].width / 2.0, y];
        let [tail, base] = [START_ARROW, ARROWHEAD].map(|back| [tip[0] - back, y]);
        canvas.svg += "<g class=\"start\">";
        canvas.arrow(&[tail, tail, base, base], tip);
        canvas.svg += "</g>\n";
        let between = edge_labels.iter().filter(|((from, to), _)| from != to);
        for ((&(from, to), label), route) in between.zip(&layout.routes) {
            canvas.edge(from, to, route, label);
        }
        for (state, (shape, &centre)) in shapes.iter().zip(&layout.centres).enumerate() {
            if let Some(label) = edge_labels.get(&(state, state)) {
                canvas.edge(state, state, &loop_over(shape, centre), label);
            }
            let lines = self.lines_inside(state, labels);
            canvas.state((self, state), &lines, shape, centre, active);
        }
        for (row, (state, line)) in legend.iter().enumerate() {
            canvas.legend(*state, height + (row as f64 + 0.7) * LEGEND_LINE, line);
        }
        Ok(canvas.svg + CLOSE)
    }

    /// The centre of each state: as in a picture or, if it is too large for one, on a grid.
    pub(crate) fn places(&self) -> Vec<Point> {
        let columns = self.states.len().isqrt().max(1);
        let on_grid = |state| [state % columns, state / columns].map(|at: usize| 80.0 * at as f64);
        match self.arrange(Labels::None) {
            Ok(drawing) => drawing.layout.centres[..self.states.len()].to_vec(),
            Err(_) => (0..self.states.len()).map(on_grid).collect(),
        }
    }

    fn arrange(&self, placement: Labels) -> Result<Drawing> {
        if placement == Labels::Auto {
            let inside = self.arrange(Labels::Inside)?;
            let is_cut = |state| self.note(state).width() > 2 * WIDEST_LINE;
            let fits =
                inside.layout.size[0] <= WIDEST_LABELLED && !(0..self.states.len()).any(is_cut);
            // A symbol or two is as short as a state's number.
            let are_short = (0..self.states.len()).all(|state| self.note(state).width() <= 3);
            return if fits || are_short {
                Ok(inside)
            } else {
                self.arrange(Labels::Legend)
            };
        }
        let too_large = |what: String| Error::Limit(format!("too large to draw: {what}"));
        let size = self.states.len();
        if size > MOST_STATES {
            let what = format!("{size} states, over the limit of {MOST_STATES}");
            return Err(too_large(what));
        }
        let mut labels: BTreeMap<(usize, usize), String> = BTreeMap::new();
        for (from, on, to) in self.shown_arrows() {
            let label = labels.entry((from, to)).or_default();
            *label += if label.is_empty() { "" } else { "," };
            *label += &on;
        }
        let edges = labels.len();
        if edges > MOST_EDGES {
            let what = format!("{edges} edges, over the limit of {MOST_EDGES}");
            return Err(too_large(what));
        }
        let shape = |state| self.shape(state, placement, labels.get(&(state, state)));
        let shapes: Vec<Shape> = (0..size).map(shape).collect();
        let between = labels.iter().filter(|((from, to), _)| from != to);
        let links: Vec<Link> = between
            .map(|(&(from, to), label)| Link {
                from,
                to,
                label_width: width_of(label) + 4.0,
            })
            .collect();
        let layout = layout::layout(&shapes, self.start, &links).ok_or_else(|| {
            let limit = layers::MOST_SLOTS;
            too_large(format!(
                "its edges pass the limit of {limit} columns in all"
            ))
        })?;
        Ok(Drawing {
            labels: placement,
            edge_labels: labels,
            shapes,
            layout,
        })
    }

    fn lines_inside(&self, state: usize, labels: Labels) -> Vec<String> {
        wrap(if labels == Labels::Inside {
            self.note(state)
        } else {
            ""
        })
    }

    fn shape(&self, state: usize, labels: Labels, loop_label: Option<&String>) -> Shape {
        let ring = if self.states[state].accepting {
            6.0
        } else {
            0.0
        };
        let lines = self.lines_inside(state, labels);
        let widest = lines.iter().map(|line| width_of(line)).fold(0.0, f64::max);
        let (text, height) = match lines.len() {
            0 => (width_of(&self.name(state)) + 14.0, 32.0),
            1 => (widest + 24.0, 40.0),
            _ => (widest + 36.0, 40.0 + LINE),
        };
        Shape {
            width: text.max(height).round() + ring,
            height: height + ring,
            loop_label: loop_label.map(|label| width_of(label)),
        }
    }
}

/// A state's label as up to two lines, which break near the middle and if possible between parts.
fn wrap(label: &str) -> Vec<String> {
    if label.width() <= WIDEST_LINE + 2 {
        return Vec::from_iter((!label.is_empty()).then(|| label.to_owned()));
    }
    let label = shorten(label, 2 * WIDEST_LINE);
    let cost = |&(first, second): &(&str, &str)| {
        let closes = |text: &str| text.ends_with(['+', '|', ',', '*', '?', ')', ']']);
        let is_between = (closes(first) || second.starts_with(['(', '[', '\\']))
            && !second.starts_with(['+', '|', ',', '*', '?', ')', ']', '{'])
            && !first.ends_with(['\\', '(', '[']);
        first.width().max(second.width()) + if is_between { 0 } else { 5 }
    };
    let breaks = label.char_indices().map(|(at, _)| label.split_at(at));
    let (first, second) = breaks.min_by_key(cost).unwrap_or_default();
    vec![first.to_owned(), second.to_owned()]
}

fn width_of(label: &str) -> f64 {
    shorten(label, WIDEST_LABEL).width() as f64 * COLUMN
}

fn loop_over(shape: &Shape, [x, y]: Point) -> Route {
    const HALF: f64 = 7.0;
    let radius = shape.height / 2.0;
    let round = (HALF - (shape.width / 2.0 - radius)).max(0.0);
    let foot = y - (radius * radius - round * round).sqrt();
    let top = y - radius - LOOP_HEIGHT;
    let tip = [x + HALF, foot];
    Route {
        curve: vec![
            [x - HALF, foot],
            [x - HALF - 13.0, top - 5.0],
            [x + HALF + 11.0, top - 5.0],
            along(tip, [0.33, -0.94], ARROWHEAD),
        ],
        tip,
        label: [x, top + 1.0],
    }
}

struct Canvas {
    svg: String,
    palette: Palette,
}

impl Canvas {
    fn new(size: Point, theme: Option<Theme>, states: &str) -> Canvas {
        let palette = Palette::of(theme);
        let svg = palette.open(size, &format!("An automaton of {states}"));
        Canvas { svg, palette }
    }

    fn edge(&mut self, from: usize, to: usize, route: &Route, label: &str) {
        let ends = format!("data-from=\"{from}\" data-to=\"{to}\"");
        let _ = write!(self.svg, "<g class=\"edge\" {ends}>");
        self.tooltip(label);
        self.arrow(&route.curve, route.tip);
        let [x, y] = route.label;
        self.text([x, y - 4.0], label, self.palette.symbol, "");
        self.svg += "</g>\n";
    }

    fn arrow(&mut self, curve: &[Point], tip: Point) {
        let points =
            |points: &[Point]| join(points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")), " ");
        let base = curve[curve.len() - 1];
        let across = [tip[1] - base[1], base[0] - tip[0]];
        let head = points(&[tip, along(base, across, 0.42), along(base, across, -0.42)]);
        let (first, rest, line) = (points(&curve[..1]), points(&curve[1..]), self.palette.line);
        let _ = write!(
            self.svg,
            "<path d=\"M{first}C{rest}\" fill=\"none\" stroke=\"{line}\"/>\
             <polygon points=\"{head}\" fill=\"{line}\"/>"
        );
    }

    fn state(
        &mut self,
        (of, state): (&Automaton, usize),
        lines: &[String],
        shape: &Shape,
        [x, y]: Point,
        active: &[usize],
    ) {
        let (class, fill) = match active.contains(&state) {
            true => ("state active", self.palette.active),
            false => ("state", self.palette.fill),
        };
        let _ = write!(self.svg, "<g class=\"{class}\" data-state=\"{state}\">");
        self.tooltip(&of.states[state].label);
        let ink = self.palette.text;
        let rings = [("shape", 0.0, fill), ("ring", 3.5, "none")];
        for (class, inset, fill) in &rings[..=usize::from(of.states[state].accepting)] {
            let (width, height) = (shape.width - 2.0 * inset, shape.height - 2.0 * inset);
            let (left, top, radius) = (x - width / 2.0, y - height / 2.0, height / 2.0);
            let _ = write!(
                self.svg,
                "<rect class=\"{class}\" x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width}\" \
                 height=\"{height}\" rx=\"{radius}\" fill=\"{fill}\" stroke=\"{ink}\"/>"
            );
        }
        if lines.is_empty() {
            self.text([x, y + 4.5], &of.name(state), ink, "");
        } else {
            let top = y - 6.0 - (lines.len() - 1) as f64 * LINE / 2.0;
            let small = " font-size=\"10\" opacity=\"0.75\"";
            self.text([x, top], &of.name(state), ink, small);
            for (line, below) in lines.iter().zip([LINE, 2.0 * LINE]) {
                self.text([x, top + below], line, ink, "");
            }
        }
        self.svg += "</g>\n";
    }

    fn legend(&mut self, state: usize, y: f64, line: &str) {
        let (ink, line) = (self.palette.text, escape(line));
        let _ = writeln!(
            self.svg,
            "<text class=\"legend\" data-label=\"{state}\" x=\"{LINE}\" y=\"{y:.1}\" \
             text-anchor=\"start\" xml:space=\"preserve\" fill=\"{ink}\">{line}</text>"
        );
    }

    /// Offers the whole of a label that may be drawn broken or cut short.
    fn tooltip(&mut self, label: &str) {
        if label.width() > WIDEST_LINE {
            let _ = write!(self.svg, "<title>{}</title>", escape(&shorten(label, 400)));
        }
    }

    fn text(&mut self, [x, y]: Point, text: &str, fill: &str, attributes: &str) {
        // SVG would swallow a blank at either end.
        let text = escape(&shorten(text, WIDEST_LABEL)).replace(' ', "␣");
        let place = format!("x=\"{x:.1}\" y=\"{y:.1}\"");
        let _ = write!(
            self.svg,
            "<text {place} fill=\"{fill}\"{attributes}>{text}</text>"
        );
    }
}

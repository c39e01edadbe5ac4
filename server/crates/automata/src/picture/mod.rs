//! Automata as SVG, laid out here so that nothing else need be installed.
//!
//! The SVG has presentation attributes and no style sheet, so a page with a strict content policy
//! can inline it and restyle it.

mod layers;
mod layout;
mod solve;

use std::collections::BTreeMap;
use std::fmt::Write;

use derivex_syntax::{Node, Syntax};
use unicode_width::UnicodeWidthStr;

use self::layout::{ARROWHEAD, LOOP_HEIGHT, Link, Point, Route, START_ARROW, Shape, along};
use crate::text::{Working, count, join, shorten};
use crate::{Automaton, Budget, Error, Method, Result, build};

const MOST_STATES: usize = 100;
const MOST_EDGES: usize = 300;
/// The columns of a label that are drawn; its tooltip has the rest.
const WIDEST_LABEL: usize = 26;
/// The columns of each of the two lines of a state's label.
const WIDEST_LINE: usize = 18;
const LINE: f64 = 15.0;
/// The widest that a column of common monospaced fonts is at size 13.
const COLUMN: f64 = 7.9;

/// The background that a picture is drawn for, and on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    /// Dark lines on white.
    Light,
    /// Light lines on dark grey.
    Dark,
}

impl Theme {
    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Theme::Light => "light",
            Theme::Dark => "dark",
        }
    }
}

struct Palette {
    background: Option<&'static str>,
    text: &'static str,
    line: &'static str,
    symbol: &'static str,
    state: &'static str,
    active: &'static str,
}

impl Palette {
    fn of(theme: Option<Theme>) -> Palette {
        let [text, line, symbol, state, active] = match theme {
            Some(Theme::Light) => ["#1f2328", "#59636e", "#0550ae", "#f3f5f8", "#ffe28a"],
            Some(Theme::Dark) => ["#e6e9ee", "#9aa4b0", "#8cc8ff", "#2b2f36", "#705a12"],
            None => {
                let ink = "currentColor";
                [ink, ink, ink, "none", "rgba(255,180,0,0.4)"]
            }
        };
        Palette {
            background: theme.map(|theme| match theme {
                Theme::Light => "#ffffff",
                Theme::Dark => "#1e1e1e",
            }),
            text,
            line,
            symbol,
            state,
            active,
        }
    }
}

/// A picture of a pattern's smallest DFA that fits in a hover, if there is one.
pub fn thumbnail(root: &Node, syntax: Syntax, theme: Option<Theme>) -> Option<String> {
    const WIDEST: f64 = 760.0;
    const TALLEST: f64 = 280.0;
    let (budget, quiet) = (Budget::states(100), &mut Working::new(false));
    let mut dfa = build(root, syntax, Method::Minimal, None, &budget, quiet).ok()?;
    let fitting = |dfa: &Automaton| {
        let (svg, [width, height]) = dfa.draw(theme, &[]).ok()?;
        (width <= WIDEST && height <= TALLEST).then_some(svg)
    };
    if dfa.states.len() > 12 {
        return None;
    }
    fitting(&dfa).or_else(|| {
        dfa.states.iter_mut().for_each(|state| state.label.clear());
        fitting(&dfa)
    })
}

impl Automaton {
    /// Draws it left to right, with the `active` states filled. With no theme it is drawn in
    /// `currentColor` on nothing.
    pub fn svg(&self, theme: Option<Theme>, active: &[usize]) -> Result<String> {
        self.draw(theme, active).map(|(svg, _)| svg)
    }

    fn draw(&self, theme: Option<Theme>, active: &[usize]) -> Result<(String, Point)> {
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
        let shape = |state| self.shape(state, labels.get(&(state, state)));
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

        let mut canvas = Canvas::new(layout.size, theme, &count(size, "state"));
        let [x, y] = layout.centres[self.start];
        let tip = [x - shapes[self.start].width / 2.0, y];
        let [tail, base] = [START_ARROW, ARROWHEAD].map(|back| [tip[0] - back, y]);
        canvas.svg += "<g class=\"start\">";
        canvas.arrow(&[tail, tail, base, base], tip);
        canvas.svg += "</g>\n";
        for (link, route) in links.iter().zip(&layout.routes) {
            canvas.edge(link.from, link.to, route, &labels[&(link.from, link.to)]);
        }
        for (state, (shape, &centre)) in shapes.iter().zip(&layout.centres).enumerate() {
            if let Some(label) = labels.get(&(state, state)) {
                canvas.edge(state, state, &loop_over(shape, centre), label);
            }
            canvas.state(self, state, shape, centre, active.contains(&state));
        }
        Ok((canvas.svg + "</svg>\n", layout.size))
    }

    fn shape(&self, state: usize, loop_label: Option<&String>) -> Shape {
        let ring = if self.states[state].accepting {
            6.0
        } else {
            0.0
        };
        let lines = wrap(self.note(state));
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
        let [width, height] = size.map(f64::ceil);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"An automaton of {states}\" \
             font-family=\"Menlo,Consolas,'DejaVu Sans Mono',monospace\" font-size=\"13\" \
             text-anchor=\"middle\" stroke-width=\"1.3\">\n"
        );
        if let Some(fill) = palette.background {
            let size = format!("width=\"{width}\" height=\"{height}\"");
            let _ = writeln!(svg, "<rect {size} rx=\"4\" fill=\"{fill}\"/>");
        }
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
        of: &Automaton,
        state: usize,
        shape: &Shape,
        [x, y]: Point,
        is_active: bool,
    ) {
        let (class, fill) = match is_active {
            true => ("state active", self.palette.active),
            false => ("state", self.palette.state),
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
        let lines = wrap(of.note(state));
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

fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('"', "&quot;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

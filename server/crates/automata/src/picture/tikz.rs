//! Automata for LaTeX, in the words of TikZ's `automata` library, so that they are easy to edit.

use std::fmt::Write;

use super::Labels;
use super::layout::{Point, Route};
use crate::{Automaton, Result};

/// TikZ's states are larger than ours, so the layout is spread out.
const CENTIMETRES_PER_PIXEL: f64 = 0.03;
/// How far out TikZ puts the control points of a bent edge, for each unit of its length.
const CONTROL: f64 = 0.39;
/// The least distance, in the layout's pixels, from an edge to the centre of a state that it passes.
const CLEARANCE: f64 = 26.0;

impl Automaton {
    /// It as a `tikzpicture`, with the states' labels in a legend below.
    pub fn tikz(&self) -> Result<String> {
        let drawing = self.arrange(Labels::Legend)?;
        let centres = &drawing.layout.centres;
        let mut tikz = String::from("% Needs \\usepackage{tikz} and \\usetikzlibrary{automata}.\n");
        tikz += "\\begin{tikzpicture}[->, >=stealth, auto, semithick, initial text=]\n";
        let place = |[x, y]: Point| {
            let [x, y] = [x, centres[self.start][1] - y].map(|at| at * CENTIMETRES_PER_PIXEL);
            format!("({x:.1},{y:.1})")
        };
        for (id, state) in self.states.iter().enumerate() {
            let initial = if id == self.start { ", initial" } else { "" };
            let accepting = if state.accepting { ", accepting" } else { "" };
            let (place, name) = (place(centres[id]), self.latex_name(id));
            let _ = writeln!(
                tikz,
                "  \\node[state{initial}{accepting}] (q{id}) at {place} {{{name}}};"
            );
        }
        let mut routes = drawing.layout.routes.iter();
        for (&(from, to), label) in &drawing.edge_labels {
            let route = if from == to { None } else { routes.next() };
            let has_twin = drawing.edge_labels.contains_key(&(to, from));
            let others = (0..self.states.len()).filter(|&state| state != from && state != to);
            let others: Vec<Point> = others.map(|state| centres[state]).collect();
            let ends = [centres[from], centres[to]];
            // Two edges between the same states both bend to their own left, and so part.
            let angles = |route: &Route| match has_twin {
                true => vec![20, 35, 50, 65, 80],
                false => {
                    let side = side_of(ends, route.label);
                    [0, 25, 40, 55, 70, -25, -40, -55, 85]
                        .map(|angle| side * angle)
                        .to_vec()
                }
            };
            let clearest = |angles: Vec<i32>| {
                let clearance =
                    |&angle: &i32| clearance(ends, angle, &others).min(CLEARANCE) as i32;
                angles.into_iter().rev().max_by_key(clearance).unwrap_or(0)
            };
            let style = match route.map(angles).map(clearest) {
                None => "[loop above]".to_owned(),
                Some(0) => String::new(),
                Some(angle @ 1..) => format!("[bend left={angle}]"),
                Some(angle) => format!("[bend right={}, swap]", -angle),
            };
            let label = typewriter(label);
            let _ = writeln!(
                tikz,
                "  \\path (q{from}) edge{style} node {{{label}}} (q{to});"
            );
        }
        let labelled = (0..self.states.len()).filter(|&state| !self.note(state).is_empty());
        let legend: Vec<String> = labelled
            .map(|id| format!("    {}: {}", self.latex_name(id), typewriter(self.note(id))))
            .collect();
        if !legend.is_empty() {
            tikz += "  \\node[below right, align=left] at (current bounding box.south west) {\n";
            tikz += &(legend.join(" \\\\\n") + "};\n");
        }
        Ok(tikz + "\\end{tikzpicture}\n")
    }

    fn latex_name(&self, state: usize) -> String {
        let name = self.name(state);
        let number = if self.is_named {
            name.strip_prefix('q')
        } else {
            Some(name.as_str())
        };
        match number.filter(|number| number.parse::<u32>().is_ok()) {
            Some(number) => format!("$q_{{{number}}}$"),
            None => typewriter(&name),
        }
    }
}

/// 1 if `point` is to the left of the line between `ends`, and otherwise -1. The y axis points down.
fn side_of([from, to]: [Point; 2], point: Point) -> i32 {
    let [along, aside] = [to, point].map(|[x, y]| [x - from[0], y - from[1]]);
    if along[1] * aside[0] > along[0] * aside[1] {
        1
    } else {
        -1
    }
}

/// How near an edge with `bend left=angle` comes to any of `others`.
fn clearance([from, to]: [Point; 2], angle: i32, others: &[Point]) -> f64 {
    let (sine, cosine) = f64::from(angle).to_radians().sin_cos();
    let [x, y] = [to[0] - from[0], to[1] - from[1]];
    let distances = (1..32).flat_map(|step| {
        let (t, s) = (f64::from(step) / 32.0, 1.0 - f64::from(step) / 32.0);
        let forwards =
            3.0 * s * t * (s * CONTROL * cosine + t * (1.0 - CONTROL * cosine)) + t.powi(3);
        let leftwards = 3.0 * s * t * CONTROL * sine;
        let point = [
            from[0] + forwards * x + leftwards * y,
            from[1] + forwards * y - leftwards * x,
        ];
        others
            .iter()
            .map(move |other| (other[0] - point[0]).hypot(other[1] - point[1]))
    });
    distances.fold(f64::INFINITY, f64::min)
}

/// `text` in the typewriter font, with nothing that TeX would obey.
fn typewriter(text: &str) -> String {
    let spell = |character: char| match character {
        'ε' => r"$\varepsilon$".to_owned(),
        'λ' => r"$\lambda$".to_owned(),
        '∅' => r"$\emptyset$".to_owned(),
        '…' => r"$\ldots$".to_owned(),
        '␣' | ' ' => r"\textvisiblespace{}".to_owned(),
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
            format!("\\symbol{{{}}}", u32::from(character))
        }
        // These join the next character in a ligature.
        '-' | '!' | '?' | '<' | '>' | '`' | '\'' => format!("{character}{{}}"),
        _ => character.to_string(),
    };
    format!(
        "\\texttt{{{}}}",
        text.chars().map(spell).collect::<String>()
    )
}

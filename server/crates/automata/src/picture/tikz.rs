//! Automata for LaTeX, in the words of TikZ's `automata` library, so that they are easy to edit.

use std::fmt::Write;

use super::Labels;
use super::layout::Point;
use crate::{Automaton, Result};

/// TikZ's states are larger than ours, so the layout is spread out.
const CENTIMETRES_PER_PIXEL: f64 = 0.03;
/// How far `bend left=90` takes the middle of an edge from the straight line, for each unit of its length.
const FULL_BEND: f64 = 0.294;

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
            let style = match route.map(|route| bend(centres[from], centres[to], route.label)) {
                None => "[loop above]".to_owned(),
                Some(-25..=25) if has_twin => "[bend left=18]".to_owned(),
                Some(-12..=12) => String::new(),
                Some(angle @ 0..) => format!("[bend left={angle}]"),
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

/// The angle of the `bend left` that takes an edge through `middle`; negative for `bend right`.
fn bend(from: Point, to: Point, middle: Point) -> i32 {
    let [along, aside] = [to, middle].map(|[x, y]| [x - from[0], y - from[1]]);
    let squared_length = along[0] * along[0] + along[1] * along[1];
    // The layout's y axis points down.
    let leftwards = along[1] * aside[0] - along[0] * aside[1];
    let sine = (leftwards / (FULL_BEND * squared_length)).clamp(-1.0, 1.0);
    sine.asin().to_degrees().round() as i32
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

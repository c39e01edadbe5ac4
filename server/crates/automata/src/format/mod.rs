//! Automata as text: a table, JSON, JFLAP's XML and DOT. [`read()`] takes the first three back.

mod cells;
mod jflap;
mod read;

use std::fmt::Write;

use derivex_syntax::{CharSet, Syntax};
use serde::Serialize;

pub use self::read::read;
use crate::sets::{self, Minterms};
use crate::text::{self, Table, join, shorten, show_set};
use crate::{Automaton, automaton::State};

/// A table with more columns than this, or wider headings, is written as a list of edges.
const MOST_COLUMNS: usize = 20;
const WIDEST_HEADINGS: usize = 60;

/// An automaton as JSON.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "Automaton"))]
pub struct Description {
    syntax: &'static str,
    start: usize,
    accepting: Vec<usize>,
    states: Vec<DescribedState>,
    transitions: Vec<Transition>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(
    feature = "typescript",
    derive(ts_rs::TS),
    ts(rename = "AutomatonState")
)]
struct DescribedState {
    id: usize,
    label: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Transition {
    from: usize,
    to: usize,
    on: Option<String>,
}

impl Automaton {
    /// Its JSON form. An edge reads a class, or in textbook syntax one symbol.
    pub fn describe(&self) -> Description {
        let syntax = text::notation(self.syntax);
        let arrows = self.arrows();
        let spell = |set: &CharSet| match syntax {
            Syntax::Textbook => sets::members(set).map(|c| Some(c.into())).collect(),
            _ => vec![Some(derivex_syntax::print_set(set, syntax))],
        };
        let spelled: Vec<Vec<Option<String>>> = arrows.sets.iter().map(spell).collect();
        let mut transitions = Vec::new();
        for arrow in arrows.list {
            let (from, to) = (arrow.from, arrow.to);
            let symbols = arrow
                .on
                .map_or_else(|| vec![None], |on| spelled[on].clone());
            transitions.extend(symbols.into_iter().map(|on| Transition { from, to, on }));
        }
        let describe = |(id, state): (usize, &State)| DescribedState {
            id,
            label: match state.label.is_empty() {
                true => id.to_string(),
                false => state.label.clone(),
            },
        };
        Description {
            syntax: syntax.name(),
            start: self.start,
            accepting: self.accepting(),
            states: self.states.iter().enumerate().map(describe).collect(),
            transitions,
        }
    }

    /// Its transition table, with `→` at the start and `*` at each accepting state.
    pub fn table(&self) -> String {
        let arrows = self.arrows();
        let mut sets = arrows.sets.clone();
        if self.syntax == Syntax::Textbook {
            let alphabet = sets::union(&sets);
            sets.extend(sets::members(&alphabet).map(|c| sets::of([c])));
        }
        let Minterms { classes, covers } = Minterms::of(&sets);
        if classes.len() > MOST_COLUMNS {
            return self.edge_list();
        }
        let mut headings: Vec<String> = classes.iter().map(|c| show_set(c, self.syntax)).collect();
        if headings.iter().map(|h| h.chars().count()).sum::<usize>() > WIDEST_HEADINGS {
            return self.edge_list();
        }
        let epsilon = [headings.len()];
        if arrows.list.iter().any(|arrow| arrow.on.is_none()) {
            headings.push("ε".to_owned());
        }
        let mut cells = vec![vec![Vec::new(); headings.len()]; self.states.len()];
        for arrow in &arrows.list {
            for &column in arrow.on.map_or(&epsilon[..], |on| &covers[on]) {
                cells[arrow.from][column].push(arrow.to);
            }
        }
        if (0..self.states.len()).any(|state| !self.note(state).is_empty()) {
            headings.push("label".to_owned());
        }

        let mut table = Table::with_heading(["".into(), "state".into()].iter().chain(&headings));
        for (state, row) in cells.iter_mut().enumerate() {
            row.iter_mut().for_each(|targets| targets.sort_unstable());
            let cells = row.iter().map(|targets| match targets[..] {
                [] => "-".to_owned(),
                [only] => self.name(only),
                _ => self.names(targets),
            });
            let front = [self.marks(state).to_owned(), self.name(state)].into_iter();
            table.row(front.chain(cells).chain([shorten(self.note(state), 200)]));
        }
        table.to_string()
    }

    /// What stands before a state in a table.
    pub(crate) fn marks(&self, state: usize) -> &'static str {
        match (state == self.start, self.states[state].accepting) {
            (true, true) => "→*",
            (true, false) => "→",
            (false, true) => "*",
            (false, false) => "",
        }
    }

    fn edge_list(&self) -> String {
        let accepting = self.accepting().into_iter().map(|state| self.name(state));
        let (start, accepting) = (self.name(self.start), join(accepting, " "));
        let mut list = format!("start: {start}\naccepting: {accepting}\n");
        let mut table = Table::default();
        for (from, on, to) in self.shown_arrows() {
            table.row([self.name(from), on, "→".to_owned(), self.name(to)]);
        }
        list += &table.to_string();
        for state in (0..self.states.len()).filter(|&state| !self.note(state).is_empty()) {
            let _ = writeln!(list, "# {state} is {}", shorten(self.note(state), 200));
        }
        list
    }

    /// Its description for Graphviz.
    pub fn dot(&self) -> String {
        let escape = |text: &str| {
            let text = text.replace('\\', r"\\").replace('"', "\\\"");
            text.replace('&', "&amp;")
        };
        let mut dot = String::from("digraph automaton {\n  rankdir=LR;\n");
        dot += "  node [fontname=monospace];\n  edge [fontname=monospace];\n";
        let _ = writeln!(dot, "  start [shape=point];\n  start -> {};", self.start);
        for (id, state) in self.states.iter().enumerate() {
            let name = escape(&self.name(id));
            let (label, shape) = match self.note(id) {
                "" => (name, "circle"),
                note => (format!("{name}\\n{}", escape(note)), "box, style=rounded"),
            };
            let rings = 1 + usize::from(state.accepting);
            let look = format!("shape={shape}, peripheries={rings}");
            let _ = writeln!(dot, "  {id} [label=\"{label}\", {look}];");
        }
        for (from, on, to) in self.shown_arrows() {
            let _ = writeln!(dot, "  {from} -> {to} [label=\"{}\"];", escape(&on));
        }
        dot + "}\n"
    }

    /// Each arrow as where it starts, what it reads and where it ends.
    pub(crate) fn shown_arrows(&self) -> Vec<(usize, String, usize)> {
        let arrows = self.arrows();
        let show = |set| show_set(set, self.syntax);
        let shown: Vec<String> = arrows.sets.iter().map(show).collect();
        let reads = |on: Option<usize>| on.map_or("ε", |on| &shown[on]).to_owned();
        let arrows = arrows.list.iter();
        arrows.map(|a| (a.from, reads(a.on), a.to)).collect()
    }
}

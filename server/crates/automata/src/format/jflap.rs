//! JFLAP's `.jff` files of finite automata, in and out.

use std::collections::HashMap;
use std::fmt::Write;

use derivex_syntax::{CharRange, CharSet, Syntax};
use roxmltree::{Document, Node};

use crate::automaton::{Edge, Numbering, State};
use crate::svg::escape;
use crate::text::{quote, visible};
use crate::{Automaton, Error, Result, sets};

/// Reads a `.jff` file with JFLAP's meaning: an empty label is ε, `[a-z]` is a range, and any other
/// label is a word that is read whole.
pub(super) fn read(source: &str, syntax: Syntax) -> Result<Automaton, String> {
    let document = Document::parse(source.trim_start())
        .map_err(|error| visible(&format!("not a JFLAP file: {error}")))?;
    let root = document.root_element();
    match child_text(root, "type").map(str::trim) {
        Some("fa") => {}
        Some(other) => {
            let kind = quote(other);
            return Err(format!(
                "this JFLAP file is of type {kind}, not a finite automaton"
            ));
        }
        None => return Err("not a JFLAP file: it has no <type>".to_owned()),
    }
    let mut reader = Reader::default();
    // Files older than JFLAP 6 have no <automaton> round these.
    let elements = |name| {
        root.descendants()
            .filter(move |node| node.has_tag_name(name))
    };
    let at_line = |node: Node, message: String| {
        format!(
            "line {}: {message}",
            document.text_pos_at(node.range().start).row
        )
    };
    for state in elements("state") {
        reader
            .state(state)
            .map_err(|message| at_line(state, message))?;
    }
    for edge in elements("transition") {
        reader
            .transition(edge)
            .map_err(|message| at_line(edge, message))?;
    }
    let ranges = reader.ranges.keys.iter();
    let symbols = ranges.map(|&(first, last)| CharSet::new([CharRange::new(first, last)]));
    Ok(Automaton {
        start: reader.start.ok_or("no state is marked as initial")?,
        is_named: true,
        warnings: reader.warnings,
        ..Automaton::new(syntax, symbols.collect(), reader.states)
    })
}

fn child_text<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let child = node.children().find(|child| child.has_tag_name(name))?;
    Some(child.text().unwrap_or_default())
}

#[derive(Default)]
struct Reader {
    by_id: HashMap<String, usize>,
    names: Numbering<String>,
    states: Vec<State>,
    start: Option<usize>,
    ranges: Numbering<(char, char)>,
    warnings: Vec<String>,
}

impl Reader {
    fn state(&mut self, element: Node) -> Result<(), String> {
        let id = element.attribute("id").ok_or("a state has no id")?.trim();
        let name = element
            .attribute("name")
            .map(str::trim)
            .filter(|name| !name.is_empty());
        let state = self.add_state(name.map_or_else(|| format!("q{id}"), visible));
        if self.by_id.insert(id.to_owned(), state).is_some() {
            return Err(format!("two states have the id {}", quote(id)));
        }
        self.states[state].accepting = child_text(element, "final").is_some();
        if child_text(element, "initial").is_some() && self.start.replace(state).is_some() {
            return Err("two states are marked as initial".to_owned());
        }
        Ok(())
    }

    /// Adds a state. JFLAP lets two have one name, which a table could not tell apart.
    fn add_state(&mut self, name: String) -> usize {
        let (mut label, state) = (name.clone(), self.states.len());
        if self.names.number(label.clone()) < state {
            label = format!("{name}.{state}");
            while self.names.number(label.clone()) < state {
                label.push('\'');
            }
        }
        self.states.push(State {
            label,
            ..State::default()
        });
        state
    }

    fn transition(&mut self, element: Node) -> Result<(), String> {
        let end = |name| {
            let id = child_text(element, name).ok_or(format!("a transition has no <{name}>"))?;
            let state = self.by_id.get(id.trim()).copied();
            state.ok_or_else(|| format!("there is no state with the id {}", quote(id)))
        };
        let (mut from, to) = (end("from")?, end("to")?);
        let label = child_text(element, "read").unwrap_or_default();
        let characters: Vec<char> = label.chars().collect();
        let ranges = match characters[..] {
            ['[', first, '-', last, ']'] if first <= last => vec![(first, last)],
            _ => characters.iter().map(|&only| (only, only)).collect(),
        };
        if (ranges.len() > 1 && label.contains(',')) || matches!(label, "λ" | "ε") {
            let remedy = match ranges.len() {
                1 => "an edge that reads nothing has an empty label",
                _ => "each symbol needs a transition of its own",
            };
            let warning = format!(
                "{} is read as that very text, as JFLAP reads it; {remedy}",
                quote(label)
            );
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        let mut symbols: Vec<usize> = ranges.into_iter().map(|r| self.ranges.number(r)).collect();
        let (last, origin) = (symbols.pop(), self.states[from].label.clone());
        for on in symbols {
            let between = self.add_state(origin.clone());
            self.states[from].edges.push(Edge {
                on: Some(on),
                to: between,
            });
            from = between;
        }
        self.states[from].edges.push(Edge { on: last, to });
        Ok(())
    }
}

impl Automaton {
    /// It as a JFLAP file, with a transition for each symbol.
    pub fn jflap(&self) -> Result<String> {
        let arrows = self.arrows();
        if !arrows.sets.iter().all(sets::is_small) {
            return Err(Error::Limit(format!(
                "JFLAP has no classes, and an edge reads more than the limit of {} symbols",
                sets::MOST_LISTED
            )));
        }
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n");
        xml += "\t<type>fa</type>\n\t<automaton>\n";
        for (id, (state, [x, y])) in self.states.iter().zip(self.places()).enumerate() {
            let name = match self.is_named {
                true => escape(&state.label),
                false => format!("q{id}"),
            };
            let (x, y) = (30.0 + 1.4 * x, 30.0 + 1.4 * y);
            let _ = write!(
                xml,
                "\t\t<state id=\"{id}\" name=\"{name}\"><x>{x:.1}</x><y>{y:.1}</y>"
            );
            if !self.note(id).is_empty() {
                let _ = write!(xml, "<label>{}</label>", escape(self.note(id)));
            }
            xml += if id == self.start { "<initial/>" } else { "" };
            xml += if state.accepting { "<final/>" } else { "" };
            xml += "</state>\n";
        }
        for arrow in &arrows.list {
            let reads = match arrow.on {
                Some(on) => sets::members(&arrows.sets[on]).map(read_element).collect(),
                None => Ok(vec!["<read/>".to_owned()]),
            };
            for read in reads? {
                let ends = format!("<from>{}</from><to>{}</to>", arrow.from, arrow.to);
                let _ = writeln!(xml, "\t\t<transition>{ends}{read}</transition>");
            }
        }
        Ok(xml + "\t</automaton>\n</structure>\n")
    }
}

fn read_element(symbol: char) -> Result<String> {
    let text = match symbol {
        '\t' | '\n' | '\r' | '\x7f'..='\u{9f}' => format!("&#{};", u32::from(symbol)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
            let symbol = quote(&symbol.to_string());
            return Err(Error::Input(format!(
                "a JFLAP file is XML, which cannot hold {symbol}"
            )));
        }
        _ => escape(&symbol.to_string()),
    };
    Ok(format!("<read>{text}</read>"))
}

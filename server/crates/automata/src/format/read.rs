//! Reads an automaton from our JSON, a JFLAP file, a transition table or a list of edges.

use std::collections::HashMap;

use derivex_syntax::{CharSet, Flags, Syntax};
use serde::Deserialize;
use serde_json::Value;

use super::cells::{self, Keyword, Line, join_marks, keyword, targets, unmark};
use crate::automaton::{Edge, Numbering, State};
use crate::expression::tree;
use crate::text::{self, quote, visible};
use crate::{Automaton, Budget, Error, Result, sets};

/// Reads an automaton. A table's symbols are in `syntax`; JSON names its own, and takes `syntax`
/// as that of the results. The default is `regex`.
pub fn read(source: &str, syntax: Option<Syntax>, budget: &Budget) -> Result<Automaton> {
    let source = source.trim_start_matches('\u{feff}');
    let mut reader = Reader {
        syntax: text::notation(syntax.unwrap_or_default()),
        ..Reader::default()
    };
    if ["<?xml", "<!--", "<structure"]
        .iter()
        .any(|start| source.trim_start().starts_with(start))
    {
        let automaton = super::jflap::read(source, reader.syntax).map_err(Error::Input)?;
        budget.check_states(automaton.state_count())?;
        return Ok(automaton);
    }
    if source.trim_start().starts_with('{') {
        reader.json(source).map_err(Error::Input)?;
    } else {
        reader.lines(source).map_err(Error::Input)?;
    }
    let syntax = syntax.map_or(reader.syntax, text::notation);
    if syntax == Syntax::Textbook && !reader.symbols.iter().all(sets::is_small) {
        return Err(crate::expression::too_many_symbols());
    }
    budget.check_states(reader.states.len())?;
    let start = reader.start.ok_or_else(|| {
        Error::Input(
            "there is no automaton: expected a transition table, JSON or a JFLAP file".to_owned(),
        )
    })?;
    Ok(Automaton {
        start,
        is_named: true,
        ..Automaton::new(syntax, reader.symbols, reader.states)
    })
}

#[derive(Deserialize)]
struct Json {
    syntax: Option<String>,
    start: Value,
    accepting: Vec<Value>,
    states: Option<Vec<JsonState>>,
    transitions: Vec<JsonTransition>,
}

#[derive(Deserialize)]
struct JsonState {
    id: Value,
}

#[derive(Deserialize)]
struct JsonTransition {
    from: Value,
    to: Value,
    on: Option<String>,
}

#[derive(Default)]
struct Reader {
    syntax: Syntax,
    names: Numbering<String>,
    /// Whether all the states have been listed, so that a new name is a mistake.
    is_closed: bool,
    states: Vec<State>,
    start: Option<usize>,
    symbols: Vec<CharSet>,
    spellings: HashMap<String, usize>,
}

impl Reader {
    fn json(&mut self, source: &str) -> Result<(), String> {
        let json: Json = serde_json::from_str(source)
            .map_err(|error| visible(&format!("not an automaton in JSON: {error}")))?;
        if let Some(name) = json.syntax {
            let unknown = |_| format!("unknown syntax {}", quote(&name));
            self.syntax = text::notation(name.parse().map_err(unknown)?);
        }
        let name = |id: &Value| id.as_str().map_or_else(|| id.to_string(), str::to_owned);
        for state in json.states.iter().flatten() {
            self.state(&name(&state.id))?;
        }
        self.is_closed = json.states.is_some();
        self.start = Some(self.state(&name(&json.start))?);
        for id in &json.accepting {
            self.accept(&name(id))?;
        }
        for JsonTransition { from, to, on } in &json.transitions {
            let on = on.as_deref().map(|on| self.symbol(on)).transpose()?;
            self.edge(&name(from), on, &name(to))?;
        }
        Ok(())
    }

    fn lines(&mut self, source: &str) -> Result<(), String> {
        let mut lines = cells::split(source);
        if lines.iter().any(|(_, cells)| keyword(cells).is_some()) {
            // States are numbered as the edges meet them, wherever the accepting ones are listed.
            lines.sort_by_key(|(_, cells)| matches!(keyword(cells), Some(Keyword::Accepting)));
            each(&lines, |cells| self.list_line(cells))?;
            let missing = "name the start state in a line such as `start: A`";
            return self.start.map(drop).ok_or_else(|| missing.to_owned());
        }
        self.table(&lines)
    }

    fn list_line(&mut self, cells: &[String]) -> Result<(), String> {
        let names = || cells[1..].iter().flat_map(|cell| targets(cell));
        match keyword(cells) {
            Some(Keyword::Start) => return names().try_for_each(|name| self.begin(name)),
            Some(Keyword::Accepting) => return names().try_for_each(|name| self.accept(name)),
            None => {}
        }
        let cells: Vec<&str> = cells.iter().map(String::as_str).collect();
        let joined = cells.concat();
        let (from, on, to) = match cells[..] {
            [from, on, "→" | "->", to] => (from, on, to),
            [from, on, to] if !on.ends_with(['→', '>']) || on.chars().count() == 1 => {
                (from, on, to)
            }
            _ => cells::drawn_edge(&joined).ok_or("expected an edge such as `A 0,1 B`")?,
        };
        for on in self.reads(on)? {
            targets(to).try_for_each(|to| self.edge(from, on, to))?;
        }
        Ok(())
    }

    fn table(&mut self, lines: &[Line]) -> Result<(), String> {
        let Some(((number, heading), rows)) = lines.split_first() else {
            return Ok(());
        };
        let rows: Vec<Line> = rows.iter().map(|(n, row)| (*n, join_marks(row))).collect();
        let mut heading = &heading[..];
        let has_labels = heading.last().is_some_and(|last| last == "label");
        heading = &heading[..heading.len() - usize::from(has_labels)];
        // The heading of the states' own column may be left out, so one that looks like a symbol
        // is taken for one.
        let is_full = !has_labels && rows.iter().all(|(_, row)| row.len() == heading.len());
        let is_corner = |first: &String| match first.as_bytes() {
            b"state" => true,
            [b'0'..=b'9' | b'a'..=b'p' | b'r'..=b'z'] => false,
            _ => is_full && heading.len() > 1,
        };
        if heading.first().is_some_and(is_corner) {
            heading = heading.get(1..).unwrap_or_default();
        }
        let columns: Vec<Vec<Option<usize>>> = (heading.iter())
            .map(|cell| self.reads(cell))
            .collect::<Result<_, _>>()
            .map_err(|message| format!("line {number}: {message}"))?;

        each(&rows, |row| {
            let (name, is_start, is_accepting) = unmark(&row[0]);
            let known = self.states.len();
            if self.state(name)? < known {
                return Err(format!("state {} has two rows", quote(name)));
            }
            self.states[known].accepting = is_accepting;
            if is_start { self.begin(name) } else { Ok(()) }
        })?;
        self.is_closed = true;
        each(&rows, |row| {
            let found = row.len() - 1;
            if found < columns.len() || (found > columns.len() && !has_labels) {
                let wanted = text::count(columns.len(), "cell");
                return Err(format!(
                    "expected a state and {wanted}, but found {found}; write - for no edge"
                ));
            }
            for (column, cell) in columns.iter().zip(&row[1..]) {
                for &on in column {
                    targets(cell).try_for_each(|to| self.edge(unmark(&row[0]).0, on, to))?;
                }
            }
            Ok(())
        })?;
        self.start = self.start.or((!rows.is_empty()).then_some(0));
        Ok(())
    }

    fn state(&mut self, name: &str) -> Result<usize, String> {
        let state = self.names.number(name.to_owned());
        if state == self.states.len() {
            if self.is_closed || name.is_empty() {
                return Err(format!("there is no state {}", quote(name)));
            }
            self.states.push(State {
                label: visible(name),
                ..State::default()
            });
        }
        Ok(state)
    }

    fn begin(&mut self, name: &str) -> Result<(), String> {
        let state = self.state(name)?;
        match self.start.replace(state) {
            Some(other) if other != state => {
                Err("there are two start states; lead to both from a new one by ε".to_owned())
            }
            _ => Ok(()),
        }
    }

    fn accept(&mut self, name: &str) -> Result<(), String> {
        let state = self.state(name)?;
        self.states[state].accepting = true;
        Ok(())
    }

    fn edge(&mut self, from: &str, on: Option<usize>, to: &str) -> Result<(), String> {
        let (from, to) = (self.state(from)?, self.state(to)?);
        self.states[from].edges.push(Edge { on, to });
        Ok(())
    }

    /// What a cell such as `a`, `ε`, `[a-z]` or `0,1` reads.
    fn reads(&mut self, cell: &str) -> Result<Vec<Option<usize>>, String> {
        let mut read = |cell: &str| match cell {
            "ε" | "λ" | "eps" | "epsilon" => Ok(None),
            _ => self.symbol(&cell.replace('␣', " ")).map(Some),
        };
        match read(cell) {
            Err(_) if cell.contains(',') => cell.split(',').map(read).collect(),
            one => Ok(vec![one?]),
        }
    }

    fn symbol(&mut self, spelling: &str) -> Result<usize, String> {
        if let Some(&known) = self.spellings.get(spelling) {
            return Ok(known);
        }
        // Textbook syntax has no classes and few escapes, so it borrows them.
        let syntax = match self.syntax {
            Syntax::Textbook => Syntax::Regex,
            own => own,
        };
        let parse = |syntax| derivex_syntax::parse(spelling, syntax, Flags::of(syntax)).ok();
        // Tables write `\x{1B}` in every dialect.
        let parsed = parse(if spelling.contains("\\x{") {
            Syntax::Regex
        } else {
            syntax
        });
        let leaf = parsed.map(|pattern| tree::bare(&pattern.root));
        let mut characters = spelling.chars();
        let alone = characters.next().filter(|_| characters.next().is_none());
        let set = match (alone, leaf) {
            (Some('.'), Some(leaf)) if self.syntax != Syntax::Textbook => sets::of_leaf(&leaf),
            (Some(character), _) => Some(sets::of([character])),
            (None, leaf) => leaf.as_ref().and_then(sets::of_leaf),
        };
        let Some(set) = set.filter(|set| !sets::is_empty(set)) else {
            let (spelling, syntax) = (quote(spelling), self.syntax);
            return Err(format!(
                "{spelling} is not one symbol or class in {syntax} syntax"
            ));
        };
        self.spellings.insert(spelling.into(), self.symbols.len());
        self.symbols.push(set);
        Ok(self.symbols.len() - 1)
    }
}

fn each(
    lines: &[Line],
    mut read: impl FnMut(&[String]) -> Result<(), String>,
) -> Result<(), String> {
    lines.iter().try_for_each(|(number, cells)| {
        read(cells).map_err(|message| format!("line {number}: {message}"))
    })
}

//! A trace as text and as JSON.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::{Attempt, Configuration, END_MARKER, Trace};
use crate::text::{Table, count, join, show_char};

/// The widest text that each attempt is drawn under.
const WIDEST_TEXT: usize = 72;
/// The symbols that a configuration shows on each side of its head and its mark.
const CONTEXT: usize = 40;
const MOST_CONFIGURATIONS: usize = 5_000;

#[derive(Serialize)]
struct Json<'a> {
    tables: &'a str,
    attempts: Vec<JsonAttempt<'a>>,
    comparisons: usize,
    occurrences: Vec<std::ops::Range<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    configurations: Option<&'a [Configuration]>,
}

#[derive(Serialize)]
struct JsonAttempt<'a> {
    end: usize,
    read: &'a std::ops::Range<usize>,
    comparisons: usize,
    shift: usize,
    reason: &'a str,
}

impl Trace {
    /// Its JSON form.
    pub fn describe(&self, with_configurations: bool) -> impl Serialize {
        let attempts = self.attempts.iter().map(|attempt| JsonAttempt {
            end: attempt.end,
            read: &attempt.read,
            comparisons: attempt.comparisons,
            shift: attempt.shift,
            reason: &attempt.reason,
        });
        Json {
            tables: self.tables.text(),
            attempts: attempts.collect(),
            comparisons: self.comparisons(),
            occurrences: self.occurrences(),
            configurations: with_configurations.then_some(&self.configurations),
        }
    }

    /// The tables, each attempt under the text, and what was found.
    pub fn report(&self, with_configurations: bool) -> String {
        let mut sections = vec![self.tables.text().to_owned(), self.attempts_table()];
        if with_configurations {
            sections.push(self.run());
        }
        let occurrences = self.occurrences();
        let mut places = join(occurrences.iter().take(100).map(|r| format!("{r:?}")), " ");
        places += if occurrences.len() > 100 { " …" } else { "" };
        sections.push(format!(
            "{} in {}; {}{}{places}\n",
            count(self.comparisons(), "comparison"),
            count(self.text.len(), "character"),
            count(occurrences.len(), "occurrence"),
            if places.is_empty() { "" } else { ": " },
        ));
        sections.join("\n")
    }

    fn attempts_table(&self) -> String {
        let text = spell(&self.text);
        let is_drawn = text.width() <= WIDEST_TEXT;
        let place = if self.word.is_some() { "at" } else { "end" };
        let picture = if is_drawn { &text } else { "read" };
        let mut table = Table::with_heading([place, picture, "compared", "shift", "why", "found"]);
        for attempt in &self.attempts {
            let start = attempt.end - self.word.as_ref().map_or(0, Vec::len);
            let mut found = attempt.found.clone();
            found.sort_unstable();
            let mut places: Vec<_> = found
                .iter()
                .map(|s| format!("{s}..{}", attempt.end))
                .collect();
            if places.len() > 4 {
                places.splice(2..places.len() - 1, ["…".to_owned()]);
            }
            table.row([
                start.to_string(),
                match is_drawn {
                    true => self.draw(attempt),
                    false => excerpt(&self.text[attempt.read.clone()]),
                },
                attempt.comparisons.to_string(),
                attempt.shift.to_string(),
                attempt.reason.clone(),
                places.join(" "),
            ]);
        }
        table.to_string()
    }

    /// The word under its window, or else the symbols that were read, in their places.
    fn draw(&self, attempt: &Attempt) -> String {
        let shown = (self.word.as_deref()).unwrap_or(&self.text[attempt.read.clone()]);
        let start = attempt.end - shown.len();
        let mut line = " ".repeat(spell(&self.text[..start]).width());
        for (&symbol, &above) in shown.iter().zip(&self.text[start..]) {
            let symbol = show_char(symbol);
            line += &symbol;
            line += &" ".repeat(show_char(above).width().saturating_sub(symbol.width()));
        }
        line
    }

    fn run(&self) -> String {
        let mut run = String::from(
            "As a two-way jump automaton: the state reads the symbol on its left, \
             then steps left or jumps from ↑\n",
        );
        let mut text = self.text.clone();
        let reach = self.configurations.last().map_or(0, |last| last.mark);
        text.resize(reach.max(text.len()), END_MARKER);
        let configurations = self.configurations.iter().take(MOST_CONFIGURATIONS);
        for (index, Configuration { state, head, mark }) in configurations.enumerate() {
            let [left, between, right] =
                [0..*head, *head..*mark, *mark..text.len()].map(|range| excerpt(&text[range]));
            let step = if index == 0 { ' ' } else { '⊢' };
            run += &format!("{step} {left}[{state}]{between}↑{right}\n");
        }
        if self.configurations.len() > MOST_CONFIGURATIONS {
            run += &format!("The rest are over the limit of {MOST_CONFIGURATIONS} shown.\n");
        }
        run
    }
}

fn spell(symbols: &[char]) -> String {
    symbols.iter().map(|&symbol| show_char(symbol)).collect()
}

/// Symbols, with the middle left out if they are many.
fn excerpt(symbols: &[char]) -> String {
    if symbols.len() <= CONTEXT {
        return spell(symbols);
    }
    let (start, end) = (
        &symbols[..CONTEXT / 2],
        &symbols[symbols.len() - CONTEXT / 2..],
    );
    format!("{}…{}", spell(start), spell(end))
}
